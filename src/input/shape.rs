//! What the book says about the shape of its files. Payroll and table files take the same keys.

use std::ops::RangeInclusive;

use super::value::cell;
use super::value::spelling::Stated;
use super::{keys, limits};
use crate::base::calendar::Date;
use crate::base::message::say;
use crate::base::money::Money;
use crate::base::names::words;
use crate::base::problem::{Code, Fault, Place};
use crate::base::record::{Field, FromField, Key, KeyName, Need, Record, Value, ValueKind};
use crate::base::wording::suggest;

/// What the cells of a column hold.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Holds {
    Text,
    /// An account. A row that has one is never a total: journal lines often equal their neighbours' sum.
    Account,
    Person,
    Date,
    YesOrNo,
    Dollars,
    /// A number that is not money, such as people or quarters.
    Count,
    /// `CR` or `DR`, for the row's dollars.
    Sign,
}

/// A column that a kind of file may have.
#[derive(Clone, Copy, Debug)]
pub struct ColumnKey {
    pub name: &'static str,
    pub holds: Holds,
    /// Where a file has this column, no row of data leaves it blank.
    pub required: bool,
    /// Rows are grouped by it, so a subtotal may stand where it changes.
    pub groups: bool,
    /// It may have more than two decimals, as hours may.
    pub is_fine: bool,
    /// It is so much an hour or a year, so a total row does not add it up.
    pub is_rate: bool,
    /// It is one period's own amount, and not a balance, so a figure for the year to date is wrong in it.
    pub is_of_a_period: bool,
    /// Its sum is compared with what was read, and its cells bear on nothing else.
    pub is_only_compared: bool,
    /// Headings that can mean nothing else, without case or spacing, and with spaces between them.
    pub synonyms: &'static str,
}

/// The column of a table file that gives this key of its records.
pub fn column<T>(key: Key<T>) -> ColumnKey {
    let holds = match key.declaration.kind {
        ValueKind::Date => Holds::Date,
        ValueKind::Money => Holds::Dollars,
        ValueKind::Count => Holds::Count,
        ValueKind::YesOrNo => Holds::YesOrNo,
        _ => Holds::Text,
    };
    let column = ColumnKey::new(key.declaration.name, holds);
    // A row with a blank amount is refused as a record that lacks the key.
    ColumnKey { required: key.declaration.need == Need::Required && !column.is_numeric(), ..column }
}

/// A column's name is that of a declared key or of a dimension, and the file chooses among them.
impl KeyName for ColumnKey {
    const IS_CHOSEN_BY_BOOK: bool = true;

    fn name(self) -> &'static str {
        self.name
    }
}

impl ColumnKey {
    pub const SIGN: ColumnKey = ColumnKey::new("sign", Holds::Sign);
    pub const EMPLOYEE_ID: ColumnKey = ColumnKey::new("employee_id", Holds::Person)
        .or("empid emplid employeeno employeenumber empno employeeidentifier personid personnelnumber");

    pub const fn new(name: &'static str, holds: Holds) -> ColumnKey {
        ColumnKey {
            name,
            holds,
            required: false,
            groups: false,
            is_fine: false,
            is_rate: false,
            is_of_a_period: false,
            is_only_compared: false,
            synonyms: "",
        }
    }

    pub const fn required(self) -> ColumnKey {
        ColumnKey { required: true, ..self }
    }

    pub const fn holding(self, holds: Holds) -> ColumnKey {
        ColumnKey { holds, ..self }
    }

    pub const fn grouping(self) -> ColumnKey {
        ColumnKey { groups: true, ..self }
    }

    pub const fn fine(self) -> ColumnKey {
        ColumnKey { is_fine: true, ..self }
    }

    pub const fn rate(self) -> ColumnKey {
        ColumnKey { is_rate: true, ..self }
    }

    pub const fn of_a_period(self) -> ColumnKey {
        ColumnKey { is_of_a_period: true, ..self }
    }

    pub const fn only_compared(self) -> ColumnKey {
        ColumnKey { is_only_compared: true, ..self }
    }

    pub const fn or(self, synonyms: &'static str) -> ColumnKey {
        ColumnKey { synonyms, ..self }
    }

    pub fn is_numeric(&self) -> bool {
        matches!(self.holds, Holds::Dollars | Holds::Count)
    }
}

/// A value of the book, with its place there.
#[derive(Clone, Debug)]
pub struct Said<T> {
    pub value: T,
    pub place: Place,
}

/// A key, with what the book says of it.
#[derive(Clone, Debug)]
pub struct Column {
    pub key: ColumnKey,
    /// It is looked for under its own name, and not only where the book maps it.
    pub by_name: bool,
    /// The file's own headings, or the numbers of columns that have none. Amounts under several are added.
    pub headings: Option<Said<Vec<String>>>,
    /// For a file without the column, and for a blank cell, as the text of a cell.
    pub default: Option<Said<String>>,
    pub blank: Option<Said<String>>,
    pub fills_down: bool,
    /// Whether a number with no point ends with two decimals, if the book says.
    pub implied_decimals: Option<bool>,
    /// Its characters in a fixed-width line, counted from 0.
    pub fixed: Option<RangeInclusive<usize>>,
}

