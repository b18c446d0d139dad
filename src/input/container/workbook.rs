//! Workbook sheets, written out as CSV with their row numbers kept.

use std::cell::Cell;
use std::collections::HashSet;
use std::error::Error;
use std::fs::File;
use std::io::{self, BufReader, Read};

use calamine::{Data, Reader, Xls, Xlsx};
use tempfile::SpooledTempFile;

use crate::input::files::InputFile;
use crate::input::limits;
use crate::problem::{Fault, Problem};

/// Stands in a cell whose formula has no saved result, so that it is refused if it is used.
pub const UNCALCULATED: &str = "#UNCALCULATED";
const IN_MEMORY_BYTES: usize = 16 << 20;
/// What a row counts against the unpacked size, so that blank ones are limited too.
const ROW_COST: u64 = 32;

type Sheets = Vec<super::Sheet>;
type Workbook = Xlsx<BufReader<File>>;

thread_local! {
    static READING: Cell<bool> = const { Cell::new(false) };
}

/// Whether a panic on this thread would be caught and reported as a damaged workbook.
pub fn is_reading_workbook() -> bool {
    READING.get()
}

enum Failure {
    Damaged(Box<dyn Error>),
    Refused(&'static str, Fault),
}

impl<E: Error + 'static> From<E> for Failure {
    fn from(error: E) -> Failure {
        Failure::Damaged(Box::new(error))
    }
}

fn too_large(cause: &str) -> Failure {
    Failure::Refused(
        "limit",
        Fault::new(
            cause,
            "name the one sheet that is needed, as sheet = \"...\", or save it as CSV, which has no size limit",
        ),
    )
}

fn guarded(
    file: &InputFile,
    read: impl FnOnce() -> Result<Sheets, Failure> + std::panic::UnwindSafe,
) -> Result<Sheets, Problem> {
    // The workbook reader indexes into what it parses, and a damaged file can make it panic.
    READING.set(true);
    let read = std::panic::catch_unwind(read).unwrap_or_else(|_| Err(Failure::Damaged("it is damaged".into())));
    READING.set(false);
    read.map_err(|failure| match failure {
        Failure::Refused(code, fault) => fault.of("the workbook", code, &file.place),
        Failure::Damaged(error) => Problem::error(
            "unreadable-file",
            &file.place,
            format!("cannot be read as an xlsx or xls workbook: {error}"),
            "open it, take off any password, and save it again as xlsx or CSV",
        ),
    })
}

pub fn xlsx(file: &InputFile) -> Result<Sheets, Problem> {
    guarded(file, || {
        let formulas = unpack(file)?;
        let mut workbook: Workbook = calamine::open_workbook(&file.path)?;
        let (mut sheets, names, mut written) = (Vec::new(), chosen(&workbook), 0);
        for (name, visible) in names.iter().cloned() {
            let uncalculated = uncalculated(&mut workbook, &name, formulas)?;
            let mut cells = workbook.worksheet_cells_reader(&name)?;
            let paddings: Vec<usize> = cells.styles().iter().map(zero_padding).collect();
            let mut out = SheetWriter::new(names.len(), &mut written);
            while let Some((cell, style)) = cells.next_cell_with_style_id()? {
                let position = cell.get_position();
                let text = match Data::from(cell.get_value().clone()) {
                    _ if uncalculated.contains(&position) => UNCALCULATED.to_owned(),
                    value => shown(&value, paddings.get(style).copied().unwrap_or(0)),
                };
                out.put(position, text)?;
            }
            sheets.push(super::Sheet { name, visible, csv: out.finish()?, hidden_rows: Vec::new(), merges: Vec::new() });
        }
        Ok(sheets)
    })
}

