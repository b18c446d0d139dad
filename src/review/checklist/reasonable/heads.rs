//! FEHB head counts beside the one before, and beside the payroll.

use std::collections::BTreeMap;

use super::doubt::{Doubt, Figure, at_day};
use crate::base::calendar::Date;
use crate::base::message::{Message, RecordKind, say};
use crate::base::pay_calendar::Frequency;
use crate::input::payroll::Heads;
use crate::review::checklist::year::YearEnd;

fn check_the_count() -> Message {
    say!("check the {fehb} count against the provider's report", fehb = RecordKind::Fehb)
}

fn count_at(date: Date) -> Message {
    say!(fehb_count_at = "The FEHB count at {date}", date)
}

/// The entity's count on each day.
fn typed(at: &YearEnd) -> BTreeMap<Date, i64> {
    let mut counts = BTreeMap::new();
    let records = at.run.book.federal().into_iter().flat_map(|federal| &federal.head_counts);
    for record in records.filter(|record| record.date <= at.date) {
        *counts.entry(record.date).or_default() += i64::from(record.enrolled);
    }
    counts
}

fn far_steps(at: &YearEnd, counts: &[(Date, i64)], name_at: impl Fn(Date) -> Message, remedy: &Message) -> Vec<Doubt> {
    let steps = counts.iter().zip(counts.iter().skip(1)).filter(|(_, (date, _))| at.contains(*date));
    let doubts = steps.filter_map(|(&(earlier, before), &(date, now))| {
        Figure::count(now).doubt(name_at(date), Figure::count(before), &at_day(earlier), remedy)
    });
    doubts.collect()
}

pub fn typed_counts(at: &YearEnd) -> Vec<Doubt> {
    far_steps(at, &Vec::from_iter(typed(at)), count_at, &check_the_count())
}

pub fn typed_counts_beside_payroll(at: &YearEnd) -> Vec<Doubt> {
    // The count that opens the year may be taken in the two weeks before it.
    let first = at.start.plus_days(-Frequency::Biweekly.days());
    let is_first_year = at.year == at.run.first_year();
    let counts = typed(at).into_iter().filter(|&(date, _)| at.contains(date) || (is_first_year && date >= first));
    let doubts = counts.filter_map(|(date, count)| {
        let heads = on_payroll(at, date)?;
        let beside = heads.iter().map(|heads| heads.at_most()).sum::<Option<i64>>()?;
        let whence = if heads.iter().any(|heads| heads.unknown) {
            say!(people_on_payroll = "people on the payroll")
        } else {
            say!(enrolled_on_payroll = "enrolled on the payroll")
        };
        Figure::count(count).doubt(count_at(date), Figure::count(beside), &whence, &check_the_count())
    });
    doubts.collect()
}

/// Each working source's people in the regular period that ends by that day, or else in the next.
fn on_payroll(at: &YearEnd, date: Date) -> Option<Vec<Heads>> {
    let schedules = at.run.measured.payroll.schedules.iter().enumerate();
    let at_work = schedules.filter(|(_, schedule)| {
        schedule.first_day().is_some_and(|first| first <= date.plus_days(1)) && schedule.worked_by(date) == date
    });
    let heads = at_work.map(|(source, schedule)| {
        let days = schedule.calendar?.frequency.days();
        let mut near = schedule.regular().filter(|end| (1 - days..=days).contains(&end.days_since(date)));
        near.find_map(|end| counted(at, source, end))
    });
    heads.collect()
}

fn counted(at: &YearEnd, source: usize, end: Date) -> Option<Heads> {
    at.run.measured.extract.heads.get(&(source, end)).copied().filter(|heads| heads.is_counted)
}

/// Where the book gives no count, the payroll's own are used.
pub fn payroll_counts(at: &YearEnd) -> Vec<Doubt> {
    if at.run.book.federal().is_none_or(|federal| !federal.head_counts.is_empty()) {
        return Vec::new();
    }
    let sources = at.run.book.payroll.iter().zip(&at.run.measured.payroll.schedules).enumerate();
    let doubts = sources.flat_map(|(source, (payroll, schedule))| {
        let worked = schedule.regular().filter(|&end| schedule.worked_by(end) == end);
        let known =
            worked.filter_map(|end| Some((end, counted(at, source, end).filter(|heads| !heads.unknown)?.enrolled)));
        let name_at = |date: Date| say!(fehb_enrollment_at = "FEHB enrollment{of} at {date}", of = payroll.of(), date);
        let remedy = say!("check the payroll's fehb_enrolled column").leading_to(RecordKind::Payroll);
        far_steps(at, &Vec::from_iter(known), name_at, &remedy)
    });
    doubts.collect()
}
