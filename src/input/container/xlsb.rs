//! Binary workbooks: xlsb ([MS-XLSB]).

use std::io::{BufRead, BufReader, Read};

use super::binary::{Fields, error_value, is_flat, utf16_units};
use super::calculation::{Calculation, Settings};
use super::epoch::Epoch;
use super::failure::Failure;
use super::format::{Format, Styles};
use super::package::ZipPart;
use super::parts::{Dialect, Listed, Workbook};
use super::sheet::{Merge, SHEETS, SharedText, SheetWriter, TOO_MANY_SHEETS, Value};

// The numbers of records, from section 2.3.2.
const ROW: u32 = 0;
const BLANK: u32 = 1;
const PACKED_NUMBER: u32 = 2;
const ERROR: u32 = 3;
const TRUTH: u32 = 4;
const NUMBER: u32 = 5;
const TEXT: u32 = 6;
const SHARED_TEXT: u32 = 7;
const FORMULA_TEXT: u32 = 8;
const FORMULA_NUMBER: u32 = 9;
const FORMULA_TRUTH: u32 = 10;
const FORMULA_ERROR: u32 = 11;
/// Records 1 to 7 again, for a cell that follows the one before it and so gives no column.
const SHORT_BLANK: u32 = 12;
const SHORT_SHARED_TEXT: u32 = 18;
const SHARED_ITEM: u32 = 19;
const FORMAT: u32 = 44;
const STYLE: u32 = 47;
const RICH_TEXT: u32 = 62;
const END_OF_CELLS: u32 = 146;
const PROPERTIES: u32 = 153;
const SHEET: u32 = 156;
const CALCULATION: u32 = 157;
const MERGE: u32 = 176;
const CELL_STYLES: u32 = 617;
const END_OF_CELL_STYLES: u32 = 618;

const RECORD_BYTES: u32 = 16 << 20;

pub const DIALECT: Dialect = Dialect { outline, formats, shared_text, sheet };

struct Records<'a> {
    part: BufReader<ZipPart<'a>>,
    body: Vec<u8>,
}

