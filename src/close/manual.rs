//! The book's own items, and sign-offs.

use super::{Finding, Item, Status};
use crate::book::checklist::Checklist;
use crate::calendar::{Date, Year};
use crate::wording::suggest;

pub fn add_and_sign(items: &mut Vec<Item>, book: &Checklist, year: Year, start: Date) {
    for own in book.items.iter().filter(|own| own.year.is_none_or(|only| only == year)) {
        let finding = match items.iter().any(|item| item.id == own.id) {
            true => {
                Finding::fail(format!("{} uses an id that another item has", own.place), "give it an id of its own")
            }
            false => Finding::new(Status::Manual, &own.description, "do it"),
        };
        items.push(Item { id: own.id.clone(), title: own.description.clone(), finding });
    }
    let signoffs = || book.signoffs.iter().filter(|signoff| signoff.year == year);
    for item in items.iter_mut().filter(|item| item.finding.signable) {
        let (id, finding) = (&item.id, &mut item.finding);
        match signoffs().find(|signoff| signoff.item == *id) {
            Some(signed) if signed.date < start => {
                finding.remedy += &format!("; its sign-off is dated {}, before the year began", signed.date);
            }
            Some(signed) => {
                let note = signed.note.trim_end_matches('.');
                *finding = Finding::pass(format!(
                    "{}. Signed off by {} on {}: {note}",
                    finding.figures, signed.by, signed.date
                ));
            }
            None => {
                let lead =
                    if finding.status == Status::Manual { ", then" } else { "; or, if this is as it should be," };
                finding.remedy +=
                    &format!("{lead} add a [[signoff]] with item = {id:?}, year = {year}, by, date and note");
            }
        }
    }
    let strays: Vec<_> = signoffs().filter(|signoff| items.iter().all(|item| item.id != signoff.item)).collect();
    for stray in strays {
        let remedy = suggest(&stray.item, items.iter().map(|item| item.id.as_str()));
        let finding =
            Finding::fail(format!("{} signs off {:?}, which is not an item", stray.place, stray.item), remedy);
        items.push(Item { id: "signoff".into(), title: "Each sign-off names an item".into(), finding });
    }
}
