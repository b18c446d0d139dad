//! Records that are valid, but seem to be in the wrong fund or on the wrong day.

use std::collections::BTreeSet;

use super::cas412::Plan;
use super::federal::Federal;
use super::leave::Owed;
use crate::base::calendar::Date;
use crate::base::message::{Message, say};
use crate::base::money::Money;
use crate::base::names::FundId;
use crate::base::problem::{Code, Place, Problems};
use crate::ledger::event::Event;
use crate::ledger::journal::{Fund, Funds};

/// Records from before `first_year` post nothing, so their fund does not matter.
pub fn warn_of_early_liabilities(federal: &Federal, funds: &Funds, start: Option<Date>, problems: &Problems) {
    let feca = &federal.feca;
    let leave = federal.leave.iter().filter(|leave| !matches!(leave.owed, Owed::Given(Money::ZERO)));
    let mut records =
        Vec::from_iter(leave.map(|leave| (say!(leave_record = "leave"), leave.date, &leave.unit.fund, &leave.place)));
    for estimate in &feca.estimates {
        records.push((say!(feca_estimate_record = "FECA estimate"), estimate.date, &estimate.fund, &estimate.place));
    }
    for payment in &feca.payments {
        records.push((
            say!(feca_payment_record = "FECA payment"),
            payment.funded_on(),
            &payment.unit.fund,
            &payment.place,
        ));
    }
    for bill in &feca.chargebacks {
        if let Some(fund) = &bill.fund {
            records.push((say!(feca_chargeback_record = "FECA chargeback"), bill.period_end, fund, &bill.place));
        }
    }
    // One warning serves a day and a fund, since a leave file has a row for each person.
    let mut warned = BTreeSet::new();
    for (record, date, fund, place) in records {
        if Some(date) >= start && warned.insert((record.topic(), date, fund)) {
            warn_if_early(record, date, fund, place, funds, problems);
        }
    }
}

fn warn_if_early(record: Message, date: Date, fund: &FundId, place: &Place, funds: &Funds, problems: &Problems) {
    if let Some(first) = funds.get(fund).and_then(|fund| fund.begins_after(date)) {
        let cause = say!(
            record_before_its_fund = "this {record} of {date} is in fund {fund:?}, which does not begin until {first}",
            record,
            date,
            fund,
            first,
        );
        problems.warn(Code::EarlyFund, place, cause, "name the fund that was current on that day, or correct the date");
    }
}

pub fn warn_of_untimely_appropriations(events: &[Event], funds: &Funds, problems: &Problems) {
    for event in events.iter().filter(|event| super::events::is_appropriation(event)) {
        let fund = &event.unit.fund;
        warn_if_early(say!(appropriation_record = "appropriation"), event.date, fund, &event.place, funds, problems);
        if let Some(expiry) = funds.get(fund).and_then(Fund::expiry).filter(|&expiry| expiry < event.date) {
            let cause = say!(
                appropriation_after_expiry =
                    "this appropriation of {date} is to fund {fund:?}, which expired on {expiry}",
                date = event.date,
                fund,
                expiry,
            );
            problems.warn(Code::ExpiredFund, &event.place, cause, "name that year's own fund, or correct the date");
        }
    }
}

pub fn warn_of_close_periods(plans: &[Plan], problems: &Problems) {
    for plan in plans {
        for (before, period) in plan.periods.iter().zip(plan.periods.iter().skip(1)) {
            let next_month_end = before.end.month_end_after(1);
            let is_under_a_month = period.end <= before.end.month_end_after(0)
                || (period.end < next_month_end && period.end.day() < before.end.day());
            if is_under_a_month {
                let cause = say!(
                    periods_too_close =
                        "plan {plan:?} has periods that end under a month apart, on {first} ({place}) and {second}",
                    plan = plan.id(),
                    first = before.end,
                    place = before.place,
                    second = period.end,
                );
                let remedy = "if it is the same period typed twice, take one out; otherwise correct `end`";
                problems.warn(Code::ShortPeriod, &period.place, cause, remedy);
            }
        }
    }
}
