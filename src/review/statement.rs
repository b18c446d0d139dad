//! Part of the ledger on any day: its balances, and how they were reached, entry by entry.
//!
//! Closing moves whole balances, so the lines of a fund or a cost center can be rolled forward and closed on their own.

use std::collections::BTreeMap;

use crate::base::calendar::Date;
use crate::base::money::Money;
use crate::base::names::{CostCenter, EntryId, FundId};
use crate::base::problem::Problem;
use crate::ledger::journal::{Entry, Funds, Line};
use crate::measure::run::{Ledger, Opening, Posted, Run};
use crate::register::LedgerView;
use crate::register::entity::Entity;
use crate::review::selection::Selection;

/// The selected funds and cost centers, in the book's view or the ledger's.
pub struct Portion<'a> {
    run: &'a Run,
    selection: &'a Selection,
    opening: Opening,
    funds: Funds,
    entries: Vec<&'a Entry>,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Sides {
    pub debits: Money,
    pub credits: Money,
}

impl Sides {
    pub fn net(self) -> Money {
        self.debits - self.credits
    }

    fn add(&mut self, line: &Line) {
        self.debits += line.debit().unwrap_or_default();
        self.credits += line.credit().unwrap_or_default();
    }
}

/// What one entry did to the account. Balances are debits less credits.
pub struct Movement {
    pub entry: EntryId,
    pub date: Date,
    pub fund: FundId,
    pub description: String,
    pub is_closing: bool,
    pub sides: Sides,
    pub balance: Money,
}

#[derive(Default)]
pub struct Statement {
    /// Before the selection's first day.
    pub brought_forward: Money,
    pub movements: Vec<Movement>,
    pub total: Sides,
    /// Without closing entries, which have no cost center.
    pub by_cost_center: BTreeMap<CostCenter, Sides>,
}

impl Statement {
    pub fn balance(&self) -> Money {
        self.brought_forward + self.total.net()
    }
}

impl<'a> Portion<'a> {
    /// If `posted`, it has the approved batches by their posting dates.
    pub fn new(entity: &'a Entity, selection: &'a Selection, posted: bool) -> Result<Portion<'a>, Problem> {
        let Entity { run, register } = entity;
        let mut portion = if posted {
            let entries = register.vouchers().map(|voucher| &voucher.entry).collect();
            let opening = LedgerView::approved(run, register)?.opening()?;
            Portion { run, selection, opening, funds: register.funds(&run.book), entries }
        } else {
            let opening = Opening { year: run.book.heading.first_year, balances: run.opening.clone() };
            Portion { run, selection, opening, funds: run.book.funds.clone(), entries: run.entries.iter().collect() }
        };
        portion.entries.retain(|entry| selection.has_fund(entry.fund()));
        portion.opening.balances =
            portion.opening.balances.summed(|row| selection.has_cost_center(row.line.cost_center()));
        Ok(portion)
    }

    /// The selected balances on `date`: earlier years closed, and this one only if `closed`.
    pub fn ledger(&self, date: Date, closed: bool) -> Result<Ledger, Problem> {
        let is_selected = |line: &Line| self.selection.has_cost_center(line.cost_center());
        let posted = self.entries.iter().flat_map(|entry| {
            let runs = entry.lines().split(|line| !is_selected(line)).filter(|lines| !lines.is_empty());
            runs.map(|lines| Posted { date: entry.date(), fund: entry.fund(), lines })
        });
        let ledger = self.run.roll_lines(self.opening.clone(), &self.funds, posted, date, closed)?;
        Ok(Ledger { balances: self.selection.of_balances(&ledger.balances), ..ledger })
    }

    /// Of the selected accounts' lines that are wanted, up to `date`. It ends at their balance in [`Portion::ledger`].
    pub fn statement(&self, date: Date, closed: bool, is_wanted: impl Fn(&Line) -> bool) -> Result<Statement, Problem> {
        let selection = self.selection;
        let closing = self.ledger(date, closed)?.closing;
        // What was posted before the opening balances' year is in them.
        let start = self.opening.year.map(|year| self.run.book.heading.calendar.start(year));
        let own = self.entries.iter().filter(|entry| Some(entry.date()) >= start && entry.date() <= date);
        let closing = closing.iter().filter(|entry| selection.has_fund(entry.fund()));
        let mut entries: Vec<(&Entry, bool)> =
            own.map(|&entry| (entry, false)).chain(closing.map(|entry| (entry, true))).collect();
        entries.sort_by_key(|&(entry, is_closing)| (entry.date(), is_closing));

        let brought_forward = selection.of_balances(&self.opening.balances).sum(|row| is_wanted(row.line));
        let mut statement = Statement { brought_forward, ..Statement::default() };
        for (entry, is_closing) in entries {
            let is_counted = |line: &&Line| {
                selection.has_account(line.account())
                    && (is_closing || selection.has_cost_center(line.cost_center()))
                    && is_wanted(line)
            };
            let lines: Vec<&Line> = entry.lines().iter().filter(is_counted).collect();
            if !selection.has_day(entry.date()) {
                statement.brought_forward += lines.iter().map(|line| line.amount).sum();
                continue;
            }
            let mut sides = Sides::default();
            for line in &lines {
                sides.add(line);
                statement.total.add(line);
                if !is_closing {
                    statement.by_cost_center.entry(line.cost_center().clone()).or_default().add(line);
                }
            }
            if !lines.is_empty() {
                let balance = statement.balance();
                statement.movements.push(Movement {
                    entry: entry.id().clone(),
                    date: entry.date(),
                    fund: entry.fund().clone(),
                    description: entry.description().to_owned(),
                    is_closing,
                    sides,
                    balance,
                });
            }
        }
        Ok(statement)
    }
}
