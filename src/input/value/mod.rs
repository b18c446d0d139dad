//! Single cells: their text, and that text as a date, an amount, a person or the label of a total.

pub mod amount;
pub mod cell;
pub mod date;
pub mod label;
pub mod person;
pub mod spelling;
