//! The approved batches beside the ledger's export and the partners' figures.

use crate::base::problem::{Problem, Problems};
use crate::base::table::RowSubject;
use crate::register::entity::Entity;
use crate::render::reports;
use crate::review::reconcile::Reconciliation;
use crate::workbench::desk::Desk;
use crate::workbench::filter::date;
use crate::workbench::links;
use crate::workbench::listing::{LinkedSection, Links, show};
use crate::workbench::message::{Request, address};
use crate::workbench::page::{Answer, Page};

struct Shown {
    parts: Vec<LinkedSection>,
    warnings: Vec<Problem>,
    compared: usize,
    unexplained: usize,
    awaits_answer: bool,
}

/// An approved entry leads to its voucher, and a fund's balance to its account.
fn link(row: &RowSubject) -> Option<String> {
    if let Some(id) = &row.entry {
        return row.batch.map(|_| address("/voucher", &[("id", id.as_str())]));
    }
    let (fund, account, to) = (row.fund.as_ref()?, row.account.as_ref()?, row.date?.to_string());
    Some(address("/account", &[("fund", fund.as_str()), ("account", account.as_str()), ("to", &to), ("posted", "yes")]))
}

/// Of a balance's figures, only ours is on the account's page.
fn links_of(row: &RowSubject) -> Links {
    const OURS: usize = 4;
    match link(row) {
        Some(account) if row.entry.is_none() => Links::by_column(vec![(OURS, account)]),
        voucher => Links::of_name(voucher),
    }
}

pub fn reconcile(desk: &Desk, request: &Request) -> Answer {
    let loaded = desk.loaded()?;
    let Entity { run, register } = loaded.sound()?;
    let only = date(request.query.filled("date"), "Date")?;
    let shown = loaded.kept(format!("/reconcile {only:?}"), || {
        let problems = Problems::default();
        let found = Reconciliation::new(run, register, &|date| only.is_none_or(|only| only == date), &problems);
        let found = problems.keep(found);
        let (found, warnings) = problems.finish(found)?;
        let parts = reports::reconcile(run, &found)
            .sections
            .into_iter()
            .map(|section| LinkedSection::linked(section, links_of));
        Ok(Shown {
            parts: parts.collect(),
            warnings,
            compared: found.comparisons.len(),
            unexplained: found.unexplained().count(),
            awaits_answer: !found.unanswered.is_empty(),
        })
    })?;
    let page = Page::new("reconcile.html", "Reconcile")
        .problems(&shown.warnings)
        .with("date", only.map(|day| day.to_string()).unwrap_or_default())
        .with("compared", shown.compared)
        .with("unexplained", shown.unexplained)
        .with("awaits_answer", shown.awaits_answer)
        .with("add_ledger", "/files?purpose=ledger")
        .with("add_confirmation", run.book.federal().map(|_| links::form("confirmation")))
        .with("add_reconciling", links::form("reconciling"));
    show(page, &shown.parts, request)
}
