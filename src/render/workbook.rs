//! Workbooks with real numbers and dates, and codes as text.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicUsize, Ordering};

use rust_xlsxwriter::{
    DocProperties, ExcelDateTime, Format, FormatAlign, FormatBorder, Workbook, Worksheet, XlsxError,
};

use super::codes::LONGEST_CELL;
use super::format::Output;
use super::vouchers::Vouchers;
use crate::base::message::{Flag, RecordKind, say};
use crate::base::problem::{Code, Place, Problem};
use crate::base::table::{Cell, Section, Sheet, Table, cells};
use crate::base::visible::visible;

/// A spreadsheet keeps 15 digits.
const MOST_DIGITS: usize = 15;
const SHEET_ROWS: usize = 1 << 20;
const WIDEST_COLUMN: usize = 70;
/// In points. A row is at most 409 of them high.
const LINE_HEIGHT: u32 = 15;
const MOST_LINES: usize = 27;
const JOURNAL: [(&str, usize); 17] = [
    ("entry", 18),
    ("date", 11),
    ("rule", 18),
    ("fund", 10),
    ("cost_center", 13),
    ("account", 10),
    ("federal", 9),
    ("partner", 9),
    ("debit", 17),
    ("credit", 17),
    ("description", 60),
    ("title", 45),
    ("batch", 20),
    ("belongs", 11),
    ("original", 18),
    ("ledger_fund", 13),
    ("ledger_account", 16),
];

/// The cell formats of one weight of type.
pub struct Formats {
    text: Format,
    money: Format,
    number: Format,
    rate: Format,
    date: Format,
}

impl Formats {
    pub fn new(base: &Format) -> Formats {
        let with = |code: &str| base.clone().set_num_format(code);
        Formats {
            text: with("@"),
            money: with("#,##0.00"),
            number: base.clone(),
            rate: with("0.0#######%"),
            date: with("yyyy-mm-dd").set_align(FormatAlign::Left),
        }
    }

    pub fn write_row(&self, sheet: &mut Worksheet, row: u32, cells: &[Cell]) -> Result<(), XlsxError> {
        for (column, cell) in (0..).zip(cells) {
            match cell {
                Cell::Empty => continue,
                Cell::Text(text) if text.is_empty() => continue,
                Cell::Text(text) => sheet.write_string_with_format(
                    row,
                    column,
                    super::filters::cut(&visible(text), LONGEST_CELL),
                    &self.text,
                )?,
                Cell::Money(amount) | Cell::Balance(amount) => {
                    sheet.write_number_with_format(row, column, number(&amount.to_string())?, &self.money)?
                }
                Cell::Number(value) => {
                    sheet.write_number_with_format(row, column, number(&value.to_string())?, &self.number)?
                }
                Cell::Rate(rate) => sheet.write_number_with_format(
                    row,
                    column,
                    number(&rust_decimal::Decimal::from(*rate).to_string())?,
                    &self.rate,
                )?,
                Cell::Date(date) => sheet.write_datetime_with_format(
                    row,
                    column,
                    ExcelDateTime::parse_from_str(&date.to_string())?,
                    &self.date,
                )?,
            };
        }
        Ok(())
    }
}

/// The file format stores binary numbers. Up to 15 digits, each reads back as exactly what was written.
fn number(text: &str) -> Result<f64, XlsxError> {
    let digits = text.replace(['-', '.'], "");
    match text.parse() {
        Ok(number) if digits.trim_matches('0').len() <= MOST_DIGITS => Ok(number),
        _ => Err(XlsxError::ParameterError(format!("{text} has more than the 15 digits that a cell keeps"))),
    }
}

/// The workbooks that are being written. Their writer has threads of its own.
static WRITING: AtomicUsize = AtomicUsize::new(0);

/// Whether a panic would be caught and reported as a workbook that could not be written.
pub fn is_writing_workbook() -> bool {
    WRITING.load(Ordering::SeqCst) > 0
}

