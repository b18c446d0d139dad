//! The approved opening balances, and the book's difference from them.

use std::sync::Arc;

use super::history::Register;
use super::record::{KeptBalance, KeptOpening, Record};
use crate::journal::{Entry, Line, TrialBalance};
use crate::names::CostCenter;
use crate::problem::Problem;
use crate::run::{Opening, Run};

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
        });
        KeptOpening { year: run.book.heading.first_year, balances: balances.collect() }
    }

    pub(super) fn opening(&self) -> Opening {
        let mut balances = TrialBalance::default();
        for KeptBalance { fund, account, party, amount } in &self.balances {
            balances.add(fund, &[Line::new(Arc::new(account.clone()), CostCenter::default(), *party, *amount)]);
        }
        Opening { year: self.year, balances }
    }
}

pub(super) fn openings(records: &[Record]) -> impl DoubleEndedIterator<Item = &KeptOpening> {
    records.iter().filter_map(|record| record.particulars.as_ref()?.opening.as_ref())
}

impl Register {
    /// `None` also for a register of format 1, which takes the balances as they stand at its next approval.
    pub fn opening_change(&self, run: &Run) -> Result<Option<OpeningChange>, Problem> {
        let kept = openings(&self.records).next_back();
        let approved = match kept {
            Some(kept) => self.carried(run, kept)?,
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

    /// With the approved entries of the years that the book has since left behind, closed.
    fn carried(&self, run: &Run, kept: &KeptOpening) -> Result<TrialBalance, Problem> {
        let heading = &run.book.heading;
        let Some(start) = heading.start().filter(|_| kept.year < heading.first_year) else {
            return Ok(kept.opening().balances);
        };
        let earlier = self.vouchers().filter(|voucher| voucher.belongs < start);
        let entries: Vec<Entry> = earlier.map(|voucher| voucher.entry.as_in_book(voucher.belongs)).collect();
        let entries: Vec<&Entry> = entries.iter().collect();
        Ok(run.roll(kept.opening(), &self.funds(&run.book), &entries, start.plus_days(-1), true)?.balances)
    }

    /// What the next batch must keep. Balances that only carry the approved ones forward are not kept again.
    pub(super) fn opening_to_keep(&self, run: &Run, change: Option<&OpeningChange>) -> Option<KeptOpening> {
        let is_known = openings(&self.records).next_back().is_some_and(|kept| kept.year <= run.book.heading.first_year);
        (change.is_some() || !is_known).then(|| KeptOpening::of(run))
    }
}
