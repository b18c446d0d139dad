//! Pension cost under CAS 412 (48 CFR 9904.412-50). For interest, flows fall on a period's first day.

mod allocate;
mod assign;
mod compute;
mod events;
mod sheet;

use std::sync::Arc;

use crate::base::message::{Message, RecordKind, say};
use crate::base::problem::{Code, Problems};
use crate::book::Book;
use crate::book::cas412::{Balances, Period, Plan};
use crate::measure::made::Made;
pub use compute::Outcome;

/// A year, with room for a change of year end.
const LONGEST_PERIOD_MONTHS: i32 = 15;

#[derive(Debug, Default)]
pub struct Costed {
    pub made: Made,
    pub outcomes: Vec<Outcome>,
}

pub fn measure(book: &Book, plans: &[Plan], problems: &Problems) -> Costed {
    let mut costed = Costed::default();
    for plan in plans {
        let outcomes = roll(book, plan, problems);
        for (period, outcome) in plan.periods.iter().zip(&outcomes) {
            let (sheet, support) = sheet::lay_out(plan, period, outcome);
            costed.made.events.extend(events::of_period(plan, period, outcome, &Arc::new(support)));
            costed.made.worksheets.push(sheet);
        }
        costed.made.events.extend(plan.periods.iter().flat_map(|period| events::of_deposits(plan, period)));
        let earlier = outcomes.iter().rfind(|outcome| !book.heading.covers(outcome.end));
        let brought_forward = earlier.map_or(plan.opening, |outcome| outcome.closing);
        costed.made.events.extend(events::of_opening(book, plan, brought_forward));
        costed.outcomes.extend(outcomes);
    }
    costed
}

/// Each period that has ended, from the balances that the one before it left, as far as the first that is refused.
fn roll(book: &Book, plan: &Plan, problems: &Problems) -> Vec<Outcome> {
    let periods = &plan.periods[..plan.periods.partition_point(|period| period.end <= book.through())];
    let mut outcomes: Vec<Outcome> = Vec::new();
    for (index, period) in periods.iter().enumerate() {
        let subject = say!(plan_period = "plan {plan:?}, period ending {end},", plan = plan.id(), end = period.end);
        let opening = outcomes.last().map_or(plan.opening, |previous| previous.closing);
        let outcome = Outcome::new(plan, period, opening, book.heading.rounding);
        let Some(outcome) = problems.keep(outcome.map_err(|fault| fault.of(&subject, Code::BadValue, &period.place)))
        else {
            break;
        };
        if let Some(next) = periods.get(index + 1) {
            require_rates(period, &outcome.left, &subject, problems);
            warn_of_carrying(period, next, &outcome.left, &subject, problems);
        }
        if outcome.closing.funding_agency.is_negative() || outcome.closing.unfunded_accruals.is_negative() {
            let cause = say!(
                negative_plan_balance =
                    "{subject} leaves a negative funding agency balance or negative permitted unfunded accruals",
                subject
            );
            let remedy = "check the plan's opening balances and the benefits paid";
            problems.warn(Code::NegativeBalance, &period.place, cause, remedy);
        }
        outcomes.push(outcome);
    }
    outcomes
}

/// A balance cannot be carried into another period without the rate that it grows at.
fn require_rates(period: &Period, left: &Balances, subject: &Message, problems: &Problems) {
    for (balance, what, rate, key) in [
        (left.separately_identified, "separately identified cost", period.assumed_rate, "assumed_rate"),
        (left.prepayment_credit, "prepayment credit", period.actual_return, "actual_return"),
        (left.unfunded_accruals, "permitted unfunded accruals", period.actual_return, "actual_return"),
    ] {
        if !balance.is_zero() && rate.is_none() {
            let cause = say!(
                "{subject} carries {balance} of {what} into the next period, and has no `{key}`",
                subject,
                balance,
                what,
                key
            );
            problems.error(Code::MissingRate, &period.place, cause, format!("add {key} = \"?%\" to this period"));
        }
    }
}

fn warn_of_carrying(period: &Period, next: &Period, left: &Balances, subject: &Message, problems: &Problems) {
    if next.end > period.end.month_end_after(LONGEST_PERIOD_MONTHS) {
        let cause = say!(
            periods_left_out = "{subject} is followed by one that ends {end}, so a year's cost and growth are left out",
            subject,
            end = next.end
        );
        problems.warn(
            Code::MissingPeriod,
            &next.place,
            cause,
            say!("add the periods between them").leading_to(RecordKind::Cas412Period),
        );
    }
    // The fund's balance matters to a later period only as a share of the market value, beside the accruals.
    if period.earnings.is_none() && !left.funding_agency.is_zero() && !left.unfunded_accruals.is_zero() {
        let cause = say!(
            no_earnings = "{subject} has no `earnings`, so its funding agency balance is carried without any",
            subject
        );
        problems.warn(
            Code::NoEarnings,
            &period.place,
            cause,
            "add the fund's earnings, as earnings = \"0\" if there were none",
        );
    }
}
