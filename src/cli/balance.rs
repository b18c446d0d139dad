//! `fedjournal balance`.

use super::destination::Destination;
use super::options::{Source, wrong_usage};
use super::{Console, Outcome};
use crate::breakdown::{Breakdown, By};
use crate::entity::Entity;
use crate::register::LedgerView;
use crate::render::reports::{self, Basis};
use crate::render::{self, Format};

/// Write the trial balance: earlier years closed, this one not
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  fedjournal balance demo\n  fedjournal balance demo --post-closing\n  fedjournal balance demo --format gtas"
)]
pub struct Arguments {
    #[command(flatten)]
    source: Source,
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
    let Entity { run, register } = arguments.source.load(console)?;
    if !arguments.by.is_empty() {
        let by = By::read(&arguments.by, &run.book)?;
        let breakdown = match basis.posted {
            true => LedgerView::approved(&run, &register)?.breakdown(by, basis.closed)?,
            false => Breakdown::of_book(&run, by, basis.closed)?,
        };
        arguments.to.print(&reports::balance_by(&run, &breakdown, basis), &arguments.source.book.path)?;
        return Ok(true);
    }
    let ledger = match basis.posted {
        true => LedgerView::approved(&run, &register)?.ledger(run.book.through(), basis.closed)?,
        false => run.ledger(run.book.through(), basis.closed)?,
    };
    let output = match style.format {
        Format::Gtas => render::gtas(&run, basis.posted.then_some(&register), &style, &console.problems)?,
        _ => reports::balance(&run, &ledger, basis).render(&style)?,
    };
    arguments.to.write(&output, &arguments.source.book.path)?;
    Ok(true)
}
