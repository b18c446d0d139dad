//! The year-end checklist.

use std::sync::Arc;

use tera::Value;

use super::checklist::with_items;
use super::status::download;
use crate::base::calendar::Year;
use crate::base::problem::{Code, Error, Place, Problem};
use crate::register::entity::Entity;
use crate::render::reports;
use crate::review::checklist::{self, Checklist};
use crate::workbench::desk::Desk;
use crate::workbench::listing::{LinkedSection, show};
use crate::workbench::loaded::Loaded;
use crate::workbench::message::Request;
use crate::workbench::page::{Answer, Page};

pub fn read_year(text: &str) -> Result<Year, Problem> {
    text.parse().ok().and_then(Year::new).ok_or_else(|| {
        Problem::error(
            Code::BadValue,
            &Place::file("Year"),
            format!("{text:?} is not a year"),
            "write four digits, as 2026",
        )
    })
}

pub fn asked_year(loaded: &Loaded, request: &Request) -> Result<Year, Problem> {
    request.query.filled("year").map_or(Ok(loaded.entity.run.book.heading.last_year()), read_year)
}

/// An earlier year is run again as far as its end, as `close` does, so that later gaps do not stand in its way.
pub fn checklist(desk: &Desk, loaded: &Loaded, year: Year) -> Result<Arc<Checklist>, Error> {
    loaded.kept(format!("close {year}"), || {
        if year == loaded.entity.run.book.heading.last_year() {
            let Entity { run, register } = &loaded.entity;
            return Ok(Checklist::at_close(run, register, year, &loaded.problems)?);
        }
        let (entity, problems) =
            desk.with_progress(|progress| checklist::run_for(&desk.folder.book, Some(year), None, progress))?;
        Ok(Checklist::at_close(&entity.run, &entity.register, year, &problems)?)
    })
}

pub fn close(desk: &Desk, request: &Request) -> Answer {
    let loaded = desk.loaded()?;
    let run = &loaded.entity.run;
    let year = asked_year(&loaded, request)?;
    let checklist = checklist(desk, &loaded, year)?;
    if request.query.get("format") == Some("xlsx") && request.query.get("table").is_none() {
        return download(&format!("checklist-{year}.xlsx"), &reports::checklist(run, &checklist));
    }
    let years = run.first_year().through(run.book.heading.last_year()).map(|year| Value::from(year.to_string()));
    let page = Page::new("year.html", format!("Year-end checklist for {year}"))
        .with("year", year.to_string())
        .with("years", years.collect::<Vec<_>>())
        .with("date", checklist.date.to_string())
        .with("has_notes", run.book.federal().is_some());
    let parts: Vec<LinkedSection> = checklist.schedules.iter().cloned().map(LinkedSection::from).collect();
    show(with_items(page, &checklist), &parts, request)
}
