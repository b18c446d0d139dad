//! Checks of the book against the register.

use std::collections::BTreeMap;

use super::year::YearEnd;
use super::{Check, Finding, advice_or};
use crate::base::message::{Fact, Message, RecordKind, Step, ToFact, counted, joined, say, tabled};
use crate::base::money::Money;
use crate::base::names::{AccountNumber, FundId};
use crate::ledger::journal::TrialBalance;

pub const CHECKS: &[Check] = &[
    Check::always("approved", "Everything is approved", approved),
    Check::always("posted", "The ledger's balances, by posting date, reconcile with the book's", posted),
    Check::always("locked", "The period is locked", locked),
];

fn approved(at: &YearEnd) -> Finding {
    let entries = counted(at.run.entries.iter().filter(|entry| entry.date() <= at.date).count(), "entry");
    let pending = at.pending.len() + usize::from(at.opening.is_some());
    let date = at.date;
    if pending == 0 {
        return Finding::pass(say!("{entries} through {date}, all as approved", entries, date));
    }
    Finding::warn(
        say!(
            "{entries} through {date}; {pending} not yet approved",
            entries,
            date,
            pending = counted(pending, "change")
        ),
        say!("{review}, then {approve}", review = Step::Review.run(), approve = Step::Approve),
    )
}

/// An account whose balance in the book is not the ledger's. Debits are positive.
struct Difference<'a> {
    fund: &'a FundId,
    account: &'a AccountNumber,
    book: Money,
    ledger: Money,
}

impl Difference<'_> {
    fn row(&self) -> Message {
        let Difference { fund, account, book, ledger } = *self;
        say!(
            "{fund} {account} {difference} (book {book}, ledger {ledger})",
            fund,
            account,
            difference = book - ledger,
            book,
            ledger
        )
    }

    /// The balances move every month, while their difference stays.
    fn doubt(&self) -> Message {
        let Difference { fund, account, book, ledger } = *self;
        say!(posted_difference = "{fund} {account} {difference}", fund, account, difference = book - ledger)
    }
}

fn differences<'a>(book: &'a TrialBalance, ledger: &'a TrialBalance) -> Vec<Difference<'a>> {
    let mut accounts: BTreeMap<_, [Money; 2]> = BTreeMap::new();
    for (view, balances) in [book, ledger].into_iter().enumerate() {
        for row in balances.rows() {
            accounts.entry((row.fund, row.line.account(), row.line.party)).or_default()[view] += row.line.amount;
        }
    }
    let differing = accounts.into_iter().filter(|(_, [book, ledger])| book != ledger);
    differing.map(|((fund, account, _), [book, ledger])| Difference { fund, account, book, ledger }).collect()
}

fn posted(at: &YearEnd) -> Finding {
    if at.register.batches().next().is_none() {
        return Finding::skipped("Nothing has been approved yet");
    }
    let differences = differences(&at.balances, &at.posted);
    let vouchers = || at.register.vouchers().chain(at.pending.iter().map(|change| &change.voucher));
    let late = vouchers().filter(|voucher| voucher.belongs <= at.date && voucher.entry.date() > at.date).count();
    let brought_in =
        vouchers().filter(|voucher| at.contains(voucher.entry.date()) && voucher.belongs < at.start).count();
    let unopened = at.register.unopened(at.run);
    if differences.is_empty() && brought_in == 0 && unopened.is_none() && at.opening.is_none() {
        let pending = (!at.pending.is_empty()).then(|| say!(", once what is pending is approved"));
        return Finding::pass(say!("By posting date the ledger has the same balances as the book{pending}", pending));
    }
    let figures = say!(
        "Book less ledger: {differences}. Of the entries, {pending} not yet approved, {late} posted after {date}, and \
         {brought_in} from earlier years posted in this one",
        differences = listed(&differences),
        pending = at.pending.len(),
        late,
        date = at.date,
        brought_in
    );
    if at.opening.is_some() {
        return Finding::warn(
            say!("{figures}; the opening balances are not the approved ones", figures),
            say!("{review}, and approve them or undo the edit", review = Step::Review.run()),
        );
    }
    let mut doubts: Vec<Message> = differences.iter().map(Difference::doubt).collect();
    let from_earlier_years = say!(posted_from_earlier_years = "{entries} from earlier years", entries = brought_in);
    let mut subject = if doubts.is_empty() { vec![from_earlier_years.clone()] } else { doubts.clone() };
    if doubts.is_empty() && brought_in > 0 {
        doubts.push(from_earlier_years);
    }
    let finding = if let Some(problem) = unopened {
        doubts.push(problem.cause.clone());
        subject.push(problem.cause.clone());
        let figures = say!("{figures}; {cause}", figures, cause = problem.cause);
        Finding::warn(figures, advice_or(&problem, RecordKind::Opening))
    } else {
        let crosses_a_year =
            brought_in > 0 || vouchers().any(|voucher| voucher.belongs <= at.date && voucher.entry.date() > at.end);
        Finding::warn(figures, how_to_explain(at, crosses_a_year))
    };
    finding.signable_for(doubts).with_earlier_subject(say!(posted_subject = "{doubts}", doubts = joined(subject, "\n")))
}

fn listed(differences: &[Difference]) -> Fact {
    if differences.is_empty() {
        return say!("none").to_fact();
    }
    let rows: Vec<Message> = differences.iter().map(Difference::row).collect();
    tabled(joined(&rows, ", "), &rows, "difference", &["Fund", "Account", "Book less ledger", "Book", "Ledger"])
}

fn how_to_explain(at: &YearEnd, crosses_a_year: bool) -> Message {
    let mut steps = Vec::new();
    if !at.pending.is_empty() {
        steps.push(say!("approve what is pending").leading_to(Step::Review));
    }
    steps.push(say!("check that the entries which post after a lock explain each difference").leading_to(Step::Log));
    if crosses_a_year {
        steps.push(say!("judge whether the prior-year adjustments are material"));
    }
    say!("{steps}", steps = joined(steps, ", and "))
}

fn locked(at: &YearEnd) -> Finding {
    let due = if at.date.is_month_end() || at.is_year_end() { at.date } else { at.date.month_end_after(-1) };
    let remedy =
        say!("when all is approved, {lock}", lock = Step::Lock.with(format!("--through {due} --by NAME")).run());
    match at.register.lock() {
        Some(lock) if lock.through >= due => Finding::pass(say!(
            "Locked through {through} by {by} on {date}",
            through = lock.through,
            by = lock.by,
            date = lock.on
        )),
        _ if due < at.start => Finding::skipped("No month of the year has ended"),
        Some(lock) => Finding::warn(say!("Not yet locked after {through}", through = lock.through), remedy),
        None => Finding::warn("Not yet locked", remedy),
    }
}
