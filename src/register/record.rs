//! The register's records, and the hash that chains each to the one before.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use crate::base::calendar::{Calendar, Date, Year};
use crate::base::dimension::{Dimension, Dimensions};
use crate::base::money::Money;
use crate::base::names::{AccountNumber, CostCenter, EntryId, FundId, Word, hex, words};
use crate::book::Book;
use crate::book::export::Settings;
use crate::ledger::journal::{Account, Entry, Party};
use crate::measure::standing::{Estimate, Subject};
use crate::output::Fingerprint;

#[derive(Debug)]
pub struct Record {
    /// The last day that a batch compared, or that a lock closed.
    pub through: Date,
    pub by: String,
    pub on: Date,
    pub action: Action,
    /// Absent from a record of format 1.
    pub particulars: Option<Particulars>,
    pub hash: String,
}

/// What format 2 adds to a record. Its serialized form is part of that format, so a new field needs a default.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Particulars {
    /// Whose register it is.
    pub entity: String,
    /// Why a batch's prior-year adjustments are restated, or why a lock was made in spite of something.
    pub reason: Option<String>,
    /// The opening balances, if this batch approved them.
    pub opening: Option<KeptOpening>,
    /// The estimates that are new or changed in this batch, and those that it withdraws.
    pub estimates: Vec<Estimate>,
    pub withdrawn: Vec<Subject>,
    /// Whether a batch was approved against the digest of a review.
    pub by_digest: Option<bool>,
    /// The fingerprints of the warnings that stood for the days which a lock closes.
    pub warnings: Vec<String>,
    /// Those that the book declared.
    pub dimensions: Vec<Dimension>,
    /// The accounts of the roles that the book had changed.
    pub roles: BTreeMap<String, Vec<AccountNumber>>,
    /// What the approver said of a batch.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub note: Option<String>,
    /// Absent from a batch of a release that kept no files.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub evidence: Option<Evidence>,
}

/// What a batch put in `register.files`, beyond its inputs.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Evidence {
    /// False if only the book's text was kept.
    pub with_files: bool,
    /// The ledger's own files, which the book names but no entry rests on.
    pub ledgers: Vec<Fingerprint>,
    /// The fingerprint of the review packet.
    pub packet: String,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct KeptOpening {
    pub year: Option<Year>,
    pub balances: Vec<KeptBalance>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct KeptBalance {
    pub fund: FundId,
    pub account: Account,
    pub party: Party,
    pub amount: Money,
    #[serde(default, skip_serializing_if = "is_blank")]
    pub cost_center: CostCenter,
    #[serde(default, skip_serializing_if = "Dimensions::is_empty")]
    pub dimensions: Dimensions,
}

fn is_blank(cost_center: &CostCenter) -> bool {
    cost_center.as_str().is_empty()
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
    /// The trial balance, worksheets and checklist as they stood, in the form that `kept` reads.
    pub sheets: String,
    /// In format 1 every file. In format 2 those that changed, with an empty hash for one that is no longer read.
    pub inputs: Vec<Fingerprint>,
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
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub dimensions: Vec<Dimension>,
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
                .iter()
                .filter_map(|fund| Some((fund.id.clone(), fund.tas.as_ref()?.to_string())))
                .collect(),
            settings: book.export.clone(),
            dimensions: book.dimensions().to_vec(),
        }
    }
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
    /// It corrects a material error in a closed year.
    pub restated: bool,
}

impl Voucher {
    pub fn is_prior_year(&self, calendar: Calendar) -> bool {
        calendar.year_of(self.belongs) < calendar.year_of(self.entry.date())
    }
}

/// SHA-256 over a run of fields, each with its length. Stored hashes depend on this recipe: it must never change.
/// What format 2 adds is hashed only where it is present, so the records of format 1 keep their hashes.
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

    pub fn inputs(&mut self, inputs: &[Fingerprint]) {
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
        if voucher.restated {
            self.fields(&["restated"]);
        }
        for line in entry.lines() {
            if let Some(own) = &line.stands_for {
                self.account("stands for", own);
            }
            line.dimensions.iter().for_each(|(name, code)| self.fields(&["dimension", name.name(), code]));
            self.account("line", &line.account);
            self.fields(&[line.cost_center.as_str(), line.party.federal_mark(), line.party.partner_code()]);
            self.pending.extend_from_slice(&line.amount.cents().to_le_bytes());
        }
        self.hash.update(&self.pending);
        self.pending.clear();
    }

    pub fn account(&mut self, mark: &str, account: &Account) {
        let Account { number, title, kind, normal_balance } = account;
        self.fields(&[mark, number.as_str(), title, kind.word(), normal_balance.word()]);
    }

    pub fn finish(mut self) -> String {
        self.hash.update(&self.pending);
        hex(&self.hash.finalize())
    }
}

/// A record's JSON as the register holds it, since a later release may write it otherwise.
pub(super) struct Stored<'a> {
    pub cover: &'a str,
    pub particulars: Option<&'a str>,
}

impl Record {
    pub fn batch(&self) -> Option<&Batch> {
        match &self.action {
            Action::Batch(batch) => Some(batch),
            Action::Lock => None,
        }
    }

    pub fn is_format_1(&self) -> bool {
        self.particulars.is_none()
    }

    /// The dimensions that its lines may have.
    pub fn dimensions(&self) -> &[Dimension] {
        self.particulars.as_ref().map_or(&[], |particulars| &particulars.dimensions)
    }

    pub fn reason(&self) -> Option<&str> {
        self.particulars.as_ref()?.reason.as_deref()
    }

    pub fn note(&self) -> Option<&str> {
        self.particulars.as_ref()?.note.as_deref()
    }

    /// Whether it is a batch that corrects a material error in a closed year.
    pub fn restates(&self) -> bool {
        self.batch()
            .is_some_and(|batch| self.reason().is_some() || batch.vouchers.iter().any(|voucher| voucher.restated))
    }

    pub(super) fn label(&self) -> String {
        self.batch().map_or(format!("the lock through {}", self.through), |batch| format!("batch {}", batch.number))
    }

    pub(super) fn chained_to(&self, previous: &str, stored: &Stored) -> String {
        let mut hasher = Hasher::default();
        hasher.fields(&[previous, &self.through.to_string(), &self.by, &self.on.to_string()]);
        if let Some(particulars) = stored.particulars {
            hasher.fields(&["particulars", particulars]);
        }
        if let Some(batch) = self.batch() {
            hasher.fields(&["batch", &batch.number.to_string(), &batch.digest, stored.cover, &batch.sheets]);
            hasher.inputs(&batch.inputs);
            batch.vouchers.iter().for_each(|voucher| hasher.voucher(voucher));
        }
        hasher.finish()
    }
}
