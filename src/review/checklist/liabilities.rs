//! Checks of the unfunded liabilities: FECA, and the tie at the year's end that leave shares with it.

use std::collections::BTreeMap;

use super::check::with_doubts;
use super::year::{YearEnd, total_balance};
use super::{Check, Finding, Status, leave, regular};
use crate::base::money::Money;
use crate::base::names::{CostCenter, FundId, Unit};
use crate::base::wording::{count, some};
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
    with_doubts(at, quarters_in_sequence(at), forgotten_chargeback(at))
}

/// Only reports of one quarter make a habit, but a longer one answers for each quarter that it covers.
fn forgotten_chargeback(at: &YearEnd) -> Option<Finding> {
    let records = &feca(at)?.chargebacks;
    let quarterly = records.iter().filter(|record| record.quarters == 1).map(|record| record.period_end);
    let mut overdue = regular::overdue(at, quarterly, DAYS_TO_REPORT);
    overdue.retain(|&day| !records.iter().any(|record| record.day_before() < day && day <= record.period_end));
    regular::ask("chargeback", &overdue, "[[feca.chargeback]] with period_end")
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
        return Finding::fail(format!("{}: {}", problem.place, problem.cause), problem.remedy.to_string());
    }
    let first = records[0].day_before();
    let quarters = (0..).take_while(|&back| newest.month_end_after(-3 * back) > first).count();
    let figures = format!("{} from {} to {newest}, without a gap", count(quarters, "quarter"), first.plus_days(1));
    // Labor's chargeback year ends on 30 June.
    let due = at.end.month_end_after(-3);
    Finding::tie(
        at.date < at.end || newest >= due,
        figures,
        format!("add the [[feca.chargeback]] reports through {due} at least"),
    )
}

fn feca_unfunded(at: &YearEnd) -> Finding {
    let tie = unfunded_tie(at);
    let doubt = || feca(at).and_then(|feca| unopened_bills(at, feca).or(unpaid_bills(at, feca)).or(overpaid(at, feca)));
    if tie.status == Status::Fail { tie } else { doubt().unwrap_or(tie) }
}

/// A bill that was funded before the book began is paid out of the opening balances.
fn unopened_bills(at: &YearEnd, feca: &Feca) -> Option<Finding> {
    let start = at.run.book.heading.start()?;
    let bills = feca.payments.iter().filter(|bill| bill.funded_on() < start && start <= bill.date);
    let owed: Money = bills.map(|bill| bill.amount).sum();
    let opening = total_balance(at.run, &at.run.opening, Role::FecaPayable);
    (owed > opening.max(Money::ZERO)).then(|| {
        let figures = format!(
            "Bills of {} were funded before {start}, and the payable opens at {}",
            owed.grouped(),
            opening.grouped()
        );
        Finding::fail(figures, "give the bills that were funded and not yet paid as an [[opening]] balance")
    })
}

fn unpaid_bills(at: &YearEnd, feca: &Feca) -> Option<Finding> {
    let unpaid = feca.payments.iter().filter(|bill| bill.date > at.date);
    let overdue = unpaid.filter(|bill| bill.funded_on().plus_days(MOST_DAYS_UNPAID) < at.date);
    let said: Vec<String> = overdue
        .map(|bill| format!("{} was funded on {} ({})", bill.amount.grouped(), bill.funded_on(), bill.place))
        .collect();
    let figures = format!("Still unpaid at {}, after over {MOST_DAYS_UNPAID} days: {}", at.date, some(&said, 6));
    (!said.is_empty()).then(|| Finding::warn(figures, "check the bill's `funded` and `date`, or pay Labor").signable())
}

