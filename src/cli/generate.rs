//! `fedjournal generate`.

use super::console::{Console, Outcome};
use super::destination::Destination;
use super::options::{self, BookSource, Filters, wrong_usage};
use crate::base::calendar::Date;
use crate::output::Contents;
use crate::render::{self, Extent};
use crate::review::selection::Selection;

/// Write the entries
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  fedjournal generate demo\n  fedjournal generate demo --through 2025-12-31 -o first-quarter.csv"
)]
pub struct Arguments {
    #[command(flatten)]
    source: BookSource,
    /// Add the closing entries, which a general ledger usually makes itself
    #[arg(long)]
    closing: bool,
    #[command(flatten)]
    only: Filters,
    /// Only entries of this day or later
    #[arg(long, value_name = "DATE", value_parser = options::date)]
    from: Option<Date>,
    #[command(flatten)]
    to: Destination<true>,
}

pub fn run(arguments: Arguments, console: &Console) -> Outcome {
    let style = arguments.to.style()?;
    let asked = arguments.only.asked(arguments.from);
    if style.format.is_for_a_ledger() && !asked.is_everything() {
        wrong_usage("a ledger's file holds every entry: leave out --fund, --cost-center, --account and --from");
    }
    let entity = arguments.source.load_with(style.format.trace(), console)?;
    let extent = Extent { closing: arguments.closing, selection: Selection::read(&asked, &entity)? };
    let write = |contents: &dyn Contents| arguments.to.write(contents, &arguments.source.book.path);
    render::generate(&entity, &extent, &style, &console.problems, write)?;
    // The process ends now, and freeing millions of lines one by one would only delay that.
    std::mem::forget(entity);
    Ok(true)
}
