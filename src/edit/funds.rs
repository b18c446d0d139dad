//! A book's second fund. While it has one, records need not name it; once it has two, they all must.

use super::draft::{Address, Draft};
use super::file::BookFile;
use super::trial::Trial;
use super::written::{Written, get};
use crate::base::problem::Problem;
use crate::base::record::Field;

const TABLES: [&str; 12] = [
    "opening",
    "event",
    "cost",
    "leave",
    "accrual",
    "feca.chargeback",
    "feca.payment",
    "feca.estimate",
    "reconciling",
    "abnormal",
    "cas412.plan",
    "pers.payroll",
];

fn implies_the_fund(table: &str, record: &Field) -> bool {
    let has = |key| get(record, key).is_some();
    match table {
        _ if has("fund") => false,
        "accrual" => has("amounts"),
        "reconciling" => !has("partner"),
        _ => true,
    }
}

/// Writes the only fund wherever the book implies it, so that adding another changes no entry.
pub fn name_the_only_fund(file: &BookFile, book: &Written, draft: &mut Draft) -> Result<(), Problem> {
    let [only] = &book.values("fund", "id")[..] else { return Ok(()) };
    for table in TABLES {
        let records = book.records(table).iter().enumerate();
        for (index, _) in records.filter(|(_, record)| implies_the_fund(table, record)) {
            draft.set(Address { table, index }, "fund", only.into())?;
        }
    }
    let Some(entity) = Trial::run(file, &file.text, None).entity else { return Ok(()) };
    let inventories = || entity.run.measured.extract.files.iter().map(|file| &file.inventory);
    for (index, payroll) in entity.run.book.payroll.iter().enumerate() {
        let mut own =
            inventories().filter(|inventory| payroll.source.files.iter().any(|file| file.place == inventory.file));
        if own.any(|inventory| !inventory.columns.contains("fund")) {
            draft.set(Address { table: "payroll", index }, "defaults.fund", only.into())?;
        }
    }
    Ok(())
}
