//! The `[[leave]]` records: a liability given outright, or the provider's hours and rates.

use std::collections::BTreeMap;

use rust_decimal::{Decimal, RoundingStrategy};

use super::scope::{AS_OF, COST_CENTER, FUND, Scope, not_negative};
use super::section::{Season, Section};
use crate::base::calendar::Date;
use crate::base::message::{RecordKind, counted, say};
use crate::base::money::{Money, Rate, Rounding, Unrounded, spelling};
use crate::base::names::Unit;
use crate::base::pay_calendar::{YEAR_HOURS, hourly_rate};
use crate::base::problem::{Code, Fault, Place, Problems};
use crate::base::record::{FromField, Key, Record, Regime, Value, ValueKind, keys};

use crate::input::records::Gist;
use crate::input::{self, clock_hours, column};

/// In dollars. Past these a salary stands where an hourly rate should, or the reverse. They are this project's.
const HIGHEST_HOURLY: i64 = 1_000;
const LOWEST_ANNUAL: i64 = 5_000;

const LIABILITY: Key<Money> =
    Key::new("liability", "Liability").required_in_form().help("A fund's records of one date are its whole liability.");
pub const BENEFITS: Key<Rate> =
    Key::new("benefits", "Employer's taxes on it").help("Give a rate, as 7.65%, to include them.");
/// It is read only from a record that gives no `liability`.
const HOURS: Key<Hours> = Key::new("hours", "Hours of leave").kind(ValueKind::Count).required().not_in_form();
const HOURLY_RATE: Key<SixDecimals> = Key::new("hourly_rate", "Hourly rate").kind(ValueKind::Money).not_in_form();
const ANNUAL_SALARY: Key<Money> = Key::new("annual_salary", "Annual salary").not_in_form();
const EMPLOYEE_ID: Key<String> = Key::new(input::ColumnKey::EMPLOYEE_ID.name, "Employee id")
    .not_in_form()
    .help("It only tells the rows of a file apart, and is never shown.");

pub(super) fn section() -> Section {
    Section {
        title: "Annual leave",
        one: "a leave liability",
        about: "The liability for unused annual leave. Give the balance; the entry is the change.",
        season: Season::Month,
        regimes: Regime::FEDERAL,
        keys: keys![AS_OF, FUND, LIABILITY, BENEFITS, COST_CENTER, HOURS, HOURLY_RATE, ANNUAL_SALARY, EMPLOYEE_ID],
        columns: vec![
            column(HOURS).required().fine(),
            column(HOURLY_RATE).rate().fine(),
            column(ANNUAL_SALARY).rate(),
            column(AS_OF).grouping(),
            column(FUND).grouping(),
            column(COST_CENTER).grouping(),
            input::ColumnKey::EMPLOYEE_ID,
            column(BENEFITS),
        ],
        ..Section::of(RecordKind::Leave)
    }
}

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
struct SixDecimals(Decimal);

impl FromField for SixDecimals {
    const EXAMPLE: &'static str = "\"17.25\"";

    fn from_field(value: &Value) -> Result<SixDecimals, Fault> {
        let text = value.text()?.trim();
        let number = spelling::decimal(text).or_else(|| spelling::decimal(&Money::read(text).ok()?.to_string()));
        number
            .filter(|number| number.abs() < Decimal::from(1_000_000))
            .map(|number| SixDecimals(number.round_dp_with_strategy(6, RoundingStrategy::MidpointAwayFromZero)))
            .ok_or_else(|| Fault::new("is not a number under a million", "write it as 17.25, and check its column"))
    }
}

/// Hours as a decimal, or as hours and minutes.
struct Hours(Decimal);

impl FromField for Hours {
    const EXAMPLE: &'static str = SixDecimals::EXAMPLE;

    fn from_field(value: &Value) -> Result<Hours, Fault> {
        let in_decimals = clock_hours(value.text()?.trim()).map(|hours| Value::Bare(hours.to_string()));
        SixDecimals::from_field(in_decimals.as_ref().unwrap_or(value)).map(|SixDecimals(hours)| Hours(hours))
    }
}

impl Leave {
    pub(super) fn read_all(book: &Record, scope: &Scope) -> Vec<Leave> {
        let records = scope.records(book, &section(), |record| Leave::read(record, scope), Leave::gist);
        warn_of_odd_rates(&records, book.problems);
        refuse_doubles(&records, book.problems);
        records
    }

    fn read(record: &Record, scope: &Scope) -> Option<Leave> {
        // The reader tells rows apart by the id. It is not kept, so nothing can show it.
        record.field(EMPLOYEE_ID);
        let date = record.get(AS_OF);
        let unit = scope.carrying_unit(record, date);
        let benefits = record.get(BENEFITS);
        if benefits.is_some_and(|rate| rate.is_negative() || rate > Rate::WHOLE) {
            record.refuse(BENEFITS, "is not from 0% to 100%", "give the employer's taxes as a rate, as \"7.65%\"");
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
        // Each is asked for, even once one is found, so that none counts as an unknown key.
        let by_hours = record.has(HOURS) | record.has(HOURLY_RATE) | record.has(ANNUAL_SALARY);
        match (record.has(LIABILITY), by_hours) {
            (true, false) => return not_negative(record, LIABILITY).map(Owed::Given),
            (false, true) => return Owed::read_hours(record),
            (true, true) => record.refuse(LIABILITY, "is given beside hours or a rate", "keep one of the two"),
            (false, false) => {
                record.missing(LIABILITY, "add `liability = \"1,000.00\"`, or a `file` of hours and rates")
            }
        }
        None
    }

    fn read_hours(record: &Record) -> Option<Owed> {
        let errors = record.problems.errors();
        let hours = record.get(HOURS);
        let hourly = record.get(HOURLY_RATE).map(|rate| rate.0);
        let annual = not_negative(record, ANNUAL_SALARY);
        if hourly.is_some_and(|rate| rate < Decimal::ZERO) {
            record.refuse(HOURLY_RATE, "is negative", "give advanced leave as negative hours at a positive rate");
        }
        if record.problems.errors() > errors {
            return None;
        }
        let Hours(hours) = hours?;
        if hours.abs() > Decimal::from(YEAR_HOURS) && record.has(EMPLOYEE_ID) {
            let cause =
                say!(too_many_leave_hours = "{hours} hours of leave are more than one person works in a year", hours);
            record.problems.warn(Code::BadValue, record.place_of(HOURS), cause, "check the row and its decimal mark");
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
            Some((leave, say!(hourly_rate_too_high = "an hourly rate of {rate} is too high", rate)))
        }
        Owed::Hours { pay: Pay::Annual(salary), .. } if salary < Money::from_cents(100).times_whole(LOWEST_ANNUAL) => {
            Some((leave, say!(annual_salary_too_low = "an annual salary of {salary} is too low", salary)))
        }
        _ => None,
    });
    for rows in Vec::from_iter(odd).chunk_by(|a, b| a.0.place.file == b.0.place.file) {
        let (first, what) = &rows[0];
        let value: Money = rows.iter().map(|(leave, _)| leave.owed.value()).sum();
        let rows = counted(rows.len(), "such row");
        let cause = say!(odd_leave_rate = "{what} to be right (leave of {value} in {rows})", what, value, rows);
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
            let cause = say!("that day's leave liability is already given at {place}", place = earlier.place);
            problems.error(Code::Duplicate, &leave.place, cause, "keep one of the two, or add them together");
        }
    }
}
