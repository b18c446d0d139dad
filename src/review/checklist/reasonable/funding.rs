//! What is forgotten when a year begins: its appropriation, its share of the first pay period, and its fund's code.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::doubt::Doubt;
use crate::base::calendar::Date;
use crate::base::message::{RecordKind, give, say};
use crate::base::money::{Money, Rounding};
use crate::base::names::FundId;
use crate::book::events::is_appropriation;
use crate::ledger::rules::Role;
use crate::review::checklist::year::YearEnd;

/// A book with no appropriation at all is only a slice of its funds, and is not tested.
pub fn spent_without_appropriation(at: &YearEnd) -> Vec<Doubt> {
    let book = &at.run.book;
    let Some(cash) = at.role(Role::Cash) else { return Vec::new() };
    if book.federal().is_none() || (at.funded.is_empty() && !book.events.iter().any(is_appropriation)) {
        return Vec::new();
    }
    let uses = [Role::AppropriationsUsed, Role::AppropriationsDisbursed];
    let doubts = book.funds.iter().filter_map(|fund| {
        let is_exempt = !fund.appropriated || book.heading.start().is_some_and(|start| fund.expired_on(start));
        if is_exempt || at.funded.contains(&fund.id) || at.run.opening.balance(&fund.id, cash).is_positive() {
            return None;
        }
        let used: Money = uses.into_iter().map(|role| at.balance_in(&fund.id, role)).sum();
        let spent = used.max(-at.balance_in(&fund.id, Role::Cash));
        if !spent.is_positive() {
            return None;
        }
        let remedy = if fund.begins_after(at.date).is_some() {
            say!("move what is charged to a fund that has not begun to the one that was current")
                .leading_to(RecordKind::Fund)
        } else {
            let event =
                give(RecordKind::Event).with("kind", "appropriation").with("fund", &fund.id).with("date", at.start);
            say!(
                "add the fund's appropriation as an {event}, or its cash to {opening}",
                event,
                opening = RecordKind::Opening
            )
        };
        Some(Doubt {
            figures: say!("Fund {fund} has spent {spent} with no appropriation or opening cash", fund = fund.id, spent),
            remedy,
            subject: say!(fund_lacks_appropriation = "{fund} has no appropriation", fund = fund.id),
        })
    });
    doubts.collect()
}

pub fn undivided_periods(at: &YearEnd) -> Vec<Doubt> {
    let payroll = &at.run.measured.payroll;
    let expiry = at.start.plus_days(-1);
    let mut straddling: BTreeMap<(usize, Date, &FundId), (Date, Money)> = BTreeMap::new();
    for earnings in payroll.earnings.iter().filter(|earnings| earnings.period_start <= expiry) {
        if at.contains(earnings.period_end) && payroll.schedules[earnings.source].is_regular(earnings.period_end) {
            let key = (earnings.source, earnings.period_end, &earnings.unit.fund);
            straddling.entry(key).or_insert((earnings.period_start, Money::ZERO)).1 += earnings.pay.gross();
        }
    }
    let doubts = straddling.iter().filter_map(|(&(source, end, id), &(start, gross))| {
        let successor = at.run.book.funds.get(id).filter(|fund| fund.expiry() == Some(expiry))?.successor.as_ref()?;
        let is_reached = straddling.get(&(source, end, successor)).is_some_and(|(_, gross)| !gross.is_zero());
        let new_days = end.weekdays_since(expiry);
        if is_reached || new_days == 0 || !gross.is_positive() {
            return None;
        }
        let days = end.weekdays_since(start.plus_days(-1));
        let figures = say!(period_not_divided = "None of fund {fund}'s pay{of} for \
             the period ending {end} reaches its successor {successor}, though the new year has {new_days} of its {days} weekdays, or about {share}",
            fund = id,
            of = at.run.book.payroll[source].of(),
            end,
            successor,
            new_days,
            days,
            share = gross.times_over(new_days.into(), days.into(), Rounding::Cents)
        );
        let remedy = say!(
            "code the new year's days to the successor, or set «straddling = \"split\"» under {payroll}",
            payroll = RecordKind::Payroll
        );
        Some(Doubt::new(figures, &remedy))
    });
    doubts.collect()
}

/// `late_pay` cannot tell back pay from a payroll that still bears last year's code, so all of it is listed, largest first.
pub fn late_pay(at: &YearEnd) -> Vec<Doubt> {
    let mut kept: BTreeMap<(&FundId, Date), Money> = BTreeMap::new();
    for earnings in &at.run.measured.payroll.earnings {
        if earnings.is_late_pay && at.contains(earnings.period_end) {
            *kept.entry((&earnings.unit.fund, earnings.period_end)).or_default() += earnings.pay.gross();
        }
    }
    let mut kept: Vec<_> = kept.into_iter().filter(|(_, gross)| !gross.is_zero()).collect();
    kept.sort_by_key(|(_, gross)| Reverse(gross.abs()));
    let remedy = say!("check that what an expired fund keeps is back pay for its own year, and recode the rest")
        .leading_to(RecordKind::Payroll);
    let mut doubts = Vec::new();
    for ((fund, end), gross) in kept {
        let figures = say!(
            expired_fund_keeps_pay =
                "Fund {fund}, which has expired, keeps gross pay of {gross} for the period ending {end}",
            fund,
            gross,
            end
        );
        doubts.push(Doubt::new(figures, &remedy));
    }
    doubts
}
