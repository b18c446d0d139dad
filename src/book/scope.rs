//! What a book's records are read against, and the readings that they share.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::path::Path;

use crate::calendar::Date;
use crate::event::{Event, Quantity, Support};
use crate::input::records::{self, Key};
use crate::input::{InputFile, Stated};
use crate::journal::Funds;
use crate::money::Money;
use crate::names::{EventKind, FundId, Unit};
use crate::problem::{Fault, Place, Problems};
use crate::record::{Field, Record, Value};
use crate::rules::Chart;
use crate::wording::{some, suggest};

pub struct Scope<'a> {
    pub funds: &'a Funds,
    pub chart: &'a Chart,
    pub folder: &'a Path,
    pub start: Option<Date>,
    pub table_files: RefCell<Vec<InputFile>>,
}

impl Scope<'_> {
    /// The record's `fund`, or the only one there is.
    pub fn optional_fund(&self, record: &Record) -> Option<FundId> {
        match record.optional::<String>("fund") {
            Some(name) => record.check("fund", "unknown-fund", self.funds.named(&name).cloned()),
            None => self.funds.sole().cloned(),
        }
    }

    pub fn fund(&self, record: &Record) -> Option<FundId> {
        if !record.has("fund") && self.funds.0.len() > 1 {
            let ids: Vec<_> = self.funds.0.iter().map(|fund| &fund.id).collect();
            record.missing("fund", format!("the book has several funds: add `fund` with one of {}", some(&ids, 20)));
        }
        self.optional_fund(record)
    }

    pub fn unit(&self, record: &Record) -> Option<Unit> {
        let cost_center = record.optional("cost_center").unwrap_or_default();
        Some(Unit { fund: self.fund(record)?, cost_center })
    }

    /// The fund of a record about an unfunded liability, which a fund no longer carries once it has handed on.
    pub fn carrying_fund(&self, record: &Record, date: Option<Date>) -> Option<FundId> {
        let (fund, date) = (self.fund(record)?, date?);
        match self.funds.current(&fund, date) {
            current if *current == fund => Some(fund),
            current => {
                let cause = format!("had expired by {date} and handed its unfunded liabilities on");
                record.check(
                    "fund",
                    "expired-fund",
                    Err(Fault::new(cause, format!("use its successor, fund = {:?}", current.as_str()))),
                )
            }
        }
    }

    /// A list of records, where one that has a `file` stands for that table file's rows.
    pub fn records<T>(
        &self,
        parent: &Record,
        key: &'static str,
        keys: &[Key],
        read: impl Fn(&Record) -> Option<T>,
    ) -> Vec<T> {
        let (mut rows, mut tables) = (Vec::new(), Vec::new());
        for item in parent.items(key) {
            if !matches!(&item.value, Value::Table(fields) if fields.iter().any(|field| field.key == "file")) {
                rows.push(item.clone());
                continue;
            }
            let from_files = parent.read_item(item, |record| self.rows(record, keys)).unwrap_or_default();
            let mut start = rows.len();
            for table in from_files.chunk_by(|a, b| a.place.file == b.place.file) {
                tables.push(start..start + table.len());
                start += table.len();
            }
            rows.extend(from_files);
        }
        refuse_twins(&Vec::from_iter(tables.into_iter().map(|table| &rows[table])), parent.problems);
        rows.into_iter().filter_map(|row| parent.read_item(&Field { key: key.to_owned(), ..row }, &read)).collect()
    }

    /// The record's other keys go to each row that has no value of its own.
    fn rows(&self, record: &Record, keys: &[Key]) -> Option<Vec<Field>> {
        let (problems, stated) = (record.problems, Stated::read(record));
        let shared: Vec<&Field> = keys.iter().filter_map(|(key, _)| record.field(key)).collect();
        let columns = record.pairs("columns").iter().filter_map(|field| {
            let known = keys.iter().any(|(key, _)| *key == field.key).then_some(());
            let fault =
                || Fault::new("is not a column of this table", suggest(&field.key, keys.iter().map(|(key, _)| *key)));
            field.check(known.ok_or_else(fault), "unknown-key", problems)?;
            Some((field.key.clone(), field.read(problems)?))
        });
        let columns: Vec<_> = columns.collect();
        let mut rows = Vec::new();
        for file in problems.keep(InputFile::matching(
            self.folder,
            &record.required::<String>("file")?,
            record.place_of("file"),
        ))? {
            rows.extend(records::read(&file, &stated, keys, &columns, problems));
            let mut files = self.table_files.borrow_mut();
            if files.iter().all(|known| known.path != file.path) {
                files.push(file);
            }
        }
        for row in &mut rows {
            if let Value::Table(fields) = &mut row.value {
                let lacking: Vec<Field> = shared
                    .iter()
                    .copied()
                    .filter(|field| fields.iter().all(|own| own.key != field.key))
                    .cloned()
                    .collect();
                fields.extend(lacking);
            }
        }
        Some(rows)
    }

    pub fn events(&self, book: &Record) -> Vec<Event> {
        book.tables("event", |record| {
            let (kind, date, unit) = (record.required::<EventKind>("kind"), record.required("date"), self.unit(record));
            let (partner, memo) = (record.optional("partner"), record.optional::<String>("memo"));
            let amounts = record
                .pairs("amounts")
                .iter()
                .map(|field| Some((field.key.clone().into(), field.read::<Quantity>(record.problems)?)));
            let amounts: Vec<Option<_>> = amounts.collect();
            let event =
                Event::new(kind?.as_str(), date?, unit?, record.place).supported_by(Support::given(record.place));
            Some(Event {
                amounts: amounts.into_iter().collect::<Option<_>>()?,
                partner,
                memo: memo.map(Into::into),
                ..event
            })
        })
    }
}

fn refuse_twins(tables: &[&[Field]], problems: &Problems) {
    if tables.len() < 2 {
        return;
    }
    let mut seen = BTreeMap::new();
    for table in tables {
        let file = Place::file(table[0].place.file.clone());
        if let Some(twin) = seen.insert(contents(table), file.clone()) {
            let cause = format!("holds the same rows as {twin}, which would double them");
            problems.error("duplicate", &file, cause, "let the book name only one of the two");
        }
    }
}

/// A table file's rows, whatever their order and spelling.
fn contents(rows: &[Field]) -> Vec<BTreeMap<String, String>> {
    let cells = |row: &Field| match &row.value {
        Value::Table(cells) => {
            cells.iter().filter_map(|cell| Some((cell.key.clone(), cell.value.text().ok()?.to_lowercase()))).collect()
        }
        _ => BTreeMap::new(),
    };
    let mut rows: Vec<_> = rows.iter().map(cells).collect();
    rows.sort();
    rows
}

/// An amount that cannot be below zero, if it is given.
pub fn not_negative(record: &Record, key: &'static str) -> Option<Money> {
    let amount: Money = record.optional(key)?;
    let fault = || Fault::new("is negative", "give it as a positive amount, or 0");
    record.check(key, "bad-value", if amount.is_negative() { Err(fault()) } else { Ok(amount) })
}

/// Refuses each record that says again what an earlier one said, since one of the two would be lost or doubled.
pub fn refuse_repeats<'a, K: Ord>(records: impl IntoIterator<Item = (K, &'a Place)>, what: &str, problems: &Problems) {
    let mut seen = BTreeMap::new();
    for (key, place) in records {
        if let Some(first) = seen.insert(key, place) {
            problems.error(
                "duplicate",
                place,
                format!("{what} is already given at {first}"),
                "keep one of the two, or add them together",
            );
        }
    }
}
