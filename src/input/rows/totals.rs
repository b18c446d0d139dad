//! One rule for totals: a row that claims to be a total adds up if it equals the rows of a code that it names, or the
//! rows beside it, back to a place where a sum can begin.
//!
//! Those places are the edge of the file, the row next to it, another total, a line that is not data, and the last
//! change of a date or code. The rule is applied downward and then upward, so a total may stand below or above its
//! rows. Totals are never added in, so they may be nested:
//!
//! ```text
//! OPS        2,100   upward: 1,100 + 1,000, back to the subtotal of LAB
//!   Stone    1,000
//!   Marsh    1,100
//! LAB        4,500   upward: back to the grand total
//!   Brook    4,500
//! Total      6,600   downward: back to the top
//! ```

use std::collections::{BTreeMap, BTreeSet};

use foldhash::{HashMap, HashSet};

use super::outline::{BLANK, KEYS, Outline, OutlinePart, Role};
use super::sums::Sums;

/// A place in a sweep.
#[derive(Clone, Copy, Default)]
struct Mark {
    /// Of the rows of data so far: alone, and with those that the book leaves out.
    sums: [i64; 2],
    rows: u64,
}

/// One way through a file.
#[derive(Default)]
pub struct Sweep {
    now: Mark,
    /// For each way of summing, the latest place with that sum where a total may begin.
    starts: [HashMap<i64, u64>; 2],
    /// Each key's present value, and where it began.
    runs: [(Option<u32>, Mark); KEYS],
}

impl Sweep {
    pub fn new() -> Sweep {
        let mut sweep = Sweep::default();
        sweep.start();
        sweep
    }

    /// The rows of data so far.
    pub fn rows(&self) -> u64 {
        self.now.rows
    }

    /// Notes that a sum may begin here.
    pub fn start(&mut self) {
        for (starts, sum) in self.starts.iter_mut().zip(self.now.sums) {
            starts.insert(sum, self.now.rows);
        }
    }

    /// How many rows of data add up to this amount, if some do.
    pub fn covered(&self, cents: i64) -> Option<u64> {
        let starts = (0..2).flat_map(|way| {
            let wanted = self.now.sums[way].wrapping_sub(cents);
            let runs = self.runs.iter().filter(move |(key, mark)| key.is_some() && mark.sums[way] == wanted);
            runs.map(|(_, mark)| mark.rows).chain(self.starts[way].get(&wanted).copied())
        });
        starts.min().map(|start| self.now.rows - start)
    }

    pub fn pass(&mut self, part: &OutlinePart, cents: i64) {
        match part.role {
            Role::Total(_) | Role::Break => return self.start(),
            Role::LeftOut => return self.now.sums[1] = self.now.sums[1].wrapping_add(cents),
            Role::Run => self.runs = Default::default(),
            Role::Row(marks) => {
                for (run, key) in self.runs.iter_mut().zip(marks.keys).filter(|(run, key)| run.0 != Some(*key)) {
                    *run = (Some(key), self.now);
                }
            }
        }
        self.now.sums = self.now.sums.map(|sum| sum.wrapping_add(cents));
        self.now.rows += u64::from(part.rows);
    }
}

pub fn in_order(parts: usize, downward: bool) -> impl Iterator<Item = usize> {
    (0..parts).map(move |index| if downward { index } else { parts - 1 - index })
}

/// What arithmetic says of one amount of a total.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Agreement {
    Sums {
        rows: u64,
    },
    /// The rows above it since the last total, and all of them, add up to something else.
    Fails {
        since: i64,
        above: i64,
    },
}

impl Agreement {
    pub fn rows(self) -> Option<u64> {
        if let Agreement::Sums { rows } = self { Some(rows) } else { None }
    }

    fn fails(self) -> bool {
        matches!(self, Agreement::Fails { .. })
    }
}

pub fn all_agree(outline: &Outline, column: usize, without: &Sums) -> bool {
    !agreements(outline, column, without).into_values().any(Agreement::fails)
}

