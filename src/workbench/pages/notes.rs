//! The figures for the notes. Each leads to the vouchers that make it.

use std::sync::Arc;

use super::year::asked_year;
use crate::base::calendar::Year;
use crate::base::money::Money;
use crate::base::problem::Error;
use crate::base::table::{Cell, cells};
use crate::render::reports;
use crate::review::checklist::notes::Notes;
use crate::workbench::desk::Desk;
use crate::workbench::listing::{LinkedSection, Links, show};
use crate::workbench::loaded::Loaded;
use crate::workbench::message::{Request, address};
use crate::workbench::page::{Answer, Page};

pub fn figures(loaded: &Loaded, year: Year) -> Result<Arc<Notes>, Error> {
    loaded.kept(format!("notes {year}"), || Ok(reports::notes_of(loaded.sound()?, year)?))
}

/// A line goes by its name, since a rare one is in some years and not in others.
pub fn address_of(year: Year, line: &str) -> String {
    address("/notes/line", &[("year", &year.to_string()), ("line", line)])
}

pub fn notes(desk: &Desk, request: &Request) -> Answer {
    let loaded = desk.loaded()?;
    let year = asked_year(&loaded, request)?;
    let notes = figures(&loaded, year)?;
    let mut section = notes.section();
    let title = std::mem::take(&mut section.title);
    let part =
        LinkedSection::numbered(section, |row| Links::by_column(vec![(1, address_of(year, notes.lines[row].line))]));
    show(Page::new("notes.html", title).with("year", year.to_string()), &[part], request)
}

pub fn line(desk: &Desk, request: &Request) -> Answer {
    let loaded = desk.loaded()?;
    let year = asked_year(&loaded, request)?;
    let notes = figures(&loaded, year)?;
    let Some(line) = notes.lines.iter().find(|line| Some(line.line) == request.query.get("line")) else {
        return Ok(Page::not_found().into());
    };
    let summed = Vec::from_iter(notes.lines.iter().filter(|own| own.note == line.note && !own.is_total));
    let is_their_sum = summed.iter().map(|own| own.this_year).sum::<Option<Money>>() == line.this_year;
    let mut part;
    if line.is_total && line.parts.is_empty() && is_their_sum {
        part = LinkedSection::new("", &["Line", "Amount"]);
        for own in summed {
            part.row(cells![own.line, own.this_year], address_of(year, own.line));
        }
        part.total(cells![line.line, line.this_year]);
    } else {
        part = LinkedSection::new("", &["Voucher", "Posts on", "Fund", "Amount"]);
        let rest = line.this_year.unwrap_or_default() - line.parts.iter().map(|own| own.amount).sum();
        if !rest.is_zero() {
            part.row(cells!["From earlier years", Cell::Empty, "", rest], None);
        }
        for own in &line.parts {
            let id = own.voucher.as_str();
            let link = Links::of_name(Some(address("/voucher", &[("id", id)])));
            part.row(cells![id, own.date, own.fund.as_str(), own.amount], link);
        }
        part.total(cells!["Total", notes.date, "", line.this_year]);
    }
    let page = Page::new("note_line.html", format!("{}: {}", line.note, line.line)).with("year", year.to_string());
    show(page, &[part], request)
}
