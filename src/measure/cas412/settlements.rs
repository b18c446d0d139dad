//! A pay-as-you-go plan's lump-sum settlements, which are amortized with interest: 9904.412-50(b)(3).

use super::compute::interest;
use crate::base::calendar::Date;
use crate::base::message::{RecordKind, give, say};
use crate::base::money::Money;
use crate::base::names::{CostCenter, Word};
use crate::base::problem::{Code, Place, Problems};
use crate::book::Book;
use crate::book::cas412::{Cost, Period, Plan, PlanType};
use crate::book::events::SETTLEMENT_PAID;
use crate::ledger::rules::Role;

/// Installments are rounded, so the last one leaves some cents.
const TOLERANCE: Money = Money::from_cents(100);

/// One period's movements.
#[derive(Clone, Copy, Debug, Default)]
pub struct Settlements {
    pub opening: Money,
    pub paid: Money,
    pub installments: Money,
    pub interest: Money,
}

impl Settlements {
    pub fn before_interest(&self) -> Money {
        self.opening + self.paid - self.installments
    }

    pub fn closing(&self) -> Money {
        self.before_interest() + self.interest
    }
}

/// A settlement that is paid in the book's days, or the opening balance of them.
pub struct Settlement<'a> {
    plan: &'a str,
    /// `None` for an opening balance.
    date: Option<Date>,
    amount: Money,
}

/// Each belongs to the plan that its cost center names, or to the only pay-as-you-go plan.
pub fn of_book<'a>(book: &'a Book, plans: &'a [Plan], problems: &Problems) -> Vec<Settlement<'a>> {
    let plans = Vec::from_iter(plans.iter().filter(|plan| plan.kind == PlanType::PayAsYouGo));
    let mut settlements = Vec::new();
    let mut add = |center: &CostCenter, date, amount, place: &Place| {
        let named = plans.iter().find(|plan| plan.unit.cost_center == *center);
        match named.or(plans.first().filter(|_| plans.len() == 1)) {
            Some(plan) => settlements.push(Settlement { plan: plan.id(), date, amount }),
            None if plans.is_empty() => {}
            None => {
                let cause = say!(
                    settlement_without_plan = "a settlement of {amount} belongs to none of the pay-as-you-go plans, and \
                     earns no interest",
                    amount
                );
                problems.warn(Code::BadValue, place, cause, "give it its plan's id as `cost_center`");
            }
        }
    };
    let accounts = book.rules.chart.all_of(Role::UnamortizedSettlements.word());
    for row in book.opening.rows().filter(|row| accounts.contains(&row.line.account)) {
        add(row.line.cost_center(), None, row.line.amount, &book.file.place);
    }
    for event in
        book.events.iter().filter(|event| event.kind.as_str() == SETTLEMENT_PAID && book.heading.covers(event.date))
    {
        add(&event.unit.cost_center, Some(event.date), event.money("amount"), &event.place);
    }
    settlements
}

/// For each of these periods. As in the ledger, those before `first_year` have only the opening balance to show.
pub fn roll(book: &Book, plan: &Plan, periods: &[Period], all: &[Settlement], problems: &Problems) -> Vec<Settlements> {
    let through = |day: Option<Date>| -> Money {
        all.iter().filter(|own| own.plan == plan.id() && own.date <= day).map(|own| own.amount).sum()
    };
    let (mut balance, mut counted) = (through(None), through(None));
    let mut has_warned = false;
    let mut rolled = Vec::new();
    for period in periods {
        let (Cost::PayAsYouGo { installments, .. }, true) = (period.cost, book.heading.covers(period.end)) else {
            rolled.push(Settlements::default());
            continue;
        };
        let paid = through(Some(period.end)) - counted;
        let mut own = Settlements { opening: balance, paid, installments, interest: Money::ZERO };
        let rate = period.assumed_rate.unwrap_or_default();
        own.interest = interest(own.before_interest().at_least_zero(), rate, period.months(), book.heading.rounding);
        if own.closing() <= -TOLERANCE && !std::mem::replace(&mut has_warned, true) {
            warn_of_excess(plan, period, -own.closing(), problems);
        }
        if installments.is_zero() && own.before_interest() >= TOLERANCE {
            let cause = say!(
                settlements_unamortized = "plan {plan:?} has {amount} of settlements and no installment in the period \
                     ending {end}, so none of it reaches cost",
                plan = plan.id(),
                amount = own.before_interest(),
                end = period.end
            );
            let remedy = say!(
                "give `settlement_installments`: a level amount, with interest, for each of \
                 fifteen years (9904.412-50(b)(3))"
            );
            problems.warn(Code::MissingCost, &period.place, cause, remedy.leading_to(RecordKind::Cas412Period));
        }
        (balance, counted) = (own.closing(), counted + paid);
        rolled.push(own);
    }
    rolled
}

fn warn_of_excess(plan: &Plan, period: &Period, excess: Money, problems: &Problems) {
    let cause = say!(
        settlements_overamortized = "by {end}, the installments of plan {plan:?} have amortized {excess} more than its \
             settlements",
        end = period.end,
        plan = plan.id(),
        excess
    );
    let remedy = say!(
        "installments include interest: give each period its `assumed_rate`, and each \
         settlement as an {event} of kind \"settlement_paid\", or as an {opening} balance",
        event = give(RecordKind::Event).with("kind", SETTLEMENT_PAID),
        opening = RecordKind::Opening
    );
    problems.warn(Code::NegativeBalance, &period.place, cause, remedy);
}
