//! What the book adds to the year-end checklist: its own items, sign-offs and explanations.

use super::scope::{Scope, refuse_repeats};
use crate::base::calendar::{Date, Year};
use crate::base::names::{AccountNumber, FundId};
use crate::base::problem::{Code, Place};
use crate::base::record::Record;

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
        let items = book.tables("checklist", |record| {
            let (id, description, year) =
                (record.required("id"), record.required("description"), record.optional("year"));
            Some(ManualItem { id: id?, description: description?, year, place: record.place.clone() })
        });
        refuse_repeats(
            items.iter().map(|item| ((&item.id, item.year), &item.place)),
            "an item with this id",
            book.problems,
        );
        let signoffs = book.tables("signoff", |record| {
            let (item, year, by) = (record.required("item"), record.required("year"), record.required("by"));
            let (date, note) = (record.required("date"), record.required("note"));
            let finding = record.optional("finding");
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
        let abnormal = book.tables("abnormal", |record| {
            let (year, fund, reason) = (record.required("year"), scope.fund(record), record.required("reason"));
            let account = record.check(
                "account",
                Code::UnknownAccount,
                scope.chart.account(&record.required::<String>("account")?),
            )?;
            Some(Explanation { year: year?, fund: fund?, account: account.number.clone(), reason: reason? })
        });
        Checklist { items, signoffs, abnormal }
    }
}
