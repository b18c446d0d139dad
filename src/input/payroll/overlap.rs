//! Finds the same payroll in two files, whatever their order, spelling or format.

use std::collections::{BTreeMap, BTreeSet};

use super::people::Person;
use crate::calendar::Date;
use crate::problem::{Place, Problems};
use crate::wording::some;

/// Rows sampled from each period of each file: those with the least hashes, so two files sample the same rows.
const SAMPLE: usize = 1024;

/// One period of one file, in a form that does not depend on the order of its rows.
#[derive(Clone, Debug)]
pub struct Fingerprint {
    /// The sums of the rows' hashes, without and with the employee.
    sums: [u64; 2],
    rows: u64,
    identified: bool,
    sample: BTreeSet<u64>,
    /// Every row whose hash is no greater is in the sample.
    threshold: u64,
}

impl Default for Fingerprint {
    fn default() -> Fingerprint {
        Fingerprint { sums: [0; 2], rows: 0, identified: true, sample: BTreeSet::new(), threshold: u64::MAX }
    }
}

#[inline]
fn mix(seed: u64, value: u128) -> u64 {
    xxhash_rust::xxh3::xxh3_64_with_seed(&value.to_le_bytes(), seed)
}

impl Fingerprint {
    /// `coding` is a hash of the row's fund, cost center and class.
    #[inline]
    pub fn add(&mut self, coding: u64, basic_pay: i64, other_pay: i64, person: Option<Person>) {
        let anonymous =
            mix(coding, u128::from(basic_pay.cast_unsigned()) << 64 | u128::from(other_pay.cast_unsigned()));
        let hash = person.map_or(anonymous, |person| mix(anonymous, person.number()));
        self.sums = [self.sums[0].wrapping_add(anonymous), self.sums[1].wrapping_add(hash)];
        self.rows += 1;
        self.identified &= person.is_some();
        self.keep(hash);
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
        self.sums = [0, 1].map(|index| self.sums[index].wrapping_add(other.sums[index]));
        self.rows += other.rows;
        self.identified &= other.identified;
        other.sample.into_iter().for_each(|hash| self.keep(hash));
    }

    fn overlap(&self, other: &Fingerprint) -> Option<Overlap> {
        let identified = self.identified && other.identified;
        let which = usize::from(identified);
        if self.rows > 0 && (self.rows, self.sums[which]) == (other.rows, other.sums[which]) {
            return Some(Overlap::Same);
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
