//! What a column goes by, where a person is asked about it and her answer is written into the book.

use std::fmt;

use super::layout::Header;
use crate::base::privacy::names_a_person;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum ColumnName {
    Heading(String),
    /// From 1, for a column with no heading, or with one that could be a person.
    Number(usize),
}

impl ColumnName {
    /// `has_headings` is false where the row that was taken for them could be data.
    pub(super) fn of(header: &Header, cell: usize, has_headings: bool) -> ColumnName {
        match header.name(cell) {
            Some(heading) if has_headings && !names_a_person(heading) => ColumnName::Heading(heading.to_owned()),
            _ => ColumnName::Number(cell + 1),
        }
    }

    pub fn heading(&self) -> Option<&str> {
        match self {
            ColumnName::Heading(heading) => Some(heading),
            ColumnName::Number(_) => None,
        }
    }
}

impl fmt::Display for ColumnName {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            ColumnName::Heading(heading) => formatter.write_str(heading),
            ColumnName::Number(number) => write!(formatter, "Column {number}"),
        }
    }
}
