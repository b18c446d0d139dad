//! Who was paid what in one period of one file, in a form that does not depend on the order or the layout of its rows.
//!
//! A large period keeps only the people whose ids have the least hashes, so that any two files keep the same people.
//! It also keeps those of the smaller files read before it, so that a few rows repeated from it are found.

use std::collections::BTreeSet;

use foldhash::HashSet;

use super::terms::Class;
use crate::base::calendar::Date;
use crate::base::names::Unit;
pub use crate::input::doubts::list::Coding;
use crate::input::rows::At;
use crate::input::thresholds::{MOST_WANTED_PEOPLE, SAMPLED_PEOPLE};

/// One row.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Payment {
    /// A hash of the person; without an id, of the row's codes and amounts.
    pub who: u64,
    pub at: At,
    pub basic: i64,
    /// Other pay; in a row with no pay, the rest of its amounts.
    pub other: i64,
    pub is_pay: bool,
    pub has_id: bool,
    pub coding: Coding,
    /// A hash of all its cells, read or not.
    pub written: u32,
}

pub fn coding(unit: &Unit, class: Class) -> Coding {
    let dimensions = unit.dimensions.iter().map(|(_, code)| &**code);
    Coding::new(unit.fund.as_str(), class.0, [unit.cost_center.as_str()].into_iter().chain(dimensions))
}

/// The people of the files read so far.
#[derive(Default)]
pub struct Wanted {
    people: HashSet<u64>,
    /// A bit for the low 16 bits of each, which spares most rows the set.
    filter: Vec<u64>,
}

impl Wanted {
    pub fn add(&mut self, sample: &Sample) {
        self.filter.resize(1 << 10, 0);
        for payment in &sample.payments {
            if self.people.len() < MOST_WANTED_PEOPLE && self.people.insert(payment.who) {
                self.filter[usize::from(payment.who as u16 >> 6)] |= 1 << (payment.who & 63);
            }
        }
    }

    #[inline]
    fn has(&self, who: u64) -> bool {
        self.filter.get(usize::from(who as u16 >> 6)).is_some_and(|word| word >> (who & 63) & 1 == 1)
            && self.people.contains(&who)
    }
}

#[derive(Clone, Debug)]
pub struct Sample {
    /// By person and then by row, once it is pruned.
    pub payments: Vec<Payment>,
    /// Every person whose hash is no greater has been kept.
    pub threshold: u64,
    /// The hashes that more than two rows without an id have. They are people on one grade, and are not kept.
    common: HashSet<u64>,
    prune_at: usize,
    pub rows: u64,
    pub rows_without_id: u64,
    /// The sum of the hashes of each row's codes and amounts.
    pub print: u64,
    /// Those that the file itself gives.
    pub pay_dates: BTreeSet<Date>,
}

impl Default for Sample {
    fn default() -> Sample {
        Sample {
            payments: Vec::new(),
            threshold: u64::MAX,
            common: HashSet::default(),
            prune_at: 2 * SAMPLED_PEOPLE,
            rows: 0,
            rows_without_id: 0,
            print: 0,
            pay_dates: BTreeSet::new(),
        }
    }
}

impl Sample {
    #[inline]
    pub fn add(&mut self, person: Option<u64>, payment: Payment, written: impl FnOnce() -> u32, wanted: &Wanted) {
        let coded = payment.coding.with_amounts(payment.basic, payment.other);
        self.print = self.print.wrapping_add(coded);
        self.rows += 1;
        self.rows_without_id += u64::from(person.is_none());
        let who = person.unwrap_or(coded);
        if (who <= self.threshold || wanted.has(who)) && (person.is_some() || !self.common.contains(&who)) {
            self.payments.push(Payment { who, written: written(), ..payment });
            if self.payments.len() >= self.prune_at {
                self.prune(wanted);
            }
        }
    }

    #[cold]
    pub fn prune(&mut self, wanted: &Wanted) {
        self.payments.sort_unstable();
        for alike in self.payments.chunk_by(|a, b| a.who == b.who) {
            if !alike[0].has_id && alike.len() > 2 {
                self.common.insert(alike[0].who);
            }
        }
        let mut people: Vec<u64> =
            self.payments.iter().map(|payment| payment.who).chain(self.common.iter().copied()).collect();
        people.sort_unstable();
        people.dedup();
        self.threshold = people.get(SAMPLED_PEOPLE - 1).map_or(self.threshold, |&last| last.min(self.threshold));
        let Sample { payments, common, threshold, .. } = self;
        common.retain(|&who| who <= *threshold || wanted.has(who));
        payments
            .retain(|payment| (payment.who <= *threshold || wanted.has(payment.who)) && !common.contains(&payment.who));
        self.prune_at = 2 * self.payments.len().max(SAMPLED_PEOPLE);
    }

    pub fn merge(&mut self, other: Sample) {
        self.payments.extend(other.payments);
        self.threshold = self.threshold.min(other.threshold);
        self.rows += other.rows;
        self.rows_without_id += other.rows_without_id;
        self.print = self.print.wrapping_add(other.print);
        self.common.extend(other.common);
        self.pay_dates.extend(other.pay_dates);
    }

    pub fn is_by_person(&self) -> bool {
        self.rows_without_id * 2 < self.rows
    }
}
