//! What a book's text says, key by key, before anything is made of it. A book with errors can be read so too.
//!
//! A table is named with dots, as `feca.payment`. A key may lie one table further in, as `amounts.gross`, or in
//! a row of a list of tables, as `to.1.fund`.

use std::ops::RangeInclusive;

use crate::base::message::RecordKind;
use crate::base::names::Word;
use crate::base::problem::{Place, Problem, Problems, Spot};
use crate::base::record::{self, Field, KeyName, Value};
use crate::base::wording::list;
use crate::book::section::Section;
use crate::book::{DIMENSIONS, Regime, heading};
use crate::ledger::rules::Coding;

/// The keys whose values name files.
pub const FILE_KEYS: [&str; 2] = ["file", "files"];

pub struct Written(Field);

pub fn get<'a>(record: &'a Field, key: &str) -> Option<&'a Field> {
    let Some((outer, key)) = key.split_once('.') else { return record.inner(key) };
    let outer = record.inner(outer)?;
    outer.inner(key).or_else(|| {
        let (row, key) = key.split_once('.')?;
        outer.items().get(row.parse::<usize>().ok()?.checked_sub(1)?)?.inner(key)
    })
}

/// A value as a form shows it; empty if the record lacks the key.
pub fn text(record: &Field, key: &str) -> String {
    list(texts(record, key), "; ")
}

pub fn texts(record: &Field, key: &str) -> Vec<String> {
    let one = |field: &Field| match &field.value {
        Value::Bool(truth) => truth.to_string(),
        value => value.text().unwrap_or_default().trim().to_owned(),
    };
    get(record, key).map_or(&[][..], Field::items).iter().map(one).collect()
}

/// Each name of a table, with its value.
pub fn pairs(record: &Field, key: &str) -> Vec<String> {
    let Some(Value::Table(fields)) = get(record, key).map(|field| &field.value) else { return Vec::new() };
    let values = |field: &Field| list(field.items().iter().filter_map(|item| item.value.text().ok()), "; ");
    fields.iter().map(|field| format!("{} = {}", field.key, values(field))).collect()
}

pub fn line(place: &Place) -> Option<usize> {
    match place.spot {
        Spot::Line(line) => Some(line),
        _ => None,
    }
}

/// A field, and all that lie within it.
fn all(field: &Field) -> Vec<&Field> {
    let within = match &field.value {
        Value::List(fields) | Value::Table(fields) => &fields[..],
        _ => &[],
    };
    [field].into_iter().chain(within.iter().flat_map(all)).collect()
}

pub fn lines(record: &Field) -> RangeInclusive<usize> {
    let lines: Vec<usize> = all(record).iter().filter_map(|field| line(&field.place)).collect();
    lines.iter().copied().min().unwrap_or(1)..=lines.iter().copied().max().unwrap_or(1)
}

impl Written {
    pub fn parse(file: &Place, text: &str) -> Result<Written, Vec<Problem>> {
        let problems = Problems::default();
        record::parse(file, text, &problems).map(Written).ok_or_else(|| problems.sorted())
    }

    /// A book that says nothing yet.
    pub fn blank() -> Written {
        Written(Field { key: String::new(), place: Place::file(""), value: Value::Table(Vec::new()) })
    }

    pub fn records(&self, table: &str) -> &[Field] {
        table.split('.').try_fold(&self.0, Field::inner).map_or(&[], Field::items)
    }

    /// That key of each record that has it.
    pub fn values(&self, table: &str, key: &str) -> Vec<String> {
        self.records(table).iter().flat_map(|record| texts(record, key)).collect()
    }

    /// A section's records, each with its place among all those of its table.
    pub fn of_section(&self, section: &Section) -> Vec<(usize, &Field)> {
        let records = self.records(section.table()).iter().enumerate();
        records.filter(|(_, record)| section.has(record)).collect()
    }

    /// The dimensions that records give, and not those that rules set.
    pub fn own_dimensions(&self) -> Vec<String> {
        let mut names = self.values(RecordKind::Book.word(), DIMENSIONS.name());
        if self.regime() == Regime::Ussgl {
            let coded = Coding::federal();
            names.retain(|name| coded.coded.iter().all(|coded| coded.dimension.name() != name));
        }
        names
    }

    pub fn regime(&self) -> Regime {
        heading::regime_of(&self.0)
    }

    /// Every name or pattern of a file, with its place.
    pub fn paths(&self) -> Vec<(&str, &Place)> {
        let fields = all(&self.0).into_iter().filter(|field| FILE_KEYS.contains(&field.key.as_str()));
        fields.filter_map(|field| Some((field.value.text().ok()?, &field.place))).collect()
    }
}
