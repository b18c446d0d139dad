//! The trial balance.

use std::collections::BTreeMap;

use super::{Account, Entry, Line, Party};
use crate::money::Money;
use crate::names::{AccountNumber, CostCenter, FundId};

/// Balances by fund, account and party.
#[derive(Clone, Debug, Default)]
pub struct TrialBalance(BTreeMap<FundId, BTreeMap<(AccountNumber, Party), Line>>);

/// One row of a trial balance.
#[derive(Clone, Copy, Debug)]
pub struct Balance<'a> {
    pub fund: &'a FundId,
    pub line: &'a Line,
}

impl TrialBalance {
    pub fn add(&mut self, fund: &FundId, lines: &[Line]) {
        let accounts = self.0.entry(fund.clone()).or_default();
        // An entry has each account for one cost center after another, so its balance is looked up once for them all.
        for alike in lines.chunk_by(|a, b| a.account() == b.account() && a.party == b.party) {
            let line = &alike[0];
            let amount: Money = alike.iter().map(|line| line.amount).sum();
            let empty = || Line::new(line.account.clone(), CostCenter::default(), line.party, Money::ZERO);
            accounts.entry((line.account.number.clone(), line.party)).or_insert_with(empty).amount += amount;
        }
    }

    pub fn post<'a>(&mut self, entries: impl IntoIterator<Item = &'a Entry>) {
        for entry in entries {
            self.add(entry.fund(), entry.lines());
        }
    }

    pub fn funds(&self) -> impl Iterator<Item = &FundId> {
        self.0.keys()
    }

    /// A fund's balances that are not zero.
    pub fn of<'a>(&'a self, fund: &FundId) -> impl Iterator<Item = &'a Line> + use<'a> {
        self.0.get(fund).into_iter().flat_map(BTreeMap::values).filter(|line| !line.amount.is_zero())
    }

    pub fn rows(&self) -> impl Iterator<Item = Balance<'_>> {
        self.funds().flat_map(|fund| self.of(fund).map(move |line| Balance { fund, line }))
    }

    /// Debits less credits over the rows that `wanted` picks.
    pub fn sum(&self, wanted: impl Fn(&Balance) -> bool) -> Money {
        self.rows().filter(wanted).map(|row| row.line.amount).sum()
    }

    /// An account's balance in a fund, on its normal side.
    pub fn balance(&self, fund: &FundId, account: &Account) -> Money {
        let lines = self.of(fund).filter(|line| line.account.number == account.number);
        account.on_normal_side(lines.map(|line| line.amount).sum())
    }

    pub fn is_empty(&self) -> bool {
        self.rows().next().is_none()
    }

    /// What must be added to `other` to give this.
    pub fn less(&self, other: &TrialBalance) -> TrialBalance {
        let mut difference = self.clone();
        for row in other.rows() {
            difference.add(row.fund, &[row.line.reversed()]);
        }
        difference
    }
}
