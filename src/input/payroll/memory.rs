//! The cells that decide a row's group repeat, so each combination is read once, and then found by its bytes.

use std::ops::Range;

use foldhash::HashMap;

use crate::input::grid::Row;
use crate::input::value::person::scatter;

/// Past this, spellings are forgotten and learnt again.
const MOST_KNOWN: usize = 1 << 19;
const MOST_LONG_BYTES: usize = 32 << 20;
/// A piece is a 128-bit word: this many bytes of text, and one that says how many there are.
const PIECE_BYTES: usize = 15;

/// Cells that fit in so many `PIECES` are copied, hashed and compared a word at a time.
pub struct Memory<T, const PIECES: usize> {
    /// Runs of neighbouring cells.
    runs: Vec<Range<usize>>,
    last: Option<(Pieces<PIECES>, T)>,
    short: HashMap<Pieces<PIECES>, T>,
    long: HashMap<Vec<u8>, T>,
    long_bytes: usize,
    spelling: Vec<u8>,
}

#[derive(Clone, Copy, Eq)]
struct Pieces<const PIECES: usize>([u128; PIECES]);

/// Word by word, which keeps the pieces in registers. The derived test would call `memcmp`.
impl<const PIECES: usize> PartialEq for Pieces<PIECES> {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.0.iter().zip(other.0).all(|(&own, other)| own == other)
    }
}

impl<const PIECES: usize> std::hash::Hash for Pieces<PIECES> {
    #[inline]
    fn hash<H: std::hash::Hasher>(&self, hasher: &mut H) {
        hasher.write_u64(self.0.iter().fold(0, |hash, &piece| scatter(hash ^ piece as u64, (piece >> 64) as u64)));
    }
}

impl<T: Copy, const PIECES: usize> Memory<T, PIECES> {
    pub fn new(mut cells: Vec<usize>) -> Self {
        cells.sort_unstable();
        cells.dedup();
        Memory {
            runs: cells.chunk_by(|a, b| a + 1 == *b).map(|run| run[0]..run[0] + run.len()).collect(),
            last: None,
            short: HashMap::default(),
            long: HashMap::default(),
            long_bytes: 0,
            spelling: Vec::new(),
        }
    }

    #[inline]
    pub fn recall(&mut self, row: Row) -> Option<T> {
        let Some(pieces) = self.pieces(row) else { return self.recall_long(row) };
        match self.last {
            Some((last, value)) if last == pieces => Some(value),
            _ => self.short.get(&pieces).copied().inspect(|&value| self.last = Some((pieces, value))),
        }
    }

    /// Remembers what a row that was not recalled says.
    pub fn learn(&mut self, row: Row, value: T) {
        if self.short.len() + self.long.len() > MOST_KNOWN || self.long_bytes > MOST_LONG_BYTES {
            self.short.clear();
            self.long.clear();
            self.long_bytes = 0;
        }
        if let Some(pieces) = self.pieces(row) {
            self.short.insert(pieces, value);
        } else {
            self.spell(row);
            self.long_bytes += self.spelling.len();
            self.long.insert(self.spelling.clone(), value);
        }
    }

    /// Each run from its end. Its last piece is the first that is not full, which keeps one run apart from the next.
    #[inline(always)]
    fn pieces(&self, row: Row) -> Option<Pieces<PIECES>> {
        let mut pieces = [0; PIECES];
        let mut runs = self.runs.iter();
        let mut unfinished = None;
        for piece in &mut pieces {
            let Some((text, left)) = unfinished.or_else(|| Some(row.through(runs.next()?.clone()))) else { break };
            let length = left.min(PIECE_BYTES);
            *piece = u128::from_le_bytes(*text.last_chunk()?) & KEPT[length] | length as u128;
            unfinished = left.checked_sub(PIECE_BYTES).map(|left| (&text[..text.len() - PIECE_BYTES], left));
        }
        (unfinished.is_none() && runs.next().is_none()).then_some(Pieces(pieces))
    }

    fn recall_long(&mut self, row: Row) -> Option<T> {
        self.spell(row);
        self.long.get(&self.spelling).copied()
    }

    fn spell(&mut self, row: Row) {
        self.spelling.clear();
        for run in &self.runs {
            let bytes = row.span(run.clone());
            self.spelling.extend_from_slice(&(bytes.len() as u32).to_le_bytes());
            self.spelling.extend_from_slice(bytes);
        }
    }
}

/// For each length, the bits of so many last bytes of a window.
const KEPT: [u128; PIECE_BYTES + 1] = {
    let mut kept = [0; PIECE_BYTES + 1];
    let mut length = 1;
    while length <= PIECE_BYTES {
        kept[length] = u128::MAX << (128 - 8 * length);
        length += 1;
    }
    kept
};

#[cfg(test)]
mod tests {
    use std::ops::ControlFlow;

    use proptest::prelude::*;

    use super::*;
    use crate::input::grid::Splitter;

    proptest! {
        #![proptest_config(crate::seeded(256))]

        #[test]
        fn a_row_is_recalled_only_as_one_with_the_same_cells(
            rows in prop::collection::vec(["[ab]{0,20}", "a{0,17}", "a{0,2}", "[ab]", "a{0,32}"], 1..60),
        ) {
            let text = String::from_iter(rows.iter().map(|row| row.join(",") + "\n"));
            let mut memory: Memory<usize, 3> = Memory::new(vec![1, 2, 4]);
            let mut pairs = Vec::new();
            let split = Splitter::new(b',').rows(text.as_bytes(), |index, row| {
                match memory.recall(row) {
                    Some(earlier) => pairs.push((earlier, index as usize)),
                    None => memory.learn(row, index as usize),
                }
                assert!(memory.recall(row).is_some());
                ControlFlow::Continue(())
            });
            prop_assert_eq!(split, Ok(rows.len() as u64));
            prop_assert!(pairs.iter().all(|&(one, other)| [1, 2, 4].iter().all(|&cell| rows[one][cell] == rows[other][cell])));
        }
    }
}
