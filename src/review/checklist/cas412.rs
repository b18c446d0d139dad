//! Checks of a CAS 412 book.

use std::collections::BTreeMap;

use super::year::YearEnd;
use super::{Check, Finding, Status};
use crate::base::money::Money;
use crate::base::wording::{list, some};
use crate::book::Costs;
use crate::book::cas412::{Balances, MONTHS_IN_YEAR, Period, Plan};
use crate::ledger::rules::Role;

pub const CHECKS: &[Check] = &[
    Check::at_year_end("periods", "Each plan has a period in the year", periods),
    Check::always("carry-rates", "Each carried balance has its rate", carry_rates),
    Check::always("roll-forwards", "The ledger ties to the roll-forwards", roll_forwards),
    Check::always("deposits", "Deposits were made by the tax filing date", deposits),
];

fn plans<'a>(at: &YearEnd<'a>) -> &'a [Plan] {
    if let Costs::Cas412(plans) = &at.run.book.costs { plans } else { &[] }
}

fn periods(at: &YearEnd) -> Finding {
    // A plan whose first period is still to come is not missing one.
    let begun = || plans(at).iter().filter(|plan| plan.periods.first().is_none_or(|first| first.end <= at.end));
    let lacking: Vec<&str> =
        begun().filter(|plan| !plan.periods.iter().any(|period| at.contains(period.end))).map(Plan::id).collect();
    match begun().count() {
        0 => Finding::skipped("No plan has begun by the year's end"),
        _ if lacking.is_empty() => Finding::pass(format!(
            "A period ends in the year for {}",
            some(&begun().map(Plan::id).collect::<Vec<_>>(), 12)
        )),
        _ => Finding::fail(
            format!("No period ends in the year for {}", some(&lacking, 12)),
            "add a [[cas412.period]] for each",
        )
        .signable(),
    }
}

fn carry_rates(at: &YearEnd) -> Finding {
    let sheets = || at.run.measured.worksheets.iter().filter(|sheet| at.contains(sheet.date));
    let next = ["next_separately_identified", "next_prepayment_credit", "next_permitted_unfunded_accruals"];
    let lacking = sheets().flat_map(|sheet| {
        let absent = next.into_iter().filter(|name| sheet.figures.iter().all(|(figure, _)| figure != name));
        absent.map(|name| format!("{} of plan {}", name.trim_start_matches("next_").replace('_', " "), sheet.scope))
    });
    match lacking.collect::<Vec<_>>().as_slice() {
        [] if sheets().next().is_none() => Finding::skipped("No period ends in the year"),
        [] => Finding::pass("Each balance left has grown at its own rate"),
        lacking => Finding::warn(
            format!("No interest or return is recorded on the {}", some(lacking, 8)),
            "add `assumed_rate` and `actual_return`: the next period needs them",
        ),
    }
}

fn roll_forwards(at: &YearEnd) -> Finding {
    let mut latest: BTreeMap<_, Balances> = plans(at).iter().map(|plan| (&plan.unit, plan.opening)).collect();
    latest.extend(
        at.run
            .measured
            .cas412
            .iter()
            .filter(|outcome| outcome.end <= at.date)
            .map(|outcome| (&outcome.unit, outcome.closing)),
    );
    let sum = |part: fn(&Balances) -> Money| latest.values().map(part).sum::<Money>();
    let unsettled = || plans(at).iter().map(|plan| plan.unsettled_on(at.date));
    let ahead: Money = unsettled().map(|deposits| deposits.ahead).sum();
    let owed: Money = unsettled().map(|deposits| deposits.owed).sum();
    let wanted = [
        (Role::SeparatelyIdentified, -sum(|balances| balances.separately_identified)),
        (Role::PrepaymentCredit, sum(|balances| balances.prepayment_credit) + ahead),
        (Role::PermittedUnfundedAccruals, -sum(|balances| balances.unfunded_accruals)),
        (Role::AccruedPensionCost, -owed),
    ];
    // A book may map several roles to one account.
    let mut accounts: BTreeMap<_, Money> = BTreeMap::new();
    wanted
        .iter()
        .filter_map(|&(role, amount)| Some((at.role(role)?, amount)))
        .for_each(|(account, amount)| *accounts.entry(account).or_default() += amount);
    let compared = accounts
        .into_iter()
        .map(|(account, wanted)| (account, at.balances.sum(|row| row.line.account.number == account.number), wanted));
    let compared: Vec<_> = compared.collect();
    let said = compared.iter().map(|&(account, recorded, wanted)| {
        format!(
            "{} {} (roll-forward {})",
            account.title,
            account.on_normal_side(recorded).grouped(),
            account.on_normal_side(wanted).grouped()
        )
    });
    let remedy =
        "give a plan's opening balances on its [[cas412.plan]], not as [[opening]], and check the book's own events";
    Finding::tie(compared.iter().all(|(_, recorded, wanted)| recorded == wanted), list(said, "; "), remedy)
}

fn deposits(at: &YearEnd) -> Finding {
    let periods = || plans(at).iter().flat_map(|plan| &plan.periods);
    let ended = || periods().filter(|period| at.contains(period.end));
    let undated: Money = ended().map(|period| period.funded.unwrap_or_default() + period.replaced).sum();
    let dated: Money = ended().flat_map(|period| &period.deposits).map(|deposit| deposit.amount).sum();
    let mut said = Vec::new();
    if !undated.is_zero() {
        said.push(format!("{} is counted as funded or replaced", undated.grouped()));
    }
    if !dated.is_zero() {
        let owed: Money = plans(at).iter().map(|plan| plan.unsettled_on(at.date).owed).sum();
        let dated = dated.grouped();
        let owed = owed.grouped();
        said.push(format!("{dated} of deposits is dated by the filing date, and {owed} is payable on {}", at.date));
    }
    let touches_year =
        |period: &&Period| at.contains(period.end) || period.deposits.iter().any(|deposit| at.contains(deposit.date));
    let doubts: Vec<String> = periods().filter(touches_year).flat_map(doubts_about).collect();
    let confirm = "confirm that all of it was deposited by the tax filing date, with extensions (9904.412-50(d)(4))";
    if !doubts.is_empty() {
        said.push(some(&doubts, 6));
        let remedy = format!("compare the deposits with the funding agency's statement, and {confirm}");
        Finding::warn(list(said, "; "), remedy).signable()
    } else if !undated.is_zero() {
        Finding::new(Status::Manual, list(said, "; "), confirm)
    } else if !dated.is_zero() {
        Finding::pass(list(said, "; "))
    } else {
        Finding::skipped("No deposit is counted in the year")
    }
}

/// What may be true of a period's deposits, but is more often a slip.
fn doubts_about(period: &Period) -> Vec<String> {
    let mut doubts = Vec::new();
    let start = period.start.unwrap_or(period.end.month_end_after(-MONTHS_IN_YEAR).plus_days(1));
    if period.filing_date.is_some_and(|filing_date| filing_date > period.end.month_end_after(MONTHS_IN_YEAR)) {
        doubts.push(format!("{} has a filing date more than a year after its end", period.place));
    }
    for (index, deposit) in period.deposits.iter().enumerate() {
        if deposit.date < start {
            doubts.push(format!("{} is dated {}, before its period began", deposit.place, deposit.date));
        }
        let mut earlier = period.deposits[..index].iter();
        if let Some(twin) = earlier.find(|other| other.date == deposit.date && other.amount == deposit.amount) {
            doubts.push(format!("{} has the same date and amount as {}", deposit.place, twin.place));
        }
    }
    doubts
}
