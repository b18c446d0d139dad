//! The files that a book reads, each with its days, its amount and its proof.

use crate::base::problem::Problems;
use crate::book::outside::LedgerFile;
use crate::input::{BALANCE, InputFile, ListedFile};
use crate::measure::run::Run;
use crate::register::entity::Entity;

/// The payroll files, then the table files. The ledger's own files are no input of the entries, and are listed apart.
pub fn inputs(run: &Run) -> Vec<ListedFile> {
    let mut files = payroll(run);
    files.extend(ListedFile::joined(run.book.listed_tables.iter().cloned()));
    files
}

/// Their days are the ends of their first and last periods.
pub fn payroll(run: &Run) -> Vec<ListedFile> {
    let extract = &run.measured.extract;
    let mut sheets = Vec::new();
    for file in &extract.files {
        let source = run.book.payroll[file.source].name.clone();
        sheets.push(ListedFile { source, amount: file.gross_pay(), ..ListedFile::of("payroll", &file.inventory) });
    }
    for group in &extract.groups {
        for span in &group.rows {
            sheets[span.file].add_day(group.key.period_end);
        }
    }
    ListedFile::joined(sheets)
}

/// These are read only when they are asked for, so what is wrong with them comes to light here.
pub fn ledgers(run: &Run, problems: &Problems) -> Vec<ListedFile> {
    let mut sheets = Vec::new();
    for LedgerFile { export, date, from, .. } in &run.book.outside.ledgers {
        let Some(lines) = export.read(problems) else { continue };
        for inventory in &lines.inventories {
            let days = Some((from.unwrap_or(*date), *date));
            let column = if inventory.columns.contains("debit") { "debit" } else { BALANCE.name };
            let amount = inventory.kept.get(column).copied().unwrap_or_default();
            sheets.push(ListedFile { days, amount, ..ListedFile::of("ledger", inventory) });
        }
    }
    ListedFile::joined(sheets)
}

/// The first batch that was approved with the file as it is now.
pub fn first_batch(Entity { run, register }: &Entity, file: &ListedFile) -> Option<u32> {
    register.first_batch_with(on_disk(run, file)?.sha256().ok()?)
}

/// The file on disk, for its fingerprint.
pub fn on_disk<'a>(run: &'a Run, file: &ListedFile) -> Option<&'a InputFile> {
    let ledgers = run.book.outside.ledgers.iter().flat_map(|ledger| ledger.export.files());
    run.book.inputs().chain(ledgers).find(|own| own.place.file == file.name)
}
