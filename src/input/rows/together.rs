//! What the book says of a source must hold of its files together: their dates read one way, and what it names is found.

use super::cells::say_order;
use super::inventory::{Dates, Inventory, RowKind};
use super::unread::warn_of_unread_numbers;
use crate::base::message::{Reading, say};
use crate::base::problem::{Code, Problems};
use crate::base::wording::suggest_or;
use crate::input::shape::Shape;

/// `is_whole` says that no file or row was refused.
pub fn check_together(inventories: &[&Inventory], shape: &Shape, is_whole: bool, problems: &Problems) {
    if let Some(shown) = inventories.iter().find(|inventory| inventory.dates == Dates::DayFirst) {
        for inventory in inventories.iter().filter(|inventory| inventory.dates == Dates::EitherWay) {
            let cause = say!(
                "its dates could have the month or the day first, and {other} has the day first",
                other = shown.place
            );
            problems.error(Code::DateOrder, &inventory.place, cause, say_order());
        }
    }
    if !is_whole || inventories.is_empty() {
        return;
    }
    check_columns(inventories, shape, problems);
    check_exclusions(inventories, shape, problems);
    warn_of_unread_numbers(inventories, shape, problems);
}

fn check_columns(inventories: &[&Inventory], shape: &Shape, problems: &Problems) {
    for column in &shape.columns {
        let name = column.key.name;
        let is_absent = inventories.iter().all(|inventory| !inventory.columns.contains(name));
        let unread = || inventories[0].unread.iter().map(String::as_str);
        if let Some(said) = column.headings.as_ref()
            && is_absent
            && !column.key.is_only_compared
        {
            let cause = say!(
                mapped_column_absent = "no file has a column {heading:?} for {name}, so every row takes the default",
                heading = said.value[0],
                name
            );
            let remedy = suggest_or(
                &said.value[0],
                unread(),
                say!("correct the heading, or take it out of `columns`").leading_to(Reading::Columns),
            );
            problems.warn(Code::MissingColumn, &said.place, cause, remedy);
        } else if is_absent && column.fills_down {
            let remedy =
                say!("name its heading with columns = {{ {name} = \"...\" }}, or take it out of `fill_down`", name)
                    .leading_to(Reading::Columns)
                    .leading_to(Reading::Shape);
            problems.warn(
                Code::MissingColumn,
                &shape.place,
                say!(nothing_to_fill_down = "no file has a {name} column to fill down", name),
                remedy,
            );
        }
    }
}

fn check_exclusions(inventories: &[&Inventory], shape: &Shape, problems: &Problems) {
    for (value, warning) in inventories.iter().flat_map(|inventory| &inventory.near_misses) {
        if shape.exclude[value.0].place.is_some()
            && inventories.iter().all(|inventory| !inventory.matched.contains(value))
        {
            problems.add(warning.clone());
        }
    }
    let rows = |kind| inventories.iter().map(|inventory| inventory.rows.of(kind)).sum::<u64>();
    if rows(RowKind::Data) == 0 && rows(RowKind::Excluded) + rows(RowKind::Hidden) > 0 {
        let place = shape.exclude.iter().find_map(|exclusion| exclusion.place.as_ref()).unwrap_or(&shape.place);
        let remedy = match rows(RowKind::Excluded) {
            0 => say!("show the rows that count, or say hidden_rows = \"read\"").leading_to(Reading::Shape),
            _ => say!("`exclude` lists the values of the rows to leave out, not of those to keep")
                .leading_to(Reading::Exclusions),
        };
        problems.warn(
            Code::Exclude,
            place,
            say!(every_row_left_out = "every row of {file} is left out", file = inventories[0].place),
            remedy,
        );
    }
}
