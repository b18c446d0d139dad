//! The register's records, and what can be looked up in them.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::record::{Action, Batch, Record, Voucher};
use crate::base::calendar::Date;
use crate::base::names::{EntryId, FundId};
use crate::base::problem::Problem;
use crate::book::Book;
use crate::ledger::journal::{Fund, Funds, Tas};
use crate::output::Fingerprint;

/// The register's records, read whole and with their chain verified.
#[derive(Debug, Default)]
pub struct Register {
    pub records: Vec<Record>,
    /// The warning, if the folder has receipts of records that are not among these.
    pub behind: Option<Problem>,
}

impl Register {
    pub fn batches(&self) -> impl DoubleEndedIterator<Item = (&Record, &Batch)> {
        self.records.iter().filter_map(|record| Some((record, record.batch()?)))
    }

    pub fn next_batch(&self) -> u32 {
        self.batches().next_back().map_or(1, |(_, batch)| batch.number + 1)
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

    /// The hash of each file that the last batch read.
    pub fn inputs(&self) -> BTreeMap<&str, &str> {
        self.inputs_at(u32::MAX)
    }

    pub fn inputs_at(&self, number: u32) -> BTreeMap<&str, &str> {
        let mut inputs = BTreeMap::new();
        for (record, batch) in self.batches().filter(|(_, batch)| batch.number <= number) {
            if record.is_format_1() {
                inputs.clear();
            }
            inputs.extend(batch.inputs.iter().map(|Fingerprint { file, sha256 }| (file.as_str(), sha256.as_str())));
        }
        inputs.retain(|_, sha256| !sha256.is_empty());
        inputs
    }

    /// The first batch that was approved with a file of these bytes.
    pub fn first_batch_with(&self, sha256: &str) -> Option<u32> {
        let mut batches = self.batches().map(|(_, batch)| batch);
        batches.find(|batch| batch.inputs.iter().any(|input| input.sha256 == sha256)).map(|batch| batch.number)
    }

    /// Whether batches were approved before the last lock, and none of them with a file of these bytes.
    pub fn is_new_since_lock(&self, sha256: &str) -> bool {
        let lock = self.records.iter().rposition(|record| record.batch().is_none()).unwrap_or_default();
        let Some(last_locked) = self.records[..lock].iter().rev().find_map(Record::batch) else { return false };
        self.first_batch_with(sha256).is_none_or(|first| first > last_locked.number)
    }

    /// The book's funds, and those that have approved entries and are gone from it.
    pub fn funds(&self, book: &Book) -> Funds {
        let mut known: BTreeSet<&FundId> = book.funds.iter().map(|fund| &fund.id).collect();
        let mut funds = book.funds.clone();
        for (record, batch) in self.batches().rev() {
            let opened = record.particulars.iter().flat_map(|particulars| &particulars.opening);
            let opened = opened.flat_map(|opening| &opening.balances).map(|balance| &balance.fund);
            for id in batch.vouchers.iter().map(|voucher| voucher.entry.fund()).chain(opened) {
                if known.insert(id) {
                    let tas = batch.cover.symbols.get(id).and_then(|symbol| Tas::read(symbol));
                    funds.push(Fund { tas, ..Fund::plain(id.clone(), &book.file.place) });
                }
            }
        }
        funds
    }

    /// The name of the entity whose register it is.
    pub fn owner(&self) -> Option<&str> {
        self.records.iter().rev().find_map(|record| match (&record.particulars, record.batch()) {
            (Some(particulars), _) => Some(particulars.entity.as_str()),
            (None, batch) => batch.map(|batch| batch.cover.name.as_str()),
        })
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
