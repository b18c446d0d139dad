//! A file's rows with nothing but what the arithmetic of totals needs.
//!
//! A row that could be a total is a part by itself. Other rows of data are added into runs, so that the outline of
//! millions of ordinary rows is a few parts.

use super::faults::At;
use super::look::Claim;
use crate::input::value::label::{TotalLabel, names_another_span};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    /// Rows of data that are no totals.
    Run,
    /// One row of data.
    Row(Marks),
    /// Rows that the book leaves out, which a total may or may not count.
    LeftOut,
    /// `stated` has a bit for each amount that it gives.
    Total { claim: Claim, stated: u64, is_named: bool },
    /// Blank lines, headings and remarks, after which a new sum may begin.
    Break,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Marks {
    pub label: TotalLabel,
    /// It has an employee's id.
    pub is_named: bool,
    pub hint: Option<Hint>,
    /// A hash of its dates, and one of all the dates and codes that are read.
    pub when: u16,
    pub codes: u16,
    /// A hash of each cell that rows may be grouped by.
    pub keys: [u16; KEYS],
}

/// What its id, or a cell that is not read, says of its row.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Hint {
    /// A word stands in place of its id, as "Average" does.
    Word,
    AnotherSpan,
    Gross,
}

impl Hint {
    pub fn of(text: &str) -> Option<Hint> {
        let is_gross = ["gross", "gross pay", "gross earnings"].iter().any(|word| word.eq_ignore_ascii_case(text));
        is_gross.then_some(Hint::Gross).or_else(|| names_another_span(text).then_some(Hint::AnotherSpan))
    }
}

pub const KEYS: usize = 8;

#[derive(Clone, Copy, Debug)]
pub struct Part {
    pub at: At,
    pub role: Role,
    pub rows: u32,
}

#[derive(Clone, Default)]
pub struct Outline {
    pub parts: Vec<Part>,
    /// The amounts of each part in turn. They wrap, which equality does not mind.
    amounts: Vec<i64>,
    /// Some row within a run outweighs the many rows around it, as the subtotal of a long group would.
    pub has_outlier: bool,
}

impl Outline {
    /// Adds so many rows, whose amounts come to these.
    pub fn add(&mut self, at: At, role: Role, rows: usize, amounts: impl ExactSizeIterator<Item = i64>) {
        let joins = matches!(role, Role::Run | Role::LeftOut | Role::Break);
        match self.parts.last_mut().filter(|last| joins && last.role == role) {
            Some(last) => {
                last.rows += rows as u32;
                let start = self.amounts.len() - amounts.len();
                self.amounts[start..].iter_mut().zip(amounts).for_each(|(sum, cents)| *sum = sum.wrapping_add(cents));
            }
            None => {
                self.parts.push(Part { at, role, rows: rows as u32 });
                self.amounts.extend(amounts);
            }
        }
    }

    /// Looks for such a row among the first amounts of some rows of a run.
    pub fn weigh(&mut self, cents: &[i64]) {
        const MANY_ROWS: usize = 32;
        let sizes = || cents.iter().map(|cents| cents.unsigned_abs());
        let half = sizes().fold(0, u64::wrapping_add) / 2;
        self.has_outlier |= cents.len() >= MANY_ROWS && sizes().any(|size| size > half);
    }

    pub fn append(&mut self, mut later: Outline) {
        self.has_outlier |= later.has_outlier;
        self.parts.append(&mut later.parts);
        self.amounts.append(&mut later.amounts);
    }

    /// One amount of every part.
    pub fn column(&self, index: usize) -> Vec<i64> {
        let width = self.amounts.len() / self.parts.len().max(1);
        self.amounts.iter().skip(index).step_by(width.max(1)).copied().collect()
    }

    pub fn has(&self, test: impl Fn(Role) -> bool) -> bool {
        self.parts.iter().any(|part| test(part.role))
    }
}

#[cfg(test)]
impl Outline {
    /// `T` is a total, `?` a row with no id, and any other letter an employee who has a cost center of that name.
    pub fn of(rows: &[(char, i64)]) -> Outline {
        let mut outline = Outline::default();
        for &(kind, cents) in rows {
            let keys = [kind as u16; KEYS];
            let marks = Marks { label: TotalLabel::No, is_named: kind != '?', hint: None, when: 0, codes: 0, keys };
            let total = Role::Total { claim: Claim::Labelled, stated: 1, is_named: false };
            outline.add(At::default(), if kind == 'T' { total } else { Role::Row(marks) }, 1, [cents].into_iter());
        }
        outline
    }
}
