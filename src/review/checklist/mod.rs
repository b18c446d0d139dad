//! The checklist of a month or a year, computed from the book, and the figures for the notes.

mod accrual;
mod approval;
mod cas412;
mod check;
mod code;
mod events;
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
mod provider;
mod reasonable;
mod regular;
mod signoffs;
mod spacing;
mod year;

use std::path::Path;

use crate::base::calendar::{Date, Year};
use crate::base::message::{Action, Flag, Message, RecordKind, Step, give, joined, say};
use crate::base::problem::{Code, Error, Place, Problem, Problems};
use crate::base::table::Section;
use crate::book::{Book, Costs};
use crate::input::payroll::Progress;
use crate::measure::run::Run;
use crate::register::entity::Entity;
use crate::register::{LedgerView, Register};
use check::{Check, placed};
pub use finding::{Finding, Item, Status};
use notes::Notes;
use year::YearEnd;

/// Errors that are reported as failed items instead of stopping the checklist, with their items and the records that
/// mend them.
const ITEM_ERRORS: [(Code, &str, RecordKind); 8] = [
    (Code::MissingCost, "periods", RecordKind::Cas412Period),
    (Code::MissingFactor, "factors", RecordKind::Factors),
    (Code::MissingCount, "fehb-counts", RecordKind::Fehb),
    (Code::FecaOverlap, "feca-quarters", RecordKind::FecaChargeback),
    (Code::FecaQuarters, "feca-quarters", RecordKind::FecaChargeback),
    (Code::FecaSigns, "feca-quarters", RecordKind::FecaChargeback),
    (Code::MissingRatios, "feca-actuarial", RecordKind::FecaRatios),
    (Code::AccrualBase, "accrual", RecordKind::Accrual),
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
        if let Some(year) = year
            && (heading.first_year.is_some_and(|first| year < first) || heading.last_year() < year)
        {
            let cause = say!("the book does not cover {year}", year);
            let remedy = if heading.last_year() < year {
                say!("name a year from first_year to that of `through`, or move `through` forward")
            } else {
                say!(
                    "name a year from first_year on, or use the folder that {restore} writes for \
                     that year's last batch",
                    restore = Step::Restore
                )
            };
            problems.error(Code::BadValue, &Place::flag(Flag::Year), cause, remedy.leading_to(RecordKind::Book));
            return None;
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

/// The item that reports this error, and the record that mends it.
fn item_of(problem: &Problem) -> Option<(&'static str, RecordKind)> {
    let &(_, item, record) = ITEM_ERRORS.iter().find(|(code, ..)| problem.is_error() && *code == problem.code)?;
    Some((item, record))
}

pub fn is_of_an_item(problem: &Problem) -> bool {
    item_of(problem).is_some()
}

/// A problem's remedy, which leads to `record` unless it names a step of its own.
fn advice_or(problem: &Problem, record: RecordKind) -> Message {
    let advice = problem.advice();
    if problem.remedy.actions().is_empty() { advice.leading_to(record) } else { advice }
}

fn close(year: Year) -> Action {
    Step::Close.with(format!("--year {year}"))
}

fn reach(run: &Run, end: Date) -> Message {
    say!("The book runs through {through}; the year ends on {end}", through = run.book.through(), end)
}

impl Checklist {
    /// For closing the year: it fails until the book has reached the year's end. `problems` are the run's.
    pub fn at_close(run: &Run, register: &Register, year: Year, problems: &[Problem]) -> Result<Checklist, Problem> {
        let end = run.book.heading.calendar.end(year);
        let mut checklist = Checklist::on(run, register, end.min(run.book.through()))?;
        let remedy =
            say!("set «through = {end}» under {book}", end, book = give(RecordKind::Book).with("through", end));
        let finding = Finding::tie(checklist.date == end, reach(run, end), remedy);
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
        let failures: Vec<Message> = failed.map(|item| say!("`{item}` fails", item = item.id)).collect();
        if !failures.is_empty()
            && let Some(item) = self.items.iter_mut().find(|item| item.id == "locked")
        {
            let failures = joined(failures, ", ");
            item.finding = Finding::warn(
                say!("The year {year} is not yet locked, and in its checklist {failures}", year, failures),
                say!("{close}, and mend what fails before you lock", close = close(year).run()),
            );
        }
        Ok(())
    }

    fn complete(&mut self, year_end: Finding, problems: &[Problem]) {
        self.items.insert(0, Item::new("year-end", "The book reaches the year's end", year_end));
        for item in &mut self.items {
            let errors: Vec<&Problem> =
                problems.iter().filter(|problem| item_of(problem).is_some_and(|(id, _)| id == item.id)).collect();
            if let Some(first) = errors.first()
                && let Some((_, record)) = item_of(first)
            {
                let causes = say!("{causes}", causes = joined(errors.iter().map(|error| placed(error)), "; "));
                *item = Item::new(&item.id, &item.title, Finding::fail(causes, advice_or(first, record)));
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
            Costs::Federal(_) => &[
                payroll::CHECKS,
                provider::CHECKS,
                imputed::CHECKS,
                liabilities::CHECKS,
                events::CHECKS,
                ledger::FEDERAL_CHECKS,
            ],
            Costs::Cas412(_) => &[cas412::CHECKS],
            Costs::Pers(_) => &[pers::CHECKS],
        };
        let checks =
            own.iter().chain(&[reasonable::CHECKS, ledger::CHECKS, approval::CHECKS]).flat_map(|checks| checks.iter());
        let mut items: Vec<Item> = checks.filter(|check| (check.is_listed)(&at)).map(|check| check.run(&at)).collect();
        if let Some(behind) = &register.behind {
            items.insert(
                0,
                Item::new("register", "The register is whole", Finding::fail(placed(behind), behind.advice())),
            );
        }
        manual::add_own(&mut items, &at);
        signoffs::apply(&mut items, &at);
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
