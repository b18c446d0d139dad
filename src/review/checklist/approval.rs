//! Checks of the book against the register.

use std::collections::BTreeMap;

use super::year::YearEnd;
use super::{Check, Finding};
use crate::base::money::Money;
use crate::base::wording::{count, list};
use crate::ledger::journal::TrialBalance;

pub const CHECKS: &[Check] = &[
    Check::always("approved", "Everything is approved", approved),
    Check::always("posted", "The ledger's balances, by posting date, reconcile with the book's", posted),
    Check::always("locked", "The period is locked", locked),
];

fn approved(at: &YearEnd) -> Finding {
    let entries = count(at.run.entries.iter().filter(|entry| entry.date() <= at.date).count(), "entry");
    match at.pending.len() + usize::from(at.opening.is_some()) {
        0 => Finding::pass(format!("{entries} through {}, all as approved", at.date)),
        pending => Finding::warn(
            format!("{entries} through {}; {} not yet approved", at.date, count(pending, "change")),
            "run `fedjournal review`, then `fedjournal approve`",
        ),
    }
}

/// Each account whose balance differs, with the difference; and then both balances. Debits are positive.
fn apart(book: &TrialBalance, ledger: &TrialBalance) -> Vec<(String, String)> {
    let mut accounts: BTreeMap<_, [Money; 2]> = BTreeMap::new();
    for (view, balances) in [book, ledger].into_iter().enumerate() {
        for row in balances.rows() {
            accounts.entry((row.fund, row.line.account(), row.line.party)).or_default()[view] += row.line.amount;
        }
    }
    let differing = accounts.into_iter().filter(|(_, [book, ledger])| book != ledger);
    let said = differing.map(|((fund, account, _), [book, ledger])| {
        let difference = format!("{fund} {account} {}", (book - ledger).grouped());
        (difference, format!("book {}, ledger {}", book.grouped(), ledger.grouped()))
    });
    said.collect()
}

fn posted(at: &YearEnd) -> Finding {
    if at.register.batches().next().is_none() {
        return Finding::skipped("Nothing has been approved yet");
    }
    let apart = apart(&at.balances, &at.posted);
    let vouchers = || at.register.vouchers().chain(at.pending.iter().map(|change| &change.voucher));
    let late = vouchers().filter(|voucher| voucher.belongs <= at.date && voucher.entry.date() > at.date).count();
    let brought_in =
        vouchers().filter(|voucher| at.contains(voucher.entry.date()) && voucher.belongs < at.start).count();
    let unopened = at.register.unopened(at.run);
    if apart.is_empty() && brought_in == 0 && unopened.is_none() && at.opening.is_none() {
        let pending = if at.pending.is_empty() { "" } else { ", once what is pending is approved" };
        return Finding::pass(format!("By posting date the ledger has the same balances as the book{pending}"));
    }
    let shown = apart.iter().map(|(difference, balances)| format!("{difference} ({balances})"));
    let difference = if apart.is_empty() { "none".to_owned() } else { list(shown, ", ") };
    let figures = format!(
        "Book less ledger: {difference}. Of the entries, {} not yet approved, {late} posted after {}, and {brought_in} \
         from earlier years posted in this one",
        at.pending.len(),
        at.date,
    );
    if at.opening.is_some() {
        let remedy = "run `fedjournal review`, and approve them or undo the edit";
        return Finding::warn(format!("{figures}; the opening balances are not the approved ones"), remedy);
    }
    // The balances move every month, while the differences stay.
    let subject = match apart.is_empty() {
        true => format!("{brought_in} from earlier years"),
        false => list(apart.iter().map(|(difference, _)| difference), "\n"),
    };
    if let Some(problem) = unopened {
        let subject = format!("{subject}\n{}", problem.cause);
        return Finding::warn(format!("{figures}; {}", problem.cause), problem.remedy.to_string())
            .signable_for(subject);
    }
    let crosses_a_year =
        brought_in > 0 || vouchers().any(|voucher| voucher.belongs <= at.date && voucher.entry.date() > at.end);
    let steps = [
        (!at.pending.is_empty()).then_some("approve what is pending"),
        Some("check that the entries which post after a lock explain each difference"),
        crosses_a_year.then_some("judge whether the prior-year adjustments are material"),
    ];
    Finding::warn(figures, list(steps.into_iter().flatten(), ", and ")).signable_for(subject)
}

fn locked(at: &YearEnd) -> Finding {
    let due = if at.date.is_month_end() || at.is_year_end() { at.date } else { at.date.month_end_after(-1) };
    let remedy = format!("when all is approved, run `fedjournal lock --through {due} --by NAME`");
    match at.register.lock() {
        Some(lock) if lock.through >= due => {
            Finding::pass(format!("Locked through {} by {} on {}", lock.through, lock.by, lock.on))
        }
        _ if due < at.start => Finding::skipped("No month of the year has ended"),
        Some(lock) => Finding::warn(format!("Not yet locked after {}", lock.through), remedy),
        None => Finding::warn("Not yet locked", remedy),
    }
}
