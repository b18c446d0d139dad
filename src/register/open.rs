//! Finds a book's register, and makes sure that it is that entity's.

use std::path::{Path, PathBuf};

use super::history::Register;
use super::receipts;
use super::record::{Batch, Record};
use super::store::{self, FILE_NAME};
use crate::base::message::{Message, RecordKind, Step, say};
use crate::base::names::squashed;
use crate::base::problem::{Code, Error, Place, Problem, Problems};
use crate::base::wording::count;
use crate::book::{self, Book, Identity};

pub(super) fn path_of(book: &Book) -> PathBuf {
    book.file.path.with_file_name(FILE_NAME)
}

fn refusal(cause: String, remedy: impl Into<Message>) -> Problem {
    Problem::error(Code::Register, &Place::file(FILE_NAME), cause, remedy)
}

fn read(path: &Path) -> Result<Register, Problem> {
    let receipts = receipts::list(path);
    let register = store::read(path)?;
    Ok(Register { behind: receipts::compare(&receipts, &register), ..register })
}

/// The bytes of the register beside a book, between one record and the next; `None` if there is none.
pub fn snapshot(book: &Path) -> Result<Option<Vec<u8>>, Problem> {
    store::snapshot(&book.with_file_name(FILE_NAME))
}

impl Register {
    /// The register beside a book's file, which is not read and need not be there.
    pub fn beside(book: &Path, problems: &Problems) -> Result<Register, Problem> {
        let register = read(&book.with_file_name(FILE_NAME))?;
        register.warn_if_behind(problems);
        Ok(register)
    }

    pub fn warn_if_behind(&self, problems: &Problems) {
        self.behind.iter().for_each(|warning| problems.add(warning.clone()));
    }

    /// Writes, beside another book, this register up to the batch after that one.
    pub fn copy_through(&self, number: u32, book: &Path, other_book: &Path) -> Result<(), Problem> {
        let is_later = |record: &Record| record.batch().is_some_and(|batch| batch.number > number);
        let length = self.records.iter().position(is_later).unwrap_or(self.records.len());
        let copy = other_book.with_file_name(FILE_NAME);
        store::copy(&book.with_file_name(FILE_NAME), &copy, length, number)?;
        for (index, record) in store::read(&copy)?.records.iter().enumerate() {
            receipts::write(&copy, index + 1, record);
        }
        Ok(())
    }

    /// The register beside a book, or an empty one if nothing was ever recorded.
    ///
    /// It is empty too if the register is that of another book in the same folder: this one can still be run.
    pub fn of(book: &Book) -> Result<Register, Problem> {
        let register = read(&path_of(book))?;
        let identity = book.identity();
        if register.neighbour(&identity).is_some() {
            return Ok(Register::default());
        }
        register.check_owner(&identity).map(|()| register)
    }

    /// The register of a book that is not run. Only the book's name is read, so its other faults do not matter.
    pub fn named_by(path: &Path, problems: &Problems) -> Result<Register, Error> {
        let identity = Identity::read(path)?;
        let register = Register::beside(&identity.path, problems)?;
        register.check_owner(&identity)?;
        Ok(register)
    }

    /// The same; but a folder's batches outlive its book, so they can be had while that is lost or broken.
    pub fn for_export(path: &Path, problems: &Problems) -> Result<Register, Error> {
        let Err(Error(faults)) = Identity::read(path) else { return Register::named_by(path, problems) };
        let register = path.join(FILE_NAME);
        if !register.is_file() {
            return Err(Error(faults));
        }
        let register = Register::beside(&register, problems)?;
        let cause = say!(
            batch_without_book = "cannot be read, so this batch of {owner:?} is not checked against it",
            owner = register.owner().unwrap_or("")
        );
        problems.warn(
            Code::NoBook,
            &Place::file(book::FILE_NAME),
            cause,
            say!("{check} says what is wrong with the book", check = Step::Check),
        );
        Ok(register)
    }

    /// The other book in the folder that this register belongs to.
    fn neighbour(&self, book: &Identity) -> Option<&str> {
        let file = &self.batches().next_back()?.1.cover.file;
        let other = book.path.with_file_name(file);
        let is_other =
            !self.is_owned_by(book) && other.exists() && other.canonicalize().ok() != book.path.canonicalize().ok();
        is_other.then_some(file)
    }

    fn is_owned_by(&self, book: &Identity) -> bool {
        let is_owner = |name: &String| self.owner().is_none_or(|owner| squashed(owner) == squashed(name));
        is_owner(&book.name) || book.formerly.iter().any(is_owner)
    }

    /// With another entity's register, approval would withdraw all of that entity's entries.
    pub(super) fn check_owner(&self, book: &Identity) -> Result<(), Problem> {
        let Some(owner) = self.owner() else { return Ok(()) };
        if self.is_owned_by(book) {
            return Ok(());
        }
        if let Some(file) = self.neighbour(book) {
            let cause = format!("belongs to another book in this folder, {file} ({owner:?}), not to {:?}", book.name);
            return Err(refusal(cause, "give each book a folder of its own"));
        }
        Err(refusal(
            format!("belongs to {owner:?}, but this is the book of {:?}", book.name),
            say!(
                "if it was copied from another entity's folder, move it out of this one. \
                 If the entity has been renamed, add formerly = {owner:?} under {book_table}",
                owner,
                book_table = RecordKind::Book
            ),
        ))
    }

    /// The register as [`Register::of`] gives it, for a command that compares with it or writes to it.
    pub fn check_is_own(&self, book: &Book) -> Result<(), Problem> {
        if self.records.is_empty() { store::read(&path_of(book))?.check_owner(&book.identity()) } else { Ok(()) }
    }

    pub fn batch(&self, number: u32) -> Result<(&Record, &Batch), Problem> {
        self.batches().find(|(_, batch)| batch.number == number).ok_or_else(|| {
            Problem::error(
                Code::NoSuchBatch,
                &Place::file(FILE_NAME),
                format!("there is no batch {number}: the register has {}", count(self.batches().count(), "batch")),
                say!("{log} lists the batches, and {approve} records one", log = Step::Log, approve = Step::Approve),
            )
        })
    }
}
