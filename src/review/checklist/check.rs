//! One computed item, and when it falls due. `status` and `close` run the same ones.

use super::finding::{Finding, Item, Status};
use super::year::YearEnd;
use crate::base::message::{Action, Message, joined, say};
use crate::base::problem::Problem;

pub struct Check {
    id: &'static str,
    title: &'static str,
    is_due_at_year_end: bool,
    /// Whether the checklist has the item at all.
    pub is_listed: fn(&YearEnd) -> bool,
    find: fn(&YearEnd) -> Finding,
}

pub fn not_yet_due(at: &YearEnd) -> Finding {
    Finding::skipped(say!("This is checked at the year's end, {end}", end = at.end))
}

/// An item's own finding together with further warnings, each of them signable. One sign-off is for them all.
///
/// A failure comes first. So does whatever the item itself asks for at the year's end, which is the stricter test.
pub fn with_warnings(at: &YearEnd, own: Finding, warnings: impl IntoIterator<Item = Finding>) -> Finding {
    let mut warnings = Vec::from_iter(warnings);
    let is_in_order = matches!(own.status, Status::Pass | Status::Skipped);
    if warnings.is_empty() || own.status == Status::Fail || (at.is_year_end() && !is_in_order) {
        return own;
    }
    if own.status == Status::Warn {
        warnings.insert(0, own);
    }
    let figures = joined(warnings.iter().map(|warning| &warning.figures), ". ");
    let all = Finding::warn(
        say!(several_warnings = "{figures}", figures),
        all_remedies(warnings.iter().map(|warning| &warning.remedy)),
    );
    // A warning that no sign-off settles alone is not settled in company either.
    if warnings.iter().any(|warning| warning.doubts.is_empty()) {
        return all;
    }
    all.signable_for(warnings.into_iter().flat_map(|warning| warning.doubts).collect())
}

/// Each step once. Steps that differ only in how they fill in a form are one step with several links.
pub fn all_remedies<'a>(remedies: impl IntoIterator<Item = &'a Message>) -> Message {
    let mut steps: Vec<&Message> = Vec::new();
    let mut actions = Vec::new();
    for remedy in remedies {
        if steps.iter().all(|step| step.gist() != remedy.gist()) {
            steps.push(remedy);
        }
        actions.extend(remedy.actions());
    }
    actions.into_iter().fold(say!("{steps}", steps = joined(steps, "; ")), Message::leading_to)
}

/// For a figure that does not tie, though the shipped rules always make it tie.
pub fn correct_own_postings() -> Message {
    say!("correct the book's own events or rules that post to this account").leading_to(Action::EditBook)
}

/// An error in the inputs, as a finding gives it.
pub fn placed(problem: &Problem) -> Message {
    say!(placed_problem = "{place}: {cause}", place = problem.place, cause = problem.cause)
}

impl Check {
    pub const fn always(id: &'static str, title: &'static str, find: fn(&YearEnd) -> Finding) -> Check {
        Check { id, title, is_due_at_year_end: false, is_listed: |_| true, find }
    }

    pub const fn at_year_end(id: &'static str, title: &'static str, find: fn(&YearEnd) -> Finding) -> Check {
        Check { id, title, is_due_at_year_end: true, is_listed: |_| true, find }
    }

    pub const fn only_if(self, is_listed: fn(&YearEnd) -> bool) -> Check {
        Check { is_listed, ..self }
    }

    pub fn run(&self, at: &YearEnd) -> Item {
        Item::new(self.id, self.title, self.finding(at))
    }

    /// What must be done by hand is asked for once a year.
    fn finding(&self, at: &YearEnd) -> Finding {
        if self.is_due_at_year_end && !at.is_year_end() {
            return not_yet_due(at);
        }
        let finding = (self.find)(at);
        if finding.status == Status::Manual && !at.is_year_end() { not_yet_due(at) } else { finding }
    }
}
