//! `fedjournal status`.

use super::console::{Console, Outcome, with_progress};
use super::destination::Destination;
use super::options::BookSource;
use crate::render::reports;
use crate::review::checklist::{self, Checklist, Status};

/// Show what the month still needs, and what to do next; exit with status 1 while an item fails
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  fedjournal status demo\n  fedjournal status demo --through 2025-11-30")]
pub struct Arguments {
    #[command(flatten)]
    source: BookSource,
    #[command(flatten)]
    to: Destination,
}

pub fn run(arguments: Arguments, console: &Console) -> Outcome {
    let path = &arguments.source.book.path;
    let (entity, problems) =
        with_progress(|progress| checklist::run_for(path, None, arguments.source.through, progress))?;
    console.adopt(Some(&entity.run), &entity.fold(&problems));
    let status = Checklist::status(&entity.run, &entity.register, &problems)?;
    arguments.to.print(&reports::status(&entity.run, &status), path)?;
    Ok(status.count(Status::Fail) == 0)
}
