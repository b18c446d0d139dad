//! A table file's rows as records, read by the same code as the book's own.

mod doubts;
mod gather;
mod given;
mod headings;

use std::collections::BTreeSet;

use super::files::InputFile;
use super::folder::Folder;
use super::keys::FILE;
use super::layout::{Matcher, Table, fit, warn_of_missed_files};
use super::preview::Preview;
use super::proof::prove;
use super::rows::check_together;
use super::shape::{ColumnKey, Shape};
use crate::base::record::{Field, Record, Value};
use crate::ledger::journal::Funds;
pub use doubts::{compare, days_of};
pub use gather::Records;
pub use given::{Gist, Given};
use headings::{AnyTwo, warn_of_unread_funds};

fn shape_of(record: &Record, keys: &[ColumnKey]) -> Shape {
    let own = keys.iter().map(|key| ColumnKey { required: key.required && !record.has(*key), ..*key });
    Shape::read(record, &Vec::from_iter(own.chain([ColumnKey::SIGN])))
}

/// A file as that record would have it read.
pub fn preview(record: &Record, keys: &[ColumnKey], file: &InputFile, wanted: &BTreeSet<u64>) -> Preview {
    let shape = shape_of(record, keys);
    Preview::of(file, &shape, &AnyTwo { shape: &shape }, wanted)
}

/// Reads the files of a record that has `file`. Its other keys go to each row that has no value of its own.
pub fn read(
    record: &Record,
    keys: &[ColumnKey],
    folder: Folder,
    funds: &Funds,
    ignored_by_kind: &[String],
) -> Option<(Vec<InputFile>, Vec<Records>)> {
    let problems = record.problems;
    let errors = problems.errors();
    let shared: Vec<&Field> = keys.iter().filter_map(|&key| record.field(key)).collect();
    let shape = Shape { ignored_by_kind: ignored_by_kind.to_vec(), ..shape_of(record, keys) };
    let pattern: String = record.get(FILE)?;
    let files = problems.keep(folder.matching(&pattern, record.place_of(FILE)))?;
    let needs = AnyTwo { shape: &shape };
    let missed = folder.nearly_matching(&pattern);
    warn_of_missed_files(&missed, &Vec::from_iter(&files), &shape, &fit(&Matcher::new(&shape), &needs), problems);
    let tables = files.iter().flat_map(|file| Table::open(file, &shape, &needs, problems));
    let mut read: Vec<Records> = Vec::new();
    for table in tables {
        warn_of_unread_funds(&table.layout, &shape, record, funds);
        read.extend(gather::read(table, &shape, problems));
    }
    let is_whole = problems.errors() == errors;
    check_together(&Vec::from_iter(read.iter().map(|records| &records.inventory)), &shape, is_whole, problems);
    if is_whole {
        prove(&mut Vec::from_iter(read.iter_mut().map(|records| &mut records.inventory)), &shape, problems);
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
    Some((files, read))
}
