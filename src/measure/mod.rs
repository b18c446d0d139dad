//! The methods. Each gives events and worksheets, and names no account.

pub mod accrual;
pub mod cas412;
pub mod feca;
pub mod imputed;
pub mod leave;
pub mod payroll;
pub mod pers;
pub mod standing;
pub mod terms;
mod unfunded;
mod worksheet;

use crate::book::{Book, Costs};
use crate::event::Event;
use crate::input::payroll::{Extract, Progress};
use crate::problem::Problems;
use crate::rules::Given;
use standing::{Estimate, Standing, Stood, Subject};
pub use worksheet::{Workings, Worksheet};

/// What the methods found: events to post, and the figures that the checklist ties the ledger to.
#[derive(Debug, Default)]
pub struct Measured {
    pub events: Vec<Event>,
    /// Approved lines that stand.
    pub given: Vec<Given>,
    /// The estimates that are posted, which the next batch keeps.
    pub estimates: Vec<Estimate>,
    /// Those that had been approved for a day now locked.
    pub stood: Vec<Stood>,
    pub worksheets: Vec<Worksheet>,
    pub extract: Extract,
    pub payroll: payroll::Payroll,
    pub imputed: Vec<imputed::Netted>,
    pub accruals: Vec<accrual::Accrued>,
    pub feca: Vec<feca::Estimated>,
    pub cas412: Vec<cas412::Outcome>,
    pub pers: Vec<pers::Owed>,
}

pub fn measure(book: &Book, standing: &Standing, progress: Progress, problems: &Problems) -> Measured {
    let mut measured = Measured { extract: terms::read_extract(book, None, progress, problems), ..Measured::default() };
    match &book.costs {
        Costs::Federal(federal) => {
            let stood_for = accrual::stood_for(book, federal, standing);
            payroll::measure(book, federal, &stood_for, &mut measured, problems);
            accrual::measure(book, federal, standing, &mut measured, problems);
            imputed::measure(book, federal, &mut measured, problems);
            let leave = leave::measure(federal, book.heading.rounding);
            measured.events.extend(leave.events);
            measured.worksheets.extend(leave.worksheets);
            measured.events.extend(unfunded::hand_on(book, federal, problems));
            let feca = feca::measure(book, federal, standing, problems);
            measured.events.extend(feca.events);
            measured.worksheets.extend(feca.worksheets);
            measured.estimates.extend(feca.estimates);
            measured.stood.extend(feca.stood);
            measured.feca = feca.estimated;
        }
        Costs::Cas412(plans) => cas412::measure(book, plans, &mut measured, problems),
        Costs::Pers(pers) => pers::measure(book, pers, &mut measured, problems),
    }
    warn_of_withdrawals(book, standing, &measured, problems);
    measured.worksheets.retain(|sheet| book.heading.covers(sheet.date));
    measured.worksheets.sort_by_key(|sheet| sheet.date);
    measured.worksheets.iter().for_each(|sheet| sheet.check_range(problems));
    measured
}

fn warn_of_withdrawals(book: &Book, standing: &Standing, measured: &Measured, problems: &Problems) {
    let is_gone = |subject: &Subject| measured.stood.iter().all(|stood| stood.subject != *subject);
    // An estimate that could not be measured has an error of its own.
    for (subject, approved) in standing.estimates.iter().filter(|_| problems.errors() == 0) {
        let date = subject.date();
        let is_reversed_in_book = matches!(subject, Subject::Accrual { .. })
            && book.heading.covers(date.plus_days(1))
            && !(standing.lines_of("pay_accrued", date).is_empty()
                && standing.lines_of("accrual_reversed", date.plus_days(1)).is_empty());
        if (book.heading.covers(date) || is_reversed_in_book) && is_gone(subject) {
            let amount = approved.estimate.amount.grouped();
            let cause =
                format!("{subject}, {amount}, was approved and locked, and is withdrawn since its record is gone");
            let remedy = "put the record back to let it stand; to correct it, keep the record and add remeasure = true";
            problems.warn("standing", &book.file.place, cause, remedy);
        }
    }
}
