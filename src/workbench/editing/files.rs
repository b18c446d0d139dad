//! The list of the book's files, and the pages that add one: choosing it, and looking at it until she accepts it.

use std::cmp::Reverse;

use hyper::StatusCode;
use tera::Value;

use super::sent::{answers, refused, value, without_lines};
use super::tray::{MOST_FILES, tray};
use crate::base::message::{Action, Message, Reading, joined, say};
use crate::base::money::Money;
use crate::base::names::Word;
use crate::base::problem::{Code, Place, Problem, Problems};
use crate::edit::adding::{FileReview, Purpose, Upload};
use crate::edit::question::Asked;
use crate::edit::{BookFile, Refusal, named_files};
use crate::input::{ListedFile, Proof};
use crate::render::fields;
use crate::review::file_list;
use crate::workbench::desk::Desk;
use crate::workbench::message::{Request, Response, address};
use crate::workbench::page::{Answer, Page};
use crate::workbench::words;

const MOST_PROBLEMS: usize = 30;

/// Where on the page a matter of reading is settled.
fn direction(reading: Reading) -> &'static str {
    match reading {
        Reading::Columns => "choose what each column holds",
        Reading::Exclusions => "leave rows out under \"If it was read wrongly\"",
        Reading::ControlTotal => "type the provider's figures under \"Figures to hold it to\"",
        Reading::Shape => "say how to read it under \"If it was read wrongly\"",
    }
}

fn with_directions(problem: Problem) -> Problem {
    let mut directions = Vec::new();
    for action in problem.remedy.actions() {
        if let Action::Settle(reading) = action {
            directions.push(Message::from(direction(reading)));
        }
    }
    if directions.is_empty() {
        return problem;
    }
    let remedy = say!(
        "{remedy}. On this page you can {directions}.",
        remedy = problem.remedy,
        directions = joined(directions, ", or ")
    );
    Problem { remedy, ..problem }
}

/// A file, and the first batch that was approved with it.
type WithBatch = (ListedFile, Option<u32>);

/// All that the book reads. One that cannot be run still has its names, so that a file can be replaced.
pub fn listed(desk: &Desk, file: &BookFile) -> Vec<(String, Option<WithBatch>)> {
    let known = desk.loaded().and_then(|loaded| {
        loaded.kept("files", || {
            let mut files = file_list::inputs(&loaded.entity.run);
            files.extend(file_list::ledgers(&loaded.entity.run, &Problems::default()));
            Ok(Vec::from_iter(files.into_iter().map(|own| (own.clone(), file_list::first_batch(&loaded.entity, &own)))))
        })
    });
    let known = known.unwrap_or_default();
    let with_figures = |name: String| (name.clone(), known.iter().find(|(own, _)| *own.name == *name).cloned());
    let mut all = Vec::from_iter(named_files(file).into_iter().map(with_figures));
    all.sort_by_key(|(_, known)| known.as_ref().map(|(own, _)| Reverse(own.days.map(|(_, last)| last))));
    all
}

pub fn read_view(read: &ListedFile) -> Value {
    let days =
        read.days.map(|(first, last)| if first == last { first.to_string() } else { format!("{first} to {last}") });
    let proof = match read.proof {
        Proof::Agreed => "Agreed",
        Proof::AddsUp => "Adds up",
        Proof::Unproved => "Unproved",
    };
    let purpose = Purpose::ALL.iter().find(|purpose| purpose.table() == read.kind);
    fields! {
        "kind" => purpose.map_or(read.kind, |purpose| purpose.short_title()),
        "is_payroll" => purpose == Some(&Purpose::Payroll),
        "days" => days.unwrap_or_default(),
        "rows" => read.rows,
        "amount" => read.amount.grouped(),
        "proof" => proof,
        "is_proved" => read.proof != Proof::Unproved,
    }
}

fn chooser(desk: &Desk, file: &BookFile, chosen: &str) -> Page {
    let purposes = Purpose::all_for(file)
        .into_iter()
        .map(|purpose| fields! { "id" => purpose.word(), "title" => purpose.title() });
    let waiting =
        tray().of(file).into_iter().map(|(number, held)| fields! { "number" => number, "name" => held.name.as_str() });
    let files = listed(desk, file).into_iter().map(|(name, known)| {
        fields! {
            "query" => address("", &[("name", &name)]),
            "name" => name,
            "read" => known.as_ref().map(|(read, _)| read_view(read)),
            "batch" => known.and_then(|(_, batch)| batch),
        }
    });
    Page::new("editing/files.html", "Files")
        .with("purposes", Vec::from_iter(purposes))
        .with("chosen", chosen)
        .with("waiting", Vec::from_iter(waiting))
        .with("files", Vec::from_iter(files))
}

pub fn refuse_form(cause: &'static str, remedy: &'static str) -> Problem {
    Problem::error(Code::BadValue, &Place::file("The form"), cause, remedy)
}

