//! Checks of an Oregon PERS book.

use std::collections::{BTreeMap, BTreeSet};

use super::check::not_yet_due;
use super::year::{YearEnd, total_balance};
use super::{Check, Finding, accrual, spacing};
use crate::base::calendar::Date;
use crate::base::message::{Action, Message, RecordKind, Step, counted, first_few, give, say, tabled};
use crate::base::money::Money;
use crate::book::Costs;
use crate::book::payroll::Payroll;
use crate::book::pers::Statement;
use crate::ledger::rules::Role;
use crate::measure::pers::unpaid_pay_dates;

/// A month's payroll, moved for a weekend and a holiday.
const LONGEST_GAP_DAYS: i32 = 35;

pub const CHECKS: &[Check] = &[
    Check::always("pay-dates", "No pay date is missing", pay_dates),
    Check::always("proof", "Each payroll file is proved", super::proof::payroll_files),
    Check::always("rates", "The biennium's own rates were used", rates),
    Check::always("accrual", "Contributions on unpaid pay are accrued", accrual::oregon),
    Check::always("payable", "The payable equals what is due and not remitted", payable),
    Check::always("remitted", "Contributions were remitted", remitted),
    Check::always("statement", "Contributions agree with the PERS statements", statement),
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
///
/// Each gap is given as it is shown and as it is signed for, since the spacing becomes known only with later pay dates.
fn gaps(
    after: Date,
    dates: &[Date],
    through: Date,
    expected: &[Date],
    of: Option<&Payroll>,
) -> Vec<(Message, Message)> {
    let longest = longest_gap(dates);
    let mut gaps = Vec::new();
    for pair in [&[after], dates, &[through]].concat().windows(2) {
        let (from, to) = (pair[0], pair[1]);
        let gap = say!(pay_date_gap = "{from} to {to}{of}", from, to, of = of.map(Payroll::of));
        if let Some(date) = expected.iter().find(|&&date| from < date && date <= to) {
            gaps.push((say!(pay_date_expected = "{gap} (the usual spacing puts one on {date})", gap, date), gap));
        } else if to.days_since(from) > longest {
            gaps.push((gap.clone(), gap));
        }
    }
    gaps
}

/// A book's pay comes from files, or is typed as totals.
pub fn add_payroll(at: &YearEnd) -> Action {
    if at.run.book.payroll.is_empty() { give(RecordKind::PersPayroll) } else { Action::AddFile }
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
    let mut missing = gaps(at.start.plus_days(-1), &dates, at.date, &due, None);
    // One source's pay dates would hide a gap in another's.
    for (payroll, schedule) in sources().filter(|(_, schedule)| sources().len() > 1 && schedule.calendar.is_some()) {
        let paid: BTreeSet<Date> = schedule.periods.values().map(|period| period.usual_pay_date).collect();
        let own = Vec::from_iter(paid.iter().copied().filter(|&date| at.contains(date)));
        let Some(&first) = paid.first() else { continue };
        let worked_by = schedule.worked_by(at.date);
        let due = expected(at, &paid, worked_by);
        missing.extend(gaps(first.max(at.start.plus_days(-1)), &own, worked_by, &due, Some(payroll)));
    }
    let pay_dates = counted(dates.len(), "pay date");
    let (missing, doubts): (Vec<Message>, Vec<Message>) = missing.into_iter().unzip();
    if !missing.is_empty() {
        let figures = say!(
            pay_dates_missing = "{pay_dates}; there is none from {gaps}",
            pay_dates,
            gaps = first_few(&missing, 6)
        );
        return Finding::fail(figures, say!("add the missing payrolls").leading_to(add_payroll(at)))
            .signable_for(doubts);
    }
    let mut irregular = Vec::new();
    for (payroll, _) in sources().filter(|(_, schedule)| !schedule.keeps_its_calendar()) {
        irregular
            .push(say!(pers_pay_off_calendar = "over a tenth of the pay{of} is off its calendar", of = payroll.of()));
    }
    let Some(first) = irregular.first() else {
        return Finding::pass(say!("{pay_dates}, at most {days} days apart", pay_dates, days = longest_gap(&dates)));
    };
    let figures = say!(pay_dates_irregular = "{pay_dates}; {first}", pay_dates, first);
    let remedy = say!("correct its `frequency`, by which annual salaries are divided").leading_to(RecordKind::Payroll);
    Finding::warn(figures, remedy).signable_for(irregular)
}

/// Rates change on 1 July of odd years.
fn biennium_start(date: Date) -> Option<Date> {
    let odd_years = (date.year() - 2..=date.year()).rev().filter(|year| year % 2 == 1);
    odd_years.filter_map(|year| Date::new(year, 7, 1)).find(|&start| start <= date)
}

fn rates(at: &YearEnd) -> Finding {
    let mut dates = dates(at);
    // An accrual takes the rates of the day on which its pay is paid.
    if let (Costs::Pers(pers), Some(_)) = (&at.run.book.costs, at.accrued()) {
        dates.extend(unpaid_pay_dates(at.date, pers, &at.run.measured.extract));
    }
    let (Costs::Pers(pers), Some(&last)) = (&at.run.book.costs, dates.last()) else {
        return Finding::skipped("There is no pay date in the year");
    };
    let rates_from = |date: Date| pers.rates_on(date).map(|rates| rates.from);
    if let Some(&date) = dates.iter().find(|&&date| rates_from(date) < biennium_start(date))
        && let (Some(from), Some(start)) = (rates_from(date), biennium_start(date))
    {
        let figures = say!(
            pers_rates_stale = "Pay of {date} uses rates from {from}, but rates changed on {start}",
            date,
            from,
            start
        );
        let rates = give(RecordKind::PersRates).with("from", start);
        return Finding::fail(figures, say!("add {rates} with «from = {start}»", rates, start)).signable();
    }
    let from = rates_from(last).unwrap_or(last);
    Finding::pass(say!("Each pay date has rates of its biennium; the latest are from {from}", from))
}

fn payable(at: &YearEnd) -> Finding {
    let in_book = |date| at.run.book.heading.covers(date) && date <= at.date;
    let earlier = at.run.measured.pers.iter().filter(|owed| !at.run.book.heading.covers(owed.pay_date));
    let brought_forward =
        total_balance(at.run, &at.run.opening, Role::PersPayable) - earlier.map(|owed| owed.paid(in_book)).sum();
    let recorded = at.balance(Role::PersPayable);
    let due = unremitted(at).into_values().chain(at.accrued().map(|accrued| accrued.amount())).sum::<Money>();
    let is_unpaid = |own: &&Statement| own.date <= at.date && own.paid.is_none_or(|paid| paid > at.date);
    let due = due + statements(at).iter().filter(is_unpaid).map(|own| own.other).sum();
    let remedy = if brought_forward.is_zero() {
        say!("correct the book's own events that post to this account").leading_to(Action::EditBook)
    } else {
        say!(
            "make the {opening} payable equal the earlier pay dates in the book, or pay it with a \
             contributions_remitted event",
            opening = RecordKind::Opening
        )
    };
    Finding::tie(recorded == due, say!("Recorded {recorded}; due and not remitted {due}", recorded, due), remedy)
}

fn remitted(at: &YearEnd) -> Finding {
    let mut overdue = unremitted(at);
    overdue.retain(|&pay_date, owed| !owed.is_zero() && at.date.days_since(pay_date) > LONGEST_GAP_DAYS);
    let Some(first) = overdue.keys().next() else {
        return Finding::pass(say!("Nothing has been owed for more than {days} days", days = LONGEST_GAP_DAYS));
    };
    let rows = Vec::from_iter(overdue.iter().map(|(pay_date, owed)| say!("{pay_date} ({owed})", pay_date, owed)));
    let in_words = say!("pay dates {rows}", rows = first_few(&rows, 8));
    let remittance = give(RecordKind::PersRemittance).with("pay_date", first);
    Finding::warn(
        say!("Still owed for {pay_dates}", pay_dates = tabled(in_words, &rows, "pay date", &["Pay date", "Owed"])),
        say!(
            "settle with PERS, and record it as a {statement} with its `paid`, or as a \
             {remittance}",
            statement = RecordKind::PersStatement,
            remittance
        ),
    )
}

fn statements<'a>(at: &YearEnd<'a>) -> &'a [Statement] {
    if let Costs::Pers(pers) = &at.run.book.costs { &pers.statements } else { &[] }
}

