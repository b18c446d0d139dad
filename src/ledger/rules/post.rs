//! Turns events into entries.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use foldhash::{HashMap, HashSet};

use super::expr::balance_of;
use super::given::Given;
use super::lines::LineWriter;
use super::load::RuleBook;
use super::rule::{Rule, Target};
use super::running::Running;
use crate::base::calendar::Date;
use crate::base::message::{RecordKind, say};
use crate::base::money::{Money, Rounding};
use crate::base::names::{AccountNumber, EntryId, EventKind, FundId, Unit};
use crate::base::problem::{Code, Fault, Problems};
use crate::base::wording::{list, some, suggest, suggest_or};
use crate::ledger::event::{Adjustment, Event, EventPart, Quantity, Reach, quantity};
use crate::ledger::journal::{Entry, Fund, Funds, Line, TrialBalance, add_neighbours, difference, entry_id, net};

/// What there is to post. Each is boxed, since there may be a million to sort.
#[derive(Debug)]
pub enum Happening {
    Event(Box<Event>),
    Given(Box<Given>),
}

impl From<Event> for Happening {
    fn from(event: Event) -> Happening {
        Happening::Event(Box::new(event))
    }
}

impl Happening {
    pub fn event(&self) -> &Event {
        match self {
            Happening::Event(event) => event,
            Happening::Given(given) => &given.event,
        }
    }
}

/// Whether a run keeps the events and the pay behind its entries. Explanations and the checklist need them; a plain
/// journal does not, and they take more memory than its lines.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Trace {
    #[default]
    Kept,
    Dropped,
}

pub struct Postings {
    /// The book's opening balances, with those that rules added.
    pub opening: TrialBalance,
    /// By date, then in the order of their rules, then by fund.
    pub entries: Vec<Entry>,
    /// The days and kinds whose events would have written other lines than those that were given.
    pub overruled: BTreeSet<(Date, EventKind)>,
}

/// The lines and events of one rule, date and fund.
#[derive(Default)]
struct Summary {
    lines: Vec<Line>,
    /// The lines of events that adjust an expired fund's obligations.
    adjusting: BTreeMap<Adjustment, Vec<Line>>,
    events: Vec<Arc<Event>>,
}

struct Poster<'a> {
    book: &'a RuleBook,
    funds: &'a Funds,
    rounding: Rounding,
    trace: Trace,
    problems: &'a Problems,
    /// For each kind of event, its rules by index and the amounts that they name.
    rules_by_kind: HashMap<&'a EventKind, (Vec<usize>, Vec<&'a str>)>,
    /// The accounts that some rule asks the balance of, and those balances so far.
    watched: HashSet<&'a AccountNumber>,
    running: Running,
    opening: TrialBalance,
    /// The summaries of the day that is being posted, by the index of their rule.
    summaries: BTreeMap<(Date, usize, FundId), Summary>,
    entries: Vec<Entry>,
    ids: HashSet<EntryId>,
    overruled: BTreeSet<(Date, EventKind)>,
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

    /// The accounts that some rule asks the balance of.
    pub(crate) fn watched_accounts(&self) -> HashSet<&AccountNumber> {
        let asked = self.rules.iter().flat_map(|rule| rule.names().0).filter_map(balance_of);
        asked.flat_map(|name| self.chart.all_of(name)).map(|account| &account.number).collect()
    }

    /// Posts in order of date and then of rules, so that `balance(...)` sees all that came before.
    pub fn post(
        &self,
        mut happenings: Vec<Happening>,
        funds: &Funds,
        opening: &TrialBalance,
        (rounding, trace): (Rounding, Trace),
        problems: &Problems,
    ) -> Postings {
        let mut rules_by_kind: HashMap<_, (Vec<usize>, Vec<&str>)> = HashMap::default();
        for (index, rule) in self.rules.iter().enumerate() {
            let (rules, names) = rules_by_kind.entry(&rule.on).or_default();
            rules.push(index);
            names.extend(rule.names().0);
            names.sort_unstable();
            names.dedup();
        }
        happenings.sort_by_cached_key(|happening| {
            let event = happening.event();
            let first_rule = rules_by_kind.get(&event.kind).map(|(rules, _)| rules[0]);
            (event.date, first_rule, matches!(happening, Happening::Given(_)))
        });

        let mut poster = Poster {
            book: self,
            funds,
            rounding,
            trace,
            problems,
            rules_by_kind,
            watched: self.watched_accounts(),
            running: Running::opening_with(opening, self.coding.own()),
            opening: opening.clone(),
            summaries: BTreeMap::new(),
            entries: Vec::new(),
            ids: HashSet::default(),
            overruled: BTreeSet::new(),
        };
        let mut day = None;
        for happening in happenings {
            let date = Some(happening.event().date);
            if date != day {
                poster.end_day();
                day = date;
            }
            match happening {
                Happening::Event(event) => poster.spread(*event),
                Happening::Given(given) => poster.give(&given),
            }
        }
        poster.end_day();
        Postings { opening: poster.opening, entries: poster.entries, overruled: poster.overruled }
    }
}

