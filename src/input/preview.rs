//! A file as the reader understands it, to be shown to a person before the book takes it.
//!
//! It comes from the reader's own stages, so what she sees is what will be posted. The cells that `privacy` keeps out of
//! messages are withheld here, and go no further.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::ops::ControlFlow;

use super::column_name::ColumnName;
use super::files::InputFile;
use super::grid::{Cut, Grid, Row, Splitter, Start};
use super::layout::{Found, Header, Located, Matcher, Needs, Table, fit, locate};
use super::rows::{RowKind, data_rows, other_kind};
use super::shape::{ColumnKey, Holds, Shape};
use super::value::cell;
use super::value::date::{self, DateOrder};
use super::value::label::TotalLabel;
use crate::base::privacy::{could_identify, names_a_person};
use crate::base::problem::{Problem, Problems};

const FIRST_ROWS: usize = 10;
/// With those further down that are not data, or that a problem speaks of.
const MOST_ROWS: usize = 40;
const MOST_VALUES: usize = 200;
const BLOCK_BYTES: usize = 1 << 20;

#[derive(Default)]
pub struct Preview {
    /// The columns that this kind of file may have.
    pub keys: Vec<ColumnKey>,
    pub columns: Vec<PreviewColumn>,
    pub rows: Vec<Listed>,
    /// Some row is surely the headings, or the book says which.
    pub has_headings: bool,
    /// It has every column that is required.
    pub is_complete: bool,
    /// The headings that the book names and the file lacks.
    pub absent: Vec<(ColumnKey, String)>,
}

/// One column of the file.
pub struct PreviewColumn {
    pub name: ColumnName,
    pub key: Option<ColumnKey>,
    /// Its different values that name nobody, and whether there are others.
    pub values: BTreeSet<String>,
    pub has_others: bool,
}

impl PreviewColumn {
    fn new(name: ColumnName, key: Option<ColumnKey>) -> PreviewColumn {
        PreviewColumn { name, key, values: BTreeSet::new(), has_others: false }
    }

    /// It has neither a heading nor a value, and is not read.
    pub fn is_void(&self) -> bool {
        self.name.heading().is_none() && self.values.is_empty() && !self.has_others && self.key.is_none()
    }
}

pub struct Listed {
    pub number: u64,
    /// `None` for a row that cannot be read as things stand.
    pub kind: Option<RowKind>,
    /// `None` for a cell that is withheld.
    pub cells: Vec<Option<String>>,
}

/// The names of a workbook's visible sheets; none for a text file.
pub fn sheet_names(file: &InputFile) -> Result<Vec<String>, Problem> {
    let sheets = Grid::open(file, &|_, _| false)?.into_iter().filter_map(|grid| grid.sheet);
    Ok(sheets.filter(|sheet| sheet.visible).map(|sheet| sheet.name.trim().to_owned()).collect())
}

/// Only what is read is shown. `kind` is `None` for a row that cannot be read as things stand.
fn may_show(text: &str, key: Option<ColumnKey>, kind: Option<RowKind>) -> bool {
    let is_data = matches!(kind, Some(RowKind::Data | RowKind::Excluded | RowKind::Hidden));
    match key.map(|key| key.holds) {
        _ if text.is_empty() => true,
        None | Some(Holds::Person) => false,
        Some(Holds::Text | Holds::Account) if is_data => !names_a_person(text),
        Some(Holds::Date) if date::read(text, DateOrder::MonthFirst).is_some() => true,
        Some(Holds::YesOrNo) if cell::yes_or_no(text).is_ok() => true,
        Some(_) => !could_identify(text),
    }
}

/// A row's kind does not depend on the book's other settings, such as the pay date, so it is shown without them.
struct Lenient<'a>(&'a dyn Needs);

impl Needs for Lenient<'_> {
    fn are_met(&self, found: &Found) -> bool {
        self.0.are_met(found)
    }

    fn settle(&self, header: &Header, found: &mut Found, problems: &Problems) {
        let unheard = Problems::default();
        self.0.settle(header, found, if self.are_met(found) { &unheard } else { problems });
    }
}

/// It stops at a broken row, which the reader reports.
fn each_row(grid: &mut Grid, start: Start, mut visit: impl FnMut(u64, Row)) {
    let Ok(mut blocks) = grid.blocks(start, BLOCK_BYTES, Cut::Careful) else { return };
    let mut splitter = Splitter::new(start.delimiter);
    let mut buffer = Vec::new();
    let mut number = start.row;
    while let Ok(block @ [_, ..]) = blocks.next(&mut buffer) {
        let split = splitter.rows(block, |_, row| {
            visit(number, row);
            number += 1;
            ControlFlow::Continue(())
        });
        if split.is_err() {
            return;
        }
    }
}

