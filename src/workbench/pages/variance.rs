//! Each expense and liability beside the quarter before and the same quarter a year earlier.

use std::ops::RangeInclusive;

use crate::base::calendar::Date;
use crate::base::money::Rate;
use crate::base::problem::{Code, Place, Problem};
use crate::base::table::RowSubject;
use crate::render::reports;
use crate::review::variance::{USUAL_THRESHOLD, variances};
use crate::workbench::desk::Desk;
use crate::workbench::listing::{LinkedSection, Links, show};
use crate::workbench::message::{Request, address};
use crate::workbench::page::{Answer, Page};

// The columns of the report's table that hold amounts.
const THIS_QUARTER: usize = 3;
const QUARTER_BEFORE: usize = 4;
const YEAR_EARLIER: usize = 6;

pub fn variance(desk: &Desk, request: &Request) -> Answer {
    let loaded = desk.loaded()?;
    let run = &loaded.sound()?.run;
    let typed = request.query.filled("threshold").unwrap_or(USUAL_THRESHOLD);
    let threshold = Rate::read(typed).ok().filter(|rate| !rate.is_negative()).ok_or_else(|| {
        let cause = format!("{typed:?} is not a percentage");
        Problem::error(Code::BadValue, &Place::file("Threshold"), cause, "write it with its sign, as 10%")
    })?;
    let shown = loaded.kept(format!("/variance {typed}"), || {
        let variances = variances(run, threshold);
        let [quarter, year] = variances.earlier.clone();
        let spans =
            [(THIS_QUARTER, variances.first_day..=variances.last_day), (QUARTER_BEFORE, quarter), (YEAR_EARLIER, year)];
        let link = |row: &RowSubject, (column, days): &(usize, RangeInclusive<Date>)| {
            let (account, fund) = (row.account.as_ref()?.as_str(), row.fund.as_ref()?.as_str());
            // A balance from before the book's first day is what its first quarter brought forward.
            let start = run.book.heading.start().unwrap_or(*days.start());
            let [from, to] = [days.start(), days.end()].map(|&day| day.max(start).to_string());
            let values = [("account", account), ("fund", fund), ("predecessors", "yes"), ("from", &from), ("to", &to)];
            Some((*column, address("/account", &values)))
        };
        let report = reports::variance::variance(run, &variances);
        let parts = report.sections.into_iter().map(|section| {
            LinkedSection::linked(section, |row| {
                Links::by_column(spans.iter().filter_map(|span| link(row, span)).collect())
            })
        });
        Ok((report.title, parts.collect::<Vec<_>>()))
    })?;
    let (title, parts) = &*shown;
    show(Page::new("variance.html", title.as_str()).with("threshold", typed), parts, request)
}
