//! Text files and workbooks, as people really save them, into payroll totals and records.

mod cell;
mod container;
mod date;
mod files;
mod header;
mod limits;
pub mod payroll;
pub mod records;
mod row_kind;
mod scan;
mod source;
mod spelling;
mod workbook;

pub use date::DateOrder;
pub use files::InputFile;
pub use source::read_text;
pub use spelling::Stated;
pub use workbook::is_reading_workbook;
