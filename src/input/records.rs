//! A table file's rows as records, read by the same code as the book's own.

use std::collections::{BTreeMap, BTreeSet};

use rust_decimal::Decimal;

use super::files::InputFile;
use super::folder::Folder;
use super::grid::Row;
use super::layout::{Found, Header, Layout, Matcher, Needs, Table, fit, warn_of_missed_files};
use super::limits;
use super::preview::Preview;
use super::rows::{self, Account, At, Cells, Data, Pace, Sink, check_together};
use super::shape::{Holds, Key, Shape};
use super::value::cell;
use super::value::spelling::{Unread, is_date, is_value};
use super::value::stray::strays;
use crate::calendar::Date;
use crate::money::Money;
use crate::problem::{Code, Place, Problem, Problems};
use crate::record::{Field, Record, Value};
use crate::wording::{count, list};

/// Years of chargebacks come before a book's first, so a table's dates may lie far apart.
const FARTHEST_DAYS: i32 = 5 * 366;

/// One file, or one sheet of it.
pub struct Records {
    pub account: Account,
    pub rows: Vec<Entry>,
}

/// A row of data.
#[derive(Clone)]
pub struct Entry {
    /// A table with a field for each cell that is not blank.
    pub field: Field,
    /// Its dates and codes, in lower case, and its amounts.
    codes: BTreeMap<&'static str, String>,
    amounts: BTreeMap<&'static str, Money>,
    /// A hash of all its cells, read or not.
    written: u64,
}

fn shape_of(record: &Record, keys: &[Key]) -> Shape {
    let own = keys.iter().map(|key| Key { vital: key.vital && !record.has(key.name), ..*key });
    Shape::read(record, &Vec::from_iter(own.chain([Key::SIGN])), &[])
}

/// A file as that record would have it read.
pub fn preview(record: &Record, keys: &[Key], file: &InputFile, wanted: &BTreeSet<u64>) -> Preview {
    let shape = shape_of(record, keys);
    Preview::of(file, &shape, &AnyTwo(&shape), wanted)
}

/// Reads the files of a record that has `file`. Its other keys go to each row that has no value of its own.
pub fn read(
    record: &Record,
    keys: &[Key],
    folder: Folder,
    start: Option<Date>,
) -> Option<(Vec<InputFile>, Vec<Records>)> {
    let problems = record.problems;
    let errors = problems.errors();
    let shared: Vec<&Field> = keys.iter().filter_map(|key| record.field(key.name)).collect();
    let shape = shape_of(record, keys);
    let pattern: String = record.required("file")?;
    let files = problems.keep(folder.matching(&pattern, record.place_of("file")))?;
    let needs = AnyTwo(&shape);
    let missed = folder.nearly_matching(&pattern);
    warn_of_missed_files(&missed, &Vec::from_iter(&files), &shape, &fit(&Matcher::new(&shape), &needs), problems);
    let tables = files.iter().flat_map(|file| Table::open(file, &shape, &needs, problems));
    let mut read: Vec<Records> = tables.filter_map(|table| read_table(table, &shape, problems)).collect();
    check_together(
        &Vec::from_iter(read.iter().map(|records| &records.account)),
        &shape,
        problems.errors() == errors,
        problems,
    );
    for records in &mut read {
        warn_of_stray_dates(&records.rows, start, problems);
        for row in &mut records.rows {
            if let Value::Table(fields) = &mut row.field.value {
                let lacking: Vec<&Field> =
                    shared.iter().copied().filter(|field| fields.iter().all(|own| own.key != field.key)).collect();
                fields.extend(lacking.into_iter().cloned());
            }
            for field in shared.iter().filter(|field| !row.amounts.contains_key(field.key.as_str())) {
                let name = keys.iter().find(|key| key.name == field.key).map_or("", |key| key.name);
                row.codes.entry(name).or_insert_with(|| field.value.text().unwrap_or_default().to_lowercase());
            }
        }
    }
    Some((files, read))
}

/// The book may give any key for all rows, so two columns are enough to know the headings by.
struct AnyTwo<'a>(&'a Shape);