fn statement(at: &YearEnd) -> Finding {
    let Some((&date, &difference)) = at.run.measured.invoiced_less_computed.range(..=at.date).next_back() else {
        return if at.is_year_end() { statements_by_hand(at) } else { not_yet_due(at) };
    };
    if difference.is_zero() {
        return Finding::pass(say!("The statements through {date} invoice just what was computed", date));
    }
    let doubt = match difference.is_positive() {
        true => say!(pers_invoiced_more = "PERS has invoiced {difference} more than was computed", difference),
        false => {
            say!(pers_invoiced_less = "PERS has invoiced {difference} less than was computed", difference = -difference)
        }
    };
    let remedy = say!(
        "compare {worksheet} with the statement; correct the payroll or the rates, or give what \
         belongs to no pay date as `other`",
        worksheet = Step::Worksheet
    );
    Finding::warn(
        say!("Through the statement of {date}, {doubt}", date, doubt),
        remedy.leading_to(RecordKind::PersStatement),
    )
    .signable_for(vec![doubt])
}

fn statements_by_hand(at: &YearEnd) -> Finding {
    if dates(at).is_empty() {
        return Finding::skipped("There is no pay date in the year");
    }
    let due: Money =
        at.run.measured.pers.iter().filter(|owed| at.contains(owed.pay_date)).map(|owed| owed.amount).sum();
    Finding::manual(
        say!(pers_due_for_year = "{due} was due for the year", due),
        say!("agree {worksheet} with the statements, line by line", worksheet = Step::Worksheet),
    )
}
