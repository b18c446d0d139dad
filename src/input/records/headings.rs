//! The headings that a table file needs, and what is said of those that are not read.

use std::collections::BTreeMap;

use crate::input::layout::{Found, Header, Needs};
use crate::input::shape::{Holds, Key, Shape};
use crate::input::sides::Sides;
use crate::input::value::cell;
use crate::input::value::spelling::{is_date, is_value};
use crate::journal::Funds;
use crate::names::FundId;
use crate::problem::{Code, Problems};
use crate::record::Field;
use crate::wording::list;

/// The book may give any key for all rows, so two columns are enough to know the headings by.
pub struct AnyTwo<'a> {
    pub shape: &'a Shape,
    /// The keys that the record gives for all rows.
    pub shared: &'a [&'a Field],
}

/// As the days of several reports are, and the days that people were hired are not.
fn are_several_days(dates: &[&str]) -> bool {
    let mut rows: BTreeMap<&str, usize> = BTreeMap::new();
    dates.iter().for_each(|date| *rows.entry(date).or_default() += 1);
    rows.len() > 1 && rows.values().all(|&rows| rows > 1)
}

impl AnyTwo<'_> {
    /// What the book gives for a file that has no such column.
    fn supplied(&self, name: &str) -> Option<&str> {
        let column = self.shape.columns.iter().find(|column| column.key.name == name)?;
        let shared = || Some(self.shared.iter().find(|field| field.key == name)?.value.text().unwrap_or_default());
        column.default.as_ref().map(|said| said.value.as_str()).or_else(shared)
    }

    fn is_supplied(&self, name: &str) -> bool {
        self.supplied(name).is_some()
    }

    /// Where no column is read as the fund: the cells that mostly hold the book's funds, and the fund that rows get.
    pub fn unread_funds<'a>(
        &self,
        header: &Header,
        found: &Found,
        funds: &'a Funds,
    ) -> (Vec<usize>, Option<&'a FundId>) {
        let column = self.shape.columns.iter().position(|column| column.key.name == "fund");
        let holds_funds = |cell: &usize| {
            let values = Vec::from_iter(header.values(*cell));
            values.iter().filter(|text| funds.named(cell::code(text)).is_ok()).count() * 2 > values.len()
        };
        let cells = header.unread(found).filter(|_| column.is_some_and(|column| !found.has(column)));
        let given = self.supplied("fund").and_then(|name| funds.named(name).ok());
        (cells.filter(holds_funds).collect(), given.or(funds.sole()))
    }

    /// The column that a cell may be meant for, if rows would go without it in silence, and how to say that it is not.
    fn wanted(&self, header: &Header, cell: usize, absent: &[Key]) -> Option<(&'static str, String)> {
        let values = Vec::from_iter(header.values(cell));
        let are = |test: fn(&str) -> bool| !values.is_empty() && values.iter().all(|text| test(text));
        let lacking =
            |holds: Holds| absent.iter().find(|key| key.holds == holds && !key.is_rate && !self.is_supplied(key.name));
        if are(is_date) {
            let is_excluding = self.shape.exclude.iter().any(|own| own.heading == header.headings[cell]);
            let is_mixed = are_several_days(&values) && !is_excluding;
            let key = lacking(Holds::Date).or(absent.iter().find(|key| is_mixed && key.holds == Holds::Date))?;
            return Some((key.name, "`exclude` the rows of other days, or take the column out".to_owned()));
        }
        let count = || lacking(Holds::Count).filter(|_| are(|text| cell::is_number(text) && text.len() <= 2));
        let key = lacking(Holds::Dollars).filter(|_| are(is_value)).or_else(count)?;
        let usual = u8::from(key.holds == Holds::Count);
        Some((key.name, format!("say what each row has, as defaults = {{ {} = {usual} }}", key.name)))
    }
}

impl Needs for AnyTwo<'_> {
    fn are_met(&self, found: &Found) -> bool {
        found.count() >= 2
    }

    fn settle(&self, header: &Header, found: &mut Found, problems: &Problems) {
        let keys = self.shape.columns.iter().map(|column| column.key).enumerate();
        let keys = keys.filter(|(_, key)| key.holds != Holds::Sign);
        let mut absent: Vec<Key> = keys.clone().filter(|(index, _)| !found.has(*index)).map(|(_, key)| key).collect();
        let remedy = format!(
            "the columns are {}; give the file's own headings as columns = {{ {} = \"...\" }}",
            list(keys.map(|(_, key)| key.name), ", "),
            absent.first().unwrap_or(&self.shape.columns[0].key).name
        );
        if !self.are_met(found) {
            return problems.error(Code::MissingColumn, &header.place, "has no row with this table's headings", remedy);
        }
        if let Some(sides) = Sides::of(self.shape) {
            sides.settle_opening(header, found, problems);
            absent.retain(|key| !key.is_numeric() || !sides.are_whole(found));
        }
        for cell in header.unread(found) {
            let heading = &header.headings[cell];
            let place = header.at(header.row(), Some(cell));
            let cause = "this column is not read";
            match self.wanted(header, cell, &absent).filter(|_| !heading.contains('%')) {
                Some((name, otherwise)) => {
                    let remedy =
                        format!("if it is {name}, name it as columns = {{ {name} = \"...\" }}; if not, {otherwise}");
                    problems.warn(Code::UnreadColumn, &place, cause, remedy)
                }
                None => problems.note(Code::UnreadColumn, &place, cause, &remedy),
            }
        }
    }
}
