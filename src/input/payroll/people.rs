//! Counts the people of each pay period, each once, in one bit apiece.

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

use indexmap::IndexSet;

use crate::base::calendar::Date;
use crate::input::value::person::Person;

/// Numbers people in the order they are met, so that a period's people are one bit each.
#[derive(Default)]
pub struct People(IndexSet<Person, foldhash::fast::RandomState>);

/// Some of each period's people, such as those enrolled in FEHB.
#[derive(Default)]
pub struct Roll {
    bits: BTreeMap<Date, Vec<u64>>,
    /// Not yet numbered, since threads take turns at that.
    waiting: Vec<(Person, Date)>,
}

impl Roll {
    #[inline]
    pub fn add(&mut self, person: Person, period_end: Date) {
        self.waiting.push((person, period_end));
    }

    pub fn number(&mut self, people: &Mutex<People>) {
        if self.waiting.is_empty() {
            return;
        }
        let people = &mut people.lock().unwrap_or_else(PoisonError::into_inner).0;
        let mut next = 0;
        for period in self.waiting.chunk_by(|a, b| a.1 == b.1) {
            let bits = self.bits.entry(period[0].1).or_default();
            for &(person, _) in period {
                // Each period usually lists people in the order of the one before, which saves looking them up.
                let number = if people.get_index(next) == Some(&person) { next } else { people.insert_full(person).0 };
                next = number + 1;
                if bits.len() <= number / 64 {
                    bits.resize(number / 64 + 1, 0);
                }
                bits[number / 64] |= 1 << (number % 64);
            }
        }
        self.waiting.clear();
    }

    pub fn merge(&mut self, other: Roll) {
        for (period, theirs) in other.bits {
            let ours = self.bits.entry(period).or_default();
            ours.resize(ours.len().max(theirs.len()), 0);
            ours.iter_mut().zip(theirs).for_each(|(word, more)| *word |= more);
        }
    }

    pub fn count(&self, period_end: Date) -> i64 {
        self.bits.get(&period_end).into_iter().flatten().map(|word| i64::from(word.count_ones())).sum()
    }
}
