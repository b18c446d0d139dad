//! The trial balance. Each balance leads to its account.

use crate::base::problem::Problems;
use crate::render::reports::{self, Basis};
use crate::render::{self, Format, Style};
use crate::review::statement::Portion;
use crate::workbench::desk::Desk;
use crate::workbench::filter::Filter;
use crate::workbench::listing::{LinkedSection, show};
use crate::workbench::message::Request;
use crate::workbench::page::{Answer, Page};
use crate::workbench::saving::after_warnings;

pub fn balance(desk: &Desk, request: &Request) -> Answer {
    let loaded = desk.loaded()?;
    let filter = Filter::read(request, &loaded)?;
    let entity = &loaded.entity;
    let parts = loaded.kept(filter.address("/balance", &[]), || {
        let ledger = Portion::new(entity, &filter.selection, filter.posted)?.ledger(filter.to, filter.closed)?;
        let report = reports::balance(&entity.run, &ledger, Basis { closed: filter.closed, posted: filter.posted });
        let parts = report.sections.into_iter().map(|section| {
            LinkedSection::linked(section, |row| {
                let values = [
                    ("fund", row.fund.as_ref()?.as_str()),
                    ("account", row.account.as_ref()?.as_str()),
                    ("party", &row.party),
                ];
                Some(filter.address("/account", &values))
            })
        });
        Ok(parts.collect::<Vec<_>>())
    })?;
    let title =
        format!("{} at {}", if filter.closed { "Post-closing trial balance" } else { "Trial balance" }, filter.to);
    let page = Page::new("balance.html", filter.titled(title)).with("is_federal", entity.run.book.federal().is_some());
    show(filter.offer(page, &["fund", "cost_center", "account", "to", "posted", "closed"]), &parts, request)
}

pub fn gtas(desk: &Desk, request: &Request) -> Answer {
    let loaded = desk.loaded()?;
    let entity = loaded.sound()?;
    let register = request.query.filled("posted").map(|_| &entity.register);
    let problems = Problems::default();
    let output = render::gtas(&entity.run, register, &Style { format: Format::Gtas, template: None }, &problems)?;
    Ok(after_warnings("gtas.txt", output, problems, request))
}
