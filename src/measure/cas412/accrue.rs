//! A period's expected cost, a month or a quarter at a time. All of it is reversed on the period's last day.

use std::sync::Arc;

use super::assign::assign;
use super::segments::Segments;
use crate::base::calendar::Date;
use crate::base::money::Money;
use crate::base::table::{Table, cells};
use crate::book::Book;
use crate::book::cas412::{Balances, Period, Plan, nearest_months};
use crate::book::payroll::Accrue;
use crate::ledger::event::{Event, Support};
use crate::measure::Worksheet;
use crate::measure::made::Made;

/// What one month or quarter adds to the cost.
#[derive(Clone, Copy, Debug)]
pub struct Accrual {
    pub date: Date,
    pub amount: Money,
    /// The period's last day.
    pub reversed: Date,
}

/// What stands accrued at the end of a day.
pub fn accrued_on(accruals: &[Accrual], day: Date) -> Money {
    accruals
        .iter()
        .filter(|accrual| (accrual.date..accrual.reversed).contains(&day))
        .map(|accrual| accrual.amount)
        .sum()
}

/// The days on which cost is accrued, each with the months that have passed.
fn days(book: &Book, accrue: Accrue, period: &Period) -> Vec<(Date, i32)> {
    let (start, calendar) = (period.first_day(), book.heading.calendar);
    let month_ends = (0..).map(|months| start.month_end_after(months));
    let mut days = Vec::new();
    for date in month_ends.take_while(|&date| date < period.end && date <= book.through()) {
        let is_due = accrue == Accrue::Monthly || calendar.quarter_ends(calendar.year_of(date)).contains(&date);
        let passed = nearest_months(start, date);
        if is_due && passed > 0 {
            days.push((date, passed));
        }
    }
    days
}

/// `opening` are the balances at the period's start, on which its assigned cost may depend.
pub fn measure(book: &Book, plan: &Plan, period: &Period, opening: &Balances, made: &mut Made) -> Vec<Accrual> {
    let Some(accrue) = plan.accrue else { return Vec::new() };
    let expected = period.expected_cost.unwrap_or_else(|| assign(period.cost, opening.prepayment_credit).assigned);
    let months = nearest_months(period.first_day(), period.end).max(1);
    let segments = Segments::of(book, plan, period);
    let mut accruals = Vec::new();
    let mut before = Money::ZERO;
    for (date, passed) in days(book, accrue, period) {
        let to_date = expected.times_over(passed.min(months).into(), months.into(), book.heading.rounding);
        let amount = to_date - before;
        let mut support = Support { places: vec![period.place.clone()], ..Support::of(&["cost_to_date.change"]) };
        let source = if period.expected_cost.is_some() { "as the book gives it" } else { "the assigned cost" };
        support.step("Expected cost", source, expected);
        support.step("Cost to date", format!("{} x {passed}/{months} months", expected.grouped()), to_date);
        support.step("Cost added", format!("{} - {} before", to_date.grouped(), before.grouped()), amount);

        let mut sheet = Worksheet::new("cost_to_date", "Pension cost to date", date, &period.place)
            .scoped(plan.id())
            .of_fund(&plan.unit.fund);
        sheet.figure("expected_cost", expected);
        sheet.figure("cost_to_date", to_date);
        sheet.figure("change", amount);
        let mut steps = Table::new("", &["Step", "Working", "Amount"]);
        support
            .steps
            .iter()
            .for_each(|step| steps.row(cells![step.label.as_str(), step.working.as_str(), step.result.clone()]));
        sheet.tables.push(steps);
        segments.show(amount, &mut sheet, &mut support);
        sheet.notes.push(format!("It is reversed on {}, when the period's own cost is assigned.", period.end));
        made.worksheets.push(sheet);

        let support = Arc::new(support);
        for (kind, day, amount) in
            [("expected_cost_accrued", date, amount), ("expected_cost_reversed", period.end, -amount)]
        {
            let event = Event { roles_of: date, ..Event::new(kind, day, plan.unit.clone(), &period.place) };
            let event = event.with("amount", amount).memo(format!("plan {}", plan.id())).supported_by(support.clone());
            made.events.push(segments.spread(event));
        }
        accruals.push(Accrual { date, amount, reversed: period.end });
        before = to_date;
    }
    accruals
}
