//! What the styles of an ods workbook say: leading zeros, hidden sheets and rows of no height.

use std::collections::{HashMap, HashSet};

use super::failure::Failure;
use super::format::Format;
use super::xml::{Node, Tag, Xml};
use crate::input::limits;
use crate::input::thresholds::LEAST_ROW_HEIGHT;

const STYLES: usize = 500_000;
/// More than any code has, and more than any chain of styles.
const MOST: usize = 64;

#[derive(Default)]
pub struct OdsStyles {
    formats: HashMap<String, Format>,
    cells: HashMap<String, CellStyle>,
    hidden_tables: HashSet<String>,
    flat_rows: HashSet<String>,
    bytes: usize,
}

struct CellStyle {
    format: Option<String>,
    parent: Option<String>,
}

impl OdsStyles {
    /// Reads the rest of the open element, which is a list of styles.
    pub fn read(&mut self, xml: &mut Xml) -> Result<(), Failure> {
        let depth = xml.depth();
        let mut name = String::new();
        while xml.depth() >= depth {
            let Node::Open(tag) = xml.next()? else { continue };
            match tag.name() {
                "number-style" | "currency-style" | "text-style" => {
                    name = self.kept(&tag, "name")?.unwrap_or_default();
                    let format = number_format(xml, &self.formats)?;
                    self.formats.insert(name.clone(), format);
                }
                // A cell under one of these may still call itself a plain number.
                kind @ ("percentage-style" | "boolean-style") => {
                    let format = if kind == "boolean-style" { Format::Truth } else { Format::Percent };
                    name = self.kept(&tag, "name")?.unwrap_or_default();
                    self.formats.insert(name.clone(), format);
                }
                "style" => {
                    name = self.kept(&tag, "name")?.unwrap_or_default();
                    if tag.get("family")?.is_some_and(|family| family == "table-cell") {
                        let format = self.kept(&tag, "data-style-name")?;
                        let parent = self.kept(&tag, "parent-style-name")?;
                        self.cells.insert(name.clone(), CellStyle { format, parent });
                    }
                }
                "table-properties" if tag.get("display")?.is_some_and(|shown| shown == "false") => {
                    self.hidden_tables.insert(name.clone());
                }
                "table-row-properties" if tag.get("row-height")?.is_some_and(|height| is_flat(&height)) => {
                    self.flat_rows.insert(name.clone());
                }
                _ => {}
            }
            if self.formats.len() + self.cells.len() > STYLES {
                return Err(Failure::Limit("has more than 500,000 styles"));
            }
        }
        Ok(())
    }

    /// An attribute that stays in memory.
    fn kept(&mut self, tag: &Tag, attribute: &str) -> Result<Option<String>, Failure> {
        let value = tag.get(attribute)?;
        self.bytes += value.as_ref().map_or(0, String::len);
        if self.bytes as u64 > limits::HELD_WORKBOOK_BYTES {
            return Err(Failure::Limit("has more than 128 MiB of styles"));
        }
        Ok(value)
    }

    pub fn format(&self, cell_style: &str) -> &Format {
        let chain = std::iter::successors(self.cells.get(cell_style), |style| self.cells.get(style.parent.as_ref()?));
        let name = chain.take(MOST).find_map(|style| style.format.as_ref());
        name.and_then(|name| self.formats.get(name)).unwrap_or(&Format::Plain)
    }

    pub fn hides_table(&self, style: &str) -> bool {
        self.hidden_tables.contains(style)
    }

    pub fn hides_row(&self, style: &str) -> bool {
        self.flat_rows.contains(style)
    }
}

fn is_flat(height: &str) -> bool {
    let number = height.trim_end_matches(char::is_alphabetic);
    let points = match &height[number.len()..] {
        "in" => 72.0,
        "cm" => 72.0 / 2.54,
        "mm" => 72.0 / 25.4,
        "pc" => 12.0,
        _ => 1.0,
    };
    number.parse().is_ok_and(|number: f64| number * points < LEAST_ROW_HEIGHT)
}

/// Spells the open number style as Excel would, so that one set of rules serves both.
fn number_format(xml: &mut Xml, known: &HashMap<String, Format>) -> Result<Format, Failure> {
    let mut positive = None;
    let depth = xml.depth();
    let mut code = String::new();
    while xml.depth() >= depth {
        let Node::Open(tag) = xml.next()? else { continue };
        match tag.name() {
            _ if code.len() > 4 * MOST => {}
            "text" => code += &quoted_text(xml)?,
            "number" => {
                let zeros = tag.number("min-integer-digits")?.unwrap_or(0_usize).min(MOST);
                let decimals = tag.number("decimal-places")?.unwrap_or(0_usize).min(MOST);
                code += if tag.is_set("grouping")? { "#," } else { "" };
                code += &digits(xml, zeros)?;
                code += if decimals > 0 { "." } else { "" };
                code += &"0".repeat(decimals);
            }
            // A style in sections names first the one for positive numbers, which has been defined already.
            "map" if positive.is_none() => {
                let format = tag.get("apply-style-name")?.and_then(|name| known.get(&name));
                let is_by_sign = tag.get("condition")?.is_some_and(|it| it.ends_with(">0") || it.ends_with(">=0"));
                positive = Some(if is_by_sign { format.cloned().unwrap_or_default() } else { Default::default() });
            }
            _ => {}
        }
    }
    Ok(positive.unwrap_or_else(|| Format::of(&code)))
}

/// `00"-"000`, from five zeros and a dash that is embedded before the last three.
fn digits(xml: &mut Xml, zeros: usize) -> Result<String, Failure> {
    let depth = xml.depth();
    let mut embedded = HashMap::new();
    while xml.depth() >= depth {
        let Node::Open(tag) = xml.next()? else { continue };
        if let Some(position) = tag.number::<isize>("position")?.and_then(|it| usize::try_from(it).ok()) {
            embedded.insert(position.min(MOST), quoted_text(xml)?);
        }
    }
    let mut code = String::new();
    for place in (0..zeros.max(embedded.keys().max().map_or(0, |last| last + 1))).rev() {
        code.push(if place < zeros { '0' } else { '#' });
        code += embedded.get(&place).map_or("", String::as_str);
    }
    Ok(code)
}

fn quoted_text(xml: &mut Xml) -> Result<String, Failure> {
    let mut text = String::new();
    xml.text(&mut text)?;
    Ok(text.chars().take(MOST).flat_map(|character| ['\\', character]).collect())
}
