//! Checks of an Oregon PERS book.

use std::collections::{BTreeMap, BTreeSet};

use super::year::{YearEnd, total_balance};
use super::{Check, Finding, Status, accrual, spacing};
use crate::base::calendar::Date;
use crate::base::money::Money;
use crate::base::wording::{count, some};
use crate::book::Costs;
use crate::ledger::rules::Role;

/// A month's payroll, moved for a weekend and a holiday.
const LONGEST_GAP_DAYS: i32 = 35;

pub const CHECKS: &[Check] = &[
    Check::always("pay-dates", "No pay date is missing", pay_dates),
    Check::always("proof", "Each payroll file is proved", super::proof::payroll_files),
    Check::always("rates", "The biennium's own rates were used", rates),
    Check::always("accrual", "Contributions on unpaid pay are accrued", accrual::oregon),
    Check::always("payable", "The payable equals what is due and not remitted", payable),
    Check::always("remitted", "Contributions were remitted", remitted),
    Check::at_year_end("statement", "Contributions agree with the PERS statements", statement),
];

fn dates(at: &YearEnd) -> Vec<Date> {
    Vec::from_iter(
        at.run
            .measured
            .pers
            .iter()
            .map(|owed| owed.pay_date)
            .filter(|&date| at.contains(date))
            .collect::<BTreeSet<_>>(),
    )
}

/// What is still owed for each pay date; below zero if it was overpaid.
fn unremitted(at: &YearEnd) -> BTreeMap<Date, Money> {
    let mut left: BTreeMap<Date, Money> = BTreeMap::new();
    for owed in at.run.measured.pers.iter().filter(|owed| owed.pay_date <= at.date) {
        *left.entry(owed.pay_date).or_default() += owed.amount - owed.paid(|date| date <= at.date);
    }
    left
}

/// The longest that these pay dates should be apart: half as much again as is usual.
fn longest_gap(dates: &[Date]) -> i32 {
    let mut spacings: Vec<i32> = dates.windows(2).map(|pair| pair[1].days_since(pair[0])).collect();
    spacings.sort_unstable();
    spacings.get(spacings.len() / 2).map_or(LONGEST_GAP_DAYS, |usual| (usual * 3 / 2).min(LONGEST_GAP_DAYS))
}

/// `expected` are days on which the usual spacing puts a pay date. A short gap at either end may lack one.
fn gaps(after: Date, dates: &[Date], through: Date, expected: &[Date], whose: &str) -> Vec<String> {
    let longest = longest_gap(dates);
    let edges = [&[after], dates, &[through]].concat();
    let gaps = edges.windows(2).filter_map(|pair| {
        let gap = format!("{} to {}{whose}", pair[0], pair[1]);
        match expected.iter().find(|&&date| pair[0] < date && date <= pair[1]) {
            Some(date) => Some(format!("{gap} (the usual spacing puts one on {date})")),
            None => (pair[1].days_since(pair[0]) > longest).then_some(gap),
        }
    });
    gaps.collect()
}

/// The pay dates that should come just before and just after the year's. `paid` are those of every year.
fn expected(at: &YearEnd, paid: &BTreeSet<Date>, worked_by: Date) -> Vec<Date> {
    let known = Vec::from_iter(paid.range(at.start.month_end_after(-4)..=at.date).copied());
    let first = spacing::last_before(&known);
    first.into_iter().chain(spacing::next_after(&known).filter(|&next| next <= worked_by)).collect()
}

