//! The lines that one rule writes for one event.

use super::expr::Condition;
use super::load::RuleBook;
use super::rule::{LineParty, Rule, RuleLine, Side};
use crate::base::dimension::Dimensions;
use crate::base::message::say;
use crate::base::money::{Money, Rounding, allocate, divide};
use crate::base::names::CostCenter;
use crate::base::problem::{Code, Fault, Problems};
use crate::ledger::event::Event;
use crate::ledger::journal::{Account, Fund, Line};

pub struct LineWriter<'a> {
    pub book: &'a RuleBook,
    pub rounding: Rounding,
    pub problems: &'a Problems,
}

impl LineWriter<'_> {
    pub fn lines(&self, rule: &Rule, event: &Event, fund: &Fund) -> Result<Vec<Line>, Fault> {
        let chart = &self.book.chart;
        let flag = |name: &str| event.flags.contains(&name) || self.book.flag(name, fund, event.date);
        let holds = |when: Option<&Condition>| when.map_or(Ok(true), |when| when.holds(event, &flag, self.rounding));
        let mut lines = Vec::new();
        if !holds(rule.condition())? {
            return Ok(lines);
        }
        let expired = fund.expired_on(event.date);
        for (index, line) in (0..).zip(&rule.lines) {
            if !holds(line.condition())? {
                continue;
            }
            let whole = line.amount.tree.money(&event.amounts, self.rounding)?;
            let party = match line.party {
                LineParty::Fixed(party) => party,
                LineParty::OfEvent => chart.agency(event.partner),
            };
            let account = line.account_on(event.roles_of);
            if !whole.is_zero() && party.federal.is_none() && chart.is_federal_only(account) {
                self.warn_of_no_partner(rule, line, account, event);
            }
            let account = if expired { chart.when_expired(account) } else { account };
            let mut write = |center: &CostCenter, dimensions: Dimensions, amount: Money| {
                if !amount.is_zero() {
                    let amount = if line.side == Side::Debit { amount } else { -amount };
                    let plain = Line::new(account.clone(), center.clone(), party, amount);
                    lines.push(Line { dimensions, rule_line: Some(index), ..plain });
                }
            };
            let center = &event.unit.cost_center;
            if let Some(spread) = event.spread.as_ref().filter(|_| self.is_spread(line, event)) {
                let weights = Vec::from_iter(spread.iter().map(|&(_, weight)| weight));
                for (codes, amount) in self.divided(line, event, whole)? {
                    for ((unit, _), share) in
                        spread.iter().zip(allocate(amount, &weights, self.rounding).unwrap_or_default())
                    {
                        write(&unit.cost_center, codes.and(&unit.dimensions), share);
                    }
                }
            } else if event.parts.is_empty() && line.codes.is_empty() {
                write(center, self.book.coding.on_every_line(&event.unit.dimensions), whole);
            } else {
                for (codes, amount) in self.divided(line, event, whole)? {
                    write(center, codes, amount);
                }
            }
        }
        Ok(lines)
    }

    /// A book's own rule may name the role's account by its number.
    fn is_spread(&self, line: &RuleLine, event: &Event) -> bool {
        let chart = &self.book.chart;
        let kind = self.book.kinds.iter().find(|kind| kind.id == event.kind);
        kind.and_then(|kind| kind.spreads.as_deref()).is_some_and(|role| {
            line.name == role || (chart.role(&line.name).is_none() && chart.all_of(role).contains(&line.account))
        })
    }

    /// The amount is computed for the whole event, so that no dimension changes a total, and then divided like its parts.
    fn divided(&self, line: &RuleLine, event: &Event, whole: Money) -> Result<Vec<(Dimensions, Money)>, Fault> {
        let amount = &line.amount.tree;
        let element =
            self.book.kinds.iter().find(|kind| kind.id == event.kind).and_then(|kind| kind.element.as_deref());
        let parts = event.parts.iter().map(|part| (&part.dimensions, &part.amounts));
        let mut pieces: Vec<(Dimensions, Money)> = Vec::new();
        for (own, amounts) in parts.chain(event.parts.is_empty().then_some((&event.unit.dimensions, &event.amounts))) {
            let of_part = self.book.coding.pieces(
                (&line.codes, amount),
                event,
                element,
                (own, amounts),
                amount.money(amounts, self.rounding)?,
            );
            pieces.extend(of_part);
        }
        let shares = divide(whole, &Vec::from_iter(pieces.iter().map(|(_, amount)| *amount)), self.rounding);
        Ok(pieces.into_iter().map(|(codes, _)| codes).zip(shares).collect())
    }

    fn warn_of_no_partner(&self, rule: &Rule, line: &RuleLine, account: &Account, event: &Event) {
        let cause = say!(
            rule_line_without_partner = "account {account} has no trading partner in rule {rule:?}",
            account = account.number,
            rule = rule.purpose.rule
        );
        match line.party {
            LineParty::OfEvent => self.problems.warn(
                Code::NoPartner,
                &event.place,
                cause,
                "add the other agency to the event, as partner = \"030\"",
            ),
            LineParty::Fixed(_) => {
                self.problems.warn(Code::NoPartner, &rule.place, cause, "add federal = \"F\" and `partner` to its line")
            }
        }
    }
}
