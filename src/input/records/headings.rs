//! The headings that a table file needs.

use crate::input::layout::{Found, Header, Needs};
use crate::input::shape::{Holds, Shape};
use crate::input::sides::Sides;
use crate::problem::{Code, Problems};
use crate::wording::list;

/// The book may give any key for all rows, so two columns are enough to know the headings by.
pub struct AnyTwo<'a> {
    pub shape: &'a Shape,
}

impl Needs for AnyTwo<'_> {
    fn are_met(&self, found: &Found) -> bool {
        found.count() >= 2
    }

    fn settle(&self, header: &Header, found: &mut Found, problems: &Problems) {
        if !self.are_met(found) {
            let columns = &self.shape.columns;
            let keys = columns.iter().map(|column| column.key).filter(|key| key.holds != Holds::Sign);
            let absent = (0..columns.len()).find(|&column| !found.has(column)).unwrap_or(0);
            let remedy = format!(
                "the columns are {}; give the file's own headings as columns = {{ {} = \"...\" }}",
                list(keys.map(|key| key.name), ", "),
                columns[absent].key.name
            );
            return problems.error(Code::MissingColumn, &header.place, "has no row with this table's headings", remedy);
        }
        if let Some(sides) = Sides::of(self.shape) {
            sides.settle_opening(header, found, problems);
        }
    }
}
