//! The trial balance: all funds together, each by itself, and month by month. Each balance leads to its account.

use std::collections::{BTreeMap, BTreeSet};

use crate::base::calendar::Date;
use crate::base::money::Money;
use crate::base::problem::{Error, Problems};
use crate::base::table::{Cell, cells};
use crate::ledger::journal::{Account, TrialBalance};
use crate::render::column_chart::month_name;
use crate::render::reports::{self, Basis};
use crate::render::{self, Format, Style};
use crate::review::cost::month_ends;
use crate::review::statement::Portion;
use crate::workbench::desk::Desk;
use crate::workbench::filter::Filter;
use crate::workbench::listing::{LinkedSection, Links, show};
use crate::workbench::loaded::Loaded;
use crate::workbench::message::Request;
use crate::workbench::page::{Answer, Page};
use crate::workbench::saving::after_warnings;

/// With more funds, they are offered by the filter alone.
const MOST_FUND_COLUMNS: usize = 5;

/// A column of balances, and what narrows an account's page to it.
struct Column {
    heading: String,
    balances: TrialBalance,
    narrowing: Vec<(&'static str, String)>,
}

pub fn balance(desk: &Desk, request: &Request) -> Answer {
    let loaded = desk.loaded()?;
    let filter = Filter::read(request, &loaded)?;
    let by = request.query.filled("by").unwrap_or_default();
    // A workbook has room for every fund's own tables.
    let by = if by.is_empty() && request.query.get("format").is_some() && request.query.get("table").is_none() {
        "fund"
    } else {
        by
    };
    let parts = loaded.kept(filter.address("/balance", &[("by", by)]), || parts(&loaded, &filter, by))?;
    let title =
        format!("{} at {}", if filter.closed { "Post-closing trial balance" } else { "Trial balance" }, filter.to);
    let views = [("", "All funds together"), ("fund", "Each fund, by party"), ("month", "Month by month")];
    let views = views.map(|(own, name)| {
        render::fields! { "name" => name, "address" => filter.address("/balance", &[("by", own)]), "is_shown" => own == by }
    });
    let page = Page::new("balance.html", filter.titled(title))
        .with("is_federal", loaded.entity.run.book.federal().is_some())
        .with("by", by)
        .with("views", views.to_vec());
    show(filter.offer(page, &["fund", "cost_center", "account", "to", "posted", "closed"]), &parts, request)
}

fn parts(loaded: &Loaded, filter: &Filter, by: &str) -> Result<Vec<LinkedSection>, Error> {
    let run = &loaded.entity.run;
    let portion = Portion::new(&loaded.entity, &filter.selection, filter.posted)?;
    if by == "month" {
        let calendar = run.book.heading.calendar;
        let month = |end: Date| {
            let balances = portion.ledger(end, filter.closed && end == filter.to)?.balances;
            Ok(Column { heading: month_name(end), balances, narrowing: vec![("to", end.to_string())] })
        };
        let months = month_ends(calendar.start(calendar.year_of(filter.to)), filter.to).into_iter().map(month);
        return Ok(rolled_up(&months.collect::<Result<Vec<_>, Error>>()?, filter));
    }
    let ledger = portion.ledger(filter.to, filter.closed)?;
    let funds = Vec::from_iter(ledger.balances.funds().filter(|fund| ledger.balances.of(fund).next().is_some()));
    if by != "fund" && funds.len() > 1 {
        let mut columns = Vec::new();
        for &fund in funds.iter().filter(|_| funds.len() <= MOST_FUND_COLUMNS) {
            let balances = ledger.balances.summed(|row| row.fund == fund);
            columns.push(Column { heading: fund.to_string(), balances, narrowing: vec![("fund", fund.to_string())] });
        }
        columns.insert(0, Column { heading: "All funds".to_owned(), balances: ledger.balances, narrowing: Vec::new() });
        return Ok(rolled_up(&columns, filter));
    }
    let report = reports::balance(run, &ledger, Basis { closed: filter.closed, posted: filter.posted });
    let parts = report.sections.into_iter().map(|section| {
        LinkedSection::linked(section, |row| {
            let (fund, account) = (row.fund.as_ref()?.as_str(), row.account.as_ref()?.as_str());
            Some(filter.address("/account", &[("fund", fund), ("account", account), ("party", &row.party)]))
        })
    });
    Ok(parts.collect())
}

/// A table for each set of accounts, with a row for each account.
fn rolled_up(columns: &[Column], filter: &Filter) -> Vec<LinkedSection> {
    let mut sums: BTreeMap<&Account, Vec<Money>> = BTreeMap::new();
    for (index, column) in columns.iter().enumerate() {
        for row in column.balances.rows() {
            sums.entry(&row.line.account).or_insert_with(|| vec![Money::ZERO; columns.len()])[index] += row.line.amount;
        }
    }
    let sets = BTreeSet::from_iter(sums.keys().map(|account| account.set()));
    let headings = ["Account", "Title"].into_iter().chain(columns.iter().map(|column| column.heading.as_str()));
    let headings = Vec::from_iter(headings);
    let mut parts = Vec::new();
    for set in &sets {
        let title = if sets.len() > 1 {
            format!("Balances of {set} accounts, Dr (Cr)")
        } else {
            "Balances, Dr (Cr)".to_owned()
        };
        let mut part = LinkedSection::new(title, &headings);
        let own = Vec::from_iter(sums.iter().filter(|(account, _)| account.set() == *set));
        for (account, amounts) in &own {
            let mut row = cells![account.number.as_str(), account.short_title()];
            let mut links = Vec::new();
            for (column, &amount) in columns.iter().zip(*amounts) {
                let narrowing = column.narrowing.iter().map(|(name, value)| (*name, value.as_str()));
                let values = Vec::from_iter(narrowing.chain([("account", account.number.as_str())]));
                links.push((row.len(), filter.address("/account", &values)));
                row.push((!amount.is_zero()).then_some(Cell::Balance(amount)).into());
            }
            part.row(row, Links::by_column(links));
        }
        for (name, is_credit) in [("Total debits", false), ("Total credits", true)] {
            let total = |index: usize| {
                own.iter().map(|(_, amounts)| amounts[index]).filter(|own| own.is_negative() == is_credit).sum()
            };
            part.total(
                [cells!["", name], (0..columns.len()).map(|index| Cell::Balance(total(index))).collect()].concat(),
            );
        }
        parts.push(part);
    }
    parts
}

pub fn gtas(desk: &Desk, request: &Request) -> Answer {
    let loaded = desk.loaded()?;
    let entity = loaded.sound()?;
    let register = request.query.filled("posted").map(|_| &entity.register);
    let problems = Problems::default();
    let output = render::gtas(&entity.run, register, &Style { format: Format::Gtas, template: None }, &problems)?;
    Ok(after_warnings("gtas.txt", output, problems, request))
}
