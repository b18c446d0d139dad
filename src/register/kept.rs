//! The sheets that a batch keeps, stored as what is new since the batch before.
//!
//! Each batch keeps every worksheet so far, and nearly all of them are the last batch's. So the sheets are written out
//! as lines, one for each heading, row and note, and a run of lines that the last batch had is stored as its position:
//!
//! ```text
//! =0,412
//! {"row":{"cells":[{"date":"2026-10-03"},{"money":"42000.00"}],"total":false}}
//! =412,96
//! ```
//!
//! Format 1 stored each batch's sheets whole, as JSON.

use std::borrow::Cow;
use std::collections::HashMap;
use std::rc::Rc;

use serde::{Deserialize, Serialize};

use super::history::Register;
use super::store::damaged;
use crate::base::problem::Problem;
use crate::base::table::{Row, Section, Sheet, Table};

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum KeptPart<'a> {
    Sheet(Cow<'a, str>),
    Section(Cow<'a, str>),
    Table(Cow<'a, str>, Cow<'a, [String]>),
    Row(Cow<'a, Row>),
    Note(Cow<'a, str>),
}

fn lines_of(sheets: &[Sheet]) -> Option<Vec<Rc<str>>> {
    let mut parts = Vec::new();
    for sheet in sheets {
        parts.push(KeptPart::Sheet(sheet.name.as_str().into()));
        for section in &sheet.sections {
            parts.push(KeptPart::Section(section.title.as_str().into()));
            for table in &section.tables {
                parts.push(KeptPart::Table(table.title.as_str().into(), table.columns.as_slice().into()));
                parts.extend(table.rows.iter().map(|row| KeptPart::Row(Cow::Borrowed(row))));
            }
            parts.extend(section.notes.iter().map(|note| KeptPart::Note(note.to_string().into())));
        }
    }
    parts.iter().map(|part| serde_json::to_string(part).ok().map(Rc::from)).collect()
}

fn sheets_of(lines: &[Rc<str>]) -> Option<Vec<Sheet>> {
    fn section(sheets: &mut [Sheet]) -> Option<&mut Section> {
        sheets.last_mut()?.sections.last_mut()
    }
    let mut sheets = Vec::new();
    for line in lines {
        match serde_json::from_str(line).ok()? {
            KeptPart::Sheet(name) => sheets.push(Sheet { name: name.into(), sections: Vec::new() }),
            KeptPart::Section(title) => {
                sheets.last_mut()?.sections.push(Section { title: title.into(), ..Section::default() })
            }
            KeptPart::Table(title, columns) => {
                section(&mut sheets)?.tables.push(Table {
                    title: title.into(),
                    columns: columns.into(),
                    ..Table::default()
                });
            }
            KeptPart::Row(row) => section(&mut sheets)?.tables.last_mut()?.rows.push(row.into_owned()),
            KeptPart::Note(note) => section(&mut sheets)?.add_note(note.into_owned()),
        }
    }
    Some(sheets)
}

fn shorten(lines: &[Rc<str>], before: &[Rc<str>]) -> String {
    let mut positions: HashMap<&str, Vec<usize>> = HashMap::new();
    before.iter().enumerate().for_each(|(position, line)| positions.entry(line).or_default().push(position));
    let mut stored = String::new();
    let mut rest = lines;
    let mut reached = 0;
    while let Some(line) = rest.first() {
        // Headings repeat, so the next place where the line stood is likelier to go on matching than the first.
        let known = positions.get(&**line).map(|all| *all.iter().find(|&&from| from >= reached).unwrap_or(&all[0]));
        let length =
            known.map_or(1, |from| rest.iter().zip(&before[from..]).take_while(|(new, old)| new == old).count());
        match known {
            Some(from) => {
                stored += &format!("={from},{length}");
                reached = from + length;
            }
            None => stored += line,
        }
        stored.push('\n');
        rest = &rest[length..];
    }
    stored
}

fn lengthen(stored: &str, before: &[Rc<str>]) -> Option<Vec<Rc<str>>> {
    let mut lines = Vec::new();
    for line in stored.lines() {
        match line.strip_prefix('=').and_then(|run| run.split_once(',')) {
            Some((from, length)) => {
                lines.extend_from_slice(before.get(from.parse().ok()?..)?.get(..length.parse().ok()?)?);
            }
            None => lines.push(line.into()),
        }
    }
    Some(lines)
}

impl Register {
    fn lines_through(&self, number: u32) -> Option<Vec<Rc<str>>> {
        let batches = || self.batches().filter(|(_, batch)| batch.number <= number);
        let mut lines = match batches().rfind(|(record, _)| record.is_format_1()) {
            Some((_, batch)) => lines_of(&serde_json::from_str::<Vec<Sheet>>(&batch.sheets).ok()?)?,
            None => Vec::new(),
        };
        for (_, batch) in batches().filter(|(record, _)| !record.is_format_1()) {
            lines = lengthen(&batch.sheets, &lines)?;
        }
        Some(lines)
    }

    /// The trial balance, worksheets and checklist as they stood when that batch was approved.
    pub fn sheets(&self, number: u32) -> Result<Vec<Sheet>, Problem> {
        self.lines_through(number).and_then(|lines| sheets_of(&lines)).ok_or_else(|| unreadable(number))
    }

    /// The sheets as that batch stores them.
    pub(super) fn to_keep(&self, sheets: &[Sheet], number: u32) -> Result<String, Problem> {
        let both = lines_of(sheets).zip(self.lines_through(number - 1));
        both.map(|(lines, before)| shorten(&lines, &before)).ok_or_else(|| unreadable(number - 1))
    }
}

fn unreadable(number: u32) -> Problem {
    damaged(&format!("the sheets of batch {number} cannot be read"))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn lines(words: &[u8]) -> Vec<Rc<str>> {
        words.iter().map(|word| Rc::from(format!("\"{word}\""))).collect()
    }

    #[test]
    fn only_new_lines_are_stored() {
        assert_eq!(shorten(&lines(&[1, 2, 9, 1, 3]), &lines(&[1, 2, 1, 3])), "=0,2\n\"9\"\n=2,2\n");
        assert_eq!(lengthen("=3,2\n", &lines(&[1, 2, 1, 3])), None);
    }

    proptest! {
        #![proptest_config(crate::seeded(128))]

        #[test]
        fn what_is_shortened_comes_back(new in prop::collection::vec(0..6_u8, 0..30), old in prop::collection::vec(0..6_u8, 0..30)) {
            prop_assert_eq!(lengthen(&shorten(&lines(&new), &lines(&old)), &lines(&old)), Some(lines(&new)));
        }
    }
}
