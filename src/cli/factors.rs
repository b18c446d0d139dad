//! `fedjournal factors`.

use std::path::PathBuf;

use super::console::{Console, Outcome, with_progress};
use super::destination::Destination;
use super::options::{self, wrong_usage};
use crate::base::calendar::Year;
use crate::base::problem::{Error, Problems};
use crate::book;
use crate::register::entity::Entity;
use crate::render::reports;

/// Show the factors and rates known for a year, and print the lines to fill in
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  fedjournal factors demo --year 2027\n  fedjournal factors --year 1998")]
pub struct Arguments {
    /// The book whose own factors count too [default: the one in this folder, if any]
    #[arg(value_parser = options::folder())]
    book: Option<PathBuf>,
    /// The fiscal year [default: that of the book's `through`]
    #[arg(long, value_parser = options::year)]
    year: Option<Year>,
    #[command(flatten)]
    to: Destination,
}

pub fn run(arguments: Arguments, _: &Console) -> Outcome {
    let (path, problems) = (arguments.book.clone().unwrap_or(".".into()), Problems::default());
    let has_book = arguments.book.is_some() || book::locate(&path).exists();
    // A missing factor is what this command is for, so the run's errors do not stop it.
    let run = has_book.then(|| with_progress(|progress| Entity::attempt(&path, None, progress, &problems)));
    let run = run.map(|run| run.map(|entity| entity.run).ok_or_else(|| Error(problems.sorted()))).transpose()?;
    let Some(year) = arguments.year.or(run.as_ref().map(|run| run.book.heading.last_year())) else {
        wrong_usage("there is no book here to take the year from: give --year");
    };
    arguments.to.print(&reports::factors(run.as_ref(), year), &path)?;
    Ok(true)
}
