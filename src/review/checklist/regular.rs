//! What came regularly is expected again: what was given at two month ends running, or two quarter ends, is asked for
//! at the next.

use std::collections::BTreeSet;

use super::Finding;
use super::year::YearEnd;
use crate::base::calendar::Date;
use crate::base::message::{Action, Message, joined, say};

/// The days that are asked for, oldest first. Each is due `days_allowed` after it has passed.
///
/// Only the first day of a lapse is named, so the doubt and its sign-off stay the same as the months go by. It lasts
/// until that day or a later one is given, since a later balance takes the place of an earlier.
pub fn overdue(at: &YearEnd, given: impl IntoIterator<Item = Date>, days_allowed: i32) -> Vec<Date> {
    let calendar = at.run.book.heading.calendar;
    let given: BTreeSet<Date> = given.into_iter().filter(|&day| day.is_month_end() && day <= at.date).collect();
    let mut overdue = BTreeSet::new();
    for months in [1, 3] {
        let Some(&last) = given.iter().rfind(|&&day| calendar.period(day) % months == 0) else { continue };
        let next = last.month_end_after(months);
        if given.contains(&last.month_end_after(-months)) && is_asked_for(at, next.plus_days(days_allowed)) {
            overdue.insert(next);
        }
    }
    Vec::from_iter(overdue)
}

/// What fell due last year is still asked for until that year is locked.
fn is_asked_for(at: &YearEnd, due: Date) -> bool {
    let heading = &at.run.book.heading;
    let is_last_years = heading.calendar.year_of(due) == at.year.previous() && heading.covers(due);
    let is_last_year_open = at.register.locked_through() < Some(at.start.plus_days(-1));
    at.contains(due) || (is_last_years && is_last_year_open)
}

pub fn lacking(what: &Message, days: &[Date]) -> Message {
    say!(
        regular_record_lacking = "There is no {what} at {days}, though the two such days before had one",
        what,
        days = joined(days, ", ")
    )
}

/// The warning for overdue days, if there are any. `remedy` is given the first of them.
pub fn ask(what: &Message, days: &[Date], remedy: impl Fn(Date) -> Message) -> Option<Finding> {
    let warning = Finding::warn(lacking(what, days), remedy(*days.first()?));
    Some(warning.signable_for(days.iter().map(|&day| lacking(what, &[day])).collect()))
}

/// The remedy for a record that is lacking on a day.
pub fn add_dated(record: Action, date: Date) -> Message {
    say!("add {record} with «date = {date}»", record = record.with("date", date), date)
}
