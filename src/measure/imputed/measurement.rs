//! A program's cost on a day, as a worksheet, and the events that post its change since the year's last measurement.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use rust_decimal::Decimal;

use super::netting::{Financing, PlanCost, Spread, lowers_imputed_expense};
use crate::base::calendar::{Calendar, Date, Year};
use crate::base::dimension::Dimensions;
use crate::base::money::{Money, Rounding, Unrounded, divide};
use crate::base::names::{Unit, Word};
use crate::base::problem::Place;
use crate::base::table::RowSubject;
use crate::base::table::{Table, cells};
use crate::book::category::Plan;
use crate::book::factors::Attribution;
use crate::book::federal::Program;
use crate::ledger::event::{Event, Support};
use crate::measure::Worksheet;
use crate::measure::made::Made;

#[derive(Debug, Default)]
pub struct Imputation {
    pub made: Made,
    pub netted: Vec<Netted>,
}

pub struct Measurement {
    pub program: Program,
    is_revision: bool,
    pub plans: BTreeMap<Plan, PlanCost>,
    pub spread: Spread,
    /// What each unit's share is divided like, among the book's own dimensions.
    pub parts: BTreeMap<Unit, BTreeMap<Dimensions, Money>>,
    pub sources: BTreeSet<Attribution>,
    /// The count for each day that FEHB cost was computed from.
    pub enrollment: Vec<(Date, Decimal)>,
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
    pub sources: BTreeSet<Attribution>,
    /// The count for each day that FEHB cost was computed from.
    pub enrollment: Vec<(Date, Decimal)>,
}

impl Measurement {
    pub fn new(program: Program, date: Date, place: &Place) -> Measurement {
        let name = program.word();
        let figures = ["service_cost", "imputed_financing", "transfer_out"].map(|figure| format!("{name}.{figure}"));
        Measurement {
            program,
            is_revision: false,
            plans: BTreeMap::new(),
            spread: Spread::default(),
            parts: BTreeMap::new(),
            sources: BTreeSet::new(),
            enrollment: Vec::new(),
            support: Support { figures: figures.into(), ..Support::default() },
            sheet: Worksheet::new(name, format!("{}, year to date", program.title()), date, place),
            place: place.clone(),
        }
    }

    pub fn revising(self, is_revision: bool) -> Measurement {
        Measurement { is_revision, ..self }
    }

    pub fn total(&self) -> PlanCost {
        self.plans.values().sum()
    }

    fn financing_of(&self, unit: &Unit) -> Financing {
        Financing::of_share(self.spread.shares.get(unit).copied().unwrap_or_default(), &self.total())
    }

    /// A unit's share to date, by dimensions.
    fn parts_of(&self, unit: &Unit) -> Vec<(Dimensions, Financing)> {
        let share = self.spread.shares.get(unit).copied().unwrap_or_default();
        let Some(parts) = self.parts.get(unit) else { return vec![(Dimensions::default(), self.financing_of(unit))] };
        // As among units, a part on the other side takes no share.
        let is_alike = |like: Money| like.cents().signum() == share.cents().signum();
        let like = Vec::from_iter(parts.values().map(|&like| if is_alike(like) { like } else { Money::ZERO }));
        let shares =
            divide(share, &like, Rounding::Cents).into_iter().map(|part| Financing::of_share(part, &self.total()));
        parts.keys().cloned().zip(shares).collect()
    }

    /// Completes the worksheet and the support, and gives what stands.
    fn conclude(&mut self, previous: Option<&Measurement>) -> Netted {
        let total = self.total();
        let Financing { imputed: imputed_financing, transferred: transfer_out } = Financing::of(&total);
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
            format!("Spread by {}", self.spread.basis),
            &["Fund and cost center", "Imputed financing", "Transfer-out"],
        );
        for unit in self.spread.shares.keys() {
            let Financing { imputed, transferred } = self.financing_of(unit);
            table.row_about(RowSubject::unit(unit), cells![unit.to_string(), imputed, transferred]);
        }
        let sheet = &mut self.sheet;
        table.total(cells!["Total", imputed_financing, transfer_out]);
        sheet.tables.push(table);
        if let Some(previous) = previous
            && self.is_revision
        {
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
            enrollment: self.enrollment.clone(),
        }
    }

    /// The change in each unit's share since `previous`.
    fn events(&self, previous: Option<&Measurement>, shared: &Arc<Support>) -> Vec<Event> {
        let total = self.total();
        let is_lowered =
            self.is_revision && previous.is_some_and(|previous| lowers_imputed_expense(&previous.total(), &total));
        let kind = if is_lowered { "cost_revised" } else { "cost_measured" };
        let Spread { basis, weights, shares } = &self.spread;
        let units: BTreeSet<&Unit> =
            shares.keys().chain(previous.iter().flat_map(|previous| previous.spread.shares.keys())).collect();
        let net = total.shortfall().grouped();
        let whole = weights.values().copied().sum::<Unrounded>().round(Rounding::Cents).grouped();
        let mut events = Vec::new();
        for unit in units {
            let now = self.financing_of(unit);
            let before = previous.map(|previous| previous.financing_of(unit)).unwrap_or_default();
            let mut own = Support::default();
            if let Some(weight) = weights.get(unit)
                && weights.len() > 1
            {
                let working = format!("{net} x {} / {whole}, by {basis}", weight.round(Rounding::Cents).grouped());
                own.step(format!("{unit}, its share"), working, now.net());
            }
            own.step(
                format!("{unit}, change in its share"),
                format!("{} - {} recorded before", now.net().grouped(), before.net().grouped()),
                now.net() - before.net(),
            );
            let event = Event::new(kind, self.sheet.date, unit.clone(), &self.place)
                .with("imputed", now.imputed - before.imputed)
                .with("transferred", now.transferred - before.transferred)
                .supported_by(shared.clone())
                .supported_by(own);
            let mut changes: BTreeMap<Dimensions, Financing> = BTreeMap::new();
            for (measurement, sign) in [(Some(self), 1), (previous, -1)] {
                for (dimensions, part) in measurement.map(|measurement| measurement.parts_of(unit)).unwrap_or_default()
                {
                    let change = changes.entry(dimensions).or_default();
                    change.imputed += part.imputed.times_whole(sign);
                    change.transferred += part.transferred.times_whole(sign);
                }
            }
            let event = event.divided(
                &changes,
                |change, name| if name == "imputed" { change.imputed } else { change.transferred },
                Rounding::Cents,
            );
            events.push(Event { flags: vec![self.program.word()], ..event });
        }
        events
    }
}

/// `measurements` are in order of date, with revisions after what they revise.
pub fn post(measurements: Vec<Measurement>) -> Imputation {
    let mut posted = Imputation::default();
    let mut latest: BTreeMap<(Year, Program), Measurement> = BTreeMap::new();
    for mut now in measurements {
        let key = (Calendar::FEDERAL.year_of(now.sheet.date), now.program);
        let previous = latest.get(&key);
        posted.netted.push(now.conclude(previous));
        let shared = Arc::new(std::mem::take(&mut now.support));
        posted.made.events.extend(now.events(previous, &shared));
        // A revision's worksheet replaces the one of its day.
        posted.made.worksheets.retain(|sheet| sheet.name != now.sheet.name || sheet.date != now.sheet.date);
        posted.made.worksheets.push(now.sheet.clone());
        latest.insert(key, now);
    }
    posted
}
