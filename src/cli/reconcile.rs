//! `fedjournal reconcile`.

use super::console::{Console, Outcome};
use super::destination::Destination;
use super::options::{self, BookSource};
use crate::base::calendar::Date;
use crate::base::problem::Problems;
use crate::register::entity::Entity;
use crate::render::reports;
use crate::review::reconcile::Reconciliation;

/// Compare the approved batches with the ledger's export and the partners' figures; exit with status 1 while a difference is unexplained
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  fedjournal reconcile demo\n  fedjournal reconcile demo --date 2026-09-30 -o tie-out.xlsx"
)]
pub struct Arguments {
    #[command(flatten)]
    source: BookSource,
    /// Only the ledger files and confirmations of this day
    #[arg(long, value_name = "DATE", value_parser = options::date)]
    date: Option<Date>,
    #[command(flatten)]
    to: Destination,
}

pub fn run(arguments: Arguments, console: &Console) -> Outcome {
    let Entity { run, register } = arguments.source.load(console)?;
    let problems = Problems::default();
    let is_wanted = |date| {
        arguments.date.is_none_or(|only| only == date) && arguments.source.through.is_none_or(|last| date <= last)
    };
    let found = problems.keep(Reconciliation::new(&run, &register, &is_wanted, &problems));
    let (found, warnings) = problems.finish(found)?;
    console.adopt(None, &warnings);
    arguments.to.print(&reports::reconcile(&run, &found), &arguments.source.book.path)?;
    Ok(found.is_settled())
}
