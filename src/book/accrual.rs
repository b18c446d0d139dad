//! The `[[accrual]]` records, gathered by day.

use std::collections::{BTreeMap, BTreeSet};

use super::heading::Heading;
use super::payroll::{Accrue, Payroll};
use super::scope::{COST_CENTER, FUND, REMEASURE, Scope, not_negative, refuse_repeats};
use super::section::{Only, Season, Section};
use crate::base::calendar::Date;
use crate::base::message::{RecordKind, say};
use crate::base::money::{Money, Rate};
use crate::base::names::{FundId, SourceName, Unit};
use crate::base::problem::{Code, Fault, Place};
use crate::base::record::{Key, KeyName, Record, Regime, ValueKind, keys};
use crate::base::wording::suggest;
use crate::input::payroll::{Item, Pay};

const DATE: Key<Date> = Key::new("date", "Accrue through").required();
const BASE: Key<Date> = Key::new("base", "Pay period to scale")
    .rare()
    .help("Its last day. If it is blank, the latest regular period is used.");
const PERCENT: Key<Rate> =
    Key::new("percent", "Share of that period").rare().help("As 80%. If it is blank, the weekdays are counted.");
const SOURCE: Key<SourceName> = Key::new("source", "Payroll that these are for")
    .kind(ValueKind::Among { kind: RecordKind::Payroll, key: "name" })
    .rare();
const OWN_AMOUNTS: Key = Key::table("amounts", "Your own figures").only(Regime::FEDERAL);
const GROSS: Key<Money> = Key::new("gross", "Gross pay").required_in_form();
const RETIREMENT: Key<Money> = Key::new("retirement", "Agency's retirement contributions");
const FEHB: Key<Money> = Key::new("fehb", "Health insurance (FEHB)");
const FEGLI: Key<Money> = Key::new("fegli", "Life insurance (FEGLI)");
const FICA: Key<Money> = Key::new("fica", "Social Security and Medicare");
const TSP: Key<Money> = Key::new("tsp", "Thrift Savings Plan");
/// In the order of `AMOUNTS`.
const AMOUNT_KEYS: [Key<Money>; 6] = [GROSS, RETIREMENT, FEHB, FEGLI, FICA, TSP];

/// What is accrued, as records and events name it. Gross pay is kept as basic pay.
pub const AMOUNTS: [(&str, Item); 6] = [
    (GROSS.declaration.name, Item::BasicPay),
    (RETIREMENT.declaration.name, Item::AgencyRetirement),
    (FEHB.declaration.name, Item::AgencyFehb),
    (FEGLI.declaration.name, Item::AgencyFegli),
    (FICA.declaration.name, Item::AgencyFica),
    (TSP.declaration.name, Item::AgencyTsp),
];

pub(super) fn section() -> Section {
    Section {
        title: "Accruals",
        one: "an accrual",
        about: "Pay that was earned by a day and not yet paid. It is computed from the payroll, and \
             reversed the next day.",
        season: Season::Month,
        regimes: Regime::FEDERAL,
        keys: keys![DATE.help("The date is usually all that is needed."), BASE, PERCENT, SOURCE, REMEASURE],
        only: Only::Without(OWN_AMOUNTS.name()),
        ..Section::of(RecordKind::Accrual)
    }
}

pub(super) fn own_figures_section() -> Section {
    let amounts = AMOUNT_KEYS.map(|key| key.within(OWN_AMOUNTS).declaration);
    Section {
        id: "own-accrual",
        title: "Accruals in your own figures",
        one: "an accrual",
        about: "Your own figures for a day and a fund, which take the place of the computed accrual.",
        season: Season::Month,
        regimes: Regime::FEDERAL,
        keys: [keys![DATE, FUND, OWN_AMOUNTS], amounts.to_vec(), keys![COST_CENTER]].concat(),
        only: Only::With(OWN_AMOUNTS.name()),
        ..Section::of(RecordKind::Accrual)
    }
}

