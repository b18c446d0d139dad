//! What the book says about its extracts, and what the reader asks of the method that uses them.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::path::Path;

use super::column::{Column, Item};
use crate::calendar::Date;
use crate::input::spelling::is_date;
use crate::input::{DateOrder, InputFile, Stated, cell, date};
use crate::money::{Money, Rate};
use crate::names::Word;
use crate::problem::{Fault, Place};
use crate::record::{Field, FromField, Record, Value};
use crate::wording::suggest;

const MOST_LAG_DAYS: u32 = 366;

/// A retirement category or payroll class, as the method numbers it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Class(pub usize);

pub struct Coded {
    pub class: Class,
    /// A warning to give once for the code.
    pub caution: Option<Fault>,
}

/// The rates known for a class in a pay period.
#[derive(Clone, Copy, Debug, Default)]
pub struct Contribution {
    /// The employee's rate, then the agency's.
    pub rates: [Option<Rate>; 2],
    /// The employee's rate on pay above the wage base, where it differs.
    pub above_wage_base: Option<Rate>,
}

/// What a method tells the reader. It is asked once for each group, never for each row.
pub trait Terms: Sync {
    fn class(&self, code: &str) -> Result<Coded, Fault>;

    fn contribution(&self, _class: Class, _period_end: Date) -> Contribution {
        Contribution::default()
    }

    /// Whether the people enrolled in FEHB must be counted for this period.
    fn counts_heads(&self, _period_end: Date) -> bool {
        false
    }

    /// Whether a pay date alone will do, without a period.
    fn goes_by_pay_date(&self) -> bool {
        false
    }
}

#[derive(Clone, Debug)]
pub struct Layout {
    pub files: Vec<InputFile>,
    pub place: Place,
    pub(super) stated: Stated,
    pub(super) pay_lag_days: Option<i32>,
    pub(super) headings: BTreeMap<Column, (String, Place)>,
    /// For a column that a file lacks, as the text of a cell.
    pub(super) defaults: BTreeMap<Column, (String, Place)>,
    /// For a blank cell.
    pub(super) blanks: BTreeMap<Column, (String, Place)>,
    pub(super) exclude: Vec<Exclusion>,
    /// By code in upper case. Only a long-form extract has them.
    pub(super) pay_codes: BTreeMap<String, PayCode>,
    pub(super) controls: Vec<Control>,
}

#[derive(Clone, Debug)]
pub(super) struct Exclusion {
    pub heading: String,
    /// As `comparable` gives them.
    values: Vec<String>,
    dates: Vec<Date>,
    pub place: Place,
}

impl Exclusion {
    /// A spreadsheet that saves the file again may respell a code or a date.
    pub fn takes(&self, text: &str, order: DateOrder) -> bool {
        let code = comparable(text);
        self.values.iter().any(|value| value.eq_ignore_ascii_case(&code))
            || (!self.dates.is_empty() && date::read(text, order).is_some_and(|date| self.dates.contains(&date)))
    }
}

