//! Compares what was approved with what the general ledger and the trading partners say.

mod balances;
mod codes;
mod entries;
mod finding;
mod partners;
mod segment;
mod unplaced;

use std::collections::BTreeSet;

use crate::calendar::Date;
use crate::input::Account;
use crate::problem::{Problem, Problems};
use crate::register::{Errors, LedgerView, Register, changes};
use crate::run::Run;
use codes::Codes;
pub use finding::{Check, Comparison, Outcome, pending_remark};

#[derive(Debug, Default)]
pub struct Reconciliation {
    pub comparisons: Vec<Comparison>,
    /// What became of the rows of each file.
    pub accounts: Vec<Account>,
    /// The batches with an entry that no ledger file of the book covers.
    pub uncovered: BTreeSet<u32>,
    /// Says that unapproved changes may be behind a difference.
    pub pending: Option<String>,
}

impl Reconciliation {
    /// Of the records whose date `is_wanted`. A file that is refused leaves its errors in `problems`.
    pub fn new(
        run: &Run,
        register: &Register,
        is_wanted: &dyn Fn(Date) -> bool,
        problems: &Problems,
    ) -> Result<Reconciliation, Problem> {
        let book = &run.book;
        let view = LedgerView::new(run, register, &[]);
        let is_wanted = |date: Date| is_wanted(date) && Some(date) >= book.heading.start();
        let mut found = Reconciliation::default();
        for ledger in book.outside.ledgers.iter().filter(|ledger| is_wanted(ledger.date)) {
            let Some(lines) = ledger.export.read(problems) else { continue };
            let codes = Codes::new(book, register);
            found.comparisons.extend(match lines.has_entries {
                true => entries::compare(run, register, ledger, &lines, &codes, problems),
                false => balances::compare(
                    run,
                    register,
                    &view.ledger(ledger.date, false)?.balances,
                    ledger,
                    &lines,
                    &codes,
                    problems,
                ),
            });
            found.accounts.extend(lines.accounts);
        }
        for confirmation in book.outside.confirmations.iter().filter(|confirmation| is_wanted(confirmation.date)) {
            found.comparisons.extend(problems.keep(partners::compare(run, &view, confirmation)));
        }
        let latest = book.outside.ledgers.iter().map(|ledger| ledger.date).filter(|&date| is_wanted(date)).max();
        let is_due = |date: Date| is_wanted(date) || (Some(date) >= book.heading.start() && Some(date) <= latest);
        for (_, batch) in register.batches() {
            let mut due = batch.vouchers.iter().map(|voucher| &voucher.entry).filter(|entry| is_due(entry.date()));
            if due.any(|entry| !book.outside.ledgers.iter().any(|ledger| entries::is_covered(run, ledger, entry))) {
                found.uncovered.insert(batch.number);
            }
        }
        if found.unexplained().next().is_some() {
            found.pending = pending_remark(found.comparisons.iter(), &changes(run, register, Errors::Immaterial)?);
        }
        Ok(found)
    }

    pub fn unexplained(&self) -> impl Iterator<Item = &Comparison> {
        self.comparisons.iter().filter(|comparison| !comparison.outcome.is_settled())
    }
}
