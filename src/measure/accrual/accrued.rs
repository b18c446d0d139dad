//! What an accrual came to.

use std::collections::{BTreeMap, BTreeSet};

use crate::calendar::Date;
use crate::measure::standing::Share;
use crate::money::Money;
use crate::names::FundId;
use crate::problem::Problem;

#[derive(Clone, Debug, Default)]
pub struct Accrued {
    pub shares: Vec<Share>,
    /// The funds whose figures the book gives outright.
    pub own: BTreeSet<FundId>,
    /// Gross pay and employer shares together.
    pub by_fund: BTreeMap<FundId, Money>,
    /// What would have been computed for the funds in `own`.
    pub replaced: BTreeMap<FundId, Money>,
    /// Why its base looks unusual.
    pub doubts: Vec<Problem>,
}

pub type Accruals = BTreeMap<Date, Accrued>;

impl Accrued {
    pub fn amount(&self) -> Money {
        self.by_fund.values().copied().sum()
    }
}
