//! Some rows of a payroll file, as they are written, for someone who is tracing a figure.

use std::ops::ControlFlow;

use super::extract::FileSummary;
use super::terms::Reading;
use crate::base::problem::{Problem, Problems};
use crate::input::grid::{Cut, Splitter};
use crate::input::layout::Table;

const BLOCK_BYTES: usize = 1 << 20;
const WITHHELD: &str = "(not shown)";

/// Only the columns that the book reads, so no name or address is among them. An employee's id is withheld.
#[derive(Default)]
pub struct Excerpt {
    pub headings: Vec<String>,
    /// Each with the number that a spreadsheet shows.
    pub rows: Vec<(u64, Vec<String>)>,
}

/// The first of the rows that were watched in that file or sheet.
pub fn excerpt(reading: &Reading, summary: &FileSummary, most: usize) -> Result<Excerpt, Problem> {
    let inventory = &summary.inventory;
    let files = reading.source.files.iter().filter(|file| file.place == inventory.file);
    let mut tables = files.flat_map(|file| Table::open(file, &reading.source.shape, reading, &Problems::default()));
    let Some(Table { mut grid, layout, .. }) = tables.find(|table| table.layout.header.place == inventory.place) else {
        return Err(Problem::unreadable(&inventory.place, &"it has changed, or another program holds it"));
    };
    let mut cells = layout.found.cells.concat();
    cells.sort_unstable();
    cells.dedup();
    let headings = cells.iter().map(|&cell| layout.header.headings.get(cell).cloned().unwrap_or_default());
    let mut excerpt = Excerpt { headings: headings.collect(), rows: Vec::new() };

    let unreadable = |error: std::io::Error| Problem::unreadable(&inventory.place, &error);
    let start = layout.header.start;
    let mut wanted = summary.watched.iter().flat_map(|&(first, last)| first..=last).take(most).peekable();
    let mut blocks = grid.blocks(start, BLOCK_BYTES, Cut::Careful).map_err(unreadable)?;
    let mut splitter = Splitter::new(start.delimiter);
    let mut buffer = Vec::new();
    let mut first = start.row;
    while wanted.peek().is_some()
        && let block @ [_, ..] = blocks.next(&mut buffer).map_err(unreadable)?
    {
        let split = splitter.rows(block, |index, row| {
            if let Some(number) = wanted.next_if_eq(&(first + index)) {
                let shown = |&cell: &usize| {
                    let text = String::from_utf8_lossy(row.cells().nth(cell).unwrap_or_default()).into_owned();
                    if Some(cell) == layout.person { WITHHELD.to_owned() } else { text }
                };
                excerpt.rows.push((number, cells.iter().map(shown).collect()));
            }
            ControlFlow::Continue(())
        });
        first += split.map_err(|(index, broken)| broken.problem(&inventory.place, first + index))?;
    }
    Ok(excerpt)
}
