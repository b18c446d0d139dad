//! The book's own items.

use super::check::not_yet_due;
use super::finding::{Finding, Item};
use super::year::YearEnd;
use crate::base::message::{RecordKind, say};

/// Items that came after books could name their own. A book's item keeps such an id, and ours takes another.
const YIELDING: [&str; 3] = ["ledger", "proof", "reasonable"];

pub fn add_own(items: &mut Vec<Item>, at: &YearEnd) {
    let book = &at.run.book;
    for own in &book.checklist.items {
        let yields = YIELDING.contains(&own.id.as_str()) || (own.id == "accrual" && book.federal().is_none());
        if yields && let Some(ours) = items.iter_mut().find(|item| item.id == own.id) {
            ours.id.insert_str(0, "fedjournal-");
        }
    }
    for own in book.checklist.items.iter().filter(|own| own.year.is_none_or(|only| only == at.year)) {
        let finding = if items.iter().any(|item| item.id == own.id) {
            let remedy = say!("give it an id of its own").leading_to(RecordKind::Checklist);
            Finding::fail(say!("{place} uses an id that another item has", place = own.place), remedy)
        } else if at.is_year_end() {
            Finding::manual(say!(own_item = "{description}", description = own.description), "do it")
        } else {
            not_yet_due(at)
        };
        items.push(Item::new(&own.id, &own.description, finding));
    }
}
