//! Reads keyed records into typed values, reporting every problem with its line.
//!
//! serde would stop at the first problem and pass amounts through `f64`, so TOML is walked here instead. A key is
//! known because the reader asked for it: ask for every key before giving up on a record.
//!
//! The book's keys are declared, each as a `Key`. The files of `ussgl/` are read by plain names.

mod field;
mod key;
mod parse;
mod reader;
mod value;

pub use field::FromField;
pub(crate) use key::keys;
pub use key::{Choice, Declaration, Key, KeyName, Need, Regime, ValueKind, choice, labelled};
pub use parse::{parse, shipped};
pub use reader::{Grammar, Record};
pub use value::{Field, Value};
