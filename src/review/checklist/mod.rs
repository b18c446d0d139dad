//! The checklist of a month or a year, computed from the book, and the figures for the notes.

mod accrual;
mod approval;
mod cas412;
mod check;
mod finding;
mod imputed;
mod leave;
mod ledger;
mod liabilities;
pub mod locking;
mod manual;
pub mod notes;
mod outside;
mod payroll;
mod periods;
mod pers;
mod proof;
mod reasonable;
mod regular;
mod spacing;
mod year;

use std::path::Path;

use crate::base::calendar::{Date, Year};
use crate::base::message::Flag;
use crate::base::problem::{Code, Error, Place, Problem, Problems};
use crate::base::table::Section;
use crate::base::wording::list;
use crate::book::{Book, Costs};
use crate::input::payroll::Progress;
use crate::measure::run::Run;
use crate::register::entity::Entity;
use crate::register::{LedgerView, Register};
use check::Check;
pub use finding::{Finding, Item, Status};
use notes::Notes;
use year::YearEnd;

/// Errors that are reported as failed items instead of stopping the checklist, with their items.
const ITEM_ERRORS: [(Code, &str); 7] = [
    (Code::MissingFactor, "factors"),
    (Code::MissingCount, "fehb-counts"),
    (Code::FecaOverlap, "feca-quarters"),
    (Code::FecaQuarters, "feca-quarters"),
    (Code::FecaSigns, "feca-quarters"),
    (Code::MissingRatios, "feca-actuarial"),
    (Code::AccrualBase, "accrual"),
];

#[derive(Debug)]
pub struct Checklist {
    pub year: Year,
    /// The year's end, or `through` if the book has not reached it.
    pub date: Date,
    pub items: Vec<Item>,
    /// Balances by trading partner, and the figures for the notes.
    pub schedules: Vec<Section>,
}

/// Runs a book whose checklist is wanted. With a year it goes no further, so that a later year's gaps do not stand in the way.
pub fn run_for(
    path: &Path,
    year: Option<Year>,
    through: Option<Date>,
    progress: Progress,
) -> Result<(Entity, Vec<Problem>), Error> {
    let problems = Problems::default();
    let run = Book::read(path, &problems).and_then(|mut book| {
        let heading = &mut book.heading;
        heading.through = through.unwrap_or(heading.through);
        heading.through = year.map_or(heading.through, |year| heading.through.min(heading.calendar.end(year)));
        if let Some(year) =
            year.filter(|&year| heading.first_year.is_some_and(|first| year < first) || heading.last_year() < year)
        {
            let remedy = "name a year from first_year to that of `through`, or move `through` forward";
            return problems.keep(Err(Problem::error(
                Code::BadValue,
                &Place::flag(Flag::Year),
                format!("the book does not cover {year}"),
                remedy,
            )));
        }
        Entity::new(book, progress, &problems)
    });
    let problems = problems.sorted();
    match run {
        Some(run) if problems.iter().all(|problem| !problem.is_error() || item_of(problem).is_some()) => {
            Ok((run, problems))
        }
        _ => Err(Error(problems)),
    }
}

fn item_of(problem: &Problem) -> Option<&'static str> {
    ITEM_ERRORS.iter().find(|(code, _)| problem.is_error() && *code == problem.code).map(|&(_, item)| item)
}

fn reach(run: &Run, end: Date) -> String {
    format!("The book runs through {}; the year ends on {end}", run.book.through())
}

impl Checklist {
    /// For closing the year: it fails until the book has reached the year's end. `problems` are the run's.
    pub fn at_close(run: &Run, register: &Register, year: Year, problems: &[Problem]) -> Result<Checklist, Problem> {
        let end = run.book.heading.calendar.end(year);
        let mut checklist = Checklist::on(run, register, end.min(run.book.through()))?;
        let finding = Finding::tie(checklist.date == end, reach(run, end), format!("set through = {end} under [book]"));
        checklist.complete(finding, problems);
        Ok(checklist)
    }

