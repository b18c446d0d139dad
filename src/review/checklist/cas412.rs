//! Checks of a CAS 412 book.

use std::collections::BTreeMap;

use super::check::not_yet_due;
use super::year::YearEnd;
use super::{Check, Finding};
use crate::base::message::{Message, RecordKind, ToFact, first_few, give, joined, say, tabled};
use crate::base::money::Money;
use crate::book::Costs;
use crate::book::cas412::{Balances, MONTHS_IN_YEAR, Period, Plan};
use crate::ledger::rules::Role;
use crate::measure::cas412::accrued_on;

pub const CHECKS: &[Check] = &[
    Check::always("periods", "Each plan has a period in the year", periods),
    Check::always("segments", "A plan that was divided among segments still is", segments).only_if(divides_a_plan),
    Check::always("carry-rates", "Each carried balance has its rate", carry_rates),
    Check::always("roll-forwards", "The ledger ties to the roll-forwards", roll_forwards),
    Check::always("deposits", "Deposits were made by the tax filing date", deposits),
];

pub fn plans<'a>(at: &YearEnd<'a>) -> &'a [Plan] {
    if let Costs::Cas412(plans) = &at.run.book.costs { plans } else { &[] }
}

/// Within the year, only a plan that accrues needs its period already.
fn periods_to_accrue(at: &YearEnd) -> Finding {
    let accruing = Vec::from_iter(plans(at).iter().filter(|plan| plan.accrue.is_some()));
    if accruing.is_empty() {
        return not_yet_due(at);
    }
    let without =
        Vec::from_iter(accruing.iter().filter(|plan| plan.periods.last().is_none_or(|last| last.end < at.date)));
    let Some(first) = without.first() else { return Finding::pass("Each plan that accrues has its period") };
    let period = give(RecordKind::Cas412Period).with("plan", first.id()).with("end", at.end);
    let figures = say!(
        "No cost is accrued for {plans}, which has no period at {date}",
        plans = first_few(without.iter().map(|plan| plan.id()), 12),
        date = at.date
    );
    let doubts = without.iter().map(|plan| no_period(&[plan])).collect();
    Finding::fail(figures, say!("add a {period} for each, with its `end` and `expected_cost`", period))
        .signable_for(doubts)
}

fn periods(at: &YearEnd) -> Finding {
    if !at.is_year_end() {
        return periods_to_accrue(at);
    }
    // A plan whose first period is still to come is not missing one.
    let begun = plans(at).iter().filter(|plan| plan.periods.first().is_none_or(|first| first.end <= at.end));
    let (with_period, without): (Vec<&Plan>, Vec<&Plan>) =
        begun.partition(|plan| plan.periods.iter().any(|period| at.contains(period.end)));
    if let Some(first) = without.first() {
        let period = give(RecordKind::Cas412Period).with("plan", first.id()).with("end", at.end);
        let doubts = without.iter().map(|plan| no_period(&[plan])).collect();
        return Finding::fail(no_period(&without), say!("add a {period} for each", period)).signable_for(doubts);
    }
    if with_period.is_empty() {
        return Finding::skipped("No plan has begun by the year's end");
    }
    let plans = first_few(with_period.iter().map(|plan| plan.id()), 12);
    Finding::pass(say!("A period ends in the year for {plans}", plans))
}

fn no_period(plans: &[&Plan]) -> Message {
    let plans = first_few(plans.iter().map(|plan| plan.id()), 12);
    say!(plans_lack_period = "No period ends in the year for {plans}", plans)
}

fn divides_a_plan(at: &YearEnd) -> bool {
    !at.run.book.allocations.all.is_empty()
}

