//! Checks against what the general ledger and the trading partners say.

use std::collections::{BTreeMap, HashSet};
use std::sync::Arc;

use super::check::{placed, with_warnings};
use super::ledger::side_of;
use super::year::YearEnd;
use super::{Finding, Status, advice_or, regular};
use crate::base::calendar::Date;
use crate::base::message::{Action, Fact, Message, RecordKind, Step, counted, first_few, give, joined, say, tabled};
use crate::base::money::Money;
use crate::base::names::EntryId;
use crate::base::table::{Table, cells};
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
    let unexplained = Vec::from_iter(comparisons.iter().filter(|own| !own.outcome.is_settled()));
    if unexplained.is_empty() {
        return None;
    }
    let rows: Vec<Message> = unexplained.iter().map(|own| own.row()).collect();
    let summaries = first_few(unexplained.iter().map(|own| own.summary()), 6);
    let in_words = say!("{count} unexplained: {summaries}", count = counted(rows.len(), "difference"), summaries);
    let figures = say!("{all}", all = tabled(in_words, &rows, "unexplained difference", Comparison::HEADINGS));
    let remedy = say!(
        "{reconcile}, and correct each, or give a known difference in a balance as a {reconciling}{item}",
        item = Message::by_reader(" item", ""),
        reconcile = Step::Reconcile.run(),
        reconciling = RecordKind::Reconciling
    );
    let again = say!(
        "{remedy}. If the ledger's export was run again, replace the old one under {files}",
        remedy,
        files = Step::Files
    );
    let remedy = Message::by_reader(remedy, again);
    let Some(pending) = pending_remark(comparisons.iter().copied(), &at.pending) else {
        return Some(Finding::fail(figures, remedy));
    };
    Some(Finding::fail(
        say!("{pending}. {figures}", pending, figures),
        say!(
            "{review}, then {approve}; if a difference is left, {remedy}",
            review = Step::Review.run(),
            approve = Step::Approve,
            remedy
        ),
    ))
}

pub fn ledger(at: &YearEnd) -> Finding {
    let overdue = regular::overdue(at, at.run.book.outside.ledgers.iter().map(|ledger| ledger.date), 0);
    let forgotten = regular::ask(&say!(ledger_export = "ledger file"), &overdue, |day| {
        say!(
            "add the ledger's export, once the batches are loaded, as a {ledger} with «date = {day}»",
            ledger = export_at(day),
            day
        )
    });
    with_warnings(at, ledger_agrees(at), forgotten)
}

fn export_at(date: Date) -> Action {
    give(RecordKind::Ledger).with("date", date)
}

fn ledger_agrees(at: &YearEnd) -> Finding {
    if let Some(error) = at.unreadable.first() {
        return Finding::fail(placed(error), advice_or(error, RecordKind::Ledger));
    }
    let compared: Vec<&Comparison> = at.compared.iter().filter(|own| own.check != Check::Confirmation).collect();
    let Some(latest) =
        at.run.book.outside.ledgers.iter().map(|ledger| ledger.date).filter(|&date| at.contains(date)).max()
    else {
        let remedy = say!(
            "once the batches are loaded, add the ledger's export as a {ledger} and {reconcile}",
            ledger = export_at(at.date),
            reconcile = Step::Reconcile.run()
        );
        return Finding::new(Status::Skipped, "The book has no ledger file for this year", remedy);
    };
    // Entries in the ledger before any approval are a real difference; balances are not.
    if at.register.batches().next().is_none() && compared.iter().all(|own| own.check == Check::Balance) {
        let remedy = say!("approve a batch and load it, and then {reconcile}", reconcile = Step::Reconcile.run());
        return Finding::new(Status::Skipped, "No batch is approved, so there is nothing to compare yet", remedy);
    }
    if let Some(failure) = differences(at, &compared) {
        return failure;
    }
    if let Some(question) = at.unanswered.first() {
        return Finding::warn(
            say!("A column awaits an answer. {question}", question = placed(question)),
            say!("{reconcile}, and answer each warning about a column in the book", reconcile = Step::Reconcile.run()),
        );
    }
    let figures = say!(
        ledger_agrees = "Through {latest}, {entries} and {balances} agree, {explained} by reconciling items",
        latest,
        entries = counted(compared.iter().filter(|own| own.check == Check::Entry).count(), "entry"),
        balances = counted(compared.iter().filter(|own| own.check == Check::Balance).count(), "balance"),
        explained = compared.iter().filter(|own| own.outcome == Outcome::Explained).count()
    );
    if at.is_year_end() && latest < at.end {
        let remedy = say!("add the ledger's export at {end}", end = at.end).leading_to(export_at(at.end));
        return Finding::warn(figures, remedy).signable();
    }
    let unseen = not_compared(at, &compared, latest);
    let Some(first) = unseen.iter().min() else { return Finding::pass(figures) };
    let figures = say!(
        ledger_entries_uncovered = "{figures}; no file covers {entries}, the first of {first}",
        figures,
        entries = counted(unseen.len(), "entry"),
        first
    );
    let remedy = say!("add the ledger's export for the other days and funds, or its trial balance");
    Finding::warn(figures, remedy.leading_to(export_at(latest))).signable()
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
    let mut warnings = Vec::new();
    for (partner, days) in given {
        let what = say!(partner_confirmation = "confirmation from partner {partner}", partner = partner.as_str());
        let confirmation = give(RecordKind::Confirmation).with("partner", partner.as_str());
        let overdue = regular::overdue(at, days, 0);
        warnings.extend(regular::ask(&what, &overdue, |day| regular::add_dated(confirmation.clone(), day)));
    }
    with_warnings(at, partners_agree(at), warnings)
}

fn partners_agree(at: &YearEnd) -> Finding {
    let compared: Vec<&Comparison> = at.compared.iter().filter(|own| own.check == Check::Confirmation).collect();
    if let Some(failure) = differences(at, &compared) {
        return failure;
    }
    let mut confirmed = Vec::new();
    let mut unconfirmed = Vec::new();
    let mut first_record = None;
    for ((party, account), amount) in balances(at) {
        let row = say!(
            partner_balance = "{partner}, account {account}, {amount} {side}",
            partner = party.label(),
            account = account.number,
            amount = amount.abs(),
            side = side_of(amount)
        );
        let own = compared.iter().filter(|own| {
            (own.date, own.partner, own.account.as_ref()) == (at.date, party.partner, Some(&account.number))
        });
        if own.clone().any(|own| own.ours == amount) || own.map(|own| own.ours).sum::<Money>() == amount {
            confirmed.push(row);
        } else {
            unconfirmed.push(row);
            first_record.get_or_insert_with(|| {
                let confirmation = give(RecordKind::Confirmation).with("date", at.date);
                confirmation.with("partner", party.partner_code()).with("account", &account.number)
            });
        }
    }
    if let Some(confirmation) = first_record {
        let remedy = say!(
            "confirm these with OPM (024), Labor (016) and any other partner, and give their figures as {confirmation} \
             records; or confirm them by letter",
            confirmation
        );
        let figures = say!(partner_balances_unconfirmed = "{balances}", balances = listed(&unconfirmed));
        Finding::manual(figures, remedy).signable_for(unconfirmed)
    } else if confirmed.is_empty() {
        Finding::skipped("No balance has a trading partner")
    } else {
        Finding::pass(say!("Confirmed: {balances}", balances = listed(&confirmed)))
    }
}

fn listed(balances: &[Message]) -> Fact {
    tabled(joined(balances, "; "), balances, "balance", &["Partner", "Account", "Balance", "Side"])
}
