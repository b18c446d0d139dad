//! Pension service cost from payroll: the four steps of OPM letter F-98-07.

use std::collections::BTreeMap;

use super::netting::{Measurement, PlanCost};
use super::{Computation, Lacking};
use crate::book::category::{Category, System};
use crate::book::federal::Program;
use crate::book::rates::Payer;
use crate::event::Support;
use crate::input::payroll::Item;
use crate::money::{Money, Rate, Unrounded};
use crate::names::Unit;
use crate::table::{Table, cells};

pub fn measure(at: &Computation, lacking: &mut Lacking) -> Option<Measurement> {
    let rounding = at.book.heading.rounding;
    let mut measurement = Measurement::new(Program::Pension, at.date, &at.imputed.place);
    let covered =
        || at.measured.payroll.year_to(at.date).iter().filter_map(|earnings| Some((earnings.category?, earnings)));
    let mut categories: BTreeMap<Category, PlanCost> = BTreeMap::new();
    for (category, earnings) in covered() {
        let pay = &earnings.pay;
        let paid = PlanCost {
            basic_pay: pay[Item::BasicPay],
            employee: pay[Item::EmployeeRetirement],
            employer: pay[Item::AgencyRetirement],
            ..PlanCost::default()
        };
        categories.entry(category).or_default().add(&paid);
        measurement.support.groups.push(earnings.group);
    }

    let columns = [
        "Category",
        "Basic pay",
        "Cost factor",
        "Service cost",
        "Employee deductions",
        "Employer contributions",
        "Net",
    ];
    let (mut table, mut factors, mut complete) = (Table::new("", &columns), BTreeMap::new(), true);
    for (category, mut cost) in categories {
        let factor = at.factor(|set| set.pension.get(&category).copied());
        match factor {
            Some((factor, source)) => {
                cost.service_cost = cost.basic_pay.times(factor, rounding);
                measurement.support.cited(
                    format!("{category}, service cost"),
                    format!("{} x {factor}", cost.basic_pay.grouped()),
                    cost.service_cost,
                    source,
                );
                measurement.sources.insert(source.clone());
                factors.insert(category, factor);
            }
            None if cost.basic_pay.is_zero() => {}
            None => {
                lacking.pension.insert(category);
                complete = false;
            }
        }
        table.row(cells![
            category.to_string(),
            cost.basic_pay,
            factor.map(|(factor, _)| factor),
            cost.service_cost,
            cost.employee,
            cost.employer,
            cost.shortfall()
        ]);
        measurement.plans.entry(category.plan()).or_default().add(&cost);
    }
    explain_contributions(at, &mut measurement.support);
    let total = measurement.total();
    table.total(cells![
        "Total",
        total.basic_pay,
        "",
        total.service_cost,
        total.employee,
        total.employer,
        total.shortfall()
    ]);
    measurement.sheet.tables.push(table);

    // A unit's own net is only a weight, so it is not rounded.
    let mut nets: foldhash::HashMap<&Unit, Unrounded> = Default::default();
    for (category, earnings) in covered() {
        let service_cost =
            Unrounded::product(earnings.pay[Item::BasicPay], factors.get(&category).copied().unwrap_or(Rate::ZERO));
        let paid = earnings.pay[Item::EmployeeRetirement] + earnings.pay[Item::AgencyRetirement];
        *nets.entry(&earnings.unit).or_default() += service_cost + Unrounded::from(-paid);
    }
    measurement.spread_by_own_net(nets.into_iter().map(|(unit, net)| (unit.clone(), net)).collect(), rounding)?;
    complete.then_some(measurement)
}

/// Each category's contributions: those that the extract gives, and those computed at each rate.
fn explain_contributions(at: &Computation, support: &mut Support) {
    let mut parts: BTreeMap<_, (Money, Money)> = BTreeMap::new();
    for earnings in at.measured.payroll.year_to(at.date) {
        let (Some(category), computed) = (earnings.category, at.measured.extract.groups[earnings.group].computed)
        else {
            continue;
        };
        for ((payer, item), computed) in Payer::BOTH.into_iter().zip(Item::CONTRIBUTIONS).zip(computed) {
            let known = computed.then(|| at.federal.rates.find(category, payer, earnings.period_start)).flatten();
            let (basic_pay, paid) =
                parts.entry((category, payer, known.map(|known| (known.rate, &known.source)))).or_default();
            *basic_pay += earnings.pay[Item::BasicPay];
            *paid += earnings.pay[item];
        }
    }
    for ((category, payer, rate), (basic_pay, paid)) in parts {
        let label = format!("{category}, {payer} contributions");
        let offset = (category.system, payer) == (System::CsrsOffset, Payer::Employee);
        let above = if offset { ", and the full rate above the wage base" } else { "" };
        match rate {
            Some((rate, source)) => support.cited(
                label,
                format!("{} x {rate}, rounded row by row{above}", basic_pay.grouped()),
                paid,
                source,
            ),
            None => support.step(label, "as the extract gives them", paid),
        }
    }
}
