//! The model's ledger: each approval posts the book's changes on the first open day.

use std::collections::BTreeMap;

use super::book::{Account, Book, Cause, Entry, IMPUTED_FINANCING, UNPAID_OBLIGATIONS};
use super::day::Day;
use super::inputs::{Cents, FIRST_YEAR, Inputs};

/// The model keeps upward and downward adjustments of obligations together.
pub const ADJUSTED_OBLIGATIONS: Account = 498100;
pub const PRIOR_YEAR_ERRORS: Account = 740000;
pub const EARLIER_YEARS_ERRORS: Account = 740500;

#[derive(Clone, Copy)]
pub struct Posting {
    pub entry: Entry,
    pub account: Account,
    pub amount: Cents,
    pub posted: Day,
    pub restated: bool,
}

fn closes_each_year(account: Account) -> bool {
    account >= 500000
}

impl Posting {
    pub fn years_late(&self) -> i32 {
        self.posted.fiscal_year() - self.entry.belongs.fiscal_year()
    }

    /// The account that holds it at the end of that day, if the year's closing has left it in one of the model's.
    pub fn account_on(&self, day: Day) -> Option<Account> {
        let this_year = self.posted.fiscal_year() == day.fiscal_year();
        let obligates = self.account == UNPAID_OBLIGATIONS && self.entry.cause != Cause::Paid;
        if self.posted > day || (closes_each_year(self.account) && !this_year) {
            None
        } else if obligates && this_year && self.years_late() > 0 {
            Some(ADJUSTED_OBLIGATIONS)
        } else if self.restated && closes_each_year(self.account) {
            Some(if self.years_late() == 1 { PRIOR_YEAR_ERRORS } else { EARLIER_YEARS_ERRORS })
        } else {
            Some(self.account)
        }
    }

    /// Whether the notes for that year include it.
    pub fn is_reported_in(&self, year: i32) -> bool {
        let reported = if self.restated { self.entry.belongs } else { self.posted }.fiscal_year();
        if self.account == IMPUTED_FINANCING { reported == year } else { reported <= year }
    }
}

pub struct Ledger {
    pub approved: Book,
    pub postings: Vec<Posting>,
    pub locked: Day,
}

impl Ledger {
    pub fn new() -> Ledger {
        Ledger { approved: Book::default(), postings: Vec::new(), locked: Day::year_end(FIRST_YEAR - 1) }
    }

    pub fn book(&self, inputs: &Inputs) -> Book {
        Book::new(inputs, &self.approved.estimates, self.locked)
    }

    pub fn pending(&self, book: &Book, restate: bool) -> Vec<Posting> {
        let mut changes: BTreeMap<_, _> = book.lines.clone();
        for (&line, amount) in &self.approved.lines {
            *changes.entry(line).or_default() -= amount;
        }
        changes.retain(|_, amount| *amount != 0);
        let posting = |((entry, account), amount): ((Entry, Account), Cents)| {
            let posted = entry.belongs.max(self.locked.plus(1));
            let year = posted.fiscal_year();
            let restated_before =
                self.postings.iter().any(|old| old.restated && old.entry == entry && old.posted.fiscal_year() == year);
            let restated = entry.belongs.fiscal_year() < year && (restate || restated_before);
            Posting { entry, account, amount, posted, restated }
        };
        changes.into_iter().map(posting).collect()
    }

    pub fn approve(&mut self, book: Book, restate: bool) {
        self.postings.extend(self.pending(&book, restate));
        self.approved = book;
    }
}
