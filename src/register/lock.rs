//! Locking: the periods through a day take no more postings.

use std::fmt;

use super::changes::{Errors, changes_through};
use super::history::Register;
use super::record::{Action, Particulars};
use super::writing::{attested, writing};
use crate::base::calendar::Date;
use crate::base::message::{Flag, Message, Step, joined, say};
use crate::base::names::is_one_name;
use crate::base::problem::{Code, Error, Place, Problem};
use crate::base::wording::count;
use crate::measure::run::Run;

pub struct Locker<'a> {
    pub name: &'a str,
    pub through: Date,
    /// Why the lock is made in spite of what stands in its way.
    pub reason: Option<&'a str>,
    /// The run's.
    pub warnings: &'a [Problem],
}

/// Gives what stands in the way of a lock through a day.
type Obstacles = fn(&Run, &Register, Date) -> Result<Vec<Message>, Problem>;

pub struct Locking {
    through: Date,
    /// False if that day was already locked.
    recorded: bool,
    /// Changes in the locked periods, which will now post after them.
    unapproved: usize,
    /// The last day that the book or a batch has covered.
    reached: Date,
}

impl fmt::Display for Locking {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{} through {}.", if self.recorded { "Locked" } else { "Already locked" }, self.through)?;
        if self.reached < self.through {
            let (reached, open) = (self.reached, self.through.plus_days(1));
            write!(out, " The book has reached only {reached}: entries of the days between will post on {open}.")?;
        }
        if self.unapproved > 0 {
            write!(
                out,
                " {} in those periods will post on {}.",
                count(self.unapproved, "unapproved change"),
                self.through.plus_days(1)
            )?;
        }
        Ok(())
    }
}

/// Closes the periods through a day to new postings.
pub fn lock(run: &Run, register: Register, locker: &Locker, obstacles: Obstacles) -> Result<Locking, Error> {
    let through = locker.through;
    let by = attested(locker.name)?;
    let reason = locker.reason.map(str::trim);
    if reason == Some("") {
        return Err(Problem::error(
            Code::BadValue,
            &Place::flag(Flag::Reason),
            "the reason is blank",
            "say why, for the log",
        )
        .into());
    }
    let refuse = |cause: String, remedy: &'static str| {
        Err(Problem::error(Code::Lock, &Place::flag(Flag::Through), cause, remedy))
    };
    writing(run, register, |run, register| {
        let book = &run.book;
        // The ledger may close a period before the book reaches it, but a mistyped year must not be recorded.
        let reached = register.batches().map(|(record, _)| record.through).fold(book.through(), Date::max);
        let calendar = book.heading.calendar;
        if through > calendar.end(calendar.year_of(reached)).max(reached.month_end_after(3)) {
            return refuse(
                format!("{through} is long after {reached}, the last day that the book has reached"),
                "a lock is for good: check the date, or move the book's `through` first",
            );
        }
        let locked = register.locked_through();
        if let Some(locked) = locked.filter(|&locked| locked > through) {
            return refuse(
                format!("the book is already locked through {locked}"),
                "a lock is never moved back; corrections post on the first open day",
            );
        }
        let unapproved = changes_through(through, run, register, Errors::Immaterial)?.len();
        let recorded = locked != Some(through);
        if recorded {
            refuse_if_strict(run, register, locker, obstacles)?;
            let warnings = register.warnings_to_keep(run, locker.warnings, through);
            register.add(
                through,
                &by,
                Action::Lock,
                Particulars { reason: reason.map(str::to_owned), warnings, ..Particulars::of(book) },
            );
        }
        Ok(Locking { through, recorded, unapproved, reached })
    })
}

fn refuse_if_strict(run: &Run, register: &Register, locker: &Locker, obstacles: Obstacles) -> Result<(), Problem> {
    let heading = &run.book.heading;
    if !heading.strict {
        return Ok(());
    }
    let place = &run.book.file.place;
    if heading.preparer.as_ref().is_some_and(|preparer| is_one_name(preparer, locker.name)) {
        let cause = say!("{name:?} is this strict book's preparer", name = locker.name.trim());
        return Err(Problem::error(Code::Strict, place, cause, "a second person must lock"));
    }
    let obstacles = if locker.reason.is_some() { Vec::new() } else { obstacles(run, register, locker.through)? };
    if obstacles.is_empty() {
        return Ok(());
    }
    let cause = say!(
        "a lock through {day} is for good, and {obstacles}",
        day = locker.through,
        obstacles = joined(obstacles, "; ")
    );
    let with_reason = Message::by_reader(say!(" with {flag} \"...\"", flag = Flag::Reason), ", giving a reason");
    let remedy = say!(
        "mend these first, as {status} says; or lock in spite of them{with_reason}",
        status = Step::Status,
        with_reason
    );
    Err(Problem::error(Code::Strict, place, cause, remedy))
}
