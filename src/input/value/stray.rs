//! Dates that lie so far from the rest that their year is probably mistyped.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use crate::calendar::Date;

/// The dates that no chain of others joins to the book's days. `reach` is the longest step from each date.
pub fn strays(dates: &BTreeSet<Date>, days: &RangeInclusive<Date>, reach: impl Fn(Date) -> i32) -> BTreeSet<Date> {
    let beyond = |mut edge: Date, outward: &mut dyn Iterator<Item = Date>| -> Vec<Date> {
        let is_joined = |date: &Date| {
            let step = date.days_since(std::mem::replace(&mut edge, *date));
            step.abs() <= reach(*date)
        };
        outward.skip_while(is_joined).collect()
    };
    let earlier = beyond(*days.start(), &mut dates.range(..days.start()).rev().copied());
    let later = beyond(*days.end(), &mut dates.range(days.end()..).copied());
    earlier.into_iter().chain(later).collect()
}

/// The same day in other years, so many from its own.
pub fn twins<const N: usize>(date: Date, years: [i32; N]) -> impl Iterator<Item = Date> {
    years.into_iter().filter_map(move |years| Date::new(date.year() + years, date.month(), date.day()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn history_is_joined_to_the_book_and_a_slip_is_not() {
        let date = |text: &str| Date::read(text).unwrap();
        let dates = ["2015-11-15", "2025-01-10", "2025-06-10", "2025-11-15", "2052-11-15"].map(date).into();
        let found = strays(&dates, &(date("2025-10-01")..=date("2026-09-30")), |_| 180);
        assert_eq!(found, ["2015-11-15", "2052-11-15"].map(date).into());
    }
}
