//! The headings that a table file needs.

use crate::base::message::{Reading, joined, say};
use crate::base::problem::{Code, Problems};
use crate::base::record::Record;
use crate::input::layout::{Found, Header, Layout, Needs};
use crate::input::shape::{Holds, Shape};
use crate::input::sides::Sides;
use crate::input::value::cell;
use crate::ledger::journal::Funds;

/// The book may give any key for all rows, so two columns are enough to know the headings by.
pub struct AnyTwo<'a> {
    pub shape: &'a Shape,
}

impl Needs for AnyTwo<'_> {
    fn are_met(&self, found: &Found) -> bool {
        found.count() >= 2
    }

    fn settle(&self, header: &Header, found: &mut Found, problems: &Problems) {
        if !self.are_met(found) {
            let columns = &self.shape.columns;
            let keys = columns.iter().map(|column| column.key).filter(|key| key.holds != Holds::Sign);
            let absent = (0..columns.len()).find(|&column| !found.has(column)).unwrap_or(0);
            let remedy = say!(
                "the columns are {keys}; give the file's own headings as columns = {{ {key} = \"...\" }}",
                keys = joined(keys.map(|key| key.name), ", "),
                key = columns[absent].key.name
            )
            .leading_to(Reading::Columns);
            return problems.error(Code::MissingColumn, &header.place, "has no row with this table's headings", remedy);
        }
        if let Some(sides) = Sides::of(self.shape) {
            sides.settle_opening(header, found, problems);
        }
    }
}

/// Rows that go to the wrong fund have the right sum, so no control total would show it.
pub fn warn_of_unread_funds(layout: &Layout, shape: &Shape, record: &Record, funds: &Funds) {
    let Layout { header, found, .. } = layout;
    let Some(column) = shape.columns.iter().position(|column| column.key.name == "fund") else { return };
    if found.has(column) {
        return;
    }
    let default = shape.columns[column].default.as_ref().map(|said| said.value.as_str());
    let given = default.or(record.field("fund").and_then(|field| field.value.text().ok()));
    let given = given.and_then(|name| funds.named(name).ok()).or(funds.sole());
    for unread in header.unread(found).filter(|&cell| layout.is_unanswered(cell)) {
        let mut named = header.values(unread).filter_map(|text| funds.named(cell::code(text)).ok());
        if let Some(other) = named.find(|&fund| Some(fund) != given) {
            record.problems.warn(
                Code::UnreadColumn,
                &header.at(header.row(), Some(unread)),
                say!(
                    fund_column_unread = "this column names the fund {fund:?}, and is not read",
                    fund = other.as_str()
                ),
                say!("if it is the fund, name it as columns = {{ fund = \"...\" }}; if not, put it in `ignore`")
                    .leading_to(Reading::Columns),
            );
        }
    }
}
