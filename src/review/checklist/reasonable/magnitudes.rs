//! Amounts that may well double or halve, and are doubted only when they seem to have lost or gained zeros.

use std::collections::BTreeMap;

use super::doubt::Doubt;
use crate::base::calendar::Date;
use crate::base::message::{Message, RecordKind, say};
use crate::base::money::{Money, Rounding};
use crate::base::names::FundId;
use crate::book::events::{APPROPRIATION, CONTINUING_RESOLUTION};
use crate::ledger::event::Event;
use crate::measure::leave::liabilities;
use crate::review::checklist::year::YearEnd;

const ACCRUAL_TIMES: i64 = 10;
const FECA_TIMES: i64 = 50;
const FUND_TIMES: i64 = 100;

/// An amount on a day, of a fund or of the whole entity.
type Dated<'a> = (Date, Option<&'a FundId>, Money);

/// Zero is typed on purpose, and is far from nothing.
fn is_off(times: i64, one: Money, other: Money) -> bool {
    let smaller = one.min(other);
    smaller.is_positive() && smaller.times_whole(times) <= one.max(other)
}

pub fn own_accruals(at: &YearEnd) -> Vec<Doubt> {
    let mut doubts = Vec::new();
    for (date, accrued) in at.run.measured.accruals.range(at.start..=at.date) {
        for (fund, &computed) in &accrued.replaced {
            let given = accrued.by_fund.get(fund).copied().unwrap_or_default();
            if is_off(ACCRUAL_TIMES, given, computed) {
                let subject =
                    say!(own_accrual_off = "Fund {fund}'s own accrual at {date} is {given}", fund, date, given);
                let remedy = say!("check that the accrual's `amounts` are in dollars, and for the whole fund");
                doubts.push(Doubt {
                    figures: say!("{subject}, where the payroll gives {computed}", subject, computed),
                    remedy: remedy.leading_to(RecordKind::Accrual),
                    subject,
                });
            }
        }
    }
    doubts
}

pub fn leave(at: &YearEnd) -> Vec<Doubt> {
    let Some(federal) = at.run.book.federal() else { return Vec::new() };
    let owed = liabilities(&federal.leave, at.run.book.heading.rounding);
    let amounts = owed.iter().map(|owed| (owed.date, Some(&owed.unit.fund), owed.total()));
    let remedy = say!("check that each fund's {leave} is in dollars", leave = RecordKind::Leave);
    steps(at, &say!(amount_of_leave = "leave"), FUND_TIMES, amounts, &remedy)
}

pub fn appropriations(at: &YearEnd) -> Vec<Doubt> {
    let book = &at.run.book;
    let of_kind = |kind: &'static str| book.events.iter().filter(move |event| event.kind.as_str() == kind);
    let year_of = |event: &Event| book.heading.calendar.year_of(event.date);
    // An appropriation that follows continuing resolutions is only the rest of its year's.
    let amounts = of_kind(APPROPRIATION).map(|event| {
        let resolutions = of_kind(CONTINUING_RESOLUTION)
            .filter(|own| own.unit.fund == event.unit.fund && year_of(own) == year_of(event));
        let amount = resolutions.chain([event]).map(|own| own.money("amount")).sum();
        (event.date, Some(&event.unit.fund), amount)
    });
    let remedy = say!("check the appropriation against its warrant, in dollars").leading_to(RecordKind::Event);
    steps(at, &say!(amount_of_appropriation = "appropriation"), FUND_TIMES, amounts, &remedy)
}

pub fn chargebacks(at: &YearEnd) -> Vec<Doubt> {
    let records = at.run.book.federal().into_iter().flat_map(|federal| &federal.feca.chargebacks);
    let amounts = records.map(|record| {
        (record.period_end, None, record.total().times_over(1.into(), record.quarters.into(), Rounding::Cents))
    });
    let remedy = say!(
        "check the {chargeback} and its `quarters` against Labor's report, in dollars",
        chargeback = RecordKind::FecaChargeback
    );
    steps(at, &say!(amount_of_chargeback = "FECA chargeback for a quarter"), FECA_TIMES, amounts, &remedy)
}

pub fn payments(at: &YearEnd) -> Vec<Doubt> {
    let records = at.run.book.federal().into_iter().flat_map(|federal| &federal.feca.payments);
    let amounts = records.map(|record| (record.date, Some(&record.unit.fund), record.amount));
    let remedy = say!("check the {payment} against Labor's bill, in dollars", payment = RecordKind::FecaPayment);
    steps(at, &say!(amount_of_payment = "FECA payment"), FECA_TIMES, amounts, &remedy)
}

/// An amount is doubted only if it is off from every earlier one, so that the return to the usual size is not.
fn steps<'a>(
    at: &YearEnd<'a>,
    what: &Message,
    times: i64,
    amounts: impl Iterator<Item = Dated<'a>>,
    remedy: &Message,
) -> Vec<Doubt> {
    let funds = &at.run.book.funds;
    // A fund and its successors count as one.
    let mut lines: BTreeMap<Option<&FundId>, BTreeMap<Date, Dated>> = BTreeMap::new();
    for (date, fund, amount) in amounts.filter(|(.., amount)| !amount.is_zero()) {
        let line = lines.entry(fund.map(|fund| funds.last_successor(fund))).or_default();
        line.entry(date).or_insert((date, fund, Money::ZERO)).2 += amount;
    }
    let mut doubts = Vec::new();
    for line in lines.into_values() {
        let line: Vec<Dated> = line.into_values().filter(|(.., amount)| amount.is_positive()).collect();
        for (index, &(date, fund, amount)) in line.iter().enumerate().skip(1) {
            if at.contains(date) && line[..index].iter().all(|&(.., earlier)| is_off(times, amount, earlier)) {
                let (then, _, before) = line[index - 1];
                let whose = match fund {
                    Some(fund) => say!(amount_of_fund = "Fund {fund}'s", fund),
                    None => say!(amount_of_entity = "The"),
                };
                let figures = say!(
                    amount_off_by_factor = "{whose} {what} at {date} is {amount}, \
                     off by a factor of {times} or more from {before} at {then}",
                    whose,
                    what,
                    date,
                    amount,
                    times,
                    before,
                    then
                );
                doubts.push(Doubt::new(figures, remedy));
            }
        }
    }
    doubts
}
