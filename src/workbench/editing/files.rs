//! The pages that add a file: choosing it, and looking at it until she accepts it.

use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use hyper::StatusCode;
use tera::Value;

use super::sent::{answers, refused, value, without_lines};
use crate::base::message::{Action, Message, Reading, joined, say};
use crate::base::names::Word;
use crate::base::problem::{Code, Place, Problem};
use crate::edit::adding::{FileReview, Purpose, Upload};
use crate::edit::question::Asked;
use crate::edit::{BookFile, Refusal, named_files};
use crate::render::fields;
use crate::workbench::message::{Request, Response, address};
use crate::workbench::page::{Answer, Page};
use crate::workbench::words;

/// The oldest is let go when another comes.
const MOST_HELD: usize = 3;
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

/// The files that wait to be accepted, each with its number and its book.
struct Tray {
    last_number: u64,
    files: Vec<(u64, PathBuf, Arc<Upload>)>,
}

fn tray() -> MutexGuard<'static, Tray> {
    static TRAY: Mutex<Tray> = Mutex::new(Tray { last_number: 0, files: Vec::new() });
    TRAY.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Tray {
    fn hold(&mut self, file: &BookFile, held: Upload) -> u64 {
        self.last_number += 1;
        self.files.push((self.last_number, file.path().to_owned(), Arc::new(held)));
        self.files.drain(..self.files.len().saturating_sub(MOST_HELD));
        self.last_number
    }

    fn of(&self, file: &BookFile) -> Vec<(u64, Arc<Upload>)> {
        let own = self.files.iter().filter(|(_, book, _)| book == file.path());
        own.map(|(number, _, held)| (*number, held.clone())).collect()
    }

    fn let_go(&mut self, number: u64) {
        self.files.retain(|(own, ..)| *own != number);
    }
}

fn chooser(file: &BookFile, chosen: &str) -> Page {
    let purposes = Purpose::all_for(file)
        .into_iter()
        .map(|purpose| fields! { "id" => purpose.word(), "title" => purpose.title() });
    let waiting =
        tray().of(file).into_iter().map(|(number, held)| fields! { "number" => number, "name" => held.name.as_str() });
    Page::new("editing/files.html", "Add a file")
        .with("purposes", Vec::from_iter(purposes))
        .with("chosen", chosen)
        .with("waiting", Vec::from_iter(waiting))
        .with("files", named_files(file))
}

fn received(file: &BookFile, request: &Request) -> Result<Upload, Refusal> {
    let refuse = |cause: &'static str, remedy: &'static str| {
        Problem::error(Code::BadValue, &Place::file("The form"), cause, remedy)
    };
    let [upload] = &request.uploads[..] else {
        return Err(refuse("it did not have one file", "choose one file").into());
    };
    let purpose =
        Purpose::all_for(file).into_iter().find(|purpose| request.form.get("purpose") == Some(purpose.word()));
    let purpose = purpose.ok_or_else(|| refuse("it did not say what the file is", "choose that from the list"))?;
    Ok(Upload::new(&upload.name, purpose, upload.bytes.to_vec())?)
}

pub fn choose(file: &BookFile, request: &Request) -> Answer {
    if !request.is_change {
        let said = |name| request.query.get(name).unwrap_or_default();
        let added = named_files(file).into_iter().find(|name| name == said("added")).unwrap_or_default();
        return Ok(chooser(file, said("purpose")).with("added", added).with("started", said("started")).into());
    }
    Ok(match received(file, request) {
        Ok(held) => Response::redirect(format!("/files/{}", tray().hold(file, held))).into(),
        Err(refusal) => refused(chooser(file, request.form.get("purpose").unwrap_or_default()), &refusal).into(),
    })
}

pub fn look(file: &BookFile, number: &str, request: &Request) -> Answer {
    let held = tray().of(file).into_iter().find(|(own, _)| own.to_string() == number);
    let Some((number, held)) = held else {
        return Ok(chooser(file, "").with("is_gone", true).status(StatusCode::NOT_FOUND).into());
    };
    let action = request.form.get("action").unwrap_or_default();
    if action == "discard" {
        tray().let_go(number);
        return Ok(Response::redirect("/files").into());
    }
    let look = match FileReview::at(file, &held, &answers(&request.form)) {
        Ok(look) => look,
        Err(refusal) => {
            let page = chooser(file, held.purpose.word()).problems(&refusal.problems).with("is_refused", true);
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
            Response::redirect(address("/files", &[("added", &look.name)])).into()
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
    Page::new("editing/look.html", format!("Look at {} before you add it", held.name))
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
        .with("new_lines", look.new_lines.join("\n"))
        .with("name", look.name.as_str())
}
