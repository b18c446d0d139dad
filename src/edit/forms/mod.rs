//! Forms for what she types each month and year. Each is data, and `filling` reads and writes them all alike.

pub(super) mod common;
pub(super) mod federal;
mod filling;
pub(super) mod form;
mod nonfederal;
pub mod signing;
#[cfg(test)]
mod tests;

pub use filling::{Filled, Forms};
pub use form::{Form, Records, Season};

use crate::base::message::RecordKind;
use crate::base::names::Word;
use crate::book::Regime;

/// The form in which a kind of record is usually given.
pub fn for_kind(kind: RecordKind) -> Option<Form> {
    Regime::ALL.iter().flat_map(|&regime| filling::forms_for(regime)).find(|form| form.table == kind.word())
}
