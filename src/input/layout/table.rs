//! A grid with its columns settled, ready for its rows to be read.

use super::columns;
use super::filling::complete_rows;
use super::header::{Fit, Header};
use super::headings::{Found, Matcher};
use super::places::Layout;
use super::sheets::{Located, locate};
use crate::base::problem::{Place, Problems};
use crate::input::files::InputFile;
use crate::input::grid::Grid;
use crate::input::shape::{HiddenRows, Shape};
use crate::input::value::label::TotalLabel;

pub struct Table {
    pub grid: Grid,
    pub layout: Layout,
    /// The file that it is, or is a sheet of.
    pub file: Place,
}

/// What a kind of file must have.
pub trait Needs {
    fn are_met(&self, found: &Found) -> bool;

    /// Drops the columns that will not be read, and refuses the file for those that it lacks.
    fn settle(&self, header: &Header, found: &mut Found, problems: &Problems);
}

pub fn fit<'a>(matcher: &'a Matcher, needs: &'a dyn Needs) -> impl Fn(&[String]) -> Fit + 'a {
    move |headings| {
        let found = matcher.find(headings);
        Fit { complete: found.count() > 0 && needs.are_met(&found), known: found.count() }
    }
}

impl Table {
    /// A file's text, or each of its sheets that is read.
    pub fn open(file: &InputFile, shape: &Shape, needs: &dyn Needs, problems: &Problems) -> Vec<Table> {
        let matcher = Matcher::new(shape);
        let located = problems.keep(locate(file, shape, &fit(&matcher, needs), problems)).unwrap_or_default();
        let tables = located.into_iter().filter_map(|mut located| {
            located.header.reach_numbered_columns(shape);
            let mut found = matcher.find(&located.header.headings);
            located.header.withhold_people(&found);
            let errors = problems.errors();
            needs.settle(&located.header, &mut found, problems);
            let table = Table::new(&file.place, located, found, shape, problems);
            if problems.errors() == errors { table } else { None }
        });
        tables.collect()
    }

    /// `None` if a column is refused.
    pub fn new(file: &Place, located: Located, mut found: Found, shape: &Shape, problems: &Problems) -> Option<Table> {
        let Located { mut grid, mut header } = located;
        header.number_columns(&mut found, shape);
        for (column, cells) in shape.columns.iter().zip(&mut found.cells) {
            if column.key.is_only_compared {
                found.compared.append(cells);
            }
        }
        let errors = problems.errors();
        columns::check(&header, &found, shape, problems);
        let excluding = columns::excluding_cells(&header, &found, shape, problems);
        if problems.errors() > errors {
            return None;
        }
        let has_hidden_rows = grid.sheet.as_ref().is_some_and(|sheet| !sheet.hidden_rows.is_empty());
        let mut layout = Layout::new(
            header,
            found,
            shape,
            excluding,
            has_hidden_rows && shape.hidden_rows != Some(HiddenRows::Read),
        );
        problems.keep(complete_rows(&mut grid, &mut layout, shape))?;
        Some(Table { grid, layout, file: file.clone() })
    }

    /// Whether a column seems to be given only at the head of each group.
    pub fn is_given_once(&self, column: usize, shape: &Shape) -> bool {
        let Layout { found, header, required, .. } = &self.layout;
        let Some(&cell) = found.cells[column].first() else { return false };
        let is_merged = self
            .grid
            .sheet
            .iter()
            .flat_map(|sheet| &sheet.merges)
            .any(|merge| merge.columns.contains(&cell) && *merge.rows.start() >= header.start.row);
        let text = |row: &Vec<String>, cell: usize| row.get(cell).cloned().unwrap_or_default();
        let is_data = |row: &&Vec<String>| {
            required.iter().all(|&cell| !text(row, cell).is_empty())
                && row.iter().all(|text| TotalLabel::of(text) == TotalLabel::No)
        };
        let values: Vec<String> = header.sample.iter().filter(is_data).map(|row| text(row, cell)).collect();
        let is_settled = is_merged || shape.columns[column].fills_down || shape.columns[column].blank.is_some();
        let is_repeated = values.windows(2).any(|two| !two[0].is_empty() && two[0] == two[1]);
        let blanks = values.iter().filter(|value| value.is_empty()).count();
        !is_settled && !is_repeated && values.first().is_some_and(|first| !first.is_empty()) && blanks > 1
    }
}
