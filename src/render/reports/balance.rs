//! The trial balance.

use super::Report;
use crate::journal::{AccountSet, Line, TrialBalance};
use crate::money::Money;
use crate::names::FundId;
use crate::run::{Ledger, Run};
use crate::table::{Section, Table, cells};

#[derive(Clone, Copy, Default)]
pub struct Basis {
    /// With this year's closing entries.
    pub closed: bool,
    /// From the register, by posting date.
    pub posted: bool,
}

pub fn balance(run: &Run, ledger: &Ledger, Basis { closed, posted }: Basis) -> Report {
    let mut rows = Table::new("", &["fund", "account", "title", "federal", "partner", "debit", "credit"]);
    for row in ledger.balances.rows() {
        let (line, party) = (row.line, &row.line.party);
        rows.row(cells![
            row.fund.as_str(),
            line.account().as_str(),
            line.account.title.as_str(),
            party.federal_mark(),
            party.partner_code(),
            line.debit(),
            line.credit()
        ]);
    }
    let funds = ledger.balances.funds().map(|id| {
        let symbol = run
            .book
            .funds
            .get(id)
            .and_then(|fund| fund.tas.as_ref())
            .map(|tas| format!(" ({tas})"))
            .unwrap_or_default();
        Section { title: format!("Fund {id}{symbol}"), tables: by_set(&ledger.balances, id), notes: Vec::new() }
    });
    let mut sections: Vec<Section> = funds.filter(|section| !section.tables.is_empty()).collect();
    if sections.is_empty() {
        sections.push(Section::default().note("There are no balances."));
    }
    let title = format!(
        "{} trial balance at {}{}",
        if closed { "Post-closing" } else { "Pre-closing" },
        run.book.through(),
        if posted { ", as approved, by posting date" } else { "" }
    );
    Report {
        facts: vec![("through", run.book.through().to_string())],
        ..Report::new(&run.book.heading.name, title, sections, rows)
    }
}

/// A fund's budgetary accounts, then its proprietary and memorandum ones, each with its totals.
pub(super) fn by_set(balances: &TrialBalance, fund: &FundId) -> Vec<Table> {
    let has_others = balances.of(fund).any(|line| !AccountSet::Proprietary.holds(&line.account));
    let sets = [
        (AccountSet::Budgetary, "Budgetary"),
        (AccountSet::Proprietary, if has_others { "Proprietary" } else { "" }),
        (AccountSet::Memorandum, "Memorandum"),
    ]
    .into_iter()
    .filter_map(|(set, title)| {
        let lines: Vec<&Line> = balances.of(fund).filter(|line| set.holds(&line.account)).collect();
        let mut table = Table::new(title, &["Account", "Title", "Party", "Debit", "Credit"]);
        lines.iter().for_each(|line| {
            table.row(cells![
                line.account().as_str(),
                line.account.short_title(),
                line.party.label(),
                line.debit(),
                line.credit()
            ])
        });
        let total = |side: fn(&Line) -> Option<Money>| lines.iter().copied().filter_map(side).sum::<Money>();
        table.total(cells!["Total", "", "", total(Line::debit), total(Line::credit)]);
        (!lines.is_empty()).then_some(table)
    });
    sets.collect()
}
