//! Nets a program over the whole entity, and spreads the net over its units (FASAB Interpretation 4).

use std::collections::BTreeMap;
use std::iter::Sum;

use crate::base::money::{Money, Rounding, Unrounded, allocate};
use crate::base::names::Unit;

/// Year-to-date cost and what was paid towards it.
#[derive(Clone, Copy, Debug, Default)]
pub struct PlanCost {
    pub basic_pay: Money,
    pub service_cost: Money,
    pub employee: Money,
    pub employer: Money,
}

impl PlanCost {
    pub fn shortfall(&self) -> Money {
        self.service_cost - self.employee - self.employer
    }

    pub fn add(&mut self, other: &PlanCost) {
        self.basic_pay += other.basic_pay;
        self.service_cost += other.service_cost;
        self.employee += other.employee;
        self.employer += other.employer;
    }
}

impl<'a> Sum<&'a PlanCost> for PlanCost {
    fn sum<I: Iterator<Item = &'a PlanCost>>(costs: I) -> PlanCost {
        let mut total = PlanCost::default();
        costs.for_each(|cost| total.add(cost));
        total
    }
}

/// One of the two is zero.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Financing {
    pub imputed: Money,
    pub transferred: Money,
}

impl Financing {
    /// ¶11: plans offset each other before any transfer-out is recognized, so `entity` is their total.
    pub fn of(entity: &PlanCost) -> Financing {
        Financing::of_share(entity.shortfall(), entity)
    }

    /// A unit's share takes the entity's side, even where corrections have made its pay negative.
    pub fn of_share(share: Money, entity: &PlanCost) -> Financing {
        if entity.shortfall().is_negative() {
            Financing { imputed: Money::ZERO, transferred: -share }
        } else {
            Financing { imputed: share, transferred: Money::ZERO }
        }
    }

    pub fn net(self) -> Money {
        self.imputed - self.transferred
    }
}

/// ¶15 applies when a revision lowers the expense while imputed financing stands.
pub fn lowers_imputed_expense(before: &PlanCost, revised: &PlanCost) -> bool {
    let expense = |cost: &PlanCost| cost.service_cost - cost.employee;
    expense(revised) < expense(before) && before.shortfall().is_positive()
}

pub type Weights = BTreeMap<Unit, Unrounded>;

/// The entity's net, divided among its units.
#[derive(Debug, Default)]
pub struct Spread {
    /// What the weights are, in words.
    pub basis: &'static str,
    pub weights: Weights,
    /// Above zero a share is imputed, below zero transferred out.
    pub shares: BTreeMap<Unit, Money>,
}

impl Spread {
    /// In proportion to `weights`; `None` if they come to nothing.
    pub fn by(basis: &'static str, weights: Weights, net: Money, rounding: Rounding) -> Option<Spread> {
        let sizes: Vec<i128> = weights.values().map(|weight| weight.weight()).collect();
        let shares = weights.keys().cloned().zip(allocate(net, &sizes, rounding)?).collect();
        Some(Spread { basis, weights, shares })
    }

    /// Over the units whose own net has the same sign as the entity's.
    pub fn by_own_net(own_nets: &Weights, net: Money, rounding: Rounding) -> Option<Spread> {
        let is_alike = |own: Unrounded| own.weight().signum() == net.cents().signum();
        let alike =
            own_nets.iter().map(|(unit, &own)| (unit.clone(), if is_alike(own) { own } else { Unrounded::default() }));
        // A net that is only rounding may have no unit on its side.
        let equally = own_nets.keys().map(|unit| (unit.clone(), Money::from_cents(100).into()));
        Spread::by("own net", alike.collect(), net, rounding)
            .or_else(|| Spread::by("equal parts", equally.collect(), net, rounding))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn dollars(amount: i64) -> Money {
        Money::from_cents(amount * 100)
    }

    /// The employer of ¶12 to ¶15, whose CSRS cost is 100,000 against contributions of 60,000.
    fn entity(fers_cost: i64, fers_paid: i64) -> PlanCost {
        let plan =
            |cost, paid| PlanCost { service_cost: dollars(cost), employer: dollars(paid), ..PlanCost::default() };
        [plan(100_000, 60_000), plan(fers_cost, fers_paid)].iter().sum()
    }

    #[test]
    fn paragraph_12_imputes_what_is_left_after_the_plans_offset() {
        let financing = Financing::of(&entity(535_000, 570_000));
        assert_eq!(financing, Financing { imputed: dollars(5_000), transferred: Money::ZERO });
    }

    #[test]
    fn paragraph_13_transfers_out_only_the_entitys_excess() {
        let financing = Financing::of(&entity(535_000, 580_000));
        assert_eq!(financing, Financing { imputed: Money::ZERO, transferred: dollars(5_000) });
    }

    #[test]
    fn paragraph_15_needs_a_lower_expense_and_imputed_financing() {
        assert!(lowers_imputed_expense(&entity(570_000, 570_000), &entity(535_000, 570_000)));
        assert!(!lowers_imputed_expense(&entity(535_000, 570_000), &entity(570_000, 570_000)));
        assert!(!lowers_imputed_expense(&entity(535_000, 580_000), &entity(500_000, 580_000)));
    }

    #[test]
    fn a_unit_on_the_other_side_takes_no_share() {
        let nets = [("A", 30), ("B", 10), ("C", -20)].map(|(fund, net)| (Unit::of(&fund.into()), dollars(net).into()));
        let spread = Spread::by_own_net(&nets.into(), dollars(20), Rounding::Cents).unwrap();
        assert_eq!(spread.shares.into_values().collect::<Vec<_>>(), [15, 5, 0].map(dollars));
    }
}
