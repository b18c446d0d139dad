//! Checks of the unfunded liabilities: FECA and leave.

use std::collections::BTreeMap;

use super::year::{YearEnd, total_balance};
use super::{Check, Finding};
use crate::book::feca::{Chargeback, Feca, MOST_QUARTERS};
use crate::measure::feca::{check_sequence, history};
use crate::money::Money;
use crate::names::FundId;
use crate::wording::{count, some};

pub const CHECKS: &[Check] = &[
    ("feca-quarters", "FECA chargeback quarters are complete", feca_quarters),
    ("feca-unfunded", "The unfunded FECA liability ties to chargebacks less payments", feca_unfunded),
    ("feca-actuarial", "The actuarial FECA liability ties to its estimate", feca_actuarial),
    ("leave", "Unfunded leave is measured", leave),
];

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
            .all(|line| check_sequence(line).is_ok() && line.last().is_some_and(|last| last.period_end == newest));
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
        .filter(|payment| counted(payment.date))
        .map(|payment| payment.amount)
        .sum();
    let (opening, recorded) = (total_balance(at.run, &at.run.opening, "unfunded_feca"), at.balance("unfunded_feca"));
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
    measured_at_year_end(at, "actuarial_feca", estimates.collect(), has_records, "[[feca.estimate]]")
}

fn leave(at: &YearEnd) -> Finding {
    let records = || at.run.book.federal().into_iter().flat_map(|federal| &federal.leave);
    let measured = records().filter(|leave| leave.date == at.end).map(|leave| (&leave.fund, leave.liability));
    let has_pay = at.run.measured.payroll.earnings.iter().any(|earnings| at.contains(earnings.period_end));
    measured_at_year_end(
        at,
        "unfunded_leave",
        measured.collect(),
        has_pay || records().any(|leave| at.contains(leave.date)),
        "[[leave]]",
    )
}

/// Ties a liability, fund by fund, to the records that measure it on the year's last day.
fn measured_at_year_end(
    at: &YearEnd,
    role: &str,
    measured: BTreeMap<&FundId, Money>,
    expected: bool,
    record: &str,
) -> Finding {
    if let Some(skipped) = at.too_early() {
        return skipped;
    }
    let (recorded, add) = (at.balance(role), format!("add {record} with date = {}", at.end));
    if measured.is_empty() {
        let unmeasured = Finding::fail(format!("Recorded {}, and not measured at {}", recorded.grouped(), at.end), add);
        return match (recorded.is_zero(), expected) {
            (true, false) => Finding::skipped(format!("The book has no {record}, and nothing that calls for one")),
            (true, true) => unmeasured.signable(),
            (false, _) => unmeasured,
        };
    }
    let apart = at.run.book.funds.0.iter().filter_map(|fund| {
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
