//! Rows of one balance that only an unread column tells apart: actual and budget, say, or two periods.

use std::collections::{BTreeMap, BTreeSet};

use foldhash::HashMap;

use super::{BalanceRow, Origin};
use crate::base::message::{Message, Reading, joined, say};
use crate::base::problem::{Code, Problems};
use crate::input::layout::Layout;
use crate::input::rows::ignore_line;
use crate::input::thresholds::{LONGEST_CODE_SHOWN, MOST_CODES_SHOWN, MOST_DIGITS_SHOWN};
use crate::input::value::spelling::{has_cents, is_date};

/// Whether a cell is a word, a date or a period, and has not the form of a full name or of a person's number.
pub fn is_short_code(text: &str) -> bool {
    let digits = text.chars().filter(char::is_ascii_digit).count();
    let is_phrase = text.contains([',', '@']) || (text.contains(' ') && digits == 0);
    is_date(text) || (text.chars().count() <= LONGEST_CODE_SHOWN && digits <= MOST_DIGITS_SHOWN && !is_phrase)
}

/// The columns that are neither read nor ignored. Other amounts differ from row to row, and tell nothing. A column that
/// `exclude` tests is among them, since the rows that it leaves may still differ there.
fn open_cells(layout: &Layout) -> Vec<usize> {
    let Layout { header, found, .. } = layout;
    let is_open = |&cell: &usize| {
        found.column_of(cell).is_none() && !found.passed_over.contains(&cell) && !header.values(cell).any(has_cents)
    };
    (0..layout.width).filter(is_open).collect()
}

/// Gives the cells that it warned of.
pub fn warn_of_distinguishing_columns(rows: &[BalanceRow], origin: &Origin, problems: &Problems) -> Vec<usize> {
    let mut open = open_cells(origin.layout);
    let mut firsts: HashMap<_, &BalanceRow> = HashMap::default();
    let mut distinguishing: BTreeMap<usize, [&BalanceRow; 2]> = BTreeMap::new();
    for row in rows {
        let first = *firsts.entry((&row.fund, &row.account, &row.codes)).or_insert(row);
        if first.at == row.at || (first.net.is_zero() && row.net.is_zero()) {
            continue;
        }
        for cell in open.extract_if(.., |cell| first.cell(*cell) != row.cell(*cell)) {
            distinguishing.insert(cell, [first, row]);
        }
    }
    for (&cell, [first, again]) in &distinguishing {
        let codes: BTreeSet<&str> = rows.iter().map(|row| row.cell(cell)).collect();
        let mut shown = None;
        if codes.len() <= MOST_CODES_SHOWN && codes.iter().all(|code| is_short_code(code)) {
            shown = Some(say!(distinguishing_codes = " ({codes:?})", codes = joined(&codes, ", ")));
        }
        let cause = say!(
            balances_told_apart = "this row's {amount} is added to the balance in row {first_row}, though this \
                 column, which is not read, tells them apart{shown}",
            amount = again.net.abs(),
            first_row = origin.numbering.row(first.at),
            shown
        );
        let remedy = remedy(cell, origin);
        problems.warn(Code::UnreadColumn, &origin.place(again.at, Some(cell)), cause, remedy);
    }
    distinguishing.into_keys().collect()
}

fn remedy(cell: usize, origin: &Origin) -> Message {
    let (leave_out, name) = match origin.layout.header.name(cell) {
        Some(heading) => {
            let advice =
                say!("leave out the rows that are not wanted with exclude = {{ {heading:?} = [\"...\"] }}", heading);
            (advice.leading_to(Reading::Exclusions), format!("{heading:?}"))
        }
        None => (say!("take out the rows that are not wanted"), (cell + 1).to_string()),
    };
    say!("{leave_out}, or have them all added by ignoring the column", leave_out)
        .with_lines(ignore_line(origin.shape, &[name]))
        .leading_to(Reading::Columns)
}
