//! Takes back one save, and leaves the later ones standing. That is a save too, so it can be undone in its turn.

use super::draft::{Address, Draft};
use super::file::{BookFile, Edit};
use super::history::{self, Save};
use super::trial::{self, Consent, Refusal};
use crate::base::message::{Message, RecordKind, say};
use crate::base::names::Word;
use crate::base::problem::{Code, Problem, Problems};
use crate::base::record::{Field, Value};
use crate::book::changes::{self, KeyChange, RecordChange, WrittenRecord, spelt};
use crate::input::InputFile;
use crate::output::{Keep, Lack};
use crate::register::{Register, why_lacking};

/// `version` is that of the book which her page showed.
pub fn undo(file: &BookFile, save: &Save, version: &str, consent: Consent) -> Result<(), Refusal> {
    file.check_version(version)?;
    let keep = Keep::beside(file.path());
    let lacking = |what: &str, lack: Lack| {
        let cause = say!("{what} as it was before this save {why}", what, why = why_lacking(lack));
        Problem::error(Code::NotKept, file.place(), cause, "make the change by hand")
    };
    let before = keep.text(&save.before).map_err(|lack| lacking(&save.book, lack))?;
    let after = keep.text(&save.after).map_err(|lack| lacking(&save.book, lack))?;
    let mut edit = Edit { undoes: Some(save.number), ..Edit::of_text(before.clone()) };
    for added in &save.added {
        let present = InputFile::new(&file.folder().join(&added.file), &added.file);
        if !present.is_ok_and(|present| present.sha256() == Ok(&added.sha256)) {
            return Err(changed_since(file, added.file.clone().into()).into());
        }
        edit.removed.push(added.file.clone());
    }
    for removed in &save.removed {
        if file.folder().join(&removed.file).exists() && !edit.removed.contains(&removed.file) {
            return Err(changed_since(file, removed.file.clone().into()).into());
        }
        let bytes = keep.bytes(&removed.sha256).map_err(|lack| lacking(&removed.file, lack))?;
        edit.added.push(InputFile::in_memory(&removed.file, bytes));
    }
    // The book goes back to just what it was, faults and all.
    if file.text == after {
        return Ok(file.save(&edit)?);
    }
    edit.text = file.text.clone();
    for change in changes::between(&before, &after).ok_or_else(|| changed_since(file, "the book".into()))? {
        edit.text = take_back(file, &edit.text, &change)?;
    }
    trial::save(file, &edit, consent)
}

fn changed_since(file: &BookFile, what: Message) -> Problem {
    let cause = say!("{what} has changed again since this save", what);
    Problem::error(Code::FileChanged, file.place(), cause, "undo the later saves first, or make the change by hand")
}

fn take_back(file: &BookFile, text: &str, change: &RecordChange) -> Result<String, Problem> {
    let Some(record) = change.record() else { return Ok(text.to_owned()) };
    let title = record.section().map_or("a record", |section| section.one);
    let conflict = || changed_since(file, title.into());
    let kind = RecordKind::ALL.iter().find(|kind| kind.word() == record.table).ok_or_else(conflict)?;
    let mut present = changes::records(text).ok_or_else(conflict)?;
    present.retain(|own| own.table == record.table);
    let same = present.iter().rfind(|own| own.contents() == record.contents());
    let mut draft = Draft::new(file.place(), text)?;
    let address = |own: &WrittenRecord| Address { table: kind.word(), index: own.index };
    match (&change.before, &change.after) {
        (None, _) => draft.remove(address(same.ok_or_else(conflict)?))?,
        (_, None) if same.is_some() => return Err(conflict()),
        (_, None) => {
            let at = draft.add(kind.word(), kind.is_list() || !record.name.is_empty())?;
            record.keys.iter().try_for_each(|(key, field)| draft.set(at, key, toml_value(field)))?;
        }
        _ => {
            let own = same.or(present.iter().find(|own| own.name == record.name)).ok_or_else(conflict)?;
            for key in change.keys() {
                match earlier_value(&key, own.keys.get(key.key)).ok_or_else(conflict)? {
                    Some(value) => draft.replace(address(own), key.key, value)?,
                    None => draft.unset(address(own), key.key),
                }
            }
        }
    }
    Ok(draft.text())
}

/// What a key must be without this change. `None` if a later change stands in the way.
fn earlier_value(change: &KeyChange, now: Option<&Field>) -> Option<Option<toml_edit::Value>> {
    if now.map(spelt) == change.after.map(spelt) {
        return Some(change.before.map(toml_value));
    }
    // A list, such as that of the files, gains an item each month. Only this save's items are taken back.
    let Value::List(now) = &now?.value else { return None };
    let [before, after] = [change.before, change.after].map(|field| field.map_or(&[][..], Field::items));
    let is_among = |items: &[Field], item: &Field| items.iter().any(|own| spelt(own) == spelt(item));
    if after.iter().any(|item| !is_among(before, item) && !is_among(now, item)) {
        return None;
    }
    let kept = now.iter().filter(|item| is_among(before, item) || !is_among(after, item));
    let returned = before.iter().filter(|item| !is_among(after, item) && !is_among(now, item));
    Some(Some(kept.chain(returned).map(toml_value).collect()))
}

fn toml_value(field: &Field) -> toml_edit::Value {
    match &field.value {
        Value::Text(text) => text.into(),
        Value::Bare(text) => text.parse().unwrap_or_else(|_| text.into()),
        Value::Bool(truth) => (*truth).into(),
        Value::List(items) => items.iter().map(toml_value).collect(),
        Value::Table(fields) => fields.iter().map(|own| (own.key.as_str(), toml_value(own))).collect(),
    }
}

/// A text that can take the place of a book that is lost or unreadable.
pub struct KeptText {
    pub sha256: String,
    pub origin: Message,
}

/// That of the last save that can be read, and that of the last batch.
pub fn kept_texts(file: &BookFile) -> Vec<KeptText> {
    let keep = Keep::beside(file.path());
    let is_usable = |sha256: &str| keep.text(sha256).is_ok_and(|text| changes::records(&text).is_some());
    let mut texts = Vec::new();
    if let Some(save) = history::saves(file.path()).into_iter().find(|save| is_usable(&save.after)) {
        let origin = say!("As the workbench last saved it, on {moment}", moment = save.at.to_string());
        texts.push(KeptText { sha256: save.after, origin });
    }
    let register = Register::beside(file.path(), &Problems::default()).unwrap_or_default();
    if let Some((record, batch)) = register.batches().next_back()
        && let Some(book) = register.book_at(batch.number)
        && is_usable(&book.sha256)
    {
        let origin = say!("As it was approved in batch {batch}, on {day}", batch = batch.number, day = record.on);
        texts.push(KeptText { sha256: book.sha256, origin });
    }
    texts
}

/// What it replaces is kept, like the text before any save.
pub fn put_back(file: &BookFile, kept: &KeptText, version: &str) -> Result<(), Problem> {
    file.check_version(version)?;
    let text = Keep::beside(file.path()).text(&kept.sha256).map_err(|lack| {
        let cause = say!("that text {why}", why = why_lacking(lack));
        Problem::error(Code::NotKept, file.place(), cause, "put the book back from a backup")
    })?;
    file.save(&Edit::of_text(text))
}