pub fn xls(file: &InputFile) -> Result<Sheets, Problem> {
    guarded(file, || {
        if file.bytes > limits::HELD_WORKBOOK_BYTES {
            return Err(too_large("is larger than 128 MiB"));
        }
        if xls_cells(&std::fs::read(&file.path)?) > limits::XLS_CELLS {
            return Err(too_large("spans more than 8,000,000 cells"));
        }
        let mut workbook: Xls<_> = calamine::open_workbook(&file.path)?;
        let (mut sheets, names, mut written) = (Vec::new(), chosen(&workbook), 0);
        for (name, visible) in names.iter().cloned() {
            let (values, formulas) = (workbook.worksheet_range(&name)?, workbook.worksheet_formula(&name)?);
            let (top, left) = values.start().unwrap_or_default();
            let mut cells = Vec::new();
            for (row, column, value) in values.used_cells() {
                let position = (top + u32::try_from(row)?, left + u32::try_from(column)?);
                cells.push((
                    position,
                    shown(value, 0),
                    formulas.get_value(position).is_some_and(|text| !text.is_empty()),
                ));
            }
            // Programs that write xls without calculating it leave empty text for every formula.
            let calculated = cells.iter().any(|(_, text, formula)| *formula && !text.is_empty());
            let mut out = SheetWriter::new(names.len(), &mut written);
            for (position, text, formula) in cells {
                out.put(position, if formula && !calculated { UNCALCULATED.to_owned() } else { text })?;
            }
            sheets.push(super::Sheet { name, visible, csv: out.finish()?, hidden_rows: Vec::new(), merges: Vec::new() });
        }
        Ok(sheets)
    })
}

/// The cells that the sheets of an xls file span, from their Dimensions records ([MS-XLS] 2.4.90).
fn xls_cells(bytes: &[u8]) -> u64 {
    let span = |at: usize| {
        let record: &[u8; 14] = bytes[at + 4..].first_chunk()?;
        let number =
            |from: usize, to: usize| record[from..to].iter().rev().fold(0, |sum, &byte| sum << 8 | u64::from(byte));
        let (rows, columns) = (number(4, 8).checked_sub(number(0, 4))?, number(10, 12).checked_sub(number(8, 10))?);
        (rows <= 1 << 16 && columns <= 256 && number(12, 14) == 0).then_some(rows * columns)
    };
    memchr::memmem::find_iter(bytes, &[0x00, 0x02, 14, 0]).filter_map(span).sum()
}

fn chosen(workbook: &impl Reader<BufReader<File>>) -> Vec<(String, bool)> {
    let sheets = workbook.sheets_metadata().iter().filter(|sheet| sheet.typ == calamine::SheetType::WorkSheet);
    sheets.map(|sheet| (sheet.name.clone(), sheet.visible == calamine::SheetVisible::Visible)).collect()
}

#[derive(Clone, Copy, Default)]
struct Formulas {
    any: bool,
    /// The workbook asks to be calculated when it is opened, as those that programs write do.
    stale: bool,
}

/// Unpacks each part to nowhere, to hold it to its declared size.
fn unpack(file: &InputFile) -> Result<Formulas, Failure> {
    let mut archive = zip::ZipArchive::new(BufReader::new(File::open(&file.path)?))?;
    if archive.decompressed_size().is_some_and(|size| size > limits::UNPACKED_WORKBOOK_BYTES.into()) {
        return Err(too_large("unpacks to more than 1 GiB"));
    }
    let (mut formulas, mut left) = (Formulas::default(), limits::UNPACKED_WORKBOOK_BYTES);
    for index in 0..archive.len() {
        let mut part = archive.by_index(index)?;
        let streamed = part.name_raw().starts_with(b"xl/worksheets/");
        let (mut size, mut since_tag, mut window) = (0, 0, Vec::new());
        loop {
            // Keep the last bytes, in case a tag straddles two reads.
            window.drain(..window.len().saturating_sub(16));
            let read = part.by_ref().take(1 << 16).read_to_end(&mut window)?;
            if read == 0 {
                break;
            }
            size += read as u64;
            since_tag = if window.contains(&b'<') { 0 } else { since_tag + read };
            if size > left
                || (!streamed && size > limits::HELD_WORKBOOK_BYTES)
                || (streamed && since_tag > limits::ROW_BYTES)
            {
                return Err(too_large(
                    "unpacks to more than 1 GiB, or has more than 128 MiB of text or an overlong cell",
                ));
            }
            let holds = |tag: &[u8]| memchr::memmem::find(&window, tag).is_some();
            formulas.any |= streamed && (holds(b"/f>") || holds(b":f>"));
            formulas.stale |= !streamed && holds(b"fullCalcOnLoad");
        }
        left -= size;
    }
    Ok(formulas)
}

