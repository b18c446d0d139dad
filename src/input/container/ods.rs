//! OpenDocument spreadsheets: ods (OpenDocument 1.3 part 3, section 9).

use std::io::Read;
use std::ops::Range;

use super::epoch::Epoch;
use super::failure::Failure;
use super::foreign::Foreign;
use super::format::{Format, iso_duration};
use super::ods_styles::OdsStyles;
use super::package::Package;
use super::sheet::{Merge, SheetWriter, Sheets, Value};
use super::xml::{self, Node, Tag, Xml};
use crate::input::limits;

const MANIFEST: &str = "META-INF/manifest.xml";

struct Table<'a> {
    styles: &'a OdsStyles,
    column_formats: Vec<&'a Format>,
    next_row: u64,
}

/// One row, or several that are alike.
struct Row<'a> {
    numbers: Range<u64>,
    format: Option<&'a Format>,
    hidden: bool,
}

/// One cell, or several side by side that are alike.
struct Cell<'a> {
    columns: Range<usize>,
    rows_spanned: u64,
    columns_spanned: usize,
    format: Option<&'a Format>,
    holds: Holds,
    has_formula: bool,
    /// What the spreadsheet showed when it saved the cell.
    shown: Option<String>,
}

enum Holds {
    WhatIsShown,
    Number(f64),
    Percentage(f64),
    Date(String),
    Truth(bool),
    Text(String),
}

pub fn read(package: &mut Package, sheets: &mut Sheets) -> Result<(), Failure> {
    refuse_others(package)?;
    let mut styles = OdsStyles::default();
    if package.has("styles.xml") {
        document(Xml::new(package.held("styles.xml")?)?, &mut styles, sheets)?;
    }
    document(Xml::new(package.streamed("content.xml")?)?, &mut styles, sheets)
}

fn refuse_others(package: &mut Package) -> Result<(), Failure> {
    if package.has("mimetype") {
        let mut kind = String::new();
        package.held("mimetype")?.take(200).read_to_string(&mut kind)?;
        if !kind.contains("spreadsheet") {
            return Err(Failure::Foreign(Foreign::Document));
        }
    } else if !package.has(MANIFEST) {
        return Err(Failure::Foreign(Foreign::Zip));
    }
    if !package.has(MANIFEST) {
        return Ok(());
    }
    Xml::new(package.held(MANIFEST)?)?.each_tag(|tag| {
        if tag.name() == "encryption-data" { Err(Failure::Foreign(Foreign::Encrypted)) } else { Ok(()) }
    })
}

fn document(mut xml: Xml, styles: &mut OdsStyles, sheets: &mut Sheets) -> Result<(), Failure> {
    let mut epoch = Epoch::From1900;
    loop {
        let tag = match xml.next()? {
            Node::Open(tag) => tag,
            Node::End => return Ok(()),
            _ => continue,
        };
        match tag.name() {
            "styles" | "automatic-styles" => styles.read(&mut xml)?,
            "table" => {
                let name = tag.get("name")?.unwrap_or_default();
                let visible = !tag.get("style-name")?.is_some_and(|style| styles.hides_table(&style));
                let table = Table { styles, column_formats: Vec::new(), next_row: 1 };
                sheets.add(&name, visible, epoch, |out| table.read(&mut xml, out))?;
            }
            "null-date" if tag.get("date-value")?.is_some_and(|day| day.starts_with("1904")) => epoch = Epoch::From1904,
            "document-content" | "document-styles" | "body" | "spreadsheet" | "calculation-settings" => {}
            _ => xml.skip()?,
        }
    }
}

impl<'a> Table<'a> {
    fn read(mut self, xml: &mut Xml, out: &mut SheetWriter) -> Result<(), Failure> {
        let depth = xml.depth();
        while xml.depth() >= depth {
            let Node::Open(tag) = xml.next()? else { continue };
            match tag.name() {
                "table-column" => {
                    let format = self.default_format(&tag)?.unwrap_or(&Format::Plain);
                    let columns =
                        self.column_formats.len().saturating_add(count(&tag, "number-columns-repeated")? as usize);
                    self.column_formats.resize(columns.min(limits::COLUMNS), format);
                }
                "table-row" if out.wants(self.next_row) => {
                    let row = self.row(&tag)?;
                    self.next_row = row.numbers.end;
                    let cells = self.cells(xml)?;
                    self.write(&row, &cells, out)?;
                }
                "table-columns" | "table-column-group" | "table-header-columns" => {}
                "table-rows" | "table-row-group" | "table-header-rows" => {}
                _ => xml.skip()?,
            }
        }
        Ok(())
    }

