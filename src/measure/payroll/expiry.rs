//! Which fund bears pay that is coded to one that has expired.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use super::earnings::Earnings;
use crate::base::calendar::Date;
use crate::base::message::{RecordKind, say};
use crate::base::money::Money;
use crate::base::names::FundId;
use crate::base::problem::{Code, Problems};
use crate::book::Book;
use crate::book::category::Category;
use crate::input::payroll::Extract;
use crate::ledger::journal::{Fund, Funds};
use crate::measure::schedule::Schedule;

pub fn route(book: &Book, schedules: &[Schedule], extract: &Extract, problems: &Problems) -> Vec<Earnings> {
    let (mut routed, mut refused) = (Vec::with_capacity(extract.groups.len()), BTreeSet::new());
    // For each fund that pay was coded to and each that bears it instead: the first such group, and the gross pay.
    let mut moved: BTreeMap<(&FundId, &FundId), (usize, Money)> = BTreeMap::new();
    let handovers = handovers(&book.funds);
    for (index, group) in extract.groups.iter().enumerate() {
        let key = &group.key;
        let first_day = group.key.period_start;
        let section = &book.payroll[key.source];
        let mut earnings = Earnings {
            source: key.source,
            is_posted: section.post,
            is_usual: extract
                .read_behind(index)
                .any(|read| schedules[key.source].is_usual(&extract.as_read()[read].key)),
            period_start: key.period_start,
            period_end: key.period_end,
            earned: key.period_end,
            is_late_pay: false,
            pay_date: key.pay_date,
            unit: key.unit.clone(),
            category: Category::of(key.class),
            pay: group.pay,
            parts: Vec::new(),
            insured_pay: group.insured_pay,
            group: index,
        };
        let coded = &key.unit.fund;
        let id = book.funds.bearing_pay(coded, first_day);
        let expired = book.funds.get(id).filter(|fund| fund.expired_on(first_day));
        let is_posted = book.heading.covers(key.period_end) || book.heading.covers(key.pay_date);
        earnings.unit.fund = id.clone();
        earnings.is_late_pay = expired.is_some();
        // A file that names no fund is not coded to the old one: its default stands for that fund's successors too.
        if id != coded && is_posted && extract.names_its_fund(group) {
            moved.entry((coded, id)).or_insert((index, Money::ZERO)).1 += group.pay.gross();
        }
        let closed = expired.filter(|fund| !fund.late_pay).and_then(|fund| fund.expiry());
        if let Some(expiry) = closed
            && is_posted
            && refused.insert(id)
        {
            let cause = format!(
                "pay for the period ending {} is coded to fund {:?}, which expired on {expiry}",
                key.period_end,
                id.as_str()
            );
            let remedy = say!(
                "give that {fund_table} a `successor`, recode the pay, or set «late_pay = true» \
                 if the pay does belong to the expired year",
                fund_table = RecordKind::Fund
            );
            problems.error(Code::ExpiredFund, &extract.place_of(index), cause, remedy);
        }
        let handover = handovers.get(id).and_then(|all| handover_within(all, key.period_start..key.period_end));
        match handover.filter(|&(_, expiry, _)| section.splits_at(expiry)) {
            Some((old, expiry, new)) => {
                let [mut through, mut after] = earnings.split_at(expiry);
                through.unit.fund = old.clone();
                after.unit.fund = new.clone();
                routed.extend([through, after]);
            }
            None => routed.push(earnings),
        }
    }
    for ((coded, bearer), (first, gross)) in moved {
        let cause = say!(
            pay_after_expiry = "gross pay of {gross} is coded to fund {coded:?} for periods that begin after it \
                 expired, and goes to {bearer:?}",
            gross,
            coded,
            bearer
        );
        let remedy = say!(
            "if it is back pay for the expired year, set «late_pay = true» on fund {coded:?}; \
                 if not, recode it",
            coded
        )
        .leading_to(RecordKind::Fund);
        problems.warn(Code::ExpiredFund, &extract.place_of(first), cause, remedy);
    }
    warn_of_early_pay(book, extract, problems);
    warn_of_cancelled_funds(book, &routed, extract, problems);
    routed
        .iter_mut()
        .for_each(|earnings| earnings.parts = extract.groups[earnings.group].divide_like_rows(&earnings.pay));
    routed.sort_by(|a, b| (a.pay_date, a.period_end, &a.unit).cmp(&(b.pay_date, b.period_end, &b.unit)));
    routed
}

/// A period that straddles a fund's first day may rightly be coded to it, so only one that ends before then is early.
fn warn_of_early_pay(book: &Book, extract: &Extract, problems: &Problems) {
    let mut said = BTreeSet::new();
    for (index, group) in extract.groups.iter().enumerate() {
        let (fund, end) = (&group.key.unit.fund, group.key.period_end);
        let first = book.funds.get(fund).and_then(|fund| fund.begins_after(end));
        if let Some(first) = first
            && book.heading.covers(end)
            && said.insert((fund, end))
        {
            let cause = say!(
                pay_before_fund =
                    "pay for the period ending {end} is coded to fund {fund:?}, which does not begin until {first}",
                end,
                fund,
                first
            );
            let remedy = "code it to the fund that was current when it was earned";
            problems.warn(Code::EarlyFund, &extract.place_of(index), cause, remedy);
        }
    }
}

/// 31 U.S.C. 1552: once it is cancelled, a fund can neither be charged nor pay.
fn warn_of_cancelled_funds(book: &Book, routed: &[Earnings], extract: &Extract, problems: &Problems) {
    // For each fund and its last day: the first such group, and the gross pay.
    let mut charged: BTreeMap<(&FundId, Date), (usize, Money)> = BTreeMap::new();
    for earnings in routed {
        let fund = &earnings.unit.fund;
        let Some(cancelled) = book.funds.get(fund).and_then(Fund::cancellation) else { continue };
        let days = [earnings.period_end, earnings.pay_date];
        if days.into_iter().any(|day| day > cancelled && book.heading.covers(day)) {
            charged.entry((fund, cancelled)).or_insert((earnings.group, Money::ZERO)).1 += earnings.pay.gross();
        }
    }
    for ((fund, cancelled), (first, gross)) in charged {
        let cause = say!(
            pay_to_cancelled_fund = "gross pay of {gross} posts to fund {fund:?}, which was cancelled on {cancelled}, \
                 five years after it expired",
            gross,
            fund,
            cancelled
        );
        let remedy = "code it to a current fund for the same purpose (31 U.S.C. 1553(b))";
        problems.warn(Code::CancelledFund, &extract.place_of(first), cause, remedy);
    }
}

/// A fund that expires, its last day, and its successor.
type Handover<'a> = (&'a FundId, Date, &'a FundId);

/// Each under both of its funds.
fn handovers(funds: &Funds) -> BTreeMap<&FundId, Vec<Handover<'_>>> {
    let mut by_fund: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for (old, expiry, new) in funds.iter().filter_map(|fund| Some((&fund.id, fund.expiry()?, fund.successor.as_ref()?)))
    {
        [old, new].into_iter().for_each(|fund| by_fund.entry(fund).or_default().push((old, expiry, new)));
    }
    by_fund
}

fn handover_within<'a>(handovers: &[Handover<'a>], period: Range<Date>) -> Option<Handover<'a>> {
    let mut within = handovers.iter().copied().filter(|(_, expiry, _)| period.contains(expiry));
    // Where two funds hand on to one, pay coded to that one cannot be traced back.
    match (within.next(), within.next()) {
        (Some(only), None) => Some(only),
        _ => None,
    }
}
