//! One entry of the book with its workings, and one voucher as it was or will be approved.

use std::collections::BTreeMap;

use crate::base::money::Money;
use crate::base::problem::{Error, Place, Spot};
use crate::base::table::Cell;
use crate::base::table::{Section, Table, cells};
use crate::ledger::journal::Account;
use crate::ledger::journal::Entry;
use crate::measure::run::Run;
use crate::register::entity::Entity;
use crate::register::{Errors, Register, Voucher};
use crate::render::{fields, reports};
use crate::review::trail;
use crate::workbench::desk::Desk;
use crate::workbench::links;
use crate::workbench::listing::{LinkedSection, Links, show};
use crate::workbench::loaded::Loaded;
use crate::workbench::message::{Request, Response, address};
use crate::workbench::page::{Answer, Page};
use crate::workbench::pending::{Pending, pending};

/// Every voucher with its batch, which a pending one lacks.
fn vouchers<'a>(register: &'a Register, pending: &'a Pending) -> impl Iterator<Item = (Option<u32>, &'a Voucher)> {
    let approved =
        register.batches().flat_map(|(_, batch)| batch.vouchers.iter().map(|voucher| (Some(batch.number), voucher)));
    approved.chain(pending.vouchers.iter().map(|(_, voucher)| (None, voucher)))
}

fn account_of(entry: &Entry, account: &str, cost_center: &str) -> String {
    address("/account", &[("account", account), ("fund", entry.fund().as_str()), ("cost_center", cost_center)])
}

/// The book's records that something rests on, each leading to its line.
pub fn records<'a>(run: &Run, places: impl IntoIterator<Item = &'a Place>) -> Option<LinkedSection> {
    let mut part = LinkedSection::new("Records that it rests on", &["Record"]).anchored("records");
    for place in places {
        let line = match place.spot {
            Spot::Line(line) if place.file == run.book.file.place.file => Some(links::line(line)),
            _ => None,
        };
        part.row(cells![place.to_string()], line);
    }
    part.if_any()
}

pub fn entry(desk: &Desk, request: &Request) -> Answer {
    let loaded = desk.loaded()?;
    let run = &loaded.sound()?.run;
    let id = request.query.filled("id").unwrap_or_default().to_uppercase();
    let Some(entry) = run.entries.iter().find(|entry| entry.id().as_str() == id) else {
        // An adjustment, or an entry that was withdrawn, is only in the register.
        return Ok(Response::redirect(address("/voucher", &[("id", &id)])).into());
    };
    let sheets = trail::worksheets(run, entry).into_iter().filter_map(|(name, date)| {
        let sheet = run.measured.worksheets.iter().find(|sheet| sheet.name == name && sheet.date == date)?;
        let link = address("/worksheet", &[("name", name), ("date", &date.to_string())]);
        Some((format!("{}: {date}", sheet.title), link))
    });
    let sheets: Vec<(String, String)> = sheets.collect();
    let has_rows = entry.supports().any(|support| !support.groups.is_empty());
    let rows = has_rows.then(|| address("/rows", &[("entry", &id)]));
    let parts = loaded.kept(format!("/entry {id}"), || workings(&loaded, entry, &sheets, has_rows))?;
    let sheets = sheets.into_iter().map(|(text, address)| fields! { "text" => text, "address" => address });
    let page = Page::new("entry.html", format!("Entry {id}"))
        .with("description", entry.description())
        .with("date", entry.date().to_string())
        .with("fund", entry.fund().as_str())
        .with("amount", entry.amount().grouped())
        .with("cost", Cell::Balance(entry.cost()).to_string())
        .with("sheets", sheets.collect::<Vec<_>>())
        .with("rows", rows.unwrap_or_default());
    show(page, &parts, request)
}

