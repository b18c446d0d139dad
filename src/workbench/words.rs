//! A message as the workbench words it: a table of the book or a command becomes a link to its page.

use tera::Value;

use super::links::{self, Link};
use crate::base::message::{Message, Piece, Reader};
use crate::base::problem::{Place, Problem, Spot};
use crate::render::fields;

/// As `_words.html` takes it: plain stretches, keys of the book, and links.
pub fn words(message: &Message) -> Value {
    let mut spans = Vec::new();
    for piece in message.pieces(Reader::Workbench) {
        let is_key = matches!(piece, Piece::Key(_));
        let (text, address) = match piece {
            Piece::Text(text) | Piece::Key(text) => (text, String::new()),
            Piece::Flag(flag) => (format!("\"{}\"", flag.label()), String::new()),
            Piece::Action(action) => {
                let Link { name, address, .. } = links::of_action(&action);
                (name, address)
            }
        };
        spans.push(fields! { "text" => text, "is_code" => is_key, "address" => address });
    }
    spans.into()
}

fn place(place: &Place) -> String {
    match place.spot {
        Spot::Flag(flag) => flag.label().to_owned(),
        _ => place.to_string(),
    }
}

/// As `_problems.html` takes it.
pub fn problem(problem: &Problem, book_name: &str) -> Value {
    fields! {
        "severity" => problem.severity.to_string(),
        "code" => problem.code(),
        "place" => place(&problem.place),
        "cause" => words(&problem.cause),
        "remedy" => words(&problem.remedy),
        "lines" => problem.remedy.lines().unwrap_or_default(),
        "links" => links::view(links::of_problem(problem, book_name)),
    }
}
