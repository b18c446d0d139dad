//! `fedjournal next`.

use super::console::{Console, Outcome};
use super::destination::to_standard_output;
use super::options::BookPath;
use crate::edit::BookFile;
use crate::edit::next::NextMonth;

/// Move the book on to the next month's end, add a new year's funds, and say what the month needs
#[derive(clap::Args)]
#[command(after_help = "Example:\n  fedjournal next demo")]
pub struct Arguments {
    #[command(flatten)]
    book: BookPath,
}

pub fn run(arguments: Arguments, console: &Console) -> Outcome {
    let file = BookFile::read(&arguments.book.path)?;
    let next = NextMonth::of(&file)?;
    next.save(&file)?;
    console.adopt(None, &next.warnings);
    let mut lines = Vec::from_iter(next.changes.iter().map(|change| format!("{change}.\n")));
    if !next.needs.is_empty() {
        lines.push(format!("\nWhat the book needs, through {}\n", next.through));
        lines.extend(next.needs.iter().map(|need| format!("  - {need}\n")));
    }
    to_standard_output(&[lines.concat()])?;
    Ok(true)
}
