//! The difference between what the book generates and what has been approved.

use std::collections::BTreeMap;

use super::changes::{Change, ChangeKind, Errors, changes};
use super::effect::{self, YearEffect};
use super::evidence::BookChanges;
use super::history::Register;
use super::opening::OpeningChange;
use super::record::Hasher;
use crate::base::message::Flag;
use crate::base::problem::{Code, Place, Problem};
use crate::ledger::journal::TrialBalance;
use crate::measure::run::Run;
use crate::output::Fingerprint;

const DIGEST_LENGTH: usize = 16;

#[derive(Debug)]
pub struct Review<'a> {
    pub changes: Vec<Change<'a>>,
    pub opening: Option<OpeningChange>,
    pub errors: Errors,
    /// Empty unless a locked year is corrected, by prior-year adjustments or by its opening balances.
    pub years: Vec<YearEffect>,
    pub next_batch: u32,
    /// Each file that is read now or was read for the last batch.
    pub inputs: BTreeMap<String, InputChange>,
    pub book_changes: BookChanges,
    /// Stands for the changes, how they are judged, the inputs and the state of the register.
    pub digest: String,
}

/// A file's hash at the last batch, and now.
#[derive(Debug, Default)]
pub struct InputChange {
    pub then: Option<String>,
    pub now: Option<String>,
}

impl<'a> Review<'a> {
    pub fn new(run: &'a Run, register: &Register, errors: Errors) -> Result<Review<'a>, Problem> {
        let book = &run.book;
        register.check_is_own(book)?;
        let mut hasher = Hasher::default();
        hasher.fields(&[register.head()]);
        let mut inputs: BTreeMap<String, InputChange> = BTreeMap::new();
        for (file, sha256) in register.inputs() {
            inputs.entry(file.to_owned()).or_default().then = Some(sha256.to_owned());
        }
        for file in book.inputs() {
            let input = Fingerprint::of(file)?;
            hasher.inputs(std::slice::from_ref(&input));
            inputs.entry(input.file).or_default().now = Some(input.sha256);
        }
        let changes = changes(run, register, errors)?;
        changes.iter().for_each(|change| hasher.voucher(&change.voucher));
        if errors == Errors::Material {
            hasher.fields(&["material"]);
        }
        let opening = register.opening_change(run)?;
        let review = Review {
            years: effect::by_year(run, register, &changes, opening.as_ref()),
            changes,
            opening,
            errors,
            next_batch: register.next_batch(),
            inputs,
            book_changes: register.book_changes(book)?,
            digest: hasher.finish()[..DIGEST_LENGTH].to_owned(),
        };
        if errors == Errors::Material && !review.is_empty() {
            review.check_restatement(run)?;
        }
        Ok(review)
    }

    fn check_restatement(&self, run: &Run) -> Result<(), Problem> {
        let refuse =
            |cause: String, remedy| Err(Problem::error(Code::Restate, &Place::flag(Flag::Restate), cause, remedy));
        if !run.book.rules.late.can_restate() {
            let cause = format!("this book's chart ({}) has no accounts for a restatement", run.book.rules.title);
            return refuse(cause, "approve without it, and reclassify the entries in the ledger");
        }
        if self.years.is_empty() {
            let remedy =
                "leave it out: only a change that belongs to a locked year, and posts in a later one, is restated";
            return refuse("no pending change is a prior-year adjustment".to_owned(), remedy);
        }
        Ok(())
    }

    /// Whether there is nothing to approve.
    pub fn is_empty(&self) -> bool {
        self.changes.is_empty() && self.opening.is_none()
    }

    pub fn count(&self, kind: ChangeKind) -> usize {
        self.changes.iter().filter(|change| change.kind == kind).count()
    }

    /// How many of the changes are prior-year adjustments.
    pub fn prior_year(&self) -> usize {
        self.years.iter().map(|year| year.adjustments).sum()
    }

    /// How many of those are restated.
    pub fn restated(&self) -> usize {
        self.changes.iter().filter(|change| change.voucher.restated).count()
    }

    /// What approval would do to each account.
    pub fn net_effect(&self) -> TrialBalance {
        let mut effect = TrialBalance::default();
        effect.post(self.changes.iter().map(|change| &change.voucher.entry));
        effect
    }

    /// The files that are new, changed or no longer read.
    pub fn changed_inputs(&self) -> impl Iterator<Item = (&String, &InputChange)> {
        self.inputs.iter().filter(|(_, input)| input.then != input.now)
    }
}
