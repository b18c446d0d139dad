//! The accounts that an entry takes when it posts after the day that it belongs to.
//!
//! August's pay is found in November, after its annual fund has expired. The rules write it as for August: debit
//! allotments, credit delivered orders. But an expired fund has no allotments to use, and last year's obligations can
//! only be adjusted. So the two lines take expired allotments and an upward adjustment. Each keeps the account that it
//! stands for, and by those the batches still equal the book.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::chart::{Chart, keyed};
use crate::base::money::{Money, Rounding, divide};
use crate::base::names::words;
use crate::base::record::Record;
use crate::ledger::event::Adjustment;
use crate::ledger::journal::{Account, Line};

words! {
    /// What calls for a substitution.
    Occasion {
        Upward = "upward", Downward = "downward", Refund = "refund", RefundAfterClosing = "refund-after-closing",
        Closed = "closed",
        Restated = "restated", RestatedEarlier = "restated-earlier",
    }
}

#[derive(Clone, Debug)]
pub struct Substitution {
    pub when: Occasion,
    pub description: String,
    pub authority: String,
    pub unconfirmed: Option<String>,
    /// Each role, and the role that it gives way to.
    pub in_place_of: Vec<(String, String)>,
    /// The role that every other revenue or expense gives way to.
    pub other_nominal: Option<String>,
}

#[derive(Clone, Debug, Default)]
pub struct Substitutions {
    pub all: Vec<Substitution>,
    /// The roles whose lines show that an entry changes obligations incurred.
    obligating: Vec<String>,
    /// And those that show that it changes outlays.
    outlays: Vec<String>,
}

/// How late an entry is.
#[derive(Clone, Copy, Debug)]
pub struct Lateness {
    /// Its fund has expired by the day that it posts.
    pub expired: bool,
    /// The year ends between the day that it belongs to and the day that it posts.
    pub years: i32,
    pub restated: bool,
}

/// The two sides of a refund's entry.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Refund {
    /// The debit that takes back an outlay.
    pub paid: Money,
    /// The credit that takes back the downward adjustment of unpaid obligations which its cost made.
    pub unpaid: Money,
}

impl Substitutions {
    pub(super) fn read_layer(&mut self, file: &Record) {
        self.obligating.extend(file.optional::<Vec<String>>("obligating").unwrap_or_default());
        self.outlays.extend(file.optional::<Vec<String>>("outlays").unwrap_or_default());
        self.all.extend(file.tables("late", |record| {
            Some(Substitution {
                in_place_of: keyed(record, "in_place_of"),
                other_nominal: record.optional("other_nominal"),
                unconfirmed: record.optional("unconfirmed"),
                authority: record.required("authority")?,
                description: record.required("description")?,
                when: record.required("when")?,
            })
        }));
    }

    pub fn can_restate(&self) -> bool {
        self.all.iter().any(|substitution| substitution.when == Occasion::Restated)
    }

    /// Puts the lines of a late entry on the accounts that the ledger demands.
    pub fn apply(&self, chart: &Chart, lines: &mut [Line], late: Lateness) {
        if late.years > 0 {
            self.take(self.direction(chart, lines).unwrap_or(Occasion::Closed), chart, lines);
        }
        if late.restated {
            self.take(if late.years > 1 { Occasion::RestatedEarlier } else { Occasion::Restated }, chart, lines);
        }
        if late.expired {
            for line in lines {
                line.substitute(&chart.when_expired(&line.account).clone());
            }
        }
    }

    /// Whether the lines raise or lower obligations on balance.
    fn direction(&self, chart: &Chart, lines: &[Line]) -> Option<Occasion> {
        let obligated = debits(chart, &self.obligating, lines);
        if obligated.is_zero() {
            return None;
        }
        Some(if obligated.is_positive() { Occasion::Upward } else { Occasion::Downward })
    }

    /// For the lines of events that charge a fund which had already expired.
    pub(super) fn adjust(&self, chart: &Chart, lines: &mut [Line], adjustment: Adjustment) {
        let refund = match adjustment {
            Adjustment::OfThisYear => Occasion::Refund,
            Adjustment::OfAnEarlierYear => Occasion::RefundAfterClosing,
        };
        match self.direction(chart, lines) {
            Some(direction) => self.take(direction, chart, lines),
            None if self.returned(chart, lines).is_positive() => self.take(refund, chart, lines),
            None => {}
        }
    }

