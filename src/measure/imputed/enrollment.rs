//! How many employees were enrolled in FEHB on a day.

use std::collections::{BTreeMap, BTreeSet};

use super::computation::Computation;
use super::service_cost::days_to_count;
use crate::base::calendar::{Calendar, Date};
use crate::base::message::give;
use crate::base::message::{RecordKind, say};
use crate::base::names::FundId;
use crate::base::pay_calendar::Frequency;
use crate::base::problem::{Code, Fault, Place, Problem};
use crate::base::wording::list;
use crate::measure::schedule::Schedule;

pub struct Count {
    /// The day that was counted, which is near the day asked for.
    pub date: Date,
    pub by_fund: BTreeMap<Option<FundId>, i64>,
    /// Its records in the book; none if it comes from the payroll.
    pub places: Vec<Place>,
}

impl Count {
    pub fn enrolled(&self) -> i64 {
        self.by_fund.values().sum()
    }
}

/// How far a count may be from the day that it stands for: two weeks, or a longer pay period.
fn reach(frequency: Option<Frequency>) -> i32 {
    frequency.map_or(0, Frequency::days).max(Frequency::Biweekly.days())
}

/// Whether a period ends near enough to the edge of a quarter for its count to be used.
pub fn may_be_needed(period_end: Date, frequency: Option<Frequency>) -> bool {
    let year = Calendar::FEDERAL.year_of(period_end);
    let days = reach(frequency);
    let mut edges = Calendar::FEDERAL.quarter_ends(year).into_iter().chain([Calendar::FEDERAL.end(year.previous())]);
    edges.any(|edge| (1 - days..=days + 1).contains(&period_end.days_since(edge)))
}

/// The latest count in so many days to `day`, else the first in as many after it.
fn within(days: i32, day: Date, counted: impl Iterator<Item = Date> + Clone) -> Option<Date> {
    let before = counted.clone().filter(|date| (0..days).contains(&day.days_since(*date))).max();
    before.or_else(|| counted.filter(|date| (1..=days).contains(&date.days_since(day))).min())
}

fn nearest(day: Date, counted: impl Iterator<Item = Date> + Clone) -> Option<Date> {
    within(reach(None), day, counted)
}

/// The sources that had begun by that day and had not ended. If none had begun, the book's first days are missing.
fn at_work(day: Date, schedules: &[Schedule]) -> Vec<usize> {
    let has_begun = |schedule: &Schedule| schedule.first_day().is_some_and(|first| first <= day);
    let any_has_begun = schedules.iter().any(has_begun);
    let is_at_work = |schedule: &Schedule| (has_begun(schedule) || !any_has_begun) && schedule.worked_by(day) == day;
    (0..schedules.len()).filter(|&source| is_at_work(&schedules[source])).collect()
}

/// Warns of a fund that was counted near `day`, but not on the day whose counts are used.
pub(super) fn passed_over(day: Date, used: &Count, at: &Computation) -> Option<Problem> {
    let funds = &at.book.funds;
    let is_used = |fund: &FundId| {
        used.by_fund
            .keys()
            .any(|own| own.as_ref().is_none_or(|own| funds.last_successor(own) == funds.last_successor(fund)))
    };
    let near = at.federal.head_counts.iter().filter(|record| nearest(day, [record.date].into_iter()).is_some());
    let (record, fund) =
        near.filter_map(|record| Some((record, record.fund.as_ref()?))).find(|(_, fund)| !is_used(fund))?;
    let cause = say!(
        count_leaves_out_fund = "enrollment on {day} is the count of {counted}, which leaves out fund {fund:?}",
        day,
        counted = used.date,
        fund
    );
    Some(Problem::warning(Code::MissingCount, &record.place, cause, "give every fund's count the same date"))
}

pub(super) fn on(day: Date, at: &Computation) -> Result<Count, Problem> {
    find(day, at).map_err(|fault| {
        let record = |day: Date| {
            let enrolled = find(day, at).map_or("\"?\"".to_owned(), |count| count.enrolled().to_string());
            format!("[[fehb]]\ndate = {day}\nenrolled = {enrolled}")
        };
        // One count in the book puts all of the payroll's aside, so the first that is lacking brings the others.
        let is_first = days_for(at.date).into_iter().find(|&day| find(day, at).is_err()) == Some(day);
        let mut days = BTreeSet::from([day]);
        if at.federal.head_counts.is_empty() && is_first {
            days.extend(at.imputed.dates(&at.book.heading).iter().flat_map(|&date| days_for(date)));
        }
        let remedy = fault
            .remedy
            .with_lines(list(days.into_iter().map(record), "\n"))
            .leading_to(give(RecordKind::Fehb).with("date", day));
        Problem::error(Code::MissingCount, &at.imputed.place, fault.cause, remedy)
    })
}

fn days_for(measured: Date) -> BTreeSet<Date> {
    days_to_count(measured).iter().flatten().map(|count| count.day).collect()
}

fn find(day: Date, at: &Computation) -> Result<Count, Fault> {
    let (records, heads) = (&at.federal.head_counts, &at.measured.extract.heads);
    let none_near = || format!("there is no count of FEHB enrollment within 14 days of {day}");
    if !records.is_empty() {
        let date = nearest(day, records.iter().map(|record| record.date))
            .ok_or_else(|| Fault::new(none_near(), "add it to the book"))?;
        let records = || records.iter().filter(|record| record.date == date);
        let by_fund = records().map(|record| (record.fund.clone(), record.enrolled.into())).collect();
        return Ok(Count { date, by_fund, places: records().map(|record| record.place.clone()).collect() });
    }
    let advice = "add that pay period to the payroll, or give every count that is needed in the book";
    let schedules = &at.measured.payroll.schedules;
    if schedules.iter().all(|schedule| schedule.periods.is_empty()) {
        return Err(Fault::new(none_near(), advice));
    }
    let mut counted = Vec::new();
    for source in at_work(day, schedules) {
        let payroll = &at.book.payroll[source];
        let days = reach(payroll.frequency);
        let cause = || format!("there is no count of FEHB enrollment{} within {days} days of {day}", payroll.of());
        let date = within(days, day, schedules[source].regular()).ok_or_else(|| Fault::new(cause(), advice))?;
        let heads = heads[&(source, date)];
        if heads.unknown {
            return Err(Fault::new(
                format!(
                    "some rows of the period ending {date} do not say who was enrolled in \
                     FEHB, which is needed for {day}"
                ),
                "give every payroll file employee_id and fehb_enrolled columns, leave fehb \
                 out of `programs`, or give every count in the book",
            ));
        }
        counted.push((date, heads.enrolled));
    }
    let date = counted.iter().map(|&(date, _)| date).max().unwrap_or(day);
    Ok(Count { date, by_fund: [(None, counted.iter().map(|(_, enrolled)| enrolled).sum())].into(), places: Vec::new() })
}
