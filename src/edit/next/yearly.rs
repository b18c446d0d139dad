//! What the book had for the last year, and must be given afresh for the new one.

use std::collections::BTreeSet;

use crate::base::calendar::{Date, Year};
use crate::base::message::{Message, RecordKind, give, say};
use crate::base::names::{FundId, Word};
use crate::book::Book;
use crate::book::events::is_appropriation;
use crate::edit::written::Written;

pub fn needs(book: &Book, written: &Written, year: Year) -> Vec<Message> {
    let mut needs = Vec::new();
    for kind in [RecordKind::WageBase, RecordKind::FecaRatios, RecordKind::PersSalaryLimit] {
        let years = written.values(kind.word(), "year");
        // The salary limit is by calendar year, which begins halfway through an Oregon employer's.
        let has_begun = kind != RecordKind::PersSalaryLimit || book.through().year() >= year.number();
        if has_begun && years.contains(&year.previous().to_string()) && !years.contains(&year.to_string()) {
            needs.push(say!(
                "The book has its own figures for {last}: add {record} for {year}",
                last = year.previous(),
                record = give(kind).with("year", year),
                year
            ));
        }
    }
    let Some(federal) = book.federal() else { return needs };
    let start = book.heading.calendar.start(year);
    let funded_in = |year: Year| -> BTreeSet<&FundId> {
        let events = book
            .events
            .iter()
            .filter(|event| is_appropriation(event) && book.heading.calendar.year_of(event.date) == year);
        events.map(|event| book.funds.current(&event.unit.fund, start)).collect()
    };
    for &fund in funded_in(year.previous()).difference(&funded_in(year)) {
        let event = give(RecordKind::Event).with("fund", fund).with("date", start);
        needs.push(say!(
            "Fund {fund}: add its appropriation or continuing resolution for {year}, as an \
             {event}",
            fund,
            year,
            event
        ));
    }
    if federal.imputed.is_some() && federal.factors.sets().iter().all(|set| set.year != year) {
        let factors = give(RecordKind::Factors).with("year", year);
        needs.push(say!(
            "OPM's cost factors for {year}: add {factors} before imputed costs are next measured",
            year,
            factors
        ));
    }
    let ends = written.values(RecordKind::Rates.word(), "through");
    let last = ends.iter().filter_map(|end| Date::read(end).ok()).max();
    if let Some(last) = last.filter(|&last| book.heading.calendar.year_of(last) == year.previous()) {
        let rates = give(RecordKind::Rates).with("from", last.plus_days(1));
        needs.push(say!("The book's own contribution rates end on {last}: add the new {rates}", last, rates));
    }
    for old in book.funds.iter().filter(|fund| fund.expiry() == Some(start.plus_days(-1))) {
        let Some(new) = &old.successor else { continue };
        if book.export.funds.contains_key(&old.id) && !book.export.funds.contains_key(new) {
            needs.push(say!(
                "Fund {new}: give the ledger's code for it, under {codes}",
                new,
                codes = RecordKind::ExportFunds
            ));
        }
        if book.export.gtas.contains_key(&old.id) && !book.export.gtas.contains_key(new) {
            needs.push(say!("Fund {new}: give its {fund} the `gtas` attributes", new, fund = RecordKind::Fund));
        }
    }
    needs
}
