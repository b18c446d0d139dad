//! Unfunded leave, and the handing on of unfunded liabilities when a fund expires.

use super::{Measured, Worksheet};
use crate::book::Book;
use crate::book::feca::Basis;
use crate::book::federal::Federal;
use crate::event::{Event, Support};
use crate::journal::Fund;
use crate::money::Money;
use crate::names::Unit;
use crate::problem::Problems;
use crate::table::{Table, cells};

pub fn measure(book: &Book, federal: &Federal, out: &mut Measured, problems: &Problems) {
    let mut records: Vec<_> = federal.leave.iter().collect();
    records.sort_by_key(|leave| (leave.date, &leave.fund));
    for day in records.chunk_by(|a, b| a.date == b.date) {
        let mut table = Table::new("", &["Fund", "Liability"]);
        for leave in day {
            let event = Event::new("leave_measured", leave.date, Unit::of(&leave.fund), &leave.place)
                .with("liability", leave.liability);
            out.events.push(
                event.supported_by(Support { places: vec![leave.place.clone()], ..Support::of(&["leave.liability"]) }),
            );
            table.row(cells![leave.fund.as_str(), leave.liability]);
        }
        let total: Money = day.iter().map(|leave| leave.liability).sum();
        table.total(cells!["Total", total]);
        let mut sheet = Worksheet::new("leave", "Unfunded annual leave", day[0].date, &day[0].place);
        sheet.figure("liability", total);
        sheet.tables.push(table);
        out.worksheets.push(sheet);
    }

    warn_of_stranded_liabilities(book, federal, problems);
    let mut expiring: Vec<_> =
        book.funds.0.iter().filter_map(|fund| Some((fund.expiry()?, fund, fund.successor.as_ref()?))).collect();
    expiring.sort_by_key(|&(expiry, ..)| expiry);
    for (expiry, fund, successor) in expiring {
        // A fund that expired before the book began may still have opening balances to hand on.
        let date = book.heading.start().map_or(expiry.plus_days(1), |start| start.max(expiry.plus_days(1)));
        let event = Event::new("fund_expired", date, Unit::of(&fund.id), &fund.place)
            .memo(format!("{} to {successor}", fund.id));
        out.events.push(event.supported_by(Support::given(&fund.place)));
    }
}

/// Next year's fund measures the same liabilities afresh, so an expired fund that keeps them doubles them.
fn warn_of_stranded_liabilities(book: &Book, federal: &Federal, problems: &Problems) {
    let account = |fund: &Fund| fund.tas.as_ref().map(|tas| (tas.agency.clone(), tas.main_account.clone()));
    for fund in book.funds.0.iter().filter(|fund| fund.successor.is_none() && fund.expired_on(book.through())) {
        let leave = federal.leave.iter().filter(|leave| leave.fund == fund.id).max_by_key(|leave| leave.date);
        let feca = federal.feca.estimates.iter().filter(|feca| feca.fund == fund.id).max_by_key(|feca| feca.date);
        let carries = leave.is_some_and(|leave| !leave.liability.is_zero())
            || feca.is_some_and(|feca| !matches!(feca.basis, Basis::Given(Money::ZERO)));
        let later =
            book.funds.0.iter().filter(|other| account(other) == account(fund) && other.expiry() > fund.expiry());
        if let Some(next) = later.min_by_key(|other| other.expiry()).filter(|_| carries) {
            let cause = format!("fund {:?} has expired and keeps its leave and FECA liabilities", fund.id.as_str());
            let remedy = format!("add successor = {:?}, or the entity may carry them twice", next.id.as_str());
            problems.warn("no-successor", &fund.place, cause, remedy);
        }
    }
}
