//! `fedjournal rules`.

use super::console::{Console, Outcome};
use super::destination::Destination;
use super::options::BookPath;
use crate::book::Book;
use crate::render::reports;

/// Print the rule book in force, each rule with its lines and authority
#[derive(clap::Args)]
#[command(after_help = "Example:\n  fedjournal rules demo -o rules.html")]
pub struct Arguments {
    #[command(flatten)]
    book: BookPath,
    #[command(flatten)]
    to: Destination,
}

pub fn run(arguments: Arguments, _: &Console) -> Outcome {
    let (book, _) = Book::load(&arguments.book.path)?;
    arguments.to.print(&reports::rules(&book), &arguments.book.path)?;
    Ok(true)
}
