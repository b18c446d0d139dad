//! Checks a report's total and subtotal rows against the rows they sum.

use std::collections::HashSet;

use super::faults::At;
use super::mapping::Numbers;
use crate::input::header::Header;
use crate::input::records::wrong_total;
use crate::money::Money;
use crate::problem::{Fault, Problem};

/// Column sums of the rows kept and of the rows left out. They wrap, which equality does not mind.
#[derive(Clone, Copy, Default)]
pub struct Sums {
    pub kept: Numbers,
    pub left_out: Numbers,
}

impl Sums {
    pub fn plus(mut self, other: &Sums) -> Sums {
        for (ours, theirs) in [(&mut self.kept, &other.kept), (&mut self.left_out, &other.left_out)] {
            ours.iter_mut().zip(theirs).for_each(|(sum, more)| *sum = sum.wrapping_add(*more));
        }
        self
    }

    /// A report's total may or may not count the rows that the book excludes.
    fn either(&self, slot: usize) -> [i64; 2] {
        [self.kept[slot].wrapping_add(self.left_out[slot]), self.kept[slot]]
    }
}

pub struct TotalRow {
    pub at: At,
    /// Each cell that states a total, its slot, and that total.
    pub stated: Vec<(usize, usize, i64)>,
    pub labelled: bool,
    /// The sums of its block, up to it.
    pub before: Sums,
}

/// A total covers the rows since the top or since an earlier total, or else the whole file.
///
/// `blocks` holds the sums before each block, and last the sums of the file.
pub fn check(mut rows: Vec<TotalRow>, blocks: &[Sums], header: &Header, number: &dyn Fn(At) -> u64) -> Vec<Problem> {
    rows.sort_by_key(|row| row.at);
    let whole = blocks.last().copied().unwrap_or_default();
    let (mut starts, mut problems) = (HashSet::new(), Vec::new());
    for row in rows {
        let so_far = blocks[row.at.block].plus(&row.before);
        for &(cell, slot, stated) in &row.stated {
            let sums = so_far.either(slot);
            let since_a_total = (0..2).any(|way| starts.contains(&(slot, way, sums[way].wrapping_sub(stated))));
            if !(since_a_total || sums.contains(&stated) || whole.either(slot).contains(&stated)) && problems.len() < 10
            {
                let mut fault = wrong_total(Money::from_cents(sums[0]));
                if !row.labelled {
                    fault = Fault::new(
                        format!("stands alone, so it {}", fault.cause),
                        "if the row is pay, fill in its other cells",
                    );
                }
                problems.push(fault.of(
                    Money::from_cents(stated).grouped(),
                    "total-row",
                    &header.at(number(row.at), Some(cell)),
                ));
            }
        }
        for &(_, slot, _) in &row.stated {
            starts.extend((0..2).map(|way| (slot, way, so_far.either(slot)[way])));
        }
    }
    problems
}
