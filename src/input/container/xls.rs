//! Workbooks of Excel 5 to 2003: xls ([MS-XLS]).

use std::io::{BufReader, Read};
use std::io::{Seek, SeekFrom};

use encoding_rs::WINDOWS_1252;

use super::binary::{Fields, cut_short, error_value, is_flat};
use super::calculation::{Calculation, Settings};
use super::epoch::Epoch;
use super::failure::Failure;
use super::foreign::Foreign;
use super::format::{Format, Styles};
use super::sheet::{Merge, SharedText, SheetWriter, Sheets, Value};
use super::xls_records::{Characters, Record, Records};
use crate::input::bytes::Bytes;
use crate::input::limits;

// The numbers of records, from section 2.3.2.
const FORMULA: u16 = 0x06;
const END: u16 = 0x0A;
const CALCULATION_MODE: u16 = 0x0D;
const DATE_1904: u16 = 0x22;
const PASSWORD: u16 = 0x2F;
const CODE_PAGE: u16 = 0x42;
const SAVED_BY: u16 = 0x5C;
const UNCALCULATED: u16 = 0x5E;
const CALCULATES_ON_SAVE: u16 = 0x5F;
const SHEET: u16 = 0x85;
const PACKED_NUMBERS: u16 = 0xBD;
const RICH_TEXT: u16 = 0xD6;
const STYLE: u16 = 0xE0;
const MERGES: u16 = 0xE5;
const SHARED_TABLE: u16 = 0xFC;
const SHARED_TEXT: u16 = 0xFD;
const CALCULATED_BY: u16 = 0x1C1;
const DIMENSIONS: u16 = 0x200;
const NUMBER: u16 = 0x203;
const TEXT: u16 = 0x204;
const TRUTH_OR_ERROR: u16 = 0x205;
const FORMULA_TEXT: u16 = 0x207;
const ROW: u16 = 0x208;
const PACKED_NUMBER: u16 = 0x27E;
const FORMAT: u16 = 0x41E;
const BEGIN: u16 = 0x809;
const BEGIN_BEFORE_EXCEL_5: [u16; 3] = [0x009, 0x209, 0x409];

const EXCEL_97: u16 = 0x600;
/// What LibreOffice and OpenOffice write for the name of the user who saved a workbook.
const LIBRE_OFFICE: &str = "Calc";
const TOO_MANY_CELLS: Failure = Failure::Limit("spans more than 8,000,000 cells");

struct Workbook {
    listed: Vec<Listed>,
    characters: Characters,
    epoch: Epoch,
    /// Excel records which version of itself calculated a workbook, and LibreOffice that it saved one. A program that
    /// only writes does neither.
    is_from_spreadsheet: bool,
    formats: Vec<Format>,
    shared: SharedText,
}

struct Listed {
    name: String,
    visible: bool,
    offset: usize,
}

/// Cells may come in any order, so those of a sheet are gathered first.
struct Cell<'a> {
    row: u64,
    column: u16,
    content: Content<'a>,
    formula: Option<Formula>,
}

#[derive(Clone, Copy)]
struct Formula {
    /// To be calculated when the workbook is opened. LibreOffice marks even those that it has calculated.
    is_marked: bool,
}

enum Content<'a> {
    Value(Value<'a>),
    OwnText(String),
}

struct SheetReader<'a> {
    workbook: &'a Workbook,
    cells: Vec<Cell<'a>>,
    settings: Settings,
}

pub fn read(source: &Bytes, sheets: &mut Sheets) -> Result<(), Failure> {
    let stream = stream(source)?;
    let workbook = outline(Records(Fields(&stream)))?;
    let mut spanned = 0;
    let mut bytes_left = stream.len();
    for listed in &workbook.listed {
        let start = stream.get(listed.offset..).ok_or_else(cut_short)?;
        let mut records = Records(Fields(start));
        sheets.add(&listed.name, listed.visible, workbook.epoch, |out| {
            sheet(&mut records, &workbook, &mut spanned, out)
        })?;
        let length = start.len() - records.0.0.len();
        bytes_left = bytes_left.checked_sub(length).ok_or_else(|| Failure::damaged("its sheets overlap"))?;
    }
    Ok(())
}

fn stream(source: &Bytes) -> Result<Vec<u8>, Failure> {
    let mut file = source.open()?;
    let size = file.seek(SeekFrom::End(0))?;
    file.rewind()?;
    if size > limits::HELD_WORKBOOK_BYTES {
        return Err(Failure::Limit("is larger than 128 MiB"));
    }
    let mut compound = cfb::CompoundFile::open(BufReader::new(file))?;
    let others = [
        ("EncryptedPackage", Foreign::Encrypted),
        ("\tDRMContent", Foreign::Encrypted),
        ("WordDocument", Foreign::Word),
        ("PowerPoint Document", Foreign::Presentation),
    ];
    if let Some(&(_, kind)) = others.iter().find(|(name, _)| compound.is_stream(name)) {
        return Err(Failure::Foreign(kind));
    }
    let name = ["Workbook", "Book"].into_iter().find(|name| compound.is_stream(name));
    let name = name.ok_or_else(|| Failure::damaged("it is another kind of Office file, such as an Outlook message"))?;
    let mut stream = Vec::new();
    compound.open_stream(name)?.take(size).read_to_end(&mut stream)?;
    Ok(stream)
}

