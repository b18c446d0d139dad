//! Gives each row what a report shows only once, in a merged cell or at the head of a group, and marks the hidden
//! rows. After this a row can be read without those above it.

use super::places::Layout;
use crate::base::problem::Problem;
use crate::input::grid::{Grid, Start};
use crate::input::shape::Shape;
use crate::input::value::cell::{self, HIDDEN};
use crate::input::value::date::{self, DateOrder};
use crate::input::value::label::{TotalLabel, period_dates};

/// What one cell of the rows above hands down.
#[derive(Clone, Default)]
struct Handed {
    text: Vec<u8>,
    last_row: u64,
}

const UNTIL_THE_NEXT: u64 = u64::MAX;

struct Filler<'a> {
    layout: &'a Layout,
    order: DateOrder,
    /// The cells that the book fills down.
    filling: Vec<usize>,
    above: Vec<Handed>,
}

pub fn complete_rows(grid: &mut Grid, layout: &mut Layout, shape: &Shape) -> Result<(), Problem> {
    let start = layout.header.start;
    let filling = shape.columns.iter().zip(&layout.found.cells).filter(|(column, _)| column.fills_down);
    let filling: Vec<usize> = filling.flat_map(|(_, cells)| cells).copied().collect();
    let sheet = grid.sheet.as_ref();
    let merges = sheet.iter().flat_map(|sheet| &sheet.merges).map(|merge| (merge.rows.clone(), *merge.columns.start()));
    let merges = merges
        .filter(|(rows, cell)| *rows.start() >= start.row && rows.start() < rows.end() && layout.words.contains(cell));
    let mut merges = merges.collect::<Vec<_>>().into_iter().peekable();
    let hidden = match sheet {
        Some(sheet) if layout.has_hidden_rows => sheet.hidden_rows.clone(),
        _ => Default::default(),
    };
    if filling.is_empty() && merges.peek().is_none() && hidden.is_empty() {
        return Ok(());
    }
    let order = shape.stated.order();
    let mut filler = Filler { layout, order, filling, above: vec![Handed::default(); layout.named] };
    grid.rewrite(start, |row, cells| {
        if filler.layout.is_heading(cells) {
            return;
        }
        while let Some((rows, cell)) = merges.next_if(|(rows, _)| *rows.start() <= row) {
            filler.above[cell] = Handed { text: cells.get(cell).cloned().unwrap_or_default(), last_row: *rows.end() };
        }
        filler.fill(row, cells);
        if hidden.get(hidden.partition_point(|rows| *rows.end() < row)).is_some_and(|rows| rows.contains(&row)) {
            cells[0].insert(0, HIDDEN);
        }
    })?;
    layout.header.start = Start { offset: 0, ..start };
    Ok(())
}

fn is_given(cells: &[Vec<u8>], cell: usize) -> bool {
    cells.get(cell).is_some_and(|text| !cell::text(text).is_empty())
}

impl Filler<'_> {
    fn fill(&mut self, row: u64, cells: &mut Vec<Vec<u8>>) {
        let Layout { words, amounts, .. } = self.layout;
        let is_label =
            |&cell: &usize| cells.get(cell).is_some_and(|text| TotalLabel::of(&cell::text(text)) >= TotalLabel::Likely);
        let is_total = words.iter().any(is_label);
        let has_amount = amounts.iter().any(|amount| is_given(cells, amount.cell));
        if is_total || !has_amount {
            self.end_groups(cells, is_total);
        }
        if is_total {
            return;
        }
        for &cell in self.filling.iter().filter(|&&cell| is_given(cells, cell)) {
            self.above[cell] = Handed { text: cells[cell].clone(), last_row: UNTIL_THE_NEXT };
        }
        // Amounts alone, where rows of data have words of their own, are a total.
        let has_own_words = words.iter().any(|&cell| self.above[cell].last_row < row);
        if !has_amount || (has_own_words && !words.iter().any(|&cell| is_given(cells, cell))) {
            return;
        }
        for (cell, handed) in self.above.iter().enumerate().filter(|(_, handed)| row <= handed.last_row) {
            if !is_given(cells, cell) {
                cells.resize(cells.len().max(cell + 1), Vec::new());
                cells[cell].clone_from(&handed.text);
            }
        }
    }

    /// "OPS Total" ends the group of OPS, and "Period ending 11/29/2025" ends that of any other day.
    fn end_groups(&mut self, cells: &[Vec<u8>], is_total: bool) {
        let line = Vec::from_iter(cells.iter().map(|text| cell::text(text))).join(" ");
        let dates = period_dates(&line, self.order);
        for &cell in &self.filling {
            let handed = cell::text(&self.above[cell].text).into_owned();
            let is_totalled = is_total
                && cells.get(cell).is_some_and(|own| {
                    cell::text(own).strip_prefix(&handed).is_some_and(|rest| TotalLabel::of(rest) == TotalLabel::Yes)
                });
            let day = date::in_epoch(&handed, self.layout.header.epoch);
            let is_over = !dates.is_empty() && date::read(&day, self.order).is_some_and(|day| !dates.contains(&day));
            if is_totalled || (is_over && self.layout.dated.contains(&cell)) {
                self.above[cell] = Handed::default();
            }
        }
    }
}