/// The tables of `explain`. A line's amount leads to its worksheet, or to its payroll rows if it comes straight from them.
fn workings(
    loaded: &Loaded,
    entry: &Entry,
    sheets: &[(String, String)],
    has_rows: bool,
) -> Result<Vec<LinkedSection>, Error> {
    let Entity { run, register } = &loaded.entity;
    let id = entry.id().as_str();
    let is_measured = entry.supports().any(|support| !support.figures.is_empty());
    let sheet = if is_measured { sheets.first().map(|(_, address)| address.clone()) } else { None };
    let rows = |center: &str| has_rows.then(|| address("/rows", &[("entry", id), ("cost_center", center)]));
    let places = trail::places([entry]);
    let record = places.iter().find_map(|place| match place.spot {
        Spot::Line(line) if place.file == run.book.file.place.file => Some(links::line(line)),
        _ => None,
    });

    let mut tables = reports::explanation(run, entry, None)?.tables;
    let is_of_lines =
        |table: &Table| table.rows.iter().flat_map(|row| &row.subject).any(|about| about.account.is_some());
    tables.sort_by_key(|table| !is_of_lines(table));
    let parts = tables.into_iter().map(|table| {
        let section = Section::of(table.title.clone(), Table { title: String::new(), ..table });
        LinkedSection::linked(section, |row| {
            let center = row.cost_center.as_str();
            let name = match &row.account {
                Some(account) => Some(account_of(entry, account.as_str(), center)),
                None if row.is_payroll_rows => rows(""),
                None => None,
            };
            Links { name, figures: sheet.clone().or_else(|| rows(center)).or(record.clone()), columns: Vec::new() }
        })
    });
    let mut parts: Vec<LinkedSection> = parts.collect();

    let mut postings = LinkedSection::new("Approval", &["Voucher", "Batch", "Posts on", "Description", "Amount"]);
    let pending = pending(loaded, Errors::Immaterial)?;
    for (batch, voucher) in vouchers(register, &pending).filter(|(_, voucher)| voucher.original == *entry.id()) {
        let posted = &voucher.entry;
        let batch = batch.map_or("Not yet approved".to_owned(), |number| format!("Batch {number}"));
        let cells = cells![posted.id().as_str(), batch, posted.date(), posted.description(), posted.amount()];
        postings.row(cells, address("/voucher", &[("id", posted.id().as_str())]));
    }
    parts.splice(1..1, by_account(entry).into_iter().chain(postings.if_any()));
    parts.extend(records(run, places));
    Ok(parts)
}

/// The figures that an account's page has for this entry, unless they are just its lines.
fn by_account(entry: &Entry) -> Option<LinkedSection> {
    let mut sums: BTreeMap<&Account, [Money; 2]> = BTreeMap::new();
    for line in entry.lines() {
        sums.entry(&line.account).or_default()[usize::from(line.amount.is_negative())] += line.amount.abs();
    }
    let mut part = LinkedSection::new("The same lines by account", &["Account", "Title", "Debits", "Credits"]);
    for (account, sides) in &sums {
        let [debits, credits] = sides.map(|side| Some(side).filter(|side| !side.is_zero()));
        part.row(cells![account.number.as_str(), account.short_title(), debits, credits], None);
    }
    (sums.len() < entry.lines().len()).then_some(part)
}

pub fn voucher(desk: &Desk, request: &Request) -> Answer {
    let loaded = desk.loaded()?;
    let Entity { run, register } = loaded.sound()?;
    let id = request.query.filled("id").unwrap_or_default().to_uppercase();
    let errors = if request.path == "/restated" { Errors::Material } else { Errors::Immaterial };
    let pending = pending(&loaded, errors)?;
    let Some((batch, voucher)) = vouchers(register, &pending).find(|(_, voucher)| voucher.entry.id().as_str() == id)
    else {
        return Ok(Page::not_found().into());
    };
    let entry = &voucher.entry;
    let is_generated = run.entries.iter().any(|generated| *generated.id() == voucher.original);
    let original = is_generated.then(|| address("/entry", &[("id", voucher.original.as_str())]));
    let lines = LinkedSection::linked(Section::of("Lines", reports::lines(entry)), |row| Links {
        name: batch.and(row.account.as_ref()).map(|account| account_of(entry, account.as_str(), "") + "&posted=yes"),
        figures: original.clone(),
        columns: Vec::new(),
    });
    let page = Page::new("voucher.html", format!("Voucher {id}"))
        .with("description", entry.description())
        .with("date", entry.date().to_string())
        .with("belongs", voucher.belongs.to_string())
        .with("fund", entry.fund().as_str())
        .with("amount", entry.amount().grouped())
        .with("cost", Cell::Balance(entry.cost()).to_string())
        .with("batch", batch.unwrap_or(0))
        .with("original", voucher.original.as_str())
        .with("original_address", original.unwrap_or_default());
    show(page, &Vec::from_iter([lines].into_iter().chain(by_account(entry))), request)
}
