//! Builds the rule book in force: shipped files in layers, then the book's own accounts and rules.

use std::collections::{BTreeMap, BTreeSet};

use super::chart::{Chart, keyed};
use super::closing::ClosingRule;
use super::coding::Coding;
use super::expr::balance_of;
use super::late::Substitutions;
use super::proof::prove;
use super::rule::{FUND_FLAGS, Rule, Setting};
use crate::base::dimension::Dimension;
use crate::base::message::say;
use crate::base::names::{EventKind, RuleId, squashed};
use crate::base::problem::{Code, Fault, Problems};
use crate::base::record::{self, Field, Record, Value};
use crate::base::wording::{suggest, suggest_or};

#[derive(Clone, Debug)]
pub struct RuleBook {
    pub title: String,
    pub sources: Vec<String>,
    pub chart: Chart,
    pub rules: Vec<Rule>,
    pub closing: Vec<ClosingRule>,
    pub late: Substitutions,
    pub coding: Coding,
    pub kinds: Vec<ShippedKind>,
    /// What is true of the edition, for `when`.
    pub flags: BTreeMap<String, bool>,
    /// Kinds whose rule was refused, so that their events are not refused as well.
    pub(super) refused: BTreeSet<EventKind>,
}

/// A shipped kind of event, and what rules on it may name.
#[derive(Clone, Debug)]
pub struct ShippedKind {
    pub id: EventKind,
    pub amounts: Vec<String>,
    /// Amounts that an event may lack, and that are then zero.
    pub optional: Vec<String>,
    pub flags: Vec<String>,
    /// The element of cost that all of it is for.
    pub element: Option<String>,
    /// The role whose lines an event may spread over other cost centers than its own.
    pub spreads: Option<String>,
    /// It is dropped, with its rules, from a book that has a rule of its own on it.
    yields: bool,
}

impl ShippedKind {
    pub fn has(&self, amount: &str) -> bool {
        self.amounts.iter().chain(&self.optional).any(|known| known == amount)
    }
}

/// The layers so far. Rules wait unread until the last layer has settled the chart.
#[derive(Default)]
pub struct Draft {
    title: String,
    sources: Vec<String>,
    chart: Chart,
    flags: BTreeMap<String, bool>,
    kinds: Vec<ShippedKind>,
    rules: Vec<Field>,
    closing: Vec<Field>,
    late: Substitutions,
    coding: Coding,
}

impl Draft {
    /// Reads a file of `ussgl/`: first what it `extends`, then its own keys.
    pub fn read_shipped(&mut self, path: &str, problems: &Problems) {
        record::shipped(path, problems, |file| {
            self.chart.digits = file.optional::<u32>("digits").map(|digits| digits as usize).or(self.chart.digits);
            for base in file.optional::<Vec<String>>("extends").unwrap_or_default() {
                self.read_shipped(&base, problems);
            }
            self.title = file.optional("title").unwrap_or(std::mem::take(&mut self.title));
            self.sources.extend(file.optional("source"));
            self.flags.extend(keyed(file, "flags"));
            self.chart.read_layer(file);
            self.late.read_layer(file);
            self.coding.read_layer(file);
            self.kinds.extend(file.tables("kind", |kind| {
                let (amounts, flags) = (kind.optional("amounts"), kind.optional("flags"));
                Some(ShippedKind {
                    optional: kind.optional("optional").unwrap_or_default(),
                    element: kind.optional("element"),
                    spreads: kind.optional("spreads"),
                    yields: kind.optional("yields").unwrap_or(false),
                    id: kind.required("id")?,
                    amounts: amounts.unwrap_or_default(),
                    flags: flags.unwrap_or_default(),
                })
            }));
            self.add_rules(file, false);
            Some(())
        });
    }

    /// `own` is true for the book's rules.
    fn add_rules(&mut self, file: &Record, own: bool) {
        for (key, rules) in [("rule", &mut self.rules), ("closing", &mut self.closing)] {
            for field in file.items(key) {
                match rules
                    .iter_mut()
                    .find(|known| text_of(field, "id").is_some_and(|id| text_of(known, "id") == Some(id)))
                {
                    Some(known) if known.place.file == field.place.file => {
                        let cause = format!(
                            "the id {:?} is already used at {}",
                            text_of(field, "id").unwrap_or_default(),
                            known.place
                        );
                        file.problems.error(Code::Duplicate, &field.place, cause, "give each rule an id of its own");
                    }
                    Some(known) if own => *known = replacing(known, field, file.problems),
                    Some(known) => *known = field.clone(),
                    None => {
                        if own {
                            for known in rules.iter() {
                                warn_if_misspelt(known, field, file.problems);
                            }
                        }
                        rules.push(field.clone());
                    }
                }
            }
        }
    }

    /// A book may have had rules for these kinds before they shipped, under any ids, and must not post them twice.
    fn give_way(&mut self, book: &Record) {
        let own = book.items("rule");
        let is_taken =
            |rule: &Field| ["on", "id"].iter().any(|key| own.iter().any(|own| text_of(own, key) == text_of(rule, key)));
        let is_on = |rule: &Field, kind: &ShippedKind| text_of(rule, "on") == Some(kind.id.as_str());
        let rules = &self.rules;
        let dropped = Vec::from_iter(
            self.kinds
                .extract_if(.., |kind| kind.yields && rules.iter().any(|rule| is_on(rule, kind) && is_taken(rule))),
        );
        self.rules.retain(|rule| !dropped.iter().any(|kind| is_on(rule, kind)));
    }