    fn default_format(&self, tag: &Tag) -> Result<Option<&'a Format>, Failure> {
        Ok(tag.get("default-cell-style-name")?.map(|style| self.styles.format(&style)))
    }

    fn row(&self, tag: &Tag) -> Result<Row<'a>, Failure> {
        let is_flat = tag.get("style-name")?.is_some_and(|style| self.styles.hides_row(&style));
        Ok(Row {
            numbers: self.next_row..self.next_row + u64::from(count(tag, "number-rows-repeated")?),
            format: self.default_format(tag)?,
            hidden: is_flat || tag.get("visibility")?.is_some_and(|state| state != "visible"),
        })
    }

    /// Those of the open row that hold or merge something. Empty ones may be repeated a million times.
    fn cells(&self, xml: &mut Xml) -> Result<Vec<Cell<'a>>, Failure> {
        let depth = xml.depth();
        let mut cells = Vec::new();
        let mut next_column = 0;
        let mut bytes = 0;
        while xml.depth() >= depth {
            let Node::Open(tag) = xml.next()? else { continue };
            if !matches!(tag.name(), "table-cell" | "covered-table-cell") {
                xml.skip()?;
                continue;
            }
            let mut cell = self.cell(&tag, next_column)?;
            cell.shown = paragraphs(xml)?;
            next_column = cell.columns.end;
            // One cell past the limit is enough for it to be noticed.
            if cells.len() <= limits::COLUMNS
                && (cell.is_merged() || !matches!(cell.value(&Format::Plain), Value::Text("")))
            {
                bytes += cell.bytes();
                cells.push(cell);
            }
            if bytes > limits::HELD_WORKBOOK_BYTES {
                return Err(Failure::Limit("has a row of more than 128 MiB"));
            }
        }
        Ok(cells)
    }

    fn cell(&self, tag: &Tag, column: usize) -> Result<Cell<'a>, Failure> {
        let mut cell = Cell {
            columns: column..column.saturating_add(1),
            rows_spanned: 1,
            columns_spanned: 1,
            format: None,
            holds: Holds::WhatIsShown,
            has_formula: false,
            shown: None,
        };
        let mut is_percentage = false;
        let mut is_error = false;
        let mut is_text = false;
        let mut own_text = None;
        tag.each(|name, value| {
            let count = || xml::number::<u32>(value).map(|count| count.max(1));
            match (name, value) {
                ("number-columns-repeated", _) => cell.columns.end = column.saturating_add(count()? as usize),
                ("number-columns-spanned", _) => cell.columns_spanned = count()? as usize,
                ("number-rows-spanned", _) => cell.rows_spanned = count()?.into(),
                ("style-name", _) => cell.format = Some(self.styles.format(value)),
                ("formula", _) => cell.has_formula = true,
                ("value-type", "percentage") => is_percentage = true,
                ("value-type", "error") => is_error = true,
                ("value-type", "string") => is_text = true,
                ("string-value", _) => own_text = tag.get(name)?,
                (_, "") => {}
                ("value", _) => cell.holds = value.trim().parse().map_or(Holds::WhatIsShown, Holds::Number),
                ("date-value", _) => cell.holds = Holds::Date(value.to_owned()),
                ("time-value", _) => cell.holds = Holds::Text(iso_duration(value)),
                ("boolean-value", _) => cell.holds = Holds::Truth(xml::is_true(value)),
                _ => {}
            }
            Ok(())
        })?;
        cell.holds = match cell.holds {
            _ if is_error => Holds::WhatIsShown,
            _ if is_text => own_text.map_or(Holds::WhatIsShown, Holds::Text),
            Holds::Number(number) if is_percentage => Holds::Percentage(number),
            holds => holds,
        };
        Ok(cell)
    }

    fn write(&self, row: &Row, cells: &[Cell], out: &mut SheetWriter) -> Result<(), Failure> {
        if row.hidden {
            out.hide(row.numbers.start..=row.numbers.end - 1);
        }
        for number in row.numbers.clone() {
            if cells.is_empty() || !out.wants(number) {
                break;
            }
            for cell in cells {
                for column in cell.columns.clone().take(limits::COLUMNS + 1) {
                    let format = cell.format.or(row.format).or(self.column_formats.get(column).copied());
                    out.put(number, column, cell.value(format.unwrap_or(&Format::Plain)))?;
                    if cell.is_merged() {
                        let columns = column..=column.saturating_add(cell.columns_spanned - 1);
                        out.merge(Merge { rows: number..=number + cell.rows_spanned - 1, columns })?;
                    }
                    if column >= limits::COLUMNS {
                        break;
                    }
                }
            }
        }
        Ok(())
    }
}

