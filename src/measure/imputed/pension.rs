//! Pension cost from payroll: what the method is given, and its result laid out.

use std::collections::BTreeMap;

use super::computation::{Computation, Lacking};
use super::measurement::Measurement;
use super::netting::{PlanCost, Spread};
use super::service_cost::{self, CoveredPay, PensionCost};
use crate::base::money::{Money, Rate, Rounding};
use crate::base::table::RowSubject;
use crate::base::table::{Table, cells};
use crate::book::category::{Category, System};
use crate::book::factors::Attribution;
use crate::book::federal::Program;
use crate::book::rates::Payer;
use crate::input::payroll::Item;
use crate::ledger::event::Support;

type Factors<'a> = BTreeMap<Category, (Rate, &'a Attribution)>;

pub fn measure(at: &Computation, lacking: &mut Lacking) -> Option<Measurement> {
    let rounding = at.book.heading.rounding;
    let earnings = at.measured.payroll.year_to(at.date);
    let pay = earnings.iter().filter_map(|earnings| {
        Some(CoveredPay {
            unit: &earnings.unit,
            category: earnings.category?,
            basic_pay: earnings.pay.of(Item::BasicPay),
            employee: earnings.pay.of(Item::EmployeeRetirement),
            employer: earnings.pay.of(Item::AgencyRetirement),
        })
    });
    let factors: Factors = Category::all()
        .filter_map(|category| Some((category, at.factor(|set| set.pension.get(&category).copied())?)))
        .collect();
    let rates: BTreeMap<Category, Rate> = factors.iter().map(|(&category, &(rate, _))| (category, rate)).collect();
    let cost = service_cost::pension(pay, &rates, rounding).map_err(|absent| lacking.pension.extend(absent)).ok()?;

    let mut measurement = lay_out(at, &cost, &factors);
    measurement.spread = Spread::by_own_net(&cost.own_nets, measurement.total().shortfall(), rounding)?;
    measurement.parts = at.parts(|earnings, pay| {
        let Some(&factor) = earnings.category.and_then(|category| rates.get(&category)) else { return Money::ZERO };
        pay.of(Item::BasicPay).times(factor, Rounding::Cents)
            - pay.of(Item::EmployeeRetirement)
            - pay.of(Item::AgencyRetirement)
    });
    let covered = earnings.iter().filter(|earnings| earnings.category.is_some());
    measurement.support.groups.extend(covered.map(|earnings| earnings.group));
    explain_contributions(at, &mut measurement.support);
    Some(measurement)
}

fn lay_out(at: &Computation, pension: &PensionCost, factors: &Factors) -> Measurement {
    let mut measurement = Measurement::new(Program::Pension, at.date, &at.imputed.place);
    measurement.plans.clone_from(&pension.plans);
    let columns = [
        "Category",
        "Basic pay",
        "Cost factor",
        "Service cost",
        "Employee deductions",
        "Employer contributions",
        "Net",
    ];
    let mut table = Table::new("", &columns);
    for (category, cost) in &pension.categories {
        let factor = factors.get(category).copied();
        if let Some((factor, source)) = factor {
            let working = format!("{} x {factor}", cost.basic_pay.grouped());
            measurement.support.cited(format!("{category}, service cost"), working, cost.service_cost, source);
            measurement.sources.insert(source.clone());
        }
        let PlanCost { basic_pay, service_cost, employee, employer } = *cost;
        let factor = factor.map(|(factor, _)| factor);
        let subject = RowSubject { category: Some(category.to_string()), ..RowSubject::default() };
        table.row_about(
            subject,
            cells![category.to_string(), basic_pay, factor, service_cost, employee, employer, cost.shortfall()],
        );
    }
    let total = measurement.total();
    let PlanCost { basic_pay, service_cost, employee, employer } = total;
    table.total(cells!["Total", basic_pay, "", service_cost, employee, employer, total.shortfall()]);
    measurement.sheet.tables.push(table);
    measurement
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
            *basic_pay += earnings.pay.of(Item::BasicPay);
            *paid += earnings.pay.of(item);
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
