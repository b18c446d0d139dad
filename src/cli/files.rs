//! `fedjournal files`.

use super::console::{Console, Outcome};
use super::destination::Destination;
use super::options::BookSource;
use crate::render::reports;

/// List the files that the book reads, and whether each is proved
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  fedjournal files demo\n  fedjournal files demo --format csv")]
pub struct Arguments {
    #[command(flatten)]
    source: BookSource,
    #[command(flatten)]
    to: Destination,
}

pub fn run(arguments: Arguments, console: &Console) -> Outcome {
    let entity = arguments.source.load(console)?;
    let report = reports::files(&entity, &console.problems)?;
    if console.problems.errors() > 0 {
        return Ok(false);
    }
    arguments.to.print(&report, &arguments.source.book.path)?;
    Ok(true)
}
