//! One look at a held file: the questions, the rows, the totals and the problems, for her answers so far.

use std::collections::BTreeSet;

use serde::Serialize;
use sha2::{Digest, Sha256};

use super::changing::reads;
use super::purpose::{Purpose, label};
use super::settings::{running_payroll, which_payroll};
use super::totals::{Total, inventories_of, totals};
use super::upload::Upload;
use super::working::{Questions, Working};
use crate::base::message::say;
use crate::base::names::hex;
use crate::base::problem::{Code, Place, Problem, Severity, Spot};
use crate::base::record::KeyName;
use crate::book::FUND;
use crate::edit::draft::{Address, Draft};
use crate::edit::file::BookFile;
use crate::edit::file::Edit;
use crate::edit::question::Answers;
use crate::edit::trial::{Refusal, Trial, is_want};
use crate::edit::written::{self, Written};
use crate::input::Unsaved;
use crate::input::payroll::guess;
use crate::input::{InputFile, Preview, RowKind, sheet_names};

/// The answer that says which payroll the other answers were given for.
const ANSWERED_FOR: &str = "answered_for";

pub struct FileReview {
    /// The file's name in the book.
    pub name: String,
    pub questions: Questions,
    /// It goes back with her answers, under the key `answered_for`.
    pub answered_for: String,
    /// What each column is read as; empty for one that is not read.
    pub read_as: Vec<String>,
    pub rows: Vec<Row>,
    pub totals: Vec<Total>,
    /// What stands in the way of accepting it.
    pub errors: Vec<Problem>,
    pub warnings: Vec<Problem>,
    /// The figures that the book will ask for once it has the file.
    pub wants: Vec<Problem>,
    /// Some column of numbers is neither read nor ignored, if only on a later sheet, which the page does not ask about.
    awaits_answer: bool,
    /// The book with the change.
    pub(super) text: String,
}

#[derive(Serialize)]
pub struct Row {
    pub number: u64,
    pub understood: &'static str,
    pub is_counted: bool,
    pub cells: Vec<Cell>,
}

#[derive(Serialize)]
pub struct Cell {
    pub text: String,
    pub is_withheld: bool,
    pub is_figure: bool,
}

fn understood(kind: Option<RowKind>, purpose: Purpose) -> &'static str {
    match kind {
        Some(RowKind::Data) if purpose == Purpose::Payroll => "Pay",
        Some(RowKind::Data) => "Data",
        Some(RowKind::Excluded) => "Left out",
        Some(RowKind::Hidden) => "Hidden, left out",
        Some(RowKind::Total) => "Total",
        Some(RowKind::Heading) => "Headings",
        Some(RowKind::Remark) => "Title or note",
        Some(RowKind::Blank) => "Blank",
        None => "Not read yet",
    }
}

fn rows(preview: &Preview, purpose: Purpose) -> Vec<Row> {
    let row = |listed: &crate::input::Listed| {
        let cell = |index: usize| {
            let text = listed.cells.get(index).cloned().unwrap_or(Some(String::new()));
            let key = preview.columns.get(index).and_then(|column| column.key);
            Cell {
                is_withheld: text.is_none(),
                text: text.unwrap_or_default(),
                is_figure: key.is_some_and(|key| key.is_numeric()),
            }
        };
        Row {
            number: listed.number,
            understood: understood(listed.kind, purpose),
            is_counted: listed.kind == Some(RowKind::Data),
            cells: (0..preview.columns.len()).map(cell).collect(),
        }
    };
    preview.rows.iter().map(row).collect()
}

