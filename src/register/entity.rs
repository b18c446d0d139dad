//! A book and its register together: what every command starts from, so that all see the same standing estimates.

use std::path::Path;

use crate::base::calendar::Date;
use crate::base::problem::{Error, Problem, Problems};
use crate::book::Book;
use crate::input::payroll::Progress;
use crate::ledger::rules::Trace;
use crate::measure::run::Run;
use crate::register::Register;

#[derive(Debug)]
pub struct Entity {
    pub run: Run,
    pub register: Register,
}

impl Entity {
    /// Reads and runs a book, refusing it if there is any error.
    pub fn load(path: &Path, through: Option<Date>, progress: Progress) -> Result<(Entity, Vec<Problem>), Error> {
        Entity::load_with(Trace::Kept, path, through, progress)
    }

    pub fn load_with(
        trace: Trace,
        path: &Path,
        through: Option<Date>,
        progress: Progress,
    ) -> Result<(Entity, Vec<Problem>), Error> {
        let problems = Problems::default();
        let book = read(path, through, &problems);
        let entity = book.and_then(|book| Entity::new(Book { trace, ..book }, progress, &problems));
        problems.finish(entity)
    }

    /// Puts one note in the place of the warnings that were already there when their periods were locked.
    pub fn fold(&self, problems: &[Problem]) -> Vec<Problem> {
        self.register.fold(problems, &self.run.book.file.place)
    }

    /// Goes as far as it can, so an entity may come back with errors in `problems`.
    pub fn attempt(path: &Path, through: Option<Date>, progress: Progress, problems: &Problems) -> Option<Entity> {
        Entity::new(read(path, through, problems)?, progress, problems)
    }

    pub fn new(mut book: Book, progress: Progress, problems: &Problems) -> Option<Entity> {
        // A book that has lost its name has been refused for that, and the register need not refuse it too.
        let register = if book.heading.name.is_empty() { Ok(Register::default()) } else { Register::of(&book) };
        let register = problems.keep(register)?;
        register.warn_if_behind(problems);
        let standing = problems.keep(register.standing(&book))?;
        book.add_automatic_accruals(|date| standing.accrual(date).is_some());
        Some(Entity { run: Run::new(book, &standing, progress, problems)?, register })
    }
}

fn read(path: &Path, through: Option<Date>, problems: &Problems) -> Option<Book> {
    let mut book = Book::read(path, problems)?;
    book.heading.through = through.unwrap_or(book.heading.through);
    Some(book)
}
