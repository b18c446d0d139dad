//! The month's close as steps, of which one is due.

use super::checklist::{Checklist, Item, Status};
use crate::base::message::{Action, Step};
use crate::base::names::{Word, words};
use crate::book::Costs;
use crate::register::entity::Entity;

words! {
    /// In the order in which she takes them.
    Stage {
        Files = "files", Figures = "figures", Review = "review", Approve = "approve", Export = "export",
        Reconcile = "reconcile", SignOff = "sign-off", Lock = "lock", Next = "next",
    }
}

words! {
    Standing { Done = "done", Due = "due", NotYet = "not-yet", NotNeeded = "not-needed" }
}

pub struct MonthStep<'a> {
    pub stage: Stage,
    pub standing: Standing,
    /// The items of the checklist that ask for something here, the gravest first.
    pub to_do: Vec<&'a Item>,
}

fn stage_of(item: &Item) -> Stage {
    match item.id.as_str() {
        _ if item.finding.status == Status::Manual => Stage::SignOff,
        "pay-periods" | "pay-dates" | "proof" => Stage::Files,
        "approved" => Stage::Review,
        "ledger" | "trading-partners" | "posted" => Stage::Reconcile,
        "locked" => Stage::Lock,
        _ => Stage::Figures,
    }
}

/// Whether the item says only that a step is still to come, which is no cause for a warning.
pub fn is_a_step(item: &Item) -> bool {
    let asks_for_lock = || item.finding.remedy.actions().iter().any(|own| matches!(own, Action::Go(Step::Lock, _)));
    item.id == "approved" || (item.id == "locked" && asks_for_lock())
}

/// The register does not record an export, so the caller says whether it has seen the last batch's.
pub fn steps<'a>(Entity { run, register }: &Entity, status: &'a Checklist, is_exported: bool) -> Vec<MonthStep<'a>> {
    let through = run.book.through();
    let has = |id: &str, wanted| status.items.iter().any(|item| item.id == id && item.finding.status == wanted);
    let is_pending = !has("approved", Status::Pass);
    let is_locked = register.locked_through() >= Some(through) && !is_pending;
    let last = register.batches().next_back().filter(|(record, _)| record.through >= through);
    let is_approved = is_locked || (last.is_some() && !is_pending);
    let takes_files = !matches!(run.book.costs, Costs::Cas412(_));

    let mut steps: Vec<MonthStep> = Vec::new();
    for &stage in Stage::ALL {
        let to_do = Vec::from_iter(status.to_do().filter(|item| stage_of(item) == stage));
        // A warning holds its step up only until she has gone past it for good.
        let is_open = |is_past: bool| to_do.iter().any(|item| item.finding.status == Status::Fail || !is_past);
        let (is_needed, is_left) = match stage {
            Stage::Files => (takes_files, takes_files && (run.entries.is_empty() || is_open(is_approved))),
            Stage::Figures => (true, is_open(is_approved)),
            Stage::Review | Stage::Approve => (true, is_pending),
            Stage::Export => {
                let has_vouchers = last.is_some_and(|(_, batch)| !batch.vouchers.is_empty());
                let is_in_ledger = run.book.outside.ledgers.iter().any(|ledger| ledger.date >= through);
                (has_vouchers, has_vouchers && !(is_exported || is_in_ledger || is_locked))
            }
            Stage::Reconcile => (!has("ledger", Status::Skipped) || !to_do.is_empty(), is_open(is_locked)),
            Stage::SignOff if to_do.is_empty() => continue,
            Stage::SignOff | Stage::Lock => (true, !to_do.is_empty()),
            Stage::Next => (true, true),
        };
        let standing = if stage == Stage::Files && !takes_files {
            Standing::NotNeeded
        } else if steps.iter().any(|step| step.standing == Standing::Due) {
            Standing::NotYet
        } else if is_left {
            Standing::Due
        } else if is_needed {
            Standing::Done
        } else {
            Standing::NotNeeded
        };
        steps.push(MonthStep { stage, standing, to_do });
    }
    steps
}
