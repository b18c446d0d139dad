//! Events, the entries that they become, and the rules that turn one into the other. It knows nothing of pensions.

pub mod event;
pub mod journal;
pub mod rules;
