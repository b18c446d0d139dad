//! What an approval keeps in `register.files`, so that its batch can be worked out again.

use std::collections::BTreeSet;

use super::history::Register;
use super::record::{Evidence, Record};
use crate::base::message::{Message, say};
use crate::base::problem::{Code, Place, Problem};
use crate::book::Book;
use crate::book::changes::{self, RecordChange};
use crate::input::{KEPT_FOLDER, read_text};
use crate::output::{Fingerprint, Keep, Lack};

/// The book's text beside that of the last batch.
#[derive(Debug)]
pub enum BookChanges {
    /// Nothing was approved before, or the text is the same.
    None,
    /// Empty if only comments or layout differ.
    Known(Vec<RecordChange>),
    /// Why the earlier text cannot be had.
    Unknown(Message),
}

/// Everything is safe on disk when this returns, so that no batch is ever without it.
pub(super) fn keep(book: &Book, packet: Vec<u8>) -> Result<Evidence, Problem> {
    let keep = Keep::beside(&book.file.path);
    let with_files = book.heading.keep_files;
    let mut names = BTreeSet::from_iter(book.inputs().map(|file| &file.place.file));
    let ledgers = book.outside.ledgers.iter().flat_map(|ledger| ledger.export.files());
    let ledgers = Vec::from_iter(ledgers.filter(|file| names.insert(&file.place.file)));
    keep.put(&book.file)?;
    if with_files {
        book.inputs().chain(ledgers.iter().copied()).try_for_each(|file| keep.put(file))?;
    }
    let ledgers = ledgers.into_iter().map(Fingerprint::of).collect::<Result<_, _>>()?;
    Ok(Evidence { with_files, ledgers, packet: keep.put_bytes(packet)? })
}

/// Reads on from the name of what was wanted.
pub fn why_lacking(lack: Lack) -> Message {
    match lack {
        Lack::Missing => say!("is missing from {folder}", folder = KEPT_FOLDER),
        Lack::Damaged => say!("is damaged in {folder}: its fingerprint differs", folder = KEPT_FOLDER),
    }
}

fn nothing_kept(number: u32) -> Message {
    say!("batch {number} was approved by an earlier release, which kept only the fingerprints of its files", number)
}

impl Record {
    pub fn evidence(&self) -> Option<&Evidence> {
        self.particulars.as_ref()?.evidence.as_ref()
    }
}

impl Register {
    /// Refused for a batch that has none.
    pub fn evidence(&self, number: u32) -> Result<&Evidence, Problem> {
        let remedy = "its entries and worksheets can still be exported; for its files, go to your own backups";
        let place = Place::file(KEPT_FOLDER);
        self.batch(number)?
            .0
            .evidence()
            .ok_or_else(|| Problem::error(Code::NotKept, &place, nothing_kept(number), remedy))
    }

    /// The book, its inputs and the ledger's files, as they were at a batch.
    pub fn files_at(&self, number: u32) -> Result<Vec<Fingerprint>, Problem> {
        let inputs = self.inputs_at(number).into_iter();
        let inputs = inputs.map(|(file, sha256)| Fingerprint { file: file.to_owned(), sha256: sha256.to_owned() });
        Ok(inputs.chain(self.evidence(number)?.ledgers.iter().cloned()).collect())
    }

    /// The book's own file at a batch.
    pub fn book_at(&self, number: u32) -> Option<Fingerprint> {
        let file = self.batch(number).ok()?.1.cover.file.clone();
        Some(Fingerprint { sha256: (*self.inputs_at(number).get(file.as_str())?).to_owned(), file })
    }

    /// The review packet as its approver could see it.
    pub fn packet(&self, number: u32, keep: &Keep) -> Result<Vec<u8>, Problem> {
        keep.bytes(&self.evidence(number)?.packet).map_err(|lack| {
            let cause = say!("the packet of batch {number} {lacking}", number, lacking = why_lacking(lack));
            Problem::error(Code::NotKept, &Place::file(KEPT_FOLDER), cause, "put the folder back from a backup")
        })
    }

    pub(super) fn book_changes(&self, book: &Book) -> Result<BookChanges, Problem> {
        let Some((record, batch)) = self.batches().next_back() else { return Ok(BookChanges::None) };
        let Some(then) = self.book_at(batch.number) else { return Ok(BookChanges::None) };
        if then.sha256 == book.file.sha256()? {
            return Ok(BookChanges::None);
        }
        let before = match Keep::beside(&book.file.path).text(&then.sha256) {
            Ok(text) => text,
            Err(_) if record.evidence().is_none() => return Ok(BookChanges::Unknown(nothing_kept(batch.number))),
            Err(lack) => {
                let why =
                    say!("its text at batch {number} {lacking}", number = batch.number, lacking = why_lacking(lack));
                return Ok(BookChanges::Unknown(why));
            }
        };
        let after = read_text(&book.file)?.replace("\r\n", "\n").replace('\r', "\n");
        Ok(BookChanges::Known(changes::between(&before, &after).unwrap_or_default()))
    }
}
