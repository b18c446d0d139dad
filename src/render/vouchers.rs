//! A run of entries on its way out, and how templates see it.

use std::collections::BTreeMap;

use tera::Value;

use super::engine::fields;
use super::filters::one_line;
use crate::base::calendar::{Date, Year};
use crate::base::money::Money;
use crate::base::names::EntryId;
use crate::ledger::journal::{Account, Entry, Line};
use crate::register::{Batch, Cover, Record, Voucher, VoucherKind};

pub struct Vouchers<'a> {
    pub cover: Cover,
    pub through: Date,
    /// Without it, this is a draft.
    pub approval: Option<(&'a Record, &'a Batch)>,
    /// The selection, in words, if these are not all of the entries.
    pub only: Option<String>,
    pub postings: Vec<Posting<'a>>,
}

/// An entry, and what it adjusts if it comes from a review or the register.
#[derive(Clone, Copy)]
pub struct Posting<'a> {
    pub entry: &'a Entry,
    pub voucher: Option<&'a Voucher>,
    /// Among a year's entries, the cover and approval of its own batch.
    pub batch: Option<&'a Vouchers<'a>>,
}

impl<'a> From<&'a Voucher> for Posting<'a> {
    fn from(voucher: &'a Voucher) -> Posting<'a> {
        Posting { entry: &voucher.entry, voucher: Some(voucher), batch: None }
    }
}

impl Posting<'_> {
    pub fn belongs(&self) -> Date {
        self.voucher.map_or(self.entry.date(), |voucher| voucher.belongs)
    }

    /// The entry that it adjusts or reverses.
    pub fn original(&self) -> &str {
        self.voucher
            .filter(|voucher| voucher.kind != VoucherKind::Original)
            .map(|voucher| &voucher.original)
            .map_or("", EntryId::as_str)
    }
}

/// The ledger's own code for one of ours, or ours if the book maps none.
fn mapped<'a, K: Ord>(codes: &'a BTreeMap<K, String>, key: &K, own: &'a str) -> &'a str {
    codes.get(key).map_or(own, String::as_str)
}

impl Vouchers<'_> {
    pub fn ledger_fund<'a>(&'a self, entry: &'a Entry) -> &'a str {
        mapped(&self.cover.settings.funds, entry.fund(), entry.fund().as_str())
    }

    pub fn ledger_account<'a>(&'a self, line: &'a Line) -> &'a str {
        mapped(&self.cover.settings.accounts, line.account(), line.account().as_str())
    }

    pub fn ledger_cost_center<'a>(&'a self, line: &'a Line) -> &'a str {
        mapped(&self.cover.settings.cost_centers, line.cost_center(), line.cost_center().as_str())
    }

    pub fn symbol(&self, entry: &Entry) -> &str {
        self.cover.symbols.get(entry.fund()).map_or("", String::as_str)
    }

    pub fn lines(&self) -> impl Iterator<Item = (&Entry, &Line)> {
        self.postings.iter().flat_map(|posting| posting.entry.lines().iter().map(|line| (posting.entry, line)))
    }

    pub fn total(&self) -> Money {
        self.postings.iter().map(|posting| posting.entry.total()).sum()
    }

    /// The year, if these are a year's entries from any number of batches.
    pub fn year(&self) -> Option<Year> {
        let first = self.postings.first()?;
        Some(first.batch?.cover.calendar.year_of(first.entry.date()))
    }

    /// "Batch 3", or a warning that nothing here is approved.
    pub fn label(&self) -> String {
        if let Some(year) = self.year() {
            return format!("All that was posted in {year}, not for loading");
        }
        match (self.approval, &self.only) {
            (Some((_, batch)), _) => format!("Batch {}", batch.number),
            (None, Some(only)) => format!("DRAFT, not approved; only {}", one_line(only)),
            (None, None) => "DRAFT, not approved".to_owned(),
        }
    }

    /// The day of approval; a draft must not read the clock, so it takes `through`.
    pub fn created(&self) -> Date {
        self.approval.map_or(self.through, |(record, _)| record.on)
    }

    pub fn book_view(&self) -> Value {
        let cover = &self.cover;
        fields! { "name" => cover.name.as_str(), "preparer" => cover.preparer.as_deref().unwrap_or_default(), "through" => self.through.to_string() }
    }

    pub fn batch_view(&self) -> Value {
        if self.year().is_some() {
            return fields! { "label" => self.label() };
        }
        let (record, batch) = (self.approval.map(|(record, _)| record), self.approval.map(|(_, batch)| batch));
        fields! {
            "label" => self.label(),
            "number" => batch.map_or(0, |batch| batch.number),
            "created" => self.created().to_string(),
            "approved_by" => record.map_or("", |record| &record.by),
            "hash" => record.map_or("", |record| &record.hash),
        }
    }

    pub fn totals_view(&self) -> Value {
        fields! { "entries" => self.postings.len(), "lines" => self.lines().count(), "debits" => self.total().to_string(), "credits" => self.total().to_string() }
    }

    pub fn widths_view(&self) -> Value {
        let widest = |length: fn(&Line) -> usize| self.lines().map(|(_, line)| length(line)).max().unwrap_or(0);
        fields! {
            "label" => widest(|line| line.account().as_str().len() + 1 + line.account.title.len().min(Account::SHORT_TITLE)),
            "cost_center" => widest(|line| line.cost_center().as_str().chars().count()),
            "amount" => self.total().grouped().len().max(6),
        }
    }
}
