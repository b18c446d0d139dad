//! Dates, fiscal years and pay periods. The only module that sees chrono.

use std::fmt;
use std::time::{SystemTime, UNIX_EPOCH};

use chrono::{Datelike, NaiveDate};
use serde::{Deserialize, Serialize};

use crate::base::message::say;
use crate::base::problem::Fault;

/// The years that a given date may fall in.
pub const YEARS: std::ops::RangeInclusive<i32> = 1900..=2199;
pub const MONTHS: [&str; 12] = [
    "January",
    "February",
    "March",
    "April",
    "May",
    "June",
    "July",
    "August",
    "September",
    "October",
    "November",
    "December",
];

/// A calendar day. It displays and parses as `2026-09-30`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub struct Date(NaiveDate);

impl Date {
    /// The day, if there is one, in the years 1900 to 2199.
    pub fn new(year: i32, month: u32, day: u32) -> Option<Date> {
        if !YEARS.contains(&year) {
            return None;
        }
        NaiveDate::from_ymd_opt(year, month, day).map(Date)
    }

    /// The same, but a real day of another year is told from one that does not exist.
    pub(crate) fn checked(year: i32, month: u32, day: u32) -> Option<Result<Date, Fault>> {
        let date = Date(NaiveDate::from_ymd_opt(year, month, day)?);
        Some(Year::checked(year).map(|_| date))
    }

    /// The calendar year.
    pub fn year(self) -> i32 {
        self.0.year()
    }

    /// The month, from 1.
    pub fn month(self) -> u32 {
        self.0.month()
    }

    /// The day of the month, from 1.
    pub fn day(self) -> u32 {
        self.0.day()
    }

    pub(crate) fn read(text: &str) -> Result<Date, Fault> {
        let parse = || {
            let (year, rest) = text.trim().split_once('-')?;
            let (month, day) = rest.split_once('-')?;
            Date::checked(year.parse().ok()?, month.parse().ok()?, day.parse().ok()?)
        };
        let remedy = "write year, month and day, as 2026-09-30, from 1900 to 2199";
        parse().unwrap_or_else(|| Err(Fault::new("is not a date", remedy)))
    }

    /// Today in UTC. Only approving and locking ask.
    pub(crate) fn today() -> Date {
        Moment::now().day
    }

    pub(crate) fn plus_days(self, days: i32) -> Date {
        let day = self.0.num_days_from_ce().saturating_add(days);
        Date(NaiveDate::from_num_days_from_ce_opt(day).unwrap_or(NaiveDate::MAX))
    }

    pub(crate) fn days_since(self, earlier: Date) -> i32 {
        self.0.num_days_from_ce() - earlier.0.num_days_from_ce()
    }

    /// Mondays to Fridays after `earlier`, through this day.
    pub(crate) fn weekdays_since(self, earlier: Date) -> i64 {
        let days = (1..=self.days_since(earlier)).map(|days| earlier.plus_days(days));
        days.map(|day| i64::from(day.0.weekday().num_days_from_monday() < 5)).sum()
    }

    /// The last day of a month, counted in months from January of the year 0.
    fn month_end(months: i32) -> Date {
        let next =
            NaiveDate::from_ymd_opt((months + 1).div_euclid(12), (months + 1).rem_euclid(12).unsigned_abs() + 1, 1);
        Date(next.unwrap_or(NaiveDate::MAX)).plus_days(-1)
    }

    pub(crate) fn is_month_end(self) -> bool {
        self == self.month_end_after(0)
    }

    fn months(self) -> i32 {
        self.year() * 12 + self.0.month0().cast_signed()
    }

    /// The last day of the month that lies so many months from this day's.
    pub(crate) fn month_end_after(self, months: i32) -> Date {
        Date::month_end(self.months() + months)
    }
}

/// A minute of a day, in UTC.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Moment {
    day: Date,
    minute: u64,
}

impl Moment {
    pub fn now() -> Moment {
        let minutes = SystemTime::now().duration_since(UNIX_EPOCH).map_or(0, |elapsed| elapsed.as_secs() / 60);
        let day = Date(NaiveDate::default()).plus_days(i32::try_from(minutes / 1_440).unwrap_or(0));
        Moment { day, minute: minutes % 1_440 }
    }
}

impl fmt::Display for Moment {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{} at {:02}:{:02} UTC", self.day, self.minute / 60, self.minute % 60)
    }
}

