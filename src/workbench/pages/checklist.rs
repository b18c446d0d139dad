//! A checklist's items, for the status and the year's end alike.

use tera::Value;

use crate::base::names::Word;
use crate::render::fields;
use crate::review::checklist::{Checklist, Item, Status};
use crate::workbench::links;
use crate::workbench::page::Page;
use crate::workbench::words::words;

fn view(item: &Item, checklist: &Checklist) -> Value {
    let finding = &item.finding;
    // The form takes the place of the lines to add to the book.
    let remedy = match finding.remedy.split_once("add a [[signoff]]") {
        Some((lead, _)) => format!("{lead}sign it off"),
        None => finding.remedy.clone(),
    };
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
        "figures" => words(&finding.figures.clone().into()),
        "remedy" => words(&remedy.clone().into()),
    "next" => words(&remedy.split(';').next().unwrap_or_default().to_owned().into()),
        "code" => item.code.as_deref().unwrap_or_default(),
        "links" => links::view(links::of_item(item, checklist.year)),
    }
}

/// For `_items.html`.
pub fn to_do(checklist: &Checklist) -> Vec<Value> {
    checklist.to_do().map(|item| view(item, checklist)).collect()
}

/// Gives `_checklist.html` what is to be done, and what is not.
pub fn with_items(page: Page, checklist: &Checklist) -> Page {
    let with = |status| checklist.items.iter().filter(move |item| item.finding.status == status);
    let settled = with(Status::Pass).chain(with(Status::Skipped));
    page.with("to_do", to_do(checklist))
        .with("settled", settled.map(|item| view(item, checklist)).collect::<Vec<_>>())
        .with("failures", checklist.count(Status::Fail))
        .with("passes", checklist.count(Status::Pass))
        .with("skips", checklist.count(Status::Skipped))
}
