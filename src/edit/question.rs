//! One thing that a form asks, and how its answer is written in the book.

use std::collections::BTreeMap;

use rust_decimal::Decimal;
use serde::Serialize;
use toml_edit::{Array, InlineTable, Value};

use super::draft::{Address, Draft};
use super::file::with_plain_line_endings;
use super::written::{self, Written};
use crate::base::calendar::{Date, Year};
use crate::base::money::{Money, Rate};
use crate::base::names::Word;
use crate::base::problem::{Fault, Problem};
use crate::base::record::{self, Declaration, Field, FromField, Key, ValueKind};
pub use crate::base::record::{Choice, Need, choice};
use crate::book::section::Section;

/// What she typed, by each question's key.
pub type Answers = BTreeMap<String, String>;

#[derive(Clone, Debug)]
pub enum Kind {
    Value(ValueKind),
    /// Choices that depend on a file or on the book.
    OneOf(Vec<Choice>),
}

#[derive(Clone, Debug)]
pub struct Question {
    pub key: String,
    pub label: String,
    pub help: String,
    pub kind: Kind,
    pub need: Need,
    /// What a list calls the choice of nothing.
    pub blank: String,
    /// The list of tables that it lies in, and its row there, counted from 1.
    pub row: Option<(&'static str, usize)>,
}

/// A question as a page puts it, with its answer so far.
#[derive(Clone, Debug, Serialize)]
pub struct Asked {
    /// Stands for the key where a page allows only letters and digits.
    pub id: String,
    pub key: String,
    /// The name of its field: see `field_name`.
    pub name: String,
    pub label: String,
    pub help: String,
    pub need: Need,
    pub control: Control,
    pub choices: Vec<Choice>,
    pub answer: String,
    pub faults: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Control {
    Text,
    /// Text that has a line break, which a box of one line would drop.
    Lines,
    Figure,
    Date,
    List,
}

impl Asked {
    /// A choice goes by its label.
    pub fn answer_in_words(&self) -> String {
        let chosen = self.choices.iter().find(|choice| choice.value == self.answer && !choice.value.is_empty());
        chosen.map_or(self.answer.clone(), |choice| choice.label.clone())
    }
}

/// A key may hold a heading or a code of hers, and a browser changes the line breaks in a field's name. So every byte
/// but plain ASCII is written as `%` and two digits.
fn field_name(key: &str) -> String {
    let is_plain = |byte: u8| (byte.is_ascii_graphic() || byte == b' ') && !b"%\"".contains(&byte);
    key.bytes().map(|byte| if is_plain(byte) { char::from(byte).to_string() } else { format!("%{byte:02X}") }).collect()
}

pub fn key_of_field(name: &str) -> String {
    percent_encoding::percent_decode_str(name).decode_utf8_lossy().into_owned()
}

/// A browser sends each line break as CR LF, whatever it was.
fn is_same_text(a: &str, b: &str) -> bool {
    with_plain_line_endings(a) == with_plain_line_endings(b)
}

pub fn one_of(choices: &[(&str, &str)]) -> Kind {
    Kind::OneOf(choices.iter().map(|&(value, label)| choice(value, label)).collect())
}

/// An optional question.
pub fn ask(key: impl Into<String>, label: impl Into<String>, kind: Kind) -> Question {
    Question {
        key: key.into(),
        label: label.into(),
        help: String::new(),
        kind,
        need: Need::Optional,
        blank: String::new(),
        row: None,
    }
}

pub fn text(key: &str, label: &str) -> Question {
    ask(key, label, Kind::Value(ValueKind::Text))
}

impl From<&Declaration> for Question {
    fn from(key: &Declaration) -> Question {
        let need = match key.need {
            // The table that holds it may be left out altogether.
            Need::Required if key.within.is_some() => Need::Optional,
            Need::RequiredInForm => Need::Required,
            need => need,
        };
        Question { need, ..ask(key.path(), key.label, Kind::Value(key.kind)).help(key.help).blank(key.blank) }
    }
}

impl<T> From<Key<T>> for Question {
    fn from(key: Key<T>) -> Question {
        Question::from(&key.declaration)
    }
}

/// What a section's form asks.
pub fn questions_of(section: &Section) -> Vec<Question> {
    let mut questions = Vec::new();
    for key in section.keys.iter().filter(|key| key.is_in_form) {
        let ValueKind::RateForEach(names) = key.kind else {
            questions.push(key.into());
            continue;
        };
        for (name, need) in names() {
            let rate =
                ask(format!("{}.{name}", key.name), format!("{}: {name}", key.label), Kind::Value(ValueKind::Rate));
            questions.push(Question { need, ..rate });
        }
    }
    questions
}

fn read<T: FromField>(text: &str) -> Result<T, Fault> {
    T::from_field(&record::Value::Text(text.to_owned()))
}

pub fn toml_date(date: Date) -> Value {
    let text = date.to_string();
    text.parse::<toml_edit::Datetime>().map_or(text.into(), Value::from)
}

fn amount(text: &str) -> Result<Value, Fault> {
    let amount =
        Money::read(text).map_err(|fault| Fault { remedy: "Type dollars and cents, as 26,000.50".into(), ..fault })?;
    Ok(amount.grouped().into())
}

/// Several values of one name are parted by semicolons.
fn pairs(text: &str) -> Result<Value, Fault> {
    let mut table = InlineTable::new();
    for line in text.lines().map(str::trim).filter(|line| !line.is_empty()) {
        let Some((name, value)) = line.rsplit_once('=') else {
            return Err(Fault::new(format!("has no equals sign in \"{line}\""), "Put one between the two codes"));
        };
        let values = Array::from_iter(value.split(';').map(str::trim));
        let value = if values.len() == 1 { value.trim().into() } else { values.into() };
        if table.insert(name.trim(), value).is_some() {
            return Err(Fault::new(format!("has \"{}\" twice", name.trim()), "Keep one of the two lines"));
        }
    }
    Ok(table.into())
}

impl Kind {
    /// Amounts, rates and ratios are written as text, so that none is ever a float.
    pub fn value(&self, text: &str) -> Result<Value, Fault> {
        let advise = |remedy: &'static str| move |fault: Fault| Fault { remedy: remedy.into(), ..fault };
        let Kind::Value(kind) = self else { return Ok(text.into()) };
        match kind {
            ValueKind::Text | ValueKind::OneOf(_) | ValueKind::Among { .. } => Ok(text.into()),
            ValueKind::Table | ValueKind::Rows | ValueKind::RateForEach(_) => {
                Err(Fault::new("is a table of several values", "Write it in the book's text"))
            }
            ValueKind::Date => {
                Date::read(text).map(toml_date).map_err(advise("Give the year, month and day, as 2026-09-30"))
            }
            ValueKind::Year => {
                Ok(i64::from(read::<Year>(text).map_err(advise("Type four digits, as 2026"))?.number()).into())
            }
            ValueKind::Count => Ok(i64::from(read::<u32>(text).map_err(advise("Type a whole number"))?).into()),
            ValueKind::Money => amount(text),
            ValueKind::Rate => Rate::read(text).map(|_| text.into()).map_err(advise("Type it with its sign, as 8.51%")),
            ValueKind::Ratio => read::<Decimal>(text).map(|_| text.into()).map_err(advise("Type a number, as 10.7")),
            ValueKind::YesOrNo => {
                text.parse::<bool>().map(Value::from).map_err(|_| Fault::new("is not yes or no", "Choose one"))
            }
            ValueKind::Accounts => {
                Ok(Array::from_iter(text.split([';', ',', ' ']).filter(|part| !part.is_empty())).into())
            }
            ValueKind::Files => {
                Ok(Array::from_iter(text.split(';').map(str::trim).filter(|name| !name.is_empty())).into())
            }
            ValueKind::Lines => Ok(Array::from_iter(text.lines().map(str::trim)).into()),
            ValueKind::Pairs => pairs(text),
            ValueKind::Amounts => {
                let parts =
                    text.split([';', ' ']).map(|part| part.trim_end_matches(',')).filter(|part| !part.is_empty());
                parts.map(amount).collect::<Result<Array, _>>().map(Value::from)
            }
        }
    }

