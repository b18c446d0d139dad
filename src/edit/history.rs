//! The workbench's saves, each with the text before and after it, in `register.files/history`.

use std::fs;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::base::calendar::Moment;
use crate::book::changes::{self, RecordChange};
use crate::input::KEPT_FOLDER;
use crate::output::{Fingerprint, Keep};

const FOLDER: &str = "history";

/// Its serialized form is stored, so a new field needs a default.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Save {
    /// Counted from 1, over all the books of a folder.
    pub number: u32,
    pub at: Moment,
    /// The name of the book's file.
    pub book: String,
    /// The fingerprints of its text.
    pub before: String,
    pub after: String,
    pub added: Vec<Fingerprint>,
    /// A file that was replaced is among both.
    pub removed: Vec<Fingerprint>,
    pub undoes: Option<u32>,
}

fn paths(book: &Path) -> Vec<(u32, PathBuf)> {
    let entries = fs::read_dir(Keep::beside(book).path.join(FOLDER)).into_iter().flatten().flatten();
    let numbered = entries.filter_map(|entry| Some((entry.path().file_stem()?.to_str()?.parse().ok()?, entry.path())));
    let mut paths = Vec::from_iter(numbered);
    paths.sort();
    paths
}

pub(super) fn next_number(book: &Path) -> u32 {
    paths(book).last().map_or(1, |(number, _)| number + 1)
}

/// That book's saves, the latest first.
pub fn saves(book: &Path) -> Vec<Save> {
    let all = paths(book).into_iter().rev().filter_map(|(_, path)| serde_json::from_slice(&fs::read(path).ok()?).ok());
    all.filter(|save: &Save| book.file_name().is_some_and(|name| *name == *save.book)).collect()
}

/// The save that took this one back, unless that was taken back in its turn.
pub fn undone_by(saves: &[Save], number: u32) -> Option<u32> {
    let mut undoings = saves.iter().filter(|save| save.undoes == Some(number) && save.number > number);
    undoings.find(|save| undone_by(saves, save.number).is_none()).map(|save| save.number)
}

impl Save {
    /// Its name from the book's folder, and its bytes. It is one of the save's files, so it comes with the rest or not
    /// at all.
    pub(super) fn as_file(&self) -> (String, Vec<u8>) {
        let name = format!("{KEPT_FOLDER}/{FOLDER}/{:06}.json", self.number);
        (name, serde_json::to_vec_pretty(self).unwrap_or_default())
    }

    /// `None` if either text is lost, or is not TOML.
    pub fn changes(&self, keep: &Keep) -> Option<Vec<RecordChange>> {
        changes::between(&keep.text(&self.before).ok()?, &keep.text(&self.after).ok()?)
    }
}
