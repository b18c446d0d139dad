//! The balances that rules ask about, as they stand while events are posted.

use std::collections::{BTreeMap, BTreeSet};

use crate::journal::{Account, Line, TrialBalance};
use crate::money::Money;
use crate::names::{AccountNumber, CostCenter, FundId, Unit};

/// Debits less credits. Opening balances have no cost center.
#[derive(Default)]
pub struct Running(BTreeMap<FundId, BTreeMap<AccountNumber, BTreeMap<CostCenter, Money>>>);

impl Running {
    pub fn opening_with(opening: &TrialBalance) -> Running {
        let mut running = Running::default();
        opening.rows().for_each(|row| running.add(row.fund, row.line));
        running
    }

    pub fn add(&mut self, fund: &FundId, line: &Line) {
        let centers = self.0.entry(fund.clone()).or_default().entry(line.account.number.clone()).or_default();
        *centers.entry(line.cost_center.clone()).or_default() += line.amount;
    }

    fn parts(&self, fund: &FundId, account: &Account) -> impl Iterator<Item = (&CostCenter, &Money)> {
        self.0.get(fund).and_then(|accounts| accounts.get(&account.number)).into_iter().flatten()
    }

    /// On the account's normal side.
    pub fn of_fund(&self, fund: &FundId, account: &Account) -> Money {
        account.on_normal_side(self.parts(fund, account).map(|(_, &amount)| amount).sum())
    }

    /// On the account's normal side.
    pub fn of_unit(&self, unit: &Unit, account: &Account) -> Money {
        let own = self.parts(&unit.fund, account).filter(|(center, _)| **center == unit.cost_center);
        account.on_normal_side(own.map(|(_, &amount)| amount).sum())
    }

    /// Those that have a balance in the account.
    pub fn cost_centers(&self, fund: &FundId, account: &Account) -> BTreeSet<CostCenter> {
        self.parts(fund, account).filter(|(_, amount)| !amount.is_zero()).map(|(center, _)| center.clone()).collect()
    }
}
