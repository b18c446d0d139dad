//! Records that were typed twice.
//!
//! Two FECA payments of one day and amount are valid, and nearly always a slip. This looks at the book as it was
//! typed, so it serves every list of records, and takes `"20,000"` and `20000.00` for the same.

use std::collections::BTreeMap;

use rust_decimal::Decimal;

use crate::base::calendar::Date;
use crate::base::message::say;
use crate::base::money::{Money, Rate, spelling};
use crate::base::problem::{Code, Place, Problem, Problems};
use crate::base::record::{Field, Value};

/// A value, apart from how it is spelled.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Meaning<'a> {
    Number(Decimal),
    Rate(Rate),
    Date(Date),
    Text(String),
    Bool(bool),
    List(Vec<Meaning<'a>>),
    Table(BTreeMap<&'a str, Meaning<'a>>),
}

pub struct DuplicateSearch<'a> {
    /// Naming the only fund says nothing.
    pub has_one_fund: bool,
    /// What reading the book has found already.
    pub problems: &'a Problems,
}

impl DuplicateSearch<'_> {
    pub fn warn_within(&self, parent: &Field, path: &str) {
        let Value::Table(fields) = &parent.value else { return };
        for field in fields {
            let path = format!("{path}{}", field.key);
            match &field.value {
                Value::List(items) => self.warn_of_list(items, &path),
                _ => self.warn_within(field, &format!("{path}.")),
            }
        }
    }

    fn warn_of_list(&self, items: &[Field], name: &str) {
        let mut seen: BTreeMap<Meaning, &Field> = BTreeMap::new();
        for record in items.iter().filter(|item| matches!(item.value, Value::Table(_))) {
            let first = *seen.entry(self.meaning(&record.value)).or_insert(record);
            if !std::ptr::eq(first, record) && !self.is_reported(first) && !self.is_reported(record) {
                let cause = say!(
                    typed_twice = "this [[{table}]] is the same in every key as the one at {first}",
                    table = name,
                    first = first.place,
                );
                let remedy = "if it was typed twice, take one out; if there really were two, give them as one";
                self.problems.warn(Code::Duplicate, &record.place, cause, remedy);
            }
        }
    }

    /// Whether the record is refused, or the rows of its file were found to be doubles.
    fn is_reported(&self, record: &Field) -> bool {
        let Value::Table(fields) = &record.value else { return false };
        let is_own = |place: &Place| *place == record.place || fields.iter().any(|field| field.place == *place);
        let has_file = fields.iter().any(|field| field.key == "file");
        let is_of_rows = |problem: &Problem| problem.code == Code::Duplicate && problem.place.file != record.place.file;
        self.problems.any(|problem| (problem.is_error() && is_own(&problem.place)) || (has_file && is_of_rows(problem)))
    }

    fn meaning<'a>(&self, value: &'a Value) -> Meaning<'a> {
        match value {
            Value::Text(text) | Value::Bare(text) => meaning_of(text.trim()),
            Value::Bool(truth) => Meaning::Bool(*truth),
            Value::List(items) => Meaning::List(items.iter().map(|item| self.meaning(&item.value)).collect()),
            Value::Table(fields) => {
                let compared = fields.iter().filter(|field| !(self.has_one_fund && field.key == "fund"));
                Meaning::Table(compared.map(|field| (field.key.as_str(), self.meaning(&field.value))).collect())
            }
        }
    }
}

fn meaning_of(text: &str) -> Meaning<'static> {
    // Cost centers 010 and 10 are two.
    let is_code = text.len() > 1 && text.starts_with('0') && text.bytes().all(|byte| byte.is_ascii_digit());
    let amount = || spelling::decimal(&Money::read(text).ok()?.to_string());
    let number = if is_code { None } else { spelling::decimal(text).or_else(amount) };
    number
        .map(Meaning::Number)
        .or_else(|| Rate::read(text).ok().map(Meaning::Rate))
        .or_else(|| Date::read(text).ok().map(Meaning::Date))
        .unwrap_or_else(|| Meaning::Text(text.to_lowercase()))
}
