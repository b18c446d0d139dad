//! One period of one plan: assign, allocate, roll forward.

use crate::book::cas412::{Balances, Benefits, Cost, Period, Plan, PlanType};
use crate::calendar::Date;
use crate::money::{Money, Rate, Rounding};
use crate::names::Unit;
use crate::problem::Fault;

#[derive(Clone, Debug, Default)]
pub struct Assignment {
    /// The cost after each step that was applied.
    pub steps: Vec<(&'static str, Money, Money)>,
    pub assigned: Money,
    pub deficit: Money,
    pub credit: Money,
    /// The cost reached its limitation, so every amortization base counts as fully amortized.
    pub bases_wiped: bool,
}

#[derive(Clone, Debug)]
pub struct Outcome {
    pub unit: Unit,
    pub end: Date,
    pub assignment: Assignment,
    pub required: Money,
    pub prepayment_used: Money,
    /// Deposits and prepayment credits, less what went to separately identified amounts.
    pub funding: Money,
    pub prepaid: Money,
    pub minimum_direct: Money,
    pub maximum_from_fund: Money,
    pub benefits_from_fund: Money,
    pub benefits_direct: Money,
    pub overdraw: Money,
    /// Allocable before any overdraw.
    pub funded_cost: Money,
    pub allocable: Money,
    pub unallocable: Money,
    /// The new permitted unfunded accrual.
    pub excused: Money,
    pub opening: Balances,
    /// After the period's flows, before their interest or return.
    pub left: Balances,
    pub closing: Balances,
}

/// 9904.412-50(c), in its order.
fn assign(cost: Cost, prepayment_credit: Money) -> Assignment {
    let (measured, limitation, tax_maximum, waiver_funding) = match cost {
        Cost::Assigned(assigned) => return Assignment { assigned, ..Assignment::default() },
        Cost::PayAsYouGo { benefits, installments } => {
            return Assignment { assigned: benefits + installments, ..Assignment::default() };
        }
        Cost::Measured { cost, limitation, tax_maximum, waiver_funding } => {
            (cost, limitation, tax_maximum, waiver_funding)
        }
    };
    let floored = measured.at_least_zero();
    let mut steps = vec![("Zero floor, 50(c)(2)(i)", Money::ZERO, floored)];
    let mut cap = |label, cost: Money, limit: Option<Money>| {
        steps.extend(limit.map(|limit| (label, limit, cost.min(limit))));
        limit.map_or(cost, |limit| cost.min(limit))
    };
    let limited = cap("Assignable cost limitation, 50(c)(2)(ii)", floored, limitation);
    let deductible = cap(
        "Tax maximum plus prepayment credits, 50(c)(2)(iii)",
        limited,
        tax_maximum.map(|most| most + prepayment_credit),
    );
    let assigned = cap("Funding required under the ERISA waiver, 50(c)(5)", deductible, waiver_funding);
    let bases_wiped = limitation.is_some_and(|limit| floored >= limit);
    let credit = if bases_wiped { Money::ZERO } else { floored - measured };
    Assignment { steps, assigned, deficit: limited - assigned, credit, bases_wiped }
}

impl Outcome {
    pub(super) fn new(plan: &Plan, period: &Period, opening: Balances, rounding: Rounding) -> Result<Outcome, Fault> {
        let assignment = assign(period.cost, opening.prepayment_credit);
        let assigned = assignment.assigned;

        // 50(d)(1) and (d)(2): full funding, or the tax complement. (d)(3): pay-as-you-go cost has no funding test.
        let required = match plan.kind {
            PlanType::Qualified => assigned,
            PlanType::Nonqualified => assigned.times(Rate::WHOLE - period.tax_rate, rounding).min(assigned),
            PlanType::PayAsYouGo => Money::ZERO,
        };
        let deposits = period.funded - period.fund_separately_identified;
        let usable = if period.use_prepayment { opening.prepayment_credit } else { Money::ZERO };
        let prepayment_used = (required - deposits).at_least_zero().min(usable);
        let funding = deposits + prepayment_used;
        let applied = funding.min(assigned);
        let funded_cost = match plan.kind {
            _ if funding >= required => assigned,
            PlanType::Nonqualified => assigned.share(funding, required, rounding).max(applied).min(assigned),
            _ => applied,
        };

        // 50(d)(2)(ii): benefits come from outside the fund at least in the accruals' share of the market value.
        let (accruals, held) = (opening.unfunded_accruals.at_least_zero(), opening.funding_agency.at_least_zero());
        let benefits = match period.benefits {
            Benefits::Total(total) => total,
            Benefits::Paid { from_fund, direct } => from_fund + direct,
        };
        let minimum_direct = benefits.share(accruals, accruals + held, rounding).min(benefits);
        let maximum_from_fund = benefits - minimum_direct;
        let benefits_from_fund =
            if let Benefits::Paid { from_fund, .. } = period.benefits { from_fund } else { maximum_from_fund };
        let overdrawn = (benefits_from_fund - maximum_from_fund).at_least_zero();
        let overdraw = (overdrawn - period.replaced).at_least_zero();

        let allocable = (funded_cost - overdraw).at_least_zero();
        let (unallocable, prepaid, benefits_direct) =
            (assigned - allocable, funding - applied, benefits - benefits_from_fund);
        let excused = if plan.kind == PlanType::Nonqualified { allocable - applied } else { Money::ZERO };
        let left = Balances {
            // Prepayment credits are kept out of the funding agency balance until they are used, 50(a)(4).
            funding_agency: opening.funding_agency + applied + period.fund_separately_identified + period.replaced
                - benefits_from_fund
                - period.expenses,
            // Replacing an overdraw is paying those benefits from corporate funds after all.
            unfunded_accruals: opening.unfunded_accruals + excused - benefits_direct - period.replaced,
            prepayment_credit: opening.prepayment_credit - prepayment_used + prepaid,
            separately_identified: opening.separately_identified + unallocable - period.fund_separately_identified,
        };
        if funding.is_negative() || left.separately_identified.is_negative() {
            let most = (opening.separately_identified + unallocable).min(period.funded + usable);
            let cause =
                "has a fund_separately_identified above its deposits, or above the separately identified balance";
            return Err(Fault::new(
                cause,
                format!("it is the part of `funded` that goes to that balance, here at most {}", most.grouped()),
            ));
        }
        if period.replaced > overdrawn {
            let cause =
                format!("has replaced = {}, but only {} was overdrawn", period.replaced.grouped(), overdrawn.grouped());
            return Err(Fault::new(cause, "count any other deposit in `funded`"));
        }

        let growth = |balance: Money, rate: Option<Rate>| balance.times(rate.unwrap_or_default(), rounding);
        let closing = Balances {
            funding_agency: left.funding_agency + period.earnings.unwrap_or_default(),
            unfunded_accruals: left.unfunded_accruals + growth(left.unfunded_accruals, period.actual_return),
            prepayment_credit: left.prepayment_credit + growth(left.prepayment_credit, period.actual_return),
            separately_identified: left.separately_identified + growth(left.separately_identified, period.assumed_rate),
        };
        Ok(Outcome {
            unit: plan.unit.clone(),
            end: period.end,
            assignment,
            required,
            prepayment_used,
            funding,
            prepaid,
            minimum_direct,
            maximum_from_fund,
            benefits_from_fund,
            benefits_direct,
            overdraw,
            funded_cost,
            allocable,
            unallocable,
            excused,
            opening,
            left,
            closing,
        })
    }
}
