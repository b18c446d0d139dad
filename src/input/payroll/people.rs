//! Tells people apart, to count each once. Nothing here is ever printed.

use std::collections::BTreeMap;

use indexmap::IndexSet;

use crate::calendar::Date;
use crate::input::cell;
use crate::problem::Fault;

/// An employee id in sixteen bytes: the id itself, or its 128-bit hash if it is longer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Person([u64; 2]);

impl std::hash::Hash for Person {
    #[inline]
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        state.write_u128(self.number());
    }
}

impl Person {
    /// What "Sum" in the id column reads as.
    pub const SUM: Person = Person([0, u64::from_be_bytes(*b"\0\0\0\0\0SUM")]);

    /// `None` for a blank cell. Case does not count, nor do the zeros and dashes that spreadsheets add and drop.
    ///
    /// `tail` is the eight bytes that end with the cell, which for a short, plain id is all that need be read.
    #[inline]
    pub fn read(cell: &[u8], tail: Option<u64>) -> Result<Option<Person>, Fault> {
        // From '0' to DEL: no space, quote, sign, point or other script.
        let plain = |word: u64, mask: u64| {
            (word | !word.wrapping_add(0x5050_5050_5050_5050 & mask)) & 0x8080_8080_8080_8080 & mask == 0
        };
        if let Some(tail) = tail.filter(|_| (1..=8).contains(&cell.len()) && cell[0] != b'0') {
            let mask = u64::MAX >> (64 - 8 * cell.len());
            if plain(tail.swap_bytes() & mask, mask) {
                return Ok(Some(Person::of_number(upper_case(tail.swap_bytes() & mask).into())));
            }
        }
        if !cell.is_empty() && cell.iter().all(u8::is_ascii_alphanumeric) {
            return Ok(Some(Person::new(cell)));
        }
        let text = cell::text(cell);
        let id = cell::intact(cell::code(&text))?;
        if cell::is_social_security_number(id) {
            return Ok(Some(Person::new(id.replace(['-', ' '], "").as_bytes())));
        }
        Ok((!id.is_empty()).then(|| Person::new(id.as_bytes())))
    }

    fn new(mut id: &[u8]) -> Person {
        while let [b'0', rest @ ..] = id {
            id = rest;
        }
        Person::of_number(match id.len() {
            ..=16 => id.iter().fold(0, |number, byte| number << 8 | u128::from(byte.to_ascii_uppercase())),
            _ => xxhash_rust::xxh3::xxh3_128(&id.to_ascii_uppercase()),
        })
    }

    #[inline]
    fn of_number(number: u128) -> Person {
        Person([(number >> 64) as u64, number as u64])
    }

    #[inline]
    pub fn number(self) -> u128 {
        u128::from(self.0[0]) << 64 | u128::from(self.0[1])
    }
}

/// Eight ASCII bytes at once: those from `a` to `z` lose the bit that makes them small.
#[inline]
fn upper_case(word: u64) -> u64 {
    let small = (word + 0x1F1F_1F1F_1F1F_1F1F) & !(word + 0x0505_0505_0505_0505) & 0x8080_8080_8080_8080;
    word ^ small >> 2
}

/// Numbers people in the order they are met, so that a period's people are one bit each.
#[derive(Default)]
pub struct People(IndexSet<Person, foldhash::fast::RandomState>);

/// Who was enrolled in each period.
#[derive(Default)]
pub struct Enrolled(BTreeMap<Date, Vec<u64>>);

impl People {
    pub fn enrol(&mut self, enrolled: &mut Enrolled, rows: &[(Person, Date)]) {
        let mut next = 0;
        for period in rows.chunk_by(|a, b| a.1 == b.1) {
            let bits = enrolled.0.entry(period[0].1).or_default();
            for &(person, _) in period {
                // Each period usually lists people in the order of the one before, which saves looking them up.
                let number = if self.0.get_index(next) == Some(&person) { next } else { self.0.insert_full(person).0 };
                next = number + 1;
                if bits.len() <= number / 64 {
                    bits.resize(number / 64 + 1, 0);
                }
                bits[number / 64] |= 1 << (number % 64);
            }
        }
    }
}

impl Enrolled {
    pub fn merge(&mut self, other: Enrolled) {
        for (period, theirs) in other.0 {
            let ours = self.0.entry(period).or_default();
            ours.resize(ours.len().max(theirs.len()), 0);
            ours.iter_mut().zip(theirs).for_each(|(word, more)| *word |= more);
        }
    }

    pub fn count(&self, period_end: Date) -> i64 {
        self.0.get(&period_end).into_iter().flatten().map(|word| i64::from(word.count_ones())).sum()
    }
}
