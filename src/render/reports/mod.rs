//! What each command reports: laid out in sections for people, and as flat rows for programs.

mod balance;
pub(super) mod batch;
mod book_changes;
mod checklist;
pub(super) mod closed;
mod explain;
mod factors;
mod files;
mod inputs;
mod log;
mod reconcile;
mod report;
mod review;
mod rules;
mod to_judge;
pub mod variance;
mod worksheets;

use crate::base::problem::Problem;
use crate::base::table::Sheet;
use crate::measure::run::Run;
use crate::register::Register;
use crate::review::checklist::Checklist;
pub use balance::{Basis, balance, selected_balance};
pub use book_changes::book_changes;
pub use checklist::{checklist, notes, notes_of, status};
pub use explain::{explain, explanation};
pub use factors::factors;
pub use files::files;
pub use inputs::check;
pub use log::log;
pub use reconcile::reconcile;
pub use report::Report;
pub use review::{Depth, change, overview, review};
pub use rules::rules;
pub use to_judge::{doubts, lines, to_judge};
pub use worksheets::{selected_worksheets, worksheets};

/// What goes in a workbook beside the journal, and what a batch keeps.
pub fn kept_sheets(run: &Run, register: &Register) -> Result<Vec<Sheet>, Problem> {
    let (heading, worksheets) = (&run.book.heading, worksheets(run));
    Ok(vec![
        balance(run, &run.ledger(heading.through, false)?, Basis::default()).flat_sheet("Trial balance"),
        worksheets.flat_sheet("Worksheets"),
        worksheets.laid_out_sheet("Workings"),
        checklist(run, &Checklist::so_far(run, register, heading.last_year())?).flat_sheet("Checklist"),
    ])
}
