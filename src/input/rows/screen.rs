//! Picks out the few rows of data that may be totals, while keeping only one block's amounts.
//!
//! It tries each row that is labelled as a total or lacks the id that others have, and in a file without ids each
//! period's largest. A row passes if its first amount is the sum of some rows next to it. That decides nothing: it only
//! shows that the file is worth outlining row by row.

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
    largest: HashMap<u64, Candidate>,
    edges: BTreeMap<u32, Edges>,
}

impl Candidate {
    fn new(at: At, reason: Reason, cents: i64, place: usize) -> Candidate {
        let open = Walk::Open { sum: 0, size: 0, rows: 0 };
        Candidate { at, reason, cents, place, is_tied: false, above: open, below: open }
    }

    fn is_equal_to(&self, sum: i64, rows: u64) -> bool {
        match self.reason {
            Reason::Labelled => sum == self.cents,
            Reason::Unnamed => sum == self.cents && rows > 1,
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

fn keep_larger(largest: &mut HashMap<u64, Candidate>, period: u64, candidate: Candidate) {
    match largest.get_mut(&period) {
        Some(known) if known.cents > candidate.cents => {}
        Some(known) if known.cents == candidate.cents => known.is_tied = true,
        _ => drop(largest.insert(period, candidate)),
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
    pub fn add_by_period(&mut self, first: At, rows: Stretch, dated: Option<usize>, amounts: &[i64]) {
        let Some(cell) = dated else { return self.add_period(first, 0, amounts) };
        let mut start = 0;
        while start < amounts.len() {
            let date = rows.row(start).cell(cell);
            let later = rows.part(start + 1..amounts.len());
            let end = start + 1 + later.rows().take_while(|row| row.cell(cell) == date).count();
            self.add_period(first.plus(start), xxh3_64(date), &amounts[start..end]);
            start = end;
        }
    }

    fn add_period(&mut self, first: At, period: u64, amounts: &[i64]) {
        let mut most = self.largest.get(&period).map_or(1, |known| known.cents);
        for (index, &cents) in amounts.iter().enumerate() {
            if cents >= most {
                let candidate = Candidate::new(first.plus(index), Reason::Largest, cents, self.amounts.len() + index);
                keep_larger(&mut self.largest, period, candidate);
                most = cents;
            }
        }
        self.add(amounts);
    }

    pub fn end_block(&mut self, block: u32) {
        for candidate in self.largest.values_mut().filter(|candidate| candidate.at.block == block) {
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
        for (period, candidate) in other.largest {
            keep_larger(&mut self.largest, period, candidate);
        }
    }

    fn untied_largest(&self) -> impl Iterator<Item = &Candidate> {
        self.largest.values().filter(|candidate| !candidate.is_tied)
    }

    /// Each period's largest row, where one is larger than all the others.
    pub fn largest(&self) -> impl Iterator<Item = At> {
        self.untied_largest().map(|candidate| candidate.at)
    }

    /// The rows that may be the sum of their neighbours.
    pub fn passed(&self) -> impl Iterator<Item = At> {
        let candidates = self.kept.iter().chain(self.untied_largest());
        candidates.filter(|candidate| self.passes(candidate)).map(|candidate| candidate.at)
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
            screen.add_period(At { block, index: 0 }, 0, rows);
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
