//! A book's payroll files as totals.

use std::collections::BTreeMap;

use smallvec::SmallVec;

use super::coding::{Charge, When};
use super::column::{Item, Pay};
use super::terms::Class;
use crate::base::calendar::Date;
use crate::base::dimension::Dimensions;
use crate::base::money::Money;
use crate::base::names::Unit;
use crate::base::problem::{Place, Spot};
use crate::input::doubts::dates::Stray;
use crate::input::rows::Inventory;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct GroupKey {
    pub pay_date: Date,
    pub period_end: Date,
    pub unit: Unit,
    /// Its source's place among the book's.
    pub source: usize,
    pub class: Class,
    pub period_start: Date,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Group {
    pub key: GroupKey,
    pub pay: Pay,
    /// The same pay by the book's own dimensions; empty if it has none.
    pub parts: BTreeMap<Dimensions, Pay>,
    /// The basic pay of rows enrolled in FEGLI.
    pub insured_pay: Money,
    /// Some row does not say whether it is, and is taken to be.
    pub is_insurance_assumed: bool,
    /// Whether the employee's, and the agency's, contribution was left to be computed. It was if its rate is known.
    pub computed: [bool; 2],
    /// Some offset row has no employee id.
    pub has_unnamed_offset_pay: bool,
    pub gaps: Vec<Gap>,
    /// Most groups lie in one file.
    pub rows: SmallVec<[RowSpan; 1]>,
}

/// A group's rows in one file.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct RowSpan {
    pub file: usize,
    pub count: u64,
    pub first: u64,
    pub last: u64,
}

impl RowSpan {
    /// Takes in other rows of the same file.
    pub fn add(&mut self, other: &RowSpan) {
        (self.count, self.first, self.last) =
            (self.count + other.count, self.first.min(other.first), self.last.max(other.last));
    }
}

/// Rows whose actual contribution misses the known rate.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Gap {
    pub item: Item,
    pub rows: u64,
    /// Actual less expected.
    pub amount: Money,
    /// File and row.
    pub first: (usize, u64),
}

/// One person's basic pay in one group, with the withholding on it at either rate, rounded row by row.
#[derive(Clone, Debug, PartialEq)]
pub struct OffsetPay {
    pub group: usize,
    pub basic_pay: Money,
    pub at_offset_rate: Money,
    pub at_full_rate: Money,
}

/// The people enrolled in FEHB in a pay period that was counted.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Heads {
    pub enrolled: i64,
    /// Some row does not say whether it is enrolled, or who is.
    pub unknown: bool,
    /// The named people whose rows do not say.
    pub unsaid: i64,
    /// Some such row names nobody.
    pub has_unnamed: bool,
    pub is_counted: bool,
}

/// One file, or one sheet of it.
#[derive(Clone, Debug, PartialEq)]
pub struct FileSummary {
    pub inventory: Inventory,
    /// Its source's place among the book's.
    pub source: usize,
    /// Its gross pay: within the book's days, before `first_year`, and after `through`.
    pub posted: Money,
    pub before: Money,
    pub after: Money,
    /// The first and last row of each run of watched rows.
    pub watched: Vec<(u64, u64)>,
}

impl FileSummary {
    pub fn gross_pay(&self) -> Money {
        self.posted + self.before + self.after
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Extract {
    pub files: Vec<FileSummary>,
    /// In order of pay date.
    pub groups: Vec<Group>,
    /// By source and period.
    pub heads: BTreeMap<(usize, Date), Heads>,
    /// For each person with computed offset withholding, in order of pay date.
    pub offset_pay: Vec<Vec<OffsetPay>>,
    /// The dates that make no sense, unless the register explains them.
    pub strays: Vec<Stray>,
    /// Some file or row was refused, so what is missing here may not be missing from the files.
    pub incomplete: bool,
}

impl GroupKey {
    pub(super) fn new(When { pay_date, period_end, period_start }: When, charge: &Charge, source: usize) -> GroupKey {
        GroupKey { pay_date, period_end, unit: charge.unit.clone(), source, class: charge.class, period_start }
    }

    /// Pay is computed by fund and cost center, and only then divided by dimensions.
    pub(super) fn undivided(self) -> GroupKey {
        GroupKey { unit: Unit { dimensions: Dimensions::default(), ..self.unit }, ..self }
    }
}

impl Heads {
    pub(super) fn add(&mut self, more: Heads) {
        self.enrolled = self.enrolled.saturating_add(more.enrolled);
        self.unknown |= more.unknown;
        self.unsaid += more.unsaid;
        self.has_unnamed |= more.has_unnamed;
        self.is_counted |= more.is_counted;
    }

    /// The people who are or may be enrolled, if the rows name them.
    pub fn at_most(self) -> Option<i64> {
        (!self.has_unnamed).then(|| self.enrolled.saturating_add(self.unsaid))
    }
}

impl Extract {
    pub fn place(&self, file: usize, row: u64) -> Place {
        self.files[file].inventory.place.at(Spot::Row(row, None))
    }

    /// The group's first row.
    pub fn place_of(&self, group: usize) -> Place {
        let span = self.groups[group].rows[0];
        self.place(span.file, span.first)
    }
}
