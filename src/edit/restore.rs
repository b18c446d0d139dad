//! A new folder with the book, its files and its register as they were at a batch.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::fs;
use std::path::{Path, PathBuf};

use super::draft::{Address, Draft};
use super::question::toml_date;
use super::written::Written;
use crate::base::calendar::Date;
use crate::base::message::{RecordKind, Step, say};
use crate::base::names::Word;
use crate::base::problem::{Code, Error, Place, Problem, Problems};
use crate::base::record::KeyName;
use crate::base::wording::count;
use crate::book::{self, heading};
use crate::input::{InputFile, KEPT_FOLDER, is_kept, would_match};
use crate::output::{BookOutline, Fingerprint, Keep, Lack, copy_checked, folder_of, name_inside, write_whole};
use crate::register::{Register, why_lacking};

pub struct Restored {
    batch: u32,
    through: Date,
    files: usize,
    /// Files that lay outside the book's folder.
    brought_inside: usize,
    book: PathBuf,
}

impl fmt::Display for Restored {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Restored { batch, through, .. } = self;
        let files = count(self.files, "file");
        write!(out, "Restored batch {batch}, through {through}: {} and {files}.", self.book.display())?;
        if self.brought_inside > 0 {
            write!(out, " The folder \"outside\" holds {} from elsewhere.", count(self.brought_inside, "file"))?;
        }
        out.write_str(" Every fingerprint agrees.")
    }
}

/// `from` is a book or its folder; the book itself is never read. The folder `to` appears whole or not at all.
pub fn restore(from: &Path, batch: Option<u32>, to: &Path, problems: &Problems) -> Result<Restored, Error> {
    let book = book::locate(from);
    let register = Register::beside(&book, problems)?;
    let number = batch.unwrap_or(register.next_batch().saturating_sub(1).max(1));
    let (record, batch) = register.batch(number)?;
    let files = register.files_at(number)?;
    refuse_destination(&book, to, &files)?;
    let keep = Keep::beside(&book);
    let sources = find_all(&files, &keep, folder_of(&book), &register, number)?;

    let unwritable = |error: std::io::Error| Problem::unwritable(&Place::file(to.to_string_lossy()), &error);
    let draft = tempfile::Builder::new().prefix(".fedjournal-").tempdir_in(folder_of(to)).map_err(unwritable)?;
    // A temporary folder is private to its maker, and one made inside it is not.
    let folder = draft.path().join("restored");
    for (fingerprint, source) in files.iter().zip(&sources) {
        let path = folder.join(name_inside(&fingerprint.file));
        if !copy_checked(source, &fingerprint.sha256, &path).map_err(unwritable)? {
            return Err(source.changed_meanwhile().into());
        }
    }
    let new_book = folder.join(name_inside(&batch.cover.file));
    let names = Vec::from_iter(files.iter().map(|fingerprint| fingerprint.file.as_str()));
    tell_book(&new_book, record.through, &names)?;
    copy_kept(&register, number, &keep, &Keep::beside(&new_book))?;
    register.copy_through(number, &book, &new_book)?;
    fs::rename(&folder, to).map_err(unwritable)?;
    Ok(Restored {
        batch: number,
        through: record.through,
        files: files.len() - 1,
        brought_inside: names.iter().filter(|name| is_outside(name)).count(),
        book: to.join(&batch.cover.file),
    })
}

fn is_outside(name: &str) -> bool {
    name_inside(name).starts_with("outside/") && !name.trim_start_matches("./").starts_with("outside/")
}

fn refuse_destination(book: &Path, to: &Path, files: &[Fingerprint]) -> Result<(), Problem> {
    let place = Place::file(to.to_string_lossy());
    if to.symlink_metadata().is_ok() {
        return Err(Problem::error(Code::Exists, &place, "is already there", "name a new folder"));
    }
    let real = |path: &Path| folder_of(path).canonicalize().unwrap_or_default();
    let to = real(to).join(to.file_name().unwrap_or_default());
    let mut is_read = is_kept(&to);
    if let Ok(within) = to.strip_prefix(real(book)) {
        let within = within.to_string_lossy().replace('\\', "/");
        for pattern in BookOutline::read(book).patterns {
            is_read |= files.iter().any(|own| would_match(&pattern, &format!("{within}/{}", name_inside(&own.file))));
        }
    }
    if is_read {
        let cause = "lies among the book's own files, where the copies would be taken for more of them";
        return Err(Problem::error(Code::UnwritableFile, &place, cause, "name a folder outside the book's"));
    }
    Ok(())
}

