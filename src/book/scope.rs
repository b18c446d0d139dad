//! What a book's records are read against, and the keys and readings that they share.

use std::cell::RefCell;
use std::collections::BTreeMap;

use super::section::Section;
use crate::base::calendar::{Date, Year};
use crate::base::dimension::{Dimension, Dimensions};
use crate::base::message::{Message, RecordKind, first_few, say};
use crate::base::money::Money;
use crate::base::names::{AccountNumber, CostCenter, FundId, Unit};
use crate::base::problem::{Code, Fault, Place, Problems};
use crate::base::record::{Field, Key, KeyName, Record, Value, ValueKind};

use crate::input::keys::FILE;
use crate::input::records::{self, Gist, Given, Records};
use crate::input::{self, Days, Folder, Holds, InputFile, Inventory, ListedFile, ignored_by_any};

use crate::ledger::journal::Funds;
use crate::ledger::rules::Chart;

/// A book with one fund may leave it out.
pub const FUND: Key<String> =
    Key::new("fund", "Fund").kind(ValueKind::Among { kind: RecordKind::Fund, key: "id" }).required_in_form();
pub const COST_CENTER: Key<CostCenter> = Key::new("cost_center", "Cost center").rare();
pub const ACCOUNT: Key<String> = Key::new("account", "Account number").required();
pub const DEBIT: Key<Money> = Key::new("debit", "Debit");
pub const CREDIT: Key<Money> = Key::new("credit", "Credit");
pub const AMOUNT: Key<Money> = Key::new("amount", "Amount").required();
pub const AS_OF: Key<Date> = Key::new("date", "As of").required();
pub const YEAR: Key<Year> = Key::new("year", "Fiscal year").required();
pub const REASON: Key<String> = Key::new("reason", "Reason").required();
pub const SOURCE: Key<String> = Key::new("source", "Source");
pub const REMEASURE: Key<bool> = Key::new("remeasure", "Measure again")
    .rare()
    .help("Choose Yes only if a figure that is already locked was an error. It is then computed afresh.");

pub struct Scope<'a> {
    pub funds: &'a Funds,
    pub chart: &'a Chart,
    /// The dimensions that records give, and not those that rules set.
    pub dimensions: Vec<Dimension>,
    pub folder: Folder<'a>,
    pub start: Option<Date>,
    pub table_files: RefCell<Vec<InputFile>>,
    /// What became of the rows of each table file.
    pub inventories: RefCell<Vec<Inventory>>,
    pub listed: RefCell<Vec<ListedFile>>,
    pub days: RefCell<Vec<Days>>,
}

impl Scope<'_> {
    /// The record's `fund`, or the only one there is.
    pub fn optional_fund(&self, record: &Record) -> Option<FundId> {
        match record.get(FUND) {
            Some(name) => record.check(FUND, Code::UnknownFund, self.funds.named(&name).cloned()),
            None => self.funds.sole().cloned(),
        }
    }

    pub fn fund(&self, record: &Record) -> Option<FundId> {
        if !record.has(FUND) && self.funds.iter().len() > 1 {
            let ids: Vec<_> = self.funds.iter().map(|fund| &fund.id).collect();
            record.missing(
                FUND,
                say!("the book has several funds: add `fund` with one of {ids}", ids = first_few(ids, 20)),
            );
        }
        self.optional_fund(record)
    }

    pub fn account(&self, record: &Record) -> Option<AccountNumber> {
        let name = record.get(ACCOUNT)?;
        Some(record.check(ACCOUNT, Code::UnknownAccount, self.chart.account(&name))?.number.clone())
    }

    pub fn unit(&self, record: &Record) -> Option<Unit> {
        let cost_center = record.get(COST_CENTER).unwrap_or_default();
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
                let cause = say!("had expired by {date} and handed its unfunded liabilities on", date);
                record.check(
                    FUND,
                    Code::ExpiredFund,
                    Err(Fault::new(cause, format!("use its successor, fund = {:?}", current.as_str()))),
                )
            }
        }
    }

    pub fn carrying_unit(&self, record: &Record, date: Option<Date>) -> Option<Unit> {
        let cost_center = record.get(COST_CENTER).unwrap_or_default();
        let dimensions = self.dimensions(record);
        Some(Unit { fund: self.carrying_fund(record, date)?, cost_center, dimensions })
    }

    /// A list of records, where one that has a `file` stands for that table file's rows.
    pub fn records<T>(
        &self,
        parent: &Record,
        section: &Section,
        read: impl Fn(&Record) -> Option<T>,
        gist: impl Fn(&T) -> Gist,
    ) -> Vec<T> {
        let key = section.kind.name();
        let mut columns = section.columns.clone();
        if columns.iter().any(|column| column.name == COST_CENTER.name()) {
            columns.extend(self.dimensions.iter().map(dimension_column));
        }
        let mut rows = Vec::new();
        let mut tables = Vec::new();
        let ignored = ignored_by_any(parent.items(key));
        for item in parent.items(key) {
            if !matches!(&item.value, Value::Table(fields) if fields.iter().any(|field| field.key == FILE.name())) {
                rows.push((item.clone(), None, Default::default()));
                continue;
            }
            let (files, read) = parent
                .read_item(item, |record| records::read(record, &columns, self.folder, self.funds, &ignored))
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
    pub fn is_left_blank(&self, record: &Record, key: impl KeyName) -> bool {
        let has_column =
            |inventory: &Inventory| inventory.place.file == record.place.file && inventory.columns.contains(key.name());
        !record.has(key) && self.inventories.borrow().iter().any(has_column)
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

pub fn dimension_column(dimension: &Dimension) -> input::ColumnKey {
    input::ColumnKey::new(Dimension::name(*dimension), Holds::Text).grouping()
}

/// The codes that a record gives for these dimensions.
pub fn dimensions_of(record: &Record, dimensions: &[Dimension]) -> Dimensions {
    dimensions.iter().filter_map(|&name| Some((name, record.optional::<String>(name)?.into()))).collect()
}

/// An amount that cannot be below zero, if it is given.
pub fn not_negative(record: &Record, key: Key<Money>) -> Option<Money> {
    let amount = record.get(key)?;
    if amount.is_negative() {
        record.refuse(key, "is negative", "give it as a positive amount, or 0");
        return None;
    }
    Some(amount)
}

/// Refuses each record that says again what an earlier one said, since one of the two would be lost or doubled.
pub fn refuse_repeats<'a, K: Ord>(
    records: impl IntoIterator<Item = (K, &'a Place)>,
    what: &'static str,
    problems: &Problems,
) {
    let mut seen = BTreeMap::new();
    for (key, place) in records {
        if let Some(first) = seen.insert(key, place) {
            problems.error(
                Code::Duplicate,
                place,
                say!("{what} is already given at {first}", what = Message::from(what), first),
                "keep one of the two, or add them together",
            );
        }
    }
}
