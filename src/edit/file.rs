//! `book.toml` on disk: its text, its version, and the way that it was saved.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use sha2::{Digest, Sha256};

use super::written::Written;
use crate::base::message::say;
use crate::base::names::hex;
use crate::base::problem::{Code, Place, Problem};
use crate::book::locate;
use crate::input::{InputFile, read_text};
use crate::output::{folder_of, resolved, write_whole};

/// Two pages of one workbench must not both find the book unchanged.
static SAVING: Mutex<()> = Mutex::new(());

pub struct BookFile {
    pub(super) input: InputFile,
    /// With `\n` for every line ending.
    pub text: String,
    /// A hash of its bytes. A page carries it, so that it cannot overwrite what it did not show.
    pub version: String,
    encoding: Encoding,
    line_ending: &'static str,
    fence: Box<Fence>,
}

/// Refuses a name or pattern of files that must not be read.
type Fence = dyn Fn(&str) -> Result<(), Problem>;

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
        let path: PathBuf = locate(book);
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
        Ok(BookFile { input, text, version: version_of(&bytes), encoding, line_ending, fence: Box::new(|_| Ok(())) })
    }

    pub fn fenced(self, fence: impl Fn(&str) -> Result<(), Problem> + 'static) -> BookFile {
        BookFile { fence: Box::new(fence), ..self }
    }

    /// The paths of a text that lead beyond the fence. Such a text is never run.
    pub(super) fn trespasses(&self, text: &str) -> Vec<Problem> {
        let Ok(book) = Written::parse(self.place(), text) else { return Vec::new() };
        let refusals = book.paths().into_iter().filter_map(|(path, place)| {
            let problem = (self.fence)(path.trim()).err()?;
            Some(Problem {
                cause: say!("file = {path:?} {fault}", path, fault = problem.cause),
                place: place.clone(),
                ..problem
            })
        });
        refusals.collect()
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

    /// Replaces the file, whole or not at all, if it is still the one that was read.
    pub(super) fn save(&self, text: &str) -> Result<(), Problem> {
        let _turn = SAVING.lock().unwrap_or_else(PoisonError::into_inner);
        let unwritable = |error: std::io::Error| Problem::unwritable(self.place(), &error);
        self.check_version(&version_of(&std::fs::read(self.path()).map_err(unwritable)?))?;
        if text == self.text {
            return Ok(());
        }
        if self.path().metadata().map_err(unwritable)?.permissions().readonly() {
            let remedy = "clear the file's read-only mark, or ask whoever set it";
            return Err(Problem::error(Code::UnwritableFile, self.place(), "is marked read-only", remedy));
        }
        let text = text.replace('\n', self.line_ending);
        let bytes = match self.encoding {
            Encoding::Utf8 => text.into_bytes(),
            Encoding::MarkedUtf8 => format!("\u{FEFF}{text}").into_bytes(),
            Encoding::Utf16(bytes) => format!("\u{FEFF}{text}").encode_utf16().flat_map(bytes).collect(),
        };
        write_whole(&resolved(self.path()), &[bytes]).map_err(unwritable)
    }
}

/// The files that the book names, as far as its text can be read.
pub fn named_files(file: &BookFile) -> Vec<String> {
    let Ok(book) = Written::parse(file.place(), &file.text) else { return Vec::new() };
    let paths = book.paths().into_iter().filter(|(path, _)| (file.fence)(path).is_ok());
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
            file.save("# caf\u{E9}\na = 2\n").unwrap();
            assert_eq!(std::fs::read(file.path()).unwrap(), encode("\u{FEFF}# caf\u{E9}\r\na = 2\r\n"));
        }
    }

    #[test]
    fn a_newer_version_is_never_overwritten() {
        let (_folder, file) = book_with("a = 1\n");
        std::fs::write(file.path(), "a = 3\n").unwrap();
        assert_eq!(file.save("a = 2\n").unwrap_err().code, Code::FileChanged);
        assert_eq!(std::fs::read_to_string(file.path()).unwrap(), "a = 3\n");
    }
}
