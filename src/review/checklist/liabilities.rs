//! Checks of the unfunded liabilities: FECA, and the tie at the year's end that leave shares with it.

use std::collections::BTreeMap;

use super::check::{correct_own_postings, placed, with_warnings};
use super::year::{YearEnd, total_balance};
use super::{Check, Finding, Status, advice_or, leave, regular};
use crate::base::message::{Action, RecordKind, counted, first_few, give, say, tabled};
use crate::base::money::Money;
use crate::base::names::{CostCenter, FundId, Unit};
use crate::book::feca::{Chargeback, Feca, MOST_QUARTERS};
use crate::ledger::rules::Role;
use crate::measure::feca::{check_sequence, history};

pub const CHECKS: &[Check] = &[
    Check::always("feca-quarters", "FECA chargeback quarters are complete", feca_quarters),
    Check::always("feca-unfunded", "The unfunded FECA liability ties to chargebacks less payments", feca_unfunded),
    Check::at_year_end("feca-actuarial", "The actuarial FECA liability ties to its estimate", feca_actuarial),
    Check::always("leave", "Unfunded leave is measured", leave::check),
];

/// How long a funded bill may stay unpaid without a warning. The threshold is this project's.
const MOST_DAYS_UNPAID: i32 = 90;

/// How long Labor's report may take after its quarter. The threshold is this project's.
const DAYS_TO_REPORT: i32 = 45;

fn feca<'a>(at: &YearEnd<'a>) -> Option<&'a Feca> {
    at.run.book.federal().map(|federal| &federal.feca)
}

fn feca_quarters(at: &YearEnd) -> Finding {
    with_warnings(at, quarters_in_sequence(at), forgotten_chargeback(at))
}

/// Only reports of one quarter make a habit, but a longer one answers for each quarter that it covers.
fn forgotten_chargeback(at: &YearEnd) -> Option<Finding> {
    let records = &feca(at)?.chargebacks;
    let quarterly = records.iter().filter(|record| record.quarters == 1).map(|record| record.period_end);
    let mut overdue = regular::overdue(at, quarterly, DAYS_TO_REPORT);
    overdue.retain(|&day| !records.iter().any(|record| record.day_before() < day && day <= record.period_end));
    regular::ask(&say!(quarterly_chargeback = "chargeback"), &overdue, |day| {
        let chargeback = give(RecordKind::FecaChargeback).with("period_end", day);
        say!("add {chargeback} with «period_end = {day}»", chargeback, day)
    })
}

fn quarters_in_sequence(at: &YearEnd) -> Finding {
    let mut records = feca(at).map(|feca| history(feca.chargebacks.iter(), at.date)).unwrap_or_default();
    let Some(newest) = records.last().map(|record| record.period_end) else {
        return Finding::skipped("The book has no FECA chargebacks");
    };
    records.retain(|record| record.period_end > newest.month_end_after(-3 * MOST_QUARTERS.cast_signed()));
    // Funds with their own estimates may report over different spans, so each line of funds may stand alone.
    let mut by_line: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for record in feca(at)
        .into_iter()
        .flat_map(|feca| &feca.chargebacks)
        .filter(|record| (records[0].period_end..=at.date).contains(&record.period_end))
    {
        by_line
            .entry(record.fund.as_ref().map(|fund| at.run.book.funds.last_successor(fund)))
            .or_default()
            .push(record.clone());
    }
    let each_line_whole = by_line.len() > 1
        && by_line
            .values()
            .map(|line| history(line.iter(), at.date))
            .all(|line| check_sequence(&line).is_ok() && line.last().is_some_and(|last| last.period_end == newest));
    if let Some(problem) = check_sequence(&records).err()
        && !each_line_whole
    {
        return Finding::fail(placed(&problem), advice_or(&problem, RecordKind::FecaChargeback));
    }
    let first = records[0].day_before();
    let quarters = (0..).take_while(|&back| newest.month_end_after(-3 * back) > first).count();
    let figures = say!(
        "{quarters} from {first} to {newest}, without a gap",
        quarters = counted(quarters, "quarter"),
        first = first.plus_days(1),
        newest
    );
    // Labor's chargeback year ends on 30 June.
    let due = at.end.month_end_after(-3);
    let chargeback = give(RecordKind::FecaChargeback).with("period_end", newest.month_end_after(3));
    let remedy = say!("add the {chargeback} reports through {due} at least", chargeback, due);
    Finding::tie(at.date < at.end || newest >= due, figures, remedy)
}

