//! What is odd about a row of data that was looked at closely, beside the file's other rows.

use std::borrow::Cow;

use super::cells::Cells;
use crate::base::message::{Reading, say};
use crate::base::problem::{Code, Fault, Severity};
use crate::input::layout::Layout;
use crate::input::thresholds::{DIGITS_SHORT, FEWEST_FILLED};
use crate::input::value::amount::without_side;
use crate::input::value::cell;
use crate::input::value::label::TotalLabel;
use crate::input::value::spelling::has_cents;

fn is_short(texts: &[Cow<str>], layout: &Layout) -> bool {
    !layout.header.in_workbook && texts.len() < layout.named
}

pub fn check_shape(texts: &[Cow<str>], cells: &mut Cells) {
    let layout = cells.layout;
    if is_short(texts, layout) {
        cells.say(Severity::Warning, Code::ShortRow, None, || {
            let remedy = "check that the file was not cut short, and that no cell is missing from the row";
            Fault::new(say!(row_too_short = "this row has too few cells; the last ones are read as blank"), remedy)
        });
    }
    let is_a_sign = |cell: &usize| texts.get(*cell).is_some_and(|text| without_side(text) == Some(("", true)));
    if let Some(cell) = layout.headless.iter().copied().chain(layout.named..texts.len()).find(is_a_sign) {
        cells.say(Severity::Warning, Code::UnreadColumn, None, || {
            let number = cell + 1;
            let cause = say!(
                sign_without_heading = "cell {number} of this row holds a sign under no heading, and is not read",
                number
            );
            Fault::new(
                cause,
                say!("add columns = {{ sign = {number} }}, or ignore = [{number}]", number)
                    .leading_to(Reading::Columns),
            )
        });
    }
    if layout.account.is_some() && texts.iter().any(|text| TotalLabel::of(text) == TotalLabel::Yes) {
        cells.ask(Code::TotalRow, None, || {
            let remedy =
                say!("if it is a total, `exclude` it; if it is not, a `control` total in the book settles that")
                    .leading_to(Reading::Exclusions)
                    .leading_to(Reading::ControlTotal);
            Fault::new(
                say!(total_with_account = "this row is labelled as a total, but it has an account, and so is counted"),
                remedy,
            )
        });
    }
}

/// How grave it is if the file ends with this row: its last cell may be only the start of what the others have there.
pub fn ends_early(texts: &[Cow<str>], layout: &Layout) -> Option<Severity> {
    let last = texts.len() - 1;
    let own = &*texts[last];
    let rows = Vec::from_iter(layout.header.sample.iter().filter(|row| !row.iter().eq(texts)));
    if is_short(texts, layout) && rows.iter().all(|row| row.len() >= layout.named) {
        return Some(Severity::Error);
    }
    let column = layout.found.column_of(last)?;
    let others = Vec::from_iter(rows.iter().map(|row| row.get(last).map_or("", String::as_str)));
    let holds_amounts = layout.amounts.iter().any(|amount| amount.column == column);
    let filled = || others.iter().filter(|text| !text.is_empty());
    let is_shorter_by = |digits: usize| filled().all(|text| dollar_digits(text) >= dollar_digits(own) + digits);
    let lacks_cents = holds_amounts && !own.is_empty() && !has_cents(own) && filled().all(|text| has_two_places(text));
    match (filled().count(), own) {
        (0, _) | (_, "0") => None,
        // A whole number of the usual size may have been typed so.
        (count, _) if lacks_cents && count == others.len() && (own.ends_with('.') || is_shorter_by(1)) => {
            Some(Severity::Error)
        }
        _ if lacks_cents => Some(Severity::Warning),
        (count, "") => (count >= FEWEST_FILLED && count == others.len()).then_some(Severity::Warning),
        (count, _) if count >= 2 && cell::is_number(own) && Some(last) != layout.person => {
            let is_begun = filled().all(|text| text.len() > own.len() && text.starts_with(own));
            (is_begun || is_shorter_by(DIGITS_SHORT)).then_some(Severity::Warning)
        }
        _ => None,
    }
}

fn has_two_places(amount: &str) -> bool {
    matches!(amount.trim_end_matches(')').as_bytes(), [.., b'.' | b',', _, _])
}

fn dollar_digits(amount: &str) -> usize {
    amount.split('.').next().unwrap_or_default().matches(char::is_numeric).count()
}
