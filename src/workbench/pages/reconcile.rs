//! The approved batches beside the ledger's export and the partners' figures.

use std::collections::HashMap;

use crate::base::problem::{Problem, Problems};
use crate::base::table::Cell;
use crate::register::entity::Entity;
use crate::render::reports;
use crate::review::reconcile::{Check, Reconciliation};
use crate::workbench::desk::Desk;
use crate::workbench::filter::date;
use crate::workbench::links;
use crate::workbench::listing::{Cells, LinkedSection, show};
use crate::workbench::message::{Request, address};
use crate::workbench::page::{Answer, Page};

struct Shown {
    parts: Vec<LinkedSection>,
    warnings: Vec<Problem>,
    compared: usize,
    unexplained: usize,
    awaits_answer: bool,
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
        let balances = found.comparisons.iter().filter(|comparison| comparison.check == Check::Balance);
        let days = balances.filter_map(|own| {
            let figure =
                (own.fund.as_ref()?.to_string(), own.account.as_ref()?.to_string(), Cell::from(own.ours).plain());
            Some((figure, own.date.to_string()))
        });
        let days: HashMap<_, _> = days.collect();
        let link = |row: Cells| {
            if let Some(id) = row.get("Entry") {
                return row.get("Batch").filter(|batch| !batch.is_empty()).map(|_| address("/voucher", &[("id", &id)]));
            }
            let figure = (row.get("Fund")?, row.get("Account")?, row.get("Ours")?);
            let values = [("fund", &*figure.0), ("account", &figure.1), ("to", days.get(&figure)?), ("posted", "yes")];
            Some(address("/account", &values))
        };
        let parts =
            reports::reconcile(run, &found).sections.into_iter().map(|section| LinkedSection::linked(section, link));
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
        .with("add_confirmation", links::form("confirmation"))
        .with("add_reconciling", links::form("reconciling"));
    show(page, &shown.parts, request)
}
