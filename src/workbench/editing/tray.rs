//! The files that wait to be accepted. They are held in memory, and the oldest make way for new ones.

use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::edit::BookFile;
use crate::edit::adding::Upload;
use crate::workbench::message::MOST_MEGABYTES;

pub const MOST_FILES: usize = 100;
/// Three of the largest uploads.
const MOST_BYTES: usize = (3 * MOST_MEGABYTES) << 20;

/// Each file with its number and its book.
pub struct Tray {
    last_number: u64,
    files: Vec<(u64, PathBuf, Arc<Upload>)>,
}

pub fn tray() -> MutexGuard<'static, Tray> {
    static TRAY: Mutex<Tray> = Mutex::new(Tray { last_number: 0, files: Vec::new() });
    TRAY.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Tray {
    pub fn hold(&mut self, file: &BookFile, held: Upload) -> u64 {
        self.last_number += 1;
        self.files.push((self.last_number, file.path().to_owned(), Arc::new(held)));
        while self.files.len() > MOST_FILES || self.bytes() > MOST_BYTES {
            self.files.remove(0);
        }
        self.last_number
    }

    fn bytes(&self) -> usize {
        self.files.iter().map(|(_, _, held)| held.size()).sum()
    }

    /// The new files of this book.
    pub fn of(&self, file: &BookFile) -> Vec<(u64, Arc<Upload>)> {
        let own = self.files.iter().filter(|(_, book, held)| book == file.path() && !held.is_in_book);
        own.map(|(number, _, held)| (*number, held.clone())).collect()
    }

    pub fn numbered(&self, file: &BookFile, number: &str) -> Option<(u64, Arc<Upload>)> {
        let found = self.files.iter().find(|(own, book, _)| book == file.path() && own.to_string() == number);
        found.map(|(number, _, held)| (*number, held.clone()))
    }

    pub fn let_go(&mut self, number: u64) {
        self.files.retain(|(own, ..)| *own != number);
    }
}
