//! `fedjournal export`.

use super::destination::Destination;
use super::options::BookPath;
use super::{Console, Outcome};
use crate::render;

/// Write an approved batch in a ledger's format
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  fedjournal export demo --batch 1 --format oracle-fusion -o batch-1.zip\n  fedjournal export demo --batch 1 --template our-ledger.txt"
)]
pub struct Arguments {
    #[command(flatten)]
    book: BookPath,
    /// The batch's number, as `log` lists it
    #[arg(long, value_name = "N")]
    batch: u32,
    /// Use the book's present [export] settings, not those kept with the batch
    #[arg(long)]
    current_settings: bool,
    #[command(flatten)]
    to: Destination<true>,
}

pub fn run(arguments: Arguments, console: &Console) -> Outcome {
    let (path, style) = (&arguments.book.path, arguments.to.style()?);
    let output = render::export(path, arguments.batch, arguments.current_settings, &style, &console.problems)?;
    arguments.to.write(&output, path)?;
    Ok(true)
}
