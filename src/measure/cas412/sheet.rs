//! The CAS 412 worksheet: assignment, allocation and roll-forwards.

use super::compute::Outcome;
use super::settlements::Settlements;
use crate::base::money::{Money, Rate};
use crate::base::table::{Cell, Table, cells};
use crate::book::cas412::{Balances, Cost, MONTHS_IN_YEAR, Period, Plan, PlanType};
use crate::ledger::event::Support;
use crate::measure::Worksheet;

pub fn lay_out(plan: &Plan, period: &Period, outcome: &Outcome, settlements: &Settlements) -> (Worksheet, Support) {
    let mut sheet =
        Worksheet::new("cas412", format!("Pension cost of a {} plan", plan.kind), period.end, &period.place);
    sheet.scope = plan.id().to_owned();
    sheet.fund = Some(plan.unit.fund.clone());
    figures(&mut sheet, period, outcome);

    let mut support = Support::of(&["cas412.assigned_cost", "cas412.allocable_cost", "cas412.separately_identified"]);
    support.places = vec![plan.place.clone(), period.place.clone()];
    support.places.extend(period.deposits.iter().map(|deposit| deposit.place.clone()));
    assignment(&mut support, period, outcome);
    allocation(&mut support, plan.kind, period, outcome);
    let mut steps = Table::new("Assignment and allocation", &["Step", "Working", "Amount"]);
    support
        .steps
        .iter()
        .for_each(|step| steps.row(vec![Cell::text(&step.label), Cell::text(&step.working), step.result.clone()]));
    sheet.tables.push(steps);
    if plan.kind != PlanType::PayAsYouGo {
        sheet.tables.push(roll_forward(period, outcome, &mut support));
        sheet.notes.push(
            "Deposits count only if they were made by the tax filing date, with extensions: 9904.412-50(d)(4)."
                .to_owned(),
        );
    }
    if outcome.earning_prepayment != outcome.left.prepayment_credit {
        let late = (outcome.left.prepayment_credit - outcome.earning_prepayment).grouped();
        sheet.notes.push(format!(
            "Of the prepayment credit, {late} was deposited after the period's end, and earns no \
             return in it."
        ));
    }
    if [settlements.opening, settlements.paid, settlements.installments] != [Money::ZERO; 3] {
        sheet.figure("settlement_interest", settlements.interest);
        sheet.figure("next_unamortized_settlements", settlements.closing());
        sheet.tables.push(amortization(period, settlements, &mut support));
    }
    if period.months() < MONTHS_IN_YEAR && period.assumed_rate.is_some() {
        let note =
            format!("The period is short, so it earns {}/{MONTHS_IN_YEAR} of the assumed rate.", period.months());
        sheet.notes.push(note);
    }
    if outcome.assignment.bases_wiped {
        sheet.notes.push(
            "The cost reached its limitation, so every amortization base, with any new credit, \
             counts as fully amortized."
                .to_owned(),
        );
    }
    (sheet, support)
}

fn figures(sheet: &mut Worksheet, period: &Period, outcome: &Outcome) {
    let (left, closing) = (&outcome.left, &outcome.closing);
    sheet.figure("assigned_cost", outcome.assignment.assigned);
    sheet.figure("assignable_cost_deficit", outcome.assignment.deficit);
    sheet.figure("assignable_cost_credit", outcome.assignment.credit);
    sheet.figure("allocable_cost", outcome.allocable);
    sheet.figure("separately_identified", outcome.unallocable);
    sheet.figure("prepayment_credit", left.prepayment_credit);
    sheet.figure("minimum_direct_benefits", outcome.draw.minimum_direct);
    sheet.figure("maximum_fund_benefits", outcome.draw.maximum_from_fund);
    sheet.figure("next_funding_agency_balance", closing.funding_agency);
    for (name, next, growing, rate) in [
        (
            "next_separately_identified",
            closing.separately_identified,
            closing.separately_identified,
            period.assumed_rate,
        ),
        ("next_prepayment_credit", closing.prepayment_credit, outcome.earning_prepayment, period.prepayment_return),
        (
            "next_permitted_unfunded_accruals",
            closing.unfunded_accruals,
            closing.unfunded_accruals,
            period.actual_return,
        ),
    ] {
        if rate.is_some() || growing.is_zero() {
            sheet.figure(name, next);
        }
    }
}

fn assignment(support: &mut Support, period: &Period, outcome: &Outcome) {
    let assignment = &outcome.assignment;
    let working = match period.cost {
        Cost::Assigned(_) => "as the actuary gives it".to_owned(),
        Cost::PayAsYouGo { benefits, installments } => {
            format!("{} benefits + {} settlement installments", benefits.grouped(), installments.grouped())
        }
        Cost::Measured { cost, .. } => {
            support.step("Measured cost", "as the actuary gives it", cost);
            for (index, &(label, limit, cost)) in assignment.steps.iter().enumerate() {
                support.step(
                    label,
                    format!("at {} {}", if index == 0 { "least" } else { "most" }, limit.grouped()),
                    cost,
                );
            }
            format!(
                "leaving a deficit of {} and a credit of {}",
                assignment.deficit.grouped(),
                assignment.credit.grouped()
            )
        }
    };
    support.step("Assigned cost", working, assignment.assigned);
}

