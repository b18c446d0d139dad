//! A book as it was at one moment, with whatever has been worked out from it since.

use std::any::Any;
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use indexmap::IndexMap;

use super::folder::Stamp;
use crate::base::problem::{Error, Problem, Severity};
use crate::input::payroll::Progress;
use crate::register::entity::Entity;
use crate::review::checklist;

/// Pages' results that are kept at a time. The one that was used longest ago makes way.
const MOST_KEPT: usize = 48;

/// Whoever finds it empty works the result out, and anyone else waits for that.
type Slot = Arc<Mutex<Option<Arc<dyn Any + Send + Sync>>>>;

pub struct Loaded {
    pub stamp: Stamp,
    pub seal: Stamp,
    pub entity: Entity,
    /// Warnings and notes, and the errors that `status` reports as failed items.
    pub problems: Vec<Problem>,
    kept: Mutex<IndexMap<String, Slot>>,
    is_prepared: AtomicBool,
}

impl Loaded {
    pub fn read(book: &Path, stamp: Stamp, seal: Stamp, progress: Progress) -> Result<Loaded, Error> {
        let (entity, problems) = checklist::run_for(book, None, None, progress)?;
        Ok(Loaded { stamp, seal, entity, problems, kept: Mutex::default(), is_prepared: AtomicBool::new(false) })
    }

    /// The errors and warnings that she has not seen and approved before.
    pub fn to_mend(&self) -> Arc<Vec<Problem>> {
        let fold =
            || Ok(self.entity.fold(&self.problems).into_iter().filter(|own| own.severity != Severity::Note).collect());
        self.kept("to mend", fold).unwrap_or_default()
    }

    /// True the first time only.
    pub fn begin_preparing(&self) -> bool {
        !self.is_prepared.swap(true, Ordering::Relaxed)
    }

    /// A book with any error has a checklist, but no figures that may be shown.
    pub fn sound(&self) -> Result<&Entity, Error> {
        if self.problems.iter().any(Problem::is_error) { Err(Error(self.problems.clone())) } else { Ok(&self.entity) }
    }

    /// The result of `work`, which is done once for each `name` unless it is refused. A name that is a page's address
    /// may make way for others; any other is of work that is too slow to repeat.
    pub fn kept<T: Any + Send + Sync>(
        &self,
        name: impl Into<String>,
        work: impl FnOnce() -> Result<T, Error>,
    ) -> Result<Arc<T>, Error> {
        let slot = self.slot(name.into());
        let mut slot = slot.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = slot.clone().and_then(|known| known.downcast().ok()) {
            return Ok(known);
        }
        let result = Arc::new(work()?);
        *slot = Some(result.clone());
        Ok(result)
    }

    fn slot(&self, name: String) -> Slot {
        let mut kept = self.kept.lock().unwrap_or_else(PoisonError::into_inner);
        let slot = kept.shift_remove(&name).unwrap_or_default();
        let mut of_pages = kept.keys().enumerate().filter(|(_, name)| name.starts_with('/'));
        if let Some((oldest, _)) = of_pages.next()
            && of_pages.count() >= MOST_KEPT
        {
            kept.shift_remove_index(oldest);
        }
        kept.insert(name, slot.clone());
        slot
    }
}
