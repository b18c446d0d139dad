//! Checks of payroll, its accrual and its payables.

use std::collections::{BTreeMap, BTreeSet};

use super::year::YearEnd;
use super::{Check, Finding};
use crate::book::category::Category;
use crate::book::rates::Payer;
use crate::calendar::{Date, PAY_PERIOD_DAYS};
use crate::journal::{AccountType, Entry, TrialBalance};
use crate::measure::accrual::{Accrued, weekday_percent};
use crate::measure::payroll::{employer_shares, gap_summary};
use crate::money::Money;
use crate::names::FundId;
use crate::wording::{count, list, some};

pub const CHECKS: &[Check] = &[
    ("pay-periods", "No pay period is missing", pay_periods),
    ("accrual", "Pay is accrued through the year's end", accrual),
    ("accrual-reversal", "The accrual's reversal is scheduled", reversal),
    ("contribution-rates", "Contributions agree with the known rates", contribution_rates),
    ("payables", "Payables equal what is earned and unpaid", payables),
];
const PAYABLES: [&str; 3] = ["payroll_payable", "withholdings_payable", "contributions_payable"];

fn no_payroll(at: &YearEnd) -> Option<Finding> {
    at.run.book.payroll.is_none().then(|| Finding::skipped("The book has no [payroll]"))
}

fn posts_pay(at: &YearEnd) -> bool {
    at.run.book.payroll.as_ref().is_some_and(|section| section.post)
}

/// The periods' ends, without off-cycle runs.
fn regular_periods(at: &YearEnd) -> Vec<Date> {
    let payroll = &at.run.measured.payroll;
    let mut regular: Vec<Date> = Vec::new();
    for &period in payroll.periods.keys() {
        if regular
            .last()
            .is_none_or(|&last| period.days_since(last) % PAY_PERIOD_DAYS == 0 || !payroll.is_minor(period, last))
        {
            regular.push(period);
        }
    }
    regular
}

fn pay_periods(at: &YearEnd) -> Finding {
    if let Some(skipped) = no_payroll(at) {
        return skipped;
    }
    let (payroll, regular) = (&at.run.measured.payroll, regular_periods(at));
    let remedy = "add their extracts to `files` under [payroll]";
    let Some(anchor) = payroll
        .earnings
        .iter()
        .rfind(|earnings| regular.contains(&earnings.period_end) && at.contains(earnings.period_end))
    else {
        return Finding::fail(format!("No pay period ends between {} and {}", at.start, at.date), remedy).signable();
    };
    let lag = anchor.pay_date.days_since(anchor.period_end);
    let first = at.start.plus_days(anchor.period_end.days_since(at.start).rem_euclid(PAY_PERIOD_DAYS));
    let absent = |&end: &Date| !regular.iter().any(|known| known.days_since(end).abs() <= PAY_PERIOD_DAYS / 2);
    let every = |step: i32| (0..).map(move |index| first.plus_days(index * step * PAY_PERIOD_DAYS));
    let last_needed = if posts_pay(at) { at.date } else { at.date.plus_days(-lag) };
    let missing: Vec<Date> = every(1).take_while(|&end| end <= last_needed).filter(absent).collect();
    let present: Vec<Date> = regular.iter().copied().filter(|&period| at.contains(period)).collect();
    let figures = format!("{} from {} to {}", count(present.len(), "pay period"), present[0], anchor.period_end);
    if !missing.is_empty() {
        return Finding::fail(format!("{figures}; missing are those ending {}", some(&missing, 8)), remedy).signable();
    }

    let paid_late: Vec<Date> =
        every(-1).skip(1).take_while(|end| end.plus_days(lag) >= at.start).filter(absent).collect();
    let mut doubts: Vec<String> =
        paid_late.iter().map(|end| format!("last year's period ending {end}, paid in this one, is absent")).collect();
    doubts.extend(
        present
            .iter()
            .filter(|&&period| payroll.is_off_cycle(period))
            .map(|period| format!("the period ending {period} is under half the usual size")),
    );
    let paid: BTreeSet<(&FundId, Date)> =
        payroll.earnings.iter().map(|earnings| (&earnings.unit.fund, earnings.period_end)).collect();
    for (fund, three) in at.run.book.funds.0.iter().flat_map(|fund| present.windows(3).map(|three| (&fund.id, three))) {
        if three.iter().map(|&period| paid.contains(&(fund, period))).eq([true, false, true]) {
            doubts.push(format!("fund {fund} has no pay for the period ending {}", three[1]));
        }
    }
    if doubts.is_empty() {
        Finding::pass(format!("{figures}, with none missing"))
    } else {
        Finding::warn(format!("{figures}; {}", some(&doubts, 5)), remedy).signable()
    }
}

