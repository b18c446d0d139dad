//! Adding files and editing the book: every address under `/files` and `/book`.

use super::desk::Desk;
use super::message::Request;
use super::page::{Answer, Page};

/// The folder may have no book yet, or one that cannot be read. Changes come here one at a time.
pub fn answer(_: &Desk, _: &Request) -> Answer {
    Ok(Page::not_found().into())
}
