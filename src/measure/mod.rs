//! The methods. Each gives events and worksheets, and names no account.

pub mod accrual;
pub mod cas412;
pub mod feca;
pub mod imputed;
mod leave;
pub mod payroll;
pub mod pers;
pub mod terms;
mod worksheet;

use crate::book::{Book, Costs};
use crate::event::Event;
use crate::input::payroll::{Extract, Progress};
use crate::problem::Problems;
pub use worksheet::Worksheet;

/// What the methods found: events to post, and the figures that the checklist ties the ledger to.
#[derive(Debug, Default)]
pub struct Measured {
    pub events: Vec<Event>,
    pub worksheets: Vec<Worksheet>,
    pub extract: Extract,
    pub payroll: payroll::Payroll,
    pub imputed: Vec<imputed::Standing>,
    pub accruals: Vec<accrual::Accrued>,
    pub feca: Vec<feca::Estimated>,
    pub cas412: Vec<cas412::Outcome>,
    pub pers: Vec<pers::Owed>,
}

pub fn measure(book: &Book, progress: Progress, problems: &Problems) -> Measured {
    let mut measured = Measured { extract: terms::read_extract(book, None, progress, problems), ..Measured::default() };
    match &book.costs {
        Costs::Federal(federal) => {
            payroll::measure(book, federal, &mut measured, problems);
            accrual::measure(book, federal, &mut measured, problems);
            imputed::measure(book, federal, &mut measured, problems);
            leave::measure(book, federal, &mut measured, problems);
            feca::measure(book, &federal.feca, &mut measured, problems);
        }
        Costs::Cas412(plans) => cas412::measure(book, plans, &mut measured, problems),
        Costs::Pers(pers) => pers::measure(book, pers, &mut measured, problems),
    }
    measured.worksheets.retain(|sheet| book.heading.covers(sheet.date));
    measured.worksheets.sort_by_key(|sheet| sheet.date);
    measured.worksheets.iter().for_each(|sheet| sheet.check_range(problems));
    measured
}