fn comparable(text: &str) -> Cow<'_, str> {
    match cell::code(text) {
        code if cell::is_number(code) => {
            Cow::Borrowed(&code[code.find(|digit| digit != '0').unwrap_or(code.len() - 1)..])
        }
        code if code.is_ascii() => Cow::Borrowed(code),
        code => Cow::Owned(code.to_lowercase()),
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum PayCode {
    Adds(Item),
    /// For extracts that show deductions as negative amounts.
    Subtracts(Item),
    Ignored,
}

#[derive(Clone, Debug)]
pub(super) struct Control {
    /// All files together if none is named.
    pub file: Option<String>,
    pub rows: Option<u32>,
    pub gross_pay: Option<Money>,
    pub place: Place,
}

impl FromField for PayCode {
    fn from_field(value: &Value) -> Result<PayCode, Fault> {
        let text = value.text()?.trim();
        let code = match text.strip_prefix('-') {
            _ if text == "ignore" => Ok(PayCode::Ignored),
            Some(item) => Item::from_word(item).map(PayCode::Subtracts),
            None => Item::from_word(text).map(PayCode::Adds),
        };
        code.map_err(|fault| Fault { remedy: format!("{}, or ignore", fault.remedy), ..fault })
    }
}

impl Layout {
    /// Reads the keys of `[payroll]` that describe its files.
    pub fn read(record: &Record, folder: &Path) -> Layout {
        let (problems, stated) = (record.problems, Stated::read(record));
        let lag: Option<u32> = record.optional("pay_lag_days");
        if lag.is_some_and(|days| days > MOST_LAG_DAYS) {
            record.refuse("pay_lag_days", "is more than a year", "give the days from the period's end to its pay date");
        }
        let exclude = record.pairs("exclude").iter().filter_map(|field| {
            let texts = match &field.value {
                Value::List(items) => items.iter().map(cell_text).collect(),
                _ => cell_text(field).map(|text| vec![text]),
            };
            let texts: Vec<String> = field.check(texts, "bad-value", problems)?;
            let order = stated.date_order.unwrap_or(DateOrder::MonthFirst);
            Some(Exclusion {
                heading: field.key.clone(),
                values: texts.iter().map(|text| comparable(text).into_owned()).collect(),
                dates: texts.iter().filter(|text| is_date(text)).filter_map(|text| date::read(text, order)).collect(),
                place: field.place.clone(),
            })
        });
        let pay_codes = record
            .pairs("pay_codes")
            .iter()
            .filter_map(|field| Some((field.key.trim().to_uppercase(), field.read(problems)?)));
        Layout {
            files: read_files(record, folder),
            place: record.place.clone(),
            stated: stated.clone(),
            pay_lag_days: lag.map(|days| days.min(MOST_LAG_DAYS).cast_signed()),
            headings: by_column(record, "columns", |_, field| String::from_field(&field.value)),
            defaults: by_column(record, "defaults", stand_in),
            blanks: by_column(record, "blanks", |column, field| {
                match column.is_numeric() || column == Column::EmployeeId {
                    true => Err(Fault::new(
                        "cannot fill a blank in this column",
                        "`blanks` is for dates, codes and yes-or-no columns",
                    )),
                    false => stand_in(column, field),
                }
            }),
            exclude: exclude.collect(),
            pay_codes: pay_codes.collect(),
            controls: record.tables("control", |control| {
                let (rows, gross_pay) = (control.optional("rows"), control.optional("gross_pay"));
                if !control.has("rows") && !control.has("gross_pay") {
                    control.missing("gross_pay", "give `rows`, `gross_pay` or both");
                }
                Some(Control { file: control.optional("file"), rows, gross_pay, place: control.place.clone() })
            }),
        }
    }
}

fn read_files(record: &Record, folder: &Path) -> Vec<InputFile> {
    let patterns: Option<Vec<String>> = record.required("files");
    if patterns.as_ref().is_some_and(Vec::is_empty) {
        record.refuse("files", "is empty", "name the extracts, as [\"payroll/*.csv\"], or take [payroll] out");
    }
    let place = record.place_of("files");
    let mut files: Vec<InputFile> = Vec::new();
    for pattern in patterns.unwrap_or_default() {
        for file in record.problems.keep(InputFile::matching(folder, &pattern, place)).unwrap_or_default() {
            if files.iter().any(|known| known.path == file.path) {
                let cause = format!("{} is given twice, which would double its pay", file.place);
                record.problems.error("payroll-twice", place, cause, "let only one name or pattern match each file");
            } else {
                files.push(file);
            }
        }
    }
    files
}

fn cell_text(field: &Field) -> Result<String, Fault> {
    match &field.value {
        Value::Bool(truth) => Ok(truth.to_string()),
        value => Ok(value.text()?.trim().to_owned()),
    }
}

/// A value that stands in for a cell, as that cell's text.
fn stand_in(column: Column, field: &Field) -> Result<String, Fault> {
    match column {
        Column::PeriodEnd | Column::PayDate => Date::from_field(&field.value).map(|date| date.to_string()),
        Column::FehbEnrolled | Column::FegliEnrolled => {
            cell::yes_or_no(&cell_text(field)?).map(|truth| truth.to_string())
        }
        Column::Headcount => u32::from_field(&field.value).map(|count| count.to_string()),
        Column::EmployeeId => Err(Fault::new("would make every row one person", "take it out: the column is optional")),
        _ if column.is_numeric() => Money::from_field(&field.value).map(|amount| amount.to_string()),
        _ => String::from_field(&field.value),
    }
}

fn by_column(
    record: &Record,
    key: &'static str,
    read: impl Fn(Column, &Field) -> Result<String, Fault>,
) -> BTreeMap<Column, (String, Place)> {
    let entries = record.pairs(key).iter().filter_map(|field| {
        let Some(&column) = Column::ALL.iter().find(|column| column.word() == field.key) else {
            let remedy = suggest(&field.key, Column::ALL.iter().map(|column| column.word()));
            record.problems.error(
                "unknown-key",
                &field.place,
                format!("{:?} in `{key}` is not a payroll column", field.key),
                remedy,
            );
            return None;
        };
        Some((column, (field.check(read(column, field), "bad-value", record.problems)?, field.place.clone())))
    });
    entries.collect()
}
