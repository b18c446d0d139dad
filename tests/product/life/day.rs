//! A calendar that shares nothing with the product's.

use std::fmt;

/// Days since 1 January 2022, a Saturday.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Day(i32);

fn days_in(year: i32, month: i32) -> i32 {
    match month {
        2 if year % 4 == 0 => 29,
        2 => 28,
        4 | 6 | 9 | 11 => 30,
        _ => 31,
    }
}

struct Written {
    year: i32,
    month: i32,
    day: i32,
}

impl Day {
    pub fn new(year: i32, month: i32, day: i32) -> Day {
        let in_years: i32 = (2022..year).map(|year| 337 + days_in(year, 2)).sum();
        let in_months: i32 = (1..month).map(|month| days_in(year, month)).sum();
        Day(in_years + in_months + day - 1)
    }

    pub fn parse(text: &str) -> Day {
        let parts: Vec<i32> = text.split('-').map(|part| part.parse().unwrap()).collect();
        Day::new(parts[0], parts[1], parts[2])
    }

    pub fn year_start(fiscal_year: i32) -> Day {
        Day::new(fiscal_year - 1, 10, 1)
    }

    pub fn year_end(fiscal_year: i32) -> Day {
        Day::new(fiscal_year, 9, 30)
    }

    fn written(self) -> Written {
        let mut date = Written { year: 2022, month: 1, day: self.0 + 1 };
        while date.day > days_in(date.year, date.month) {
            date.day -= days_in(date.year, date.month);
            date.year += date.month / 12;
            date.month = date.month % 12 + 1;
        }
        date
    }

    pub fn plus(self, days: i32) -> Day {
        Day(self.0 + days)
    }

    pub fn month(self) -> i32 {
        self.written().month
    }

    pub fn day_of_month(self) -> i32 {
        self.written().day
    }

    pub fn fiscal_year(self) -> i32 {
        let date = self.written();
        date.year + i32::from(date.month >= 10)
    }

    /// The first end of a month after this day.
    pub fn next_month_end(self) -> Day {
        let date = self.plus(1).written();
        Day::new(date.year, date.month, days_in(date.year, date.month))
    }

    pub fn days_since(self, earlier: Day) -> i32 {
        self.0 - earlier.0
    }

    pub fn weekdays_since(self, earlier: Day) -> i64 {
        (earlier.0 + 1..=self.0).filter(|day| day % 7 >= 2).count() as i64
    }
}

impl fmt::Display for Day {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Written { year, month, day } = self.written();
        write!(out, "{year}-{month:02}-{day:02}")
    }
}

impl fmt::Debug for Day {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}
