//! Checks of a CAS 412 book.

use std::collections::BTreeMap;

use super::year::YearEnd;
use super::{Check, Finding, Status};
use crate::book::Costs;
use crate::book::cas412::{Balances, Plan};
use crate::money::Money;
use crate::wording::{list, some};

pub const CHECKS: &[Check] = &[
    ("periods", "Each plan has a period in the year", periods),
    ("carry-rates", "Each carried balance has its rate", carry_rates),
    ("roll-forwards", "The ledger ties to the roll-forwards", roll_forwards),
    ("deposits", "Deposits were made by the tax filing date", deposits),
];

fn plans<'a>(at: &YearEnd<'a>) -> &'a [Plan] {
    if let Costs::Cas412(plans) = &at.run.book.costs { plans } else { &[] }
}

fn periods(at: &YearEnd) -> Finding {
    // A plan whose first period is still to come is not missing one.
    let begun = || plans(at).iter().filter(|plan| plan.periods.first().is_none_or(|first| first.end <= at.end));
    let lacking: Vec<&str> =
        begun().filter(|plan| !plan.periods.iter().any(|period| at.contains(period.end))).map(Plan::id).collect();
    at.too_early().unwrap_or_else(|| match begun().count() {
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
    })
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
    let wanted = [
        ("separately_identified", -sum(|balances| balances.separately_identified)),
        ("prepayment_credit", sum(|balances| balances.prepayment_credit)),
        ("permitted_unfunded_accruals", -sum(|balances| balances.unfunded_accruals)),
        ("accrued_pension_cost", Money::ZERO),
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
    let periods = plans(at).iter().flat_map(|plan| &plan.periods).filter(|period| at.contains(period.end));
    match periods.map(|period| period.funded + period.replaced).sum::<Money>() {
        Money::ZERO => Finding::skipped("No deposit is counted in the year"),
        total => Finding::new(
            Status::Manual,
            format!("{} is counted as funded or replaced", total.grouped()),
            "confirm that all of it was deposited by the tax filing date, with extensions (9904.412-50(d)(4))",
        ),
    }
}
