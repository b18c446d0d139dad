//! Picks out the few rows of data that may be totals, while keeping only one block's amounts.
//!
//! It tries each row that is labelled as a total or lacks the id that others have, and in a file without ids each
//! period's largest. A row passes if its first amount is the sum of some rows next to it. In a file without ids, a
//! period's first or last row also passes if it could be the whole period's total. That decides nothing: it only shows
//! that the file is worth outlining row by row.

use std::collections::BTreeMap;

use foldhash::HashMap;
use xxhash_rust::xxh3::xxh3_64;

use super::faults::At;
use crate::input::grid::Stretch;
use crate::input::thresholds::TOTAL_REACH;

/// The rows kept from each end of a block, so that a sum can go on from the next block. One that needs more passes.
const EDGE_ROWS: usize = 32;

/// Why a row is tried.
#[derive(Clone, Copy, PartialEq)]
pub enum Reason {
    Labelled,
    Unnamed,
    Largest,
}

/// The sum of a row's neighbours on one side.
#[derive(Clone, Copy, PartialEq)]
enum Walk {
    Open { sum: i64, size: u64, rows: u64 },
    Equal,
    OutOfReach,
}

#[derive(Clone, Copy)]
struct Candidate {
    at: At,
    reason: Reason,
    cents: i64,
    /// Its place among the block's rows of data.
    place: usize,
    /// Another row of its period has the same amount, as people on one grade do.
    is_tied: bool,
    above: Walk,
    below: Walk,
}

/// What is kept of one period's rows, in a file without ids.
#[derive(Clone, Copy)]
struct Period {
    largest: Option<Candidate>,
    sum: i64,
    /// Its first and last rows, each with its first amount.
    first: (At, i64),
    last: (At, i64),
}

/// The first amounts at the two ends of a block, each from the edge inward.
struct Edges {
    top: Vec<i64>,
    bottom: Vec<i64>,
    is_whole_block: bool,
}

/// What one thread has seen.
#[derive(Default)]
pub struct Screen {
    /// The first amount of each row of data in the block being read, and those of its rows that are marked.
    amounts: Vec<i64>,
    marked: Vec<Candidate>,
    /// The marked rows of earlier blocks that may still pass.
    kept: Vec<Candidate>,
    /// By a hash of the period.
    periods: HashMap<u64, Period>,
    edges: BTreeMap<u32, Edges>,
}

impl Candidate {
    fn new(at: At, reason: Reason, cents: i64, place: usize) -> Candidate {
        let open = Walk::Open { sum: 0, size: 0, rows: 0 };
        Candidate { at, reason, cents, place, is_tied: false, above: open, below: open }
    }

    fn is_equal_to(&self, sum: i64, rows: u64) -> bool {
        match self.reason {
            Reason::Labelled | Reason::Unnamed => sum == self.cents,
            // Subtotals among its neighbours count their rows once more for each level.
            Reason::Largest => {
                (1..=TOTAL_REACH as i64).any(|levels| sum == self.cents.wrapping_mul(levels)) && rows > 1
            }
        }
    }

    fn walk<'a>(&self, from: Walk, neighbours: impl Iterator<Item = &'a i64>) -> Walk {
        let Walk::Open { mut sum, mut size, mut rows } = from else { return from };
        for &cents in neighbours {
            sum = sum.wrapping_add(cents);
            size = size.saturating_add(cents.unsigned_abs());
            rows += 1;
            if size > self.cents.unsigned_abs().saturating_mul(TOTAL_REACH) {
                return Walk::OutOfReach;
            }
            if self.is_equal_to(sum, rows) {
                return Walk::Equal;
            }
        }
        Walk::Open { sum, size, rows }
    }

    fn walk_in_block(&mut self, amounts: &[i64]) {
        self.above = self.walk(self.above, amounts[..self.place].iter().rev());
        self.below = self.walk(self.below, amounts[self.place + 1..].iter());
    }

    /// Goes on through the near edges of the blocks on one side.
    fn passes<'a>(&self, mut walk: Walk, blocks: impl Iterator<Item = (&'a Vec<i64>, bool)>) -> bool {
        for (edge, is_whole_block) in blocks {
            walk = self.walk(walk, edge.iter());
            if !is_whole_block || !matches!(walk, Walk::Open { .. }) {
                return walk != Walk::OutOfReach;
            }
        }
        walk == Walk::Equal
    }
}

impl Period {
    /// With no rows added yet.
    fn starting_at(row: (At, i64)) -> Period {
        Period { largest: None, sum: 0, first: row, last: row }
    }

    fn add_rows(&mut self, sum: i64, first: (At, i64), last: (At, i64)) {
        self.sum = self.sum.wrapping_add(sum);
        self.first = self.first.min(first);
        self.last = self.last.max(last);
    }

    fn keep_if_larger(&mut self, candidate: Candidate) {
        match &mut self.largest {
            Some(known) if known.cents > candidate.cents => {}
            Some(known) if known.cents == candidate.cents => known.is_tied = true,
            _ => self.largest = Some(candidate),
        }
    }

    /// Those of its two end rows that may be its total. Each level of totals adds the period's pay to its sum once more.
    fn possible_totals(&self) -> impl Iterator<Item = At> {
        let ends = [self.first, self.last].into_iter().filter(|&(_, cents)| cents != 0);
        ends.filter(|&(_, cents)| (2..=TOTAL_REACH as i64).any(|times| self.sum == cents.wrapping_mul(times)))
            .map(|(at, _)| at)
    }
}