fn outline(mut records: Records) -> Result<Workbook, Failure> {
    let is_unicode = begin(&mut records)? == EXCEL_97;
    let mut styles = Styles::default();
    let mut workbook = Workbook {
        listed: Vec::new(),
        characters: if is_unicode { Characters::Unicode } else { Characters::CodePage(WINDOWS_1252) },
        epoch: Epoch::From1900,
        is_from_spreadsheet: false,
        formats: Vec::new(),
        shared: SharedText::default(),
    };
    loop {
        let mut record = records.next()?;
        let characters = workbook.characters;
        match record.kind {
            END => return Ok(Workbook { formats: styles.formats(), ..workbook }),
            PASSWORD => return Err(Failure::Foreign(Foreign::Encrypted)),
            DATE_1904 if record.fields.u16()? == 1 => workbook.epoch = Epoch::From1904,
            CODE_PAGE if !is_unicode => {
                let encoding = codepage::to_encoding(record.fields.u16()?).filter(|it| it.is_ascii_compatible());
                workbook.characters = encoding.map_or(characters, Characters::CodePage);
            }
            CALCULATED_BY => workbook.is_from_spreadsheet |= record.fields.0.iter().skip(4).any(|&byte| byte != 0),
            SAVED_BY => workbook.is_from_spreadsheet |= record.text(characters).is_ok_and(|user| user == LIBRE_OFFICE),
            FORMAT => {
                // A record that holds no code defines nothing, and leaves every cell whole.
                if let Ok((id, code)) = record.format(characters) {
                    styles.define(id.into(), &code);
                }
            }
            STYLE => {
                let _font = record.fields.u16()?;
                styles.add_style(record.fields.u16()?.into());
            }
            SHEET => {
                let offset = record.fields.u32()? as usize;
                let [state, kind] = record.fields.array()?;
                if kind == 0 {
                    workbook.listed.push(Listed {
                        name: record.short_text(characters)?,
                        visible: state & 3 == 0,
                        offset,
                    });
                }
            }
            SHARED_TABLE => {
                let _counts = record.fields.take(8)?;
                while record.has_more() {
                    workbook.shared.push(&record.text(characters)?);
                }
            }
            _ => {}
        }
    }
}

/// The version of the format.
fn begin(records: &mut Records) -> Result<u16, Failure> {
    let mut record = records.next()?;
    match record.kind {
        BEGIN => record.fields.u16(),
        kind if BEGIN_BEFORE_EXCEL_5.contains(&kind) => Err(Failure::Foreign(Foreign::Excel4)),
        _ => Err(Failure::damaged("it is damaged")),
    }
}

fn sheet(records: &mut Records, workbook: &Workbook, spanned: &mut u64, out: &mut SheetWriter) -> Result<(), Failure> {
    begin(records)?;
    let settings = Settings { is_requested: false, is_manual: false, calculates_on_save: true };
    let mut reader = SheetReader { workbook, cells: Vec::new(), settings };
    // A chart on the sheet has records of its own, some of which look like cells.
    let mut open_charts = 0_u32;
    loop {
        let mut record = records.next()?;
        match record.kind {
            BEGIN => open_charts += 1,
            END if open_charts == 0 => break,
            END => open_charts -= 1,
            _ if open_charts > 0 => {}
            DIMENSIONS if out.is_whole() => *spanned += span(record.fields)?,
            ROW => hide(record.fields, out)?,
            MERGES => {
                for _ in 0..record.fields.u16()? {
                    let rows = row(&mut record.fields)?..=row(&mut record.fields)?;
                    out.merge(Merge { rows, columns: record.fields.u16()?.into()..=record.fields.u16()?.into() })?;
                }
            }
            _ => reader.take(record)?,
        }
        if *spanned > limits::XLS_CELLS || reader.cells.len() as u64 > limits::XLS_CELLS {
            return Err(TOO_MANY_CELLS);
        }
    }
    reader.write(out)
}

fn row(fields: &mut Fields) -> Result<u64, Failure> {
    Ok(u64::from(fields.u16()?) + 1)
}

