//! One computed item, and when it falls due. `status` and `close` run the same ones.

use super::finding::{Finding, Item, Status};
use super::year::YearEnd;
use crate::base::wording::list;

pub struct Check {
    id: &'static str,
    title: &'static str,
    is_due_at_year_end: bool,
    find: fn(&YearEnd) -> Finding,
}

pub fn not_yet_due(at: &YearEnd) -> Finding {
    Finding::skipped(format!("This is checked at the year's end, {}", at.end))
}

/// An item's own finding together with further doubts, each a signable warning. One sign-off is for them all.
///
/// A failure comes first. So does whatever the item itself asks for at the year's end, which is the stricter test.
pub fn with_doubts(at: &YearEnd, own: Finding, doubts: impl IntoIterator<Item = Finding>) -> Finding {
    let mut doubts = Vec::from_iter(doubts);
    let is_in_order = matches!(own.status, Status::Pass | Status::Skipped);
    if doubts.is_empty() || own.status == Status::Fail || (at.is_year_end() && !is_in_order) {
        return own;
    }
    if own.status == Status::Warn {
        doubts.insert(0, own);
    }
    let figures = list(doubts.iter().map(|doubt| &doubt.figures), ". ");
    let mut remedies: Vec<&String> = doubts.iter().map(|doubt| &doubt.remedy).collect();
    remedies.dedup();
    Finding::warn(figures, list(remedies, "; ")).signable()
}

impl Check {
    pub const fn always(id: &'static str, title: &'static str, find: fn(&YearEnd) -> Finding) -> Check {
        Check { id, title, is_due_at_year_end: false, find }
    }

    pub const fn at_year_end(id: &'static str, title: &'static str, find: fn(&YearEnd) -> Finding) -> Check {
        Check { id, title, is_due_at_year_end: true, find }
    }

    /// What must be done by hand is asked for once a year.
    pub fn run(&self, at: &YearEnd) -> Item {
        let found = (at.is_year_end() || !self.is_due_at_year_end).then(|| (self.find)(at));
        let finding = found
            .filter(|finding| at.is_year_end() || finding.status != Status::Manual)
            .unwrap_or_else(|| not_yet_due(at));
        Item { id: self.id.into(), title: self.title.into(), finding, code: None }
    }
}
