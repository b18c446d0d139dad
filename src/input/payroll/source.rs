//! What the book says about a provider's extracts.

use std::collections::BTreeMap;

use super::column::{Column, Item};
use crate::base::dimension::Dimension;
use crate::base::message::{RecordKind, say};
use crate::base::names::Word;
use crate::base::pay_calendar::Frequency;
use crate::base::problem::{Code, Fault, Place};
use crate::base::record::{FromField, Key, Record, Value, ValueKind, labelled};
use crate::input::files::InputFile;
use crate::input::folder::Folder;
use crate::input::shape::{self, ColumnKey, Exclusion, Holds, Shape};

const MOST_LAG_DAYS: u32 = 366;

pub const FILES: Key<Vec<String>> = Key::new("files", "Files")
    .kind(ValueKind::Files)
    .required()
    .help("Semicolons stand between them. Delete a name to take that file out of the book.");
pub const FREQUENCY: Key<Frequency> = Key::new("frequency", "How often people are paid").one_of(|| {
    labelled(&[
        (Frequency::Weekly, "Weekly"),
        (Frequency::Biweekly, "Every two weeks"),
        (Frequency::SemiMonthly, "Twice a month"),
        (Frequency::Monthly, "Monthly"),
    ])
});
pub const PAY_LAG_DAYS: Key<u32> = Key::new("pay_lag_days", "Days from a period's end to its pay date")
    .help("It is needed when the files have no pay date.");
pub const PAY_CODES: Key = Key::pairs("pay_codes", "What each pay code adds to")
    .help("Only for an extract in which each row has one pay code and one amount.");

#[derive(Clone, Debug)]
pub struct Source {
    pub files: Vec<InputFile>,
    pub place: Place,
    /// As the book gives it.
    pub frequency: Option<Frequency>,
    /// Files that a pattern misses only by their ending or letter case.
    pub(super) missed: Vec<InputFile>,
    pub(super) shape: Shape,
    dimensions: Vec<Dimension>,
    pub(super) pay_lag_days: Option<i32>,
    /// By code in upper case. Only a long-form extract has them.
    pub(super) pay_codes: BTreeMap<String, PayCode>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum PayCode {
    Adds(Item),
    /// For extracts that show deductions as negative amounts.
    Subtracts(Item),
    Ignored,
}

impl FromField for PayCode {
    fn from_field(value: &Value) -> Result<PayCode, Fault> {
        let text = value.text()?.trim();
        let code = match text.strip_prefix('-') {
            _ if text == "ignore" => Ok(PayCode::Ignored),
            Some(item) => Item::from_word(item).map(PayCode::Subtracts),
            None => Item::from_word(text).map(PayCode::Adds),
        };
        code.map_err(|fault| Fault { remedy: say!("{choices}, or ignore", choices = fault.remedy), ..fault })
    }
}

pub(super) fn keys() -> Vec<ColumnKey> {
    Column::ALL.iter().map(|column| column.key()).collect()
}

impl Source {
    /// Reads the keys of `[payroll]` that describe its files.
    pub fn read(record: &Record, folder: Folder, dimensions: &[Dimension]) -> Source {
        let lag: Option<u32> = record.get(PAY_LAG_DAYS);
        if lag.is_some_and(|days| days > MOST_LAG_DAYS) {
            record.refuse(PAY_LAG_DAYS, "is more than a year", "give the days from the period's end to its pay date");
        }
        let pay_codes = record.pairs(PAY_CODES).iter();
        let pay_codes: BTreeMap<String, PayCode> = pay_codes
            .filter_map(|field| Some((field.key.trim().to_uppercase(), field.read(record.problems)?)))
            .collect();
        let own = dimensions.iter().map(|name| ColumnKey::new(name.name(), Holds::Text).grouping());
        let mut shape = Shape::read(record, &Vec::from_iter(keys().into_iter().chain(own)));
        for column in [Column::PayCode, Column::Amount] {
            shape.columns[column.index()].by_name = !pay_codes.is_empty();
        }
        // Hours often stand beside a salary that is paid in full.
        shape.columns[Column::Hours.index()].by_name = false;
        let ignored = pay_codes.iter().filter(|(_, code)| **code == PayCode::Ignored).map(|(name, _)| name.clone());
        let ignored = Exclusion { heading: Column::PayCode.word().to_owned(), values: ignored.collect(), place: None };
        if !ignored.values.is_empty() {
            shape.exclude.push(ignored);
        }
        let (files, missed) = read_files(record, folder);
        let pay_lag_days = lag.map(|days| days.min(MOST_LAG_DAYS).cast_signed());
        Source {
            files,
            missed,
            dimensions: dimensions.to_vec(),
            frequency: record.get(FREQUENCY),
            place: record.place.clone(),
            shape,
            pay_lag_days,
            pay_codes,
        }
    }

    /// Each with its place among the shape's columns.
    pub(super) fn dimensions(&self) -> impl Iterator<Item = (usize, Dimension)> {
        (Column::ALL.len()..).zip(self.dimensions.iter().copied())
    }

    pub(super) fn column(&self, column: Column) -> &shape::Column {
        &self.shape.columns[column.index()]
    }
}

fn read_files(record: &Record, folder: Folder) -> (Vec<InputFile>, Vec<InputFile>) {
    let patterns: Option<Vec<String>> = record.get(FILES);
    if patterns.as_ref().is_some_and(Vec::is_empty) {
        record.refuse(
            FILES,
            "is empty",
            say!("name the extracts, as [\"payroll/*.csv\"], or take {payroll} out", payroll = RecordKind::Payroll),
        );
    }
    let place = record.place_of(FILES);
    let mut files = Vec::new();
    let mut missed = Vec::new();
    for pattern in patterns.unwrap_or_default() {
        files.extend(record.problems.keep(folder.matching(&pattern, place)).unwrap_or_default());
        missed.extend(folder.nearly_matching(&pattern));
    }
    let mut paths = std::collections::BTreeSet::new();
    files.retain(|file| {
        let is_new = paths.insert(file.path.clone());
        if !is_new {
            let cause = format!("{} is given twice, which would double its pay", file.place);
            record.problems.error(Code::PayrollTwice, place, cause, "let only one name or pattern match each file");
        }
        is_new
    });
    (files, missed)
}
