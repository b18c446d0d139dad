//! Tells people apart, to count each once. Nothing here is ever printed.

use std::collections::BTreeMap;

use foldhash::HashMap;

use crate::calendar::Date;
use crate::input::cell;
use crate::problem::Fault;

/// An employee id in sixteen bytes: the id itself, or its 128-bit hash if it is longer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Person([u32; 4]);

impl std::hash::Hash for Person {
    #[inline]
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        state.write_u128(self.number());
    }
}

impl Person {
    /// `None` for a blank cell. Leading zeros do not count, since spreadsheets drop them.
    #[inline]
    pub fn read(cell: &[u8]) -> Result<Option<Person>, Fault> {
        if !cell.is_empty() && cell.iter().fold(true, |plain, byte| plain & byte.is_ascii_alphanumeric()) {
            return Ok(Some(Person::new(cell)));
        }
        let text = cell::text(cell);
        let id = cell::intact(cell::code(&text))?;
        Ok((!id.is_empty()).then(|| Person::new(id.as_bytes())))
    }

    #[inline]
    fn new(mut id: &[u8]) -> Person {
        while let [b'0', rest @ ..] = id {
            id = rest;
        }
        let number = match id.len() {
            ..=8 => id.iter().fold(0, |number, &byte| number << 8 | u64::from(byte)).into(),
            9..=16 => id.iter().fold(0, |number, &byte| number << 8 | u128::from(byte)),
            _ => xxhash_rust::xxh3::xxh3_128(id),
        };
        Person([0, 32, 64, 96].map(|shift| (number >> shift) as u32))
    }

    #[inline]
    pub fn number(self) -> u128 {
        self.0.iter().rev().fold(0, |number, &part| number << 32 | u128::from(part))
    }
}

/// Numbers people in the order they are met, so that a period's people are one bit each.
#[derive(Default)]
pub struct People(HashMap<Person, u32>);

/// Who was enrolled in each period.
#[derive(Default)]
pub struct Enrolled(BTreeMap<Date, Vec<u64>>);

impl People {
    pub fn enrol(&mut self, enrolled: &mut Enrolled, rows: &[(Person, Date)]) {
        for period in rows.chunk_by(|a, b| a.1 == b.1) {
            let bits = enrolled.0.entry(period[0].1).or_default();
            for &(person, _) in period {
                let next = self.0.len() as u32;
                let number = *self.0.entry(person).or_insert(next) as usize;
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
