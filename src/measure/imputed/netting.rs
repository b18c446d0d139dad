//! Nets a program over the whole entity, and posts the change since the year's last measurement.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use crate::book::category::Plan;
use crate::book::factors::Source;
use crate::book::federal::Program;
use crate::calendar::{Calendar, Date, Year};
use crate::event::{Event, Support};
use crate::measure::{Measured, Worksheet};
use crate::money::{Money, Rounding, Unrounded, allocate};
use crate::names::{Unit, Word};
use crate::problem::Place;
use crate::table::{Table, cells};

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

pub struct Measurement {
    pub program: Program,
    is_revision: bool,
    pub plans: BTreeMap<Plan, PlanCost>,
    /// The entity's net, spread: above zero it is imputed, below zero transferred out.
    pub shares: BTreeMap<Unit, Money>,
    /// What the net was spread by.
    weights: (&'static str, BTreeMap<Unit, Unrounded>),
    pub sources: BTreeSet<Source>,
    pub support: Support,
    pub sheet: Worksheet,
    pub place: Place,
}

/// A program as it was measured on a day.
#[derive(Clone, Debug)]
pub struct Netted {
    pub program: Program,
    pub date: Date,
    pub plans: BTreeMap<Plan, PlanCost>,
    pub imputed_financing: Money,
    pub transfer_out: Money,
    pub sources: BTreeSet<Source>,
}

impl Measurement {
    pub fn new(program: Program, date: Date, place: &Place) -> Measurement {
        let name = program.word();
        let figures = ["service_cost", "imputed_financing", "transfer_out"].map(|figure| format!("{name}.{figure}"));
        Measurement {
            program,
            is_revision: false,
            plans: BTreeMap::new(),
            shares: BTreeMap::new(),
            weights: ("", BTreeMap::new()),
            sources: BTreeSet::new(),
            support: Support { figures: figures.into(), ..Support::default() },
            sheet: Worksheet::new(name, format!("{}, year to date", program.title()), date, place),
            place: place.clone(),
        }
    }

    pub fn revising(self, is_revision: bool) -> Measurement {
        Measurement { is_revision, ..self }
    }

    /// Interpretation 4 ¶11: plans offset each other before any transfer-out is recognized.
    pub fn total(&self) -> PlanCost {
        let mut total = PlanCost::default();
        self.plans.values().for_each(|plan| total.add(plan));
        total
    }

    /// Spreads the net in proportion to `weights`, which `basis` names; `None` if they come to nothing.
    pub fn spread(
        &mut self,
        basis: &'static str,
        weights: BTreeMap<Unit, Unrounded>,
        rounding: Rounding,
    ) -> Option<()> {
        let parts = allocate(
            self.total().shortfall(),
            &weights.values().map(|weight| weight.weight()).collect::<Vec<_>>(),
            rounding,
        )?;
        self.shares = weights.keys().cloned().zip(parts).collect();
        self.weights = (basis, weights);
        Some(())
    }

    /// Spreads the net over the units whose own net has the same sign.
    pub fn spread_by_own_net(&mut self, nets: BTreeMap<Unit, Unrounded>, rounding: Rounding) -> Option<()> {
        let sign = self.total().shortfall().cents().signum();
        let alike = nets
            .iter()
            .map(|(unit, &net)| (unit.clone(), if net.weight().signum() == sign { net } else { Unrounded::default() }));
        // A net that is only rounding may have no unit on its side.
        let equally = nets.keys().map(|unit| (unit.clone(), Money::from_cents(100).into()));
        self.spread("own net", alike.collect(), rounding)
            .or_else(|| self.spread("equal parts", equally.collect(), rounding))
    }

    /// A unit's share takes the entity's side, even where corrections have made its pay negative.
    fn sides_of(&self, unit: &Unit) -> (Money, Money) {
        let share = self.shares.get(unit).copied().unwrap_or_default();
        if self.total().shortfall().is_negative() { (Money::ZERO, -share) } else { (share, Money::ZERO) }
    }

