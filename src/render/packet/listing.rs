//! The batch's vouchers, grouped by kind, in the room that there is.
//!
//! A small batch has every line and its workings. A larger one gives up the workings first. Then each voucher's lines
//! are added up by account, and at last only the adjustments and the largest vouchers are listed. A group's count and
//! total are always those of the whole batch.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, HashMap};

use tera::Value;

use super::room::Room;
use crate::base::money::Money;
use crate::base::names::{CostCenter, Word};
use crate::base::problem::Problem;
use crate::base::table::Section;
use crate::ledger::journal::{Entry, Line};
use crate::measure::run::Run;
use crate::register::{Change, ChangeKind, Cover, Review};
use crate::render::engine::fields;
use crate::render::line_view::LineView;
use crate::render::reports::batch::{IN_DETAIL, abridged, kinds};
use crate::render::vouchers::{Posting, Vouchers};
use crate::render::{layout, reports};

/// A voucher's heading takes the room of so many rows.
const HEADING_ROWS: usize = 6;
const MOST_WORKINGS: usize = 60;

/// Without cost centers and dimensions. Debits and credits stay apart, so that the total is the same.
fn by_account(entry: &Entry) -> Option<Entry> {
    let mut sums = BTreeMap::new();
    for line in entry.lines() {
        let key = (line.account(), &line.book_account().number, line.party, line.amount.is_negative());
        let empty = || Line {
            stands_for: line.stands_for.clone(),
            ..Line::new(line.account.clone(), CostCenter::default(), line.party, Money::ZERO)
        };
        sums.entry(key).or_insert_with(empty).amount += line.amount;
    }
    let lines = sums.into_values().collect();
    Entry::new(entry.id().clone(), entry.date(), entry.fund().clone(), entry.purpose().clone(), lines).ok()
}

/// The entry as it was approved and as it now stands, and then the arithmetic.
fn workings(run: &Run, change: &Change) -> Result<Vec<Section>, Problem> {
    let before = (change.kind != ChangeKind::New).then(|| Section { title: String::new(), ..reports::change(change) });
    let arithmetic = change.generated.map(|entry| reports::explanation(run, entry, None)).transpose()?;
    let before = before.map(|section| abridged(section, MOST_WORKINGS, IN_DETAIL));
    let arithmetic = arithmetic.map(|section| abridged(section, MOST_WORKINGS, "`fedjournal explain`"));
    Ok(before.into_iter().chain(arithmetic).collect())
}

pub fn view(run: &Run, review: &Review, pending: &Vouchers, lines: &LineView, room: Room) -> Result<Value, Problem> {
    let rows = |entry: &Entry| HEADING_ROWS + entry.lines().len();
    let is_summed = review.changes.iter().map(|change| rows(&change.voucher.entry)).sum::<usize>() > room.rows;
    let mut foremost: Vec<&Change> = review.changes.iter().collect();
    foremost.sort_by_cached_key(|change| {
        let voucher = &change.voucher;
        let is_routine = change.kind == ChangeKind::New && voucher.belongs == voucher.entry.date();
        (is_routine, Reverse(voucher.entry.total()))
    });

    let cover = Cover { dimensions: Vec::new(), ..pending.cover.clone() };
    let plain = Vouchers { cover, postings: Vec::new(), only: None, ..*pending };
    let mut left = room.rows;
    let mut listed = HashMap::new();
    for change in &foremost {
        let summed = is_summed.then(|| by_account(&change.voucher.entry)).flatten();
        let entry = summed.as_ref().unwrap_or(&change.voucher.entry);
        let Some(rest) = left.checked_sub(rows(entry)) else { break };
        left = rest;
        let vouchers = if summed.is_some() { &plain } else { pending };
        listed.insert(
            entry.id().clone(),
            vouchers.entry_view(&Posting { entry, ..Posting::from(&change.voucher) }, lines),
        );
    }

    // Pay is worked out alike every period, so the kinds with few entries are explained first.
    let kinds = kinds(run, review);
    let alike: HashMap<_, _> =
        kinds.iter().map(|kind| (kind.changes[0].voucher.entry.rule(), kind.changes.len())).collect();
    foremost.sort_by_key(|change| (change.kind == ChangeKind::New, alike[change.voucher.entry.rule()]));
    let mut explained = HashMap::new();
    if is_summed {
        foremost.clear();
    }
    for change in foremost {
        let sections = workings(run, change)?;
        let tables = sections.iter().flat_map(|section| &section.tables);
        let Some(rest) = left.checked_sub(tables.map(|table| 2 + table.rows.len()).sum()) else { break };
        left = rest;
        explained.insert(change.voucher.entry.id(), layout::sections(&sections));
    }

    let groups = kinds.iter().filter_map(|kind| {
        let vouchers = Vec::from_iter(kind.changes.iter().filter_map(|change| {
            let id = change.voucher.entry.id();
            Some(fields! {
                "entry" => listed.get(id)?.clone(),
                "status" => change.kind.word(),
                "workings" => explained.get(id).cloned(),
            })
        }));
        (!vouchers.is_empty()).then(|| {
            fields! { "name" => kind.name, "count" => kind.changes.len(), "total" => kind.debits().to_string(), "vouchers" => vouchers }
        })
    });
    let entries = review.changes.iter().map(|change| &change.voucher.entry);
    let funds: BTreeSet<_> =
        entries.filter(|entry| listed.contains_key(entry.id())).map(|entry| entry.fund().as_str()).collect();
    Ok(fields! {
        "groups" => groups.collect::<Vec<_>>(),
        "funds" => layout::strings(funds),
        "summed" => is_summed,
        "listed" => listed.len(),
        "left_out" => review.changes.len() - listed.len(),
    })
}
