//! History, undoing a save, putting back a lost book, and the backup.

use hyper::StatusCode;
use tera::Value;

use super::sent::{consent, refused, version};
use crate::base::calendar::Date;
use crate::base::message::Reader;
use crate::edit::history::{self, Save};
use crate::edit::{BookFile, backup, undo};
use crate::output::Keep;
use crate::render::{self, fields, reports};
use crate::workbench::desk::Desk;
use crate::workbench::message::{Request, Response};
use crate::workbench::page::{Answer, Page};

const SAVES_A_PAGE: usize = 20;

fn view(save: &Save, all: &[Save], keep: &Keep) -> Value {
    let changes = save.changes(keep);
    let table = reports::book_changes(changes.as_deref().unwrap_or_default(), Reader::Workbench);
    let is_among = |files: &[crate::output::Fingerprint], name: &str| files.iter().any(|own| own.file == name);
    let mut files = Vec::new();
    for added in &save.added {
        let verb = if is_among(&save.removed, &added.file) { "Replaced" } else { "Added" };
        files.push(format!("{verb} the file {}.", added.file));
    }
    for removed in save.removed.iter().filter(|removed| !is_among(&save.added, &removed.file)) {
        files.push(format!("Removed the file {}.", removed.file));
    }
    fields! {
        "number" => save.number,
        "at" => save.at.to_string(),
        "undoes" => save.undoes.unwrap_or(0),
        "undone_by" => history::undone_by(all, save.number).unwrap_or(0),
        "is_known" => changes.is_some(),
        "table" => render::table_view(&table),
        "adds_files" => !save.added.is_empty(),
        "files" => files,
    }
}

pub fn list(file: &BookFile, request: &Request) -> Answer {
    let all = history::saves(file.path());
    let keep = Keep::beside(file.path());
    let skipped = request.query.get("skip").and_then(|text| text.parse().ok()).unwrap_or(0).min(all.len());
    let shown = all.iter().skip(skipped).take(SAVES_A_PAGE).map(|save| view(save, &all, &keep));
    let earlier = if all.len() > skipped + SAVES_A_PAGE { skipped + SAVES_A_PAGE } else { 0 };
    let page = Page::new("editing/history.html", "History")
        .with("saves", Vec::from_iter(shown))
        .with("earlier", earlier)
        .with("undone", request.query.get("undone").and_then(|text| text.parse::<u32>().ok()).unwrap_or(0));
    Ok(page.into())
}

pub fn undo(file: &BookFile, number: &str, request: &Request) -> Answer {
    let all = history::saves(file.path());
    let Some(save) = all.iter().find(|save| save.number.to_string() == number) else {
        return Ok(Page::not_found().into());
    };
    let page = Page::new("editing/undo.html", format!("Undo save {number}?"))
        .with("save", view(save, &all, &Keep::beside(file.path())))
        .with("keeps_files", file.keeps_files())
        .with("version", file.version.as_str());
    if !request.is_change {
        return Ok(page.into());
    }
    Ok(match undo::undo(file, save, version(request), consent(request)) {
        Ok(()) => Response::redirect(format!("/history?undone={number}")).into(),
        Err(refusal) => refused(page, &refusal).into(),
    })
}

pub fn restore(desk: &Desk, request: &Request) -> Answer {
    let file = BookFile::read_or_blank(&desk.folder.within(&desk.folder.book_name())?)?;
    let texts = undo::kept_texts(&file);
    let chosen = texts.iter().find(|text| request.form.get("text") == Some(&text.sha256));
    if let (Some(chosen), true) = (chosen, request.is_change) {
        undo::put_back(&file, chosen, version(request))?;
        return Ok(Response::redirect("/").into());
    }
    let offers =
        texts.iter().map(|text| fields! { "sha256" => text.sha256.as_str(), "origin" => text.origin.to_string() });
    let page = Page::new("editing/restore.html", "Restore the book")
        .with("offers", Vec::from_iter(offers))
        .with("is_lost", !desk.has_book())
        .with("file", desk.folder.book_name())
        .with("version", file.version.as_str());
    Ok(if request.is_change { page.status(StatusCode::CONFLICT) } else { page }.into())
}

pub fn backup(desk: &Desk) -> Answer {
    let name = format!("{}-backup-{}.zip", desk.name(), Date::today());
    Ok(Response::download(&name, backup::backup(&desk.folder.book)?).into())
}
