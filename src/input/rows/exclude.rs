//! The rows that the book leaves out, and the values that it nearly does.

use std::borrow::Cow;
use std::collections::BTreeMap;

use foldhash::HashMap;

use super::faults::At;
use crate::base::names::squashed;
use crate::input::container::Epoch;
use crate::input::grid::Row;
use crate::input::shape::Exclusion;
use crate::input::thresholds::{LETTERS_TO_A_SLIP, SHORTEST_MISSPELT, SHORTEST_STEM};
use crate::input::value::cell;
use crate::input::value::date::{self, DateOrder};
use crate::input::value::spelling::is_date;

/// The different cells whose answers are remembered, for each heading.
const MOST_REMEMBERED: usize = 10_000;

struct Test<'a> {
    number: usize,
    cell: usize,
    values: &'a [String],
    epoch: Epoch,
    answers: HashMap<Vec<u8>, bool>,
}

/// What was seen of each value, by the number of its exclusion and its own.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum ExclusionMatch {
    Matched,
    Nearly(At),
}

pub struct Excluder<'a> {
    tests: Vec<Test<'a>>,
    order: DateOrder,
    pub seen: BTreeMap<(usize, usize), ExclusionMatch>,
}

impl<'a> Excluder<'a> {
    pub fn new(exclusions: &'a [Exclusion], cells: &[Option<usize>], order: DateOrder, epoch: Epoch) -> Excluder<'a> {
        let tests = exclusions.iter().zip(cells).enumerate().filter_map(|(number, (exclusion, &cell))| {
            Some(Test { number, cell: cell?, values: &exclusion.values, epoch, answers: HashMap::default() })
        });
        Excluder { tests: tests.collect(), order, seen: BTreeMap::new() }
    }

    pub fn is_idle(&self) -> bool {
        self.tests.is_empty()
    }

    #[inline]
    pub fn takes(&mut self, at: At, row: Row) -> bool {
        let mut is_taken = false;
        for test in &mut self.tests {
            let cell = row.cell(test.cell);
            is_taken |=
                test.answers.get(cell).copied().unwrap_or_else(|| test.learn(at, cell, self.order, &mut self.seen));
        }
        is_taken
    }
}

impl Test<'_> {
    fn learn(
        &mut self,
        at: At,
        cell: &[u8],
        order: DateOrder,
        seen: &mut BTreeMap<(usize, usize), ExclusionMatch>,
    ) -> bool {
        let text = cell::text(cell);
        let mut is_taken = false;
        for (index, value) in self.values.iter().enumerate() {
            if is_same(value, &text, order, self.epoch) {
                is_taken = true;
                seen.insert((self.number, index), ExclusionMatch::Matched);
            } else if self.answers.len() < MOST_REMEMBERED && is_near(value, &text) {
                let known = seen.entry((self.number, index)).or_insert(ExclusionMatch::Nearly(at));
                *known = ExclusionMatch::Nearly(at).min(*known);
            }
        }
        if self.answers.len() < MOST_REMEMBERED {
            self.answers.insert(cell.to_vec(), is_taken);
        }
        is_taken
    }
}

/// A spreadsheet that saves the file again may respell a code or a date.
fn is_same(value: &str, text: &str, order: DateOrder, epoch: Epoch) -> bool {
    if comparable(value).eq_ignore_ascii_case(&comparable(text)) {
        return true;
    }
    is_date(value)
        && date::read(value, order).is_some_and(|date| date::read(&date::in_epoch(text, epoch), order) == Some(date))
}

fn comparable(text: &str) -> Cow<'_, str> {
    match cell::code(text) {
        code if cell::is_number(code) => {
            Cow::Borrowed(&code[code.find(|digit| digit != '0').unwrap_or(code.len() - 1)..])
        }
        code if code.is_ascii() => Cow::Borrowed(code),
        code => Cow::Owned(cell::composed(code).to_lowercase()),
    }
}

/// Codes that differ in a digit are different codes; words that differ in an ending or a letter may be one word.
fn is_near(value: &str, text: &str) -> bool {
    let value = squashed(value);
    let text = squashed(text);
    let shorter = value.len().min(text.len());
    let are_words = !value.contains(char::is_numeric) && !text.contains(char::is_numeric);
    let is_like = (shorter >= SHORTEST_STEM && (value.starts_with(&text) || text.starts_with(&value)))
        || (shorter >= SHORTEST_MISSPELT && strsim::osa_distance(&value, &text) <= 1 + shorter / LETTERS_TO_A_SLIP);
    (shorter > 0 && value == text) || (are_words && is_like)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn respelt_values_match_and_misspelt_ones_nearly_do() {
        assert!(is_same("007", "7.0", DateOrder::MonthFirst, Epoch::From1900));
        assert!(is_same("3/31/2007", "2007-03-31", DateOrder::MonthFirst, Epoch::From1900));
        assert!(is_near("Void", "Voided") && is_near("Canceled", "Cancelled") && is_near("A-12", "A12"));
        assert!(!is_near("OPS1", "OPS2") && !is_near("Inactive", "Active") && !is_near("", "-"));
    }
}
