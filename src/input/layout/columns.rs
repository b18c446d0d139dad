//! What the book names must be found, and a column of signs must be read or ignored.

use super::header::Header;
use super::headings::{Found, cell_named};
use crate::base::message::{Message, Reading, say};
use crate::base::names::squashed;
use crate::base::problem::{Code, Problems};
use crate::base::wording::{list, nearest};
use crate::input::shape::{Holds, Shape};
use crate::input::value::amount::is_negative_side;

pub fn check(header: &Header, found: &Found, shape: &Shape, problems: &Problems) {
    let place = header.at(header.row(), None);
    for (column, cells) in found.ambiguous.iter().filter(|(column, _)| found.has(*column)) {
        let name = shape.columns[*column].key.name;
        let headings = list(cells.iter().map(|&cell| format!("{:?}", header.headings[cell])), " and ");
        let remedy = say!("give each its own heading, and choose one with columns = {{ {name} = \"...\" }}", name)
            .leading_to(Reading::Columns);
        problems.error(Code::WhichColumn, &place, format!("{headings} could each be {name}"), remedy);
    }
    for (index, heading) in &found.absent {
        let column = &shape.columns[*index];
        let name = column.key.name;
        let Some(said) = &column.headings else { continue };
        if column.default.is_some() && !found.has(*index) {
            continue;
        }
        let mut remedy = heading_remedy(header, heading);
        if !matches!(column.key.holds, Holds::Person | Holds::Sign) && !found.has(*index) {
            remedy = say!(
                "{remedy}; if only some files have it, give the others a value with defaults = {{ {name} = ... }}",
                remedy,
                name
            );
        }
        problems.error(
            Code::MissingColumn,
            &said.place,
            say!("{file} has no column {heading:?} for {name}", file = header.place, heading, name),
            remedy,
        );
    }
    check_amounts(header, found, shape, problems);
    warn_of_unread_signs(header, found, shape, problems);
}

fn check_amounts(header: &Header, found: &Found, shape: &Shape, problems: &Problems) {
    let mut served: Vec<(usize, &str)> = Vec::new();
    for (column, cells) in shape.columns.iter().zip(&found.cells).filter(|(column, _)| column.key.is_numeric()) {
        let name = column.key.name;
        for &cell in cells {
            let place = header.at(header.row(), Some(cell));
            if served.contains(&(cell, name)) {
                let cause = format!("this column is listed twice for {name}, which would double it");
                problems.error(
                    Code::BadColumn,
                    &place,
                    cause,
                    say!("name each heading once in `columns`").leading_to(Reading::Columns),
                );
            } else if let Some((_, other)) = served.iter().find(|(known, _)| *known == cell) {
                let cause =
                    say!(column_counted_twice = "this column is counted twice, as {other} and as {name}", other, name);
                problems.warn(
                    Code::BadColumn,
                    &place,
                    cause,
                    say!("name each heading once in `columns`").leading_to(Reading::Columns),
                );
            }
            served.push((cell, name));
        }
    }
}

/// A column of signs that is not read would turn credits into pay.
fn warn_of_unread_signs(header: &Header, found: &Found, shape: &Shape, problems: &Problems) {
    let sign = shape.columns.iter().position(|column| column.key.holds == Holds::Sign);
    if sign.is_none_or(|column| found.has(column)) {
        return;
    }
    for cell in header.unread(found) {
        if !found.passed_over.contains(&cell) && holds_signs(header, cell) {
            problems.warn(
                Code::UnreadColumn,
                &header.at(header.row(), Some(cell)),
                say!(sign_column_unread = "this column seems to give each amount's sign, and is not read"),
                say!(
                    "if it is sign, add columns = {{ sign = {heading:?} }}; if not, name it in `ignore`",
                    heading = header.headings[cell]
                )
                .leading_to(Reading::Columns),
            );
        }
    }
}

fn holds_signs(header: &Header, cell: usize) -> bool {
    const HEADINGS: [&str; 9] =
        ["drcr", "crdr", "dbcr", "dc", "debitcredit", "debitorcredit", "drcrind", "drcrindicator", "dcindicator"];
    let values = || header.values(cell);
    let is_telling = |text: &str| text == "+" || text.len() > 1 && text.starts_with(char::is_alphabetic);
    let is_named = HEADINGS.contains(&squashed(&header.headings[cell]).as_str());
    values().all(|text| is_negative_side(text).is_some()) && (is_named || values().any(is_telling))
}

/// The cell that each exclusion tests. A file may lack the column of one that the book only implies.
pub fn excluding_cells(header: &Header, found: &Found, shape: &Shape, problems: &Problems) -> Vec<Option<usize>> {
    let cells = shape.exclude.iter().map(|exclusion| {
        let column = shape.columns.iter().position(|column| squashed(column.key.name) == squashed(&exclusion.heading));
        let by_name = column.and_then(|column| found.cells[column].first().copied());
        let Some(place) = &exclusion.place else { return by_name };
        let cell = cell_named(&exclusion.heading, &header.headings).or(by_name);
        if cell.is_none() {
            let cause = say!(
                "{file} has no column {heading:?} to exclude rows by",
                file = header.place,
                heading = exclusion.heading
            );
            problems.error(Code::MissingColumn, place, cause, heading_remedy(header, &exclusion.heading));
        }
        cell
    });
    cells.collect()
}

fn heading_remedy(header: &Header, wanted: &str) -> Message {
    match (header.shown(), nearest(wanted, header.headings.iter().map(String::as_str))) {
        (Some(_), Some(near)) => say!("did you mean {near:?}?", near),
        (Some(shown), None) => say!("its headings are {shown}", shown),
        (None, _) => say!("check that the file has a row of headings, and say which with `header_row`")
            .leading_to(Reading::Shape),
    }
}
