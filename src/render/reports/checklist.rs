//! The year-end checklist, and the figures for the notes.

use super::report::Report;
use crate::base::calendar::Year;
use crate::base::message::Flag;
use crate::base::names::Word;
use crate::base::problem::{Code, Place, Problem};
use crate::base::table::{Section, Table, cells};
use crate::base::wording::list;
use crate::measure::run::Run;
use crate::register::entity::Entity;
use crate::register::{Errors, LedgerView, changes};
use crate::review::checklist::notes::Notes;
use crate::review::checklist::{Checklist, Item, Status};

/// A title says what should be so. Alone beside a failure or a warning, it would read as the finding.
fn titled(item: &Item) -> String {
    let lead =
        if matches!(item.finding.status, Status::Fail | Status::Warn) { "Expected, but not found: " } else { "" };
    let code = item.code.as_ref().map(|code| format!(" (finding {code})")).unwrap_or_default();
    format!("{lead}{}{code}", item.title)
}

/// What fails, warns or waits to be done, with what to do.
pub fn to_do(checklist: &Checklist) -> Table {
    let mut table = Table::new("", &["Status", "Item", "Finding"]);
    for item in checklist.to_do() {
        table.row(cells![item.finding.status.word().to_uppercase(), item.id.as_str(), titled(item)]);
        table.row(cells!["", "", format!("- {}", item.finding.detail())]);
    }
    table
}

/// For people, what is in order is only named, so that it all fits on one screen.
pub fn status(run: &Run, status: &Checklist) -> Report {
    let named = |wanted: Status| {
        list(status.items.iter().filter(|item| item.finding.status == wanted).map(|item| &item.id), ", ")
    };
    let mut section =
        Section { tables: Vec::from_iter(status.to_do().next().map(|_| to_do(status))), ..Section::default() };
    for (label, wanted) in [("In order", Status::Pass), ("Not due, or not in this book", Status::Skipped)] {
        section.add_notes((status.count(wanted) > 0).then(|| format!("{label}: {}.", named(wanted))));
    }
    section.add_note(match status.to_do().next() {
        Some(first) => format!("Next: {}.", first.finding.remedy.split("; or, if this").next().unwrap_or_default()),
        None => "Next: add the next month's files, and move `through` forward.".to_owned(),
    });
    Report { title: format!("Status at {}", status.date), sections: vec![section], ..checklist(run, status) }
}

pub fn checklist(run: &Run, checklist: &Checklist) -> Report {
    let mut rows = Table::new("", &["item", "status", "detail", "title", "finding"]);
    let mut table = Table::new("", &["Status", "Item", "Finding"]);
    for item in &checklist.items {
        let (status, detail) = (item.finding.status, item.finding.detail());
        rows.row(cells![item.id.as_str(), status.word(), detail.as_str(), item.title.as_str(), item.code.as_deref()]);
        let shown = if matches!(status, Status::Pass | Status::Skipped) {
            status.to_string()
        } else {
            status.word().to_uppercase()
        };
        table.row(cells![shown, item.id.as_str(), titled(item)]);
        table.row(cells!["", "", format!("- {detail}")]);
    }
    let counts = list(Status::ALL.iter().map(|&status| format!("{} {status}", checklist.count(status))), ", ");
    let sections =
        [Section::of("", table).note(format!("{counts}."))].into_iter().chain(checklist.schedules.iter().cloned());
    let title = format!("Year-end checklist for {}, at {}", checklist.year, checklist.date);
    Report {
        facts: vec![("year", checklist.year.to_string())],
        ..Report::new(&run.book.heading.name, title, sections.collect(), rows)
    }
}

pub fn notes(entity: &Entity, year: Year) -> Result<Report, Problem> {
    let Entity { run, register } = entity;
    if run.book.federal().is_none() {
        let remedy = "`fedjournal worksheet` and `fedjournal balance` give this book's figures";
        return Err(Problem::error(
            Code::BadValue,
            &run.book.file.place,
            "only a federal book has these notes",
            remedy,
        ));
    }
    let (first, last) = (run.first_year(), run.book.heading.last_year());
    if !(first..=last).contains(&year) {
        let (cause, remedy) =
            (format!("the book does not cover {year}"), format!("name a year from {first} to {last}"));
        return Err(Problem::error(Code::BadValue, &Place::flag(Flag::Year), cause, remedy));
    }
    let pending = changes(run, register, Errors::Immaterial)?;
    let notes = Notes::new(run, &LedgerView::new(run, register, &pending), year)?;
    let mut rows = Table::new("", &["note", "line", "this_year", "last_year", "restated"]);
    for line in &notes.lines {
        rows.row(cells![line.note, line.line, line.this_year, line.last_year, line.is_restated().then_some("yes")]);
    }
    let section = notes.section();
    let (title, section) = (section.title.clone(), Section { title: String::new(), ..section });
    Ok(Report {
        facts: vec![("year", year.to_string())],
        ..Report::new(&run.book.heading.name, title, vec![section], rows)
    })
}
