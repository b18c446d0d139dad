//! Dates as files spell them.

use std::borrow::Cow;

use super::cell::{code, is_number};
use crate::base::calendar::{Date, MONTHS};
use crate::base::names::words;
use crate::base::problem::Fault;
use crate::input::container::Epoch;
use crate::input::thresholds::DATE_SERIALS;

words! {
    DateOrder { MonthFirst = "month-first", DayFirst = "day-first" }
}

impl DateOrder {
    pub fn other(self) -> DateOrder {
        match self {
            DateOrder::MonthFirst => DateOrder::DayFirst,
            DateOrder::DayFirst => DateOrder::MonthFirst,
        }
    }
}

/// `order` matters only where day and month are both numbers and come before the year.
pub fn read(text: &str, order: DateOrder) -> Option<Date> {
    checked(text, order)?.ok()
}

/// The fault is that of a real day in a year that is out of range.
pub fn checked(text: &str, order: DateOrder) -> Option<Result<Date, Fault>> {
    if let Some(iso) = (text.len() == 10 && text.as_bytes()[4] == b'-').then(|| Date::read(text).ok()).flatten() {
        return Some(Ok(iso));
    }
    let text = without_midnight(text)?;
    if is_number(code(text)) {
        return from_number(code(text));
    }
    let mut parts: Vec<&str> = text.split(['/', '-', '.', ' ', ',']).filter(|part| !part.is_empty()).collect();
    if parts.len() == 4 && ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"].iter().any(|day| parts[0].starts_with(day))
    {
        parts.remove(0);
    }
    // As 17MAR2007.
    if let [joined] = parts[..] {
        let (first, last) =
            (joined.find(char::is_alphabetic)?, joined.rfind(|letter: char| letter.is_ascii_alphabetic())?);
        parts = vec![&joined[..first], joined.get(first..=last)?, &joined[last + 1..]];
    }
    let [first, second, third] = parts[..] else { return None };
    let (year, month, day) = match (named_month(first), named_month(second)) {
        _ if first.len() == 4 && is_number(first) => (first, named_month(second).or_else(|| small(second))?, third),
        (Some(month), _) => (third, month, second),
        (_, Some(month)) => (third, month, first),
        _ if order == DateOrder::MonthFirst => (third, small(first)?, second),
        _ => (third, small(second)?, first),
    };
    if !is_number(year) {
        return None;
    }
    let year = match (year.len(), year.parse::<i32>().ok()?) {
        (2, short @ ..70) => 2000 + short,
        (2, short) => 1900 + short,
        (4, full) => full,
        _ => return None,
    };
    Date::checked(
        year,
        month,
        small(["st", "nd", "rd", "th"].iter().find_map(|end| day.strip_suffix(end)).unwrap_or(day))?,
    )
}

/// A cell that `read` can take, which counts days from 1900: a count from 1904 is spelt out as its date.
pub fn in_epoch(text: &str, epoch: Epoch) -> Cow<'_, str> {
    if epoch == Epoch::From1900 {
        return Cow::Borrowed(text);
    }
    match without_midnight(text).and_then(|text| from_serial(code(text), epoch)) {
        Some(date) => Cow::Owned(date.to_string()),
        None => Cow::Borrowed(text),
    }
}

fn from_serial(digits: &str, epoch: Epoch) -> Option<Date> {
    let serial = digits.parse().ok()?;
    if is_number(digits) && DATE_SERIALS.contains(&serial) { epoch.date(serial) } else { None }
}

fn small(text: &str) -> Option<u32> {
    if text.len() <= 2 && is_number(text) { text.parse().ok() } else { None }
}

fn named_month(text: &str) -> Option<u32> {
    let starts =
        |month: &&str| text.len() >= 3 && month.get(..text.len()).is_some_and(|start| start.eq_ignore_ascii_case(text));
    (1..).zip(MONTHS).find(|(_, month)| starts(month)).map(|(number, _)| number)
}

/// `20260930`, or a spreadsheet's count of days.
fn from_number(digits: &str) -> Option<Result<Date, Fault>> {
    if let Some(date) = from_serial(digits, Epoch::From1900) {
        return Some(Ok(date));
    }
    if digits.len() != 8 {
        return None;
    }
    let packed: u32 = digits.parse().ok()?;
    Date::checked((packed / 10_000).cast_signed(), packed / 100 % 100, packed % 100)
}

/// `None` if there is another time of day: it may be midnight elsewhere, on another date.
fn without_midnight(text: &str) -> Option<&str> {
    let Some(colon) = text.find(':') else { return Some(text) };
    let (date, time) = text.split_at(text[..colon].rfind([' ', 'T'])?);
    let time = time[1..].to_ascii_uppercase();
    let (clock, zone) =
        time.split_at(time.find(|letter: char| !matches!(letter, '0'..='9' | ':' | '.')).unwrap_or(time.len()));
    let clock = if zone.trim() == "AM" { clock.strip_prefix("12")? } else { clock };
    let zone_known = matches!(zone.trim(), "" | "AM" | "Z" | "UTC") || zone.trim().starts_with(['+', '-']);
    (zone_known && clock.chars().all(|letter| matches!(letter, '0' | ':' | '.'))).then_some(date.trim_end())
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn doubtful_dates_are_refused() {
        for text in ["2/30/2026", "2026-09", "17", "3/17/207", "2026-09-30 14:00", "9/30/2026 12:00 PM", "Ma 3 2026"] {
            assert_eq!(read(text, DateOrder::MonthFirst), None, "{text}");
        }
        assert_eq!(read("39158", DateOrder::MonthFirst), Date::new(2007, 3, 17));
    }

    proptest! {
        #![proptest_config(crate::seeded(512))]

        #[test]
        fn no_text_panics(text in "([0-9]{1,4}|[-/.:, T]|Mar|Sat|AM|é){0,9}|\\PC*") {
            prop_assert!(read(&text, DateOrder::DayFirst).is_none_or(|date| crate::base::calendar::YEARS.contains(&date.year())));
        }

        #[test]
        fn every_spelling_reads_back(days in 0..36_500) {
            let date = Date::new(1970, 1, 1).unwrap().plus_days(days);
            let (y, m, d, short) = (date.year(), date.month(), date.day(), date.year() % 100);
            let name = MONTHS[m as usize - 1];
            for text in [
                date.to_string(), format!("{date}T00:00:00Z"), format!("{date} 00:00:00.000"), format!("{y}/{m}/{d}"),
                format!("{m}/{d}/{y}"), format!("{m:02}-{d:02}-{short:02}"), format!("{m}/{d}/{y} 12:00:00 AM"),
                format!("{m}/{d}/{short:02} 0:00"), format!("{name} {d}, {y}"), format!("{d}-{}-{short:02}", &name[..3]),
                format!("{d:02}{}{y}", name[..3].to_uppercase()), format!("Saturday, {name} {d}, {y}"),
                format!("{y}{m:02}{d:02}"), format!("{}", days + 25_569), format!("{}.0", days + 25_569),
            ] {
                prop_assert_eq!(read(&text, DateOrder::MonthFirst), Some(date), "{}", text);
            }
            prop_assert_eq!(read(&format!("{d:02}.{m:02}.{y}"), DateOrder::DayFirst), Some(date));
        }
    }
}
