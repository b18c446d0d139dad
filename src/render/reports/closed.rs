//! What a review says of closed periods: prior-year adjustments, opening balances and estimates that stand.

use std::collections::BTreeMap;

use crate::base::message::{Flag, say};
use crate::base::money::Money;
use crate::base::names::FundId;
use crate::base::table::{Cell, Section, Table, cells};
use crate::base::wording::count;
use crate::ledger::journal::Line;
use crate::measure::run::Run;
use crate::register::{Errors, Review};
use crate::render::codes::{add_columns, subject_of};

pub struct OpeningRow<'a> {
    pub fund: &'a FundId,
    pub line: &'a Line,
    pub old: Money,
    pub new: Money,
}

pub fn judgments(run: &Run, review: &Review) -> Vec<Section> {
    [prior_years(run, review), opening(run, review), standing(run)].into_iter().flatten().collect()
}

pub fn prior_years(run: &Run, review: &Review) -> Option<Section> {
    let (current, closed) = review.years.split_last()?;
    let mut table =
        Table::new("", &["Year", "Adjustments", "Net cost, up (down)", "Net position at its end, up (down)"]);
    for year in closed {
        let effects = [year.net_cost, year.net_position].map(Cell::Balance);
        table.row([cells![year.year.to_string(), year.adjustments], effects.into()].concat());
    }
    let mut section = Section::of("Effect of the prior-year adjustments on each year as it was issued", table);
    let now = current.year;
    if review.errors == Errors::Material {
        return Some(
            section.note(format!(
                "They are restated: those years are corrected, and the net cost of {now} is not touched."
            )),
        );
    }
    section.add_notes((review.restated() > 0).then(|| {
        format!(
            "Restated, since what they change was restated earlier this year: {}.",
            count(review.restated(), "adjustment")
        )
    }));
    let if_material = if run.book.rules.late.can_restate() {
        say!(
            "review and approve with {restate}. Errors that are judged differently go in \
             different batches",
            restate = Flag::Restate
        )
    } else {
        say!("approve them, and reclassify them in the ledger")
    };
    Some(section.note(say!(
        "As immaterial errors they run through {now}, and add {cost} to its net cost. If they \
         are material, {if_material}.",
        now,
        cost = current.out_of_period,
        if_material
    )))
}

pub fn opening_rows<'a>(run: &'a Run, review: &'a Review) -> Vec<OpeningRow<'a>> {
    let now: BTreeMap<_, Money> = run.opening.rows().map(|row| ((row.fund, row.line.key()), row.line.amount)).collect();
    let rows = review.opening.iter().flat_map(|change| change.difference.rows()).map(|row| {
        let new = now.get(&(row.fund, row.line.key())).copied().unwrap_or_default();
        OpeningRow { fund: row.fund, line: row.line, old: new - row.line.amount, new }
    });
    rows.collect()
}

pub fn opening(run: &Run, review: &Review) -> Option<Section> {
    let title = if review.opening.as_ref()?.is_first { "Opening balances" } else { "Changed opening balances" };
    let rows = opening_rows(run, review);
    let has_cost_centers = rows.iter().any(|row| !row.line.cost_center().as_str().is_empty());
    let mut columns = vec!["Fund", "Account", "Title", "Party"];
    columns.extend(has_cost_centers.then_some("Cost center"));
    let after_codes = columns.len();
    columns.extend(["Approved Dr (Cr)", "Now Dr (Cr)", "Change Dr (Cr)"]);
    let mut table = Table::new("", &columns).named_by(1);
    for &OpeningRow { fund, line, old, new } in &rows {
        let mut cells = cells![fund.as_str(), line.account().as_str(), line.account.short_title(), line.party.label()];
        cells.extend(has_cost_centers.then(|| Cell::from(line.cost_center().as_str())));
        cells.extend([old, new, new - old].map(Cell::Balance));
        table.row_about(subject_of(line).in_fund(fund), cells);
    }
    add_columns(&mut table, after_codes, &[], rows.iter().map(|row| row.line));
    Some(Section::of(title, table).note("They are a copy of the ledger's, so approving them posts nothing."))
}

pub fn standing(run: &Run) -> Option<Section> {
    let mut table = Table::new("", &["Estimate", "Batch", "Stands at", "Today's inputs give", "Remark"]);
    // The extracts of a year that is left behind may be gone, so today's inputs say nothing of its estimates.
    let in_book = run.measured.stood.iter().filter(|stood| run.book.heading.covers(stood.subject.date()));
    for stood in in_book.filter(|stood| stood.differs()) {
        let remark = match stood.today {
            None => "It can no longer be computed",
            Some(today) if today == stood.approved => "The same total, in other funds, cost centers or accounts",
            Some(_) => "",
        };
        table.row(cells![stood.subject.to_string(), stood.batch, stood.approved, stood.today, remark]);
    }
    let note =
        "The next measurement takes up each difference. If one was an error, add remeasure = true to its record.";
    (!table.rows.is_empty()).then(|| Section::of("Locked estimates that stand", table).note(note))
}
