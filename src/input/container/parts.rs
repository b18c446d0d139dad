//! Finds the parts of an xlsx or xlsb workbook by their relationships (ECMA-376 part 2).

use std::collections::HashSet;

use super::calculation::Calculation;
use super::epoch::Epoch;
use super::failure::Failure;
use super::foreign::Foreign;
use super::format::Format;
use super::package::{self, Package, ZipPart};
use super::sheet::{SHEETS, SharedText, SheetWriter, Sheets, TOO_MANY_SHEETS};
use super::xml::Xml;

/// The two kinds have the same parts, one in XML and the other in binary records.
pub struct Dialect {
    pub outline: fn(ZipPart) -> Result<Workbook, Failure>,
    pub formats: fn(ZipPart) -> Result<Vec<Format>, Failure>,
    pub shared_text: fn(ZipPart) -> Result<SharedText, Failure>,
    pub sheet: fn(ZipPart, &Workbook, &mut SheetWriter) -> Result<(), Failure>,
}

#[derive(Default)]
pub struct Workbook {
    pub listed: Vec<Listed>,
    pub epoch: Epoch,
    pub calculation: Calculation,
    pub formats: Vec<Format>,
    pub shared: SharedText,
}

/// The parts that one part refers to.
struct Related(Vec<Relationship>);

struct Relationship {
    id: String,
    /// The last word of its type, such as `worksheet`.
    kind: String,
    part: String,
}

/// A sheet as the workbook lists it.
pub struct Listed {
    pub name: String,
    pub visible: bool,
    pub relationship: String,
}

pub fn read(package: &mut Package, main_part: &str, dialect: &Dialect, sheets: &mut Sheets) -> Result<(), Failure> {
    let mut workbook = (dialect.outline)(package.held(main_part)?)?;
    let related = Related::to(package, main_part)?;
    if let Some(part) = related.of_kind("styles").filter(|part| package.has(part)) {
        workbook.formats = (dialect.formats)(package.held(part)?)?;
    }
    if let Some(part) = related.of_kind("sharedStrings").filter(|part| package.has(part)) {
        workbook.shared = (dialect.shared_text)(package.held(part)?)?;
    }
    let mut used = HashSet::new();
    for listed in &workbook.listed {
        if let Some(part) = related.worksheet(listed)? {
            if !used.insert(package::key(part)) {
                return Err(package::part_twice());
            }
            let part = package.streamed(part)?;
            sheets.add(&listed.name, listed.visible, workbook.epoch, |out| (dialect.sheet)(part, &workbook, out))?;
        }
    }
    Ok(())
}

pub fn main_part(package: &mut Package) -> Result<String, Failure> {
    let others = [
        ("word/document.xml", Foreign::Word),
        ("ppt/presentation.xml", Foreign::Presentation),
        ("Index/Document.iwa", Foreign::Numbers),
    ];
    if let Some(&(_, kind)) = others.iter().find(|(part, _)| package.has(part)) {
        return Err(Failure::Foreign(kind));
    }
    let related = if package.has("_rels/.rels") { Related::to(package, "")? } else { Related(Vec::new()) };
    let usual = ["xl/workbook.xml", "xl/workbook.bin"].into_iter().find(|part| package.has(part));
    related.of_kind("officeDocument").or(usual).map(str::to_owned).ok_or(Failure::Foreign(Foreign::Zip))
}

impl Related {
    fn to(package: &mut Package, part: &str) -> Result<Related, Failure> {
        let (folder, name) = part.rsplit_once('/').unwrap_or(("", part));
        let mut all = Vec::new();
        Xml::new(package.held(&format!("{folder}/_rels/{name}.rels"))?)?.each_tag(|tag| {
            if let (Some(id), Some(kind), Some(target)) = (tag.get("Id")?, tag.get("Type")?, tag.get("Target")?) {
                let kind = kind.rsplit('/').next().unwrap_or_default().to_owned();
                all.push(Relationship { id, kind, part: resolved(folder, &target) });
            }
            if all.len() > 16 * SHEETS { Err(TOO_MANY_SHEETS) } else { Ok(()) }
        })?;
        Ok(Related(all))
    }

    fn of_kind(&self, kind: &str) -> Option<&str> {
        self.0.iter().find(|related| related.kind == kind).map(|related| related.part.as_str())
    }

    /// The part of a sheet, unless it is a chart, a dialog or a macro.
    fn worksheet(&self, sheet: &Listed) -> Result<Option<&str>, Failure> {
        // An old macro module is listed as a sheet that has no part.
        if sheet.relationship.is_empty() && !sheet.visible {
            return Ok(None);
        }
        let mut named = self.0.iter().filter(|related| related.id == sheet.relationship);
        let related = named.next().ok_or_else(|| Failure::damaged("one of its sheets is missing"))?;
        if named.any(|other| other.part != related.part) {
            return Err(package::part_twice());
        }
        Ok((related.kind == "worksheet").then_some(&related.part))
    }
}

fn resolved(folder: &str, target: &str) -> String {
    let start = if target.starts_with('/') { "" } else { folder };
    let mut steps = Vec::new();
    for step in start.split('/').chain(target.split(['/', '\\'])) {
        match step {
            "" | "." => {}
            ".." => drop(steps.pop()),
            _ => steps.push(step),
        }
    }
    steps.join("/")
}