/// Finds or makes the record that will describe the file.
fn begin<'a>(
    file: &'a BookFile,
    book: &'a Written,
    upload: &Upload,
    answers: &Answers,
) -> Result<Working<'a>, Problem> {
    let purpose = upload.purpose;
    let on_disk = Vec::from_iter(upload.is_in_book.then(|| upload.name.clone()));
    let mut answers = answers.clone();
    let mut questions = Questions::default();
    let mut index = None;
    if upload.is_in_book {
        index = book.records("payroll").iter().position(|payroll| reads(payroll, &upload.name));
    } else if let Some(question) = which_payroll(book)
        && purpose == Purpose::Payroll
    {
        let payrolls = book.records("payroll");
        let running = running_payroll(book);
        let source = answers.get("source").filter(|source| !source.is_empty()).cloned().unwrap_or(running.to_string());
        // What she said of one payroll must not be written into another.
        if answers.get(ANSWERED_FOR).is_some_and(|earlier| *earlier != source) {
            answers.retain(|key, _| key == "save_as");
        }
        index = source.parse().ok().filter(|&index: &usize| index < payrolls.len());
        answers.insert("source".to_owned(), source);
        questions.file.push(question.put(book, None, &answers));
    }
    let mut draft = Draft::new(file.place(), &file.text)?;
    let table = purpose.table();
    let at = match index {
        Some(index) => Address { table, index },
        None => draft.add(table, purpose != Purpose::Payroll)?,
    };
    Ok(Working {
        file,
        book,
        purpose,
        answers,
        draft,
        at,
        record: book.records(table).get(at.index),
        questions,
        on_disk,
    })
}

/// Whether the file is the first of its payroll, so that nothing is known of its layout.
fn is_first(working: &Working) -> bool {
    let patterns = working.record.map(|record| written::texts(record, "files")).unwrap_or_default();
    patterns.iter().all(|pattern| InputFile::matching(working.file.folder(), pattern, working.file.place()).is_err())
}

fn first_guess(working: &mut Working, added: &InputFile, sheets: &[String]) -> Result<(), Problem> {
    let answer = |key: &str| working.answers.get(key).map(|answer| answer.trim()).filter(|answer| !answer.is_empty());
    let guess = guess(added, answer("sheet"))?;
    if answer("header_row").is_none_or(|row| row.parse().ok() == guess.header_row) {
        working.take_guess(&guess)?;
    }
    let numbers = guess.sheets.as_ref().map_or(&[][..], |taken| &taken.numbers);
    if numbers.len() > 1
        && let Some(sheet) = sheets.get(numbers[0] - 1)
    {
        working.suggest("sheet", if numbers.len() == sheets.len() { "*" } else { sheet });
    }
    Ok(())
}

/// Makes the whole change from her answers, and gives any doubt that the book itself would not raise.
fn settle(working: &mut Working, added: &InputFile) -> Result<Option<Problem>, Refusal> {
    let is_payroll = working.purpose == Purpose::Payroll;
    let is_first = is_first(working);
    let sheets = sheet_names(added)?;
    working.describe()?;
    if is_payroll && is_first {
        first_guess(working, added, &sheets)?;
    }
    working.find_headings(&sheets)?;
    let unmapped = working.draft.clone();
    if !is_payroll {
        working.take_last_mapping()?;
    }
    let mut book = working.read(added)?;
    let mut found = working.preview(&book, added, &BTreeSet::new());
    if !is_payroll && !found.absent.is_empty() {
        working.draft = unmapped;
        found = working.preview(&book, added, &BTreeSet::new());
    }
    if is_payroll && is_first && sheets.is_empty() && !found.has_headings && working.lay_out_fixed(&found)? {
        book = working.read(added)?;
        found = working.preview(&book, added, &BTreeSet::new());
    }
    let chosen = working.map_columns(&found)?;
    if is_payroll && !is_first && !found.is_complete && working.on_disk.is_empty() {
        let fault = "The file lacks columns that this payroll's other files have. If it is the right \
             file, choose a new payroll.";
        working.questions.file[0].faults.push(fault.to_owned());
    } else if is_payroll {
        working.excuse_absent(&found)?;
        working.settle_codes(&book, &chosen, is_first)?;
        if is_first {
            working.propose_enrollment(&chosen)?;
        }
    } else if let Some([funds, ..]) = chosen.get(FUND.name()).map(Vec::as_slice)
        && working.purpose == Purpose::Opening
    {
        working.add_funds(&book, funds)?;
    }
    working.settle_doubts(&found, !sheets.is_empty())?;
    if working.on_disk.is_empty() {
        working.control(&added.place.file)?;
    }
    if is_first {
        return Ok(None);
    }
    let period = working.record.map(|record| written::text(record, "defaults.period_end"));
    Ok(period.filter(|period| !period.is_empty() && !chosen.contains_key("period_end")).map(|period| {
        let cause = say!(
            period_assumed =
                "has no column for the period, so its pay is dated {period}, like this payroll's other files",
            period
        );
        Problem::warning(Code::MissingColumn, &added.place, cause, "if it is for another period, add a column of dates")
    }))
}

