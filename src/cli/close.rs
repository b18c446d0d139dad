//! `fedjournal close`.

use super::console::{Console, Outcome, with_progress};
use super::destination::Destination;
use super::options::{self, BookSource};
use crate::base::calendar::Year;
use crate::register::entity::Entity;
use crate::render::reports;
use crate::review::checklist::{self, Checklist, Status};

/// Run the year-end checklist; exit with status 1 while an item fails
#[derive(clap::Args)]
#[command(after_help = "Example:\n  fedjournal close demo --year 2026")]
pub struct Arguments {
    #[command(flatten)]
    source: BookSource,
    /// The fiscal year
    #[arg(long, value_parser = options::year)]
    year: Year,
    #[command(flatten)]
    to: Destination,
}

pub fn run(arguments: Arguments, console: &Console) -> Outcome {
    let (path, year) = (&arguments.source.book.path, arguments.year);
    let (entity, problems) =
        with_progress(|progress| checklist::run_for(path, Some(year), arguments.source.through, progress))?;
    console.adopt(Some(&entity.run), &entity.fold(&problems));
    let Entity { run, register } = entity;
    let checklist = Checklist::at_close(&run, &register, year, &problems)?;
    arguments.to.print(&reports::checklist(&run, &checklist), path)?;
    Ok(checklist.count(Status::Fail) == 0)
}
