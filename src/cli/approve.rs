//! `fedjournal approve`.

use super::console::{Console, Outcome};
use super::destination::to_standard_output;
use super::options::BookSource;
use crate::register::entity::Entity;
use crate::register::{self, Approver};
use crate::render::PAPERS;

/// Record the difference from what is approved as the next batch
#[derive(clap::Args)]
#[command(after_help = "Example:\n  fedjournal approve demo --by \"A. Approver\" --digest DIGEST")]
pub struct Arguments {
    #[command(flatten)]
    source: BookSource,
    /// Who approves; not the preparer
    #[arg(long, value_name = "NAME")]
    by: String,
    /// Refuse unless nothing has changed since the review that gave this digest
    #[arg(long)]
    digest: Option<String>,
    /// Treat the prior-year adjustments as material, for this reason, and restate their years
    #[arg(long, value_name = "REASON")]
    restate: Option<String>,
    /// Why the book has changed; `log` shows it
    #[arg(long, value_name = "TEXT")]
    note: Option<String>,
}

pub fn run(arguments: Arguments, console: &Console) -> Outcome {
    let Entity { run, register } = arguments.source.load(console)?;
    let approver = Approver {
        name: &arguments.by,
        digest: arguments.digest.as_deref(),
        restate: arguments.restate.as_deref(),
        note: arguments.note.as_deref(),
    };
    let approval = register::approve(&run, register, &approver, &PAPERS, &console.problems)?;
    to_standard_output(&[format!("{approval}\n")])?;
    Ok(true)
}