fn pay_dates(at: &YearEnd) -> Finding {
    let dates = dates(at);
    let sources = || at.run.book.payroll.iter().zip(&at.run.measured.payroll.schedules);
    let all = at.run.measured.pers.iter().map(|owed| owed.pay_date).collect();
    let worked_by = sources().map(|(_, schedule)| schedule.worked_by(at.date)).max().unwrap_or(at.date);
    // Several sources together keep no spacing.
    let due = if sources().len() > 1 { Vec::new() } else { expected(at, &all, worked_by) };
    let mut missing = gaps(at.start.plus_days(-1), &dates, at.date, &due, "");
    // One source's pay dates would hide a gap in another's.
    for (payroll, schedule) in sources().filter(|(_, schedule)| sources().len() > 1 && schedule.calendar.is_some()) {
        let paid: BTreeSet<Date> = schedule.periods.values().map(|period| period.usual_pay_date).collect();
        let own = Vec::from_iter(paid.iter().copied().filter(|&date| at.contains(date)));
        let Some(&first) = paid.first() else { continue };
        let worked_by = schedule.worked_by(at.date);
        let due = expected(at, &paid, worked_by);
        missing.extend(gaps(first.max(at.start.plus_days(-1)), &own, worked_by, &due, &payroll.of().to_string()));
    }
    let figures = count(dates.len(), "pay date");
    if !missing.is_empty() {
        let figures = format!("{figures}; there is none from {}", some(&missing, 6));
        return Finding::fail(figures, "add the missing payrolls").signable();
    }
    match sources().find(|(_, schedule)| !schedule.keeps_its_calendar()) {
        Some((payroll, _)) => Finding::warn(
            format!("{figures}; over a tenth of the pay{} is off its calendar", payroll.of()),
            "correct its `frequency`, by which annual salaries are divided",
        )
        .signable(),
        None => Finding::pass(format!("{figures}, at most {} days apart", longest_gap(&dates))),
    }
}

fn rates(at: &YearEnd) -> Finding {
    let (Costs::Pers(pers), Some(&last)) = (&at.run.book.costs, dates(at).last()) else {
        return Finding::skipped("There is no pay date in the year");
    };
    // Rates change on 1 July of odd years.
    let biennium = |date: Date| {
        (date.year() - 2..=date.year())
            .rev()
            .filter(|year| year % 2 == 1)
            .filter_map(|year| Date::new(year, 7, 1))
            .find(|&start| start <= date)
    };
    let from = |date: Date| pers.rates_on(date).map(|rates| rates.from);
    match dates(at)
        .into_iter()
        .find(|&date| from(date) < biennium(date))
        .and_then(|date| Some((date, from(date)?, biennium(date)?)))
    {
        Some((date, from, start)) => Finding::fail(
            format!("Pay of {date} uses rates from {from}, but rates changed on {start}"),
            format!("add [[pers.rates]] with from = {start}"),
        )
        .signable(),
        None => Finding::pass(format!(
            "Each pay date has rates of its biennium; the latest are from {}",
            from(last).unwrap_or(last)
        )),
    }
}

fn payable(at: &YearEnd) -> Finding {
    let in_book = |date| at.run.book.heading.covers(date) && date <= at.date;
    let earlier = at.run.measured.pers.iter().filter(|owed| !at.run.book.heading.covers(owed.pay_date));
    let brought_forward =
        total_balance(at.run, &at.run.opening, Role::PersPayable) - earlier.map(|owed| owed.paid(in_book)).sum();
    let recorded = at.balance(Role::PersPayable);
    let due = unremitted(at).into_values().chain(at.accrued().map(|accrued| accrued.amount())).sum::<Money>();
    let figures = format!("Recorded {}; due and not remitted {}", recorded.grouped(), due.grouped());
    let remedy = match brought_forward.is_zero() {
        true => "correct the book's own events that post to this account",
        false => {
            "make the [[opening]] payable equal the earlier pay dates in the book, or pay it with a contributions_remitted event"
        }
    };
    Finding::tie(recorded == due, figures, remedy)
}

fn remitted(at: &YearEnd) -> Finding {
    let overdue = |(date, left): &(Date, Money)| !left.is_zero() && at.date.days_since(*date) > LONGEST_GAP_DAYS;
    let said = unremitted(at).into_iter().filter(overdue).map(|(date, left)| format!("{date} ({})", left.grouped()));
    match Vec::from_iter(said).as_slice() {
        [] => Finding::pass(format!("Nothing has been owed for more than {LONGEST_GAP_DAYS} days")),
        dates => Finding::warn(
            format!("Still owed for pay dates {}", some(dates, 8)),
            "settle with PERS, and record it with `remitted` or a [[pers.remittance]]",
        ),
    }
}

fn statement(at: &YearEnd) -> Finding {
    let due: Money =
        at.run.measured.pers.iter().filter(|owed| at.contains(owed.pay_date)).map(|owed| owed.amount).sum();
    match dates(at).is_empty() {
        true => Finding::skipped("There is no pay date in the year"),
        false => Finding::new(
            Status::Manual,
            format!("{} was due for the year", due.grouped()),
            "agree `fedjournal worksheet` with the statements, line by line",
        ),
    }
}
