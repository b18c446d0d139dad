//! Pension cost under CAS 412 (48 CFR 9904.412-50). For interest, flows fall on a period's first day.

mod accrue;
mod allocate;
mod assign;
mod compute;
mod events;
mod segments;
mod settlements;
mod sheet;

use std::sync::Arc;

use crate::base::message::{Message, RecordKind, joined, say};
use crate::base::problem::{Code, Problem, Problems};
use crate::book::Book;
use crate::book::cas412::{Balances, Period, Plan};
use crate::measure::made::Made;
pub use accrue::{Accrual, accrued_on};
pub use compute::Outcome;
use segments::Segments;

/// A year, with room for a change of year end.
const LONGEST_PERIOD_MONTHS: i32 = 15;

#[derive(Debug, Default)]
pub struct Costed {
    pub made: Made,
    pub outcomes: Vec<Outcome>,
    pub accruals: Vec<Accrual>,
}

pub fn measure(book: &Book, plans: &[Plan], problems: &Problems) -> Costed {
    let mut costed = Costed::default();
    let settlements = settlements::of_book(book, plans, problems);
    for plan in plans {
        let outcomes = roll(book, plan, problems);
        let ended = &plan.periods[..outcomes.len()];
        let amortized = settlements::roll(book, plan, ended, &settlements, problems);
        for ((period, outcome), amortized) in ended.iter().zip(&outcomes).zip(&amortized) {
            let (mut sheet, mut support) = sheet::lay_out(plan, period, outcome, amortized);
            let segments = Segments::of(book, plan, period);
            segments.show(outcome.allocable, &mut sheet, &mut support);
            costed.made.events.extend(events::of_period(
                plan,
                period,
                outcome,
                amortized.interest,
                &segments,
                &Arc::new(support),
            ));
            costed.made.worksheets.push(sheet);
        }
        let openings = [&plan.opening].into_iter().chain(outcomes.iter().map(|outcome| &outcome.closing));
        let mut accruals = Vec::new();
        for (period, opening) in plan.periods.iter().zip(openings) {
            accruals.extend(accrue::measure(book, plan, period, opening, &mut costed.made));
        }
        costed.made.events.extend(plan.periods.iter().flat_map(|period| events::of_deposits(plan, period)));
        let earlier = outcomes.iter().rfind(|outcome| !book.heading.covers(outcome.end));
        let brought_forward = earlier.map_or(plan.opening, |outcome| outcome.closing);
        costed.made.events.extend(events::of_opening(book, plan, brought_forward, &accruals));
        costed.accruals.extend(accruals);
        costed.outcomes.extend(outcomes);
    }
    warn_of_idle_allocations(book, plans, problems);
    costed
}

/// One whose days are still to come is not idle.
fn warn_of_idle_allocations(book: &Book, plans: &[Plan], problems: &Problems) {
    for allocation in &book.allocations.all {
        let own = plans.iter().filter(|plan| allocation.plan.as_deref() == Some(plan.id()));
        let ends = Vec::from_iter(own.flat_map(|plan| &plan.periods).map(|period| period.end));
        let is_among_them = allocation.through.is_some_and(|through| {
            book.heading.start().is_none_or(|start| start <= through) && ends.last().is_some_and(|&last| through < last)
        });
        if is_among_them && !ends.iter().any(|&end| allocation.has_period(end)) {
            let cause = say!(
                allocation_has_no_period =
                    "no period of the plan ends in this allocation's days, so it divides nothing"
            );
            problems.warn(
                Code::Allocation,
                &allocation.place,
                cause,
                "let `from` and `through` take in the last day of each period that it is for",
            );
        }
    }
}

/// A plan that accrues may begin a period with its expected cost alone.
fn require_figures(plan: &Plan, period: &Period, subject: &Message) -> Result<(), Problem> {
    let mut keys = Vec::from_iter(period.lacking.iter().map(|&key| say!("`{key}`", key)));
    keys.extend(plan.lacks_funding(period).then(|| say!("`funded` or deposits")));
    if keys.is_empty() {
        return Ok(());
    }
    let cause = say!("{subject} has ended, and lacks {keys}", subject, keys = joined(keys, ", and "));
    let remedy = say!(
        "complete the {period} from the actuary's report, with what is funded by the tax filing \
         date",
        period = RecordKind::Cas412Period
    );
    Err(Problem::error(Code::MissingCost, &period.place, cause, remedy))
}

/// Each period that has ended, from the balances that the one before it left, as far as the first that is refused.
fn roll(book: &Book, plan: &Plan, problems: &Problems) -> Vec<Outcome> {
    let periods = &plan.periods[..plan.periods.partition_point(|period| period.end <= book.through())];
    let mut outcomes: Vec<Outcome> = Vec::new();
    for (index, period) in periods.iter().enumerate() {
        let subject = say!(plan_period = "plan {plan:?}, period ending {end},", plan = plan.id(), end = period.end);
        let opening = outcomes.last().map_or(plan.opening, |previous| previous.closing);
        if problems.keep(require_figures(plan, period, &subject)).is_none() {
            break;
        }
        let outcome = Outcome::new(plan, period, opening, book.heading.rounding);
        let Some(outcome) = problems.keep(outcome.map_err(|fault| fault.of(&subject, Code::BadValue, &period.place)))
        else {
            break;
        };
        if let Some(next) = periods.get(index + 1) {
            require_rates(
                period,
                &Balances { prepayment_credit: outcome.earning_prepayment, ..outcome.left },
                &subject,
                problems,
            );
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
        (left.prepayment_credit, "prepayment credit", period.prepayment_return, "actual_return"),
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
            "add the fund's earnings, as «earnings = \"0\"» if there were none",
        );
    }
}
