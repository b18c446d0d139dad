//! A receipt for each batch and lock, outside the register, by which a register that is lost or old gives itself away.
//!
//! It is written once its record is safe, so a kill between the two raises no false alarm.

use std::fs;
use std::path::{Path, PathBuf};

use super::history::Register;
use super::record::Record;
use super::store::FILE_NAME;
use crate::base::message::{Message, Step, first_few, joined, say};
use crate::base::problem::{Code, Place, Problem};
use crate::input::KEPT_FOLDER;
use crate::output::{Keep, write_whole};

const FOLDER: &str = "receipts";

/// Its name is its record's place in the register, counted from 1, and that record's hash.
pub(super) struct Receipt {
    position: usize,
    hash: String,
    path: PathBuf,
}

pub fn receipts_folder(register: &Path) -> PathBuf {
    Keep::beside(register).path.join(FOLDER)
}

/// The record stands whether or not this succeeds, so a failure is not reported as if nothing had been recorded.
pub(super) fn write(register: &Path, position: usize, record: &Record) {
    let folder = receipts_folder(register);
    let path = folder.join(format!("{position:06}-{}", record.hash));
    let _ = fs::create_dir_all(&folder).and_then(|()| write_whole(&path, &[record.label()]));
}

/// Call it before reading the register, or a record that is added between the two would seem lost.
pub(super) fn list(register: &Path) -> Vec<Receipt> {
    let mut receipts = Vec::new();
    for entry in fs::read_dir(receipts_folder(register)).into_iter().flatten().flatten() {
        let name = entry.file_name();
        if let Some((position, hash)) = name.to_str().and_then(|name| name.split_once('-'))
            && let Ok(position @ 1..) = position.parse()
        {
            receipts.push(Receipt { position, hash: hash.to_owned(), path: entry.path() });
        }
    }
    receipts.sort_by_key(|receipt| receipt.position);
    receipts
}

/// The warning, if some receipt has no record.
pub(super) fn compare(receipts: &[Receipt], register: &Register) -> Option<Problem> {
    let is_held = |receipt: &Receipt| {
        register.records.get(receipt.position - 1).is_some_and(|record| record.hash == receipt.hash)
    };
    let unheld = Vec::from_iter(receipts.iter().filter(|receipt| !is_held(receipt)));
    let first = unheld.first()?;
    let label = |receipt: &Receipt| fs::read_to_string(&receipt.path).unwrap_or_else(|_| receipt.position.to_string());
    let lacking = Vec::from_iter(unheld.iter().map(|receipt| label(receipt)));
    if first.position <= register.records.len() {
        return Some(parted(lacking, &unheld));
    }
    let cause = say!(
        register_behind = "is lost or old: it lacks {records}, which this folder has recorded, so entries that are in \
                           the ledger may be offered again",
        records = first_few(lacking, 6)
    );
    let remedy: Message = say!(
        "approve nothing until you have put the latest register back from a backup. If you mean to begin again, move \
         {kept}/{receipts} out of the folder",
        kept = KEPT_FOLDER,
        receipts = FOLDER
    );
    Some(Problem::warning(Code::LostRegister, &Place::file(FILE_NAME), cause, remedy))
}

/// Something was recorded in an old copy of the register, so two registers have gone separate ways.
fn parted(lacking: Vec<String>, unheld: &[&Receipt]) -> Problem {
    let cause = say!(
        register_parted = "is not the only register that this folder has had: another one recorded {records}, where this one \
         has other records, so entries may have been exported twice",
        records = first_few(lacking, 6)
    );
    let names = unheld.iter().filter_map(|receipt| receipt.path.file_name()?.to_str()?.get(..15));
    let remedy = say!(
        "compare {log} with what the ledger has loaded, and keep the register that agrees with it. If that is this one, \
         move the receipts whose names begin {names} out of {kept}/{receipts}",
        log = Step::Log,
        names = joined(names.map(str::to_owned), ", "),
        kept = KEPT_FOLDER,
        receipts = FOLDER
    );
    Problem::warning(Code::LostRegister, &Place::file(FILE_NAME), cause, remedy)
}
