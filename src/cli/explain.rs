//! `fedjournal explain`.

use super::console::{Console, Outcome, with_progress};
use super::destination::Destination;
use super::options::BookSource;
use crate::register::entity::Entity;
use crate::render::reports;

/// Trace an entry to its rule, authority, arithmetic, rates and input rows
#[derive(clap::Args)]
#[command(after_help = "Example:\n  fedjournal explain demo ENTRY    ENTRY is an id that `generate` prints")]
#[command(allow_missing_positional = true)]
pub struct Arguments {
    #[command(flatten)]
    source: BookSource,
    /// The entry's id, or the part of it after the hyphen
    entry: String,
    #[command(flatten)]
    to: Destination,
}

pub fn run(arguments: Arguments, console: &Console) -> Outcome {
    let Entity { run, register } = arguments.source.load(console)?;
    let report = with_progress(|progress| reports::explain(&run, &register, &arguments.entry, progress))?;
    arguments.to.print(&report, &arguments.source.book.path)?;
    Ok(true)
}
