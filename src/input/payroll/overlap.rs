//! Finds the same payroll in two files, whatever their order, spelling or format.

use std::collections::{BTreeMap, BTreeSet};

use super::column::Item;
use super::people::Person;
use crate::calendar::Date;
use crate::problem::{Place, Problems};
use crate::wording::some;

/// Amounts sampled from each period of each file: those with the least hashes, so two files sample the same ones.
const SAMPLE: usize = 1024;

/// One period of one file, in a form that does not depend on the order or the layout of its rows.
#[derive(Clone, Debug)]
pub struct Fingerprint {
    /// The sums of the amounts' hashes: with their coding, with that and the employee, and with the employee alone.
    sums: [u64; 3],
    amounts: u64,
    unidentified: u64,
    pub has_cost_centers: bool,
    /// Those that the file itself gives.
    pub pay_dates: BTreeSet<Date>,
    sample: BTreeSet<u64>,
    /// Every amount whose hash is no greater is in the sample.
    threshold: u64,
}

impl Default for Fingerprint {
    fn default() -> Fingerprint {
        let (pay_dates, sample, threshold) = (BTreeSet::new(), BTreeSet::new(), u64::MAX);
        Fingerprint { sums: [0; 3], amounts: 0, unidentified: 0, has_cost_centers: false, pay_dates, sample, threshold }
    }
}

#[inline]
fn mix(seed: u64, value: u128) -> u64 {
    xxhash_rust::xxh3::xxh3_64_with_seed(&value.to_le_bytes(), seed)
}

impl Fingerprint {
    /// `coding` is a hash of the row's fund, cost center and class.
    #[inline]
    pub fn add(&mut self, coding: u64, item: Item, cents: i64, person: Option<Person>) {
        let amount = (item as u128) << 64 | u128::from(cents.cast_unsigned());
        let personal = mix(mix(0, amount), person.map_or(0, Person::number));
        let hashes = [mix(coding, amount), mix(coding, personal.into()), personal];
        self.sums = [0, 1, 2].map(|index| self.sums[index].wrapping_add(hashes[index]));
        self.amounts += 1;
        self.unidentified += u64::from(person.is_none());
        self.keep(hashes[1]);
    }

    #[inline]
    fn keep(&mut self, hash: u64) {
        if hash <= self.threshold && self.sample.insert(hash) && self.sample.len() >= SAMPLE {
            if self.sample.len() > SAMPLE {
                self.sample.pop_last();
            }
            self.threshold = self.sample.last().copied().unwrap_or(u64::MAX);
        }
    }

    pub fn merge(&mut self, other: Fingerprint) {
        self.sums = [0, 1, 2].map(|index| self.sums[index].wrapping_add(other.sums[index]));
        self.amounts += other.amounts;
        self.unidentified += other.unidentified;
        self.has_cost_centers |= other.has_cost_centers;
        self.pay_dates.extend(other.pay_dates);
        other.sample.into_iter().for_each(|hash| self.keep(hash));
    }

    fn overlap(&self, other: &Fingerprint) -> Option<Overlap> {
        // The same pay on another day may be a payment that was voided and made again.
        let dated = !self.pay_dates.is_empty() && !other.pay_dates.is_empty();
        let paid_apart = dated && self.pay_dates.is_disjoint(&other.pay_dates);
        self.shared_pay(other).map(|overlap| if paid_apart { Overlap::Some } else { overlap })
    }

    fn shared_pay(&self, other: &Fingerprint) -> Option<Overlap> {
        let identified = [self, other].iter().all(|print| print.unidentified * 2 < print.amounts);
        let which = if self.has_cost_centers == other.has_cost_centers { usize::from(identified) } else { 2 };
        if self.amounts > 0 && (self.amounts, self.sums[which]) == (other.amounts, other.sums[which]) {
            return Some(if which == 2 && !identified { Overlap::Some } else { Overlap::Same });
        }
        let threshold = self.threshold.min(other.threshold);
        let fewer = self.sample.range(..=threshold).count().min(other.sample.range(..=threshold).count());
        match self.sample.intersection(&other.sample).count() {
            0 => None,
            shared if identified && shared * 2 > fewer => Some(Overlap::Same),
            // Without ids, equal rows may be different people on one grade.
            shared => (identified || shared == fewer).then_some(Overlap::Some),
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Overlap {
    Same,
    Some,
}

pub fn refuse_doubles(files: &[(Place, BTreeMap<Date, Fingerprint>)], problems: &Problems) {
    for (index, (later, periods)) in files.iter().enumerate() {
        for (earlier, known) in &files[..index] {
            let mut found: BTreeMap<Overlap, Vec<Date>> = BTreeMap::new();
            for (&period, print) in periods {
                if let Some(overlap) = known.get(&period).and_then(|known| known.overlap(print)) {
                    found.entry(overlap).or_default().push(period);
                }
            }
            for (overlap, periods) in found {
                let periods = some(&periods, 4);
                match overlap {
                    Overlap::Same => problems.error(
                        "payroll-twice",
                        later,
                        format!(
                            "holds the same payroll as {earlier} for the period ending {periods}, which would double it"
                        ),
                        "take one out of `files`; if both really were paid, put their rows in one file",
                    ),
                    Overlap::Some => problems.warn(
                        "payroll-twice",
                        later,
                        format!("has some rows that are also in {earlier}, for the period ending {periods}"),
                        "both are counted: check that they were paid twice",
                    ),
                }
            }
        }
    }
}