/// For each total that states this amount, by its part. Parts in `without` are taken for totals too.
pub fn agreements(outline: &Outline, column: usize, without: &Sums) -> BTreeMap<usize, Agreement> {
    let mut agreements = BTreeMap::new();
    let mut whole = Mark::default();
    for downward in [true, false] {
        let mut sweep = Sweep::new();
        let mut recap = Recap::default();
        for index in in_order(outline.parts.len(), downward) {
            let part = &outline.parts[index];
            let cents = outline.cents(index, column);
            if part.total().is_some_and(|total| total.stated.has(column)) {
                recap.reach(sweep.now);
                let above = sweep.now.sums[1];
                let since = above.wrapping_sub(recap.since.sums[1]);
                let known = agreements.entry(index).or_insert(Agreement::Fails { since, above });
                let rows = if downward {
                    sweep.covered(cents)
                } else if whole.sums.contains(&cents) {
                    Some(whole.rows)
                } else if cents != 0 {
                    sweep.covered(cents)
                } else {
                    None
                };
                if let Some(rows) = rows
                    && known.fails()
                {
                    *known = Agreement::Sums { rows };
                }
                for index in recap.add(index, cents, known.fails()) {
                    agreements.insert(index, Agreement::Sums { rows: sweep.now.rows });
                }
            }
            if without.contains_key(&index) { sweep.start() } else { sweep.pass(part, cents) }
        }
        if !agreements.values().any(|agreement| agreement.fails()) {
            return agreements;
        }
        whole = sweep.now;
    }
    if !outline.has_runs() {
        agree_by_code(outline, column, without, &mut agreements);
    }
    agreements
}

/// Tries each total that has failed against the rows of each code that it names, wherever they stand: those of its
/// own date, or of all dates.
fn agree_by_code(outline: &Outline, column: usize, without: &Sums, agreements: &mut BTreeMap<usize, Agreement>) {
    let is_failing = |index: &usize| agreements.get(index).is_some_and(|agreement| agreement.fails());
    let failing = Vec::from_iter(outline.totals().filter(|(index, _)| is_failing(index)));
    let mut sums: HashMap<(u32, u32), (i64, u64)> = HashMap::default();
    for (_, total) in &failing {
        sums.extend(total.groups().map(|group| (group, (0, 0))));
    }
    for (index, marks) in outline.rows().filter(|(index, _)| !without.contains_key(index)) {
        let groups = marks.keys.iter().flat_map(|&key| [(marks.when, key), (BLANK, key)]);
        for group in BTreeSet::from_iter(groups) {
            if let Some((sum, rows)) = sums.get_mut(&group) {
                *sum = sum.wrapping_add(outline.cents(index, column));
                *rows += 1;
            }
        }
    }
    for (index, total) in failing {
        let cents = outline.cents(index, column);
        if let Some((_, rows)) = total.groups().map(|group| sums[&group]).find(|&(sum, rows)| sum == cents && rows > 0)
        {
            agreements.insert(index, Agreement::Sums { rows });
        }
    }
}

/// Totals that follow one another and divide the rows in another way, as a summary by fund does. Together they must
/// add up to those rows.
#[derive(Default)]
struct Recap {
    /// Where the totals before these stood, and where these do.
    since: Mark,
    now: Mark,
    running: i64,
    starts: HashSet<i64>,
    unproved: Vec<usize>,
}

impl Recap {
    fn reach(&mut self, now: Mark) {
        if now.rows != self.now.rows {
            *self = Recap { since: self.now, now, ..Recap::default() };
        }
    }

    /// Gives the totals that this one completes.
    fn add(&mut self, index: usize, cents: i64, is_unproved: bool) -> Vec<usize> {
        if self.unproved.is_empty() {
            self.starts.insert(self.running);
        }
        self.running = self.running.wrapping_add(cents);
        self.unproved.extend(is_unproved.then_some(index));
        let mut sums =
            (0..2).flat_map(|way| [self.now.sums[way], self.now.sums[way].wrapping_sub(self.since.sums[way])]);
        let is_complete = self.now.rows > 0 && sums.any(|sum| self.starts.contains(&self.running.wrapping_sub(sum)));
        if is_complete { std::mem::take(&mut self.unproved) } else { Vec::new() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn failures(rows: &[(char, i64)]) -> Vec<usize> {
        let found = agreements(&Outline::of(rows), 0, &Sums::new());
        found.into_iter().filter(|(_, agreement)| agreement.fails()).map(|(index, _)| index).collect()
    }

    #[test]
    fn totals_are_proved_below_above_nested_and_in_a_recap() {
        assert_eq!(failures(&[('T', 21), ('a', 10), ('a', 11), ('T', 45), ('b', 45), ('T', 66)]), [0; 0]);
        assert_eq!(failures(&[('a', 7), ('b', 10), ('b', 11), ('T', 21), ('T', 18), ('T', 10), ('T', 28)]), [0; 0]);
        assert_eq!(failures(&[('a', 10), ('a', 11), ('T', 22), ('b', 45), ('T', 66)]), [2]);
    }
}
