//! The model's book: each entry on the day it belongs to, from the inputs and the estimates that stand.
//!
//! It leaves out appropriations used and all budgetary accounts but unpaid obligations.

use std::collections::BTreeMap;

use super::day::Day;
use super::inputs::{Cents, Estimate, FIRST_YEAR, Fund, Inputs, PAY_LAG_DAYS, Pay};

pub type Account = u32;

pub const CASH: Account = 101000;
pub const PAYROLL_PAYABLE: Account = 221000;
pub const WITHHOLDINGS: Account = 221100;
pub const CONTRIBUTIONS: Account = 221300;
pub const LEAVE: Account = 222000;
pub const UNFUNDED_FECA: Account = 222500;
pub const ACTUARIAL_FECA: Account = 265000;
pub const UNPAID_OBLIGATIONS: Account = 490100;
pub const IMPUTED_FINANCING: Account = 578000;
pub const SALARIES: Account = 610000;
pub const BENEFITS: Account = 640000;
pub const IMPUTED_COST: Account = 673000;
pub const LEAVE_EXPENSE: Account = 680000;
pub const FECA_EXPENSE: Account = 685000;
pub const ACTUARIAL_CHANGE: Account = 760000;

/// Each unfunded liability, with its expense.
const UNFUNDED: [(Account, Account); 3] =
    [(LEAVE, LEAVE_EXPENSE), (UNFUNDED_FECA, FECA_EXPENSE), (ACTUARIAL_FECA, ACTUARIAL_CHANGE)];

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Cause {
    Earned { period: Day },
    Paid,
    Accrued,
    Reversed,
    Leave,
    Cost,
    Chargeback,
    Bill,
    Actuarial,
    HandOn,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Entry {
    pub belongs: Day,
    pub fund: Fund,
    pub cause: Cause,
}

#[derive(Clone)]
pub struct Accrual {
    pub base: Day,
    pub funds: BTreeMap<Fund, Pay>,
}

#[derive(Clone, Default)]
pub struct Estimates {
    pub accruals: BTreeMap<Day, Accrual>,
    pub feca: BTreeMap<Day, Cents>,
}

#[derive(Clone, Default)]
pub struct Book {
    /// Debits are positive.
    pub lines: BTreeMap<(Entry, Account), Cents>,
    pub estimates: Estimates,
}

/// Rounds half up, which for these positive amounts is away from zero.
fn share(amount: Cents, parts: i64, whole: i64) -> Cents {
    (2 * amount * parts + whole) / (2 * whole)
}

fn accrue(inputs: &Inputs, day: Day) -> Accrual {
    let (&base, pay) = inputs.pay.range(..=day).next_back().unwrap();
    let scaled = |amount| share(amount, day.weekdays_since(base), 10);
    let accrued = |pay: &Pay| Pay { gross: scaled(pay.gross), withheld: 0, health: scaled(pay.health) };
    Accrual { base, funds: pay.iter().map(|(&fund, pay)| (fund, accrued(pay))).collect() }
}

/// A third of the last twelve quarters, times ratios of 10.5 and 11.5.
fn feca_model(inputs: &Inputs, day: Day) -> Cents {
    let quarters = || inputs.chargebacks.range(..=day).rev().take(12).map(|(_, chargeback)| chargeback);
    let medical = quarters().map(|quarter| quarter.medical).sum();
    let compensation = quarters().map(|quarter| quarter.compensation).sum();
    share(medical, 105, 30) + share(compensation, 115, 30)
}

impl Book {
    pub fn new(inputs: &Inputs, approved: &Estimates, locked: Day) -> Book {
        let mut book = Book::default();
        for &estimate in &inputs.estimates {
            let stands = estimate.day() <= locked && !inputs.remeasured.contains(&estimate);
            match estimate {
                Estimate::Accrual(day) => {
                    let standing = approved.accruals.get(&day).filter(|_| stands).cloned();
                    book.estimates.accruals.insert(day, standing.unwrap_or_else(|| accrue(inputs, day)));
                }
                Estimate::Feca(day) => {
                    let standing = approved.feca.get(&day).filter(|_| stands).copied();
                    book.estimates.feca.insert(day, standing.unwrap_or_else(|| feca_model(inputs, day)));
                }
            }
        }
        book.payroll(inputs);
        book.costs(inputs);
        let mut month_end = Day::year_end(FIRST_YEAR - 1);
        while month_end < inputs.through {
            book.hand_on(month_end.plus(1));
            month_end = month_end.next_month_end();
            book.unfunded(inputs, month_end);
        }
        book.lines.retain(|(entry, _), _| entry.belongs <= inputs.through);
        book
    }

    fn add(&mut self, entry: Entry, account: Account, amount: Cents) {
        *self.lines.entry((entry, account)).or_default() += amount;
    }

    fn post(&mut self, entry: Entry, debit: Account, credit: Account, amount: Cents) {
        self.add(entry, debit, amount);
        self.add(entry, credit, -amount);
    }

    fn owed(&self, fund: Fund, liability: Account) -> Cents {
        let lines = self.lines.iter().filter(|((entry, account), _)| entry.fund == fund && *account == liability);
        lines.map(|(_, amount)| -amount).sum()
    }

    /// Records pay as owed, or with a sign of -1 as owed no longer.
    fn owe(&mut self, entry: Entry, pay: Pay, sign: i64) {
        let against = |expense| if entry.cause == Cause::Paid { CASH } else { expense };
        self.post(entry, against(SALARIES), PAYROLL_PAYABLE, sign * (pay.gross - pay.withheld));
        self.post(entry, against(SALARIES), WITHHOLDINGS, sign * pay.withheld);
        self.post(entry, against(BENEFITS), CONTRIBUTIONS, sign * pay.health);
        self.add(entry, UNPAID_OBLIGATIONS, -sign * (pay.gross + pay.health));
    }

    fn payroll(&mut self, inputs: &Inputs) {
        let accruals = self.estimates.accruals.clone();
        for (&period, funds) in &inputs.pay {
            // Only an accrual that stands can have a base before a period that has since come in.
            let stood_for_it = accruals.range(period..).rfind(|(_, accrual)| accrual.base < period);
            let earned = stood_for_it.map_or(period, |(day, _)| day.plus(1));
            for (&fund, &pay) in funds {
                self.owe(Entry { belongs: earned, fund, cause: Cause::Earned { period } }, pay, 1);
                self.owe(Entry { belongs: period.plus(PAY_LAG_DAYS), fund, cause: Cause::Paid }, pay, -1);
            }
        }
        for (day, accrual) in accruals {
            for (fund, pay) in accrual.funds {
                self.owe(Entry { belongs: day, fund, cause: Cause::Accrued }, pay, 1);
                self.owe(Entry { belongs: day.plus(1), fund, cause: Cause::Reversed }, pay, -1);
            }
        }
    }

    fn costs(&mut self, inputs: &Inputs) {
        let mut year_to_date = BTreeMap::new();
        for (&(belongs, fund), &cost) in &inputs.costs {
            let before = year_to_date.insert((belongs.fiscal_year(), fund), cost).unwrap_or(0);
            self.post(Entry { belongs, fund, cause: Cause::Cost }, IMPUTED_COST, IMPUTED_FINANCING, cost - before);
        }
    }

    fn hand_on(&mut self, belongs: Day) {
        let year = belongs.fiscal_year();
        if belongs != Day::year_start(year) {
            return;
        }
        let expired = Entry { belongs, fund: Fund::Annual(year - 1), cause: Cause::HandOn };
        let successor = Entry { fund: Fund::Annual(year), ..expired };
        for (liability, expense) in UNFUNDED {
            let owed = self.owed(expired.fund, liability);
            self.post(expired, liability, expense, owed);
            self.post(successor, expense, liability, owed);
        }
    }

    fn unfunded(&mut self, inputs: &Inputs, belongs: Day) {
        for fund in Fund::current_on(belongs) {
            if let Some(liability) = inputs.leave.get(&(belongs, fund)) {
                let change = liability - self.owed(fund, LEAVE);
                self.post(Entry { belongs, fund, cause: Cause::Leave }, LEAVE_EXPENSE, LEAVE, change);
            }
        }
        let fund = Fund::Annual(belongs.fiscal_year());
        let entry = |cause| Entry { belongs, fund, cause };
        if let Some(charged) = inputs.chargebacks.get(&belongs) {
            self.post(entry(Cause::Chargeback), FECA_EXPENSE, UNFUNDED_FECA, charged.medical + charged.compensation);
        }
        if let Some(&bill) = inputs.feca_bills.get(&belongs) {
            self.post(entry(Cause::Bill), UNFUNDED_FECA, FECA_EXPENSE, bill);
            self.post(entry(Cause::Bill), BENEFITS, CASH, bill);
        }
        if let Some(liability) = self.estimates.feca.get(&belongs) {
            let change = liability - self.owed(fund, ACTUARIAL_FECA);
            self.post(entry(Cause::Actuarial), ACTUARIAL_CHANGE, ACTUARIAL_FECA, change);
        }
    }
}
