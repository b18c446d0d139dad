//! One thing that was compared, and how it came out.

use crate::base::calendar::Date;
use crate::base::message::{Message, say};
use crate::base::money::Money;
use crate::base::names::{AccountNumber, EntryId, FundId, words};
use crate::base::problem::Place;
use crate::base::wording::{count, list};
use crate::book::outside::Reconciling;
use crate::ledger::event::Partner;
use crate::register::Change;

words! {
    Check { Entry = "entry", Balance = "balance", Confirmation = "confirmation" }
}

words! {
    Outcome {
        Agrees = "agrees", Explained = "explained", Missing = "missing", Doubled = "doubled",
        Different = "different", Unknown = "unknown",
    }
}

impl Outcome {
    pub fn is_settled(self) -> bool {
        matches!(self, Outcome::Agrees | Outcome::Explained)
    }
}

#[derive(Clone, Debug)]
pub struct Comparison {
    pub check: Check,
    pub date: Date,
    /// The file or the record that gives their figure.
    pub source: Place,
    pub entry: Option<EntryId>,
    pub batch: Option<u32>,
    pub fund: Option<FundId>,
    pub partner: Option<Partner>,
    pub account: Option<AccountNumber>,
    /// For an entry its total debits; otherwise debits less credits.
    pub ours: Money,
    pub theirs: Money,
    pub outcome: Outcome,
    pub note: String,
}

impl Comparison {
    pub(super) fn new(check: Check, date: Date, source: &Place, ours: Money, theirs: Money) -> Comparison {
        Comparison {
            check,
            date,
            source: source.clone(),
            entry: None,
            batch: None,
            fund: None,
            partner: None,
            account: None,
            ours,
            theirs,
            outcome: if ours == theirs { Outcome::Agrees } else { Outcome::Different },
            note: String::new(),
        }
    }

    pub fn difference(&self) -> Money {
        self.theirs - self.ours
    }

    /// Reconciling items explain a difference exactly, or not at all. Gives what they leave of it.
    pub(super) fn explain<'a>(&mut self, items: impl Iterator<Item = &'a Reconciling>) -> Money {
        let items: Vec<&Reconciling> = items.filter(|item| (item.date..=item.until).contains(&self.date)).collect();
        let known: Money = items.iter().map(|item| item.amount).sum();
        let left = self.difference() - known;
        match self.outcome {
            _ if items.is_empty() => {}
            Outcome::Agrees => self.note = format!("reconciling items of {} are not needed", known.grouped()),
            _ if left.is_zero() => {
                self.outcome = Outcome::Explained;
                self.note = list(items.iter().map(|item| &item.reason), "; ");
            }
            _ => self.note = format!("reconciling items of {} leave {}", known.grouped(), left.grouped()),
        }
        if self.outcome.is_settled() { Money::ZERO } else { left }
    }

    pub(super) fn remark(&mut self, remark: &str) {
        self.note = if self.note.is_empty() { remark.to_owned() } else { format!("{remark}; {}", self.note) };
    }

    /// The fund or the partner.
    fn whose(&self) -> &str {
        self.fund.as_ref().map(FundId::as_str).or(self.partner.as_ref().map(Partner::as_str)).unwrap_or_default()
    }

    /// In a few words, for the checklist.
    pub fn summary(&self) -> Message {
        let Comparison { date, ours, theirs, outcome, .. } = *self;
        match (&self.entry, &self.account) {
            (Some(entry), _) => say!("{entry} is {outcome}", entry, outcome),
            (None, Some(account)) => {
                say!(
                    "{whose} {account} at {date} is {ours} here and {theirs} there",
                    whose = self.whose(),
                    account,
                    date,
                    ours,
                    theirs
                )
            }
            (None, None) => self.note.clone().into(),
        }
    }

    /// Of `row`.
    pub const HEADINGS: &[&str] = &["At", "Whose", "Here", "There", "Outcome", "Entry or account"];

    /// For the checklist's table.
    pub fn row(&self) -> Message {
        let Comparison { date, ours, theirs, outcome, .. } = *self;
        let entry = self.entry.as_ref().map(EntryId::as_str);
        let what = entry.or(self.account.as_ref().map(AccountNumber::as_str)).unwrap_or(&self.note);
        say!("{date} {whose} {ours} {theirs} {outcome} {what}", date, whose = self.whose(), ours, theirs, outcome, what)
    }
}

/// Only what is approved is compared, so a difference may be no more than what is pending up to its date.
pub fn pending_remark<'a>(comparisons: impl Iterator<Item = &'a Comparison>, pending: &[Change]) -> Option<String> {
    let open = comparisons.filter(|own| matches!(own.outcome, Outcome::Different | Outcome::Unknown));
    let date = open.map(|own| own.date).max()?;
    let changes = pending.iter().filter(|change| change.voucher.entry.date() <= date).count();
    (changes > 0).then(|| {
        format!("The approval of {} up to {date} is pending, and may settle what differs", count(changes, "change"))
    })
}
