//! Whether a sign-off counts, and what it does to its item.

use super::code::SignoffCode;
use super::finding::{Finding, Item};
use super::year::YearEnd;
use crate::base::message::{Action, Message, RecordKind, give, say};
use crate::base::names::{Word, is_one_name};
use crate::base::wording::suggest;
use crate::book::checklist::Signoff;
use crate::register::earlier_codes;

enum Validity {
    Counts,
    /// It names no finding, and its date shows that it may have been for other figures.
    Doubtful(Message),
    Void(Message),
}

pub fn apply(items: &mut Vec<Item>, at: &YearEnd) {
    let signoffs = Vec::from_iter(at.run.book.checklist.signoffs.iter().filter(|signoff| signoff.year == at.year));
    for item in items.iter_mut().filter(|item| !item.finding.doubts.is_empty()) {
        sign(item, &signoffs, at);
    }
    let strays = Vec::from_iter(signoffs.iter().filter(|signoff| items.iter().all(|item| item.id != signoff.item)));
    for stray in strays {
        let figures = say!("{place} signs off {item:?}, which is not an item", place = stray.place, item = stray.item);
        let remedy = Message::from(suggest(&stray.item, items.iter().map(|item| item.id.as_str())));
        let finding = Finding::fail(figures, remedy.leading_to(RecordKind::Signoff));
        items.push(Item::new("signoff", "Each sign-off names an item", finding));
    }
}

fn sign(item: &mut Item, signoffs: &[&Signoff], at: &YearEnd) {
    let code = SignoffCode::new(&item.id, &item.finding.doubts);
    let own = signoffs.iter().filter(|signoff| signoff.item == item.id);
    let best = own.map(|signoff| (judge(signoff, item, &code, at), signoff)).max_by_key(|(validity, signoff)| {
        (matches!(validity, Validity::Counts), matches!(validity, Validity::Doubtful(_)), signoff.date)
    });
    let figures = item.finding.figures.clone();
    match best {
        Some((Validity::Counts, signoff)) => item.finding = Finding::pass(signed(&figures, signoff)),
        Some((Validity::Doubtful(why), signoff)) => {
            let figures = say!("{signed}. But that sign-off {why}", signed = signed(&figures, signoff), why);
            let remedy = say!(
                "look again, and if it still holds add finding = {code:?} to the sign-off",
                code = code.to_string()
            );
            item.finding = Finding::warn(figures, remedy.leading_to(new_signoff(item, &code, at)));
        }
        Some((Validity::Void(why), Signoff { by, date, .. })) => {
            item.finding.figures = say!("{figures}. The sign-off by {by} on {date} {why}", figures, by, date, why);
            item.signoff_hint = Some(hint(item, &code, at));
        }
        None => item.signoff_hint = Some(hint(item, &code, at)),
    }
    item.code = Some(code);
}

fn signed(figures: &Message, Signoff { by, date, note, .. }: &Signoff) -> Message {
    say!("{figures}. Signed off by {by} on {date}: {note}", figures, by, date, note = note.trim_end_matches('.'))
}

fn new_signoff(item: &Item, code: &SignoffCode, at: &YearEnd) -> Action {
    give(RecordKind::Signoff).with("item", &item.id).with("year", at.year).with("finding", code.to_string())
}

fn hint(item: &Item, code: &SignoffCode, at: &YearEnd) -> Message {
    let signoff = new_signoff(item, code, at);
    let record = say!(
        "add a {signoff} with item = {item:?}, year = {year}, finding = {code:?}, by, date and note",
        signoff,
        item = item.id,
        year = at.year,
        code = code.to_string()
    );
    Message::by_reader(record, say!("sign it off").leading_to(signoff))
}

/// A sign-off is for what its signer saw.
fn judge(signoff: &Signoff, item: &Item, code: &SignoffCode, at: &YearEnd) -> Validity {
    let heading = &at.run.book.heading;
    if signoff.date < at.start {
        return Validity::Void(say!("is dated before the year began"));
    }
    if let Some(seen) = &signoff.finding
        && !code.is_covered_by(seen)
        && !seen.eq_ignore_ascii_case(&earlier_code(item))
    {
        return Validity::Void(say!("has lapsed: it was for finding {seen}, and the figures have changed", seen));
    }
    if heading.strict && heading.preparer.as_ref().is_some_and(|preparer| is_one_name(preparer, &signoff.by)) {
        return Validity::Void(say!("does not count in a strict book, since it is the preparer's"));
    }
    if signoff.finding.is_some() {
        Validity::Counts
    } else if heading.strict {
        Validity::Void(say!("does not count in a strict book, since it has no `finding`"))
    } else if signoff.date < at.end {
        Validity::Doubtful(say!("has no `finding` and is dated before the year's last day, {end}", end = at.end))
    } else if signoff.date > at.end.month_end_after(12) {
        Validity::Doubtful(say!("has no `finding` and is dated over a year after the year's end"))
    } else {
        Validity::Counts
    }
}

fn earlier_code(Item { id, finding, .. }: &Item) -> String {
    let subject = finding.earlier_subject.as_ref().unwrap_or(&finding.figures);
    earlier_codes::signoff_code(id, finding.status.word(), subject)
}
