//! What an accrual came to.

use std::collections::{BTreeMap, BTreeSet};

use crate::base::calendar::Date;
use crate::base::money::Money;
use crate::base::names::FundId;
use crate::base::problem::Problem;
use crate::measure::standing::Share;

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