impl Preview {
    /// The `wanted` rows are listed wherever they stand. Rows come from the first sheet, and values from them all.
    pub(super) fn of(file: &InputFile, shape: &Shape, needs: &dyn Needs, wanted: &BTreeSet<u64>) -> Preview {
        let mut preview =
            Preview { keys: shape.columns.iter().map(|column| column.key).collect(), ..Preview::default() };
        let matcher = Matcher::new(shape);
        let mut sheets =
            locate(file, shape, &fit(&matcher, needs), &Problems::default()).unwrap_or_default().into_iter();
        let Some(Located { mut grid, mut header }) = sheets.next() else { return preview };
        let own_headings = header.headings.clone();
        header.reach_numbered_columns(shape);
        preview.read_headings(&header, shape, needs);
        let mut table = Table::open(file, shape, &Lenient(needs), &Problems::default()).into_iter().next();
        let data = table.as_mut().and_then(|table| data_rows(table, shape));
        let most = preview.rows.len() + MOST_ROWS;
        let first = preview.rows.len() + FIRST_ROWS;
        let (grid, start, layout) = match &mut table {
            Some(Table { grid, layout, .. }) => (grid, layout.header.start, Some(&*layout)),
            None => (&mut grid, header.start, None),
        };
        each_row(grid, start, |number, row| {
            let cells: Vec<Cow<str>> = row.cells().map(cell::text).collect();
            let kind = layout.zip(data.as_ref()).and_then(|(layout, data)| match data.binary_search(&number) {
                Ok(_) => Some(RowKind::Data),
                Err(_) => other_kind(row, &cells, layout, shape),
            });
            if !matches!(kind, Some(RowKind::Excluded | RowKind::Hidden)) {
                preview.gather(&cells, &header);
            }
            let is_unusual = kind.is_some_and(|kind| kind != RowKind::Data && kind != RowKind::Blank);
            let listed = preview.rows.len();
            if listed < first || (listed < most && (is_unusual || wanted.contains(&number))) {
                preview.list(number, kind, &cells);
            }
        });
        for mut other in sheets.filter(|other| other.header.headings == own_headings) {
            each_row(&mut other.grid, other.header.start, |_, row| {
                preview.gather(&Vec::from_iter(row.cells().map(cell::text)), &header);
            });
        }
        preview
    }

    fn read_headings(&mut self, header: &Header, shape: &Shape, needs: &dyn Needs) {
        let named = Matcher::new(shape).find(&header.headings);
        let mut used = named.clone();
        needs.settle(header, &mut used, &Problems::default());
        self.is_complete = header.fit.complete;
        self.absent =
            named.absent.iter().map(|(column, heading)| (shape.columns[*column].key, heading.clone())).collect();
        self.has_headings = shape.header_row.is_some() || !header.could_be_data();
        for cell in 0..header.headings.len() {
            let mapped = named.column_of(cell).filter(|&column| shape.columns[column].headings.is_some());
            let key = used.column_of(cell).or(mapped).map(|column| shape.columns[column].key);
            self.columns.push(PreviewColumn::new(ColumnName::of(header, cell, self.has_headings), key));
        }
        for (number, title) in (1..).zip(&header.titles) {
            let kind = if title.iter().all(String::is_empty) { RowKind::Blank } else { RowKind::Remark };
            let cells = title.iter().map(|text| text.is_empty().then(String::new)).collect();
            self.rows.push(Listed { number, kind: Some(kind), cells });
        }
        for (number, written) in (header.titles.len() as u64 + 1..).zip(&header.written) {
            let cells =
                written.iter().map(|text| (self.has_headings && !names_a_person(text)).then(|| text.clone())).collect();
            self.rows.push(Listed { number, kind: Some(RowKind::Heading), cells });
        }
    }

    fn list(&mut self, number: u64, kind: Option<RowKind>, cells: &[impl AsRef<str>]) {
        let mut shown = Vec::new();
        for (column, text) in self.columns.iter().zip(cells) {
            let text = text.as_ref();
            shown.push(may_show(text, column.key, kind).then(|| text.chars().take(60).collect()));
        }
        self.rows.push(Listed { number, kind, cells: shown });
    }

    /// Takes the values of a row that looks like data, whether or not the columns are settled yet.
    fn gather(&mut self, cells: &[Cow<str>], header: &Header) {
        let is_note = cells.iter().filter(|text| !text.is_empty()).count() * 3 <= header.named();
        let is_total = || cells.iter().any(|text| TotalLabel::of(text) >= TotalLabel::Likely);
        let is_heading = || header.written.iter().any(|written| written.iter().eq(cells));
        if is_note || is_total() || is_heading() {
            return;
        }
        // A sheet's row may run past its headings.
        let width = cells.iter().rposition(|text| !text.is_empty()).map_or(0, |last| last + 1);
        for cell in self.columns.len()..width {
            self.columns.push(PreviewColumn::new(ColumnName::Number(cell + 1), None));
        }
        for (column, text) in self.columns.iter_mut().zip(cells) {
            let text = cell::code(text);
            if text.is_empty() || column.values.contains(text) {
                continue;
            }
            if column.values.len() < MOST_VALUES && !names_a_person(text) {
                column.values.insert(text.to_owned());
            } else {
                column.has_others = true;
            }
        }
    }
}
