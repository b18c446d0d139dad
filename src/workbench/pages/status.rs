//! The month's checklist, which several pages draw on, and the page of problems, which is `check`.

use std::sync::Arc;

use crate::base::problem::{Error, Problem};
use crate::register::entity::Entity;
use crate::render::{Format, Report, Style, reports};
use crate::review::checklist::Checklist;
use crate::workbench::desk::Desk;
use crate::workbench::listing::{LinkedSection, show};
use crate::workbench::loaded::Loaded;
use crate::workbench::message::{Request, Response};
use crate::workbench::page::{Answer, Page};

pub fn checklist(loaded: &Loaded) -> Result<Arc<Checklist>, Error> {
    let Entity { run, register } = &loaded.entity;
    loaded.kept("status", || Ok(Checklist::status(run, register, &loaded.problems)?))
}

pub fn download(name: &str, report: &Report) -> Answer {
    Ok(Response::download(name, report.render(&Style { format: Format::Xlsx, template: None })?.concat()).into())
}

pub fn problems(desk: &Desk, request: &Request) -> Answer {
    let loaded = desk.loaded();
    let problems: Vec<Problem> = match &loaded {
        Ok(loaded) if request.query.filled("all").is_some() => loaded.problems.clone(),
        Ok(loaded) => loaded.entity.fold(&loaded.problems),
        Err(error) => error.problems().to_vec(),
    };
    let run = loaded.as_ref().ok().map(|loaded| &loaded.entity.run);
    let report = reports::check(run, &problems);
    if request.query.get("format") == Some("xlsx") && request.query.get("table").is_none() {
        return download("problems.xlsx", &report);
    }
    let parts: Vec<LinkedSection> = report.sections.into_iter().map(LinkedSection::from).collect();
    show(Page::new("problems.html", "Problems and inputs").problems(&problems), &parts, request)
}
