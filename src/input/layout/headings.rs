//! Matches a file's headings with the columns that are wanted.
//!
//! Case, spacing and punctuation do not count, but a mark does: "OT $" is dollars, "OT #" is hours and "OT %" is a
//! rate. A name without a mark finds a heading with one only if it is the sole such heading and its mark suits.

use std::collections::HashMap;

use crate::base::names::squashed;
use crate::input::shape::{Holds, Shape};
use crate::input::value::cell;
use crate::input::value::spelling::is_value;

#[derive(Clone, Debug, PartialEq)]
struct Name {
    letters: String,
    mark: Option<char>,
}

impl Name {
    fn of(heading: &str) -> Name {
        let mut letters = squashed(heading);
        let mut mark = ['%', '$', '#'].into_iter().find(|&mark| heading.contains(mark));
        // A unit after the name, as in "Basic Pay (USD)", is a mark too.
        for (unit, sign) in [("usd", '$'), ("percent", '%')] {
            if letters.len() > unit.len() && letters.ends_with(unit) {
                letters.truncate(letters.len() - unit.len());
                mark = mark.or(Some(sign));
            }
        }
        Name { letters, mark }
    }

    /// The cells that it names. `holds` is unknown for a heading that only excludes rows.
    fn find(&self, headings: &[Name], holds: Option<Holds>) -> Vec<usize> {
        let with = |wanted: &dyn Fn(Option<char>) -> bool| -> Vec<usize> {
            let is_it = |heading: &Name| heading.letters == self.letters && wanted(heading.mark);
            (0..headings.len()).filter(|&cell| is_it(&headings[cell])).collect()
        };
        let suits = |mark: Option<char>| match (self.mark, mark) {
            (Some('%'), _) | (_, Some('%')) => false,
            (Some(_), other) => other.is_none(),
            (None, Some('#')) => holds != Some(Holds::Dollars),
            (None, _) => holds != Some(Holds::Count),
        };
        match with(&|mark| mark == self.mark) {
            _ if self.letters.is_empty() && self.mark.is_none() => Vec::new(),
            exact if exact.is_empty() && !self.letters.is_empty() => with(&suits),
            exact => exact,
        }
    }
}

/// For each column of a shape, the cells that hold it.
#[derive(Clone, Debug, Default)]
pub struct Found {
    pub cells: Vec<Vec<usize>>,
    /// Each column for which one name found several cells, and those cells.
    pub ambiguous: Vec<(usize, Vec<usize>)>,
    /// Each column with a heading in the book that the file lacks, and that heading.
    pub absent: Vec<(usize, String)>,
    /// Cells that are not read and need no answer: the book ignores them, or this kind of file does without them.
    pub passed_over: Vec<usize>,
    /// Cells whose sum is only compared with what was read.
    pub compared: Vec<usize>,
}

impl Found {
    pub fn has(&self, column: usize) -> bool {
        !self.cells[column].is_empty()
    }

    pub fn pass_over(&mut self, column: usize) {
        self.passed_over.append(&mut self.cells[column]);
    }

    pub fn count(&self) -> usize {
        self.cells.iter().filter(|cells| !cells.is_empty()).count()
    }

    pub fn column_of(&self, cell: usize) -> Option<usize> {
        self.cells.iter().position(|cells| cells.contains(&cell))
    }
}

pub struct Matcher<'a> {
    pub shape: &'a Shape,
    /// The column of each name and synonym, and whether it is the column's own name.
    known: HashMap<String, (usize, bool)>,
}

