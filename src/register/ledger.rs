//! The ledger's view: each entry on the day that it posts, not on the day that it belongs to.

use std::collections::BTreeSet;

use super::changes::Change;
use super::history::Register;
use super::opening::openings;
use super::record::{Action, KeptOpening, Record, Voucher};
use crate::base::calendar::{Date, Year};
use crate::base::names::AccountNumber;
use crate::base::names::Word;
use crate::base::problem::Problem;
use crate::ledger::journal::{Entry, Funds};
use crate::ledger::rules::Role;
use crate::measure::breakdown::{Breakdown, By, closed_with_codes};
use crate::measure::run::{Ledger, Opening, Run};

pub struct LedgerView<'a> {
    run: &'a Run,
    register: &'a Register,
    funds: Funds,
    opening: Opening,
    pub vouchers: Vec<&'a Voucher>,
}

impl<'a> LedgerView<'a> {
    /// The approved batches, and whatever is `pending` as it would be posted.
    pub fn new(run: &'a Run, register: &'a Register, pending: &'a [Change]) -> LedgerView<'a> {
        let year = run.book.heading.first_year;
        let approved = openings(&register.records).next_back().filter(|kept| kept.year <= year);
        LedgerView {
            run,
            register,
            funds: register.funds(&run.book),
            opening: approved.map_or_else(|| Opening { year, balances: run.opening.clone() }, |kept| kept.opening()),
            vouchers: register.vouchers().chain(pending.iter().map(|change| &change.voucher)).collect(),
        }
    }

    pub fn approved(run: &'a Run, register: &'a Register) -> Result<LedgerView<'a>, Problem> {
        register.check_is_own(&run.book).map(|()| LedgerView::new(run, register, &[]))
    }

    /// The balances that its vouchers are added to.
    pub fn opening(&self) -> Result<Opening, Problem> {
        self.opening_before(&self.vouchers)
    }

    /// The year that its opening balances start.
    pub fn first_year(&self) -> Option<Year> {
        self.opening.year
    }

    /// With the opening balances that were approved when that year was locked.
    pub fn as_issued(&self, year: Year) -> LedgerView<'a> {
        self.opening_with(self.issued_opening(year).map(|(kept, _)| kept.opening()))
    }

    /// The same, with the changes to them that a later batch restated.
    pub fn as_restated(&self, year: Year) -> LedgerView<'a> {
        let Some((issued, since)) = self.issued_opening(year) else { return self.opening_with(None) };
        let (mut opening, mut before) = (issued.opening(), issued);
        for record in since {
            let Some(kept) = openings(std::slice::from_ref(record)).next() else { continue };
            if record.restates() && (kept.year, before.year) == (opening.year, opening.year) {
                let undone = before.opening().balances.less(&kept.opening().balances);
                opening.balances = opening.balances.less(&undone);
            } else if record.restates() && kept.year <= Some(year.next()) {
                opening = kept.opening();
            }
            before = kept;
        }
        self.opening_with(Some(opening))
    }

    /// The opening balances that stood when that year was locked, and the records since.
    fn issued_opening(&self, year: Year) -> Option<(&'a KeptOpening, &'a [Record])> {
        let end = self.run.book.heading.calendar.end(year);
        let records = &self.register.records;
        let lock = records.iter().position(|record| matches!(record.action, Action::Lock) && record.through >= end)?;
        let kept = openings(&records[..lock]).next_back().or(openings(records).next())?;
        (kept.year <= Some(year.next())).then_some((kept, &records[lock..]))
    }

    fn opening_with(&self, opening: Option<Opening>) -> LedgerView<'a> {
        LedgerView {
            opening: opening.unwrap_or_else(|| self.opening.clone()),
            funds: self.funds.clone(),
            vouchers: self.vouchers.clone(),
            ..*self
        }
    }

    pub fn has_restatement(&self) -> bool {
        self.register.records.iter().any(Record::restates) || self.vouchers.iter().any(|voucher| voucher.restated)
    }

    /// The balances on `date`: earlier years closed, and this one only if `closed`.
    pub fn ledger(&self, date: Date, closed: bool) -> Result<Ledger, Problem> {
        self.ledger_of(&self.vouchers, &[], date, closed)
    }

    /// The same, with each restated entry in the year that it corrects.
    pub fn restated(&self, date: Date) -> Result<Ledger, Problem> {
        let (restated, others): (Vec<&Voucher>, _) = self.vouchers.iter().partition(|voucher| voucher.restated);
        self.ledger_of(&others, &in_book(restated.into_iter()), date, false)
    }

    /// The balances at the book's `through`, by their codes.
    pub fn breakdown(&self, by: Vec<By>, closed: bool) -> Result<Breakdown, Problem> {
        let entries = self.vouchers.iter().map(|voucher| &voucher.entry);
        Breakdown::new(self.run, self.opening_before(&self.vouchers)?, &self.funds, entries, by, closed)
    }

    fn ledger_of(&self, posted: &[&Voucher], more: &[Entry], date: Date, closed: bool) -> Result<Ledger, Problem> {
        let entries: Vec<&Entry> = posted.iter().map(|voucher| &voucher.entry).chain(more).collect();
        self.run.roll(self.opening_before(posted)?, &self.funds, &entries, date, closed)
    }

    fn opening_before(&self, posted: &[&Voucher]) -> Result<Opening, Problem> {
        let mut opening = self.opening.clone();
        if let Some(start) = opening.year.map(|year| self.run.book.heading.calendar.start(year)) {
            // The opening balances hold all that belongs before them, though some of it reached the ledger later.
            let late =
                in_book(posted.iter().copied().filter(|late| late.belongs < start && late.entry.date() >= start));
            let held = closed_with_codes(self.run, &Opening::default(), &self.funds, &late, start.plus_days(-1))?;
            opening.balances = opening.balances.less(&held);
        }
        Ok(opening)
    }

    /// The accounts that a role had when earlier batches were approved.
    pub fn former_accounts(&self, role: Role) -> BTreeSet<&'a AccountNumber> {
        let mut accounts = BTreeSet::new();
        for (record, _) in self.register.batches() {
            match record.particulars.as_ref().and_then(|particulars| particulars.roles.get(role.word())) {
                Some(chosen) => accounts.extend(chosen),
                None => accounts.extend(self.run.book.rules.chart.shipped_role(role.word())),
            }
        }
        accounts
    }
}

fn in_book<'a>(vouchers: impl Iterator<Item = &'a Voucher>) -> Vec<Entry> {
    vouchers.map(|voucher| voucher.entry.as_in_book(voucher.belongs)).collect()
}