impl Needs for AnyTwo<'_> {
    fn are_met(&self, found: &Found) -> bool {
        found.count() >= 2
    }

    fn settle(&self, header: &Header, found: &mut Found, problems: &Problems) {
        let keys =
            || self.0.columns.iter().map(|column| column.key).enumerate().filter(|(_, key)| key.holds != Holds::Sign);
        let names: Vec<&str> = keys().map(|(_, key)| key.name).collect();
        let remedy = format!(
            "the columns are {}; give the file's own headings as columns = {{ {} = \"...\" }}",
            list(&names, ", "),
            names[0]
        );
        if !self.are_met(found) {
            return problems.error(Code::MissingColumn, &header.place, "has no row with this table's headings", remedy);
        }
        let lacks = |holds: Holds| {
            keys()
                .any(|(index, key)| key.holds == holds && !found.has(index) && self.0.columns[index].default.is_none())
        };
        for cell in
            (0..header.named()).filter(|&cell| found.column_of(cell).is_none() && !header.headings[cell].is_empty())
        {
            let values = || header.sample.iter().filter_map(|row| row.get(cell)).filter(|text| !text.is_empty());
            let holds = |test: fn(&str) -> bool| values().next().is_some() && values().all(|text| test(text));
            let could_be_wanted = if holds(is_date) {
                lacks(Holds::Date)
            } else {
                holds(is_value) && (lacks(Holds::Dollars) || lacks(Holds::Count))
            };
            let say =
                if could_be_wanted && !header.headings[cell].contains('%') { Problems::warn } else { Problems::note };
            say(problems, Code::UnreadColumn, &header.at(header.row(), Some(cell)), "this column is not read", &remedy);
        }
    }
}

/// A row's values, each with its column.
type Values = Vec<(usize, Value)>;

/// Each row's place, the hash of its cells, and its values.
#[derive(Default)]
struct Gatherer(Vec<(At, u64, Values)>);

impl Sink for Gatherer {
    fn take(&mut self, data: Data, cells: &mut Cells) {
        if self.0.len() > limits::TABLE_FILE_ROWS {
            return cells.halt(too_many_rows(&cells.layout.header.place));
        }
        data.each(cells, |index, row, cells| {
            let amounts = Vec::from_iter(data.values.of_row(index));
            let values =
                Vec::from_iter((0..cells.shape.columns.len()).map(|column| value(row, &amounts, column, cells)));
            if let Some(values) = values.into_iter().collect::<Option<Vec<_>>>().filter(|_| data.values.is_sound[index])
            {
                let values = values.into_iter().enumerate().filter_map(|(column, value)| Some((column, value?)));
                // Cell by cell, so that quotes and delimiters do not count.
                let written = row.cells().fold(0, |seed, cell| xxhash_rust::xxh3::xxh3_64_with_seed(cell, seed));
                self.0.push((cells.at, written, values.collect()));
            }
        });
    }
}

/// `None` if it cannot be read, and `Some(None)` if it is blank.
fn value(row: Row, amounts: &[i64], column: usize, cells: &mut Cells) -> Option<Option<Value>> {
    let said = &cells.shape.columns[column];
    let own = || cells.layout.amounts.iter().zip(amounts).filter(|(amount, _)| amount.column == column);
    if own().next().is_some() {
        let is_given = said.blank.is_some() || own().any(|(amount, _)| !cell::text(row.cell(amount.cell)).is_empty());
        if said.key.is_fine {
            let sum: Decimal = own().map(|(amount, &read)| amount.exact(read)).sum();
            return Some(is_given.then(|| Value::Bare(sum.to_string())));
        }
        let sum: Money = own().map(|(_, &cents)| Money::from_cents(cents)).sum();
        return Some(is_given.then(|| Value::Bare(sum.to_string())));
    }
    cells.column(row, column, |cells, text| {
        let bad = |fault| Unread::Bad(Code::BadValue, fault);
        let Some(text) = text.filter(|text| !text.is_empty()) else { return Ok(None) };
        Ok(Some(match said.key.holds {
            Holds::Sign => return Ok(None),
            Holds::Date => Value::Bare(cells.date(text)?.to_string()),
            Holds::YesOrNo => Value::Bool(cell::yes_or_no(text).map_err(bad)?),
            Holds::Dollars | Holds::Count => Value::Bare(text.to_owned()),
            Holds::Text | Holds::Account | Holds::Person => {
                Value::Text(cell::composed(cell::intact(cell::code(text)).map_err(bad)?).into())
            }
        }))
    })
}

fn too_many_rows(place: &Place) -> Problem {
    Problem::error(Code::Limit, place, "a table file has at most 200,000 rows", "summarize it")
}

