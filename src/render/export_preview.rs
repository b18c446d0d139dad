//! How the book's export settings code a few of its lines.

use super::journal::draft;
use super::oracle::Segments;
use super::vouchers::Posting;
use crate::base::problem::Problem;
use crate::base::table::{Table, cells};
use crate::measure::run::Run;

const MOST_LINES: usize = 8;

/// Of the last entry that has a cost. It fails as an export would, for a segment that cannot be made.
pub fn export_preview(run: &Run) -> Result<Option<Table>, Problem> {
    let Some(entry) = run.entries.iter().rfind(|entry| !entry.cost().is_zero()) else { return Ok(None) };
    let vouchers = draft(run, vec![Posting { entry, voucher: None, batch: None }]);
    let settings = &run.book.export;
    let has_segments = settings.oracle.as_ref().is_some_and(|oracle| !oracle.segments.is_empty());
    let segments = has_segments.then(|| Segments::new(&vouchers, true, &run.book.file.place)).transpose()?;
    let mut columns = vec!["Our account", "Ledger's account", "Ledger's fund", "Ledger's cost center"];
    columns.extend(has_segments.then_some("Oracle's segments"));
    columns.extend(settings.sap.iter().flat_map(|_| ["SAP company", "Document type"]));
    columns.extend(["Debit", "Credit"]);
    let mut table = Table::new("", &columns);
    for line in entry.lines().iter().take(MOST_LINES) {
        let mut row = cells![line.account().as_str(), vouchers.ledger_account(line)];
        row.extend(cells![vouchers.ledger_fund(entry), vouchers.ledger_cost_center(line)]);
        if let Some(segments) = &segments {
            row.extend(cells![segments.joined(&vouchers, entry, line)]);
        }
        if let Some(sap) = &settings.sap {
            row.extend(cells![sap.company_code.as_deref(), sap.document_type.as_deref()]);
        }
        row.extend(cells![line.debit(), line.credit()]);
        table.row(row);
    }
    Ok(Some(table))
}
