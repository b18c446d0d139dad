//! What changed in a book's text, as a table: record, key, before and after, on one line.

use crate::base::message::Reader;
use crate::base::table::{Table, cells};
use crate::base::wording::list;
use crate::book::changes::{RecordChange, WrittenRecord};
use crate::book::section::Section;

/// The terminal has the book's own names, and the workbench those of its forms.
pub fn book_changes(changes: &[RecordChange], reader: Reader) -> Table {
    let mut rows = Vec::new();
    for change in changes {
        let Some(record) = change.record() else { continue };
        let section = if reader == Reader::Workbench { record.section() } else { None };
        let name = name_of(record, section.as_ref());
        let keys = change.keys();
        let is_whole = change.before.is_none() || change.after.is_none();
        if is_whole {
            let others = keys.iter().filter(|key| !record.is_named_by(key.key));
            let said = others.map(|key| format!("{} {}", label(key.key, section.as_ref()), key.shown().concat()));
            let said = list(said, ", ");
            let row = match change.after {
                Some(_) => cells![name, "(added)", "", said],
                None => cells![name, "(removed)", said, ""],
            };
            rows.push((true, row));
            continue;
        }
        for key in keys {
            let [before, after] = key.shown();
            let only_adds = before.is_empty() && key.before.is_some();
            rows.push((only_adds, cells![name.as_str(), label(key.key, section.as_ref()), before, after]));
        }
    }
    // A figure that was altered is what an approver must not miss, so it comes before what is merely new.
    rows.sort_by_key(|(is_routine, _)| *is_routine);
    let mut table = Table::new("", &["Record", "Key", "Before", "After"]);
    rows.into_iter().for_each(|(_, cells)| table.row(cells));
    table
}

fn name_of(record: &WrittenRecord, section: Option<&Section>) -> String {
    let kind = section.map_or(record.table.as_str(), |section| section.title);
    list([kind].into_iter().chain(record.name.iter().map(String::as_str)), ", ")
}

fn label(key: &str, section: Option<&Section>) -> String {
    let Some(section) = section else { return key.to_owned() };
    let declared = [section.keys.clone(), section.file_keys()].concat();
    let label_of = |path: &str| declared.iter().find(|own| own.path() == path).map(|own| own.label);
    if let Some(label) = label_of(key) {
        return label.to_owned();
    }
    match key.split_once('.').and_then(|(outer, inner)| Some((label_of(outer)?, inner))) {
        Some((outer, inner)) => format!("{outer}: {inner}"),
        None => key.to_owned(),
    }
}
