//! The `[[leave]]` records: a liability given outright, or the provider's hours and rates.

use std::collections::BTreeMap;

use rust_decimal::{Decimal, RoundingStrategy};

use super::scope::{Scope, not_negative};
use crate::base::calendar::Date;
use crate::base::money::{Money, Rate, Rounding, Unrounded, spelling};
use crate::base::names::Unit;
use crate::base::pay_calendar::{YEAR_HOURS, hourly_rate};
use crate::base::problem::{Code, Fault, Place, Problems};
use crate::base::record::{FromField, Record, Value};
use crate::base::wording::count;
use crate::input::records::Gist;
use crate::input::{Holds, Key, clock_hours};

/// In dollars. Past these a salary stands where an hourly rate should, or the reverse. They are this project's.
const HIGHEST_HOURLY: i64 = 1_000;
const LOWEST_ANNUAL: i64 = 5_000;

pub(super) const LEAVE: [Key; 8] = [
    Key::new("hours", Holds::Count).required().fine(),
    Key::new("hourly_rate", Holds::Dollars).rate().fine(),
    Key::new("annual_salary", Holds::Dollars).rate(),
    Key::new("date", Holds::Date).required().grouping(),
    Key::new("fund", Holds::Text).grouping(),
    Key::new("cost_center", Holds::Text).grouping(),
    Key::EMPLOYEE_ID,
    Key::new("benefits", Holds::Text),
];

/// A record of the book, or a row of a leave file.
#[derive(Clone, Debug)]
pub struct Leave {
    pub date: Date,
    pub unit: Unit,
    pub owed: Owed,
    /// The employer's taxes on it.
    pub benefits: Option<Rate>,
    pub place: Place,
}

#[derive(Clone, Copy, Debug)]
pub enum Owed {
    Given(Money),
    /// Negative hours are leave that was advanced.
    Hours {
        hours: Decimal,
        pay: Pay,
    },
}

#[derive(Clone, Copy, Debug)]
pub enum Pay {
    Hourly(Decimal),
    Annual(Money),
}

/// Hours or an hourly rate. It has six decimals and is under a million, so the product of two is exact.
struct Fine(Decimal);

impl FromField for Fine {
    const EXAMPLE: &'static str = "\"17.25\"";

    fn from_field(value: &Value) -> Result<Fine, Fault> {
        let text = value.text()?.trim();
        let number = spelling::decimal(text).or_else(|| spelling::decimal(&Money::read(text).ok()?.to_string()));
        number
            .filter(|number| number.abs() < Decimal::from(1_000_000))
            .map(|number| Fine(number.round_dp_with_strategy(6, RoundingStrategy::MidpointAwayFromZero)))
            .ok_or_else(|| Fault::new("is not a number under a million", "write it as 17.25, and check its column"))
    }
}

/// The same, or hours and minutes.
struct Hours(Decimal);

impl FromField for Hours {
    const EXAMPLE: &'static str = Fine::EXAMPLE;

    fn from_field(value: &Value) -> Result<Hours, Fault> {
        let in_decimals = clock_hours(value.text()?.trim()).map(|hours| Value::Bare(hours.to_string()));
        Fine::from_field(in_decimals.as_ref().unwrap_or(value)).map(|Fine(hours)| Hours(hours))
    }
}

impl Leave {
    pub(super) fn read_all(book: &Record, scope: &Scope) -> Vec<Leave> {
        let records = scope.records(book, "leave", &LEAVE, |record| Leave::read(record, scope), Leave::gist);
        warn_of_odd_rates(&records, book.problems);
        refuse_doubles(&records, book.problems);
        records
    }

    fn read(record: &Record, scope: &Scope) -> Option<Leave> {
        // The reader tells rows apart by the id. It is not kept, so nothing can show it.
        record.field("employee_id");
        let date = record.required("date");
        let unit = scope.carrying_unit(record, date);
        let benefits = record.optional::<Rate>("benefits");
        if benefits.is_some_and(|rate| rate.is_negative() || rate > Rate::WHOLE) {
            record.refuse("benefits", "is not from 0% to 100%", "give the employer's taxes as a rate, as \"7.65%\"");
        }
        let owed = Owed::read(record);
        Some(Leave { date: date?, unit: unit?, owed: owed?, benefits, place: record.place.clone() })
    }

    fn gist(&self) -> Gist {
        Gist::on(self.date, self.owed.value()).of(&self.unit)
    }

    pub fn hours(&self) -> Option<Decimal> {
        match self.owed {
            Owed::Given(_) => None,
            Owed::Hours { hours, .. } => Some(hours),
        }
    }
}

