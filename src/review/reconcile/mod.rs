//! Compares what was approved with what the general ledger and the trading partners say.

mod balances;
mod codes;
mod days;
mod entries;
mod finding;
mod partners;
mod segment;
mod unplaced;

use std::collections::BTreeSet;

use crate::base::calendar::Date;
use crate::base::problem::{Code, Problem, Problems, Severity};
use crate::input::Inventory;
use crate::measure::run::Run;
use crate::register::{Errors, LedgerView, Register, changes};
use codes::LedgerTranslations;
use days::Files;
pub use finding::{Check, Comparison, Outcome, pending_remark};

#[derive(Debug, Default)]
pub struct Reconciliation {
    pub comparisons: Vec<Comparison>,
    /// What became of the rows of each file.
    pub inventories: Vec<Inventory>,
    /// The warnings about columns that are neither read nor ignored. While there is one, nothing is said to agree.
    pub unanswered: Vec<Problem>,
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
        let files = Files::new(book);
        let mut covers = Vec::new();
        for file in &files.all {
            let ledger = file.record;
            if !is_wanted(ledger.date) {
                covers.push(files.stated_cover(file));
                continue;
            }
            let cover = files.cover(file);
            for problem in file.problems() {
                problems.add(problem.clone());
                if (problem.severity, problem.code) == (Severity::Warning, Code::UnreadColumn) {
                    found.unanswered.push(problem.clone());
                }
            }
            if let Some(lines) = file.lines() {
                let codes = LedgerTranslations::new(book, register);
                found.comparisons.extend(if lines.has_entries {
                    entries::compare(run, register, &files, &cover, lines, &codes, problems)
                } else {
                    let ours = view.ledger(ledger.date, false)?.balances;
                    balances::compare(run, register, &ours, ledger, lines, &codes, problems)
                });
                found.inventories.extend(lines.inventories.iter().cloned());
            }
            covers.push(cover);
        }
        for confirmation in book.outside.confirmations.iter().filter(|confirmation| is_wanted(confirmation.date)) {
            found.comparisons.extend(problems.keep(partners::compare(run, &view, confirmation)));
        }
        let latest = book.outside.ledgers.iter().map(|ledger| ledger.date).filter(|&date| is_wanted(date)).max();
        let is_due = |date: Date| is_wanted(date) || (Some(date) >= book.heading.start() && Some(date) <= latest);
        for (_, batch) in register.batches() {
            let mut due = batch.vouchers.iter().map(|voucher| &voucher.entry).filter(|entry| is_due(entry.date()));
            if due.any(|entry| !covers.iter().any(|cover| cover.holds(entry))) {
                found.uncovered.insert(batch.number);
            }
        }
        if found.unexplained().next().is_some() {
            found.pending = pending_remark(found.comparisons.iter(), &changes(run, register, Errors::Immaterial)?);
        }
        Ok(found)
    }

    pub fn is_settled(&self) -> bool {
        self.unanswered.is_empty() && self.unexplained().next().is_none()
    }

    pub fn unexplained(&self) -> impl Iterator<Item = &Comparison> {
        self.comparisons.iter().filter(|comparison| !comparison.outcome.is_settled())
    }
}
