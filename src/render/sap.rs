//! The workbook for SAP S/4HANA's Upload General Journal Entries.

use std::collections::{BTreeSet, VecDeque};

use rust_xlsxwriter::{Format as CellFormat, XlsxError};

use super::filters::{cut, one_line};
use super::format::{Format, Output};
use super::vouchers::Vouchers;
use super::workbook::{self, Formats};
use super::{ledger_codes, oracle};
use crate::base::message::{joined, say};
use crate::base::money::Money;
use crate::base::problem::{Code, Place, Problem, Problems};
use crate::base::table::{Cell, cells};
use crate::book::export::{SAP_FIELDS, Sap};
use crate::ledger::journal::{Entry, Line};

const MOST_LINES: usize = 999;
const HEADER: [(&str, &str); 12] = [
    ("BUKRS", "*Company Code (4)"),
    ("BLART", "*Journal Entry Type (2)"),
    ("BLDAT", "*Journal Entry Date"),
    ("BUDAT", "*Posting Date"),
    ("MONAT", "Fiscal Period (2)"),
    ("BKTXT", "Document Header Text (25)"),
    ("WAERS", "*Transaction Currency (5)"),
    ("LDGRP", "Ledger Group (4)"),
    ("KURSF_EXT", "Exchange Rate (12)"),
    ("WWERT", "Currency Translation Date"),
    ("XBLNR", "Reference Document Number (16)"),
    ("PARGB_HDR", "Partner Business Area (4)"),
];
/// SAP reads the technical names; the labels are for people.
const LINE: [(&str, &str); 20] = [
    ("BUKRS", "Company Code (4)"),
    ("HKONT", "G/L Account (10)"),
    ("SGTXT", "Item Text (50)"),
    ("WRSOL", "Debit"),
    ("WRHAB", "Credit"),
    ("DMBTR", "Amount in Company Code Currency"),
    ("DMBE2", "Amount in Second Local Currency"),
    ("MWSKZ", "Tax Code (2)"),
    ("TXJCD", "Tax Jurisdiction (15)"),
    ("KOSTL", "Cost Center (10)"),
    ("PRCTR", "Profit Center (10)"),
    ("AUFNR", "Order Number (12)"),
    ("PS_POSID", "WBS Element (24)"),
    ("VALUT", "Value Date"),
    ("HBKID", "House Bank (5)"),
    ("HKTID", "House Bank Account (5)"),
    ("ZUONR", "Assignment Number (18)"),
    ("VBUND", "Trading Partner (6)"),
    ("SEGMENT", "Segment (10)"),
    ("GEBER", "Fund (10)"),
];

fn code(text: &str, width: usize) -> Result<Cell, XlsxError> {
    ledger_codes::whole(text, width).map(Cell::from).map_err(|cause| XlsxError::ParameterError(cause.to_string()))
}

/// SAP's own columns, then those that the book adds for its dimensions.
fn columns(sap: &Sap) -> Vec<(&'static str, String)> {
    let added = SAP_FIELDS
        .iter()
        .filter(|field| sap.fields.contains_key(field.name) && LINE.iter().all(|(name, _)| *name != field.name))
        .map(|field| (field.name, format!("{} ({})", field.label, field.width)));
    LINE.iter().map(|&(name, label)| (name, label.to_owned())).chain(added).collect()
}

/// A book that maps some trading partners most likely means to map them all.
fn warn_of_unmapped_partners(vouchers: &Vouchers, sap: &Sap, book: &Place, problems: &Problems) {
    let partners = vouchers.lines().map(|(_, line)| line.party.partner_code());
    let unmapped: BTreeSet<&str> =
        partners.filter(|code| !code.is_empty() && !sap.partners.contains_key(*code)).collect();
    if !sap.partners.is_empty() && !unmapped.is_empty() {
        let cause = say!(
            sap_partners_unmapped = "VBUND is left blank for these trading partners: {partners}",
            partners = joined(unmapped, ", ")
        );
        problems.warn(Code::MissingSetting, book, cause, "add your site's code for each to export.sap.partners");
    }
}

