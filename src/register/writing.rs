//! What approving and locking share: a named person, and one writer at a time.

use super::history::Register;
use super::record::{Action, Particulars, Record};
use super::{open, store};
use crate::base::calendar::Date;
use crate::base::message::Flag;
use crate::base::names::squashed;
use crate::base::problem::{Code, Error, Place, Problem, Problems};
use crate::book::Book;
use crate::measure::run::Run;

pub(super) fn attested(name: &str) -> Result<String, Problem> {
    if squashed(name).is_empty() {
        return Err(Problem::error(
            Code::BadValue,
            &Place::flag(Flag::By),
            "the name is blank",
            "give the name of the person who is answerable",
        ));
    }
    Ok(name.trim().to_owned())
}

/// Does `work` with every other writer shut out. If one came first, the book is run again, since a new lock or batch
/// may have changed the estimates that stand.
pub(super) fn writing<T>(
    run: &Run,
    seen: Register,
    work: impl Fn(&Run, &mut Register) -> Result<T, Problem>,
) -> Result<T, Error> {
    let book = &run.book;
    let head = seen.head().to_owned();
    store::update(&open::path_of(book), seen, |register| {
        register.check_owner(&book.identity())?;
        if register.head() == head {
            return Ok(work(run, register)?);
        }
        let problems = Problems::default();
        let again = Run::new(book.clone(), &register.standing(book)?, &|_, _| (), &problems);
        Ok(work(&problems.finish(again)?.0, register)?)
    })
}

impl Particulars {
    pub(super) fn of(book: &Book) -> Particulars {
        Particulars { entity: book.heading.name.clone(), ..Particulars::default() }
    }
}

impl Register {
    /// The store gives the record its hash.
    pub(super) fn add(&mut self, through: Date, by: &str, action: Action, particulars: Particulars) {
        let particulars = Some(particulars);
        self.records.push(Record {
            through,
            by: by.to_owned(),
            on: Date::today(),
            action,
            particulars,
            hash: String::new(),
        });
    }
}
