//! Moves a book on to the next month's end. It adds the funds that a new year needs, and copies no figure.

mod successors;
pub(super) mod yearly;

use super::draft::{Address, Draft};
use super::file::{BookFile, Edit};
use super::question::toml_date;
use super::trial::{Trial, is_want};
use super::written::Written;
use crate::base::calendar::Date;
use crate::base::message::{Message, RecordKind, Step, counted, joined, say};
use crate::base::names::Word;
use crate::base::problem::{Code, Error, Problem, Problems};
use crate::base::record::KeyName;
use crate::book::{Book, heading};
use crate::input::Unsaved;
use crate::register::entity::Entity;
use crate::register::{Errors, changes};
use crate::review::checklist::{Checklist, Status, is_of_an_item};

/// What going on would do. Nothing is saved yet.
pub struct NextMonth {
    pub through: Date,
    pub begins_a_year: bool,
    /// What is changed in the book.
    pub changes: Vec<Message>,
    /// What she must then give.
    pub needs: Vec<Message>,
    /// Of the month that is left behind.
    pub warnings: Vec<Problem>,
    text: String,
}

impl NextMonth {
    /// The book is judged as it would be, since a new year's fund may be just what its files lack.
    pub fn of(file: &BookFile) -> Result<NextMonth, Error> {
        let problems = Problems::default();
        let book = Book::read_draft(file.input.clone(), &file.text, Unsaved::default(), &problems);
        let Some(book) = book else { return Err(Error(problems.sorted())) };
        let written = Written::parse(file.place(), &file.text).map_err(Error)?;
        let (from, through) = (book.through(), book.through().plus_days(1).month_end_after(0));
        let mut draft = Draft::new(file.place(), &file.text)?;
        draft.set(Address { table: RecordKind::Book.word(), index: 0 }, heading::THROUGH.name(), toml_date(through))?;
        let mut changes =
            vec![say!("`through` moves from {from} to {through}", from, through).leading_to(RecordKind::Book)];
        changes.extend(successors::add(file, &written, &book, through, &mut draft)?);
        let text = draft.text();

        let before = Trial::run(file, &file.text, Unsaved::default());
        let after = Trial::run(file, &text, Unsaved::default());
        let stops = |problem: &&Problem| problem.is_error() && !is_want(problem) && !is_of_an_item(problem);
        let (Some(entity), None) = (&after.entity, after.problems.iter().find(stops)) else {
            // Where the book has the same fault now, its line is that of the text which she has.
            let as_it_is = |problem: &Problem| {
                before.problems.iter().find(|own| own.gist() == problem.gist()).unwrap_or(problem).clone()
            };
            return Err(Error(after.problems.iter().filter(|problem| problem.is_error()).map(as_it_is).collect()));
        };
        let calendar = book.heading.calendar;
        let mut needs = Vec::new();
        let begins_a_year = calendar.year_of(from) < calendar.year_of(through);
        if begins_a_year {
            needs = yearly::needs(&entity.run.book, &written, calendar.year_of(through));
        }
        needs.extend(monthly_needs(entity, &after.problems)?);
        Ok(NextMonth { through, begins_a_year, changes, needs, warnings: left_undone(&before)?, text })
    }

    pub fn save(&self, file: &BookFile) -> Result<(), Problem> {
        file.save(&Edit::of_text(&self.text))
    }
}

fn monthly_needs(Entity { run, register }: &Entity, problems: &[Problem]) -> Result<Vec<Message>, Problem> {
    let mut needs = Vec::new();
    for want in problems.iter().filter(|problem| problem.is_error() && !is_of_an_item(problem)) {
        needs.push(say!("{cause}: {remedy}", cause = want.cause, remedy = want.advice()));
    }
    for item in Checklist::status(run, register, problems)?.to_do() {
        needs.push(say!("{figures}. To do: {step}", figures = item.finding.figures, step = item.next_step()));
    }
    Ok(needs)
}

fn left_undone(before: &Trial) -> Result<Vec<Problem>, Problem> {
    let Some(Entity { run, register }) = &before.entity else { return Ok(Vec::new()) };
    let (place, through) = (&run.book.file.place, run.book.through());
    let mut warnings = Vec::new();
    let pending =
        changes(run, register, Errors::Immaterial)?.len() + usize::from(register.opening_change(run)?.is_some());
    if pending > 0 {
        let cause = say!(
            month_left_pending = "the approval of {pending} through {through} is still to come",
            pending = counted(pending, "change"),
            through
        );
        let remedy = say!(
            "{review}, and {approve}",
            review = Step::Review.with(format!("--through {through}")).run(),
            approve = Step::Approve
        );
        warnings.push(Problem::warning(Code::Unapproved, place, cause, remedy));
    }
    let status = Checklist::status(run, register, &before.problems)?;
    let failed = Vec::from_iter(
        status.items.iter().filter(|item| item.finding.status == Status::Fail).map(|item| item.id.as_str()),
    );
    if !failed.is_empty() {
        let cause = say!(
            month_left_failing = "the checklist at {through} still fails: {items}",
            through,
            items = joined(failed, ", ")
        );
        let remedy = say!(
            "{status}, and mend what fails before you lock",
            status = Step::Status.with(format!("--through {through}")).run()
        );
        warnings.push(Problem::warning(Code::Unapproved, place, cause, remedy));
    }
    warnings.extend(register.behind.clone());
    Ok(warnings)
}
