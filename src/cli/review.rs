//! `fedjournal review`.

use super::destination::Destination;
use super::options::Source;
use super::{Console, Outcome};
use crate::register::{Register, Review};
use crate::render;

/// Compare the generated entries with the approved ones
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  fedjournal review demo\n  fedjournal review demo -o packet.html")]
pub struct Arguments {
    #[command(flatten)]
    source: Source,
    /// Exit with status 1 if they differ
    #[arg(long)]
    check: bool,
    #[command(flatten)]
    to: Destination<true>,
}

pub fn run(arguments: Arguments, console: &Console) -> Outcome {
    let (style, run) = (arguments.to.style()?, arguments.source.run(console)?);
    let register = Register::of(&run.book)?;
    let review = Review::new(&run, &register)?;
    register.caution(&run, &console.problems);
    arguments
        .to
        .write(&render::review(&run, &register, &review, &style, &console.problems)?, &arguments.source.book.path)?;
    console.remark(format!("review digest: {}", review.digest));
    Ok(!arguments.check || review.changes.is_empty())
}
