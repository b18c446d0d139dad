//! `fedjournal worksheet`.

use super::console::{Console, Outcome};
use super::destination::Destination;
use super::options::{self, BookSource};
use crate::base::calendar::Date;
use crate::render::reports;
use crate::review::selection::{Asked, Selection};

/// Write the computations behind the entries
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  fedjournal worksheet demo\n  fedjournal worksheet demo -o worksheets.xlsx")]
pub struct Arguments {
    #[command(flatten)]
    source: BookSource,
    /// Leave out what is only about other funds
    #[arg(long, value_name = "ID")]
    fund: Vec<String>,
    /// Only worksheets of this day or later
    #[arg(long, value_name = "DATE", value_parser = options::date)]
    from: Option<Date>,
    #[command(flatten)]
    to: Destination,
}

pub fn run(arguments: Arguments, console: &Console) -> Outcome {
    let entity = arguments.source.load(console)?;
    let asked = Asked { funds: &arguments.fund, from: arguments.from, ..Asked::default() };
    let report = reports::selected_worksheets(&entity.run, &Selection::read(&asked, &entity)?);
    arguments.to.print(&report, &arguments.source.book.path)?;
    Ok(true)
}
