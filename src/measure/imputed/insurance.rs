//! Retiree health and life insurance. Nobody contributes towards them, so all of their cost is imputed.

use std::collections::BTreeMap;

use foldhash::HashMap;
use rust_decimal::{Decimal, RoundingStrategy};

use super::enrollment::{self, Count};
use super::netting::{Measurement, PlanCost};
use super::{Computation, Lacking};
use crate::book::category::Plan;
use crate::book::federal::Program;
use crate::calendar::{Calendar, Date};
use crate::input::payroll::Item;
use crate::money::{Money, Unrounded};
use crate::names::Unit;
use crate::problem::Problem;
use crate::table::{Table, cells};

const QUARTER: Decimal = Decimal::from_parts(25, 0, 0, false, 2);

/// Days to count on, each with its multiplier, whose weighted mean is priced at one factor.
type Average = Vec<(Date, i64)>;

pub fn fehb(at: &Computation, lacking: &mut Lacking) -> Option<Measurement> {
    let year = Calendar::FEDERAL.year_of(at.date);
    let (start, ends) = (Calendar::FEDERAL.start(year), Calendar::FEDERAL.quarter_ends(year));
    let year_end = at.date == ends[3];
    let averages: Vec<Average> = match year_end {
        true => vec![vec![(start, 1), (ends[1], 2), (ends[3], 1)]],
        false => ends
            .iter()
            .filter(|&&end| end <= at.date)
            .map(|&end| vec![(end.month_end_after(-3).plus_days(1), 1), (end, 1)])
            .collect(),
    };
    let counts = averages
        .iter()
        .flatten()
        .map(|&(day, _)| Some((day, enrollment::on(day, at).map_err(|problem| lacking.problems.push(problem)).ok()?)));
    let counts: Vec<Option<(Date, Count)>> = counts.collect();
    // Each average's factor, and the part of it that applies.
    let factors = at.factor(|set| match set.fehb_quarters.filter(|_| !year_end) {
        Some(quarters) => Some(quarters.map(|factor| (factor, Decimal::ONE))),
        None => set.fehb.map(|annual| [(annual, if year_end { Decimal::ONE } else { QUARTER }); 4]),
    });
    lacking.fehb |= factors.is_none();
    let ((factors, source), counts) = (factors?, counts.into_iter().collect::<Option<BTreeMap<_, _>>>()?);

    let mut measurement = Measurement::new(Program::Fehb, at.date, &at.imputed.place);
    let mut table = Table::new("", &["Day", "Counted on", "Enrollment", "Multiplier", "Product"]);
    let (mut cost, mut means, mut workings) = (Unrounded::default(), Decimal::ZERO, Vec::new());
    for (average, (factor, part)) in averages.iter().zip(factors) {
        let (mut sum, mut divisor) = (Decimal::ZERO, Decimal::ZERO);
        for &(day, multiplier) in average {
            let (count, multiplier) = (&counts[&day], Decimal::from(multiplier));
            let enrolled = Decimal::from(count.enrolled());
            table.row(cells![day, count.date, enrolled, multiplier, enrolled * multiplier]);
            measurement.support.step(format!("Enrolled on {day}"), format!("counted on {}", count.date), enrolled);
            (sum, divisor) = (sum + enrolled * multiplier, divisor + multiplier);
        }
        let mean = (sum / divisor).normalize();
        table.total(cells![format!("Total divided by {divisor}"), "", "", "", mean]);
        workings.push(format!("{mean} x {}{}", factor.grouped(), if part == QUARTER { " / 4" } else { "" }));
        (cost, means) = (cost + Unrounded::product(factor, mean * part), means + mean);
    }
    let service_cost = cost.round(at.book.heading.rounding);
    let enrollment =
        (means / Decimal::from(averages.len())).round_dp_with_strategy(4, RoundingStrategy::MidpointAwayFromZero);
    measurement.sheet.figure("enrollment", enrollment.normalize());
    measurement.sheet.tables.push(table);
    measurement.sheet.notes.push(format!("Service cost: {} = {}.", workings.join(" + "), service_cost.grouped()));
    measurement.support.cited("FEHB service cost", workings.join(" + "), service_cost, source);
    measurement.support.places.extend(counts.values().flat_map(|count| count.places.clone()));
    measurement.sources.insert(source.clone());
    measurement.plans.insert(Plan::Fehb, PlanCost { service_cost, ..PlanCost::default() });
    lacking.problems.extend(counts.iter().filter_map(|(&day, count)| enrollment::passed_over(day, count, at)));

    let mut by_heads: BTreeMap<Unit, Unrounded> = BTreeMap::new();
    let mut every_count_has_a_fund = true;
    for &(day, multiplier) in averages.iter().flatten() {
        for (fund, &enrolled) in &counts[&day].by_fund {
            match fund.as_ref().or(at.book.funds.sole()) {
                Some(fund) => {
                    *by_heads.entry(Unit::of(fund)).or_default() +=
                        Money::from_cents(100).times_whole(enrolled).times_whole(multiplier).into()
                }
                None => every_count_has_a_fund = false,
            }
        }
    }
    spread(measurement, at, if every_count_has_a_fund { by_heads } else { BTreeMap::new() }, lacking)
}

