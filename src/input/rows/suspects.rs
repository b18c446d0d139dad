//! The doubt about rows that read as data, have no label, and add up like totals.
//!
//! A row is suspect if it names nobody and is the sum, in every column, of two or more rows of its period beside it;
//! or if it is the last, and the sum of all the rest. In a file without ids, only each period's largest row is tried. In
//! one with ids, the rows that name nobody are also tried together.
//!
//! In either, the rows at each end of a period are tried as the whole period's totals. Such a total is not the largest
//! row where pay is reversed, nor the only largest where the period has one group or one person.

use std::collections::{BTreeMap, BTreeSet};

use super::faults::At;
use super::outline::{Marks, Outline};
use super::sums::{Sums, Trial, find_sums};
use crate::input::layout::Layout;
use crate::input::thresholds::FEWEST_ROWS_SUMMED;

pub struct SuspectSearch<'a> {
    pub outline: &'a Outline,
    pub layout: &'a Layout,
    pub lead: usize,
    /// The rows that their labels show to be totals.
    pub labelled: &'a Sums,
}

impl SuspectSearch<'_> {
    /// `largest` are the periods' largest rows, in a file without ids.
    pub fn suspects(&self, largest: &BTreeSet<At>) -> Sums {
        let mut found = if self.layout.is_by_person { self.unnamed_sums() } else { self.largest_sums(largest) };
        for (index, rows) in self.period_totals().into_iter().chain(self.last_row_as_sum()) {
            found.entry(index).or_insert(rows);
        }
        found
    }

    /// Ever wider choices of rows that could be totals, for a file whose own totals do not agree with its rows.
    pub fn explanations(&self, suspects: &Sums) -> [Sums; 4] {
        let is_a_sum = |trial: &Trial| self.is_a_sum(trial) || self.is_a_nameless_twin(trial);
        [
            suspects.clone(),
            self.find(|_, marks| !marks.is_named, is_a_sum),
            self.recap(),
            self.find(|_, _| true, is_a_sum),
        ]
    }

    fn find(&self, is_tried: impl Fn(usize, &Marks) -> bool, is_accepted: impl Fn(&Trial) -> bool) -> Sums {
        let mut found = find_sums(self.outline, self.lead, self.labelled, is_tried, is_accepted);
        found.retain(|index, _| !self.labelled.contains_key(index));
        found
    }

    fn data(&self) -> impl DoubleEndedIterator<Item = usize> {
        self.outline.data().filter(|index| !self.labelled.contains_key(index))
    }

    fn rows_in(&self, parts: &[usize]) -> u64 {
        parts.iter().map(|&index| u64::from(self.outline.parts[index].rows)).sum()
    }

    pub fn unnamed_sums(&self) -> Sums {
        let found = self.find(|_, marks| !marks.is_named, |trial| self.is_a_sum(trial));
        if found.is_empty() { self.recap() } else { found }
    }

    fn largest_sums(&self, largest: &BTreeSet<At>) -> Sums {
        let is_largest = |index: usize| largest.contains(&self.outline.parts[index].at);
        // Where there are subtotals throughout, the largest adds up only once the others are known.
        let all = self.find(|_, marks| !marks.is_named, |trial| self.is_a_sum(trial));
        let others = self.data().count().saturating_sub(all.len()) as u64;
        if all.keys().any(|&index| is_largest(index)) && all.values().sum::<u64>() >= others {
            return all;
        }
        self.find(|index, _| is_largest(index), |trial| self.is_a_sum(trial))
    }

    /// Two periods often have the same pay, so a row sums only those of its own day, or those of people.
    fn is_a_sum(&self, trial: &Trial) -> bool {
        let Trial { marks, before, .. } = trial;
        let is_of_its_period =
            before.is_none_or(|before| before.when == marks.when || (before.is_named && !marks.is_named));
        trial.rows > 1 && is_of_its_period && self.sums_every_column(trial.index, trial.summed)
    }

    /// The subtotal of a group of one repeats that row, without its id.
    fn is_a_nameless_twin(&self, trial: &Trial) -> bool {
        let Trial { marks, before, .. } = trial;
        !marks.is_named && before.is_some_and(|before| before.is_named && before.keys[1..] == marks.keys[1..])
    }

    /// Whether each amount that a row states is the sum of these parts'.
    fn sums_every_column(&self, index: usize, summed: &[usize]) -> bool {
        let SuspectSearch { outline, layout, lead, .. } = *self;
        let is_equal = |column: usize| outline.sum(summed.iter().copied(), column) == outline.cents(index, column);
        // A row that was found to add up, and differs from these parts, also counts rows that the book leaves out.
        if !is_equal(lead) {
            return true;
        }
        let Some(marks) = outline.parts[index].marks() else { return false };
        layout.summed().filter(|&column| marks.stated.has(column)).all(is_equal)
    }

    /// The rows at the end of a period, or else at its start, that each equal all the rest of it.
    fn period_totals(&self) -> Sums {
        let mut periods: BTreeMap<u32, Vec<usize>> = BTreeMap::new();
        for (index, marks) in self.outline.rows().filter(|(index, _)| !self.labelled.contains_key(index)) {
            periods.entry(marks.when).or_default().push(index);
        }
        let mut found = Sums::new();
        for mut rows in periods.into_values() {
            let above = self.leading_totals(&rows);
            rows.reverse();
            let below = self.leading_totals(&rows);
            found.extend(if below.is_empty() { above } else { below });
        }
        found
    }

    /// The first of these rows, and those like it that follow, if each is the total of all the others.
    fn leading_totals(&self, rows: &[usize]) -> Sums {
        let SuspectSearch { outline, lead, .. } = *self;
        let cents = outline.cents(rows[0], lead);
        let is_alike = |&&index: &&usize| {
            outline.cents(index, lead) == cents && outline.parts[index].marks().is_some_and(|marks| !marks.is_named)
        };
        let (totals, rest) = rows.split_at(rows.iter().take_while(is_alike).count());
        let adds_up = cents != 0
            && !totals.is_empty()
            && outline.sum(rest.iter().copied(), lead) == cents
            && totals.iter().all(|&total| self.sums_every_column(total, rest));
        if !adds_up || self.may_be_one_grade(totals, rest) {
            return Sums::new();
        }
        totals.iter().map(|&total| (total, rest.len() as u64)).collect()
    }

    /// Rows of equal pay are ordinary, so a total that has an equal in its period must lack something that the rows of
    /// pay all have. Beside a single row, that must be the id.
    fn may_be_one_grade(&self, totals: &[usize], rest: &[usize]) -> bool {
        let SuspectSearch { outline, lead, .. } = *self;
        let pay = Vec::from_iter(rest.iter().filter_map(|&index| outline.parts[index].marks()));
        if let [only] = pay[..] {
            return !only.is_named;
        }
        let amounts = totals.iter().chain(rest).map(|&index| outline.cents(index, lead));
        let has_an_equal = amounts.filter(|&cents| cents == outline.cents(totals[0], lead)).count() > 1;
        let mut totals = totals.iter().filter_map(|&index| outline.parts[index].marks());
        has_an_equal && !totals.all(|total| total.lacks_a_key_of(&pay))
    }

    /// Whether the last row of data could be the sum of all the rest, given only its first amount.
    pub fn is_half_of_all(&self, cents: i64) -> bool {
        cents != 0 && self.outline.sum(self.data(), self.lead) == cents.wrapping_mul(2)
    }

    fn last_row_as_sum(&self) -> Option<(usize, u64)> {
        let mut rest = Vec::from_iter(self.data());
        let last = rest.pop()?;
        let marks = self.outline.parts[last].marks()?;
        let before = self.outline.parts[*rest.last()?].marks()?;
        let rows = self.rows_in(&rest);
        let fewest = if marks.is_named || marks.when != before.when { FEWEST_ROWS_SUMMED } else { 2 };
        let is_sum = self.is_half_of_all(self.outline.cents(last, self.lead)) && self.sums_every_column(last, &rest);
        (is_sum && rows >= fewest).then_some((last, rows))
    }

    /// The rows that name nobody, if together they equal all those that do, as a summary by cost center does.
    fn recap(&self) -> Sums {
        let is_unnamed = |&index: &usize| self.outline.parts[index].marks().is_some_and(|marks| !marks.is_named);
        let (unnamed, named): (Vec<usize>, Vec<usize>) = self.data().partition(is_unnamed);
        let rows = self.rows_in(&named);
        let sum = |parts: &[usize]| self.outline.sum(parts.iter().copied(), self.lead);
        let is_a_summary = (2..rows).contains(&(unnamed.len() as u64)) && sum(&unnamed) == sum(&named);
        if !is_a_summary || sum(&named) == 0 {
            return Sums::new();
        }
        unnamed.into_iter().map(|index| (index, rows)).collect()
    }
}
