//! The cells that decide a row's group repeat, so each combination is read once, and then found by its bytes.

use std::ops::Range;

use foldhash::HashMap;

use crate::input::grid::{PerRow, Row, STRETCH_ROWS, Stretch};

/// Past this, spellings are forgotten and learnt again.
const MOST_KNOWN: usize = 1 << 19;
const MOST_LONG_BYTES: usize = 32 << 20;
/// A piece is a 128-bit word: this many bytes of text, and one that says how many there are.
const PIECE_BYTES: usize = 15;
/// In place of that count, where the text does not fit.
const TOO_LONG: usize = PIECE_BYTES + 1;

/// Cells that fit in so many `PIECES` are copied, hashed and compared a word at a time.
pub struct Memory<T, const PIECES: usize> {
    runs: Vec<Run>,
    /// Of the stretch being read.
    keys: Box<PerRow<Key<PIECES>>>,
    short: HashMap<Key<PIECES>, T>,
    long: HashMap<Vec<u8>, T>,
    long_bytes: usize,
    spelling: Vec<u8>,
}

/// Neighbouring cells.
struct Run {
    cells: Range<usize>,
    /// How many of a key's pieces it has, and how many a row has needed.
    pieces: usize,
    needed: usize,
}

#[derive(Clone, Copy, Eq)]
struct Key<const PIECES: usize>([u128; PIECES]);

/// Word by word, which keeps the pieces in registers. The derived test would call `memcmp`.
impl<const PIECES: usize> PartialEq for Key<PIECES> {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.0.iter().zip(&other.0).all(|(own, other)| own == other)
    }
}

impl<const PIECES: usize> std::hash::Hash for Key<PIECES> {
    #[inline]
    fn hash<H: std::hash::Hasher>(&self, hasher: &mut H) {
        self.0.iter().for_each(|&piece| hasher.write_u128(piece));
    }
}

impl<T: Copy, const PIECES: usize> Memory<T, PIECES> {
    pub fn new(mut cells: Vec<usize>) -> Self {
        cells.sort_unstable();
        cells.dedup();
        let run = |cells: &[usize]| Run { cells: cells[0]..cells[0] + cells.len(), pieces: 1, needed: 1 };
        Memory {
            runs: cells.chunk_by(|a, b| a + 1 == *b).map(run).collect(),
            keys: Box::new([Key([0; PIECES]); STRETCH_ROWS]),
            short: HashMap::default(),
            long: HashMap::default(),
            long_bytes: 0,
            spelling: Vec::new(),
        }
    }

    /// Finds what each row's cells say. `read` is given the index of each row that is unlike any before it.
    pub fn recall(&mut self, stretch: Stretch, said: &mut PerRow<Option<T>>, mut read: impl FnMut(usize) -> Option<T>) {
        self.make_room();
        self.make_keys(stretch);
        let rows = stretch.len();
        let mut index = self.recall_short(0..rows, said);
        while index < rows {
            said[index] = self.recall_or_learn(stretch.row(index), self.keys[index], || read(index));
            index = self.recall_short(index + 1..rows, said);
        }
    }

    /// Goes as far as the first row that it does not know, and gives that row's index.
    #[inline(never)]
    fn recall_short(&self, rows: Range<usize>, said: &mut PerRow<Option<T>>) -> usize {
        let mut last = None;
        for (index, (key, said)) in rows.clone().zip(self.keys[rows.clone()].iter().zip(&mut said[rows.clone()])) {
            if last.is_none_or(|(known, _)| known != key) {
                let Some(value) = self.short.get(key) else { return index };
                last = Some((key, value));
            }
            *said = last.map(|(_, &value)| value);
        }
        rows.end
    }

    fn recall_or_learn(&mut self, row: Row, key: Key<PIECES>, read: impl FnOnce() -> Option<T>) -> Option<T> {
        let is_short = key.0.iter().all(|&piece| usize::from(piece as u8) != TOO_LONG);
        if !is_short {
            self.spell(row);
            if let Some(&value) = self.long.get(&self.spelling) {
                return Some(value);
            }
        }
        let value = read()?;
        if self.short.len() + self.long.len() > MOST_KNOWN || self.long_bytes > MOST_LONG_BYTES {
            self.short.clear();
            self.long.clear();
            self.long_bytes = 0;
        }
        if is_short {
            self.short.insert(key, value);
        } else {
            self.long_bytes += self.spelling.len();
            self.long.insert(self.spelling.clone(), value);
            for run in &mut self.runs {
                run.needed = run.needed.max(row.span(run.cells.clone()).len().div_ceil(PIECE_BYTES));
            }
        }
        Some(value)
    }

    /// Gives spare pieces to a run that has outgrown its own. The keys made so far then mean nothing.
    fn make_room(&mut self) {
        let spare = PIECES.saturating_sub(self.runs.iter().map(|run| run.pieces).sum());
        if let Some(run) = self.runs.iter_mut().find(|run| (run.pieces + 1..=run.pieces + spare).contains(&run.needed))
        {
            run.pieces = run.needed;
            self.short.clear();
        }
    }

    /// Each run is cut into pieces from its end.
    #[inline(never)]
    fn make_keys(&mut self, stretch: Stretch) {
        if self.runs.len() > PIECES || self.runs.last().is_some_and(|run| run.cells.start >= stretch.width) {
            return self.keys[..stretch.len()].iter_mut().for_each(|key| key.0[0] = TOO_LONG as u128);
        }
        let pieces = self.runs.iter().flat_map(|run| (0..run.pieces).map(move |piece| (run, piece)));
        for (place, (run, piece)) in (0..PIECES).zip(pieces) {
            let after = piece * PIECE_BYTES;
            let most = if piece + 1 == run.pieces { TOO_LONG } else { PIECE_BYTES };
            for (key, span) in self.keys.iter_mut().zip(stretch.spans(run.cells.clone())) {
                let end = span.end.saturating_sub(after);
                let length = end.saturating_sub(span.start).min(most);
                let window = stretch.bytes[..end].last_chunk().map(|window| u128::from_le_bytes(*window));
                key.0[place] = window.map_or(TOO_LONG as u128, |window| window & KEPT[length] | length as u128);
            }
        }
    }

    fn spell(&mut self, row: Row) {
        self.spelling.clear();
        for run in &self.runs {
            let bytes = row.span(run.cells.clone());
            self.spelling.extend_from_slice(&(bytes.len() as u32).to_le_bytes());
            self.spelling.extend_from_slice(bytes);
        }
    }
}

/// For each length, the bits of so many last bytes of a window.
const KEPT: [u128; TOO_LONG + 1] = {
    let mut kept = [0; TOO_LONG + 1];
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
            let split = Splitter::new(b',').stretches(text.as_bytes(), |first, stretch| {
                let mut said = [None; STRETCH_ROWS];
                // In parts, so that runs are given more room on the way.
                for start in (0..stretch.len()).step_by(7) {
                    let part = stretch.part(start..stretch.len().min(start + 7));
                    let first = first as usize + start;
                    memory.recall(part, &mut said, |index| Some(first + index));
                    pairs.extend((0..part.len()).map(|index| (said[index].unwrap(), first + index)));
                }
                ControlFlow::Continue(())
            });
            prop_assert_eq!(split, Ok(rows.len() as u64));
            prop_assert!(pairs.iter().all(|&(one, other)| [1, 2, 4].iter().all(|&cell| rows[one][cell] == rows[other][cell])));
        }
    }
}