pub fn upload(vouchers: &Vouchers, book: &Place, problems: &Problems) -> Result<Output, Problem> {
    let sap = vouchers.cover.settings.sap.clone().unwrap_or_default();
    let given = [("company_code", sap.company_code.is_some()), ("document_type", sap.document_type.is_some())];
    oracle::require(Format::Sap, "sap", &given, "[export.sap]\ncompany_code = \"1000\"\ndocument_type = \"SA\"", book)?;
    warn_of_unmapped_partners(vouchers, &sap, book, problems);
    let columns = columns(&sap);
    workbook::build(&vouchers.label(), |workbook| {
        let company = code(sap.company_code.as_deref().unwrap_or_default(), 4)?;
        let kind = code(sap.document_type.as_deref().unwrap_or_default(), 2)?;
        // This mode writes shared strings. An upload has been reported to reject inline ones.
        let sheet = workbook.add_worksheet_with_low_memory()?.set_name("Data")?;
        sheet.set_column_range_width(0, columns.len() as u16, 18)?;
        let (formats, mut next) = (Formats::new(&CellFormat::new()), 0..);
        let mut put = |cells: Vec<Cell>| formats.write_row(sheet, next.next().unwrap_or(u32::MAX), &cells);
        let from_b = |texts: &mut dyn Iterator<Item = &str>| {
            [Cell::Empty].into_iter().chain(texts.map(Cell::from)).collect::<Vec<_>>()
        };
        put(cells!["Upload General Journal Entry"])?;
        put(cells![format!("// {}: {}", vouchers.label(), one_line(&vouchers.cover.name))])?;
        put(cells!["// Keep the rows and the technical names as they are."])?;
        put(cells!["// Each journal has a header and its line items."])?;
        put(cells!["Batch ID"])?;
        put(Vec::new())?;
        let all = vouchers
            .postings
            .iter()
            .flat_map(|posting| documents(posting.entry).into_iter().map(move |lines| (posting, lines)));
        for (number, (posting, lines)) in (1_u32..).zip(all) {
            // The description's own notice is at its end, which these fields cut off.
            let notice = match posting.voucher {
                Some(voucher) if voucher.is_prior_year(vouchers.cover.calendar) => "PRIOR YEAR ",
                _ if posting.belongs() != posting.entry.date() => "LATE ",
                _ => "",
            };
            let (entry, said) = (posting.entry, notice.to_owned() + &one_line(posting.entry.description()));
            let text = if vouchers.approval.is_some() { said.clone() } else { format!("DRAFT {said}") };
            put(Vec::new())?;
            put(cells![number, "Header"])?;
            put(from_b(&mut HEADER.iter().map(|field| field.0)))?;
            put(from_b(&mut HEADER.iter().map(|field| field.1)))?;
            let period = format!("{:02}", vouchers.cover.calendar.period(entry.date()));
            put(cells![
                "",
                company.clone(),
                kind.clone(),
                posting.belongs(),
                entry.date(),
                period,
                cut(&text, 25),
                "USD",
                "",
                "",
                "",
                code(entry.id().as_str(), 16)?
            ])?;
            put(Vec::new())?;
            put(cells!["", "Line Items"])?;
            put(cells!["", "", "", "", "Transaction Currency"])?;
            put(from_b(&mut columns.iter().map(|(name, _)| *name)))?;
            put(from_b(&mut columns.iter().map(|(_, label)| label.as_str())))?;
            for line in &lines {
                let mut row = vec![Cell::Empty];
                for &(name, _) in &columns {
                    row.push(match name {
                        "BUKRS" => company.clone(),
                        "HKONT" => code(vouchers.ledger_account(line), 10)?,
                        "SGTXT" => cut(&said, 50).into(),
                        "WRSOL" => line.debit().into(),
                        "WRHAB" => line.credit().into(),
                        "KOSTL" => code(vouchers.ledger_cost_center(line), 10)?,
                        "ZUONR" => code(entry.id().as_str(), 18)?,
                        "VBUND" => code(sap.partners.get(line.party.partner_code()).map_or("", String::as_str), 6)?,
                        "GEBER" => code(vouchers.ledger_fund(entry), 10)?,
                        _ => mapped(&sap, name, line)?,
                    });
                }
                put(row)?;
            }
        }
        Ok(())
    })
}

/// The line's code for the dimension that the book maps to a field.
fn mapped(sap: &Sap, name: &str, line: &Line) -> Result<Cell, XlsxError> {
    let Some((&dimension, field)) = sap.fields.get(name).zip(SAP_FIELDS.iter().find(|field| field.name == name)) else {
        return Ok(Cell::Empty);
    };
    ledger_codes::whole(line.dimensions.get(dimension), field.width)
        .map(Cell::from)
        .map_err(|cause| XlsxError::ParameterError(format!("{dimension}, in {name}: {cause}")))
}

/// A long entry as documents that each balance, in each set of accounts. A line is divided where a document ends.
fn documents(entry: &Entry) -> Vec<Vec<Line>> {
    if entry.lines().len() <= MOST_LINES {
        return vec![entry.lines().to_vec()];
    }
    let mut documents = Vec::new();
    for budgetary in [true, false] {
        let side = |credit: bool| -> VecDeque<Line> {
            entry
                .lines()
                .iter()
                .filter(|line| line.account.is_budgetary() == budgetary && line.amount.is_negative() == credit)
                .cloned()
                .collect()
        };
        let mut sides = [side(false), side(true)];
        while !sides[0].is_empty() {
            let most = sides
                .iter()
                .map(|side| side.iter().take(MOST_LINES / 2).map(|line| line.amount.abs()).sum::<Money>())
                .min();
            documents.push(sides.iter_mut().flat_map(|side| take(side, most.unwrap_or_default())).collect());
        }
    }
    documents
}

fn take(side: &mut VecDeque<Line>, mut wanted: Money) -> Vec<Line> {
    let mut taken = Vec::new();
    while wanted.is_positive()
        && let Some(line) = side.pop_front()
    {
        let amount = line.amount.clamp(-wanted, wanted);
        if amount != line.amount {
            side.push_front(Line { amount: line.amount - amount, ..line.clone() });
        }
        wanted -= amount.abs();
        taken.push(Line { amount, ..line });
    }
    taken
}