fn year_end_accrual<'a>(at: &YearEnd<'a>) -> Option<&'a Accrued> {
    at.run.measured.accruals.iter().find(|accrued| accrued.date == at.date)
}

fn accrual(at: &YearEnd) -> Finding {
    if let Some(skipped) = no_payroll(at).or(at.too_early()) {
        return skipped;
    }
    let Some(latest) = regular_periods(at).into_iter().rfind(|&period| at.contains(period)) else {
        return Finding::skipped("No pay period ends in the year");
    };
    let Some(accrued) = year_end_accrual(at) else {
        let days = at.end.weekdays_since(latest);
        let figures =
            format!("The last pay period ends on {latest}, leaving {} with no accrual", count(days, "weekday"));
        let finding = Finding::tie(days == 0, figures, format!("add [[accrual]] with date = {}", at.end));
        return if days > 0 && !posts_pay(at) { finding.signable() } else { finding };
    };
    let by_weekdays = weekday_percent(if accrued.base > at.end { latest } else { accrued.base }, at.end);
    let figures = format!(
        "{} accrued, {} of the period ended {}; the weekdays left are {by_weekdays} of one",
        accrued.amount().grouped(),
        accrued.percent,
        accrued.base
    );
    if accrued.percent == by_weekdays {
        Finding::pass(figures)
    } else {
        Finding::warn(figures, "check `percent`, or take it out to accrue by weekdays").signable()
    }
}

fn reversal(at: &YearEnd) -> Finding {
    let Some(accrued) = year_end_accrual(at).filter(|accrued| !accrued.amount().is_zero()) else {
        return Finding::skipped(format!("Nothing is accrued at {}", at.date));
    };
    let next = at.date.plus_days(1);
    let posted = |kind: &str, date: Date| {
        let of_kind =
            |entry: &&Entry| entry.date() == date && entry.events().iter().any(|event| event.kind.as_str() == kind);
        let mut balances = TrialBalance::default();
        balances.post(at.run.entries.iter().chain(&at.run.scheduled).filter(of_kind));
        balances
    };
    let (made, reversed) = (posted("pay_accrued", at.date), posted("accrual_reversed", next));
    let expense = |balances: &TrialBalance| balances.sum(|row| row.line.account.kind == AccountType::Expense);
    let figures = format!(
        "{} accrued on {}; {} reversed on {next}",
        expense(&made).grouped(),
        at.date,
        (-expense(&reversed)).grouped()
    );
    let agrees = expense(&made) == accrued.amount() && expense(&reversed) == -accrued.amount();
    Finding::tie(
        agrees,
        figures,
        "correct the book's own rules on pay_accrued and accrual_reversed, so that each posts the whole accrual",
    )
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
        let day = group.key.period_end.period_start();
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
    let mut owed: BTreeMap<&FundId, Money> = at.run.book.funds.0.iter().map(|fund| (&fund.id, Money::ZERO)).collect();
    for earnings in at.run.measured.payroll.earnings.iter().filter(|_| posts_pay(at)) {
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
    year_end_accrual(at)
        .iter()
        .flat_map(|accrued| &accrued.by_fund)
        .for_each(|(fund, &amount)| *owed.entry(fund).or_default() += amount);
    let accounts: BTreeSet<_> = PAYABLES.iter().filter_map(|role| at.role(role)).collect();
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
