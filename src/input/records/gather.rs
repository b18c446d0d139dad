//! The rows of one table file, each as the fields of a record.

use std::collections::BTreeMap;

use rust_decimal::Decimal;

use super::given::Marks;
use crate::base::message::{Reading, say};
use crate::base::money::Money;
use crate::base::problem::{Code, Place, Problem, Problems};
use crate::base::record::{Field, Value};
use crate::input::balances::{self, BalanceRow, Origin};
use crate::input::doubts::list::hash_cells;
use crate::input::grid::Row;
use crate::input::layout::{Layout, Table};
use crate::input::limits;
use crate::input::rows::{self, At, Cells, Data, Inventory, Pace, Sink};
use crate::input::shape::{Holds, Shape};
use crate::input::value::cell;
use crate::input::value::spelling::{Unread, has_cents, is_date};

/// One file, or one sheet of it.
pub struct Records {
    pub inventory: Inventory,
    /// What its record says of it.
    pub(super) shape: Shape,
    pub rows: Vec<Entry>,
}

/// A row of data.
pub struct Entry {
    /// A table with a field for each cell that is not blank.
    pub field: Field,
    /// Its dates and codes, in lower case, and its amounts.
    pub(super) codes: BTreeMap<&'static str, String>,
    pub(super) amounts: BTreeMap<&'static str, Money>,
    pub marks: Marks,
}

/// A row's values, each with its column.
type Values = Vec<(usize, Value)>;

#[derive(Default)]
struct Gatherer {
    rows: Vec<(At, Marks, Values)>,
    /// The same rows, if they are a trial balance's.
    balances: Vec<BalanceRow>,
}

impl Sink for Gatherer {
    fn take(&mut self, data: Data, cells: &mut Cells) {
        if self.rows.len() > limits::TABLE_FILE_ROWS {
            return cells.halt(too_many_rows(&cells.layout.header.place));
        }
        data.each(cells, |index, row, cells| {
            let amounts = Vec::from_iter(data.values.of_row(index));
            let values =
                Vec::from_iter((0..cells.shape.columns.len()).map(|column| value(row, &amounts, column, cells)));
            if let Some(values) = values.into_iter().collect::<Option<Vec<_>>>()
                && data.values.is_sound[index]
            {
                let values = values.into_iter().enumerate().filter_map(|(column, value)| Some((column, value?)));
                let marks = Marks {
                    person: data.values.people[index],
                    label: label(row, cells.layout),
                    written: hash_cells(row.cells()),
                };
                self.rows.push((cells.at, marks, values.collect()));
                if cells.layout.account.is_some() {
                    self.balances.extend(BalanceRow::read(row, amounts, cells));
                }
            }
        });
    }
}

fn label(row: Row, layout: &Layout) -> u64 {
    let unread = layout.words.iter().filter(|&&cell| layout.found.column_of(cell).is_none());
    let is_label = |cell: &&[u8]| {
        let text = cell::text(cell);
        !is_date(&text) && !has_cents(&text)
    };
    hash_cells(unread.map(|&cell| row.cell(cell)).filter(is_label))
}

/// `None` if it cannot be read, and `Some(None)` if it is blank.
fn value(row: Row, amounts: &[i64], column: usize, cells: &mut Cells) -> Option<Option<Value>> {
    let said = &cells.shape.columns[column];
    let own = || cells.layout.amounts.iter().zip(amounts).filter(|(amount, _)| amount.column == column);
    if own().next().is_some() {
        let is_given = said.blank.is_some() || own().any(|(amount, _)| !cell::text(row.cell(amount.cell)).is_empty());
        if said.key.is_fine {
            let sum: Decimal = own().map(|(amount, &read)| amount.exact(read)).sum();
            return Some(is_given.then(|| Value::Bare(sum.to_string())));
        }
        let sum: Money = own().map(|(_, &cents)| Money::from_cents(cents)).sum();
        return Some(is_given.then(|| Value::Bare(sum.to_string())));
    }
    cells.column(row, column, |cells, text| {
        let bad = |fault| Unread::Bad(Code::BadValue, fault);
        let Some(text) = text.filter(|text| !text.is_empty()) else { return Ok(None) };
        Ok(Some(match said.key.holds {
            Holds::Sign => return Ok(None),
            Holds::Date => Value::Bare(cells.date(text)?.to_string()),
            Holds::YesOrNo => Value::Bool(cell::yes_or_no(text).map_err(bad)?),
            Holds::Dollars | Holds::Count => Value::Bare(text.to_owned()),
            Holds::Text | Holds::Account | Holds::Person => {
                Value::Text(cell::composed(cell::intact(cell::code(text)).map_err(bad)?).into())
            }
        }))
    })
}

fn too_many_rows(place: &Place) -> Problem {
    Problem::error(Code::Limit, place, "a table file has at most 200,000 rows", "summarize it")
}

pub fn read(mut table: Table, shape: &Shape, problems: &Problems) -> Option<Records> {
    let mut read = rows::read(&mut table, shape, Pace::default(), &|_| Gatherer::default(), problems)?;
    let Layout { header, found, .. } = &table.layout;
    let mut balances = Vec::from_iter(read.sinks.iter_mut().flat_map(|gatherer| gatherer.balances.drain(..)));
    let mut rows: Vec<_> = read.sinks.into_iter().flat_map(|gatherer| gatherer.rows).collect();
    if rows.len() > limits::TABLE_FILE_ROWS {
        return problems.keep(Err(too_many_rows(&header.place)));
    }
    for (index, column) in shape
        .columns
        .iter()
        .enumerate()
        .filter(|(index, column)| column.key.groups && !column.key.required && table.is_given_once(*index, shape))
    {
        let name = column.key.name;
        // Most balances have no cost center, and no other code but their fund.
        if table.layout.account.is_some() && name != "fund" {
            continue;
        }
        let remedy = say!(
            "if a blank means the same as above, add fill_down = [{name:?}]; if not, blanks = {{ {name} = \"\" }}",
            name
        )
        .leading_to(Reading::Shape);
        problems.warn(
            Code::GivenOnce,
            &header.at(header.row(), found.cells[index].first().copied()),
            say!(column_given_once = "this column seems to be given once for each group of rows"),
            remedy,
        );
    }
    let origin = Origin { layout: &table.layout, shape, numbering: &read.numbering };
    let parents = balances::settle(&mut balances, &origin, &mut read.inventory, problems);
    rows.retain(|(at, ..)| parents.binary_search(at).is_err());
    rows.sort_by_key(|(at, ..)| *at);
    let entries = rows.into_iter().map(|(at, marks, values)| {
        let row = read.numbering.row(at);
        let mut entry = Entry {
            field: Field { key: String::new(), place: header.at(row, None), value: Value::Bool(false) },
            codes: BTreeMap::new(),
            amounts: BTreeMap::new(),
            marks,
        };
        let mut fields = Vec::new();
        for (column, value) in values {
            let key = shape.columns[column].key;
            let text = value.text().unwrap_or_default();
            match Money::read(text) {
                Ok(amount) if key.is_numeric() => entry.amounts.extend([(key.name, amount)]),
                _ => entry.codes.extend([(key.name, text.to_lowercase())]),
            }
            fields.push(Field {
                key: key.name.to_owned(),
                place: header.at(row, found.cells[column].first().copied()),
                value,
            });
        }
        entry.field.value = Value::Table(fields);
        entry
    });
    Some(Records { rows: entries.collect(), inventory: read.inventory, shape: shape.clone() })
}
