//! The doubt about rows that are misshapen: split at a bare comma, or a line of text that gives the rows below it
//! another date or code than the book does.

use super::cells::{Cells, QUOTE_IT};
use super::faults::{At, Faults, Topic};
use super::outline::Outline;
use crate::base::calendar::Date;
use crate::base::message::{Message, Reading, say};
use crate::base::names::squashed;
use crate::base::privacy::shown;
use crate::base::problem::{Code, Fault, Severity};
use crate::input::grid::Row;
use crate::input::layout::{AmountCell, Layout};
use crate::input::shape::{Column, Holds, Shape};
use crate::input::value::cell;
use crate::input::value::date::DateOrder;
use crate::input::value::label::period_dates;
use crate::input::value::spelling::has_cents;

impl Cells<'_> {
    /// A bare comma, in this amount or in a cell before it, leaves a whole number here and the rest in the next cell.
    pub(super) fn doubt_neighbours(&mut self, row: Row, amount: &AmountCell, text: &str) {
        let layout = self.layout;
        let next = cell::text(row.cell(amount.cell + 1));
        let has_commas = layout.header.start.delimiter == b',' && !layout.header.in_workbook && !self.shape.is_fixed();
        if amount.is_dollars && has_commas && is_cut_at_a_comma(text, &next, amount.before_numbers) {
            let cause = say!(
                cut_at_a_comma = "{text},{next} seems cut in two at its comma, and would be read as {text}",
                text,
                next
            );
            if layout.width > layout.named {
                self.say(Severity::Error, Code::BadRow, Some(amount.cell), || Fault::new(cause, QUOTE_IT));
            } else {
                self.ask(Code::BadRow, Some(amount.cell), || Fault::new(cause, QUOTE_IT));
            }
            return;
        }
        let could_be_cents = has_cents(&next) || (has_commas && next.len() == 2);
        if could_be_cents
            && layout.is_out_of_place(amount.cell + 1, &next)
            && layout.others(amount.cell, text).any(has_cents)
        {
            return self.doubt_shift(row, amount.cell + 1);
        }
        let last = row.width() - 1;
        let could_be_thousands = has_commas && text.len() <= 3 && next.len() == 3 && cell::is_number(&next);
        if could_be_thousands && last > amount.cell + 1 && layout.is_out_of_place(last, &cell::text(row.cell(last))) {
            self.doubt_shift(row, last);
        }
    }

    pub fn doubt_shift(&mut self, row: Row, cell: usize) {
        let lead = self.layout.lead().map(|lead| cell::text(row.cell(self.layout.amounts[lead].cell)));
        self.ask(Code::BadRow, Some(cell), || {
            let mut remedy = format!("check that its cells line up with the headings, and {QUOTE_IT}");
            if let Some(amount) = lead {
                remedy = format!("its amount is read as {}: {remedy}", shown(&amount));
            }
            Fault::new(
                say!(
                    cells_shifted = "this row has a number here, where other rows have none, so its cells seem shifted"
                ),
                remedy,
            )
        });
    }
}

/// As `2` before `304.80`. Where numbers are expected next, only a very small amount is suspect.
fn is_cut_at_a_comma(amount: &str, next: &str, before_numbers: bool) -> bool {
    let digits = amount.trim_start_matches(['$', '-', '(']);
    let is_rest = match next.trim_end_matches(')').split_once('.') {
        Some((hundreds, cents)) => hundreds.len() == 3 && cell::is_number(hundreds) && cents.len() == 2,
        None => {
            next.len() == 3
                && cell::is_number(next)
                && (!before_numbers && digits.len() <= 2 || next.starts_with('0') && digits.len() == 1)
        }
    };
    let most_digits = if before_numbers && !next.starts_with('0') { 1 } else { 3 };
    is_rest && digits.len() <= most_digits && cell::is_number(digits) && !digits.starts_with('0')
}

