//! What stands in the way of a lock, which cannot be undone.

use super::{Checklist, Status, close};
use crate::base::calendar::Date;
use crate::base::message::{Message, counted, say};
use crate::base::problem::Problem;
use crate::measure::run::Run;
use crate::register::{Errors, Register, changes_through};

/// Each in a phrase. A strict book is refused for them; in any other they are only shown.
pub fn obstacles(run: &Run, register: &Register, through: Date) -> Result<Vec<Message>, Problem> {
    let heading = &run.book.heading;
    let mut found = Vec::new();
    if through > heading.through {
        found.push(say!("the book runs only through {through}", through = heading.through));
    }
    let pending = changes_through(through, run, register, Errors::Immaterial)?.len()
        + usize::from(register.opening_change(run)?.is_some());
    if pending > 0 {
        found.push(say!("the approval of {changes} is still to come", changes = counted(pending, "change")));
    }
    // Each year that the lock newly reaches into is checked, as far as the lock goes.
    let last = through.min(heading.through);
    for year in run.first_year().through(heading.calendar.year_of(last)) {
        let date = heading.calendar.end(year).min(last);
        if Some(date) > register.locked_through() {
            let checklist = Checklist::on(run, register, date)?;
            let failed = checklist.items.iter().filter(|item| item.finding.status == Status::Fail);
            let is_whole = date == heading.calendar.end(year);
            let shown = is_whole.then(|| say!(", as {close} shows", close = close(year)));
            found.extend(failed.map(|item| say!("`{item}` fails at {date}{shown}", item = item.id, date, shown)));
        }
    }
    Ok(found)
}
