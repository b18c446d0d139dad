//! Warnings that were already there when their period was locked. Said again every month, they would hide new ones.

use std::collections::HashSet;

use sha2::{Digest, Sha256};

use super::earlier_codes;
use super::history::Register;
use crate::base::calendar::Date;
use crate::base::message::{Step, say};
use crate::base::names::hex;
use crate::base::problem::{Code, Place, Problem, Severity, Spot};
use crate::base::wording::count;
use crate::measure::run::Run;

/// A lock keeps these, so the recipe must not change. A warning whose figures change is a new one.
fn fingerprint(warning: &Problem) -> String {
    hex(&Sha256::digest(warning.gist())[..8])
}

fn is_among(seen: &HashSet<&str>, warning: &Problem) -> bool {
    seen.contains(fingerprint(warning).as_str()) || seen.contains(earlier_codes::warning_fingerprint(warning).as_str())
}

/// The last day that a warning speaks of, or that the payroll rows which it points to are for.
fn last_day(warning: &Problem, run: &Run) -> Option<Date> {
    let mut days = warning.cause.dates();
    let extract = &run.measured.extract;
    if let Some(file) = extract.files.iter().position(|file| file.inventory.place.file == warning.place.file) {
        for group in &extract.groups {
            let is_pointed_to =
                group.rows.iter().filter(|span| span.file == file).any(|span| match warning.place.spot {
                    Spot::Row(row, _) => (span.first..=span.last).contains(&row),
                    _ => true,
                });
            if is_pointed_to {
                days.push(group.key.period_end);
            }
        }
    }
    days.into_iter().max()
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
        let is_locked = |problem: &&Problem| {
            problem.severity == Severity::Warning
                && problem.code != Code::LostRegister
                && last_day(problem, run) <= Some(through)
        };
        problems.iter().filter(is_locked).filter(|warning| !is_among(&seen, warning)).map(fingerprint).collect()
    }

    pub fn fold(&self, problems: &[Problem], book: &Place) -> Vec<Problem> {
        let seen = self.seen();
        let is_old =
            |problem: &Problem| problem.severity == Severity::Warning && !seen.is_empty() && is_among(&seen, problem);
        let (old, mut rest): (Vec<Problem>, Vec<Problem>) = problems.iter().cloned().partition(is_old);
        if !old.is_empty() {
            let cause = format!("not shown: {} that stood when its period was locked", count(old.len(), "warning"));
            let remedy = say!("{check} lists them", check = Step::CheckAll);
            rest.push(Problem::error(Code::OldWarnings, book, cause, remedy).with_severity(Severity::Note));
        }
        rest
    }
}