    fn choices(&self, book: &Written) -> Option<Vec<Choice>> {
        match self {
            Kind::Value(ValueKind::YesOrNo) => Some(vec![choice("true", "Yes"), choice("false", "No")]),
            Kind::OneOf(choices) => Some(choices.clone()),
            Kind::Value(ValueKind::OneOf(choices)) => Some(choices()),
            Kind::Value(ValueKind::Among { kind, key }) => {
                Some(book.values(kind.word(), key).iter().map(|value| choice(value, value)).collect())
            }
            _ => None,
        }
    }
}

impl Question {
    pub fn required(self) -> Question {
        Question { need: Need::Required, ..self }
    }

    pub fn is_date(&self) -> bool {
        matches!(self.kind, Kind::Value(ValueKind::Date))
    }

    pub fn help(self, help: impl Into<String>) -> Question {
        Question { help: help.into(), ..self }
    }

    pub fn blank(self, blank: &str) -> Question {
        Question { blank: blank.to_owned(), ..self }
    }

    /// The answer that a record gives now.
    pub(super) fn answer_in(&self, record: Option<&Field>) -> String {
        let Some(record) = record else { return String::new() };
        let text = match self.kind {
            Kind::Value(ValueKind::Lines) => written::texts(record, &self.key).join("\n"),
            Kind::Value(ValueKind::Pairs) => written::pairs(record, &self.key).join("\n"),
            _ => written::text(record, &self.key),
        };
        match Date::read(&text) {
            Ok(date) if self.is_date() => date.to_string(),
            _ => text,
        }
    }

