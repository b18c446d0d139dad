//! Retiree health and life insurance. Nobody contributes towards them, so all of their cost is imputed.

use std::collections::BTreeMap;

use foldhash::HashMap;
use rust_decimal::Decimal;

use super::computation::{Computation, Lacking};
use super::enrollment::{self, Count};
use super::measurement::Measurement;
use super::netting::{PlanCost, Spread, Weights};
use super::service_cost::{self, CountDay, HealthCost, Price};
use crate::base::calendar::{Calendar, Date};
use crate::base::message::{RecordKind, say};
use crate::base::money::Money;
use crate::base::names::Unit;
use crate::base::problem::{Code, Problem};
use crate::base::table::{Table, cells};
use crate::book::category::Plan;
use crate::book::factors::Attribution;
use crate::book::federal::Program;
use crate::input::payroll::Item;

pub fn fehb(at: &Computation, lacking: &mut Lacking) -> Option<Measurement> {
    let averages = service_cost::days_to_count(at.date);
    let mut count_on = |day| enrollment::on(day, at).map_err(|problem| lacking.problems.push(problem)).ok();
    // Every day is tried, so that all the counts that are lacking are reported together.
    let counts: Vec<_> = averages.iter().flatten().map(|count| Some((count.day, count_on(count.day)?))).collect();
    let prices = prices(at);
    lacking.fehb |= prices.is_none();
    let (prices, source) = prices?;
    let counts: BTreeMap<Date, Count> = counts.into_iter().collect::<Option<_>>()?;
    lacking.problems.extend(counts.iter().filter_map(|(&day, count)| enrollment::passed_over(day, count, at)));

    let priced = averages.into_iter().zip(prices);
    let cost = service_cost::health(priced, |day| counts[&day].enrolled(), at.book.heading.rounding);
    let by_heads = heads_by_fund(at, &cost, &counts).unwrap_or_default();
    spread(lay_out_fehb(at, &cost, &counts, source), at, by_heads, lacking)
}

/// The price of each average: the year's factor at its end; before that OPM's quarterly ones, or a quarter of it.
fn prices<'a>(at: &'a Computation) -> Option<([Price; 4], &'a Attribution)> {
    let is_year_end = at.date == Calendar::FEDERAL.end(Calendar::FEDERAL.year_of(at.date));
    at.factor(|set| match set.fehb_quarters {
        _ if is_year_end => set.fehb.map(|annual| [Price::Whole(annual); 4]),
        Some(quarters) => Some(quarters.map(Price::Whole)),
        None => set.fehb.map(|annual| [Price::QuarterOf(annual); 4]),
    })
}

fn lay_out_fehb(
    at: &Computation,
    cost: &HealthCost,
    counts: &BTreeMap<Date, Count>,
    source: &Attribution,
) -> Measurement {
    let mut measurement = Measurement::new(Program::Fehb, at.date, &at.imputed.place);
    let mut table = Table::new("", &["Day", "Counted on", "Enrollment", "Multiplier", "Product"]);
    let mut workings = Vec::new();
    for average in &cost.averages {
        for &CountDay { day, multiplier } in &average.days {
            let count = &counts[&day];
            let enrolled = Decimal::from(count.enrolled());
            let multiplier = Decimal::from(multiplier);
            measurement.enrollment.push((day, enrolled));
            table.row(cells![day, count.date, enrolled, multiplier, enrolled * multiplier]);
            measurement.support.step(format!("Enrolled on {day}"), format!("counted on {}", count.date), enrolled);
        }
        table.total(cells![format!("Total divided by {}", average.divisor), "", "", "", average.mean]);
        workings.push(match average.price {
            Price::Whole(factor) => format!("{} x {}", average.mean, factor.grouped()),
            Price::QuarterOf(factor) => format!("{} x {} / 4", average.mean, factor.grouped()),
        });
    }
    let service_cost = cost.service_cost;
    measurement.sheet.figure("enrollment", cost.enrollment);
    measurement.sheet.tables.push(table);
    measurement.sheet.notes.push(format!("Service cost: {} = {}.", workings.join(" + "), service_cost.grouped()));
    measurement.support.cited("FEHB service cost", workings.join(" + "), service_cost, source);
    measurement.support.places.extend(counts.values().flat_map(|count| count.places.clone()));
    measurement.sources.insert(source.clone());
    measurement.plans.insert(Plan::Fehb, PlanCost { service_cost, ..PlanCost::default() });
    measurement
}

