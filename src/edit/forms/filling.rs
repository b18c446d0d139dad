//! Shows a book's records in its forms, and saves what she types in them.

use serde::Serialize;

use super::{Form, Records, rows};
use crate::base::message::{Message, Piece, Reader, RecordKind, say};
use crate::base::names::{Word, is_one_name};
use crate::base::problem::{Code, Problem};
use crate::base::record::{Field, KeyName, ValueKind};
use crate::book::checklist::SIGNED_BY;
use crate::book::heading::{PREPARER, STRICT};
use crate::book::{COST_CENTER, section};
use crate::edit::draft::{Address, Draft};
use crate::edit::file::{BookFile, Edit};
use crate::edit::funds::name_the_only_fund;
use crate::edit::question::{Answers, Asked, Kind, Need, Question, questions_of, text};
use crate::edit::trial::{self, Consent, Refusal, Trial};
use crate::edit::written::{self, Written, get, line, lines};
use crate::input::keys::FILE;
use crate::input::{Unsaved, would_match};
use crate::register::entity::Entity;

/// A list of records has room for this many of their answers.
const MOST_COLUMNS: usize = 7;

/// The forms that fit one book.
pub struct Forms<'a> {
    file: &'a BookFile,
    pub(super) book: Written,
    pub all: Vec<Form>,
}

/// A form's records, in brief.
#[derive(Serialize)]
pub struct Summary {
    /// Each column's label, and whether it holds figures.
    pub columns: Vec<Asked>,
    pub rows: Vec<SummaryRow>,
}

#[derive(Serialize)]
pub struct SummaryRow {
    pub index: usize,
    pub line: usize,
    pub cells: Vec<String>,
}

/// A form that was not saved, with her typing and what is wrong with it.
#[derive(Debug)]
pub struct Filled {
    pub asked: Vec<Asked>,
    /// The problems that belong to no one question.
    pub refusal: Refusal,
}

fn has(record: Option<&Field>, key: &str) -> bool {
    record.is_some_and(|record| get(record, key).is_some())
}

fn is_on_its_line(problem: &Problem, key: &str, record: &Field) -> bool {
    get(record, key).is_some_and(|field| field.place == problem.place)
}

/// Whether a problem of a record names one of its keys.
fn names(problem: &Problem, key: &str, record: &Field) -> bool {
    let last = key.rsplit_once('.').map_or(key, |(_, last)| last);
    problem.about.as_ref().is_some_and(|about| match about.fault {
        Some(_) => about.key == last && (is_on_its_line(problem, key, record) || last == key),
        None => about.key == key,
    })
}

