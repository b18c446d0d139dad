//! A book, measured and posted.

use std::collections::{BTreeMap, BTreeSet};

use crate::base::calendar::{Date, Year};
use crate::base::message::{Flag, Message, RecordKind, say};
use crate::base::money::Money;
use crate::base::names::FundId;
use crate::base::problem::{Code, Problem, Problems};
use crate::base::wording::count;
use crate::book::Book;
use crate::input::Proof;
use crate::input::payroll::Progress;
use crate::ledger::journal::{Entry, Funds, Line, TrialBalance};
use crate::ledger::rules::{Happening, Trace};
use crate::measure::accrual::stand::Kinds;
use crate::measure::standing::{Standing, Subject};
use crate::measure::{self, Measured};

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

/// Balances at the start of a year; without a year, before any entry.
#[derive(Clone, Debug, Default)]
pub struct Opening {
    pub year: Option<Year>,
    pub balances: TrialBalance,
}

/// Balances on a day, and the closing entries that went into them.
pub struct Ledger {
    pub balances: TrialBalance,
    /// The balances at the start of that day's year.
    pub beginning: TrialBalance,
    pub closing: Vec<Entry>,
}

/// Lines of one fund and day, which need not balance.
pub struct Posted<'a> {
    pub date: Date,
    pub fund: &'a FundId,
    pub lines: &'a [Line],
}

impl Run {
    /// Goes as far as it can, so a run may come back with errors in `problems`.
    pub fn new(book: Book, standing: &Standing, progress: Progress, problems: &Problems) -> Option<Run> {
        let heading = &book.heading;
        heading.check_span(problems)?;
        let mut measured = measure::measure(&book, standing, progress, problems);
        if book.trace == Trace::Dropped {
            measured.extract.drop_groups();
            measured.payroll.earnings = Vec::new();
        }
        let mut events = std::mem::take(&mut measured.events);
        events.extend(book.events.iter().cloned().map(Happening::from));

        if let Some(start) = heading.start() {
            let before = events.len();
            events.retain(|happening| happening.event().date >= start);
            if events.len() < before {
                let cause = format!(
                    "entries dated before {start}, when first_year begins, are not generated ({})",
                    count(before - events.len(), "event")
                );
                problems.note(
                    Code::BeforeFirstYear,
                    &book.file.place,
                    cause,
                    say!("what they left owing belongs in {opening_table}", opening_table = RecordKind::Opening),
                );
            }
        }
        let given = std::mem::take(&mut measured.given).into_iter();
        events.extend(
            given.filter(|given| Some(given.event.date) >= heading.start()).map(Box::new).map(Happening::Given),
        );
        // Later events are posted too, so that a mistake in one is found now.
        let posted = book.rules.post(events, &book.funds, &book.opening, (heading.rounding, book.trace), problems);
        for stood in measured.stood.iter_mut().filter(|stood| matches!(stood.subject, Subject::Accrual { .. })) {
            stood.divided_otherwise = posted.overruled.contains(&(stood.subject.date(), Kinds::of(&book).made.into()));
        }
        let mut entries = posted.entries;
        let mut scheduled = entries.split_off(entries.partition_point(|entry| entry.date() <= heading.through));
        if let Some(next) = scheduled.first() {
            let cause =
                format!("entries dated after {} are not generated; the next is dated {}", heading.through, next.date());
            problems.note(
                Code::AfterThrough,
                &heading.place,
                cause,
                say!(
                    "move `through` forward{or_pass} when their period comes",
                    or_pass = Message::by_reader(say!(", or pass {flag},", flag = Flag::Through), "")
                )
                .leading_to(RecordKind::Book),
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
        let opening = Opening { year: self.book.heading.first_year, balances: self.opening.clone() };
        self.roll(opening, &self.book.funds, &self.entries.iter().collect::<Vec<_>>(), date, closed)
    }

    /// The same from any opening balances and entries, such as those that were approved.
    pub fn roll(
        &self,
        opening: Opening,
        funds: &Funds,
        entries: &[&Entry],
        date: Date,
        closed: bool,
    ) -> Result<Ledger, Problem> {
        let posted =
            entries.iter().map(|entry| Posted { date: entry.date(), fund: entry.fund(), lines: entry.lines() });
        self.roll_lines(opening, funds, posted, date, closed)
    }

    /// The same from any of their lines.
    pub fn roll_lines<'a>(
        &self,
        opening: Opening,
        funds: &Funds,
        posted: impl IntoIterator<Item = Posted<'a>>,
        date: Date,
        closed: bool,
    ) -> Result<Ledger, Problem> {
        let calendar = self.book.heading.calendar;
        let last = calendar.year_of(date);
        let mut by_year: BTreeMap<Year, Vec<Posted>> = BTreeMap::new();
        for posted in posted.into_iter().filter(|posted| posted.date <= date) {
            by_year.entry(calendar.year_of(posted.date)).or_default().push(posted);
        }
        let first = opening.year.or(by_year.keys().next().copied()).unwrap_or(last);
        let balances = opening.balances.without_codes();
        let mut ledger = Ledger { beginning: balances.clone(), balances, closing: Vec::new() };
        for year in first.through(last) {
            ledger.beginning.clone_from(&ledger.balances);
            for posted in by_year.remove(&year).unwrap_or_default() {
                ledger.balances.add(posted.fund, posted.lines);
            }
            if year < last || closed {
                ledger.closing.extend(self.book.rules.close(&mut ledger.balances, funds, calendar.end(year))?);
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
        let rows: u64 = files.iter().map(|file| file.inventory.records()).sum();
        let left_out: u64 = files.iter().map(|file| file.inventory.rows_left_out()).sum();
        let gross: Money = files.iter().map(|file| file.gross_pay()).sum();
        let mut totals =
            format!("control totals: {} read, {left_out} left out, gross pay {}", count(rows, "row"), gross.grouped());
        let inventories = files.iter().map(|file| &file.inventory);
        let unproved: BTreeSet<_> = inventories
            .filter(|inventory| inventory.proof == Proof::Unproved)
            .map(|inventory| &inventory.file.file)
            .collect();
        if !unproved.is_empty() {
            totals += &format!("; {} unproved", count(unproved.len(), "file"));
        }
        totals
    }
}
