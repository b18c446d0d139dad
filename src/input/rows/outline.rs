//! A file's rows with nothing but what the arithmetic of totals needs.
//!
//! A row that could be a total is a part by itself. Other rows of data are added into runs, so that the outline of
//! millions of ordinary rows is a few parts.

use std::collections::{BTreeMap, BTreeSet};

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

impl Part {
    pub fn is_data(&self) -> bool {
        matches!(self.role, Role::Run | Role::Row(_))
    }

    /// `None` unless it is one row of data.
    pub fn marks(&self) -> Option<Marks> {
        if let Role::Row(marks) = self.role { Some(marks) } else { None }
    }

    /// Whether it is one row of data, and names nobody.
    pub fn is_unnamed(&self) -> bool {
        self.marks().is_some_and(|marks| !marks.is_named)
    }
}

#[derive(Clone, Default)]
pub struct Outline {
    pub parts: Vec<Part>,
    /// The amounts of each part in turn. They wrap, which equality does not mind.
    amounts: Vec<i64>,
    /// The block and the first amount of each row in a run that outweighs the many rows around it, as the subtotal of a
    /// long group would.
    outliers: Vec<(u32, i64)>,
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

    /// Looks for an outlier among the first amounts of some rows of a run.
    pub fn weigh(&mut self, block: u32, cents: &[i64]) {
        const MANY_ROWS: usize = 32;
        let half = cents.iter().map(|cents| cents.unsigned_abs()).fold(0, u64::wrapping_add) / 2;
        let outlier = cents.iter().find(|cents| cents.unsigned_abs() > half).filter(|_| cents.len() >= MANY_ROWS);
        self.outliers.extend(outlier.map(|&cents| (block, cents)));
    }

    /// The blocks of the outliers, and those in which the rows that they might sum would begin or end.
    pub fn blocks_in_doubt(&self, column: usize) -> BTreeSet<u32> {
        let mut sum = 0_i128;
        let mut sums: BTreeMap<u32, [i128; 2]> = BTreeMap::new();
        for (part, cents) in self.parts.iter().zip(self.column(column)) {
            let [least, most] = sums.entry(part.at.block).or_insert([sum; 2]);
            sum += if part.is_data() { i128::from(cents) } else { 0 };
            *least = sum.min(*least);
            *most = sum.max(*most);
        }
        let is_in_doubt = |block: u32, [least, most]: [i128; 2]| {
            self.outliers.iter().any(|&(own, cents)| {
                let [from, to] = sums[&own];
                let reaches = |shift: i128| from + shift <= most && least <= to + shift;
                own == block || reaches(cents.into()) || reaches(-i128::from(cents))
            })
        };
        sums.iter().filter(|&(&block, &sums)| is_in_doubt(block, sums)).map(|(&block, _)| block).collect()
    }

    pub fn append(&mut self, mut later: Outline) {
        self.outliers.append(&mut later.outliers);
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
