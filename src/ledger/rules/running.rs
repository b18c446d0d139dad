//! The balances that rules ask about, as they stand while events are posted.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use crate::base::dimension::{Dimension, Dimensions};
use crate::base::money::Money;
use crate::base::names::{AccountNumber, CostCenter, FundId};
use crate::ledger::event::{Event, Reach};
use crate::ledger::journal::{Account, Line, TrialBalance};

type Centers = BTreeMap<CostCenter, BTreeMap<Dimensions, Money>>;

/// Debits less credits.
pub struct Running {
    balances: BTreeMap<FundId, BTreeMap<AccountNumber, Centers>>,
    /// The dimensions that events bring, as opposed to those that rules set.
    own: Vec<Dimension>,
}

impl Running {
    pub fn opening_with(opening: &TrialBalance, own: Vec<Dimension>) -> Running {
        let mut running = Running { balances: BTreeMap::new(), own };
        opening.rows().for_each(|row| running.add(row.fund, row.line));
        running
    }

    pub fn add(&mut self, fund: &FundId, line: &Line) {
        let centers = self.balances.entry(fund.clone()).or_default().entry(line.account.number.clone()).or_default();
        *centers.entry(line.cost_center.clone()).or_default().entry(line.dimensions.only(&self.own)).or_default() +=
            line.amount;
    }

    fn centers(&self, fund: &FundId, account: &Account) -> Option<&Centers> {
        self.balances.get(fund)?.get(&account.number)
    }

    /// What an event sees of these accounts, on their normal side.
    pub fn balances(&self, event: &Event, accounts: &BTreeSet<&Arc<Account>>) -> BTreeMap<Dimensions, Money> {
        let mut balances: BTreeMap<Dimensions, Money> = BTreeMap::new();
        for account in accounts {
            let Some(centers) = self.centers(&event.unit.fund, account) else { continue };
            let own = &event.unit.cost_center;
            let seen =
                if event.reach == Reach::Fund { centers.range::<CostCenter, _>(..) } else { centers.range(own..=own) };
            for (dimensions, &amount) in seen.flat_map(|(_, parts)| parts).filter(|(_, amount)| !amount.is_zero()) {
                *balances.entry(dimensions.clone()).or_default() += account.on_normal_side(amount);
            }
        }
        balances
    }

    /// Those that have a balance in the account.
    pub fn cost_centers(&self, fund: &FundId, account: &Account) -> BTreeSet<CostCenter> {
        let centers = self.centers(fund, account).into_iter().flatten();
        centers
            .filter(|(_, parts)| parts.values().any(|amount| !amount.is_zero()))
            .map(|(center, _)| center.clone())
            .collect()
    }
}
