//! A table file's rows as records, read by the same code as the book's own.

mod days;
mod doubles;
mod gather;
mod given;
mod headings;

use std::collections::{BTreeMap, BTreeSet};

use super::files::InputFile;
use super::folder::Folder;
use super::layout::{Matcher, Table, fit, warn_of_missed_files};
use super::preview::Preview;
use super::proof::prove;
use super::rows::{by_date, check_but_for_amounts, warn_of_lost_amounts};
use super::shape::{Holds, Key, Shape};
use crate::problem::{Code, Problems};
use crate::record::{Field, Record, Value};
pub use days::Days;
pub use doubles::warn_of_doubles;
pub use gather::Records;
pub use given::{Gist, Given};
use headings::AnyTwo;

fn shape_of(record: &Record, keys: &[Key]) -> Shape {
    let own = keys.iter().map(|key| Key { vital: key.vital && !record.has(key.name), ..*key });
    Shape::read(record, &Vec::from_iter(own.chain([Key::SIGN])), &[])
}

/// A file as that record would have it read.
pub fn preview(record: &Record, keys: &[Key], file: &InputFile, wanted: &BTreeSet<u64>) -> Preview {
    let shape = shape_of(record, keys);
    Preview::of(file, &shape, &AnyTwo { shape: &shape }, wanted)
}

/// Reads the files of a record that has `file`. Its other keys go to each row that has no value of its own.
/// `earlier` are those of the records above it.
pub fn read(
    record: &Record,
    keys: &[Key],
    folder: Folder,
    ignored_by_kind: &[String],
    earlier: &[Records],
) -> Option<(Vec<InputFile>, Vec<Records>)> {
    let problems = record.problems;
    let errors = problems.errors();
    let shared: Vec<&Field> = keys.iter().filter_map(|key| record.field(key.name)).collect();
    let shape = Shape { ignored_by_kind: ignored_by_kind.to_vec(), ..shape_of(record, keys) };
    let pattern: String = record.required("file")?;
    let files = problems.keep(folder.matching(&pattern, record.place_of("file")))?;
    let needs = AnyTwo { shape: &shape };
    let missed = folder.nearly_matching(&pattern);
    warn_of_missed_files(&missed, &Vec::from_iter(&files), &shape, &fit(&Matcher::new(&shape), &needs), problems);
    let tables = files.iter().flat_map(|file| Table::open(file, &shape, &needs, problems));
    let mut read: Vec<Records> = tables.filter_map(|table| gather::read(table, &shape, problems)).collect();
    let is_whole = problems.errors() == errors;
    check_but_for_amounts(&Vec::from_iter(read.iter().map(|records| &records.account)), &shape, is_whole, problems);
    if is_whole {
        prove(&mut Vec::from_iter(read.iter_mut().map(|records| &mut records.account)), &shape, problems);
    }
    for row in read.iter_mut().flat_map(|records| &mut records.rows) {
        if let Value::Table(fields) = &mut row.field.value {
            let lacking: Vec<&Field> =
                shared.iter().copied().filter(|field| fields.iter().all(|own| own.key != field.key)).collect();
            fields.extend(lacking.into_iter().cloned());
        }
        for field in shared.iter().filter(|field| !row.amounts.contains_key(field.key.as_str())) {
            let name = keys.iter().find(|key| key.name == field.key).map_or("", |key| key.name);
            row.codes.entry(name).or_insert_with(|| field.value.text().unwrap_or_default().to_lowercase());
        }
    }
    compare_columns(earlier, &read, keys, problems);
    Some((files, read))
}

/// One rate stands in for another, and a balance for a debit and a credit. Any other amount that is gone is missed.
fn compare_columns(earlier: &[Records], own: &[Records], keys: &[Key], problems: &Problems) {
    if keys.iter().any(|key| key.holds == Holds::Account) {
        return;
    }
    let files = by_date(earlier.iter().chain(own).enumerate().collect(), |(_, file)| &file.account);
    // A pension plan has contributions that a health plan has not.
    let kind = keys.iter().find(|key| key.vital && key.holds == Holds::Text).map_or("", |key| key.name);
    for Key { name, .. } in keys.iter().filter(|key| key.holds == Holds::Dollars && !key.is_rate) {
        let lacks_it = |file: &Records| {
            let is_supplied = |row: &gather::Entry| row.amounts.contains_key(name) || row.codes.contains_key(name);
            !file.account.columns.contains(name) && !file.rows.iter().any(is_supplied)
        };
        for (place, &(number, file)) in files.iter().enumerate().filter(|(_, (_, file))| lacks_it(file)) {
            let kinds = BTreeSet::from_iter(file.rows.iter().map(|row| row.codes.get(kind)));
            let had_it = |(_, other): &&(usize, &Records)| {
                let mut alike = other.rows.iter().filter(|row| kinds.contains(&row.codes.get(kind)));
                other.account.columns.contains(name)
                    && alike.any(|row| row.amounts.get(name).is_some_and(|amount| !amount.is_zero()))
            };
            // Two files of earlier records have been compared already.
            let first = files[..place].iter().find(had_it).filter(|&&(other, _)| other.max(number) >= earlier.len());
            if let Some((_, other)) = first {
                warn_of_lost_amounts(&[&other.account, &file.account], name, problems);
            }
        }
    }
}

/// Refuses each file that repeats another, and says whether any does.
pub fn refuse_copies(tables: &[Records], problems: &Problems) -> bool {
    let errors = problems.errors();
    let mut seen = BTreeMap::new();
    for table in tables.iter().filter(|table| !table.rows.is_empty()) {
        let place = &table.account.place;
        let mut contents: Vec<_> = table.rows.iter().map(|row| (&row.codes, &row.amounts)).collect();
        contents.sort();
        if let Some(twin) = seen.insert(contents, place) {
            let cause = format!("holds the same rows as {twin}, which would double them");
            problems.error(Code::Duplicate, place, cause, "let the book name only one of the two");
        }
    }
    problems.errors() > errors
}
