//! What the book adds to the year-end checklist: its own items, sign-offs and explanations.

use super::scope::{ACCOUNT, FUND, REASON, Scope, YEAR, refuse_repeats};
use super::section::{Season, Section};
use crate::base::calendar::{Date, Year};
use crate::base::message::RecordKind;
use crate::base::names::{AccountNumber, FundId};
use crate::base::problem::Place;
use crate::base::record::{Key, Record, keys};

const ID: Key<String> = Key::new("id", "Code").required().help("A sign-off names the item by it.");
const DESCRIPTION: Key<String> = Key::new("description", "What is to be done").required();
const ITEM_YEAR: Key<Year> = YEAR.optional().help("If it is blank, every year has the item.");

pub(super) fn item_section() -> Section {
    Section {
        title: "Your own checklist items",
        one: "a checklist item",
        about: "What you add to the year-end checklist, to be signed off.",
        season: Season::Close,
        keys: keys![ID, DESCRIPTION, ITEM_YEAR],
        ..Section::of(RecordKind::Checklist)
    }
}

const ITEM: Key<String> = Key::new("item", "Item").required().help("Its id in the checklist.");
pub const SIGNED_BY: Key<String> =
    Key::new("by", "Signed by").required().help("In a strict book this must be someone other than the preparer.");
const SIGNED_ON: Key<Date> = Key::new("date", "Signed on").required();
const NOTE: Key<String> = Key::new("note", "Note").required().help("Say what you looked at, for the auditor.");
const FINDING: Key<String> = Key::new("finding", "Finding code")
    .help("It ties the sign-off to the figures that you saw. If they change, it lapses.");

pub(super) fn signoff_section() -> Section {
    Section {
        title: "Sign-offs",
        one: "a sign-off",
        about: "Who has reviewed an item of the checklist, and when.",
        season: Season::Close,
        keys: keys![ITEM, YEAR, SIGNED_BY, SIGNED_ON, NOTE, FINDING],
        ..Section::of(RecordKind::Signoff)
    }
}

pub(super) fn abnormal_section() -> Section {
    Section {
        title: "Abnormal balances",
        one: "an explanation",
        about: "Why an account ends the year on the wrong side.",
        season: Season::Close,
        keys: keys![YEAR, FUND, ACCOUNT, REASON],
        ..Section::of(RecordKind::Abnormal)
    }
}

#[derive(Clone, Debug)]
pub struct Checklist {
    pub items: Vec<ManualItem>,
    pub signoffs: Vec<Signoff>,
    pub abnormal: Vec<Explanation>,
}

#[derive(Clone, Debug)]
pub struct ManualItem {
    pub id: String,
    pub description: String,
    /// Every year, if none is given.
    pub year: Option<Year>,
    pub place: Place,
}

#[derive(Clone, Debug)]
pub struct Signoff {
    pub item: String,
    pub year: Year,
    pub by: String,
    pub date: Date,
    pub note: String,
    /// The code of the figures that were seen.
    pub finding: Option<String>,
    pub place: Place,
}

/// Why an account has an abnormal balance at a year's end.
#[derive(Clone, Debug)]
pub struct Explanation {
    pub year: Year,
    pub fund: FundId,
    pub account: AccountNumber,
    pub reason: String,
}

impl Checklist {
    pub(super) fn read(book: &Record, scope: &Scope) -> Checklist {
        let items = book.tables(RecordKind::Checklist, |record| {
            let (id, description, year) = (record.get(ID), record.get(DESCRIPTION), record.get(ITEM_YEAR));
            Some(ManualItem { id: id?, description: description?, year, place: record.place.clone() })
        });
        refuse_repeats(
            items.iter().map(|item| ((&item.id, item.year), &item.place)),
            "an item with this id",
            book.problems,
        );
        let signoffs = book.tables(RecordKind::Signoff, |record| {
            let (item, year, by) = (record.get(ITEM), record.get(YEAR), record.get(SIGNED_BY));
            let (date, note) = (record.get(SIGNED_ON), record.get(NOTE));
            let finding = record.get(FINDING);
            Some(Signoff {
                finding,
                item: item?,
                year: year?,
                by: by?,
                date: date?,
                note: note?,
                place: record.place.clone(),
            })
        });
        refuse_repeats(
            signoffs.iter().map(|signoff| {
                (
                    (&signoff.item, signoff.year, &signoff.finding, signoff.finding.as_ref().map(|_| &signoff.by)),
                    &signoff.place,
                )
            }),
            "that year's sign-off",
            book.problems,
        );
        let abnormal = book.tables(RecordKind::Abnormal, |record| {
            let (year, fund, reason) = (record.get(YEAR), scope.fund(record), record.get(REASON));
            let account = scope.account(record)?;
            Some(Explanation { year: year?, fund: fund?, account, reason: reason? })
        });
        Checklist { items, signoffs, abnormal }
    }
}
