//! Turns events into entries.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::sync::Arc;

use super::expr::{Condition, balance_of};
use super::load::RuleBook;
use super::rule::{LineParty, Rule, Side, Target};
use crate::calendar::Date;
use crate::event::{Event, Quantity};
use crate::journal::{Entry, Fund, Funds, Line, TrialBalance, add_neighbours, entry_id, net};
use crate::money::{Money, Rounding};
use crate::names::{AccountNumber, EventKind, FundId};
use crate::problem::{Fault, Problems};
use crate::wording::{list, some, suggest, suggest_or};

pub(super) const FUND_FLAGS: [&str; 2] = ["appropriated", "expired"];

pub struct Posted {
    /// The book's opening balances, with those that rules added.
    pub opening: TrialBalance,
    /// By date, then in the order of their rules, then by fund.
    pub entries: Vec<Entry>,
}

/// The lines and events of one rule, date and fund.
#[derive(Default)]
struct Summary {
    lines: Vec<Line>,
    events: Vec<Arc<Event>>,
}

struct Poster<'a> {
    book: &'a RuleBook,
    funds: &'a Funds,
    rounding: Rounding,
    problems: &'a Problems,
    /// For each kind of event, its rules by index and the amounts that they name.
    takers: HashMap<&'a EventKind, (Vec<usize>, Vec<&'a str>)>,
    /// The accounts that some rule asks the balance of, and those balances so far.
    watched: HashSet<&'a AccountNumber>,
    running: TrialBalance,
    opening: TrialBalance,
    summaries: BTreeMap<(Date, usize, FundId), Summary>,
}

impl RuleBook {
    /// Whether a flag of `when` is true of that fund on that day, or of the edition.
    pub(super) fn flag(&self, name: &str, fund: &Fund, date: Date) -> bool {
        match name {
            "appropriated" => fund.appropriated,
            "expired" => fund.expired_on(date),
            other => self.flags.get(other) == Some(&true),
        }
    }

    /// Posts in order of date and then of rules, so that `balance(...)` sees all that came before.
    pub fn post(
        &self,
        mut events: Vec<Event>,
        funds: &Funds,
        opening: &TrialBalance,
        rounding: Rounding,
        problems: &Problems,
    ) -> Posted {
        let mut takers: HashMap<_, (Vec<usize>, Vec<&str>)> = HashMap::new();
        for (index, rule) in self.rules.iter().enumerate() {
            let (rules, names) = takers.entry(&rule.on).or_default();
            rules.push(index);
            names.extend(rule.names().0);
            names.sort_unstable();
            names.dedup();
        }
        let asked = takers.values().flat_map(|(_, names)| names).filter_map(|name| balance_of(name));
        let watched = asked.filter_map(|name| Some(&self.chart.account(name).ok()?.number)).collect();
        events.sort_by_cached_key(|event| (event.date, takers.get(&event.kind).map(|(rules, _)| rules[0])));

        let (running, opening, summaries) = (opening.clone(), opening.clone(), BTreeMap::new());
        let mut poster = Poster { book: self, funds, rounding, problems, takers, watched, running, opening, summaries };
        events.into_iter().for_each(|event| poster.post(event));
        poster.finish()
    }
}

