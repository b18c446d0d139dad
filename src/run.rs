//! A book, measured and posted: what every command starts from.

use std::path::Path;

use crate::book::Book;
use crate::calendar::{Date, Year};
use crate::input::payroll::Progress;
use crate::journal::{Entry, TrialBalance};
use crate::measure::{self, Measured};
use crate::money::Money;
use crate::problem::{Error, Problem, Problems};
use crate::wording::count;

#[derive(Debug)]
pub struct Run {
    pub book: Book,
    pub measured: Measured,
    pub opening: TrialBalance,
    /// Those from the first year through `through`, by date.
    pub entries: Vec<Entry>,
    /// Those of the day after `through`, such as an accrual's reversal.
    pub scheduled: Vec<Entry>,
}

/// Balances on a day, and the closing entries that went into them.
pub struct Ledger {
    pub balances: TrialBalance,
    /// The balances at the start of that day's year.
    pub beginning: TrialBalance,
    pub closing: Vec<Entry>,
}

impl Run {
    /// Reads and runs a book, refusing it if there is any error.
    pub fn load(path: &Path, through: Option<Date>, progress: Progress) -> Result<(Run, Vec<Problem>), Error> {
        let problems = Problems::default();
        let run = Run::attempt(path, through, progress, &problems);
        problems.finish(run)
    }

    /// Goes as far as it can, so a run may come back with errors in `problems`.
    pub fn attempt(path: &Path, through: Option<Date>, progress: Progress, problems: &Problems) -> Option<Run> {
        let mut book = Book::read(path, problems)?;
        book.heading.through = through.unwrap_or(book.heading.through);
        Run::new(book, progress, problems)
    }

    pub fn new(book: Book, progress: Progress, problems: &Problems) -> Option<Run> {
        let heading = &book.heading;
        heading.check_span(problems)?;
        let mut measured = measure::measure(&book, progress, problems);
        let mut events = std::mem::take(&mut measured.events);
        events.extend(book.events.iter().cloned());

        if let Some(start) = heading.start() {
            let before = events.len();
            events.retain(|event| event.date >= start);
            if events.len() < before {
                let cause = format!(
                    "entries dated before {start}, when first_year begins, are not generated ({})",
                    count(before - events.len(), "event")
                );
                problems.note(
                    "before-first-year",
                    &book.file.place,
                    cause,
                    "what they left owing belongs in [[opening]]",
                );
            }
        }
        // Later events are posted too, so that a mistake in one is found now.
        let posted = book.rules.post(events, &book.funds, &book.opening, heading.rounding, problems);
        let mut entries = posted.entries;
        let mut scheduled = entries.split_off(entries.partition_point(|entry| entry.date() <= heading.through));
        if let Some(next) = scheduled.first() {
            let cause =
                format!("entries dated after {} are not generated; the next is dated {}", heading.through, next.date());
            problems.note(
                "after-through",
                &heading.place,
                cause,
                "move `through` forward, or pass --through, when their period comes",
            );
        }
        scheduled.retain(|entry| entry.date() == heading.through.plus_days(1));
        Some(Run { book, measured, opening: posted.opening, entries, scheduled })
    }

    pub fn first_year(&self) -> Year {
        let heading = &self.book.heading;
        let first_entry = self.entries.first().map(|entry| heading.calendar.year_of(entry.date()));
        heading.first_year.or(first_entry).unwrap_or(heading.last_year())
    }

    /// The book's own ledger on `date`: earlier years closed, and this one only if `closed`.
    pub fn ledger(&self, date: Date, closed: bool) -> Result<Ledger, Problem> {
        self.ledger_of(&self.entries.iter().collect::<Vec<_>>(), date, closed)
    }

    /// The same for any entries, such as those that were approved.
    pub fn ledger_of(&self, entries: &[&Entry], date: Date, closed: bool) -> Result<Ledger, Problem> {
        let (heading, last) = (&self.book.heading, self.book.heading.calendar.year_of(date));
        let calendar = heading.calendar;
        let earliest = entries.iter().map(|entry| calendar.year_of(entry.date())).min();
        let mut ledger =
            Ledger { balances: self.opening.clone(), beginning: self.opening.clone(), closing: Vec::new() };
        for year in heading.first_year.or(earliest).unwrap_or(last).through(last) {
            ledger.beginning.clone_from(&ledger.balances);
            let days = calendar.start(year)..=calendar.end(year).min(date);
            ledger.balances.post(entries.iter().copied().filter(|entry| days.contains(&entry.date())));
            if year < last || closed {
                ledger.closing.extend(self.book.rules.close(
                    &mut ledger.balances,
                    &self.book.funds,
                    calendar.end(year),
                )?);
            }
        }
        Ok(ledger)
    }

    /// The closing entries of the year ends that the book has reached.
    pub fn closing_entries(&self) -> Result<Vec<Entry>, Problem> {
        let heading = &self.book.heading;
        Ok(self.ledger(heading.through, heading.through == heading.calendar.end(heading.last_year()))?.closing)
    }

    /// The totals to agree with the payroll provider's report.
    pub fn control_totals(&self) -> String {
        let files = &self.measured.extract.files;
        let (rows, left_out): (u64, u64) =
            (files.iter().map(|file| file.rows).sum(), files.iter().map(|file| file.left_out).sum());
        let gross: Money = files.iter().map(|file| file.gross_pay).sum();
        format!("control totals: {} read, {left_out} left out, gross pay {}", count(rows, "row"), gross.grouped())
    }
}
