//! What a file's headings say against the way that it is read. A control total settles these doubts.

use super::headings::is_hours;
use super::places::{AmountCell, Layout};
use crate::base::message::{Reading, say};
use crate::base::problem::{Code, Problem};
use crate::input::proof::Doubt;
use crate::input::shape::Shape;
use crate::input::value::label::is_of_another_span;

pub fn doubts(layout: &Layout, shape: &Shape) -> Vec<Doubt> {
    let summed = layout.amounts.iter().filter(|amount| amount.is_summed);
    summed.filter_map(|amount| doubt(amount, layout, shape)).collect()
}

fn doubt(amount: &AmountCell, layout: &Layout, shape: &Shape) -> Option<Doubt> {
    let header = &layout.header;
    let name = shape.columns[amount.column].key.name;
    let mut labels = header.spread_over(amount.cell).chain([header.headings[amount.cell].as_str()]);
    let what = if layout.is_of_a_period && labels.any(is_of_another_span) {
        say!(headed_as_another_span = "the year to date, or another span than the period")
    } else if amount.is_dollars && !amount.is_rate && header.over(amount.cell).any(is_hours) {
        say!(headed_as_hours = "hours")
    } else {
        return None;
    };
    let remedy = say!(
        "map {name} to the period's own column; two rows of headings are named together, as \"Current Base Pay\"; \
             if this one is right, a `control` total in the book settles that",
        name
    )
    .leading_to(Reading::ControlTotal);
    let place = header.at(header.row(), Some(amount.cell));
    let cause = say!(column_headed_otherwise = "this column is read as {name}, but is headed as {what}", name, what);
    Some(Doubt { warning: Problem::warning(Code::BadColumn, &place, cause, remedy), column: name })
}
