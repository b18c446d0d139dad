//! All that was posted in a year: the population that an auditor samples from.

use std::path::Path;

use super::codes;
use super::engine::Style;
use super::format::{Format, Output};
use super::journal::write;
use super::vouchers::{Posting, Vouchers};
use crate::base::calendar::Year;
use crate::base::message::{Flag, Message, Step, say};
use crate::base::money::Money;
use crate::base::problem::{Code, Error, Place, Problem, Problems};
use crate::base::table::{Section, Sheet, Table, cells};
use crate::book::Book;
use crate::book::export::Settings;
use crate::ledger::journal::{Entry, Purpose, entry_id};
use crate::register::entity::Entity;
use crate::register::{Batch, Cover, LedgerView, Register, Voucher};

fn posted_in(batch: &Batch, year: Year) -> impl Iterator<Item = &Voucher> {
    batch.vouchers.iter().filter(move |voucher| batch.cover.calendar.year_of(voucher.entry.date()) == year)
}

/// By posting date. Each entry has its own batch's number, and the ledger's codes that were kept with that batch.
pub fn export_year(
    book: &Path,
    year: Year,
    current_settings: bool,
    style: &Style,
    problems: &Problems,
) -> Result<Output, Error> {
    if matches!(style.format, Format::OracleFusion | Format::OracleEbs | Format::Sap) {
        let cause = format!("a year in the {} format would load every batch into the ledger again", style.format);
        let remedy = Message::by_reader(
            "give the auditor csv or xlsx; to load one batch, use --batch N",
            "give the auditor csv or xlsx; to load one batch, export that batch",
        );
        return Err(Problem::error(Code::Format, &Place::flag(Flag::Year), cause, remedy).into());
    }
    let register = Register::for_export(book, problems)?;
    let settings = if current_settings { Some(Book::load(book)?.0.export) } else { None };
    posted_in_year(&[], &register, year, settings, style, problems)
}

/// The same after an entry of each fund's opening balances, for a program that is to show the year by itself.
pub fn year_with_opening(entity: &Entity, year: Year, style: &Style, problems: &Problems) -> Result<Output, Error> {
    let Entity { run, register } = entity;
    let view = LedgerView::approved(run, register)?;
    let first_day = run.book.heading.calendar.start(year);
    let opening = view.opening()?;
    let balances = if opening.year >= Some(year) {
        opening.balances
    } else {
        view.ledger(first_day.plus_days(-1), true)?.balances
    };
    let mut entries = Vec::new();
    for fund in balances.funds().filter(|fund| balances.of(fund).next().is_some()) {
        let description = format!("Opening balances of {year}");
        let purpose = Purpose { rule: "opening".into(), description, authority: String::new() };
        let id = entry_id(first_day, &["opening", fund.as_str()]);
        let entry = Entry::new(id, first_day, fund.clone(), purpose, balances.of(fund).cloned().collect());
        entries.push(entry.map_err(|fault| fault.of("The opening entry", Code::OpeningBalance, &run.book.file.place))?);
    }
    posted_in_year(&entries, register, year, None, style, problems)
}

/// The `opening` entries go with the year's first batch.
pub(super) fn posted_in_year(
    opening: &[Entry],
    register: &Register,
    year: Year,
    settings: Option<Settings>,
    style: &Style,
    problems: &Problems,
) -> Result<Output, Error> {
    let approvals = Vec::from_iter(register.batches().filter(|(_, batch)| posted_in(batch, year).next().is_some()));
    let Some(&(_, latest)) = approvals.last() else {
        let cause = format!("no approved batch has an entry that posts in {year}");
        let remedy =
            say!("{log} lists the batches, and {approve} records one", log = Step::Log, approve = Step::Approve);
        return Err(Problem::error(Code::NoSuchBatch, &Place::flag(Flag::Year), cause, remedy).into());
    };
    let vouchers = || approvals.iter().flat_map(|(_, batch)| posted_in(batch, year));
    let dimensions =
        codes::dimensions_of(&latest.cover.dimensions, vouchers().flat_map(|voucher| voucher.entry.lines()));
    let cover = |batch: &Batch| Cover {
        dimensions: dimensions.clone(),
        settings: settings.as_ref().unwrap_or(&batch.cover.settings).clone(),
        ..batch.cover.clone()
    };
    let batches = Vec::from_iter(approvals.iter().map(|&(record, batch)| Vouchers {
        cover: cover(batch),
        through: record.through,
        approval: Some((record, batch)),
        only: None,
        postings: Vec::new(),
    }));

    let mut postings =
        Vec::from_iter(opening.iter().map(|entry| Posting { entry, voucher: None, batch: batches.first() }));
    let mut control = Table::new("", &["batch", "approved_by", "approved_on", "entries", "debits", "hash"]);
    for (&(record, batch), own) in approvals.iter().zip(&batches) {
        let posted = || posted_in(batch, year);
        postings.extend(posted().map(|voucher| Posting { batch: Some(own), ..Posting::from(voucher) }));
        let debits: Money = posted().map(|voucher| voucher.entry.total()).sum();
        control.row(cells![
            batch.number,
            record.by.as_str(),
            record.on,
            posted().count(),
            debits,
            record.hash.as_str()
        ]);
    }
    postings.sort_by_key(|posting| posting.entry.date());
    let end = latest.cover.calendar.end(year);
    let reached = batches.iter().map(|batch| batch.through).chain(vouchers().map(|voucher| voucher.entry.date())).max();
    let through = reached.map_or(end, |reached| reached.min(end));
    let all = Vouchers { cover: cover(latest), through, approval: None, only: None, postings };
    let sheets = || Ok(vec![Sheet { name: "Batches".to_owned(), sections: vec![Section::of("", control.clone())] }]);
    Ok(write(&all, &sheets, style, problems)?)
}
