//! Finds headings where no book says what they are.
//!
//! Headings are text that stands over dates and numbers. "Salary" over 41000 is a heading, and "Personnel Officer"
//! beside 58000 is not, whatever its words. Where there is doubt no row is taken, as a row of data names a person.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::header::{Top, delimiters, filled, is_merged, join};
use super::vocabulary::{is_among, is_usual, words};
use crate::input::discreet::could_be_a_person;
use crate::input::grid::{Grid, Start};
use crate::input::limits::ROWS_ABOVE_HEADER;
use crate::input::value::cell;
use crate::input::value::label::TotalLabel;
use crate::input::value::spelling::{has_cents, is_value};
use crate::names::squashed;
use crate::problem::Problem;

const ROWS_SEEN: usize = ROWS_ABOVE_HEADER as usize + 40;
/// What a row of data may have in place of a number.
const PLACEHOLDERS: &str = "na none null unknown tbd vacant redacted notprovided withheld pending unpaid hourly \
    salaried volunteer exempt terminated varies nil";

pub struct Sighting {
    /// The first row of the headings, if there are any.
    pub row: Option<u64>,
    /// One for each column. Two rows are joined as the reader joins them.
    pub headings: Vec<String>,
    /// The lower of two rows of headings.
    pub lower: Option<Vec<String>>,
    /// The cells above the headings, run together. They may name a person.
    pub titles: String,
    pub start: Start,
}

struct Rows<'a> {
    rows: Vec<&'a [String]>,
    /// How many cells a row of the table usually fills.
    width: usize,
    /// The columns that mostly hold dates, numbers or ids.
    typed: Vec<usize>,
}

fn text(row: &[String], cell: usize) -> &str {
    row.get(cell).map_or("", String::as_str)
}

fn is_typed(text: &str) -> bool {
    let digits = text.chars().filter(char::is_ascii_digit).count();
    digits > 0 && (is_value(text) || has_cents(text) || (digits * 2 >= text.len() && !text.contains(' ')))
}

/// "2025" and "FY2025" may head a column of amounts.
fn is_year(text: &str) -> bool {
    text.trim_start_matches(['F', 'C', 'Y']).parse().is_ok_and(|year: u32| (1990..2100).contains(&year))
}

/// How many of a row's cells have a word that headings usually have.
fn worded(row: &[String]) -> usize {
    filled(row).filter(|text| words(text).iter().any(|word| is_usual(word))).count()
}

fn is_worded(row: &[String]) -> bool {
    worded(row) > 1 && worded(row) * 2 > filled(row).count()
}

fn is_numbered(text: &str) -> bool {
    text.starts_with(char::is_alphabetic) && !is_value(text)
}

/// As "Department:" or "Prepared by", which go with the cell to their right.
fn is_label(text: &str) -> bool {
    text.ends_with(':') || text.to_lowercase().ends_with(" by")
}

/// The width that accounts for the most cells, and how many it accounts for.
fn commonest(widths: impl Iterator<Item = usize>) -> (usize, usize) {
    let mut cells = BTreeMap::new();
    widths.for_each(|width| *cells.entry(width).or_insert(0) += width.saturating_sub(1));
    cells.into_iter().max_by_key(|&(_, cells)| cells).unwrap_or_default()
}

