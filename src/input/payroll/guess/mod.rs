//! A first guess at an extract's mapping, from its headings and what stands under them.

mod headings;
mod hints;
mod survey;
mod words;

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use super::column::Column;
use super::source::keys;
use crate::base::calendar::Date;
use crate::base::privacy::names_a_person;
use crate::base::problem::{Code, Problem};
use crate::base::wording::suggest;
use crate::input::column_name::ColumnName;
use crate::input::container::Epoch;
use crate::input::doubts::dates::plausible_days;
use crate::input::files::InputFile;
use crate::input::grid::Grid;
use crate::input::layout::{Header, Matcher};
use crate::input::shape::{Holds, Shape};
use crate::input::value::date::{self, DateOrder};
use hints::{Caption, Choices, Field};
pub use survey::Contents;

const MOST_CODES: usize = 200;

#[derive(Default)]
pub struct Guess {
    /// The row that the headings begin in, if there are any and they begin there on every sheet.
    pub header_row: Option<u64>,
    /// No row is surely the headings, so none is copied.
    pub lacks_headings: bool,
    /// Every column of the file, in order.
    pub headings: Vec<Heading>,
    pub columns: Vec<Mapping>,
    /// A title, or the name of the sheet, says that its amounts are those of the year to date.
    pub is_year_to_date: bool,
    /// Only where there was a choice of sheets.
    pub sheets: Option<Sheets>,
    pub funds: DistinctValues,
    pub pay_codes: DistinctValues,
    pub retirement_codes: DistinctValues,
    /// The first and last of each.
    pub periods: Option<(Date, Date)>,
    pub pay_dates: Option<(Date, Date)>,
}

pub struct Heading {
    pub name: ColumnName,
    pub contents: Contents,
    pub column: Option<Column>,
    /// It has more numbers than words, so it must be read or ignored.
    pub is_numbers: bool,
    is_never_posted: bool,
    /// Another column has the same heading.
    pub is_shared: bool,
}

pub struct Mapping {
    pub column: Column,
    pub headings: Vec<String>,
    /// The heading can mean nothing else.
    pub is_sure: bool,
}

pub struct Sheets {
    /// The place of each sheet that was taken among the visible ones, from 1.
    pub numbers: Vec<usize>,
    /// Their names, unless one could be a person's.
    pub names: Option<Vec<String>>,
    pub visible: usize,
}

/// The different values of a column.
#[derive(Default)]
pub struct DistinctValues {
    pub copied: Vec<String>,
    /// How many more there are, which could identify a person or are too many to list.
    pub withheld: usize,
}

struct Candidate {
    number: usize,
    grid: Grid,
    header: Header,
    fields: Vec<Field>,
    caption: Option<Caption>,
    choices: Choices,
}

impl Heading {
    /// Whether to propose it for `ignore`. Any other column of numbers is left for her, and the reader warns of it.
    pub fn is_unwanted(&self, is_federal: bool) -> bool {
        match self.column {
            // An Oregon book reads subject salary, which gross pay need not equal.
            Some(Column::GrossPay) => !is_federal,
            Some(_) => false,
            None => self.is_numbers && self.is_never_posted,
        }
    }
}

impl DistinctValues {
    fn of(values: &BTreeSet<String>) -> DistinctValues {
        let mut copied: Vec<String> =
            values.iter().filter(|text| !names_a_person(text)).take(MOST_CODES).cloned().collect();
        let safe = copied.len();
        // A book takes "reg" and "REG" for one code.
        let mut seen = BTreeSet::new();
        copied.retain(|code| seen.insert(code.to_uppercase()));
        DistinctValues { copied, withheld: values.len() - safe }
    }
}

/// The first and last date, but for any whose year seems mistyped.
fn span(values: &BTreeSet<String>, epoch: Epoch) -> Option<(Date, Date)> {
    let read =
        |order| values.iter().filter_map(|text| date::read(&date::in_epoch(text, epoch), order)).collect::<Vec<Date>>();
    let dates = std::cmp::max_by_key(read(DateOrder::DayFirst), read(DateOrder::MonthFirst), Vec::len);
    let dates = BTreeSet::from_iter(dates);
    let middle = *dates.iter().nth(dates.len() / 2)?;
    let usual = plausible_days(&dates, middle, middle);
    Some((*dates.range(usual.clone()).next()?, *dates.range(usual).next_back()?))
}

/// The file's text, the sheet that is asked for, or else every visible sheet.
fn open(file: &InputFile, sheet: Option<&str>) -> Result<Vec<Grid>, Problem> {
    let is_wanted = |name: &str, visible: bool| match sheet {
        None | Some("*") => visible,
        Some(sheet) => name.trim().eq_ignore_ascii_case(sheet.trim()),
    };
    let (wanted, others): (Vec<Grid>, Vec<Grid>) = Grid::open(file, &is_wanted)?
        .into_iter()
        .partition(|grid| grid.sheet.as_ref().is_none_or(|own| is_wanted(&own.name, own.visible)));
    match sheet {
        Some(sheet) if wanted.is_empty() => {
            let names = others.iter().filter_map(|grid| Some(grid.sheet.as_ref()?.name.as_str()));
            let cause = format!("the workbook has no sheet {sheet:?}");
            Err(Problem::error(Code::NoSuchSheet, &file.place, cause, suggest(sheet, names)))
        }
        _ => Ok(wanted),
    }
}

