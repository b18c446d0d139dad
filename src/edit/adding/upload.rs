//! A file that waits to be accepted.

use std::path::Path;
use std::sync::Arc;

use super::changing::check_is_named;
use super::purpose::Purpose;
use crate::base::problem::{Code, Place, Problem};
use crate::edit::file::BookFile;
use crate::input::{InputFile, sheet_names};

/// Windows allows a whole path 260 characters.
const LONGEST_STEM: usize = 80;
const ENDINGS: [&str; 10] = ["csv", "tsv", "txt", "dat", "prn", "xlsx", "xlsm", "xlsb", "xls", "ods"];
const DEVICES: [&str; 4] = ["con", "prn", "aux", "nul"];

/// It is kept in memory, so a workbench that is closed leaves no payroll lying about.
pub struct Upload {
    pub name: String,
    pub purpose: Purpose,
    /// The book has it already, under `name`, and she is only saying again how it is read.
    pub is_in_book: bool,
    bytes: Arc<[u8]>,
}

/// A name that every system allows, that leads nowhere else, and that no pattern can be read into.
pub(super) fn safe_name(given: &str) -> String {
    let last = given.rsplit(['/', '\\']).next().unwrap_or_default().trim_end_matches([' ', '.']);
    let is_known = |ending: &str| ENDINGS.iter().any(|known| known.eq_ignore_ascii_case(ending));
    // The reader goes by a file's contents, so any other ending can become a harmless one.
    let (stem, ending) = last.rsplit_once('.').filter(|(_, ending)| is_known(ending)).unwrap_or((last, "txt"));
    let plain = |letter: char| if letter.is_alphanumeric() || " -_.()".contains(letter) { letter } else { '_' };
    let mut stem: String = stem.chars().map(plain).collect();
    stem.truncate(stem.floor_char_boundary(LONGEST_STEM));
    let stem = stem.trim_matches([' ', '.']);
    let first = stem.split('.').next().unwrap_or_default().trim_end().to_lowercase();
    let is_port = |port| {
        first.strip_prefix(port).is_some_and(|rest| rest.chars().count() == 1 && rest.starts_with(char::is_numeric))
    };
    let prefix = match stem {
        "" => "file",
        _ if DEVICES.contains(&first.as_str()) || is_port("com") || is_port("lpt") => "_",
        _ => "",
    };
    format!("{prefix}{stem}.{}", ending.to_lowercase())
}

/// The name, or the first like it that no file of the folder or of the `others` has in any letter case.
pub(super) fn free_name(folder: &Path, name: &str, others: &[String]) -> String {
    let entries = folder.read_dir().into_iter().flatten().flatten();
    let mut taken: Vec<String> = entries.map(|entry| entry.file_name().to_string_lossy().to_lowercase()).collect();
    taken.extend(others.iter().map(|other| other.to_lowercase()));
    let (stem, ending) = name.rsplit_once('.').unwrap_or((name, ""));
    let mut names = [name.to_owned()].into_iter().chain((2..).map(|number| format!("{stem} ({number}).{ending}")));
    names.find(|name| !taken.contains(&name.to_lowercase())).unwrap_or_default()
}

impl Upload {
    pub fn new(name: &str, purpose: Purpose, bytes: Vec<u8>) -> Result<Upload, Problem> {
        let name = safe_name(name);
        let place = Place::file(name.as_str());
        if bytes.is_empty() {
            return Err(Problem::error(Code::EmptyFile, &place, "is empty", "export it again, and add the new file"));
        }
        let held = Upload { name, purpose, is_in_book: false, bytes: bytes.into() };
        // What is no table at all, such as a PDF, is refused at once.
        sheet_names(&held.named(&held.name))?;
        Ok(held)
    }

    /// One of the book's payroll files.
    pub fn of_book(file: &BookFile, name: &str) -> Result<Upload, Problem> {
        check_is_named(file, name)?;
        let bytes = InputFile::new(&file.folder().join(name), name)?.read_all()?.into();
        Ok(Upload { name: name.to_owned(), purpose: Purpose::Payroll, is_in_book: true, bytes })
    }

    pub fn size(&self) -> usize {
        self.bytes.len()
    }

    /// For the reader, under the name that it would have in the book.
    pub(super) fn named(&self, name: &str) -> InputFile {
        InputFile::in_memory(name, self.bytes.clone())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_are_made_safe() {
        for (given, safe) in [
            (r"C:\Users\pat\PP 23.CSV", "PP 23.csv"),
            ("../../book.toml", "book.toml.txt"),
            ("CON.csv", "_CON.csv"),
            ("lpt1 .old.xlsx", "_lpt1 .old.xlsx"),
            ("~$pay[1]*:x.xlsx. ", "__pay_1___x.xlsx"),
            (".csv", "file.csv"),
            ("..", "file.txt"),
            ("N\u{F3}mina.csv", "N\u{F3}mina.csv"),
        ] {
            assert_eq!(safe_name(given), safe);
        }
    }

    #[test]
    fn a_name_that_is_taken_gets_a_number() {
        let book = tempfile::tempdir().unwrap();
        std::fs::write(book.path().join("a.csv"), "old").unwrap();
        assert_eq!(free_name(book.path(), "A.csv", &[]), "A (2).csv");
    }
}
