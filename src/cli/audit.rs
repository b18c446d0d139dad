//! `fedjournal audit`.

use std::path::PathBuf;

use super::console::{Console, Outcome, with_progress};
use super::options::{self, BookPath};
use crate::base::calendar::Year;
use crate::output::{Sources, write_guarded};
use crate::render;
use crate::review::checklist;

/// Write a year's packets, entries, worksheets and proofs as one zip file for an auditor
#[derive(clap::Args)]
#[command(after_help = "Example:\n  fedjournal audit demo --year 2026 -o audit-2026.zip")]
pub struct Arguments {
    #[command(flatten)]
    book: BookPath,
    /// The fiscal year
    #[arg(long, value_parser = options::year)]
    year: Year,
    /// The zip file to write
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// Add the payroll and the other files that the book reads, with all that they say of people
    #[arg(long)]
    with_files: bool,
}

pub fn run(arguments: Arguments, console: &Console) -> Outcome {
    let (book, year) = (&arguments.book.path, arguments.year);
    let (entity, problems) = with_progress(|progress| checklist::run_for(book, Some(year), None, progress))?;
    console.adopt(Some(&entity.run), &entity.fold(&problems));
    let package = render::audit(&entity, year, &problems, arguments.with_files, &console.problems)?;
    write_guarded(&arguments.output, &package, &Sources { book, template: None })?;
    console.remark(format!("wrote {}; unpack it, and open index.html", arguments.output.display()));
    Ok(true)
}
