//! What became of every row and every amount of a file.

use std::collections::{BTreeMap, BTreeSet};

use super::unread::{StatedSum, UnreadColumn};
use crate::base::calendar::Date;
use crate::base::money::Money;
use crate::base::names::{Word, words};
use crate::base::problem::{Place, Problem};
use crate::input::proof::{Doubt, Proof};

words! {
    RowKind {
        Data = "data", Excluded = "excluded", Total = "total", Heading = "heading",
        Remark = "remark", Blank = "blank", Hidden = "hidden",
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Counts([u64; RowKind::ALL.len()]);

impl Counts {
    #[inline]
    pub fn add(&mut self, kind: RowKind, rows: u64) {
        self.0[kind as usize] += rows;
    }

    /// One row turns out to be of another kind.
    pub fn recount(&mut self, from: RowKind, to: RowKind) {
        self.0[from as usize] -= 1;
        self.0[to as usize] += 1;
    }

    pub fn of(&self, kind: RowKind) -> u64 {
        self.0[kind as usize]
    }
}

/// What a file's dates show of their order.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Dates {
    Plain,
    DayFirst,
    EitherWay,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Inventory {
    /// The file, and its sheet too where several are read.
    pub place: Place,
    pub file: Place,
    pub rows: Counts,
    /// By column, the sum of the rows of data, and of those that the book leaves out.
    pub kept: BTreeMap<&'static str, Money>,
    pub left_out: BTreeMap<&'static str, Money>,
    /// The columns that it has, and the headings that match none.
    pub columns: BTreeSet<&'static str>,
    pub unread: Vec<String>,
    pub unread_numbers: Vec<UnreadColumn>,
    /// What its own column of gross pay comes to in the rows of data.
    pub stated: Option<StatedSum>,
    pub(super) dates: Dates,
    /// The latest of its dates, which puts files in order whatever their names.
    pub last_day: Option<Date>,
    /// The values of `exclude` that took a row, and a warning for each that nearly did.
    pub(super) matched: BTreeSet<(usize, usize)>,
    pub(super) near_misses: BTreeMap<(usize, usize), Problem>,
    /// Some of its dollars are written with a decimal mark.
    pub has_marks: bool,
    /// What was counted, but may be a total, a double or no pay.
    pub doubts: Vec<Doubt>,
    /// Its own totals cover all its rows, and agree.
    pub adds_up: bool,
    pub proof: Proof,
}

impl Inventory {
    /// Whether some column of numbers is neither read nor ignored.
    pub fn awaits_answer(&self) -> bool {
        self.unread_numbers.iter().any(|column| column.awaits_answer)
    }

    /// The rows that a provider would count.
    pub fn records(&self) -> u64 {
        self.rows.of(RowKind::Data) + self.rows_left_out()
    }

    pub fn rows_left_out(&self) -> u64 {
        self.rows.of(RowKind::Excluded) + self.rows.of(RowKind::Hidden)
    }
}
