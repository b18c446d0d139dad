//! The second stage: which sheets and rows hold the headings, and which cell holds which column.

mod columns;
mod filling;
mod fixed;
mod header;
mod headings;
mod labels;
mod numbered;
mod overflow;
mod places;
mod sheets;
mod table;

pub use header::{DELIMITERS, Fit, Header, has_date_and_number};
pub use headings::{Found, Matcher};
pub use labels::doubts;
pub use places::{AmountCell, Layout};
pub use sheets::{Located, locate, warn_of_missed_files};
pub use table::{Needs, Table, fit};
