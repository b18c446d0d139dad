//! `fedjournal notes`.

use super::console::{Console, Outcome};
use super::destination::Destination;
use super::options::{self, BookSource};
use crate::base::calendar::Year;
use crate::render::reports;

/// Write the figures for the notes to the financial statements, this year beside last
#[derive(clap::Args)]
#[command(after_help = "Example:\n  fedjournal notes demo --year 2026")]
pub struct Arguments {
    #[command(flatten)]
    source: BookSource,
    /// The fiscal year
    #[arg(long, value_parser = options::year)]
    year: Year,
    #[command(flatten)]
    to: Destination,
}

pub fn run(arguments: Arguments, console: &Console) -> Outcome {
    let entity = arguments.source.load(console)?;
    arguments.to.print(&reports::notes(&entity, arguments.year)?, &arguments.source.book.path)?;
    Ok(true)
}