pub fn fegli(at: &Computation, lacking: &mut Lacking) -> Option<Measurement> {
    let basic_pay: Money = at.measured.payroll.year_to(at.date).iter().map(|earnings| earnings.insured_pay).sum();
    let mut measurement = Measurement::new(Program::Fegli, at.date, &at.imputed.place);
    let (factor, mut service_cost) = (at.factor(|set| set.fegli), Money::ZERO);
    if let Some((factor, source)) = factor {
        service_cost = basic_pay.times(factor, at.book.heading.rounding);
        measurement.support.cited(
            "FEGLI service cost",
            format!("{} x {factor}", basic_pay.grouped()),
            service_cost,
            source,
        );
        measurement.sources.insert(source.clone());
    } else if !basic_pay.is_zero() {
        lacking.fegli = true;
        return None;
    }
    let mut table = Table::new("", &["Basic pay of those enrolled", "Cost factor", "Service cost"]);
    table.row(cells![basic_pay, factor.map(|(factor, _)| factor), service_cost]);
    measurement.sheet.tables.push(table);
    measurement.plans.insert(Plan::Fegli, PlanCost { basic_pay, service_cost, ..PlanCost::default() });
    spread(measurement, at, BTreeMap::new(), lacking)
}

/// By basic pay; if there is none, by `otherwise`.
fn spread(
    mut measurement: Measurement,
    at: &Computation,
    otherwise: BTreeMap<Unit, Unrounded>,
    lacking: &mut Lacking,
) -> Option<Measurement> {
    let mut by_pay: HashMap<&Unit, Money> = HashMap::default();
    for earnings in at.measured.payroll.year_to(at.date) {
        *by_pay.entry(&earnings.unit).or_default() += earnings.pay[Item::BasicPay];
        measurement.support.groups.push(earnings.group);
    }
    let (by_pay, rounding) =
        (by_pay.into_iter().map(|(unit, pay)| (unit.clone(), pay.into())).collect(), at.book.heading.rounding);
    if measurement
        .spread("basic pay", by_pay, rounding)
        .or_else(|| measurement.spread("head counts", otherwise, rounding))
        .is_none()
    {
        let cause = format!(
            "{} cost at {} cannot be spread over the funds: no basic pay has been paid in the year",
            measurement.program, at.date
        );
        lacking.problems.push(Problem::error(
            "missing-key",
            &at.imputed.place,
            cause,
            "add the year's payroll, or give each [[fehb]] count its `fund`",
        ));
        return None;
    }
    Some(measurement)
}
