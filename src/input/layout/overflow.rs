//! Whether an amount in a fixed-width file runs past the characters that the book gives it.
//!
//! With basic_pay = [13, 18], "  2304.80" is read as 304.80. The 2 could be the end of a field that the book does not
//! name, so one line proves nothing; but another line that is blank there does, wherever in the file it stands.

use std::ops::RangeInclusive;

use crate::base::message::{Reading, say};
use crate::base::problem::{Code, Place, Problem, Problems, Spot};
use crate::input::shape::{Column, Shape};
use crate::input::thresholds::FARTHEST_SIGN;

/// What stands just outside an amount in one line.
#[derive(Clone, Copy, PartialEq)]
enum Beside {
    Blank,
    /// Nothing that a number could go on with.
    Other,
    /// What may be its sign, or a code.
    Letter,
    /// More of the number, unless it is another field.
    Digit,
    /// The rest of the number, without doubt.
    Rest,
}

/// One end of an amount, next to a character that no column claims.
struct Edge<'a> {
    column: &'a Column,
    span: RangeInclusive<usize>,
    is_start: bool,
    /// How many such characters there are.
    room: usize,
    /// The first row of each kind.
    seen: Vec<(Beside, u64)>,
}

pub struct Overflow<'a> {
    shape: &'a Shape,
    edges: Vec<Edge<'a>>,
}

impl<'a> Overflow<'a> {
    pub fn new(shape: &'a Shape) -> Overflow<'a> {
        let spans = || shape.columns.iter().filter_map(|column| Some((column, column.fixed.clone()?)));
        let is_free = |index: &usize| spans().all(|(_, other)| !other.contains(index));
        let mut edges = Vec::new();
        for (column, span) in spans().filter(|(column, _)| column.key.is_numeric()) {
            let before = (0..*span.start()).rev().take(FARTHEST_SIGN).take_while(is_free).count();
            let after = (span.end() + 1..).take(FARTHEST_SIGN).take_while(is_free).count();
            for (is_start, room) in [(true, before), (false, after)].into_iter().filter(|&(_, room)| room > 0) {
                edges.push(Edge { column, span: span.clone(), is_start, room, seen: Vec::new() });
            }
        }
        Overflow { shape, edges }
    }

    pub fn look_at(&mut self, row: u64, line: &[char]) {
        for edge in &mut self.edges {
            let (through, after) = line.split_at(line.len().min(edge.span.end() + 1));
            let (before, amount) = through.split_at(through.len().min(*edge.span.start()));
            if !amount.iter().any(char::is_ascii_digit) {
                continue;
            }
            let beside = match edge.is_start {
                true => at_start(before, amount),
                false if matches!(after, [' ', ..]) => after_a_space(&after[..after.len().min(edge.room)]),
                false => at_end(amount, after, edge.column.implied_decimals == Some(true)),
            };
            if edge.first(beside).is_none() {
                edge.seen.push((beside, row));
            }
        }
    }

    /// Refuses an amount that is shown to spill, and warns of one that may.
    pub fn judge(&self, place: &Place, problems: &Problems) -> Result<(), Problem> {
        for edge in &self.edges {
            let cause = say!(
                amount_overflows_its_range = "a digit or a sign touches {name} here, and is outside its characters",
                name = edge.column.key.name
            );
            let at = |row| place.at(Spot::Row(row, None));
            let digit = edge.first(Beside::Digit);
            if let Some(row) = edge.first(Beside::Rest).or(edge.first(Beside::Blank).and(digit)) {
                return Err(Problem::error(Code::BadRow, &at(row), cause, "widen its range in `fixed`"));
            }
            if let Some(row) = digit.or(edge.first(Beside::Letter))
                && !self.has_control(edge.column.key.name, place)
            {
                let remedy = say!(
                    "if it is part of the amount, widen its range in `fixed`; \
                              if it is another field, prove the amount with a `control` total"
                )
                .leading_to(Reading::ControlTotal);
                problems.warn(Code::BadRow, &at(row), cause, remedy);
            }
        }
        Ok(())
    }

    fn has_control(&self, name: &str, place: &Place) -> bool {
        let file = place.to_string();
        let own = self.shape.controls.iter().filter(|own| own.file.as_ref().is_none_or(|own| file.ends_with(own)));
        let is_in_gross = ["basic_pay", "other_pay", "one_time_pay"].contains(&name);
        let mut totals = own.flat_map(|control| &control.amounts);
        totals.any(|&(total, _)| total == name || (is_in_gross && total == "gross_pay"))
    }
}

impl Edge<'_> {
    fn first(&self, wanted: Beside) -> Option<u64> {
        self.seen.iter().find(|(beside, _)| *beside == wanted).map(|&(_, row)| row)
    }
}

fn at_start(before: &[char], amount: &[char]) -> Beside {
    match (before.last(), amount.first()) {
        (Some(' '), _) => Beside::Blank,
        (Some('0'..='9' | '-' | ',' | '.'), Some('0'..='9' | ',' | '.' | '$')) => Beside::Digit,
        (Some('-' | '('), Some(' ')) => Beside::Digit,
        _ => Beside::Other,
    }
}

fn after_a_space(after: &[char]) -> Beside {
    match String::from_iter(after).split_whitespace().next() {
        Some("CR") => Beside::Digit,
        Some("-") => Beside::Letter,
        _ => Beside::Blank,
    }
}

fn at_end(amount: &[char], after: &[char], is_implied: bool) -> Beside {
    let has_cents = matches!(amount, [.., '.', '0'..='9', '0'..='9']);
    let is_open = !has_cents && amount.last().is_some_and(char::is_ascii_digit);
    match (amount, after) {
        (_, []) => Beside::Blank,
        (_, ['-'] | ['-', ' ', ..] | ['C', 'R'] | ['C', 'R', ' ', ..]) => Beside::Rest,
        ([.., '.' | ','] | [.., '.' | ',', '0'..='9'], ['0'..='9', ..]) => Beside::Rest,
        _ if !is_open => Beside::Other,
        (_, ['.', '0'..='9', ..]) => Beside::Rest,
        (_, ['{' | '}', ..]) if is_implied => Beside::Rest,
        (_, ['A'..='R', ..]) if is_implied => Beside::Letter,
        (_, ['0'..='9' | '-', ..] | [',', '0'..='9', ..]) => Beside::Digit,
        _ => Beside::Other,
    }
}