impl Candidate {
    fn read(number: usize, mut grid: Grid, mut header: Header, matcher: &Matcher) -> Result<Candidate, Problem> {
        let lowest = header.written.last().cloned().unwrap_or_default();
        let mut fields = Vec::new();
        for (cell, profile) in survey::profiles(&mut grid, &header)?.into_iter().enumerate() {
            if cell == header.headings.len() {
                header.headings.push(String::new());
            }
            let heading = &header.headings[cell];
            fields.push(Field::new(heading, lowest.get(cell).unwrap_or(heading), profile));
        }
        let sheet = grid.sheet.as_ref().map_or("", |sheet| &sheet.name);
        let caption = Caption::of(sheet, &fields).or(Caption::of(&header.titles.concat().join(" "), &fields));
        let choices = match header.could_be_data() {
            true => Choices::new(),
            false => hints::choose(&header.headings, &fields, caption, matcher),
        };
        Ok(Candidate { number, grid, header, fields, caption, choices })
    }

    fn likelihood(&self) -> impl Ord + use<> {
        let has_pay = self.choices.keys().any(|column| column.key().required && column.key().holds == Holds::Dollars);
        (
            has_pay,
            self.choices.len(),
            self.caption.is_none(),
            !self.header.could_be_data(),
            self.grid.bytes,
            Reverse(self.number),
        )
    }

    fn header_row(&self) -> Option<u64> {
        (!self.header.could_be_data()).then(|| self.header.row())
    }

    fn headings(&self) -> Vec<Heading> {
        let has_headings = !self.header.could_be_data();
        let mut headings = Vec::new();
        for (cell, (text, field)) in self.header.headings.iter().zip(&self.fields).enumerate() {
            let column = self.choices.iter().find(|(_, choice)| choice.cells.contains(&cell)).map(|(&own, _)| own);
            let alike = self.header.headings.iter().filter(|other| other.eq_ignore_ascii_case(text));
            headings.push(Heading {
                name: ColumnName::of(&self.header, cell, has_headings),
                contents: field.contents(column.map(|column| column.key().holds)),
                column,
                is_numbers: field.profile.is_numbers,
                is_never_posted: has_headings && field.is_never_posted(&self.choices),
                is_shared: has_headings && !text.is_empty() && alike.count() > 1,
            });
        }
        headings
    }
}

/// Fails only for a file that cannot be opened, or that lacks the sheet.
pub fn guess(file: &InputFile, sheet: Option<&str>) -> Result<Guess, Problem> {
    let shape = Shape::plain(&keys(), &file.place);
    let matcher = Matcher::new(&shape);
    let grids = open(file, sheet)?;
    let visible = grids.len();
    let mut taken = Vec::new();
    for (number, mut grid) in (1..).zip(grids) {
        if let Some(header) = headings::find(&mut grid, &matcher)? {
            taken.push(Candidate::read(number, grid, header, &matcher)?);
        }
    }
    let Some(best) = taken.iter().max_by_key(|candidate| candidate.likelihood()) else {
        return Ok(Guess { lacks_headings: true, ..Guess::default() });
    };
    let mapping = |(&column, choice): (&Column, &hints::Choice)| {
        let headings = choice.cells.iter().map(|&cell| best.header.headings[cell].clone()).collect();
        Mapping { column, headings, is_sure: choice.is_sure }
    };
    let mut guess = Guess {
        header_row: best.header_row(),
        lacks_headings: best.header.could_be_data(),
        headings: best.headings(),
        columns: best.choices.iter().map(mapping).collect(),
        is_year_to_date: best.caption == Some(Caption::YearToDate),
        ..Guess::default()
    };
    let listed = [Column::Fund, Column::PayCode, Column::RetirementCode, Column::PeriodEnd, Column::PayDate];
    let cells = listed.map(|column| best.choices.get(&column).map(|choice| choice.cells[0]));
    let number = best.number;
    let epoch = best.header.epoch;
    let caption = best.caption;
    let headings = best.header.headings.clone();
    let is_alike = |other: &Candidate| other.header.headings == headings;
    taken.retain(|other| other.number == number || (is_alike(other) && other.caption == caption));
    if taken.iter().any(|other| other.header_row() != guess.header_row) {
        guess.header_row = None;
    }
    if visible > 1 {
        let name = |taken: &Candidate| {
            Some(taken.grid.sheet.as_ref()?.name.trim().to_owned()).filter(|name| !names_a_person(name))
        };
        let numbers = taken.iter().map(|taken| taken.number).collect();
        guess.sheets = Some(Sheets { numbers, names: taken.iter().map(name).collect(), visible });
    }
    let mut values: BTreeMap<_, _> = cells.iter().flatten().map(|&cell| (cell, BTreeSet::new())).collect();
    for Candidate { grid, header, .. } in &mut taken {
        survey::gather(grid, header, &mut values)?;
    }
    let [funds, pay_codes, retirement_codes, periods, pay_dates] =
        cells.map(|cell| cell.and_then(|cell| values.remove(&cell)).unwrap_or_default());
    Ok(Guess {
        funds: DistinctValues::of(&funds),
        pay_codes: DistinctValues::of(&pay_codes),
        retirement_codes: DistinctValues::of(&retirement_codes),
        periods: span(&periods, epoch),
        pay_dates: span(&pay_dates, epoch),
        ..guess
    })
}
