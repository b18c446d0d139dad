//! The second stage: which sheets and rows hold the headings, and which cell holds which column.

mod columns;
mod header;
mod headings;
mod sheets;
mod table;

pub use header::{DELIMITERS, Fit, Header};
pub use headings::{Found, Matcher};
pub use sheets::{locate, warn_of_missed_files};
pub use table::{AmountCell, Layout, Needs, Table, fit};
