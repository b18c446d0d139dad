//! `fedjournal worksheet`.

use super::destination::Destination;
use super::options::Source;
use super::{Console, Outcome};
use crate::render::reports;

/// Write the computations behind the entries
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  fedjournal worksheet demo\n  fedjournal worksheet demo -o worksheets.xlsx")]
pub struct Arguments {
    #[command(flatten)]
    source: Source,
    #[command(flatten)]
    to: Destination,
}

pub fn run(arguments: Arguments, console: &Console) -> Outcome {
    let run = arguments.source.load(console)?.run;
    arguments.to.print(&reports::worksheets(&run), &arguments.source.book.path)?;
    Ok(true)
}
