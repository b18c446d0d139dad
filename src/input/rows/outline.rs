//! A file's rows with nothing but what the arithmetic of totals needs.
//!
//! A row that is labelled as a total, or lacks the id that others have, is a part by itself. Other rows of data are
//! added into runs, so that the outline of millions of ordinary rows is a few parts. Where that leaves a question open,
//! the file is outlined again with every row by itself.

use std::borrow::Cow;

use xxhash_rust::xxh3::xxh3_64;

use super::faults::At;
use super::look::Claim;
use crate::input::grid::Row;
use crate::input::layout::Layout;
use crate::input::value::cell;
use crate::input::value::label::{TotalLabel, code_in_label, says_sum, wording};

/// The cells of a row that are kept as keys: its id, and the seven that rows are likeliest to be grouped by.
pub const KEYS: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    /// Rows of data that are no totals.
    Run,
    /// One row of data.
    Row(Marks),
    /// Rows that the book leaves out, which a total may or may not count.
    LeftOut,
    Total(Total),
    /// Blank lines, headings and remarks, after which a new sum may begin.
    Break,
}

/// What a row of data says besides its amounts.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Marks {
    pub label: TotalLabel,
    /// It has an employee's id.
    pub is_named: bool,
    /// The amounts that it does not leave blank.
    pub stated: Stated,
    /// A hash of its dates.
    pub when: u32,
    /// A hash of its id, and of each cell that rows may be grouped by.
    pub keys: [u32; KEYS],
}

/// What a total says besides its amounts.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Total {
    pub claim: Claim,
    pub is_named: bool,
    pub stated: Stated,
    /// Totals of one level are worded alike, as "OPS Total" and "LAB Total" are and "Grand Total" is not.
    pub level: u32,
    pub when: u32,
    /// A hash of each code that it names, as a row's key has it.
    pub codes: [u32; KEYS],
}

/// Some of a layout's amounts, by their indexes. All from the 64th on count as one.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Stated(u64);

impl Stated {
    pub fn add(&mut self, amount: usize) {
        self.0 |= 1 << amount.min(63);
    }

    pub fn has(self, amount: usize) -> bool {
        self.0 >> amount.min(63) & 1 == 1
    }

    pub fn is_empty(self) -> bool {
        self.0 == 0
    }
}

/// The hash of a blank cell.
pub const BLANK: u32 = 0;

fn hash(text: &str) -> u32 {
    if text.is_empty() { BLANK } else { xxh3_64(text.as_bytes()) as u32 }
}

fn hash_of_dates(row: Row, layout: &Layout) -> u32 {
    layout.dated.iter().map(|&cell| hash(&cell::text(row.cell(cell)))).fold(BLANK, u32::wrapping_add)
}

impl Marks {
    pub fn of(row: Row, layout: &Layout, mut label: TotalLabel, is_named: bool) -> Marks {
        let id = layout.person.map_or(Cow::Borrowed(""), |cell| cell::text(row.cell(cell)));
        let codes = layout.grouping.iter().map(|&cell| cell::text(row.cell(cell)));
        let mut keys = [BLANK; KEYS];
        for (key, text) in keys.iter_mut().zip([id].into_iter().chain(codes)) {
            *key = hash(&text);
            if says_sum(&text) && !is_named {
                label = label.max(TotalLabel::Perhaps);
            }
        }
        let mut stated = Stated::default();
        for (index, amount) in layout.amounts.iter().enumerate() {
            if !row.cell(amount.cell).trim_ascii().is_empty() {
                stated.add(index);
            }
        }
        Marks { label, is_named, stated, when: hash_of_dates(row, layout), keys }
    }

    /// Whether it leaves blank an id or a code that all those rows give.
    pub fn lacks_a_key_of(&self, others: &[&Marks]) -> bool {
        (0..KEYS).any(|key| self.keys[key] == BLANK && others.iter().all(|other| other.keys[key] != BLANK))
    }
}

impl Total {
    pub fn of(row: Row, layout: &Layout, claim: Claim, is_named: bool, stated: Stated) -> Total {
        let mut level = String::new();
        let mut codes = [BLANK; KEYS];
        let mut free = codes.iter_mut();
        for cell in (0..row.width()).filter(|&cell| layout.amounts.iter().all(|amount| amount.cell != cell)) {
            let text = cell::text(row.cell(cell));
            if text.is_empty() {
                continue;
            }
            level += &format!("{cell} {} ", wording(&text));
            if let Some(code) = free.next() {
                *code = hash(&code_in_label(&text));
            }
        }
        Total { claim, is_named, stated, level: hash(&level), when: hash_of_dates(row, layout), codes }
    }

