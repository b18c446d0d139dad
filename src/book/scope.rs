//! What a book's records are read against, and the readings that they share.

use std::cell::RefCell;
use std::collections::BTreeMap;

use crate::base::calendar::Date;
use crate::base::dimension::{Dimension, Dimensions};
use crate::base::money::Money;
use crate::base::names::{EventKind, FundId, Unit};
use crate::base::problem::{Code, Fault, Place, Problems};
use crate::base::record::{Field, Record, Value};
use crate::base::wording::some;
use crate::input::records::{self, Gist, Given, Records};
use crate::input::{Days, Folder, Holds, InputFile, Inventory, Key, ListedFile, ignored_by_any};
use crate::ledger::event::{Event, Quantity, Support};
use crate::ledger::journal::Funds;
use crate::ledger::rules::Chart;

pub struct Scope<'a> {
    pub funds: &'a Funds,
    pub chart: &'a Chart,
    /// Those that records give.
    pub dimensions: Vec<Dimension>,
    pub folder: Folder<'a>,
    pub start: Option<Date>,
    pub table_files: RefCell<Vec<InputFile>>,
    /// What became of the rows of each.
    pub inventories: RefCell<Vec<Inventory>>,
    pub listed: RefCell<Vec<ListedFile>>,
    pub days: RefCell<Vec<Days>>,
}

impl Scope<'_> {
    /// The record's `fund`, or the only one there is.
    pub fn optional_fund(&self, record: &Record) -> Option<FundId> {
        match record.optional::<String>("fund") {
            Some(name) => record.check("fund", Code::UnknownFund, self.funds.named(&name).cloned()),
            None => self.funds.sole().cloned(),
        }
    }

    pub fn fund(&self, record: &Record) -> Option<FundId> {
        if !record.has("fund") && self.funds.iter().len() > 1 {
            let ids: Vec<_> = self.funds.iter().map(|fund| &fund.id).collect();
            record.missing("fund", format!("the book has several funds: add `fund` with one of {}", some(&ids, 20)));
        }
        self.optional_fund(record)
    }

    pub fn unit(&self, record: &Record) -> Option<Unit> {
        let cost_center = record.optional("cost_center").unwrap_or_default();
        let dimensions = self.dimensions(record);
        Some(Unit { fund: self.fund(record)?, cost_center, dimensions })
    }

    pub fn dimensions(&self, record: &Record) -> Dimensions {
        dimensions_of(record, &self.dimensions)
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
                    Code::ExpiredFund,
                    Err(Fault::new(cause, format!("use its successor, fund = {:?}", current.as_str()))),
                )
            }
        }
    }

    pub fn carrying_unit(&self, record: &Record, date: Option<Date>) -> Option<Unit> {
        let cost_center = record.optional("cost_center").unwrap_or_default();
        let dimensions = self.dimensions(record);
        Some(Unit { fund: self.carrying_fund(record, date)?, cost_center, dimensions })
    }

    /// A list of records, where one that has a `file` stands for that table file's rows.
    pub fn records<T>(
        &self,
        parent: &Record,
        key: &'static str,
        keys: &[Key],
        read: impl Fn(&Record) -> Option<T>,
        gist: impl Fn(&T) -> Gist,
    ) -> Vec<T> {
        let mut keys = keys.to_vec();
        if keys.iter().any(|key| key.name == "cost_center") {
            keys.extend(self.dimensions.iter().map(|name| Key::new(name.name(), Holds::Text).grouping()));
        }
        let mut rows = Vec::new();
        let mut tables = Vec::new();
        let ignored = ignored_by_any(parent.items(key));
        for item in parent.items(key) {
            if !matches!(&item.value, Value::Table(fields) if fields.iter().any(|field| field.key == "file")) {
                rows.push((item.clone(), None, Default::default()));
                continue;
            }
            let (files, read) = parent
                .read_item(item, |record| records::read(record, &keys, self.folder, self.funds, &ignored))
                .unwrap_or_default();
            for (source, table) in (tables.len()..).zip(&read) {
                rows.extend(table.rows.iter().map(|row| (row.field.clone(), Some(source), row.marks)));
            }
            let mut known = self.table_files.borrow_mut();
            let new: Vec<InputFile> =
                files.into_iter().filter(|file| known.iter().all(|own| own.path != file.path)).collect();
            known.extend(new);
            self.inventories.borrow_mut().extend(read.iter().map(|table| table.inventory.clone()));
            tables.extend(read);
        }
        let rows = rows.into_iter().filter_map(|(row, source, marks)| {
            let row = Field { key: key.to_owned(), ..row };
            let value = parent.read_item(&row, &read)?;
            Some((Given { gist: gist(&value), place: row.place, source, marks }, value))
        });
        let (given, values): (Vec<Given>, Vec<T>) = rows.unzip();
        records::compare(&mut tables, &given, parent.problems);
        self.listed.borrow_mut().extend(listed(key, &tables, &given));
        self.days.borrow_mut().push(records::days_of(&given));
        values
    }

    /// Whether the record is a row of a file that has this column, and leaves it blank.
    pub fn is_left_blank(&self, record: &Record, key: &'static str) -> bool {
        let has_column =
            |inventory: &Inventory| inventory.place.file == record.place.file && inventory.columns.contains(key);
        !record.has(key) && self.inventories.borrow().iter().any(has_column)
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

/// Each sheet that gave records, with their days and what they come to. Balances come to nothing, so their debits are added.
fn listed(kind: &'static str, tables: &[Records], given: &[Given]) -> Vec<ListedFile> {
    let mut sheets: Vec<ListedFile> = tables.iter().map(|table| ListedFile::of(kind, &table.inventory)).collect();
    for Given { gist, source, .. } in given {
        let Some(sheet) = source.map(|source| &mut sheets[source]) else { continue };
        sheet.amount += if gist.account.is_some() { gist.amount.at_least_zero() } else { gist.amount };
        if let Some(day) = gist.date {
            sheet.add_day(day);
        }
    }
    sheets
}

/// The codes that a record gives for these dimensions.
pub fn dimensions_of(record: &Record, dimensions: &[Dimension]) -> Dimensions {
    dimensions.iter().filter_map(|&name| Some((name, record.optional::<String>(name.name())?.into()))).collect()
}

/// An amount that cannot be below zero, if it is given.
pub fn not_negative(record: &Record, key: &'static str) -> Option<Money> {
    let amount: Money = record.optional(key)?;
    let fault = || Fault::new("is negative", "give it as a positive amount, or 0");
    record.check(key, Code::BadValue, if amount.is_negative() { Err(fault()) } else { Ok(amount) })
}

/// Refuses each record that says again what an earlier one said, since one of the two would be lost or doubled.
pub fn refuse_repeats<'a, K: Ord>(records: impl IntoIterator<Item = (K, &'a Place)>, what: &str, problems: &Problems) {
    let mut seen = BTreeMap::new();
    for (key, place) in records {
        if let Some(first) = seen.insert(key, place) {
            problems.error(
                Code::Duplicate,
                place,
                format!("{what} is already given at {first}"),
                "keep one of the two, or add them together",
            );
        }
    }
}
