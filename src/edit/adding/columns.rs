//! Asks what each column of a file holds, and writes her answers into `columns` and `ignore`.

use std::collections::BTreeSet;

use toml_edit::{Array, Value};

use super::codes::Chosen;
use super::purpose::{Purpose, label};
use super::working::Working;
use crate::base::names::{Word, squashed};
use crate::base::problem::Problem;
use crate::base::record::{self, Field};
use crate::book::Regime;
use crate::edit::question::{Asked, Choice, Kind, ask, choice};
use crate::edit::written::{self, get};
use crate::input::payroll::{Column, Guess, Insurance, Item};
use crate::input::{ColumnName, Holds, Inventory, Preview, PreviewColumn};

const IGNORE: &str = "ignore";

fn question_key(name: &ColumnName) -> String {
    match name {
        ColumnName::Heading(heading) => format!("column.{heading}"),
        ColumnName::Number(number) => format!("column_number.{number}"),
    }
}

pub fn toml_name(name: &ColumnName) -> Value {
    match name {
        ColumnName::Heading(heading) => heading.into(),
        ColumnName::Number(number) => i64::try_from(*number).unwrap_or(i64::MAX).into(),
    }
}

fn one_or_list(mut names: Vec<Value>) -> Value {
    if names.len() == 1 { names.remove(0) } else { Array::from_iter(names).into() }
}

/// Its place in a record's `ignore`.
fn place_in_ignore(record: Option<&Field>, name: &ColumnName) -> Option<usize> {
    let ignored = written::texts(record?, IGNORE);
    let name = match name {
        ColumnName::Heading(heading) => heading.clone(),
        ColumnName::Number(number) => number.to_string(),
    };
    // "OT $" and "OT #" are two columns.
    let plain = |text: &str| (squashed(text), text.matches(['$', '#', '%']).collect::<String>());
    ignored.iter().position(|own| plain(own) == plain(&name))
}

/// What an Oregon employer calls a payroll's column. None if only a federal payroll has it.
fn oregon_label(key: &str) -> Option<String> {
    let is_federal = Insurance::BOTH.iter().any(|own| own.enrolled.word() == key) || key.starts_with("agency_");
    match Item::from_word(key) {
        Ok(Item::BasicPay) => Some("Subject salary".to_owned()),
        Ok(Item::EmployeeRetirement) => Some("IAP withheld".to_owned()),
        _ => (!is_federal).then(|| label(key)),
    }
}

fn meanings(found: &Preview, regime: Regime) -> Vec<Choice> {
    let mut choices = vec![choice(IGNORE, "Not wanted")];
    for key in &found.keys {
        let label = if regime == Regime::OregonPers { oregon_label(key.name) } else { Some(label(key.name)) };
        let Some(label) = label else { continue };
        let purpose = if key.is_only_compared { ", only to check the rest" } else { "" };
        choices.push(choice(key.name, label + purpose));
    }
    choices
}

impl<'a> Working<'a> {
    /// A first mapping for a payroll that has no file yet.
    pub fn take_guess(&mut self, guess: &Guess) -> Result<(), Problem> {
        let is_federal = self.book.regime() == Regime::Ussgl;
        for mapping in &guess.columns {
            let is_read = match mapping.column {
                // Whether overtime is subject salary is for an Oregon employer to say.
                Column::Pay(Item::OtherPay) | Column::GrossPay => is_federal,
                // Hours often stand beside a salary that is paid in full.
                other => other != Column::Hours,
            };
            let key = format!("columns.{}", mapping.column.word());
            let is_found = mapping.is_sure && !matches!(mapping.column, Column::PayCode | Column::Amount);
            if is_read && !is_found && self.record.is_none_or(|record| get(record, &key).is_none()) {
                self.draft.set(self.at, &key, one_or_list(mapping.headings.iter().map(Value::from).collect()))?;
            }
        }
        // A guess must not overrule what the book maps.
        if self.record.is_some_and(|record| get(record, "columns").is_some()) {
            return Ok(());
        }
        for heading in guess.headings.iter().filter(|heading| heading.is_unwanted(is_federal)) {
            self.suggest(&question_key(&heading.name), IGNORE);
        }
        Ok(())
    }

