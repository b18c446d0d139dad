//! `fedjournal log`.

use super::console::{Console, Outcome};
use super::destination::Destination;
use super::options::BookPath;
use crate::register::Register;
use crate::render::reports;

/// List the batches and locks, and verify their chain
#[derive(clap::Args)]
#[command(after_help = "Example:\n  fedjournal log demo")]
pub struct Arguments {
    #[command(flatten)]
    book: BookPath,
    #[command(flatten)]
    to: Destination,
}

pub fn run(arguments: Arguments, console: &Console) -> Outcome {
    let path = &arguments.book.path;
    arguments.to.print(&reports::log(&Register::named_by(path, &console.problems)?), path)?;
    Ok(true)
}
