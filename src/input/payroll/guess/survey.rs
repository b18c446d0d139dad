//! What the columns of a file hold.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::ControlFlow;

use crate::base::money::spelling::{DecimalMark, cents};
use crate::base::names::words;
use crate::base::problem::Problem;
use crate::input::grid::{Cut, Grid, Row, Splitter};
use crate::input::layout::Header;
use crate::input::value::amount::any_number;
use crate::input::value::cell;
use crate::input::value::date::{self, DateOrder};
use crate::input::value::label::TotalLabel;
use crate::input::value::spelling::{is_date, is_value};

const ROWS_JUDGED: usize = 1_000;
/// Enough for every day of ten years.
const MOST_VALUES: usize = 4_000;
const BLOCK_BYTES: usize = 1 << 20;
const LONGEST_CODE: usize = 4;
const LONGEST_COUNT: usize = 3;

words! {
    Contents {
        Dates = "dates", Amounts = "amounts", Counts = "counts", Percentages = "percentages",
        DistinctValues = "codes", Text = "text", Blank = "blank"
    }
}

#[derive(Clone, Copy)]
pub struct Profile {
    pub contents: Contents,
    /// The largest of its numbers, in hundredths.
    pub largest: i64,
    pub has_dollar_sign: bool,
    pub has_decimals: bool,
    /// It has more numbers than words, so the reader asks about it unless it is read or ignored.
    pub is_numbers: bool,
}

impl Profile {
    /// A whole number may be dollars as well as a count or a code.
    pub fn could_be_dollars(self) -> bool {
        matches!(self.contents, Contents::Amounts | Contents::Counts | Contents::Blank)
    }
}

fn contents(text: &str) -> Contents {
    let is_whole = text.bytes().all(|byte| byte.is_ascii_digit());
    let is_packed_date = is_whole && text.len() == 8 && date::read(text, DateOrder::MonthFirst).is_some();
    let has_digits = text.contains(char::is_numeric);
    match text.len() {
        _ if is_date(text) || is_packed_date => Contents::Dates,
        _ if text.strip_suffix('%').is_some_and(|number| is_value(number.trim())) => Contents::Percentages,
        2.. if is_whole && text.starts_with('0') => Contents::DistinctValues,
        ..=LONGEST_COUNT if is_whole => Contents::Counts,
        _ if has_digits && is_value(text) => Contents::Amounts,
        ..=LONGEST_CODE if text.to_uppercase() == text => Contents::DistinctValues,
        _ if has_digits && !text.contains(' ') => Contents::DistinctValues,
        _ => Contents::Text,
    }
}

/// An accounting format shows zero as `-` or `$ -`.
fn is_dash(text: &str) -> bool {
    !text.contains(char::is_numeric) && cents(text, DecimalMark::Point) == Ok(0)
}

fn profile(values: &[String]) -> Profile {
    let mut counts = BTreeMap::new();
    // A dash is zero among numbers, and a blank among words.
    let (dashes, others): (Vec<&String>, Vec<&String>) = values.iter().partition(|text| is_dash(text));
    for text in others {
        *counts.entry(contents(text)).or_insert(0) += 1;
    }
    if !dashes.is_empty() && counts.keys().all(|&contents| contents == Contents::Counts) {
        counts.insert(Contents::Amounts, dashes.len());
    }
    // Among amounts, 0 and 75 are amounts too.
    if counts.contains_key(&Contents::Amounts) {
        let whole = counts.remove(&Contents::Counts).unwrap_or(0);
        *counts.entry(Contents::Amounts).or_insert(0) += whole;
    }
    let amount = |text: &String| cents(text, DecimalMark::Point).or_else(|_| cents(text, DecimalMark::Comma)).ok();
    let numbers = values.iter().filter(|text| any_number(text, DecimalMark::Point).is_some()).count();
    Profile {
        contents: counts.into_iter().max_by_key(|&(_, count)| count).map_or(Contents::Blank, |(contents, _)| contents),
        largest: values.iter().filter_map(amount).map(i64::saturating_abs).max().unwrap_or(0),
        has_dollar_sign: values.iter().any(|text| text.contains('$')),
        has_decimals: values.iter().filter_map(amount).any(|cents| cents % 100 != 0),
        is_numbers: numbers * 2 > values.len(),
    }
}

fn repeats(row: Row, headings: &[String]) -> bool {
    row.cells().zip(headings).all(|(own, heading)| cell::text(own) == *heading)
}

/// Visits each row that is no note, total or repeated heading. It stops at a broken row, which `check` will report.
fn visit_data(grid: &mut Grid, header: &Header, mut visit: impl FnMut(Row) -> ControlFlow<()>) -> Result<(), Problem> {
    let place = grid.place.clone();
    let unreadable = |error| Problem::unreadable(&place, &error);
    let mut blocks = grid.blocks(header.start, BLOCK_BYTES, Cut::Careful).map_err(unreadable)?;
    let mut splitter = Splitter::new(header.start.delimiter);
    let mut buffer = Vec::new();
    let mut flow = ControlFlow::Continue(());
    while let block @ [_, ..] = blocks.next(&mut buffer).map_err(unreadable)? {
        let split = splitter.rows(block, |_, row| {
            let is_note = row.cells().filter(|cell| !cell.is_empty()).count() < header.headings.len().min(2);
            let is_total = row.cells().any(|own| TotalLabel::of(&cell::text(own)) >= TotalLabel::Likely);
            let is_heading = header.written.iter().any(|written| repeats(row, written));
            if !(is_note || is_total || is_heading) {
                flow = visit(row);
            }
            flow
        });
        if split.is_err() || flow.is_break() {
            break;
        }
    }
    Ok(())
}

/// One for each column, from the first rows.
pub fn profiles(grid: &mut Grid, header: &Header) -> Result<Vec<Profile>, Problem> {
    let mut columns = vec![Vec::new(); header.headings.len()];
    let mut rows = 0;
    visit_data(grid, header, |row| {
        // A sheet's row may run past its headings.
        columns.resize(columns.len().max(row.width()), Vec::new());
        for (values, own) in columns.iter_mut().zip(row.cells()) {
            values.extend(Some(cell::text(own).into_owned()).filter(|text| !text.is_empty()));
        }
        rows += 1;
        if rows < ROWS_JUDGED { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    })?;
    while columns.len() > header.headings.len() && columns.last().is_some_and(Vec::is_empty) {
        columns.pop();
    }
    Ok(columns.iter().map(|values| profile(values)).collect())
}

/// Adds the different values that these cells have in any row.
pub fn gather(grid: &mut Grid, header: &Header, values: &mut BTreeMap<usize, BTreeSet<String>>) -> Result<(), Problem> {
    visit_data(grid, header, |row| {
        for (&index, seen) in values.iter_mut().filter(|(index, _)| **index < row.width()) {
            let text = cell::text(row.cell(index));
            let is_new = !text.is_empty() && !seen.contains(text.as_ref());
            if is_new && seen.len() < MOST_VALUES && TotalLabel::of(&text) == TotalLabel::No {
                seen.insert(text.into_owned());
            }
        }
        ControlFlow::Continue(())
    })
}