    /// For the month that ends at `through`: the same items, but nothing is asked for before it is due.
    pub fn status(run: &Run, register: &Register, problems: &[Problem]) -> Result<Checklist, Problem> {
        let mut checklist = Checklist::on(run, register, run.book.through())?;
        let end = run.book.heading.calendar.end(checklist.year);
        checklist.complete(
            if checklist.date == end { Finding::pass(reach(run, end)) } else { Finding::skipped(reach(run, end)) },
            problems,
        );
        checklist.recall_last_year(run, register)?;
        Ok(checklist)
    }

    /// A lock would close last year too, so it is not advised while an item of that year fails.
    fn recall_last_year(&mut self, run: &Run, register: &Register) -> Result<(), Problem> {
        let year = self.year.previous();
        let end = run.book.heading.calendar.end(year);
        if year < run.first_year() || Some(end) <= register.locked_through() {
            return Ok(());
        }
        let last = Checklist::on(run, register, end)?;
        let failed = last.items.iter().filter(|item| item.finding.status == Status::Fail);
        let failed = list(failed.map(|item| format!("`{}` fails", item.id)), ", ");
        if let Some(item) = self.items.iter_mut().find(|item| item.id == "locked" && !failed.is_empty()) {
            item.finding = Finding::warn(
                format!("The year {year} is not yet locked, and in its checklist {failed}"),
                format!("run `fedjournal close --year {year}`, and mend what fails before you lock"),
            );
        }
        Ok(())
    }

    fn complete(&mut self, year_end: Finding, problems: &[Problem]) {
        let title = "The book reaches the year's end".into();
        self.items.insert(0, Item { id: "year-end".into(), title, finding: year_end, code: None });
        for item in &mut self.items {
            let errors: Vec<&Problem> = problems.iter().filter(|problem| item_of(problem) == Some(&item.id)).collect();
            if let Some(first) = errors.first() {
                let causes = list(errors.iter().map(|error| format!("{}: {}", error.place, error.cause)), "; ");
                item.finding = Finding::fail(causes, first.advice().to_string());
                item.code = None;
            }
        }
    }

    /// As far as the book goes in that year.
    pub fn so_far(run: &Run, register: &Register, year: Year) -> Result<Checklist, Problem> {
        Checklist::on(run, register, run.book.heading.calendar.end(year).min(run.book.through()))
    }

    fn on(run: &Run, register: &Register, date: Date) -> Result<Checklist, Problem> {
        register.check_is_own(&run.book)?;
        let at = YearEnd::new(run, register, date)?;
        let year = at.year;
        let own: &[&[Check]] = match run.book.costs {
            Costs::Federal(_) => &[payroll::CHECKS, imputed::CHECKS, liabilities::CHECKS, ledger::FEDERAL_CHECKS],
            Costs::Cas412(_) => &[cas412::CHECKS],
            Costs::Pers(_) => &[pers::CHECKS],
        };
        let checks =
            own.iter().chain(&[reasonable::CHECKS, ledger::CHECKS, approval::CHECKS]).flat_map(|checks| checks.iter());
        let mut items: Vec<Item> = checks.map(|check| check.run(&at)).collect();
        manual::add_own(&mut items, &at);
        manual::sign(&mut items, &at);
        let mut schedules = Vec::new();
        if run.book.federal().is_some() {
            schedules.push(Section::of("Balances by trading partner", outside::partner_balances(&at)));
            schedules.push(Notes::new(run, &LedgerView::new(run, register, &at.pending), year)?.section());
        }
        Ok(Checklist { year, date: at.date, items, schedules })
    }

    /// Failures, then warnings, then what is to be done by hand.
    pub fn to_do(&self) -> impl Iterator<Item = &Item> {
        let with = |status| self.items.iter().filter(move |item| item.finding.status == status);
        [Status::Fail, Status::Warn, Status::Manual].into_iter().flat_map(with)
    }

    pub fn count(&self, status: Status) -> usize {
        self.items.iter().filter(|item| item.finding.status == status).count()
    }
}
