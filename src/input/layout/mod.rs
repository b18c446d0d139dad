//! The second stage: which sheets and rows hold the headings, and which cell holds which column.

mod columns;
mod filling;
mod fixed;
mod header;
mod headings;
mod labels;
mod places;
mod sheets;
mod sighting;
mod spills;
mod table;
pub mod vocabulary;

pub use header::{DELIMITERS, Header};
pub use headings::{Found, Matcher};
pub use labels::doubts;
pub use places::{AmountCell, Layout};
pub use sheets::{Located, locate, warn_of_missed_files};
pub use sighting::{Sighting, sight};
pub use table::{Needs, Table, fit};
