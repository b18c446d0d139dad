//! `book.toml` on disk: its text, its version, and the way that it was saved.

use std::collections::BTreeSet;
use std::path::Path;

use sha2::{Digest, Sha256};

use super::history::{self, Save};
use super::written::Written;
use crate::base::calendar::Moment;
use crate::base::message::RecordKind;
use crate::base::names::{Word, hex};
use crate::base::problem::{Code, Place, Problem};
use crate::base::record::KeyName;
use crate::book::saving::{self, Turn};
use crate::book::{heading, locate};
use crate::input::{InputFile, Unsaved, read_text};
use crate::output::{Fingerprint, Keep, folder_of, resolved};

pub struct BookFile {
    pub(super) input: InputFile,
    /// With `\n` for every line ending.
    pub text: String,
    /// A hash of its bytes. A page carries it, so that it cannot overwrite what it did not show.
    pub version: String,
    encoding: Encoding,
    line_ending: &'static str,
}

/// A new text for the book, and the files that come or go with it.
#[derive(Default)]
pub struct Edit {
    pub text: String,
    /// Each under the name that it will have.
    pub added: Vec<InputFile>,
    /// A file that is replaced is among both.
    pub removed: Vec<String>,
    /// The save that this takes back.
    pub undoes: Option<u32>,
}

impl Edit {
    pub fn of_text(text: impl Into<String>) -> Edit {
        Edit { text: text.into(), ..Edit::default() }
    }

    pub fn files(&self) -> Unsaved<'_> {
        Unsaved { added: &self.added, removed: &self.removed }
    }
}

#[derive(Clone, Copy)]
enum Encoding {
    Utf8,
    MarkedUtf8,
    Utf16(fn(u16) -> [u8; 2]),
}

fn version_of(bytes: &[u8]) -> String {
    hex(&Sha256::digest(bytes)[..16])
}

pub(super) fn with_plain_line_endings(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n")
}

impl BookFile {
    pub fn read(book: &Path) -> Result<BookFile, Problem> {
        let path = locate(book);
        saving::settle(folder_of(&path))?;
        let input = InputFile::new(&path, &path.file_name().unwrap_or_default().to_string_lossy())?;
        // The bytes come first: if the file changes before its text is read, the version is the one that is stale.
        let bytes = std::fs::read(&path).map_err(|error| Problem::unreadable(&input.place, &error))?;
        let text = read_text(&input)?;
        let encoding = match bytes[..] {
            [0xEF, 0xBB, 0xBF, ..] => Encoding::MarkedUtf8,
            [0xFF, 0xFE, ..] => Encoding::Utf16(u16::to_le_bytes),
            [0xFE, 0xFF, ..] => Encoding::Utf16(u16::to_be_bytes),
            _ => Encoding::Utf8,
        };
        let line_ending = if text.matches("\r\n").count() * 2 > text.matches('\n').count() { "\r\n" } else { "\n" };
        let text = with_plain_line_endings(&text);
        Ok(BookFile { input, text, version: version_of(&bytes), encoding, line_ending })
    }

    /// A book that is lost, or is no text at all, can still be saved over.
    pub fn read_or_blank(path: &Path) -> Result<BookFile, Problem> {
        BookFile::read(path).or_else(|problem| {
            let bytes = present_bytes(path).map_err(|_| problem)?;
            let mut input = InputFile::in_memory(&path.file_name().unwrap_or_default().to_string_lossy(), []);
            path.clone_into(&mut input.path);
            let version = version_of(&bytes);
            Ok(BookFile { input, text: String::new(), version, encoding: Encoding::Utf8, line_ending: "\n" })
        })
    }

    /// As it would be after a change, so that another can be made on top of it.
    pub(super) fn with_text(&self, text: String) -> BookFile {
        BookFile { input: self.input.clone(), text, version: self.version.clone(), ..*self }
    }

    pub fn keeps_files(&self) -> bool {
        let Ok(book) = Written::parse(self.place(), &self.text) else { return true };
        book.values(RecordKind::Book.word(), heading::KEEP_FILES.name()) != ["false"]
    }

    pub fn place(&self) -> &Place {
        &self.input.place
    }

    pub fn path(&self) -> &Path {
        &self.input.path
    }

    pub fn folder(&self) -> &Path {
        folder_of(self.path())
    }

    pub fn check_version(&self, shown: &str) -> Result<(), Problem> {
        if shown == self.version {
            return Ok(());
        }
        let cause = "was changed after this page was opened, so nothing was saved";
        let remedy = "open the page again to see the book as it is now, and make your change there";
        Err(Problem::error(Code::FileChanged, self.place(), cause, remedy))
    }

