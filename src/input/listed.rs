//! A file as the list of a book's files gives it.

use std::sync::Arc;

use indexmap::IndexMap;

use super::proof::Proof;
use super::rows::Inventory;
use crate::base::calendar::Date;
use crate::base::money::Money;
use crate::base::names::SourceName;

#[derive(Clone, Debug, PartialEq)]
pub struct ListedFile {
    /// From the book's folder.
    pub name: Arc<str>,
    /// The book's key for the record that reads it.
    pub kind: &'static str,
    /// The payroll that reads it, if that has a name.
    pub source: SourceName,
    /// The first and last day that its rows are for.
    pub days: Option<(Date, Date)>,
    pub rows: u64,
    /// A payroll's gross pay, the debits of balances, or what other records come to.
    pub amount: Money,
    pub proof: Proof,
}

impl ListedFile {
    /// One sheet of it, with no days or amount yet.
    pub fn of(kind: &'static str, inventory: &Inventory) -> ListedFile {
        ListedFile {
            name: inventory.file.file.clone(),
            kind,
            source: SourceName::default(),
            days: None,
            rows: inventory.records(),
            amount: Money::ZERO,
            proof: inventory.proof,
        }
    }

    pub fn add_day(&mut self, day: Date) {
        self.days = Some(self.days.map_or((day, day), |(first, last)| (first.min(day), last.max(day))));
    }

    /// One for each file, in the order of their first sheets. A workbook is as well proved as its weakest sheet.
    pub fn joined(sheets: impl IntoIterator<Item = ListedFile>) -> Vec<ListedFile> {
        let mut files: IndexMap<_, ListedFile> = IndexMap::new();
        for sheet in sheets {
            let key = (sheet.name.clone(), sheet.kind, sheet.source.clone());
            let Some(file) = files.get_mut(&key) else {
                files.insert(key, sheet);
                continue;
            };
            file.rows += sheet.rows;
            file.amount += sheet.amount;
            file.proof = file.proof.min(sheet.proof);
            if let Some((first, last)) = sheet.days {
                file.add_day(first);
                file.add_day(last);
            }
        }
        files.into_values().collect()
    }
}
