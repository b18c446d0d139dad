//! The last stage for payroll: rows of pay, streamed into sums by period, fund, cost center and class.

mod coding;
mod column;
mod doubts;
mod enrollment;
mod excerpt;
mod extract;
mod form;
mod gather;
mod gross;
mod group;
mod guess;
mod memory;
mod numbers;
mod people;
mod read;
mod salary;
mod sample;
mod size;
mod source;
mod tally;
mod terms;
#[cfg(test)]
mod tests;

pub use super::value::person::Person;
pub use column::{Column, Item, Pay};
pub use enrollment::Insurance;
pub use excerpt::{Excerpt, excerpt};
pub use extract::{Extract, FileSummary, Gap, Group, GroupKey, Heads, OffsetPay, Origin, RowSpan};
pub use guess::{Contents, DistinctValues, Guess, Heading, Mapping, guess};
pub use read::{Progress, read};
pub use source::{FILES, FREQUENCY, PAY_CODES, PAY_LAG_DAYS, Source};
pub use terms::{Class, Coded, Contribution, Reading, Terms};
