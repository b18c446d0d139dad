//! What leave and FECA share: keeping a liability by cost center, and handing it on when a fund expires.
//!
//! A fund owes 100 in OPS and 50 in IT, and its next records give only OPS, at 120. They are its whole liability, so
//! OPS rises by 20 and IT falls to zero. Only the rules know the balances, so one more event asks them to take every
//! cost center that the records leave out to zero.

use std::collections::BTreeMap;

use crate::base::calendar::Date;
use crate::base::message::{RecordKind, say};
use crate::base::money::Money;
use crate::base::names::{CostCenter, FundId, Unit};
use crate::base::problem::{Code, Problems};
use crate::book::Book;
use crate::book::feca::Basis;
use crate::book::federal::Federal;
use crate::book::leave::Owed;
use crate::ledger::event::{Event, Reach, Support};
use crate::ledger::journal::Fund;

/// The date of the first opening balance, leave or FECA record with a cost center. Until then each fund's liabilities
/// are kept whole.
fn first_divided(book: &Book, federal: &Federal) -> Option<Date> {
    let feca = &federal.feca;
    let leave = federal.leave.iter().map(|leave| (leave.date, &leave.unit.cost_center));
    let chargebacks = feca.chargebacks.iter().map(|record| (record.period_end, &record.cost_center));
    let payments = feca.payments.iter().map(|payment| (payment.funded_on(), &payment.unit.cost_center));
    let estimates = feca.estimates.iter().map(|estimate| (estimate.date, &estimate.cost_center));
    let opening = book.opening.rows().filter_map(|row| Some((book.heading.start()?, row.line.cost_center())));
    let all = leave.chain(chargebacks).chain(payments).chain(estimates).chain(opening);
    all.filter(|(_, center)| **center != CostCenter::default()).map(|(date, _)| date).min()
}

/// Makes the events of each fund and day, which are of one kind, reach all of that fund's cost centers.
/// `amounts` are those that are zero for a cost center which the events leave out.
pub fn for_whole_funds(book: &Book, federal: &Federal, mut events: Vec<Event>, amounts: &[&'static str]) -> Vec<Event> {
    if events.iter().any(|event| !event.unit.dimensions.is_empty()) {
        let key = |event: &Event| (event.date, event.unit.fund.clone(), event.unit.cost_center.clone());
        events.sort_by_key(key);
        events.dedup_by(|next, known| (key(next) == key(known)).then(|| known.join(next)).is_some());
    }
    let Some(first) = first_divided(book, federal) else { return events };
    let mut by_fund: BTreeMap<_, Vec<&Event>> = BTreeMap::new();
    for event in events.iter_mut().filter(|event| event.date >= first) {
        event.reach = Reach::CostCenter;
        by_fund.entry((event.date, event.unit.fund.clone())).or_default().push(event);
    }
    let others = by_fund.into_iter().map(|((date, fund), given)| {
        let Event { kind, place, memo, .. } = given[0];
        let reach = Reach::CostCentersBut(given.iter().map(|event| event.unit.cost_center.clone()).collect());
        let event = Event { reach, memo: memo.clone(), ..Event::new(kind.as_str(), date, Unit::of(&fund), place) };
        amounts.iter().fold(event, |event, name| event.with(name, Money::ZERO)).supported_by(Support::given(place))
    });
    let others: Vec<Event> = others.collect();
    events.extend(others);
    events
}

/// In order: the day on which each expired fund hands its liabilities on, that fund, and its successor.
pub fn handovers(book: &Book) -> Vec<(Date, &Fund, &FundId)> {
    let mut expiring: Vec<_> =
        book.funds.iter().filter_map(|fund| Some((fund.expiry()?, fund, fund.successor.as_ref()?))).collect();
    expiring.sort_by_key(|&(expiry, ..)| expiry);
    // A fund that expired before the book began may still have opening balances to hand on.
    let day = |expiry: Date| book.heading.start().map_or(expiry.plus_days(1), |start| start.max(expiry.plus_days(1)));
    expiring.into_iter().map(|(expiry, fund, successor)| (day(expiry), fund, successor)).collect()
}

/// The events that move each expired fund's liabilities to its successor.
pub fn hand_on(book: &Book, federal: &Federal, problems: &Problems) -> Vec<Event> {
    warn_of_stranded_liabilities(book, federal, problems);
    let events = handovers(book).into_iter().flat_map(|(date, fund, successor)| {
        let event = Event::new("fund_expired", date, Unit::of(&fund.id), &fund.place)
            .memo(format!("{} to {successor}", fund.id))
            .supported_by(Support::given(&fund.place));
        // Fund by fund, since a successor may hand on again the same day.
        for_whole_funds(book, federal, vec![event], &[])
    });
    events.collect()
}

/// Next year's fund measures the same liabilities afresh, so an expired fund that keeps them doubles them.
fn warn_of_stranded_liabilities(book: &Book, federal: &Federal, problems: &Problems) {
    let account = |fund: &Fund| fund.tas.as_ref().map(|tas| (tas.agency.clone(), tas.main_account.clone()));
    for fund in book.funds.iter().filter(|fund| fund.successor.is_none() && fund.expired_on(book.through())) {
        let leave = federal.leave.iter().filter(|leave| leave.unit.fund == fund.id);
        let leave = leave.map(|leave| (leave.date, !matches!(leave.owed, Owed::Given(Money::ZERO))));
        let feca = federal.feca.estimates.iter().filter(|feca| feca.fund == fund.id);
        let feca = feca.map(|feca| (feca.date, !matches!(feca.basis, Basis::Given(Money::ZERO))));
        // The greatest is of the latest day, and is true if any record of that day is.
        let carries = [leave.max(), feca.max()].into_iter().flatten().any(|(_, is_owed)| is_owed);
        let later = book.funds.iter().filter(|other| account(other) == account(fund) && other.expiry() > fund.expiry());
        if carries && let Some(next) = later.min_by_key(|other| other.expiry()) {
            let cause = say!(
                no_successor = "fund {fund:?} has expired and keeps its leave and FECA liabilities",
                fund = fund.id
            );
            let remedy = say!("add «successor = {next:?}», or the entity may carry them twice", next = next.id);
            problems.warn(Code::NoSuccessor, &fund.place, cause, remedy.leading_to(RecordKind::Fund));
        }
    }
}
