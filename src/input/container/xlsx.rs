//! Workbooks in SpreadsheetML: xlsx and xlsm (ECMA-376 part 1, section 18).

use rayon::prelude::*;

use super::calculation::{Calculation, Settings};
use super::encoding::as_utf8;
use super::epoch::Epoch;
use super::failure::Failure;
use super::format::{Format, Styles};
use super::package::ZipPart;
use super::parts::{Dialect, Listed, Workbook};
use super::sheet::{Merge, SHEETS, SharedText, SheetWriter, TOO_MANY_SHEETS, Value};
use super::stretches::Stretches;
use super::xml::{self, Node, Tag, Xml};
use crate::input::thresholds::LEAST_ROW_HEIGHT;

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
    /// Its row and column.
    position: Option<(u64, usize)>,
    style: usize,
    holds: Holds,
    has_formula: bool,
    has_value: bool,
}

fn outline(part: ZipPart) -> Result<Workbook, Failure> {
    let xml = Xml::new(part)?;
    let mut workbook = Workbook::default();
    xml.each_tag(|tag| {
        match tag.name() {
            "workbookPr" if tag.is_set("date1904")? => workbook.epoch = Epoch::From1904,
            "calcPr" => workbook.calculation = calculation(tag)?,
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

fn calculation(tag: &Tag) -> Result<Calculation, Failure> {
    let is_completed = tag.get("calcCompleted")?.is_none_or(|value| xml::is_true(&value));
    let settings = Settings {
        is_requested: tag.is_set("fullCalcOnLoad")? || !is_completed,
        is_manual: tag.get("calcMode")?.is_some_and(|mode| mode == "manual"),
        calculates_on_save: tag.get("calcOnSave")?.is_none_or(|value| xml::is_true(&value)),
    };
    Ok(settings.calculation())
}

fn formats(part: ZipPart) -> Result<Vec<Format>, Failure> {
    let mut xml = Xml::new(part)?;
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

fn shared_text(part: ZipPart) -> Result<SharedText, Failure> {
    let mut xml = Xml::new(part)?;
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

/// What a sheet says, in its order. A row or cell that gives no place follows the one before.
enum Said {
    Row { number: Option<u64>, hidden: bool },
    Cell(Cell),
    Merge(Merge),
}

/// Parsing is most of the work, so a sheet that is read whole is parsed in stretches of rows, on every core.
fn sheet(part: ZipPart, workbook: &Workbook, out: &mut SheetWriter) -> Result<(), Failure> {
    let is_whole = out.is_whole();
    let mut placer = Placer { workbook, out, row: 0, next_column: 0 };
    let mut stretches = Stretches::new(as_utf8(part)?);
    let mut parsed: Vec<Parsed> = Vec::new();
    let mut waiting = if is_whole { stretches.some()? } else { Vec::new() };
    while !(waiting.is_empty() && parsed.is_empty()) {
        let mut next = Vec::new();
        waiting = rayon::in_place_scope(|scope| {
            scope.spawn(|_| waiting.par_iter().map(|stretch| Parsed::of(stretch)).collect_into_vec(&mut next));
            parsed.drain(..).try_for_each(|stretch| stretch.place(&mut placer))?;
            stretches.some().map_err(Failure::from)
        })?;
        parsed = next;
    }
    parse(Xml::of_utf8(stretches.rest()), |said, text| placer.place(said, text).map(|()| placer.out.wants(placer.row)))
}

/// Gives each thing with its text, for as long as `take` wants more.
fn parse(mut xml: Xml, mut take: impl FnMut(Said, &str) -> Result<bool, Failure>) -> Result<(), Failure> {
    let mut text = String::new();
    loop {
        let tag = match xml.next()? {
            Node::Open(tag) => tag,
            Node::End => return Ok(()),
            _ => continue,
        };
        text.clear();
        let said = match tag.name() {
            "c" => {
                let mut cell = Cell::default();
                cell.describe(&tag)?;
                cell.read(&mut xml, &mut text)?;
                Said::Cell(cell)
            }
            "row" => start_row(&tag)?,
            "mergeCell" => Said::Merge(merge(&tag.get("ref")?.unwrap_or_default())?),
            "worksheet" | "sheetData" | "mergeCells" => continue,
            _ => {
                xml.skip()?;
                continue;
            }
        };
        if !take(said, &text)? {
            return Ok(());
        }
    }
}

/// One stretch, as far as it could be parsed.
struct Parsed {
    /// Each with where its text ends.
    said: Vec<(Said, usize)>,
    text: String,
    end: Result<(), Failure>,
}

impl Parsed {
    fn of(stretch: &[u8]) -> Parsed {
        let mut all = Vec::with_capacity(stretch.len() / 32);
        let mut texts = String::new();
        let end = parse(Xml::of_utf8(stretch), |said, text| {
            texts.push_str(text);
            all.push((said, texts.len()));
            Ok(true)
        });
        Parsed { said: all, text: texts, end }
    }

    fn place(self, placer: &mut Placer) -> Result<(), Failure> {
        let mut start = 0;
        for (said, end) in self.said {
            placer.place(said, &self.text[start..end])?;
            start = end;
        }
        self.end
    }
}

struct Placer<'a> {
    workbook: &'a Workbook,
    out: &'a mut SheetWriter,
    row: u64,
    next_column: usize,
}

impl Placer<'_> {
    fn place(&mut self, said: Said, text: &str) -> Result<(), Failure> {
        match said {
            Said::Row { number, hidden } => {
                self.row = number.unwrap_or(self.row + 1);
                self.next_column = 0;
                if hidden {
                    self.out.hide(self.row..=self.row);
                }
                Ok(())
            }
            Said::Cell(cell) => {
                let (row, column) = cell.position.unwrap_or((self.row, self.next_column));
                self.row = row;
                self.next_column = column + 1;
                let value = cell.value(text, self.workbook)?;
                if cell.has_formula {
                    self.out.put_result(row, column, value, self.workbook.calculation)
                } else {
                    self.out.put(row, column, value)
                }
            }
            Said::Merge(merge) => self.out.merge(merge),
        }
    }
}

fn start_row(tag: &Tag) -> Result<Said, Failure> {
    let mut number = None;
    let mut hidden = false;
    tag.each(|name, value| {
        match name {
            "r" => number = Some(xml::number::<u32>(value)?.into()),
            "hidden" => hidden |= xml::is_true(value),
            "ht" => hidden |= value.parse().is_ok_and(|points: f64| points < LEAST_ROW_HEIGHT),
            _ => {}
        }
        Ok(())
    })?;
    Ok(Said::Row { number, hidden })
}

impl Cell {
    fn describe(&mut self, tag: &Tag) -> Result<(), Failure> {
        tag.each(|name, value| {
            match (name, value) {
                ("r", _) => self.position = Some(position(value)?),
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
        Ok(match self.holds {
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
        })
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
