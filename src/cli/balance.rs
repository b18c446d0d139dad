//! `fedjournal balance`.

use super::console::{Console, Outcome};
use super::destination::Destination;
use super::options::{BookSource, Filters, wrong_usage};
use crate::measure::breakdown::By;
use crate::render::reports::{self, Basis};
use crate::render::{self, Format};
use crate::review::selection::Selection;

/// Write the trial balance: earlier years closed, this one not
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  fedjournal balance demo\n  fedjournal balance demo --post-closing\n  fedjournal balance demo --format gtas"
)]
pub struct Arguments {
    #[command(flatten)]
    source: BookSource,
    /// Close this year too
    #[arg(long)]
    post_closing: bool,
    /// From the approved batches, by posting date, as the ledger has it
    #[arg(long)]
    posted: bool,
    /// Divide the balances by cost_center or by any of the book's dimensions
    #[arg(long, value_name = "NAME[,NAME]", value_delimiter = ',')]
    by: Vec<String>,
    #[command(flatten)]
    only: Filters,
    #[command(flatten)]
    to: Destination<false, true>,
}

pub fn run(arguments: Arguments, console: &Console) -> Outcome {
    let (style, basis) = (arguments.to.style()?, Basis { closed: arguments.post_closing, posted: arguments.posted });
    if style.format == Format::Gtas && basis.closed {
        wrong_usage("GTAS takes pre-closing balances: leave out --post-closing");
    }
    if style.format == Format::Gtas && !arguments.by.is_empty() {
        wrong_usage("GTAS rows have their own attributes: leave out --by");
    }
    let asked = arguments.only.asked(None);
    if style.format == Format::Gtas && !asked.is_everything() {
        wrong_usage("a GTAS file holds every balance: leave out --fund, --cost-center and --account");
    }
    let entity = arguments.source.load(console)?;
    let output = match style.format {
        Format::Gtas => render::gtas(&entity.run, basis.posted.then_some(&entity.register), &style, &console.problems)?,
        _ => {
            let by = By::read(&arguments.by, &entity.run.book)?;
            reports::selected_balance(&entity, basis, by, &Selection::read(&asked, &entity)?)?.render(&style)?
        }
    };
    arguments.to.write(&output, &arguments.source.book.path)?;
    Ok(true)
}
