//! A book's payroll files as totals.

use std::collections::{BTreeMap, BTreeSet};

use smallvec::SmallVec;

use super::coding::{Charge, When};
use super::column::{Column, Item, Pay};
use super::terms::Class;
use crate::base::calendar::Date;
use crate::base::dimension::Dimensions;
use crate::base::money::{Money, Rounding, divide};
use crate::base::names::{Unit, Word};
use crate::base::problem::{Place, Spot};
use crate::input::doubts::dates::Stray;
use crate::input::rows::Inventory;
use crate::input::value::person::Person;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct GroupKey {
    pub pay_date: Date,
    pub period_end: Date,
    pub unit: Unit,
    /// Its source's place among the book's.
    pub source: usize,
    pub class: Class,
    pub period_start: Date,
    /// Where the pay is of one person who is singled out, that person's place among them.
    pub employee: Option<u32>,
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

impl Group {
    pub fn empty(key: GroupKey) -> Group {
        Group {
            key,
            pay: Pay::default(),
            parts: BTreeMap::new(),
            insured_pay: Money::ZERO,
            is_insurance_assumed: false,
            computed: [false; 2],
            has_unnamed_offset_pay: false,
            gaps: Vec::new(),
            rows: SmallVec::new(),
        }
    }

    /// Takes in where another group's rows are and what is known of them, but not their pay.
    pub fn take_rows_of(&mut self, other: &Group) {
        self.is_insurance_assumed |= other.is_insurance_assumed;
        self.computed = [0, 1].map(|payer| self.computed[payer] || other.computed[payer]);
        self.has_unnamed_offset_pay |= other.has_unnamed_offset_pay;
        for span in &other.rows {
            match self.rows.iter_mut().rfind(|known| known.file == span.file) {
                Some(known) => known.add(span),
                None => self.rows.push(*span),
            }
        }
    }

    /// Divides pay, which may be only a part of the group's, by the book's own dimensions.
    pub fn divide_like_rows(&self, pay: &Pay) -> Vec<(Dimensions, Pay)> {
        if self.parts.is_empty() {
            return Vec::new();
        }
        let mut parts = Vec::from_iter(self.parts.iter().map(|(dimensions, pay)| (dimensions.clone(), *pay)));
        for &item in Item::ALL {
            let shares =
                divide(pay.of(item), &Vec::from_iter(self.parts.values().map(|part| part.of(item))), Rounding::Cents);
            parts.iter_mut().zip(shares).for_each(|((_, part), share)| part.set(item, share));
        }
        parts
    }
}

/// Where an allocated group's pay came from.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Origin {
    /// By their places among the groups as they were read.
    pub groups: BTreeSet<usize>,
    /// By their places among the book's.
    pub allocations: BTreeSet<usize>,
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

/// By person, calendar year and class: basic pay, and the file and row where it begins.
pub type YearlyPay = BTreeMap<(Person, i32, Class), (Money, (usize, u64))>;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Extract {
    pub files: Vec<FileSummary>,
    /// In order of pay date.
    pub groups: Vec<Group>,
    /// Once pay has been allocated: the groups that were read, and the origin of each of `groups`.
    pub(super) before_allocation: Option<(Vec<Group>, Vec<Origin>)>,
    /// By source and period.
    pub heads: BTreeMap<(usize, Date), Heads>,
    /// For each person with computed offset withholding, in order of pay date.
    pub offset_pay: Vec<Vec<OffsetPay>>,
    /// If the method asks for it.
    pub yearly_pay: YearlyPay,
    /// The dates that make no sense, unless the register explains them.
    pub strays: Vec<Stray>,
    /// Some file or row was refused, so what is missing here may not be missing from the files.
    pub incomplete: bool,
}

impl GroupKey {
    pub(super) fn new(When { pay_date, period_end, period_start }: When, charge: &Charge, source: usize) -> GroupKey {
        let Charge { unit, class, employee } = charge.clone();
        GroupKey { pay_date, period_end, unit, source, class, period_start, employee }
    }

    /// Pay is computed by fund and cost center, and only then divided by dimensions.
    pub fn undivided(self) -> GroupKey {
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
    pub fn replace_groups(&mut self, groups: Vec<Group>, origins: Vec<Origin>) {
        self.before_allocation = Some((std::mem::replace(&mut self.groups, groups), origins));
    }

    /// Whether its files have a column of funds.
    pub fn names_its_fund(&self, group: &Group) -> bool {
        group.rows.iter().any(|span| self.files[span.file].inventory.columns.contains(Column::Fund.word()))
    }

    pub fn drop_groups(&mut self) {
        (self.groups, self.before_allocation) = (Vec::new(), None);
    }

    /// The groups under the codes that the files give, whose rows are each in one group.
    pub fn as_read(&self) -> &[Group] {
        self.before_allocation.as_ref().map_or(&self.groups, |(groups, _)| groups)
    }

    fn origin(&self, group: usize) -> Option<&Origin> {
        self.before_allocation.as_ref().map(|(_, origins)| &origins[group])
    }

    /// The places in `as_read` of those that a group has pay from.
    pub fn read_behind(&self, group: usize) -> impl Iterator<Item = usize> {
        let origin = self.origin(group);
        origin.into_iter().flat_map(|origin| origin.groups.iter().copied()).chain(origin.is_none().then_some(group))
    }

    /// The places among the book's of the allocations that gave a group pay.
    pub fn allocations_behind(&self, group: usize) -> impl Iterator<Item = usize> {
        self.origin(group).into_iter().flat_map(|origin| origin.allocations.iter().copied())
    }

    pub fn place(&self, file: usize, row: u64) -> Place {
        self.files[file].inventory.place.at(Spot::Row(row, None))
    }

    /// The group's first row.
    pub fn place_of(&self, group: usize) -> Place {
        let span = self.groups[group].rows[0];
        self.place(span.file, span.first)
    }
}
