//! An account with its running balance. Each movement leads to its entry.

use std::collections::BTreeMap;

use tera::Value;

use crate::base::calendar::Date;
use crate::base::money::Money;
use crate::base::table::{Cell, cells};
use crate::ledger::journal::{Account, Line};
use crate::render::column_chart;
use crate::review::cost::month_ends;
use crate::review::statement::{Portion, Statement};
use crate::workbench::desk::Desk;
use crate::workbench::filter::{Filter, codes};
use crate::workbench::listing::{LinkedSection, Links, show};
use crate::workbench::message::{Request, Response, address};
use crate::workbench::page::{Answer, Page};

// Columns of the table of entries.
const DEBIT: usize = 4;
const CREDIT: usize = 5;
const MOST_MONTHS_CHARTED: i32 = 24;

struct Shown {
    parts: Vec<LinkedSection>,
    chart: Option<Value>,
    balance: Money,
    /// Without closing entries.
    change: Money,
}

pub fn account(desk: &Desk, request: &Request) -> Answer {
    let loaded = desk.loaded()?;
    let filter = Filter::read(request, &loaded)?;
    let Some(number) = request.query.filled("account") else {
        return Ok(Response::redirect(filter.address("/balance", &[])).into());
    };
    let chart = &loaded.entity.run.book.rules.chart;
    let codes = codes(&loaded)?;
    let Some(account) = chart.account(number).ok().or(codes.accounts.get(&number.into())) else {
        return Ok(Page::not_found().into());
    };
    let party = request.query.get("party");
    let shown = loaded.kept(format!("{} {party:?}", filter.address("/account", &[])), || {
        let is_wanted = |line: &Line| party.is_none_or(|party| line.party.label() == party);
        let portion = Portion::new(&loaded.entity, &filter.selection, filter.posted)?;
        let statement = portion.statement(filter.to, filter.closed, is_wanted)?;
        let parts = [Some(movements(&statement, &filter)), by_cost_center(&statement, &filter, party)];
        Ok(Shown {
            parts: parts.into_iter().flatten().collect(),
            chart: by_month(&statement, account),
            balance: statement.balance(),
            change: statement.by_cost_center.values().map(|sides| sides.net()).sum(),
        })
    })?;
    let page = Page::new("account.html", format!("{} {}", account.number, account.title))
        .with("balance", with_side(shown.balance))
        .with("change", with_side(shown.change))
        .with("to", filter.to.to_string())
        .with("only", filter.selection.words().unwrap_or_default())
        .with("party", party.unwrap_or_default())
        .with("back", filter.address("/balance", &[("account", ""), ("from", "")]))
        .with("chart", shown.chart.clone());
    let names = ["fund", "cost_center", "account", "from", "to", "posted", "closed"];
    show(filter.offer(page, &names), &shown.parts, request)
}

fn movements(statement: &Statement, filter: &Filter) -> LinkedSection {
    let columns = ["Entry", "Date", "Fund", "Description", "Debit", "Credit", "Balance, Dr (Cr)"];
    let mut part = LinkedSection::new("Entries", &columns);
    let if_any = |amount: Money| Some(amount).filter(|amount| !amount.is_zero());
    part.row(
        cells!["", "", "", "Brought forward", Cell::Empty, Cell::Empty, Cell::Balance(statement.brought_forward)],
        None,
    );
    for moved in &statement.movements {
        let path = if filter.posted { "/voucher" } else { "/entry" };
        // A closing entry is made afresh for what the filter has left, so it is not the book's own.
        let link = (!moved.is_closing).then(|| address(path, &[("id", moved.entry.as_str())]));
        let name = if moved.is_closing { "Closing" } else { moved.entry.as_str() };
        let mut cells = cells![name, moved.date, moved.fund.as_str(), moved.description.as_str()];
        cells.extend(cells![if_any(moved.sides.debits), if_any(moved.sides.credits), Cell::Balance(moved.balance)]);
        // The running balance is of more than this entry.
        part.row(
            cells,
            Links::by_column(link.iter().flat_map(|link| [DEBIT, CREDIT].map(|side| (side, link.clone()))).collect()),
        );
    }
    let total = statement.total;
    part.total(cells!["Total", filter.to, "", "", total.debits, total.credits, Cell::Balance(statement.balance())]);
    part
}

fn by_cost_center(statement: &Statement, filter: &Filter, party: Option<&str>) -> Option<LinkedSection> {
    let mut part =
        LinkedSection::new("The same entries by cost center", &["Cost center", "Debits", "Credits", "Net, Dr (Cr)"]);
    for (center, sides) in &statement.by_cost_center {
        let center = Some(center.as_str()).filter(|center| !center.is_empty());
        let party = party.map(|party| ("party", party));
        let link = center.map(|center| {
            filter.address("/account", &Vec::from_iter(party.into_iter().chain([("cost_center", center)])))
        });
        part.row(
            cells![center.unwrap_or("None"), sides.debits, sides.credits, Cell::Balance(sides.net())],
            Links::by_column(Vec::from_iter(link.map(|link| (3, link)))),
        );
    }
    (part.rows() > 1).then_some(part)
}

fn by_month(statement: &Statement, account: &Account) -> Option<Value> {
    let mut ends: BTreeMap<Date, Money> = BTreeMap::new();
    for moved in statement.movements.iter().filter(|moved| !moved.is_closing) {
        ends.insert(moved.date.month_end_after(0), account.on_normal_side(moved.balance));
    }
    let (first, last) = (*ends.first_key_value()?.0, *ends.last_key_value()?.0);
    let months = month_ends(first.max(last.month_end_after(1 - MOST_MONTHS_CHARTED)), last);
    let balance_at = |end: &Date| ends.range(..=end).next_back().map_or(Money::ZERO, |(_, balance)| *balance);
    let series = [(account.short_title(), months.iter().map(balance_at).collect())];
    let title = "Balance at each month's end, on the account's normal side, in dollars";
    column_chart::columns(title, &months, &series).filter(|_| months.len() > 2)
}

fn with_side(amount: Money) -> String {
    let side = match amount.sides() {
        [Some(_), _] => " debit",
        [_, Some(_)] => " credit",
        _ => "",
    };
    format!("{}{side}", amount.abs().grouped())
}
