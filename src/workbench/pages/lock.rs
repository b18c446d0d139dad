//! Locking, which is for good: first what stands in its way, and then the question.

use hyper::StatusCode;

use crate::base::calendar::Date;
use crate::base::problem::{Code, Error, Place, Problem};
use crate::register::entity::Entity;
use crate::register::{self, Locker};
use crate::review::checklist::locking::obstacles;
use crate::workbench::desk::Desk;
use crate::workbench::filter::date;
use crate::workbench::message::{Request, Response};
use crate::workbench::page::{Answer, Page};
use crate::workbench::words::words;

pub fn ask(desk: &Desk, request: &Request) -> Answer {
    Ok(page(desk, request, date(request.query.filled("through"), "Date")?)?.into())
}

fn page(desk: &Desk, request: &Request, through: Option<Date>) -> Result<Page, Error> {
    let loaded = desk.verified()?;
    let Entity { run, register } = loaded.sound()?;
    let found = through.map(|day| loaded.kept(format!("/lock {day}"), || Ok(obstacles(run, register, day)?)));
    let found = found.transpose()?.unwrap_or_default();
    let text = |day: Option<Date>| day.map(|day| day.to_string()).unwrap_or_default();
    Ok(Page::new("lock.html", through.map_or("Lock".to_owned(), |day| format!("Lock through {day}?")))
        .with("through", text(through))
        .with("first_open", text(through.map(|day| day.plus_days(1))))
        .with("suggested", run.book.through().to_string())
        .with("locked", text(register.locked_through()))
        .with("is_new", request.query.filled("new").is_some())
        .with("is_strict", run.book.heading.strict)
        .with("obstacles", found.iter().map(words).collect::<Vec<_>>())
        .with("seen", loaded.seal.0.as_str())
        .with("by", request.form.get("by").unwrap_or_default())
        .with("reason", request.form.get("reason").unwrap_or_default()))
}

pub fn lock(desk: &Desk, request: &Request) -> Answer {
    let form = &request.form;
    let Some(through) = date(form.filled("through"), "Date")? else { return Ok(Response::redirect("/lock").into()) };
    let (entity, warnings) = desk.afresh()?;
    // After the reading, so that what is locked is what was shown.
    if form.get("seen") != Some(&desk.folder.seal()?.0) {
        let page = Page::new("stale.html", "Nothing was locked").with("again", format!("/lock?through={through}"));
        return Ok(page.status(StatusCode::CONFLICT).into());
    }
    let locker = Locker {
        name: form.get("by").unwrap_or_default(),
        through,
        reason: form.filled("reason"),
        warnings: &warnings,
    };
    let locking = match form.filled("sure") {
        Some(_) => register::lock(&entity.run, entity.register, &locker, obstacles),
        None => {
            let remedy = "check the box if you mean to lock";
            Err(Problem::error(Code::Lock, &Place::file("Confirmation"), "a lock cannot be undone", remedy).into())
        }
    };
    match locking {
        Ok(_) => {
            desk.forget();
            Ok(Response::redirect("/lock?new=yes").into())
        }
        Err(error) => Ok(page(desk, request, Some(through))?.refused(&error).into()),
    }
}