/// `None` unless every count has a fund.
fn heads_by_fund(at: &Computation, cost: &HealthCost, counts: &BTreeMap<Date, Count>) -> Option<Weights> {
    let mut heads = Weights::new();
    for &CountDay { day, multiplier } in cost.averages.iter().flat_map(|average| &average.days) {
        for (fund, &enrolled) in &counts[&day].by_fund {
            let fund = fund.as_ref().or(at.book.funds.sole())?;
            let weight = Money::from_cents(100).times_whole(enrolled).times_whole(multiplier);
            *heads.entry(Unit::of(fund)).or_default() += weight.into();
        }
    }
    Some(heads)
}

pub fn fegli(at: &Computation, lacking: &mut Lacking) -> Option<Measurement> {
    let earnings = at.measured.payroll.year_to(at.date);
    let basic_pay: Money = earnings.iter().map(|earnings| earnings.insured_pay).sum();
    let factor = at.factor(|set| set.fegli);
    let cost = service_cost::life(basic_pay, factor.map(|(factor, _)| factor), at.book.heading.rounding);
    lacking.fegli |= cost.is_none();
    let cost = cost?;

    let mut measurement = Measurement::new(Program::Fegli, at.date, &at.imputed.place);
    if let Some((factor, source)) = factor {
        let working = format!("{} x {factor}", basic_pay.grouped());
        measurement.support.cited("FEGLI service cost", working, cost.service_cost, source);
        measurement.sources.insert(source.clone());
    }
    let mut heading = "Basic pay of those enrolled";
    if earnings.iter().any(|earnings| at.measured.extract.groups[earnings.group].is_insurance_assumed) {
        heading = "Basic pay, enrolled or not";
        let note = "Where the payroll does not say who is enrolled in FEGLI, everyone's basic pay is counted.";
        measurement.sheet.notes.push(note.to_owned());
    }
    let mut table = Table::new("", &[heading, "Cost factor", "Service cost"]);
    table.row(cells![basic_pay, factor.map(|(factor, _)| factor), cost.service_cost]);
    measurement.sheet.tables.push(table);
    measurement.plans.insert(Plan::Fegli, cost);
    spread(measurement, at, BTreeMap::new(), lacking)
}

/// By basic pay; if there is none, by `otherwise`.
fn spread(
    mut measurement: Measurement,
    at: &Computation,
    otherwise: Weights,
    lacking: &mut Lacking,
) -> Option<Measurement> {
    let mut by_pay: HashMap<&Unit, Money> = HashMap::default();
    for alike in at.measured.payroll.year_to(at.date).chunk_by(|a, b| a.unit == b.unit) {
        *by_pay.entry(&alike[0].unit).or_default() +=
            alike.iter().map(|earnings| earnings.pay.of(Item::BasicPay)).sum();
        measurement.support.groups.extend(alike.iter().map(|earnings| earnings.group));
    }
    let by_pay = by_pay.into_iter().map(|(unit, pay)| (unit.clone(), pay.into())).collect();
    let by = |basis, weights| Spread::by(basis, weights, measurement.total().shortfall(), at.book.heading.rounding);
    let Some(spread) = by("basic pay", by_pay).or_else(|| by("head counts", otherwise)) else {
        let cause = format!(
            "{} cost at {} cannot be spread over the funds: no basic pay has been paid in the year",
            measurement.program, at.date
        );
        lacking.problems.push(Problem::error(
            Code::MissingKey,
            &at.imputed.place,
            cause,
            say!("add the year's payroll, or give each {fehb_table} count its `fund`", fehb_table = RecordKind::Fehb),
        ));
        return None;
    };
    measurement.spread = spread;
    measurement.parts = at.parts(|_, pay| pay.of(Item::BasicPay));
    Some(measurement)
}