fn received(file: &BookFile, request: &Request) -> Result<Vec<Upload>, Refusal> {
    if !(1..=MOST_FILES).contains(&request.uploads.len()) {
        return Err(refuse_form("it had no file, or too many", "choose from 1 to 100 files").into());
    }
    let purpose =
        Purpose::all_for(file).into_iter().find(|purpose| request.form.get("purpose") == Some(purpose.word()));
    let purpose = purpose.ok_or_else(|| refuse_form("it did not say what the file is", "choose that from the list"))?;
    let uploads = request.uploads.iter().map(|upload| Upload::new(&upload.name, purpose, upload.bytes.to_vec()));
    Ok(uploads.collect::<Result<_, _>>()?)
}

pub fn choose(desk: &Desk, file: &BookFile, request: &Request) -> Answer {
    if !request.is_change {
        let said = |name| request.query.get(name).unwrap_or_default();
        let in_book = |key| named_files(file).into_iter().find(|name| name == said(key)).unwrap_or_default();
        let page = chooser(desk, file, said("purpose"))
            .with("added", in_book("added"))
            .with("replaced", in_book("replaced"))
            .with("was", Money::read(said("was")).map(Money::grouped).unwrap_or_default())
            .with("count", said("count").parse::<u32>().unwrap_or(0))
            .with("done", said("done"))
            .with("started", said("started"));
        return Ok(page.into());
    }
    Ok(match received(file, request) {
        Ok(held) => match Vec::from_iter(held.into_iter().map(|held| tray().hold(file, held)))[..] {
            [only] => Response::redirect(format!("/files/{only}")).into(),
            _ => Response::redirect("/files/waiting").into(),
        },
        Err(refusal) => refused(chooser(desk, file, request.form.get("purpose").unwrap_or_default()), &refusal).into(),
    })
}

pub fn look(desk: &Desk, file: &BookFile, number: &str, request: &Request) -> Answer {
    let held = tray().numbered(file, number);
    let Some((number, held)) = held else {
        return Ok(chooser(desk, file, "").with("is_gone", true).status(StatusCode::NOT_FOUND).into());
    };
    let action = request.form.get("action").unwrap_or_default();
    if action == "discard" {
        tray().let_go(number);
        return Ok(Response::redirect("/files").into());
    }
    let look = match FileReview::at(file, &held, &answers(&request.form)) {
        Ok(look) => look,
        Err(refusal) => {
            let page = chooser(desk, file, held.purpose.word()).problems(&refusal.problems).with("is_refused", true);
            return Ok(page.status(StatusCode::UNPROCESSABLE_ENTITY).into());
        }
    };
    let page = shown(file, &held, &look).with("number", number);
    if action != "accept" {
        return Ok(page.into());
    }
    Ok(match look.accept(file, &held, request.form.get("shown").unwrap_or_default()) {
        Ok(true) => {
            tray().let_go(number);
            let next = match tray().of(file).len() {
                _ if held.is_in_book => "/files?done=saved".to_owned(),
                0 => address("/files", &[("added", &look.name)]),
                _ => address("/files/waiting", &[("added", &look.name)]),
            };
            Response::redirect(next).into()
        }
        Ok(false) => page.with("has_changed", true).status(StatusCode::UNPROCESSABLE_ENTITY).into(),
        Err(problem) => refused(page, &problem.into()).into(),
    })
}

fn shown(file: &BookFile, held: &Upload, look: &FileReview) -> Page {
    let listed = |problems: &[Problem]| -> Vec<Value> {
        let directed = without_lines(problems).into_iter().take(MOST_PROBLEMS).map(with_directions);
        directed.map(|problem| words::problem(&problem, &file.place().file)).collect()
    };
    let faulty: Vec<&Asked> = look.questions.all().filter(|asked| !asked.faults.is_empty()).collect();
    let is_touched = |asked: &Asked| !asked.answer.is_empty() || !asked.faults.is_empty();
    // An open question is the cause of most errors, and says more plainly what to do.
    let errors = if faulty.is_empty() { &look.errors[..] } else { &[] };
    let is_payroll = held.purpose == Purpose::Payroll;
    let is_repeat = look.errors.iter().chain(&look.warnings).any(|problem| problem.code == Code::PayrollTwice);
    let title = if held.is_in_book {
        format!("How {} is read", held.name)
    } else {
        format!("Look at {} before you add it", held.name)
    };
    Page::new("editing/look.html", title)
        .with("is_in_book", held.is_in_book)
        .with("is_payroll", is_payroll)
        .with("is_repeat", is_payroll && is_repeat)
        .with_exact("questions", value(&look.questions))
        .with("faulty", value(&faulty))
        .with("answered_for", look.answered_for.as_str())
        .with("shown", look.digest())
        .with("is_ready", look.is_ready())
        .with(
            "shows_reading",
            !errors.is_empty() || !look.warnings.is_empty() || look.questions.reading.iter().any(is_touched),
        )
        .with("read_as", look.read_as.clone())
        .with("rows", value(&look.rows))
        .with("totals", value(&look.totals))
        .with("errors", listed(errors))
        .with("warnings", listed(&look.warnings))
        .with("more", errors.len().saturating_sub(MOST_PROBLEMS) + look.warnings.len().saturating_sub(MOST_PROBLEMS))
        .with("wants", Vec::from_iter(look.wants.iter().map(|want| want.cause.to_string())))
        .with("name", look.name.as_str())
}
