//! The page that moves the book on to the next month.

use super::sent::{refused, version};
use crate::base::problem::Error;
use crate::edit::BookFile;
use crate::edit::next::NextMonth;
use crate::workbench::message::{Request, Response};
use crate::workbench::page::{Answer, Page};
use crate::workbench::words::words;

pub fn answer(file: &BookFile, request: &Request) -> Answer {
    let page = Page::new("editing/next.html", "The next month").with("version", file.version.as_str());
    let next = match NextMonth::of(file) {
        Ok(next) => next,
        Err(Error(problems)) => return Ok(refused(page, &problems.into()).into()),
    };
    let page = page
        .with("through", next.through.to_string())
        .with("changes", Vec::from_iter(next.changes.iter().map(words)))
        .with("needs", Vec::from_iter(next.needs.iter().map(words)));
    if !request.is_change {
        return Ok(page.problems(&next.warnings).into());
    }
    Ok(match file.check_version(version(request)).and_then(|()| next.save(file)) {
        Ok(()) => Response::redirect(if next.begins_a_year { "/due" } else { "/" }).into(),
        Err(problem) => refused(page, &problem.into()).into(),
    })
}
