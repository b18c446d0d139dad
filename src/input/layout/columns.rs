//! What the book names must be found, and nothing beside it may go unmentioned.

use super::header::Header;
use super::headings::{Found, cell_named, is_percentage, nearly_names};
use crate::input::shape::{Holds, Shape};
use crate::input::value::amount::is_negative_side;
use crate::names::squashed;
use crate::problem::{Code, Problems};
use crate::wording::{list, nearest};

pub fn check(header: &Header, found: &Found, shape: &Shape, problems: &Problems) {
    let place = header.at(header.row(), None);
    for (column, cells) in found.ambiguous.iter().filter(|(column, _)| found.has(*column)) {
        let name = shape.columns[*column].key.name;
        let headings = list(cells.iter().map(|&cell| format!("{:?}", header.headings[cell])), " and ");
        let remedy = format!("give each its own heading, and choose one with columns = {{ {name} = \"...\" }}");
        problems.error(Code::WhichColumn, &place, format!("{headings} could each be {name}"), remedy);
    }
    for (index, heading) in &found.absent {
        let column = &shape.columns[*index];
        let name = column.key.name;
        let Some(said) = column.headings.as_ref().filter(|_| column.default.is_none() || found.has(*index)) else {
            continue;
        };
        let mut remedy = heading_remedy(header, heading);
        if !matches!(column.key.holds, Holds::Person | Holds::Sign) && !found.has(*index) {
            remedy +=
                &format!("; if only some files have it, give the others a value with defaults = {{ {name} = ... }}");
        }
        problems.error(
            Code::MissingColumn,
            &said.place,
            format!("{} has no column {heading:?} for {name}", header.place),
            remedy,
        );
    }
    check_amounts(header, found, shape, problems);
    for cell in header.unread(found).filter(|cell| !found.passed_over.contains(cell)) {
        mention_unread(header, cell, found, shape, problems);
    }
}

fn check_amounts(header: &Header, found: &Found, shape: &Shape, problems: &Problems) {
    let mut served: Vec<(usize, &str)> = Vec::new();
    for (column, cells) in shape.columns.iter().zip(&found.cells).filter(|(column, _)| column.key.is_numeric()) {
        let name = column.key.name;
        for &cell in cells {
            let place = header.at(header.row(), Some(cell));
            if is_percentage(&header.headings[cell]) || header.over(cell).any(is_percentage) {
                let remedy = format!("map {name} to the column that holds the amount; a rate goes in the book");
                problems.error(Code::BadColumn, &place, format!("a percentage cannot be read as {name}"), remedy);
            }
            if let Some((_, other)) = served.iter().find(|(known, _)| *known == cell) {
                let cause = format!("this column is counted twice, as {other} and as {name}");
                problems.warn(Code::BadColumn, &place, cause, "name each heading once in `columns`");
            }
            served.push((cell, name));
        }
    }
}

/// A misspelt column would otherwise be left out, or computed, and a column of signs would turn credits into pay.
fn mention_unread(header: &Header, cell: usize, found: &Found, shape: &Shape, problems: &Problems) {
    let heading = &header.headings[cell];
    let place = header.at(header.row(), Some(cell));
    // "Employer %" beside "Employer $" is no slip.
    if found.cells.iter().flatten().any(|&read| squashed(&header.headings[read]) == squashed(heading)) {
        return;
    }
    let lacking =
        shape.columns.iter().enumerate().filter(|(index, column)| !found.has(*index) && column.default.is_none());
    let mut lacking: Vec<_> = lacking.map(|(_, column)| column).filter(|column| column.by_name).collect();
    // "Employer %" is nearly `employee` too, but one warning is enough.
    lacking.sort_by_key(|column| strsim::osa_distance(&squashed(heading), &squashed(column.key.name)));
    for column in lacking {
        let name = column.key.name;
        let remedy = format!("if it is {name}, add columns = {{ {name} = {heading:?} }}");
        if column.key.holds == Holds::Sign && holds_signs(header, cell) {
            problems.warn(
                Code::UnreadColumn,
                &place,
                "this column seems to give each amount's sign, and is not read",
                remedy,
            );
        } else if nearly_names(heading, name) && is_percentage(heading) && column.key.holds == Holds::Dollars {
            let remedy = format!("give {name} in dollars; if there is none, say so with defaults = {{ {name} = 0 }}");
            problems.warn(
                Code::UnreadColumn,
                &place,
                "this column is a percentage, and is not read as dollars",
                remedy,
            );
        } else if nearly_names(heading, name) {
            problems.warn(Code::UnreadColumn, &place, "this column is not read", remedy);
        } else {
            continue;
        }
        return;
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
            let cause = format!("{} has no column {:?} to exclude rows by", header.place, exclusion.heading);
            problems.error(Code::MissingColumn, place, cause, heading_remedy(header, &exclusion.heading));
        }
        cell
    });
    cells.collect()
}

fn heading_remedy(header: &Header, wanted: &str) -> String {
    match (header.shown(), nearest(wanted, header.headings.iter().map(String::as_str))) {
        (Some(_), Some(near)) => format!("did you mean {near:?}?"),
        (Some(shown), None) => format!("its headings are {shown}"),
        (None, _) => "check that the file has a row of headings, and say which with `header_row`".to_owned(),
    }
}
