//! `fedjournal lock`.

use super::console::{Console, Outcome, with_progress};
use super::destination::to_standard_output;
use super::options::{self, BookPath};
use crate::base::calendar::Date;
use crate::register::entity::Entity;
use crate::register::{self, Locker};
use crate::review::checklist::locking::obstacles;

/// Close periods to new postings, for good
#[derive(clap::Args)]
#[command(after_help = "Example:\n  fedjournal lock demo --through 2026-09-30 --by \"A. Approver\"")]
pub struct Arguments {
    #[command(flatten)]
    book: BookPath,
    /// The last day to close
    #[arg(long, value_name = "DATE", value_parser = options::date)]
    through: Date,
    /// Who locks
    #[arg(long, value_name = "NAME")]
    by: String,
    /// Why a strict book is locked although something is pending or fails; `log` shows it
    #[arg(long)]
    reason: Option<String>,
}

pub fn run(arguments: Arguments, console: &Console) -> Outcome {
    let (entity, warnings) = with_progress(|progress| Entity::load(&arguments.book.path, None, progress))?;
    console.adopt(Some(&entity.run), &entity.fold(&warnings));
    let locker = Locker {
        name: &arguments.by,
        through: arguments.through,
        reason: arguments.reason.as_deref(),
        warnings: &warnings,
    };
    to_standard_output(&[format!("{}\n", register::lock(&entity.run, entity.register, &locker, obstacles)?)])?;
    Ok(true)
}
