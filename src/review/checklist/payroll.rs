//! Checks of payroll, its accrual and its payables.

use std::collections::{BTreeMap, BTreeSet};

use super::year::YearEnd;
use super::{Check, Finding, accrual, periods, proof};
use crate::base::calendar::Date;
use crate::base::message::{Message, RecordKind, counted, first_few, give, joined, say, tabled};
use crate::base::money::Money;
use crate::base::names::{FundId, Word};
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

pub fn no_payroll() -> Finding {
    Finding::skipped(say!("The book has no {payroll}", payroll = RecordKind::Payroll))
}

fn contribution_rates(at: &YearEnd) -> Finding {
    let Some(federal) = at.run.book.federal() else { return no_payroll() };
    if at.run.book.payroll.is_empty() {
        return no_payroll();
    }
    let extract = &at.run.measured.extract;
    let groups = || {
        (0..extract.as_read().len()).filter(|&group| {
            at.contains(extract.as_read()[group].key.pay_date) || at.contains(extract.as_read()[group].key.period_end)
        })
    };
    let mut gaps = Vec::new();
    for (gap, _) in gap_summary(extract, groups()) {
        gaps.push(say!(
            contribution_misses_rate = "{item} misses its rate in {rows} by {amount}, first at {place}",
            item = gap.item,
            rows = counted(gap.rows, "row"),
            amount = gap.amount,
            place = extract.place(gap.first.0, gap.first.1)
        ));
    }
    if !gaps.is_empty() {
        let listed = tabled(joined(&gaps, "; "), &gaps, "missed rate", &["Contribution", "Rows", "Off by", "First at"]);
        let remedy = say!(
            "check those rows' retirement codes with the payroll provider, or correct {rates}",
            rates = RecordKind::Rates
        );
        return Finding::fail(say!(contributions_miss_rates = "{gaps}", gaps = listed), remedy).signable_for(gaps);
    }
    let mut compared = 0;
    // Each rate that is not known, with the first day that needs it.
    let mut unknown: BTreeMap<(Category, Payer), Date> = BTreeMap::new();
    for group in groups().map(|group| &extract.as_read()[group]).filter(|group| group.computed != [true; 2]) {
        let Some(category) = Category::of(group.key.class) else { continue };
        let day = group.key.period_start;
        let lacking: Vec<Payer> =
            Payer::BOTH.into_iter().filter(|&payer| federal.rates.find(category, payer, day).is_none()).collect();
        if lacking.len() < Payer::BOTH.len() {
            compared += group.rows.iter().map(|span| span.count).sum::<u64>();
        }
        for payer in lacking {
            let first = unknown.entry((category, payer)).or_insert(day);
            *first = day.min(*first);
        }
    }
    let figures = say!(
        contributions_agree = "Actual contributions in {rows} agree with the known rates",
        rows = counted(compared, "row")
    );
    if !unknown.is_empty() {
        unknown_rates(at, &figures, unknown)
    } else if compared == 0 {
        Finding::skipped("The extract gives no actual contributions, so all are computed from the rates")
    } else {
        Finding::pass(figures)
    }
}

fn unknown_rates(at: &YearEnd, figures: &Message, unknown: BTreeMap<(Category, Payer), Date>) -> Finding {
    let by_name = BTreeMap::from_iter(
        unknown.into_iter().map(|((category, payer), day)| ((category.to_string(), payer.word()), day)),
    );
    let mut rates = give(RecordKind::Rates);
    if let Some(((category, _), day)) = by_name.first_key_value() {
        // A first period may begin in September, and a rate with no last day would then end before the year begins.
        rates = rates.with("category", category).with("from", day).with("through", at.end);
    }
    let doubts = Vec::from_iter(
        by_name
            .keys()
            .map(|(category, payer)| say!(contribution_rate_unknown = "{category} ({payer})", category, payer)),
    );
    let figures = say!(
        contribution_rates_unknown = "{figures}; no rate is known for {rates}",
        figures,
        rates = first_few(&doubts, 6)
    );
    Finding::warn(
        figures,
        say!(
            "add {rates} for them, from {first} or earlier, when their first period begins",
            rates,
            first = by_name.values().min()
        ),
    )
    .signable_for(doubts)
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
    for (fund, &amount) in at.accrued().iter().flat_map(|accrued| &accrued.by_fund) {
        *owed.entry(fund).or_default() += amount;
    }
    let accounts: BTreeSet<_> = PAYABLES.iter().filter_map(|&role| at.role(role)).collect();
    let mut differing = Vec::new();
    for (&fund, &owed) in &owed {
        let recorded: Money = accounts.iter().map(|account| at.balances.balance(fund, account)).sum();
        if recorded != owed {
            differing.push(say!("fund {fund} records {recorded} and owes {owed}", fund, recorded, owed));
        }
    }
    if !differing.is_empty() {
        let funds = tabled(first_few(&differing, 6), &differing, "fund", &["Fund", "Recorded", "Owed"]);
        let eve = at.run.book.heading.start().map(|start| start.plus_days(-1));
        let remedy = say!(
            "give {opening} payables for exactly the pay that was earned before first_year and is paid in it, add last \
             year's {accrual} if they include it, and check the book's own events",
            opening = RecordKind::Opening,
            accrual = give(RecordKind::Accrual).with("date", eve).with("amounts", "")
        );
        return Finding::fail(say!("Payroll payables differ from unpaid and accrued pay: {funds}", funds), remedy);
    }
    let mut overpaid = Vec::new();
    for row in at.balances.rows() {
        let line = row.line;
        if accounts.contains(&line.account) && line.amount.is_positive() && !at.has_paid_ahead(row.fund) {
            overpaid.push(say!(
                party_overpaid = "{fund} {account} {party} {amount}",
                fund = row.fund,
                account = line.account.number,
                party = line.party.label(),
                amount = line.amount
            ));
        }
    }
    if !overpaid.is_empty() {
        let balances =
            tabled(first_few(&overpaid, 6), &overpaid, "balance", &["Fund", "Account", "Party", "Overpaid by"]);
        let figures = say!(
            parties_overpaid = "Payables tie in total, but some party has been paid more than it was owed: {balances}",
            balances
        );
        let remedy = say!(
            "divide the {opening} payables by `federal` and `partner`, as the entries do",
            opening = RecordKind::Opening
        );
        return Finding::warn(figures, remedy).signable_for(overpaid);
    }
    if at.run.book.payroll.is_empty() {
        return no_payroll();
    }
    let total: Money = owed.values().copied().sum();
    Finding::pass(say!("Payables of {total} equal unpaid and accrued pay of {total}, fund by fund", total))
}
