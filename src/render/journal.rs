//! Entries in any format: generated, under review, or from an approved batch.

use std::path::Path;

use tera::Value;

use super::engine::{Engine, Style};
use super::format::{Content, Format, Output};
use super::journal_csv::JournalCsv;
use super::line_view::LineView;
use super::oracle::{self, Segments};
use super::packet::Packet;
use super::reports::Depth;
use super::vouchers::{Posting, Vouchers};
use super::{codes, layout, reports, sap, workbook};
use crate::base::message::{RecordKind, say};
use crate::base::problem::{Code, Error, Place, Problem, Problems};
use crate::base::table::Sheet;
use crate::book::Book;
use crate::book::export::Settings;
use crate::measure::run::Run;
use crate::output::Contents;
use crate::register::entity::Entity;
use crate::register::{Cover, Papers, Register, Review};
use crate::review::selection::Selection;

/// What goes beside the journal in a workbook, made only for one.
type Sheets<'a> = &'a dyn Fn() -> Result<Vec<Sheet>, Problem>;

pub(super) fn draft<'a>(run: &Run, postings: Vec<Posting<'a>>) -> Vouchers<'a> {
    let mut cover = Cover::of(&run.book);
    cover.dimensions =
        codes::dimensions_of(&cover.dimensions, postings.iter().flat_map(|posting| posting.entry.lines()));
    Vouchers { cover, through: run.book.through(), approval: None, only: None, postings }
}

/// Which of the book's entries are wanted.
#[derive(Default)]
pub struct Extent {
    /// With the closing entries, which a general ledger usually makes itself.
    pub closing: bool,
    pub selection: Selection,
}

/// The book's entries, handed to `deliver` to be written as they are made. `problems` takes any warning about the format.
pub fn generate<T>(
    entity: &Entity,
    Extent { closing, selection }: &Extent,
    style: &Style,
    problems: &Problems,
    deliver: impl FnOnce(&dyn Contents) -> Result<T, Problem>,
) -> Result<T, Problem> {
    let Entity { run, register } = entity;
    let closing = if *closing { run.closing_entries()? } else { Vec::new() };
    let selected = run.entries.iter().chain(&closing).filter(|entry| selection.has_entry(entry));
    let mut postings: Vec<Posting> = selected.map(|entry| Posting { entry, voucher: None, batch: None }).collect();
    postings.sort_by_key(|posting| posting.entry.date());
    let vouchers = Vouchers { only: selection.words(), ..draft(run, postings) };
    deliver(&*contents(&vouchers, &|| reports::kept_sheets(run, register), style, problems)?)
}

/// The difference from what is approved. In a ledger's format it is a draft of the next batch.
pub fn review(
    run: &Run,
    register: &Register,
    review: &Review,
    detail: bool,
    style: &Style,
    problems: &Problems,
) -> Result<Output, Problem> {
    let pending = draft(run, review.changes.iter().map(|change| Posting::from(&change.voucher)).collect());
    match style.format {
        Format::Html => {
            Packet { run, register, review, warnings: &problems.warnings(), pending: &pending }.render(style)
        }
        Format::Json => reports::review(run, register, review, Depth::Rows)?.render(style),
        Format::Text | Format::Markdown => {
            // A user's template is given every change, and chooses for itself.
            let depth = if detail || style.template.is_some() { Depth::Detail } else { Depth::Brief };
            reports::review(run, register, review, depth)?.render(style)
        }
        _ => write(&pending, &|| reports::kept_sheets(run, register), style, problems),
    }
}

pub const PAPERS: Papers = Papers { sheets: reports::kept_sheets, packet };

fn packet(run: &Run, register: &Register, pending: &Review, problems: &Problems) -> Result<Vec<u8>, Problem> {
    Ok(review(run, register, pending, false, &Style { format: Format::Html, template: None }, problems)?.concat())
}

