//! The change to the book while it is being made from her answers.

use std::collections::BTreeSet;

use serde::Serialize;
use toml_edit::Value;

use super::purpose::Purpose;
use crate::base::problem::{Problem, Problems};
use crate::base::record::Field;
use crate::book::{Book, table_columns};
use crate::edit::draft::{Address, Draft};
use crate::edit::file::BookFile;
use crate::edit::question::{Answers, Asked, Question};
use crate::edit::written::Written;
use crate::input::Unsaved;
use crate::input::{InputFile, Preview, records};
use crate::measure::terms::with_readings;

/// The questions of a look, by the part of the page that asks them.
#[derive(Default, Serialize)]
pub struct Questions {
    pub file: Vec<Asked>,
    pub fixed: Vec<Asked>,
    pub columns: Vec<Asked>,
    pub codes: Vec<Asked>,
    pub reading: Vec<Asked>,
    pub control: Vec<Asked>,
}

pub struct Working<'a> {
    pub file: &'a BookFile,
    /// The book as it is now.
    pub book: &'a Written,
    pub purpose: Purpose,
    pub answers: Answers,
    pub draft: Draft,
    /// The record that describes the file, in the draft and, if it is there already, in the book.
    pub at: Address,
    pub record: Option<&'a Field>,
    pub questions: Questions,
    /// The file's own name, if it is in the folder already and must not be read twice.
    pub on_disk: Vec<String>,
}

impl Questions {
    pub fn all(&self) -> impl Iterator<Item = &Asked> {
        [&self.file, &self.fixed, &self.columns, &self.codes, &self.reading, &self.control].into_iter().flatten()
    }
}

impl Working<'_> {
    /// Asks for a key of the record, and writes the answer there.
    pub fn settle(&mut self, question: &Question) -> Result<Asked, Problem> {
        let mut asked = question.put(self.book, self.record, &self.answers);
        question.write(&mut asked, self.record, &mut self.draft, self.at)?;
        Ok(asked)
    }

    /// Asks for something that is no key of the record.
    pub fn inquire(&self, question: &Question) -> (Asked, Option<Value>) {
        let mut asked = question.put(self.book, None, &self.answers);
        let value = question.value(&mut asked);
        (asked, value)
    }

    /// An answer that stands until she gives another.
    pub fn suggest(&mut self, key: &str, answer: impl Into<String>) {
        self.answers.entry(key.to_owned()).or_insert_with(|| answer.into());
    }

    pub fn unsaved<'u>(&'u self, added: &'u InputFile) -> Unsaved<'u> {
        Unsaved { removed: &self.on_disk, ..Unsaved::adding(added) }
    }

    /// The draft as a book. It fails only if the book's heading cannot be read.
    pub fn read(&self, added: &InputFile) -> Result<Book, Vec<Problem>> {
        let problems = Problems::default();
        Book::read_draft(self.file.input.clone(), &self.draft.text(), self.unsaved(added), &problems)
            .ok_or_else(|| problems.sorted())
    }

    /// The file as the draft would have it read.
    pub fn preview(&self, book: &Book, added: &InputFile, wanted: &BTreeSet<u64>) -> Preview {
        if self.purpose == Purpose::Payroll {
            let preview = with_readings(book, |readings| Some(readings.get(self.at.index)?.preview(added, wanted)));
            return preview.unwrap_or_default();
        }
        let written = Written::parse(self.file.place(), &self.draft.text()).ok();
        let record = written.as_ref().and_then(|written| written.records(self.at.table).get(self.at.index));
        let preview = record.and_then(|record| {
            record.record("", &Problems::default(), |record| {
                Some(match table_columns(self.at.table) {
                    Some(keys) => records::preview(record, &keys, added, wanted),
                    None => crate::input::ledger::preview(record, added, wanted),
                })
            })
        });
        preview.unwrap_or_default()
    }
}
