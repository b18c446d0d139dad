//! The third stage: the kind of each row, with every row and every amount accounted for.
//!
//! `sort` gives a row its kind from its own cells, and hands rows of data to a `Sink`. It leaves an `outline`, on which
//! `totals` and `sums` prove the totals, `coverage` finds whether they cover the file, and `suspects` doubts rows that
//! only look like data. `verdict` says what follows, `read` puts these in order, and `together` compares files.

mod amounts;
mod cells;
mod coverage;
mod data;
mod exclude;
mod faults;
mod form;
mod inventory;
mod listing;
mod look;
mod misshapen;
mod outline;
mod pass;
mod read;
mod screen;
mod sort;
mod sums;
mod suspects;
mod together;
mod totals;
mod unread;
mod verdict;

pub use cells::Cells;
pub use data::{Data, Sink};
pub use faults::{At, Numbering};
pub use inventory::{Inventory, RowKind};
pub use listing::{data_rows, other_kind};
pub use pass::Pace;
pub use read::{Read, read};
pub use together::check_together;
pub use unread::ignore_line;
