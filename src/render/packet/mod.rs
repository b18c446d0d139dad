//! The review packet: what an approver must judge, in one file that can be mailed.

mod listing;
mod pages;
mod room;
mod whole;

use std::cell::Cell;
use std::collections::BTreeSet;

use tera::Value;

use super::engine::{Engine, Style, fields};
use super::format::Output;
use super::line_view::LineView;
use super::reports::batch::{self, Brief};
use super::vouchers::Vouchers;
use super::{charts, layout, reports};
use crate::base::names::Word;
use crate::base::problem::Problem;
use crate::base::table::Section;
use crate::measure::run::Run;
use crate::register::{ChangeKind, Errors, Register, Review};
use crate::review::checklist::{Checklist, Status};
use crate::review::trail;
use pages::Pages;
use room::Room;

const MOST_BYTES: usize = 3_000_000;
const MOST_WORKSHEETS: usize = 12;

pub struct Packet<'a> {
    pub run: &'a Run,
    pub register: &'a Register,
    pub review: &'a Review<'a>,
    pub warnings: &'a [Problem],
    pub pending: &'a Vouchers<'a>,
}

impl Packet<'_> {
    /// Long codes and descriptions can make a packet too large, and it is then made again with less room.
    pub fn render(&self, style: &Style) -> Result<Output, Problem> {
        let engine = Engine::new("packet.html", style)?;
        let checklists = batch::checklists(self.run, self.register, self.review)?;
        let can_shrink = engine.reads("listing") && !engine.reads("vouchers");
        let mut room = Room::USUAL;
        loop {
            let output = self.render_in(room, &engine, &checklists)?;
            match room.smaller() {
                Some(less) if can_shrink && output.iter().map(Vec::len).sum::<usize>() >= MOST_BYTES => room = less,
                _ => return Ok(output),
            }
        }
    }

    fn render_in(&self, room: Room, engine: &Engine, checklists: &[Checklist]) -> Result<Output, Problem> {
        let Packet { run, register, review, pending, warnings } = *self;
        let lines = LineView::new(engine, Default::default());
        let pages = Pages { brief: Brief { run, review }, register, warnings, checklists };
        let listing = engine.reads("listing").then(|| listing::view(run, review, pending, &lines, room)).transpose()?;
        let listing = Cell::new(listing);
        let all = if engine.reads("vouchers") { whole::vouchers(run, register, review)? } else { Vec::new() };
        let balance = if engine.reads("balance") { whole::balance(run)? } else { Vec::new() };
        let warning = |problem: &Problem| format!("{}: {}", problem.place, problem.cause);
        engine.render(
            &[
                ("book", &|| pending.book_view()),
                ("summary", &|| self.summary(checklists)),
                ("pages", &|| room.fit(pages.view())),
                ("behind", &|| room.fit(self.worksheets_behind())),
                ("listing", &|| room.fit(listing.take().into())),
                // The rest have no limit on their size, and are for users' own templates.
                ("warnings", &|| layout::strings(warnings.iter().map(warning))),
                ("charts", &|| charts::charts(run).into()),
                ("overview", &|| layout::sections(&reports::overview(run, review))),
                ("changes", &|| layout::sections(&whole::changes(review))),
                ("funds", &|| whole::funds(run, register, review)),
                ("worksheets", &|| layout::sections(&reports::worksheets(run).sections)),
                ("balance", &|| layout::sections(&balance)),
                ("checklists", &|| checklists.iter().map(checklist_view).collect::<Vec<_>>().into()),
            ],
            ("vouchers", &all),
            |voucher| voucher.posting.entry.lines().len(),
            |voucher| voucher.view(review, pending, &lines),
        )
    }

    /// The latest worksheets that the batch posts. An agency's are too long for a packet, and are in its workbook.
    fn worksheets_behind(&self) -> Value {
        let Packet { run, review, .. } = *self;
        let entries =
            review.changes.iter().filter_map(|change| change.generated).filter(|_| run.book.federal().is_none());
        let posted = BTreeSet::from_iter(entries.flat_map(|entry| trail::worksheets(run, entry)));
        let sheets =
            Vec::from_iter(run.measured.worksheets.iter().filter(|sheet| posted.contains(&(sheet.name, sheet.date))));
        let earlier = sheets.len().saturating_sub(MOST_WORKSHEETS);
        let sections = sheets[earlier..].iter().map(|sheet| {
            let scope = if sheet.scope.is_empty() { String::new() } else { format!(", {}", sheet.scope) };
            let title = format!("{}{scope}: {}", sheet.title, sheet.date);
            Section { title, tables: sheet.tables.clone(), notes: Vec::new() }.with_notes(sheet.notes.clone())
        });
        fields! { "sheets" => layout::sections(&Vec::from_iter(sections)), "earlier" => earlier }
    }

    fn summary(&self, checklists: &[Checklist]) -> Value {
        let Packet { run, register, review, pending, .. } = *self;
        let tally = |status| checklists.iter().map(|checklist| checklist.count(status)).sum::<usize>();
        fields! {
            "digest" => review.digest.as_str(),
            "next_batch" => review.next_batch,
            "rules" => run.book.rules.title.as_str(),
            "new" => review.count(ChangeKind::New),
            "changed" => review.count(ChangeKind::Changed),
            "withdrawn" => review.count(ChangeKind::Withdrawn),
            "pending" => review.changes.len() + usize::from(review.opening.is_some()),
            "restate" => review.errors == Errors::Material,
            "approved" => register.vouchers().filter(|voucher| run.book.heading.covers(voucher.belongs)).count(),
            "total" => pending.total().to_string(),
            "net_cost" => Brief { run, review }.net_cost(&review.changes).to_string(),
            "prior_year" => review.prior_year(),
            "failed" => tally(Status::Fail),
            "open" => tally(Status::Warn) + tally(Status::Manual),
            "passed" => tally(Status::Pass),
            "locked_through" => register.locked_through().map(|date| date.to_string()).unwrap_or_default(),
            "has_payroll" => !run.book.payroll.is_empty(),
            "control_totals" => run.control_totals(),
        }
    }
}

fn checklist_view(checklist: &Checklist) -> Value {
    let items = checklist.items.iter().map(|item| {
        fields! {
            "id" => item.id.as_str(),
            "title" => item.title.as_str(),
            "status" => item.finding.status.word(),
            "detail" => item.detail(),
        }
    });
    fields! {
        "year" => checklist.year.number(), "date" => checklist.date.to_string(),
        "items" => items.collect::<Vec<_>>(), "schedules" => layout::sections(&checklist.schedules),
    }
}
