//! Divides the lines of a fixed-width file into cells. It has no headings, so its columns are given their own names.

use super::header::{Fit, Header};
use super::overflow::Overflow;
use crate::base::message::{Message, Reading, say};
use crate::base::problem::{Code, Problem, Problems, Spot};
use crate::input::grid::{Grid, Start};
use crate::input::shape::{Column, Holds, Shape};
use crate::input::thresholds::FIXED_AMOUNT_DIGITS;
use crate::input::value::amount::{implied_cents, without_side};
use crate::input::value::date::{self, DateOrder};
use crate::input::value::spelling::{has_cents, is_value};

pub fn divide(grid: &mut Grid, shape: &Shape, problems: &Problems) -> Result<Header, Problem> {
    let columns = Vec::from_iter(shape.columns.iter().filter_map(|column| Some((column, column.fixed.clone()?))));
    let end = columns.iter().map(|(_, span)| span.end() + 1).max().unwrap_or(0);
    let place = grid.place.clone();
    let refuse = |row, cause: String, remedy: Message| {
        Problem::error(Code::BadRow, &place.at(Spot::Row(row, None)), cause, remedy)
    };
    let mut overflow = Overflow::new(shape);
    let mut lines = 0;
    let mut several_records = None;
    grid.divide_lines(|row, line| {
        // A printer's form feed takes no room on the page.
        let line = line.strip_prefix(&['\u{c}']).unwrap_or(line);
        let cells = columns.iter().map(|(_, span)| line.iter().take(span.end() + 1).skip(*span.start()).collect());
        let cells: Vec<String> = cells.collect();
        if shape.header_row.is_some_and(|last| row <= last) {
            let has_amount =
                columns.iter().zip(&cells).any(|((column, _), text)| column.key.is_numeric() && is_figure(text));
            if has_amount
                && columns
                    .iter()
                    .map(|(column, _)| *column)
                    .zip(&cells)
                    .all(|(column, text)| could_be_read(column, text))
            {
                let cause = say!(line_above_header_row = "this line reads as data, but `header_row` passes over it");
                problems.warn(
                    Code::Remark,
                    &place.at(Spot::Row(row, None)),
                    cause,
                    say!("if it is data, lower `header_row` or take it out").leading_to(Reading::Shape),
                );
            }
            return Ok(Vec::new());
        }
        let whole = String::from_iter(line);
        if is_text(&whole, columns.iter().map(|(column, _)| *column).zip(&cells)) {
            return Ok(vec![whole]);
        }
        lines += 1;
        several_records = (lines == 1 && repeats_its_record(line, end)).then_some(row);
        overflow.look_at(row, line);
        // Without its last digits, an amount that is set to the right would be read as a smaller one.
        let cut = columns.iter().find(|(column, span)| {
            column.key.is_numeric()
                && (column.implied_decimals == Some(true) || matches!(line.get(*span.start()), Some(' ' | '0')))
                && line.iter().skip(*span.start()).any(char::is_ascii_digit)
                && (span.start() + 1..=*span.end()).contains(&line.len())
        });
        cut.map_or(Ok(cells), |(column, _)| {
            let cause = format!("this line ends within {}, so it seems cut short", column.key.name);
            Err(refuse(
                row,
                cause,
                say!("check `fixed`, or export the file again; `header_row` passes over titles")
                    .leading_to(Reading::Shape),
            ))
        })
    })?;
    if let Some(row) = several_records {
        let cause = "this one line seems to hold several records, and only the first would be read".to_owned();
        return Err(refuse(row, cause, say!("ask for the file with a line break after each record")));
    }
    overflow.judge(&place, problems)?;
    Ok(Header {
        place,
        headings: columns.iter().map(|(column, _)| column.key.name.to_owned()).collect(),
        withheld: Vec::new(),
        start: Start { offset: 0, row: 1, delimiter: b',' },
        in_workbook: false,
        epoch: Default::default(),
        fit: Fit { complete: true, known: columns.len() },
        titles: Vec::new(),
        written: Vec::new(),
        sample: Vec::new(),
    })
}

/// A title or a footer: it has no date where one belongs, nor an amount anywhere.
fn is_text<'a>(line: &str, mut cells: impl Iterator<Item = (&'a Column, &'a String)>) -> bool {
    let holds_figures = |column: &Column| column.key.is_numeric() || column.key.holds == Holds::Date;
    !cells.any(|(column, text)| holds_figures(column) && is_figure(text))
        && !has_cents(line)
        && line.split(|letter: char| !letter.is_ascii_digit()).all(|digits| digits.len() < FIXED_AMOUNT_DIGITS)
}

/// A date or an amount, which may end in `CR` or in a digit that is overpunched with its sign.
fn is_figure(cell: &str) -> bool {
    let text = without_side(cell.trim()).map_or(cell.trim(), |(number, _)| number);
    is_value(text) || (text.starts_with(|first: char| first.is_ascii_digit()) && implied_cents(text).is_ok())
}

/// Whether a second record, with digits in the same places as the first, stands further along the line.
fn repeats_its_record(line: &[char], end: usize) -> bool {
    const LONGEST_RECORD: usize = 4_096;
    let digits = |from: usize| line[from..from + end].iter().map(char::is_ascii_digit);
    let lengths = end..=(line.len() / 2).min(LONGEST_RECORD);
    lengths
        .filter(|length| line.len() % length <= 1)
        .any(|length| digits(0).zip(digits(length)).filter(|(a, b)| a != b).count() * 8 <= end)
}

fn could_be_read(column: &Column, text: &str) -> bool {
    match column.key.holds {
        Holds::Date => date::read(text.trim(), DateOrder::MonthFirst).is_some(),
        _ if !column.key.required => true,
        _ => !text.trim().is_empty() && (!column.key.is_numeric() || is_figure(text)),
    }
}
