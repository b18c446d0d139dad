//! The register's log, each batch, and their exports. These need no more of the book than its name.

use std::collections::BTreeSet;

use tera::Value;

use super::entries::listed;
use super::year::read_year;
use crate::base::money::Money;
use crate::base::names::Word;
use crate::base::problem::{Code, Error, Place, Problems};
use crate::base::table::Cell;
use crate::output::Keep;
use crate::register::Register;
use crate::render::{self, Format, Style, fields, reports};
use crate::review::checklist::run_for;
use crate::workbench::desk::Desk;
use crate::workbench::listing::{LinkedSection, show};
use crate::workbench::message::{Request, Response};
use crate::workbench::page::{Answer, Page, Reply};
use crate::workbench::saving::{after_warnings, file_name};

const FORMATS: [(Format, &str); 11] = [
    (Format::Csv, "CSV, a row for each line"),
    (Format::Xlsx, "Excel workbook, with worksheets"),
    (Format::OracleFusion, "Oracle Fusion journal import"),
    (Format::OracleEbs, "Oracle E-Business Suite interface"),
    (Format::Sap, "SAP journal upload"),
    (Format::Html, "Vouchers to print"),
    (Format::Text, "Plain text"),
    (Format::Markdown, "Markdown"),
    (Format::Json, "JSON"),
    (Format::Hledger, "hledger"),
    (Format::Beancount, "Beancount"),
];

fn with_register(desk: &Desk, work: impl FnOnce(&Register) -> Answer) -> Answer {
    desk.folder.stamp()?;
    match desk.loaded() {
        Ok(loaded) => {
            loaded.entity.register.check_is_own(&loaded.entity.run.book)?;
            work(&loaded.entity.register)
        }
        Err(_) => work(&Register::for_export(&desk.exported_from(), &Problems::default())?),
    }
}

pub fn log(desk: &Desk, request: &Request) -> Answer {
    with_register(desk, |register| {
        let parts = reports::log(register)
            .sections
            .into_iter()
            .map(|section| LinkedSection::linked(section, |row| Some(format!("/batch?number={}", row.batch?))));
        let years = register.batches().flat_map(|(_, batch)| {
            batch.vouchers.iter().map(|voucher| batch.cover.calendar.year_of(voucher.entry.date()))
        });
        let years = BTreeSet::from_iter(years).into_iter().rev().map(|year| Value::from(year.to_string()));
        let page = Page::new("batches.html", "Batches and exports").with("years", years.collect::<Vec<_>>());
        let page = page.problems(register.behind.as_slice());
        show(page, &Vec::from_iter(parts), request)
    })
}

pub fn batch(desk: &Desk, request: &Request) -> Answer {
    with_register(desk, |register| {
        let Some(number) = request.query.get("number").and_then(|text| text.parse().ok()) else {
            return Ok(Page::not_found().into());
        };
        let (record, batch) = register.batch(number)?;
        let settings = &batch.cover.settings;
        let usual = match (&settings.oracle, &settings.sap) {
            (None, Some(_)) => Format::Sap,
            _ => Format::Csv,
        };
        let formats = FORMATS
            .map(|(format, name)| fields! { "word" => format.word(), "name" => name, "is_usual" => format == usual });
        let page = Page::new("batch.html", format!("Batch {number}"))
            .with("number", number)
            .with("is_new", request.query.filled("new").is_some())
            .with("through", record.through.to_string())
            .with("by", record.by.as_str())
            .with("on", record.on.to_string())
            .with("reason", record.reason().unwrap_or_default())
            .with("note", record.note().unwrap_or_default())
            .with("has_packet", record.evidence().is_some())
            .with("digest", batch.digest.as_str())
            .with("vouchers", batch.vouchers.len())
            .with("cost", Cell::Balance(batch.vouchers.iter().map(|voucher| voucher.entry.cost()).sum()).to_string())
            .with("debits", batch.vouchers.iter().map(|voucher| voucher.entry.total()).sum::<Money>().grouped())
            .with("formats", formats.to_vec());
        let vouchers = batch.vouchers.iter().map(|voucher| (&voucher.entry, String::new()));
        show(page, &Vec::from_iter(listed("Vouchers", "/voucher", "", vouchers).if_any()), request)
    })
}

pub fn packet(desk: &Desk, request: &Request) -> Answer {
    with_register(desk, |register| {
        let Some(number) = request.query.get("number").and_then(|text| text.parse().ok()) else {
            return Ok(Page::not_found().into());
        };
        let packet = register.packet(number, &Keep::beside(&desk.folder.book))?;
        Ok(Response::download(&format!("packet-of-batch-{number}.html"), packet).into())
    })
}

pub fn audit(desk: &Desk, request: &Request) -> Answer {
    desk.folder.stamp()?;
    let year = read_year(request.query.filled("year").unwrap_or_default())?;
    let (entity, found) = desk.with_progress(|progress| run_for(&desk.folder.book, Some(year), None, progress))?;
    let problems = Problems::default();
    let package = render::audit(&entity, year, &found, request.query.filled("files").is_some(), &problems)?;
    Ok(after_warnings(&format!("audit-{year}.zip"), package, problems, request))
}

pub fn export(desk: &Desk, request: &Request) -> Answer {
    desk.folder.stamp()?;
    let query = &request.query;
    let word = query.filled("as").unwrap_or_default();
    let format =
        Format::from_word(word).map_err(|fault| fault.of(format!("{word:?}"), Code::Format, &Place::file("Format")));
    let style = Style { format: format?, template: None };
    let current = query.filled("current").is_some();
    let book = desk.exported_from();
    let problems = Problems::default();
    let (name, output) = match query.get("batch").and_then(|text| text.parse().ok()) {
        Some(number) => {
            let output = render::export(&book, number, current, &style, &problems)?;
            let reply = after_warnings(&file_name(&format!("batch-{number}"), style.format), output, problems, request);
            if matches!(reply, Reply::Other(_)) {
                desk.note_export(number);
            }
            return Ok(reply);
        }
        None if matches!(style.format, Format::Hledger | Format::Beancount) => {
            let year = read_year(query.filled("year").unwrap_or_default())?;
            (format!("year-{year}"), render::year_with_opening(desk.loaded()?.sound()?, year, &style, &problems))
        }
        None => {
            let year = read_year(query.filled("year").unwrap_or_default()).map_err(Error::from)?;
            (format!("posted-in-{year}"), render::export_year(&book, year, current, &style, &problems))
        }
    };
    Ok(after_warnings(&file_name(&name, style.format), output?, problems, request))
}
