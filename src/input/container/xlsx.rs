//! Workbooks in SpreadsheetML: xlsx and xlsm (ECMA-376 part 1, section 18).

use super::failure::Failure;
use super::format::{Epoch, Format, Styles};
use super::package::Part;
use super::parts::{Dialect, Listed, Workbook};
use super::sheet::{Merge, SHEETS, SharedText, SheetWriter, TOO_MANY_SHEETS, Value};
use super::xml::{self, Node, Tag, Xml};

pub const DIALECT: Dialect = Dialect { outline, formats, shared_text, sheet };

#[derive(Clone, Copy, Default, PartialEq)]
enum Holds {
    #[default]
    Number,
    SharedText,
    Text,
    Truth,
    IsoDate,
}

#[derive(Default)]
struct Cell {
    column: usize,
    style: usize,
    holds: Holds,
    has_formula: bool,
    has_value: bool,
}

fn outline(part: Part) -> Result<Workbook, Failure> {
    let xml = Xml::new(part);
    let mut workbook = Workbook::default();
    xml.each_tag(|tag| {
        match tag.name() {
            "workbookPr" if tag.is_set("date1904")? => workbook.epoch = Epoch::From1904,
            "calcPr" => workbook.awaits_calculation = tag.is_set("fullCalcOnLoad")?,
            "sheet" if workbook.listed.len() == SHEETS => return Err(TOO_MANY_SHEETS),
            "sheet" => workbook.listed.push(Listed {
                name: tag.get("name")?.unwrap_or_default(),
                visible: tag.get("state")?.is_none_or(|state| state == "visible"),
                relationship: tag.get("id")?.unwrap_or_default(),
            }),
            _ => {}
        }
        Ok(())
    })?;
    Ok(workbook)
}

fn formats(part: Part) -> Result<Vec<Format>, Failure> {
    let mut xml = Xml::new(part);
    let mut styles = Styles::default();
    loop {
        let tag = match xml.next()? {
            Node::Open(tag) => tag,
            Node::End => return Ok(styles.formats()),
            _ => continue,
        };
        match tag.name() {
            // Named styles and conditional formats have tags of the same names as those of cells.
            "cellStyleXfs" | "dxfs" | "extLst" => xml.skip()?,
            "numFmt" => styles.define(format_id(&tag)?, &tag.get("formatCode")?.unwrap_or_default()),
            "xf" => styles.add_style(format_id(&tag)?),
            _ => {}
        }
    }
}

fn format_id(tag: &Tag) -> Result<u32, Failure> {
    Ok(tag.number("numFmtId")?.unwrap_or(0))
}

fn shared_text(part: Part) -> Result<SharedText, Failure> {
    let mut xml = Xml::new(part);
    let mut shared = SharedText::default();
    let mut text = String::new();
    loop {
        match xml.next()? {
            Node::Open(tag) if tag.name() == "si" => {
                text.clear();
                rich_text(&mut xml, &mut text)?;
                unescape(&mut text);
                shared.push(&text);
            }
            Node::End => return Ok(shared),
            _ => {}
        }
    }
}

/// The runs of a text, without their phonetic guides.
fn rich_text(xml: &mut Xml, out: &mut String) -> Result<(), Failure> {
    let depth = xml.depth();
    while xml.depth() >= depth {
        match xml.next()? {
            Node::Open(tag) if tag.name() == "t" => xml.text(out)?,
            Node::Open(tag) if tag.name() == "rPh" => xml.skip()?,
            _ => {}
        }
    }
    Ok(())
}

/// `_x000D_` stands for a character that XML cannot hold.
fn unescape(text: &mut String) {
    if !text.contains("_x") {
        return;
    }
    let escaped = std::mem::take(text);
    let mut rest = escaped.as_str();
    while let Some((before, after)) = rest.split_once("_x") {
        text.push_str(before);
        let digits = after.get(..5).and_then(|code| code.strip_suffix('_'));
        let character = digits.and_then(|digits| u32::from_str_radix(digits, 16).ok()).and_then(char::from_u32);
        match character {
            Some(character) => text.push(character),
            None => text.push_str("_x"),
        }
        rest = if character.is_some() { &after[5..] } else { after };
    }
    text.push_str(rest);
}

