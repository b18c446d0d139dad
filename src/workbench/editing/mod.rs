//! Adding files and editing the book: every address under `/files`, `/book` and `/history`, with `/due`, `/next`,
//! `/restore` and `/backup`.

mod changing;
mod due;
mod files;
mod forms;
mod history;
mod next;
mod sent;
mod several;
mod text;
mod tray;

use super::desk::Desk;
use super::message::Request;
use super::page::{Answer, Page};

/// The folder may have no book yet, or one that cannot be read. Changes come here one at a time.
pub fn answer(desk: &Desk, request: &Request) -> Answer {
    match request.path.as_str() {
        "/restore" => return history::restore(desk, request),
        "/backup" => return history::backup(desk),
        _ => {}
    }
    if !desk.has_book() {
        return forms::start(desk, request);
    }
    let file = sent::book_file(desk)?;
    let parts: Vec<&str> = request.path.split('/').filter(|part| !part.is_empty()).collect();
    match parts[..] {
        ["files"] => files::choose(desk, &file, request),
        ["files", "waiting"] => several::answer(&file, request),
        ["files", "replace"] => changing::replace(desk, &file, request),
        ["files", "remove"] => changing::remove(&file, request),
        ["files", "totals"] => changing::totals(desk, &file, request),
        ["files", "map"] => changing::map_again(&file, request),
        ["files", number] => files::look(desk, &file, number, request),
        ["due"] => due::answer(&file, request),
        ["history"] => history::list(&file, request),
        ["history", number] => history::undo(&file, number, request),
        ["next"] => next::answer(&file, request),
        ["book", "text"] => text::edit(&file, request),
        ["book", ref rest @ ..] => forms::answer(&file, rest, request),
        _ => Ok(Page::not_found().into()),
    }
}
