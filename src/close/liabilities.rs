//! Checks of the unfunded liabilities: FECA and leave.

use std::collections::{BTreeMap, BTreeSet};

use super::year::{YearEnd, total_balance};
use super::{Check, Finding, Status};
use crate::book::feca::{Chargeback, Feca, MOST_QUARTERS};
use crate::measure::feca::{check_sequence, history};
use crate::measure::leave::{Liability, liabilities};
use crate::money::Money;
use crate::names::{CostCenter, FundId, Unit};
use crate::rules::Role;
use crate::wording::{count, some};

pub const CHECKS: &[Check] = &[
    Check::always("feca-quarters", "FECA chargeback quarters are complete", feca_quarters),
    Check::always("feca-unfunded", "The unfunded FECA liability ties to chargebacks less payments", feca_unfunded),
    Check::at_year_end("feca-actuarial", "The actuarial FECA liability ties to its estimate", feca_actuarial),
    Check::at_year_end("leave", "Unfunded leave is measured", leave),
];

/// How long a funded bill may stay unpaid without a warning. The threshold is this project's.
const MOST_DAYS_UNPAID: i32 = 90;

fn feca<'a>(at: &YearEnd<'a>) -> Option<&'a Feca> {
    at.run.book.federal().map(|federal| &federal.feca)
}

fn feca_quarters(at: &YearEnd) -> Finding {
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
    if let Some(problem) = check_sequence(&records).err().filter(|_| !each_line_whole) {
        return Finding::fail(format!("{}: {}", problem.place, problem.cause), problem.remedy);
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
    let remedy = "give each [[feca.payment]] the cost center that was charged; an opening balance has none";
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

fn leave(at: &YearEnd) -> Finding {
    let records = at.run.book.federal().map_or(&[][..], |federal| &federal.leave);
    let all = liabilities(records, at.run.book.heading.rounding);
    let (last, others): (Vec<_>, Vec<_>) = all.iter().partition(|owed| owed.date == at.end);
    let measured = by_fund(last.iter().map(|owed| (&owed.unit.fund, owed.total())));
    let has_pay = at.run.measured.payroll.earnings.iter().any(|earnings| at.contains(earnings.period_end));
    let expected = has_pay || records.iter().any(|leave| at.contains(leave.date));
    let tie = measured_at_year_end(at, Role::UnfundedLeave, measured, expected, "[[leave]]");
    if tie.status != Status::Pass || last.iter().all(|owed| owed.hours().is_none()) {
        return tie;
    }
    reused_rows(&last, &others).or_else(|| funds_left_out(at, &last)).unwrap_or(tie)
}

/// A record that was copied from an earlier day may still name that day's file.
fn reused_rows(last: &[&Liability], others: &[&Liability]) -> Option<Finding> {
    let rows: BTreeSet<_> = last.iter().flat_map(|owed| &owed.records).map(|record| &record.place).collect();
    let again = others.iter().flat_map(|owed| &owed.records).find(|record| rows.contains(&record.place))?;
    let figures = format!("The rows of {} measure leave at {} too", again.place.file, again.date);
    Some(Finding::warn(figures, "give each [[leave]] the provider's file for its own date").signable())
}

/// A fund that never had a balance ties at zero, although its people have earned leave.
fn funds_left_out(at: &YearEnd, last: &[&Liability]) -> Option<Finding> {
    let earnings = at.run.measured.payroll.earnings.iter().filter(|earnings| at.contains(earnings.period_end));
    let paying: BTreeSet<_> = earnings.map(|earnings| at.run.book.funds.current(&earnings.unit.fund, at.end)).collect();
    let measured: BTreeSet<_> = last.iter().map(|owed| &owed.unit.fund).collect();
    let lacking = Vec::from_iter(paying.difference(&measured));
    let figures = format!("The leave file has no row for a fund that had pay this year: {}", some(&lacking, 6));
    let remedy = "get the whole file from the provider, or add a [[leave]] with liability = 0 for the fund";
    (!lacking.is_empty()).then(|| Finding::warn(figures, remedy).signable())
}

fn by_fund<'a>(parts: impl Iterator<Item = (&'a FundId, Money)>) -> BTreeMap<&'a FundId, Money> {
    let mut totals = BTreeMap::new();
    for (fund, amount) in parts {
        *totals.entry(fund).or_default() += amount;
    }
    totals
}

/// Ties a liability, fund by fund, to the records that measure it on the year's last day.
fn measured_at_year_end(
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