/// Rows to leave out: those with one of these values under this heading.
#[derive(Clone, Debug)]
pub struct Exclusion {
    pub heading: String,
    pub values: Vec<String>,
    /// `None` if the book implies it and does not write it, as it does for a pay code that is ignored.
    pub place: Option<Place>,
}

#[derive(Clone, Debug)]
pub struct Control {
    /// All files together if none is named.
    pub file: Option<String>,
    pub rows: Option<u32>,
    pub amounts: Vec<(&'static str, Money)>,
    pub place: Place,
}

words! {
    HiddenRows { Skip = "skip", Read = "read" }
}

#[derive(Clone, Debug)]
pub struct Shape {
    pub columns: Vec<Column>,
    /// `*` stands for every visible sheet.
    pub sheets: Vec<String>,
    pub header_row: Option<u64>,
    pub hidden_rows: Option<HiddenRows>,
    pub stated: Stated,
    pub exclude: Vec<Exclusion>,
    /// The headings or numbers of columns that are known, and not wanted.
    pub ignore: Vec<String>,
    /// The headings that other records of its kind ignore. They need no answer, but are read if they name a column.
    pub ignored_by_kind: Vec<String>,
    pub controls: Vec<Control>,
    pub place: Place,
}

impl Shape {
    /// The shape of a file of which the book says nothing.
    pub fn plain(keys: &[ColumnKey], place: &Place) -> Shape {
        let column = |&key: &ColumnKey| Column {
            key,
            by_name: true,
            headings: None,
            default: None,
            blank: None,
            fills_down: false,
            implied_decimals: None,
            fixed: None,
        };
        Shape {
            columns: keys.iter().map(column).collect(),
            sheets: Vec::new(),
            header_row: None,
            hidden_rows: None,
            stated: Stated::default(),
            exclude: Vec::new(),
            ignore: Vec::new(),
            ignored_by_kind: Vec::new(),
            controls: Vec::new(),
            place: place.clone(),
        }
    }

    pub fn read(record: &Record, columns: &[ColumnKey]) -> Shape {
        let header_row: Option<u32> = record.get(keys::HEADER_ROW);
        if header_row == Some(0) {
            record.refuse(keys::HEADER_ROW, "is not a row", "give the row's number as a spreadsheet shows it, from 1");
        }
        let sums: Vec<ColumnKey> = columns.iter().copied().filter(ColumnKey::is_numeric).collect();
        let mut shape = Shape {
            sheets: record.get(keys::SHEET).unwrap_or_default(),
            header_row: header_row.filter(|&row| row > 0).map(u64::from),
            hidden_rows: record.get(keys::HIDDEN_ROWS),
            stated: Stated { date_order: record.get(keys::DATE_ORDER), decimal: record.get(keys::DECIMAL) },
            exclude: record.pairs(keys::EXCLUDE).iter().filter_map(|field| Exclusion::read(field, record)).collect(),
            ignore: record.get(keys::IGNORE).unwrap_or_default(),
            controls: record.tables(keys::CONTROL, |control| Some(Control::read(control, &sums))),
            ..Shape::plain(columns, record.place)
        };
        let said = |field: &Field, value| Said { value, place: field.place.clone() };
        shape.each(record, keys::COLUMNS, |column, field| {
            let value: Vec<String> = FromField::from_field(&field.value)?;
            if value.is_empty() || (value.len() > 1 && !column.key.is_numeric()) {
                return Err(Fault::new("is not one heading", "only amounts can be added up from a list of headings"));
            }
            column.headings = Some(Said { value, place: field.place.clone() });
            Ok(())
        });
        shape.each(record, keys::DEFAULTS, |column, field| {
            stand_in(column.key, field).map(|text| column.default = Some(said(field, text)))
        });
        shape.each(record, keys::BLANKS, |column, field| {
            stand_in(column.key, field).map(|text| column.blank = Some(said(field, text)))
        });
        shape.each(record, keys::FIXED, |column, field| characters(field).map(|span| column.fixed = Some(span)));
        for field in record.items(keys::FILL_DOWN) {
            let filled = String::from_field(&field.value).and_then(|name| shape.named(&name)).and_then(|column| {
                if column.key.is_numeric() {
                    return Err(Fault::new("would repeat an amount", "`fill_down` is for dates, codes and ids"));
                }
                column.fills_down = true;
                Ok(())
            });
            field.check(filled, Code::BadValue, record.problems);
        }
        shape.read_implied_decimals(record);
        shape
    }

