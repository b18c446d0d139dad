//! A plan's costs, deposits and rates beside the ones before. The actual return swings by nature, and is not tested.

use super::doubt::{Doubt, Figure};
use crate::base::message::{RecordKind, say};
use crate::base::money::{Money, Rate, Rounding};
use crate::book::cas412::{Cost, MONTHS_IN_YEAR, Period};
use crate::review::checklist::cas412::plans;
use crate::review::checklist::year::YearEnd;

/// So that a short period can be set beside a whole one.
fn for_a_year(amount: Money, period: &Period) -> Figure {
    Figure::Amount(amount.times_over(MONTHS_IN_YEAR.into(), period.months().max(1).into(), Rounding::Cents))
}

fn cost(period: &Period) -> Figure {
    let amount = match period.cost {
        Cost::Assigned(cost) | Cost::Measured { cost, .. } => cost,
        Cost::PayAsYouGo { benefits, installments } => benefits + installments,
    };
    for_a_year(amount, period)
}

pub fn periods(at: &YearEnd) -> Vec<Doubt> {
    let remedy = say!("check the {period} against the actuary's report", period = RecordKind::Cas412Period);
    let mut doubts = Vec::new();
    for plan in plans(at) {
        let steps = plan.periods.iter().zip(plan.periods.iter().skip(1));
        for (before, now) in
            steps.filter(|(_, now)| at.contains(now.end) || (plan.accrue.is_some() && at.contains(now.first_day())))
        {
            let tax_rate = Some(now.tax_rate).filter(|&rate| rate != Rate::ZERO);
            let pairs = [
                (say!(plan_yearly_cost = "yearly cost"), Some(cost(now)), Some(cost(before))),
                (
                    say!(plan_yearly_funding = "yearly funding"),
                    now.funded.map(|sum| for_a_year(sum, now)),
                    Some(for_a_year(before.deposited(), before)),
                ),
                (
                    say!(plan_assumed_rate = "assumed rate"),
                    now.assumed_rate.map(Figure::Rate),
                    before.assumed_rate.map(Figure::Rate),
                ),
                (say!(plan_tax_rate = "tax rate"), tax_rate.map(Figure::Rate), Some(Figure::Rate(before.tax_rate))),
            ];
            let whence = say!(figure_of_earlier_period = "for the one ending {end}", end = before.end);
            doubts.extend(pairs.into_iter().filter_map(|(name, figure, earlier)| {
                let what = say!(
                    figure_of_plan = "Plan {plan}'s {name} for the period ending {end}",
                    plan = plan.id(),
                    name,
                    end = now.end
                );
                Some(figure?.doubt(what, earlier?, &whence, &remedy)?.typed_at(&now.place))
            }));
        }
    }
    doubts
}

pub fn deposits(at: &YearEnd) -> Vec<Doubt> {
    let remedy = say!("check the {deposit} against the trustee's statement", deposit = RecordKind::Cas412Deposit);
    let mut doubts = Vec::new();
    for plan in plans(at) {
        let mut deposits = Vec::from_iter(plan.periods.iter().flat_map(|period| &period.deposits));
        deposits.sort_by_key(|deposit| deposit.date);
        for (before, now) in deposits.iter().zip(deposits.iter().skip(1)).filter(|(_, now)| at.contains(now.date)) {
            let what = say!(deposit_of_plan = "Plan {plan}'s deposit of {date}", plan = plan.id(), date = now.date);
            let whence = say!(figure_of_earlier_deposit = "on {date}", date = before.date);
            let doubt = Figure::Amount(now.amount).doubt(what, Figure::Amount(before.amount), &whence, &remedy);
            doubts.extend(doubt.map(|doubt| doubt.typed_at(&now.place)));
        }
    }
    doubts
}