    /// The rows that it may be the total of, by their date and a code. A blank date stands for all.
    pub fn groups(&self) -> impl Iterator<Item = (u32, u32)> {
        let codes = self.codes.iter().filter(|&&code| code != BLANK);
        codes.flat_map(|&code| [(self.when, code), (BLANK, code)])
    }
}

#[derive(Clone, Copy, Debug)]
pub struct OutlinePart {
    pub at: At,
    pub role: Role,
    pub rows: u32,
}

impl OutlinePart {
    pub fn is_data(&self) -> bool {
        matches!(self.role, Role::Run | Role::Row(_))
    }

    /// `None` unless it is one row of data.
    pub fn marks(&self) -> Option<&Marks> {
        if let Role::Row(marks) = &self.role { Some(marks) } else { None }
    }

    pub fn total(&self) -> Option<&Total> {
        if let Role::Total(total) = &self.role { Some(total) } else { None }
    }
}

#[derive(Default)]
pub struct Outline {
    pub parts: Vec<OutlinePart>,
    /// The amounts of each part in turn. They wrap, which equality does not mind.
    amounts: Vec<i64>,
    /// The number of amounts that a part has.
    width: usize,
}

impl Outline {
    /// Adds so many rows, whose amounts come to these.
    pub fn add(&mut self, at: At, role: Role, rows: usize, amounts: impl ExactSizeIterator<Item = i64>) {
        self.width = amounts.len();
        let joins = matches!(role, Role::Run | Role::LeftOut | Role::Break);
        match self.parts.last_mut() {
            Some(last) if joins && last.role == role => {
                last.rows += rows as u32;
                let start = self.amounts.len() - self.width;
                for (sum, cents) in self.amounts[start..].iter_mut().zip(amounts) {
                    *sum = sum.wrapping_add(cents);
                }
            }
            _ => {
                self.parts.push(OutlinePart { at, role, rows: rows as u32 });
                self.amounts.extend(amounts);
            }
        }
    }

    pub fn append(&mut self, mut later: Outline) {
        self.width = self.width.max(later.width);
        self.parts.append(&mut later.parts);
        self.amounts.append(&mut later.amounts);
    }

    pub fn cents(&self, part: usize, column: usize) -> i64 {
        self.amounts[part * self.width + column]
    }

    pub fn sum(&self, parts: impl IntoIterator<Item = usize>, column: usize) -> i64 {
        parts.into_iter().map(|part| self.cents(part, column)).fold(0, i64::wrapping_add)
    }

    /// The indexes of the parts that hold data.
    pub fn data(&self) -> impl DoubleEndedIterator<Item = usize> {
        (0..self.parts.len()).filter(|&index| self.parts[index].is_data())
    }

    /// The rows of data that stand by themselves, each with the index of its part.
    pub fn rows(&self) -> impl Iterator<Item = (usize, &Marks)> {
        self.parts.iter().enumerate().filter_map(|(index, part)| Some((index, part.marks()?)))
    }

    pub fn totals(&self) -> impl Iterator<Item = (usize, &Total)> {
        self.parts.iter().enumerate().filter_map(|(index, part)| Some((index, part.total()?)))
    }

    pub fn has_runs(&self) -> bool {
        self.parts.iter().any(|part| part.role == Role::Run)
    }
}

#[cfg(test)]
impl Outline {
    /// `T` is a total, and any other letter an employee who has a cost center of that name.
    pub fn of(rows: &[(char, i64)]) -> Outline {
        let mut outline = Outline::default();
        for &(kind, cents) in rows {
            let stated = Stated(1);
            let marks = Marks { label: TotalLabel::No, is_named: true, stated, when: 0, keys: [kind as u32; KEYS] };
            let total = Total { claim: Claim::Labelled, is_named: false, stated, level: 0, when: 0, codes: [0; KEYS] };
            let role = if kind == 'T' { Role::Total(total) } else { Role::Row(marks) };
            outline.add(At::default(), role, 1, [cents].into_iter());
        }
        outline
    }
}