impl fmt::Display for Date {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{:04}-{:02}-{:02}", self.year(), self.month(), self.day())
    }
}

impl fmt::Debug for Date {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}

impl From<Date> for String {
    fn from(date: Date) -> String {
        date.to_string()
    }
}

impl TryFrom<String> for Date {
    type Error = chrono::ParseError;
    fn try_from(text: String) -> Result<Date, Self::Error> {
        text.parse().map(Date)
    }
}

/// A fiscal year, numbered for the calendar year that it ends in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Year(i32);

impl Year {
    pub fn new(number: i32) -> Option<Year> {
        YEARS.contains(&number).then_some(Year(number))
    }

    fn checked(number: i32) -> Result<Year, Fault> {
        let remedy = "give a year of four digits, from 1900 to 2199";
        Year::new(number).ok_or_else(|| {
            Fault::new(say!(year_out_of_range = "is outside the limit of the years 1900 to 2199"), remedy)
        })
    }

    pub fn read(text: &str) -> Result<Year, Fault> {
        let number = text.trim().parse();
        Year::checked(number.map_err(|_| Fault::new("is not a year", "write four digits, as 2026, from 1900 to 2199"))?)
    }

    pub fn number(self) -> i32 {
        self.0
    }

    pub fn previous(self) -> Year {
        Year(self.0 - 1)
    }

    pub fn next(self) -> Year {
        Year(self.0 + 1)
    }

    pub fn through(self, last: Year) -> impl Iterator<Item = Year> {
        (self.0..=last.0).map(Year)
    }
}

impl fmt::Display for Year {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(out)
    }
}

/// Fiscal years that end on the last day of one month.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Calendar {
    last_month: i32,
}

impl Calendar {
    pub const FEDERAL: Calendar = Calendar { last_month: 9 };

    /// From the year's last day, as `06-30`.
    pub fn read(text: &str) -> Result<Calendar, Fault> {
        let last = Date::read(&format!("2001-{}", text.replace("02-29", "02-28"))).ok();
        last.filter(|&day| day == day.month_end_after(0))
            .map(|day| Calendar { last_month: day.month().cast_signed() })
            .ok_or_else(|| Fault::new("is not the last day of a month", "write month and day, as \"06-30\""))
    }

    pub fn year_of(self, date: Date) -> Year {
        Year(date.year() + i32::from(date.month().cast_signed() > self.last_month))
    }

    pub fn start(self, year: Year) -> Date {
        self.end(year.previous()).plus_days(1)
    }

    pub fn end(self, year: Year) -> Date {
        Date::month_end(year.0 * 12 + self.last_month - 1)
    }

    pub fn quarter_ends(self, year: Year) -> [Date; 4] {
        [-9, -6, -3, 0].map(|months| self.end(year).month_end_after(months))
    }

    /// The accounting period, 1 to 12.
    pub fn period(self, date: Date) -> i32 {
        (date.month().cast_signed() - self.last_month - 1).rem_euclid(12) + 1
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn day(text: &str) -> Date {
        Date::read(text).unwrap()
    }

    #[test]
    fn the_federal_year_runs_from_october() {
        let federal = Calendar::FEDERAL;
        assert_eq!(federal.year_of(day("2025-10-01")), Year(2026));
        assert_eq!(federal.year_of(day("2025-09-30")), Year(2025));
        assert_eq!(federal.start(Year(2026)), day("2025-10-01"));
        assert_eq!(federal.quarter_ends(Year(2026)), ["2025-12-31", "2026-03-31", "2026-06-30", "2026-09-30"].map(day));
        assert_eq!(["2025-10-31", "2026-09-01"].map(|text| federal.period(day(text))), [1, 12]);
    }

    #[test]
    fn other_years_end_with_their_month() {
        assert_eq!(Calendar::read("02-28").unwrap().end(Year(2024)), day("2024-02-29"));
        assert_eq!(Calendar::read("12-31").unwrap().year_of(day("2024-12-31")), Year(2024));
        assert!(Calendar::read("06-15").is_err());
    }

    #[test]
    fn weekdays_leave_out_the_first_day_and_weekends() {
        assert_eq!(day("2022-09-30").weekdays_since(day("2022-09-10")), 15);
        assert_eq!(day("2022-09-11").weekdays_since(day("2022-09-10")), 0);
    }
}
