//! Where an employer's usual spacing puts its other pay dates.
//!
//! Weekends and holidays move a pay date, and an off-cycle run is on no calendar. So each of several known dates
//! gives its own forecast, and the middle one is taken: 31 March, 30 April and 29 May put the next on 30 June.

use crate::base::calendar::Date;
use crate::base::pay_calendar::{Frequency, PayCalendar};

const FORECASTS: usize = 5;
/// How far a weekend and a holiday can move a pay date.
const MOVED_DAYS: i32 = 4;

fn middle<T: Ord + Copy>(mut values: Vec<T>) -> Option<T> {
    values.sort_unstable();
    values.get(values.len() / 2).copied()
}

fn frequency(dates: &[Date]) -> Option<Frequency> {
    let spacings: Vec<i32> = dates.windows(2).map(|pair| pair[1].days_since(pair[0])).collect();
    let fortnights = spacings.iter().filter(|&&days| days == Frequency::Biweekly.days()).count();
    let is_biweekly = fortnights * 3 >= spacings.len() * 2;
    match middle(spacings)? {
        6..=8 => Some(Frequency::Weekly),
        13..=18 if is_biweekly => Some(Frequency::Biweekly),
        13..=18 => Some(Frequency::SemiMonthly),
        27..=34 => Some(Frequency::Monthly),
        _ => None,
    }
}

/// The pay date that should follow these, which are in order.
pub fn next_after(dates: &[Date]) -> Option<Date> {
    let frequency = frequency(dates)?;
    let after = dates.last()?.plus_days(MOVED_DAYS);
    let forecast = |&known| PayCalendar::new(frequency, known).ends(after, after.plus_days(frequency.days())).next();
    middle(dates.iter().rev().take(FORECASTS).filter_map(forecast).collect())
}

/// The one that should have come before them.
pub fn last_before(dates: &[Date]) -> Option<Date> {
    let frequency = frequency(dates)?;
    let by = dates.first()?.plus_days(-MOVED_DAYS - 1);
    middle(dates.iter().take(FORECASTS).map(|&known| PayCalendar::new(frequency, known).latest_by(by)).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_moved_or_off_cycle_date_does_not_move_the_next() {
        let day = |text: &str| Date::read(&format!("2026-{text}")).unwrap();
        for (dates, next) in [
            ("03-31 04-30 05-29", "06-30"),
            ("03-01 04-01 05-01 05-29", "07-01"),
            ("02-28 03-31 04-30 05-31 06-12", "06-30"),
            ("05-08 05-22 06-05 06-18", "07-03"),
            ("04-15 04-30 05-15 05-29 06-15", "06-30"),
        ] {
            assert_eq!(next_after(&Vec::from_iter(dates.split(' ').map(day))), Some(day(next)), "{dates}");
        }
    }
}
