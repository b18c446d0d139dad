//! Reads keyed records into typed values, reporting every problem with its line.
//!
//! serde would stop at the first problem and pass amounts through `f64`, so TOML is walked here instead. A key is
//! known because the reader asked for it: ask for every key before giving up on a record.

mod field;
mod parse;
mod reader;
mod value;

pub use field::FromField;
pub use parse::{parse, shipped};
pub use reader::Record;
pub use value::{Field, Value};
