//! A grid with its columns settled, ready for its rows to be read.

use rust_decimal::Decimal;

use super::columns;
use super::header::{Fit, Header};
use super::headings::{Found, Matcher};
use super::sheets::{Located, locate};
use crate::input::files::InputFile;
use crate::input::grid::{Grid, Start};
use crate::input::shape::{Column, HiddenRows, Holds, Shape};
use crate::input::value::cell::{self, HIDDEN};
use crate::input::value::label::TotalLabel;
use crate::input::value::person::Person;
use crate::input::value::spelling::is_value;
use crate::money::spelling::{DecimalMark, cents};
use crate::money::{Money, Rounding};
use crate::names::letters;
use crate::problem::{Place, Problem, Problems};

pub struct Table {
    pub grid: Grid,
    pub layout: Layout,
    /// The file that it is, or is a sheet of.
    pub file: Place,
}

pub struct Layout {
    pub header: Header,
    pub found: Found,
    /// The cells through the last heading.
    pub named: usize,
    /// The cells of a row of data: the header's, or more if such rows end with a delimiter.
    pub width: usize,
    /// In the order of their columns, so that the first is the one that a row is about.
    pub amounts: Vec<AmountCell>,
    /// The cells that no row of data leaves blank, other than amounts.
    pub vital: Vec<usize>,
    /// Those of them that hold dates.
    pub dated: Vec<usize>,
    /// A row that fills these cells is more than amounts alone.
    pub telling: Vec<usize>,
    /// The cells that rows may be grouped by, the likeliest first.
    pub grouping: Vec<usize>,
    /// Its first rows mostly have an employee's id.
    pub is_by_person: bool,
    /// The cells that have a heading and do not hold an amount that is read.
    pub words: Vec<usize>,
    /// The cells of a row that have no heading.
    pub headless: Vec<usize>,
    pub person: Option<usize>,
    pub account: Option<usize>,
    pub sign: Option<usize>,
    /// For each exclusion of the shape.
    pub excluding: Vec<Option<usize>>,
    pub has_hidden_rows: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct AmountCell {
    pub cell: usize,
    pub column: usize,
    pub is_dollars: bool,
    pub is_rate: bool,
    /// It is read in millionths, and not in cents.
    pub is_fine: bool,
    /// What a blank means; `None` where an amount is required.
    pub blank: Option<i64>,
    /// The cell after it holds numbers too.
    pub before_numbers: bool,
}

impl AmountCell {
    /// Millionths to a cent.
    pub const FINER: i64 = 10_000;

    /// What was read from this cell, or a sum of such, to the cent.
    pub fn money(&self, read: i64) -> Money {
        let amount = Money::from_cents(read);
        if self.is_fine { amount.times_over(Decimal::ONE, Self::FINER.into(), Rounding::Cents) } else { amount }
    }

    /// The same, with all its decimals.
    pub fn exact(&self, read: i64) -> Decimal {
        Decimal::new(read, if self.is_fine { 6 } else { 2 }).normalize()
    }

    pub fn shown(&self, read: i64) -> String {
        if self.is_fine { self.exact(read).to_string() } else { self.money(read).grouped() }
    }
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
        let tables = located.into_iter().filter_map(|located| {
            let mut found = matcher.find(&located.header.headings);
            let errors = problems.errors();
            needs.settle(&located.header, &mut found, problems);
            Table::new(&file.place, located, found, shape, problems).filter(|_| problems.errors() == errors)
        });
        tables.collect()
    }

    /// `None` if a column is refused.
    pub fn new(file: &Place, located: Located, found: Found, shape: &Shape, problems: &Problems) -> Option<Table> {
        let Located { grid, header } = located;
        let errors = problems.errors();
        columns::check(&header, &found, shape, problems);
        let excluding = columns::excluding_cells(&header, &found, shape, problems);
        if problems.errors() > errors {
            return None;
        }
        let has_hidden_rows = grid.sheet.as_ref().is_some_and(|sheet| !sheet.hidden_rows.is_empty());
        let layout = Layout::new(
            header,
            found,
            shape,
            excluding,
            has_hidden_rows && shape.hidden_rows != Some(HiddenRows::Read),
        );
        let mut table = Table { grid, layout, file: file.clone() };
        problems.keep(table.complete_rows(shape))?;
        Some(table)
    }

