//! A date is over a year outside the book, so its year is probably mistyped.
//!
//! Dates that lead up to the book or follow on from it without a break are its past or its future, and are no cause.
//! Nor is a file that was approved before `first_year` left its days behind.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::{Range, RangeInclusive};

use crate::base::calendar::Date;
use crate::base::message::{Message, Reading, counted, say};
use crate::base::money::Money;
use crate::base::problem::{Code, Place, Problem, Problems};
use crate::input::files::InputFile;
use crate::input::thresholds::{LONGEST_BREAK_DAYS, YEAR_DAYS};

/// For one file's stray dates. More would only bury its other warnings.
const MOST_WARNINGS: usize = 5;

/// One file's rows of one day.
#[derive(Clone, Debug)]
pub struct Day {
    /// The place of the first row.
    pub place: Place,
    pub rows: u64,
    pub amount: Money,
}

/// A warning of rows that bear this date.
#[derive(Clone, Debug, PartialEq)]
pub struct Stray {
    pub date: Date,
    pub warning: Problem,
}

/// The dates of one payroll, or of one kind of record.
#[derive(Clone, Debug, Default)]
pub struct Days {
    pub files: Vec<BTreeMap<Date, Day>>,
    /// Those of the records that are typed in the book.
    pub typed: BTreeSet<Date>,
    pub is_pay: bool,
    /// A method needs years of them, as it does of chargebacks.
    pub needs_history: bool,
}

impl Days {
    /// `start` is the first day of `first_year`. A book that has none is taken to begin at the middle date.
    pub fn strays(&self, start: Option<Date>, through: Date) -> Vec<Stray> {
        let mut all = self.typed.clone();
        all.extend(self.files.iter().flat_map(BTreeMap::keys));
        let Some(&middle) = all.iter().nth(all.len() / 2) else { return Vec::new() };
        let plausible = plausible_days(&all, start.unwrap_or(middle).min(through), through);

        let mut strays = Vec::new();
        for (&date, day) in self.files.iter().flatten() {
            let is_late = date > *plausible.end();
            if !is_late && (plausible.contains(&date) || self.needs_history) {
                continue;
            }
            let fate = self.fate(is_late, start.is_some());
            let cause = say!(stray_date = "{rows} is dated {date}, {fate}", rows = self.describe(day), date, fate);
            let remedy = if self.is_pay {
                "check its year; if it is back pay, date it in the period that pays it; if it \
                 is right, `exclude` it or move the file"
            } else {
                "check its year; if it is right, `exclude` it or type it in the book"
            };
            let remedy = Message::from(remedy).leading_to(Reading::Exclusions);
            strays.push(Stray { date, warning: Problem::warning(Code::StrayDate, &day.place, cause, remedy) });
        }
        strays
    }

    /// Where a stray date lies, and what becomes of its rows. Pay and table files have topics of their own, because locks
    /// remember their warnings from a release that worded them differently.
    fn fate(&self, is_late: bool, has_first_year: bool) -> Message {
        match self.is_pay {
            true if is_late => say!(pay_far_after = "far after `through`, and is not posted"),
            true if has_first_year => say!(pay_long_before = "long before first_year, and is never posted"),
            true => say!(pay_far_from_other_pay = "far from the file's other pay"),
            false if is_late => say!(rows_far_after = "far after `through`, and is not posted"),
            false if has_first_year => say!(rows_long_before = "long before first_year, and is never posted"),
            false => say!(rows_far_from_book = "years from the book's days"),
        }
    }

    pub fn describe(&self, day: &Day) -> Message {
        let rows = counted(day.rows, "row");
        if self.is_pay {
            say!(pay_of_a_day = "pay of {amount} in {rows}", amount = day.amount, rows)
        } else if day.amount.is_zero() {
            say!(rows_of_a_day = "{rows}", rows)
        } else {
            say!(amount_of_a_day = "{amount} in {rows}", amount = day.amount, rows)
        }
    }

    /// Accounts for the rows of table files that the book does not post. `check` has a table for those of payrolls.
    pub fn note_unposted(&self, start: Option<Date>, through: Date, problems: &Problems) {
        for file in &self.files {
            let before = file.iter().filter(|(date, _)| Some(**date) < start).map(|(_, day)| day);
            self.note(before.collect(), Code::BeforeFirstYear, "before first_year", problems);
            let after = file.iter().filter(|(date, _)| **date > through).map(|(_, day)| day);
            self.note(after.collect(), Code::AfterThrough, "after `through`", problems);
        }
    }

    fn note(&self, days: Vec<&Day>, code: Code, when: &'static str, problems: &Problems) {
        let amount: Money = days.iter().map(|day| day.amount).sum();
        if amount.is_zero() {
            return;
        }
        let all = Day { place: days[0].place.clone(), rows: days.iter().map(|day| day.rows).sum(), amount };
        let cause =
            say!("{rows} is dated {when}, and is not posted", rows = self.describe(&all), when = Message::from(when));
        problems.note(code, &all.place, cause, "nothing to do if the dates are right");
    }
}

/// A year either side of these days, or as far as the dates go on without a break.
pub fn plausible_days(dates: &BTreeSet<Date>, first: Date, last: Date) -> RangeInclusive<Date> {
    let earliest = unbroken_to(first, dates.range(..first).rev()).min(first.plus_days(-YEAR_DAYS));
    let latest = unbroken_to(last, dates.range(last..)).max(last.plus_days(YEAR_DAYS));
    earliest..=latest
}

/// The last of the dates that follow on from an edge of the book.
fn unbroken_to<'a>(mut edge: Date, outward: impl Iterator<Item = &'a Date>) -> Date {
    for &date in outward {
        let longest_break = if date.is_month_end() { YEAR_DAYS } else { LONGEST_BREAK_DAYS };
        if date.days_since(edge).abs() > longest_break {
            break;
        }
        edge = date;
    }
    edge
}

/// What was approved of the years that `first_year` has since left behind.
#[derive(Clone, Debug)]
pub struct LeftBehind {
    pub days: Range<Date>,
    /// The hashes of the files that were approved while the book had those days.
    pub hashes: BTreeSet<String>,
}

impl LeftBehind {
    fn explains(&self, stray: &Stray, inputs: &[&InputFile]) -> bool {
        let file = inputs.iter().find(|file| file.place.file == stray.warning.place.file);
        self.days.contains(&stray.date) && file.is_some_and(|file| self.has(file))
    }

    fn has(&self, file: &InputFile) -> bool {
        file.sha256().is_ok_and(|hash| self.hashes.contains(hash))
    }
}

pub fn warn_of_strays(strays: &[Stray], left_behind: Option<&LeftBehind>, inputs: &[&InputFile], problems: &Problems) {
    let mut said: BTreeMap<&str, usize> = BTreeMap::new();
    for stray in strays {
        if left_behind.is_some_and(|years| years.explains(stray, inputs)) {
            continue;
        }
        let said = said.entry(&stray.warning.place.file).or_default();
        *said += 1;
        if *said <= MOST_WARNINGS {
            problems.add(stray.warning.clone());
        }
    }
}
