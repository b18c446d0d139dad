//! Costs that were computed elsewhere and are given as `[[cost]]` records.

use std::collections::BTreeMap;

use super::measurement::Measurement;
use super::netting::{PlanCost, Spread};
use crate::base::calendar::{Calendar, Year};
use crate::base::message::{RecordKind, say};
use crate::base::money::{Money, Unrounded};
use crate::base::names::{Unit, Word};
use crate::base::problem::{Code, Problems};
use crate::base::table::RowSubject;
use crate::base::table::{Table, cells};
use crate::book::Book;
use crate::book::category::Plan;
use crate::book::federal::{Cost, Federal, Program};
use crate::ledger::event::{Event, Support};
use crate::measure::payroll::Payroll;

/// The latest record of the year for each unit and plan.
type Latest<'a> = BTreeMap<(&'a Unit, Plan), &'a Cost>;

#[derive(Default)]
pub struct GivenCosts {
    /// The employer's contributions, where a record asks for them to be posted.
    pub payments: Vec<Event>,
    pub measurements: Vec<Measurement>,
}

pub fn measure(book: &Book, federal: &Federal, payroll: &Payroll, problems: &Problems) -> GivenCosts {
    let mut costs: Vec<&Cost> = federal.costs.iter().filter(|cost| cost.date <= book.through()).collect();
    let step = |cost: &Cost| (cost.date, cost.program(), cost.revision);
    costs.sort_by_key(|cost| step(cost));
    let mut years: BTreeMap<(Year, Program), Latest> = BTreeMap::new();
    let mut given = GivenCosts::default();
    for together in costs.chunk_by(|a, b| step(a) == step(b)) {
        let first = together[0];
        let latest = years.entry((Calendar::FEDERAL.year_of(first.date), first.program())).or_default();
        for &cost in together {
            refuse_doubling(book, federal, cost, payroll, problems);
            let paid_before =
                latest.insert((&cost.unit, cost.plan), cost).map_or(Money::ZERO, |earlier| earlier.employer);
            if cost.record_payment {
                given.payments.push(payment(cost, paid_before));
            }
        }
        given.measurements.extend(measurement(book, first, latest));
    }
    given
}

/// A record gives the year to date, so what is paid is its rise.
fn payment(cost: &Cost, paid_before: Money) -> Event {
    let rise = cost.employer - paid_before;
    let mut support = Support::given(&cost.place);
    support.step(
        format!("{}, {} employer contributions", cost.unit, cost.plan),
        format!("{} - {} before", cost.employer.grouped(), paid_before.grouped()),
        rise,
    );
    let event = Event::new("employer_paid", cost.date, cost.unit.clone(), &cost.place).with("amount", rise);
    Event { flags: vec![cost.program().word()], ..event.supported_by(support) }
}

fn refuse_doubling(book: &Book, federal: &Federal, cost: &Cost, payroll: &Payroll, problems: &Problems) {
    let year = Calendar::FEDERAL.year_of(cost.date);
    let has_pay = !payroll.year_to(Calendar::FEDERAL.end(year)).is_empty();
    // A year before the payroll begins is one that [imputed] has nothing to compute from.
    if federal.computes(cost.program()) && book.heading.covers(cost.date) && (has_pay || book.payroll.is_empty()) {
        let cause = say!(
            "{program} cost for fiscal year {year} is given by this {cost_table} and also \
             computed by {imputed_table}, which would double it",
            program = cost.program(),
            year,
            cost_table = RecordKind::Cost,
            imputed_table = RecordKind::Imputed
        );
        problems.error(
            Code::CostTwice,
            &cost.place,
            cause,
            say!("take this record out, or leave {program:?} out of `programs`", program = cost.program().to_string()),
        );
    }
    if cost.record_payment && has_pay && book.posts_pay() {
        let cause = "record_payment would post employer contributions that the payroll also posts";
        problems.error(
            Code::CostTwice,
            &cost.place,
            cause,
            say!(
                "take record_payment out, or set «post = false» under {payroll_table}",
                payroll_table = RecordKind::Payroll
            ),
        );
    }
}

fn measurement(book: &Book, first: &Cost, latest: &Latest) -> Option<Measurement> {
    let mut measurement = Measurement::new(first.program(), first.date, &first.place).revising(first.revision);
    let columns = [
        "Fund and cost center",
        "Plan",
        "As of",
        "Service cost",
        "Employee deductions",
        "Employer contributions",
        "Net",
    ];
    let (mut table, mut nets) = (Table::new("", &columns), BTreeMap::new());
    for cost in latest.values() {
        let given = PlanCost {
            basic_pay: Money::ZERO,
            service_cost: cost.service_cost,
            employee: cost.employee,
            employer: cost.employer,
        };
        table.row_about(
            RowSubject::unit(&cost.unit),
            cells![
                cost.unit.to_string(),
                cost.plan.to_string(),
                cost.date,
                given.service_cost,
                given.employee,
                given.employer,
                given.shortfall()
            ],
        );
        measurement.support.step(
            format!("{}, {} service cost", cost.unit, cost.plan),
            format!("given at {}", cost.place),
            cost.service_cost,
        );
        measurement.support.places.push(cost.place.clone());
        measurement.plans.entry(cost.plan).or_default().add(&given);
        *nets.entry(cost.unit.clone()).or_default() += Unrounded::from(given.shortfall());
    }
    let total = measurement.total();
    table.total(cells!["Total", "", "", total.service_cost, total.employee, total.employer, total.shortfall()]);
    measurement.sheet.tables.push(table);
    measurement.sheet.notes.push(
        "These costs are given in the book, so the pay and enrollment behind them are not known here.".to_owned(),
    );
    if first.program() == Program::Fehb {
        measurement.sheet.figure("enrollment", 0_u32);
    }
    measurement.spread = Spread::by_own_net(&nets, total.shortfall(), book.heading.rounding)?;
    Some(measurement)
}
