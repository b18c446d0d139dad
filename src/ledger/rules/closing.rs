//! Closing rules, which move whole balances at year end and so balance by their form.

use std::sync::Arc;

use super::chart::Chart;
use super::expr::{Condition, Written};
use super::keys;
use super::rule::{FUND_FLAGS, Setting, read_purpose};
use crate::base::calendar::Date;
use crate::base::money::Money;
use crate::base::problem::{Code, Fault, Place, Problem};
use crate::base::record::Record;
use crate::ledger::journal::{
    Account, AccountSet, AccountType, Entry, Fund, Line, Party, Purpose, TrialBalance, entry_id,
};

#[derive(Clone, Debug)]
pub struct ClosingRule {
    pub purpose: Purpose,
    pub from: Vec<Arc<Account>>,
    /// Every account of these types closes too.
    pub types: Vec<AccountType>,
    pub to: Arc<Account>,
    pub when: Option<Written<Condition>>,
    pub unconfirmed: Option<String>,
    pub place: Place,
    /// The revenue and expense accounts of its `types` that stay open.
    pub(crate) spared: Vec<Arc<Account>>,
    /// It closes only what neither the book nor an ordinary rule has provided for.
    is_fallback: bool,
}

impl ClosingRule {
    /// `None` also for a rule that this edition rules out.
    pub(super) fn read(record: &Record, setting: &Setting) -> Option<ClosingRule> {
        let (purpose, unconfirmed) = (read_purpose(record), record.get(keys::UNCONFIRMED));
        let when: Option<Written<Condition>> = record.get(keys::WHEN);
        let names: Vec<String> = record.get(keys::FROM).unwrap_or_default();
        let types: Vec<AccountType> = record.get(keys::TYPES).unwrap_or_default();
        let is_fallback = record.get(keys::FALLBACK).unwrap_or(false);
        if record.has(keys::TO) && setting.rules_out(when.as_ref()) {
            return None;
        }
        let mut tests = Vec::new();
        when.iter().for_each(|when| when.tree.tests(&mut tests));
        let known = |name: &String| FUND_FLAGS.contains(&name.as_str()) || setting.flags.contains_key(name);
        if !tests.iter().all(|test| matches!(test, Condition::Flag(name) if known(name))) {
            record.refuse(
                keys::WHEN,
                "is not made of flags",
                "a closing rule may ask `expired`, `appropriated` and the edition's flags",
            );
        }
        if !record.has(keys::FROM) && !record.has(keys::TYPES) {
            record.missing(keys::FROM, "list the accounts to close in `from`, or their `types`");
        }
        let mut from = Vec::new();
        for name in &names {
            record.check(keys::FROM, Code::UnknownAccount, setting.chart.account(name));
            from.extend(setting.chart.all_of(name).into_iter().cloned());
        }
        let to = setting.account(record, keys::TO)?;
        let set = AccountSet::of(to.kind);
        // A book may have defined either account with another type.
        from.retain(|account| !is_fallback || set.holds(account));
        let mut kinds = from.iter().map(|account| account.kind).chain(types.iter().copied());
        if kinds.any(|kind| AccountSet::of(kind) != set) {
            let fault = Fault::new(
                "is in the other set of accounts",
                "close budgetary to budgetary, proprietary to proprietary, memorandum to memorandum",
            );
            return record.check(keys::TO, Code::UnbalancedRule, Err(fault));
        }
        let is_spared = |account: &&Arc<Account>| {
            account.is_nominal() && types.contains(&account.kind) && setting.chart.stays_open(account)
        };
        let spared = setting.chart.accounts().filter(is_spared).cloned().collect();
        let place = record.place.clone();
        Some(ClosingRule { purpose: purpose?, from, types, to, when, unconfirmed, place, spared, is_fallback })
    }

    /// Puts the fallback rules last, without the accounts that are provided for.
    pub(super) fn in_order(rules: impl Iterator<Item = ClosingRule>, chart: &Chart) -> Vec<ClosingRule> {
        let (mut fallbacks, mut rules): (Vec<_>, Vec<_>) = rules.partition(|rule| rule.is_fallback);
        let is_named = |account: &Account| rules.iter().any(|rule| rule.names(account) || *rule.to == *account);
        for fallback in &mut fallbacks {
            fallback.from.retain(|account| !chart.is_own(account) && !is_named(account));
        }
        fallbacks.retain(|fallback| !fallback.from.is_empty() || !fallback.types.is_empty());
        rules.append(&mut fallbacks);
        rules
    }

    fn names(&self, account: &Account) -> bool {
        self.from.iter().any(|from| from.number == account.number)
    }

    pub(super) fn takes(&self, account: &Account) -> bool {
        let is_spared = self.spared.iter().any(|spared| spared.number == account.number);
        let by_type = self.types.contains(&account.kind) && !is_spared;
        account.number != self.to.number && (self.names(account) || by_type)
    }

    pub(super) fn entry(&self, balances: &TrialBalance, fund: &Fund, year_end: Date) -> Result<Option<Entry>, Problem> {
        let mut lines: Vec<Line> =
            balances.of(&fund.id).filter(|line| self.takes(&line.account)).map(Line::reversed).collect();
        let Some(first) = lines.first() else { return Ok(None) };
        let amount = -lines.iter().map(|line| line.amount).sum::<Money>();
        lines.push(Line { account: self.to.clone(), party: Party::default(), amount, ..first.clone() });
        let id = entry_id(year_end, &["closing", self.purpose.rule.as_str(), fund.id.as_str()]);
        let entry = Entry::new(id, year_end, fund.id.clone(), self.purpose.clone(), lines);
        entry.map(Some).map_err(|fault| {
            fault.of(format!("closing fund {:?} on {year_end}", fund.id.as_str()), Code::BadEntry, &fund.place)
        })
    }
}
