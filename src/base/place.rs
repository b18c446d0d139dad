//! Where something is written: a file, a line of the book, or a row and column.

use std::fmt;
use std::sync::Arc;

use crate::base::message::Flag;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Place {
    pub file: Arc<str>,
    pub spot: Spot,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Spot {
    Whole,
    Line(usize),
    /// The row number that a spreadsheet shows, and the column's heading.
    Row(u64, Option<Arc<str>>),
    /// Not in a file, but in what she typed for a command or a page.
    Flag(Flag),
}

impl Place {
    pub fn file(file: impl Into<Arc<str>>) -> Place {
        Place { file: file.into(), spot: Spot::Whole }
    }

    pub fn flag(flag: Flag) -> Place {
        Place { file: flag.option().into(), spot: Spot::Flag(flag) }
    }

    pub fn at(&self, spot: Spot) -> Place {
        Place { file: self.file.clone(), spot }
    }
}

impl fmt::Display for Place {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.spot {
            Spot::Whole | Spot::Flag(_) => write!(out, "{}", self.file),
            spot => write!(out, "{}, {spot}", self.file),
        }
    }
}

/// Without its file, and so empty for a whole one.
impl fmt::Display for Spot {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Spot::Whole | Spot::Flag(_) => Ok(()),
            Spot::Line(line) => write!(out, "line {line}"),
            Spot::Row(row, None) => write!(out, "row {row}"),
            Spot::Row(row, Some(column)) => write!(out, "row {row}, column {column:?}"),
        }
    }
}
