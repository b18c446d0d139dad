//! Writes the cells of any kind of workbook as CSV, one record for each row, within the limits.

use std::io::Seek;
use std::ops::RangeInclusive;

use csv::ByteRecord;
use tempfile::SpooledTempFile;

use super::calculation::Calculation;
use super::epoch::Epoch;
use super::failure::Failure;
use super::format::{self, Format};
use crate::input::limits;

/// Stands in a cell whose formula has no saved result, so that it is refused if it is used.
pub const UNCALCULATED: &str = "#UNCALCULATED";
/// Leads a result that may be a placeholder, until its whole column has been seen. No cell's own text has it.
const UNSURE: u8 = 0;
const TOO_MANY_COLUMNS: Failure = Failure::Limit("has a sheet with more than 2,000 columns");
/// Each may need a temporary file, and many systems let a program have only 1,024 files open.
pub const SHEETS: usize = 1_000;
pub const TOO_MANY_SHEETS: Failure = Failure::Limit("has more than 1,000 sheets");
const ROWS: u64 = 1 << 20;
const TOO_MANY_ROWS: Failure = Failure::Limit("has a sheet with more than 1,048,576 rows");
const MERGES: usize = 2_000_000;
/// Of a sheet that is not read whole: enough to find its headings.
const FIRST_ROWS: u64 = 120;
const IN_MEMORY_BYTES: u64 = 16 << 20;
/// A sheet this small never needs a temporary file.
const SMALL_SHEET_BYTES: u64 = 32 << 10;
/// What a row counts against the unpacked size, so that blank ones are limited too.
const ROW_COST: u64 = 32;

pub struct Sheet {
    pub name: String,
    pub visible: bool,
    pub epoch: Epoch,
    /// Comma-separated UTF-8 from row 1 and column A, positioned at its start.
    pub csv: SpooledTempFile,
    /// From 1, in order, and not overlapping.
    pub hidden_rows: Vec<RangeInclusive<u64>>,
    /// In order of their first rows.
    pub merges: Vec<Merge>,
}

/// Rows count from 1, as a spreadsheet shows them, and columns from 0.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Merge {
    pub rows: RangeInclusive<u64>,
    pub columns: RangeInclusive<usize>,
}

