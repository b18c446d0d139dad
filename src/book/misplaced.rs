//! Records that are valid, but seem to be in the wrong fund or on the wrong day.

use std::collections::BTreeSet;

use super::cas412::Plan;
use super::federal::Federal;
use super::leave::Owed;
use crate::base::calendar::Date;
use crate::base::money::Money;
use crate::base::names::FundId;
use crate::base::problem::{Code, Place, Problems};
use crate::ledger::event::Event;
use crate::ledger::journal::{Fund, Funds};

/// Records from before `first_year` post nothing, so their fund does not matter.
pub fn warn_of_early_liabilities(federal: &Federal, funds: &Funds, start: Option<Date>, problems: &Problems) {
    let feca = &federal.feca;
    let leave = federal.leave.iter().filter(|leave| !matches!(leave.owed, Owed::Given(Money::ZERO)));
    let records = leave
        .map(|leave| ("leave", leave.date, &leave.unit.fund, &leave.place))
        .chain(feca.estimates.iter().map(|own| ("FECA estimate", own.date, &own.fund, &own.place)))
        .chain(feca.payments.iter().map(|own| ("FECA payment", own.funded_on(), &own.unit.fund, &own.place)))
        .chain(
            feca.chargebacks
                .iter()
                .filter_map(|own| Some(("FECA chargeback", own.period_end, own.fund.as_ref()?, &own.place))),
        );
    // A leave file has a row for each person.
    let mut said = BTreeSet::new();
    for (what, date, fund, place) in records.filter(|&(_, date, ..)| Some(date) >= start) {
        if said.insert((what, date, fund)) {
            warn_if_early(what, date, fund, place, funds, problems);
        }
    }
}

fn warn_if_early(what: &str, date: Date, fund: &FundId, place: &Place, funds: &Funds, problems: &Problems) {
    if let Some(first) = funds.get(fund).and_then(|fund| fund.begins_after(date)) {
        let cause = format!("this {what} of {date} is in fund {:?}, which does not begin until {first}", fund.as_str());
        problems.warn(Code::EarlyFund, place, cause, "name the fund that was current on that day, or correct the date");
    }
}

pub fn warn_of_untimely_appropriations(events: &[Event], funds: &Funds, problems: &Problems) {
    for event in events.iter().filter(|event| event.kind.as_str() == "appropriation") {
        let fund = &event.unit.fund;
        warn_if_early("appropriation", event.date, fund, &event.place, funds, problems);
        if let Some(expiry) = funds.get(fund).and_then(Fund::expiry).filter(|&expiry| expiry < event.date) {
            let cause = format!(
                "this appropriation of {} is to fund {:?}, which expired on {expiry}",
                event.date,
                fund.as_str()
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
                let cause = format!(
                    "plan {:?} has periods that end under a month apart, on {} ({}) and {}",
                    plan.id(),
                    before.end,
                    before.place,
                    period.end
                );
                let remedy = "if it is the same period typed twice, take one out; otherwise correct `end`";
                problems.warn(Code::ShortPeriod, &period.place, cause, remedy);
            }
        }
    }
}