impl Poster<'_> {
    /// Posts an event for each cost center that it reaches.
    fn spread(&mut self, event: Event) {
        let Reach::CostCentersBut(excepted) = &event.reach else { return self.post(event) };
        let fund = &event.unit.fund;
        let names = self.rules_by_kind.get(&event.kind).into_iter().flat_map(|(_, names)| names);
        let accounts = names.filter_map(|name| balance_of(name)).flat_map(|role| self.book.chart.all_of(role));
        let centers: BTreeSet<_> = accounts.flat_map(|account| self.running.cost_centers(fund, account)).collect();
        for cost_center in centers.into_iter().filter(|center| !excepted.contains(center)) {
            let unit = Unit::new(fund.clone(), cost_center);
            self.post(Event { unit, reach: Reach::CostCenter, ..event.clone() });
        }
    }

    fn post(&mut self, mut event: Event) {
        let Some(fund) = self.funds.get(&event.unit.fund) else { return };
        if !self.accepts(&event) {
            return;
        }
        let (rules, names) = &self.rules_by_kind[&event.kind];
        self.complete(&mut event, names);
        let event = Arc::new(event);
        let writer = LineWriter { book: self.book, rounding: self.rounding, problems: self.problems };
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
            let written = fund.and_then(|fund| Ok((fund, writer.lines(rule, &event, fund)?)));
            let Some((fund, lines)) = self.problems.keep(written.map_err(|fault| {
                fault.of(say!(rule_named = "rule {id:?}", id = rule.purpose.rule), Code::BadAmount, &event.place)
            })) else {
                continue;
            };
            for line in lines.iter().filter(|line| self.watched.contains(&line.account.number)) {
                self.running.add(&fund.id, line);
            }
            if rule.target == Target::Opening {
                self.opening.add(&fund.id, &lines);
            } else if !lines.is_empty() {
                let summary = self.summaries.entry((event.date, index, fund.id.clone())).or_default();
                match event.adjustment {
                    Some(adjustment) => summary.adjusting.entry(adjustment).or_default().extend(lines),
                    None => summary.lines.extend(lines),
                }
                summary.events.push(event.clone());
            }
        }
    }

    /// Adds the optional amounts and the balances that the event's rules name, to the event and to each of its parts.
    fn complete(&self, event: &mut Event, names: &[&str]) {
        let asked = names.iter().filter_map(|&name| Some((name, self.book.chart.all_of(balance_of(name)?))));
        let balances: Vec<_> = asked.map(|(name, accounts)| (name, self.running.balances(event, &accounts))).collect();
        let held = balances.iter().flat_map(|(_, balances)| balances.keys());
        if held.clone().any(|dimensions| *dimensions != event.unit.dimensions) && event.parts.is_empty() {
            event.parts.push(EventPart { dimensions: event.unit.dimensions.clone(), amounts: event.amounts.clone() });
        }
        // A balance under codes that the event does not mention is a part of it too, with no amounts.
        for dimensions in held.collect::<BTreeSet<_>>() {
            if !event.parts.is_empty() && event.parts.iter().all(|part| part.dimensions != *dimensions) {
                let rates = event.amounts.iter().filter(|(_, amount)| matches!(amount, Quantity::Rate(_)));
                event.parts.push(EventPart { dimensions: dimensions.clone(), amounts: rates.cloned().collect() });
            }
        }
        let parts = event.parts.iter_mut().map(|part| (Some(&part.dimensions), &mut part.amounts));
        for (dimensions, amounts) in parts.chain([(None, &mut event.amounts)]) {
            for &name in names {
                let held = balances.iter().filter(|(own, _)| *own == name).flat_map(|(_, balances)| balances);
                let held = held.filter(|(own, _)| dimensions.is_none_or(|wanted| wanted == *own));
                if quantity(amounts, name).is_none() {
                    amounts.push((name.to_owned().into(), Quantity::Money(held.map(|(_, &amount)| amount).sum())));
                }
            }
        }
    }

    /// Comes after the day's events of its kind, so that it can take their place.
    fn give(&mut self, given: &Given) {
        let Event { date, kind, .. } = &given.event;
        let mut wanted: BTreeMap<(usize, &FundId), Vec<Line>> = BTreeMap::new();
        for (index, rule) in self.book.rules.iter().enumerate().filter(|(_, rule)| rule.on == *kind) {
            wanted.extend(given.replaces.iter().map(|fund| ((index, fund), Vec::new())));
            for ((id, fund), lines) in &given.lines {
                if self.book.counterpart(id, kind).is_some_and(|own| own.purpose.rule == rule.purpose.rule) {
                    let lines = lines.iter().map(|line| self.given_line(line, given, fund));
                    wanted.entry((index, fund)).or_default().extend(lines);
                }
            }
        }
        for ((index, fund), lines) in wanted {
            let key = (*date, index, fund.clone());
            let mut summary = self.summaries.remove(&key).unwrap_or_default();
            let written: Vec<Line> =
                summary.lines.iter().chain(summary.adjusting.values().flatten()).cloned().collect();
            let replaces = given.replaces.contains(fund);
            let change = difference(&lines, if replaces { &written } else { &[] });
            // Where the events write the same lines they are kept, since they can be traced further.
            if !change.is_empty() {
                change.iter().for_each(|line| self.running.add(fund, line));
                if replaces {
                    // Lines that were approved before a dimension was declared differ in that alone.
                    let approved: Vec<_> =
                        lines.iter().flat_map(|line| line.dimensions.iter()).map(|(name, _)| name).collect();
                    let kept: Vec<_> =
                        self.book.coding.declared.iter().copied().filter(|name| approved.contains(name)).collect();
                    if !net(change.iter().map(|line| line.with_only(&kept))).is_empty() {
                        self.overruled.insert((*date, kind.clone()));
                    }
                    summary = Summary::default();
                }
                summary.lines =
                    if summary.lines.is_empty() { lines } else { net(summary.lines.into_iter().chain(lines)) };
                let mut event = given.event.clone();
                event.unit.fund = fund.clone();
                summary.events.push(Arc::new(event));
            }
            if !summary.events.is_empty() {
                self.summaries.insert(key, summary);
            }
        }
    }

    fn given_line(&self, line: &Line, given: &Given, fund: &FundId) -> Line {
        let chart = &self.book.chart;
        let account = chart.numbered(line.account()).unwrap_or(&line.account);
        let expired = self.funds.get(fund).is_some_and(|fund| fund.expired_on(given.event.date));
        Line {
            account: if expired { chart.when_expired(account) } else { account }.clone(),
            amount: if given.negated { -line.amount } else { line.amount },
            rule_line: None,
            ..line.clone()
        }
    }

    /// Refuses an event that no rule takes, or whose amounts are not the ones that its rules name.
    fn accepts(&self, event: &Event) -> bool {
        let kind = event.kind.as_str();
        if self.book.refused.contains(&event.kind) {
            return false;
        }
        let Some((_, named)) = self.rules_by_kind.get(&event.kind) else {
            let known: BTreeSet<&str> = self.book.rules.iter().map(|rule| rule.on.as_str()).collect();
            let remedy =
                suggest_or(kind, known, say!("add a {rule} with on = {kind:?}", rule = RecordKind::Rule, kind));
            self.problems.error(
                Code::UnknownEvent,
                &event.place,
                format!("no rule takes an event of kind {kind:?}"),
                remedy,
            );
            return false;
        };
        let wanted = || named.iter().copied().filter(|name| balance_of(name).is_none());
        let declared = self.book.kinds.iter().find(|known| known.id == event.kind);
        let mut accepted = true;
        for (name, _) in &event.amounts {
            if !wanted().any(|known| known == name) && !declared.is_some_and(|kind| kind.has(name)) {
                let cause = format!("no rule on {kind:?} has an amount named {name:?}");
                self.problems.error(Code::UnknownAmount, &event.place, cause, suggest(name, wanted()));
                accepted = false;
            }
        }
        let is_optional = |name: &str| declared.is_some_and(|kind| kind.optional.iter().any(|known| known == name));
        for name in wanted().filter(|name| event.quantity(name).is_none() && !is_optional(name)) {
            let rules = self.book.rules.iter().filter(|rule| rule.on == event.kind && rule.names().0.contains(&name));
            let rules = list(rules.map(|rule| format!("{:?}", rule.purpose.rule.as_str())), ", ");
            let cause = format!("this {kind:?} event has no amount {name:?}, which rule {rules} names");
            self.problems.error(
                Code::UnknownAmount,
                &event.place,
                cause,
                format!("add {name} = \"0\" or its amount, or correct the rule"),
            );
            accepted = false;
        }
        accepted
    }

    fn end_day(&mut self) {
        for ((date, index, fund), summary) in std::mem::take(&mut self.summaries) {
            let rule = &self.book.rules[index];
            let place = summary.events[0].place.clone();
            let subject = say!(
                entry_of_rule = "the entry of rule {rule:?} on {date} in fund {fund:?}",
                rule = rule.purpose.rule,
                date,
                fund
            );
            match summary.into_entry(self.book, rule, date, fund) {
                Ok(Some(entry)) if !self.ids.insert(entry.id().clone()) => {
                    self.problems.error(
                        Code::Duplicate,
                        &place,
                        say!("{subject} has another entry's id", subject),
                        "rename the rule",
                    );
                }
                Ok(Some(entry)) if self.trace == Trace::Dropped => self.entries.push(entry.caused_by(Vec::new())),
                Ok(entry) => self.entries.extend(entry),
                Err(fault) => self.problems.add(fault.of(subject, Code::BadEntry, &place)),
            }
        }
    }
}

impl Summary {
    /// `None` if the lines come to nothing.
    fn into_entry(mut self, book: &RuleBook, rule: &Rule, date: Date, fund: FundId) -> Result<Option<Entry>, Fault> {
        for lines in self.adjusting.values_mut().chain([&mut self.lines]) {
            // Given lines keep the order that they were approved in.
            if lines.iter().all(|line| line.rule_line.is_some()) {
                // Events mostly come in order of cost center, so this cheap sort leaves the next nothing to do.
                lines.sort_by_key(|line| line.rule_line);
                lines.sort_by(|a, b| {
                    (a.rule_line, &a.cost_center, a.party, &a.dimensions).cmp(&(
                        b.rule_line,
                        &b.cost_center,
                        b.party,
                        &b.dimensions,
                    ))
                });
                add_neighbours(lines);
            }
        }
        for (adjustment, mut lines) in self.adjusting {
            book.late.adjust(&book.chart, &mut lines, adjustment);
            self.lines.append(&mut lines);
        }
        let Some(first) = self.lines.first() else { return Ok(None) };
        let alike = self.lines.iter().filter(|line| line.key() == first.key()).map(|line| line.amount);
        if alike.sum::<Money>().is_zero() && net(self.lines.iter().cloned()).is_empty() {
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
