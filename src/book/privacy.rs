//! A book's text for those who are not to see its payroll.

use toml_edit::visit_mut::{self, VisitMut};
use toml_edit::{DocumentMut, Item, KeyMut, Value};

pub const PRIVATE_KEY: &str = "employee_id";
pub const MASK: &str = "****";

struct Masking {
    has_masked: bool,
}

impl VisitMut for Masking {
    fn visit_table_like_kv_mut(&mut self, key: KeyMut<'_>, item: &mut Item) {
        match (key.get(), item.as_value_mut()) {
            // There the key names a column's heading, and not a person.
            ("columns" | "fixed", _) => {}
            (PRIVATE_KEY, Some(value)) => {
                // A comment beside it may well name the person too.
                *value = Value::from(MASK);
                self.has_masked = true;
            }
            _ => visit_mut::visit_table_like_kv_mut(self, key, item),
        }
    }
}

/// `None` if it names no employee.
pub fn without_employee_ids(text: &str) -> Option<String> {
    let mut document: DocumentMut = text.parse().ok()?;
    let mut masking = Masking { has_masked: false };
    masking.visit_document_mut(&mut document);
    masking.has_masked.then(|| document.to_string())
}