    /// With her answer if she gave one, or else the record's.
    pub(super) fn put(&self, book: &Written, record: Option<&Field>, answers: &Answers) -> Asked {
        let listed = self.kind.choices(book);
        let written = self.answer_in(record);
        let answer = match answers.get(&self.key).map(|typed| typed.trim()) {
            None => match (&self.kind, listed.as_deref()) {
                (Kind::Value(ValueKind::OneOf(_)), Some([only])) if record.is_none() => only.value.clone(),
                _ => written,
            },
            Some(typed) => {
                let mut known = [&written].into_iter().chain(listed.iter().flatten().map(|choice| &choice.value));
                known
                    .find(|known| is_same_text(known.trim(), typed))
                    .map_or_else(|| with_plain_line_endings(typed), Clone::clone)
            }
        };
        let control = match self.kind {
            _ if listed.is_some() => Control::List,
            // A browser's date box would drop what it cannot read.
            Kind::Value(ValueKind::Date)
                if answer.is_empty() || Date::read(&answer).is_ok_and(|date| date.to_string() == answer) =>
            {
                Control::Date
            }
            Kind::Value(ValueKind::Year | ValueKind::Count | ValueKind::Money | ValueKind::Rate | ValueKind::Ratio) => {
                Control::Figure
            }
            Kind::Value(ValueKind::Lines | ValueKind::Pairs) => Control::Lines,
            _ if answer.contains(['\n', '\r']) => Control::Lines,
            _ => Control::Text,
        };
        let mut choices = listed.unwrap_or_default();
        if control == Control::List {
            let unchosen = if self.need == Need::Required { "Choose one" } else { "Not given" };
            choices.insert(0, choice("", if self.blank.is_empty() { unchosen } else { &self.blank }));
            if choices.iter().all(|choice| choice.value != answer) {
                choices.push(choice(&answer, &answer));
            }
        }
        let Question { key, label, help, need, .. } = self.clone();
        Asked {
            id: format!("q{:x}", xxhash_rust::xxh3::xxh3_64(key.as_bytes())),
            name: field_name(&key),
            key,
            label,
            help,
            need,
            control,
            choices,
            answer,
            faults: Vec::new(),
        }
    }

    /// The value of an answer, or else its fault is noted beside it. A blank has no value.
    pub(super) fn value(&self, asked: &mut Asked) -> Option<Value> {
        if asked.answer.is_empty() {
            let demand = if asked.control == Control::List { "Choose one." } else { "Fill this in." };
            if self.need == Need::Required {
                asked.faults.push(demand.to_owned());
            }
            return None;
        }
        let value = self.kind.value(&asked.answer);
        value.map_err(|Fault { cause, remedy }| asked.faults.push(format!("This {cause}. {remedy}."))).ok()
    }

    /// An answer that has not changed keeps its spelling in the book.
    pub(super) fn write(
        &self,
        asked: &mut Asked,
        record: Option<&Field>,
        draft: &mut Draft,
        at: Address,
    ) -> Result<(), Problem> {
        let is_changed = asked.answer != self.answer_in(record);
        if !is_changed && !asked.answer.is_empty() {
            return Ok(());
        }
        match self.value(asked) {
            Some(value) if value.is_inline_table() => draft.replace(at, &self.key, value)?,
            Some(value) => draft.set(at, &self.key, value)?,
            None if is_changed && asked.answer.is_empty() => draft.unset(at, &self.key),
            None => {}
        }
        Ok(())
    }
}
