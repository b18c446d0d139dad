//! Warnings that were already there when their period was locked. Said again every month, they would hide new ones.

use std::collections::HashSet;

use sha2::{Digest, Sha256};

use super::history::Register;
use crate::base::calendar::Date;
use crate::base::names::hex;
use crate::base::problem::{Code, Place, Problem, Severity, Spot, without_line_numbers};
use crate::base::wording::count;
use crate::measure::run::Run;

/// A lock keeps these, so the recipe must not change. A warning whose figures change is a new one.
fn fingerprint(warning: &Problem) -> String {
    hex(&Sha256::digest(without_line_numbers(&format!("{}\n{}\n{}", warning.code, warning.place, warning.cause)))[..8])
}

/// The last day that a warning speaks of, or that the payroll rows which it points to are for.
fn last_day(warning: &Problem, run: &Run) -> Option<Date> {
    let words = warning.cause.split(|letter: char| !letter.is_ascii_digit() && letter != '-');
    let named = words.filter(|word| word.len() == "2026-09-30".len()).filter_map(|word| Date::read(word).ok());
    let extract = &run.measured.extract;
    let file = extract.files.iter().position(|file| file.inventory.place.file == warning.place.file);
    let groups = extract.groups.iter().take_while(|_| file.is_some()).filter(|group| {
        let mut spans = group.rows.iter().filter(|span| Some(span.file) == file);
        spans.any(|span| {
            if let Spot::Row(row, _) = warning.place.spot { (span.first..=span.last).contains(&row) } else { true }
        })
    });
    named.chain(groups.map(|group| group.key.period_end)).max()
}

impl Register {
    fn seen(&self) -> HashSet<&str> {
        self.records
            .iter()
            .flat_map(|record| &record.particulars)
            .flat_map(|particulars| &particulars.warnings)
            .map(String::as_str)
            .collect()
    }

    /// What a lock through that day keeps of the run's warnings.
    pub(super) fn warnings_to_keep(&self, run: &Run, problems: &[Problem], through: Date) -> Vec<String> {
        let seen = self.seen();
        let is_locked =
            |problem: &&Problem| problem.severity == Severity::Warning && last_day(problem, run) <= Some(through);
        problems.iter().filter(is_locked).map(fingerprint).filter(|print| !seen.contains(print.as_str())).collect()
    }

    pub fn fold(&self, problems: &[Problem], book: &Place) -> Vec<Problem> {
        let seen = self.seen();
        let is_old = |problem: &Problem| {
            problem.severity == Severity::Warning && !seen.is_empty() && seen.contains(fingerprint(problem).as_str())
        };
        let (old, mut rest): (Vec<Problem>, Vec<Problem>) = problems.iter().cloned().partition(is_old);
        if !old.is_empty() {
            let cause = format!("not shown: {} that stood when its period was locked", count(old.len(), "warning"));
            rest.push(
                Problem::warning(Code::OldWarnings, book, cause, "`fedjournal check --all` lists them")
                    .with_severity(Severity::Note),
            );
        }
        rest
    }
}
