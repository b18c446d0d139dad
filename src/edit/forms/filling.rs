//! Shows a book's records in its forms, and saves what she types in them.

use serde::Serialize;

use super::form::{FUNDS, Form, Only, Records, text};
use super::{common, federal, nonfederal};
use crate::base::message::{Message, Piece, Reader, say};
use crate::base::names::is_one_name;
use crate::base::problem::{Code, Problem};
use crate::base::record::Field;
use crate::book::Regime;
use crate::edit::draft::{Address, Draft};
use crate::edit::file::BookFile;
use crate::edit::funds::name_the_only_fund;
use crate::edit::question::{Answers, Asked, Kind, Need, Question};
use crate::edit::trial::{self, Consent, Refusal};
use crate::edit::written::{self, Written, get, line, lines};
use crate::input::would_match;

/// A list of records has room for this many of their answers.
const MOST_COLUMNS: usize = 7;

/// The forms that fit one book.
pub struct Forms<'a> {
    file: &'a BookFile,
    book: Written,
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

pub(super) fn forms_for(regime: Regime) -> Vec<Form> {
    let mut forms = vec![common::heading(regime), common::funds(regime)];
    forms.extend(match regime {
        Regime::Ussgl => federal::forms(),
        Regime::Cas412 => nonfederal::cas412(),
        Regime::OregonPers => nonfederal::oregon(),
    });
    forms.extend((regime != Regime::Cas412).then(|| common::payroll(regime)));
    forms.push(common::opening());
    forms.extend(common::closing(regime));
    forms
}

fn belongs(record: &Field, form: &Form) -> bool {
    match form.only {
        Only::All => true,
        Only::With(key) => get(record, key).is_some(),
        Only::Without(key) => get(record, key).is_none(),
        Only::Kinds(kinds) => kinds.contains(&written::text(record, "kind").as_str()),
    }
}

/// Whether a problem of a record is about one of its keys.
fn is_about(problem: &Problem, key: &str, record: &Field) -> bool {
    let last = key.split_once('.').map_or(key, |(_, last)| last);
    let is_on_its_line = get(record, key).is_some_and(|field| field.place == problem.place);
    let is_named = problem.about.as_ref().is_some_and(|about| match about.fault {
        Some(_) => about.key == last && (is_on_its_line || last == key),
        None => about.key == key,
    });
    is_named || (is_on_its_line && problem.place != record.place)
}

