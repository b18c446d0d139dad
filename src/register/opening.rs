//! The approved opening balances, and the book's difference from them.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::history::Register;
use super::record::{KeptBalance, KeptOpening, Record};
use crate::base::dimension::Dimension;
use crate::base::names::CostCenter;
use crate::base::problem::Problem;
use crate::ledger::journal::{Balance, Entry, Line, TrialBalance};
use crate::measure::breakdown::closed_with_codes;
use crate::measure::run::{Opening, Run};

/// Opening balances that are not the approved ones.
#[derive(Debug)]
pub struct OpeningChange {
    /// Carried to the book's first year.
    pub approved: TrialBalance,
    /// The book's, less those.
    pub difference: TrialBalance,
    /// None were approved before.
    pub is_first: bool,
    /// `first_year` has moved since they were approved.
    pub has_moved: bool,
}

impl KeptOpening {
    fn of(run: &Run) -> KeptOpening {
        let balances = run.opening.rows().map(|row| KeptBalance {
            fund: row.fund.clone(),
            account: (*row.line.account).clone(),
            party: row.line.party,
            amount: row.line.amount,
            cost_center: row.line.cost_center.clone(),
            dimensions: row.line.dimensions.clone(),
        });
        KeptOpening { year: run.book.heading.first_year, balances: balances.collect() }
    }

    pub(super) fn opening(&self) -> Opening {
        let mut balances = TrialBalance::default();
        for KeptBalance { fund, account, party, amount, cost_center, dimensions } in &self.balances {
            let line = Line::new(Arc::new(account.clone()), cost_center.clone(), *party, *amount);
            balances.add_with_codes(fund, &Line { dimensions: dimensions.clone(), ..line });
        }
        Opening { year: self.year, balances }
    }
}

/// Balances may be carried forward with fewer codes than they have. Each account keeps the kinds of code that it has
/// in `opening`.
fn coded_like(carried: &TrialBalance, opening: &TrialBalance) -> TrialBalance {
    let mut by_cost_center = BTreeSet::new();
    let mut dimensions: BTreeMap<_, Vec<Dimension>> = BTreeMap::new();
    for Balance { fund, line } in opening.rows() {
        if !line.cost_center().as_str().is_empty() {
            by_cost_center.insert((fund, line.account()));
        }
        let known = dimensions.entry((fund, line.account())).or_default();
        known.extend(line.dimensions.iter().map(|(dimension, _)| dimension));
        known.sort_unstable();
        known.dedup();
    }
    let mut coded = TrialBalance::default();
    for Balance { fund, line } in carried.rows() {
        let account = (fund, line.account());
        let mut line = line.with_only(dimensions.get(&account).map_or(&[], Vec::as_slice));
        if !by_cost_center.contains(&account) {
            line.cost_center = CostCenter::default();
        }
        coded.add_with_codes(fund, &line);
    }
    coded
}

pub(super) fn openings(records: &[Record]) -> impl DoubleEndedIterator<Item = &KeptOpening> {
    records.iter().filter_map(|record| record.particulars.as_ref()?.opening.as_ref())
}

impl Register {
    /// `None` also for a register of format 1, which takes the balances as they stand at its next approval.
    pub fn opening_change(&self, run: &Run) -> Result<Option<OpeningChange>, Problem> {
        let kept = openings(&self.records).next_back();
        let approved = match kept {
            Some(kept) if kept.year < run.book.heading.first_year => {
                coded_like(&self.carried(run, kept)?, &run.opening)
            }
            Some(kept) => kept.opening().balances,
            None if self.batches().next().is_none() => TrialBalance::default(),
            None => return Ok(None),
        };
        let difference = run.opening.less(&approved);
        let has_moved = kept.is_some_and(|kept| kept.year != run.book.heading.first_year);
        Ok((!difference.is_empty()).then_some(OpeningChange {
            approved,
            difference,
            is_first: kept.is_none(),
            has_moved,
        }))
    }

    /// The approved balances at the start of `first_year`, under all their codes, if it has moved forward since.
    pub(super) fn carried_forward(&self, run: &Run) -> Option<TrialBalance> {
        let kept = openings(&self.records).next_back().filter(|kept| kept.year < run.book.heading.first_year)?;
        self.carried(run, kept).ok()
    }

    /// With the approved entries of the years that the book has since left behind, closed.
    fn carried(&self, run: &Run, kept: &KeptOpening) -> Result<TrialBalance, Problem> {
        let heading = &run.book.heading;
        let Some(start) = heading.start() else {
            return Ok(kept.opening().balances);
        };
        let earlier = self.vouchers().filter(|voucher| voucher.belongs < start);
        let entries: Vec<Entry> = earlier.map(|voucher| voucher.entry.as_in_book(voucher.belongs)).collect();
        closed_with_codes(run, &kept.opening(), &self.funds(&run.book), &entries, start.plus_days(-1))
    }

    /// What the next batch must keep. Balances that only carry the approved ones forward are not kept again.
    pub(super) fn opening_to_keep(&self, run: &Run, change: Option<&OpeningChange>) -> Option<KeptOpening> {
        let is_known = openings(&self.records).next_back().is_some_and(|kept| kept.year <= run.book.heading.first_year);
        (change.is_some() || !is_known).then(|| KeptOpening::of(run))
    }
}
