//! What an approver must judge, for a screen that can page through long tables.

use super::batch::{self, Brief};
use super::closed;
use crate::base::message::Reader;
use crate::base::problem::Problem;
use crate::base::table::{Section, Table, cells};
use crate::ledger::journal::Entry;
use crate::measure::run::Run;
use crate::register::{Register, Review};
use crate::render::codes::{add_columns, subject_of};
use crate::review::checklist::Checklist;

/// The sections of `review`, with no row left out.
pub fn to_judge(run: &Run, review: &Review) -> Vec<Section> {
    let brief = Brief { run, review };
    let sections = [
        brief.by_kind(usize::MAX),
        (!review.is_empty()).then(|| brief.changed(usize::MAX, "")),
        brief.book_changes(Reader::Workbench, usize::MAX, ""),
        brief.prior_years(usize::MAX, ""),
        brief.effect(usize::MAX),
        closed::opening(run, review),
        closed::standing(run),
        (!review.is_empty()).then(|| batch::inputs(run, review)),
    ];
    sections.into_iter().flatten().collect()
}

/// The checklists that have failures or warnings for the approver to weigh, with only those.
pub fn doubts(run: &Run, register: &Register, review: &Review) -> Result<Vec<Checklist>, Problem> {
    let all = batch::checklists(run, register, review)?;
    Ok(all.iter().map(batch::doubts).filter(|doubts| !doubts.items.is_empty()).collect())
}

/// A voucher's lines, with any account that one stands for.
pub fn lines(entry: &Entry) -> Table {
    let has_stand_ins = entry.lines().iter().any(|line| line.stands_for.is_some());
    let codes = ["Account", "Title", "Cost center"];
    let mut columns = [&codes[..], &["Party", "Debit", "Credit"]].concat();
    if has_stand_ins {
        columns.push("Stands for");
    }
    let mut table = Table::new("", &columns);
    for line in entry.lines() {
        let mut cells = cells![line.account().as_str(), line.account.short_title(), line.cost_center().as_str()];
        cells.extend(cells![line.party.label(), line.debit(), line.credit()]);
        cells.extend(cells![line.stands_for.as_ref().map(|own| own.number.as_str())]);
        table.row_about(subject_of(line), cells);
    }
    add_columns(&mut table, codes.len(), &[], entry.lines());
    table
}
