//! What is new, changed and withdrawn since the last approval.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::balance::by_set;
use super::batch::{self, Brief, IN_DETAIL, abridged};
use super::closed::{self, OpeningRow, judgments, opening_rows};
use super::report::Report;
use crate::base::message::Reader;
use crate::base::message::{Message, say};
use crate::base::money::Money;
use crate::base::names::Word;
use crate::base::problem::Problem;
use crate::base::table::{Cell, Section, Table, cells};
use crate::base::wording::{count, list};
use crate::ledger::journal::{Line, net};
use crate::measure::run::Run;
use crate::register::{Change, ChangeKind, Errors, Register, Review};
use crate::render::codes::{add_columns, subject_of};

const MOST_ACCOUNTS: usize = 40;
const MOST_KINDS: usize = 16;
const MOST_ROWS: usize = 10;

/// How much of a review is built: a large one should not build what is not read.
#[derive(Clone, Copy, PartialEq)]
pub enum Depth {
    /// A screen or two, whatever the size of the batch.
    Brief,
    /// Every line of every change, for people.
    Detail,
    /// The same as rows, for programs.
    Rows,
}

pub fn review(run: &Run, register: &Register, review: &Review, depth: Depth) -> Result<Report, Problem> {
    let counts = [ChangeKind::New, ChangeKind::Changed, ChangeKind::Withdrawn].map(|kind| review.count(kind));
    let since = match register.batches().next_back() {
        Some((record, batch)) => format!("Since batch {}, approved by {} on {}", batch.number, record.by, record.on),
        None => "Nothing has been approved before".to_owned(),
    };
    let unchanged = run.entries.len() - counts[0] - counts[1];
    let mut summary = Section::default().note(format!(
        "{since}: {} new, {} changed, {} withdrawn, {unchanged} unchanged.",
        counts[0], counts[1], counts[2]
    ));
    summary.add_notes(
        register
            .locked_through()
            .map(|locked| format!("Locked through {locked}: what belongs there posts on {}.", locked.plus_days(1))),
    );
    summary.add_notes(match (review.prior_year(), review.errors) {
        (0, _) => None,
        (all, Errors::Material) => {
            Some(format!("{}, treated as material and restated.", count(all, "prior-year adjustment")))
        }
        (all, Errors::Immaterial) => Some(format!("{} to judge for materiality.", count(all, "prior-year adjustment"))),
    });
    summary.add_notes(review.opening.iter().map(|change| {
        format!(
            "The opening balances {}.",
            if change.is_first { "are approved with this batch" } else { "have changed" }
        )
    }));

    let mut sections = vec![summary];
    let mut rows = Table::new(
        "",
        &[
            "change",
            "entry",
            "original",
            "belongs",
            "date",
            "rule",
            "fund",
            "cost_center",
            "account",
            "federal",
            "partner",
            "old",
            "new",
            "difference",
            "description",
        ],
    );
    if depth == Depth::Rows {
        let mut lines: Vec<Line> = review.changes.iter().flat_map(|change| add_rows(change, &mut rows)).collect();
        for OpeningRow { fund, line, old, new } in opening_rows(run, review) {
            let day = run.book.heading.start();
            let party = &line.party;
            let account = line.account().as_str();
            let mut cells =
                cells!["opening", "", "", day, day, "", fund.as_str(), line.cost_center().as_str(), account];
            cells.extend(cells![party.federal_mark(), party.partner_code(), old, new, new - old, "Opening balance"]);
            rows.row(cells);
            lines.push(line.clone());
        }
        let last = rows.columns.len();
        add_columns(&mut rows, last, run.book.dimensions(), &lines);
    }
    let brief = Brief { run, review };
    match depth {
        Depth::Brief => sections.extend(in_brief(brief)),
        Depth::Detail => {
            sections.extend(brief.effect(usize::MAX));
            sections.par_extend(review.changes.par_iter().map(change));
            sections.extend(overview(run, review));
        }
        Depth::Rows => sections.extend(overview(run, review)),
    }
    if depth != Depth::Rows {
        sections.extend(batch::checklists(run, register, review)?.iter().filter_map(batch::doubts_section));
    }
    if depth == Depth::Brief && !review.is_empty() {
        sections.push(
            Section::default().note("Add --detail for every line and each fund, or -o packet.html for the packet."),
        );
    }
    sections.push(Section::default().note(how_to_approve(review)));
    let changed_inputs = review.changed_inputs().map(|(file, _)| file);
    let mut facts = vec![
        ("through", run.book.through().to_string()),
        ("digest", review.digest.clone()),
        ("changed_inputs", list(changed_inputs, ", ")),
    ];
    facts.extend(["new", "changed", "withdrawn"].into_iter().zip(counts.map(|count| count.to_string())));
    Ok(Report {
        facts,
        ..Report::new(&run.book.heading.name, format!("Review through {}", run.book.through()), sections, rows)
    })
}

