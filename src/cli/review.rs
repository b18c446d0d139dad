//! `fedjournal review`.

use super::console::{Console, Outcome};
use super::destination::Destination;
use super::options::BookSource;
use crate::register::entity::Entity;
use crate::register::{Errors, Review};
use crate::render;

/// Compare the generated entries with the approved ones
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  fedjournal review demo\n  fedjournal review demo -o packet.html")]
pub struct Arguments {
    #[command(flatten)]
    source: BookSource,
    /// Exit with status 1 if they differ
    #[arg(long)]
    check: bool,
    /// In text or Markdown, give every line of every change, and the effect on each fund
    #[arg(long)]
    detail: bool,
    /// Show the prior-year adjustments as material, as `approve --restate` would post them
    #[arg(long)]
    restate: bool,
    #[command(flatten)]
    to: Destination<true>,
}

pub fn run(arguments: Arguments, console: &Console) -> Outcome {
    let style = arguments.to.style()?;
    let Entity { run, register } = arguments.source.load(console)?;
    let review = Review::new(&run, &register, if arguments.restate { Errors::Material } else { Errors::Immaterial })?;
    review.caution(&run, &register, &console.problems);
    let output = render::review(&run, &register, &review, arguments.detail, &style, &console.problems)?;
    arguments.to.write(&output, &arguments.source.book.path)?;
    console.remark(format!("review digest: {}", review.digest));
    Ok(!arguments.check || review.is_empty())
}
