//! The codes of lines on their way out: which columns they take, and that no two are written alike.

use std::collections::{BTreeSet, HashMap};

use super::filters;
use super::format::Format;
use crate::base::dimension::Dimension;
use crate::base::problem::{Code, Place, Problem};
use crate::base::table::RowSubject;
use crate::base::table::{Cell, Table};
use crate::base::visible::visible_code;
use crate::ledger::journal::{Entry, Line};

/// The most that a workbook's cell holds.
pub const LONGEST_CELL: usize = 32_767;

/// The declared dimensions, then any other that a line has: a reversal keeps the codes of what it reverses.
pub fn dimensions_of<'a>(declared: &[Dimension], lines: impl IntoIterator<Item = &'a Line>) -> Vec<Dimension> {
    let used = lines.into_iter().flat_map(|line| line.dimensions.iter()).map(|(dimension, _)| dimension);
    let others: BTreeSet<Dimension> = used.filter(|dimension| !declared.contains(dimension)).collect();
    declared.iter().copied().chain(others).collect()
}

pub fn subject_of(line: &Line) -> RowSubject {
    let cost_center = line.cost_center().clone();
    RowSubject { cost_center, party: line.party.label(), ..RowSubject::account(line.account()) }
}

/// Puts a column for each dimension at that place, in a table that has a row for each of `lines`.
pub fn add_columns<'a>(
    table: &mut Table,
    at: usize,
    declared: &[Dimension],
    lines: impl IntoIterator<Item = &'a Line>,
) {
    let lines = Vec::from_iter(lines);
    let dimensions = dimensions_of(declared, lines.iter().copied());
    table.columns.splice(at..at, dimensions.iter().map(Dimension::to_string));
    for (row, line) in table.rows.iter_mut().zip(lines) {
        row.cells.splice(at..at, dimensions.iter().map(|&dimension| Cell::from(line.dimensions.get(dimension))));
    }
}

/// Refuses a code that the format would cut, or would write just as it writes another.
pub fn check_whole<'a>(
    lines: impl Iterator<Item = (&'a Entry, &'a Line)>,
    format: Format,
    book: &Place,
) -> Result<(), Problem> {
    let mut codes = BTreeSet::new();
    for (entry, line) in lines {
        let dimensions = line.dimensions.iter().map(|(dimension, code)| (dimension.name(), &**code));
        let own = [("fund", entry.fund().as_str()), ("cost center", line.cost_center().as_str())];
        // A plain code is written as it is, and no other is written as a plain one.
        let is_doubtful = |(_, code): &(&str, &str)| !filters::is_plain(code) || code.len() > LONGEST_CELL;
        codes.extend(own.into_iter().chain(dimensions).filter(is_doubtful));
    }
    let mut seen = HashMap::new();
    for (kind, code) in codes {
        let shown = visible_code(code);
        let written = match format {
            Format::Csv => filters::csv(&shown),
            _ => shown.into_owned(),
        };
        let cause = if format == Format::Xlsx && written.len() > LONGEST_CELL {
            format!("the {kind} that begins {:?} is too long for a cell", filters::cut(code, 20))
        } else if let Some(other) = seen.insert((kind, written), code) {
            format!("{kind} {code:?} and {kind} {other:?} would be written alike in {format}")
        } else {
            continue;
        };
        return Err(Problem::error(Code::DoesNotFit, book, cause, "correct the code where it is given"));
    }
    Ok(())
}
