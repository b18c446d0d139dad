//! A line of text is not read, which matters if it gives an amount, or a date or code for the rows below it.

use crate::calendar::Date;
use crate::input::layout::Layout;
use crate::input::shape::{Column, Holds, Shape};
use crate::input::value::date::DateOrder;
use crate::input::value::label::period_dates;
use crate::names::squashed;
use crate::problem::Fault;

const OWN_COLUMN: &str =
    "give each row its own, in a column, which `fill_down` can complete; or put each part in its own file";

fn lacking<'a>(layout: &'a Layout, shape: &'a Shape) -> impl Iterator<Item = &'a Column> {
    shape.columns.iter().enumerate().filter(|(index, _)| !layout.found.has(*index)).map(|(_, column)| column)
}

/// "Pay period ending 11/29/2025", where the book gives every row another day.
pub fn other_period(subject: &str, line: &str, layout: &Layout, shape: &Shape, order: DateOrder) -> Option<Fault> {
    let dated = lacking(layout, shape).filter(|column| column.key.holds == Holds::Date && column.key.vital);
    let (name, given) =
        dated.filter_map(|column| Some((column.key.name, Date::read(&column.default.as_ref()?.value).ok()?))).next()?;
    let dates = period_dates(line, order);
    let last = dates.last().filter(|_| !dates.contains(&given))?;
    Some(Fault::new(
        format!("{subject} speaks of {last}, but the book gives every row {given} as its {name}"),
        OWN_COLUMN,
    ))
}

/// "Fund 0200" above some of the rows, in a file that has no such column.
pub fn other_code(line: &str, layout: &Layout, shape: &Shape) -> Option<Fault> {
    let line = squashed(line);
    let is_spoken_of = |column: &&Column| {
        let rest = line.strip_prefix(&squashed(column.key.name));
        let is_given = |rest: &str| column.default.as_ref().is_some_and(|given| rest.contains(&squashed(&given.value)));
        column.key.groups
            && column.key.holds == Holds::Text
            && rest.is_some_and(|rest| !rest.is_empty() && !is_given(rest))
    };
    let name = lacking(layout, shape).find(is_spoken_of)?.key.name;
    Some(Fault::new(format!("this line seems to give the {name} of the rows below it, and is not read"), OWN_COLUMN))
}
