//! The register's batches and locks.

use super::report::Report;
use crate::base::money::Money;
use crate::base::table::RowSubject;
use crate::base::table::{Section, Table, cells};
use crate::base::wording::count;
use crate::register::Register;

/// Reading the register has verified its chain.
pub fn log(register: &Register) -> Report {
    let mut rows = Table::new(
        "",
        &["record", "batch", "through", "by", "on", "entries", "debits", "digest", "hash", "reason", "against_digest"],
    );
    let has_notes = register.records.iter().any(|record| record.note().is_some());
    rows.columns.extend(has_notes.then(|| "note".to_owned()));
    let mut table =
        Table::new("", &["Record", "Through", "By", "On (UTC)", "Entries", "Debits", "Digest checked", "Hash"]);
    let mut remarks = Vec::new();
    for record in &register.records {
        let batch = record.batch();
        let (entries, debits) = batch
            .map(|batch| {
                (batch.vouchers.len(), batch.vouchers.iter().map(|voucher| voucher.entry.total()).sum::<Money>())
            })
            .unzip();
        let (kind, number) = (if batch.is_some() { "batch" } else { "lock" }, batch.map(|batch| batch.number));
        let digest = batch.map(|batch| batch.digest.as_str());
        let by_digest = record
            .particulars
            .as_ref()
            .and_then(|particulars| particulars.by_digest)
            .map(|given| if given { "yes" } else { "no" });
        let mut cells = cells![
            kind,
            number,
            record.through,
            record.by.as_str(),
            record.on,
            entries,
            debits,
            digest,
            record.hash.as_str(),
            record.reason(),
            by_digest
        ];
        cells.extend(has_notes.then(|| record.note().into()));
        rows.row(cells);
        let name = number.map_or("Lock".to_owned(), |number| format!("Batch {number}"));
        remarks.extend(record.reason().map(|reason| match batch {
            Some(_) => format!("{name} restates earlier years: {reason}"),
            None => format!("The lock through {} was made for this reason: {reason}", record.through),
        }));
        remarks.extend(record.note().map(|note| format!("{name} has this note: {note}")));
        if record.particulars.as_ref().is_some_and(|particulars| particulars.opening.is_some()) && number > Some(1) {
            remarks.push(format!("{name} records opening balances."));
        }
        table.row_about(
            RowSubject { batch: number, ..RowSubject::default() },
            cells![
                name,
                record.through,
                record.by.as_str(),
                record.on,
                entries,
                debits,
                by_digest,
                record.hash.get(..16)
            ],
        );
    }
    let section = match register.records.len() {
        0 => Section::default().note("Nothing has been approved or locked."),
        records => Section::of("", table).with_notes(remarks).note(format!(
            "The chain of {} is verified. Its last hash is {}.",
            count(records, "record"),
            register.head()
        )),
    };
    let name = register.owner().unwrap_or_default();
    Report {
        facts: vec![("head", register.head().to_owned())],
        ..Report::new(name, "Register of approved batches".to_owned(), vec![section], rows)
    }
}