impl Cell<'_> {
    fn is_merged(&self) -> bool {
        self.columns.start < limits::COLUMNS && (self.rows_spanned > 1 || self.columns_spanned > 1)
    }

    fn bytes(&self) -> u64 {
        let own = if let Holds::Text(text) | Holds::Date(text) = &self.holds { text.len() } else { 0 };
        (own + self.shown.as_ref().map_or(0, String::len)) as u64
    }

    fn value<'a>(&'a self, format: &'a Format) -> Value<'a> {
        let value = match &self.holds {
            Holds::WhatIsShown => Value::Text(self.shown.as_deref().unwrap_or_default()),
            Holds::Text(text) if text.is_empty() => return Value::Text(self.shown.as_deref().unwrap_or_default()),
            Holds::Text(text) => Value::Text(text),
            // A style cannot describe every format that shows leading zeros, but the cell tells what was shown.
            Holds::Number(number)
                if let Some(code) = self.shown.as_deref().filter(|shown| is_padded(shown, *number)) =>
            {
                Value::Text(code)
            }
            Holds::Number(number) => Value::Number(*number, format),
            Holds::Percentage(number) => Value::Number(*number, &Format::Percent),
            Holds::Date(text) => Value::IsoDate(text),
            Holds::Truth(truth) => Value::Truth(*truth),
        };
        // A spreadsheet that calculates a formula saves what it shows, even if that is an empty paragraph.
        match value {
            Value::Number(0.0, _) | Value::Text("") if self.has_formula && self.shown.is_none() => Value::UNCALCULATED,
            _ => value,
        }
    }
}

fn is_padded(shown: &str, number: f64) -> bool {
    shown.starts_with('0') && shown.bytes().all(|byte| byte.is_ascii_digit()) && shown.parse() == Ok(number)
}

fn count(tag: &Tag, attribute: &str) -> Result<u32, Failure> {
    Ok(tag.number(attribute)?.unwrap_or(1).max(1))
}

/// The paragraphs of the open cell, without its comments and drawings.
fn paragraphs(xml: &mut Xml) -> Result<Option<String>, Failure> {
    let depth = xml.depth();
    let mut shown: Option<String> = None;
    while xml.depth() >= depth {
        let in_paragraph = xml.depth() > depth;
        match (xml.next()?, &mut shown) {
            (Node::Text(more), Some(text)) if in_paragraph => xml::append(text, &more)?,
            (Node::Open(tag), Some(text)) if in_paragraph => match tag.name() {
                "s" => xml::append(text, &" ".repeat((count(&tag, "c")? as usize).min(limits::ROW_BYTES + 1)))?,
                "tab" => xml::append(text, "\t")?,
                "line-break" => xml::append(text, "\n")?,
                "annotation" | "frame" => xml.skip()?,
                _ => {}
            },
            (Node::Open(tag), _) if !matches!(tag.name(), "p" | "h") => xml.skip()?,
            (Node::Open(_), Some(text)) => xml::append(text, "\n")?,
            (Node::Open(_), None) => shown = Some(String::new()),
            _ => {}
        }
    }
    Ok(shown)
}