/// An approved batch, from the register alone unless settings must come from the book.
pub fn export(
    book: &Path,
    number: u32,
    current_settings: bool,
    style: &Style,
    problems: &Problems,
) -> Result<Output, Error> {
    let register = Register::for_export(book, problems)?;
    let kept = &register.batch(number)?.1.cover.settings;
    let lacks_settings = match style.format {
        Format::OracleFusion | Format::OracleEbs => kept.oracle.is_none(),
        Format::Sap => kept.sap.is_none(),
        _ => false,
    };
    let mut settings = None;
    if current_settings || lacks_settings {
        let (book, _) = Book::load(book)?;
        let cause = say!(
            exported_with_present_settings =
                "batch {number} is exported with the book's present {export} settings, not those kept at its approval",
            number,
            export = RecordKind::Export
        );
        problems.note(Code::CurrentSettings, &book.file.place, cause, "its entries are unchanged");
        settings = Some(book.export);
    }
    Ok(approved_batch(&register, number, settings, style, problems)?)
}

/// With these settings, or else those that the batch kept.
pub(super) fn approved_batch(
    register: &Register,
    number: u32,
    settings: Option<Settings>,
    style: &Style,
    problems: &Problems,
) -> Result<Output, Problem> {
    let (record, batch) = register.batch(number)?;
    let mut cover = batch.cover.clone();
    cover.settings = settings.unwrap_or(cover.settings);
    cover.dimensions =
        codes::dimensions_of(&cover.dimensions, batch.vouchers.iter().flat_map(|voucher| voucher.entry.lines()));
    let vouchers = Vouchers {
        cover,
        through: record.through,
        approval: Some((record, batch)),
        only: None,
        postings: batch.vouchers.iter().map(Posting::from).collect(),
    };
    write(&vouchers, &|| register.sheets(number), style, problems)
}

pub(super) fn write(
    vouchers: &Vouchers,
    sheets: Sheets,
    style: &Style,
    problems: &Problems,
) -> Result<Output, Problem> {
    Ok(contents(vouchers, sheets, style, problems)?.into_parts())
}

fn contents<'a>(
    vouchers: &'a Vouchers,
    sheets: Sheets,
    style: &Style,
    problems: &Problems,
) -> Result<Box<dyn Contents + 'a>, Problem> {
    let book = Place::file(vouchers.cover.file.as_str());
    codes::check_whole(vouchers.lines(), style.format, &book)?;
    Ok(match (style.format, &style.template) {
        (Format::Csv, None) => Box::new(JournalCsv(vouchers)),
        _ => Box::new(rendered(vouchers, sheets, style, problems)?),
    })
}

fn rendered(vouchers: &Vouchers, sheets: Sheets, style: &Style, problems: &Problems) -> Result<Output, Problem> {
    let (format, book) = (style.format, Place::file(vouchers.cover.file.as_str()));
    let template = match format {
        Format::Xlsx => return workbook::journal(vouchers, &sheets()?),
        Format::Sap => return sap::upload(vouchers, &book, problems),
        Format::Gtas => return Err(format.unsuitable(Content::Entries)),
        Format::Text => "journal.txt",
        Format::Markdown => "journal.md",
        Format::Html => "journal.html",
        Format::Csv => "journal.csv",
        Format::Json => "journal.json",
        Format::OracleFusion => "oracle-fusion.csv",
        Format::OracleEbs => "oracle-ebs.csv",
        Format::Hledger => "hledger.journal",
        Format::Beancount => "journal.beancount",
    };
    let engine = Engine::new(template, style)?;
    let for_oracle = matches!(format, Format::OracleFusion | Format::OracleEbs);
    if for_oracle {
        oracle::require_settings(vouchers, format, &book, problems)?;
    }
    let segments = if for_oracle || style.template.is_some() {
        Segments::new(vouchers, for_oracle, &book)?
    } else {
        Segments::default()
    };
    let lines = LineView::new(&engine, segments);
    let output = engine.render(
        &[
            ("book", &|| vouchers.book_view()),
            ("batch", &|| vouchers.batch_view()),
            ("draft", &|| Value::from(vouchers.approval.is_none() && vouchers.year().is_none())),
            ("year", &|| vouchers.year().map(|year| year.number()).into()),
            ("dimensions", &|| layout::strings(vouchers.cover.dimensions.iter().map(|dimension| dimension.name()))),
            ("totals", &|| vouchers.totals_view()),
            ("widths", &|| vouchers.widths_view()),
            ("oracle", &|| oracle::view(vouchers, format)),
        ],
        ("entries", &vouchers.postings),
        |posting| posting.entry.lines().len(),
        |posting| posting.batch.unwrap_or(vouchers).entry_view(posting, &lines),
    )?;
    if format == Format::OracleFusion { oracle::zipped(&output) } else { Ok(output) }
}
