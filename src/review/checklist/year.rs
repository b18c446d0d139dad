//! One year of a run, as the checks see it.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use crate::base::calendar::{Date, Year};
use crate::base::money::Money;
use crate::base::names::{FundId, Word};
use crate::base::problem::{Problem, Problems};
use crate::book::events::APPROPRIATION;
use crate::ledger::journal::{Account, Entry, Line, TrialBalance};
use crate::ledger::rules::{Role, RuleBook};
use crate::measure::accrual::Accrued;
use crate::measure::run::Run;
use crate::register::{self, Change, Errors, LedgerView, OpeningChange, Register};
use crate::review::reconcile::{Comparison, Reconciliation};

pub struct YearEnd<'a> {
    pub run: &'a Run,
    pub register: &'a Register,
    pub year: Year,
    pub start: Date,
    pub end: Date,
    /// The day that is checked: the year's end, or an earlier one.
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
    /// The warnings about those files' columns that are neither read nor ignored.
    pub unanswered: Vec<Problem>,
    /// The year's entries so far, by fund, so that a check of each fund does not go through them all.
    entries: BTreeMap<&'a FundId, Vec<&'a Entry>>,
    paid_ahead: BTreeSet<&'a FundId>,
    /// The funds that have had an appropriation by that day.
    pub funded: BTreeSet<&'a FundId>,
}

impl<'a> YearEnd<'a> {
    pub fn new(run: &'a Run, register: &'a Register, date: Date) -> Result<YearEnd<'a>, Problem> {
        let calendar = run.book.heading.calendar;
        let year = calendar.year_of(date);
        let (start, end) = (calendar.start(year), calendar.end(year));
        let balances = run.ledger(date, false)?.balances;
        let mut closed = balances.clone();
        run.book.rules.close(&mut closed, &run.book.funds, end)?;
        let pending = register::changes_through(date, run, register, Errors::Immaterial)?;
        let posted = LedgerView::new(run, register, &pending).ledger(date, false)?.balances;
        let opening = register.opening_change(run)?;
        let problems = Problems::default();
        let Reconciliation { comparisons: compared, unanswered, .. } =
            Reconciliation::new(run, register, &|day| (start..=date).contains(&day), &problems)?;
        let unreadable = problems.sorted().into_iter().filter(Problem::is_error).collect();
        let mut entries: BTreeMap<&FundId, Vec<&Entry>> = BTreeMap::new();
        for entry in run.entries.iter().filter(|entry| (start..=date).contains(&entry.date())) {
            entries.entry(entry.fund()).or_default().push(entry);
        }
        let late = run.measured.payroll.earnings.iter().filter(|late| late.earned > late.period_end);
        let ahead = late.filter(|late| (late.pay_date..late.earned).contains(&date));
        Ok(YearEnd {
            entries,
            paid_ahead: ahead.map(|late| &late.unit.fund).collect(),
            funded: funded(run, date),
            compared,
            unreadable,
            unanswered,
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

    pub fn is_year_end(&self) -> bool {
        self.date == self.end
    }

    /// Whether a fund has paid a period that, since a locked accrual stood for it, is earned only after this day.
    pub fn has_paid_ahead(&self, fund: &FundId) -> bool {
        self.paid_ahead.contains(fund)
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
        activity(self.run, self.entries.values().flatten().copied(), role, wanted)
    }

    /// The same in one fund, over the entries that `wanted` picks.
    pub fn activity_in(&self, fund: &FundId, role: Role, wanted: impl Fn(&Entry) -> bool) -> Money {
        activity(self.run, self.entries.get(fund).into_iter().flatten().copied(), role, |entry, _| wanted(entry))
    }
}

/// It goes by what was posted, whichever rule posted it. An edition without budgetary accounts has only the event.
fn funded(run: &Run, date: Date) -> BTreeSet<&FundId> {
    let book = &run.book;
    let events = book.events.iter().filter(|event| event.kind.as_str() == APPROPRIATION);
    let mut funds = BTreeSet::from_iter(
        events.filter(|event| event.date <= date && book.heading.covers(event.date)).map(|event| &event.unit.fund),
    );
    let accounts = book.rules.chart.all_of(Role::AppropriationsRealized.word());
    let is_realized = |line: &Line| accounts.iter().any(|account| account.number == line.account.number);
    funds.extend(run.opening.rows().filter(|row| is_realized(row.line)).map(|row| row.fund));
    for entry in run.entries.iter().filter(|entry| entry.date() <= date) {
        if !funds.contains(entry.fund()) && entry.lines().iter().any(is_realized) {
            funds.insert(entry.fund());
        }
    }
    funds
}

/// A role's balance over all funds, on its normal side.
pub fn total_balance(run: &Run, balances: &TrialBalance, role: Role) -> Money {
    let Some(account) = run.book.rules.chart.role(role.word()) else { return Money::ZERO };
    account.on_normal_side(balances.sum(|row| row.line.account.number == account.number))
}

/// Where roles share an account, as imputed cost and benefit expense once did, only lines written for the role count.
fn activity<'a>(
    run: &Run,
    entries: impl Iterator<Item = &'a Entry>,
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
    for entry in entries {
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
