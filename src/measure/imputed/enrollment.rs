//! How many employees were enrolled in FEHB on a day.

use std::collections::BTreeMap;

use super::Computation;
use crate::calendar::{Calendar, Date, PAY_PERIOD_DAYS};
use crate::names::FundId;
use crate::problem::{Place, Problem};
use crate::wording::add_lines;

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

/// Whether a period ends near enough to the edge of a quarter for its count to be used.
pub fn may_be_needed(period_end: Date) -> bool {
    let year = Calendar::FEDERAL.year_of(period_end);
    let mut edges = Calendar::FEDERAL.quarter_ends(year).into_iter().chain([Calendar::FEDERAL.end(year.previous())]);
    edges.any(|edge| (-PAY_PERIOD_DAYS + 1..=PAY_PERIOD_DAYS + 1).contains(&period_end.days_since(edge)))
}

/// The latest count in the 14 days to `day`, else the first in the 14 days after it.
fn nearest(day: Date, counted: impl Iterator<Item = Date> + Clone) -> Option<Date> {
    let before = counted.clone().filter(|date| (day.period_start()..=day).contains(date)).max();
    before.or_else(|| counted.filter(|&date| day < date && date <= day.plus_days(PAY_PERIOD_DAYS)).min())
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
    let cause = format!("enrollment on {day} is the count of {}, which leaves out fund {:?}", used.date, fund.as_str());
    Some(Problem::warning("missing-count", &record.place, cause, "give every fund's count the same date"))
}

pub(super) fn on(day: Date, at: &Computation) -> Result<Count, Problem> {
    let (records, heads) = (&at.federal.head_counts, &at.measured.extract.heads);
    let refuse = |cause: String, advice: &str| {
        Problem::error(
            "missing-count",
            &at.imputed.place,
            cause,
            add_lines(advice, &format!("[[fehb]]\ndate = {day}\nenrolled = \"?\"")),
        )
    };
    let none_near = || format!("there is no count of FEHB enrollment within 14 days of {day}");
    if !records.is_empty() {
        let date = nearest(day, records.iter().map(|record| record.date))
            .ok_or_else(|| refuse(none_near(), "add it to the book:"))?;
        let records = || records.iter().filter(|record| record.date == date);
        let by_fund = records().map(|record| (record.fund.clone(), record.enrolled.into())).collect();
        return Ok(Count { date, by_fund, places: records().map(|record| record.place.clone()).collect() });
    }
    let date = nearest(day, heads.keys().map(|&(_, date)| date));
    let date = date.ok_or_else(|| {
        refuse(none_near(), "add that pay period to the payroll, or give every count that is needed in the book:")
    })?;
    if heads[&(0, date)].unknown {
        let cause = format!(
            "some rows of the period ending {date} do not say who was enrolled in FEHB, which is needed for {day}"
        );
        return Err(refuse(
            cause,
            "give every payroll file employee_id and fehb_enrolled columns, leave fehb out of `programs`, or add the count:",
        ));
    }
    Ok(Count { date, by_fund: [(None, heads[&(0, date)].enrolled)].into(), places: Vec::new() })
}
