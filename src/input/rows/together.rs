//! What the book says of a source must hold of its files together: their dates read one way, and what it names is found.

use super::cells::SAY_ORDER;
use super::inventory::{Dates, Inventory, RowKind};
use super::unread::warn_of_unread_numbers;
use crate::base::problem::{Code, Problems};
use crate::base::wording::suggest_or;
use crate::input::shape::Shape;

/// `is_whole` says that no file or row was refused.
pub fn check_together(inventories: &[&Inventory], shape: &Shape, is_whole: bool, problems: &Problems) {
    if let Some(shown) = inventories.iter().find(|inventory| inventory.dates == Dates::DayFirst) {
        for inventory in inventories.iter().filter(|inventory| inventory.dates == Dates::EitherWay) {
            let cause =
                format!("its dates could have the month or the day first, and {} has the day first", shown.place);
            problems.error(Code::DateOrder, &inventory.place, cause, SAY_ORDER);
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
            let cause = format!("no file has a column {:?} for {name}, so every row takes the default", said.value[0]);
            let remedy = suggest_or(&said.value[0], unread(), "correct the heading, or take it out of `columns`");
            problems.warn(Code::MissingColumn, &said.place, cause, remedy);
        } else if is_absent && column.fills_down {
            let remedy =
                format!("name its heading with columns = {{ {name} = \"...\" }}, or take it out of `fill_down`");
            problems.warn(
                Code::MissingColumn,
                &shape.place,
                format!("no file has a {name} column to fill down"),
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
            0 => "show the rows that count, or say hidden_rows = \"read\"",
            _ => "`exclude` lists the values of the rows to leave out, not of those to keep",
        };
        problems.warn(Code::Exclude, place, format!("every row of {} is left out", inventories[0].place), remedy);
    }
}
