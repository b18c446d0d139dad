//! Turns payroll and benefit costs into balanced U.S. Standard General Ledger journal entries.
//!
//! Load a [`Book`], add any [`Event`] of your own, generate its [`Journal`], then read or render the entries.
//!
//! ```
//! use fedjournal::{Book, Event, Format};
//!
//! # fn main() -> Result<(), Box<dyn std::error::Error>> {
//! let folder = tempfile::tempdir()?;
//! std::fs::write(folder.path().join("book.toml"), r#"
//!     book = { name = "Agency XYZ", first_year = 2026, through = 2026-09-30 }
//!     fund = [{ id = "SAL" }]
//! "#)?;
//!
//! let mut book = Book::load(folder.path())?;
//! book.post(Event::new("appropriation", "2025-10-01".parse()?, "SAL").amount("amount", "1,000,000".parse()?));
//! let journal = book.generate()?;
//!
//! let cash = journal.entries()[0].lines().iter().find(|line| line.account().as_str() == "101000");
//! assert_eq!(cash.and_then(|line| line.debit()), Some("1000000.00".parse()?));
//! assert!(journal.render(Format::Csv)?.starts_with(b"entry,date,rule,fund"));
//! # Ok(())
//! # }
//! ```

mod api;
mod base;
mod book;
mod cli;
mod edit;
mod input;
mod ledger;
mod measure;
mod output;
mod register;
mod render;
mod review;
mod workbench;

pub use api::{Book, Event, Journal};
pub use base::calendar::Date;
pub use base::money::Money;
pub use base::names::{AccountNumber, CostCenter, EntryId, FundId, RuleId};
pub use base::problem::{Error, Problem};
#[doc(hidden)]
pub use cli::run_command_line;
pub use ledger::journal::{Entry, Line};
pub use render::Format;

/// Property tests try the same cases on every run.
#[cfg(test)]
fn seeded(cases: u32) -> proptest::test_runner::Config {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(1998);
    proptest::test_runner::Config { cases, rng_seed, failure_persistence: None, ..Default::default() }
}