impl<'a> Forms<'a> {
    /// Fails for a book that is not TOML, which only the plain editor can mend.
    pub fn of(file: &'a BookFile) -> Result<Forms<'a>, Vec<Problem>> {
        let book = Written::parse(file.place(), &file.text)?;
        let mut all = section::for_regime(book.regime());
        all.retain(Form::has_form);
        Ok(Forms { file, all, book })
    }

    pub fn named(&self, id: &str) -> Option<&Form> {
        self.all.iter().find(|form| form.id == id)
    }

    /// The places of a form's records among those of its table.
    pub fn indexes(&self, form: &Form) -> Vec<usize> {
        self.book.of_section(form).into_iter().map(|(index, _)| index).collect()
    }

    /// The form and record that a line of the book lies in.
    pub fn at_line(&self, line: usize) -> Option<(&Form, usize)> {
        self.all.iter().find_map(|form| {
            let holds = |&index: &usize| lines(&self.book.records(form.table())[index]).contains(&line);
            Some((form, self.indexes(form).into_iter().find(holds)?))
        })
    }

    fn record(&self, form: &Form, index: Option<usize>) -> Option<&Field> {
        self.book.records(form.table()).get(index?)
    }

    /// A book with one fund is not asked which, and a record with a file leaves its answers to the file.
    fn questions(&self, form: &Form, record: Option<&Field>) -> Vec<Question> {
        let mut questions = questions_of(form);
        self.ask_for_dimensions(&mut questions);
        rows::repeat(form, record, &mut questions);
        questions.retain(|question| has(record, &question.key) || !self.is_idle(question, record));
        if has(record, FILE.name()) {
            for question in questions.iter_mut().filter(|question| question.need == Need::Required) {
                question.need = Need::Optional;
            }
            questions.insert(0, FILE.into());
        }
        questions
    }

    /// An inner table that takes a cost center takes the book's own dimensions too.
    fn ask_for_dimensions(&self, questions: &mut Vec<Question>) {
        for index in (0..questions.len()).rev() {
            let Some((table, key)) = questions[index].key.split_once('.') else { continue };
            if key == COST_CENTER.name() {
                let asked = |name: String| {
                    let label = questions[index].label.replace("cost center", &name).replace("Cost center", &name);
                    text(&format!("{table}.{name}"), &label)
                };
                let more = Vec::from_iter(self.book.own_dimensions().into_iter().map(asked));
                questions.splice(index + 1..index + 1, more);
            }
        }
    }

    fn is_idle(&self, question: &Question, record: Option<&Field>) -> bool {
        if let Kind::Value(ValueKind::Among { kind, key }) = question.kind
            && (kind == RecordKind::Fund || question.need == Need::Rare)
        {
            return self.book.values(kind.word(), key).len() < 2;
        }
        has(record, FILE.name()) && question.need == Need::Required && !question.is_date()
    }

    /// The questions for a record, or for a new one, with any `answers` in place of the book's.
    pub fn ask(&self, form: &Form, index: Option<usize>, answers: &Answers) -> Vec<Asked> {
        let record = self.record(form, index);
        self.questions(form, record).iter().map(|question| question.put(&self.book, record, answers)).collect()
    }

    pub fn summary(&self, form: &Form) -> Summary {
        let records = self.book.records(form.table());
        let indexes = self.indexes(form);
        let mut questions = questions_of(form);
        self.ask_for_dimensions(&mut questions);
        questions.push(FILE.into());
        let is_used = |question: &&Question| indexes.iter().any(|&index| get(&records[index], &question.key).is_some());
        let shown: Vec<&Question> = questions.iter().filter(is_used).take(MOST_COLUMNS).collect();
        let none = Answers::new();
        let cell = |question: &Question, record| question.put(&self.book, Some(record), &none).answer_in_words();
        let rows = indexes.iter().map(|&index| SummaryRow {
            index,
            line: *lines(&records[index]).start(),
            cells: shown.iter().map(|question| cell(question, &records[index])).collect(),
        });
        Summary {
            columns: shown.iter().map(|question| question.put(&self.book, None, &none)).collect(),
            rows: rows.collect(),
        }
    }

    /// Writes her answers into a draft, noting beside each what is wrong with it.
    pub(super) fn draft(
        &self,
        form: &Form,
        index: Option<usize>,
        asked: &mut [Asked],
    ) -> Result<(Draft, Address), Problem> {
        let mut draft = Draft::new(self.file.place(), &self.file.text)?;
        if form.kind == RecordKind::Fund && index.is_none() {
            name_the_only_fund(self.file, &self.book, &mut draft)?;
        }
        let at = match index {
            Some(index) => Address { table: form.table(), index },
            None => draft.add(form.table(), !matches!(form.records, Records::One | Records::OneOrNone))?,
        };
        let record = self.record(form, index);
        let questions = self.questions(form, record);
        for (question, asked) in questions.iter().zip(&mut *asked).filter(|(question, _)| question.row.is_none()) {
            question.write(asked, record, &mut draft, at)?;
        }
        rows::write(&questions, asked, record, &mut draft, at)?;
        if let Some(record) = record
            && form.kind == RecordKind::Payroll
        {
            self.drop_idle_controls(record, &mut draft, at);
        }
        Ok((draft, at))
    }

    /// A file's control total goes with its name, unless a pattern still finds the file.
    fn drop_idle_controls(&self, record: &Field, draft: &mut Draft, at: Address) {
        let Ok(changed) = Written::parse(self.file.place(), &draft.text()) else { return };
        let Some(changed) = changed.records(at.table).get(at.index) else { return };
        let Some(controls) = get(record, "control") else { return };
        let finds = |record: &Field, name: &str| {
            let patterns = written::texts(record, "files");
            patterns.iter().any(|pattern| would_match(pattern, name))
        };
        for (index, control) in controls.items().iter().enumerate().rev() {
            let name = written::text(control, "file").replace('\\', "/");
            if !name.is_empty() && finds(record, &name) && !finds(changed, &name) {
                draft.take_from(at, "control", index);
            }
        }
    }

    /// The book may hold such a sign-off, but the checklist would never count it.
    fn refuse_own_signoff(&self, asked: &mut [Asked]) {
        let is_strict = self.book.values("book", STRICT.name()) == ["true"];
        let preparers = self.book.values("book", PREPARER.name());
        if !is_strict {
            return;
        }
        for asked in asked.iter_mut().filter(|asked| asked.key == SIGNED_BY.name()) {
            if preparers.iter().any(|preparer| is_one_name(preparer, &asked.answer)) {
                let fault =
                    "This is the preparer, whose sign-off does not count in a strict book. Someone else must sign.";
                asked.faults.push(fault.to_owned());
            }
        }
    }

    /// Changes a record, or adds one. `version` is that of the book which the form was made from.
    pub fn save(
        &self,
        form: &Form,
        index: Option<usize>,
        answers: &Answers,
        version: &str,
        consent: Consent,
    ) -> Result<(), Filled> {
        let mut asked = self.ask(form, index, answers);
        let drafted = self.file.check_version(version).and_then(|()| self.draft(form, index, &mut asked));
        if form.kind == RecordKind::Signoff {
            self.refuse_own_signoff(&mut asked);
        }
        let (draft, at) = match drafted {
            Ok(_) if asked.iter().any(|asked| !asked.faults.is_empty()) => {
                return Err(Filled { asked, refusal: Refusal::default() });
            }
            Ok(drafted) => drafted,
            Err(problem) => return Err(Filled { asked, refusal: problem.into() }),
        };
        let text = draft.text();
        let Err(mut refusal) = trial::save(self.file, &Edit::of_text(&text), consent) else { return Ok(()) };
        if !refusal.only_wants
            && let Ok(changed) = Written::parse(self.file.place(), &text)
            && let Some(record) = changed.records(at.table).get(at.index)
        {
            refusal.problems.retain(|problem| !self.place_beside(problem, record, &mut asked));
        }
        Err(Filled { asked, refusal })
    }

    /// The book as it would be with these answers, if it can then be run. Nothing is saved.
    pub fn unsaved(&self, form: &Form, index: Option<usize>, asked: &mut [Asked]) -> Result<Entity, Vec<Problem>> {
        let (draft, _) = self.draft(form, index, asked).map_err(|problem| vec![problem])?;
        let Trial { entity, mut problems, .. } = Trial::run(self.file, &draft.text(), Unsaved::default());
        problems.retain(Problem::is_error);
        entity.filter(|_| problems.is_empty()).ok_or(problems)
    }

    /// Notes a problem beside the question that it is about, if there is one.
    fn place_beside(&self, problem: &Problem, record: &Field, asked: &mut [Asked]) -> bool {
        let is_within = line(&problem.place).is_some_and(|line| lines(record).contains(&line));
        let is_own = is_within && problem.place.file == self.file.place().file;
        let is_beside = |asked: &Asked| is_on_its_line(problem, &asked.key, record) && problem.place != record.place;
        let named = asked.iter().position(|asked| names(problem, &asked.key, record));
        let Some(index) = named.or_else(|| asked.iter().position(is_beside)).filter(|_| is_own) else { return false };
        let cause = match problem.about.as_ref().and_then(|about| about.fault.as_ref()) {
            Some(fault) => say!("this {fault}", fault),
            None if problem.code == Code::MissingKey => "this is needed".into(),
            None => problem.cause.clone(),
        };
        let fault = format!("{} {}", sentence(&cause, asked), sentence(&problem.remedy, asked));
        asked[index].faults.push(fault);
        true
    }

    pub fn remove(&self, form: &Form, index: usize, version: &str, consent: Consent) -> Result<(), Refusal> {
        self.file.check_version(version)?;
        let mut draft = Draft::new(self.file.place(), &self.file.text)?;
        draft.remove(Address { table: form.table(), index })?;
        trial::save(self.file, &Edit::of_text(draft.text()), consent)
    }
}

/// With a capital and a stop, and with the form's label for each of its keys.
fn sentence(message: &Message, asked: &[Asked]) -> String {
    let mut text = String::new();
    for piece in message.pieces(Reader::Workbench) {
        match asked.iter().find(|asked| matches!(&piece, Piece::Key(key) if *key == asked.key)) {
            Some(asked) => text += &format!("\"{}\"", asked.label),
            None => text += &piece.to_string(),
        }
    }
    if !text.ends_with(['?', '.']) {
        text.push('.');
    }
    let mut letters = text.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}
