//! The cells that decide a row's group repeat, so each combination is read once, and then found by its bytes.

use std::hash::{BuildHasher, Hasher};
use std::ops::Range;

use hashbrown::HashTable;

use crate::input::grid::Row;

/// Past this, spellings are forgotten and learnt again.
const MOST_WORDS: usize = 1 << 22;

pub struct Memory<T> {
    /// Runs of neighbouring cells.
    runs: Vec<Range<usize>>,
    known: HashTable<(u32, u32, T)>,
    /// Cells are kept as whole words, which are quicker than bytes to copy, hash and compare.
    stored: Vec<u64>,
    words: Vec<u64>,
    last: Option<(u32, u32, T)>,
}

#[inline]
fn hash(words: &[u64]) -> u64 {
    let mut hasher = foldhash::fast::FixedState::default().build_hasher();
    words.iter().for_each(|&word| hasher.write_u64(word));
    hasher.finish()
}

impl<T: Copy> Memory<T> {
    pub fn new(mut cells: Vec<usize>) -> Memory<T> {
        cells.sort_unstable();
        cells.dedup();
        let runs = cells.chunk_by(|a, b| a + 1 == *b).map(|run| run[0]..run[0] + run.len()).collect();
        Memory { runs, known: HashTable::new(), stored: Vec::new(), words: Vec::new(), last: None }
    }

    #[inline]
    pub fn recall(&mut self, row: Row) -> Option<T> {
        self.words.clear();
        // For each run its length, then its bytes; the last word may overlap the one before.
        for run in &self.runs {
            let bytes = row.span(run.clone());
            let Some(last) = bytes.last_chunk() else {
                self.words.push(
                    bytes.iter().fold(0, |word, &byte| word << 8 | u64::from(byte)) | (bytes.len() as u64 + 1) << 56,
                );
                continue;
            };
            self.words.push(bytes.len() as u64);
            self.words.extend(bytes[..bytes.len() - 1].as_chunks().0.iter().map(|word| u64::from_le_bytes(*word)));
            self.words.push(u64::from_le_bytes(*last));
        }
        let words = &self.words[..];
        let is_same = |&(start, end, _): &(u32, u32, T)| {
            let stored = &self.stored[start as usize..end as usize];
            stored.len() == words.len() && stored.iter().zip(words).all(|(a, b)| a == b)
        };
        if !self.last.as_ref().is_some_and(is_same) {
            self.last = self.known.find(hash(words), is_same).copied();
        }
        self.last.map(|(.., value)| value)
    }

    /// Remembers what the row that was not recalled says.
    pub fn learn(&mut self, value: T) {
        if self.stored.len() + self.words.len() > MOST_WORDS {
            self.known.clear();
            self.stored.clear();
        }
        let start = self.stored.len() as u32;
        self.stored.extend_from_slice(&self.words);
        let stored = &self.stored;
        let entry = (start, stored.len() as u32, value);
        self.known
            .insert_unique(hash(&self.words), entry, |&(start, end, _)| hash(&stored[start as usize..end as usize]));
    }
}
