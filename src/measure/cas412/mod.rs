//! Pension cost under CAS 412 (48 CFR 9904.412-50). Flows fall on a period's first day; entries are dated its last.

mod compute;
mod sheet;

use std::sync::Arc;

use super::Measured;
use crate::book::Book;
use crate::book::cas412::{Balances, Cost, Period, Plan};
use crate::event::{Event, Support};
use crate::problem::Problems;
pub use compute::Outcome;

/// A year, with room for a change of year end.
const LONGEST_PERIOD_MONTHS: i32 = 15;

pub fn measure(book: &Book, plans: &[Plan], out: &mut Measured, problems: &Problems) {
    for plan in plans {
        let periods = &plan.periods[..plan.periods.partition_point(|period| period.end <= book.through())];
        let (mut balances, mut brought_forward) = (plan.opening, plan.opening);
        for (index, period) in periods.iter().enumerate() {
            let subject = format!("plan {:?}, period ending {},", plan.id(), period.end);
            let outcome = Outcome::new(plan, period, balances, book.heading.rounding);
            let Some(outcome) = problems.keep(outcome.map_err(|fault| fault.of(&subject, "bad-value", &period.place)))
            else {
                break;
            };
            if let Some(next) = periods.get(index + 1) {
                require_rates(period, &outcome.left, &subject, problems);
                warn_of_carrying(period, next, &outcome.left, &subject, problems);
            }
            if outcome.closing.funding_agency.is_negative() || outcome.closing.unfunded_accruals.is_negative() {
                let cause = format!(
                    "{subject} leaves a negative funding agency balance or negative permitted unfunded accruals"
                );
                problems.warn(
                    "negative-balance",
                    &period.place,
                    cause,
                    "check the plan's opening balances and the benefits paid",
                );
            }
            balances = outcome.closing;
            if !book.heading.covers(period.end) {
                brought_forward = balances;
            }
            let (sheet, support) = sheet::lay_out(plan, period, &outcome);
            out.events.extend(events(plan, period, &outcome, &Arc::new(support)));
            out.worksheets.push(sheet);
            out.cas412.push(outcome);
        }
        let opened =
            Event::new("plan_opened", book.heading.start().unwrap_or(book.through()), plan.unit.clone(), &plan.place)
                .with("prepayment_credit", brought_forward.prepayment_credit)
                .with("permitted_unfunded_accruals", brought_forward.unfunded_accruals)
                .with("separately_identified", brought_forward.separately_identified);
        out.events.push(opened);
    }
}

/// A balance cannot be carried into another period without the rate that it grows at.
fn require_rates(period: &Period, left: &Balances, subject: &str, problems: &Problems) {
    for (balance, what, rate, key) in [
        (left.separately_identified, "separately identified cost", period.assumed_rate, "assumed_rate"),
        (left.prepayment_credit, "prepayment credit", period.actual_return, "actual_return"),
        (left.unfunded_accruals, "permitted unfunded accruals", period.actual_return, "actual_return"),
    ] {
        if !balance.is_zero() && rate.is_none() {
            let cause =
                format!("{subject} carries {} of {what} into the next period, and has no `{key}`", balance.grouped());
            problems.error("missing-rate", &period.place, cause, format!("add {key} = \"?%\" to this period"));
        }
    }
}

fn warn_of_carrying(period: &Period, next: &Period, left: &Balances, subject: &str, problems: &Problems) {
    if next.end > period.end.month_end_after(LONGEST_PERIOD_MONTHS) {
        let cause =
            format!("{subject} is followed by one that ends {}, so a year's cost and growth are left out", next.end);
        problems.warn("missing-period", &next.place, cause, "add the periods between them");
    }
    // The fund's balance matters to a later period only as a share of the market value, beside the accruals.
    if period.earnings.is_none() && !left.funding_agency.is_zero() && !left.unfunded_accruals.is_zero() {
        let cause = format!("{subject} has no `earnings`, so its funding agency balance is carried without any");
        problems.warn(
            "no-earnings",
            &period.place,
            cause,
            "add the fund's earnings, as earnings = \"0\" if there were none",
        );
    }
}

fn events(plan: &Plan, period: &Period, outcome: &Outcome, support: &Arc<Support>) -> Vec<Event> {
    let event = |kind| {
        Event::new(kind, period.end, plan.unit.clone(), &period.place)
            .memo(format!("plan {}", plan.id()))
            .supported_by(support.clone())
    };
    let assigned = event("cost_assigned")
        .with("allocable", outcome.allocable)
        .with("unallocable", outcome.unallocable)
        .with("excused", outcome.excused);
    if let Cost::PayAsYouGo { benefits, installments } = period.cost {
        return vec![
            assigned,
            event("pay_as_you_go_paid").with("benefits", benefits).with("installments", installments),
        ];
    }
    let (left, closing) = (&outcome.left, &outcome.closing);
    vec![
        assigned,
        event("plan_funded")
            .with("deposited", period.funded)
            .with("prepaid", outcome.prepaid)
            .with("to_separately_identified", period.fund_separately_identified)
            .with("prepayment_used", outcome.prepayment_used),
        event("benefits_paid").with("direct", outcome.benefits_direct).with("replaced", period.replaced),
        event("balances_grown")
            .with("on_separately_identified", closing.separately_identified - left.separately_identified)
            .with("on_accruals", closing.unfunded_accruals - left.unfunded_accruals)
            .with("on_prepayment", closing.prepayment_credit - left.prepayment_credit),
    ]
}
