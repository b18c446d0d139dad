//! The open book. It is read once, and again whenever one of its files has changed.

use std::path::PathBuf;
use std::sync::atomic::{AtomicU32, AtomicU64, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use super::folder::Folder;
use super::loaded::Loaded;
use crate::base::problem::{Error, Problem};
use crate::book::FILE_NAME;
use crate::input::payroll::Progress;
use crate::register::entity::Entity;

pub struct Desk {
    pub folder: Folder,
    latest: Mutex<Option<Arc<Loaded>>>,
    /// The book's name when it was last read, for the top of each page.
    name: Mutex<Option<String>>,
    /// How much of the payroll has been read, in percent.
    percent: AtomicU64,
    /// The last batch that was exported since the book was opened. The register does not record an export.
    exported: AtomicU32,
    /// The filter that she last set, as an address's query, which the menu carries from page to page.
    filter: Mutex<String>,
}

impl Desk {
    pub fn new(folder: Folder) -> Desk {
        Desk {
            folder,
            latest: Mutex::default(),
            name: Mutex::default(),
            percent: AtomicU64::new(0),
            exported: AtomicU32::new(0),
            filter: Mutex::default(),
        }
    }

    pub fn note_export(&self, batch: u32) {
        self.exported.fetch_max(batch, Ordering::Relaxed);
    }

    pub fn has_exported(&self, batch: u32) -> bool {
        self.exported.load(Ordering::Relaxed) >= batch
    }

    pub fn keep_filter(&self, query: String) {
        *self.filter.lock().unwrap_or_else(PoisonError::into_inner) = query;
    }

    pub fn filter(&self) -> String {
        self.filter.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    /// A folder may be opened before it has one.
    pub fn has_book(&self) -> bool {
        self.folder.book.exists()
    }

    /// The book as it is on disk now, or every problem that stops it from being read.
    pub fn loaded(&self) -> Result<Arc<Loaded>, Error> {
        let mut latest = self.latest.lock().unwrap_or_else(PoisonError::into_inner);
        // The stamp is taken first, so that a change during the reading shows on the next page.
        let stamp = self.folder.stamp()?;
        if let Some(loaded) = latest.as_ref().filter(|loaded| loaded.stamp == stamp) {
            return Ok(loaded.clone());
        }
        // A refusal is not kept: a file that Excel held may be free next time, with nothing else changed.
        *latest = None;
        let seal = self.folder.seal()?;
        let loaded = Arc::new(self.with_progress(|progress| Loaded::read(&self.folder.book, stamp, seal, progress))?);
        *self.name.lock().unwrap_or_else(PoisonError::into_inner) = Some(loaded.entity.run.book.heading.name.clone());
        Ok(latest.insert(loaded).clone())
    }

    /// The same, for a page from which she approves or locks: every byte is compared.
    pub fn verified(&self) -> Result<Arc<Loaded>, Error> {
        if self.loaded()?.seal != self.folder.seal()? {
            self.forget();
        }
        self.loaded()
    }

    /// The book as it was last read, unless it is being read now.
    pub fn at_hand(&self) -> Option<Arc<Loaded>> {
        self.latest.try_lock().ok()?.clone()
    }

    /// After a change of our own, which the clock may be too coarse to show.
    pub fn forget(&self) {
        *self.latest.lock().unwrap_or_else(PoisonError::into_inner) = None;
    }

    pub fn name(&self) -> String {
        let name = self.name.lock().unwrap_or_else(PoisonError::into_inner).clone();
        name.unwrap_or_else(|| self.folder.path.file_name().unwrap_or_default().to_string_lossy().into_owned())
    }

    /// For a change to the register, which must rest on the files and not on what was kept of them.
    pub fn afresh(&self) -> Result<(Entity, Vec<Problem>), Error> {
        self.folder.stamp()?;
        self.with_progress(|progress| Entity::load(&self.folder.book, None, progress))
    }

    /// A folder's batches can be exported while its book is broken; a book under another name must be named.
    pub fn exported_from(&self) -> PathBuf {
        if self.folder.book_name() == FILE_NAME { self.folder.path.clone() } else { self.folder.book.clone() }
    }

    pub fn with_progress<T>(&self, work: impl FnOnce(Progress) -> T) -> T {
        let result =
            work(&|done, total| self.percent.store(done.saturating_mul(100) / total.max(1), Ordering::Relaxed));
        self.percent.store(0, Ordering::Relaxed);
        result
    }

    pub fn percent(&self) -> u64 {
        self.percent.load(Ordering::Relaxed)
    }
}
