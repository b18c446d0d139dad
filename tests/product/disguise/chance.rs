//! Choices that a seed makes alike on every system.

use std::ops::Range;

pub struct Chance {
    seed: u64,
    draws: u64,
}

impl Chance {
    pub fn new(seed: u64) -> Chance {
        Chance { seed, draws: 0 }
    }

    pub fn within(&mut self, range: Range<i64>) -> i64 {
        self.draws += 1;
        let drawn = xxhash_rust::xxh3::xxh3_64_with_seed(&self.draws.to_le_bytes(), self.seed);
        range.start + (drawn % (range.end - range.start) as u64) as i64
    }

    pub fn percent(&mut self, chance: i64) -> bool {
        self.within(0..100) < chance
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.within(0..choices.len() as i64) as usize]
    }
}