    /// A text as this file is encoded.
    pub(super) fn encoded(&self, text: &str) -> Vec<u8> {
        let text = text.replace('\n', self.line_ending);
        match self.encoding {
            Encoding::Utf8 => text.into_bytes(),
            Encoding::MarkedUtf8 => format!("\u{FEFF}{text}").into_bytes(),
            Encoding::Utf16(bytes) => format!("\u{FEFF}{text}").encode_utf16().flat_map(bytes).collect(),
        }
    }

    /// Saves all of the edit or none, if the book is still the one that was read. What it replaces is kept.
    pub(super) fn save(&self, edit: &Edit) -> Result<(), Problem> {
        let unwritable = |error: std::io::Error| Problem::unwritable(self.place(), &error);
        if self.path().metadata().is_ok_and(|about| about.permissions().readonly()) {
            let remedy = "clear the file's read-only mark, or ask whoever set it";
            return Err(Problem::error(Code::UnwritableFile, self.place(), "is marked read-only", remedy));
        }
        let turn = Turn::take(self.folder()).map_err(unwritable)?;
        let before = present_bytes(self.path()).map_err(unwritable)?;
        self.check_version(&version_of(&before))?;
        let is_same_text = edit.text == self.text;
        if is_same_text && edit.added.is_empty() && edit.removed.is_empty() {
            return Ok(());
        }
        let after = if is_same_text { before.clone() } else { self.encoded(&edit.text) };
        let mut added = Vec::new();
        for file in &edit.added {
            let name = file.place.file.to_string();
            if self.folder().join(&name).symlink_metadata().is_ok() && !edit.removed.contains(&name) {
                let cause = "has come into the folder since this page was opened, so nothing was saved";
                return Err(Problem::error(Code::FileChanged, &file.place, cause, "open the page again"));
            }
            added.push((name, file.read_all()?));
        }
        added.push(self.keep_for_undoing(edit, before, after.clone())?.as_file());
        turn.save(&resolved(self.path()), &after, &added, &edit.removed).map_err(unwritable)
    }

    fn keep_for_undoing(&self, edit: &Edit, before: Vec<u8>, after: Vec<u8>) -> Result<Save, Problem> {
        let keep = Keep::beside(self.path());
        let mut removed = Vec::new();
        for name in &edit.removed {
            let file = InputFile::new(&self.folder().join(name), name)?;
            if self.keeps_files() {
                keep.put(&file)?;
            }
            removed.push(Fingerprint::of(&file)?);
        }
        Ok(Save {
            number: history::next_number(self.path()),
            at: Moment::now(),
            book: self.place().file.to_string(),
            before: keep.put_bytes(before)?,
            after: keep.put_bytes(after)?,
            added: edit.added.iter().map(Fingerprint::of).collect::<Result<_, _>>()?,
            removed,
            undoes: edit.undoes,
        })
    }
}

/// A book that is lost has none.
fn present_bytes(path: &Path) -> std::io::Result<Vec<u8>> {
    match std::fs::read(path) {
        Err(error) if error.kind() == std::io::ErrorKind::NotFound => Ok(Vec::new()),
        read => read,
    }
}

/// The files that the book names, as far as its text can be read.
pub fn named_files(file: &BookFile) -> Vec<String> {
    let Ok(book) = Written::parse(file.place(), &file.text) else { return Vec::new() };
    let paths = book.paths().into_iter();
    let files = paths.flat_map(|(path, place)| InputFile::matching(file.folder(), path, place).unwrap_or_default());
    let names: BTreeSet<String> = files.map(|named| named.place.to_string()).collect();
    names.into_iter().collect()
}

#[cfg(test)]
pub(super) fn book_with(text: impl AsRef<[u8]>) -> (tempfile::TempDir, BookFile) {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("book.toml"), text).unwrap();
    let file = BookFile::read(folder.path()).unwrap();
    (folder, file)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_book_is_saved_as_notepad_left_it() {
        let wide = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>();
        let narrow = |text: &str| text.as_bytes().to_vec();
        for encode in [&wide as &dyn Fn(&str) -> Vec<u8>, &narrow] {
            let (_folder, file) = book_with(encode("\u{FEFF}# caf\u{E9}\r\na = 1\r\n"));
            assert_eq!(file.text, "# caf\u{E9}\na = 1\n");
            file.save(&Edit::of_text("# caf\u{E9}\na = 2\n")).unwrap();
            assert_eq!(std::fs::read(file.path()).unwrap(), encode("\u{FEFF}# caf\u{E9}\r\na = 2\r\n"));
        }
    }

    #[test]
    fn a_newer_version_is_never_overwritten() {
        let (_folder, file) = book_with("a = 1\n");
        std::fs::write(file.path(), "a = 3\n").unwrap();
        assert_eq!(file.save(&Edit::of_text("a = 2\n")).unwrap_err().code, Code::FileChanged);
        assert_eq!(std::fs::read_to_string(file.path()).unwrap(), "a = 3\n");
    }
}
