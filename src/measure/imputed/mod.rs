//! Imputed cost of pensions, retiree health and life insurance (SFFAS 5, OPM letter F-98-07).

mod computation;
pub mod enrollment;
mod given;
mod insurance;
mod measurement;
mod netting;
mod pension;
mod service_cost;

use super::payroll::Payroll;
use crate::base::calendar::{Calendar, Date};
use crate::base::message::{Action, RecordKind, say};
use crate::base::problem::{Code, Problems};
use crate::book::Book;
use crate::book::federal::{Federal, Program};
use crate::input::payroll::Extract;
use computation::{Computation, Lacking, MeasuredPay};
use measurement::Measurement;
pub use measurement::{Imputation, Netted};

impl Computation<'_> {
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
        let due = imputed.dates(&book.heading);
        let needs_payroll = imputed.programs.iter().any(|&program| program != Program::Fehb);
        if book.payroll.is_empty() && needs_payroll && !due.is_empty() {
            let cause =
                say!(no_payroll_to_impute = "pension and FEGLI cost are computed from payroll, and the book has none");
            problems.warn(
                Code::NoPayroll,
                &imputed.place,
                cause,
                say!("add {payroll_table}, or set programs = [\"fehb\"]", payroll_table = RecordKind::Payroll)
                    .leading_to(Action::AddFile),
            );
        }
        let year_of = |date: &Date| Calendar::FEDERAL.year_of(*date);
        for dates in due.chunk_by(|a, b| year_of(a) == year_of(b)) {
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