    /// `true` is said of all dollars. A list names each column that has them, which may be one of hours.
    fn read_implied_decimals(&mut self, record: &Record) {
        if !matches!(record.field(keys::IMPLIED_DECIMALS), Some(Field { value: Value::List(_), .. })) {
            let said = record.get(keys::IMPLIED_DECIMALS);
            let columns =
                self.columns.iter_mut().filter(|column| column.key.holds == Holds::Dollars || said == Some(false));
            return columns.for_each(|column| column.implied_decimals = said);
        }
        // Dollars that the list leaves out stay in question, since a slip there is a hundredfold.
        let counts = self.columns.iter_mut().filter(|column| column.key.holds != Holds::Dollars);
        counts.for_each(|column| column.implied_decimals = Some(false));
        for field in record.items(keys::IMPLIED_DECIMALS) {
            let column = String::from_field(&field.value).and_then(|name| self.named(&name)).and_then(|column| {
                let fault = || Fault::new("is not a column of numbers", "take it out of the list");
                column.key.is_numeric().then_some(column).ok_or_else(fault)
            });
            field.check(column.map(|column| column.implied_decimals = Some(true)), Code::BadValue, record.problems);
        }
    }

    pub fn has_implied_decimals(&self) -> bool {
        self.columns.iter().any(|column| column.implied_decimals == Some(true))
    }

    fn named(&mut self, name: &str) -> Result<&mut Column, Fault> {
        let remedy = suggest(name, self.columns.iter().map(|column| column.key.name));
        let found = self.columns.iter_mut().find(|column| column.key.name == name);
        found.ok_or_else(|| Fault::new("is not a column of this kind of file", remedy))
    }

    /// Reads a table whose keys are columns.
    fn each(&mut self, record: &Record, key: Key, set: impl Fn(&mut Column, &Field) -> Result<(), Fault>) {
        for field in record.pairs(key) {
            match self.named(&field.key) {
                Ok(column) => drop(field.check(set(column, field), Code::BadValue, record.problems)),
                Err(fault) => record.problems.add(fault.of(
                    say!("{column:?} in `{key}`", column = field.key, key = key.name()),
                    Code::UnknownKey,
                    &field.place,
                )),
            }
        }
    }

    pub fn is_fixed(&self) -> bool {
        self.columns.iter().any(|column| column.fixed.is_some())
    }
}

/// The headings that any of these records ignores. Each record reports what is wrong with its own list.
pub fn ignored_by_any<'a>(records: impl IntoIterator<Item = &'a Field>) -> Vec<String> {
    let mut headings = Vec::new();
    for record in records {
        let Value::Table(fields) = &record.value else { continue };
        for field in fields.iter().filter(|field| field.key == keys::IGNORE.name()) {
            headings.extend(Vec::<String>::from_field(&field.value).unwrap_or_default());
        }
    }
    headings
}

impl Exclusion {
    fn read(field: &Field, record: &Record) -> Option<Exclusion> {
        let values = match &field.value {
            Value::List(items) => items.iter().map(cell_text).collect(),
            _ => cell_text(field).map(|text| vec![text]),
        };
        let values = field.check(values, Code::BadValue, record.problems)?;
        Some(Exclusion { heading: field.key.clone(), values, place: Some(field.place.clone()) })
    }
}

impl Control {
    fn read(record: &Record, sums: &[ColumnKey]) -> Control {
        let amounts = sums.iter().filter_map(|&sum| Some((sum.name, record.optional(sum)?))).collect();
        if !record.has(keys::CONTROL_ROWS) && !sums.iter().any(|&sum| record.has(sum)) {
            record.missing(keys::CONTROL_ROWS, "give `rows`, the total of a column of amounts, or both");
        }
        Control {
            file: record.get(keys::CONTROL_FILE),
            rows: record.get(keys::CONTROL_ROWS),
            amounts,
            place: record.place.clone(),
        }
    }
}

fn characters(field: &Field) -> Result<RangeInclusive<usize>, Fault> {
    match Vec::<u32>::from_field(&field.value).as_deref() {
        Ok(&[first @ 1..=u32::MAX, last]) if first <= last && last as usize <= limits::ROW_BYTES => {
            Ok(first as usize - 1..=last as usize - 1)
        }
        _ => Err(Fault::new("is not a first and a last character", "count from 1, and write them as [11, 19]")),
    }
}

fn cell_text(field: &Field) -> Result<String, Fault> {
    match &field.value {
        Value::Bool(truth) => Ok(truth.to_string()),
        value => Ok(value.text()?.trim().to_owned()),
    }
}

/// A value that stands in for a cell, as that cell's text.
fn stand_in(key: ColumnKey, field: &Field) -> Result<String, Fault> {
    match key.holds {
        Holds::Date => Date::from_field(&field.value).map(|date| date.to_string()),
        Holds::YesOrNo => cell::yes_or_no(&cell_text(field)?).map(|truth| truth.to_string()),
        Holds::Count | Holds::Dollars => Money::from_field(&field.value).map(|amount| amount.to_string()),
        Holds::Person => Err(Fault::new("would make many rows one person", "take it out: the column is optional")),
        Holds::Sign => Err(Fault::new("cannot be given for a sign", "take it out: an amount with no sign is positive")),
        Holds::Text | Holds::Account if key.required => String::from_field(&field.value),
        Holds::Text | Holds::Account => cell_text(field),
    }
}
