//! Many amounts are a list where a message must be one text, and a table wherever there is room for one.

use std::sync::Arc;

use super::fact::{Fact, ToFact, counted};
use super::{Message, say};
use crate::base::table::{Cell, Table};

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Tabled {
    /// What stands in the sentence if there is no table. It may leave rows out.
    pub(super) in_words: Fact,
    /// The facts of each are its cells, in order.
    rows: Vec<Message>,
    /// What one row is called.
    noun: &'static str,
    headings: &'static [&'static str],
}

/// A single row needs no table, and stays in its sentence.
pub fn tabled(in_words: impl ToFact, rows: &[Message], noun: &'static str, headings: &'static [&'static str]) -> Fact {
    if rows.len() < 2 {
        return in_words.to_fact();
    }
    Fact::Table(Box::new(Tabled { in_words: in_words.to_fact(), rows: rows.to_vec(), noun, headings }))
}

impl Tabled {
    fn table(&self) -> Table {
        let mut table = Table::new("", self.headings);
        for row in &self.rows {
            debug_assert_eq!(row.facts().len(), self.headings.len());
            table.row(row.facts().iter().map(|(_, fact)| fact.cell()).collect());
        }
        table
    }
}

impl Message {
    /// The sentence with a count in the place of each tabled list, and those tables.
    pub fn with_tables_apart(&self) -> (Message, Vec<Table>) {
        let mut message = self.clone();
        let mut tables = Vec::new();
        message.move_tables_to(&mut tables);
        (message, tables)
    }

    fn move_tables_to(&mut self, tables: &mut Vec<Table>) {
        for (_, fact) in &mut Arc::make_mut(&mut self.0).facts {
            fact.move_tables_to(tables);
        }
    }
}

impl Fact {
    fn move_tables_to(&mut self, tables: &mut Vec<Table>) {
        match self {
            Fact::Table(tabled) => {
                tables.push(tabled.table());
                *self = say!("{rows} (see the table)", rows = counted(tabled.rows.len(), tabled.noun)).to_fact();
            }
            Fact::Message(message) => message.move_tables_to(tables),
            Fact::List { items, .. } => items.iter_mut().for_each(|item| item.move_tables_to(tables)),
            _ => {}
        }
    }

    fn cell(&self) -> Cell {
        match *self {
            Fact::Amount(amount) => Cell::Money(amount),
            Fact::Date(date) => Cell::Date(date),
            Fact::Rate(rate) => Cell::Rate(rate),
            Fact::Number(number) | Fact::Count(number, _) => Cell::Number(number),
            _ => Cell::text(self),
        }
    }
}
