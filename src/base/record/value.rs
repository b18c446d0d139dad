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
