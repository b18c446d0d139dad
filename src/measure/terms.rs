//! Reads a book's payroll files on the terms of its methods.

use std::collections::BTreeSet;

use super::imputed::enrollment;
use crate::base::calendar::Date;
use crate::base::money::Rate;
use crate::base::problem::{Fault, Problems};
use crate::book::category::{self, Category};
use crate::book::federal::{Federal, Program};
use crate::book::payroll::Payroll;
use crate::book::rates::Payer;
use crate::book::{Book, Costs, pers};
use crate::input::payroll::{self, Class, Coded, Contribution, Extract, GroupKey, Progress, Reading, Terms};

/// Reads the payroll files, listing the rows of the `watched` groups.
pub fn read_extract(
    book: &Book,
    watched: Option<&BTreeSet<GroupKey>>,
    progress: Progress,
    problems: &Problems,
) -> Extract {
    with_readings(book, |readings| payroll::read(readings, watched, progress, problems))
}

/// Lends each source of payroll, with all that is needed to read it.
pub fn with_readings<T>(book: &Book, read: impl FnOnce(&[Reading]) -> T) -> T {
    let has_salary_limits = matches!(&book.costs, Costs::Pers(pers) if !pers.salary_limits.is_empty());
    let terms = book.payroll.iter().map(|section| -> Box<dyn Terms> {
        match book.federal() {
            Some(federal) => Box::new(FederalTerms { section, federal }),
            None => Box::new(PersTerms { section, has_salary_limits }),
        }
    });
    let terms: Vec<Box<dyn Terms>> = terms.collect();
    let heading = &book.heading;
    let readings = book.payroll.iter().zip(&terms).enumerate().map(|(number, (section, terms))| Reading {
        number,
        source: &section.source,
        frequency: section.frequency,
        terms: &**terms,
        funds: &book.funds,
        singled_out: &book.allocations.singled_out,
        rounding: heading.rounding,
        start: heading.start(),
        through: heading.through,
    });
    read(&Vec::from_iter(readings))
}

pub struct FederalTerms<'a> {
    pub section: &'a Payroll,
    pub federal: &'a Federal,
}

impl Terms for FederalTerms<'_> {
    fn class(&self, code: &str) -> Result<Coded, Fault> {
        self.section.own_class(code).map(category::coded).map_or_else(|| self.federal.codes.class(code), Ok)
    }

    fn contribution(&self, class: Class, period_start: Date) -> Contribution {
        let Some(category) = Category::of(class) else {
            return Contribution { rates: [Some(Rate::ZERO); 2], above_wage_base: None };
        };
        let rate = |payer| self.federal.rates.find(category, payer, period_start).map(|known| known.rate);
        Contribution { rates: Payer::BOTH.map(rate), above_wage_base: rate(Payer::AboveWageBase) }
    }

    fn counts_heads(&self, period_end: Date) -> bool {
        self.federal.computes(Program::Fehb) && enrollment::may_be_needed(period_end, self.section.frequency)
    }
}

struct PersTerms<'a> {
    section: &'a Payroll,
    has_salary_limits: bool,
}

impl Terms for PersTerms<'_> {
    fn class(&self, code: &str) -> Result<Coded, Fault> {
        let class = self.section.own_class(code).map_or_else(|| pers::named_class(code), Ok)?;
        Ok(Coded { class, caution: None, has_firefighters: false })
    }

    fn sums_by_person(&self) -> bool {
        self.has_salary_limits
    }

    fn goes_by_pay_date(&self) -> bool {
        true
    }
}
