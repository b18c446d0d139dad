//! The one guard that every `-o` passes through.
//!
//! A slip after `-o` can destroy a register, or put a report where the next run reads it as payroll. The command's own
//! book is not enough to go by: `templates` has none, and `generate fy27 -o fy26/payroll/pp19.csv` harms another. So
//! the guard asks what the file is, and then which books in its folder, or above it, would read it.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use super::contents::Contents;
use super::outline::BookOutline;
use super::pattern;
use super::whole::{folder_of, resolved, write_whole};
use crate::base::message::{Message, say};
use crate::base::problem::{Code, Place, Problem};
use crate::book;
use crate::input::{has_name, is_kept};

/// The register, and the file from which SQLite undoes an approval that was cut short.
pub const REGISTER_NAMES: [&str; 2] = ["register.db", "register.db-journal"];
const SQLITE_MARK: &[u8] = b"SQLite format 3\0";
const REGISTER_MARK: &[u8] = b"FJNL";
/// Where SQLite's header holds the application id.
const REGISTER_MARK_AT: usize = 68;

/// What a result was made from.
pub struct Sources<'a> {
    /// The book's file or folder, which need not exist.
    pub book: &'a Path,
    pub template: Option<&'a Path>,
}

enum Refusal {
    Register,
    Kept,
    Book,
    Template,
    ReadOnly,
    Input { book: PathBuf, pattern: String },
    FutureInput { book: PathBuf, pattern: String },
}

impl Refusal {
    fn problem(self, place: &Place) -> Problem {
        let refuse = |cause: Message, remedy: &'static str| Problem::error(Code::UnwritableFile, place, cause, remedy);
        let rename = "give -o another name; a result never replaces a book's own files";
        match self {
            Refusal::Register => refuse("is a register, or has a name that is kept for one".into(), rename),
            Refusal::Kept => refuse("lies in the folder that approvals keep their files in".into(), rename),
            Refusal::Book => refuse("is a book, or has the name that is kept for one".into(), rename),
            Refusal::Template => refuse("is the template that this result is made from".into(), "give -o another name"),
            Refusal::ReadOnly => refuse(
                "is read-only".into(),
                "give -o another name, or make the file writable if you mean to replace it",
            ),
            Refusal::Input { book, pattern } => refuse(
                say!("is an input of {book}, which reads {pattern:?}", book = book.to_string_lossy(), pattern),
                rename,
            ),
            Refusal::FutureInput { book, pattern } => refuse(
                say!(
                    "would become an input of {book}, which reads {pattern:?}",
                    book = book.to_string_lossy(),
                    pattern
                ),
                "give -o another name or folder, so that the next run does not read this result as payroll or a table",
            ),
        }
    }
}

/// Writes the file whole, or refuses and changes nothing.
pub fn write_guarded(path: &Path, contents: &dyn Contents, sources: &Sources) -> Result<(), Problem> {
    let place = Place::file(path.to_string_lossy());
    let unwritable = |error: io::Error| Problem::unwritable(&place, &error);
    let target = resolved(path);
    match refusal(path, &target, sources).map_err(unwritable)? {
        Some(refusal) => Err(refusal.problem(&place)),
        None => write_whole(&target, contents).map_err(unwritable),
    }
}

/// `path` is the name as it was typed, and `target` is where it leads.
fn refusal(path: &Path, target: &Path, sources: &Sources) -> io::Result<Option<Refusal>> {
    let existing = target.metadata().ok();
    // A device or a pipe holds nothing to lose, and to look into one could wait for ever.
    if existing.as_ref().is_some_and(|about| !about.is_file()) {
        return Ok(None);
    }
    if is_kept(path) || is_kept(target) {
        return Ok(Some(Refusal::Kept));
    }
    let exists = existing.is_some();
    let is_named = |name: &str| has_name(path, name) || has_name(target, name);
    if REGISTER_NAMES.into_iter().any(is_named) || (exists && is_register(target)?) {
        return Ok(Some(Refusal::Register));
    }
    if is_named(book::FILE_NAME) || BookOutline::read(target).is_book {
        return Ok(Some(Refusal::Book));
    }
    if sources.template.is_some_and(|template| resolved(template) == target) {
        return Ok(Some(Refusal::Template));
    }
    let own_book = book::locate(sources.book);
    let nearby = toml_files_above(path, target);
    for book in [&own_book].into_iter().chain(&nearby) {
        let outline = BookOutline::read(book);
        let is_book = outline.is_book || *book == own_book || has_name(book, book::FILE_NAME);
        if is_book && let Some(refusal) = claim_of(book, outline, target) {
            return Ok(Some(refusal));
        }
    }
    // Renaming a draft over a file takes no notice of that file's permissions.
    if existing.is_some_and(|about| about.permissions().readonly()) {
        return Ok(Some(Refusal::ReadOnly));
    }
    Ok(None)
}

/// What this book needs `target` for, if anything.
fn claim_of(book: &Path, outline: BookOutline, target: &Path) -> Option<Refusal> {
    if resolved(book) == target {
        return Some(Refusal::Book);
    }
    if REGISTER_NAMES.iter().any(|name| resolved(&book.with_file_name(name)) == target) {
        return Some(Refusal::Register);
    }
    let pattern = outline.patterns.into_iter().find(|pattern| pattern::reads(folder_of(book), pattern, target))?;
    let book = book.to_owned();
    Some(if target.exists() { Refusal::Input { book, pattern } } else { Refusal::FutureInput { book, pattern } })
}

fn is_register(path: &Path) -> io::Result<bool> {
    let mut head = Vec::new();
    File::open(path)?.take((REGISTER_MARK_AT + REGISTER_MARK.len()) as u64).read_to_end(&mut head)?;
    Ok(head.starts_with(SQLITE_MARK) && head.get(REGISTER_MARK_AT..) == Some(REGISTER_MARK))
}

/// The files that may be books, in each folder on the way to the output, both as it was typed and past its links.
fn toml_files_above(path: &Path, target: &Path) -> BTreeSet<PathBuf> {
    let typed = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    let folders: BTreeSet<&Path> = typed.ancestors().skip(1).chain(target.ancestors().skip(1)).collect();
    let entries = folders.into_iter().flat_map(fs::read_dir).flatten().flatten();
    let files = entries.map(|entry| entry.path());
    files.filter(|file| file.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("toml"))).collect()
}
