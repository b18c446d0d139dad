//! Payroll extracts, streamed into totals by period, fund, cost center and class.

mod column;
mod extract;
mod faults;
mod file;
mod guess;
mod layout;
mod mapping;
mod merge;
mod overlap;
mod people;
mod tally;
#[cfg(test)]
mod tests;
mod total_rows;

pub use column::{Column, Item, Pay};
pub use extract::{Extract, Gap, Group, GroupKey, OffsetPay, Progress, Reading, RowSpan};
pub use guess::{Guess, guess};
pub use layout::{Class, Coded, Contribution, Layout, Terms};
