//! `fedjournal generate`.

use super::destination::Destination;
use super::options::Source;
use super::{Console, Outcome};
use crate::render;

/// Write the entries
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  fedjournal generate demo\n  fedjournal generate demo --through 2025-12-31 -o first-quarter.csv"
)]
pub struct Arguments {
    #[command(flatten)]
    source: Source,
    /// Add the closing entries, which a general ledger usually makes itself
    #[arg(long)]
    closing: bool,
    #[command(flatten)]
    to: Destination<true>,
}

pub fn run(arguments: Arguments, console: &Console) -> Outcome {
    let style = arguments.to.style()?;
    let entity = arguments.source.load(console)?;
    let output = render::generate(&entity, arguments.closing, &style, &console.problems)?;
    arguments.to.write(&output, &arguments.source.book.path)?;
    Ok(true)
}
