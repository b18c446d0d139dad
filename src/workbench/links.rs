//! Where in the workbench an action is taken: a form, a step's page, the page that adds a file, or a line of the book.

use tera::Value;

use super::message::address;
use crate::base::message::{Action, Fact, Message, RecordKind, Step};
use crate::base::problem::{Code, Problem, Spot};
use crate::edit::forms::{self, Records};
use crate::render::fields;
use crate::review::checklist::Item;

const EDITOR: &str = "/book/text";

pub struct Link {
    pub address: String,
    /// What it leads to, for the middle of a sentence.
    pub name: String,
    /// What one of its records is called, with its article, if it leads to a form.
    pub one: Option<&'static str>,
    /// The link's own words, where it stands alone.
    pub text: String,
}

fn link(address: impl Into<String>, name: &str, text: impl Into<String>) -> Link {
    Link { address: address.into(), name: name.to_owned(), one: None, text: text.into() }
}

pub fn line(line: usize) -> String {
    format!("/book/text?line={line}#line-{line}")
}

pub fn form(id: &str) -> String {
    format!("/book/{id}")
}

fn page_of(step: Step) -> (&'static str, &'static str) {
    match step {
        Step::Approve => ("Approve", "/review#approve"),
        Step::Balance => ("Trial balance", "/balance"),
        Step::Check => ("Problems and inputs", "/problems"),
        Step::CheckAll => ("All problems", "/problems?all=yes"),
        Step::Close => ("Year end", "/close"),
        Step::Export | Step::Log => ("Batches and exports", "/batches"),
        Step::Generate => ("Entries", "/entries"),
        Step::Files | Step::Init => ("Files", "/files"),
        Step::Lock => ("Lock", "/lock"),
        Step::Next => ("The next month", "/next"),
        Step::PostClosing => ("the post-closing trial balance", "/balance?closed=yes"),
        Step::Reconcile => ("Reconcile", "/reconcile"),
        Step::Restore => ("History", "/history"),
        Step::Review | Step::ReviewInDetail => ("Review", "/review"),
        Step::Status => ("This month", "/"),
        Step::Variance => ("Variance", "/variance"),
        Step::Worksheet => ("Worksheets", "/worksheets"),
    }
}

fn to_form(kind: RecordKind, values: &[(&'static str, Fact)]) -> Link {
    let values = Vec::from_iter(values.iter().map(|(key, value)| (*key, value.to_string())));
    let values = Vec::from_iter(values.iter().map(|(key, value)| (*key, value.as_str())));
    let kind = match kind {
        RecordKind::PayrollControl => return link("/files/totals", "provider's total", "Give the provider's totals"),
        RecordKind::PayrollColumns => return link("/files", "Files", "Go to Files"),
        RecordKind::PayrollCodes | RecordKind::PayrollPayCodes => RecordKind::Payroll,
        RecordKind::ExportFunds | RecordKind::ExportOracle | RecordKind::ExportSap => RecordKind::Export,
        kind => kind,
    };
    let Some(own) = forms::for_record(kind, &values) else {
        return link(EDITOR, &Action::from(kind).to_string(), "Edit the book");
    };
    let link = if kind != RecordKind::Ledger && (values.is_empty() || own.records != Records::Typed) {
        link(form(own.id), own.title, format!("Go to {}", own.title))
    } else {
        link(address(&format!("{}/new", form(own.id)), &values), own.title, format!("Add {}", own.one))
    };
    Link { one: Some(own.one), ..link }
}

pub fn of_action(action: &Action) -> Link {
    match action {
        Action::Give(kind, values) => to_form(*kind, values),
        Action::Go(step, _) => {
            let (name, address) = page_of(*step);
            link(address, name, format!("Go to {name}"))
        }
        Action::AddFile => link("/files", "Files", "Add files"),
        Action::EditBook | Action::Settle(_) => link(EDITOR, "the book", "Edit the book"),
    }
}

/// The likeliest first, each once.
pub fn of_message(message: &Message) -> Vec<Link> {
    let mut links = Vec::new();
    for link in message.actions().iter().map(of_action) {
        if links.iter().all(|known: &Link| known.address != link.address) {
            links.push(link);
        }
    }
    links
}

pub fn of_problem(problem: &Problem, book_name: &str) -> Vec<Link> {
    let mut links = of_message(&problem.remedy);
    let is_in_book = *problem.place.file == *book_name;
    match problem.place.spot {
        Spot::Line(number) if is_in_book => {
            // A remedy that names a kind of record, and no new one, is for the record that the problem lies in.
            if let Some(Action::Give(kind, values)) = problem.remedy.actions().first()
                && values.is_empty()
                && forms::for_record(*kind, &[]).is_some()
            {
                links[0].address = address(&links[0].address, &[("line", &number.to_string())]);
            }
            // A figure that is lacking is on no line.
            if !forms::due::is_asked_for(&problem.remedy) {
                links.push(link(line(number), "", format!("Edit line {number}")));
            }
        }
        // What is wrong in a file is mended in that file, or by a setting of the book.
        Spot::Row(..) if links.is_empty() => links.push(of_action(&Action::EditBook)),
        _ if is_in_book && problem.code == Code::BadToml => links.push(of_action(&Action::EditBook)),
        _ => {}
    }
    links
}

/// The remedy comes before a sign-off.
pub fn of_item(item: &Item) -> Vec<Link> {
    let mut links = of_message(&item.finding.remedy);
    for hint in item.signoff_hint.iter().flat_map(of_message) {
        links.push(Link { text: "Sign it off".to_owned(), ..hint });
    }
    links
}

/// Lines to copy into the book are of use only to someone who must open its text.
pub fn lead_to_a_form(message: &Message) -> bool {
    let has_form = |action: &Action| matches!(action, Action::Give(..)) && of_action(action).address != EDITOR;
    message.actions().iter().any(has_form)
}

pub fn view(links: Vec<Link>) -> Value {
    Vec::from_iter(links.into_iter().map(|link| fields! { "address" => link.address, "text" => link.text })).into()
}
