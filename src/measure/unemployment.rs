//! Hands on what an expired fund's unemployment bills and payments have left. The account may hold other liabilities,
//! which stay.

use std::collections::BTreeMap;

use crate::base::calendar::Date;
use crate::base::money::Money;
use crate::base::names::Unit;
use crate::book::Book;
use crate::book::events::{UNEMPLOYMENT_BILLED, UNEMPLOYMENT_PAID};
use crate::ledger::event::{Event, Support};

const HANDED_ON: &str = "unemployment_handed_on";

/// Each bill, and each payment as a negative amount. There are none where the book has its own rules for either.
pub fn changes(book: &Book) -> impl Iterator<Item = (&Event, Money)> {
    let is_shipped = book.rules.ships(UNEMPLOYMENT_BILLED) && book.rules.ships(UNEMPLOYMENT_PAID);
    book.events.iter().filter(move |_| is_shipped).filter_map(|event| match event.kind.as_str() {
        UNEMPLOYMENT_BILLED => Some((event, event.money("amount"))),
        UNEMPLOYMENT_PAID => Some((event, -event.money("amount"))),
        _ => None,
    })
}

pub fn hand_on(book: &Book) -> Vec<Event> {
    let mut changes: Vec<(Date, Unit, Money)> =
        changes(book).map(|(event, amount)| (event.date, event.unit.clone(), amount)).collect();
    let mut events = Vec::new();
    for (date, fund, successor) in super::unfunded::handovers(book) {
        let mut left: BTreeMap<Unit, Money> = BTreeMap::new();
        for (_, unit, amount) in changes.iter().filter(|(day, unit, _)| unit.fund == fund.id && *day <= date) {
            *left.entry(unit.clone()).or_default() += *amount;
        }
        if !left.values().copied().sum::<Money>().is_positive() {
            continue;
        }
        // The rule moves no more than the fund's balance, so a cost center that has overpaid goes first.
        let mut left = Vec::from_iter(left.into_iter().filter(|(_, amount)| !amount.is_zero()));
        left.sort_by_key(|(_, amount)| amount.is_positive());
        for (unit, amount) in left {
            changes.push((date, Unit { fund: successor.clone(), ..unit.clone() }, amount));
            let event = Event::new(HANDED_ON, date, unit, &fund.place).with("amount", amount);
            events.push(event.memo(format!("{} to {successor}", fund.id)).supported_by(Support::given(&fund.place)));
        }
    }
    events
}
