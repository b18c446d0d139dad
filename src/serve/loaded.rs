//! A book as it was at one moment, with whatever has been worked out from it since.

use std::path::Path;

use super::folder::Stamp;
use crate::close;
use crate::entity::Entity;
use crate::input::payroll::Progress;
use crate::problem::{Error, Problem};

pub struct Loaded {
    pub stamp: Stamp,
    pub entity: Entity,
    /// Warnings and notes, and the errors that `status` reports as failed items.
    pub problems: Vec<Problem>,
}

impl Loaded {
    pub fn read(book: &Path, stamp: Stamp, progress: Progress) -> Result<Loaded, Error> {
        let (entity, problems) = close::run_for(book, None, None, progress)?;
        Ok(Loaded { stamp, entity, problems })
    }
}
