//! What the editing pages share: the book's file, what a form sent, and how a refusal is shown.

use hyper::StatusCode;
use serde::Serialize;
use tera::Value;

use crate::base::problem::{Problem, Spot};
use crate::edit::question::{Answers, Asked, Need, key_of_field};
use crate::edit::{BookFile, Consent, Refusal};
use crate::workbench::desk::Desk;
use crate::workbench::message::{Fields, Request};
use crate::workbench::page::Page;

pub fn book_file(desk: &Desk) -> Result<BookFile, Problem> {
    BookFile::read(&desk.folder.within(&desk.folder.book_name())?)
}

pub fn answers(fields: &Fields) -> Answers {
    fields.0.iter().map(|(name, answer)| (key_of_field(name), answer.clone())).collect()
}

pub fn version(request: &Request) -> &str {
    request.form.get("version").unwrap_or_default()
}

pub fn consent(request: &Request) -> Consent {
    if request.form.filled("anyway").is_some() { Consent::Given } else { Consent::NotAsked }
}

pub fn value(value: &impl Serialize) -> Value {
    Value::from_serializable(value)
}

/// The lines of a text that was never saved are of no use to her.
pub fn without_lines(problems: &[Problem]) -> Vec<Problem> {
    let moved = |problem: &Problem| match problem.place.spot {
        Spot::Line(_) => Problem { place: problem.place.at(Spot::Whole), ..problem.clone() },
        _ => problem.clone(),
    };
    problems.iter().map(moved).collect()
}

pub fn refused(page: Page, refusal: &Refusal) -> Page {
    page.problems(&without_lines(&refusal.problems))
        .with("is_refused", true)
        .with("only_wants", refusal.only_wants)
        .status(StatusCode::UNPROCESSABLE_ENTITY)
}

/// The usual questions, those that are folded away, and those that have a fault.
pub fn asking(page: Page, asked: &[Asked]) -> Page {
    let is_folded = |asked: &&Asked| asked.need == Need::Rare && asked.answer.is_empty() && asked.faults.is_empty();
    let (folded, usual): (Vec<&Asked>, Vec<&Asked>) = asked.iter().partition(is_folded);
    let faulty: Vec<&Asked> = asked.iter().filter(|asked| !asked.faults.is_empty()).collect();
    page.with_exact("usual", value(&usual)).with_exact("folded", value(&folded)).with("faulty", value(&faulty))
}
