//! The payroll behind a figure: its sums by period, fund, cost center and category, and then the file's own rows.

use std::collections::BTreeSet;

use hyper::StatusCode;

use super::worksheets::asked_for;
use crate::base::names::{FundId, Unit};
use crate::base::problem::Error;
use crate::base::table::{Cell, cells};
use crate::base::wording::{count, list};
use crate::input::payroll::{Group, GroupKey, Item, Pay};
use crate::measure::payroll::employer_shares;
use crate::measure::run::Run;
use crate::review::trail::{self, class_name, read_rows};
use crate::workbench::desk::Desk;
use crate::workbench::listing::{LinkedSection, show};
use crate::workbench::message::{Request, address};
use crate::workbench::page::{Answer, Page};

const MOST_ROWS: usize = 20_000;
/// Which of the people whom allocations name. An address holds no id.
const SINGLED_OUT: &str = "singled_out";
/// What may narrow the sums, and what a title calls it.
const NARROWING: [(&str, &str); 5] = [
    ("period_end", "the period ending"),
    ("pay_date", "paid on"),
    ("unit", "fund and cost center"),
    ("cost_center", "cost center"),
    ("category", "category"),
];

/// The funds that may bear a group's pay: its own, and any that expires within its period with that one's successor.
fn sharers_of<'a>(run: &'a Run, key: &'a GroupKey) -> impl Iterator<Item = &'a FundId> {
    let own = &key.unit.fund;
    let expiring = run
        .book
        .funds
        .iter()
        .filter(|fund| fund.expiry().is_some_and(|day| key.period_start <= day && day < key.period_end));
    let pairs = expiring.filter_map(|fund| Some([&fund.id, fund.successor.as_ref()?]));
    pairs.filter(move |pair| pair.contains(&own)).flatten().chain([own])
}

fn has(run: &Run, group: &Group, name: &str, value: &str) -> bool {
    let key = &group.key;
    match name {
        "period_end" => key.period_end.to_string() == value,
        "pay_date" => key.pay_date.to_string() == value,
        // Pay of the period that straddles an expiry is coded to one fund, and borne by the next as well.
        "unit" => {
            let sharers = sharers_of(run, key).map(|fund| Unit { fund: fund.clone(), ..key.unit.clone() });
            sharers.into_iter().any(|unit| unit.to_string() == value)
        }
        "cost_center" => key.unit.cost_center.as_str() == value,
        _ => class_name(&run.book, key.class) == value,
    }
}

/// The groups behind the entry or worksheet in the address, or else all of them.
fn behind(run: &Run, request: &Request) -> Result<BTreeSet<usize>, Error> {
    Ok(match (request.query.filled("entry"), request.query.filled("name")) {
        (Some(id), _) => trail::groups(run.entries.iter().filter(|entry| entry.id().as_str() == id)),
        (_, Some(_)) => {
            trail::groups(asked_for(run, request)?.first().into_iter().flat_map(|sheet| trail::entries_of(run, sheet)))
        }
        _ => (0..run.measured.extract.groups.len()).collect(),
    })
}

/// What a link says of a sum. Its place among the sums would not do, since that moves when a file is added.
fn naming(run: &Run, group: &Group) -> Vec<(&'static str, String)> {
    let key = &group.key;
    let mut naming = vec![
        ("period_start", key.period_start.to_string()),
        ("period_end", key.period_end.to_string()),
        ("pay_date", key.pay_date.to_string()),
        ("unit", key.unit.to_string()),
        ("category", class_name(&run.book, key.class)),
        ("payroll", (key.source + 1).to_string()),
    ];
    naming.extend(key.employee.map(|employee| (SINGLED_OUT, (employee + 1).to_string())));
    naming
}

fn address_of(run: &Run, group: &Group) -> String {
    let naming = naming(run, group);
    address("/rows/file", &Vec::from_iter(naming.iter().map(|(name, value)| (*name, value.as_str()))))
}

fn whose(key: &GroupKey) -> String {
    if key.employee.is_some() { format!("{}, one employee", key.unit) } else { key.unit.to_string() }
}

fn amounts(pay: &Pay) -> Vec<Cell> {
    cells![pay.of(Item::BasicPay), pay.gross(), pay.withheld(), employer_shares(pay)]
}

