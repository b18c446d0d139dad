//! Checks against what the general ledger and the trading partners say.

use std::collections::{BTreeMap, HashSet};
use std::sync::Arc;

use super::check::with_doubts;
use super::year::YearEnd;
use super::{Finding, Status, regular};
use crate::base::calendar::Date;
use crate::base::money::Money;
use crate::base::names::EntryId;
use crate::base::table::{Table, cells};
use crate::base::wording::{count, list, some};
use crate::book::outside::LedgerFile;
use crate::ledger::journal::{Account, Entry, Federal, Line, Party};
use crate::review::reconcile::{Check, Comparison, Outcome, pending_remark};

/// Over all funds, since a partner confirms the entity's totals.
fn balances<'a>(at: &'a YearEnd) -> BTreeMap<(Party, &'a Arc<Account>), Money> {
    let mut balances: BTreeMap<_, Money> = BTreeMap::new();
    let general_fund = at.run.book.rules.chart.named_party("general_fund").ok();
    let has_partner = |line: &Line| {
        matches!(line.party.federal, Some(Federal::Agency | Federal::GeneralFund)) && Some(line.party) != general_fund
    };
    for row in at.posted.rows().filter(|row| has_partner(row.line)) {
        *balances.entry((row.line.party, &row.line.account)).or_default() += row.line.amount;
    }
    balances.retain(|_, amount| !amount.is_zero());
    balances
}

pub fn partner_balances(at: &YearEnd) -> Table {
    let mut table = Table::new("", &["Partner", "Account", "Title", "Debit", "Credit"]);
    for ((party, account), amount) in balances(at) {
        let [debit, credit] = amount.sides();
        table.row(cells![party.label(), account.number.as_str(), account.short_title(), debit, credit]);
    }
    table
}

fn differences(at: &YearEnd, comparisons: &[&Comparison]) -> Option<Finding> {
    let left: Vec<String> =
        comparisons.iter().filter(|own| !own.outcome.is_settled()).map(|own| own.summary()).collect();
    let remedy = "run `fedjournal reconcile`, and correct each, or give a known difference in a balance as a [[reconciling]] item";
    let figures = format!("{} unexplained: {}", count(left.len(), "difference"), some(&left, 6));
    (!left.is_empty()).then(|| match pending_remark(comparisons.iter().copied(), &at.pending) {
        Some(pending) => Finding::fail(
            format!("{pending}. {figures}"),
            format!("run `fedjournal review`, then `fedjournal approve`; if a difference is left, {remedy}"),
        ),
        None => Finding::fail(figures, remedy),
    })
}

pub fn ledger(at: &YearEnd) -> Finding {
    let overdue = regular::overdue(at, at.run.book.outside.ledgers.iter().map(|ledger| ledger.date), 0);
    let record = "the ledger's export, once the batches are loaded, as a [[ledger]] with date";
    with_doubts(at, ledger_agrees(at), regular::ask("ledger file", &overdue, record))
}

fn ledger_agrees(at: &YearEnd) -> Finding {
    if let Some(error) = at.unreadable.first() {
        return Finding::fail(format!("{}: {}", error.place, error.cause), error.advice().to_string());
    }
    let compared: Vec<&Comparison> = at.compared.iter().filter(|own| own.check != Check::Confirmation).collect();
    let Some(latest) =
        at.run.book.outside.ledgers.iter().map(|ledger| ledger.date).filter(|&date| at.contains(date)).max()
    else {
        let remedy =
            "once the batches are loaded, add the ledger's export as a [[ledger]] and run `fedjournal reconcile`";
        return Finding::new(Status::Skipped, "The book has no ledger file for this year", remedy);
    };
    // Entries in the ledger before any approval are a real difference; balances are not.
    if at.register.batches().next().is_none() && compared.iter().all(|own| own.check == Check::Balance) {
        let remedy = "approve a batch and load it, and then run `fedjournal reconcile`";
        return Finding::new(Status::Skipped, "No batch is approved, so there is nothing to compare yet", remedy);
    }
    let counted = |check, noun| count(compared.iter().filter(|own| own.check == check).count(), noun);
    let explained = compared.iter().filter(|own| own.outcome == Outcome::Explained).count();
    let figures = format!(
        "Through {latest}, {} and {} agree, {explained} by reconciling items",
        counted(Check::Entry, "entry"),
        counted(Check::Balance, "balance")
    );
    if let Some(failure) = differences(at, &compared) {
        return failure;
    }
    if let Some(question) = at.unanswered.first() {
        let figures = format!("A column awaits an answer. {}: {}", question.place, question.cause);
        return Finding::warn(
            figures,
            "run `fedjournal reconcile`, and answer each warning about a column in the book",
        );
    }
    if at.date == at.end && latest < at.end {
        return Finding::warn(figures, format!("add the ledger's export at {}", at.end)).signable();
    }
    let unseen = not_compared(at, &compared, latest);
    match unseen.iter().min() {
        None => Finding::pass(figures),
        Some(first) => {
            let figures = format!("{figures}; no file covers {}, the first of {first}", count(unseen.len(), "entry"));
            Finding::warn(figures, "add the ledger's export for the other days and funds, or its trial balance")
                .signable()
        }
    }
}