/// With a fixed creation date, so that the same input gives the same bytes.
pub fn build(title: &str, fill: impl FnOnce(&mut Workbook) -> Result<(), XlsxError>) -> Result<Output, Problem> {
    let write = || {
        let mut workbook = Workbook::new();
        let title = super::filters::one_line(title);
        workbook.set_properties(
            &DocProperties::new().set_title(title).set_creation_datetime(&ExcelDateTime::from_ymd(2000, 1, 1)?),
        );
        fill(&mut workbook)?;
        workbook.save_to_buffer()
    };
    // The writer keeps a long sheet in a temporary file, and panics if it cannot write there.
    WRITING.fetch_add(1, Ordering::SeqCst);
    let written = catch_unwind(AssertUnwindSafe(write));
    WRITING.fetch_sub(1, Ordering::SeqCst);
    match written {
        Ok(written) => written.map(|bytes| vec![bytes]).map_err(refusal),
        Err(panic) => Err(without_temporary_file(panic.downcast_ref::<String>().map_or("a write failed", |said| {
            // It quotes the system's error in its debugging form.
            said.split_once("message: \"").map_or(said, |(_, message)| message.trim_end_matches(['"', ' ', '}']))
        }))),
    }
}

fn refusal(error: XlsxError) -> Problem {
    let place = Place::file("the workbook");
    let does_not_fit = |cause: String| {
        let remedy = say!(
            "map a long code to a shorter one under {export}, or use {format} csv",
            export = RecordKind::Export,
            format = Flag::Format
        );
        Problem::error(Code::DoesNotFit, &place, cause, remedy)
    };
    match error {
        XlsxError::TempFileError(_, error) | XlsxError::IoError(error) => without_temporary_file(&error.to_string()),
        XlsxError::RowColumnLimitError => {
            let cause = "would have a sheet of more than the limit of 1,048,576 rows";
            Problem::error(
                Code::DoesNotFit,
                &place,
                cause,
                say!("use {format} csv, or write one batch at a time", format = Flag::Format),
            )
        }
        XlsxError::ParameterError(cause) => does_not_fit(cause),
        other => does_not_fit(other.to_string()),
    }
}

fn without_temporary_file(why: &str) -> Problem {
    let folder = std::env::temp_dir();
    Problem::error(
        Code::UnwritableFile,
        &Place::file("the workbook"),
        format!("needs the temporary folder {}, which cannot be written to: {why}", folder.display()),
        say!(
            "set TMP (on Windows) or TMPDIR to a folder that exists and has room, or use {format} csv",
            format = Flag::Format
        ),
    )
}

fn heading(over_numbers: bool) -> Format {
    let format = Format::new().set_bold().set_background_color(0xE8EDF2).set_border_bottom(FormatBorder::Thin);
    format.set_align(if over_numbers { FormatAlign::Right } else { FormatAlign::Left })
}

pub fn journal(vouchers: &Vouchers, sheets: &[Sheet]) -> Result<Output, Problem> {
    if vouchers.lines().count() >= SHEET_ROWS {
        return Err(refusal(XlsxError::RowColumnLimitError));
    }
    build(&format!("{}: {}", vouchers.cover.name, vouchers.label()), |workbook| {
        let sheet = workbook.add_worksheet_with_constant_memory()?.set_name("Journal")?;
        let dimensions = &vouchers.cover.dimensions;
        let further = dimensions.iter().map(|dimension| (dimension.name(), dimension.name().len().max(10) + 3));
        for (column, (name, width)) in (0..).zip(JOURNAL.into_iter().chain(further)) {
            sheet.set_column_width(column, width as u32)?;
            sheet.write_string_with_format(0, column, name, &heading(matches!(name, "debit" | "credit")))?;
        }
        let plain = Formats::new(&Format::new());
        let mut row = 0;
        for (posting, line) in
            vouchers.postings.iter().flat_map(|posting| posting.entry.lines().iter().map(move |line| (posting, line)))
        {
            let entry = posting.entry;
            let vouchers = posting.batch.unwrap_or(vouchers);
            row += 1;
            let mut cells = cells![
                entry.id().as_str(),
                entry.date(),
                entry.rule().as_str(),
                entry.fund().as_str(),
                line.cost_center().as_str(),
                line.account().as_str(),
                line.party.federal_mark(),
                line.party.partner_code(),
                line.debit(),
                line.credit(),
                entry.description(),
                line.account.title.as_str(),
                vouchers.label(),
                posting.belongs(),
                posting.original(),
                vouchers.ledger_fund(entry),
                vouchers.ledger_account(line),
            ];
            cells.extend(dimensions.iter().map(|&dimension| Cell::from(line.dimensions.get(dimension))));
            plain.write_row(sheet, row, &cells)?;
        }
        keep_headings(sheet)?.autofilter(0, 0, row, (JOURNAL.len() + dimensions.len()) as u16 - 1)?;
        sheets.iter().try_for_each(|sheet| add_sheet(workbook, sheet))
    })
}