fn span(mut fields: Fields) -> Result<u64, Failure> {
    let has_long_rows = fields.0.len() >= 14;
    let mut next_row = || if has_long_rows { fields.u32() } else { fields.u16().map(u32::from) };
    let rows = next_row()?..next_row()?;
    let columns = fields.u16()?..fields.u16()?;
    Ok(rows.len() as u64 * columns.len() as u64)
}

fn hide(mut fields: Fields, out: &mut SheetWriter) -> Result<(), Failure> {
    let row = row(&mut fields)?;
    let _columns = fields.take(4)?;
    let height = fields.u16()?;
    let _unused = fields.take(4)?;
    let flags = fields.u8()?;
    let has_own_height = flags & 0x40 != 0;
    if flags & 0x20 != 0 || (has_own_height && is_flat(height)) {
        out.hide(row..=row);
    }
    Ok(())
}

impl<'a> SheetReader<'a> {
    fn take(&mut self, mut record: Record) -> Result<(), Failure> {
        match record.kind {
            UNCALCULATED => self.settings.is_requested = true,
            CALCULATION_MODE => self.settings.is_manual = record.fields.0 == [0, 0],
            CALCULATES_ON_SAVE => self.settings.calculates_on_save = record.fields.0 != [0, 0],
            FORMULA_TEXT => {
                let text = record.text(self.workbook.characters)?;
                if let Some(formula) = self.cells.last_mut() {
                    formula.content = Content::OwnText(text);
                }
            }
            PACKED_NUMBERS => {
                let row = row(&mut record.fields)?;
                let first = record.fields.u16()?;
                for column in (first..=u16::MAX).take(record.fields.0.len() / 6) {
                    let content = self.content(PACKED_NUMBER, &mut record)?;
                    self.cells.push(Cell { row, column, content, formula: None });
                }
            }
            FORMULA | NUMBER | PACKED_NUMBER | RICH_TEXT | SHARED_TEXT | TEXT | TRUTH_OR_ERROR => {
                let row = row(&mut record.fields)?;
                let column = record.fields.u16()?;
                let content = self.content(record.kind, &mut record)?;
                let formula = match record.kind {
                    FORMULA => Some(Formula { is_marked: record.fields.u16()? & 3 != 0 }),
                    _ => None,
                };
                self.cells.push(Cell { row, column, content, formula });
            }
            _ => {}
        }
        Ok(())
    }

    fn content(&self, kind: u16, record: &mut Record) -> Result<Content<'a>, Failure> {
        let fields = &mut record.fields;
        let style = fields.u16()?.into();
        Ok(Content::Value(match kind {
            NUMBER => Value::styled(fields.f64()?, &self.workbook.formats, style),
            PACKED_NUMBER => Value::styled(fields.packed_number()?, &self.workbook.formats, style),
            SHARED_TEXT => self.workbook.shared.get(fields.u32()? as usize)?,
            FORMULA => self.result(fields, style)?,
            TRUTH_OR_ERROR => match fields.array()? {
                [truth, 0] => Value::Truth(truth != 0),
                [code, _] => error_value(code),
            },
            _ => return record.text(self.workbook.characters).map(Content::OwnText),
        }))
    }

    fn result(&self, fields: &mut Fields, style: usize) -> Result<Value<'a>, Failure> {
        let result: [u8; 8] = fields.array()?;
        Ok(match result {
            // Until the text itself comes, in a record of its own.
            [0, .., 0xFF, 0xFF] => Value::UNCALCULATED,
            [1, _, truth, .., 0xFF, 0xFF] => Value::Truth(truth != 0),
            [2, _, code, .., 0xFF, 0xFF] => error_value(code),
            [.., 0xFF, 0xFF] => Value::Text(""),
            _ => Value::styled(f64::from_le_bytes(result), &self.workbook.formats, style),
        })
    }

    fn write(mut self, out: &mut SheetWriter) -> Result<(), Failure> {
        self.cells.sort_by_key(|cell| cell.row);
        for cell in &self.cells {
            let value = match &cell.content {
                Content::Value(value) => *value,
                Content::OwnText(text) => Value::Text(text),
            };
            match cell.formula {
                Some(formula) => {
                    out.put_result(cell.row, cell.column.into(), value, self.calculation(formula, value))?
                }
                None => out.put(cell.row, cell.column.into(), value)?,
            }
        }
        Ok(())
    }

    /// Programs that write xls without calculating it leave empty text, or a 0 that is marked to be calculated.
    fn calculation(&self, formula: Formula, result: Value) -> Calculation {
        let could_be_left = formula.is_marked || matches!(result, Value::Text(""));
        match self.settings.calculation() {
            // A spreadsheet says so itself when it saves a sheet that is not calculated.
            _ if self.workbook.is_from_spreadsheet && !self.settings.is_requested => Calculation::Done,
            Calculation::Done if could_be_left => Calculation::Unknown,
            said => said,
        }
    }
}
