//! The `[[accrual]]` records, gathered by day.

use std::collections::{BTreeMap, BTreeSet};

use super::heading::{Heading, Regime};
use super::payroll::{Accrue, Payroll};
use super::scope::{Scope, not_negative, refuse_repeats};
use crate::base::calendar::Date;
use crate::base::money::Rate;
use crate::base::names::{FundId, SourceName, Unit};
use crate::base::problem::{Code, Fault, Place};
use crate::base::record::Record;
use crate::base::wording::suggest;
use crate::input::payroll::{Item, Pay};

/// What is accrued, as records and events name it. Gross pay is kept as basic pay.
pub const AMOUNTS: [(&str, Item); 6] = [
    ("gross", Item::BasicPay),
    ("retirement", Item::AgencyRetirement),
    ("fehb", Item::AgencyFehb),
    ("fegli", Item::AgencyFegli),
    ("fica", Item::AgencyFica),
    ("tsp", Item::AgencyTsp),
];

/// All that the book says of one day.
#[derive(Clone, Debug)]
pub struct Accrual {
    pub date: Date,
    /// Any one of these has every source's accrual computed.
    pub requests: Vec<Request>,
    /// Where no record asks for it: the sources whose `accrue` does.
    pub automatic: Vec<usize>,
    pub own: Vec<Own>,
    /// The approved estimate was an error, and does not stand.
    pub remeasure: bool,
    pub place: Place,
}

#[derive(Clone, Debug)]
pub struct Request {
    /// The source's place among the book's, if the record names one.
    pub source: Option<usize>,
    pub base: Option<Date>,
    pub percent: Option<Rate>,
    pub place: Place,
}

/// Figures that the book gives outright.
#[derive(Clone, Debug)]
pub struct Own {
    pub unit: Unit,
    pub amounts: Pay,
    pub place: Place,
}

impl Accrual {
    pub fn is_automatic(&self) -> bool {
        !self.automatic.is_empty()
    }

    pub fn is_for(&self, source: usize) -> bool {
        self.automatic.is_empty() || self.automatic.contains(&source)
    }

    /// The funds whose whole accrual the book gives.
    pub fn own_funds(&self) -> BTreeSet<FundId> {
        self.own.iter().map(|own| own.unit.fund.clone()).collect()
    }
}

pub(super) fn read(book: &Record, scope: &Scope, sources: &[Payroll], regime: Regime) -> Vec<Accrual> {
    let mut days: BTreeMap<Date, Accrual> = BTreeMap::new();
    book.tables("accrual", |record| {
        let errors = record.problems.errors();
        let date = record.required("date");
        let remeasure = record.optional("remeasure").unwrap_or(false);
        let is_federal = regime == Regime::Ussgl;
        let own = (is_federal && record.has("amounts")).then(|| Own::read(record, scope));
        let plain = Request { source: None, base: None, percent: None, place: record.place.clone() };
        let request = own.is_none().then(|| if is_federal { Request::read(record, sources) } else { plain });
        let date = date.filter(|_| record.problems.errors() == errors)?;
        let day = days.entry(date).or_insert_with(|| Accrual {
            date,
            requests: Vec::new(),
            automatic: Vec::new(),
            own: Vec::new(),
            remeasure,
            place: record.place.clone(),
        });
        if request.is_some() && (day.requests.is_empty() || remeasure) {
            day.place = record.place.clone();
        }
        day.remeasure |= remeasure;
        day.requests.extend(request);
        day.own.extend(own.flatten());
        Some(())
    });
    for day in days.values() {
        refuse_repeats(
            day.requests.iter().map(|request| (request.source, &request.place)),
            "that day's accrual",
            book.problems,
        );
        refuse_repeats(
            day.own.iter().map(|own| (&own.unit, &own.place)),
            "that day's accrual for this fund and cost center",
            book.problems,
        );
    }
    days.into_values().collect()
}

/// Adds the accruals that `accrue` asks for, from `first` through the book's last day.
pub(super) fn add_automatic(accruals: &mut Vec<Accrual>, sources: &[Payroll], heading: &Heading, first: Date) {
    let month_ends = (0..).map(|months| first.month_end_after(months)).take_while(|&end| end <= heading.through);
    for date in month_ends.filter(|_| sources.iter().any(|payroll| payroll.accrue.is_some())) {
        let is_quarter_end = heading.calendar.quarter_ends(heading.calendar.year_of(date)).contains(&date);
        let is_due = |payroll: &Payroll| {
            payroll.accrue.is_some_and(|accrue| accrue == Accrue::Monthly || is_quarter_end)
                && Some(date) >= payroll.accrue_from
        };
        let automatic: Vec<usize> = (0..sources.len()).filter(|&source| is_due(&sources[source])).collect();
        let Some(place) = automatic.first().map(|&source| sources[source].source.place.clone()) else { continue };
        let index = accruals.binary_search_by_key(&date, |accrual| accrual.date).unwrap_or_else(|index| {
            accruals.insert(
                index,
                Accrual {
                    date,
                    requests: Vec::new(),
                    automatic: Vec::new(),
                    own: Vec::new(),
                    remeasure: false,
                    place: place.clone(),
                },
            );
            index
        });
        let day = &mut accruals[index];
        if day.requests.is_empty() {
            day.requests.push(Request { source: None, base: None, percent: None, place });
            day.automatic = automatic;
        }
    }
}

impl Request {
    fn read(record: &Record, sources: &[Payroll]) -> Request {
        let percent: Option<Rate> = record.optional("percent");
        if percent.is_some_and(Rate::is_negative) {
            record.refuse(
                "percent",
                "is negative",
                "give the share of the base period that is earned and not yet recorded",
            );
        }
        if record.has("percent") && !record.has("base") {
            record
                .missing("base", "a percent is a percent of one pay period: add its period_end, as base = 2026-09-19");
        }
        for key in ["fund", "cost_center"] {
            record.refuse(
                key,
                "is given without `amounts`",
                "add amounts = { gross = \"...\" }; a computed accrual is for every fund",
            );
        }
        let source = record.optional::<SourceName>("source").and_then(|name| {
            let names = || sources.iter().map(|payroll| payroll.name.as_str()).filter(|name| !name.is_empty());
            let fault = || Fault::new("is not the name of a [[payroll]]", suggest(name.as_str(), names()));
            record.check(
                "source",
                Code::BadValue,
                sources.iter().position(|payroll| payroll.name == name).ok_or_else(fault),
            )
        });
        Request { source, base: record.optional("base"), percent, place: record.place.clone() }
    }
}

impl Own {
    fn read(record: &Record, scope: &Scope) -> Option<Own> {
        for key in ["source", "base", "percent"] {
            record.refuse(
                key,
                "is given beside `amounts`",
                "`amounts` are a fund's whole accrual: put the other keys in a record of their own",
            );
        }
        let amounts = record.table("amounts", |given| {
            let mut amounts = Pay::default();
            AMOUNTS.iter().for_each(|&(key, item)| amounts.set(item, not_negative(given, key).unwrap_or_default()));
            if !AMOUNTS.iter().any(|(key, _)| given.has(key)) {
                given.missing("gross", "give at least one of gross, retirement, fehb, fegli, fica and tsp");
            }
            Some(amounts)
        });
        Some(Own { unit: scope.unit(record)?, amounts: amounts?, place: record.place.clone() })
    }
}
