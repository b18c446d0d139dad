//! How much of the assigned cost is allocable, 9904.412-50(d).

use crate::base::money::{Money, Rate, Rounding};
use crate::book::cas412::{Balances, Benefits, PlanType};

/// What there is to fund a period's cost with.
#[derive(Clone, Copy, Debug)]
pub struct Means {
    /// Less what went to separately identified amounts.
    pub deposits: Money,
    pub prepayment_credit: Money,
}

#[derive(Clone, Copy, Debug)]
pub struct Funding {
    pub required: Money,
    pub prepayment_used: Money,
    /// Deposits and the prepayment credits used.
    pub total: Money,
    /// The part that goes to the period's cost.
    pub applied: Money,
    /// The rest, which is a new prepayment credit.
    pub prepaid: Money,
    /// Allocable before any overdraw.
    pub funded_cost: Money,
}

/// Where a period's benefits were paid from.
#[derive(Clone, Copy, Debug)]
pub struct Draw {
    pub minimum_direct: Money,
    pub maximum_from_fund: Money,
    pub from_fund: Money,
    pub direct: Money,
    /// Before any of it is replaced.
    pub overdrawn: Money,
}

/// 50(d)(1) and (d)(2): full funding, or the tax complement. (d)(3): pay-as-you-go cost has no funding test.
pub fn fund(kind: PlanType, assigned: Money, tax_rate: Rate, means: Means, rounding: Rounding) -> Funding {
    let required = match kind {
        PlanType::Qualified => assigned,
        PlanType::Nonqualified => assigned.times(Rate::WHOLE - tax_rate, rounding).min(assigned),
        PlanType::PayAsYouGo => Money::ZERO,
    };
    let prepayment_used = (required - means.deposits).at_least_zero().min(means.prepayment_credit);
    let total = means.deposits + prepayment_used;
    let applied = total.min(assigned);
    let funded_cost = match kind {
        _ if total >= required => assigned,
        PlanType::Nonqualified => assigned.share(total, required, rounding).max(applied).min(assigned),
        _ => applied,
    };
    Funding { required, prepayment_used, total, applied, prepaid: total - applied, funded_cost }
}

/// 50(d)(2)(ii): benefits come from outside the fund at least in the accruals' share of the market value.
pub fn draw(benefits: Benefits, opening: &Balances, rounding: Rounding) -> Draw {
    let accruals = opening.unfunded_accruals.at_least_zero();
    let market_value = accruals + opening.funding_agency.at_least_zero();
    let total = match benefits {
        Benefits::Total(total) => total,
        Benefits::Paid { from_fund, direct } => from_fund + direct,
    };
    let minimum_direct = total.share(accruals, market_value, rounding).min(total);
    let maximum_from_fund = total - minimum_direct;
    let from_fund = match benefits {
        Benefits::Total(_) => maximum_from_fund,
        Benefits::Paid { from_fund, .. } => from_fund,
    };
    let overdrawn = (from_fund - maximum_from_fund).at_least_zero();
    Draw { minimum_direct, maximum_from_fund, from_fund, direct: total - from_fund, overdrawn }
}

/// The illustrations of 9904.412-60(d).
#[cfg(test)]
mod tests {
    use super::*;

    fn dollars(amount: i64) -> Money {
        Money::from_cents(amount * 100)
    }

    fn funding(kind: PlanType, assigned: i64, deposits: i64) -> Funding {
        let means = Means { deposits: dollars(deposits), prepayment_credit: Money::ZERO };
        fund(kind, dollars(assigned), Rate::percent(35), means, Rounding::Cents)
    }

    #[test]
    fn d1_a_qualified_plan_allocates_what_is_funded() {
        assert_eq!(funding(PlanType::Qualified, 1_000_000, 800_000).funded_cost, dollars(800_000));
    }

    #[test]
    fn d2_and_d3_a_nonqualified_plan_allocates_in_proportion_to_the_tax_complement() {
        assert_eq!(funding(PlanType::Nonqualified, 100_000, 65_000).funded_cost, dollars(100_000));
        assert_eq!(funding(PlanType::Nonqualified, 100_000, 59_800).funded_cost, dollars(92_000));
    }

    #[test]
    fn d4_only_funding_above_the_assigned_cost_is_prepaid() {
        assert_eq!(funding(PlanType::Nonqualified, 100_000, 105_000).prepaid, dollars(5_000));
    }

    #[test]
    fn d5_and_d6_the_fund_pays_no_more_than_its_share() {
        let opening = Balances {
            funding_agency: dollars(3_400_000),
            unfunded_accruals: dollars(1_600_000),
            ..Balances::default()
        };
        let least = draw(Benefits::Total(dollars(350_000)), &opening, Rounding::Cents);
        assert_eq!(least.direct, dollars(112_000));
        assert_eq!(least.from_fund, dollars(238_000));
        let paid = Benefits::Paid { from_fund: dollars(288_000), direct: dollars(62_000) };
        assert_eq!(draw(paid, &opening, Rounding::Cents).overdrawn, dollars(50_000));
    }
}
