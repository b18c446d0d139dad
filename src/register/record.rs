//! The register's records, and the hash that chains each to the one before.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use crate::book::Book;
use crate::book::export::Settings;
use crate::calendar::{Calendar, Date};
use crate::journal::Entry;
use crate::names::{EntryId, FundId, Word, hex, words};
use crate::table::Sheet;

#[derive(Debug)]
pub struct Record {
    /// The last day that a batch compared, or that a lock closed.
    pub through: Date,
    pub by: String,
    pub on: Date,
    pub action: Action,
    pub hash: String,
}

#[derive(Debug)]
pub enum Action {
    Batch(Box<Batch>),
    Lock,
}

#[derive(Debug)]
pub struct Batch {
    pub number: u32,
    /// Of the review that was approved.
    pub digest: String,
    pub cover: Cover,
    /// The trial balance, worksheets and checklist as they stood.
    pub sheets: Vec<Sheet>,
    pub inputs: Vec<InputHash>,
    pub vouchers: Vec<Voucher>,
}

/// What an export needs from the book. Its serialized form is part of the register's format.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Cover {
    pub name: String,
    pub file: String,
    pub preparer: Option<String>,
    pub calendar: Calendar,
    /// Each fund's Treasury Account Symbol, as it is printed.
    pub symbols: BTreeMap<FundId, String>,
    pub settings: Settings,
}

impl Cover {
    pub fn of(book: &Book) -> Cover {
        Cover {
            name: book.heading.name.clone(),
            file: book.file.place.file.to_string(),
            preparer: book.heading.preparer.clone(),
            calendar: book.heading.calendar,
            symbols: book
                .funds
                .0
                .iter()
                .filter_map(|fund| Some((fund.id.clone(), fund.tas.as_ref()?.to_string())))
                .collect(),
            settings: book.export.clone(),
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct InputHash {
    pub file: String,
    pub sha256: String,
}

words! {
    VoucherKind { Original = "original", Adjustment = "adjustment", Reversal = "reversal" }
}

/// An entry as it goes to the ledger: dated its posting date, and linked to the generated entry that it serves.
#[derive(Clone, Debug)]
pub struct Voucher {
    pub entry: Entry,
    pub kind: VoucherKind,
    pub original: EntryId,
    pub belongs: Date,
}

impl Voucher {
    pub fn is_prior_year(&self, calendar: Calendar) -> bool {
        calendar.year_of(self.belongs) < calendar.year_of(self.entry.date())
    }
}

/// SHA-256 over a run of fields, each with its length. Stored hashes depend on this recipe: it must never change.
#[derive(Default)]
pub(super) struct Hasher {
    hash: Sha256,
    pending: Vec<u8>,
}

impl Hasher {
    pub fn fields(&mut self, fields: &[&str]) {
        for field in fields {
            self.pending.extend_from_slice(&(field.len() as u32).to_le_bytes());
            self.pending.extend_from_slice(field.as_bytes());
        }
    }

    pub fn inputs(&mut self, inputs: &[InputHash]) {
        inputs.iter().for_each(|input| self.fields(&["input", &input.file, &input.sha256]));
    }

    pub fn voucher(&mut self, voucher: &Voucher) {
        let (entry, purpose) = (&voucher.entry, voucher.entry.purpose());
        self.fields(&[
            "entry",
            entry.id().as_str(),
            voucher.kind.word(),
            voucher.original.as_str(),
            entry.fund().as_str(),
        ]);
        self.fields(&[
            &voucher.belongs.to_string(),
            &entry.date().to_string(),
            purpose.rule.as_str(),
            &purpose.description,
            &purpose.authority,
        ]);
        for line in entry.lines() {
            let account = &line.account;
            self.fields(&[
                "line",
                account.number.as_str(),
                &account.title,
                account.kind.word(),
                account.normal_balance.word(),
            ]);
            self.fields(&[line.cost_center.as_str(), line.party.federal_mark(), line.party.partner_code()]);
            self.pending.extend_from_slice(&line.amount.cents().to_le_bytes());
        }
        self.hash.update(&self.pending);
        self.pending.clear();
    }

    pub fn finish(mut self) -> String {
        self.hash.update(&self.pending);
        hex(&self.hash.finalize())
    }
}

impl Record {
    /// `stored` is the batch's cover and sheets as the register holds them, since a later release may write them
    /// otherwise.
    pub(super) fn chained_to(&self, previous: &str, stored: [&str; 2]) -> String {
        let mut hasher = Hasher::default();
        hasher.fields(&[previous, &self.through.to_string(), &self.by, &self.on.to_string()]);
        if let Action::Batch(batch) = &self.action {
            hasher.fields(&["batch", &batch.number.to_string(), &batch.digest, stored[0], stored[1]]);
            hasher.inputs(&batch.inputs);
            batch.vouchers.iter().for_each(|voucher| hasher.voucher(voucher));
        }
        hasher.finish()
    }
}