impl<'a> Rows<'a> {
    fn of(top: &'a Top) -> Rows<'a> {
        let rows: Vec<&[String]> = top.rows.iter().map(|(cells, _)| cells.as_slice()).collect();
        let (width, _) = commonest(rows.iter().map(|row| filled(row).count()));
        let body = rows.iter().filter(|row| filled(row).count() * 2 > width && filled(row).any(|text| is_typed(text)));
        let body: Vec<_> = body.collect();
        let holds_values = |&cell: &usize| {
            let given = || body.iter().map(|row| text(row, cell)).filter(|text| !text.is_empty());
            given().filter(|text| is_typed(text)).count() * 2 > given().count()
        };
        let typed = (0..body.iter().map(|row| row.len()).max().unwrap_or(0)).filter(holds_values).collect();
        Rows { rows, width, typed }
    }

    fn is_data(&self, row: &[String]) -> bool {
        let is_labelled = filled(row).any(|text| text.ends_with(':') || TotalLabel::of(text) != TotalLabel::No);
        let is_a_value = |text: &&str| is_typed(text) && !(worded(row) > 0 && is_numbered(text));
        let values = self.typed.iter().map(|&cell| text(row, cell)).filter(is_a_value).count();
        let is_only_years = filled(row).filter(|text| is_typed(text)).all(|text| is_year(text));
        !is_labelled && !is_only_years && filled(row).count() * 2 > self.width && values * 2 > self.typed.len()
    }

    /// Whether a row has no value, and its cells that could be data or a title are fewer than its plain headings.
    fn stands_apart(&self, index: usize) -> bool {
        let row = self.rows[index];
        let has_words = worded(row) > 0;
        // A second page or table has headings too.
        let is_headings = |other: &[String]| {
            other == row || (!self.typed.is_empty() && is_worded(other) && !filled(other).any(|text| is_typed(text)))
        };
        let others: Vec<_> = self.rows[index + 1..].iter().filter(|other| !is_headings(other)).collect();
        let below = |cell: usize| others.iter().map(move |other| text(other, cell)).filter(|text| !text.is_empty());
        let is_a_value = |&(cell, own): &(usize, &String)| {
            let is_heading_year = is_year(own) && has_words && !below(cell).any(is_year);
            // As "Q1" or "PP23" over amounts.
            let is_numbered = has_words && is_numbered(own) && below(cell).all(is_value);
            (is_typed(own) && !is_heading_year && !is_numbered) || cell::is_social_security_number(own)
        };
        let cells = || row.iter().enumerate().filter(|(_, own)| !own.is_empty());
        // Where other rows have words among the numbers, one more such word proves nothing.
        let is_proved = has_words || cells().any(|(cell, _)| self.typed.contains(&cell) && below(cell).all(is_typed));
        let is_doubtful = |&(cell, own): &(usize, &String)| {
            let is_personal = |text: &str| text.contains([',', '@']) || could_be_a_person(text, &[]);
            let is_like_names = is_personal(own) && below(cell).any(is_personal);
            let is_repeated = below(cell).any(|text| text == own);
            let is_placeholder = is_among(&squashed(own), PLACEHOLDERS) || own.chars().all(|letter| letter == '-');
            let mut pairs = row[cell.saturating_sub(1)..].windows(2).take(cell.min(1) + 1);
            let is_labelled = pairs.any(|pair| is_label(&pair[0]) && !is_label(&pair[1]));
            is_like_names || is_repeated || is_placeholder || is_labelled
        };
        let is_plain = |&(cell, own): &(usize, &String)| match self.typed.contains(&cell) {
            true => words(own).iter().any(|word| is_usual(word)),
            false => words(own).iter().all(|word| is_usual(word)),
        };
        let (doubtful, rest): (Vec<_>, Vec<_>) = cells().partition(is_doubtful);
        let is_outweighed = doubtful.is_empty() || rest.into_iter().filter(is_plain).count() > doubtful.len();
        is_outweighed && is_proved && !cells().any(|cell| is_a_value(&cell))
    }

    fn heading_row(&self) -> Option<usize> {
        let first_data = self.rows.iter().position(|row| self.is_data(row));
        let could_be = |&index: &usize| {
            let row = self.rows[index];
            let covered = self.typed.iter().filter(|&&cell| !text(row, cell).is_empty()).count();
            let is_over_values = covered * 2 > self.typed.len() && first_data.is_some_and(|first| index < first);
            let is_first = self.rows[..index].iter().all(|above| filled(above).count() * 2 <= self.width);
            // Where all is text, only the first row can be told from the rest.
            let is_named = is_worded(row) && (is_first || covered > 0);
            filled(row).count() * 2 >= self.width.max(1) && (is_over_values || is_named) && self.stands_apart(index)
        };
        let rank = |&index: &usize| {
            let row = self.rows[index];
            (is_worded(row), filled(row).count(), worded(row), Reverse(index))
        };
        (0..self.rows.len().min(ROWS_ABOVE_HEADER as usize + 1)).filter(could_be).max_by_key(rank)
    }

    /// Whether a row beside the headings is more of them, and not a title or somebody's data.
    fn continues(&self, index: usize) -> bool {
        self.rows.get(index).is_some_and(|row| {
            let is_title = filled(row).count() == 1 && !text(row, 0).is_empty();
            let is_data = |text: &String| text.contains(char::is_numeric) || could_be_a_person(text, &[]);
            let has_values = filled(row).any(|text| is_label(text) || is_data(text));
            !is_title && !has_values && worded(row) * 3 > filled(row).count() * 2
        })
    }
}

pub fn sight(grid: &mut Grid) -> Result<Sighting, Problem> {
    let (head, delimiters) = delimiters(grid)?;
    let tops = delimiters.into_iter().rev().map(|delimiter| Top::read(&head, delimiter, ROWS_SEEN));
    let tops: Vec<Top> = tops.collect();
    if let Some(too_wide) = tops.iter().find_map(|top| top.oversize(false, &grid.place)) {
        return Err(too_wide);
    }
    let top = tops.into_iter().max_by_key(|top| commonest(top.rows.iter().map(|(cells, _)| cells.len())).1);
    let top = top.unwrap_or_else(|| Top::read(&head, b',', ROWS_SEEN));
    let rows = Rows::of(&top);
    let Some(found) = rows.heading_row() else {
        let (width, _) = commonest(rows.rows.iter().map(|row| row.len()));
        let start = Start { offset: 0, row: 1, delimiter: top.delimiter };
        let headings = vec![String::new(); width];
        return Ok(Sighting { row: None, headings, lower: None, titles: String::new(), start });
    };
    let is_pair = |upper: usize, other: usize| rows.continues(other) && top.second_row(upper).is_some();
    let (first, last) = match found.checked_sub(1) {
        Some(above) if is_pair(above, above) => (above, found),
        _ if !rows.typed.is_empty() && is_pair(found, found + 1) => (found, found + 1),
        _ => (found, found),
    };
    let lower = (last > first).then(|| rows.rows[last].to_vec());
    let headings = lower.as_ref().map_or(rows.rows[first].to_vec(), |lower| {
        let merges = grid.sheet.as_ref().map_or(&[][..], |sheet| &sheet.merges);
        let is_merged = |cell: usize| is_merged(merges, first as u64 + 1, cell);
        let has_merges = (0..lower.len()).any(is_merged);
        join(rows.rows[first], lower, &|cell| if has_merges { is_merged(cell) } else { !text(lower, cell).is_empty() })
    });
    let start = Start { offset: top.rows[last].1 as u64, row: last as u64 + 2, delimiter: top.delimiter };
    let titles = rows.rows[..first].concat().join(" ");
    Ok(Sighting { row: Some(first as u64 + 1), headings, lower, titles, start })
}
