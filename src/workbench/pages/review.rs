//! Review, the packet, and approval. What is approved is what the page showed, or nothing.

use super::checklist::to_do;
use super::entries::listed;
use crate::base::problem::{Code, Error, Problems};
use crate::base::table::Cell;
use crate::register::entity::Entity;
use crate::register::{self, Approval, Approver, Errors};
use crate::render::{self, Format, PAPERS, Style, fields};
use crate::workbench::desk::Desk;
use crate::workbench::listing::{LinkedSection, Links, show};
use crate::workbench::message::{Fields, Request, Response, address};
use crate::workbench::page::{Answer, Page};
use crate::workbench::pending::{self, pending};
use crate::workbench::saving;

fn errors(fields: &Fields) -> Errors {
    if fields.filled("restate").is_some() { Errors::Material } else { Errors::Immaterial }
}

fn stale(what: &str) -> Answer {
    let page = Page::new("stale.html", format!("Nothing was {what}")).with("again", "/review");
    Ok(page.status(hyper::StatusCode::CONFLICT).into())
}

pub fn review(desk: &Desk, request: &Request) -> Answer {
    shown(desk, request, errors(&request.query), None)
}

fn shown(desk: &Desk, request: &Request, errors: Errors, refusal: Option<&Error>) -> Answer {
    let loaded = desk.verified()?;
    let Entity { run, register } = loaded.sound()?;
    let pending = pending(&loaded, errors)?;
    let is_restated = errors == Errors::Material;
    let parts = loaded.kept(format!("review {errors:?}"), || {
        let parts = pending.sections.iter().map(|section| {
            LinkedSection::linked(section.clone(), |row| {
                let account = row.account.as_ref().map(|account| address("/account", &[("account", account.as_str())]));
                Links::of_name(row.entry.as_ref().map(|id| address("/entry", &[("id", id.as_str())])).or(account))
            })
        });
        let vouchers = pending.vouchers.iter().map(|(kind, voucher)| (&voucher.entry, kind.to_string()));
        let path = if is_restated { "/restated" } else { "/voucher" };
        Ok(parts.chain(listed("Vouchers of this batch", path, "Change", vouchers).if_any()).collect::<Vec<_>>())
    })?;
    let doubts =
        pending.doubts.iter().map(|doubts| fields! { "date" => doubts.date.to_string(), "items" => to_do(doubts) });
    let restate = if is_restated { "yes" } else { "" };
    let packet = |format| address("/packet", &[("digest", &pending.digest), ("restate", restate), ("as", format)]);
    let title =
        if pending.is_empty { "Nothing to approve".to_owned() } else { format!("Review of batch {}", pending.batch) };
    let page = Page::new("review.html", title)
        .with("doubts", doubts.collect::<Vec<_>>())
        .with("is_empty", pending.is_empty)
        .with("through", run.book.through().to_string())
        .with("batch", pending.batch)
        .with("vouchers", pending.vouchers.len())
        .with("cost", Cell::Balance(pending.cost).to_string())
        .with(
            "warnings",
            pending.warnings.len() + pending.doubts.iter().map(|doubts| doubts.items.len()).sum::<usize>(),
        )
        .with("prior_year", pending.prior_year)
        .with("corrects_a_locked_year", pending.corrects_a_locked_year && run.book.rules.late.can_restate())
        .with("is_restated", is_restated)
        .with("first_open", register.locked_through().map(|day| day.plus_days(1).to_string()).unwrap_or_default())
        .with("digest", pending.digest.as_str())
        .with("preparer", run.book.heading.preparer.as_deref().unwrap_or_default())
        .with("by", request.form.get("by").unwrap_or_default())
        .with("reason", request.form.get("reason").unwrap_or_default())
        .with("packet", packet("html"))
        .with("draft", packet("xlsx"))
        .with("note", request.form.get("note").unwrap_or_default())
        .with("is_refused", refusal.is_some());
    let page = match refusal {
        Some(error) => page.refused(error),
        None => page,
    };
    show(page.problems(&pending.warnings), &parts, request)
}

/// The packet of the review that the page showed.
pub fn packet(desk: &Desk, request: &Request) -> Answer {
    let loaded = desk.loaded()?;
    let Entity { run, register } = loaded.sound()?;
    let (review, problems) = pending::review(&loaded, errors(&request.query))?;
    if request.query.filled("digest").is_some_and(|digest| digest != review.digest) {
        return stale("saved");
    }
    let format = if request.query.get("as") == Some("xlsx") { Format::Xlsx } else { Format::Html };
    let output = render::review(run, register, &review, false, &Style { format, template: None }, &problems)?;
    Ok(saving::file(&format!("review-of-batch-{}", review.next_batch), format, output))
}

pub fn approve(desk: &Desk, request: &Request) -> Answer {
    let form = &request.form;
    let errors = errors(form);
    let approver = Approver {
        name: form.get("by").unwrap_or_default(),
        digest: Some(form.get("digest").unwrap_or_default()),
        restate: (errors == Errors::Material).then(|| form.get("reason").unwrap_or_default()),
        note: form.filled("note"),
    };
    let (entity, warnings) = desk.afresh()?;
    let warnings = Problems::from_iter(entity.fold(&warnings));
    let approval = register::approve(&entity.run, entity.register, &approver, &PAPERS, &warnings);
    desk.forget();
    match approval {
        Ok(Approval::Recorded { batch, .. }) => Ok(Response::redirect(format!("/batch?number={batch}&new=yes")).into()),
        Ok(Approval::Nothing) => {
            Ok(Page::new("unrecorded.html", "Nothing was recorded").status(hyper::StatusCode::CONFLICT).into())
        }
        // A page that is shown again has a new digest, which only someone who knows that it is new may approve.
        Err(error) => {
            let is_stale = error.problems().iter().any(|problem| problem.code == Code::StaleDigest)
                || approver.digest != Some(&pending(&*desk.loaded()?, errors)?.digest);
            if is_stale { stale("approved") } else { shown(desk, request, errors, Some(&error)) }
        }
    }
}
