//! Rows that were pasted twice, where nothing but their cells tells them apart.

use std::collections::BTreeSet;

use xxhash_rust::xxh3::xxh3_64_with_seed;

/// Cell by cell, so that quotes and delimiters do not count.
pub fn hash<'a>(cells: impl Iterator<Item = &'a [u8]>) -> u64 {
    cells.fold(0, |seed, cell| xxh3_64_with_seed(cell, seed))
}

/// Where the second copy begins, if the rows are two to four copies of one list with few changes. Many rows that are
/// all alike are no such list.
pub fn second_copy(rows: &[u64]) -> Option<usize> {
    let lengths = (2..=4).filter(|&copies| rows.len().is_multiple_of(copies)).map(|copies| rows.len() / copies);
    lengths.into_iter().find(|&length| {
        let same: Vec<&u64> = rows.iter().zip(&rows[length..]).filter(|(a, b)| a == b).map(|(a, _)| a).collect();
        let different = BTreeSet::from_iter(&same).len();
        same.len() * 4 >= (rows.len() - length) * 3 && different > 1 && different * 2 > length
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_list_is_found_again_and_equal_rows_are_not() {
        assert_eq!(second_copy(&[1, 2, 3, 4, 1, 9, 3, 4]), Some(4));
        assert_eq!(second_copy(&[1, 2, 1, 2, 1, 2]), Some(2));
        for rows in [&[][..], &[1, 1, 1, 1], &[1, 1, 2, 2], &[1, 1, 1, 2, 1, 1, 1, 2]] {
            assert_eq!(second_copy(rows), None);
        }
    }
}
