//! Finds the same payroll in two files, whatever their order, spelling or format.

use std::collections::{BTreeMap, BTreeSet};

use super::column::Item;
use super::people::Person;
use crate::calendar::Date;
use crate::problem::{Place, Problems};
use crate::wording::some;

/// Amounts sampled from each period of each file: those with the least hashes, so two files sample the same ones.
const SAMPLE: usize = 1024;

#[derive(Clone, Debug)]
struct Sample {
    hashes: BTreeSet<u64>,
    /// Every hash that is no greater has been kept.
    threshold: u64,
}

impl Default for Sample {
    fn default() -> Sample {
        Sample { hashes: BTreeSet::new(), threshold: u64::MAX }
    }
}

impl Sample {
    #[inline]
    fn keep(&mut self, hash: u64) {
        if hash <= self.threshold && self.hashes.insert(hash) && self.hashes.len() >= SAMPLE {
            if self.hashes.len() > SAMPLE {
                self.hashes.pop_last();
            }
            self.threshold = self.hashes.last().copied().unwrap_or(u64::MAX);
        }
    }

    /// How many hashes the two share, and how many the smaller has that could be shared.
    fn shared(&self, other: &Sample) -> (usize, usize) {
        let below = |sample: &Sample| sample.hashes.range(..=self.threshold.min(other.threshold)).count();
        (self.hashes.intersection(&other.hashes).count(), below(self).min(below(other)))
    }
}

/// One period of one file, in a form that does not depend on the order or the layout of its rows.
#[derive(Clone, Debug, Default)]
pub struct Fingerprint {
    /// The sums of the amounts' hashes: without the employee, whole, and without the cost center.
    sums: [u64; 3],
    amounts: u64,
    unidentified: u64,
    pub has_cost_centers: bool,
    /// Those that the file itself gives.
    pub pay_dates: BTreeSet<Date>,
    /// Of basic pay, and of the other amounts.
    samples: [Sample; 2],
}

#[inline]
fn mix(seed: u64, value: u128) -> u64 {
    xxhash_rust::xxh3::xxh3_64_with_seed(&value.to_le_bytes(), seed)
}

impl Fingerprint {
    /// `fund` is a hash of the row's fund and class, and `center` of those and its cost center.
    #[inline]
    pub fn add(&mut self, [fund, center]: [u64; 2], item: Item, cents: i64, person: Option<Person>) {
        let amount = (item as u128) << 64 | u128::from(cents.cast_unsigned());
        let personal = mix(mix(fund, amount), person.map_or(0, Person::number));
        let hashes = [mix(center, amount), mix(center, personal.into()), personal];
        self.sums = [0, 1, 2].map(|index| self.sums[index].wrapping_add(hashes[index]));
        self.amounts += 1;
        self.unidentified += u64::from(person.is_none());
        self.samples[usize::from(item != Item::BasicPay)].keep(hashes[1]);
    }

    pub fn merge(&mut self, other: Fingerprint) {
        self.sums = [0, 1, 2].map(|index| self.sums[index].wrapping_add(other.sums[index]));
        self.amounts += other.amounts;
        self.unidentified += other.unidentified;
        self.has_cost_centers |= other.has_cost_centers;
        self.pay_dates.extend(other.pay_dates);
        for (ours, theirs) in self.samples.iter_mut().zip(other.samples) {
            theirs.hashes.into_iter().for_each(|hash| ours.keep(hash));
        }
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
        match [0, 1].map(|kind| self.samples[kind].shared(&other.samples[kind])) {
            // An award or a premium may well be paid twice.
            [(0, _), (shared, fewer)] => (identified && shared * 2 > fewer).then_some(Overlap::Some),
            [(shared, fewer), _] if identified && shared * 2 > fewer => Some(Overlap::Same),
            // Without ids, equal rows may be different people on one grade.
            [(shared, fewer), _] => (identified || shared == fewer).then_some(Overlap::Some),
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
                        format!("has some amounts that are also in {earlier}, for the period ending {periods}"),
                        "both are counted: check that they were paid twice",
                    ),
                }
            }
        }
    }
}
