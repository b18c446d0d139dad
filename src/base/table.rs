//! Typed tables: what worksheets and reports are laid out in, whatever the format.

use std::fmt;

use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};

use crate::base::calendar::Date;
use crate::base::message::Message;
use crate::base::money::{Money, Rate};
use crate::base::names::{AccountNumber, CostCenter, EntryId, FundId};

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

    /// Blanks come first, then figures, days and text.
    pub fn order(&self, other: &Cell) -> std::cmp::Ordering {
        match (self, other) {
            (Cell::Money(a) | Cell::Balance(a), Cell::Money(b) | Cell::Balance(b)) => a.cmp(b),
            (Cell::Rate(a), Cell::Rate(b)) => a.cmp(b),
            (Cell::Number(a), Cell::Number(b)) => a.cmp(b),
            (Cell::Date(a), Cell::Date(b)) => a.cmp(b),
            (Cell::Text(a), Cell::Text(b)) => a.cmp(b),
            _ => self.rank().cmp(&other.rank()),
        }
    }

    fn rank(&self) -> u8 {
        match self {
            Cell::Empty => 0,
            Cell::Money(_) | Cell::Balance(_) => 1,
            Cell::Rate(_) => 2,
            Cell::Number(_) => 3,
            Cell::Date(_) => 4,
            Cell::Text(_) => 5,
        }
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
    /// The column that says what each row is about.
    #[serde(skip)]
    pub naming: usize,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Row {
    pub cells: Vec<Cell>,
    pub total: bool,
    #[serde(skip)]
    pub subject: Option<Box<RowSubject>>,
}

/// What a report's row is about, for whatever leads on from it. No batch keeps it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct RowSubject {
    pub entry: Option<EntryId>,
    pub batch: Option<u32>,
    pub fund: Option<FundId>,
    pub account: Option<AccountNumber>,
    pub cost_center: CostCenter,
    /// As the filter of parties spells it.
    pub party: String,
    pub date: Option<Date>,
    /// A fund, or its cost center, as a worksheet names it.
    pub unit: Option<String>,
    /// A retirement category.
    pub category: Option<String>,
    /// A pay period's last day, and the day that it is paid.
    pub pay_run: Option<(Date, Date)>,
    /// It tells which rows of payroll were used.
    pub is_payroll_rows: bool,
    /// It asks for attention, as a difference that is unexplained does.
    pub is_marked: bool,
}

impl RowSubject {
    pub fn account(number: &AccountNumber) -> RowSubject {
        RowSubject { account: Some(number.clone()), ..RowSubject::default() }
    }

    pub fn unit(name: impl ToString) -> RowSubject {
        RowSubject { unit: Some(name.to_string()), ..RowSubject::default() }
    }

    pub fn in_fund(self, fund: &FundId) -> RowSubject {
        RowSubject { fund: Some(fund.clone()), ..self }
    }
}

impl Table {
    pub fn new(title: impl Into<String>, columns: &[&str]) -> Table {
        let columns = columns.iter().map(|&name| name.to_owned()).collect();
        Table { title: title.into(), columns, ..Table::default() }
    }

    pub fn named_by(self, naming: usize) -> Table {
        Table { naming, ..self }
    }

    pub fn row(&mut self, cells: Vec<Cell>) {
        self.push(Row { cells, total: false, subject: None });
    }

    pub fn row_about(&mut self, subject: RowSubject, cells: Vec<Cell>) {
        self.push(Row { cells, total: false, subject: Some(Box::new(subject)) });
    }

    pub fn total(&mut self, cells: Vec<Cell>) {
        self.push(Row { cells, total: true, subject: None });
    }

    fn push(&mut self, mut row: Row) {
        row.cells.resize(self.columns.len(), Cell::Empty);
        self.rows.push(row);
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
