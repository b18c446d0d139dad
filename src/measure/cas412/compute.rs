//! One period of one plan: assign, allocate, roll forward.

use rust_decimal::Decimal;

use super::allocate::{Draw, Funding, Means, draw, fund};
use super::assign::{Assignment, assign};
use crate::base::calendar::Date;
use crate::base::message::say;
use crate::base::money::{Money, Rate, Rounding};
use crate::base::names::Unit;
use crate::base::problem::Fault;
use crate::book::cas412::{Balances, MONTHS_IN_YEAR, Period, Plan, PlanType};

#[derive(Clone, Debug)]
pub struct Outcome {
    pub unit: Unit,
    pub end: Date,
    pub assignment: Assignment,
    pub funding: Funding,
    pub draw: Draw,
    /// What was overdrawn and not replaced.
    pub overdraw: Money,
    pub allocable: Money,
    pub unallocable: Money,
    /// The new permitted unfunded accrual.
    pub excused: Money,
    pub opening: Balances,
    /// After the period's flows, before their interest or return.
    pub left: Balances,
    /// The part of the prepayment credit that is left which was deposited by the period's end, and so earns a return.
    pub earning_prepayment: Money,
    pub closing: Balances,
}

impl Outcome {
    pub(super) fn new(plan: &Plan, period: &Period, opening: Balances, rounding: Rounding) -> Result<Outcome, Fault> {
        let assignment = assign(period.cost, opening.prepayment_credit);
        let means = Means {
            deposits: period.deposited() - period.fund_separately_identified,
            prepayment_credit: if period.use_prepayment { opening.prepayment_credit } else { Money::ZERO },
        };
        let funding = fund(plan.kind, assignment.assigned, period.tax_rate, means, rounding);
        let draw = draw(period.benefits, &opening, rounding);

        // 50(d)(2)(ii)(B): an overdraw that is not replaced comes off dollar for dollar.
        let overdraw = (draw.overdrawn - period.replaced).at_least_zero();
        let allocable = (funding.funded_cost - overdraw).at_least_zero();
        let unallocable = assignment.assigned - allocable;
        let excused = if plan.kind == PlanType::Nonqualified { allocable - funding.applied } else { Money::ZERO };
        let paid_in = funding.applied + period.fund_separately_identified + period.replaced;
        let left = Balances {
            // Prepayment credits are kept out of the funding agency balance until they are used, 50(a)(4).
            funding_agency: opening.funding_agency + paid_in - draw.from_fund - period.expenses,
            // Replacing an overdraw is paying those benefits from corporate funds after all.
            unfunded_accruals: opening.unfunded_accruals + excused - draw.direct - period.replaced,
            prepayment_credit: opening.prepayment_credit - funding.prepayment_used + funding.prepaid,
            separately_identified: opening.separately_identified + unallocable - period.fund_separately_identified,
        };
        if funding.total.is_negative() || period.fund_separately_identified > opening.separately_identified {
            let most = opening.separately_identified.min(period.deposited() + means.prepayment_credit);
            let cause =
                "has a fund_separately_identified above its deposits, or above the separately identified balance";
            return Err(Fault::new(
                cause,
                say!("it is the part of `funded` that goes to that balance, here at most {most}", most),
            ));
        }
        if period.replaced > draw.overdrawn {
            let overdrawn = draw.overdrawn.grouped();
            let cause = format!("has replaced = {}, but only {overdrawn} was overdrawn", period.replaced.grouped());
            return Err(Fault::new(cause, "count any other deposit in `funded`"));
        }
        // What was deposited last is what was more than the cost.
        let late: Money =
            period.deposits.iter().filter(|deposit| deposit.date > period.end).map(|deposit| deposit.amount).sum();
        let earning_prepayment = left.prepayment_credit - funding.prepaid.min(late);
        Ok(Outcome {
            earning_prepayment,
            unit: plan.unit.clone(),
            end: period.end,
            closing: grow(left, earning_prepayment, period, rounding),
            assignment,
            funding,
            draw,
            overdraw,
            allocable,
            unallocable,
            excused,
            opening,
            left,
        })
    }
}

/// 50(a)(2), (a)(4) and (d)(2)(iii). The assumed rate is a year's; the actual return is already the period's.
fn grow(left: Balances, earning_prepayment: Money, period: &Period, rounding: Rounding) -> Balances {
    let with_return = |balance: Money| balance + balance.times(period.actual_return.unwrap_or_default(), rounding);
    let assumed_rate = period.assumed_rate.unwrap_or_default();
    Balances {
        funding_agency: left.funding_agency + period.earnings.unwrap_or_default(),
        unfunded_accruals: with_return(left.unfunded_accruals),
        prepayment_credit: left.prepayment_credit
            + earning_prepayment.times(period.prepayment_return.unwrap_or_default(), rounding),
        separately_identified: left.separately_identified
            + interest(left.separately_identified, assumed_rate, period.months(), rounding),
    }
}

/// So many twelfths of a year's interest, rounded once.
pub(super) fn interest(balance: Money, yearly: Rate, months: i32, rounding: Rounding) -> Money {
    balance.times_over(Decimal::from(yearly) * Decimal::from(months), MONTHS_IN_YEAR.into(), rounding)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_short_period_earns_its_twelfths_rounded_once() {
        let on = |cents, percent, months| {
            interest(Money::from_cents(cents), Rate::percent(percent), months, Rounding::Cents).cents()
        };
        assert_eq!(on(20_000_000, 8, 12), 1_600_000);
        assert_eq!(on(20_000_000, 8, 6), 800_000);
        assert_eq!(on(20_000_000, -8, 6), -800_000);
        // A year's interest is 0.56 of a cent, which would round up twice.
        assert_eq!(on(7, 8, 6), 0);
    }
}
