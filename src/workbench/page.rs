//! Pages, from the templates in `templates/workbench`. Tera escapes every value, so users' text stays text.

use std::sync::LazyLock;

use hyper::StatusCode;
use include_dir::{Dir, File};
use tera::{Context, Tera, Value};

use super::desk::Desk;
use super::message::{MOST_MEGABYTES, Request, Response};
use super::pages::help;
use super::words;
use crate::base::problem::{Error, Place, Problem};
use crate::base::shipped::{self, TEMPLATES};
use crate::render::{bare, failure, shown};

const FOLDER: &str = "workbench";
/// The packet draws it too.
const CHART: &str = "_column_chart.html";
const MOST_PROBLEMS_SHOWN: usize = 200;

fn files(folder: &'static Dir<'static>) -> Vec<&'static File<'static>> {
    folder.files().chain(folder.dirs().flat_map(files)).collect()
}

fn engine() -> Result<Tera, tera::Error> {
    let all = TEMPLATES.get_dir(FOLDER).map(files).unwrap_or_default();
    let named = all.iter().filter_map(|file| {
        let name = file.path().to_str()?.strip_prefix(FOLDER)?[1..].replace('\\', "/");
        Some((name, file.contents_utf8()?))
    });
    let mut tera = bare();
    let shared = shipped::text(&TEMPLATES, CHART).map(|text| (CHART.to_owned(), text));
    tera.add_raw_templates(named.filter(|(name, _)| name.ends_with(".html")).chain(shared))?;
    Ok(tera)
}

static ENGINE: LazyLock<Result<Tera, Problem>> =
    LazyLock::new(|| engine().map_err(|error| failure(&Place::file(FOLDER), &error)));

/// A style sheet, script or picture, by its name in `templates/workbench`.
pub fn asset(name: &str) -> Option<Response> {
    let content_type = match name.rsplit_once('.')?.1 {
        "css" => "text/css; charset=utf-8",
        "js" => "text/javascript; charset=utf-8",
        "svg" => "image/svg+xml",
        _ => return None,
    };
    let file = TEMPLATES.get_file(format!("{FOLDER}/{name}"))?;
    Some(Response::of(StatusCode::OK, content_type, file.contents()))
}

/// The part of the navigation that an address belongs to.
fn section(path: &str) -> &str {
    match path.split('/').nth(1).unwrap_or_default() {
        "account" | "gtas" => "balance",
        "entry" | "voucher" => "entries",
        "worksheet" | "rows" => "worksheets",
        "restated" | "packet" => "review",
        "restore" => "history",
        "batch" | "export" | "audit" => "batches",
        "notes" => "close",
        "next" | "due" => "",
        own => own,
    }
}

/// A template with its values. `base.html` lays out the title, and `_problems.html` the problems.
pub struct Page {
    template: &'static str,
    title: String,
    status: StatusCode,
    context: Context,
    problems: Vec<Problem>,
}

/// What a request comes to. A refusal is shown as a page of problems.
pub type Answer = Result<Reply, Error>;

pub enum Reply {
    Page(Page),
    Other(Response),
}

impl From<Page> for Reply {
    fn from(page: Page) -> Reply {
        Reply::Page(page)
    }
}

impl From<Response> for Reply {
    fn from(response: Response) -> Reply {
        Reply::Other(response)
    }
}

impl Page {
    /// `template` is named from `templates/workbench`, as `editing/text.html`.
    pub fn new(template: &'static str, title: impl Into<String>) -> Page {
        Page { template, title: title.into(), status: StatusCode::OK, context: Context::new(), problems: Vec::new() }
    }

    pub fn title(&self) -> &str {
        &self.title
    }

    pub fn not_found() -> Page {
        Page::new("missing.html", "There is no such page").status(StatusCode::NOT_FOUND)
    }

    pub fn with(mut self, name: &'static str, value: impl Into<Value>) -> Page {
        self.context.insert_value(name, shown(value.into()));
        self
    }

    /// For text that a form sends back, whose control characters must come back as they were.
    pub fn with_exact(mut self, name: &'static str, value: impl Into<Value>) -> Page {
        self.context.insert_value(name, value.into());
        self
    }

    pub fn problems(mut self, problems: &[Problem]) -> Page {
        self.problems.extend_from_slice(problems);
        self
    }

    pub fn status(self, status: StatusCode) -> Page {
        Page { status, ..self }
    }

    /// The same page, saying why what was sent changed nothing.
    pub fn refused(self, error: &Error) -> Page {
        self.problems(error.problems()).status(StatusCode::UNPROCESSABLE_ENTITY)
    }

    pub fn render(self, desk: Option<&Desk>, request: &Request) -> Response {
        let book_name = desk.map(|desk| desk.folder.book_name()).unwrap_or_default();
        let problems =
            self.problems.iter().take(MOST_PROBLEMS_SHOWN).map(|problem| words::problem(problem, &book_name));
        let problems: Vec<Value> = problems.collect();
        let more = self.problems.len() - problems.len();
        let title = self.title.clone();
        let page = self
            .with("title", title)
            .with("problems", problems)
            .with("more_problems", more)
            .with("is_open", desk.is_some())
            .with("book_name", desk.map(Desk::name).unwrap_or_default())
            .with("book_folder", desk.map(|desk| desk.folder.path.display().to_string()).unwrap_or_default())
            .with("made_for", desk.map(|desk| desk.folder.mark()).unwrap_or_default())
            .with("here", section(&request.path))
            .with("help", help::address_for(&request.path))
            .with("kept_filter", desk.map(Desk::filter).unwrap_or_default())
            .with("problem_count", desk.and_then(Desk::at_hand).map_or(0, |loaded| loaded.to_mend().len()))
            .with("most_megabytes", MOST_MEGABYTES);
        let rendered = ENGINE.as_ref().map_err(Problem::clone).and_then(|tera| {
            tera.render(page.template, &page.context).map_err(|error| failure(&Place::file(page.template), &error))
        });
        match rendered {
            Ok(html) => Response::of(page.status, "text/html; charset=utf-8", html),
            Err(problem) => Response::text(StatusCode::INTERNAL_SERVER_ERROR, problem.to_string()),
        }
    }
}