/// The entity's total ties even if a bill is paid by another cost center than the one that was charged.
fn overpaid(at: &YearEnd, feca: &Feca) -> Option<Finding> {
    let charged = feca.chargebacks.iter().map(|record| &record.cost_center);
    let mut centers = charged.chain(feca.payments.iter().map(|bill| &bill.unit.cost_center));
    let account = at.role(Role::UnfundedFeca).filter(|_| centers.any(|center| *center != CostCenter::default()))?;
    let mut debits: BTreeMap<Unit, Money> = BTreeMap::new();
    let opening = at.run.opening.rows().map(|row| (row.fund, row.line));
    let entries = at.run.entries.iter().filter(|entry| entry.date() <= at.date);
    let posted = entries.flat_map(|entry| entry.lines().iter().map(move |line| (entry.fund(), line)));
    for (fund, line) in opening.chain(posted).filter(|(_, line)| line.account.number == account.number) {
        *debits.entry(Unit::new(fund.clone(), line.cost_center.clone())).or_default() += line.amount;
    }
    debits.retain(|_, debit| *debit > Money::ZERO);
    let said: Vec<String> = debits.iter().map(|(unit, debit)| format!("{unit} by {}", debit.grouped())).collect();
    let remedy = "give each [[feca.payment]] the cost center that was charged, and the opening balance its own";
    (!said.is_empty())
        .then(|| Finding::warn(format!("More was paid than was charged: {}", some(&said, 6)), remedy).signable())
}

fn unfunded_tie(at: &YearEnd) -> Finding {
    let counted = |date| at.run.book.heading.covers(date) && date <= at.date;
    let charged: Money = feca(at)
        .into_iter()
        .flat_map(|feca| &feca.chargebacks)
        .filter(|record| counted(record.period_end))
        .map(|record| record.total())
        .sum();
    let paid: Money = feca(at)
        .into_iter()
        .flat_map(|feca| &feca.payments)
        .filter(|payment| counted(payment.funded_on()))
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
    let figures = format!(
        "Recorded {}; opening {} + chargebacks {} - payments {} = {}",
        recorded.grouped(),
        opening.grouped(),
        charged.grouped(),
        paid.grouped(),
        support.grouped()
    );
    let open_it = "give the chargebacks from before first_year that were still unpaid as an [[opening]] balance";
    match support.is_negative() {
        true => Finding::fail(figures, format!("more was paid than was owed: {open_it}")),
        false if recorded == support && earlier > 0 && opening.is_zero() => {
            Finding::warn(format!("{figures}; earlier chargebacks left no opening balance"), open_it).signable()
        }
        false => Finding::tie(
            recorded == support,
            figures,
            "correct the book's own events or rules that post to this account",
        ),
    }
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
    measured_at_year_end(at, Role::ActuarialFeca, by_fund(estimates), has_records, "[[feca.estimate]]")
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
    record: &str,
) -> Finding {
    let (recorded, add) = (at.balance(role), format!("add {record} with date = {}", at.end));
    if measured.is_empty() {
        let unmeasured = Finding::fail(format!("Recorded {}, and not measured at {}", recorded.grouped(), at.end), add);
        return match (recorded.is_zero(), expected) {
            (true, false) => Finding::skipped(format!("The book has no {record}, and nothing that calls for one")),
            (true, true) => unmeasured.signable(),
            (false, _) => unmeasured,
        };
    }
    let apart = at.run.book.funds.iter().filter_map(|fund| {
        let (has, should) = (at.balance_in(&fund.id, role), measured.get(&fund.id).copied().unwrap_or_default());
        (has != should).then(|| format!("fund {} records {} and measures {}", fund.id, has.grouped(), should.grouped()))
    });
    let apart: Vec<String> = apart.collect();
    let figures = format!(
        "Recorded {}; measured {} at {}",
        recorded.grouped(),
        measured.values().copied().sum::<Money>().grouped(),
        at.end
    );
    match apart.is_empty() {
        true => Finding::pass(figures),
        false => Finding::fail(
            format!("{figures}; {}", some(&apart, 6)),
            format!("{add} for each such fund, give an expired one its `successor`, or correct the book's own events"),
        ),
    }
}
