//! The model's book: each entry on the day it belongs to, from the inputs and the estimates that stand.
//!
//! It leaves out appropriations used and all budgetary accounts but those of obligations and outlays.

use std::collections::BTreeMap;

use super::day::Day;
use super::inputs::{Cents, Estimate, FIRST_YEAR, Fund, Inputs, Kind, Source, share, total};
use super::payroll::Accrual;

pub type Account = u32;

pub const CASH: Account = 101000;
pub const AWAITING_WARRANT: Account = 109000;
pub const PAYROLL_PAYABLE: Account = 221000;
pub const WITHHOLDINGS: Account = 221100;
pub const CONTRIBUTIONS: Account = 221300;
pub const LEAVE: Account = 222000;
pub const UNFUNDED_FECA: Account = 222500;
pub const UNEMPLOYMENT: Account = 229000;
pub const ACTUARIAL_FECA: Account = 265000;
pub const UNPAID_OBLIGATIONS: Account = 490100;
pub const OUTLAYS: Account = 490200;
pub const DOWNWARD_ADJUSTMENTS: Account = 497100;
pub const REFUNDS: Account = 497200;
/// The model keeps downward adjustments of unpaid obligations here too.
pub const ADJUSTED_OBLIGATIONS: Account = 498100;
pub const IMPUTED_FINANCING: Account = 578000;
pub const SALARIES: Account = 610000;
pub const BENEFITS: Account = 640000;
pub const IMPUTED_COST: Account = 673000;
pub const LEAVE_EXPENSE: Account = 680000;
pub const FECA_EXPENSE: Account = 685000;
pub const ACTUARIAL_CHANGE: Account = 760000;

/// Each unfunded liability, with its expense.
const UNFUNDED: [(Account, Account); 4] = [
    (LEAVE, LEAVE_EXPENSE),
    (UNEMPLOYMENT, FECA_EXPENSE),
    (UNFUNDED_FECA, FECA_EXPENSE),
    (ACTUARIAL_FECA, ACTUARIAL_CHANGE),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Cause {
    Opening,
    Earned { period: Day },
    Paid { period: Day },
    Accrued,
    Reversed,
    TrueUp,
    Leave,
    Cost,
    Chargeback,
    Bill,
    Actuarial,
    HandOn,
    Event(Kind),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Entry {
    pub belongs: Day,
    pub fund: Fund,
    pub cause: Cause,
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
                    book.estimates.accruals.insert(day, standing.unwrap_or_else(|| Accrual::on(day, inputs)));
                }
                Estimate::Feca(day) => {
                    let standing = approved.feca.get(&day).filter(|_| stands).copied();
                    book.estimates.feca.insert(day, standing.unwrap_or_else(|| feca_model(inputs, day)));
                }
            }
        }
        book.open(inputs);
        book.payroll(inputs);
        book.costs(inputs);
        let mut month_end = Day::year_end(FIRST_YEAR - 1);
        while month_end < inputs.through {
            book.hand_on(month_end.plus(1));
            month_end = month_end.next_month_end();
            book.unfunded(inputs, month_end);
            book.events(inputs, month_end);
        }
        let days = Day::year_start(FIRST_YEAR)..=inputs.through;
        book.lines.retain(|(entry, _), _| days.contains(&entry.belongs));
        book
    }

    pub fn add(&mut self, entry: Entry, account: Account, amount: Cents) {
        *self.lines.entry((entry, account)).or_default() += amount;
    }

    pub fn post(&mut self, entry: Entry, debit: Account, credit: Account, amount: Cents) {
        self.add(entry, debit, amount);
        self.add(entry, credit, -amount);
    }

    fn owed(&self, fund: Fund, liability: Account) -> Cents {
        let lines = self.lines.iter().filter(|((entry, account), _)| entry.fund == fund && *account == liability);
        lines.map(|(_, amount)| -amount).sum()
    }

    fn open(&mut self, inputs: &Inputs) {
        let belongs = Day::year_start(FIRST_YEAR);
        for (&(fund, liability), parts) in &inputs.opening {
            self.add(Entry { belongs, fund, cause: Cause::Opening }, liability, -total(parts));
        }
        for (&fund, pay) in &inputs.pay[&Source::first_period()] {
            let entry = Entry { belongs, fund, cause: Cause::Opening };
            self.post(entry, CASH, PAYROLL_PAYABLE, pay.gross - pay.withheld);
            self.post(entry, CASH, WITHHOLDINGS, pay.withheld);
            self.post(entry, CASH, CONTRIBUTIONS, pay.health);
            self.add(entry, UNPAID_OBLIGATIONS, -pay.cost());
        }
    }

    fn costs(&mut self, inputs: &Inputs) {
        let mut year_to_date = BTreeMap::new();
        for (&(belongs, fund), &cost) in &inputs.costs {
            let before = year_to_date.insert((belongs.fiscal_year(), fund), cost).unwrap_or(0);
            self.post(Entry { belongs, fund, cause: Cause::Cost }, IMPUTED_COST, IMPUTED_FINANCING, cost - before);
        }
    }

    fn events(&mut self, inputs: &Inputs, belongs: Day) {
        for (&(_, kind), &amount) in inputs.events.iter().filter(|((day, _), _)| *day == belongs) {
            let entry = Entry { belongs, fund: Fund::Annual(belongs.fiscal_year()), cause: Cause::Event(kind) };
            match kind {
                Kind::ContinuingResolution => self.add(entry, AWAITING_WARRANT, amount),
                Kind::Warrant => self.post(entry, CASH, AWAITING_WARRANT, amount),
                Kind::UnemploymentBilled => self.post(entry, FECA_EXPENSE, UNEMPLOYMENT, amount),
                Kind::UnemploymentPaid => {
                    self.post(entry, UNEMPLOYMENT, FECA_EXPENSE, amount);
                    self.post(entry, BENEFITS, CASH, amount);
                    self.add(entry, OUTLAYS, -amount);
                }
            }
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
            if let Some(parts) = inputs.leave.get(&(belongs, fund)) {
                let change = total(parts) - self.owed(fund, LEAVE);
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
            self.add(entry(Cause::Bill), OUTLAYS, -bill);
        }
        if let Some(liability) = self.estimates.feca.get(&belongs) {
            let change = liability - self.owed(fund, ACTUARIAL_FECA);
            self.post(entry(Cause::Actuarial), ACTUARIAL_CHANGE, ACTUARIAL_FECA, change);
        }
    }
}