pub fn of_sheets(title: &str, sheets: &[Sheet]) -> Result<Output, Problem> {
    build(title, |workbook| sheets.iter().try_for_each(|sheet| add_sheet(workbook, sheet)))
}

fn add_sheet(workbook: &mut Workbook, source: &Sheet) -> Result<(), XlsxError> {
    let sheet = workbook.add_worksheet().set_name(&source.name)?;
    let (plain, bold) = (Formats::new(&Format::new()), Formats::new(&Format::new().set_bold()));
    let (mut next, mut widths) = (0, Vec::new());
    for Section { title, tables, notes } in &source.sections {
        next = add_line(sheet, next, &bold, title)?;
        for table in tables {
            next = add_line(sheet, next, &bold, &table.title)?;
            next = add_table(sheet, next, table, &mut widths)? + 1;
        }
        for note in notes {
            next = add_line(sheet, next, &plain, &note.to_string())?;
        }
        next += 1;
    }
    for (column, width) in (0..).zip(widths) {
        sheet.set_column_width(column, (width + 2).min(WIDEST_COLUMN) as u32)?;
    }
    keep_headings(sheet).map(drop)
}

/// Gives the next free row, which is the same one if there is no text.
fn add_line(sheet: &mut Worksheet, row: u32, formats: &Formats, text: &str) -> Result<u32, XlsxError> {
    formats.write_row(sheet, row, &[Cell::from(text)])?;
    Ok(if text.is_empty() { row } else { row + 1 })
}

/// Gives the row after it, and widens `widths` to fit.
fn add_table(sheet: &mut Worksheet, first: u32, table: &Table, widths: &mut Vec<usize>) -> Result<u32, XlsxError> {
    let top = Format::new().set_align(FormatAlign::Top);
    let (mut plain, total) = (Formats::new(&top), Formats::new(&top.set_bold().set_border_top(FormatBorder::Thin)));
    plain.text = plain.text.set_text_wrap();
    widths.resize(widths.len().max(table.columns.len()), 0);
    for ((column, name), width) in (0..).zip(&table.columns).zip(widths) {
        let cells = || table.rows.iter().filter_map(|row| row.cells.get(usize::from(column)));
        sheet.write_string_with_format(first, column, &*visible(name), &heading(cells().any(Cell::is_numeric)))?;
        *width = cells().map(|cell| cell.to_string().chars().count()).fold(name.len().max(*width), usize::max);
    }
    let mut next = first + 1;
    for row in &table.rows {
        if row.total { &total } else { &plain }.write_row(sheet, next, &row.cells)?;
        // Not every program makes a row taller for text that folds.
        let lines = row.cells.iter().map(|cell| textwrap::wrap(&cell.to_string(), WIDEST_COLUMN).len()).max();
        if let Some(lines @ 2..) = lines {
            sheet.set_row_height(next, LINE_HEIGHT * lines.min(MOST_LINES) as u32)?;
        }
        next += 1;
    }
    Ok(next)
}

/// On screen and on paper, where a sheet is one page wide.
fn keep_headings(sheet: &mut Worksheet) -> Result<&mut Worksheet, XlsxError> {
    sheet.set_landscape().set_print_fit_to_pages(1, 0).set_repeat_rows(0, 0)?.set_freeze_panes(1, 0)
}
