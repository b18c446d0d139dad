//! The `dimensions` that a book declares.

use crate::base::dimension::Dimension;
use crate::base::message::{RecordKind, say};
use crate::base::names::{Word, squashed};
use crate::base::problem::{Code, Fault};
use crate::base::record::{FromField, Key, Record, ValueKind};
use crate::input::payroll::Column;

pub const DIMENSIONS: Key<Vec<String>> = Key::new("dimensions", "Dimensions")
    .kind(ValueKind::Lines)
    .rare()
    .help("The codes that lines carry beside their fund and cost center, such as object_class. One to a line.");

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
    for field in heading.items(DIMENSIONS) {
        let name = String::from_field(&field.value).and_then(|name| admit(&name, &declared));
        declared.extend(field.check(name, Code::BadValue, heading.problems));
    }
    declared
}

fn admit(name: &str, declared: &[Dimension]) -> Result<Dimension, Fault> {
    if !is_well_formed(name) {
        let remedy = "use 2 to 40 small letters, digits and underscores, as \"project_code\"";
        return Err(Fault::new("cannot name a dimension", remedy));
    }
    let mut reserved = TAKEN.split_whitespace().chain(Column::ALL.iter().map(|column| column.word()));
    if reserved.any(|other| squashed(other) == squashed(name)) {
        let remedy = "choose another name; every line has its fund and cost center already";
        return Err(Fault::new("is already a key or a column", remedy));
    }
    if declared.iter().any(|other| squashed(other.name()) == squashed(name)) {
        return Err(Fault::new("is given twice", "name each dimension once"));
    }
    if declared.len() == MOST_DIMENSIONS {
        let remedy = say!("join codes in an {export} segment instead", export = RecordKind::Export);
        return Err(Fault::new("is past the limit of 12 dimensions", remedy));
    }
    Ok(Dimension::named(name))
}

fn is_well_formed(name: &str) -> bool {
    (2..=LONGEST_NAME).contains(&name.len())
        && name.starts_with(|first: char| first.is_ascii_lowercase())
        && name.chars().all(|letter| letter.is_ascii_lowercase() || letter.is_ascii_digit() || letter == '_')
}