#[derive(Clone, Copy)]
pub enum Value<'a> {
    Text(&'a str),
    Number(f64, &'a Format),
    IsoDate(&'a str),
    Truth(bool),
    /// A result of 0 in this format, or else of empty text, that may be a placeholder.
    Unsure(Option<&'a Format>),
}

impl<'a> Value<'a> {
    pub const UNCALCULATED: Value<'static> = Value::Text(UNCALCULATED);

    /// `style` is an index to `formats`.
    pub fn styled(number: f64, formats: &'a [Format], style: usize) -> Value<'a> {
        Value::Number(number, formats.get(style).unwrap_or(&Format::Plain))
    }
}

/// The sheets of one workbook, which share its limits.
pub struct Sheets<'a> {
    whole: &'a dyn Fn(&str, bool) -> bool,
    done: Vec<Sheet>,
    bytes: u64,
    merges: usize,
}

impl<'a> Sheets<'a> {
    pub fn new(whole: &'a dyn Fn(&str, bool) -> bool) -> Sheets<'a> {
        Sheets { whole, done: Vec::new(), bytes: 0, merges: 0 }
    }

    /// Adds the sheet that `fill` writes.
    pub fn add(
        &mut self,
        name: &str,
        visible: bool,
        epoch: Epoch,
        fill: impl FnOnce(&mut SheetWriter) -> Result<(), Failure>,
    ) -> Result<(), Failure> {
        if self.done.len() == SHEETS {
            return Err(TOO_MANY_SHEETS);
        }
        let in_memory = IN_MEMORY_BYTES.saturating_sub(self.bytes).max(SMALL_SHEET_BYTES) as usize;
        let mut writer = SheetWriter {
            out: csv_writer(in_memory),
            number: self.done.len() + 1,
            whole: (self.whole)(name, visible),
            epoch,
            row: 1,
            cells: Vec::new(),
            width: 0,
            bytes: self.bytes,
            calculated_columns: vec![false; limits::COLUMNS],
            has_unsure: false,
            hidden_rows: Vec::new(),
            merges: Vec::new(),
            merges_allowed: MERGES - self.merges,
        };
        fill(&mut writer)?;
        writer.end_row()?;
        self.bytes = writer.bytes;
        self.merges += writer.merges.len();
        let mut merges = writer.merges;
        merges.sort_by_key(|merge| (*merge.rows.start(), *merge.columns.start()));
        let mut csv = without_covered_cells(rewound(writer.out)?, &merges, in_memory)?;
        if writer.has_unsure {
            csv = with_results_settled(csv, &writer.calculated_columns, in_memory)?;
        }
        let hidden_rows = joined(writer.hidden_rows);
        self.done.push(Sheet { name: name.to_owned(), visible, epoch, csv, hidden_rows, merges });
        Ok(())
    }

    pub fn finish(self) -> Result<Vec<Sheet>, Failure> {
        if self.done.is_empty() { Err(Failure::damaged("it has no sheet of cells")) } else { Ok(self.done) }
    }
}

pub struct SheetWriter {
    out: csv::Writer<SpooledTempFile>,
    /// Among the sheets, from 1. Messages give this, since a name could be a person's.
    number: usize,
    whole: bool,
    epoch: Epoch,
    row: u64,
    /// The first `width` are the row's. All are kept from row to row, to save allocating them.
    cells: Vec<String>,
    width: usize,
    /// Of all the workbook's sheets so far.
    bytes: u64,
    /// For each column, whether a formula in it has a result that no placeholder could be.
    calculated_columns: Vec<bool>,
    has_unsure: bool,
    hidden_rows: Vec<RangeInclusive<u64>>,
    merges: Vec<Merge>,
    merges_allowed: usize,
}

impl SheetWriter {
    pub fn wants(&self, row: u64) -> bool {
        self.whole || row <= FIRST_ROWS
    }

    pub fn is_whole(&self) -> bool {
        self.whole
    }

    /// Rows must come in order.
    pub fn put(&mut self, row: u64, column: usize, value: Value) -> Result<(), Failure> {
        if matches!(value, Value::Text("")) || !self.wants(row) {
            return Ok(());
        }
        if column >= limits::COLUMNS {
            return if self.whole { Err(TOO_MANY_COLUMNS) } else { Ok(()) };
        }
        if row != self.row {
            self.go_to(row)?;
        }
        if self.cells.len() <= column {
            self.cells.resize(column + 1, String::new());
        }
        let cell = &mut self.cells[column];
        if !cell.is_empty() && self.whole {
            return Err(Failure::Twice(format!("row {row}, column {} of sheet {}", column + 1, self.number)));
        }
        cell.clear();
        match value {
            Value::Text(text) if text.contains('\0') => cell.push_str(&text.replace('\0', " ")),
            Value::Text(text) => cell.push_str(text),
            Value::Number(number, format) => format.show(number, self.epoch, cell),
            Value::IsoDate(text) => format::iso_date(text, cell),
            Value::Truth(truth) => cell.push_str(if truth { "true" } else { "false" }),
            Value::Unsure(zero) => {
                if let Some(format) = zero {
                    format.show(0.0, self.epoch, cell);
                }
                cell.insert(0, char::from(UNSURE));
                self.has_unsure = true;
            }
        }
        self.bytes += (cell.len() + column.saturating_sub(self.width)) as u64;
        self.width = self.width.max(column + 1);
        if self.bytes > limits::UNPACKED_WORKBOOK_BYTES {
            return Err(Failure::Limit("has more than 1 GiB of text in its cells"));
        }
        Ok(())
    }

    /// Puts the saved result of a formula.
    pub fn put_result(
        &mut self,
        row: u64,
        column: usize,
        result: Value,
        calculation: Calculation,
    ) -> Result<(), Failure> {
        let Some(is_calculated) = self.calculated_columns.get_mut(column) else { return self.put(row, column, result) };
        let value = match (result, calculation) {
            (_, Calculation::Done) | (Value::Text(UNCALCULATED), _) => result,
            (Value::Number(0.0, _) | Value::Text(""), Calculation::Awaited) => Value::UNCALCULATED,
            (Value::Number(0.0, format), _) if !*is_calculated => Value::Unsure(Some(format)),
            (Value::Text(""), _) if !*is_calculated => Value::Unsure(None),
            _ => result,
        };
        *is_calculated |= !matches!(result, Value::Number(0.0, _) | Value::Text("" | UNCALCULATED));
        self.put(row, column, value)
    }

    pub fn hide(&mut self, rows: RangeInclusive<u64>) {
        if !self.wants(*rows.start()) || *rows.start() > ROWS {
            return;
        }
        self.hidden_rows.push(*rows.start()..=ROWS.min(*rows.end()));
        // No more than half of the rows can be apart from each other, so this bounds the list.
        if self.hidden_rows.len() as u64 > ROWS {
            self.hidden_rows = joined(std::mem::take(&mut self.hidden_rows));
        }
    }

    pub fn merge(&mut self, merge: Merge) -> Result<(), Failure> {
        if *merge.rows.start() > ROWS {
            return Err(TOO_MANY_ROWS);
        }
        let rows = *merge.rows.start()..=ROWS.min(*merge.rows.end());
        let columns = *merge.columns.start()..=(limits::COLUMNS - 1).min(*merge.columns.end());
        if rows.is_empty() || columns.is_empty() || !self.wants(*rows.start()) {
            return Ok(());
        }
        if self.merges.len() == self.merges_allowed {
            return Err(Failure::Limit("has more than 2,000,000 ranges of merged cells"));
        }
        self.merges.push(Merge { rows, columns });
        Ok(())
    }

    fn go_to(&mut self, row: u64) -> Result<(), Failure> {
        if row > ROWS {
            return Err(TOO_MANY_ROWS);
        }
        if row < self.row {
            return Err(Failure::damaged("its rows are out of order"));
        }
        while self.row < row {
            self.end_row()?;
        }
        Ok(())
    }

    fn end_row(&mut self) -> Result<(), Failure> {
        let cells = &mut self.cells[..self.width];
        self.out.write_record(cells.iter()).map_err(Failure::temporary)?;
        cells.iter_mut().for_each(String::clear);
        self.row += 1;
        self.width = 0;
        self.bytes += ROW_COST;
        Ok(())
    }
}

fn csv_writer(in_memory: usize) -> csv::Writer<SpooledTempFile> {
    csv::WriterBuilder::new().flexible(true).buffer_capacity(1 << 16).from_writer(SpooledTempFile::new(in_memory))
}

fn rewound(out: csv::Writer<SpooledTempFile>) -> Result<SpooledTempFile, Failure> {
    let mut csv = out.into_inner().map_err(Failure::temporary)?;
    csv.rewind().map_err(Failure::temporary)?;
    Ok(csv)
}

fn joined(mut ranges: Vec<RangeInclusive<u64>>) -> Vec<RangeInclusive<u64>> {
    ranges.sort_by_key(|range| *range.start());
    ranges.dedup_by(|next, last| {
        let touches = *next.start() <= last.end() + 1;
        if touches {
            *last = *last.start()..=*last.end().max(next.end());
        }
        touches
    });
    ranges
}

/// A merge may cover values that nobody sees. Workbooks list their merges after their cells, so these are taken out last.
fn without_covered_cells(
    mut csv: SpooledTempFile,
    merges: &[Merge],
    in_memory: usize,
) -> Result<SpooledTempFile, Failure> {
    let last_merged_row = merges.iter().map(|merge| *merge.rows.end()).max().unwrap_or(0);
    let mut any = false;
    each_row(&mut csv, merges, last_merged_row, |_, covered| {
        any |= covered.contains(&true);
        Ok(())
    })?;
    if !any {
        return Ok(csv);
    }
    let mut out = csv_writer(in_memory);
    each_row(&mut csv, merges, ROWS, |record, covered| {
        out.write_record(record.iter().zip(covered).map(|(cell, &covered)| if covered { &[] } else { cell }))
    })?;
    rewound(out)
}

/// An unsure result is believed if its column was calculated, and is otherwise a placeholder.
fn with_results_settled(
    mut csv: SpooledTempFile,
    calculated_columns: &[bool],
    in_memory: usize,
) -> Result<SpooledTempFile, Failure> {
    let mut out = csv_writer(in_memory);
    each_row(&mut csv, &[], ROWS, |record, _| {
        out.write_record(record.iter().zip(calculated_columns).map(|(cell, &is_calculated)| match cell {
            [UNSURE, result @ ..] if is_calculated => result,
            [UNSURE, ..] => UNCALCULATED.as_bytes(),
            _ => cell,
        }))
    })?;
    rewound(out)
}

/// Gives each row, and for each of its cells whether it holds a value that a merge covers.
fn each_row(
    csv: &mut SpooledTempFile,
    merges: &[Merge],
    last_row: u64,
    mut visit: impl FnMut(&ByteRecord, &[bool]) -> csv::Result<()>,
) -> Result<(), Failure> {
    let mut reader = csv::ReaderBuilder::new().flexible(true).has_headers(false).from_reader(&mut *csv);
    let mut record = ByteRecord::new();
    let mut waiting = merges.iter().peekable();
    // For each column, the last row that a merge covers.
    let mut merged_until = vec![0; limits::COLUMNS];
    let mut covered = Vec::new();
    for row in 1..=last_row {
        if !reader.read_byte_record(&mut record).map_err(Failure::temporary)? {
            break;
        }
        let mut first_cells = Vec::new();
        while let Some(merge) = waiting.next_if(|merge| *merge.rows.start() <= row) {
            merged_until[merge.columns.clone()].fill(*merge.rows.end());
            first_cells.push(*merge.columns.start());
        }
        covered.clear();
        covered.extend(record.iter().zip(&merged_until).map(|(cell, &until)| until >= row && !cell.is_empty()));
        for column in first_cells {
            if let Some(first) = covered.get_mut(column) {
                *first = false;
            }
        }
        visit(&record, &covered).map_err(Failure::temporary)?;
    }
    csv.rewind().map_err(Failure::temporary)
}

/// The text that a workbook's cells share, each piece found by its number.
#[derive(Default)]
pub struct SharedText {
    all: String,
    ends: Vec<usize>,
}

impl SharedText {
    pub fn push(&mut self, text: &str) {
        self.all.push_str(text);
        self.ends.push(self.all.len());
    }

    pub fn get(&self, index: usize) -> Result<Value<'_>, Failure> {
        let end = *self.ends.get(index).ok_or_else(|| Failure::damaged("the text of a cell is missing"))?;
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
        Ok(Value::Text(&self.all[start..end]))
    }
}
