//! Each expense and liability beside the quarter before and the same quarter a year earlier.

use crate::base::money::Rate;
use crate::base::problem::{Code, Place, Problem};
use crate::render::reports;
use crate::review::variance::{USUAL_THRESHOLD, variances};
use crate::workbench::desk::Desk;
use crate::workbench::listing::{LinkedSection, show};
use crate::workbench::message::{Request, address};
use crate::workbench::page::{Answer, Page};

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
        let from = variances.first_day.to_string();
        let report = reports::variance::variance(run, &variances);
        let parts = report.sections.into_iter().map(|section| {
            LinkedSection::linked(section, |row| {
                Some(address(
                    "/account",
                    &[
                        ("account", row.account.as_ref()?.as_str()),
                        ("fund", row.fund.as_ref()?.as_str()),
                        ("from", &from),
                    ],
                ))
            })
        });
        Ok((report.title, parts.collect::<Vec<_>>()))
    })?;
    let (title, parts) = &*shown;
    show(Page::new("variance.html", title.as_str()).with("threshold", typed), parts, request)
}