impl Poster<'_> {
    fn post(&mut self, mut event: Event) {
        let Some(fund) = self.funds.get(&event.unit.fund).filter(|_| self.accepts(&event)) else { return };
        let (rules, names) = &self.takers[&event.kind];
        for &name in names {
            if let Some(Ok(account)) = balance_of(name).map(|account| self.book.chart.account(account)) {
                event.amounts.push((name.to_owned().into(), Quantity::Money(self.running.balance(&fund.id, account))));
            }
        }
        let event = Arc::new(event);
        for &index in rules {
            let rule = &self.book.rules[index];
            let fund = match rule.target {
                Target::Successor => fund.successor.as_ref().and_then(|id| self.funds.get(id)).ok_or_else(|| {
                    Fault::new(
                        format!("posts to a successor, and fund {:?} has none", fund.id.as_str()),
                        "give the fund a `successor`",
                    )
                }),
                Target::Fund | Target::Opening => Ok(fund),
            };
            let written = fund.and_then(|fund| Ok((fund, self.lines(rule, &event, fund)?)));
            let subject = format_args!("rule {:?}", rule.purpose.rule.as_str());
            let Some((fund, lines)) =
                self.problems.keep(written.map_err(|fault| fault.of(subject, "bad-amount", &event.place)))
            else {
                continue;
            };
            for line in lines.iter().filter(|line| self.watched.contains(&line.account.number)) {
                self.running.add(&fund.id, std::slice::from_ref(line));
            }
            if rule.target == Target::Opening {
                self.opening.add(&fund.id, &lines);
            } else if !lines.is_empty() {
                let summary = self.summaries.entry((event.date, index, fund.id.clone())).or_default();
                summary.lines.extend(lines);
                summary.events.push(event.clone());
            }
        }
    }

    /// Refuses an event that no rule takes, or whose amounts are not the ones that its rules name.
    fn accepts(&self, event: &Event) -> bool {
        let kind = event.kind.as_str();
        if self.book.refused.contains(&event.kind) {
            return false;
        }
        let Some((_, named)) = self.takers.get(&event.kind) else {
            let known: BTreeSet<&str> = self.book.rules.iter().map(|rule| rule.on.as_str()).collect();
            let remedy = suggest_or(kind, known, &format!("add a [[rule]] with on = {kind:?}"));
            self.problems.error(
                "unknown-event",
                &event.place,
                format!("no rule takes an event of kind {kind:?}"),
                remedy,
            );
            return false;
        };
        let wanted = || named.iter().copied().filter(|name| balance_of(name).is_none());
        let declared =
            || self.book.kinds.iter().filter(|known| known.id == event.kind).flat_map(|known| &known.amounts);
        let mut accepted = true;
        for (name, _) in &event.amounts {
            if !wanted().any(|known| known == name) && !declared().any(|known| known == name) {
                let cause = format!("no rule on {kind:?} has an amount named {name:?}");
                self.problems.error("unknown-amount", &event.place, cause, suggest(name, wanted()));
                accepted = false;
            }
        }
        for name in wanted().filter(|name| event.quantity(name).is_none()) {
            let rules = self.book.rules.iter().filter(|rule| rule.on == event.kind && rule.names().0.contains(&name));
            let rules = list(rules.map(|rule| format!("{:?}", rule.purpose.rule.as_str())), ", ");
            let cause = format!("this {kind:?} event has no amount {name:?}, which rule {rules} names");
            self.problems.error(
                "unknown-amount",
                &event.place,
                cause,
                format!("add {name} = \"0\" or its amount, or correct the rule"),
            );
            accepted = false;
        }
        accepted
    }

    fn lines(&self, rule: &Rule, event: &Event, fund: &Fund) -> Result<Vec<Line>, Fault> {
        let chart = &self.book.chart;
        let flag = |name: &str| event.flags.contains(&name) || self.book.flag(name, fund, event.date);
        let holds = |when: Option<&Condition>| when.map_or(Ok(true), |when| when.holds(event, &flag, self.rounding));
        let mut lines = Vec::new();
        if !holds(rule.condition())? {
            return Ok(lines);
        }
        let expired = fund.expired_on(event.date);
        for (index, line) in (0..).zip(&rule.lines) {
            let amount =
                if holds(line.condition())? { line.amount.tree.money(event, self.rounding)? } else { Money::ZERO };
            if amount.is_zero() {
                continue;
            }
            let party = match line.party {
                LineParty::Fixed(party) => party,
                LineParty::OfEvent => chart.agency(event.partner),
            };
            if party.federal.is_none() && chart.is_federal_only(&line.account) {
                let cause = format!(
                    "account {} has no trading partner in rule {:?}",
                    line.account.number,
                    rule.purpose.rule.as_str()
                );
                match line.party {
                    LineParty::OfEvent => self.problems.warn(
                        "no-partner",
                        &event.place,
                        cause,
                        "add the other agency to the event, as partner = \"030\"",
                    ),
                    LineParty::Fixed(_) => self.problems.warn(
                        "no-partner",
                        &rule.place,
                        cause,
                        "add federal = \"F\" and `partner` to its line",
                    ),
                }
            }
            lines.push(Line {
                account: if expired { chart.when_expired(&line.account) } else { &line.account }.clone(),
                cost_center: event.unit.cost_center.clone(),
                party,
                amount: if line.side == Side::Debit { amount } else { -amount },
                rule_line: Some(index),
            });
        }
        Ok(lines)
    }

    fn finish(self) -> Posted {
        let mut entries = Vec::with_capacity(self.summaries.len());
        let mut ids = HashSet::new();
        for ((date, index, fund), summary) in self.summaries {
            let rule = &self.book.rules[index];
            let place = summary.events[0].place.clone();
            let subject =
                format!("the entry of rule {:?} on {date} in fund {:?}", rule.purpose.rule.as_str(), fund.as_str());
            match summary.into_entry(rule, date, fund) {
                Ok(Some(entry)) if !ids.insert(entry.id().clone()) => {
                    self.problems.error(
                        "duplicate",
                        &place,
                        format!("{subject} has another entry's id"),
                        "rename the rule",
                    );
                }
                Ok(entry) => entries.extend(entry),
                Err(fault) => self.problems.add(fault.of(subject, "bad-entry", &place)),
            }
        }
        Posted { opening: self.opening, entries }
    }
}

impl Summary {
    /// `None` if the lines come to nothing.
    fn into_entry(mut self, rule: &Rule, date: Date, fund: FundId) -> Result<Option<Entry>, Fault> {
        self.lines.sort_by(|a, b| (a.rule_line, &a.cost_center, a.party).cmp(&(b.rule_line, &b.cost_center, b.party)));
        add_neighbours(&mut self.lines);
        let first = &self.lines[0];
        let alike = self.lines.iter().filter(|line| line.account.number == first.account.number).cloned();
        if net(alike).is_empty() && net(self.lines.iter().cloned()).is_empty() {
            return Ok(None);
        }
        let mut memos: Vec<&str> = self.events.iter().filter_map(|event| event.memo.as_deref()).collect();
        memos.sort_unstable();
        memos.dedup();
        let mut purpose = rule.purpose.clone();
        if !memos.is_empty() {
            purpose.description = format!("{}: {}", purpose.description, some(&memos, 3));
        }
        let id = entry_id(date, &[rule.purpose.rule.as_str(), fund.as_str()]);
        self.lines.shrink_to_fit();
        Ok(Some(Entry::new(id, date, fund, purpose, self.lines)?.caused_by(self.events)))
    }
}
