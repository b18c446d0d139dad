//! Tables and sections as templates see them. Totals, order and widths are worked out here, never in a template.

use tera::Value;

use super::engine::fields;
use super::filters::one_line;
use crate::base::table::{Cell, Section, Table};

/// A longer cell pushes its own row along rather than widening the column for all.
const WIDEST_COLUMN: usize = 64;

pub fn strings(texts: impl IntoIterator<Item = impl AsRef<str>>) -> Value {
    texts.into_iter().map(|text| Value::from(text.as_ref())).collect::<Vec<_>>().into()
}

pub fn section(section: &Section) -> Value {
    fields! {
        "title" => section.title.as_str(),
        "tables" => section.tables.iter().map(table).collect::<Vec<_>>(),
        "notes" => Vec::from_iter(section.notes.iter().map(ToString::to_string)),
    }
}

pub fn table(table: &Table) -> Value {
    let mut widths: Vec<usize> = table.columns.iter().map(|column| column.chars().count()).collect();
    let mut right = vec![false; widths.len()];
    let rows = table.rows.iter().map(|row| {
        let cells = row.cells.iter().enumerate().map(|(index, cell)| {
            let text = match cell {
                Cell::Text(text) => one_line(text),
                Cell::Money(amount) => amount.grouped(),
                other => other.to_string(),
            };
            widths[index] = widths[index].max(text.chars().count().min(WIDEST_COLUMN));
            right[index] |= cell.is_numeric();
            Value::from(text)
        });
        fields! { "cells" => cells.collect::<Vec<_>>(), "total" => row.total }
    });
    let rows: Vec<Value> = rows.collect();
    fields! {
        "title" => table.title.as_str(),
        "columns" => strings(&table.columns),
        "rules" => strings(widths.iter().map(|&width| "-".repeat(width))),
        "rows" => rows,
        "widths" => widths,
        "right" => right,
    }
}

/// Each row as a map from column to plain text.
pub fn records(table: &Table) -> Value {
    let rows = table.rows.iter().map(|row| {
        let pairs = table
            .columns
            .iter()
            .zip(&row.cells)
            .map(|(column, cell)| (tera::value::Key::String(column.as_str().into()), Value::from(cell.plain())));
        Value::from(pairs.collect::<tera::Map>())
    });
    rows.collect::<Vec<_>>().into()
}

/// Each row as a list of cells that say whether they are a user's text.
pub fn typed_rows(table: &Table) -> Value {
    let cell = |cell: &Cell| fields! { "value" => cell.plain(), "is_text" => matches!(cell, Cell::Text(_)) };
    table.rows.iter().map(|row| Value::from(row.cells.iter().map(cell).collect::<Vec<_>>())).collect::<Vec<_>>().into()
}

pub fn sections(sections: &[Section]) -> Value {
    sections.iter().map(section).collect::<Vec<_>>().into()
}
