//! What one fund and cost center owes PERS for a pay date, and how that is paid.

use std::sync::Arc;

use crate::base::calendar::Date;
use crate::base::money::{Money, Rounding, allocate};
use crate::base::names::Unit;
use crate::ledger::event::Support;

#[derive(Clone, Debug)]
pub struct Owed {
    pub pay_date: Date,
    pub unit: Unit,
    pub amount: Money,
    pub payments: Vec<Payment>,
}

#[derive(Clone, Debug)]
pub struct Payment {
    /// `None` for a statement that is not paid yet.
    pub date: Option<Date>,
    pub amount: Money,
    /// The date and the support of the statement that it pays, unless it is a remittance for the pay date.
    pub statement: Option<(Date, Arc<Support>)>,
}

impl Owed {
    pub fn paid(&self, on: impl Fn(Date) -> bool) -> Money {
        self.payments.iter().filter(|payment| payment.date.is_some_and(&on)).map(|payment| payment.amount).sum()
    }

    pub fn has_remittance(&self) -> bool {
        self.payments.iter().any(|payment| payment.statement.is_none())
    }

    /// What no remittance or statement has taken up.
    pub fn unsettled(&self) -> Money {
        self.amount - self.payments.iter().map(|payment| payment.amount).sum()
    }
}

/// By what each owes, or equally if nothing is owed.
pub fn spread(amount: Money, owing: &[Money]) -> Vec<Money> {
    let by = |weights: Vec<i128>| allocate(amount, &weights, Rounding::Cents);
    by(owing.iter().map(|owed| owed.cents()).collect()).or_else(|| by(vec![1; owing.len()])).unwrap_or_default()
}
