//! A posting rule, read against a chart.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::chart::Chart;
use super::coding::{Coding, LineCodes};
use super::expr::{Condition, Expr, Written};
use super::keys;
use crate::base::calendar::Date;
use crate::base::names::{EventKind, RuleId, words};
use crate::base::problem::{Code, Fault, Place};
use crate::base::record::{Key, Record};
use crate::ledger::journal::{Account, Party, Purpose};

const MOST_LINES: usize = 1_000;
pub(super) const FUND_FLAGS: [&str; 2] = ["appropriated", "expired"];

words! {
    Side { Debit = "debit", Credit = "credit" }
}

words! {
    /// Where a rule's lines go.
    Target { Fund = "fund", Successor = "successor", Opening = "opening" }
}

#[derive(Clone, Debug)]
pub struct Rule {
    pub purpose: Purpose,
    pub on: EventKind,
    pub when: Option<Written<Condition>>,
    pub target: Target,
    /// Without the lines that the edition's flags rule out.
    pub lines: Vec<RuleLine>,
    /// The rule whose lines it shares.
    pub like: Option<RuleId>,
    pub unconfirmed: Option<String>,
    pub place: Place,
}

#[derive(Clone, Debug)]
pub struct RuleLine {
    pub side: Side,
    /// The role or number, as written.
    pub name: String,
    pub account: Arc<Account>,
    /// The accounts that its role changes to, each with its first day.
    pub changes: Vec<(Date, Arc<Account>)>,
    pub amount: Written<Expr>,
    pub when: Option<Written<Condition>>,
    pub party: LineParty,
    pub codes: LineCodes,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum LineParty {
    Fixed(Party),
    /// The agency that the event names as its `partner`.
    OfEvent,
}

/// What a rule is read against.
pub struct Setting<'a> {
    pub chart: &'a Chart,
    pub flags: &'a BTreeMap<String, bool>,
    pub coding: &'a Coding,
}

impl Setting<'_> {
    /// Whether the edition's flags alone make a condition false.
    pub fn rules_out(&self, when: Option<&Written<Condition>>) -> bool {
        let mut known = |test: &Condition| match test {
            Condition::Flag(name) => self.flags.get(name).copied(),
            _ => None,
        };
        when.is_some_and(|when| when.tree.decide(&mut known) == Some(false))
    }

    pub fn account(&self, record: &Record, key: Key<String>) -> Option<Arc<Account>> {
        let name: String = record.get(key.required())?;
        record.check(key, Code::UnknownAccount, self.chart.account(&name).cloned())
    }
}

pub fn read_purpose(record: &Record) -> Option<Purpose> {
    let (rule, description) = (record.get(keys::ID), record.get(keys::DESCRIPTION));
    let authority = record.get(keys::AUTHORITY).unwrap_or_default();
    Some(Purpose { rule: rule?, description: description?, authority })
}

impl Rule {
    /// `earlier` holds the rules that `like` may borrow lines from.
    pub(super) fn read(record: &Record, setting: &Setting, earlier: &[Rule]) -> Option<Rule> {
        let errors = record.problems.errors();
        let (purpose, on) = (read_purpose(record), record.get(keys::ON));
        let (when, unconfirmed) = (record.get(keys::WHEN), record.get(keys::UNCONFIRMED));
        let target = record.get(keys::POST_TO).unwrap_or(Target::Fund);
        let mut lines = record.tables(keys::LINES, |line| RuleLine::read(line, setting));
        let like: Option<RuleId> = record.get(keys::LIKE);
        match (&like, record.items(keys::LINES).len()) {
            (Some(model), 0) => match earlier.iter().find(|rule| rule.purpose.rule == *model) {
                Some(model) => lines.clone_from(&model.lines),
                None => {
                    record.refuse(keys::LIKE, "is not an earlier rule", "name the rule whose lines this one shares")
                }
            },
            (Some(_), _) => record.refuse(keys::LIKE, "is given beside `lines`", "keep one of the two"),
            (None, 0) => record
                .missing(keys::LINES, "add lines = [{ debit = ..., amount = ... }, { credit = ..., amount = ... }]"),
            (None, count) if count > MOST_LINES => {
                record.refuse(keys::LINES, "are too many", "a rule has at most 1,000 lines")
            }
            (None, _) => {}
        }
        let rule =
            Rule { purpose: purpose?, on: on?, when, target, lines, like, unconfirmed, place: record.place.clone() };
        (record.problems.errors() == errors).then_some(rule)
    }

    pub(super) fn condition(&self) -> Option<&Condition> {
        self.when.as_ref().map(|when| &when.tree)
    }

    pub(super) fn conditions(&self) -> impl Iterator<Item = &Condition> {
        self.condition().into_iter().chain(self.lines.iter().filter_map(RuleLine::condition))
    }

    /// The amounts and the flags that it names.
    pub(super) fn names(&self) -> (Vec<&str>, Vec<&str>) {
        let (mut amounts, mut flags, mut tests) = (Vec::new(), Vec::new(), Vec::new());
        self.lines.iter().for_each(|line| line.amount.tree.names(&mut amounts));
        self.conditions().for_each(|condition| condition.tests(&mut tests));
        for test in tests {
            match test {
                Condition::Flag(name) => flags.push(name.as_str()),
                Condition::Compare(left, _, right) => [left, right].iter().for_each(|side| side.names(&mut amounts)),
                _ => {}
            }
        }
        amounts.sort_unstable();
        amounts.dedup();
        (amounts, flags)
    }
}

impl RuleLine {
    fn read(record: &Record, setting: &Setting) -> Option<RuleLine> {
        let (amount, when) = (record.get(keys::AMOUNT), record.get(keys::WHEN));
        let (side, key) =
            if record.has(keys::DEBIT) { (Side::Debit, keys::DEBIT) } else { (Side::Credit, keys::CREDIT) };
        if record.has(keys::CREDIT) && side == Side::Debit {
            record.refuse(keys::CREDIT, "is given beside `debit`", "write the debit and the credit as two lines");
        }
        // A line that this edition never posts may name an account that it does not have.
        let account = if setting.rules_out(when.as_ref()) { None } else { setting.account(record, key) };
        let written = setting.chart.read_party(record, account.as_ref());
        let party = match record.get(keys::PARTY) {
            None => LineParty::Fixed(written),
            Some(_) if record.has(keys::FEDERAL) || record.has(keys::PARTNER) => record.check(
                keys::PARTY,
                Code::TradingPartner,
                Err(Fault::new("is given beside `federal` or `partner`", "keep one way")),
            )?,
            Some(name) if name == "event" => LineParty::OfEvent,
            Some(name) => {
                LineParty::Fixed(record.check(keys::PARTY, Code::TradingPartner, setting.chart.named_party(&name))?)
            }
        };
        let name: String = record.get(key).unwrap_or_default();
        let fixed = if let LineParty::Fixed(party) = party { Some(party) } else { None };
        let codes = setting.coding.read_line(record, setting.chart, &name, fixed);
        let account = account?;
        let changes = setting.chart.changes(&name).map(|(from, account)| (from, account.clone())).collect();
        Some(RuleLine { side, account, changes, name, amount: amount?, when, party, codes })
    }

    pub fn account_on(&self, date: Date) -> &Arc<Account> {
        self.changes.iter().rfind(|(from, _)| *from <= date).map_or(&self.account, |(_, account)| account)
    }

    pub(super) fn condition(&self) -> Option<&Condition> {
        self.when.as_ref().map(|when| &when.tree)
    }
}
