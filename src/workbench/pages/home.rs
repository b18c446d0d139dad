//! The first page: the month's steps, its cost, and what asks for her attention.

use tera::Value;

use super::checklist::{view, with_items};
use super::status::{checklist, download};
use crate::base::calendar::Date;
use crate::base::money::Money;
use crate::base::names::Word;
use crate::base::table::Cell;
use crate::edit::forms::due::is_asked_for;
use crate::register::entity::Entity;
use crate::render::{column_chart, fields, reports};
use crate::review::cost::{CostByMonth, Remaining, funds_remaining};
use crate::review::steps::{MonthStep, Stage, Standing, is_a_step, steps};
use crate::workbench::desk::Desk;
use crate::workbench::links;
use crate::workbench::message::{Request, address};
use crate::workbench::page::{Answer, Page};
use crate::workbench::words::words;

/// A step's name, what she does there, its button, and its page.
fn wording(stage: Stage, through: Date, batch: u32) -> (&'static str, &'static str, String, String) {
    let (name, said, button, page) = match stage {
        Stage::Files => ("Files", "Add the month's payroll extracts.", "Add files", "/files"),
        Stage::Figures => ("Figures", "Give the figures that are due.", "Give the figures", "/due"),
        Stage::Review => ("Review", "Look over what has changed, and have it approved.", "Review", "/review"),
        Stage::Approve => ("Approve", "A second person approves the batch.", "Approve", "/review#approve"),
        Stage::Export => ("Export", "Save the batch, and load it into the ledger.", "Export the batch", "/batches"),
        Stage::Reconcile => ("Reconcile", "Compare the ledger with the batches.", "Reconcile", "/reconcile"),
        Stage::SignOff => ("Sign off", "Sign what is checked by hand.", "Sign off", "/close"),
        Stage::Lock => ("Lock", "Everything is approved. Lock the period, for good.", "Lock the period", "/lock"),
        Stage::Next => ("Next month", "This month is done.", "Go on to the next month", "/next"),
    };
    let page = match stage {
        Stage::Export if batch > 0 => format!("/batch?number={batch}"),
        Stage::Lock if through.is_month_end() => format!("{page}?through={through}"),
        _ => page.to_owned(),
    };
    (name, said, button.to_owned(), page)
}

fn step_view(step: &MonthStep, through: Date, batch: u32) -> Value {
    let (name, said, mut button, page) = wording(step.stage, through, batch);
    let first = step.to_do.iter().find(|item| !is_a_step(item));
    let mut button_address = page.clone();
    // What is not a figure to type is mended where its own remedy leads.
    if let Some(item) = first.filter(|item| !is_asked_for(&item.finding.remedy)) {
        let link = links::of_item(item).into_iter().next();
        (button, button_address) =
            link.map_or(("See what was found".to_owned(), "#to-do".to_owned()), |link| (link.text, link.address));
    } else if first.is_some() {
        (button, button_address) = ("Give the figures".to_owned(), "/due".to_owned());
    }
    let standing = match step.standing {
        Standing::Done => "Done",
        Standing::Due => "Due",
        Standing::NotYet => "Not yet",
        Standing::NotNeeded => "Not needed",
    };
    fields! {
        "name" => name,
        "class" => step.standing.word(),
        "standing" => standing,
        "address" => page,
        "said" => first.map_or_else(|| words(&said.into()), |item| words(&item.next_step())),
        "is_found" => first.is_some(),
        "button" => button,
        "button_address" => button_address,
    }
}

fn figure(amount: Money, address: String) -> Value {
    fields! { "text" => Cell::Balance(amount).to_string(), "address" => address }
}

/// A row for each kind, and then their total.
fn cost_view(cost: &CostByMonth) -> Vec<Value> {
    let mut rows = Vec::new();
    let mut totals = [Money::ZERO; 2];
    for (account, amounts) in &cost.kinds {
        let (month, year) = (amounts.last().copied().unwrap_or_default(), amounts.iter().copied().sum());
        let since =
            |day: Date| address("/account", &[("account", account.number.as_str()), ("from", &day.to_string())]);
        let figures = vec![figure(month, since(cost.month_begins())), figure(year, since(cost.first_day))];
        rows.push(fields! { "name" => account.short_title(), "figures" => figures, "is_total" => false });
        totals = [totals[0] + month, totals[1] + year];
    }
    if !rows.is_empty() {
        let figures = totals.map(|total| figure(total, String::new())).to_vec();
        rows.push(fields! { "name" => "Total", "figures" => figures, "is_total" => true });
    }
    rows
}

fn remaining_view(Remaining { fund, account, amount }: &Remaining) -> Value {
    let page = address("/account", &[("account", account.number.as_str()), ("fund", fund.as_str())]);
    fields! { "name" => fund.as_str(), "figure" => figure(*amount, page), "is_overspent" => amount.is_negative() }
}

pub fn home(desk: &Desk, request: &Request) -> Answer {
    let loaded = desk.loaded()?;
    let Entity { run, register } = &loaded.entity;
    let status = checklist(&loaded)?;
    if request.query.get("format") == Some("xlsx") {
        return download("status.xlsx", &reports::status(run, &status));
    }
    let (through, last) = (run.book.through(), register.batches().next_back());
    let batch = last.map_or(0, |(_, batch)| batch.number);
    let steps = steps(&loaded.entity, &status, desk.has_exported(batch));
    // A book that lacks a figure has none that may be shown.
    let figures = loaded.kept("cost", || {
        let run = &loaded.sound()?.run;
        Ok((CostByMonth::of(run), funds_remaining(run)?))
    });
    let figures = figures.as_deref().ok();
    let page = Page::new("home.html", format!("Status at {}", status.date))
        .problems(&loaded.to_mend())
        .with("steps", Vec::from_iter(steps.iter().map(|step| step_view(step, through, batch))))
        .with("approved", last.map(|(record, _)| record.through.to_string()).unwrap_or_default())
        .with("batch", batch)
        .with("locked", register.locked_through().map(|day| day.to_string()).unwrap_or_default())
        .with("month", column_chart::month_name(through))
        .with("cost", figures.map(|(cost, _)| cost_view(cost)).unwrap_or_default())
        .with("chart", figures.and_then(|(cost, _)| column_chart::cost(run, cost)))
        .with("remaining", Vec::from_iter(figures.iter().flat_map(|(_, funds)| funds).map(remaining_view)));
    let to_do = Vec::from_iter(status.to_do().filter(|item| !is_a_step(item)).map(view));
    Ok(with_items(page, &status).with("to_do", to_do).into())
}
