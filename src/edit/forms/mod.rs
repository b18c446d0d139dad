//! Forms for what she types each month and year. Each is a section of the book, and asks for the keys that it declares.

pub mod due;
mod filling;
mod rows;
pub mod signing;
#[cfg(test)]
mod tests;

pub use filling::{Filled, Forms};

use crate::base::message::RecordKind;
use crate::book::section::{self, Only};
pub use crate::book::section::{Records, Season, Section as Form};

/// The form for a kind of record that is to have these values.
pub fn for_record(kind: RecordKind, values: &[(&str, &str)]) -> Option<Form> {
    let fits = |form: &Form| match form.only {
        Only::Where(key, own) => values.iter().all(|(given, value)| *given != key || own.contains(value)),
        Only::Without(key) => values.iter().all(|(given, _)| *given != key),
        _ => true,
    };
    section::all().into_iter().find(|form| form.kind == kind && form.has_form() && fits(form))
}
