//! How the approved batches compare with the ledger and the trading partners.

use super::inputs::rows_by_kind;
use super::report::Report;
use crate::base::message::{Message, RecordKind, counted, first_few, say};
use crate::base::names::Word;
use crate::base::table::RowSubject;
use crate::base::table::{Cell, Section, Table, cells};
use crate::base::wording::list;
use crate::measure::run::Run;
use crate::review::reconcile::{Check, Comparison, Outcome, Reconciliation};

fn row(comparison: &Comparison) -> Vec<Cell> {
    let Comparison { check, entry, batch, fund, account, ours, theirs, outcome, note, .. } = comparison;
    cells![
        check.word(),
        entry.as_ref().map(|id| id.as_str()),
        *batch,
        fund.as_ref().map(|id| id.as_str()),
        account.as_ref().map(|number| number.as_str()),
        *ours,
        *theirs,
        comparison.difference(),
        outcome.word(),
        note.as_str()
    ]
}

/// Entries that agree are only counted.
fn section(alike: &[Comparison]) -> Section {
    let Comparison { check, date, source, .. } = &alike[0];
    let (title, subject) = match check {
        Check::Entry => (format!("Journal lines in {source}, to {date}"), "Entry"),
        Check::Balance => (format!("Balances in {source}, at {date}"), "Account"),
        Check::Confirmation => (format!("Trading partners, at {date}"), "Account"),
    };
    let mut table =
        Table::new("", &["Status", "Fund", subject, "Batch", "Ours", "Theirs", "Difference", "Note"]).named_by(2);
    for own in alike.iter().filter(|own| *check != Check::Entry || own.outcome != Outcome::Agrees) {
        let status = if own.outcome.is_settled() { own.outcome.to_string() } else { own.outcome.word().to_uppercase() };
        let subject = own.entry.as_ref().map(|id| id.as_str()).or(own.account.as_ref().map(|number| number.as_str()));
        let about = RowSubject {
            entry: own.entry.clone(),
            batch: own.batch,
            fund: own.fund.clone(),
            account: own.account.clone(),
            date: Some(own.date),
            is_marked: !own.outcome.is_settled(),
            ..RowSubject::default()
        };
        table.row_about(
            about,
            cells![
                status,
                own.fund.as_ref().map(|id| id.as_str()),
                subject,
                own.batch,
                own.ours,
                own.theirs,
                own.difference(),
                own.note.as_str()
            ],
        );
    }
    let counts =
        Outcome::ALL.iter().map(|&outcome| (alike.iter().filter(|own| own.outcome == outcome).count(), outcome));
    let counts =
        list(counts.filter(|(number, _)| *number > 0).map(|(number, outcome)| format!("{outcome}: {number}")), ", ");
    Section {
        title,
        tables: Vec::from_iter((!table.rows.is_empty()).then_some(table)),
        notes: vec![format!("{counts}.").into()],
    }
}

fn verdict(found: &Reconciliation) -> Message {
    let unexplained = found.unexplained().count();
    if unexplained > 0 {
        return say!(
            "{differences} unexplained. Correct the ledger or the book; a known difference in a balance is a \
             {reconciling}{item}.",
            item = Message::by_reader(" item", ""),
            differences = counted(unexplained, "difference"),
            reconciling = RecordKind::Reconciling
        );
    }
    if !found.unanswered.is_empty() {
        return say!(
            "Not settled: a column of the ledger's file awaits an answer, and may change \
             these figures. See the warnings."
        );
    }
    if found.comparisons.is_empty() && !found.inventories.is_empty() {
        return say!(
            "Nothing was compared: neither the approved batches nor the file has anything in those days and accounts."
        );
    }
    if found.comparisons.is_empty() {
        return say!(
            "There is nothing to compare. Add the ledger's export to the book as a {ledger}.",
            ledger = RecordKind::Ledger
        );
    }
    let numbers = first_few(&found.uncovered, 6);
    let batches = match found.uncovered.len() {
        0 => return say!("Everything agrees or is explained."),
        1 => say!("batch {numbers}", numbers),
        _ => say!("batches {numbers}", numbers),
    };
    say!("Everything agrees or is explained. But no ledger file covers some or all of {batches}.", batches)
}

pub fn reconcile(run: &Run, found: &Reconciliation) -> Report {
    let mut rows = Table::new(
        "",
        &["check", "entry", "batch", "fund", "account", "ours", "theirs", "difference", "status", "note"],
    );
    found.comparisons.iter().for_each(|comparison| rows.row(row(comparison)));
    let is_alike = |a: &Comparison, b: &Comparison| {
        (a.check, a.date) == (b.check, b.date) && (a.source == b.source || a.check == Check::Confirmation)
    };
    let files = Vec::from_iter((!found.inventories.is_empty()).then(|| rows_by_kind(found.inventories.iter())));
    let last = Section { tables: files, ..Section::default() }.note(verdict(found));
    let first = found.pending.iter().map(|remark| Section::default().note(format!("{remark}.")));
    let sections = first.chain(found.comparisons.chunk_by(is_alike).map(section)).chain([last]).collect();
    Report::new(&run.book.heading.name, "Reconciliation".to_owned(), sections, rows)
}
