//! The book's own items, and sign-offs.

use super::check::not_yet_due;
use super::finding::{Finding, Item, Status};
use super::year::YearEnd;
use crate::base::names::is_one_name;
use crate::base::wording::suggest;
use crate::book::checklist::Signoff;

/// Items that came after books could name their own. A book's item keeps such an id, and ours takes another.
const YIELDING: [&str; 3] = ["ledger", "proof", "reasonable"];

pub fn add_own(items: &mut Vec<Item>, at: &YearEnd) {
    let book = &at.run.book;
    for own in &book.checklist.items {
        let yields = YIELDING.contains(&own.id.as_str()) || (own.id == "accrual" && book.federal().is_none());
        items
            .iter_mut()
            .filter(|item| item.id == own.id && yields)
            .for_each(|item| item.id.insert_str(0, "fedjournal-"));
    }
    for own in book.checklist.items.iter().filter(|own| own.year.is_none_or(|only| only == at.year)) {
        let finding = match items.iter().any(|item| item.id == own.id) {
            true => {
                Finding::fail(format!("{} uses an id that another item has", own.place), "give it an id of its own")
            }
            false if at.is_year_end() => Finding::new(Status::Manual, &own.description, "do it"),
            false => not_yet_due(at),
        };
        items.push(Item { id: own.id.clone(), title: own.description.clone(), finding, code: None });
    }
}

pub fn sign(items: &mut Vec<Item>, at: &YearEnd) {
    let signoffs = || at.run.book.checklist.signoffs.iter().filter(|signoff| signoff.year == at.year);
    for item in items.iter_mut().filter(|item| item.finding.signable) {
        let code = item.finding.code(&item.id);
        let judged =
            signoffs().filter(|signoff| signoff.item == item.id).map(|signoff| (judge(signoff, &code, at), signoff));
        let best = judged.max_by_key(|(validity, signoff)| {
            (matches!(validity, Validity::Counts), matches!(validity, Validity::Doubtful(_)), signoff.date)
        });
        let finding = &mut item.finding;
        let how = format!(
            "a [[signoff]] with item = {:?}, year = {}, finding = {code:?}, by, date and note",
            item.id, at.year
        );
        let signed = |signoff: &Signoff| {
            format!(
                "{}. Signed off by {} on {}: {}",
                finding.figures,
                signoff.by,
                signoff.date,
                signoff.note.trim_end_matches('.')
            )
        };
        match best {
            Some((Validity::Counts, signoff)) => *finding = Finding::pass(signed(signoff)),
            Some((Validity::Doubtful(why), signoff)) => {
                let remedy = format!("look again, and if it still holds add finding = {code:?} to the sign-off");
                *finding = Finding::warn(format!("{}. But that sign-off {why}", signed(signoff)), remedy);
            }
            void => {
                if let Some((Validity::Void(why), signoff)) = void {
                    finding.figures += &format!(". The sign-off by {} on {} {why}", signoff.by, signoff.date);
                }
                let lead =
                    if finding.status == Status::Manual { ", then" } else { "; or, if this is as it should be," };
                finding.remedy += &format!("{lead} add {how}");
            }
        }
        item.code = Some(code);
    }
    let strays: Vec<_> = signoffs().filter(|signoff| items.iter().all(|item| item.id != signoff.item)).collect();
    for stray in strays {
        let remedy = suggest(&stray.item, items.iter().map(|item| item.id.as_str()));
        let finding =
            Finding::fail(format!("{} signs off {:?}, which is not an item", stray.place, stray.item), remedy);
        items.push(Item { id: "signoff".into(), title: "Each sign-off names an item".into(), finding, code: None });
    }
}

enum Validity {
    Counts,
    /// It names no finding, and its date shows that it may have been for other figures.
    Doubtful(String),
    Void(String),
}

/// A sign-off is for what was seen.
fn judge(signoff: &Signoff, code: &str, at: &YearEnd) -> Validity {
    let heading = &at.run.book.heading;
    let is_preparers = heading.preparer.as_ref().is_some_and(|preparer| is_one_name(preparer, &signoff.by));
    match &signoff.finding {
        _ if signoff.date < at.start => Validity::Void("is dated before the year began".into()),
        Some(seen) if !seen.eq_ignore_ascii_case(code) => {
            Validity::Void(format!("has lapsed: it was for finding {seen}, and the figures have changed"))
        }
        _ if heading.strict && is_preparers => {
            Validity::Void("does not count in a strict book, since it is the preparer's".into())
        }
        Some(_) => Validity::Counts,
        None if heading.strict => Validity::Void("does not count in a strict book, since it has no `finding`".into()),
        None if signoff.date < at.end => {
            Validity::Doubtful(format!("has no `finding` and is dated before the year's last day, {}", at.end))
        }
        None if signoff.date > at.end.month_end_after(12) => {
            Validity::Doubtful("has no `finding` and is dated over a year after the year's end".into())
        }
        None => Validity::Counts,
    }
}