/// Each year's salaries have a record of their own, which is easily forgotten.
fn segments(at: &YearEnd) -> Finding {
    let mut lapsed = Vec::new();
    for plan in plans(at) {
        let own = || at.run.book.allocations.all.iter().filter(|own| own.plan.as_deref() == Some(plan.id()));
        let is_divided = |period: &Period| own().any(|allocation| allocation.has_period(period.end));
        for pair in plan.periods.windows(2) {
            let has_cost =
                at.contains(pair[1].end) || (plan.accrue.is_some() && pair[0].end < at.date && at.date < pair[1].end);
            if has_cost && is_divided(&pair[0]) && !is_divided(&pair[1]) {
                lapsed.push(say!(
                    plan_no_longer_divided = "plan {plan} in the period ending {end}",
                    plan = plan.id(),
                    end = pair[1].end
                ));
            }
        }
    }
    if lapsed.is_empty() {
        return Finding::pass("No allocation has lapsed");
    }
    let figures =
        say!("No allocation divides {periods}, so its cost reaches no segment", periods = first_few(&lapsed, 6));
    Finding::warn(figures, say!("add an {allocation} for that period", allocation = RecordKind::Allocation))
        .signable_for(lapsed)
}

/// The figures that a worksheet has only if it could carry a balance forward, each with that balance's name.
const CARRIED: [(&str, &str); 3] = [
    ("next_separately_identified", "separately identified"),
    ("next_prepayment_credit", "prepayment credit"),
    ("next_permitted_unfunded_accruals", "permitted unfunded accruals"),
];

fn carry_rates(at: &YearEnd) -> Finding {
    let sheets = Vec::from_iter(
        at.run.measured.worksheets.iter().filter(|sheet| sheet.name == "cas412" && at.contains(sheet.date)),
    );
    if sheets.is_empty() {
        return Finding::skipped("No period ends in the year");
    }
    let mut lacking = Vec::new();
    for sheet in sheets {
        for (figure, balance) in CARRIED {
            if sheet.figures.iter().all(|(name, _)| *name != figure) {
                lacking.push(say!("{balance} of plan {plan}", balance = Message::from(balance), plan = sheet.scope));
            }
        }
    }
    if lacking.is_empty() {
        return Finding::pass("Each balance left has grown at its own rate");
    }
    Finding::warn(
        say!("No interest or return is recorded on the {balances}", balances = first_few(lacking, 8)),
        say!("add `assumed_rate` and `actual_return`: the next period needs them").leading_to(RecordKind::Cas412Period),
    )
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
        (Role::AccruedPensionCost, -owed - accrued_on(&at.run.measured.cas412_accruals, at.date)),
    ];
    // A book may map several roles to one account.
    let mut accounts: BTreeMap<_, Money> = BTreeMap::new();
    for (role, amount) in wanted {
        if let Some(account) = at.role(role) {
            *accounts.entry(account).or_default() += amount;
        }
    }
    let mut agrees = true;
    let mut rows = Vec::new();
    for (account, rolled) in accounts {
        let recorded = account.on_normal_side(at.balances.sum(|row| row.line.account.number == account.number));
        let rolled = account.on_normal_side(rolled);
        agrees &= recorded == rolled;
        rows.push(say!("{account} {recorded} (roll-forward {rolled})", account = account.title, recorded, rolled));
    }
    let balances = tabled(joined(&rows, "; "), &rows, "balance", &["Account", "Recorded", "Roll-forward"]);
    let remedy = say!(
        "give a plan's opening balances on its {plan}, not as {opening}, and check the book's own events",
        plan = RecordKind::Cas412Plan,
        opening = RecordKind::Opening
    );
    Finding::tie(agrees, say!("{balances}", balances), remedy)
}

