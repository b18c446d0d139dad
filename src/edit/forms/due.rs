//! The figures that the book asks for now, as one form with a part for each.

use serde::Serialize;

use super::{Form, Forms, Records, Season, for_record};
use crate::base::message::{Action, Message, RecordKind};
use crate::base::names::Word;
use crate::base::problem::{Code, Place, Problem};
use crate::base::record::KeyName;
use crate::book::rates::FROM;
use crate::book::{FUND, funds};
use crate::edit::file::{BookFile, Edit};
use crate::edit::next::yearly;
use crate::edit::question::{Answers, Asked, Need};
use crate::edit::trial::{self, Consent, Refusal, Trial, is_want};
use crate::edit::written;
use crate::input::Unsaved;
use crate::review::checklist::Checklist;

/// The answer with which she adds a record that needs nothing typed.
const AS_IT_STANDS: &str = "as-it-stands";

/// One record that is wanted.
pub struct Part {
    pub form: Form,
    pub why: Message,
    /// What the names of its fields begin with.
    pub prefix: String,
    pub questions: Vec<Beside>,
    /// What the book knows of it already is a whole record.
    pub is_whole: bool,
    /// She has typed something into it, or has asked for it as it stands.
    pub is_given: bool,
    answers: Answers,
}

#[derive(Serialize)]
pub struct Beside {
    pub asked: Asked,
    /// The answer in the last such record of the same fund.
    pub last_time: String,
}

/// Each reason, with the remedy that names a record.
fn wants(file: &BookFile, forms: &Forms) -> Result<Vec<(Message, Message)>, Refusal> {
    let Trial { entity, problems, .. } = Trial::run(file, &file.text, Unsaved::default());
    let wanted = problems.iter().filter(|problem| is_want(problem));
    let mut wants = Vec::from_iter(wanted.map(|want| (want.cause.clone(), want.remedy.clone())));
    let Some(entity) = entity else { return Err(problems.into()) };
    let book = &entity.run.book;
    for item in Checklist::status(&entity.run, &entity.register, &problems)?.to_do() {
        wants.push((item.finding.figures.clone(), item.finding.remedy.clone()));
    }
    wants.extend(
        yearly::needs(book, &forms.book, book.heading.last_year()).into_iter().map(|need| (need.clone(), need)),
    );
    Ok(wants)
}

/// The form for the first thing that a remedy proposes, if that is to type a month's or a year's figures.
fn proposed(remedy: &Message) -> Option<(Form, Answers)> {
    let Action::Give(kind, values) = remedy.actions().into_iter().next()? else { return None };
    let known: Answers = values.iter().map(|(key, value)| ((*key).to_owned(), value.to_string())).collect();
    let form = for_record(kind, &Vec::from_iter(known.iter().map(|(key, value)| (key.as_str(), value.as_str()))))?;
    let is_figures = form.records == Records::Typed && matches!(form.season, Season::Month | Season::Year);
    (is_figures && !known.is_empty()).then_some((form, known))
}

/// Whether this remedy has a part here.
pub fn is_asked_for(remedy: &Message) -> bool {
    proposed(remedy).is_some()
}

/// The last record of the form that is for this fund, or for the one that it succeeded.
fn last_time(forms: &Forms, form: &Form, fund: Option<&String>) -> Option<usize> {
    let all = forms.book.records(RecordKind::Fund.word());
    let earlier = all.iter().find(|own| Some(&written::text(own, funds::SUCCESSOR.name())) == fund);
    let earlier = earlier.map(|own| written::text(own, funds::ID.name()));
    let records = forms.book.of_section(form);
    let found = records.iter().rfind(|(_, record)| {
        let own = written::text(record, FUND.name());
        fund.is_none() || own.is_empty() || Some(&own) == fund || Some(own) == earlier
    });
    found.map(|&(index, _)| index)
}

/// `typed` holds her answers to every part, each under the part's prefix.
pub fn parts(file: &BookFile, typed: &Answers) -> Result<Vec<Part>, Refusal> {
    let forms = Forms::of(file)?;
    let mut seen: Vec<(&str, Answers)> = Vec::new();
    let mut parts = Vec::new();
    for (why, remedy) in wants(file, &forms)? {
        let Some((form, known)) = proposed(&remedy) else { continue };
        // Another kind of book may have a form of its own for the record.
        let own = forms.named(form.id).or_else(|| forms.all.iter().find(|own| own.kind == form.kind));
        let Some(form) = own.cloned() else { continue };
        // Two reasons for one rate may propose different first days.
        let named = || known.iter().filter(|(key, _)| *key != FROM.name());
        let agrees = |other: &Answers| named().all(|(key, own)| other.get(key).is_none_or(|other| other == own));
        if seen.iter().any(|(id, other)| *id == form.id && agrees(other)) {
            continue;
        }
        seen.push((form.id, known.clone()));
        let prefix = format!("{}-{}.", form.id, parts.len() + 1);
        let mut answers = known.clone();
        answers
            .extend(typed.iter().filter_map(|(key, own)| Some((key.strip_prefix(&prefix)?.to_owned(), own.clone()))));
        let untouched = forms.ask(&form, None, &known);
        let asked = forms.ask(&form, None, &answers);
        let last = last_time(&forms, &form, known.get(FUND.name()));
        let last = last.map(|index| forms.ask(&form, Some(index), &Answers::new())).unwrap_or_default();
        let beside = |asked: &Asked| Beside {
            asked: Asked {
                id: format!("p{}{}", parts.len(), asked.id),
                name: format!("{prefix}{}", asked.name),
                ..asked.clone()
            },
            last_time: last.iter().find(|own| own.key == asked.key).map(Asked::answer_in_words).unwrap_or_default(),
        };
        let part = Part {
            questions: asked.iter().map(beside).collect(),
            is_whole: untouched.iter().all(|asked| asked.need != Need::Required || !asked.answer.is_empty()),
            is_given: answers.contains_key(AS_IT_STANDS)
                || asked.iter().zip(&untouched).any(|(a, b)| a.answer != b.answer),
            form,
            why,
            prefix,
            answers,
        };
        parts.push(part);
    }
    Ok(parts)
}

/// Saves every part that she has given, or none. A slip is noted beside its question.
pub fn save(file: &BookFile, parts: &mut [Part], version: &str) -> Result<(), Refusal> {
    file.check_version(version)?;
    if parts.iter().all(|part| !part.is_given) {
        return Err(
            Problem::error(Code::BadValue, &Place::file("The form"), "nothing was typed", "fill in a part").into()
        );
    }
    let mut text = file.text.clone();
    let mut has_slips = false;
    for part in parts.iter_mut().filter(|part| part.is_given) {
        let so_far = file.with_text(text);
        let forms = Forms::of(&so_far)?;
        let mut asked = forms.ask(&part.form, None, &part.answers);
        text = forms.draft(&part.form, None, &mut asked)?.0.text();
        for asked in asked.into_iter().filter(|asked| !asked.faults.is_empty()) {
            has_slips = true;
            if let Some(beside) = part.questions.iter_mut().find(|beside| beside.asked.key == asked.key) {
                beside.asked.faults = asked.faults;
            }
        }
    }
    if has_slips { Err(Refusal::default()) } else { trial::save(file, &Edit::of_text(text), Consent::Given) }
}