/// The warning of a caption: a line of text that gives a date or a code, which the rows below it do not get. Their
/// first amounts come to `cents`.
pub fn caption_fault(cause: Message, layout: &Layout, cents: i64) -> Fault {
    let remedy =
        say!("give each row its own, in a column, which `fill_down` can complete; or put each part in its own file")
            .leading_to(Reading::Shape);
    match layout.lead() {
        Some(lead) => Fault::new(
            cause,
            say!("{amount} stands below it: {remedy}", amount = layout.amounts[lead].shown(cents), remedy),
        ),
        None => Fault::new(cause, remedy),
    }
}

/// Warns of each caption, with the amount of the rows between it and the next.
pub fn warn_of_captions(mut captions: Vec<(At, Message)>, outline: &Outline, layout: &Layout, faults: &mut Faults) {
    captions.sort();
    let mut below = vec![0_i64; captions.len()];
    if let Some(lead) = layout.lead() {
        for index in outline.data() {
            let above = captions.partition_point(|(at, _)| *at < outline.parts[index].at);
            if let Some(sum) = below[..above].last_mut() {
                *sum = sum.wrapping_add(outline.cents(index, lead));
            }
        }
    }
    for ((at, cause), cents) in captions.into_iter().zip(below) {
        let topic = Topic::new(Severity::Warning, Code::Remark, None);
        faults.add(topic, at, &cause.gist(), || caption_fault(cause, layout, cents));
    }
}

fn lacking<'a>(layout: &'a Layout, shape: &'a Shape) -> impl Iterator<Item = &'a Column> {
    shape.columns.iter().enumerate().filter(|(index, _)| !layout.found.has(*index)).map(|(_, column)| column)
}

/// What is wrong with "Pay period ending 11/29/2025", where the book gives every row another day.
pub fn other_period(subject: Message, line: &str, layout: &Layout, shape: &Shape, order: DateOrder) -> Option<Message> {
    let mut dated = lacking(layout, shape).filter(|column| column.key.holds == Holds::Date && column.key.required);
    let (name, given) =
        dated.find_map(|column| Some((column.key.name, Date::read(&column.default.as_ref()?.value).ok()?)))?;
    let dates = period_dates(line, order);
    if dates.contains(&given) {
        return None;
    }
    Some(say!(
        caption_of_another_day = "{subject} speaks of {day}, but the book gives every row {given} as its {name}",
        subject,
        day = dates.last()?,
        given,
        name
    ))
}

/// What is wrong with "Fund 0200" above some of the rows, in a file that has no such column.
pub fn other_code(line: &str, layout: &Layout, shape: &Shape) -> Option<Message> {
    let line = squashed(line);
    for column in lacking(layout, shape).filter(|column| column.key.groups && column.key.holds == Holds::Text) {
        let Some(code) = line.strip_prefix(&squashed(column.key.name)) else { continue };
        let is_the_books = column.default.as_ref().is_some_and(|given| code.contains(&squashed(&given.value)));
        if !code.is_empty() && !is_the_books {
            return Some(say!(
                caption_of_a_code = "this line seems to give the {name} of the rows below it, and is not read",
                name = column.key.name
            ));
        }
    }
    None
}

/// How `other_period` speaks of a row of text.
pub fn this_line() -> Message {
    say!(caption_in_line = "this line")
}

#[cfg(test)]
mod tests {
    use super::is_cut_at_a_comma;

    #[test]
    fn a_bare_comma_leaves_a_small_amount_before_three_digits() {
        assert!(is_cut_at_a_comma("2", "304.80", true) && is_cut_at_a_comma("$12", "304.80", false));
        assert!(is_cut_at_a_comma("12", "004.80", true) && is_cut_at_a_comma("2", "304", false));
        assert!(!is_cut_at_a_comma("950", "304.80", true) && !is_cut_at_a_comma("0", "304.80", false));
    }
}
