//! Charts and posting rules: loads them, proves them, and turns events into entries.

mod chart;
mod closing;
mod expr;
mod load;
mod parse;
mod post;
mod proof;
mod rule;

pub use chart::Chart;
pub use closing::ClosingRule;
pub use load::{Draft, RuleBook};
pub use rule::{LineParty, Rule, Target};
