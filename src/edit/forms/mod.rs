//! Forms for what she types each month and year. Each is a section of the book, and asks for the keys that it declares.

mod filling;
mod rows;
pub mod signing;
#[cfg(test)]
mod tests;

pub use filling::{Filled, Forms};

use crate::base::message::RecordKind;
pub use crate::book::section::{Records, Season, Section as Form};

/// The form in which a kind of record is usually given.
pub fn for_kind(kind: RecordKind) -> Option<Form> {
    crate::book::section::all().into_iter().find(|section| section.kind == kind && section.has_form())
}
