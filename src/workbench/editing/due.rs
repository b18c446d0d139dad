//! The page of the figures that are due.

use super::sent::{answers, refused, value, version};
use crate::base::problem::Error;
use crate::edit::BookFile;
use crate::edit::forms::due::{self, Beside, Part};
use crate::edit::question::Need;
use crate::render::fields;
use crate::workbench::message::{Request, Response};
use crate::workbench::page::{Answer, Page};
use crate::workbench::words::words;

fn view(part: &Part) -> tera::Value {
    let is_folded = |own: &&Beside| {
        own.asked.need == Need::Rare
            && own.asked.answer.is_empty()
            && own.last_time.is_empty()
            && own.asked.faults.is_empty()
    };
    let (folded, usual): (Vec<&Beside>, Vec<&Beside>) = part.questions.iter().partition(is_folded);
    fields! {
        "title" => part.form.title,
        "why" => words(&part.why),
        "prefix" => part.prefix.as_str(),
        "is_whole" => part.is_whole,
        "is_given" => part.is_given,
        "usual" => value(&usual),
        "folded" => value(&folded),
    }
}

pub fn answer(file: &BookFile, request: &Request) -> Answer {
    let mut parts = due::parts(file, &answers(&request.form)).map_err(|refusal| Error(refusal.problems))?;
    let page = Page::new("editing/due.html", "Figures that are due")
        .with("version", file.version.as_str())
        .with("done", request.query.get("done").unwrap_or_default());
    let page = match request.is_change.then(|| due::save(file, &mut parts, version(request))) {
        None => page,
        Some(Ok(())) => return Ok(Response::redirect("/due?done=saved").into()),
        Some(Err(refusal)) => refused(page, &refusal),
    };
    Ok(page.with_exact("parts", Vec::from_iter(parts.iter().map(view))).into())
}