/// The dates of the year's approved entries, up to `latest`, that neither journal lines nor a trial balance take in.
fn not_compared(at: &YearEnd, compared: &[&Comparison], latest: Date) -> Vec<Date> {
    let seen: HashSet<&EntryId> = compared.iter().filter_map(|own| own.entry.as_ref()).collect();
    let is_trial_balance = |ledger: &&LedgerFile| {
        compared
            .iter()
            .any(|own| (own.check, own.date, &own.source) == (Check::Balance, ledger.date, ledger.export.place()))
    };
    let trial_balances: Vec<&LedgerFile> = at.run.book.outside.ledgers.iter().filter(is_trial_balance).collect();
    let is_in_a_balance = |entry: &Entry| {
        trial_balances
            .iter()
            .any(|ledger| entry.date() <= ledger.date && ledger.fund.as_ref().is_none_or(|fund| fund == entry.fund()))
    };
    let entries = at.register.vouchers().map(|voucher| &voucher.entry);
    entries
        .filter(|entry| (at.start..=latest).contains(&entry.date()))
        .filter(|entry| !seen.contains(entry.id()) && !is_in_a_balance(entry))
        .map(Entry::date)
        .collect()
}

pub fn trading_partners(at: &YearEnd) -> Finding {
    let mut given: BTreeMap<_, Vec<Date>> = BTreeMap::new();
    for confirmation in &at.run.book.outside.confirmations {
        given.entry(confirmation.partner).or_default().push(confirmation.date);
    }
    let mut doubts = Vec::new();
    for (partner, days) in given {
        let what = format!("confirmation from partner {}", partner.as_str());
        doubts.extend(regular::ask(&what, &regular::overdue(at, days, 0), "[[confirmation]] with date"));
    }
    with_doubts(at, partners_agree(at), doubts)
}

fn partners_agree(at: &YearEnd) -> Finding {
    let compared: Vec<&Comparison> = at.compared.iter().filter(|own| own.check == Check::Confirmation).collect();
    let balances = balances(at);
    let (confirmed, open): (Vec<_>, Vec<_>) = balances.iter().partition(|&(&(party, account), &amount)| {
        let own = compared.iter().filter(|own| {
            (own.date, own.partner, own.account.as_ref()) == (at.date, party.partner, Some(&account.number))
        });
        own.clone().any(|own| own.ours == amount) || own.map(|own| own.ours).sum::<Money>() == amount
    });
    let said = |balances: Vec<(&(Party, &Arc<Account>), &Money)>| {
        let said = balances.into_iter().map(|((party, account), amount)| {
            let side = if amount.is_negative() { "credit" } else { "debit" };
            format!("{}, account {}, {} {side}", party.label(), account.number, amount.abs().grouped())
        });
        list(said, "; ")
    };
    let remedy = "confirm these with OPM (024), Labor (016) and any other partner, and give their figures as [[confirmation]] records; or confirm them by letter";
    differences(at, &compared).unwrap_or_else(|| match open.is_empty() {
        _ if balances.is_empty() => Finding::skipped("No balance has a trading partner"),
        true => Finding::pass(format!("Confirmed: {}", said(confirmed))),
        false => Finding::new(Status::Manual, said(open), remedy),
    })
}
