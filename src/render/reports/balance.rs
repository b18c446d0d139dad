//! The trial balance.

use std::collections::BTreeMap;

use super::report::Report;
use crate::base::money::Money;
use crate::base::names::FundId;
use crate::base::problem::Problem;
use crate::base::table::{Cell, Section, Table, cells};
use crate::ledger::journal::{AccountSet, Line, TrialBalance};
use crate::measure::breakdown::{Breakdown, By};
use crate::measure::run::{Ledger, Run};
use crate::register::LedgerView;
use crate::register::entity::Entity;
use crate::render::codes::subject_of;
use crate::review::selection::Selection;

#[derive(Clone, Copy, Default)]
pub struct Basis {
    /// With this year's closing entries.
    pub closed: bool,
    /// From the register, by posting date.
    pub posted: bool,
}

/// A balance, with its code for each further column.
struct Row<'a> {
    fund: &'a FundId,
    line: &'a Line,
    codes: &'a [String],
}

impl Row<'_> {
    fn codes(&self) -> impl Iterator<Item = Cell> {
        self.codes.iter().map(|code| Cell::from(code.as_str()))
    }
}

pub fn balance(run: &Run, ledger: &Ledger, basis: Basis) -> Report {
    let rows = ledger.balances.rows().map(|row| Row { fund: row.fund, line: row.line, codes: &[] });
    report(run, &Vec::from_iter(rows), &[], basis)
}

/// The book's balances or the ledger's, divided `by` those codes.
pub fn selected_balance(entity: &Entity, basis: Basis, by: Vec<By>, selection: &Selection) -> Result<Report, Problem> {
    let Entity { run, register } = entity;
    let names = Vec::from_iter(by.iter().map(|by| by.name()));
    let approved = basis.posted.then(|| LedgerView::approved(run, register)).transpose()?;
    let parts = if by.is_empty() && !selection.is_by_cost_center() {
        let ledger = match approved {
            Some(view) => view.ledger(run.book.through(), basis.closed)?,
            None => run.ledger(run.book.through(), basis.closed)?,
        };
        BTreeMap::from([(Vec::new(), ledger.balances)])
    } else {
        let by = [by, vec![By::CostCenter]].concat();
        let breakdown = match approved {
            Some(view) => view.breakdown(by, basis.closed)?,
            None => Breakdown::of_book(run, by, basis.closed)?,
        };
        breakdown.summed_over_last(|center| selection.has_cost_center(&center.into()))
    };
    let parts = Vec::from_iter(parts.into_iter().map(|(codes, balances)| (codes, selection.of_balances(&balances))));
    let mut rows: Vec<Row> = parts
        .iter()
        .flat_map(|(codes, balances)| balances.rows().map(move |row| Row { fund: row.fund, line: row.line, codes }))
        .collect();
    rows.sort_by_key(|row| (row.fund, row.line.account(), row.line.party));
    let mut report = report(run, &rows, &names, basis);
    report.title.extend(selection.words().map(|words| format!("; only {words}")));
    Ok(report)
}

fn report(run: &Run, balances: &[Row], by: &[&str], Basis { closed, posted }: Basis) -> Report {
    let mut rows =
        Table::new("", &[&["fund", "account", "title", "federal", "partner", "debit", "credit"], by].concat());
    for row in balances {
        let (line, party) = (row.line, &row.line.party);
        let mut cells = cells![
            row.fund.as_str(),
            line.account().as_str(),
            line.account.title.as_str(),
            party.federal_mark(),
            party.partner_code(),
            line.debit(),
            line.credit()
        ];
        cells.extend(row.codes());
        rows.row(cells);
    }
    let funds = balances.chunk_by(|a, b| a.fund == b.fund).map(|rows| {
        let id = rows[0].fund;
        let symbol = run.book.funds.get(id).and_then(|fund| fund.tas.as_ref());
        let symbol = symbol.map(|tas| format!(" ({tas})")).unwrap_or_default();
        Section { title: format!("Fund {id}{symbol}"), tables: sets(rows, by), notes: Vec::new() }
    });
    let mut sections: Vec<Section> = funds.collect();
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
    sets(&Vec::from_iter(balances.of(fund).map(|line| Row { fund, line, codes: &[] })), &[])
}

fn sets(rows: &[Row], by: &[&str]) -> Vec<Table> {
    let has_others = rows.iter().any(|row| !AccountSet::Proprietary.holds(&row.line.account));
    let titles = [
        (AccountSet::Budgetary, "Budgetary"),
        (AccountSet::Proprietary, if has_others { "Proprietary" } else { "" }),
        (AccountSet::Memorandum, "Memorandum"),
    ];
    let tables = titles.into_iter().filter_map(|(set, title)| {
        let rows: Vec<&Row> = rows.iter().filter(|row| set.holds(&row.line.account)).collect();
        let mut table = Table::new(title, &[&["Account", "Title", "Party"], by, &["Debit", "Credit"]].concat());
        for row in &rows {
            let line = row.line;
            let mut cells = cells![line.account().as_str(), line.account.short_title(), line.party.label()];
            cells.extend(row.codes().chain(cells![line.debit(), line.credit()]));
            table.row_about(subject_of(line).in_fund(row.fund), cells);
        }
        let total = |side: fn(&Line) -> Option<Money>| rows.iter().filter_map(|row| side(row.line)).sum::<Money>();
        let mut totals = cells!["Total", "", ""];
        totals.extend(by.iter().map(|_| Cell::from("")).chain(cells![total(Line::debit), total(Line::credit)]));
        table.total(totals);
        (!rows.is_empty()).then_some(table)
    });
    tables.collect()
}
