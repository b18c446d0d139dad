//! A checklist's items, for the status and the year's end alike.

use tera::Value;

use crate::base::names::Word;
use crate::render::{fields, layout};
use crate::review::checklist::{Checklist, Item, Status};
use crate::workbench::links;
use crate::workbench::page::Page;
use crate::workbench::words::words;

pub fn view(item: &Item) -> Value {
    let finding = &item.finding;
    let (figures, tables) = finding.figures.with_tables_apart();
    let label = match finding.status {
        Status::Pass => "In order",
        Status::Fail => "Fails",
        Status::Warn => "Warning",
        Status::Manual => "To sign",
        Status::Skipped => "Not due",
    };
    fields! {
        "id" => item.id.as_str(),
        "title" => item.title.as_str(),
        "status" => finding.status.word(),
        "label" => label,
        "figures" => words(&figures),
        "tables" => tables.iter().map(layout::table).collect::<Vec<_>>(),
        "remedy" => words(&item.advice()),
        "next" => words(&item.next_step()),
        "code" => item.code.as_ref().map(ToString::to_string).unwrap_or_default(),
        "links" => links::view(links::of_item(item)),
    }
}

/// For `_items.html`.
pub fn to_do(checklist: &Checklist) -> Vec<Value> {
    checklist.to_do().map(view).collect()
}

/// Gives `_checklist.html` what is to be done, and what is not.
pub fn with_items(page: Page, checklist: &Checklist) -> Page {
    let with = |status| checklist.items.iter().filter(move |item| item.finding.status == status);
    let settled = with(Status::Pass).chain(with(Status::Skipped));
    page.with("to_do", to_do(checklist))
        .with("settled", settled.map(view).collect::<Vec<_>>())
        .with("failures", checklist.count(Status::Fail))
        .with("passes", checklist.count(Status::Pass))
        .with("skips", checklist.count(Status::Skipped))
}