fn allocation(support: &mut Support, kind: PlanType, period: &Period, outcome: &Outcome) {
    let assigned = outcome.assignment.assigned.grouped();
    if kind == PlanType::PayAsYouGo {
        return support.step("Allocable cost, 50(d)(3)", "all that is assigned", outcome.allocable);
    }
    if let Some(filing_date) = period.filing_date {
        for deposit in &period.deposits {
            let working = format!("made on {}, by the filing date {filing_date}", deposit.date);
            support.step("Deposit, 50(d)(4)", working, deposit.amount);
        }
    }
    let funding =
        [period.deposited(), outcome.funding.prepayment_used, period.fund_separately_identified].map(Money::grouped);
    support.step(
        "Funding",
        format!("{} deposited + {} prepaid - {} set aside", funding[0], funding[1], funding[2]),
        outcome.funding.total,
    );
    if kind == PlanType::Qualified {
        support.step("Allocable cost, 50(d)(1)", "the lesser of assigned cost and funding", outcome.allocable);
    } else {
        support.step(
            "Funding required, 50(d)(2)",
            format!("{assigned} x (100% - {})", period.tax_rate),
            outcome.funding.required,
        );
        let share = format!(
            "{assigned} x {} / {}, at most all",
            outcome.funding.total.grouped(),
            outcome.funding.required.grouped()
        );
        support.step("Cost funded, 50(d)(2)(i)", share, outcome.funding.funded_cost);
        let benefits = outcome.draw.from_fund + outcome.draw.direct;
        let opening = &outcome.opening;
        if !benefits.is_zero() {
            let whole = opening.unfunded_accruals + opening.funding_agency;
            let share =
                format!("{} x {} / {}", benefits.grouped(), opening.unfunded_accruals.grouped(), whole.grouped());
            support.step("Least to pay directly, 50(d)(2)(ii)(A)", share, outcome.draw.minimum_direct);
            let drawn = [outcome.draw.from_fund, outcome.draw.maximum_from_fund, period.replaced].map(Money::grouped);
            support.step(
                "Overdraw, 50(d)(2)(ii)(B)",
                format!("{} drawn - {} permitted - {} replaced", drawn[0], drawn[1], drawn[2]),
                outcome.overdraw,
            );
        }
        support.step(
            "Allocable cost",
            format!("{} - {} overdraw", outcome.funding.funded_cost.grouped(), outcome.overdraw.grouped()),
            outcome.allocable,
        );
    }
    support.step(
        "Separately identified, 50(a)(2)",
        format!("{assigned} - {}", outcome.allocable.grouped()),
        outcome.unallocable,
    );
}

fn amortization(period: &Period, settlements: &Settlements, support: &mut Support) -> Table {
    let mut table = Table::new("Unamortized settlements", &["Movement", "Amount"]);
    table.row(cells!["Opening", settlements.opening]);
    table.row(cells!["Settlements paid", settlements.paid]);
    table.row(cells!["Installments", -settlements.installments]);
    if let Some(rate) = period.assumed_rate {
        table.row(cells![format!("Interest at {rate}"), settlements.interest]);
        let working = format!(
            "{} x {rate} x {}/{MONTHS_IN_YEAR}",
            settlements.before_interest().at_least_zero().grouped(),
            period.months()
        );
        support.step("Interest on settlements", working, settlements.interest);
    }
    table.total(cells!["Closing", settlements.closing()]);
    table
}

fn roll_forward(period: &Period, outcome: &Outcome, support: &mut Support) -> Table {
    let names = ["Separately identified", "Prepayment credit", "Funding agency balance", "Permitted unfunded accruals"];
    let of = |balances: &Balances| {
        [
            balances.separately_identified,
            balances.prepayment_credit,
            balances.funding_agency,
            balances.unfunded_accruals,
        ]
    };
    let zero = Money::ZERO;
    let to_identified = period.fund_separately_identified;
    let applied = outcome.funding.applied;
    let (left, closing) = (of(&outcome.left), of(&outcome.closing));
    let line =
        |label: &str, amounts: [Money; 4]| [Cell::from(label)].into_iter().chain(amounts.map(Cell::from)).collect();
    let mut table = Table::new("Roll-forward", &[&["Movement"], &names[..]].concat());
    table.row(line("Opening", of(&outcome.opening)));
    for (label, amounts) in [
        ("Cost of the period", [outcome.unallocable, -outcome.funding.prepayment_used, applied, outcome.excused]),
        ("Funded above the assigned cost", [zero, outcome.funding.prepaid, zero, zero]),
        ("Separately identified cost funded", [-to_identified, zero, to_identified, zero]),
        ("Benefits paid", [zero, zero, -outcome.draw.from_fund, -outcome.draw.direct]),
        ("Overdraw replaced", [zero, zero, period.replaced, -period.replaced]),
        ("Expenses", [zero, zero, -period.expenses, zero]),
        ("Interest or return", [0, 1, 2, 3].map(|index| closing[index] - left[index])),
    ] {
        if amounts != [zero; 4] {
            table.row(line(label, amounts));
        }
    }
    table.total(line("Closing", closing));
    let rates: [Option<Rate>; 4] = [period.assumed_rate, period.prepayment_return, None, period.actual_return];
    let growing = of(&Balances { prepayment_credit: outcome.earning_prepayment, ..outcome.left });
    let shown = |index: usize| {
        rates[index].map_or_else(
            || Cell::from(if index == 2 && period.earnings.is_some() { "as given" } else { "none given" }),
            Cell::from,
        )
    };
    table.row(cells!["Rate", shown(0), shown(1), shown(2), shown(3)]);
    for index in (0..4).filter(|&index| !left[index].is_zero()) {
        if let Some(rate) = rates[index] {
            let is_part_year = index == 0 && period.months() < MONTHS_IN_YEAR;
            let part = if is_part_year { format!(" x {}/{MONTHS_IN_YEAR}", period.months()) } else { String::new() };
            support.step(
                format!("{}, growth", names[index]),
                format!("{} x {rate}{part}", growing[index].grouped()),
                closing[index] - left[index],
            );
        }
    }
    table
}
