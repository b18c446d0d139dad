//! A new, empty book. Its funds, columns and codes come with its first payroll extract.

use std::io::Write;
use std::path::Path;

use super::draft::{Address, Draft};
use super::forms::Filled;
use crate::base::message::RecordKind;

use super::question::{Answers, Asked, Question};
use super::trial::Refusal;
use super::written::Written;
use crate::base::names::Word;
use crate::base::problem::{Place, Problem};
use crate::base::record::KeyName;
use crate::book::heading::{DIMENSIONS, FIRST_YEAR, NAME, PREPARER, RULES, STRICT, THROUGH, YEAR_END};
use crate::book::{FILE_NAME, Regime, check_heading};
use crate::output::draft_beside;

const HEADING: Address = Address { table: "book", index: 0 };
const TOP: &str =
    "# The workbench edits this file in place. You may edit it too, and your comments are kept.\n\n[book]\n";

fn questions() -> [Question; 6] {
    let first_year_help =
        "The federal fiscal year 2026 begins on 1 October 2025. Nothing dated before your first year is generated.";
    let preparer_help = "You are the preparer, so someone else will approve your entries.";
    [
        NAME.into(),
        RULES.required().into(),
        FIRST_YEAR.help(first_year_help).into(),
        THROUGH.help("The last day of the month that you are closing.").into(),
        PREPARER.label("Your name").required().help(preparer_help).into(),
        YEAR_END.into(),
    ]
}

/// Every new federal book declares them.
pub(super) fn add_federal_dimensions(draft: &mut Draft) -> Result<(), Problem> {
    draft.set(HEADING, DIMENSIONS.name(), toml_edit::Array::from_iter(["object_class", "partner_account"]).into())
}

pub fn ask_for_book(answers: &Answers) -> Vec<Asked> {
    let mut answers = answers.clone();
    answers.entry(RULES.name().to_owned()).or_insert_with(|| Regime::Ussgl.to_string());
    questions().iter().map(|question| question.put(&Written::blank(), None, &answers)).collect()
}

fn text_of(asked: &mut [Asked], place: &Place) -> Result<String, Problem> {
    let mut draft = Draft::new(place, TOP)?;
    for (question, asked) in questions().iter().zip(asked.iter_mut()) {
        question.write(asked, None, &mut draft, HEADING)?;
    }
    draft.set(HEADING, STRICT.name(), true.into())?;
    if asked.iter().any(|asked| asked.key == RULES.name() && asked.answer == Regime::Ussgl.word()) {
        add_federal_dimensions(&mut draft)?;
        draft.add(RecordKind::Imputed.word(), false)?;
    }
    Ok(draft.text())
}

/// Writes the book, and never over one that is there.
pub fn start_book(path: &Path, answers: &Answers) -> Result<(), Filled> {
    let mut asked = ask_for_book(answers);
    let place = Place::file(FILE_NAME);
    let started = text_of(&mut asked, &place).map_err(Refusal::from).and_then(|text| {
        if asked.iter().any(|asked| !asked.faults.is_empty()) {
            return Err(Refusal::default());
        }
        check_heading(&place, &text).map_err(|error| error.0)?;
        let write = || {
            let mut draft = draft_beside(path)?;
            draft.write_all(text.as_bytes())?;
            draft.as_file().sync_all()?;
            draft.persist_noclobber(path).map(drop).map_err(|refused| refused.error)
        };
        Ok(write().map_err(|error| Problem::unwritable(&place, &error))?)
    });
    started.map_err(|refusal| Filled { asked, refusal })
}
