//! The review packet: one page that an approver or an auditor can be sent.

use std::collections::{BTreeSet, HashMap};

use tera::Value;

use super::engine::{Engine, fields};
use super::vouchers::{LineView, Posting, Vouchers};
use super::{Output, Style, charts, layout, reports};
use crate::close::{Checklist, Status};
use crate::journal::Entry;
use crate::names::Word;
use crate::problem::Problem;
use crate::register::{Batch, ChangeKind, Errors, Record, Register, Review};
use crate::run::Run;
use crate::table::Section;

pub struct Packet<'a> {
    pub run: &'a Run,
    pub register: &'a Register,
    pub review: &'a Review<'a>,
    pub warnings: &'a [Problem],
    pub pending: &'a Vouchers<'a>,
}

/// A voucher of the packet: one to approve, or one approved before.
struct Page<'a> {
    posting: Posting<'a>,
    change: Option<ChangeKind>,
    approval: Option<(&'a Record, &'a Batch)>,
    explanation: Option<Section>,
}

fn sections(sections: &[Section]) -> Value {
    sections.iter().map(layout::section).collect::<Vec<_>>().into()
}

impl Packet<'_> {
    pub fn render(&self, style: &Style) -> Result<Output, Problem> {
        let Packet { run, register, review, pending, .. } = *self;
        let (pages, checklists, heading) = (self.pages()?, self.checklists()?, &run.book.heading);
        let balance = reports::balance(run, &run.ledger(heading.through, false)?, reports::Basis::default());
        let tally = |status| checklists.iter().map(|checklist| checklist.count(status)).sum::<usize>();
        let summary = || {
            fields! {
                "digest" => review.digest.as_str(), "next_batch" => review.next_batch, "rules" => run.book.rules.title.as_str(),
                "new" => review.count(ChangeKind::New), "changed" => review.count(ChangeKind::Changed),
                "withdrawn" => review.count(ChangeKind::Withdrawn), "pending" => review.changes.len() + usize::from(review.opening.is_some()),
                "restate" => review.errors == Errors::Material,
                "approved" => pages.len() - review.changes.len(), "total" => pending.total().to_string(),
                "prior_year" => review.prior_year(),
                "failed" => tally(Status::Fail), "open" => tally(Status::Warn) + tally(Status::Manual), "passed" => tally(Status::Pass),
                "locked_through" => register.locked_through().map(|date| date.to_string()).unwrap_or_default(),
                "control_totals" => run.control_totals(),
            }
        };
        let engine = Engine::new("packet.html", style)?;
        let lines = LineView::new(&engine, Default::default());
        let view = |page: &Page| {
            fields! {
                "entry" => pending.entry_view(&page.posting, &lines),
                "status" => page.change.map_or("approved", Word::word),
                "batch" => page.approval.map_or(review.next_batch, |(_, batch)| batch.number),
                "preparer" => page.approval.map_or(&pending.cover, |(_, batch)| &batch.cover).preparer.as_deref().unwrap_or_default(),
                "approved_by" => page.approval.map_or("", |(record, _)| &record.by),
                "approved_on" => page.approval.map(|(record, _)| record.on.to_string()).unwrap_or_default(),
                "explanation" => page.explanation.as_ref().map(layout::section),
            }
        };
        engine.render(
            &[
                ("book", &|| pending.book_view()),
                ("summary", &summary),
                ("warnings", &|| {
                    layout::strings(self.warnings.iter().map(|problem| format!("{}: {}", problem.place, problem.cause)))
                }),
                ("charts", &|| charts::charts(run).into()),
                ("overview", &|| sections(&reports::overview(run, review))),
                ("changes", &|| {
                    sections(
                        &review
                            .changes
                            .iter()
                            .filter(|change| change.kind != ChangeKind::New)
                            .map(reports::change)
                            .collect::<Vec<_>>(),
                    )
                }),
                ("funds", &|| {
                    layout::strings(
                        pages.iter().map(|page| page.posting.entry.fund().as_str()).collect::<BTreeSet<_>>(),
                    )
                }),
                ("worksheets", &|| sections(&reports::worksheets(run).sections)),
                ("balance", &|| sections(&balance.sections)),
                ("checklists", &|| checklists.iter().map(checklist_view).collect::<Vec<_>>().into()),
            ],
            ("vouchers", &pages),
            |page| page.posting.entry.lines().len(),
            view,
        )
    }

    fn pages(&self) -> Result<Vec<Page<'_>>, Problem> {
        let explain =
            |entry: Option<&Entry>| entry.map(|entry| reports::explanation(self.run, entry, None)).transpose();
        let mut pages = Vec::new();
        for change in &self.review.changes {
            pages.push(Page {
                posting: Posting::from(&change.voucher),
                change: Some(change.kind),
                approval: None,
                explanation: explain(change.generated)?,
            });
        }
        let generated: HashMap<_, _> = self.run.entries.iter().map(|entry| (entry.id(), entry)).collect();
        for (record, batch) in self.register.batches() {
            for voucher in batch.vouchers.iter().filter(|voucher| self.run.book.heading.covers(voucher.belongs)) {
                let explanation = explain(generated.get(&voucher.original).copied())?;
                pages.push(Page {
                    posting: Posting::from(voucher),
                    change: None,
                    approval: Some((record, batch)),
                    explanation,
                });
            }
        }
        Ok(pages)
    }

    /// For the book's last year, and for any earlier one that has changes.
    fn checklists(&self) -> Result<Vec<Checklist>, Problem> {
        let heading = &self.run.book.heading;
        let changed = self.review.changes.iter().map(|change| heading.calendar.year_of(change.voucher.belongs));
        let years: BTreeSet<_> = changed.chain([heading.last_year()]).collect();
        years.into_iter().rev().map(|year| Checklist::so_far(self.run, self.register, year)).collect()
    }
}

fn checklist_view(checklist: &Checklist) -> Value {
    let items = checklist.items.iter().map(|item| {
        fields! { "id" => item.id.as_str(), "title" => item.title.as_str(), "status" => item.finding.status.word(), "detail" => item.finding.detail() }
    });
    fields! {
        "year" => checklist.year.number(), "date" => checklist.date.to_string(),
        "items" => items.collect::<Vec<_>>(), "schedules" => sections(&checklist.schedules),
    }
}
