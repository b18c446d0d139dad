//! Changes to the files that a book has: replacing one, removing one, and giving their providers' totals.

use std::collections::BTreeMap;

use toml_edit::{InlineTable, Value};

use super::settings::provider_total;
use super::totals::inventories_of;
use super::upload::{Upload, free_name};
use crate::base::message::{RecordKind, say};
use crate::base::names::Word;
use crate::base::problem::{Code, Place, Problem};
use crate::base::record::{Field, KeyName};
use crate::book::section::TABLES;
use crate::edit::draft::{Address, Draft};
use crate::edit::file::{BookFile, Edit, named_files};
use crate::edit::question::{Answers, Asked};
use crate::edit::trial::{self, Consent, Refusal, Trial};
use crate::edit::written::{self, FILE_KEYS, Written, get};
use crate::input::keys::{CONTROL, FILE};
use crate::input::payroll::FILES;
use crate::input::{GROSS_PAY, would_match};

pub(super) fn reads(record: &Field, name: &str) -> bool {
    FILE_KEYS.iter().flat_map(|key| written::texts(record, key)).any(|pattern| would_match(&pattern, name))
}

/// A name comes from a page, so it is trusted only if the book has it.
pub fn check_is_named(file: &BookFile, name: &str) -> Result<(), Problem> {
    if named_files(file).iter().any(|own| own == name) {
        return Ok(());
    }
    Err(Problem::error(Code::NoSuchFile, &Place::file(name), "is not one of the book's files", "open the list again"))
}

/// The records that read a file, the last first, so that removing one does not move the others.
fn readers<'a>(book: &'a Written, name: &str) -> Vec<(Address, &'a Field)> {
    let mut found = Vec::new();
    for &table in TABLES.iter() {
        let own = book.records(table).iter().enumerate().filter(|(_, record)| reads(record, name));
        found.extend(own.rev().map(|(index, record)| (Address { table, index }, record)));
    }
    found
}

fn is_payroll(at: Address) -> bool {
    at.table == RecordKind::Payroll.word()
}

/// The files that the record reads beside this one.
fn others_of(file: &BookFile, record: &Field, name: &str) -> Vec<String> {
    named_files(file).into_iter().filter(|other| other != name && reads(record, other)).collect()
}

/// The totals of an old file say nothing of a new one.
fn drop_controls(draft: &mut Draft, (at, record): (Address, &Field), name: &str, others: &[String]) {
    let controls = get(record, CONTROL.name()).map_or(&[][..], Field::items);
    for (index, control) in controls.iter().enumerate().rev() {
        let own = written::text(control, FILE.name()).replace('\\', "/");
        if own.trim_start_matches("./") == name || (own.is_empty() && others.is_empty()) {
            draft.take_from(at, CONTROL.name(), index);
        }
    }
}

pub(super) fn add_control(draft: &mut Draft, at: Address, name: &str, gross_pay: Value) -> Result<(), Problem> {
    draft.append(
        at,
        CONTROL.name(),
        InlineTable::from_iter([(FILE.name(), name.into()), (GROSS_PAY, gross_pay)]).into(),
    )
}

/// The provider's total of a file, as she has typed it under `prefix`.
pub fn ask_total(prefix: &str, answers: &Answers) -> (Asked, Option<Value>) {
    let question = provider_total(prefix);
    let mut asked = question.put(&Written::blank(), None, answers);
    let value = question.value(&mut asked);
    (asked, value)
}

/// Takes the file out of the book and the folder, with any record that it leaves without a file.
pub fn remove(file: &BookFile, name: &str) -> Result<(), Refusal> {
    check_is_named(file, name)?;
    let book = Written::parse(file.place(), &file.text)?;
    let mut draft = Draft::new(file.place(), &file.text)?;
    for (at, record) in readers(&book, name) {
        let others = others_of(file, record, name);
        if others.is_empty() {
            draft.remove(at)?;
            continue;
        }
        drop_controls(&mut draft, (at, record), name, &others);
        for (index, pattern) in written::texts(record, FILES.name()).iter().enumerate().rev() {
            if would_match(pattern, name) && !others.iter().any(|other| would_match(pattern, other)) {
                draft.take_from(at, FILES.name(), index);
            }
        }
    }
    trial::save(file, &Edit { removed: vec![name.to_owned()], ..Edit::of_text(draft.text()) }, Consent::Given)
}

/// The new file is read as the old one was. It takes the old one's name, with its own ending, and that name is given.
pub fn replace(file: &BookFile, old: &str, upload: &Upload, total: Option<Value>) -> Result<String, Refusal> {
    check_is_named(file, old)?;
    let book = Written::parse(file.place(), &file.text)?;
    let mut draft = Draft::new(file.place(), &file.text)?;
    let name = with_ending_of(file, old, &upload.name);
    for (at, record) in readers(&book, old) {
        drop_controls(&mut draft, (at, record), old, &others_of(file, record, old));
        let patterns = written::texts(record, FILES.name());
        if is_payroll(at) && !patterns.iter().any(|pattern| pattern == old || would_match(pattern, &name)) {
            draft.append(at, FILES.name(), name.as_str().into())?;
        }
        if let Some(total) = total.clone().filter(|_| is_payroll(at)) {
            add_control(&mut draft, at, &name, total)?;
        }
    }
    if name != old {
        draft.rename_files(&BTreeMap::from([(old, name.clone())]));
    }
    let edit = Edit { added: vec![upload.named(&name)], removed: vec![old.to_owned()], ..Edit::of_text(draft.text()) };
    if inventories_of(&Trial::run(file, &edit.text, edit.files()), &name).iter().any(|own| own.awaits_answer()) {
        let cause = say!("has a column of numbers that is neither read nor marked as not wanted");
        let remedy = "remove the old file and add this one, so that you can say what the column holds";
        return Err(Problem::error(Code::MissingColumn, &Place::file(upload.name.as_str()), cause, remedy).into());
    }
    trial::save(file, &edit, Consent::Given).map(|()| name)
}

fn with_ending_of(file: &BookFile, old: &str, new: &str) -> String {
    let ending = new.rsplit('.').next().unwrap_or_default();
    let (folder, own) = old.split_at(old.rfind('/').map_or(0, |slash| slash + 1));
    match own.rsplit_once('.').unwrap_or((own, "")) {
        (_, same) if same.eq_ignore_ascii_case(ending) => old.to_owned(),
        (stem, _) => folder.to_owned() + &free_name(&file.folder().join(folder), &format!("{stem}.{ending}"), &[]),
    }
}

/// Holds each payroll file to the gross pay that its provider reports.
pub fn prove(file: &BookFile, totals: Vec<(String, Value)>) -> Result<(), Refusal> {
    let book = Written::parse(file.place(), &file.text)?;
    let mut draft = Draft::new(file.place(), &file.text)?;
    for (name, total) in totals {
        for (at, _) in readers(&book, &name).into_iter().filter(|&(at, _)| is_payroll(at)) {
            add_control(&mut draft, at, &name, total.clone())?;
        }
    }
    trial::save(file, &Edit::of_text(draft.text()), Consent::Given)
}
