//! `fedjournal export`.

use super::console::{Console, Outcome};
use super::destination::Destination;
use super::options::{self, BookPath, wrong_usage};
use crate::base::calendar::Year;
use crate::render;

/// Write an approved batch in a ledger's format, or a year's entries for an auditor
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  fedjournal export demo --batch 1 --format oracle-fusion -o batch-1.zip\n  fedjournal export demo --batch 1 --template our-ledger.txt\n  fedjournal export demo --year 2026 -o population.xlsx"
)]
pub struct Arguments {
    #[command(flatten)]
    book: BookPath,
    /// The batch's number, as `log` lists it
    #[arg(long, value_name = "N", required_unless_present = "year", conflicts_with = "year")]
    batch: Option<u32>,
    /// All that was posted in this fiscal year, from every batch
    #[arg(long, value_parser = options::year)]
    year: Option<Year>,
    /// Use the book's present [export] settings, not those kept with the batch
    #[arg(long)]
    current_settings: bool,
    #[command(flatten)]
    to: Destination<true>,
}

pub fn run(arguments: Arguments, console: &Console) -> Outcome {
    let (path, style) = (&arguments.book.path, arguments.to.style()?);
    let output = match (arguments.batch, arguments.year) {
        (Some(batch), _) => render::export(path, batch, arguments.current_settings, &style, &console.problems)?,
        (_, Some(year)) => render::export_year(path, year, arguments.current_settings, &style, &console.problems)?,
        (None, None) => wrong_usage("give --batch or --year"),
    };
    arguments.to.write(&output, path)?;
    Ok(true)
}
