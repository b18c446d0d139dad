//! Checks of the balances that the shipped events keep. A book that has no such balance does not have the item.

use std::collections::BTreeMap;

use super::year::{YearEnd, total_balance};
use super::{Check, Finding};
use crate::base::message::{Message, RecordKind, first_few, give, say};
use crate::base::money::Money;
use crate::base::names::{CostCenter, Unit};
use crate::book::events::{APPROPRIATION, CONTINUING_RESOLUTION, UNEMPLOYMENT_BILLED, UNEMPLOYMENT_PAID, WARRANT};
use crate::ledger::event::Event;
use crate::ledger::rules::Role;
use crate::measure::unemployment::changes;

pub const CHECKS: &[Check] = &[
    Check::always("unemployment", "The unemployment liability ties to bills less payments", unemployment)
        .only_if(|at| changes(&at.run.book).next().is_some()),
    Check::always("warrant", "No continuing resolution awaits its warrant", warrant).only_if(has_awaited_a_warrant),
];

fn unemployment(at: &YearEnd) -> Finding {
    let book = &at.run.book;
    let (mut billed, mut paid) = (Money::ZERO, Money::ZERO);
    for (event, amount) in changes(book).filter(|(event, _)| book.heading.covers(event.date) && event.date <= at.date) {
        if event.kind.as_str() == UNEMPLOYMENT_BILLED {
            billed += amount;
        } else {
            paid -= amount;
        }
    }
    let opening = total_balance(at.run, &at.run.opening, Role::UnfundedEmployment);
    let (recorded, support) = (at.balance(Role::UnfundedEmployment), opening + billed - paid);
    let figures = say!(
        unemployment_tie = "Recorded {recorded}; opening {opening} + bills {billed} - payments {paid} = {support}",
        recorded,
        opening,
        billed,
        paid,
        support
    );
    if support.is_negative() {
        let remedy = say!(
            "more was paid than was billed: add the bill as an {event}, or one from before \
             first_year as an {opening} balance",
            event = give(RecordKind::Event).with("kind", UNEMPLOYMENT_BILLED),
            opening = RecordKind::Opening
        );
        return Finding::fail(figures, remedy);
    }
    if recorded == support {
        return overpaid(at, &figures).unwrap_or(Finding::pass(figures));
    }
    let other = say!(other_employment_liability = "{other} is from the book's own rules", other = recorded - support);
    let remedy = say!("check that it is another liability, which belongs in this account").leading_to(RecordKind::Rule);
    Finding::warn(say!("{figures}; {other}", figures, other), remedy).signable_for(vec![other])
}

/// The total ties even if a bill is paid by another cost center than the one that was billed.
fn overpaid(at: &YearEnd, figures: &Message) -> Option<Finding> {
    let book = &at.run.book;
    let unit = |fund, center: &CostCenter| Unit::new(book.funds.current(fund, at.date).clone(), center.clone());
    let account = at.role(Role::UnfundedEmployment)?;
    let mut owed: BTreeMap<Unit, Money> = BTreeMap::new();
    for row in at.run.opening.rows().filter(|row| row.line.account.number == account.number) {
        *owed.entry(unit(row.fund, row.line.cost_center())).or_default() -= row.line.amount;
    }
    for (event, amount) in changes(book).filter(|(event, _)| book.heading.covers(event.date) && event.date <= at.date) {
        *owed.entry(unit(&event.unit.fund, &event.unit.cost_center)).or_default() += amount;
    }
    owed.retain(|_, amount| amount.is_negative());
    let doubts = Vec::from_iter(
        owed.iter().map(|(unit, &amount)| say!(unemployment_overpaid = "{unit} by {excess}", unit, excess = -amount)),
    );
    let figures = say!("{figures}; more was paid than was billed in {units}", figures, units = first_few(&doubts, 6));
    let remedy = say!("give each payment the fund and cost center that were billed")
        .leading_to(give(RecordKind::Event).with("kind", UNEMPLOYMENT_PAID));
    (!doubts.is_empty()).then(|| Finding::warn(figures, remedy).signable_for(doubts))
}

fn has_awaited_a_warrant(at: &YearEnd) -> bool {
    let mut resolutions = at.run.book.events.iter().filter(|event| event.kind.as_str() == CONTINUING_RESOLUTION);
    resolutions.any(|event| at.contains(event.date)) || !at.balance(Role::AwaitingWarrant).is_zero()
}

fn warrant(at: &YearEnd) -> Finding {
    let mut awaiting = Vec::new();
    let mut event = give(RecordKind::Event).with("kind", WARRANT);
    for fund in at.run.book.funds.iter().map(|fund| &fund.id) {
        let amount = at.balance_in(fund, Role::AwaitingWarrant);
        let is_its_appropriation =
            |event: &Event| event.kind.as_str() == APPROPRIATION && event.unit.fund == *fund && at.contains(event.date);
        let is_due = at.is_year_end() || at.run.book.events.iter().any(is_its_appropriation);
        if amount.is_zero() || !is_due {
            continue;
        }
        if awaiting.is_empty() {
            event = event.with("fund", fund);
        }
        awaiting.push(say!(
            awaiting_warrant = "{amount} in fund {fund}, whose resolutions and appropriations come to {realized}",
            amount,
            fund,
            realized = at.balance_in(fund, Role::AppropriationsRealized)
        ));
    }
    if awaiting.is_empty() && !at.balance(Role::AwaitingWarrant).is_zero() {
        return Finding::skipped("A warrant is due with the appropriation, or at the year's end");
    }
    if awaiting.is_empty() {
        return Finding::pass("Every continuing resolution has its warrant");
    }
    let figures = say!("Awaiting a warrant: {funds}", funds = first_few(&awaiting, 6));
    let remedy = say!(
        "add Treasury's warrant as an {event} of kind \"warrant\", for what the resolutions gave; \
         the appropriation is only the rest of the year's",
        event
    );
    Finding::warn(figures, remedy).signable_for(awaiting)
}
