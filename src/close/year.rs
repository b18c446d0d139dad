//! One year of a run, as the checks see it.

use std::sync::Arc;

use super::Finding;
use crate::calendar::{Date, Year};
use crate::journal::{Account, Entry, Line, TrialBalance};
use crate::money::Money;
use crate::names::FundId;
use crate::problem::Problem;
use crate::register::{self, Change, Register};
use crate::run::Run;

pub struct YearEnd<'a> {
    pub run: &'a Run,
    pub register: &'a Register,
    pub year: Year,
    pub start: Date,
    pub end: Date,
    /// The year's end, or `through` if that is earlier.
    pub date: Date,
    pub balances: TrialBalance,
    pub closed: TrialBalance,
    /// Changes that belong to this year or an earlier one and are not approved.
    pub pending: Vec<Change<'a>>,
}

impl<'a> YearEnd<'a> {
    pub fn new(run: &'a Run, register: &'a Register, year: Year) -> Result<YearEnd<'a>, Problem> {
        let calendar = run.book.heading.calendar;
        let (start, end) = (calendar.start(year), calendar.end(year));
        let date = end.min(run.book.through());
        let balances = run.ledger(date, false)?.balances;
        let mut closed = balances.clone();
        run.book.rules.close(&mut closed, &run.book.funds, end)?;
        let mut pending = register::changes(run, register)?;
        pending.retain(|change| change.voucher.belongs <= date);
        Ok(YearEnd { run, register, year, start, end, date, balances, closed, pending })
    }

    pub fn contains(&self, date: Date) -> bool {
        (self.start..=self.date).contains(&date)
    }

    /// The finding of a check that must wait, if the year is not over.
    pub fn too_early(&self) -> Option<Finding> {
        (self.date < self.end).then(|| Finding::skipped(format!("This is checked at the year's end, {}", self.end)))
    }

    pub fn role(&self, role: &str) -> Option<&'a Arc<Account>> {
        self.run.book.rules.chart.role(role)
    }

    /// A role's balance in a fund, on its normal side.
    pub fn balance_in(&self, fund: &FundId, role: &str) -> Money {
        self.role(role).map_or(Money::ZERO, |account| self.balances.balance(fund, account))
    }

    pub fn balance(&self, role: &str) -> Money {
        total_balance(self.run, &self.balances, role)
    }

    /// The year's postings to a role, debits less credits, over the lines that `wanted` picks.
    pub fn activity(&self, role: &str, wanted: impl Fn(&Entry, &Line) -> bool) -> Money {
        activity(self.run, self.start..=self.date, role, wanted)
    }
}

/// A role's balance over all funds, on its normal side.
pub fn total_balance(run: &Run, balances: &TrialBalance, role: &str) -> Money {
    let Some(account) = run.book.rules.chart.role(role) else { return Money::ZERO };
    account.on_normal_side(balances.sum(|row| row.line.account.number == account.number))
}

/// Where roles share an account, as imputed cost and benefit expense once did, only lines written for the role count.
pub fn activity(
    run: &Run,
    days: std::ops::RangeInclusive<Date>,
    role: &str,
    wanted: impl Fn(&Entry, &Line) -> bool,
) -> Money {
    let rules = &run.book.rules;
    let Some(account) = rules.chart.role(role) else { return Money::ZERO };
    let shared = rules.chart.roles().any(|(other, theirs)| other != role && theirs.number == account.number);
    let mut sum = Money::ZERO;
    for entry in run.entries.iter().filter(|entry| days.contains(&entry.date())) {
        for line in entry.lines().iter().filter(|line| Arc::ptr_eq(&line.account, account) && wanted(entry, line)) {
            let written = || Some(rules.rule(entry.rule())?.lines.get(usize::from(line.rule_line?))?.name.as_str());
            if !shared || written() == Some(role) {
                sum += line.amount;
            }
        }
    }
    sum
}
