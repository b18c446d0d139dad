//! What every method gives, beside its own typed findings.

use super::standing::{Estimate, Stood};
use super::worksheet::Worksheet;
use crate::ledger::event::Event;
use crate::ledger::rules::Given;

#[derive(Debug, Default)]
pub struct Made {
    pub events: Vec<Event>,
    /// Approved lines that stand.
    pub given: Vec<Given>,
    /// The estimates that are posted, which the next batch keeps.
    pub estimates: Vec<Estimate>,
    /// Those that had been approved for a day now locked.
    pub stood: Vec<Stood>,
    pub worksheets: Vec<Worksheet>,
}
