//! Dates that make no sense: a mistyped year, back pay that will never post, pay before its period.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::RangeInclusive;

use super::gather::FileSums;
use super::terms::Reading;
use crate::calendar::Date;
use crate::input::value::stray::{self, strays};
use crate::money::Money;
use crate::problem::{Code, Place, Problems, Spot};
use crate::wording::count;

/// The longest step from one regular period to the next, or from a period's end to its usual pay date.
const MONTH: i32 = 35;
const HALF_YEAR: i32 = 183;
const YEAR: i32 = 366;
const MOST_WARNINGS: usize = 5;

/// One file's pay for one day.
#[derive(Clone, Copy)]
struct Day {
    gross: Money,
    rows: u64,
    first_row: u64,
}

impl Day {
    fn of(&self, file: &FileSums) -> (Place, String) {
        (
            file.place().at(Spot::Row(self.first_row, None)),
            format!("pay of {} in {}", self.gross.grouped(), count(self.rows, "row")),
        )
    }
}

fn by<K: Ord>(file: &FileSums, key: impl Fn(&super::extract::GroupKey) -> K) -> BTreeMap<K, Day> {
    let mut days = BTreeMap::new();
    for group in &file.groups {
        let span = group.rows[0];
        let day = days.entry(key(&group.key)).or_insert(Day { gross: Money::ZERO, rows: 0, first_row: span.first });
        day.gross += group.pay.gross();
        day.rows += span.count;
        day.first_row = day.first_row.min(span.first);
    }
    days
}

pub fn check(files: &[&FileSums], reading: &Reading, problems: &Problems) {
    let by_day: Vec<BTreeMap<Date, Day>> = files.iter().map(|file| by(file, |key| reading.day_of(key))).collect();
    let mut together: BTreeMap<Date, Day> = BTreeMap::new();
    for (&date, day) in by_day.iter().flatten() {
        let sum = together.entry(date).or_insert(Day { gross: Money::ZERO, rows: 0, ..*day });
        sum.gross += day.gross;
        sum.rows += day.rows;
    }
    let all: BTreeSet<Date> = together.keys().copied().collect();
    let Some(middle) = all.iter().nth(all.len() / 2) else { return };
    let days = reading.days(middle.plus_days(-2 * YEAR));
    // Sums for a quarter or a year are dated at a month's end.
    let far = strays(&all, &days, |date| if date.is_month_end() { YEAR } else { HALF_YEAR });
    // The periods next to the book's days are often given for its accruals.
    let nearby = days.start().plus_days(-MONTH)..=days.end().plus_days(MONTH);
    for (file, own) in files.iter().zip(&by_day) {
        let is_odd = |date: &Date| {
            let is_odd_among_all = || is_out_of_place(*date, &together, &days) || leaves_a_gap(*date, &all, &days);
            far.contains(date) || is_out_of_place(*date, own, &days) || (!nearby.contains(date) && is_odd_among_all())
        };
        for (date, day) in own.iter().filter(|(date, _)| is_odd(date)).take(MOST_WARNINGS) {
            let (place, pay) = day.of(file);
            let fate = match *date {
                date if date > reading.through => "far after `through`, and is not posted",
                date if Some(date) < reading.start => "long before first_year, and is never posted",
                _ => "far from the file's other pay",
            };
            let remedy = "check its year; if it is back pay, date it in the period that pays it; if it is right, `exclude` it or move the file";
            problems.warn(Code::StrayDate, &place, format!("{pay} is dated {date}, {fate}"), remedy);
        }
        check_pay_dates(file, reading, &is_odd, problems);
    }
}

/// A day with no neighbour in its file, and little pay or a twin in another year.
fn is_out_of_place(date: Date, file: &BTreeMap<Date, Day>, days: &RangeInclusive<Date>) -> bool {
    let Some(&own) = file.get(&date) else { return false };
    let is_alone = file.range(date.plus_days(-MONTH)..=date.plus_days(MONTH)).count() == 1;
    let twins = stray::twins(date, [-1, 1]);
    let mut twins = twins.filter(|twin| days.contains(twin)).filter_map(|twin| file.get(&twin));
    let is_small = || file.range(days.clone()).any(|(_, other)| own.gross.abs().times_whole(2) < other.gross);
    match days.contains(&date) {
        true => !date.is_month_end() && twins.any(|twin| own.rows * 4 <= twin.rows),
        false => {
            twins.any(|twin| own.rows * 2 <= twin.rows || (is_alone && !date.is_month_end()))
                || (is_alone && is_small())
        }
    }
}

/// A day with no neighbour, whose twin in another year is missing from between the others.
fn leaves_a_gap(date: Date, all: &BTreeSet<Date>, days: &RangeInclusive<Date>) -> bool {
    let near = |day: Date| all.range(day.plus_days(-MONTH)..=day.plus_days(MONTH)).count();
    let mut twins = stray::twins(date, [-1, 1]);
    near(date) == 1 && twins.any(|twin| days.contains(&twin) && !all.contains(&twin) && near(twin) > 1)
}

fn check_pay_dates(file: &FileSums, reading: &Reading, is_said: &dyn Fn(&Date) -> bool, problems: &Problems) {
    let runs = by(file, |key| (key.period_end, key.pay_date));
    let odd = runs.iter().filter_map(|(&(period_end, pay_date), day)| {
        let lag = pay_date.days_since(period_end);
        let is_unposted =
            Some(period_end) < reading.start && Some(pay_date) >= reading.start && !reading.terms.goes_by_pay_date();
        let (why, remedy) = match lag {
            _ if pay_date < reading.period_start(period_end) => ("before that period begins", "check both dates"),
            _ if is_said(&period_end) => return None,
            _ if is_unposted && lag > MONTH.max(reading.source.pay_lag_days.unwrap_or(0)) => (
                "so it is paid in this book but was earned before first_year, and its cost is never posted",
                "unless [[opening]] owes it, date back pay in the period that pays it, or move first_year back",
            ),
            _ if lag > YEAR - MONTH && pay_date > reading.through => {
                ("about a year later or more, and after `through`", "check its year")
            }
            _ => return None,
        };
        let (place, pay) = day.of(file);
        Some((place, format!("{pay} for the period ending {period_end} is paid on {pay_date}, {why}"), remedy))
    });
    odd.take(MOST_WARNINGS).for_each(|(place, cause, remedy)| problems.warn(Code::StrayDate, &place, cause, remedy));
}
