//! What is asked of a book once it has run: the checklist, reconciling, variances, statements of account and the trace.

pub mod checklist;
pub mod cost;
pub mod file_list;
pub mod reconcile;
pub mod selection;
pub mod statement;
pub mod steps;
pub mod trail;
pub mod variance;
