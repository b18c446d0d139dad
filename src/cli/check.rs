//! `fedjournal check`.

use super::console::{Console, Outcome, with_progress};
use super::destination::Destination;
use super::options::BookSource;
use crate::base::problem::Problems;
use crate::register::entity::Entity;
use crate::render::{Format, reports};

/// Report every problem in the book, in one run
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  fedjournal check demo\n  fedjournal check demo --format csv")]
pub struct Arguments {
    #[command(flatten)]
    source: BookSource,
    /// Also list the warnings that stood when their periods were locked
    #[arg(long)]
    all: bool,
    #[command(flatten)]
    to: Destination,
}

pub fn run(arguments: Arguments, console: &Console) -> Outcome {
    let (path, style, problems) = (&arguments.source.book.path, arguments.to.style()?, Problems::default());
    let entity = with_progress(|progress| Entity::attempt(path, arguments.source.through, progress, &problems));
    let passed = problems.errors() == 0;
    let mut problems = problems.sorted();
    if let Some(entity) = &entity
        && !arguments.all
    {
        problems = entity.fold(&problems);
    }
    let run = entity.map(|entity| entity.run);
    console.adopt(if passed { run.as_ref() } else { None }, &problems);
    // In a format for programs, the problems are the result.
    if passed || matches!(style.format, Format::Csv | Format::Json | Format::Xlsx) {
        arguments.to.write(&reports::check(run.as_ref(), &problems).render(&style)?, path)?;
    }
    Ok(passed)
}
