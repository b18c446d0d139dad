//! The whole book, for a user's own packet: approved vouchers too, each with all its workings.

use std::collections::{BTreeSet, HashMap};

use tera::Value;

use crate::base::names::Word;
use crate::base::problem::Problem;
use crate::base::table::Section;
use crate::ledger::journal::Entry;
use crate::measure::run::Run;
use crate::register::{Batch, ChangeKind, Record, Register, Review};
use crate::render::engine::fields;
use crate::render::line_view::LineView;
use crate::render::vouchers::{Posting, Vouchers};
use crate::render::{layout, reports};

/// A voucher to approve, or one approved before.
pub struct Explained<'a> {
    pub posting: Posting<'a>,
    change: Option<ChangeKind>,
    approval: Option<(&'a Record, &'a Batch)>,
    explanation: Option<Section>,
}

impl Explained<'_> {
    pub fn view(&self, review: &Review, pending: &Vouchers, lines: &LineView) -> Value {
        let cover = self.approval.map_or(&pending.cover, |(_, batch)| &batch.cover);
        fields! {
            "entry" => pending.entry_view(&self.posting, lines),
            "status" => self.change.map_or("approved", Word::word),
            "batch" => self.approval.map_or(review.next_batch, |(_, batch)| batch.number),
            "preparer" => cover.preparer.as_deref().unwrap_or_default(),
            "approved_by" => self.approval.map_or("", |(record, _)| &record.by),
            "approved_on" => self.approval.map(|(record, _)| record.on.to_string()).unwrap_or_default(),
            "explanation" => self.explanation.as_ref().map(layout::section),
        }
    }
}

pub fn vouchers<'a>(run: &Run, register: &'a Register, review: &'a Review) -> Result<Vec<Explained<'a>>, Problem> {
    let explain = |entry: Option<&Entry>| entry.map(|entry| reports::explanation(run, entry, None)).transpose();
    let mut all = Vec::new();
    for change in &review.changes {
        all.push(Explained {
            posting: Posting::from(&change.voucher),
            change: Some(change.kind),
            approval: None,
            explanation: explain(change.generated)?,
        });
    }
    let generated: HashMap<_, _> = run.entries.iter().map(|entry| (entry.id(), entry)).collect();
    for (record, batch) in register.batches() {
        for voucher in batch.vouchers.iter().filter(|voucher| run.book.heading.covers(voucher.belongs)) {
            all.push(Explained {
                posting: Posting::from(voucher),
                change: None,
                approval: Some((record, batch)),
                explanation: explain(generated.get(&voucher.original).copied())?,
            });
        }
    }
    Ok(all)
}

pub fn funds(run: &Run, register: &Register, review: &Review) -> Value {
    let approved = register.vouchers().filter(|voucher| run.book.heading.covers(voucher.belongs));
    let all = review.changes.iter().map(|change| &change.voucher).chain(approved);
    layout::strings(all.map(|voucher| voucher.entry.fund().as_str()).collect::<BTreeSet<_>>())
}

pub fn changes(review: &Review) -> Vec<Section> {
    review.changes.iter().filter(|change| change.kind != ChangeKind::New).map(reports::change).collect()
}

pub fn balance(run: &Run) -> Result<Vec<Section>, Problem> {
    Ok(reports::balance(run, &run.ledger(run.book.through(), false)?, reports::Basis::default()).sections)
}
