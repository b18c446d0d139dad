//! The kind of each row by its number, for a person who wants to see how a file was understood.

use std::borrow::Cow;

use super::cells::Cells;
use super::data::{Data, Sink};
use super::exclude::Excluder;
use super::faults::At;
use super::inventory::RowKind;
use super::look::{RowInspector, RowShape};
use super::pass::Pace;
use super::read::read;
use crate::base::problem::Problems;
use crate::input::grid::Row;
use crate::input::layout::{Layout, Table};
use crate::input::shape::{HiddenRows, Shape};
use crate::input::value::cell::HIDDEN;

#[derive(Default)]
struct Taken(Vec<At>);

impl Sink for Taken {
    fn take(&mut self, data: Data, cells: &mut Cells) {
        data.each(cells, |_, _, cells| self.0.push(cells.at));
    }
}

/// The numbers of the rows that the reader counts as data, in order.
pub fn data_rows(table: &mut Table, shape: &Shape) -> Option<Vec<u64>> {
    let read = read(table, shape, Pace::default(), &|_| Taken::default(), &Problems::default())?;
    let mut rows: Vec<u64> = read.sinks.iter().flat_map(|taken| &taken.0).map(|&at| read.numbering.row(at)).collect();
    rows.sort_unstable();
    Some(rows)
}

/// What a row is that was not counted as data; `None` if it was refused.
pub fn other_kind(row: Row, cells: &[Cow<str>], layout: &Layout, shape: &Shape) -> Option<RowKind> {
    let order = shape.stated.order();
    let is_hidden = layout.has_hidden_rows && row.cell(0).starts_with(&[HIDDEN]);
    let look = RowInspector { layout, shape, cells }.look();
    match look {
        RowShape::Blank => Some(RowKind::Blank),
        RowShape::Heading => Some(RowKind::Heading),
        _ if Excluder::new(&shape.exclude, &layout.excluding, order, layout.header.epoch).takes(At::default(), row) => {
            Some(RowKind::Excluded)
        }
        _ if is_hidden && shape.hidden_rows == Some(HiddenRows::Skip) => Some(RowKind::Hidden),
        RowShape::Remark => Some(RowKind::Remark),
        RowShape::Misshapen(_) | RowShape::Uncalculated(_) => None,
        RowShape::Total(_) | RowShape::Complete(_) => Some(RowKind::Total),
    }
}