fn read_table(mut table: Table, shape: &Shape, problems: &Problems) -> Option<Records> {
    let read = rows::read(&mut table, shape, Pace::default(), &|_| Gatherer::default(), problems)?;
    let Layout { header, found, .. } = &table.layout;
    let mut rows: Vec<_> = read.sinks.into_iter().flat_map(|gatherer| gatherer.0).collect();
    if rows.len() > limits::TABLE_FILE_ROWS {
        return problems.keep(Err(too_many_rows(&header.place)));
    }
    for (index, column) in shape
        .columns
        .iter()
        .enumerate()
        .filter(|(index, column)| column.key.groups && !column.key.vital && table.is_given_once(*index, shape))
    {
        let name = column.key.name;
        let remedy = format!(
            "if a blank means the same as above, add fill_down = [{name:?}]; if not, blanks = {{ {name} = \"\" }}"
        );
        problems.warn(
            Code::GivenOnce,
            &header.at(header.row(), found.cells[index].first().copied()),
            "this column seems to be given once for each group of rows",
            remedy,
        );
    }
    rows.sort_by_key(|(at, ..)| *at);
    let entries = rows.into_iter().map(|(at, written, values)| {
        let row = read.numbering.row(at);
        let mut entry = Entry {
            field: Field { key: String::new(), place: header.at(row, None), value: Value::Bool(false) },
            codes: BTreeMap::new(),
            amounts: BTreeMap::new(),
            written,
        };
        let mut fields = Vec::new();
        for (column, value) in values {
            let key = shape.columns[column].key;
            let text = value.text().unwrap_or_default();
            match Money::read(text).ok().filter(|_| key.is_numeric()) {
                Some(amount) => entry.amounts.extend([(key.name, amount)]),
                None => entry.codes.extend([(key.name, text.to_lowercase())]),
            }
            fields.push(Field {
                key: key.name.to_owned(),
                place: header.at(row, found.cells[column].first().copied()),
                value,
            });
        }
        entry.field.value = Value::Table(fields);
        entry
    });
    Some(Records { rows: entries.collect(), account: read.account })
}

fn warn_of_stray_dates(rows: &[Entry], start: Option<Date>, problems: &Problems) {
    let dates_of = |row: &Entry| Vec::from_iter(row.codes.values().filter_map(|text| Date::read(text).ok()));
    let dates: BTreeSet<Date> = rows.iter().flat_map(dates_of).collect();
    let Some(anchor) = start.or(dates.iter().nth(dates.len().saturating_sub(1) / 2).copied()) else { return };
    for date in strays(&dates, &(anchor..=anchor), |_| FARTHEST_DAYS).into_iter().take(10) {
        if let Some(row) = rows.iter().find(|row| dates_of(row).contains(&date)) {
            let amounts = list(row.amounts.values().map(|amount| amount.grouped()), " and ");
            problems.warn(
                Code::StrayDate,
                &row.field.place,
                format!("this row of {amounts} is dated {date}, years from the book's days"),
                "check its year",
            );
        }
    }
}

/// Refuses a file that repeats another, and warns of rows that are given again, exactly or nearly.
pub fn check_doubles(tables: &[Records], problems: &Problems) {
    let mut whole = BTreeMap::new();
    let mut by_codes: BTreeMap<_, Vec<(usize, &Entry)>> = BTreeMap::new();
    for (index, table) in tables.iter().enumerate().filter(|(_, table)| !table.rows.is_empty()) {
        let place = &table.account.place;
        let mut contents: Vec<_> = table.rows.iter().map(|row| (&row.codes, &row.amounts)).collect();
        contents.sort();
        if let Some(twin) = whole.insert(contents, place) {
            problems.error(
                Code::Duplicate,
                place,
                format!("holds the same rows as {twin}, which would double them"),
                "let the book name only one of the two",
            );
            continue;
        }
        let mut written = BTreeMap::new();
        let mut again = Vec::new();
        for row in table.rows.iter().filter(|row| row.amounts.values().any(|amount| !amount.is_zero())) {
            let is_near = |other: &Entry| {
                row.amounts
                    .iter()
                    .all(|(name, amount)| amount.is_about(other.amounts.get(name).copied().unwrap_or_default()))
            };
            let alike = by_codes.entry(&row.codes).or_default();
            let elsewhere =
                alike.iter().take(100).find(|(file, other)| *file != index && is_near(other)).map(|(_, other)| *other);
            again.extend(written.insert(row.written, row).or(elsewhere).map(|first| (row, first)));
            alike.push((index, row));
        }
        // Without a date or a name to tell them apart, a few equal rows are ordinary.
        let is_dated = |row: &Entry| {
            row.codes.values().any(|text| Date::read(text).is_ok())
                && table
                    .account
                    .columns
                    .iter()
                    .any(|name| name.contains("date") || name.contains("period") || *name == "employee_id")
        };
        if let Some((row, first)) = again.first().filter(|(row, _)| is_dated(row) || again.len() >= written.len()) {
            let cause = format!(
                "this row gives again, or nearly, what {} gives ({} in all)",
                first.field.place,
                count(again.len(), "such row")
            );
            problems.warn(
                Code::Duplicate,
                &row.field.place,
                cause,
                "both are counted: take out the one that was replaced, or add the two together",
            );
        }
    }
}
