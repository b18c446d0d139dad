//! One rule for totals: a row is a total if it equals the sum of the rows beside it, back to a place where a sum can
//! begin.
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

use std::collections::BTreeMap;

use foldhash::{HashMap, HashSet};

use super::look::Claim;
use super::outline::{KEYS, Marks, Outline, Part, Role};
use crate::input::value::label::TotalLabel;

const LONG_FILE_ROWS: u64 = 2_000;

/// A place in a sweep.
#[derive(Clone, Copy, Default)]
struct Mark {
    /// Of the rows of data so far: alone, and with those that the book leaves out.
    sums: [i64; 2],
    rows: u64,
}

#[derive(Default)]
struct Sweep {
    now: Mark,
    /// For each way of summing, the latest place with that sum where a total may begin.
    starts: [HashMap<i64, u64>; 2],
    /// Each key's present value, and where it began.
    runs: [(Option<u16>, Mark); KEYS],
}

impl Sweep {
    fn start(&mut self) {
        for (starts, sum) in self.starts.iter_mut().zip(self.now.sums) {
            starts.insert(sum, self.now.rows);
        }
    }

    /// How many rows of data add up to this amount, if some do.
    fn covered(&self, cents: i64) -> Option<u64> {
        let starts = (0..2).flat_map(|way| {
            let wanted = self.now.sums[way].wrapping_sub(cents);
            let runs = self.runs.iter().filter(move |(key, mark)| key.is_some() && mark.sums[way] == wanted);
            runs.map(|(_, mark)| mark.rows).chain(self.starts[way].get(&wanted).copied())
        });
        starts.min().map(|start| self.now.rows - start)
    }

