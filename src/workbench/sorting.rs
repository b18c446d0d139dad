//! The order of a table's rows, which a click on a heading changes.

use tera::Value;

use super::message::Request;
use crate::base::table::Table;
use crate::render::fields;

/// A shorter table is taken in at a glance, and its order often means something.
const FEWEST_ROWS: usize = 4;

pub struct Sorting {
    /// The name in the address that holds the column's number, with a minus sign for the greatest first.
    name: String,
    by: Option<(usize, bool)>,
    is_offered: bool,
}

impl Sorting {
    pub fn new(request: &Request, table_id: &str, table: &Table) -> Sorting {
        let name = format!("sort-{table_id}");
        let asked = request.query.get(&name).unwrap_or_default();
        let column = asked.trim_start_matches('-').parse().ok().filter(|&column| column < table.columns.len());
        let by = column.map(|column| (column, asked.starts_with('-')));
        Sorting { name, by, is_offered: table.rows.iter().filter(|row| !row.total).count() >= FEWEST_ROWS }
    }

    /// The rows' places. A total stays under the rows that it adds up.
    pub fn order(&self, table: &Table) -> Vec<usize> {
        let mut order = Vec::from_iter(0..table.rows.len());
        let Some((column, is_descending)) = self.by else { return order };
        for run in order.split_mut(|&index| table.rows[index].total) {
            run.sort_by(|&a, &b| {
                let rising = table.rows[a].cells[column].order(&table.rows[b].cells[column]);
                if is_descending { rising.reverse() } else { rising }
            });
        }
        order
    }

    /// A heading's link, and the direction in which the table is sorted by it now.
    pub fn view(&self, request: &Request, column: usize, table_id: &str) -> Value {
        let (direction, next) = match self.by {
            Some((own, false)) if own == column => ("ascending", format!("-{column}")),
            Some((own, true)) if own == column => ("descending", String::new()),
            _ => ("", column.to_string()),
        };
        let address = format!("{}#{table_id}", request.address_with(&[(&self.name, &next), (table_id, "1")]));
        fields! { "direction" => direction, "address" => if self.is_offered { address } else { String::new() } }
    }
}
