//! The sections of a federal book: imputed cost, accruals and leave.

use super::category::{Plan, RetirementCodes};
use super::factors::Factors;
use super::feca::Feca;
use super::heading::Heading;
use super::leave::Leave;
use super::rates::Rates;
use super::scope::{COST_CENTER, FUND, Scope, refuse_repeats};
use super::section::{Records, Season, Section};
use crate::base::calendar::Date;
use crate::base::message::{RecordKind, say};
use crate::base::money::Money;
use crate::base::names::{FundId, Unit, Word, words};
use crate::base::problem::{Code, Place};
use crate::base::record::{Key, Record, Regime, ValueKind, keys, labelled};
use crate::input::column;
use crate::input::records::Gist;

const COUNTED_ON: Key<Date> = Key::new("date", "Counted on").required();
const ENROLLED: Key<u32> = Key::new("enrolled", "Employees enrolled").required();

pub(super) fn head_count_section() -> Section {
    Section {
        title: "FEHB head counts",
        one: "a head count",
        about: "The number of employees enrolled in health insurance. Without any, the payroll's own counts are used.",
        season: Season::Month,
        regimes: Regime::FEDERAL,
        keys: keys![COUNTED_ON, ENROLLED, FUND.optional().blank("The whole entity")],
        columns: vec![column(COUNTED_ON).grouping(), column(ENROLLED), column(FUND).grouping()],
        ..Section::of(RecordKind::Fehb)
    }
}

const COST_THROUGH: Key<Date> = Key::new("date", "Year to date through").required();
const PLAN: Key<Plan> = Key::new("plan", "Plan").required();
const SERVICE_COST: Key<Money> = Key::new("service_cost", "Service cost").required();
const EMPLOYEE: Key<Money> = Key::new("employee", "Employees' contributions");
const EMPLOYER: Key<Money> = Key::new("employer", "Agency's contributions");
const RECORD_PAYMENT: Key<bool> = Key::new("record_payment", "Also post the agency's contributions as paid").rare();
const REVISION: Key<bool> = Key::new("revision", "This revises an estimate of the same date").rare();

pub(super) fn cost_section() -> Section {
    Section {
        title: "Costs computed elsewhere",
        one: "a cost",
        about: "Imputed costs that someone else has computed, for the year to date.",
        season: Season::Month,
        regimes: Regime::FEDERAL,
        keys: keys![COST_THROUGH, PLAN, FUND, SERVICE_COST, EMPLOYEE, EMPLOYER, COST_CENTER, RECORD_PAYMENT, REVISION],
        columns: vec![
            column(COST_THROUGH).grouping(),
            column(PLAN).grouping(),
            column(SERVICE_COST),
            column(EMPLOYEE),
            column(EMPLOYER),
            column(RECORD_PAYMENT),
            column(REVISION),
            column(FUND).grouping(),
            column(COST_CENTER).grouping(),
        ],
        ..Section::of(RecordKind::Cost)
    }
}

const FREQUENCY: Key<Frequency> = Key::new("frequency", "Computed")
    .one_of(|| labelled(&[(Frequency::Quarterly, "Each quarter"), (Frequency::Annual, "Once a year")]))
    .blank("Each quarter, as usual");
const PROGRAMS: Key<Vec<Program>> = Key::new("programs", "Programs")
    .kind(ValueKind::Lines)
    .rare()
    .help("One to a line: pension, fehb or fegli. If it is blank, all three.");

pub(super) fn imputed_section() -> Section {
    Section {
        title: "Imputed cost",
        one: "imputed cost",
        about: "Whether the imputed cost of pensions, health and life insurance is computed from the payroll.",
        regimes: Regime::FEDERAL,
        keys: keys![FREQUENCY, PROGRAMS],
        records: Records::OneOrNone,
        ..Section::of(RecordKind::Imputed)
    }
}

words! {
    Program { Pension = "pension", Fehb = "fehb", Fegli = "fegli" }
}

impl Program {
    pub fn title(self) -> &'static str {
        match self {
            Program::Pension => "Pensions (CSRS and FERS)",
            Program::Fehb => "Retiree health benefits (FEHB)",
            Program::Fegli => "Retiree life insurance (FEGLI)",
        }
    }
}

words! {
    Frequency { Quarterly = "quarterly", Annual = "annual" }
}

#[derive(Clone, Debug)]
pub struct Federal {
    pub codes: RetirementCodes,
    pub factors: Factors,
    pub rates: Rates,
    pub imputed: Option<Imputed>,
    pub head_counts: Vec<HeadCount>,
    pub costs: Vec<Cost>,
    pub leave: Vec<Leave>,
    pub feca: Feca,
}

#[derive(Clone, Debug)]
pub struct Imputed {
    pub frequency: Frequency,
    pub programs: Vec<Program>,
    pub place: Place,
}