    fn pass(&mut self, part: &Part, cents: i64) {
        match part.role {
            Role::Total { .. } | Role::Break => return self.start(),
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

fn in_order(parts: usize, downward: bool) -> impl Iterator<Item = usize> {
    (0..parts).map(move |index| if downward { index } else { parts - 1 - index })
}

/// The rows of data that add up like totals, by their part, each with the number of rows that it sums.
///
/// Rows without a label are tried only if `unlabelled`.
pub fn hidden_totals(outline: &Outline, column: usize, unlabelled: bool) -> BTreeMap<usize, u64> {
    let amounts = outline.column(column);
    let mut found = BTreeMap::new();
    let has_proved = outline.has(|role| matches!(role, Role::Total { claim: Claim::Proved, .. }));
    let is_long = outline.parts.iter().map(|part| u64::from(part.rows)).sum::<u64>() > LONG_FILE_ROWS;
    for downward in [true, false, true] {
        let mut sweep = Sweep::default();
        let mut before: Option<Marks> = None;
        // The last row of data with at least each label. A label that the summed rows have too means nothing.
        let mut labelled = [0; 4];
        sweep.start();
        for index in in_order(amounts.len(), downward) {
            let part = &outline.parts[index];
            let marks = if let Role::Row(marks) = part.role { Some(marks) } else { None };
            let proof = marks
                .filter(|marks| amounts[index] != 0 && (unlabelled || marks.label > TotalLabel::No))
                .and_then(|marks| {
                    let is_telling = |&rows: &u64| match marks.label {
                        TotalLabel::No => is_unlikely_by_chance(marks, before, rows, is_long && found.is_empty()),
                        label => {
                            let is_sure = label >= TotalLabel::Likely || has_proved || !found.is_empty();
                            let is_same_day = before.is_some_and(|before| before.when == marks.when);
                            labelled[label as usize] + rows <= sweep.now.rows && (rows > 1 || (is_sure && is_same_day))
                        }
                    };
                    sweep.covered(amounts[index]).filter(is_telling)
                });
            if let Some(rows) = found.get(&index).copied().or(proof) {
                found.insert(index, rows);
                sweep.start();
                continue;
            }
            sweep.pass(part, amounts[index]);
            if let Some(marks) = marks {
                labelled[..=marks.label as usize].fill(sweep.now.rows);
            }
            if matches!(part.role, Role::Run | Role::Row(_)) {
                before = marks;
                // The first row may be a grand total, which a later sweep will find.
                if sweep.now.rows == 1 {
                    sweep.start();
                }
            }
        }
    }
    if unlabelled {
        found.extend(recap_at_the_foot(outline, &amounts, &found));
    }
    found
}

/// The last rows, if they name nobody and together equal all the rest, as a summary by cost center does.
fn recap_at_the_foot(outline: &Outline, amounts: &[i64], found: &BTreeMap<usize, u64>) -> Vec<(usize, u64)> {
    let is_data =
        |index: &usize| matches!(outline.parts[*index].role, Role::Run | Role::Row(_)) && !found.contains_key(index);
    let data = || (0..amounts.len()).filter(is_data);
    let mut above = data().fold(0_i64, |sum, index| sum.wrapping_add(amounts[index]));
    let mut rows: u64 = data().map(|index| u64::from(outline.parts[index].rows)).sum();
    let mut foot = Vec::new();
    let mut sum = 0_i64;
    for index in
        data().rev().take_while(|&index| matches!(outline.parts[index].role, Role::Row(marks) if !marks.is_named))
    {
        foot.push(index);
        sum = sum.wrapping_add(amounts[index]);
        above = above.wrapping_sub(amounts[index]);
        rows -= 1;
        if sum == above && sum != 0 && foot.len() > 1 && rows > foot.len() as u64 {
            return foot.into_iter().map(|index| (index, rows)).collect();
        }
    }
    Vec::new()
}

/// One salary may equal another, or two others. A row with no id beside rows that have one needs less proof.
/// In a long file some salary is sure to equal three others, so its first such total must be of many rows.
fn is_unlikely_by_chance(marks: Marks, before: Option<Marks>, rows: u64, is_first_in_long_file: bool) -> bool {
    let fewest = match before {
        _ if marks.is_named && is_first_in_long_file => 8,
        _ if marks.is_named => 3,
        Some(before) if before.is_named && before.keys[1..] == marks.keys[1..] => 1,
        _ => 2,
    };
    rows >= fewest && before.is_none_or(|before| before.when == marks.when || (before.is_named && !marks.is_named))
}

/// What arithmetic says of one amount of a total.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Proof {
    Sums {
        rows: u64,
    },
    /// The rows above it since the last total, and all of them, add up to something else.
    Fails {
        since: i64,
        above: i64,
    },
}

impl Proof {
    pub fn rows(&self) -> Option<u64> {
        if let Proof::Sums { rows } = self { Some(*rows) } else { None }
    }
}

/// For each total that states this amount, by its part. Parts in `without` are taken for totals too.
pub fn prove(outline: &Outline, column: usize, without: &BTreeMap<usize, u64>) -> BTreeMap<usize, Proof> {
    let amounts = outline.column(column);
    let states = |part: &Part| matches!(part.role, Role::Total { stated, .. } if stated >> column.min(63) & 1 == 1);
    let mut proofs = BTreeMap::new();
    let mut whole = Mark::default();
    for downward in [true, false] {
        let mut sweep = Sweep::default();
        let mut recap = Recap::default();
        sweep.start();
        for index in in_order(amounts.len(), downward) {
            let part = &outline.parts[index];
            if states(part) {
                let cents = amounts[index];
                recap.reach(sweep.now);
                let is_whole = !downward && whole.sums.contains(&cents);
                let rows =
                    if is_whole { Some(whole.rows) } else { sweep.covered(cents).filter(|_| downward || cents != 0) };
                let fails = Proof::Fails {
                    since: sweep.now.sums[1].wrapping_sub(recap.since.sums[1]),
                    above: sweep.now.sums[1],
                };
                let known = proofs.entry(index).or_insert(fails);
                if let Some(rows) = rows.filter(|&rows| !matches!(*known, Proof::Sums { rows: more } if more >= rows)) {
                    *known = Proof::Sums { rows };
                }
                for index in recap.add(index, cents, matches!(known, Proof::Fails { .. })) {
                    proofs.insert(index, Proof::Sums { rows: sweep.now.rows });
                }
            }
            if without.contains_key(&index) { sweep.start() } else { sweep.pass(part, amounts[index]) }
        }
        whole = sweep.now;
    }
    proofs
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
    use super::super::faults::At;
    use super::*;

    /// `T` is a total, `?` a row with no id, and any other letter an employee of that cost center.
    fn outline(rows: &[(char, i64)]) -> Outline {
        let mut outline = Outline::default();
        for &(kind, cents) in rows {
            let role = match kind {
                'T' => Role::Total { claim: Claim::Labelled, stated: 1, is_named: false },
                _ => Role::Row(Marks {
                    label: TotalLabel::No,
                    is_named: kind != '?',
                    when: 0,
                    keys: [kind as u16; KEYS],
                }),
            };
            outline.add(At::default(), role, 1, [cents].into_iter());
        }
        outline
    }

    fn failures(rows: &[(char, i64)]) -> Vec<usize> {
        let proofs = prove(&outline(rows), 0, &BTreeMap::new());
        proofs.into_iter().filter(|(_, proof)| matches!(proof, Proof::Fails { .. })).map(|(index, _)| index).collect()
    }

    #[test]
    fn totals_are_proved_below_above_nested_and_in_a_recap() {
        assert_eq!(failures(&[('T', 21), ('a', 10), ('a', 11), ('T', 45), ('b', 45), ('T', 66)]), [0; 0]);
        assert_eq!(failures(&[('a', 7), ('b', 10), ('b', 11), ('T', 21), ('T', 18), ('T', 10), ('T', 28)]), [0; 0]);
        assert_eq!(failures(&[('a', 10), ('a', 11), ('T', 22), ('b', 45), ('T', 66)]), [2]);
    }

    #[test]
    fn unlabelled_totals_are_found_and_a_coincidence_is_not() {
        let found = |rows: &[(char, i64)]| Vec::from_iter(hidden_totals(&outline(rows), 0, true).into_keys());
        assert_eq!(found(&[('?', 66), ('a', 10), ('a', 11), ('?', 21), ('b', 20), ('b', 25), ('?', 45)]), [0, 3, 6]);
        assert_eq!(found(&[('a', 10), ('a', 11), ('a', 21)]), [0; 0]);

        let three = [('a', 10), ('a', 11), ('a', 12), ('a', 33)];
        let others = Vec::from_iter((0..2_000).map(|person| ('b', 1_000_003 + person * person)));
        assert_eq!(found(&three), [3]);
        assert_eq!(found(&[&three[..], &others].concat()), [0; 0]);
    }
}
