//! A message as the workbench words it: a table of the book or a command becomes a link to its page.

use std::collections::BTreeSet;
use std::sync::LazyLock;

use tera::Value;

use super::links::{self, Link};
use crate::base::message::{Action, Message, Piece, Reader};
use crate::base::problem::{Place, Problem, Spot};
use crate::book::section::{self, Section};
use crate::render::fields;

/// What a form calls the key: a form that the message leads to, or else every form that has it.
fn label_of(key: &str, message: &Message) -> Option<&'static str> {
    static FORMS: LazyLock<Vec<Section>> = LazyLock::new(section::all);
    let label_in = |form: &Section| Some(form.keys.iter().find(|own| own.is_in_form && own.path() == key)?.label);
    let actions = message.actions();
    let is_named =
        |form: &&Section| actions.iter().any(|own| matches!(own, Action::Give(kind, _) if *kind == form.kind));
    let labels = BTreeSet::from_iter(FORMS.iter().filter_map(label_in));
    FORMS.iter().filter(is_named).find_map(label_in).or(labels.first().copied().filter(|_| labels.len() == 1))
}

/// As `_words.html` takes it: plain stretches, keys of the book, and links.
pub fn words(message: &Message) -> Value {
    let mut spans = Vec::new();
    let mut pieces = message.pieces(Reader::Workbench);
    let mut is_one = vec![false; pieces.len()];
    // "Add an [[event]]" is of one record, and a form has its own words and article for that.
    for index in 1..pieces.len() {
        if let [Piece::Text(before), Piece::Action(action)] = &mut pieces[index - 1..=index]
            && links::of_action(action).one.is_some()
            && let Some(rest) = before.strip_suffix(" a ").or(before.strip_suffix(" an "))
        {
            *before = format!("{rest} ");
            is_one[index] = true;
        }
    }
    for (piece, is_one) in pieces.into_iter().zip(is_one) {
        let piece = match piece {
            Piece::Key(key) => {
                label_of(&key, message).map_or(Piece::Key(key), |label| Piece::Text(format!("\"{label}\"")))
            }
            piece => piece,
        };
        let is_key = matches!(piece, Piece::Key(_));
        let (text, address) = match piece {
            Piece::Text(text) | Piece::Key(text) => (text, String::new()),
            Piece::Flag(flag) => (format!("\"{}\"", flag.label()), String::new()),
            Piece::Action(action) => {
                let Link { name, one, address, .. } = links::of_action(&action);
                (one.filter(|_| is_one).map_or(name, str::to_owned), address)
            }
        };
        spans.push(fields! { "text" => text, "is_code" => is_key, "address" => address });
    }
    spans.into()
}

fn place(place: &Place, book_name: &str) -> String {
    match place.spot {
        Spot::Whole if *place.file == *book_name => "The book".to_owned(),
        Spot::Flag(flag) => flag.label().to_owned(),
        _ => place.to_string(),
    }
}

/// As `_problems.html` takes it.
pub fn problem(problem: &Problem, book_name: &str) -> Value {
    fields! {
        "severity" => problem.severity.to_string(),
        "code" => problem.code(),
        "place" => place(&problem.place, book_name),
        "cause" => words(&problem.cause),
        "remedy" => words(&problem.remedy),
        "lines" => problem.remedy.lines().filter(|_| !links::lead_to_a_form(&problem.remedy)).unwrap_or_default(),
        "links" => links::view(links::of_problem(problem, book_name)),
    }
}
