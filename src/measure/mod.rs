//! The methods. Each gives events and worksheets, and names no account.

pub mod accrual;
pub mod allocation;
pub mod breakdown;
pub mod cas412;
pub mod feca;
pub mod imputed;
pub mod leave;
mod made;
pub mod payroll;
pub mod pers;
pub mod run;
pub mod schedule;
pub mod standing;
pub mod terms;
mod true_up;
mod twins;
pub mod unemployment;
mod unfunded;
mod worksheet;

use std::collections::BTreeMap;

use crate::base::calendar::Date;
use crate::base::message::{Message, say};
use crate::base::money::Money;
use crate::base::problem::{Code, Problems};
use crate::book::{Book, Costs};
use crate::input::payroll::{Extract, Progress};
use crate::input::warn_of_strays;
use crate::ledger::rules::{Given, Happening};
use accrual::stand::Kinds;
use standing::{Estimate, Standing, Stood, Subject};
pub use worksheet::{Workings, Worksheet};

/// What the methods found: events to post, and the figures that the checklist ties the ledger to.
#[derive(Debug, Default)]
pub struct Measured {
    /// Boxed as they come, so that posting can sort them and let each go.
    pub events: Vec<Happening>,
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
    pub accruals: accrual::Accruals,
    pub feca: Vec<feca::Estimated>,
    pub cas412: Vec<cas412::Outcome>,
    pub cas412_accruals: Vec<cas412::Accrual>,
    pub pers: Vec<pers::Owed>,
    /// By the date of each of PERS's statements: what it and those before invoiced, less what was computed.
    pub invoiced_less_computed: BTreeMap<Date, Money>,
}

impl Measured {
    fn take(&mut self, made: made::Made) {
        self.events.extend(made.events.into_iter().map(Happening::from));
        self.given.extend(made.given);
        self.estimates.extend(made.estimates);
        self.stood.extend(made.stood);
        self.worksheets.extend(made.worksheets);
    }
}

pub fn measure(book: &Book, standing: &Standing, progress: Progress, problems: &Problems) -> Measured {
    let mut measured = Measured { extract: terms::read_extract(book, None, progress, problems), ..Measured::default() };
    twins::warn_of_twin_codes(book, &measured.extract, problems);
    check_dates(book, &measured.extract, standing, problems);
    match &book.costs {
        Costs::Federal(federal) => {
            let completed = payroll::complete(book, federal, &mut measured.extract, standing, problems);
            measured.worksheets.extend(allocation::apply(book, &mut measured.extract, problems));
            let (made, payroll) = payroll::measure(book, federal, &measured.extract, completed, standing, problems);
            measured.take(made);
            let (made, accruals) = accrual::measure(book, federal, &measured.extract, &payroll, standing, problems);
            measured.take(made);
            measured.take(true_up::measure(book, &payroll, &accruals, problems));
            measured.payroll = payroll;
            measured.accruals = accruals;
            let imputation = imputed::measure(book, federal, &measured.extract, &measured.payroll, problems);
            measured.take(imputation.made);
            measured.imputed = imputation.netted;
            measured.take(leave::measure(book, federal));
            measured.events.extend(unfunded::hand_on(book, federal, problems).into_iter().map(Happening::from));
            measured.events.extend(unemployment::hand_on(book).into_iter().map(Happening::from));
            let feca = feca::measure(book, federal, standing, problems);
            measured.take(feca.made);
            measured.feca = feca.estimated;
        }
        Costs::Cas412(plans) => {
            let costed = cas412::measure(book, plans, problems);
            measured.take(costed.made);
            measured.cas412 = costed.outcomes;
            measured.cas412_accruals = costed.accruals;
        }
        Costs::Pers(pers) => {
            measured.payroll.schedules = schedule::schedules(book, &measured.extract, problems);
            measured.worksheets.extend(allocation::apply(book, &mut measured.extract, problems));
            let contributed = pers::measure(book, pers, &measured.extract, standing, problems);
            measured.take(contributed.made);
            measured.pers = contributed.owed;
            measured.accruals = contributed.accruals;
            measured.invoiced_less_computed = contributed.invoiced_less_computed;
        }
    }
    warn_of_withdrawals(book, standing, &measured, problems);
    measured.worksheets.retain(|sheet| book.heading.covers(sheet.date));
    measured.worksheets.sort_by_key(|sheet| sheet.date);
    measured.worksheets.iter().for_each(|sheet| sheet.check_range(problems));
    measured
}

fn check_dates(book: &Book, extract: &Extract, standing: &Standing, problems: &Problems) {
    let mut strays = extract.strays.clone();
    for days in &book.table_days {
        strays.extend(days.strays(book.heading.start(), book.through()));
        days.note_unposted(book.heading.start(), book.through(), problems);
    }
    warn_of_strays(&strays, standing.left_behind.as_ref(), &Vec::from_iter(book.inputs()), problems);
}

fn warn_of_withdrawals(book: &Book, standing: &Standing, measured: &Measured, problems: &Problems) {
    let is_gone = |subject: &Subject| measured.stood.iter().all(|stood| stood.subject != *subject);
    // An estimate that could not be measured has an error of its own.
    if problems.errors() > 0 {
        return;
    }
    for (subject, approved) in &standing.estimates {
        let date = subject.date();
        let is_reversed_in_book = matches!(subject, Subject::Accrual { .. })
            && book.heading.covers(date.plus_days(1))
            && !(standing.lines_of(Kinds::of(book).made, date).is_empty()
                && standing.lines_of(Kinds::of(book).reversed, date.plus_days(1)).is_empty());
        let is_accrual = matches!(subject, Subject::Accrual { .. });
        let is_nothing = is_accrual && approved.estimate.amount.is_zero();
        if (book.heading.covers(date) || is_reversed_in_book) && is_gone(subject) && !is_nothing {
            let amount = approved.estimate.amount;
            let (or_setting, remedy) = match is_accrual {
                true => (
                    say!(or_not_accrued = ", or `accrue` no longer asks for it"),
                    "to let it stand, put the record back, or `accrue` and `accrue_from` as they were; \
                     to correct it, give it a record with «remeasure = true»",
                ),
                false => (
                    Message::default(),
                    "put the record back to let it stand; to correct it, keep the record and add «remeasure = true»",
                ),
            };
            let cause = say!(
                estimate_withdrawn = "{subject}, {amount}, was approved and locked, and is withdrawn since its \
                     record is gone{or_setting}",
                subject,
                amount,
                or_setting
            );
            problems.warn(Code::Standing, &book.file.place, cause, remedy);
        }
    }
}
