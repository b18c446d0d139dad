//! `fedjournal approve`.

use super::destination::to_standard_output;
use super::options::Source;
use super::{Console, Outcome};
use crate::register;
use crate::render::kept_sheets;

/// Record the difference from what is approved as the next batch
#[derive(clap::Args)]
#[command(after_help = "Example:\n  fedjournal approve demo --by \"A. Approver\" --digest DIGEST")]
pub struct Arguments {
    #[command(flatten)]
    source: Source,
    /// Who approves; not the preparer
    #[arg(long, value_name = "NAME")]
    by: String,
    /// Refuse unless nothing has changed since the review that gave this digest
    #[arg(long)]
    digest: Option<String>,
}

pub fn run(arguments: Arguments, console: &Console) -> Outcome {
    let run = arguments.source.run(console)?;
    let approval = register::approve(&run, &arguments.by, arguments.digest.as_deref(), kept_sheets, &console.problems)?;
    to_standard_output(&[format!("{approval}\n")])?;
    Ok(true)
}
