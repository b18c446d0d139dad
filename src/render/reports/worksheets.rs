//! The worksheets.

use super::Report;
use crate::run::Run;
use crate::table::{Section, Table, cells};

pub fn worksheets(run: &Run) -> Report {
    let (mut rows, mut sections) = (Table::new("", &["worksheet", "date", "scope", "figure", "value"]), Vec::new());
    for sheet in &run.measured.worksheets {
        sheet.figures.iter().for_each(|(figure, value)| {
            rows.row(cells![sheet.name, sheet.date, sheet.scope.as_str(), &**figure, value.clone()])
        });
        let scope = if sheet.scope.is_empty() { String::new() } else { format!(", {}", sheet.scope) };
        sections.push(Section {
            title: format!("{}{scope}: {}", sheet.title, sheet.date),
            tables: sheet.tables.clone(),
            notes: sheet.notes.clone(),
        });
    }
    if sections.is_empty() {
        sections.push(Section::default().note("Nothing is measured by this date."));
    }
    let title = format!("Worksheets through {}", run.book.through());
    Report {
        facts: vec![("through", run.book.through().to_string())],
        ..Report::new(&run.book.heading.name, title, sections, rows)
    }
}
