//! The worksheets. A figure leads to the payroll rows behind it, or to the book's record.

use super::entries::listed;
use super::entry::records;
use super::status::download;
use crate::base::problem::Error;
use crate::base::table::RowSubject;
use crate::base::table::{Section, cells};
use crate::measure::Worksheet;
use crate::measure::run::Run;
use crate::render::{charts, reports};
use crate::review::trail;
use crate::workbench::desk::Desk;
use crate::workbench::filter::{Filter, date};
use crate::workbench::listing::{LinkedSection, Links, show};
use crate::workbench::message::{Request, address};
use crate::workbench::page::{Answer, Page};

pub fn address_of(path: &str, sheet: &Worksheet) -> String {
    address(path, &[("name", sheet.name), ("date", &sheet.date.to_string())])
}

/// Those of the name and date in the address: the whole entity's, and any for a plan or a source.
pub fn asked_for<'a>(run: &'a Run, request: &Request) -> Result<Vec<&'a Worksheet>, Error> {
    let name = request.query.filled("name");
    let day = date(request.query.filled("date"), "Date")?;
    Ok(run.measured.worksheets.iter().filter(|sheet| Some(sheet.name) == name && Some(sheet.date) == day).collect())
}

pub fn index<'a>(title: &str, sheets: impl IntoIterator<Item = &'a Worksheet>) -> Option<LinkedSection> {
    let mut part = LinkedSection::new(title, &["Worksheet", "Date", "For"]);
    for sheet in sheets {
        let scope = if sheet.scope.is_empty() { "The whole entity" } else { &sheet.scope };
        part.row(cells![sheet.title.as_str(), sheet.date, scope], address_of("/worksheet", sheet));
    }
    part.if_any()
}

pub fn worksheets(desk: &Desk, request: &Request) -> Answer {
    let loaded = desk.loaded()?;
    let filter = Filter::read(request, &loaded)?;
    let run = &loaded.entity.run;
    if request.query.get("format") == Some("xlsx") && request.query.get("table").is_none() {
        return download("worksheets.xlsx", &reports::worksheets(run));
    }
    let is_shown = |sheet: &&Worksheet| filter.selection.has_day(sheet.date) && sheet.date <= filter.to;
    let mut sheets: Vec<&Worksheet> = run.measured.worksheets.iter().filter(is_shown).collect();
    sheets.sort_by_key(|sheet| std::cmp::Reverse(sheet.date));
    let page =
        Page::new("worksheets.html", format!("Worksheets through {}", filter.to)).with("charts", charts::charts(run));
    show(filter.offer(page, &["from", "to"]), &Vec::from_iter(index("", sheets)), request)
}

pub fn worksheet(desk: &Desk, request: &Request) -> Answer {
    let loaded = desk.loaded()?;
    let run = &loaded.sound()?.run;
    let sheets = asked_for(run, request)?;
    let Some(&first) = sheets.first() else { return Ok(Page::not_found().into()) };
    let shown = loaded.kept(address_of("/worksheet", first), || {
        let entries = trail::entries_of(run, first);
        let has_rows = entries.iter().flat_map(|entry| entry.supports()).any(|support| !support.groups.is_empty());
        let rows = has_rows.then(|| address_of("/rows", first));
        let places = trail::places(entries.iter().copied());
        let parts = sheets.iter().map(|sheet| {
            let section = Section {
                title: sheet.scope.clone(),
                tables: sheet.tables.clone(),
                notes: Vec::from_iter(sheet.notes.iter().cloned().map(Into::into)),
            };
            LinkedSection::linked(section, |row| match has_rows {
                true => Links::from(rows_behind(sheet, row)),
                false => Links { figures: (!places.is_empty()).then(|| "#records".to_owned()), ..Links::default() },
            })
        });
        let mut parts: Vec<LinkedSection> = parts.collect();
        let posting = entries.iter().map(|&entry| (entry, String::new()));
        parts.extend(listed("Entries that post it", "/entry", "", posting).if_any());
        parts.extend(records(run, places));
        Ok((parts, rows))
    })?;
    let (parts, rows) = &*shown;
    let page = Page::new("worksheet.html", format!("{}: {}", first.title, first.date));
    show(page.with("rows", rows.as_deref().unwrap_or_default()), parts, request)
}

/// A row is of one pay period, one category, one fund or cost center, or else of all the worksheet's pay.
fn rows_behind(sheet: &Worksheet, row: &RowSubject) -> String {
    if let Some((end, paid)) = row.pay_run {
        return address("/rows", &[("period_end", &end.to_string()), ("pay_date", &paid.to_string())]);
    }
    let date = sheet.date.to_string();
    let narrower = [("unit", row.unit.as_deref()), ("category", row.category.as_deref())];
    let narrower = narrower.into_iter().filter_map(|(name, value)| Some((name, value?)));
    address("/rows", &Vec::from_iter([("name", sheet.name), ("date", &date)].into_iter().chain(narrower)))
}
