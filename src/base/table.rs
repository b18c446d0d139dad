//! Typed tables: what worksheets and reports are laid out in, whatever the format.

use std::fmt;

use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};

use crate::base::calendar::Date;
use crate::base::message::Message;
use crate::base::money::{Money, Rate};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Cell {
    Empty,
    Text(String),
    Money(Money),
    /// Debits less credits, shown with a credit in parentheses.
    Balance(Money),
    Rate(Rate),
    Number(#[serde(with = "exact")] Decimal),
    Date(Date),
}

impl Cell {
    pub fn text(text: impl fmt::Display) -> Cell {
        Cell::Text(text.to_string())
    }

    pub fn is_numeric(&self) -> bool {
        matches!(self, Cell::Money(_) | Cell::Balance(_) | Cell::Rate(_) | Cell::Number(_))
    }

    /// For programs: no separators.
    pub fn plain(&self) -> String {
        match self {
            Cell::Money(amount) | Cell::Balance(amount) => amount.to_string(),
            other => other.to_string(),
        }
    }
}

/// For people.
impl fmt::Display for Cell {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Cell::Empty => Ok(()),
            Cell::Text(text) => text.fmt(out),
            Cell::Balance(amount) if amount.is_negative() => write!(out, "({})", amount.abs().grouped()),
            Cell::Money(amount) | Cell::Balance(amount) => amount.grouped().fmt(out),
            Cell::Rate(rate) => rate.fmt(out),
            Cell::Number(number) => number.fmt(out),
            Cell::Date(date) => date.fmt(out),
        }
    }
}

macro_rules! cell_from {
    ($($from:ty => $make:expr),* $(,)?) => {$(
        impl From<$from> for Cell {
            fn from(value: $from) -> Cell {
                $make(value.into())
            }
        }
    )*};
}

cell_from! {
    &str => Cell::Text, String => Cell::Text, Money => Cell::Money, Rate => Cell::Rate, Date => Cell::Date,
    Decimal => Cell::Number, u32 => Cell::Number, u64 => Cell::Number, usize => Cell::Number,
}

impl<T: Into<Cell>> From<Option<T>> for Cell {
    fn from(value: Option<T>) -> Cell {
        value.map_or(Cell::Empty, Into::into)
    }
}

/// A row of cells from values of any cell type.
macro_rules! cells {
    ($($value:expr),* $(,)?) => { vec![$($crate::base::table::Cell::from($value)),*] };
}
pub(crate) use cells;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Table {
    pub title: String,
    pub columns: Vec<String>,
    pub rows: Vec<Row>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Row {
    pub cells: Vec<Cell>,
    pub total: bool,
}

impl Table {
    pub fn new(title: impl Into<String>, columns: &[&str]) -> Table {
        Table { title: title.into(), columns: columns.iter().map(|&name| name.to_owned()).collect(), rows: Vec::new() }
    }

    pub fn row(&mut self, cells: Vec<Cell>) {
        self.push(cells, false);
    }

    pub fn total(&mut self, cells: Vec<Cell>) {
        self.push(cells, true);
    }

    fn push(&mut self, mut cells: Vec<Cell>, total: bool) {
        cells.resize(self.columns.len(), Cell::Empty);
        self.rows.push(Row { cells, total });
    }
}

/// Tables and remarks under one heading.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Section {
    pub title: String,
    pub tables: Vec<Table>,
    pub notes: Vec<Message>,
}

impl Section {
    pub fn of(title: impl Into<String>, table: Table) -> Section {
        Section { title: title.into(), tables: vec![table], notes: Vec::new() }
    }

    pub fn note(mut self, note: impl Into<Message>) -> Section {
        self.add_note(note);
        self
    }

    pub fn add_note(&mut self, note: impl Into<Message>) {
        self.notes.push(note.into());
    }

    pub fn add_notes(&mut self, notes: impl IntoIterator<Item = impl Into<Message>>) {
        self.notes.extend(notes.into_iter().map(Into::into));
    }

    pub fn with_notes(mut self, notes: impl IntoIterator<Item = impl Into<Message>>) -> Section {
        self.add_notes(notes);
        self
    }
}

/// One sheet of a workbook. Batches keep these, so the serialized form of all here is part of the register's format.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Sheet {
    pub name: String,
    pub sections: Vec<Section>,
}

/// A decimal as text, which keeps it exact.
mod exact {
    use rust_decimal::Decimal;
    use serde::{Deserialize, Deserializer, Serializer, de::Error};

    pub fn serialize<S: Serializer>(number: &Decimal, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(number)
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Decimal, D::Error> {
        Decimal::from_str_exact(&String::deserialize(deserializer)?).map_err(Error::custom)
    }
}