    /// Lays the book over the shipped layers, then reads and proves every rule.
    pub fn finish(mut self, book: &Record, dimensions: Vec<Dimension>) -> RuleBook {
        let problems = book.problems;
        self.chart.read_book(book);
        self.coding.declared = dimensions;
        self.coding.read_book(book);
        self.give_way(book);
        self.add_rules(book, true);
        let setting = Setting { chart: &self.chart, flags: &self.flags, coding: &self.coding };
        let (mut rules, mut refused) = (Vec::new(), BTreeSet::new());
        for field in &self.rules {
            let rule = book.read_item(field, |record| Rule::read(record, &setting, &rules));
            match rule.filter(|rule| self.accepts(rule, problems)) {
                Some(rule) => rules.push(rule),
                None => refused.extend(text_of(field, "on").map(EventKind::from)),
            }
        }
        let closing =
            self.closing.iter().filter_map(|field| book.read_item(field, |record| ClosingRule::read(record, &setting)));
        let closing = ClosingRule::in_order(closing, &self.chart);
        let Draft { title, sources, chart, flags, kinds, late, coding, .. } = self;
        RuleBook { title, sources, chart, rules, closing, late, coding, kinds, flags, refused }
    }

    fn accepts(&self, rule: &Rule, problems: &Problems) -> bool {
        let errors = problems.errors();
        let subject = say!("rule {id:?}", id = rule.purpose.rule);
        let refuse = |code, fault: Fault| problems.add(fault.of(&subject, code, &rule.place));
        let kind = self.kinds.iter().find(|kind| kind.id == rule.on);
        let (amounts, flags) = rule.names();
        for name in amounts {
            if let Some(Err(fault)) = balance_of(name).map(|account| self.chart.account(account)) {
                refuse(
                    Code::UnknownAccount,
                    Fault { cause: say!("asks for {name}, which {fault}", name, fault = fault.cause), ..fault },
                );
            } else if let Some(kind) = kind.filter(|kind| balance_of(name).is_none() && !kind.has(name)) {
                let cause = format!("names {name:?}, which is not an amount of {:?}", kind.id.as_str());
                refuse(Code::UnknownAmount, Fault::new(cause, suggest(name, kind.amounts.iter().map(String::as_str))));
            }
        }
        let own = kind.into_iter().flat_map(|kind| &kind.flags).chain(self.flags.keys()).map(String::as_str);
        let known: Vec<&str> = own.chain(FUND_FLAGS).collect();
        for flag in flags.into_iter().filter(|flag| !known.contains(flag)) {
            let remedy = suggest_or(flag, known.iter().copied(), format!("compare an amount, as \"{flag} > 0\""));
            refuse(Code::UnknownFlag, Fault::new(format!("asks about {flag:?}, which is not a flag"), remedy));
        }
        if let Err(fault) = prove(rule) {
            refuse(Code::UnbalancedRule, fault);
        }
        problems.errors() == errors
    }
}

/// Shipped rules share events out by `when`, so a replacement that lost it would post its neighbours' as well.
fn replacing(shipped: &Field, own: &Field, problems: &Problems) -> Field {
    let (Value::Table(theirs), Value::Table(ours)) = (&shipped.value, &own.value) else { return own.clone() };
    if let Some(kind) = text_of(shipped, "on").filter(|&kind| text_of(own, "on").is_some_and(|on| on != kind)) {
        let cause = say!(
            rule_replaces_other_kind =
                "this replaces a shipped rule on {kind:?}, whose entries are then no longer made",
            kind
        );
        problems.warn(Code::ReplacedRule, &own.place, cause, format!("set on = {kind:?}, or give the rule another id"));
        return own.clone();
    }
    let kept =
        theirs.iter().filter(|field| ["when", "post_to"].contains(&&*field.key) && text_of(own, &field.key).is_none());
    Field { value: Value::Table(ours.iter().chain(kept).cloned().collect()), ..own.clone() }
}

fn warn_if_misspelt(shipped: &Field, own: &Field, problems: &Problems) {
    let (Some(id), Some(own_id)) = (text_of(shipped, "id"), text_of(own, "id")) else { return };
    let alike =
        strsim::osa_distance(&squashed(id), &squashed(own_id)) <= 1 && text_of(shipped, "on") == text_of(own, "on");
    if alike && shipped.place.file != own.place.file {
        let cause = say!(
            rule_beside_shipped = "rule {own_id:?} posts beside the shipped rule {id:?}, not in its place",
            own_id,
            id
        );
        problems.warn(Code::ReplacedRule, &own.place, cause, format!("to replace it, set id = {id:?}"));
    }
}

fn text_of<'a>(rule: &'a Field, key: &str) -> Option<&'a str> {
    let Value::Table(fields) = &rule.value else { return None };
    fields.iter().find(|field| field.key == key)?.value.text().ok().map(str::trim)
}

impl RuleBook {
    /// Whether events of this kind mean what the shipped rules take them to.
    pub fn ships(&self, kind: &str) -> bool {
        self.kinds.iter().any(|known| known.id.as_str() == kind)
    }

    pub fn rule(&self, id: &RuleId) -> Option<&Rule> {
        self.rules.iter().find(|rule| &rule.purpose.rule == id)
    }

    pub fn rules_on<'a>(&'a self, kind: &'a EventKind) -> impl Iterator<Item = &'a Rule> {
        self.rules.iter().filter(move |rule| rule.on == *kind)
    }
}