#[derive(Clone, Debug)]
pub struct HeadCount {
    pub date: Date,
    pub enrolled: u32,
    pub fund: Option<FundId>,
    pub place: Place,
}

/// A cost computed elsewhere, year to date.
#[derive(Clone, Debug)]
pub struct Cost {
    pub date: Date,
    pub plan: Plan,
    pub unit: Unit,
    pub service_cost: Money,
    pub employee: Money,
    pub employer: Money,
    pub record_payment: bool,
    pub revision: bool,
    pub place: Place,
}

impl Federal {
    pub(super) fn read(book: &Record, scope: &Scope) -> Federal {
        let problems = book.problems;
        let head_counts =
            scope.records(book, &head_count_section(), |record| HeadCount::read(record, scope), HeadCount::gist);
        refuse_repeats(
            head_counts.iter().map(|count| ((count.date, &count.fund), &count.place)),
            "that day's count",
            problems,
        );
        for whole in head_counts.iter().filter(|count| count.fund.is_none()) {
            if let Some(part) = head_counts.iter().find(|part| part.date == whole.date && part.fund.is_some()) {
                let cause = say!(
                    "this counts the whole entity on {date}, and {place} counts one fund",
                    date = whole.date,
                    place = part.place
                );
                problems.error(
                    Code::Duplicate,
                    &whole.place,
                    cause,
                    "give each day's count for the entity or for each fund, not both",
                );
            }
        }
        let costs = scope.records(book, &cost_section(), |record| Cost::read(record, scope), Cost::gist);
        let keyed = costs.iter().map(|cost| ((cost.date, cost.plan, &cost.unit, cost.revision), &cost.place));
        refuse_repeats(keyed, "that day's cost for this fund and plan (a revised one needs revision = true)", problems);
        let leave = Leave::read_all(book, scope);
        let imputed = book.table(RecordKind::Imputed, |record| {
            let mut programs =
                if record.has(PROGRAMS) { record.get(PROGRAMS).unwrap_or_default() } else { Program::ALL.to_vec() };
            programs.sort();
            programs.dedup();
            Some(Imputed {
                frequency: record.get(FREQUENCY).unwrap_or(Frequency::Quarterly),
                programs,
                place: record.place.clone(),
            })
        });
        let (codes, factors, rates) = (RetirementCodes::shipped(problems), Factors::read(book), Rates::read(book));
        Federal { codes, factors, rates, imputed, head_counts, costs, leave, feca: Feca::read(book, scope) }
    }

    /// Whether `[imputed]` computes that program.
    pub fn computes(&self, program: Program) -> bool {
        self.imputed.as_ref().is_some_and(|imputed| imputed.programs.contains(&program))
    }
}

impl Imputed {
    /// The quarter ends, or year ends, that the book has reached.
    pub fn dates(&self, heading: &Heading) -> Vec<Date> {
        let years = heading.first_year.into_iter().flat_map(|first| first.through(heading.last_year()));
        let skipped = if self.frequency == Frequency::Annual { 3 } else { 0 };
        years
            .flat_map(|year| heading.calendar.quarter_ends(year).into_iter().skip(skipped))
            .filter(|&date| date <= heading.through)
            .collect()
    }
}

impl HeadCount {
    fn read(record: &Record, scope: &Scope) -> Option<HeadCount> {
        let (date, enrolled, fund) = (record.get(COUNTED_ON), record.get(ENROLLED), scope.optional_fund(record));
        Some(HeadCount { date: date?, enrolled: enrolled?, fund, place: record.place.clone() })
    }

    fn gist(&self) -> Gist {
        Gist::on(self.date, Money::ZERO).coded("fund", self.fund.as_ref().map_or("", FundId::as_str))
    }
}

impl Cost {
    fn gist(&self) -> Gist {
        let matter = format!("{} {}", self.plan, self.revision);
        Gist { matter, plan: Some(self.plan.to_string()), ..Gist::on(self.date, self.service_cost).of(&self.unit) }
    }

    fn read(record: &Record, scope: &Scope) -> Option<Cost> {
        let (date, plan, unit, service_cost) =
            (record.get(COST_THROUGH), record.get(PLAN), scope.unit(record), record.get(SERVICE_COST));
        let [employee, employer] = [EMPLOYEE, EMPLOYER].map(|key| record.get(key).unwrap_or_default());
        let [record_payment, revision] = [RECORD_PAYMENT, REVISION].map(|key| record.get(key).unwrap_or(false));
        let place = record.place.clone();
        Some(Cost {
            date: date?,
            plan: plan?,
            unit: unit?,
            service_cost: service_cost?,
            employee,
            employer,
            record_payment,
            revision,
            place,
        })
    }

    pub fn program(&self) -> Program {
        match self.plan {
            Plan::Csrs | Plan::Fers => Program::Pension,
            Plan::Fehb => Program::Fehb,
            Plan::Fegli => Program::Fegli,
        }
    }
}
