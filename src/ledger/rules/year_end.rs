//! Applies the closing rules to a year's balances.

use super::closing::ClosingRule;
use super::expr::Condition;
use super::load::RuleBook;
use crate::base::calendar::Date;
use crate::base::problem::Problem;
use crate::ledger::journal::{Account, Entry, Funds, TrialBalance};

impl RuleBook {
    /// Whether an account of Treasury's may have to close, though no rule closes it or closes into it.
    pub(crate) fn lacks_closing(&self, account: &Account) -> bool {
        let is_known = |rule: &ClosingRule| rule.takes(account) || rule.to.number == account.number;
        self.chart.may_close(account) && !self.closing.iter().any(is_known)
    }

    /// Closes each fund, rule by rule, and gives the entries that did it.
    pub fn close(&self, balances: &mut TrialBalance, funds: &Funds, year_end: Date) -> Result<Vec<Entry>, Problem> {
        let mut entries = Vec::new();
        for fund in funds.iter() {
            // A fund that expires with this year closes as an expired one.
            let mut flag = |test: &Condition| match test {
                Condition::Flag(name) => Some(self.flag(name, fund, year_end.plus_days(1))),
                _ => None,
            };
            for rule in &self.closing {
                if rule.when.as_ref().is_none_or(|when| when.tree.decide(&mut flag) == Some(true)) {
                    let entry = rule.entry(balances, fund, year_end)?;
                    balances.post(&entry);
                    entries.extend(entry);
                }
            }
        }
        Ok(entries)
    }
}
