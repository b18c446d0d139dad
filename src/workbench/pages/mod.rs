//! One file for each page, or for a few that belong together. Each calls what its command calls.

pub mod account;
pub mod balance;
pub mod batches;
pub mod checklist;
pub mod entries;
pub mod entry;
pub mod help;
pub mod home;
pub mod lock;
pub mod notes;
pub mod reconcile;
pub mod review;
pub mod rows;
pub mod search;
pub mod start;
pub mod status;
pub mod variance;
pub mod worksheets;
pub mod year;