/// Each from what was kept, or else from the book's folder if it is still there unchanged.
fn find_all(
    files: &[Fingerprint],
    keep: &Keep,
    folder: &Path,
    register: &Register,
    number: u32,
) -> Result<Vec<InputFile>, Error> {
    let with_files = register.evidence(number)?.with_files;
    let problems = Problems::default();
    let mut sources = Vec::new();
    for Fingerprint { file, sha256 } in files {
        let found = keep.get(sha256, file).or_else(|lack| match InputFile::new(&folder.join(file), file) {
            Ok(present) if present.sha256() == Ok(sha256) => Ok(present),
            _ => Err(lack),
        });
        let (why, remedy) = match found {
            Ok(source) => {
                sources.push(source);
                continue;
            }
            Err(Lack::Missing) if !with_files => (
                say!("was not kept, since the book had `keep_files = false`"),
                say!("put that version of the file back in its place; {files} gives fingerprints", files = Step::Files),
            ),
            Err(lack) => (why_lacking(lack), say!("put {folder} back from a backup", folder = KEPT_FOLDER)),
        };
        let cause = say!("the version that batch {number} read, {sha256}, {why}", number, sha256, why);
        problems.error(Code::NotKept, &Place::file(file.as_str()), cause, remedy);
    }
    Ok(problems.finish(Some(sources))?.0)
}

/// The book stays as it was to the byte, unless a file has moved or the approval had a last day of its own.
fn tell_book(path: &Path, through: Date, names: &[&str]) -> Result<(), Problem> {
    let file = super::BookFile::read(path)?;
    let Ok(written) = Written::parse(file.place(), &file.text) else { return Ok(()) };
    let mut draft = Draft::new(file.place(), &file.text)?;
    let mut moved = BTreeMap::new();
    for (pattern, _) in written.paths().into_iter().filter(|(pattern, _)| is_outside(pattern)) {
        moved.insert(pattern, new_pattern(pattern, names));
    }
    draft.rename_files(&moved);
    let own = written.values(RecordKind::Book.word(), heading::THROUGH.name());
    let is_other_day = own.first().and_then(|day| Date::read(day).ok()) != Some(through);
    if is_other_day {
        draft.set(Address { table: RecordKind::Book.word(), index: 0 }, heading::THROUGH.name(), toml_date(through))?;
    }
    if moved.is_empty() && !is_other_day {
        return Ok(());
    }
    write_whole(path, &[file.encoded(&draft.text())]).map_err(|error| Problem::unwritable(file.place(), &error))
}

/// A full path that led back into the book's folder gave its files names relative to that folder.
fn new_pattern(pattern: &str, names: &[&str]) -> String {
    let inside = name_inside(pattern);
    let mut endings = std::iter::successors(Some(inside.as_str()), |rest| Some(rest.split_once('/')?.1));
    let finds_a_file = |ending: &&str| names.iter().any(|name| would_match(ending, &name_inside(name)));
    endings.find(finds_a_file).unwrap_or(&inside).to_owned()
}

/// What the batches up to this one kept, so that the new folder can take the old one's place. What is lost stays lost.
fn copy_kept(register: &Register, number: u32, from: &Keep, to: &Keep) -> Result<(), Problem> {
    let mut wanted = BTreeSet::new();
    for (record, batch) in register.batches().filter(|(_, batch)| batch.number <= number) {
        wanted.extend(batch.inputs.iter().map(|input| &input.sha256));
        if let Some(evidence) = record.evidence() {
            wanted.insert(&evidence.packet);
            wanted.extend(evidence.ledgers.iter().map(|ledger| &ledger.sha256));
        }
    }
    wanted.into_iter().filter_map(|sha256| from.get(sha256, "").ok()).try_for_each(|file| to.put(&file))
}
