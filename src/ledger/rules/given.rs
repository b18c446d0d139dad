//! Lines that are posted as they were approved, whatever the rules would write today.

use std::collections::{BTreeMap, BTreeSet};

use super::load::RuleBook;
use super::rule::Rule;
use crate::base::names::{EventKind, FundId, RuleId};
use crate::ledger::event::Event;
use crate::ledger::journal::Line;

/// The net of what was approved for one kind of event on one day.
pub type ApprovedLines = BTreeMap<(RuleId, FundId), Vec<Line>>;

/// Approved lines to post on an event's day, under the rules of the event's kind.
#[derive(Clone, Debug)]
pub struct Given {
    /// Gives the entries their day, memo and support. It has no amounts, and its fund is not used.
    pub event: Event,
    pub lines: ApprovedLines,
    /// They are taken back, not posted.
    pub negated: bool,
    /// In these funds they take the place of what the day's events write. Elsewhere they are added to it.
    pub replaces: BTreeSet<FundId>,
}

impl RuleBook {
    /// The rule on `kind` that answers to another: itself, the one that is `like` it, or the one in the same position.
    pub(super) fn counterpart<'a>(&'a self, id: &RuleId, kind: &'a EventKind) -> Option<&'a Rule> {
        let own = self.rule(id)?;
        let position = self.rules_on(&own.on).position(|rule| rule.purpose.rule == *id)?;
        let alike = self.rules_on(kind).find(|rule| own.on != *kind && rule.like.as_ref() == Some(id));
        alike.or_else(|| self.rules_on(kind).nth(position))
    }
}
