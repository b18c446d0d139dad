//! The year-end checklist, computed from the book, and the figures for the notes.

mod accrual;
mod approval;
mod cas412;
mod imputed;
mod ledger;
mod liabilities;
mod manual;
pub mod notes;
mod outside;
mod payroll;
mod periods;
mod pers;
mod year;

use std::path::Path;

use crate::book::{Book, Costs};
use crate::calendar::{Date, Year};
use crate::entity::Entity;
use crate::input::payroll::Progress;
use crate::names::words;
use crate::problem::{Code, Error, Place, Problem, Problems};
use crate::register::{LedgerView, Register};
use crate::run::Run;
use crate::table::Section;
use crate::wording::list;
use notes::Notes;
use year::YearEnd;

/// Errors that are reported as failed items instead of stopping the checklist, with their items.
const ITEM_ERRORS: [(Code, &str); 5] = [
    (Code::MissingFactor, "factors"),
    (Code::MissingCount, "fehb-counts"),
    (Code::FecaQuarters, "feca-quarters"),
    (Code::MissingRatios, "feca-actuarial"),
    (Code::AccrualBase, "accrual"),
];

words! {
    Status { Pass = "pass", Fail = "fail", Warn = "warn", Manual = "manual", Skipped = "skipped" }
}

/// What a check found: the figures compared and, unless it passed, what to do.
#[derive(Clone, Debug)]
pub struct Finding {
    pub status: Status,
    pub figures: String,
    pub remedy: String,
    /// Whether a sign-off settles it: it is a judgment, not arithmetic.
    signable: bool,
}

#[derive(Clone, Debug)]
pub struct Item {
    pub id: String,
    pub title: String,
    pub finding: Finding,
}

#[derive(Debug)]
pub struct Checklist {
    pub year: Year,
    /// The year's end, or `through` if the book has not reached it.
    pub date: Date,
    pub items: Vec<Item>,
    /// Balances by trading partner, and the figures for the notes.
    pub schedules: Vec<Section>,
}

/// An item's id, its title, and how it is computed.
type Check = (&'static str, &'static str, fn(&YearEnd) -> Finding);

impl Finding {
    fn new(status: Status, figures: impl Into<String>, remedy: impl Into<String>) -> Finding {
        Finding { status, figures: figures.into(), remedy: remedy.into(), signable: status == Status::Manual }
    }

    fn pass(figures: impl Into<String>) -> Finding {
        Finding::new(Status::Pass, figures, "")
    }

    fn skipped(why: impl Into<String>) -> Finding {
        Finding::new(Status::Skipped, why, "")
    }

    fn fail(figures: impl Into<String>, remedy: impl Into<String>) -> Finding {
        Finding::new(Status::Fail, figures, remedy)
    }

    fn warn(figures: impl Into<String>, remedy: impl Into<String>) -> Finding {
        Finding::new(Status::Warn, figures, remedy)
    }

    fn tie(agrees: bool, figures: impl Into<String>, remedy: impl Into<String>) -> Finding {
        if agrees { Finding::pass(figures) } else { Finding::fail(figures, remedy) }
    }

    fn signable(self) -> Finding {
        Finding { signable: true, ..self }
    }

    /// The figures and the remedy as one text.
    pub fn detail(&self) -> String {
        if self.remedy.is_empty() {
            format!("{}.", self.figures)
        } else {
            format!("{}. To do: {}.", self.figures, self.remedy)
        }
    }
}

/// Runs a book no further than the year's end, so that a later year's gaps do not stand in the way.
pub fn run_for(
    path: &Path,
    year: Year,
    through: Option<Date>,
    progress: Progress,
) -> Result<(Entity, Vec<Problem>), Error> {
    let problems = Problems::default();
    let run = Book::read(path, &problems).and_then(|mut book| {
        let heading = &mut book.heading;
        heading.through = through.unwrap_or(heading.through).min(heading.calendar.end(year));
        if heading.first_year.is_some_and(|first| year < first) || heading.last_year() < year {
            let remedy = "name a year from first_year to that of `through`, or move `through` forward";
            return problems.keep(Err(Problem::error(
                Code::BadValue,
                &Place::file("--year"),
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

impl Checklist {
    /// For closing the year: it fails until the book has reached the year's end. `problems` are the run's.
    pub fn at_close(run: &Run, register: &Register, year: Year, problems: &[Problem]) -> Result<Checklist, Problem> {
        register.check_is_own(&run.book)?;
        let mut checklist = Checklist::so_far(run, register, year)?;
        let end = run.book.heading.calendar.end(year);
        let figures = format!("The book runs through {}; the year ends on {end}", run.book.through());
        let finding = Finding::tie(checklist.date == end, figures, format!("set through = {end} under [book]"));
        checklist
            .items
            .insert(0, Item { id: "year-end".into(), title: "The book reaches the year's end".into(), finding });
        for item in &mut checklist.items {
            let errors: Vec<&Problem> = problems.iter().filter(|problem| item_of(problem) == Some(&item.id)).collect();
            if let Some(first) = errors.first() {
                let causes = list(errors.iter().map(|error| format!("{}: {}", error.place, error.cause)), "; ");
                item.finding = Finding::fail(causes, first.advice());
            }
        }
        Ok(checklist)
    }

    /// As far as the book goes: items that wait for the year's end are skipped until then.
    pub fn so_far(run: &Run, register: &Register, year: Year) -> Result<Checklist, Problem> {
        let at = YearEnd::new(run, register, year)?;
        let own: &[&[Check]] = match run.book.costs {
            Costs::Federal(_) => &[payroll::CHECKS, imputed::CHECKS, liabilities::CHECKS, ledger::FEDERAL_CHECKS],
            Costs::Cas412(_) => &[cas412::CHECKS],
            Costs::Pers(_) => &[pers::CHECKS],
        };
        let checks = own.iter().chain(&[ledger::CHECKS, approval::CHECKS]).flat_map(|checks| checks.iter());
        let mut items: Vec<Item> = checks
            .map(|&(id, title, check)| Item { id: id.into(), title: title.into(), finding: check(&at) })
            .collect();
        manual::add_and_sign(&mut items, &run.book.checklist, year, run.book.heading.calendar.start(year));
        let mut schedules = Vec::new();
        if run.book.federal().is_some() {
            schedules.push(Section::of("Balances by trading partner", outside::partner_balances(&at)));
            schedules.push(Notes::new(run, &LedgerView::new(run, register, &at.pending), year)?.section());
        }
        Ok(Checklist { year, date: at.date, items, schedules })
    }

    pub fn count(&self, status: Status) -> usize {
        self.items.iter().filter(|item| item.finding.status == status).count()
    }
}