impl<'a> Matcher<'a> {
    pub fn new(shape: &'a Shape) -> Matcher<'a> {
        let mut known = HashMap::new();
        for (index, column) in shape.columns.iter().enumerate().filter(|(_, own)| own.by_name && own.headings.is_none())
        {
            known.extend(column.key.synonyms.split_whitespace().map(|synonym| (synonym.to_owned(), (index, false))));
            known.insert(squashed(column.key.name), (index, true));
        }
        Matcher { shape, known }
    }

    /// By the book's headings, else by each column's own name, else by a synonym. What the book ignores is not looked for.
    pub fn find(&self, headings: &[String]) -> Found {
        let names: Vec<Name> = headings.iter().map(|heading| Name::of(heading)).collect();
        let mut found = Found { cells: vec![Vec::new(); self.shape.columns.len()], ..Found::default() };
        let take = |found: &mut Found, column: usize, cells: Vec<usize>| {
            found.cells[column].extend(cells.first());
            found.ambiguous.extend((cells.len() > 1).then_some((column, cells)));
        };
        for (index, column) in self.shape.columns.iter().enumerate() {
            for heading in column.headings.iter().flat_map(|said| &said.value) {
                let mut cells = Name::of(heading).find(&names, Some(column.key.holds));
                if cells.is_empty() {
                    cells.extend(numbered(heading, headings));
                }
                if cells.is_empty() {
                    found.absent.push((index, heading.clone()));
                }
                take(&mut found, index, cells);
            }
        }
        let mapped = found.clone();
        let ignored = cells_ignored(&self.shape.ignore, &names);
        let holds = |column: usize| self.shape.columns[column].key.holds;
        // Dollars that also stand for yes or no, as an agency's share does for enrollment, are still dollars.
        let is_free = |cell: usize, column: usize| {
            mapped.column_of(cell).is_none_or(|other| holds(other) == Holds::YesOrNo && holds(column) == Holds::Dollars)
        };
        for is_own in [true, false] {
            let mut candidates: Vec<Vec<usize>> = vec![Vec::new(); found.cells.len()];
            for name in &names {
                let Some(&(column, _)) = self.known.get(&name.letters).filter(|known| known.1 == is_own) else {
                    continue;
                };
                let plain = Name { letters: name.letters.clone(), mark: None };
                for cell in plain.find(&names, Some(holds(column))).into_iter().filter(|cell| !ignored.contains(cell)) {
                    let is_new = !found.has(column) && is_free(cell, column) && !candidates[column].contains(&cell);
                    candidates[column].extend(is_new.then_some(cell));
                }
            }
            candidates.into_iter().enumerate().for_each(|(column, cells)| take(&mut found, column, cells));
        }
        found.passed_over = [ignored, cells_ignored(&self.shape.ignored_by_kind, &names)].concat();
        found
    }
}

/// The cell that a column's number names, counting from 1.
pub(super) fn cell_numbered(number: &str) -> Option<usize> {
    if !cell::is_number(number) {
        return None;
    }
    number.parse::<usize>().ok()?.checked_sub(1)
}

/// A number fits any row, so it must not make headings of a row of data, which would then be lost.
fn numbered(number: &str, headings: &[String]) -> Option<usize> {
    let cell = cell_numbered(number)?;
    let is_blank = headings.get(cell)?.is_empty();
    (is_blank || !headings.iter().any(|heading| is_value(heading))).then_some(cell)
}

/// "OT" ignores neither "OT #" nor "OT $" where there are both.
fn cells_ignored(ignore: &[String], headings: &[Name]) -> Vec<usize> {
    let mut ignored = Vec::new();
    for name in ignore.iter().map(|heading| Name::of(heading)) {
        let cells = name.find(headings, None);
        ignored.extend(cells.iter().filter(|&&cell| cells.len() == 1 || headings[cell] == name));
    }
    ignored
}

/// The cell under a heading that the book names for another purpose than a column.
pub fn cell_named(heading: &str, headings: &[String]) -> Option<usize> {
    Name::of(heading).find(&headings.iter().map(|heading| Name::of(heading)).collect::<Vec<_>>(), None).first().copied()
}

pub(super) fn can_be_named(heading: &str) -> bool {
    let Name { letters, mark } = Name::of(heading);
    !letters.is_empty() || mark.is_some()
}

pub fn is_percentage(heading: &str) -> bool {
    Name::of(heading).mark == Some('%')
}

pub fn is_hours(heading: &str) -> bool {
    ["hours", "hrs"].contains(&Name::of(heading).letters.as_str())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn find(name: &str, headings: &[&str], holds: Holds) -> Vec<usize> {
        Name::of(name).find(&headings.iter().map(|heading| Name::of(heading)).collect::<Vec<_>>(), Some(holds))
    }

    #[test]
    fn a_mark_is_never_taken_for_another() {
        assert_eq!(find("OT $", &["OT #", "ot ($)", "OT %"], Holds::Dollars), [1]);
        assert!(find("OT $", &["OT #"], Holds::Dollars).is_empty());
        assert!(find("OT", &["OT #", "OT %", "OT percent"], Holds::Dollars).is_empty());
        assert_eq!(find("Reg Earnings", &["Reg. Earnings ($)"], Holds::Dollars), [0]);
        assert_eq!(find("Emp", &["Emp #"], Holds::Person), [0]);
    }
}
