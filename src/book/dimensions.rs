//! The `dimensions` that a book declares.

use crate::base::dimension::Dimension;
use crate::base::names::{Word, squashed};
use crate::base::problem::{Code, Fault};
use crate::base::record::{FromField, Record};
use crate::input::payroll::Column;

const MOST_DIMENSIONS: usize = 12;
const LONGEST_NAME: usize = 40;
/// The keys of records and rule lines, the columns of exports, the variables of templates and segments, and the tags
/// that hledger and Beancount keep for themselves.
const TAKEN: &str = "account account_title amounts authority balance base batch belongs benefits choice compensation control \
    columns credit date debit decimal defaults blanks description employee employer entry exclude federal file fiscal_year fixed funded \
    hourly_rate id kind liability line medical memo original partner party percent period plan quarters record_payment \
    remeasure remitted revision rule service_cost set sheet source stands_for tas title type when year \
    amount change coding date2 difference filename label ledger_account ledger_cost_center ledger_fund lineno new old segments";

pub(super) fn read(heading: &Record) -> Vec<Dimension> {
    let mut declared: Vec<Dimension> = Vec::new();
    for field in heading.items("dimensions") {
        let name = String::from_field(&field.value).and_then(|name| admit(&name, &declared));
        declared.extend(field.check(name, Code::BadValue, heading.problems));
    }
    declared
}

fn admit(name: &str, declared: &[Dimension]) -> Result<Dimension, Fault> {
    let is_plain = |letter: char| letter.is_ascii_lowercase() || letter.is_ascii_digit() || letter == '_';
    let is_it = |other: &str| squashed(other) == squashed(name);
    let (cause, remedy) = match name {
        _ if !(2..=LONGEST_NAME).contains(&name.len())
            || !name.starts_with(|first: char| first.is_ascii_lowercase())
            || !name.chars().all(is_plain) =>
        {
            ("cannot name a dimension", "use 2 to 40 small letters, digits and underscores, as \"project_code\"")
        }
        _ if TAKEN.split_whitespace().any(is_it) || Column::ALL.iter().any(|column| is_it(column.word())) => {
            ("is already a key or a column", "choose another name; every line has its fund and cost center already")
        }
        _ if declared.iter().any(|other| is_it(other.name())) => ("is given twice", "name each dimension once"),
        _ if declared.len() == MOST_DIMENSIONS => {
            ("is past the limit of 12 dimensions", "join codes in an [export] segment instead")
        }
        _ => return Ok(Dimension::named(name)),
    };
    Err(Fault::new(cause, remedy))
}
