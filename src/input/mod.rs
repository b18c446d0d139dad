//! Text files and workbooks, as people really save them. The reader proves or asks, and never guesses in silence.
//!
//! A file goes through stages, each of which takes the value that the one before gave:
//!
//! | Stage | Gives |
//! |---|---|
//! | `container`, `grid` | A `Grid`: rows of cells, whatever held them |
//! | `layout` | A `Table`: the grid with its headings, and the cell of each column |
//! | `rows` | Each row's kind, an `Inventory` of them all, and the rows of data, a `Stretch` at a time |
//! | `payroll`, `ledger` or `records` | Sums of pay, sums of a ledger's lines, or a record for each row |
//!
//! `shape` is what the book says of its files, and `value` reads single cells.

mod balances;
mod bytes;
mod column_name;
mod container;
mod doubts;
mod fence;
mod files;
mod folder;
mod grid;
mod journal_lines;
pub mod keys;
mod layout;
pub mod ledger;
mod limits;
mod listed;
pub mod payroll;
mod preview;
mod proof;
pub mod records;
mod rows;
mod shape;
mod sides;
mod thresholds;
mod value;

pub use balances::{account_in, is_short_code};
pub use column_name::ColumnName;
pub use container::{is_reading_workbook, read_text};
pub use doubts::dates::{Days, LeftBehind, warn_of_strays};
pub use fence::{KEPT_FOLDER, confine_books, has_name, inside, is_kept, outside};
pub use files::InputFile;
pub use folder::{Folder, Unsaved, would_match};
pub use listed::ListedFile;
pub use preview::{Listed, Preview, PreviewColumn, sheet_names};
pub use proof::{GROSS_PAY, Proof};
pub use rows::{Inventory, RowKind};
pub use shape::{ColumnKey, Holds, column, ignored_by_any};
pub use sides::BALANCE;
pub use value::amount::clock_hours;
pub use value::cell::likeness;
