//! Forms for what she types each month and year. Each is data, and `filling` reads and writes them all alike.

pub(super) mod common;
pub(super) mod federal;
mod filling;
pub(super) mod form;
mod nonfederal;
pub mod signing;
#[cfg(test)]
mod tests;

pub use filling::{Filled, Forms};
pub use form::{Form, Records, Season};
