//! `fedjournal lock`.

use super::destination::to_standard_output;
use super::options::{self, BookPath, Source};
use super::{Console, Outcome};
use crate::calendar::Date;
use crate::entity::Entity;
use crate::register;

/// Close periods to new postings, for good
#[derive(clap::Args)]
#[command(after_help = "Example:\n  fedjournal lock demo --through 2026-09-30 --by \"A. Approver\"")]
pub struct Arguments {
    #[command(flatten)]
    book: BookPath,
    /// The last day to close
    #[arg(long, value_name = "DATE", value_parser = options::date)]
    through: Date,
    /// Who locks
    #[arg(long, value_name = "NAME")]
    by: String,
}

pub fn run(arguments: Arguments, console: &Console) -> Outcome {
    let Entity { run, register } = Source { book: arguments.book, through: None }.load(console)?;
    to_standard_output(&[format!("{}\n", register::lock(&run, register, arguments.through, &arguments.by)?)])?;
    Ok(true)
}
