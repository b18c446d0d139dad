//! Which page answers which address.

use super::desk::Desk;
use super::editing;
use super::message::{Request, Response};
use super::page::{self, Answer, Page, Reply};
use super::workbench::Workbench;

pub fn answer(workbench: &Workbench, request: &Request) -> Response {
    if let Some(asset) = request.path.strip_prefix("/assets/").and_then(page::asset) {
        return asset;
    }
    let _turn = request.is_change.then(|| workbench.turn_to_change());
    let desk = workbench.desk();
    let answer = match (&desk, request.path.as_str()) {
        (_, "/stop") if request.is_change => {
            workbench.stop();
            Ok(Page::new("refused.html", "The workbench has stopped").into())
        }
        (Some(desk), _) => of_book(desk, request),
        (None, _) => Ok(Page::not_found().into()),
    };
    match answer {
        Ok(Reply::Other(response)) => response,
        Ok(Reply::Page(page)) => page.render(desk.as_deref(), request),
        Err(error) => {
            Page::new("refused.html", "This needs mending first").refused(&error).render(desk.as_deref(), request)
        }
    }
}

fn of_book(desk: &Desk, request: &Request) -> Answer {
    match request.path.split('/').nth(1).unwrap_or_default() {
        "files" | "book" => {
            let answer = editing::answer(desk, request);
            if request.is_change {
                desk.forget();
            }
            answer
        }
        "" if !desk.has_book() => Ok(Response::redirect("/files").into()),
        "" => Ok(Page::new("refused.html", "Status").problems(&desk.loaded()?.problems).into()),
        _ => Ok(Page::not_found().into()),
    }
}
