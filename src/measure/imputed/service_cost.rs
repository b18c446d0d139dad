//! Service cost, by the three methods of OPM letter F-98-07.

use std::collections::{BTreeMap, BTreeSet};

use rust_decimal::{Decimal, RoundingStrategy};

use super::netting::{PlanCost, Weights};
use crate::base::calendar::{Calendar, Date};
use crate::base::money::{Money, Rate, Rounding, Unrounded};
use crate::base::names::Unit;
use crate::book::category::{Category, Plan};

/// Basic pay under a retirement plan, and what was contributed on it.
#[derive(Clone, Copy)]
pub struct CoveredPay<'a> {
    pub unit: &'a Unit,
    pub category: Category,
    pub basic_pay: Money,
    pub employee: Money,
    pub employer: Money,
}

#[derive(Debug)]
pub struct PensionCost {
    pub categories: BTreeMap<Category, PlanCost>,
    pub plans: BTreeMap<Plan, PlanCost>,
    /// A unit's own net is only a weight, so it is not rounded.
    pub own_nets: Weights,
}

/// Each category's basic pay times its factor, less what employees and the employer contributed.
/// The error is the categories that have pay and no factor.
pub fn pension<'a>(
    pay: impl Iterator<Item = CoveredPay<'a>>,
    factors: &BTreeMap<Category, Rate>,
    rounding: Rounding,
) -> Result<PensionCost, BTreeSet<Category>> {
    let mut categories: BTreeMap<Category, PlanCost> = BTreeMap::new();
    let mut own_nets: foldhash::HashMap<&Unit, Unrounded> = Default::default();
    for CoveredPay { unit, category, basic_pay, employee, employer } in pay {
        categories.entry(category).or_default().add(&PlanCost { basic_pay, employee, employer, ..PlanCost::default() });
        let service_cost = Unrounded::product(basic_pay, factors.get(&category).copied().unwrap_or(Rate::ZERO));
        *own_nets.entry(unit).or_default() += service_cost + Unrounded::from(-(employee + employer));
    }
    let mut plans: BTreeMap<Plan, PlanCost> = BTreeMap::new();
    let mut lacking = BTreeSet::new();
    for (&category, cost) in &mut categories {
        match factors.get(&category) {
            Some(&factor) => cost.service_cost = cost.basic_pay.times(factor, rounding),
            None if cost.basic_pay.is_zero() => {}
            None => lacking.extend([category]),
        }
        plans.entry(category.plan()).or_default().add(cost);
    }
    let own_nets = own_nets.into_iter().map(|(unit, net)| (unit.clone(), net)).collect();
    if lacking.is_empty() { Ok(PensionCost { categories, plans, own_nets }) } else { Err(lacking) }
}

/// A day to count FEHB enrollment on, and its multiplier in an average.
#[derive(Clone, Copy, Debug)]
pub struct CountDay {
    pub day: Date,
    pub multiplier: i64,
}

/// A whole year is one average of its first day, twice its middle and its last day.
/// Until then, each quarter that has ended is an average of its first and last days.
pub fn days_to_count(date: Date) -> Vec<Vec<CountDay>> {
    let year = Calendar::FEDERAL.year_of(date);
    let ends = Calendar::FEDERAL.quarter_ends(year);
    let once = |day| CountDay { day, multiplier: 1 };
    if date == Calendar::FEDERAL.end(year) {
        return vec![vec![once(Calendar::FEDERAL.start(year)), CountDay { day: ends[1], multiplier: 2 }, once(date)]];
    }
    let ended = ends.into_iter().filter(|&end| end <= date);
    ended.map(|end| vec![once(end.month_end_after(-3).plus_days(1)), once(end)]).collect()
}

/// What one enrollee costs over the time of one average.
#[derive(Clone, Copy, Debug)]
pub enum Price {
    Whole(Money),
    QuarterOf(Money),
}

#[derive(Debug)]
pub struct Average {
    pub days: Vec<CountDay>,
    pub divisor: i64,
    pub mean: Decimal,
    pub price: Price,
}

#[derive(Debug)]
pub struct HealthCost {
    pub averages: Vec<Average>,
    /// The mean of the averages, for display.
    pub enrollment: Decimal,
    pub service_cost: Money,
}