pub fn sums(desk: &Desk, request: &Request) -> Answer {
    let loaded = desk.loaded()?;
    let run = &loaded.sound()?.run;
    let query = &request.query;
    let narrowing = NARROWING.into_iter().filter_map(|(name, said)| Some((name, said, query.filled(name)?)));
    let narrowing: Vec<_> = narrowing.collect();
    let source = ["entry", "name", "date"].map(|name| query.filled(name));
    let parts = loaded.kept(format!("/rows {source:?} {narrowing:?}"), || {
        let named = ["Period end", "Pay date", "Fund and cost center", "Category", "Rows"];
        let mut part = LinkedSection::new(
            "",
            &[named.as_slice(), &["Basic pay", "Gross pay", "Withheld", "Employer shares"]].concat(),
        );
        let mut total = Pay::default();
        let mut all_rows = 0;
        let extract = &run.measured.extract;
        let mut groups = behind(run, request)?;
        groups.retain(|&index| narrowing.iter().all(|(name, _, value)| has(run, &extract.groups[index], name, value)));
        let is_allocated = groups.iter().any(|&index| extract.allocations_behind(index).next().is_some());
        for index in trail::as_read(run, groups) {
            let group = &extract.as_read()[index];
            let key = &group.key;
            let rows: u64 = group.rows.iter().map(|span| span.count).sum();
            let cells = cells![key.period_end, key.pay_date, whose(key), class_name(&run.book, key.class), rows];
            part.row([cells, amounts(&group.pay)].concat(), address_of(run, group));
            total += &group.pay;
            all_rows += rows;
        }
        if part.rows() > 1 {
            part.total([cells!["Total", "", "", "", all_rows], amounts(&total)].concat());
        }
        if is_allocated {
            part = part.note(
                "These are the rows as they are coded. The allocation's worksheet shows how they \
                 were divided."
                    .to_owned(),
            );
        }
        Ok(Vec::from_iter(part.if_any()))
    })?;
    let (of, back) = match (source[0], asked_for(run, request)?.first()) {
        (Some(id), _) => (format!("entry {id}"), address("/entry", &[("id", id)])),
        (_, Some(sheet)) => {
            (format!("{}: {}", sheet.title, sheet.date), super::worksheets::address_of("/worksheet", sheet))
        }
        _ => Default::default(),
    };
    let page = Page::new("rows.html", "Payroll behind the figure")
        .with("of", of)
        .with("back", back)
        .with("only", list(narrowing.iter().map(|(_, said, value)| format!("{said} {value}")), ", "));
    show(page, &parts, request)
}

pub fn in_file(desk: &Desk, request: &Request) -> Answer {
    let loaded = desk.loaded()?;
    let run = &loaded.sound()?.run;
    let is_named =
        |group: &&Group| naming(run, group).iter().all(|(name, value)| request.query.get(name) == Some(value.as_str()));
    let is_whose = |group: &&Group| group.key.employee.is_some() == request.query.get(SINGLED_OUT).is_some();
    let Some(group) = run.measured.extract.as_read().iter().filter(is_whose).find(is_named) else {
        return Ok(Page::new("rows_gone.html", "Those rows are not in the book").status(StatusCode::NOT_FOUND).into());
    };
    let key = &group.key;
    let parts = loaded.kept(address_of(run, group), || {
        let excerpts = desk.with_progress(|progress| read_rows(&run.book, key, MOST_ROWS, progress))?;
        let parts = excerpts.into_iter().map(|(place, excerpt)| {
            let columns = ["Row"].into_iter().chain(excerpt.headings.iter().map(String::as_str));
            let mut part = LinkedSection::new(place.to_string(), &Vec::from_iter(columns));
            for (number, cells) in &excerpt.rows {
                part.row(cells![*number].into_iter().chain(cells.iter().map(Cell::text)).collect(), None);
            }
            if excerpt.rows.len() == MOST_ROWS { part.note(format!("These are the first {MOST_ROWS}.")) } else { part }
        });
        Ok(parts.collect::<Vec<_>>())
    })?;
    let rows: u64 = group.rows.iter().map(|span| span.count).sum();
    let said = format!(
        "{} of {}, {}, for the period ending {}, with gross pay of {}. Basic pay is {}, {} is \
         withheld, and the employer's shares are {}.",
        count(rows, "row"),
        whose(key),
        class_name(&run.book, key.class),
        key.period_end,
        group.pay.gross().grouped(),
        group.pay.of(Item::BasicPay).grouped(),
        group.pay.withheld().grouped(),
        employer_shares(&group.pay).grouped()
    );
    show(Page::new("file_rows.html", "Input rows").with("said", said), &parts, request)
}
