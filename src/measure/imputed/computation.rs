//! What each program's cost is computed from, and what the book lacks for it.

use std::collections::{BTreeMap, BTreeSet};

use crate::base::calendar::{Calendar, Date, Year};
use crate::base::dimension::Dimensions;
use crate::base::message::Message;
use crate::base::message::{RecordKind, give, say};
use crate::base::money::Money;
use crate::base::names::Unit;
use crate::base::problem::{Code, Problem, Problems};
use crate::base::wording::list;
use crate::book::Book;
use crate::book::category::Category;
use crate::book::factors::{self, Attribution, FactorSet};
use crate::book::federal::{Federal, Imputed};
use crate::input::payroll::{Extract, Pay};
use crate::measure::payroll::{Earnings, Payroll};

/// The payroll, as it was read and as it was measured.
#[derive(Clone, Copy)]
pub struct MeasuredPay<'a> {
    pub extract: &'a Extract,
    pub payroll: &'a Payroll,
}

/// One program's cost, year to date, with the factors as they stood on `factors_of`.
pub struct Computation<'a> {
    pub book: &'a Book,
    pub federal: &'a Federal,
    pub imputed: &'a Imputed,
    pub measured: MeasuredPay<'a>,
    pub date: Date,
    pub factors_of: Date,
}

/// What a year's measurements need and the book does not have.
#[derive(Default)]
pub struct Lacking {
    pub pension: BTreeSet<Category>,
    pub fehb: bool,
    pub fegli: bool,
    pub problems: Vec<Problem>,
}

impl Computation<'_> {
    pub fn factor<T>(&self, pick: impl Fn(&FactorSet) -> Option<T>) -> Option<(T, &Attribution)> {
        self.federal.factors.find(Calendar::FEDERAL.year_of(self.date), self.factors_of, pick)
    }

    /// For each unit, something of its pay this year by the book's own dimensions.
    pub fn parts(&self, measure: impl Fn(&Earnings, &Pay) -> Money) -> BTreeMap<Unit, BTreeMap<Dimensions, Money>> {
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
}

impl Lacking {
    pub fn report(self, year: Year, imputed: &Imputed, extract_incomplete: bool, problems: &Problems) {
        if !extract_incomplete {
            self.problems.into_iter().for_each(|problem| problems.add(problem));
        }
        let pension: Vec<Category> = self.pension.into_iter().collect();
        let others = [("FEHB", self.fehb), ("FEGLI", self.fegli)]
            .into_iter()
            .filter(|other| other.1)
            .map(|other| other.0.to_owned());
        let names: Vec<String> = pension.iter().map(Category::to_string).chain(others).collect();
        if !names.is_empty() {
            let block = factors::block_to_fill(year, &pension, self.fehb, self.fegli);
            let remedy = say!(
                "{add}, from OPM's letter for that year; another year's factors are never used",
                add = Message::by_reader("add these lines to the book", "give the factors")
            )
            .with_lines(block)
            .leading_to(give(RecordKind::Factors).with("year", year));
            problems.error(
                Code::MissingFactor,
                &imputed.place,
                format!("no cost factor for fiscal year {year} is known for {}", list(names, ", ")),
                remedy,
            );
        }
    }
}
