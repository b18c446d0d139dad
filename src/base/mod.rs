//! What every other layer is made of: money, dates, names, tables, TOML records and problems.

pub mod calendar;
pub mod dimension;
pub mod fault;
pub mod message;
pub mod money;
pub mod names;
pub mod pay_calendar;
pub mod place;
pub mod privacy;
pub mod problem;
pub mod record;
pub mod shipped;
pub mod stack;
pub mod table;
pub mod visible;
pub mod wording;
