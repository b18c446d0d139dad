//! Checks of the book against the register.

use super::year::YearEnd;
use super::{Check, Finding};
use crate::journal::TrialBalance;
use crate::register::Voucher;
use crate::wording::{count, some};

pub const CHECKS: &[Check] = &[
    ("approved", "Everything is approved", approved),
    ("posted", "The ledger's balances, by posting date, reconcile with the book's", posted),
    ("locked", "The year is locked", locked),
];

fn approved(at: &YearEnd) -> Finding {
    let entries = count(at.run.entries.iter().filter(|entry| entry.date() <= at.date).count(), "entry");
    match at.pending.len() {
        0 => Finding::pass(format!("{entries} through {}, all as approved", at.date)),
        pending => Finding::warn(
            format!("{entries} through {}; {} not yet approved", at.date, count(pending, "change")),
            "run `fedjournal review`, then `fedjournal approve`",
        ),
    }
}

fn posted(at: &YearEnd) -> Finding {
    if at.register.batches().next().is_none() {
        return Finding::skipped("Nothing has been approved yet");
    }
    if let Some(problem) = at.register.unopened(at.run) {
        return Finding::warn(format!("The ledger may differ from the book: {}", problem.cause), problem.remedy)
            .signable();
    }
    let in_book = |date| at.run.book.heading.covers(date) && date <= at.date;
    let vouchers = |wanted: &dyn Fn(&Voucher) -> bool| {
        at.register.vouchers().filter(|voucher| wanted(voucher)).map(|voucher| &voucher.entry).collect::<Vec<_>>()
    };
    let late = vouchers(&|voucher| in_book(voucher.belongs) && !in_book(voucher.entry.date()));
    let earlier = vouchers(&|voucher| !in_book(voucher.belongs) && in_book(voucher.entry.date()));
    let brought_in = vouchers(&|voucher| at.contains(voucher.entry.date()) && voucher.belongs < at.start);

    let (mut book, mut ledger) = (TrialBalance::default(), TrialBalance::default());
    book.post(at.run.entries.iter().filter(|entry| entry.date() <= at.date));
    ledger.post(vouchers(&|voucher| in_book(voucher.entry.date())));
    let apart: Vec<String> = book
        .less(&ledger)
        .rows()
        .map(|row| format!("{} {} {}", row.fund, row.line.account.number, row.line.amount.grouped()))
        .collect();
    book.post(earlier);
    ledger.post(late.iter().copied().chain(at.pending.iter().map(|change| &change.voucher.entry)));
    if book.less(&ledger).rows().next().is_some() {
        return Finding::fail(
            format!("Book less ledger, not explained by timing: {}", some(&apart, 8)),
            "compare `fedjournal balance` with `fedjournal balance --posted`",
        );
    }
    if apart.is_empty() && brought_in.is_empty() {
        return Finding::pass("By posting date the ledger has the same balances as the book");
    }
    let difference = if apart.is_empty() { "none".to_owned() } else { some(&apart, 8) };
    let figures = format!(
        "Book less ledger: {difference}. Timing explains it: {} not yet approved, {} posted after {}, and {} from earlier years posted in this one",
        at.pending.len(),
        late.len(),
        at.date,
        brought_in.len()
    );
    Finding::warn(figures, "approve what is pending, and judge whether the prior-year adjustments are material")
        .signable()
}

fn locked(at: &YearEnd) -> Finding {
    let remedy = format!("when all is approved, run `fedjournal lock --through {} --by NAME`", at.end);
    at.too_early().unwrap_or_else(|| match at.register.lock() {
        Some(lock) if lock.through >= at.end => {
            Finding::pass(format!("Locked through {} by {} on {}", lock.through, lock.by, lock.on))
        }
        Some(lock) => Finding::warn(format!("Not yet locked after {}", lock.through), remedy),
        None => Finding::warn("Not yet locked", remedy),
    })
}
