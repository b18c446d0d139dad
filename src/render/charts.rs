//! The packet's bar charts. Each bar carries its name and figure, so that none depends on its color.

use std::collections::BTreeMap;

use tera::Value;

use super::engine::fields;
use crate::base::calendar::Date;
use crate::base::money::{Money, Rounding};
use crate::book::category::Plan;
use crate::book::feca::Basis;
use crate::book::federal::Program;
use crate::measure::run::Run;

/// A year of biweekly periods.
const MOST_PERIODS: usize = 27;

/// A bar's name, its amount, and whether it is drawn solid rather than hatched.
type Bar = (String, Money, bool);

fn chart(title: String, bars: Vec<Bar>) -> Option<Value> {
    let longest = bars.iter().map(|(_, amount, _)| *amount).max().filter(|longest| longest.is_positive())?;
    let bars = bars.into_iter().map(|(label, amount, solid)| {
        // A share of 100.00 is a percentage with two decimals.
        let percent = Money::from_cents(10_000).share(amount.at_least_zero(), longest, Rounding::Cents);
        fields! { "label" => label, "amount" => amount.to_string(), "percent" => percent.to_string(), "solid" => solid }
    });
    Some(fields! { "title" => title, "bars" => bars.collect::<Vec<_>>() })
}

/// Gross pay of the latest periods. Those that end after `approved`, the last batch's `through`, are solid. The shipped
/// packet does not draw it, but a template of one's own may.
pub fn pay(run: &Run, approved: Option<Date>) -> Option<Value> {
    let mut periods: BTreeMap<Date, Money> = BTreeMap::new();
    for group in run.measured.extract.groups.iter().filter(|group| group.key.period_end <= run.book.through()) {
        *periods.entry(group.key.period_end).or_default() += group.pay.gross();
    }
    let earlier = periods.len().saturating_sub(MOST_PERIODS);
    let bars = periods.into_iter().skip(earlier).map(|(end, gross)| (end.to_string(), gross, Some(end) > approved));
    let mut title = "Gross pay, by the day that its period ends".to_owned();
    title.extend((earlier > 0).then(|| format!(" (the latest {MOST_PERIODS})")));
    title.extend(approved.map(|day| format!(". Periods through {day}, which the last batch reached, are hatched")));
    chart(title, bars.collect())
}

pub fn charts(run: &Run) -> Vec<Value> {
    let (measured, mut charts) = (&run.measured, Vec::new());
    if let Some(pension) = measured.imputed.iter().rfind(|netted| netted.program == Program::Pension) {
        let bars = [Plan::Csrs, Plan::Fers]
            .into_iter()
            .filter_map(|plan| Some((plan, pension.plans.get(&plan)?)))
            .flat_map(|(plan, cost)| {
                [
                    (format!("{plan} service cost"), cost.service_cost, true),
                    (format!("{plan} contributions"), cost.employee + cost.employer, false),
                ]
            });
        charts.push(chart(
            format!("Pension service cost against contributions, year to {}", pension.date),
            bars.collect(),
        ));
    }
    if let Some((estimate, model)) = measured
        .feca
        .iter()
        .max_by_key(|estimate| estimate.date)
        .and_then(|estimate| Some((estimate, estimate.model.as_ref()?)))
    {
        let payments = model.records.iter().map(|record| (format!("To {}", record.period_end), record.total(), true));
        charts.push(chart("FECA benefits paid, by chargeback".to_owned(), payments.collect()));
        let levels = model.levels.iter().map(|premise| {
            let (level, recorded) =
                (premise.ratios.level, matches!(estimate.basis, Basis::Model(level) if level == premise.ratios.level));
            (format!("Estimate, {level}{}", if recorded { " (recorded)" } else { "" }), premise.total(), recorded)
        });
        let given = matches!(estimate.basis, Basis::Given(_))
            .then(|| ("Labor's figure (recorded)".to_owned(), estimate.liability, true));
        charts.push(chart(format!("FECA liability at {}", estimate.date), levels.chain(given).collect()));
    }
    let last_year = measured.cas412.iter().map(|outcome| outcome.end.year()).max();
    let plans = measured.cas412.iter().filter(|outcome| Some(outcome.end.year()) == last_year).flat_map(|outcome| {
        let plan = &outcome.unit.cost_center;
        [
            (format!("{plan}, assigned"), outcome.assignment.assigned, true),
            (format!("{plan}, allocable"), outcome.allocable, false),
        ]
    });
    charts.push(chart("Assigned against allocable pension cost, latest periods".to_owned(), plans.collect()));
    charts.into_iter().flatten().collect()
}
