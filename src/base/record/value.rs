//! A value as it was written, with its key and its place.

use crate::base::problem::Place;

#[derive(Clone, Debug)]
pub struct Field {
    pub key: String,
    pub place: Place,
    pub value: Value,
}

#[derive(Clone, Debug)]
pub enum Value {
    Text(String),
    /// A number or date, as its source text.
    Bare(String),
    Bool(bool),
    List(Vec<Field>),
    Table(Vec<Field>),
}

impl Field {
    /// The items of a list; a lone value is a list of one.
    pub fn items(&self) -> &[Field] {
        match &self.value {
            Value::List(items) => items,
            _ => std::slice::from_ref(self),
        }
    }

    /// The keys of a table; none for any other value.
    pub fn fields(&self) -> &[Field] {
        match &self.value {
            Value::Table(fields) => fields,
            _ => &[],
        }
    }

    pub fn inner(&self, key: &str) -> Option<&Field> {
        self.fields().iter().find(|field| field.key == key)
    }
}
