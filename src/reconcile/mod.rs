//! Compares what was approved with what the general ledger and the trading partners say.

mod balances;
mod codes;
mod entries;
mod finding;
mod partners;
mod segment;

use crate::calendar::Date;
use crate::input::Account;
use crate::problem::{Problem, Problems};
use crate::register::{LedgerView, Register};
use crate::run::Run;
use codes::Codes;
pub use finding::{Check, Comparison, Outcome};

#[derive(Debug, Default)]
pub struct Reconciliation {
    pub comparisons: Vec<Comparison>,
    /// What became of the rows of each file.
    pub accounts: Vec<Account>,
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
        Ok(found)
    }

    pub fn unexplained(&self) -> impl Iterator<Item = &Comparison> {
        self.comparisons.iter().filter(|comparison| !comparison.outcome.is_settled())
    }
}
