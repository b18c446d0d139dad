//! The cost that is assigned to a period, 9904.412-50(c).

use crate::base::money::Money;
use crate::book::cas412::Cost;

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

/// 9904.412-50(c), in its order.
pub fn assign(cost: Cost, prepayment_credit: Money) -> Assignment {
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

#[cfg(test)]
mod tests {
    use super::*;

    fn dollars(amount: i64) -> Money {
        Money::from_cents(amount * 100)
    }

    fn measured(cost: i64, limitation: i64, tax_maximum: Option<i64>) -> Cost {
        let limitation = Some(dollars(limitation));
        Cost::Measured { cost: dollars(cost), limitation, tax_maximum: tax_maximum.map(dollars), waiver_funding: None }
    }

    #[test]
    fn the_deficit_of_the_tax_maximum_survives_the_limitation() {
        let assignment = assign(measured(1_500_000, 1_300_000, Some(1_000_000)), Money::ZERO);
        assert_eq!(assignment.assigned, dollars(1_000_000));
        assert_eq!(assignment.deficit, dollars(300_000));
        assert!(assignment.bases_wiped);
    }

    #[test]
    fn a_negative_cost_leaves_a_credit_unless_the_limitation_is_zero() {
        assert_eq!(assign(measured(-200_000, 1, None), Money::ZERO).credit, dollars(200_000));
        assert_eq!(assign(measured(-200_000, 0, None), Money::ZERO).credit, Money::ZERO);
    }
}
