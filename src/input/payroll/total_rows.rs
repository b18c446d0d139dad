//! Checks a report's total and subtotal rows against the rows they sum.

use std::collections::{BTreeMap, HashSet};

use super::faults::At;
use super::mapping::Numbers;
use crate::input::header::Header;
use crate::input::records::wrong_total;
use crate::input::row_kind::TotalLabel;
use crate::money::Money;
use crate::problem::{Place, Problem, Severity};

const MOST_PROBLEMS: usize = 10;
const FILL_IN: &str = "if the row is pay, fill in its other cells";

/// Column sums of the rows kept and of the rows left out. They wrap, which equality does not mind.
#[derive(Clone, Copy, Default)]
pub struct Sums {
    pub kept: Numbers,
    pub left_out: Numbers,
    /// The rows kept.
    pub rows: u64,
}

impl Sums {
    pub fn plus(mut self, other: &Sums) -> Sums {
        for (ours, theirs) in [(&mut self.kept, &other.kept), (&mut self.left_out, &other.left_out)] {
            ours.iter_mut().zip(theirs).for_each(|(sum, more)| *sum = sum.wrapping_add(*more));
        }
        Sums { rows: self.rows + other.rows, ..self }
    }

    /// A report's total may or may not count the rows that the book excludes.
    pub fn either(&self, slot: usize) -> [i64; 2] {
        [self.kept[slot].wrapping_add(self.left_out[slot]), self.kept[slot]]
    }
}

/// One amount of a row that is a total, or may be one.
pub struct Total {
    pub at: At,
    pub cell: usize,
    pub slot: usize,
    pub stated: i64,
    pub label: TotalLabel,
    /// Its column's sums, and the rows kept, from the start of its block up to it.
    pub before: [i64; 2],
    pub rows_before: u64,
}

pub struct Totals<'a> {
    /// The sums before each block, and last the sums of the file.
    pub blocks: &'a [Sums],
    pub header: &'a Header,
    pub number: &'a dyn Fn(At) -> u64,
}

impl Totals<'_> {
    fn sums_above(&self, total: &Total) -> [i64; 2] {
        let earlier = self.blocks[total.at.block].either(total.slot);
        [0, 1].map(|way| earlier[way].wrapping_add(total.before[way]))
    }

    fn rows_above(&self, total: &Total) -> u64 {
        self.blocks[total.at.block].rows + total.rows_before
    }

    fn place(&self, total: &Total) -> Place {
        self.header.at((self.number)(total.at), Some(total.cell))
    }

    /// A total covers the rows since the top or an earlier total, or the whole file, or is part of a recap.
    pub fn check(&self, mut totals: Vec<Total>) -> Vec<Problem> {
        totals.sort_by_key(|total| (total.slot, total.at));
        let whole = self.blocks.last().copied().unwrap_or_default();
        let mut wrong = BTreeMap::new();
        for column in totals.chunk_by(|a, b| a.slot == b.slot) {
            let mut starts = HashSet::from([(0, 0), (1, 0)]);
            for together in column.chunk_by(|a, b| self.sums_above(a) == self.sums_above(b)) {
                let sums = self.sums_above(&together[0]);
                let agrees = |stated: i64| {
                    (0..2).any(|way| starts.contains(&(way, sums[way].wrapping_sub(stated))))
                        || (stated == 0 && together.len() > 1)
                        || whole.either(together[0].slot).contains(&stated)
                };
                for total in unexplained(together, sums, &agrees).into_iter().take(MOST_PROBLEMS) {
                    wrong.insert((total.at, total.cell), (total, sums[0]));
                }
                starts.extend([0, 1].map(|way| (way, sums[way])));
            }
        }
        // Where a report gives its period and code only once, the second of two equal payments looks like a total.
        let repeat = totals.iter().find(|total| total.label == TotalLabel::No && self.rows_above(total) == 1);
        let repeat = repeat.filter(|_| wrong.is_empty()).map(|total| {
            let cause = "this amount stands alone and equals the one above it, so it is taken for a total";
            Problem::warning("total-row", &self.place(total), cause, FILL_IN)
        });
        wrong.into_values().take(MOST_PROBLEMS).map(|(total, sum)| self.wrong(total, sum)).chain(repeat).collect()
    }

    fn wrong(&self, total: &Total, sum: i64) -> Problem {
        let (place, fault) = (self.place(total), wrong_total(Money::from_cents(sum)));
        match total.label {
            TotalLabel::No => {
                let cause = format!("this number stands alone, so it {}", fault.cause);
                Problem::error("total-row", &place, cause, FILL_IN)
            }
            _ => fault.of(Money::from_cents(total.stated).grouped(), "total-row", &place),
        }
    }

    /// The label of the first row that was counted as pay in spite of one, if it proves to be a total after all.
    pub fn proven_label<'t>(&self, suspects: impl Iterator<Item = &'t Total>) -> Option<TotalLabel> {
        let first = suspects.filter(|total| total.label != TotalLabel::No).min_by_key(|total| total.at)?;
        // The same pay as the one row above proves little.
        let telling = self.rows_above(first) > 1 || first.label == TotalLabel::Likely;
        (telling && self.sums_above(first)[1] == first.stated).then_some(first.label)
    }

    /// What is to be said of the rows that were counted as pay though they have a mark of a total.
    pub fn among_pay(&self, mut suspects: Vec<Total>, has_codes: bool) -> Option<Problem> {
        suspects.sort_by_key(|total| total.at);
        let mut starts = [(0, 0); 2];
        let summing = suspects.iter().find(|total| {
            let (sum, rows) = (self.sums_above(total)[1], self.rows_above(total));
            let start = starts.iter().find(|(start, _)| sum.wrapping_sub(*start) == total.stated);
            let sums_several = start.is_some_and(|(_, start)| rows > start + 1);
            if start.is_some() {
                starts[1] = (sum.wrapping_add(total.stated), rows + 1);
            }
            sums_several
        });
        let (total, cause, severity) = match summing {
            Some(total) if total.label != TotalLabel::No => {
                (total, "is labelled like a total and equals the sum of the rows above it", Severity::Error)
            }
            // With a retirement code of its own, it is as likely the total that a group is given by.
            Some(total) => {
                let severity = if has_codes { Severity::Warning } else { Severity::Error };
                (total, "names no employee and equals the sum of the rows above it", severity)
            }
            None => {
                let total = suspects.iter().find(|total| total.label == TotalLabel::Likely)?;
                (total, "is labelled like a total, though it is not the sum of the rows above it", Severity::Warning)
            }
        };
        let remedy =
            "if it is a total, label it \"Total\" or take it out; if it is pay, reword it or move it to the top";
        let problem =
            Problem::error("total-row", &self.place(total), format!("this row reads as pay, but it {cause}"), remedy);
        Some(problem.with_severity(severity))
    }
}

/// Of totals that follow one another, those that neither agree alone nor add up, as a recap does, to all above.
fn unexplained<'a>(together: &'a [Total], sums: [i64; 2], agrees: &dyn Fn(i64) -> bool) -> Vec<&'a Total> {
    let (mut wrong, mut running, mut starts) = (Vec::new(), 0_i64, HashSet::new());
    for total in together {
        if wrong.is_empty() {
            starts.insert(running);
        }
        running = running.wrapping_add(total.stated);
        wrong.extend((!agrees(total.stated)).then_some(total));
        if total.label != TotalLabel::No && sums.iter().any(|sum| starts.contains(&running.wrapping_sub(*sum))) {
            wrong.clear();
        }
    }
    wrong
}
