//! The model's ledger: each approval posts the book's changes on the first open day.

use std::collections::BTreeMap;

use super::book::{
    ADJUSTED_OBLIGATIONS, Account, Book, CASH, Cause, Entry, IMPUTED_FINANCING, OUTLAYS, REFUNDS, UNPAID_OBLIGATIONS,
};
use super::day::Day;
use super::inputs::{Cents, FIRST_YEAR, Fund, Inputs};

pub const PRIOR_YEAR_ERRORS: Account = 740000;
pub const EARLIER_YEARS_ERRORS: Account = 740500;

#[derive(Clone, Copy)]
pub struct Posting {
    pub entry: Entry,
    /// The account that the book has.
    pub account: Account,
    pub amount: Cents,
    pub posted: Day,
    pub restated: bool,
    /// It is of a payment that takes back what an earlier year obligated and disbursed.
    is_refund: bool,
    /// It is of a payment whose cost was posted in an earlier year, which has been closed since.
    cost_is_closed: bool,
}

fn closes_each_year(account: Account) -> bool {
    account >= 500000 || [OUTLAYS, REFUNDS].contains(&account)
}

impl Posting {
    fn years_late(&self) -> i32 {
        self.posted.fiscal_year() - self.entry.belongs.fiscal_year()
    }

    pub fn is_of_an_earlier_year(&self) -> bool {
        self.years_late() > 0
    }

    pub fn is_opening(&self) -> bool {
        self.entry.cause == Cause::Opening
    }

    /// The account that the ledger takes it in.
    pub fn posted_account(&self) -> Account {
        let is_late = self.is_of_an_earlier_year();
        match (self.account, self.entry.cause) {
            (OUTLAYS, _) if self.is_refund => REFUNDS,
            (UNPAID_OBLIGATIONS, _) if self.is_refund => ADJUSTED_OBLIGATIONS,
            // Closing has merged the downward adjustment that this payment settles with the unpaid obligations.
            (ADJUSTED_OBLIGATIONS, Cause::Paid { .. }) if self.cost_is_closed && !is_late => UNPAID_OBLIGATIONS,
            (UNPAID_OBLIGATIONS, Cause::Earned { .. } | Cause::Accrued | Cause::Reversed) if is_late => {
                ADJUSTED_OBLIGATIONS
            }
            // What changes a true-up after its year is an adjustment already, and is not made one twice.
            (ADJUSTED_OBLIGATIONS, Cause::TrueUp) if is_late => UNPAID_OBLIGATIONS,
            (500000.., _) if self.restated && self.years_late() == 1 => PRIOR_YEAR_ERRORS,
            (500000.., _) if self.restated => EARLIER_YEARS_ERRORS,
            _ => self.account,
        }
    }

    /// The account that holds it at the end of that day, if the year's closing has left it in one of the model's.
    pub fn account_on(&self, day: Day) -> Option<Account> {
        let account = self.posted_account();
        if self.is_opening() {
            return Some(account);
        }
        if self.posted > day {
            return None;
        }
        if self.posted.fiscal_year() == day.fiscal_year() {
            return Some(account);
        }
        if closes_each_year(account) {
            return None;
        }
        Some(if account == ADJUSTED_OBLIGATIONS { UNPAID_OBLIGATIONS } else { account })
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
        let mut postings = Vec::new();
        for (&(entry, account), &amount) in &changes {
            let posted = entry.belongs.max(self.locked.plus(1));
            let is_late = entry.belongs.fiscal_year() < posted.fiscal_year();
            let restated = is_late && (restate || self.was_restated(entry, posted.fiscal_year()));
            let mut posting =
                Posting { entry, account, amount, posted, restated, is_refund: false, cost_is_closed: false };
            if let Cause::Paid { period } = entry.cause {
                let year_start = Day::year_start(posted.fiscal_year());
                let brings_cash = changes.get(&(entry, CASH)).is_some_and(|&cash| cash > 0);
                posting.is_refund = is_late && brings_cash && book.earned(period) < year_start;
                posting.cost_is_closed = self.posted_before(year_start, entry.fund, Cause::Earned { period });
            }
            postings.push(posting);
        }
        postings
    }

    fn posted_before(&self, day: Day, fund: Fund, cause: Cause) -> bool {
        self.postings.iter().any(|old| old.posted < day && old.entry.fund == fund && old.entry.cause == cause)
    }

    /// An entry that was restated in a year is restated again if it changes in that year. A corrected opening balance
    /// goes with the entry that is computed from it, which is the fund's first change in leave.
    fn was_restated(&self, mut entry: Entry, year: i32) -> bool {
        if entry.cause == Cause::Opening {
            entry = Entry { belongs: Day::new(FIRST_YEAR - 1, 12, 31), cause: Cause::Leave, ..entry };
        }
        self.postings.iter().any(|old| old.restated && old.entry == entry && old.posted.fiscal_year() == year)
    }

    pub fn approve(&mut self, book: Book, restate: bool) {
        self.postings.extend(self.pending(&book, restate));
        self.approved = book;
    }
}
