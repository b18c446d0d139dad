//! A column that has no heading goes by its number, in `columns` and in `ignore`.

use super::header::Header;
use super::headings::{Found, can_be_named, cell_numbered};
use crate::input::limits;
use crate::input::shape::Shape;

impl Header {
    /// The heading by which the book can name a column, and a message can show it. Without one it goes by its number.
    pub fn name(&self, cell: usize) -> Option<&str> {
        let heading = self.headings.get(cell)?;
        (can_be_named(heading) && !self.withheld.contains(&cell)).then_some(heading)
    }

    /// A sheet's row ends with its last filled cell, so its headings may stop short of a column that has none.
    pub fn reach_numbered_columns(&mut self, shape: &Shape) {
        let named = shape.columns.iter().flat_map(|column| &column.headings).flat_map(|said| &said.value);
        for cell in named.filter_map(|name| cell_numbered(name)) {
            if self.in_workbook && (self.headings.len()..limits::COLUMNS).contains(&cell) {
                self.headings.resize(cell + 1, String::new());
            }
        }
    }

    /// Passes over the columns that `ignore` numbers. A number never ignores a heading that could be named, since a
    /// later file may have pay in that place. Each column without a heading that the book knows is then given one.
    pub(super) fn number_columns(&mut self, found: &mut Found, shape: &Shape) {
        let is_literal = |number: &&String| self.headings.contains(number);
        let numbered = shape.ignore.iter().filter(|number| !is_literal(number)).filter_map(|own| cell_numbered(own));
        found.passed_over.extend(numbered.filter(|&cell| self.name(cell).is_none()));
        for &cell in found.cells.iter().flatten().chain(&found.passed_over) {
            if let Some(heading) = self.headings.get_mut(cell).filter(|heading| heading.is_empty()) {
                *heading = format!("number {}", cell + 1);
                self.withheld.push(cell);
            }
        }
    }
}