impl<'a> Forms<'a> {
    /// Fails for a book that is not TOML, which only the plain editor can mend.
    pub fn of(file: &'a BookFile) -> Result<Forms<'a>, Vec<Problem>> {
        let book = Written::parse(file.place(), &file.text)?;
        Ok(Forms { file, all: forms_for(book.regime()), book })
    }

    pub fn named(&self, id: &str) -> Option<&Form> {
        self.all.iter().find(|form| form.id == id)
    }

    /// The places of a form's records among those of its table.
    pub fn indexes(&self, form: &Form) -> Vec<usize> {
        let records = self.book.records(form.table).iter().enumerate();
        records.filter(|(_, record)| belongs(record, form)).map(|(index, _)| index).collect()
    }

    /// The form and record that a line of the book lies in.
    pub fn at_line(&self, line: usize) -> Option<(&Form, usize)> {
        self.all.iter().find_map(|form| {
            let holds = |&index: &usize| lines(&self.book.records(form.table)[index]).contains(&line);
            Some((form, self.indexes(form).into_iter().find(holds)?))
        })
    }

    fn record(&self, form: &Form, index: Option<usize>) -> Option<&Field> {
        self.book.records(form.table).get(index?)
    }

    /// A book with one fund is not asked which, and a record with a file leaves its answers to the file.
    fn questions(&self, form: &Form, record: Option<&Field>) -> Vec<Question> {
        let has = |key: &str| record.is_some_and(|record| get(record, key).is_some());
        let is_idle = |question: &Question| match question.kind {
            _ if has(&question.key) => false,
            Kind::Among { table, key } if question.kind == FUNDS || question.need == Need::Rare => {
                self.book.values(table, key).len() < 2
            }
            _ => has("file") && question.need == Need::Required && question.kind != Kind::Date,
        };
        let mut questions: Vec<Question> =
            form.questions.iter().filter(|question| !is_idle(question)).cloned().collect();
        if has("file") {
            let required = questions.iter_mut().filter(|question| question.need == Need::Required);
            required.for_each(|question| question.need = Need::Optional);
            questions.insert(0, text("file", "File").required().help("Its name within the book's folder."));
        }
        questions
    }

    /// The questions for a record, or for a new one, with any `answers` in place of the book's.
    pub fn ask(&self, form: &Form, index: Option<usize>, answers: &Answers) -> Vec<Asked> {
        let record = self.record(form, index);
        self.questions(form, record).iter().map(|question| question.put(&self.book, record, answers)).collect()
    }

    pub fn summary(&self, form: &Form) -> Summary {
        let records = self.book.records(form.table);
        let indexes = self.indexes(form);
        let files = [text("file", "File")];
        let is_used = |question: &&Question| indexes.iter().any(|&index| get(&records[index], &question.key).is_some());
        let shown: Vec<&Question> = form.questions.iter().chain(&files).filter(is_used).take(MOST_COLUMNS).collect();
        let none = Answers::new();
        let cell = |question: &Question, record| {
            let asked = question.put(&self.book, Some(record), &none);
            let chosen = asked.choices.iter().find(|choice| choice.value == asked.answer && !choice.value.is_empty());
            chosen.map_or(asked.answer.clone(), |choice| choice.label.clone())
        };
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
        if form.table == "fund" && index.is_none() {
            name_the_only_fund(self.file, &self.book, &mut draft)?;
        }
        let at = match index {
            Some(index) => Address { table: form.table, index },
            None => draft.add(form.table, !matches!(form.records, Records::One | Records::OneOrNone))?,
        };
        let record = self.record(form, index);
        for (question, asked) in self.questions(form, record).iter().zip(asked) {
            question.write(asked, record, &mut draft, at)?;
        }
        if let Some(record) = record
            && form.table == "payroll"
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
        for (index, control) in written::items(controls).iter().enumerate().rev() {
            let name = written::text(control, "file").replace('\\', "/");
            if !name.is_empty() && finds(record, &name) && !finds(changed, &name) {
                draft.take_from(at, "control", index);
            }
        }
    }

    /// The book may hold such a sign-off, but the checklist would never count it.
    fn refuse_own_signoff(&self, asked: &mut [Asked]) {
        let is_strict = self.book.values("book", "strict") == ["true"];
        let preparers = self.book.values("book", "preparer");
        for asked in asked.iter_mut().filter(|asked| is_strict && asked.key == "by") {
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
        if form.table == "signoff" {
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
        let Err(mut refusal) = trial::save(self.file, &text, consent) else { return Ok(()) };
        let changed = Written::parse(self.file.place(), &text).ok().filter(|_| !refusal.only_wants);
        if let Some(record) = changed.as_ref().and_then(|changed| changed.records(at.table).get(at.index)) {
            refusal.problems.retain(|problem| !self.place_beside(problem, record, &mut asked));
        }
        Err(Filled { asked, refusal })
    }

    /// Notes a problem beside the question that it is about, if there is one.
    fn place_beside(&self, problem: &Problem, record: &Field, asked: &mut [Asked]) -> bool {
        let is_within = line(&problem.place).is_some_and(|line| lines(record).contains(&line));
        let is_own = is_within && problem.place.file == self.file.place().file;
        let Some(index) = asked.iter().position(|asked| is_own && is_about(problem, &asked.key, record)) else {
            return false;
        };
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
        draft.remove(Address { table: form.table, index })?;
        trial::save(self.file, &draft.text(), consent)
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