/// Average enrollment times the cost factor, rounded once. There is at least one average.
pub fn health(
    averages: impl Iterator<Item = (Vec<CountDay>, Price)>,
    enrolled_on: impl Fn(Date) -> i64,
    rounding: Rounding,
) -> HealthCost {
    let average = |(days, price): (Vec<CountDay>, Price)| {
        let sum: i64 = days.iter().map(|count| enrolled_on(count.day) * count.multiplier).sum();
        let divisor: i64 = days.iter().map(|count| count.multiplier).sum();
        Average { days, divisor, mean: (Decimal::from(sum) / Decimal::from(divisor)).normalize(), price }
    };
    let averages: Vec<Average> = averages.map(average).collect();
    let cost = |average: &Average| match average.price {
        Price::Whole(factor) => Unrounded::product(factor, average.mean),
        Price::QuarterOf(factor) => Unrounded::product(factor, average.mean * Decimal::new(25, 2)),
    };
    let service_cost = averages.iter().map(cost).sum::<Unrounded>().round(rounding);
    let mean = averages.iter().map(|average| average.mean).sum::<Decimal>() / Decimal::from(averages.len());
    let enrollment = mean.round_dp_with_strategy(4, RoundingStrategy::MidpointAwayFromZero).normalize();
    HealthCost { averages, enrollment, service_cost }
}

/// The basic pay of those enrolled in FEGLI times the cost factor; `None` if there is such pay and no factor.
pub fn life(basic_pay: Money, factor: Option<Rate>, rounding: Rounding) -> Option<PlanCost> {
    let factor = factor.or(basic_pay.is_zero().then_some(Rate::ZERO))?;
    Some(PlanCost { basic_pay, service_cost: basic_pay.times(factor, rounding), ..PlanCost::default() })
}

/// Agency XYZ, of the letter's three illustrations.
#[cfg(test)]
mod tests {
    use super::*;

    fn dollars(amount: i64) -> Money {
        Money::from_cents(amount * 100)
    }

    fn day(text: &str) -> Date {
        Date::read(text).unwrap()
    }

    #[test]
    fn pension_cost_is_pay_times_each_categorys_factor() {
        let unit = Unit::of(&"SAL".into());
        let [csrs, fers] = ["CSRS regular", "FERS regular"].map(|name| Category::read(name).unwrap());
        let pay = [(csrs, 500_000, 35_000, 42_550), (fers, 250_000, 2_000, 26_750)];
        let pay = pay.map(|(category, basic_pay, employee, employer)| CoveredPay {
            unit: &unit,
            category,
            basic_pay: dollars(basic_pay),
            employee: dollars(employee),
            employer: dollars(employer),
        });
        let mut factors = BTreeMap::from([(csrs, Rate::read("24.2%").unwrap())]);
        assert_eq!(pension(pay.into_iter(), &factors, Rounding::Cents).unwrap_err(), [fers].into());

        factors.insert(fers, Rate::read("11.5%").unwrap());
        let total: PlanCost = pension(pay.into_iter(), &factors, Rounding::Cents).unwrap().plans.values().sum();
        assert_eq!(total.service_cost, dollars(149_750));
        assert_eq!(total.shortfall(), dollars(43_450));
    }

    #[test]
    fn health_cost_counts_the_middle_of_the_year_twice() {
        let counts = BTreeMap::from([(day("1997-10-01"), 70), (day("1998-03-31"), 66), (day("1998-09-30"), 60)]);
        let averages = days_to_count(day("1998-09-30")).into_iter().zip([Price::Whole(dollars(2_529))]);
        let cost = health(averages, |day| counts[&day], Rounding::Dollars);
        assert_eq!(cost.enrollment, Decimal::new(655, 1));
        assert_eq!(cost.service_cost, dollars(165_650));
    }

    #[test]
    fn life_cost_needs_a_factor_only_if_there_is_pay() {
        let cost = |pay, factor| life(dollars(pay), factor, Rounding::Cents).map(|cost| cost.service_cost);
        assert_eq!(cost(750_000, Rate::read("0.02%").ok()), Some(dollars(150)));
        assert_eq!(cost(750_000, None), None);
        assert_eq!(cost(0, None), Some(Money::ZERO));
    }
}
