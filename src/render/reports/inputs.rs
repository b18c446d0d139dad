//! What `check` read, and what it found.

use super::report::Report;
use crate::base::names::Word;
use crate::base::problem::{Problem, Severity};
use crate::base::table::{Section, Table, cells};
use crate::base::wording::{count, list};
use crate::input::payroll::FileSummary;
use crate::input::{Inventory, RowKind};
use crate::measure::run::Run;

pub fn check(run: Option<&Run>, problems: &[Problem]) -> Report {
    let mut rows = Table::new("", &["severity", "code", "place", "cause", "remedy"]);
    for problem in problems {
        rows.row(cells![
            problem.severity.to_string(),
            problem.code(),
            problem.place.to_string(),
            problem.cause.to_string(),
            problem.remedy.to_string()
        ]);
    }
    let [errors, warnings] = [Severity::Error, Severity::Warning]
        .map(|severity| problems.iter().filter(|problem| problem.severity == severity).count());
    let payroll = run.map_or(&[][..], |run| &run.measured.extract.files);
    let inventories =
        payroll.iter().map(|file| &file.inventory).chain(run.iter().flat_map(|run| &run.book.inventories));
    let mut section = Section::default();
    section.tables.extend([rows_by_kind(inventories), pay(payroll)].into_iter().filter(|table| !table.rows.is_empty()));
    let mut verdict = format!("{}, {}.", count(errors, "error"), count(warnings, "warning"));
    if errors == 0
        && let Some(run) = run
    {
        verdict +=
            &format!(" The book gives {} through {}.", count(run.entries.len(), "balanced entry"), run.book.through());
    }
    Report::new(
        run.map_or("", |run| &run.book.heading.name),
        "Check of the book".to_owned(),
        vec![section.note(verdict)],
        rows,
    )
}

pub(super) fn rows_by_kind<'a>(inventories: impl Iterator<Item = &'a Inventory>) -> Table {
    let mut table = Table::new("Rows", &["File", "Data", "Excluded", "Total", "Heading", "Remark", "Blank", "Hidden"]);
    for inventory in inventories {
        let counts = RowKind::ALL.iter().flat_map(|&kind| cells![inventory.rows.of(kind)]);
        table.row(cells![inventory.place.to_string()].into_iter().chain(counts).collect());
    }
    table
}

fn pay(files: &[FileSummary]) -> Table {
    let headings = ["Payroll file", "Gross pay", "Posted", "Before first_year", "After through", "Columns not read"];
    let mut table = Table::new("Gross pay", &headings);
    for file in files {
        let FileSummary { inventory, posted, before, after, .. } = file;
        table.row(cells![
            inventory.place.to_string(),
            file.gross_pay(),
            *posted,
            *before,
            *after,
            list(&inventory.unread, ", ")
        ]);
    }
    table
}
