//! An accrual's events and worksheets.

use std::sync::Arc;

use super::accrued::Accrued;
use super::base::{Base, Portion};
use super::scale::Scaled;
use super::stand::FEDERAL;
use crate::base::calendar::Date;
use crate::base::money::{Rate, Rounding, divide};
use crate::base::names::{SourceName, Unit};
use crate::base::problem::Place;
use crate::base::table::RowSubject;
use crate::base::table::{Cell, Table, cells};
use crate::base::wording::{count, list};
use crate::book::accrual::{AMOUNTS, Accrual, Own};
use crate::input::payroll::Pay;
use crate::ledger::event::{Event, Support};
use crate::measure::payroll::{amount_named, cost, employer_shares};
use crate::measure::standing::{Estimate, Share};
use crate::measure::{Workings, Worksheet};

const TITLE: &str = "Payroll accrual";

fn named(source: &SourceName, text: String) -> String {
    if source.as_str().is_empty() { text } else { format!("{source}: {text}") }
}

fn share_memo(percent: Rate, base: Date) -> String {
    format!("{percent} of the period ended {base}")
}

pub fn memo(shares: &[Share]) -> String {
    let mut memos: Vec<String> = shares.iter().map(|share| share_memo(share.percent, share.base)).collect();
    memos.sort();
    memos.dedup();
    list(memos, ", ")
}

fn basis(base: &Base) -> String {
    let share = format!("{} of the pay period ended {}", base.portion.percent(), base.end);
    let basis = match base.portion {
        Portion::Given(_) => format!("{share}, as the book gives it"),
        Portion::Weekdays(time) if time.periods == 0 => {
            format!("{share}: {} after it, out of {}", count(time.weekdays, "weekday"), time.out_of)
        }
        Portion::Weekdays(time) => {
            format!(
                "{share}: {} and {} after it, out of {}",
                count(time.periods, "whole period"),
                count(time.weekdays, "weekday"),
                time.out_of
            )
        }
    };
    named(&base.name, basis)
}

/// The accrual, and its reversal on the next day.
fn pair(date: Date, unit: &Unit, amounts: &Pay, memo: &str, place: &Place, support: Support) -> [Event; 2] {
    let support = Arc::new(support);
    [(FEDERAL.made, date, 1), (FEDERAL.reversed, date.plus_days(1), -1)].map(|(kind, day, sign)| {
        let event = Event { roles_of: date, ..Event::new(kind, day, unit.clone(), place) }
            .memo(memo)
            .supported_by(support.clone());
        AMOUNTS.iter().fold(event, |event, &(name, item)| event.with(name, amounts.of(item).times_whole(sign)))
    })
}

pub fn events(accrual: &Accrual, scaled: &Scaled, rounding: Rounding) -> Vec<Event> {
    let events = scaled.parts.iter().flat_map(|((unit, index), part)| {
        let base = &scaled.bases[*index];
        let percent = base.portion.percent();
        let mut support = Support {
            groups: part.groups.clone(),
            places: vec![base.place.clone()],
            ..Support::of(&["accrual.percent", "accrual.amount"])
        };
        support.step("Share of a pay period", basis(base), percent);
        for (name, item) in AMOUNTS.into_iter().filter(|&(_, item)| !part.base.of(item).is_zero()) {
            support.step(
                format!("{unit}, {name}"),
                format!("{} x {percent}", part.base.of(item).grouped()),
                part.accrued.of(item),
            );
        }
        let other_pay =
            divide(part.accrued.gross(), &[part.base.gross() - part.other_pay, part.other_pay], rounding)[1];
        let [made, reversed] =
            pair(accrual.date, unit, &part.accrued, &share_memo(percent, base.end), &base.place, support);
        [made.with_any("other_pay", other_pay), reversed.with_any("other_pay", -other_pay)]
            .map(|event| event.divided(&part.by_dimensions, amount_named, rounding))
    });
    events.collect()
}

pub fn own_events(date: Date, own: &Own) -> [Event; 2] {
    let support = Support { places: vec![own.place.clone()], ..Support::of(&["accrual.amount"]) };
    pair(date, &own.unit, &own.amounts, "as the book gives it", &own.place, support)
}

/// Of the computed part alone, which is what stands.
pub fn workings(date: Date, scaled: &Scaled) -> Workings {
    let headings =
        ["Fund and cost center", "Base gross pay", "Base employer shares", "Accrued pay", "Accrued shares", "Accrued"];
    let row = |name: String, base: &Pay, accrued: &Pay| {
        cells![name, base.gross(), employer_shares(base), accrued.gross(), employer_shares(accrued), cost(accrued)]
    };
    let mut table = Table::new("", &headings);
    let mut base = Pay::default();
    let mut accrued = Pay::default();
    for ((unit, index), part) in &scaled.parts {
        table.row(row(named(&scaled.bases[*index].name, unit.to_string()), &part.base, &part.accrued));
        base += &part.base;
        accrued += &part.accrued;
    }
    table.total(row("Total".to_owned(), &base, &accrued));
    let mut workings = Workings { tables: vec![table], ..Workings::default() };
    if let [only] = &scaled.bases[..] {
        workings.figures.push(("percent".into(), only.portion.percent().into()));
    }
    workings.figures.push(("amount".into(), cost(&accrued).into()));
    workings.notes =
        scaled.bases.iter().map(|base| format!("{}. It is reversed on {}.", basis(base), date.plus_days(1))).collect();
    workings
}

/// The whole accrual, and then each named source's part of it.
pub fn worksheets(accrual: &Accrual, estimate: Option<&Estimate>, accrued: &Accrued) -> Vec<Worksheet> {
    let blank = Worksheet::new("accrual", TITLE, accrual.date, &accrual.place);
    let mut whole = estimate.map_or(blank.clone(), |estimate| blank.clone().filled_with(&estimate.workings));
    // The workings may come from a batch, which keeps no row's subject. Each of their rows begins with its unit.
    for row in whole.tables.iter_mut().flat_map(|table| &mut table.rows).filter(|row| !row.total) {
        row.subject = row.cells.first().map(|name| Box::new(RowSubject::unit(name)));
    }
    if !accrual.own.is_empty() || estimate.is_some_and(|estimate| estimate.amount != accrued.amount()) {
        whole.figures.retain(|(name, _)| name != "amount");
        whole.figure("amount", accrued.amount());
    }
    if !accrual.own.is_empty() {
        let mut table =
            Table::new("As the book gives it", &["Fund and cost center", "Accrued pay", "Accrued shares", "Accrued"]);
        for Own { unit, amounts, .. } in &accrual.own {
            table.row_about(
                RowSubject::unit(unit),
                cells![unit.to_string(), amounts.gross(), employer_shares(amounts), cost(amounts)],
            );
        }
        whole.tables.push(table);
        whole.notes.push(format!(
            "These are the whole accrual of their funds, and are reversed on {}.",
            accrual.date.plus_days(1)
        ));
    }
    if accrued.shares.len() < 2 {
        return vec![whole];
    }
    let parts = accrued.shares.iter().map(|share| {
        let mut sheet = blank.clone();
        sheet.scope = share.source.to_string();
        sheet.figures =
            vec![("percent".into(), Cell::Rate(share.percent)), ("amount".into(), Cell::Money(share.amount))];
        sheet.notes.push(format!("{}: {}.", share_memo(share.percent, share.base), share.amount.grouped()));
        sheet
    });
    [whole].into_iter().chain(parts).collect()
}
