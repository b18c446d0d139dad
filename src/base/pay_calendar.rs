//! The calendars that payrolls are run by.

use crate::base::calendar::Date;
use crate::base::money::{Money, Rate, Rounding};
use crate::base::names::words;

/// Hours in a work year, 5 U.S.C. 5504(b).
pub const YEAR_HOURS: i64 = 2_087;

/// It is rounded to the cent before it is multiplied.
pub fn hourly_rate(salary: Money) -> Money {
    salary.times_over(1.into(), YEAR_HOURS.into(), Rounding::Cents)
}

words! {
    Frequency { Weekly = "weekly", Biweekly = "biweekly", SemiMonthly = "semi-monthly", Monthly = "monthly" }
}

impl Frequency {
    /// The first day of the period that ends on this day.
    pub fn period_start(self, end: Date) -> Date {
        PayCalendar::new(self, end).end(-1).plus_days(1)
    }

    /// Of the longest period.
    pub fn days(self) -> i32 {
        match self {
            Frequency::Weekly => 7,
            Frequency::Biweekly => 14,
            Frequency::SemiMonthly => 16,
            Frequency::Monthly => 31,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PayCalendar {
    pub frequency: Frequency,
    /// The end of one of its periods.
    anchor: Date,
}

/// That day of the month so many months on, or the month's last if it is shorter.
fn day_of_month(from: Date, months: i32, day: u32) -> Date {
    let last = from.month_end_after(months);
    last.plus_days(-last.day().saturating_sub(day).cast_signed())
}

impl PayCalendar {
    pub fn new(frequency: Frequency, anchor: Date) -> PayCalendar {
        PayCalendar { frequency, anchor }
    }

    /// The end of the period that lies so many after the anchor's.
    fn end(self, periods: i32) -> Date {
        const LAST: u32 = 31;
        let day = if self.anchor.is_month_end() { LAST } else { self.anchor.day() };
        match self.frequency {
            Frequency::Weekly | Frequency::Biweekly => self.anchor.plus_days(periods * self.frequency.days()),
            Frequency::Monthly => day_of_month(self.anchor, periods, day),
            Frequency::SemiMonthly => {
                let days = match day {
                    15 | LAST => [15, LAST],
                    ..15 => [day, day + 15],
                    _ => [day - 15, day],
                };
                let halves = periods + i32::from(day > 15);
                day_of_month(self.anchor, halves.div_euclid(2), days[usize::from(halves % 2 != 0)])
            }
        }
    }

    /// The number of the latest period that ends by this day.
    fn number_by(self, date: Date) -> i32 {
        let months =
            (date.year() - self.anchor.year()) * 12 + date.month().cast_signed() - self.anchor.month().cast_signed();
        let mut number = match self.frequency {
            Frequency::Weekly | Frequency::Biweekly => date.days_since(self.anchor).div_euclid(self.frequency.days()),
            Frequency::SemiMonthly => 2 * months + 1,
            Frequency::Monthly => months,
        };
        while self.end(number) > date {
            number -= 1;
        }
        number
    }

    pub fn latest_by(self, date: Date) -> Date {
        self.end(self.number_by(date))
    }

    pub fn has(self, date: Date) -> bool {
        self.latest_by(date) == date
    }

    /// The ends of the periods after one day, through another.
    pub fn ends(self, after: Date, through: Date) -> impl DoubleEndedIterator<Item = Date> {
        (self.number_by(after) + 1..=self.number_by(through)).map(move |number| self.end(number))
    }

    /// How much has been earned since a period's end: each whole period, and the next one's weekdays that have passed.
    pub fn earned_since(self, base: Date, date: Date) -> Elapsed {
        let last = self.number_by(date.max(base));
        Elapsed {
            periods: i64::from(last - self.number_by(base)),
            weekdays: date.weekdays_since(self.end(last)),
            out_of: self.end(last + 1).weekdays_since(self.end(last)).max(1),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Elapsed {
    pub periods: i64,
    pub weekdays: i64,
    pub out_of: i64,
}

impl Elapsed {
    fn parts(self) -> i64 {
        self.periods * self.out_of + self.weekdays
    }

    /// A period's amount for this time, from the exact fraction.
    pub fn of(self, amount: Money, rounding: Rounding) -> Money {
        amount.times_over(self.parts().into(), self.out_of.into(), rounding)
    }

    /// For display.
    pub fn percent(self) -> Rate {
        Rate::fraction(self.parts(), self.out_of)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn day(text: &str) -> Date {
        Date::read(text).unwrap()
    }

    fn ends(frequency: Frequency, anchor: &str) -> String {
        crate::base::wording::list(
            PayCalendar::new(frequency, day(anchor)).ends(day("2026-01-31"), day("2026-03-15")),
            " ",
        )
    }

    #[test]
    fn periods_end_by_the_calendar() {
        assert_eq!(ends(Frequency::Biweekly, "2026-09-19"), "2026-02-07 2026-02-21 2026-03-07");
        assert_eq!(ends(Frequency::SemiMonthly, "2026-09-30"), "2026-02-15 2026-02-28 2026-03-15");
        assert_eq!(ends(Frequency::SemiMonthly, "2025-07-25"), "2026-02-10 2026-02-25 2026-03-10");
        assert_eq!(ends(Frequency::Monthly, "2026-06-30"), "2026-02-28");
        assert_eq!(Frequency::SemiMonthly.period_start(day("2026-02-28")), day("2026-02-16"));
    }

    #[test]
    fn the_share_is_of_the_next_periods_weekdays() {
        let share = |frequency, base, date| PayCalendar::new(frequency, day(base)).earned_since(day(base), day(date));
        assert_eq!(share(Frequency::Biweekly, "2026-09-05", "2026-09-30").percent().to_string(), "180%");
        assert_eq!(share(Frequency::Weekly, "2026-09-26", "2026-09-30").percent().to_string(), "60%");
        let monthly = share(Frequency::Monthly, "2026-09-20", "2026-09-30");
        assert_eq!(monthly.percent().to_string(), "36.3636%");
        assert_eq!(monthly.of(Money::from_cents(2_200_000_000), Rounding::Cents), Money::from_cents(800_000_000));
    }
}
