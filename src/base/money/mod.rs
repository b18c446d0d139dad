//! Exact amounts and rates, their rounding, and the splitting of a total.

mod allocate;
mod amount;
mod rate;
pub mod spelling;

pub use allocate::{allocate, divide};
pub use amount::{Money, Rounding, median};
pub use rate::{Multiplier, Rate, Unrounded};