fn deposits(at: &YearEnd) -> Finding {
    let periods = || plans(at).iter().flat_map(|plan| &plan.periods);
    let ended = || periods().filter(|period| at.contains(period.end));
    let undated: Money = ended().map(|period| period.funded.unwrap_or_default() + period.replaced).sum();
    let dated: Money = ended().flat_map(|period| &period.deposits).map(|deposit| deposit.amount).sum();
    let mut clauses = Vec::new();
    let mut doubts = Vec::new();
    if !undated.is_zero() {
        let funding = say!(funding_undated = "{amount} is counted as funded or replaced", amount = undated);
        clauses.push(funding.to_fact());
        doubts.push(funding);
    }
    if !dated.is_zero() {
        let owed: Money = plans(at).iter().map(|plan| plan.unsettled_on(at.date).owed).sum();
        let deposits = say!(
            funding_dated = "{dated} of deposits is dated by the filing date, and {owed} is payable on {date}",
            dated,
            owed,
            date = at.date
        );
        clauses.push(deposits.to_fact());
    }
    let mut slips = Vec::new();
    for plan in plans(at) {
        for period in &plan.periods {
            if at.contains(period.end) || period.deposits.iter().any(|deposit| at.contains(deposit.date)) {
                slips.extend(likely_slips(plan, period));
                slips.extend(shortfall(at, plan, period));
            }
        }
    }
    if !slips.is_empty() {
        clauses.push(first_few(slips.iter().map(|slip| &slip.figures), 6));
    }
    let figures = say!(plan_funding = "{clauses}", clauses = joined(clauses, "; "));
    let confirm =
        say!("confirm that all of it was deposited by the tax filing date, with extensions (9904.412-50(d)(4))");
    if !slips.is_empty() {
        doubts.extend(slips.into_iter().map(|slip| slip.doubt));
        let remedy = say!("compare the deposits with the funding agency's statement, and {confirm}", confirm);
        Finding::warn(figures, remedy.leading_to(RecordKind::Cas412Deposit)).signable_for(doubts)
    } else if !undated.is_zero() {
        Finding::manual(figures, confirm).signable_for(doubts)
    } else if !dated.is_zero() {
        Finding::pass(figures)
    } else {
        Finding::skipped("No deposit is counted in the year")
    }
}

/// What may be true of a period's deposits, but is more often mistyped.
struct Slip {
    /// It names records by their lines.
    figures: Message,
    /// It names them by their dates and amounts, since lines move.
    doubt: Message,
}

/// Cost that is not funded is never allocable, and the deposit that would fund it may only not be recorded yet.
fn shortfall(at: &YearEnd, plan: &Plan, period: &Period) -> Option<Slip> {
    let due =
        period.filing_date.filter(|&due| at.date < due && period.deposits.iter().all(|own| own.date < period.end))?;
    let outcome = at.run.measured.cas412.iter().find(|own| own.unit == plan.unit && own.end == period.end)?;
    let figures = say!(
        cost_left_unfunded = "{amount} of the cost of {plan} for {end} is not allocable, and no deposit is \
             recorded between then and the filing date of {due}",
        amount = outcome.unallocable,
        plan = plan.id(),
        end = period.end,
        due
    );
    outcome.unallocable.is_positive().then(|| Slip { doubt: figures.clone(), figures })
}

fn likely_slips(plan: &Plan, period: &Period) -> Vec<Slip> {
    let plan = plan.id();
    let mut slips = Vec::new();
    let start = period.first_day();
    if let Some(date) = period.filing_date
        && date > period.end.month_end_after(MONTHS_IN_YEAR)
    {
        slips.push(Slip {
            figures: say!(
                filing_date_late = "{place} has a filing date more than a year after its end",
                place = period.place
            ),
            doubt: say!(late_filing_date_of_plan = "{plan} files on {date} for {end}", plan, date, end = period.end),
        });
    }
    for (index, deposit) in period.deposits.iter().enumerate() {
        let (place, date, amount) = (&deposit.place, deposit.date, deposit.amount);
        if date < start {
            slips.push(Slip {
                figures: say!(deposit_before_period = "{place} is dated {date}, before its period began", place, date),
                doubt: say!(early_deposit_of_plan = "{plan} deposits {amount} early, on {date}", plan, amount, date),
            });
        }
        if let Some(twin) = period.deposits[..index].iter().find(|other| other.date == date && other.amount == amount) {
            slips.push(Slip {
                figures: say!(
                    deposit_has_twin = "{place} has the same date and amount as {twin}",
                    place,
                    twin = twin.place
                ),
                doubt: say!(repeated_deposit_of_plan = "{plan} deposits {amount} again on {date}", plan, amount, date),
            });
        }
    }
    slips
}
