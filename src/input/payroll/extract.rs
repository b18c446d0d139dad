//! A book's payroll files as totals.

use std::collections::{BTreeMap, BTreeSet};

use super::column::{Column, Item, Pay};
use super::file::too_many_groups;
use super::layout::{Class, Layout, Terms};
use super::overlap::{self, Fingerprint};
use super::people::{Enrolled, People, Person};
use super::tally::SAY_ORDER;
use crate::calendar::Date;
use crate::input::{cell, limits};
use crate::journal::Funds;
use crate::money::{Money, Rounding};
use crate::names::{Unit, Word};
use crate::problem::{Place, Problems, Spot};
use crate::wording::{some, suggest};

/// Small enough to stay in a core's cache while it is searched and split.
const BLOCK_BYTES: usize = 256 * 1024;

/// Told the bytes read so far and the bytes in all.
pub type Progress<'a> = &'a (dyn Fn(u64, u64) + Sync);

pub struct Reading<'a> {
    pub(super) layout: &'a Layout,
    pub(super) funds: &'a Funds,
    pub(super) terms: &'a dyn Terms,
    pub(super) rounding: Rounding,
    /// Off only in the test that holds the quick path equal to the plain one.
    pub(super) quick: bool,
    pub(super) block_bytes: usize,
    pub(super) progress: Progress<'a>,
    pub(super) watched: Option<&'a BTreeSet<GroupKey>>,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct GroupKey {
    pub pay_date: Date,
    pub period_end: Date,
    pub unit: Unit,
    pub class: Class,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Group {
    pub key: GroupKey,
    pub pay: Pay,
    /// The basic pay of rows enrolled in FEGLI.
    pub insured_pay: Money,
    /// Whether the employee's, and the agency's, contribution was left to be computed. It was if its rate is known.
    pub computed: [bool; 2],
    /// Some offset row has no employee id.
    pub has_unnamed_offset_pay: bool,
    pub gaps: Vec<Gap>,
    pub rows: Vec<RowSpan>,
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
    pub unknown: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct FileSummary {
    pub place: Place,
    /// Rows of data, with those left out.
    pub rows: u64,
    pub left_out: u64,
    pub gross_pay: Money,
    /// Headings that match no column.
    pub unread: Vec<String>,
    /// The first and last row of each run of watched rows.
    pub watched: Vec<(u64, u64)>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Extract {
    pub files: Vec<FileSummary>,
    /// In order of pay date.
    pub groups: Vec<Group>,
    pub heads: BTreeMap<Date, Heads>,
    /// For each person with computed offset withholding, in order of pay date.
    pub offset_pay: Vec<Vec<OffsetPay>>,
    /// Some file or row was refused, so what is missing here may not be missing from the files.
    pub incomplete: bool,
}

/// The files read so far.
#[derive(Default)]
pub(super) struct Gathered {
    pub files: Vec<FileSummary>,
    pub groups: BTreeMap<GroupKey, Group>,
    pub heads: BTreeMap<Date, Heads>,
    pub offset_pay: BTreeMap<(Person, GroupKey), [Money; 3]>,
    pub people: People,
    pub enrolled: Enrolled,
    pub fingerprints: Vec<(Place, BTreeMap<Date, Fingerprint>)>,
    /// The first file whose dates have the day first, and those whose dates read either way.
    pub day_first: Option<Place>,
    pub either_way: Vec<Place>,
    pub bytes: u64,
    pub total_bytes: u64,
}

impl Group {
    pub(super) fn new(key: GroupKey) -> Group {
        let (pay, insured_pay) = (Pay::default(), Money::ZERO);
        Group {
            key,
            pay,
            insured_pay,
            computed: [false; 2],
            has_unnamed_offset_pay: false,
            gaps: Vec::new(),
            rows: Vec::new(),
        }
    }
}

impl Extract {
    pub fn place(&self, file: usize, row: u64) -> Place {
        self.files[file].place.at(Spot::Row(row, None))
    }

    /// The group's first row.
    pub fn place_of(&self, group: usize) -> Place {
        let span = self.groups[group].rows[0];
        self.place(span.file, span.first)
    }
}

impl<'a> Reading<'a> {
    pub fn new(
        layout: &'a Layout,
        funds: &'a Funds,
        terms: &'a dyn Terms,
        rounding: Rounding,
        progress: Progress<'a>,
    ) -> Reading<'a> {
        Reading { layout, funds, terms, rounding, quick: true, block_bytes: BLOCK_BYTES, progress, watched: None }
    }

    /// Also lists the rows of these groups.
    pub fn watching(self, watched: Option<&'a BTreeSet<GroupKey>>) -> Reading<'a> {
        Reading { watched, ..self }
    }

    pub fn read(&self, problems: &Problems) -> Extract {
        let errors = problems.errors();
        let mut gathered =
            Gathered { total_bytes: self.layout.files.iter().map(|file| file.bytes).sum(), ..Gathered::default() };
        for file in self.layout.files.iter().filter(|_| self.stand_ins_are_known(problems)) {
            self.read_file(file, &mut gathered, problems);
            gathered.bytes += file.bytes;
            if gathered.groups.len() > limits::GROUPS {
                problems.add(too_many_groups(&file.place));
                return Extract { incomplete: true, ..Extract::default() };
            }
        }
        for (file, shown) in gathered.either_way.iter().filter_map(|file| Some((file, gathered.day_first.as_ref()?))) {
            let cause = format!("its dates could have the month or the day first, and {shown} has the day first");
            problems.error("date-order", file, cause, SAY_ORDER);
        }
        let incomplete = problems.errors() > errors || self.layout.files.is_empty();
        overlap::refuse_doubles(&gathered.fingerprints, problems);
        let mut extract = Extract { incomplete, ..gathered.finish() };
        if !incomplete {
            self.check_controls(&extract.files, problems);
        }
        warn_of_twin_cost_centers(&extract, problems);
        // Bounding the whole keeps every later sum and product of it exact.
        if let Some(item) = Item::ALL
            .iter()
            .find(|&&item| !extract.groups.iter().map(|group| group.pay[item].abs()).sum::<Money>().in_range())
        {
            let remedy = "a total has at most 15 digits before the cents; look for a mistyped amount";
            let files = some(&extract.files.iter().map(|file| &file.place).collect::<Vec<_>>(), 3);
            problems.error(
                "overflow",
                &self.layout.place,
                format!("{item} in {files} overflows: its total is too large"),
                remedy,
            );
            extract = Extract { files: extract.files, incomplete: true, ..Extract::default() };
        }
        extract
    }

    fn stand_ins_are_known(&self, problems: &Problems) -> bool {
        let mut known = true;
        for (column, (text, place)) in self.layout.defaults.iter().chain(&self.layout.blanks) {
            let refusal = match column {
                Column::Fund => self.funds.named(text).err().map(|fault| ("unknown-fund", fault)),
                Column::RetirementCode => self.terms.class(text).err().map(|fault| ("unknown-code", fault)),
                _ => None,
            };
            if let Some((code, fault)) = refusal {
                problems.add(fault.of(format!("{text:?}"), code, place));
                known = false;
            }
        }
        known
    }

    fn check_controls(&self, files: &[FileSummary], problems: &Problems) {
        for control in &self.layout.controls {
            let name = control.file.as_ref().map(|name| name.replace('\\', "/"));
            let covered: Vec<_> =
                files.iter().filter(|file| name.as_deref().is_none_or(|name| name == &*file.place.file)).collect();
            let subject = name.as_deref().unwrap_or("the payroll");
            if covered.is_empty() {
                let remedy = suggest(subject, files.iter().map(|file| &*file.place.file));
                problems.error(
                    "control-total",
                    &control.place,
                    format!("{subject} is not among the payroll files"),
                    remedy,
                );
                continue;
            }
            let (rows, gross): (u64, Money) =
                (covered.iter().map(|file| file.rows).sum(), covered.iter().map(|file| file.gross_pay).sum());
            let remedy = "rows may be missing or added: export the file again, or correct the control total";
            if let Some(wanted) = control.rows.filter(|&wanted| u64::from(wanted) != rows) {
                problems.error(
                    "control-total",
                    &control.place,
                    format!("{subject} has {rows} rows, but the control total is {wanted}"),
                    remedy,
                );
            }
            if let Some(wanted) = control.gross_pay.filter(|&wanted| wanted != gross) {
                let cause = format!(
                    "{subject} has gross pay of {}, but the control total is {}",
                    gross.grouped(),
                    wanted.grouped()
                );
                problems.error("control-total", &control.place, cause, remedy);
            }
        }
    }
}

impl Gathered {
    fn finish(mut self) -> Extract {
        let groups: Vec<Group> = self.groups.into_values().collect();
        let (mut offset_pay, mut last): (Vec<Vec<OffsetPay>>, _) = (Vec::new(), None);
        for ((person, key), [basic_pay, at_offset_rate, at_full_rate]) in self.offset_pay {
            let pay = OffsetPay {
                group: groups.partition_point(|group| group.key < key),
                basic_pay,
                at_offset_rate,
                at_full_rate,
            };
            match offset_pay.last_mut().filter(|_| last == Some(person)) {
                Some(theirs) => theirs.push(pay),
                None => offset_pay.push(vec![pay]),
            }
            last = Some(person);
        }
        for (&period, heads) in &mut self.heads {
            heads.enrolled = heads.enrolled.saturating_add(self.enrolled.count(period));
        }
        Extract { files: self.files, groups, heads: self.heads, offset_pay, incomplete: false }
    }
}

fn warn_of_twin_cost_centers(extract: &Extract, problems: &Problems) {
    let mut first_groups = BTreeMap::new();
    for (index, group) in extract.groups.iter().enumerate() {
        first_groups.entry(group.key.unit.cost_center.as_str()).or_insert(index);
    }
    let mut spellings = BTreeMap::new();
    for (center, group) in first_groups.into_iter().filter(|(center, _)| !center.is_empty()) {
        if let Some(twin) = spellings.insert(cell::likeness(center), center) {
            let cause = format!(
                "cost centers {twin:?} and {center:?} are kept apart, but differ only in case, zeros or punctuation"
            );
            problems.warn(
                "twin-cost-centers",
                &extract.place_of(group),
                cause,
                "if they are one, spell them alike; spreadsheets drop leading zeros",
            );
        }
    }
}
