//! The register's batches and locks.

use super::Report;
use crate::money::Money;
use crate::register::{Action, Register};
use crate::table::{Section, Table, cells};
use crate::wording::count;

/// Reading the register has verified its chain.
pub fn log(register: &Register) -> Report {
    let mut rows = Table::new("", &["record", "batch", "through", "by", "on", "entries", "debits", "digest", "hash"]);
    let mut table = Table::new("", &["Record", "Through", "By", "On (UTC)", "Entries", "Debits", "Hash"]);
    for record in &register.records {
        let batch = if let Action::Batch(batch) = &record.action { Some(batch) } else { None };
        let (entries, debits) = batch
            .map(|batch| {
                (batch.vouchers.len(), batch.vouchers.iter().map(|voucher| voucher.entry.total()).sum::<Money>())
            })
            .unzip();
        let (kind, number) = (if batch.is_some() { "batch" } else { "lock" }, batch.map(|batch| batch.number));
        let digest = batch.map(|batch| batch.digest.as_str());
        rows.row(cells![
            kind,
            number,
            record.through,
            record.by.as_str(),
            record.on,
            entries,
            debits,
            digest,
            record.hash.as_str()
        ]);
        let name = number.map_or("Lock".to_owned(), |number| format!("Batch {number}"));
        table.row(cells![name, record.through, record.by.as_str(), record.on, entries, debits, record.hash.get(..16)]);
    }
    let section = match register.records.len() {
        0 => Section::default().note("Nothing has been approved or locked."),
        records => Section::of("", table).note(format!(
            "The chain of {} is verified. Its last hash is {}.",
            count(records, "record"),
            register.head()
        )),
    };
    let name = register.batches().last().map_or("", |(_, batch)| &batch.cover.name);
    Report {
        facts: vec![("head", register.head().to_owned())],
        ..Report::new(name, "Register of approved batches".to_owned(), vec![section], rows)
    }
}
