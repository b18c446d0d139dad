//! The trial balance.

use std::collections::BTreeMap;

use super::{Account, Entry, Line, Party};
use crate::base::dimension::Dimensions;
use crate::base::money::Money;
use crate::base::names::{AccountNumber, CostCenter, FundId};

/// Balances by fund, account and party. Opening balances are kept by cost center and dimensions too.
#[derive(Clone, Debug, Default)]
pub struct TrialBalance(BTreeMap<FundId, BTreeMap<BalanceKey, Line>>);

type BalanceKey = (AccountNumber, Party, CostCenter, Dimensions);

/// One row of a trial balance.
#[derive(Clone, Copy, Debug)]
pub struct Balance<'a> {
    pub fund: &'a FundId,
    pub line: &'a Line,
}

impl TrialBalance {
    /// Without the lines' cost centers and dimensions.
    pub fn add(&mut self, fund: &FundId, lines: &[Line]) {
        let accounts = self.0.entry(fund.clone()).or_default();
        // An entry has each account for one cost center after another, so its balance is looked up once for them all.
        for alike in lines.chunk_by(|a, b| a.account() == b.account() && a.party == b.party) {
            let line = &alike[0];
            let amount: Money = alike.iter().map(|line| line.amount).sum();
            let empty = || Line::new(line.account.clone(), CostCenter::default(), line.party, Money::ZERO);
            let key = (line.account.number.clone(), line.party, CostCenter::default(), Dimensions::default());
            accounts.entry(key).or_insert_with(empty).amount += amount;
        }
    }

    /// Under the line's cost center and dimensions.
    pub fn add_with_codes(&mut self, fund: &FundId, line: &Line) {
        let key = (line.account.number.clone(), line.party, line.cost_center.clone(), line.dimensions.clone());
        let empty = || Line { amount: Money::ZERO, stands_for: None, rule_line: None, ..line.clone() };
        self.0.entry(fund.clone()).or_default().entry(key).or_insert_with(empty).amount += line.amount;
    }

    /// The rows that `wanted` picks, added up over their cost centers and dimensions.
    pub fn summed(&self, wanted: impl Fn(&Balance) -> bool) -> TrialBalance {
        let mut sums = TrialBalance::default();
        for row in self.rows().filter(wanted) {
            sums.add(row.fund, std::slice::from_ref(row.line));
        }
        sums
    }

    pub fn without_codes(&self) -> TrialBalance {
        self.summed(|_| true)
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
            difference.add_with_codes(row.fund, &row.line.reversed());
        }
        difference
    }
}