pub(super) fn oregon_section() -> Section {
    Section {
        title: "Accruals",
        one: "an accrual",
        about: "Contributions on pay that was earned by a day and paid after it.",
        season: Season::Month,
        regimes: &[Regime::OregonPers],
        keys: keys![DATE, REMEASURE],
        ..Section::of(RecordKind::Accrual)
    }
}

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
    fn on(date: Date, place: &Place) -> Accrual {
        Accrual {
            date,
            requests: Vec::new(),
            automatic: Vec::new(),
            own: Vec::new(),
            remeasure: false,
            place: place.clone(),
        }
    }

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
    book.tables(RecordKind::Accrual, |record| {
        let errors = record.problems.errors();
        let date = record.get(DATE);
        let remeasure = record.get(REMEASURE).unwrap_or(false);
        let (own, request) = if record.has(OWN_AMOUNTS) {
            (Own::read(record, scope), None)
        } else if regime == Regime::Ussgl {
            (None, Some(Request::read(record, sources)))
        } else {
            (None, Some(Request::plain(record.place.clone())))
        };
        if record.problems.errors() > errors {
            return None;
        }
        let date = date?;
        let day = days.entry(date).or_insert_with(|| Accrual::on(date, record.place));
        if request.is_some() && (day.requests.is_empty() || remeasure) {
            day.place = record.place.clone();
        }
        day.remeasure |= remeasure;
        day.requests.extend(request);
        day.own.extend(own);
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
    if sources.iter().all(|payroll| payroll.accrue.is_none()) {
        return;
    }
    let month_ends = (0..).map(|months| first.month_end_after(months)).take_while(|&end| end <= heading.through);
    for date in month_ends {
        let is_quarter_end = heading.calendar.quarter_ends(heading.calendar.year_of(date)).contains(&date);
        let is_due = |payroll: &Payroll| {
            payroll.accrue.is_some_and(|accrue| accrue == Accrue::Monthly || is_quarter_end)
                && Some(date) >= payroll.accrue_from
        };
        let automatic: Vec<usize> = (0..sources.len()).filter(|&source| is_due(&sources[source])).collect();
        let Some(place) = automatic.first().map(|&source| sources[source].source.place.clone()) else { continue };
        let index = accruals.binary_search_by_key(&date, |accrual| accrual.date).unwrap_or_else(|index| {
            accruals.insert(index, Accrual::on(date, &place));
            index
        });
        let day = &mut accruals[index];
        if day.requests.is_empty() {
            day.requests.push(Request::plain(place));
            day.automatic = automatic;
        }
    }
}

impl Request {
    /// For every source, in the usual way.
    fn plain(place: Place) -> Request {
        Request { source: None, base: None, percent: None, place }
    }

    fn read(record: &Record, sources: &[Payroll]) -> Request {
        let percent: Option<Rate> = record.get(PERCENT);
        if percent.is_some_and(Rate::is_negative) {
            record.refuse(
                PERCENT,
                "is negative",
                "give the share of the base period that is earned and not yet recorded",
            );
        }
        if record.has(PERCENT) && !record.has(BASE) {
            record.missing(BASE, "a percent is a percent of one pay period: add its period_end, as base = 2026-09-19");
        }
        for key in [FUND.name(), COST_CENTER.name()] {
            record.refuse(
                key,
                "is given without `amounts`",
                "add amounts = { gross = \"...\" }; a computed accrual is for every fund",
            );
        }
        let source = record.get(SOURCE).and_then(|name| {
            let names = || sources.iter().map(|payroll| payroll.name.as_str()).filter(|name| !name.is_empty());
            let fault = || {
                Fault::new(
                    say!("is not the name of a [{payroll}]", payroll = RecordKind::Payroll),
                    suggest(name.as_str(), names()),
                )
            };
            record.check(
                SOURCE,
                Code::BadValue,
                sources.iter().position(|payroll| payroll.name == name).ok_or_else(fault),
            )
        });
        Request { source, base: record.get(BASE), percent, place: record.place.clone() }
    }
}

impl Own {
    fn read(record: &Record, scope: &Scope) -> Option<Own> {
        for key in [SOURCE.name(), BASE.name(), PERCENT.name()] {
            record.refuse(
                key,
                "is given beside `amounts`",
                "`amounts` are a fund's whole accrual: put the other keys in a record of their own",
            );
        }
        let amounts = record.table(OWN_AMOUNTS, |given| {
            let mut amounts = Pay::default();
            for (key, (_, item)) in AMOUNT_KEYS.into_iter().zip(AMOUNTS) {
                amounts.set(item, not_negative(given, key).unwrap_or_default());
            }
            if !AMOUNT_KEYS.iter().any(|&key| given.has(key)) {
                given.missing(GROSS, "give at least one of gross, retirement, fehb, fegli, fica and tsp");
            }
            Some(amounts)
        });
        Some(Own { unit: scope.unit(record)?, amounts: amounts?, place: record.place.clone() })
    }
}
