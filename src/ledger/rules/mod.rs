//! Charts and posting rules: loads them, proves them, and turns events into entries.

mod chart;
mod chart_file;
mod closing;
mod coding;
mod expr;
mod given;
pub mod keys;
mod late;
mod lines;
mod load;
mod parse;
mod post;
mod proof;
mod role;
mod rule;
mod running;
mod year_end;

pub use chart::Chart;
pub use closing::ClosingRule;
pub use coding::Coding;
pub use given::{ApprovedLines, Given};
pub use late::{Lateness, Refund, Substitution};
pub use load::{Draft, RuleBook};
pub use post::{Happening, Trace};
pub use role::Role;
pub use rule::{LineParty, Rule, Target};
