//! What lasts from one request to the next.

use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use tokio::sync::Notify;

use super::desk::Desk;
use super::folder::{Folder, Stamp};
use crate::base::problem::Problem;

/// A change that was made.
pub struct Done {
    /// The fingerprint of its request.
    pub request: u128,
    /// The book's folder as it left it.
    pub after: Option<Stamp>,
    /// Where she was sent.
    pub address: String,
}

#[derive(Default)]
pub struct Workbench {
    desk: Mutex<Option<Arc<Desk>>>,
    changing: Mutex<Option<Done>>,
    stop: Notify,
    /// Each request that is being answered holds a copy.
    busy: Arc<()>,
}

impl Workbench {
    pub fn desk(&self) -> Option<Arc<Desk>> {
        self.desk.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    /// Takes the place of the book that was open.
    pub fn open(&self, path: &Path) -> Result<(), Problem> {
        let desk = Arc::new(Desk::new(Folder::of(path)?));
        *self.desk.lock().unwrap_or_else(PoisonError::into_inner) = Some(desk);
        Ok(())
    }

    /// Changes are made one at a time, so that none comes between another's check and its write. It gives the last one.
    pub fn turn_to_change(&self) -> MutexGuard<'_, Option<Done>> {
        self.changing.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn busy(&self) -> Arc<()> {
        self.busy.clone()
    }

    /// What a page that is waiting should say; nothing if no work is under way.
    pub fn progress(&self) -> String {
        match self.desk().map_or(0, |desk| desk.percent()) {
            _ if Arc::strong_count(&self.busy) == 1 => String::new(),
            percent @ 1..99 => format!("Reading the payroll: {percent}%"),
            _ => "Working…".to_owned(),
        }
    }

    pub fn stop(&self) {
        self.stop.notify_one();
    }

    pub async fn stopped(&self) {
        self.stop.notified().await;
    }
}
