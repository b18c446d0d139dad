//! Contributions on pay that is earned by a day and paid after it.

use std::sync::Arc;

use super::assess::{assess, divided};
use super::dues::IAP_WITHHELD;
use super::runs::unpaid_on;
use crate::base::message::say;
use crate::base::money::Money;
use crate::base::problem::{Code, Problem, Problems};
use crate::base::table::{Table, cells};
use crate::book::Book;
use crate::book::accrual::Accrual;
use crate::book::pers::Pers;
use crate::input::payroll::Extract;
use crate::ledger::event::{Event, Support};
use crate::measure::accrual::stand::{self, OREGON};
use crate::measure::accrual::{Accruals, Accrued, posted};
use crate::measure::made::Made;
use crate::measure::standing::{Choice, Estimate, Standing, Subject};
use crate::measure::worksheet::Worksheet;

const MEMO: &str = "pay earned and not yet paid";

struct Computed {
    accrued: Accrued,
    events: Vec<Event>,
    sheet: Worksheet,
}

pub fn measure(
    book: &Book,
    pers: &Pers,
    extract: &Extract,
    standing: &Standing,
    made: &mut Made,
    problems: &Problems,
) -> Accruals {
    let mut accruals = Accruals::new();
    for accrual in posted(book) {
        let today = compute(book, pers, extract, accrual);
        let (accrued, estimate) = if let Some(approved) = stand::approved(book, accrual, standing, OREGON) {
            let (given, by_fund) = stand::lines(book, accrual, approved, standing, OREGON, MEMO, &|_| true);
            made.given.extend(given);
            made.stood.push(approved.stood(
                today.as_ref().ok().map(|today| today.accrued.amount()),
                false,
                &accrual.place,
            ));
            made.events.extend(
                today.into_iter().filter(|today| today.accrued.by_fund == by_fund).flat_map(|today| today.events),
            );
            (Accrued { by_fund, ..Accrued::default() }, approved.estimate.clone())
        } else {
            let Some(Computed { accrued, events, sheet }) = problems.keep(today) else { continue };
            if events.is_empty() && accrual.is_automatic() && standing.accrual(accrual.date).is_none() {
                continue;
            }
            if events.is_empty() && !extract.incomplete && !accrual.is_automatic() {
                let cause = say!(
                    nothing_to_accrue = "no pay is earned by {date} and paid after it, so this accrual is nothing",
                    date = accrual.date
                );
                let remedy = "add the next pay date's payroll, with its period_end; or take the record out";
                problems.warn(Code::AccrualBase, &accrual.place, cause, remedy);
            }
            let amount = accrued.amount();
            made.stood.extend(stand::remeasured(book, accrual, standing, OREGON, amount, problems));
            made.events.extend(events);
            let choice = Choice::of(Vec::new(), Default::default());
            (
                accrued,
                Estimate {
                    subject: Subject::Accrual { date: accrual.date },
                    choice,
                    amount,
                    workings: sheet.workings(),
                },
            )
        };
        made.worksheets.push(blank(accrual).filled_with(&estimate.workings));
        made.estimates.push(estimate);
        accruals.insert(accrual.date, accrued);
    }
    accruals
}

fn blank(accrual: &Accrual) -> Worksheet {
    Worksheet::new("accrual", "Accrual of PERS contributions", accrual.date, &accrual.place)
}

/// At the rates of each pay date. What will be withheld from employees is no cost, and is not accrued.
fn compute(book: &Book, pers: &Pers, extract: &Extract, accrual: &Accrual) -> Result<Computed, Problem> {
    let date = accrual.date;
    let mut computed = Computed { accrued: Accrued::default(), events: Vec::new(), sheet: blank(accrual) };
    let mut table = Table::new("", &["Pay date", "Pay earned", "Contributions"]);
    for (pay_date, run) in unpaid_on(date, pers, extract, &|source| accrual.is_for(source)) {
        let mut assessed = assess(pay_date, &run, pers, book.heading.rounding)?;
        assessed.amounts.iter_mut().for_each(|amounts| amounts.extend([(IAP_WITHHELD, Money::ZERO)]));
        let pay = assessed.dues.salary.total();
        let due: Money = assessed.amounts.iter().flat_map(|amounts| amounts.values()).copied().sum();
        table.row(cells![pay_date, pay, due]);
        let mut support = Support { figures: vec!["accrual.amount".into()], ..run.support };
        support.places.push(accrual.place.clone());
        support.cited(
            format!("Contributions for {pay_date}"),
            format!("on pay of {}", pay.grouped()),
            due,
            &assessed.rates.source,
        );
        let support = Arc::new(support);
        for (unit, amounts) in run.units.keys().zip(&assessed.amounts) {
            *computed.accrued.by_fund.entry(unit.fund.clone()).or_default() += amounts.values().copied().sum();
            computed.events.extend([(OREGON.made, date, 1), (OREGON.reversed, date.plus_days(1), -1)].map(
                |(kind, day, sign)| {
                    let event = Event { roles_of: date, ..Event::new(kind, day, unit.clone(), &accrual.place) }
                        .memo(MEMO)
                        .supported_by(support.clone());
                    let event =
                        amounts.iter().fold(event, |event, (name, amount)| event.with(name, amount.times_whole(sign)));
                    divided(event, run.parts.get(unit), &assessed.dues)
                },
            ));
        }
    }
    table.total(cells!["Total", "", computed.accrued.amount()]);
    computed.sheet.figure("amount", computed.accrued.amount());
    computed.sheet.tables.push(table);
    computed.sheet.notes.push(format!("It is reversed on {}.", date.plus_days(1)));
    Ok(computed)
}
