//! Checks of payroll, its accrual and its payables.

use std::collections::{BTreeMap, BTreeSet};

use super::year::YearEnd;
use super::{Check, Finding, accrual, periods, proof};
use crate::base::money::Money;
use crate::base::names::FundId;
use crate::base::wording::{count, list, some};
use crate::book::category::Category;
use crate::book::rates::Payer;
use crate::ledger::rules::Role;
use crate::measure::payroll::{employer_shares, gap_summary};

pub const CHECKS: &[Check] = &[
    Check::always("pay-periods", "No pay period is missing", periods::pay_periods),
    Check::always("proof", "Each payroll file is proved", proof::payroll_files),
    Check::always("accrual", "Pay is accrued through the period's end", accrual::federal),
    Check::always("accrual-reversal", "The accrual's reversal is scheduled", accrual::reversal),
    Check::always("contribution-rates", "Contributions agree with the known rates", contribution_rates),
    Check::always("payables", "Payables equal what is earned and unpaid", payables),
];
const PAYABLES: [Role; 3] = [Role::PayrollPayable, Role::WithholdingsPayable, Role::ContributionsPayable];

fn no_payroll(at: &YearEnd) -> Option<Finding> {
    at.run.book.payroll.is_empty().then(|| Finding::skipped("The book has no [payroll]"))
}

fn contribution_rates(at: &YearEnd) -> Finding {
    let (Some(federal), None) = (at.run.book.federal(), no_payroll(at)) else {
        return Finding::skipped("The book has no [payroll]");
    };
    let extract = &at.run.measured.extract;
    let groups = || {
        (0..extract.groups.len()).filter(|&group| {
            at.contains(extract.groups[group].key.pay_date) || at.contains(extract.groups[group].key.period_end)
        })
    };
    let gaps = gap_summary(extract, groups());
    if !gaps.is_empty() {
        let said = gaps.iter().map(|(gap, _)| {
            format!(
                "{} misses its rate in {} by {}, first at {}",
                gap.item,
                count(gap.rows, "row"),
                gap.amount.grouped(),
                extract.place(gap.first.0, gap.first.1)
            )
        });
        return Finding::fail(
            list(said, "; "),
            "check those rows' retirement codes with the payroll provider, or correct [[rates]]",
        )
        .signable();
    }
    let (mut compared, mut unknown) = (0, BTreeSet::new());
    for group in groups().map(|group| &extract.groups[group]).filter(|group| group.computed != [true; 2]) {
        let Some(category) = Category::of(group.key.class) else { continue };
        let day = group.key.period_start;
        let lacking: Vec<Payer> =
            Payer::BOTH.into_iter().filter(|&payer| federal.rates.find(category, payer, day).is_none()).collect();
        compared += if lacking.len() < 2 { group.rows.iter().map(|span| span.count).sum() } else { 0 };
        unknown.extend(lacking.into_iter().map(|payer| format!("{category} ({payer})")));
    }
    let figures = format!("Actual contributions in {} agree with the known rates", count(compared, "row"));
    match Vec::from_iter(unknown).as_slice() {
        [] if compared == 0 => {
            Finding::skipped("The extract gives no actual contributions, so all are computed from the rates")
        }
        [] => Finding::pass(figures),
        unknown => {
            Finding::warn(format!("{figures}; no rate is known for {}", some(unknown, 6)), "add [[rates]] for them")
                .signable()
        }
    }
}

fn payables(at: &YearEnd) -> Finding {
    let mut owed: BTreeMap<&FundId, Money> = at.run.book.funds.iter().map(|fund| (&fund.id, Money::ZERO)).collect();
    for earnings in at.run.measured.payroll.earnings.iter().filter(|earnings| earnings.is_posted) {
        let unpaid = i64::from(earnings.earned <= at.date) - i64::from(earnings.pay_date <= at.date);
        *owed.entry(&earnings.unit.fund).or_default() +=
            (earnings.pay.gross() + employer_shares(&earnings.pay)).times_whole(unpaid);
    }
    for early in at
        .run
        .measured
        .payroll
        .forerunners
        .iter()
        .filter(|early| (early.period_end..early.rest_earned).contains(&at.date))
    {
        *owed.entry(&early.fund).or_default() += early.cost;
    }
    at.accrued()
        .iter()
        .flat_map(|accrued| &accrued.by_fund)
        .for_each(|(fund, &amount)| *owed.entry(fund).or_default() += amount);
    let accounts: BTreeSet<_> = PAYABLES.iter().filter_map(|&role| at.role(role)).collect();
    let recorded = |fund: &FundId| accounts.iter().map(|account| at.balances.balance(fund, account)).sum::<Money>();
    let apart: Vec<String> = owed
        .iter()
        .filter(|&(fund, &owed)| recorded(fund) != owed)
        .map(|(fund, owed)| format!("fund {fund} records {} and owes {}", recorded(fund).grouped(), owed.grouped()))
        .collect();
    let total: Money = owed.values().copied().sum();
    let overpaid = at.balances.rows().filter(|row| {
        accounts.contains(&row.line.account) && row.line.amount.is_positive() && !at.has_paid_ahead(row.fund)
    });
    let overpaid: Vec<String> = overpaid
        .map(|row| {
            format!("{} {} {} {}", row.fund, row.line.account.number, row.line.party.label(), row.line.amount.grouped())
        })
        .collect();
    match no_payroll(at) {
        _ if !apart.is_empty() => Finding::fail(
            format!("Payroll payables differ from unpaid and accrued pay: {}", some(&apart, 6)),
            "give [[opening]] payables for exactly the pay that was earned before first_year and is paid in it, add last year's [[accrual]] if they include it, and check the book's own events",
        ),
        _ if !overpaid.is_empty() => Finding::warn(
            format!(
                "Payables tie in total, but some party has been paid more than it was owed: {}",
                some(&overpaid, 6)
            ),
            "divide the [[opening]] payables by `federal` and `partner`, as the entries do",
        )
        .signable(),
        Some(skipped) => skipped,
        None => {
            Finding::pass(format!("Payables of {0} equal unpaid and accrued pay of {0}, fund by fund", total.grouped()))
        }
    }
}