    /// The last record of this kind that names a file.
    fn last_of_its_kind(&self) -> Option<&'a Field> {
        if self.purpose == Purpose::Payroll {
            return None;
        }
        self.book.records(self.at.table).iter().rfind(|record| get(record, "file").is_some())
    }

    /// The mapping of the last file of this kind, as next month's file is usually laid out alike.
    pub fn take_last_mapping(&mut self) -> Result<(), Problem> {
        let Some(last) = self.last_of_its_kind() else { return Ok(()) };
        let Some(record::Value::Table(columns)) = get(last, "columns").map(|field| &field.value) else { return Ok(()) };
        for key in columns.iter().map(|column| format!("columns.{}", column.key)) {
            let names = written::texts(last, &key).into_iter().map(Value::from).collect();
            self.draft.set(self.at, &key, one_or_list(names))?;
        }
        Ok(())
    }

    /// Asks what each column holds, and writes only where she differs from the book. Gives each key's columns.
    pub fn map_columns<'p>(&mut self, found: &'p Preview) -> Result<Chosen<'p>, Problem> {
        let kind = Kind::OneOf(meanings(found, self.book.regime()));
        let mut chosen = Chosen::new();
        let mut asked_for = BTreeSet::new();
        let mut ignored = Vec::new();
        for column in found.columns.iter().filter(|column| found.has_headings && !column.is_void()) {
            if !asked_for.insert(&column.name) {
                continue;
            }
            let mut asked = self.ask_column(column, &kind);
            if let Some(key) = found.keys.iter().find(|key| key.name == asked.answer) {
                let others = chosen.entry(key.name).or_default();
                match others.first() {
                    Some(other) if key.holds != Holds::Dollars => {
                        asked.faults.push(format!("\"{}\" holds this already. Choose one of the two.", other.name));
                    }
                    _ => others.push(column),
                }
            }
            ignored.push((&column.name, asked.answer == IGNORE));
            self.questions.columns.push(asked);
        }
        self.write_columns(found, &chosen)?;
        self.write_ignore(&ignored)?;
        Ok(chosen)
    }

    fn ask_column(&mut self, column: &PreviewColumn, kind: &Kind) -> Asked {
        let question = ask(question_key(&column.name), column.name.to_string(), kind.clone()).blank("Not read");
        let was_ignored = place_in_ignore(self.record.or(self.last_of_its_kind()), &column.name).is_some();
        match column.key {
            Some(key) => self.suggest(&question.key, key.name),
            None if was_ignored => self.suggest(&question.key, IGNORE),
            None => {}
        }
        self.inquire(&question).0
    }

    fn write_columns(&mut self, found: &Preview, chosen: &Chosen) -> Result<(), Problem> {
        for key in &found.keys {
            let wanted = Vec::from_iter(chosen.get(key.name).into_iter().flatten().map(|column| &column.name));
            let read = found.columns.iter().filter(|column| column.key.is_some_and(|own| own.name == key.name));
            if !found.has_headings || Vec::from_iter(read.map(|column| &column.name)) == wanted {
                continue;
            }
            let path = format!("columns.{}", key.name);
            if wanted.is_empty() {
                self.draft.unset(self.at, &path);
            } else {
                self.draft.set(self.at, &path, one_or_list(wanted.into_iter().map(toml_name).collect()))?;
            }
        }
        Ok(())
    }

    /// Takes each column with whether she ignores it. What the book ignores in its other files stays.
    fn write_ignore(&mut self, answers: &[(&ColumnName, bool)]) -> Result<(), Problem> {
        let mut withdrawn = BTreeSet::new();
        for &(name, is_ignored) in answers {
            match place_in_ignore(self.record, name) {
                None if is_ignored => self.draft.append(self.at, IGNORE, toml_name(name))?,
                Some(place) if !is_ignored => drop(withdrawn.insert(place)),
                _ => {}
            }
        }
        for place in withdrawn.into_iter().rev() {
            self.draft.take_from(self.at, IGNORE, place);
        }
        Ok(())
    }

    fn asked_about(&mut self, name: &ColumnName) -> Option<&mut Asked> {
        let key = question_key(name);
        self.questions.columns.iter_mut().find(|asked| asked.key == key)
    }

    /// A heading that can mean only one thing is read unless it is ignored, and she must know that.
    pub fn mark_overruled(&mut self, read: &Preview) {
        for column in &read.columns {
            if let Some(key) = column.key
                && let Some(asked) = self.asked_about(&column.name)
                && asked.answer.is_empty()
            {
                let meaning = label(key.name);
                asked.faults.push(format!("This heading means \"{meaning}\". To leave it out, choose \"Not wanted\"."));
            }
        }
    }

    /// Marks each column of numbers that the reader found to be neither read nor ignored.
    pub fn mark_unanswered(&mut self, inventories: &[&Inventory]) {
        let columns = inventories.iter().flat_map(|inventory| &inventory.unread_numbers);
        for column in columns.filter(|column| column.awaits_answer) {
            let name = column.heading.clone().map_or(ColumnName::Number(column.number), ColumnName::Heading);
            if let Some(asked) = self.asked_about(&name)
                && asked.faults.is_empty()
            {
                asked.faults.push("This column has numbers. Say what it holds, or choose \"Not wanted\".".to_owned());
            }
        }
    }
}
