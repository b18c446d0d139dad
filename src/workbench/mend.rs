//! Where in the workbench a problem is mended: a form, the page that adds a file, or a line of the book.

use tera::Value;

use super::message::address;
use super::words::{self, first_page, words};
use crate::base::calendar::Year;
use crate::base::problem::{Code, Problem, Spot};
use crate::render::fields;
use crate::review::checklist::{Item, Status};

/// What a remedy may name, the form that holds it, and the words of the link.
const FORMS: [(&str, &str, &str); 26] = [
    ("[[factors]]", "factors", "Give the cost factors"),
    ("[[rates]]", "rates", "Give the contribution rates"),
    ("[[wage_base]]", "wage-base", "Give the wage base"),
    ("[[fehb]]", "fehb", "Give the head counts"),
    ("[[accrual]]", "accrual", "Go to the accruals"),
    ("[[leave]]", "leave", "Give the leave liability"),
    ("[[feca.chargeback]]", "feca-chargeback", "Give the chargebacks"),
    ("[[feca.payment]]", "feca-payment", "Give the payments to Labor"),
    ("[[feca.estimate]]", "feca-estimate", "Give the FECA estimate"),
    ("[[feca.ratios]]", "feca-ratios", "Give Labor's ratios"),
    ("[[fund]]", "fund", "Go to the funds"),
    ("[[opening]]", "opening", "Go to the opening balances"),
    ("[[ledger]]", "ledger/new", "Add the ledger's export"),
    ("[[confirmation]]", "confirmation", "Give a partner's figure"),
    ("[[reconciling]]", "reconciling", "Explain a difference"),
    ("[[abnormal]]", "abnormal", "Explain a balance"),
    ("[[cas412.period]]", "cas412-period", "Go to the periods"),
    ("[[cas412.deposit]]", "cas412-deposit", "Go to the deposits"),
    ("[[pers.rates]]", "pers-rates", "Give the rates"),
    ("[[pers.remittance]]", "pers-remittance", "Give the remittances"),
    ("appropriation", "appropriation", "Go to the appropriations"),
    ("[imputed]", "imputed", "Go to the imputed costs"),
    ("[payroll]", "payroll", "Go to the payroll's settings"),
    ("[book]", "heading", "Change the period or preparer"),
    ("`through`", "heading", "Change the period or preparer"),
    ("first_year", "heading", "Change the period or preparer"),
];

/// Items whose remedy need not name the form that mends them.
const ITEMS: [(&str, &str); 7] = [
    ("factors", "[[factors]]"),
    ("fehb-counts", "[[fehb]]"),
    ("feca-quarters", "[[feca.chargeback]]"),
    ("feca-actuarial", "[[feca.estimate]]"),
    ("leave", "[[leave]]"),
    ("accrual", "[[accrual]]"),
    ("abnormal-balances", "[[abnormal]]"),
];

#[derive(PartialEq)]
pub struct Link {
    pub address: String,
    pub text: String,
}

fn link(address: impl Into<String>, text: impl Into<String>) -> Link {
    Link { address: address.into(), text: text.into() }
}

pub fn line(line: usize) -> String {
    format!("/book/text?line={line}#line-{line}")
}

pub fn form(id: &str) -> String {
    format!("/book/{id}")
}

/// The form that the text names first.
fn form_in(text: &str) -> Option<Link> {
    let named = FORMS.iter().filter_map(|(name, id, said)| Some((text.find(name)?, id, said)));
    named.min_by_key(|&(at, ..)| at).map(|(_, id, said)| link(form(id), *said))
}

fn of_problem(problem: &Problem, book_name: &str) -> Vec<Link> {
    let is_in_book = *problem.place.file == *book_name;
    let own = match (problem.code, &problem.place.spot) {
        (Code::MissingPeriod | Code::NoPayroll | Code::NoBook, _) => Some(link("/files", "Add a file")),
        (_, &Spot::Line(number)) if is_in_book => Some(link(line(number), format!("Edit line {number}"))),
        (Code::Outside | Code::MissingSetting | Code::DoesNotFit, _) => Some(link("/book/text", "Edit the book")),
        _ => None,
    };
    let mut links = Vec::from_iter(form_in(&problem.remedy).into_iter().chain(own));
    // What is wrong in a file is mended in that file, or by a setting of the book.
    let is_of_a_file = matches!(problem.place.spot, Spot::Row(..)) || (is_in_book && problem.code == Code::BadToml);
    if links.is_empty() && is_of_a_file {
        links.push(link("/book/text", "Edit the book"));
    }
    links
}

/// The likeliest first.
pub fn of_item(item: &Item, year: Year) -> Vec<Link> {
    let finding = &item.finding;
    if matches!(finding.status, Status::Pass | Status::Skipped) {
        return Vec::new();
    }
    let file = match item.id.as_str() {
        "pay-periods" | "pay-dates" => Some(link("/files", "Add a file")),
        "proof" => Some(link("/book/text", "Edit the book")),
        _ => None,
    };
    let usual = ITEMS.iter().find(|(id, _)| *id == item.id).and_then(|(_, table)| form_in(table));
    let page = first_page(&finding.remedy).map(|(name, address)| link(address, format!("Go to {name}")));
    let sign = item.code.as_ref().map(|code| {
        let values = [("item", item.id.as_str()), ("year", &year.to_string()), ("finding", code)];
        link(address("/book/signoff/new", &values), "Sign it off")
    });
    let mut links = Vec::from_iter([file, form_in(&finding.remedy), usual, page, sign].into_iter().flatten());
    links.dedup();
    if links.is_empty() {
        links.push(link("/book", "Go to the book"));
    }
    links
}

pub fn view(links: Vec<Link>) -> Value {
    Vec::from_iter(links.into_iter().map(|link| fields! { "address" => link.address, "text" => link.text })).into()
}

/// A problem as `_problems.html` takes it.
pub fn problem(problem: &Problem, book_name: &str) -> Value {
    let (remedy, lines) = problem.remedy.split_once('\n').unwrap_or((&problem.remedy, ""));
    fields! {
        "severity" => problem.severity.to_string(),
        "code" => problem.code(),
        "place" => words::place(&problem.place.to_string()),
        "cause" => words(&problem.cause),
        "remedy" => words(remedy),
        "lines" => textwrap::dedent(lines),
        "links" => view(of_problem(problem, book_name)),
    }
}
