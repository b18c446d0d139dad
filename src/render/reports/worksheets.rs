//! The worksheets.

use std::collections::BTreeSet;

use super::report::Report;
use crate::base::table::{Section, Table, cells};
use crate::measure::run::Run;
use crate::review::selection::Selection;

pub fn worksheets(run: &Run) -> Report {
    selected_worksheets(run, &Selection::default())
}

/// A computation for the whole entity lies behind each fund's share, so it stays, without other funds' rows.
pub fn selected_worksheets(run: &Run, selection: &Selection) -> Report {
    let others = OtherFunds::new(run, selection);
    let sheets = run.measured.worksheets.iter().filter(|sheet| selection.has_day(sheet.date));
    let (mut rows, mut sections) = (Table::new("", &["worksheet", "date", "scope", "figure", "value"]), Vec::new());
    for sheet in sheets.filter(|sheet| sheet.fund.as_ref().is_none_or(|fund| selection.has_fund(fund))) {
        sheet.figures.iter().for_each(|(figure, value)| {
            rows.row(cells![sheet.name, sheet.date, sheet.scope.as_str(), &**figure, value.clone()])
        });
        let scope = if sheet.scope.is_empty() { String::new() } else { format!(", {}", sheet.scope) };
        let mut section = Section {
            title: format!("{}{scope}: {}", sheet.title, sheet.date),
            tables: sheet.tables.clone(),
            notes: Vec::from_iter(sheet.notes.iter().cloned().map(Into::into)),
        };
        others.leave_out_of(&mut section);
        sections.push(section);
    }
    if sections.is_empty() {
        sections.push(Section::default().note("Nothing is measured by this date."));
    }
    let only = selection.words().map(|words| format!("; only {words}")).unwrap_or_default();
    let title = format!("Worksheets through {}{only}", run.book.through());
    Report {
        facts: vec![("through", run.book.through().to_string())],
        ..Report::new(&run.book.heading.name, title, sections, rows)
    }
}

/// The ids of the funds that were not selected.
struct OtherFunds<'a>(BTreeSet<&'a str>);

impl<'a> OtherFunds<'a> {
    fn new(run: &'a Run, selection: &Selection) -> OtherFunds<'a> {
        let ids = run.book.funds.iter().map(|fund| &fund.id);
        OtherFunds(ids.filter(|id| !selection.has_fund(id)).map(|id| id.as_str()).collect())
    }

    /// Whether a label is one of them, alone or before a cost center or dimensions.
    fn have(&self, label: &str) -> bool {
        let ends = [" / ", " ("].into_iter().flat_map(|mark| label.match_indices(mark)).map(|(at, _)| at);
        ends.chain([label.len()]).any(|end| self.0.contains(&label[..end]))
    }

    fn leave_out_of(&self, section: &mut Section) {
        let rows = |section: &Section| section.tables.iter().map(|table| table.rows.len()).sum::<usize>();
        let before = rows(section);
        for table in &mut section.tables {
            table.rows.retain(|row| !row.subject.iter().flat_map(|about| &about.unit).any(|unit| self.have(unit)));
        }
        if rows(section) < before {
            section.add_note("The rows of other funds are left out. The totals are those of all funds.".to_owned());
        }
    }
}
