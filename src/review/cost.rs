//! The year's cost by month and kind, and what each fund has left.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::base::calendar::Date;
use crate::base::money::Money;
use crate::base::names::{FundId, Word};
use crate::base::problem::Problem;
use crate::ledger::journal::{Account, AccountType};
use crate::ledger::rules::Role;
use crate::measure::run::Run;

/// Of the book's last year, as far as it goes. Each expense account is a kind of cost.
pub struct CostByMonth {
    pub first_day: Date,
    /// The last day of each month, or the book's if that is earlier.
    pub months: Vec<Date>,
    /// With an amount for each month.
    pub kinds: BTreeMap<Arc<Account>, Vec<Money>>,
}

/// The last day of each month of a year that begins on `first_day`, as far as `last_day`.
pub fn month_ends(first_day: Date, last_day: Date) -> Vec<Date> {
    let ends = (0..).map(|months| first_day.month_end_after(months)).take_while(|&end| end < last_day);
    ends.chain([last_day]).collect()
}

impl CostByMonth {
    pub fn of(run: &Run) -> CostByMonth {
        let heading = &run.book.heading;
        let first_day = heading.calendar.start(heading.last_year());
        let months = month_ends(first_day, heading.through);
        let mut kinds: BTreeMap<Arc<Account>, Vec<Money>> = BTreeMap::new();
        for entry in run.entries.iter().filter(|entry| (first_day..=heading.through).contains(&entry.date())) {
            let month = months.partition_point(|&end| end < entry.date());
            for line in entry.lines().iter().filter(|line| line.account.kind == AccountType::Expense) {
                let amounts = kinds.entry(line.account.clone()).or_insert_with(|| vec![Money::ZERO; months.len()]);
                amounts[month] += line.amount;
            }
        }
        CostByMonth { first_day, months, kinds }
    }

    /// The first day of the last month.
    pub fn month_begins(&self) -> Date {
        self.months.iter().rev().nth(1).map_or(self.first_day, |end| end.plus_days(1))
    }
}

/// What a fund may still obligate. It is negative if the fund is overspent.
pub struct Remaining {
    pub fund: FundId,
    pub account: Arc<Account>,
    pub amount: Money,
}

pub fn funds_remaining(run: &Run) -> Result<Vec<Remaining>, Problem> {
    let book = &run.book;
    let accounts = book.rules.chart.all_of(Role::Allotments.word());
    if accounts.is_empty() {
        return Ok(Vec::new());
    }
    let balances = run.ledger(book.through(), false)?.balances;
    let mut remaining = Vec::new();
    for fund in book.funds.iter().filter(|fund| !fund.expired_on(book.through())) {
        for &account in &accounts {
            let amount = balances.balance(&fund.id, account);
            if !amount.is_zero() {
                remaining.push(Remaining { fund: fund.id.clone(), account: account.clone(), amount });
            }
        }
    }
    Ok(remaining)
}