/// Formulas with no result. Programs that write workbooks without calculating them leave none, or 0 for all.
fn uncalculated(workbook: &mut Workbook, sheet: &str, formulas: Formulas) -> Result<HashSet<(u32, u32)>, Failure> {
    if !formulas.any {
        return Ok(HashSet::new());
    }
    let mut cells = workbook.worksheet_cells_reader(sheet)?;
    let (mut empty, mut zero, mut calculated) = (HashSet::new(), Vec::new(), false);
    while let Some(cell) = cells.next_cell_with_formula()? {
        match Data::from(cell.value) {
            _ if cell.formula.is_none() => {}
            Data::Empty => drop(empty.insert(cell.pos)),
            value if shown(&value, 0) == "0" => zero.push(cell.pos),
            _ => calculated = true,
        }
    }
    empty.extend(zero.into_iter().filter(|_| formulas.stale && !calculated));
    Ok(empty)
}

/// The width of a number format such as `0000`, which shows the code 100 as 0100.
fn zero_padding(style: &calamine::Style) -> usize {
    let code = style.number_format.as_ref().map_or("", |format| format.format_code.as_str());
    if code.len() <= 30 && code.bytes().all(|byte| byte == b'0') { code.len() } else { 0 }
}

fn shown(value: &Data, padding: usize) -> String {
    match value {
        Data::Empty => String::new(),
        Data::Int(number) => format!("{number:0padding$}"),
        Data::Float(number) => {
            format!("{:0>padding$}", without_noise(*number), padding = if *number < 0.0 { 0 } else { padding })
        }
        Data::DateTime(moment) if moment.is_datetime() && (1.0..200_000.0).contains(&moment.as_f64()) => {
            match moment.to_ymd_hms_milli() {
                (year, month, day, 0, 0, 0, _) => format!("{year:04}-{month:02}-{day:02}"),
                (year, month, day, hour, minute, second, _) => {
                    format!("{year:04}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}")
                }
            }
        }
        Data::DateTime(_) => "#TIME".to_owned(),
        other => other.to_string().replace('\0', " "),
    }
}

/// A cell's number to the 15 digits that a spreadsheet keeps, and at most 7 decimals: what lies beyond is binary noise.
fn without_noise(number: f64) -> String {
    let whole_digits = format!("{:.0}", number.abs().trunc()).len();
    let text = format!("{number:.*}", 15_usize.saturating_sub(whole_digits).clamp(2, 7));
    match text.trim_end_matches('0').trim_end_matches('.') {
        "-0" => "0".to_owned(),
        trimmed => trimmed.to_owned(),
    }
}

struct SheetWriter<'a> {
    out: csv::Writer<SpooledTempFile>,
    row: u32,
    cells: Vec<String>,
    /// Of all the workbook's sheets.
    bytes: &'a mut u64,
}

impl<'a> SheetWriter<'a> {
    fn new(sheets: usize, bytes: &'a mut u64) -> SheetWriter<'a> {
        let out = csv::WriterBuilder::new().flexible(true).from_writer(SpooledTempFile::new(IN_MEMORY_BYTES / sheets));
        SheetWriter { out, row: 0, cells: Vec::new(), bytes }
    }

    fn put(&mut self, (row, column): (u32, u32), text: String) -> Result<(), Failure> {
        if text.is_empty() {
            return Ok(());
        }
        let column = column as usize;
        *self.bytes += (text.len() + column.saturating_sub(self.cells.len())) as u64;
        *self.bytes += u64::from(row.saturating_sub(self.row)) * ROW_COST;
        if column >= limits::COLUMNS || row >= 1 << 20 || *self.bytes > limits::UNPACKED_WORKBOOK_BYTES {
            return Err(too_large("has a sheet with more than 2,000 columns, 1,048,576 rows or 1 GiB of text"));
        }
        if row < self.row {
            return Err(Failure::Damaged("its rows are out of order".into()));
        }
        while self.row < row {
            self.end_row()?;
        }
        self.cells.resize(self.cells.len().max(column + 1), String::new());
        self.cells[column] = text;
        Ok(())
    }

    fn end_row(&mut self) -> csv::Result<()> {
        self.row += 1;
        self.out.write_record(self.cells.drain(..))
    }

    fn finish(mut self) -> Result<SpooledTempFile, Failure> {
        self.end_row()?;
        Ok(self.out.into_inner().map_err(|error| io::Error::other(error.to_string()))?)
    }
}

