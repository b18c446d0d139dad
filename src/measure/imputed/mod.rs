//! Imputed cost of pensions, retiree health and life insurance (SFFAS 5, OPM letter F-98-07).

pub mod enrollment;
mod given;
mod insurance;
mod measurement;
mod netting;
mod pension;
mod service_cost;

use std::collections::{BTreeMap, BTreeSet};

use super::payroll::{Earnings, Payroll};
use crate::book::Book;
use crate::book::category::Category;
use crate::book::factors::{self, FactorSet, Source};
use crate::book::federal::{Federal, Imputed, Program};
use crate::calendar::{Calendar, Date, Year};
use crate::dimension::Dimensions;
use crate::input::payroll::{Extract, Pay};
use crate::money::Money;
use crate::names::Unit;
use crate::problem::{Code, Problem, Problems};
use crate::wording::{add_lines, list};
use measurement::Measurement;
pub use measurement::{Imputation, Netted};

/// The payroll, as it was read and as it was measured.
#[derive(Clone, Copy)]
struct MeasuredPay<'a> {
    extract: &'a Extract,
    payroll: &'a Payroll,
}

/// One program's cost, year to date, with the factors as they stood on `factors_of`.
struct Computation<'a> {
    book: &'a Book,
    federal: &'a Federal,
    imputed: &'a Imputed,
    measured: MeasuredPay<'a>,
    date: Date,
    factors_of: Date,
}

/// What a year's measurements need and the book does not have.
#[derive(Default)]
struct Lacking {
    pension: BTreeSet<Category>,
    fehb: bool,
    fegli: bool,
    problems: Vec<Problem>,
}

impl Computation<'_> {
    fn factor<T>(&self, pick: impl Fn(&FactorSet) -> Option<T>) -> Option<(T, &Source)> {
        self.federal.factors.find(Calendar::FEDERAL.year_of(self.date), self.factors_of, pick)
    }

    /// For each unit, something of its pay this year by the book's own dimensions.
    fn parts(&self, measure: impl Fn(&Earnings, &Pay) -> Money) -> BTreeMap<Unit, BTreeMap<Dimensions, Money>> {
        let mut units: BTreeMap<Unit, BTreeMap<Dimensions, Money>> = BTreeMap::new();
        if self.book.dimensions().is_empty() {
            return units;
        }
        for earnings in self.measured.payroll.year_to(self.date) {
            for (dimensions, pay) in &earnings.parts {
                *units.entry(earnings.unit.clone()).or_default().entry(dimensions.clone()).or_default() +=
                    measure(earnings, pay);
            }
        }
        units
    }

    fn of(&self, program: Program, lacking: &mut Lacking) -> Option<Measurement> {
        match program {
            Program::Pension => pension::measure(self, lacking),
            Program::Fehb => insurance::fehb(self, lacking),
            Program::Fegli => insurance::fegli(self, lacking),
        }
    }
}

pub fn measure(
    book: &Book,
    federal: &Federal,
    extract: &Extract,
    payroll: &Payroll,
    problems: &Problems,
) -> Imputation {
    let measured = MeasuredPay { extract, payroll };
    let given::GivenCosts { payments, mut measurements } = given::measure(book, federal, payroll, problems);
    if let Some(imputed) = &federal.imputed {
        if book.payroll.is_empty() && imputed.programs.iter().any(|&program| program != Program::Fehb) {
            let cause = "pension and FEGLI cost are computed from payroll, and the book has none";
            problems.warn(Code::NoPayroll, &imputed.place, cause, "add [payroll], or set programs = [\"fehb\"]");
        }
        let year_of = |date: &Date| Calendar::FEDERAL.year_of(*date);
        for dates in imputed.dates(&book.heading).chunk_by(|a, b| year_of(a) == year_of(b)) {
            let (year, mut lacking) = (year_of(&dates[0]), Lacking::default());
            let is_given =
                |program| federal.costs.iter().any(|cost| cost.program() == program && year_of(&cost.date) == year);
            for &program in imputed.programs.iter().filter(|&&program| !is_given(program)) {
                for (index, &date) in dates.iter().enumerate() {
                    let now = Computation { book, federal, imputed, measured, date, factors_of: date };
                    let before = index.checked_sub(1).map_or(date.plus_days(-1), |previous| dates[previous]);
                    measurements.extend(with_revision(&now, before, program, &mut lacking));
                }
            }
            lacking.report(year, imputed, extract.incomplete, problems);
        }
    }
    measurements.sort_by_key(|measurement| (measurement.sheet.date, measurement.program));
    let mut imputation = measurement::post(measurements);
    imputation.made.events.splice(..0, payments);
    imputation
}

/// Where factors were revised since `before`, the cost is first brought up to date at the old ones and then revised.
fn with_revision(now: &Computation, before: Date, program: Program, lacking: &mut Lacking) -> Vec<Measurement> {
    let Some(current) = now.of(program, lacking) else { return Vec::new() };
    let revised =
        now.federal.factors.sets().iter().any(|set| set.from.is_some_and(|from| before < from && from <= now.date));
    let old =
        revised.then(|| Computation { factors_of: before, ..*now }.of(program, &mut Lacking::default())).flatten();
    match old.filter(|old| old.spread.shares != current.spread.shares) {
        Some(old) => vec![old, current.revising(true)],
        None => vec![current],
    }
}

impl Lacking {
    fn report(self, year: Year, imputed: &Imputed, extract_incomplete: bool, problems: &Problems) {
        self.problems.into_iter().filter(|_| !extract_incomplete).for_each(|problem| problems.add(problem));
        let pension: Vec<Category> = self.pension.into_iter().collect();
        let others = [("FEHB", self.fehb), ("FEGLI", self.fegli)]
            .into_iter()
            .filter(|other| other.1)
            .map(|other| other.0.to_owned());
        let names: Vec<String> = pension.iter().map(Category::to_string).chain(others).collect();
        if !names.is_empty() {
            let block = factors::block_to_fill(year, &pension, self.fehb, self.fegli);
            let remedy = add_lines(
                "add these lines to the book, from OPM's letter for that year; another year's factors are never used:",
                &block,
            );
            problems.error(
                Code::MissingFactor,
                &imputed.place,
                format!("no cost factor for fiscal year {year} is known for {}", list(names, ", ")),
                remedy,
            );
        }
    }
}