impl Screen {
    /// Takes rows that are not tried.
    pub fn add(&mut self, amounts: &[i64]) {
        self.amounts.extend_from_slice(amounts);
    }

    pub fn add_marked(&mut self, first: At, reason: Reason, amounts: &[i64]) {
        for (index, &cents) in amounts.iter().enumerate() {
            if cents != 0 {
                self.marked.push(Candidate::new(first.plus(index), reason, cents, self.amounts.len() + index));
            }
        }
        self.add(amounts);
    }

    /// Takes rows of a file without ids. `dated` is the cell that gives their period.
    pub fn add_by_period(&mut self, first: At, rows: Stretch, dated: Option<usize>, amounts: &[i64], are_named: bool) {
        let Some(cell) = dated else { return self.add_period(first, 0, amounts, are_named) };
        let mut start = 0;
        while start < amounts.len() {
            let date = rows.row(start).cell(cell);
            let later = rows.part(start + 1..amounts.len());
            let end = start + 1 + later.rows().take_while(|row| row.cell(cell) == date).count();
            self.add_period(first.plus(start), xxh3_64(date), &amounts[start..end], are_named);
            start = end;
        }
    }

    fn add_period(&mut self, first: At, period: u64, amounts: &[i64], are_named: bool) {
        let (Some(&top), Some(&bottom)) = (amounts.first(), amounts.last()) else { return };
        let period = self.periods.entry(period).or_insert_with(|| Period::starting_at((first, top)));
        let sum = amounts.iter().copied().fold(0, i64::wrapping_add);
        period.add_rows(sum, (first, top), (first.plus(amounts.len() - 1), bottom));
        if !are_named {
            let mut most = period.largest.as_ref().map_or(1, |known| known.cents);
            for (index, &cents) in amounts.iter().enumerate() {
                if cents >= most {
                    let place = self.amounts.len() + index;
                    period.keep_if_larger(Candidate::new(first.plus(index), Reason::Largest, cents, place));
                    most = cents;
                }
            }
        }
        self.add(amounts);
    }

    pub fn end_block(&mut self, block: u32) {
        let largest = self.periods.values_mut().filter_map(|period| period.largest.as_mut());
        for candidate in largest.filter(|candidate| candidate.at.block == block) {
            candidate.walk_in_block(&self.amounts);
        }
        for mut candidate in self.marked.drain(..) {
            candidate.walk_in_block(&self.amounts);
            if [candidate.above, candidate.below] != [Walk::OutOfReach; 2] {
                self.kept.push(candidate);
            }
        }
        let edges = Edges {
            top: self.amounts.iter().take(EDGE_ROWS).copied().collect(),
            bottom: self.amounts.iter().rev().take(EDGE_ROWS).copied().collect(),
            is_whole_block: self.amounts.len() <= EDGE_ROWS,
        };
        self.edges.insert(block, edges);
        self.amounts.clear();
    }

    pub fn merge(&mut self, mut other: Screen) {
        self.kept.append(&mut other.kept);
        self.edges.append(&mut other.edges);
        for (key, theirs) in other.periods {
            let ours = self.periods.entry(key).or_insert(Period::starting_at(theirs.first));
            ours.add_rows(theirs.sum, theirs.first, theirs.last);
            if let Some(candidate) = theirs.largest {
                ours.keep_if_larger(candidate);
            }
        }
    }

    fn untied_largest(&self) -> impl Iterator<Item = &Candidate> {
        self.periods.values().filter_map(|period| period.largest.as_ref()).filter(|candidate| !candidate.is_tied)
    }

    /// Each period's largest row, where one is larger than all the others.
    pub fn largest(&self) -> impl Iterator<Item = At> {
        self.untied_largest().map(|candidate| candidate.at)
    }

    /// The rows that may be the sum of their neighbours.
    pub fn passed(&self) -> impl Iterator<Item = At> {
        let candidates = self.kept.iter().chain(self.untied_largest());
        let sums = candidates.filter(|candidate| self.passes(candidate)).map(|candidate| candidate.at);
        sums.chain(self.periods.values().flat_map(Period::possible_totals))
    }

    fn passes(&self, candidate: &Candidate) -> bool {
        let block = candidate.at.block;
        let above = self.edges.range(..block).rev().map(|(_, edges)| (&edges.bottom, edges.is_whole_block));
        let below = self.edges.range(block + 1..).map(|(_, edges)| (&edges.top, edges.is_whole_block));
        candidate.passes(candidate.above, above) || candidate.passes(candidate.below, below)
    }

    /// The first amount of the file's last row of data.
    pub fn last(&self) -> Option<i64> {
        self.edges.values().rev().find_map(|edges| edges.bottom.first().copied())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn passed(amounts: &[i64], block_rows: usize) -> usize {
        let mut screen = Screen::default();
        for (block, rows) in (0..).zip(amounts.chunks(block_rows)) {
            screen.add_period(At { block, index: 0 }, 0, rows, false);
            screen.end_block(block);
        }
        screen.passed().count()
    }

    #[test]
    fn a_sum_passes_and_ordinary_pay_does_not_wherever_a_block_ends() {
        let pay = Vec::from_iter((0..200).map(|row| 100_003 + row * 37 % 200 * 1_009));
        let with_total = [&pay[..120], &[pay[60..120].iter().sum()], &pay[120..]].concat();
        for block_rows in 1..210 {
            assert_eq!((passed(&pay, block_rows), passed(&with_total, block_rows)), (0, 1), "{block_rows}");
        }
    }
}
