//! Adding files and editing the book: every address under `/files` and `/book`.

mod files;
mod forms;
mod sent;
mod text;

use super::desk::Desk;
use super::message::Request;
use super::page::{Answer, Page};

/// The folder may have no book yet, or one that cannot be read. Changes come here one at a time.
pub fn answer(desk: &Desk, request: &Request) -> Answer {
    if !desk.has_book() {
        return forms::start(desk, request);
    }
    let file = sent::book_file(desk)?;
    let parts: Vec<&str> = request.path.split('/').filter(|part| !part.is_empty()).collect();
    match parts[..] {
        ["files"] => files::choose(&file, request),
        ["files", number] => files::look(&file, number, request),
        ["book", "text"] => text::edit(&file, request),
        ["book", ref rest @ ..] => forms::answer(&file, rest, request),
        _ => Ok(Page::not_found().into()),
    }
}
