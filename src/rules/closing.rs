//! Closing rules, which move whole balances at year end and so balance by their form.

use std::sync::Arc;

use super::expr::{Condition, Written};
use super::load::RuleBook;
use super::post::FUND_FLAGS;
use super::rule::{Setting, read_purpose};
use crate::calendar::Date;
use crate::journal::{Account, AccountType, Entry, Fund, Funds, Line, Party, Purpose, TrialBalance, entry_id};
use crate::money::Money;
use crate::problem::{Code, Fault, Place, Problem};
use crate::record::Record;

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
}

impl ClosingRule {
    /// `None` also for a rule that this edition rules out.
    pub(super) fn read(record: &Record, setting: &Setting) -> Option<ClosingRule> {
        let (purpose, unconfirmed) = (read_purpose(record), record.optional("unconfirmed"));
        let when: Option<Written<Condition>> = record.optional("when");
        let names: Vec<String> = record.optional("from").unwrap_or_default();
        let types: Vec<AccountType> = record.optional("types").unwrap_or_default();
        if record.has("to") && setting.rules_out(when.as_ref()) {
            return None;
        }
        let mut tests = Vec::new();
        when.iter().for_each(|when| when.tree.tests(&mut tests));
        let known = |name: &String| FUND_FLAGS.contains(&name.as_str()) || setting.flags.contains_key(name);
        if !tests.iter().all(|test| matches!(test, Condition::Flag(name) if known(name))) {
            record.refuse(
                "when",
                "is not made of flags",
                "a closing rule may ask `expired`, `appropriated` and the edition's flags",
            );
        }
        if !record.has("from") && !record.has("types") {
            record.missing("from", "list the accounts to close in `from`, or their `types`");
        }
        let mut from = Vec::new();
        for name in &names {
            record.check("from", Code::UnknownAccount, setting.chart.account(name));
            from.extend(setting.chart.all_of(name).into_iter().cloned());
        }
        let to = setting.account(record, "to")?;
        let mut kinds = from.iter().map(|account| account.kind).chain(types.iter().copied());
        if kinds.any(|kind| (kind == AccountType::Budgetary) != to.is_budgetary()) {
            let fault = Fault::new(
                "is in the other set of accounts",
                "close budgetary to budgetary, proprietary to proprietary",
            );
            return record.check("to", Code::UnbalancedRule, Err(fault));
        }
        Some(ClosingRule { purpose: purpose?, from, types, to, when, unconfirmed, place: record.place.clone() })
    }

    fn takes(&self, account: &Account) -> bool {
        let named = self.from.iter().any(|from| from.number == account.number);
        account.number != self.to.number && (named || self.types.contains(&account.kind))
    }

    fn entry(&self, balances: &TrialBalance, fund: &Fund, year_end: Date) -> Result<Option<Entry>, Problem> {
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

impl RuleBook {
    /// Closes each fund, rule by rule, and gives the entries that did it.
    pub fn close(&self, balances: &mut TrialBalance, funds: &Funds, year_end: Date) -> Result<Vec<Entry>, Problem> {
        let mut entries = Vec::new();
        for fund in &funds.0 {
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