    /// Whether a column seems to be given only at the head of each group.
    pub fn is_given_once(&self, column: usize, shape: &Shape) -> bool {
        let Layout { found, header, vital, .. } = &self.layout;
        let Some(&cell) = found.cells[column].first() else { return false };
        let is_merged = self
            .grid
            .sheet
            .iter()
            .flat_map(|sheet| &sheet.merges)
            .any(|merge| merge.columns.contains(&cell) && *merge.rows.start() >= header.start.row);
        let text = |row: &Vec<String>, cell: usize| row.get(cell).cloned().unwrap_or_default();
        let is_data = |row: &&Vec<String>| {
            vital.iter().all(|&cell| !text(row, cell).is_empty())
                && row.iter().all(|text| TotalLabel::of(text) == TotalLabel::No)
        };
        let values: Vec<String> = header.sample.iter().filter(is_data).map(|row| text(row, cell)).collect();
        let is_settled = is_merged || shape.columns[column].fills_down || shape.columns[column].blank.is_some();
        let is_repeated = values.windows(2).any(|two| !two[0].is_empty() && two[0] == two[1]);
        let blanks = values.iter().filter(|value| value.is_empty()).count();
        !is_settled && !is_repeated && values.first().is_some_and(|first| !first.is_empty()) && blanks > 1
    }

    /// Gives each row what a report shows only once, in a merged cell or at the head of a group, and marks the hidden
    /// ones. After this a row can be read without those above it.
    fn complete_rows(&mut self, shape: &Shape) -> Result<(), Problem> {
        let Table { grid, layout, .. } = self;
        let start = layout.header.start;
        let filling = shape.columns.iter().zip(&layout.found.cells).filter(|(column, _)| column.fills_down);
        let filling: Vec<usize> = filling.flat_map(|(_, cells)| cells).copied().collect();
        let sheet = grid.sheet.as_ref();
        let merges =
            sheet.iter().flat_map(|sheet| &sheet.merges).map(|merge| (merge.rows.clone(), *merge.columns.start()));
        let merges = merges.filter(|(rows, cell)| {
            *rows.start() >= start.row && rows.start() < rows.end() && layout.words.contains(cell)
        });
        let mut merges = merges.collect::<Vec<_>>().into_iter().peekable();
        let hidden =
            sheet.map(|sheet| sheet.hidden_rows.clone()).filter(|_| layout.has_hidden_rows).unwrap_or_default();
        if filling.is_empty() && merges.peek().is_none() && hidden.is_empty() {
            return Ok(());
        }
        // For each cell, the value to repeat and the last row to repeat it in.
        let mut above: Vec<(Vec<u8>, u64)> = vec![(Vec::new(), 0); layout.named];
        grid.rewrite(start, |row, cells| {
            if layout.is_heading(cells) {
                return;
            }
            while let Some((rows, cell)) = merges.next_if(|(rows, _)| *rows.start() <= row) {
                above[cell] = (cells.get(cell).cloned().unwrap_or_default(), *rows.end());
            }
            let is_given =
                |cells: &[Vec<u8>], cell: usize| cells.get(cell).is_some_and(|text| !cell::text(text).is_empty());
            if layout
                .words
                .iter()
                .all(|&cell| cells.get(cell).is_none_or(|text| TotalLabel::of(&cell::text(text)) < TotalLabel::Likely))
            {
                filling
                    .iter()
                    .filter(|&&cell| is_given(cells, cell))
                    .for_each(|&cell| above[cell] = (cells[cell].clone(), u64::MAX));
                // Amounts alone, where rows of data have words of their own, are a total.
                let mut own = layout.words.iter().filter(|&&cell| above[cell].1 < row).peekable();
                let is_bare = own.peek().is_some() && !layout.words.iter().any(|&cell| is_given(cells, cell));
                if !is_bare && layout.amounts.iter().any(|amount| is_given(cells, amount.cell)) {
                    for (cell, (text, _)) in above.iter().enumerate().filter(|(_, (_, last))| row <= *last) {
                        if !is_given(cells, cell) {
                            cells.resize(cells.len().max(cell + 1), Vec::new());
                            cells[cell].clone_from(text);
                        }
                    }
                }
            }
            if hidden.get(hidden.partition_point(|rows| *rows.end() < row)).is_some_and(|rows| rows.contains(&row)) {
                cells[0].insert(0, HIDDEN);
            }
        })?;
        layout.header.start = Start { offset: 0, ..start };
        Ok(())
    }
}