/// The last line of the command's report, with a command to paste. The workbench has a form in its place.
fn how_to_approve(review: &Review) -> Message {
    let digest = &review.digest;
    if review.is_empty() {
        return say!("There is nothing to approve. Digest: {digest}", digest);
    }
    let mut command = format!("fedjournal approve BOOK --by NAME --digest {digest}");
    if review.errors == Errors::Material {
        command += " --restate REASON";
    }
    say!("Digest: {digest}. To record this as batch {batch}: {command}", digest, batch = review.next_batch, command)
}

fn in_brief(brief: Brief) -> impl Iterator<Item = Section> {
    let Brief { run, review } = brief;
    // A first approval takes all the opening balances, and the summary says so.
    let is_edited = review.opening.as_ref().is_some_and(|change| !change.is_first);
    let opening = if is_edited { closed::opening(run, review) } else { None };
    let sections = [
        brief.effect(MOST_ACCOUNTS),
        brief.by_kind(MOST_KINDS),
        (!review.is_empty()).then(|| brief.changed(MOST_ROWS, IN_DETAIL)),
        brief.book_changes(Reader::Terminal, MOST_ROWS, IN_DETAIL),
        brief.prior_years(MOST_ROWS, IN_DETAIL),
        opening.map(|section| abridged(section, MOST_ROWS, IN_DETAIL)),
        closed::standing(run).map(|section| abridged(section, MOST_ROWS, IN_DETAIL)),
    ];
    sections.into_iter().flatten()
}

/// Each balance of an entry, as approved and as it will be, on the dimensions that it was approved with.
fn old_and_new(change: &Change) -> Vec<(Line, [Money; 2])> {
    let generated = net(change.approved.iter().chain(change.voucher.entry.lines()).cloned());
    let mut both: BTreeMap<_, (Line, [Money; 2])> = BTreeMap::new();
    for (when, line) in change.approved.iter().map(|line| (0, line)).chain(generated.iter().map(|line| (1, line))) {
        both.entry(line.key()).or_insert((line.clone(), [Money::ZERO; 2])).1[when] = line.amount;
    }
    both.into_values().collect()
}

/// Gives the line of each row.
fn add_rows(change: &Change, rows: &mut Table) -> Vec<Line> {
    let mut lines = Vec::new();
    let (voucher, entry) = (&change.voucher, &change.voucher.entry);
    for (line, [old, new]) in old_and_new(change) {
        rows.row(cells![
            change.kind.word(),
            entry.id().as_str(),
            voucher.original.as_str(),
            voucher.belongs,
            entry.date(),
            entry.rule().as_str(),
            entry.fund().as_str(),
            line.cost_center().as_str(),
            line.account().as_str(),
            line.party.federal_mark(),
            line.party.partner_code(),
            old,
            new,
            new - old,
            entry.description(),
        ]);
        lines.push(line);
    }
    lines
}

pub fn change(change: &Change) -> Section {
    let (voucher, entry) = (&change.voucher, &change.voucher.entry);
    let title = format!(
        "{} {}, {}, fund {}",
        change.kind.word().to_uppercase(),
        voucher.original,
        voucher.belongs,
        entry.fund()
    );
    let named = |line: &Line| {
        cells![line.account().as_str(), line.account.short_title(), line.cost_center().as_str(), line.party.label()]
    };
    let row = |line: &Line, amounts: Vec<_>| named(line).into_iter().chain(amounts).collect();
    let codes = ["Account", "Title", "Cost center"];
    let mut table;
    if change.kind == ChangeKind::New {
        table = Table::new(entry.description(), &[&codes[..], &["Party", "Debit", "Credit"]].concat());
        entry
            .lines()
            .iter()
            .for_each(|line| table.row_about(subject_of(line), row(line, cells![line.debit(), line.credit()])));
        add_columns(&mut table, codes.len(), &[], entry.lines());
    } else {
        table = Table::new(
            entry.description(),
            &[&codes[..], &["Party", "Approved Dr (Cr)", "Now Dr (Cr)", "To post Dr (Cr)"]].concat(),
        );
        let balances = old_and_new(change);
        balances.iter().for_each(|(line, [old, new])| {
            table.row_about(subject_of(line), row(line, [*old, *new, *new - *old].map(Cell::Balance).into()))
        });
        add_columns(&mut table, codes.len(), &[], balances.iter().map(|(line, _)| line));
    }
    let section = Section::of(title, table);
    let mut section = if *entry.id() == voucher.original && entry.date() == voucher.belongs {
        section
    } else {
        section.note(format!("Posts as {} on {}.", entry.id(), entry.date()))
    };
    let substituted = batch::substitutions(entry.lines().iter());
    section.add_notes(substituted.map(|said| format!("Since it is late, it takes {said}.")));
    section
}

/// The net effect by account, what there is to judge, and the inputs.
pub fn overview(run: &Run, review: &Review) -> Vec<Section> {
    let effect = review.net_effect();
    let funds = effect.funds().map(|fund| Section {
        title: format!("Net effect on fund {fund}"),
        tables: by_set(&effect, fund),
        notes: Vec::new(),
    });
    funds
        .filter(|section| !section.tables.is_empty())
        .chain(judgments(run, review))
        .chain(Brief { run, review }.book_changes(Reader::Terminal, usize::MAX, ""))
        .chain([batch::inputs(run, review)])
        .collect()
}