impl Owed {
    /// Hours times the hourly rate, rounded to the cent. A salary's hourly rate is itself rounded, 5 U.S.C. 5504(b).
    pub fn value(self) -> Money {
        match self {
            Owed::Given(amount) => amount,
            Owed::Hours { hours, pay: Pay::Annual(salary) } => {
                let hourly = hourly_rate(salary);
                Unrounded::product(hourly, hours).round(Rounding::Cents)
            }
            Owed::Hours { hours, pay: Pay::Hourly(rate) } => {
                let dollars = (hours * rate).round_dp_with_strategy(2, RoundingStrategy::MidpointAwayFromZero);
                Unrounded::product(Money::from_cents(100), dollars).round(Rounding::Cents)
            }
        }
    }

    fn read(record: &Record) -> Option<Owed> {
        let by_hours = ["hours", "hourly_rate", "annual_salary"].map(|key| record.has(key)).contains(&true);
        match (record.has("liability"), by_hours) {
            (true, false) => return not_negative(record, "liability").map(Owed::Given),
            (false, true) => return Owed::read_hours(record),
            (true, true) => record.refuse("liability", "is given beside hours or a rate", "keep one of the two"),
            (false, false) => {
                record.missing("liability", "add `liability = \"1,000.00\"`, or a `file` of hours and rates")
            }
        }
        None
    }

    fn read_hours(record: &Record) -> Option<Owed> {
        let errors = record.problems.errors();
        let hours = record.required::<Hours>("hours");
        let hourly = record.optional::<Fine>("hourly_rate").map(|rate| rate.0);
        let annual = not_negative(record, "annual_salary");
        if hourly.is_some_and(|rate| rate < Decimal::ZERO) {
            record.refuse("hourly_rate", "is negative", "give advanced leave as negative hours at a positive rate");
        }
        let Hours(hours) = hours.filter(|_| record.problems.errors() == errors)?;
        if hours.abs() > Decimal::from(YEAR_HOURS) && record.has("employee_id") {
            let cause = format!("{hours} hours of leave are more than one person works in a year");
            record.problems.warn(Code::BadValue, record.place_of("hours"), cause, "check the row and its decimal mark");
        }
        let hourly = hourly.filter(|rate| !rate.is_zero()).map(Pay::Hourly);
        let annual = annual.filter(|salary| !salary.is_zero()).map(Pay::Annual);
        let pay = hourly.or(annual).or(hours.is_zero().then_some(Pay::Hourly(Decimal::ZERO)));
        if pay.is_none() {
            let remedy = "give `hourly_rate` or `annual_salary`; name the file's heading in `columns` if it differs";
            record.problems.error(Code::MissingKey, record.place, "these hours of leave have no rate of pay", remedy);
        }
        Some(Owed::Hours { hours, pay: pay? })
    }
}

/// Once for each file, since a column that is taken for another is wrong in every row.
fn warn_of_odd_rates(records: &[Leave], problems: &Problems) {
    let odd = records.iter().filter_map(|leave| match leave.owed {
        Owed::Hours { pay: Pay::Hourly(rate), .. } if rate > HIGHEST_HOURLY.into() => {
            Some((leave, format!("an hourly rate of {rate} is too high")))
        }
        Owed::Hours { pay: Pay::Annual(salary), .. } if salary < Money::from_cents(100).times_whole(LOWEST_ANNUAL) => {
            Some((leave, format!("an annual salary of {} is too low", salary.grouped())))
        }
        _ => None,
    });
    for rows in Vec::from_iter(odd).chunk_by(|a, b| a.0.place.file == b.0.place.file) {
        let (first, what) = &rows[0];
        let value: Money = rows.iter().map(|(leave, _)| leave.owed.value()).sum();
        let cause = format!("{what} to be right (leave of {} in {})", value.grouped(), count(rows.len(), "such row"));
        let remedy =
            "give an hour's pay as `hourly_rate` and a year's as `annual_salary`; a file may have both columns";
        problems.warn(Code::BadValue, &first.place, cause, remedy);
    }
}

/// Rows of hours add up, but a liability given outright is all that its fund and cost center owe that day.
fn refuse_doubles(records: &[Leave], problems: &Problems) {
    let mut seen: BTreeMap<_, &Leave> = BTreeMap::new();
    for leave in records {
        let earlier = seen.insert((leave.date, &leave.unit), leave);
        if let Some(earlier) = earlier.filter(|earlier| earlier.hours().is_none() || leave.hours().is_none()) {
            let cause = format!("that day's leave liability is already given at {}", earlier.place);
            problems.error(Code::Duplicate, &leave.place, cause, "keep one of the two, or add them together");
        }
    }
}