impl<'a> Records<'a> {
    fn new(part: ZipPart<'a>) -> Records<'a> {
        Records { part: BufReader::with_capacity(1 << 16, part), body: Vec::new() }
    }

    fn next(&mut self) -> Result<Option<(u32, Fields<'_>)>, Failure> {
        if self.part.fill_buf()?.is_empty() {
            return Ok(None);
        }
        let kind = self.short_number()?;
        let length = self.short_number()?;
        if length > RECORD_BYTES {
            return Err(Failure::Limit("has a record of more than 16 MiB"));
        }
        self.body.resize(length as usize, 0);
        self.part.read_exact(&mut self.body)?;
        Ok(Some((kind, Fields(&self.body))))
    }

    /// Seven bits in each byte; the eighth says that another follows.
    fn short_number(&mut self) -> Result<u32, Failure> {
        let mut number = 0;
        for shift in [0, 7, 14, 21] {
            let mut byte = [0];
            self.part.read_exact(&mut byte)?;
            number |= u32::from(byte[0] & 0x7F) << shift;
            if byte[0] < 0x80 {
                break;
            }
        }
        Ok(number)
    }
}

fn outline(part: ZipPart) -> Result<Workbook, Failure> {
    let mut records = Records::new(part);
    let mut workbook = Workbook::default();
    while let Some((kind, mut fields)) = records.next()? {
        match kind {
            PROPERTIES if fields.u8()? & 1 == 1 => workbook.epoch = Epoch::From1904,
            CALCULATION => workbook.calculation = calculation(fields).unwrap_or_default(),
            SHEET if workbook.listed.len() == SHEETS => return Err(TOO_MANY_SHEETS),
            SHEET => {
                let visible = fields.u32()? == 0;
                let _tab = fields.u32()?;
                let relationship = text(&mut fields)?;
                workbook.listed.push(Listed { name: text(&mut fields)?, visible, relationship });
            }
            _ => {}
        }
    }
    Ok(workbook)
}

/// From the record BrtCalcProp.
fn calculation(mut fields: Fields) -> Result<Calculation, Failure> {
    let _version = fields.u32()?;
    let is_manual = fields.u32()? == 0;
    let _iterations_and_threads = fields.take(16)?;
    let flags = fields.u8()?;
    let on_load = flags & 0x01 != 0;
    let is_incomplete = flags & 0x10 != 0;
    let calculates_on_save = flags & 0x20 != 0;
    Ok(Settings { is_requested: on_load || is_incomplete, is_manual, calculates_on_save }.calculation())
}

fn formats(part: ZipPart) -> Result<Vec<Format>, Failure> {
    let mut records = Records::new(part);
    let mut styles = Styles::default();
    let mut of_cells = false;
    while let Some((kind, mut fields)) = records.next()? {
        match kind {
            FORMAT => styles.define(fields.u16()?.into(), &text(&mut fields)?),
            CELL_STYLES => of_cells = true,
            END_OF_CELL_STYLES => of_cells = false,
            STYLE if of_cells => {
                let _parent = fields.u16()?;
                styles.add_style(fields.u16()?.into());
            }
            _ => {}
        }
    }
    Ok(styles.formats())
}

fn shared_text(part: ZipPart) -> Result<SharedText, Failure> {
    let mut records = Records::new(part);
    let mut shared = SharedText::default();
    while let Some((kind, mut fields)) = records.next()? {
        if kind == SHARED_ITEM {
            let _flags = fields.u8()?;
            shared.push(&text(&mut fields)?);
        }
    }
    Ok(shared)
}

fn text(fields: &mut Fields) -> Result<String, Failure> {
    let length = match fields.u32()? {
        u32::MAX => 0,
        length => length as usize,
    };
    let characters = char::decode_utf16(utf16_units(fields.take(length.saturating_mul(2))?));
    Ok(characters.map(|character| character.unwrap_or(char::REPLACEMENT_CHARACTER)).collect())
}

fn sheet(part: ZipPart, workbook: &Workbook, out: &mut SheetWriter) -> Result<(), Failure> {
    let mut records = Records::new(part);
    let mut row = 1;
    let mut next_column = 0;
    let mut complete = false;
    while let Some((kind, mut fields)) = records.next()? {
        match kind {
            ROW => {
                row = u64::from(fields.u32()?) + 1;
                next_column = 0;
                if !out.wants(row) {
                    return Ok(());
                }
                if is_hidden(fields)? {
                    out.hide(row..=row);
                }
            }
            BLANK..=SHORT_SHARED_TEXT | RICH_TEXT => {
                let is_short = (SHORT_BLANK..=SHORT_SHARED_TEXT).contains(&kind);
                let column = if is_short { next_column } else { fields.u32()? as usize };
                let kind = if is_short { kind - SHORT_BLANK + BLANK } else { kind };
                let mut own_text = String::new();
                let value = value(kind, fields, workbook, &mut own_text)?;
                if (FORMULA_TEXT..=FORMULA_ERROR).contains(&kind) {
                    out.put_result(row, column, value, workbook.calculation)?;
                } else {
                    out.put(row, column, value)?;
                }
                next_column = column.saturating_add(1);
            }
            END_OF_CELLS => complete = true,
            MERGE => {
                let rows = u64::from(fields.u32()?) + 1..=u64::from(fields.u32()?) + 1;
                out.merge(Merge { rows, columns: fields.u32()? as usize..=fields.u32()? as usize })?;
            }
            _ => {}
        }
    }
    if complete { Ok(()) } else { Err(Failure::damaged("it is cut short")) }
}

fn is_hidden(mut row: Fields) -> Result<bool, Failure> {
    let _style = row.u32()?;
    let height = row.u16()?;
    let [_, flags] = row.array()?;
    let has_own_height = flags & 0x20 != 0;
    Ok(flags & 0x10 != 0 || (has_own_height && is_flat(height)))
}

fn value<'a>(kind: u32, mut fields: Fields, workbook: &'a Workbook, own: &'a mut String) -> Result<Value<'a>, Failure> {
    let style = (fields.u32()? & 0xFF_FFFF) as usize;
    Ok(match kind {
        PACKED_NUMBER => Value::styled(fields.packed_number()?, &workbook.formats, style),
        NUMBER | FORMULA_NUMBER => Value::styled(fields.f64()?, &workbook.formats, style),
        ERROR | FORMULA_ERROR => error_value(fields.u8()?),
        TRUTH | FORMULA_TRUTH => Value::Truth(fields.u8()? != 0),
        SHARED_TEXT => workbook.shared.get(fields.u32()? as usize)?,
        TEXT | FORMULA_TEXT | RICH_TEXT => {
            let _flags = fields.take(usize::from(kind == RICH_TEXT))?;
            *own = text(&mut fields)?;
            Value::Text(own)
        }
        _ => Value::Text(""),
    })
}