fn sheet(part: Part, workbook: &Workbook, out: &mut SheetWriter) -> Result<(), Failure> {
    let mut xml = Xml::new(part);
    let mut row = 0;
    let mut next_column = 0;
    let mut text = String::new();
    while out.wants(row) {
        let tag = match xml.next()? {
            Node::Open(tag) => tag,
            Node::End => break,
            _ => continue,
        };
        match tag.name() {
            "c" => {
                let mut cell = Cell { column: next_column, ..Cell::default() };
                cell.describe(&tag, &mut row)?;
                cell.read(&mut xml, &mut text)?;
                out.put(row, cell.column, cell.value(&text, workbook)?)?;
                next_column = cell.column + 1;
            }
            "row" => {
                row = start_row(&tag, row, out)?;
                next_column = 0;
            }
            "mergeCell" => out.merge(merge(&tag.get("ref")?.unwrap_or_default())?)?,
            "worksheet" | "sheetData" | "mergeCells" => {}
            _ => xml.skip()?,
        }
    }
    Ok(())
}

/// The number of the row that `tag` opens.
fn start_row(tag: &Tag, previous: u64, out: &mut SheetWriter) -> Result<u64, Failure> {
    let mut row = previous + 1;
    let mut hidden = false;
    tag.each(|name, value| {
        match name {
            "r" => row = xml::number::<u32>(value)?.into(),
            "hidden" => hidden |= xml::is_true(value),
            "ht" => hidden |= value.parse() == Ok(0.0),
            _ => {}
        }
        Ok(())
    })?;
    if hidden {
        out.hide(row..=row);
    }
    Ok(row)
}

impl Cell {
    fn describe(&mut self, tag: &Tag, row: &mut u64) -> Result<(), Failure> {
        tag.each(|name, value| {
            match (name, value) {
                ("r", _) => (*row, self.column) = position(value)?,
                ("s", "") | ("t", "n" | "") => {}
                ("s", _) => self.style = xml::number(value)?,
                ("t", "s") => self.holds = Holds::SharedText,
                ("t", "b") => self.holds = Holds::Truth,
                ("t", "d") => self.holds = Holds::IsoDate,
                ("t", _) => self.holds = Holds::Text,
                _ => {}
            }
            Ok(())
        })
    }

    fn read(&mut self, xml: &mut Xml, text: &mut String) -> Result<(), Failure> {
        text.clear();
        loop {
            let tag = match xml.next()? {
                Node::Open(tag) => tag,
                Node::Close => break,
                _ => continue,
            };
            match tag.name() {
                "v" if !self.has_value => {
                    self.has_value = true;
                    xml.text(text)?;
                }
                "is" => {
                    self.has_value = true;
                    self.holds = Holds::Text;
                    text.clear();
                    rich_text(xml, text)?;
                }
                name => {
                    self.has_formula |= name == "f";
                    xml.skip()?;
                }
            }
        }
        if self.holds == Holds::Text {
            unescape(text);
        }
        Ok(())
    }

    fn value<'a>(&self, text: &'a str, workbook: &'a Workbook) -> Result<Value<'a>, Failure> {
        let value = match self.holds {
            Holds::Text if self.has_value => Value::Text(text),
            _ if text.trim_ascii().is_empty() && self.has_formula => Value::UNCALCULATED,
            _ if text.trim_ascii().is_empty() => Value::Text(""),
            Holds::Number => match text.trim_ascii().parse() {
                Ok(number) => Value::styled(number, &workbook.formats, self.style),
                Err(_) => Value::Text(text),
            },
            Holds::SharedText => workbook.shared.get(xml::number(text)?)?,
            Holds::Truth => Value::Truth(xml::is_true(text.trim_ascii())),
            Holds::IsoDate => Value::IsoDate(text),
            Holds::Text => Value::Text(text),
        };
        Ok(value.of_formula(self.has_formula && workbook.awaits_calculation))
    }
}

/// The row and column of a reference such as `B7`.
fn position(reference: &str) -> Result<(u64, usize), Failure> {
    let letters = reference.bytes().take_while(u8::is_ascii_alphabetic).count();
    if !(1..=3).contains(&letters) {
        return Err(Failure::damaged("a cell has no column"));
    }
    let place_of = |letter: u8| usize::from(letter.to_ascii_uppercase() - b'A') + 1;
    let column = reference.bytes().take(letters).fold(0, |column, letter| column * 26 + place_of(letter));
    Ok((xml::number::<u32>(&reference[letters..])?.into(), column - 1))
}

fn merge(range: &str) -> Result<Merge, Failure> {
    let range = range.replace('$', "");
    let (first, last) = range.split_once(':').unwrap_or((&range, &range));
    let (top, left) = position(first)?;
    let (bottom, right) = position(last)?;
    Ok(Merge { rows: top..=bottom, columns: left..=right })
}