    /// Completes the worksheet and the support, and gives what stands.
    fn conclude(&mut self, previous: Option<&Measurement>) -> Netted {
        let total = self.total();
        let (imputed_financing, transfer_out) =
            (total.shortfall().at_least_zero(), (-total.shortfall()).at_least_zero());
        let sheet = &mut self.sheet;
        if self.program != Program::Fehb {
            sheet.figure("basic_pay", total.basic_pay);
        }
        sheet.figure("service_cost", total.service_cost);
        sheet.figure("employee_contributions", total.employee);
        sheet.figure("employer_contributions", total.employer);
        sheet.figure("imputed_financing", imputed_financing);
        sheet.figure("transfer_out", transfer_out);
        let working = format!(
            "{} - {} employee - {} employer",
            total.service_cost.grouped(),
            total.employee.grouped(),
            total.employer.grouped()
        );
        self.support.step("Service cost less contributions, whole entity", working, total.shortfall());

        let mut table = Table::new(
            format!("Spread by {}", self.weights.0),
            &["Fund and cost center", "Imputed financing", "Transfer-out"],
        );
        for unit in self.shares.keys() {
            let (imputed, transferred) = self.sides_of(unit);
            table.row(cells![unit.to_string(), imputed, transferred]);
        }
        let sheet = &mut self.sheet;
        table.total(cells!["Total", imputed_financing, transfer_out]);
        sheet.tables.push(table);
        if let Some(previous) = previous.filter(|_| self.is_revision) {
            let before = previous.total();
            let note = format!(
                "Revised: service cost was {} and the net {}.",
                before.service_cost.grouped(),
                before.shortfall().grouped()
            );
            sheet.notes.push(note);
        }
        sheet.notes.extend(self.sources.iter().map(|source| format!("Factors: {source}")));
        Netted {
            program: self.program,
            date: sheet.date,
            plans: self.plans.clone(),
            imputed_financing,
            transfer_out,
            sources: self.sources.clone(),
        }
    }

    /// Interpretation 4 ¶15 applies when a revision lowers the expense while imputed financing stands.
    fn lowers(&self, previous: &Measurement) -> bool {
        let (now, before) = (self.total(), previous.total());
        let expense = |cost: &PlanCost| cost.service_cost - cost.employee;
        self.is_revision && expense(&now) < expense(&before) && before.shortfall().is_positive()
    }
}

/// `measurements` are in order of date, with revisions after what they revise.
pub fn post(measurements: Vec<Measurement>, out: &mut Measured) {
    let mut latest: BTreeMap<(Year, Program), Measurement> = BTreeMap::new();
    for mut now in measurements {
        let (date, program) = (now.sheet.date, now.program);
        let key = (Calendar::FEDERAL.year_of(date), program);
        let previous = latest.get(&key);
        let netted = now.conclude(previous);
        let kind = if previous.is_some_and(|previous| now.lowers(previous)) { "cost_revised" } else { "cost_measured" };
        let shared = Arc::new(std::mem::take(&mut now.support));
        let units: BTreeSet<&Unit> =
            now.shares.keys().chain(previous.iter().flat_map(|previous| previous.shares.keys())).collect();
        let ((basis, weights), net) = (&now.weights, now.total().shortfall().grouped());
        let whole = weights.values().copied().sum::<Unrounded>().round(Rounding::Cents).grouped();
        for unit in units {
            let (is, was) = (now.sides_of(unit), previous.map(|previous| previous.sides_of(unit)).unwrap_or_default());
            let (share, before) = (is.0 - is.1, was.0 - was.1);
            let mut own = Support::default();
            if let Some(weight) = weights.get(unit).filter(|_| weights.len() > 1) {
                let working = format!("{net} x {} / {whole}, by {basis}", weight.round(Rounding::Cents).grouped());
                own.step(format!("{unit}, its share"), working, share);
            }
            own.step(
                format!("{unit}, change in its share"),
                format!("{} - {} recorded before", share.grouped(), before.grouped()),
                share - before,
            );
            let event = Event { flags: vec![program.word()], ..Event::new(kind, date, unit.clone(), &now.place) };
            let event = event.with("imputed", is.0 - was.0).with("transferred", is.1 - was.1);
            out.events.push(event.supported_by(shared.clone()).supported_by(own));
        }
        // A revision's worksheet replaces the one of its day.
        out.worksheets.retain(|sheet| (sheet.name, sheet.date) != (program.word(), date));
        out.worksheets.push(now.sheet.clone());
        out.imputed.push(netted);
        latest.insert(key, now);
    }
}
