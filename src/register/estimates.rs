//! The approved estimates, and those of them that stand.

use std::collections::{BTreeMap, BTreeSet};

use super::format1;
use super::history::Register;
use super::record::Voucher;
use crate::base::calendar::Date;
use crate::base::problem::Problem;
use crate::book::Book;
use crate::input::LeftBehind;
use crate::ledger::journal::{Line, net};
use crate::measure::accrual::stand::Kinds;
use crate::measure::run::Run;
use crate::measure::standing::{Approved, Estimate, Standing, Subject};

impl Register {
    /// The latest approved of each estimate, locked or not.
    fn estimates(&self, book: &Book) -> Result<BTreeMap<Subject, Approved>, Problem> {
        let mut estimates = format1::estimates(self, book)?;
        for (record, batch) in self.batches() {
            let Some(particulars) = &record.particulars else { continue };
            particulars.withdrawn.iter().for_each(|subject| drop(estimates.remove(subject)));
            for estimate in particulars.estimates.iter().cloned() {
                estimates.insert(estimate.subject.clone(), Approved { batch: batch.number, estimate });
            }
        }
        Ok(estimates)
    }

    /// What the next batch must keep: the run's estimates that are not as approved, and those that it withdraws.
    pub(super) fn estimates_to_keep(&self, run: &Run) -> Result<(Vec<Estimate>, Vec<Subject>), Problem> {
        let mut approved = self.estimates(&run.book)?;
        let mut changed = run.measured.estimates.clone();
        changed.retain(|estimate| approved.remove(&estimate.subject).is_none_or(|old| old.estimate != *estimate));
        Ok((changed, approved.into_keys().filter(|subject| run.book.heading.covers(subject.date())).collect()))
    }

    /// The approved days before `first_year`, and the files of the batches up to the last that has entries of those days.
    fn left_behind(&self, book: &Book) -> Option<LeftBehind> {
        let start = book.heading.start()?;
        let batches: Vec<_> = self.batches().map(|(_, batch)| batch).collect();
        let last = batches.iter().rposition(|batch| batch.vouchers.iter().any(|voucher| voucher.belongs < start))?;
        let first_day = self.vouchers().map(|voucher| voucher.belongs).min()?;
        let inputs = batches[..=last].iter().flat_map(|batch| &batch.inputs);
        Some(LeftBehind { days: first_day..start, hashes: inputs.map(|input| input.sha256.clone()).collect() })
    }

    /// The estimates that were approved for a day now locked.
    pub fn standing(&self, book: &Book) -> Result<Standing, Problem> {
        let left_behind = self.left_behind(book);
        let Some(locked) = self.locked_through() else { return Ok(Standing { left_behind, ..Standing::default() }) };
        let mut estimates = self.estimates(book)?;
        estimates.retain(|subject, _| subject.date() <= locked);

        let mut days: BTreeSet<Date> = BTreeSet::new();
        for (subject, approved) in &estimates {
            if let Subject::Accrual { date } = *subject {
                let bases = approved.estimate.choice.shares(Default::default()).into_iter().map(|share| share.base);
                let base = bases.fold(date.plus_days(-1), Date::min);
                days.extend((1..=date.days_since(base) + 1).map(|days| base.plus_days(days)));
            }
        }
        let mut entries: BTreeMap<_, Vec<&Voucher>> = BTreeMap::new();
        for voucher in self.vouchers().filter(|voucher| days.contains(&voucher.belongs)) {
            entries.entry((voucher.belongs, voucher.entry.rule(), voucher.entry.fund())).or_default().push(voucher);
        }
        // The kinds of event whose approved lines a standing accrual rests on.
        let kinds = [Kinds::of(book).made, Kinds::of(book).reversed, "pay_earned"];
        let mut standing = Standing { estimates, lines: BTreeMap::new(), left_behind };
        for ((date, id, fund), vouchers) in entries {
            let Some(rule) = book.rules.rule(id).filter(|rule| kinds.contains(&rule.on.as_str())) else { continue };
            let lines = vouchers.iter().flat_map(|voucher| voucher.entry.lines()).map(Line::as_in_book);
            let lines = if vouchers.len() == 1 { lines.collect() } else { net(lines) };
            if !lines.is_empty() {
                standing.lines.entry((date, rule.on.clone())).or_default().insert((id.clone(), fund.clone()), lines);
            }
        }
        Ok(standing)
    }
}
