//! The plain editor's page.

use hyper::StatusCode;

use super::sent::{consent, version};
use crate::base::problem::{Problem, Spot};
use crate::edit::forms::Forms;
use crate::edit::{BookFile, editor};
use crate::render::fields;
use crate::workbench::message::{Request, Response};
use crate::workbench::page::{Answer, Page};

fn page(file: &BookFile, text: &str, version: &str) -> Page {
    Page::new("editing/text.html", format!("Edit {}", file.place()))
        .with_exact("text", text)
        .with("numbers", Vec::from_iter(1..=text.lines().count() + 3))
        .with("version", version)
}

pub fn edit(file: &BookFile, request: &Request) -> Answer {
    let (Some(text), true) = (request.form.get("text"), request.is_change) else {
        return Ok(opened(file, request).into());
    };
    let Err(refusal) = editor::save(file, version(request), text, consent(request)) else {
        return Ok(Response::redirect("/book/text?done=saved").into());
    };
    // These lines are those of her own text, so their links stay on this page.
    let slip = |problem: &Problem| {
        let line = match problem.place.spot {
            Spot::Line(line) if problem.place.file == file.place().file => line,
            _ => 0,
        };
        fields! {
            "place" => problem.place.to_string(),
            "line" => line,
            "cause" => problem.cause.to_string(),
            "remedy" => problem.remedy.to_string(),
        }
    };
    Ok(page(file, text, version(request))
        .with("slips", Vec::from_iter(refusal.problems.iter().take(50).map(slip)))
        .with("only_wants", refusal.only_wants)
        .with("line", 0)
        .status(StatusCode::UNPROCESSABLE_ENTITY)
        .into())
}

fn opened(file: &BookFile, request: &Request) -> Page {
    let line: usize = request.query.filled("line").and_then(|line| line.parse().ok()).unwrap_or(0);
    let written = line.checked_sub(1).and_then(|index| file.text.lines().nth(index));
    let forms = Forms::of(file).ok();
    let in_form = forms.as_ref().and_then(|forms| forms.at_line(line));
    page(file, &file.text, &file.version)
        .with("line", if written.is_some() { line } else { 0 })
        .with("written", written.unwrap_or_default())
        .with(
            "form_address",
            in_form.map(|(form, index)| format!("/book/{}/{}", form.id, index + 1)).unwrap_or_default(),
        )
        .with("form_title", in_form.map_or("", |(form, _)| form.title))
        .with("done", request.query.get("done").unwrap_or_default())
}
