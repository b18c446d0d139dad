//! The manual, and the part of it that each page leads to.

use hyper::StatusCode;
use pulldown_cmark::{Alignment, Event, Options, Parser, Tag, TagEnd, html};
use tera::Value;

use crate::base::shipped::{self, MANUAL};
use crate::render::fields;
use crate::workbench::message::Response;
use crate::workbench::page::{Page, Reply};

const FIRST: &str = "workbench.md";

pub fn address_for(path: &str) -> String {
    let part = match path.split('/').nth(1).unwrap_or_default() {
        "" | "due" => "workbench.md#closing-a-month",
        "next" => "month.md#the-next-month",
        "files" => "workbench-forms.md#adding-files",
        "book" => "workbench-forms.md#the-forms",
        "history" | "restore" => "workbench.md#undoing-a-save",
        "problems" => "month.md#have-less-to-read",
        "variance" => "reconciling.md#what-moved",
        "review" | "lock" => "month.md#approve-export-and-lock",
        "batches" | "batch" | "export" => "exports.md",
        "audit" => "evidence.md#the-audit-package",
        "reconcile" => "reconciling.md",
        "close" => "year-end.md#the-checklist",
        "notes" => "year-end.md#closing-entries-and-the-notes",
        "start" | "stop" => "workbench.md#starting-and-stopping",
        _ => "workbench.md#tracing-a-figure",
    };
    format!("/help/{part}")
}

fn title_of(text: &str) -> &str {
    text.lines().next().unwrap_or_default().trim_start_matches("# ")
}

/// The name by which the manual's own links know a heading.
fn anchor(heading: &[Event]) -> String {
    let mut anchor = String::new();
    for event in heading.iter().take_while(|event| !matches!(event, Event::End(TagEnd::Heading(_)))) {
        if let Event::Text(text) | Event::Code(text) = event {
            anchor.extend(
                text.to_lowercase().chars().filter(|&letter| letter.is_alphanumeric() || " -_".contains(letter)),
            );
        }
    }
    anchor.replace(' ', "-")
}

fn as_html(text: &str) -> String {
    let mut events = Vec::from_iter(Parser::new_ext(text, Options::ENABLE_TABLES));
    for index in 0..events.len() {
        let name = matches!(events[index], Event::Start(Tag::Heading { .. })).then(|| anchor(&events[index..]));
        match &mut events[index] {
            Event::Start(Tag::Heading { id, .. }) => *id = name.map(Into::into),
            // Alignment is written as a style in the page, which the browser is told to refuse.
            Event::Start(Tag::Table(columns)) => columns.fill(Alignment::None),
            _ => {}
        }
    }
    let mut page = String::new();
    html::push_html(&mut page, events.into_iter());
    page
}

pub fn help(path: &str) -> Reply {
    let Some(name) = path.strip_prefix("/help/").filter(|name| !name.is_empty()) else {
        return Response::redirect(format!("/help/{FIRST}")).into();
    };
    if let Some(picture) = MANUAL.get_file(name).filter(|_| name.ends_with(".png")) {
        return Response::of(StatusCode::OK, "image/png", picture.contents()).into();
    }
    let Some(text) = shipped::text(&MANUAL, name) else { return Page::not_found().into() };
    let mut contents = Vec::from_iter(
        MANUAL.files().filter_map(|file| Some((title_of(file.contents_utf8()?), file.path().to_str()?))),
    );
    contents.sort_unstable();
    let contents =
        contents.into_iter().map(|(title, own)| fields! { "title" => title, "name" => own, "is_shown" => own == name });
    Page::new("help.html", title_of(text))
        .with("contents", Vec::from_iter(contents))
        .with_exact("text", Value::safe_string(&as_html(text)))
        .into()
}