fn feca_unfunded(at: &YearEnd) -> Finding {
    let tie = unfunded_tie(at);
    let Some(feca) = feca(at) else { return tie };
    if tie.status == Status::Fail {
        return tie;
    }
    unopened_bills(at, feca).or_else(|| unpaid_bills(at, feca)).or_else(|| overpaid(at, feca)).unwrap_or(tie)
}

/// A bill that was funded before the book began is paid out of the opening balances.
fn unopened_bills(at: &YearEnd, feca: &Feca) -> Option<Finding> {
    let start = at.run.book.heading.start()?;
    let bills = feca.payments.iter().filter(|bill| bill.funded_on() < start && start <= bill.date);
    let owed: Money = bills.map(|bill| bill.amount).sum();
    let opening = total_balance(at.run, &at.run.opening, Role::FecaPayable);
    if owed <= opening.max(Money::ZERO) {
        return None;
    }
    Some(Finding::fail(
        say!("Bills of {owed} were funded before {start}, and the payable opens at {opening}", owed, start, opening),
        say!(
            "give the bills that were funded and not yet paid as an {opening} balance",
            opening = opening_of(at, Role::FecaPayable)
        ),
    ))
}

fn opening_of(at: &YearEnd, role: Role) -> Action {
    give(RecordKind::Opening).with("account", at.role(role).map(|account| &account.number))
}

fn unpaid_bills(at: &YearEnd, feca: &Feca) -> Option<Finding> {
    let mut overdue = Vec::new();
    for bill in &feca.payments {
        let funded = bill.funded_on();
        if bill.date > at.date && funded.plus_days(MOST_DAYS_UNPAID) < at.date {
            overdue.push(say!(
                feca_bill_unpaid = "{amount} was funded on {funded} ({place})",
                amount = bill.amount,
                funded,
                place = bill.place
            ));
        }
    }
    if overdue.is_empty() {
        return None;
    }
    let bills = tabled(first_few(&overdue, 6), &overdue, "bill", &["Amount", "Funded on", "Given in"]);
    let figures = say!(
        feca_bills_unpaid = "Still unpaid at {date}, after over {days} days: {bills}",
        date = at.date,
        days = MOST_DAYS_UNPAID,
        bills
    );
    let remedy = say!("check the bill's `funded` and `date`, or pay Labor").leading_to(RecordKind::FecaPayment);
    Some(Finding::warn(figures, remedy).signable_for(overdue))
}

/// The entity's total ties even if a bill is paid by another cost center than the one that was charged.
fn overpaid(at: &YearEnd, feca: &Feca) -> Option<Finding> {
    let charged = feca.chargebacks.iter().map(|record| &record.cost_center);
    let mut centers = charged.chain(feca.payments.iter().map(|bill| &bill.unit.cost_center));
    if centers.all(|center| *center == CostCenter::default()) {
        return None;
    }
    let account = at.role(Role::UnfundedFeca)?;
    let mut debits: BTreeMap<Unit, Money> = BTreeMap::new();
    let opening = at.run.opening.rows().map(|row| (row.fund, row.line));
    let entries = at.run.entries.iter().filter(|entry| entry.date() <= at.date);
    let posted = entries.flat_map(|entry| entry.lines().iter().map(move |line| (entry.fund(), line)));
    for (fund, line) in opening.chain(posted).filter(|(_, line)| line.account.number == account.number) {
        *debits.entry(Unit::new(fund.clone(), line.cost_center.clone())).or_default() += line.amount;
    }
    debits.retain(|_, debit| *debit > Money::ZERO);
    if debits.is_empty() {
        return None;
    }
    let doubts = Vec::from_iter(
        debits.iter().map(|(unit, excess)| say!(feca_unit_overpaid = "{unit} by {excess}", unit, excess)),
    );
    let units = tabled(first_few(&doubts, 6), &doubts, "cost center", &["Fund and cost center", "Overpaid by"]);
    let remedy = say!(
        "give each {payment} the cost center that was charged, and the opening balance its own",
        payment = RecordKind::FecaPayment
    );
    Some(
        Finding::warn(say!(feca_overpaid = "More was paid than was charged: {units}", units), remedy)
            .signable_for(doubts),
    )
}

