//! What has been approved, and the difference from it.

mod approve;
mod cautions;
mod record;
mod review;
mod store;

use std::collections::HashMap;
use std::path::Path;

use crate::book::{self, Book};
use crate::calendar::Date;
use crate::journal::Entry;
use crate::names::EntryId;
use crate::problem::{Place, Problem};
use crate::wording::count;
pub use approve::{approve, lock};
pub use record::{Action, Batch, Cover, InputHash, Record, Voucher, VoucherKind};
pub use review::{Change, ChangeKind, Review, changes};
pub use store::FILE_NAME;

/// The register's records, read whole and with their chain verified.
#[derive(Debug, Default)]
pub struct Register {
    pub records: Vec<Record>,
}

impl Register {
    /// The register beside a book, or an empty one if nothing was ever recorded. The book itself is not read.
    pub fn beside(book: &Path) -> Result<Register, Problem> {
        store::read(&book::locate(book).with_file_name(FILE_NAME))
    }

    pub fn of(book: &Book) -> Result<Register, Problem> {
        let register = Register::beside(&book.file.path)?;
        register.check_owner(book).map(|()| register)
    }

    /// Two books in one folder would share a register, and each would withdraw the other's entries.
    fn check_owner(&self, book: &Book) -> Result<(), Problem> {
        let other = |cover: &&Cover| cover.file != *book.file.place.file && cover.name != book.heading.name;
        match self.batches().last().map(|(_, batch)| &batch.cover).filter(other) {
            Some(cover) if book.file.path.with_file_name(&cover.file).exists() => {
                let cause = format!("belongs to another book in this folder, {} ({:?})", cover.file, cover.name);
                Err(Problem::error("register", &Place::file(FILE_NAME), cause, "give each book a folder of its own"))
            }
            _ => Ok(()),
        }
    }

    pub fn batches(&self) -> impl Iterator<Item = (&Record, &Batch)> {
        self.records.iter().filter_map(|record| match &record.action {
            Action::Batch(batch) => Some((record, &**batch)),
            Action::Lock => None,
        })
    }

    pub fn batch(&self, number: u32) -> Result<(&Record, &Batch), Problem> {
        self.batches().find(|(_, batch)| batch.number == number).ok_or_else(|| {
            let cause =
                format!("there is no batch {number}: the register has {}", count(self.batches().count(), "batch"));
            Problem::error(
                "no-such-batch",
                &Place::file(FILE_NAME),
                cause,
                "`fedjournal log` lists the batches, and `fedjournal approve` records one",
            )
        })
    }

    pub fn vouchers(&self) -> impl Iterator<Item = &Voucher> {
        self.batches().flat_map(|(_, batch)| &batch.vouchers)
    }

    /// The vouchers of each generated entry, in the order of their approval.
    pub fn by_original(&self) -> HashMap<&EntryId, Vec<&Voucher>> {
        let mut vouchers: HashMap<_, Vec<_>> = HashMap::new();
        self.vouchers().for_each(|voucher| vouchers.entry(&voucher.original).or_default().push(voucher));
        vouchers
    }

    /// The entries as the ledger has them, by posting date. Those that belong before the book are in its opening
    /// balances.
    pub fn posted(&self, book: &Book) -> Vec<&Entry> {
        self.vouchers()
            .filter(|voucher| Some(voucher.belongs) >= book.heading.start())
            .map(|voucher| &voucher.entry)
            .collect()
    }

    /// The latest lock, which reaches furthest.
    pub fn lock(&self) -> Option<&Record> {
        self.records.iter().rfind(|record| matches!(record.action, Action::Lock))
    }

    pub fn locked_through(&self) -> Option<Date> {
        self.lock().map(|lock| lock.through)
    }

    /// The hash that the next record is chained to.
    pub fn head(&self) -> &str {
        self.records.last().map_or("", |record| &record.hash)
    }
}
