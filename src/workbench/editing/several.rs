//! The page of all the files that wait, on which she accepts many at once.

use hyper::StatusCode;

use super::files::read_view;
use super::sent::{answers, refused, value, without_lines};
use super::tray::tray;
use crate::edit::adding::Several;
use crate::edit::{BookFile, named_files};
use crate::render::fields;
use crate::workbench::message::{Request, Response};
use crate::workbench::page::{Answer, Page};
use crate::workbench::words::words;

pub fn answer(file: &BookFile, request: &Request) -> Answer {
    let held = tray().of(file);
    let action = request.form.get("action").unwrap_or_default();
    if action == "discard" || held.is_empty() {
        held.iter().for_each(|(number, _)| tray().let_go(*number));
        return Ok(Response::redirect("/files").into());
    }
    let page = Page::new("editing/waiting.html", "Look at the files before you add them");
    let uploads = Vec::from_iter(held.iter().map(|(number, held)| (*number, &**held)));
    let several = match Several::at(file, &uploads, &answers(&request.form)) {
        Ok(several) => several,
        Err(refusal) => return Ok(refused(page, &refusal).into()),
    };
    let files = several.files.iter().zip(&held).map(|(each, (_, held))| {
        fields! {
            "number" => each.number,
            "name" => held.name.as_str(),
            "total" => value(&each.total),
            "read" => each.read.as_ref().map(read_view),
            "error" => each.error.as_ref().map(|error| words(&error.cause)),
        }
    });
    let added = named_files(file).into_iter().find(|name| Some(name.as_str()) == request.query.get("added"));
    let page = page
        .problems(&without_lines(&several.errors))
        .problems(&without_lines(&several.warnings))
        .with("files", Vec::from_iter(files))
        .with("added", added)
        .with("accepted", request.query.get("count").and_then(|count| count.parse::<u32>().ok()))
        .with_exact("source", value(&several.source))
        .with("ready", several.ready().count())
        .with("has_no_totals", several.has_no_totals)
        .with("lacks_totals", several.lacks_totals())
        .with("shown", several.digest(file));
    if action != "accept" {
        return Ok(page.into());
    }
    Ok(match several.accept(file, request.form.get("shown").unwrap_or_default()) {
        Ok(true) => {
            several.ready().for_each(|each| tray().let_go(each.number));
            let path = if several.ready().count() == held.len() { "/files" } else { "/files/waiting" };
            Response::redirect(format!("{path}?count={}", several.ready().count())).into()
        }
        Ok(false) => page.with("is_refused", true).status(StatusCode::UNPROCESSABLE_ENTITY).into(),
        Err(problem) => refused(page, &problem.into()).into(),
    })
}