impl Layout {
    fn new(
        header: Header,
        found: Found,
        shape: &Shape,
        excluding: Vec<Option<usize>>,
        has_hidden_rows: bool,
    ) -> Layout {
        let named = header.named();
        let width = header.headings.len().max(header.sample.first().map_or(0, Vec::len));
        let columns = || {
            shape
                .columns
                .iter()
                .enumerate()
                .flat_map(|(index, column)| found.cells[index].iter().map(move |&cell| (index, column, cell)))
        };
        let holding = |holds: Holds| columns().find(|(_, column, _)| column.key.holds == holds).map(|(.., cell)| cell);
        let holds_numbers = |cell: usize| {
            let mut values = header.sample.iter().filter_map(|row| row.get(cell)).filter(|text| !text.is_empty());
            let is_read = found.column_of(cell).map(|column| shape.columns[column].key.is_numeric());
            is_read.unwrap_or_else(|| {
                cell < named && values.clone().count() * 2 > header.sample.len() && values.all(|text| is_value(text))
            })
        };
        let amounts = columns().filter(|(_, column, _)| column.key.is_numeric()).map(|(index, column, cell)| {
            let given = column.blank.as_ref().and_then(|said| cents(&said.value, DecimalMark::Point).ok());
            let given =
                given.map(|cents| if column.key.is_fine { cents.saturating_mul(AmountCell::FINER) } else { cents });
            let is_required = column.key.vital && found.cells[index].len() == 1;
            AmountCell {
                cell,
                column: index,
                is_dollars: column.key.holds == Holds::Dollars,
                is_rate: column.key.is_rate,
                is_fine: column.key.is_fine,
                blank: given.or((!is_required).then_some(0)),
                before_numbers: holds_numbers(cell + 1),
            }
        });
        let amounts: Vec<AmountCell> = amounts.collect();
        let is_headless = |cell: &usize| header.headings.get(*cell).is_none_or(String::is_empty);
        let is_vital = |column: &Column| column.key.vital && !column.key.is_numeric() && column.blank.is_none();
        let cells_of = |test: &dyn Fn(&Column) -> bool| {
            Vec::from_iter(columns().filter(|(_, column, _)| test(column)).map(|(.., cell)| cell))
        };
        let vital = cells_of(&is_vital);
        let words: Vec<usize> =
            (0..named).filter(|cell| !is_headless(cell) && amounts.iter().all(|amount| amount.cell != *cell)).collect();
        let mut grouping = cells_of(&|column| column.key.groups);
        grouping.extend(words.iter().filter(|&&cell| found.column_of(cell).is_none() && !holds_numbers(cell)));
        let has_id = |row: &&Vec<String>| {
            let id = holding(Holds::Person).and_then(|cell| row.get(cell));
            id.is_some_and(|id| {
                id.contains(|digit: char| digit.is_ascii_digit()) && matches!(Person::read(id.as_bytes()), Ok(Some(_)))
            })
        };
        Layout {
            named,
            width,
            dated: cells_of(&|column| is_vital(column) && column.key.holds == Holds::Date),
            telling: if vital.is_empty() { words.iter().take(1).copied().collect() } else { vital.clone() },
            is_by_person: header.sample.iter().filter(has_id).count() * 3 > header.sample.len(),
            vital,
            grouping,
            words,
            headless: (0..width).filter(is_headless).collect(),
            amounts,
            person: holding(Holds::Person),
            account: holding(Holds::Account),
            sign: holding(Holds::Sign),
            excluding,
            has_hidden_rows,
            header,
            found,
        }
    }

    /// The amounts that a total row sums: the dollars, or the counts of a table that has no dollars.
    pub fn summed(&self) -> impl Iterator<Item = usize> {
        let addable = || self.amounts.iter().enumerate().filter(|(_, amount)| !amount.is_rate);
        let has_dollars = addable().any(|(_, amount)| amount.is_dollars);
        addable().filter(move |(_, amount)| amount.is_dollars == has_dollars).map(|(index, _)| index)
    }

    /// Whether a row is one of the headings or titles again.
    pub fn is_heading(&self, cells: &[impl AsRef<[u8]>]) -> bool {
        self.repeated(cells).is_some()
    }

    /// The row of headings, or the title, that a row repeats, in whatever columns.
    pub fn repeated(&self, cells: &[impl AsRef<[u8]>]) -> Option<&Vec<String>> {
        let given = || cells.iter().map(|text| cell::text(text.as_ref())).filter(|text| !text.is_empty());
        given().next()?;
        self.header.written.iter().chain(&self.header.titles).find(|row| {
            let mut own = row.iter().filter(|text| !text.is_empty());
            given().all(|text| own.next().is_some_and(|own| letters(own).eq(letters(&text)))) && own.next().is_none()
        })
    }

    /// The headings that match no column.
    pub fn unread(&self) -> Vec<String> {
        let unread = self
            .words
            .iter()
            .filter(|&&cell| self.found.column_of(cell).is_none() && !self.excluding.contains(&Some(cell)));
        unread.map(|&cell| self.header.headings[cell].clone()).collect()
    }
}
