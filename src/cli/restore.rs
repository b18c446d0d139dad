//! `fedjournal restore`.

use std::path::PathBuf;

use super::console::{Console, Outcome};
use super::destination::to_standard_output;
use super::options::{self, BookPath};
use crate::edit::restore::restore;

/// Write a new folder with the book, its files and its register as they were at a batch
#[derive(clap::Args)]
#[command(after_help = "Example:\n  fedjournal restore demo --batch 1 -o batch-1\n  fedjournal review batch-1 --check")]
pub struct Arguments {
    #[command(flatten)]
    book: BookPath,
    /// The batch's number, as `log` lists it [default: the last]
    #[arg(long, value_name = "N")]
    batch: Option<u32>,
    /// The folder to write, which must not be there yet
    #[arg(short, long, value_name = "DIR", value_parser = options::folder())]
    output: PathBuf,
}

pub fn run(arguments: Arguments, console: &Console) -> Outcome {
    let restored = restore(&arguments.book.path, arguments.batch, &arguments.output, &console.problems)?;
    to_standard_output(&[format!("{restored}\n")])?;
    Ok(true)
}
