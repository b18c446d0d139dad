//! The events of a plan. A deposit leaves cash on its own date; all else is dated its period's last day.

use std::sync::Arc;

use super::accrue::{Accrual, accrued_on};
use super::compute::Outcome;
use super::segments::Segments;
use crate::base::money::Money;
use crate::book::Book;
use crate::book::cas412::{Balances, Cost, Period, Plan, Unsettled};
use crate::ledger::event::{Event, Support};

pub fn of_period(
    plan: &Plan,
    period: &Period,
    outcome: &Outcome,
    on_settlements: Money,
    segments: &Segments,
    support: &Arc<Support>,
) -> Vec<Event> {
    let event = |kind| {
        Event::new(kind, period.end, plan.unit.clone(), &period.place)
            .memo(format!("plan {}", plan.id()))
            .supported_by(support.clone())
    };
    let assigned = event("cost_assigned")
        .with("allocable", outcome.allocable)
        .with("unallocable", outcome.unallocable)
        .with("excused", outcome.excused);
    let assigned = segments.spread(assigned);
    if let Cost::PayAsYouGo { benefits, installments } = period.cost {
        return vec![
            assigned,
            event("pay_as_you_go_paid")
                .with("benefits", benefits)
                .with("installments", installments)
                .with_any("interest", on_settlements),
        ];
    }
    let (left, closing) = (&outcome.left, &outcome.closing);
    let ahead = period.deposits.iter().filter(|deposit| deposit.date < period.end).map(|deposit| deposit.amount);
    let applied = ahead.reduce(|sum, amount| sum + amount).map(|sum| event("deposits_applied").with("amount", sum));
    let mut events = vec![
        assigned,
        // Dated deposits have events of their own.
        event("plan_funded")
            .with("deposited", period.funded.unwrap_or_default())
            .with("prepaid", outcome.funding.prepaid)
            .with("to_separately_identified", period.fund_separately_identified)
            .with("prepayment_used", outcome.funding.prepayment_used),
        event("benefits_paid").with("direct", outcome.draw.direct).with("replaced", period.replaced),
        event("balances_grown")
            .with("on_separately_identified", closing.separately_identified - left.separately_identified)
            .with("on_accruals", closing.unfunded_accruals - left.unfunded_accruals)
            .with("on_prepayment", closing.prepayment_credit - left.prepayment_credit),
    ];
    events.extend(applied);
    events
}

/// A deposit is a prepayment until its period ends; from that day it settles what is owed.
pub fn of_deposits(plan: &Plan, period: &Period) -> Vec<Event> {
    let events = period.deposits.iter().map(|deposit| {
        let ahead = if deposit.date < period.end { deposit.amount } else { Money::ZERO };
        Event::new("deposit_made", deposit.date, plan.unit.clone(), &deposit.place)
            .memo(format!("plan {}, period ending {}", plan.id(), period.end))
            .with("ahead", ahead)
            .with("owed", deposit.amount - ahead)
            .supported_by(Support::given(&deposit.place))
    });
    events.collect()
}

/// What the plan brings into the book's first year.
pub fn of_opening(book: &Book, plan: &Plan, brought_forward: Balances, accruals: &[Accrual]) -> Vec<Event> {
    let start = book.heading.start();
    let event = |kind| Event::new(kind, start.unwrap_or(book.through()), plan.unit.clone(), &plan.place);
    let mut events = vec![
        event("plan_opened")
            .with("prepayment_credit", brought_forward.prepayment_credit)
            .with("permitted_unfunded_accruals", brought_forward.unfunded_accruals)
            .with("separately_identified", brought_forward.separately_identified),
    ];
    let eve = start.map(|start| start.plus_days(-1));
    let mut unsettled = eve.map(|eve| plan.unsettled_on(eve)).unwrap_or_default();
    // A period that began in an earlier year reverses that year's accruals too.
    unsettled.owed += eve.map(|eve| accrued_on(accruals, eve)).unwrap_or_default();
    if unsettled != Unsettled::default() {
        events.push(event("deposits_opened").with("ahead", unsettled.ahead).with("owed", unsettled.owed));
    }
    events
}