    /// The unpaid obligations that the lines take back.
    pub fn recovered(&self, chart: &Chart, lines: &[Line]) -> Money {
        let obligated = debits(chart, &self.obligating, lines);
        if !obligated.is_negative() {
            return Money::ZERO;
        }
        (-obligated - debits(chart, &self.outlays, lines)).at_least_zero()
    }

    /// The outlays that the lines take back, if they change no obligation themselves.
    pub fn returned(&self, chart: &Chart, lines: &[Line]) -> Money {
        if !debits(chart, &self.obligating, lines).is_zero() {
            return Money::ZERO;
        }
        debits(chart, &self.outlays, lines).at_least_zero()
    }

    /// What of the lines is on the accounts of a refund, in place of their own.
    pub fn refunded<'a>(&self, chart: &Chart, lines: impl IntoIterator<Item = &'a Line>) -> Refund {
        let mut refund = Refund::default();
        for line in lines.into_iter().filter(|line| line.stands_for.is_some()) {
            if self.refund_account(chart, line).is_none_or(|account| account.number != *line.account()) {
                continue;
            }
            if self.is_outlay(chart, line) {
                refund.paid += line.amount;
            } else {
                refund.unpaid -= line.amount;
            }
        }
        refund
    }

    /// Moves that much of the wanted lines to the accounts of a refund. A line that moves only in part becomes two.
    pub fn refund(&self, chart: &Chart, lines: &mut Vec<Line>, refund: Refund, is_wanted: impl Fn(&Line) -> bool) {
        let mut by_account: BTreeMap<&Arc<Account>, Vec<usize>> = BTreeMap::new();
        for (index, line) in lines.iter().enumerate().filter(|(_, line)| line.stands_for.is_none() && is_wanted(line)) {
            if let Some(account) = self.refund_account(chart, line) {
                by_account.entry(account).or_default().push(index);
            }
        }
        for (account, indexes) in by_account {
            let moved = if self.is_outlay(chart, &lines[indexes[0]]) { refund.paid } else { -refund.unpaid };
            let amounts: Vec<Money> = indexes.iter().map(|&index| lines[index].amount).collect();
            for (index, share) in indexes.into_iter().zip(divide(moved, &amounts, Rounding::Cents)) {
                let mut line = Line { amount: share, ..lines[index].clone() };
                line.substitute(account);
                lines[index].amount -= share;
                lines.push(line);
            }
        }
    }

    fn refund_account<'a>(&self, chart: &'a Chart, line: &Line) -> Option<&'a Arc<Account>> {
        self.all.iter().find(|substitution| substitution.when == Occasion::Refund)?.account_for(chart, line)
    }

    fn is_outlay(&self, chart: &Chart, line: &Line) -> bool {
        self.outlays.iter().any(|role| is_for(chart, role, line))
    }

    fn take(&self, occasion: Occasion, chart: &Chart, lines: &mut [Line]) {
        for substitution in self.all.iter().filter(|substitution| substitution.when == occasion) {
            for line in lines.iter_mut() {
                if let Some(account) = substitution.account_for(chart, line) {
                    line.substitute(account);
                }
            }
        }
    }
}

impl Substitution {
    fn account_for<'a>(&self, chart: &'a Chart, line: &Line) -> Option<&'a Arc<Account>> {
        let named = self.in_place_of.iter().find(|(role, _)| is_for(chart, role, line)).map(|(_, instead)| instead);
        let other = if line.book_account().is_nominal() { self.other_nominal.as_ref() } else { None };
        // A book may give a role an account of the other set, and the entry must still balance in each.
        chart.role(named.or(other)?).filter(|account| account.set() == line.account.set())
    }
}

/// Less credits, on any of these roles.
fn debits(chart: &Chart, roles: &[String], lines: &[Line]) -> Money {
    lines.iter().filter(|line| roles.iter().any(|role| is_for(chart, role, line))).map(|line| line.amount).sum()
}

fn is_for(chart: &Chart, role: &str, line: &Line) -> bool {
    let is_own = |account: &Arc<Account>| account.number == line.book_account().number;
    chart.role(role).is_some_and(is_own) || chart.changes(role).any(|(_, account)| is_own(account))
}
