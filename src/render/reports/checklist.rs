//! The year-end checklist, and the figures for the notes.

use super::report::Report;
use crate::base::calendar::Year;
use crate::base::message::{Flag, Step, say};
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

/// A table of the items with their findings, and the tables of those findings.
pub fn listing<'a>(items: impl IntoIterator<Item = &'a Item>) -> (Table, Vec<Table>) {
    let mut list = Table::new("", &["Status", "Item", "Finding"]);
    let mut tables = Vec::new();
    for item in items {
        let status = item.finding.status;
        let is_settled = matches!(status, Status::Pass | Status::Skipped);
        let shown = if is_settled { status.to_string() } else { status.word().to_uppercase() };
        let (detail, own_tables) = item.detail_and_tables();
        list.row(cells![shown, item.id.as_str(), titled(item)]);
        list.row(cells!["", "", format!("- {detail}")]);
        tables.extend(own_tables.into_iter().map(|table| Table { title: format!("Table for {}", item.id), ..table }));
    }
    (list, tables)
}

fn section_of<'a>(items: impl IntoIterator<Item = &'a Item>) -> Section {
    let (list, mut tables) = listing(items);
    tables.insert(0, list);
    Section { tables, ..Section::default() }
}

/// For people, what is in order is only named, so that it all fits on one screen.
pub fn status(run: &Run, status: &Checklist) -> Report {
    let named = |wanted: Status| {
        list(status.items.iter().filter(|item| item.finding.status == wanted).map(|item| &item.id), ", ")
    };
    let first = status.to_do().next();
    let mut section = if first.is_some() { section_of(status.to_do()) } else { Section::default() };
    for (label, wanted) in [("In order", Status::Pass), ("Not due, or not in this book", Status::Skipped)] {
        section.add_notes((status.count(wanted) > 0).then(|| format!("{label}: {}.", named(wanted))));
    }
    section.add_note(match first {
        Some(first) => format!("Next: {}.", first.next_step()),
        None => format!("Next: {}, and add that month's files.", Step::Next.run()),
    });
    Report { title: format!("Status at {}", status.date), sections: vec![section], ..checklist(run, status) }
}

pub fn checklist(run: &Run, checklist: &Checklist) -> Report {
    let mut rows = Table::new("", &["item", "status", "detail", "title", "finding"]);
    for item in &checklist.items {
        let code = item.code.as_ref().map(ToString::to_string);
        rows.row(cells![item.id.as_str(), item.finding.status.word(), item.detail(), item.title.as_str(), code]);
    }
    let counts = list(Status::ALL.iter().map(|&status| format!("{} {status}", checklist.count(status))), ", ");
    let sections = [section_of(&checklist.items).note(format!("{counts}."))]
        .into_iter()
        .chain(checklist.schedules.iter().cloned());
    let title = format!("Year-end checklist for {}, at {}", checklist.year, checklist.date);
    Report {
        facts: vec![("year", checklist.year.to_string())],
        ..Report::new(&run.book.heading.name, title, sections.collect(), rows)
    }
}

/// With whatever is pending, as it would be posted.
pub fn notes_of(entity: &Entity, year: Year) -> Result<Notes, Problem> {
    let Entity { run, register } = entity;
    if run.book.federal().is_none() {
        let remedy = say!(
            "{worksheet} and {balance} give this book's figures",
            worksheet = Step::Worksheet,
            balance = Step::Balance
        );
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
    Notes::new(run, &LedgerView::new(run, register, &pending), year)
}

pub fn notes(entity: &Entity, year: Year) -> Result<Report, Problem> {
    let (run, notes) = (&entity.run, notes_of(entity, year)?);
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
