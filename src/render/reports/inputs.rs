//! What `check` read, and what it found.

use super::Report;
use crate::problem::{Problem, Severity};
use crate::run::Run;
use crate::table::{Section, Table, cells};
use crate::wording::{count, list};

pub fn check(run: Option<&Run>, problems: &[Problem]) -> Report {
    let mut rows = Table::new("", &["severity", "code", "place", "cause", "remedy"]);
    for problem in problems {
        rows.row(cells![
            problem.severity.to_string(),
            problem.code,
            problem.place.to_string(),
            problem.cause.as_str(),
            problem.remedy.as_str()
        ]);
    }
    let [errors, warnings] = [Severity::Error, Severity::Warning]
        .map(|severity| problems.iter().filter(|problem| problem.severity == severity).count());
    let mut files = Table::new("", &["Payroll file", "Rows", "Left out", "Gross pay", "Columns not read"]);
    for file in run.iter().flat_map(|run| &run.measured.extract.files) {
        files.row(cells![&*file.place.file, file.rows, file.left_out, file.gross_pay, list(&file.unread, ", ")]);
    }
    let entries = run.filter(|_| errors == 0).map(|run| {
        format!(" The book gives {} through {}.", count(run.entries.len(), "balanced entry"), run.book.through())
    });
    let verdict = format!("{}, {}.{}", count(errors, "error"), count(warnings, "warning"), entries.unwrap_or_default());
    let section = if files.rows.is_empty() { Section::default() } else { Section::of("", files) };
    Report::new(
        run.map_or("", |run| &run.book.heading.name),
        "Check of the book".to_owned(),
        vec![section.note(verdict)],
        rows,
    )
}