impl FileReview {
    /// Fails for a file that cannot be opened at all, and for a book that must be mended first.
    pub fn at(file: &BookFile, upload: &Upload, answers: &Answers) -> Result<FileReview, Refusal> {
        let book = Written::parse(file.place(), &file.text)?;
        let mut working = begin(file, &book, upload, answers)?;
        if upload.purpose == Purpose::Payroll {
            working.name_payroll()?;
            working.divide_at_year_end()?;
        }
        let name = working.name_file(upload)?;
        let added = upload.named(&name);
        let doubt = settle(&mut working, &added)?;

        let text = working.draft.text();
        let trial = Trial::run(file, &text, working.unsaved(&added));
        let Some(entity) = &trial.entity else { return Err(trial.problems.into()) };
        let mut problems = trial.since(&Trial::run(file, &file.text, Unsaved::default()));
        problems.extend(doubt);
        let row_of = |place: &Place| match place.spot {
            Spot::Row(row, _) if place.file.starts_with(&name) => Some(row),
            _ => None,
        };
        let wanted = problems.iter().filter_map(|problem| row_of(&problem.place)).collect();
        let preview = working.preview(&entity.run.book, &added, &wanted);
        working.mark_overruled(&preview);
        let inventories = inventories_of(&trial, &name);
        working.mark_unanswered(&inventories);
        let awaits_answer = inventories.iter().any(|inventory| inventory.awaits_answer());

        let (wants, problems): (Vec<_>, Vec<_>) = problems.into_iter().partition(is_want);
        let (mut errors, mut warnings): (Vec<_>, Vec<_>) = problems.into_iter().partition(Problem::is_error);
        warnings.retain(|problem| problem.severity == Severity::Warning);
        let totals = totals(&trial, &name);
        if totals.is_empty() && errors.is_empty() {
            errors = trial.problems.iter().filter(|problem| problem.is_error()).cloned().collect();
        }
        Ok(FileReview {
            read_as: preview
                .columns
                .iter()
                .map(|column| column.key.map(|key| label(key.name)).unwrap_or_default())
                .collect(),
            rows: rows(&preview, upload.purpose),
            answered_for: working.answers.remove("source").unwrap_or_default(),
            questions: working.questions,
            name,
            totals,
            errors,
            warnings,
            wants,
            awaits_answer,
            text,
        })
    }

    pub fn is_ready(&self) -> bool {
        let is_settled = !self.awaits_answer && self.questions.all().all(|asked| asked.faults.is_empty());
        is_settled && self.errors.is_empty() && !self.totals.is_empty()
    }

    /// Changes whenever the file's name, the book's change, the totals or the warnings do.
    pub fn digest(&self) -> String {
        let shown = format!("{:?}", (&self.name, &self.text, &self.totals, &self.warnings));
        hex(&Sha256::digest(shown)[..16])
    }

    /// Writes the file and the book's change, both or neither. It is false, and nothing is written, if this look is
    /// not ready or is not the one that she was `shown`.
    pub fn accept(&self, file: &BookFile, upload: &Upload, shown: &str) -> Result<bool, Problem> {
        if !self.is_ready() || shown != self.digest() {
            return Ok(false);
        }
        let added = Vec::from_iter((!upload.is_in_book).then(|| upload.named(&self.name)));
        file.save(&Edit { added, ..Edit::of_text(&self.text) }).map(|()| true)
    }
}
