//! The sections of a federal book: imputed cost, accruals and leave.

use super::category::{Plan, RetirementCodes};
use super::factors::Factors;
use super::feca::Feca;
use super::heading::Heading;
use super::leave::Leave;
use super::rates::Rates;
use super::scope::{Scope, refuse_repeats};
use crate::base::calendar::Date;
use crate::base::money::Money;
use crate::base::names::{FundId, Unit, Word, words};
use crate::base::problem::{Code, Place};
use crate::base::record::Record;
use crate::input::records::Gist;
use crate::input::{Holds, Key};

pub(super) const HEAD_COUNT: [Key; 3] = [
    Key::new("date", Holds::Date).required().grouping(),
    Key::new("enrolled", Holds::Count),
    Key::new("fund", Holds::Text).grouping(),
];
pub(super) const COST: [Key; 9] = [
    Key::new("date", Holds::Date).required().grouping(),
    Key::new("plan", Holds::Text).required().grouping(),
    Key::new("service_cost", Holds::Dollars),
    Key::new("employee", Holds::Dollars),
    Key::new("employer", Holds::Dollars),
    Key::new("record_payment", Holds::YesOrNo),
    Key::new("revision", Holds::YesOrNo),
    Key::new("fund", Holds::Text).grouping(),
    Key::new("cost_center", Holds::Text).grouping(),
];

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
            scope.records(book, "fehb", &HEAD_COUNT, |record| HeadCount::read(record, scope), HeadCount::gist);
        refuse_repeats(
            head_counts.iter().map(|count| ((count.date, &count.fund), &count.place)),
            "that day's count",
            problems,
        );
        for whole in head_counts.iter().filter(|count| count.fund.is_none()) {
            if let Some(part) = head_counts.iter().find(|part| part.date == whole.date && part.fund.is_some()) {
                let cause =
                    format!("this counts the whole entity on {}, and {} counts one fund", whole.date, part.place);
                problems.error(
                    Code::Duplicate,
                    &whole.place,
                    cause,
                    "give each day's count for the entity or for each fund, not both",
                );
            }
        }
        let costs = scope.records(book, "cost", &COST, |record| Cost::read(record, scope), Cost::gist);
        let keyed = costs.iter().map(|cost| ((cost.date, cost.plan, &cost.unit, cost.revision), &cost.place));
        refuse_repeats(keyed, "that day's cost for this fund and plan (a revised one needs revision = true)", problems);
        let leave = Leave::read_all(book, scope);
        let imputed = book.table("imputed", |record| {
            let mut programs = record.optional("programs").unwrap_or(if record.has("programs") {
                Vec::new()
            } else {
                Program::ALL.to_vec()
            });
            programs.sort();
            programs.dedup();
            Some(Imputed {
                frequency: record.optional("frequency").unwrap_or(Frequency::Quarterly),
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
        let (date, enrolled, fund) =
            (record.required("date"), record.required("enrolled"), scope.optional_fund(record));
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
            (record.required("date"), record.required("plan"), scope.unit(record), record.required("service_cost"));
        let [employee, employer] = ["employee", "employer"].map(|key| record.optional(key).unwrap_or_default());
        let [record_payment, revision] =
            ["record_payment", "revision"].map(|key| record.optional(key).unwrap_or(false));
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
