//! Counts the people of each pay period, each once, in one bit apiece.

use std::collections::BTreeMap;

use indexmap::IndexSet;

use crate::calendar::Date;
use crate::input::value::person::Person;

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