fn unfunded_tie(at: &YearEnd) -> Finding {
    let is_counted = |date| at.run.book.heading.covers(date) && date <= at.date;
    let charged: Money = feca(at)
        .into_iter()
        .flat_map(|feca| &feca.chargebacks)
        .filter(|record| is_counted(record.period_end))
        .map(|record| record.total())
        .sum();
    let paid: Money = feca(at)
        .into_iter()
        .flat_map(|feca| &feca.payments)
        .filter(|payment| is_counted(payment.funded_on()))
        .map(|payment| payment.amount)
        .sum();
    let opening = total_balance(at.run, &at.run.opening, Role::UnfundedFeca);
    let recorded = at.balance(Role::UnfundedFeca);
    let before_the_book = |record: &&Chargeback| Some(record.period_end) < at.run.book.heading.start();
    let earlier = feca(at).into_iter().flat_map(|feca| &feca.chargebacks).filter(before_the_book).count();
    if [opening, charged, paid, recorded] == [Money::ZERO; 4] && earlier == 0 {
        return Finding::skipped("The book has no FECA chargebacks or payments");
    }
    let support = opening + charged - paid;
    let figures = say!(
        feca_unfunded_tie =
            "Recorded {recorded}; opening {opening} + chargebacks {charged} - payments {paid} = {support}",
        recorded,
        opening,
        charged,
        paid,
        support
    );
    let open_it = say!(
        "give the chargebacks from before first_year that were still unpaid as an {opening} balance",
        opening = opening_of(at, Role::UnfundedFeca)
    );
    if support.is_negative() {
        return Finding::fail(figures, say!("more was paid than was owed: {open_it}", open_it));
    }
    if recorded == support && earlier > 0 && opening.is_zero() {
        let figures = say!(feca_not_opened = "{figures}; earlier chargebacks left no opening balance", figures);
        return Finding::warn(figures, open_it).signable();
    }
    Finding::tie(recorded == support, figures, correct_own_postings())
}

fn feca_actuarial(at: &YearEnd) -> Finding {
    let estimates = at
        .run
        .measured
        .feca
        .iter()
        .filter(|estimate| estimate.date == at.end)
        .map(|estimate| (&estimate.fund, estimate.liability));
    let has_records = feca(at).is_some_and(|feca| !feca.chargebacks.is_empty() || !feca.estimates.is_empty());
    measured_at_year_end(at, Role::ActuarialFeca, by_fund(estimates), has_records, RecordKind::FecaEstimate)
}

pub fn by_fund<'a>(parts: impl Iterator<Item = (&'a FundId, Money)>) -> BTreeMap<&'a FundId, Money> {
    let mut totals = BTreeMap::new();
    for (fund, amount) in parts {
        *totals.entry(fund).or_default() += amount;
    }
    totals
}

/// Ties a liability, fund by fund, to the records that measure it on the year's last day.
pub fn measured_at_year_end(
    at: &YearEnd,
    role: Role,
    measured: BTreeMap<&FundId, Money>,
    expected: bool,
    record: RecordKind,
) -> Finding {
    let recorded = at.balance(role);
    let end = at.end;
    if measured.is_empty() {
        if recorded.is_zero() && !expected {
            return Finding::skipped(say!("The book has no {record}, and nothing that calls for one", record));
        }
        let figures = say!(liability_not_measured = "Recorded {recorded}, and not measured at {end}", recorded, end);
        let unmeasured = Finding::fail(figures, regular::add_dated(give(record), end));
        return if recorded.is_zero() { unmeasured.signable() } else { unmeasured };
    }
    let figures = say!(
        "Recorded {recorded}; measured {total} at {end}",
        recorded,
        total = measured.values().copied().sum::<Money>(),
        end
    );
    let mut first_fund = None;
    let mut differing = Vec::new();
    for fund in at.run.book.funds.iter().map(|fund| &fund.id) {
        let recorded = at.balance_in(fund, role);
        let measured = measured.get(fund).copied().unwrap_or_default();
        if recorded != measured {
            first_fund.get_or_insert(fund);
            differing.push(say!("fund {fund} records {recorded} and measures {measured}", fund, recorded, measured));
        }
    }
    let Some(fund) = first_fund else { return Finding::pass(figures) };
    let funds = tabled(first_few(&differing, 6), &differing, "differing fund", &["Fund", "Recorded", "Measured"]);
    let add = regular::add_dated(give(record).with("fund", fund), end);
    Finding::fail(
        say!("{figures}; {funds}", figures, funds),
        say!("{add} for each such fund, give an expired one its `successor`, or correct the book's own events", add),
    )
}
