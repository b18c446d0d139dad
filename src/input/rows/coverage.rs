//! Whether a file's own totals cover all its rows.
//!
//! That each total equals some rows is not enough: once a row is lost, a subtotal may equal its own group and the one
//! above it. So the totals of one level must together equal every row of the file, with no row beyond the last of them.

use std::collections::{BTreeMap, BTreeSet};

use super::outline::{Outline, Role};
use super::sums::Sums;

/// Whether some level of totals covers the file in all these columns. The rows in `without` are taken for totals, and
/// a level is passed over if one of its totals is `doubtful`.
pub fn is_covered(outline: &Outline, columns: &[usize], without: &Sums, doubtful: &[usize]) -> bool {
    let data = || outline.data().filter(|index| !without.contains_key(index));
    let (Some(first_row), Some(last_row)) = (data().next(), data().next_back()) else { return false };
    // Rows that the book leaves out must be counted, or they could stand in for a row that is lost.
    let left_out = || (0..outline.parts.len()).filter(|&index| outline.parts[index].role == Role::LeftOut);
    let whole = Vec::from_iter(columns.iter().map(|&column| outline.sum(data().chain(left_out()), column)));

    let mut levels: BTreeMap<u32, Vec<usize>> = BTreeMap::new();
    for (index, total) in outline.totals() {
        if columns.iter().any(|&column| total.stated.has(column)) {
            levels.entry(total.level).or_default().push(index);
        }
    }
    let sum_to_the_whole = |totals: &[usize]| {
        columns.iter().map(|&column| outline.sum(totals.iter().copied(), column)).eq(whole.iter().copied())
    };
    for mut totals in levels.values().map(Vec::as_slice) {
        // A grand total may be worded like the subtotals above it.
        while let [subtotals @ .., last] = totals
            && !subtotals.is_empty()
            && sum_to_the_whole(&[*last])
            && subtotals[subtotals.len() - 1] > last_row
        {
            totals = subtotals;
        }
        let reaches_an_end = totals[0] < first_row || totals[totals.len() - 1] > last_row;
        let is_sure = totals.iter().all(|index| doubtful.binary_search(index).is_err());
        if reaches_an_end && is_sure && sum_to_the_whole(totals) {
            return true;
        }
    }
    false
}

/// Whether the second half of the totals repeats the first, as it does when a report is pasted twice.
pub fn totals_repeat(outline: &Outline, columns: &[usize]) -> bool {
    let amounts = |total: usize| Vec::from_iter(columns.iter().map(|&column| outline.cents(total, column)));
    let totals: Vec<Vec<i64>> = outline.totals().map(|(total, _)| amounts(total)).collect();
    let (first, second) = totals.split_at(totals.len() / 2);
    first == second
}

/// The totals that follow another of their level with no row between. They need only agree together, which one wrong
/// total and one row that is labelled in error can do too.
pub fn stacked_totals(outline: &Outline) -> Vec<usize> {
    let mut stacked = Vec::new();
    let mut levels_since_a_row = BTreeSet::new();
    for (index, part) in outline.parts.iter().enumerate() {
        match &part.role {
            Role::Total(total) if !levels_since_a_row.insert(total.level) => stacked.push(index),
            Role::Total(_) | Role::Break => {}
            _ => levels_since_a_row.clear(),
        }
    }
    stacked
}
