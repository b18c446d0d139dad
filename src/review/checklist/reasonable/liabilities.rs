//! Leave and FECA beside what they were before.

use std::collections::BTreeMap;

use super::doubt::{Doubt, Figure, at_day};
use crate::base::calendar::Date;
use crate::base::message::{Message, RecordKind, say};
use crate::base::money::Money;
use crate::base::names::FundId;
use crate::ledger::rules::Role;
use crate::measure::leave::liabilities;
use crate::review::checklist::year::{YearEnd, total_balance};

/// A quarter's chargeback is billed within about two years.
const OLDEST_CHARGEBACK_MONTHS: i32 = 27;

pub fn leave(at: &YearEnd) -> Vec<Doubt> {
    let Some(federal) = at.run.book.federal() else { return Vec::new() };
    let owed = liabilities(&federal.leave, at.run.book.heading.rounding);
    let measured = owed.iter().map(|owed| (owed.date, &owed.unit.fund, owed.total()));
    let remedy = say!(
        "check the {leave} against the provider's report, in dollars and for every fund",
        leave = RecordKind::Leave
    );
    far_totals(at, &say!(leave_liability = "Leave"), Role::UnfundedLeave, measured, &remedy)
}

pub fn actuarial_feca(at: &YearEnd) -> Vec<Doubt> {
    let measured = at.run.measured.feca.iter().map(|estimate| (estimate.date, &estimate.fund, estimate.liability));
    let remedy =
        say!("check the {estimate}, and the chargebacks and ratios behind it", estimate = RecordKind::FecaEstimate);
    far_totals(at, &say!(actuarial_liability = "The actuarial FECA liability"), Role::ActuarialFeca, measured, &remedy)
}

/// The entity's liability is the sum of each fund's latest, since funds may be measured on different days.
fn far_totals<'a>(
    at: &YearEnd<'a>,
    name: &Message,
    role: Role,
    measured: impl Iterator<Item = (Date, &'a FundId, Money)>,
    remedy: &Message,
) -> Vec<Doubt> {
    let run = at.run;
    let mut days: BTreeMap<Date, BTreeMap<&FundId, Money>> = BTreeMap::new();
    for (date, fund, amount) in measured.filter(|&(date, ..)| date <= at.date) {
        *days.entry(date).or_default().entry(fund).or_default() += amount;
    }
    let mut latest: BTreeMap<&FundId, Money> = BTreeMap::new();
    let mut whence = say!(figure_at_opening = "in the opening balances");
    if let Some(account) = at.role(role)
        && !total_balance(run, &run.opening, role).is_zero()
    {
        latest.extend(run.opening.funds().map(|fund| (fund, run.opening.balance(fund, account))));
        days.retain(|&date, _| run.book.heading.covers(date));
    }
    let mut doubts = Vec::new();
    for (date, funds) in days {
        let before = Figure::Amount(latest.values().copied().sum());
        latest.retain(|&fund, _| !funds.contains_key(run.book.funds.current(fund, date)));
        latest.extend(funds);
        let now = Figure::Amount(latest.values().copied().sum());
        if at.contains(date) {
            doubts.extend(now.doubt(say!(liability_at = "{name} at {date}", name, date), before, &whence, remedy));
        }
        whence = at_day(date);
    }
    doubts
}

/// Payments settle the oldest chargebacks first, so what the newer ones cannot account for is old.
pub fn old_chargebacks(at: &YearEnd) -> Vec<Doubt> {
    let Some(federal) = at.run.book.federal() else { return Vec::new() };
    let heading = &at.run.book.heading;
    let is_old = |date: Date| date.month_end_after(OLDEST_CHARGEBACK_MONTHS) < at.date;
    let charged = |in_book: bool, old: bool| -> Money {
        let records = federal.feca.chargebacks.iter().filter(|record| record.period_end <= at.date);
        records
            .filter(|record| heading.covers(record.period_end) == in_book && is_old(record.period_end) == old)
            .map(|record| record.total())
            .sum()
    };
    let opening = total_balance(at.run, &at.run.opening, Role::UnfundedFeca);
    // The opening balance is as old as the book, except where earlier chargebacks show that it is older.
    let old_opening = if heading.start().is_some_and(|start| is_old(start.plus_days(-1))) {
        opening
    } else {
        (opening - charged(false, false)).min(charged(false, true)).at_least_zero()
    };
    let newer = opening - old_opening + charged(true, false);
    let recorded = at.balance(Role::UnfundedFeca);
    let unpaid = (recorded - newer).min(old_opening + charged(true, true));
    if !unpaid.is_positive() {
        return Vec::new();
    }
    let subject = say!(
        chargebacks_old = "{unpaid} of chargebacks over {months} months old",
        unpaid,
        months = OLDEST_CHARGEBACK_MONTHS
    );
    let figures = say!("The unfunded FECA liability of {recorded} holds {subject}", recorded, subject);
    let remedy = say!("check that each of Labor's bills has its {payment}, in full", payment = RecordKind::FecaPayment);
    vec![Doubt { figures, remedy, subject }]
}
