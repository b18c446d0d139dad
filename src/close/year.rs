//! One year of a run, as the checks see it.

use std::sync::Arc;

use super::Finding;
use crate::calendar::{Date, Year};
use crate::journal::{Account, Entry, Line, TrialBalance};
use crate::measure::accrual::Accrued;
use crate::money::Money;
use crate::names::{FundId, Word};
use crate::problem::{Problem, Problems};
use crate::reconcile::{Comparison, Reconciliation};
use crate::register::{self, Change, Errors, LedgerView, OpeningChange, Register};
use crate::rules::{Role, RuleBook};
use crate::run::Run;

pub struct YearEnd<'a> {
    pub run: &'a Run,
    pub register: &'a Register,
    pub year: Year,
    pub start: Date,
    pub end: Date,
    /// The year's end, or `through` if that is earlier.
    pub date: Date,
    /// In the book's view.
    pub balances: TrialBalance,
    /// In the ledger's, with what is pending as it would be posted.
    pub posted: TrialBalance,
    pub opening: Option<OpeningChange>,
    pub closed: TrialBalance,
    /// Changes that belong to this year or an earlier one and are not approved.
    pub pending: Vec<Change<'a>>,
    /// The year's ledger files and confirmations, and why any could not be compared.
    pub compared: Vec<Comparison>,
    pub unreadable: Vec<Problem>,
}

impl<'a> YearEnd<'a> {
    pub fn new(run: &'a Run, register: &'a Register, year: Year) -> Result<YearEnd<'a>, Problem> {
        let calendar = run.book.heading.calendar;
        let (start, end) = (calendar.start(year), calendar.end(year));
        let date = end.min(run.book.through());
        let balances = run.ledger(date, false)?.balances;
        let mut closed = balances.clone();
        run.book.rules.close(&mut closed, &run.book.funds, end)?;
        let mut pending = register::changes(run, register, Errors::Immaterial)?;
        pending.retain(|change| change.voucher.belongs <= date);
        let posted = LedgerView::new(run, register, &pending).ledger(date, false)?.balances;
        let opening = register.opening_change(run)?;
        let problems = Problems::default();
        let compared = Reconciliation::new(run, register, &|day| (start..=date).contains(&day), &problems)?.comparisons;
        let unreadable = problems.sorted().into_iter().filter(Problem::is_error).collect();
        Ok(YearEnd {
            compared,
            unreadable,
            run,
            register,
            year,
            start,
            end,
            date,
            balances,
            posted,
            opening,
            closed,
            pending,
        })
    }

    pub fn contains(&self, date: Date) -> bool {
        (self.start..=self.date).contains(&date)
    }

    /// The accrual of the day that is checked.
    pub fn accrued(&self) -> Option<&'a Accrued> {
        self.run.measured.accruals.get(&self.date)
    }

    /// The finding of a check that must wait, if the year is not over.
    pub fn too_early(&self) -> Option<Finding> {
        (self.date < self.end).then(|| Finding::skipped(format!("This is checked at the year's end, {}", self.end)))
    }

    /// Whether a fund has paid a period that, since a locked accrual stood for it, is earned only after this day.
    pub fn has_paid_ahead(&self, fund: &FundId) -> bool {
        let earnings = self.run.measured.payroll.earnings.iter().filter(|earnings| earnings.unit.fund == *fund);
        earnings
            .filter(|late| late.earned > late.period_end)
            .any(|late| (late.pay_date..late.earned).contains(&self.date))
    }

    pub fn role(&self, role: Role) -> Option<&'a Arc<Account>> {
        self.run.book.rules.chart.role(role.word())
    }

    /// A role's balance in a fund, on its normal side.
    pub fn balance_in(&self, fund: &FundId, role: Role) -> Money {
        self.role(role).map_or(Money::ZERO, |account| self.balances.balance(fund, account))
    }

    pub fn balance(&self, role: Role) -> Money {
        total_balance(self.run, &self.balances, role)
    }

    /// The year's postings to a role, debits less credits, over the lines that `wanted` picks.
    pub fn activity(&self, role: Role, wanted: impl Fn(&Entry, &Line) -> bool) -> Money {
        activity(self.run, self.start..=self.date, role, wanted)
    }
}

/// A role's balance over all funds, on its normal side.
pub fn total_balance(run: &Run, balances: &TrialBalance, role: Role) -> Money {
    let Some(account) = run.book.rules.chart.role(role.word()) else { return Money::ZERO };
    account.on_normal_side(balances.sum(|row| row.line.account.number == account.number))
}

/// Where roles share an account, as imputed cost and benefit expense once did, only lines written for the role count.
fn activity(
    run: &Run,
    days: std::ops::RangeInclusive<Date>,
    role: Role,
    wanted: impl Fn(&Entry, &Line) -> bool,
) -> Money {
    let rules = &run.book.rules;
    let role = role.word();
    let accounts = rules.chart.all_of(role);
    let is_own = |account: &Arc<Account>| accounts.iter().any(|own| own.number == account.number);
    let shared =
        rules.chart.roles().any(|(other, _)| other != role && rules.chart.all_of(other).into_iter().any(is_own));
    let mut sum = Money::ZERO;
    for entry in run.entries.iter().filter(|entry| days.contains(&entry.date())) {
        for line in entry.lines().iter().filter(|line| is_own(line.book_account()) && wanted(entry, line)) {
            let written = || Some(rules.rule(entry.rule())?.lines.get(usize::from(line.rule_line?))?.name.as_str());
            if !shared || written().map_or_else(|| names_only(rules, entry, role, line), |name| name == role) {
                sum += line.amount;
            }
        }
    }
    sum
}

/// For a line that stands as it was approved, and so does not know which line of its rule wrote it.
fn names_only(rules: &RuleBook, entry: &Entry, role: &str, line: &Line) -> bool {
    let written = rules.rule(entry.rule()).into_iter().flat_map(|rule| &rule.lines);
    let mut names =
        written.filter(|written| written.account.number == line.book_account().number).map(|line| &line.name);
    names.next().is_some_and(|name| name == role)
}
