//! What a file's headings and titles say against the way that it is read. A control total settles these doubts.

use std::collections::BTreeSet;

use super::header::Header;
use super::headings::is_hours;
use super::places::{AmountCell, Layout};
use crate::input::proof::Doubt;
use crate::input::shape::Shape;
use crate::input::value::label::{TotalLabel, is_of_another_span, names_another_span};
use crate::input::value::person::is_an_id;
use crate::input::value::spelling::{is_amount, is_value};
use crate::privacy::shown;
use crate::problem::{Code, Problem};

pub fn doubts(layout: &Layout, shape: &Shape) -> Vec<Doubt> {
    let header = &layout.header;
    let doubt = |amount: &AmountCell| {
        let name = shape.columns[amount.column].key.name;
        let mut labels = header.spread_over(amount.cell).chain([header.headings[amount.cell].as_str()]);
        let what = if layout.is_of_a_period && labels.any(is_of_another_span) {
            "the year to date, or another span than the period"
        } else if amount.is_dollars && !amount.is_rate && header.over(amount.cell).any(is_hours) {
            "hours"
        } else {
            return None;
        };
        let remedy = format!(
            "map {name} to the period's own column; two rows of headings are named together, as \"Current Base Pay\"; \
             if this one is right, a `control` total in the book settles that"
        );
        let place = header.at(header.row(), Some(amount.cell));
        let cause = format!("this column is read as {name}, but is headed as {what}");
        Some(Doubt { warning: Problem::warning(Code::BadColumn, &place, cause, remedy), column: name })
    };
    let columns = layout.amounts.iter().filter(|amount| amount.is_summed).filter_map(doubt);
    let titles = doubt_titles(layout).map(|warning| Doubt { warning, column: layout.column_in_doubt(None, shape) });
    columns.chain(titles).collect()
}

/// A row of data above `header_row`, or a title that gives one day's rows as the year to date.
fn doubt_titles(layout: &Layout) -> Option<Problem> {
    let Header { titles, sample, .. } = &layout.header;
    let text = |row: &'_ Vec<String>, cell: usize| row.get(cell).cloned().unwrap_or_default();
    let lead = layout.lead().map(|index| layout.amounts[index].cell)?;
    let is_data = |row: &Vec<String>| {
        is_amount(&text(row, lead))
            && layout.dated.iter().all(|&cell| is_value(&text(row, cell)))
            && layout.telling.iter().all(|&cell| !text(row, cell).is_empty())
            && row.iter().all(|text| !text.ends_with(':') && TotalLabel::of(text) == TotalLabel::No)
            && (!layout.dated.is_empty() || layout.person.is_some_and(|cell| is_an_id(text(row, cell).as_bytes())))
    };
    let days = |row: &Vec<String>| Vec::from_iter(layout.dated.iter().map(|&cell| text(row, cell)));
    let is_one_day = sample.iter().filter(|row| is_data(row)).map(days).collect::<BTreeSet<_>>().len() < 2;
    (1..).zip(titles).find_map(|(number, row)| {
        let is_title = row.first().is_some_and(|first| names_another_span(first));
        let (cause, remedy) = if is_data(row) {
            let cause = format!("this row of {} stands above the headings, and is not read", shown(&row[lead]));
            (cause, "if it is data, move it below them, or correct `header_row`")
        } else if is_title && layout.is_of_a_period && is_one_day {
            let cause = "this title speaks of the year to date or another span, but the rows are read as one period's";
            (cause.to_owned(), "ask for the period's own report")
        } else {
            return None;
        };
        let remedy = format!("{remedy}; if the file is read rightly, a `control` total in the book settles that");
        Some(Problem::warning(Code::Remark, &layout.header.at(number, None), cause, remedy))
    })
}
