//! The rows of a trial balance, whether it is the ledger's or gives the opening balances. One balance has one row.

mod account;
mod parents;
mod repeats;

use std::borrow::Cow;

use super::grid::Row;
use super::layout::Layout;
use super::rows::{At, Cells, Inventory, Numbering, RowKind};
use super::shape::{Holds, Shape};
use super::value::cell;
use crate::base::money::Money;
use crate::base::problem::{Place, Problems};
pub use account::account_in;
pub use repeats::is_short_code;

/// Stands between the cells of a row that are kept as one text.
const BETWEEN_CELLS: &str = "\u{1f}";

/// A row that has an amount, though it may be zero.
pub struct BalanceRow {
    pub at: At,
    pub account: String,
    /// `None` where the file has no such column.
    pub fund: Option<String>,
    /// Its party, cost center and dimensions.
    codes: String,
    /// Debits less credits.
    pub net: Money,
    /// In cents, for each of the layout's amounts.
    amounts: Vec<i64>,
    /// As they are written.
    cells: String,
}

/// What the checks need to know of the table that the rows are from.
pub struct Origin<'a> {
    pub layout: &'a Layout,
    pub shape: &'a Shape,
    pub numbering: &'a Numbering,
}

impl Origin<'_> {
    pub fn place(&self, at: At, cell: Option<usize>) -> Place {
        self.layout.header.at(self.numbering.row(at), cell)
    }
}

/// One column's text, or what the book gives in its place.
pub fn text_of(row: Row, column: usize, cells: &mut Cells) -> Option<String> {
    cells.column(row, column, |_, text| Ok(text.map(|text| cell::composed(text).into_owned()))).flatten()
}

impl BalanceRow {
    /// `None` if its amounts are all blank.
    pub fn read(row: Row, amounts: Vec<i64>, cells: &mut Cells) -> Option<BalanceRow> {
        let (layout, shape) = (cells.layout, cells.shape);
        let texts: Vec<Cow<str>> = row.cells().map(cell::text).collect();
        let is_blank = |cell: usize| texts.get(cell).is_none_or(|text| text.is_empty());
        if layout.amounts.iter().all(|amount| is_blank(amount.cell)) && amounts.iter().all(|&cents| cents == 0) {
            return None;
        }
        let mut net = Money::ZERO;
        for (amount, &cents) in layout.amounts.iter().zip(&amounts) {
            let is_credit = shape.columns[amount.column].key.name == "credit";
            net += Money::from_cents(if is_credit { -cents } else { cents });
        }
        let mut balance = BalanceRow {
            at: cells.at,
            account: String::new(),
            fund: None,
            codes: String::new(),
            net,
            amounts,
            cells: texts.join(BETWEEN_CELLS),
        };
        for (index, column) in shape.columns.iter().enumerate() {
            match column.key.name {
                "account" => balance.account = text_of(row, index, cells).unwrap_or_default(),
                "fund" => balance.fund = text_of(row, index, cells),
                _ if column.key.holds == Holds::Text && layout.found.has(index) => {
                    balance.codes += &text_of(row, index, cells).unwrap_or_default();
                    balance.codes += BETWEEN_CELLS;
                }
                _ => {}
            }
        }
        Some(balance)
    }

    fn cell(&self, cell: usize) -> &str {
        self.cells.split(BETWEEN_CELLS).nth(cell).unwrap_or_default()
    }

    /// Of all its cells, so that quotes and delimiters do not count.
    pub fn hash(&self) -> u64 {
        xxhash_rust::xxh3::xxh3_64(self.cells.as_bytes())
    }
}

/// Takes out the rows that are sums of their subaccounts, counts them as totals, and gives their places. Warns of a
/// balance that is left with several rows.
pub fn settle(rows: &mut Vec<BalanceRow>, origin: &Origin, inventory: &mut Inventory, problems: &Problems) -> Vec<At> {
    rows.sort_by_key(|row| row.at);
    let parents = parents::find(rows, origin, problems);
    for parent in rows.extract_if(.., |row| parents.binary_search(&row.at).is_ok()) {
        inventory.rows.recount(RowKind::Data, RowKind::Total);
        for (amount, &cents) in origin.layout.amounts.iter().zip(&parent.amounts) {
            *inventory.kept.entry(origin.shape.columns[amount.column].key.name).or_default() -= amount.money(cents);
        }
    }
    let distinguishing = repeats::warn_of_distinguishing_columns(rows, origin, problems);
    // The total of a column of periods would say less than that warning has.
    inventory.unread_numbers.retain(|column| !distinguishing.contains(&(column.number - 1)));
    parents
}
