//! The review of a loaded book, which many pages draw on and only one need work out.

use std::sync::Arc;

use super::loaded::Loaded;
use crate::base::money::Money;
use crate::base::problem::{Error, Problem, Problems};
use crate::base::table::Section;
use crate::register::entity::Entity;
use crate::register::{ChangeKind, Errors, Review, Voucher};
use crate::render::reports;
use crate::review::checklist::Checklist;

pub struct Pending {
    pub digest: String,
    pub batch: u32,
    /// Whether there is nothing to approve, not even opening balances.
    pub is_empty: bool,
    pub prior_year: usize,
    /// By prior-year adjustments, or by opening balances alone.
    pub corrects_a_locked_year: bool,
    /// What it adds to expenses.
    pub cost: Money,
    /// What the approver must judge.
    pub sections: Vec<Section>,
    /// The failures and warnings of each year that it touches.
    pub doubts: Vec<Checklist>,
    pub warnings: Vec<Problem>,
    pub vouchers: Vec<(ChangeKind, Voucher)>,
}

/// The review, and its warnings with the run's.
pub fn review(loaded: &Loaded, errors: Errors) -> Result<(Review<'_>, Problems), Error> {
    let Entity { run, register } = loaded.sound()?;
    let review = Review::new(run, register, errors)?;
    let problems = Problems::from_iter(loaded.entity.fold(&loaded.problems));
    review.caution(run, register, &problems);
    Ok((review, problems))
}

pub fn pending(loaded: &Loaded, errors: Errors) -> Result<Arc<Pending>, Error> {
    loaded.kept(format!("pending {errors:?}"), || {
        let Entity { run, register } = &loaded.entity;
        let (review, problems) = review(loaded, errors)?;
        Ok(Pending {
            batch: review.next_batch,
            is_empty: review.is_empty(),
            prior_year: review.prior_year(),
            corrects_a_locked_year: !review.years.is_empty(),
            cost: review.changes.iter().map(|change| change.voucher.entry.cost()).sum(),
            sections: reports::to_judge(run, &review),
            doubts: reports::doubts(run, register, &review)?,
            warnings: problems.warnings(),
            digest: review.digest,
            vouchers: review.changes.into_iter().map(|change| (change.kind, change.voucher)).collect(),
        })
    })
}
