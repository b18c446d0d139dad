//! Checks of imputed cost and the transfer-out.

use std::collections::{BTreeMap, BTreeSet};

use super::check::with_warnings;
use super::year::YearEnd;
use super::{Check, Finding, Status, regular};
use crate::base::calendar::{Calendar, Date};
use crate::base::message::{Action, Message, RecordKind, give, joined, say};
use crate::base::money::Money;
use crate::base::names::{FundId, Word};
use crate::base::pay_calendar::Frequency;
use crate::base::problem::Place;
use crate::book::factors::FactorSet;
use crate::book::federal::{HeadCount, Program};
use crate::ledger::journal::{Entry, Line};
use crate::ledger::rules::Role;
use crate::measure::imputed::Netted;
use crate::measure::run::Run;

pub const CHECKS: &[Check] = &[
    Check::always("factors", "The year's own cost factors were used", factors),
    Check::always("fehb-counts", "FEHB enrollment was counted", fehb_counts),
    Check::always("imputed-cost", "Imputed cost ties to imputed financing and to the worksheets", imputed_cost),
    Check::always("transfer-out", "No pension transfer-out stands beside imputed pension financing", transfer_out),
];

/// Each program as it was last measured in the year, by that day.
fn netted(run: &Run, date: Date) -> BTreeMap<Program, &Netted> {
    let in_year = |netted: &&Netted| {
        netted.date <= date && Calendar::FEDERAL.year_of(netted.date) == Calendar::FEDERAL.year_of(date)
    };
    run.measured.imputed.iter().filter(in_year).map(|netted| (netted.program, netted)).collect()
}

fn with_opm<'a>(at: &YearEnd<'a>) -> impl Fn(&Entry, &Line) -> bool + use<'a> {
    let opm = at.run.book.rules.chart.named_party("opm").ok();
    move |_, line| Some(line.party) == opm
}

fn factors(at: &YearEnd) -> Finding {
    let sources: BTreeSet<_> = netted(at.run, at.date).into_values().flat_map(|netted| &netted.sources).collect();
    let federal = match at.run.book.federal() {
        Some(federal) if !sources.is_empty() => federal,
        _ => return Finding::skipped("No cost of this year is computed from factors"),
    };
    let cited = sources
        .iter()
        .map(|source| say!(factor_source = "{source} ({place})", source = source.text, place = source.place));
    let figures = say!(
        factors_used = "Factors of fiscal year {year}, source: {sources}",
        year = at.year,
        sources = joined(cited, "; ")
    );
    let own = |place: &Place| place.file == at.run.book.file.place.file;
    let copied = |set: &&FactorSet| {
        set.year < at.year && sources.iter().any(|used| own(&used.place) && used.text == set.source.text)
    };
    match federal.factors.sets().iter().find(copied) {
        Some(set) => Finding::warn(
            say!(
                factors_cite_earlier_source = "{figures}; those of {year} cite the same source",
                figures,
                year = set.year
            ),
            say!("check that the block was not copied from that year").leading_to(RecordKind::Factors),
        )
        .signable(),
        None => Finding::pass(figures),
    }
}

fn fehb_counts(at: &YearEnd) -> Finding {
    with_warnings(at, counts_used(at), forgotten_counts(at))
}

/// The month's end that a count stands for: one that is within a pay period of it.
fn counted_for(date: Date) -> Option<Date> {
    let days = Frequency::Biweekly.days();
    let ends = [date.month_end_after(0), date.month_end_after(-1)];
    ends.into_iter().find(|end| (1 - days..=days).contains(&date.days_since(*end)))
}

/// The entity's count may take the place of the funds' counts, and theirs of the entity's.
fn forgotten_counts(at: &YearEnd) -> Vec<Finding> {
    let funds = &at.run.book.funds;
    let mut lines: BTreeMap<Option<&FundId>, BTreeMap<Date, &HeadCount>> = BTreeMap::new();
    for count in at.run.book.federal().into_iter().flat_map(|federal| &federal.head_counts) {
        if let Some(day) = counted_for(count.date).filter(|&day| day <= at.date) {
            lines.entry(count.fund.as_ref().map(|fund| funds.last_successor(fund))).or_default().insert(day, count);
        }
    }
    let mut warnings = Vec::new();
    for (line, counts) in &lines {
        let Some(latest) = counts.values().last().filter(|count| count.enrolled > 0) else { continue };
        let in_its_place = lines.iter().filter(|(other, _)| other.is_some() != line.is_some());
        let replaced_through = in_its_place.flat_map(|(_, counts)| counts.keys().copied()).max();
        let mut overdue = regular::overdue(at, counts.keys().copied(), 0);
        overdue.retain(|&day| Some(day) > replaced_through);
        let fund = latest.fund.as_ref().map(|fund| funds.current(fund, at.date));
        let (what, record) = match fund {
            Some(fund) => {
                (say!(fehb_count_of_fund = "FEHB count for {fund}", fund), give(RecordKind::Fehb).with("fund", fund))
            }
            None => (say!(fehb_count_of_entity = "FEHB count"), give(RecordKind::Fehb)),
        };
        warnings.extend(regular::ask(&what, &overdue, |day| regular::add_dated(record.clone(), day)));
    }
    warnings
}

fn counts_used(at: &YearEnd) -> Finding {
    let netted = netted(at.run, at.date);
    let Some(fehb) = netted.get(&Program::Fehb).filter(|fehb| !fehb.enrollment.is_empty()) else {
        return Finding::skipped("FEHB cost is not computed from enrollment in this year");
    };
    let counts = fehb.enrollment.iter().map(|(day, enrolled)| say!("{enrolled} on {day}", enrolled, day));
    Finding::pass(say!("Enrolled: {counts}", counts = joined(counts, ", ")))
}

fn imputed_cost(at: &YearEnd) -> Finding {
    with_warnings(at, cost_ties(at), never_measured(at).into_iter().chain(forgotten_costs(at)))
}

/// A book that has `[imputed]`, or gave a `[[cost]]` this year or last, has said how and when it measures.
fn never_measured(at: &YearEnd) -> Option<Finding> {
    let federal = at.run.book.federal()?;
    let gives_costs = federal.costs.iter().any(|cost| Calendar::FEDERAL.year_of(cost.date) >= at.year.previous());
    if federal.imputed.is_some() || gives_costs {
        return None;
    }
    let has_covered_pay = |day| at.run.measured.payroll.year_to(day).iter().any(|pay| pay.category.is_some());
    let due =
        Calendar::FEDERAL.quarter_ends(at.year).into_iter().find(|&end| end <= at.date && has_covered_pay(end))?;
    let figures = say!(imputed_never_measured = "There is covered pay by {due}, and no imputed cost is measured", due);
    let remedy = say!(
        "add {imputed} and the year's {factors}, with «frequency = \"annual\"» if you measure once a year; \
         or give the cost as {cost}",
        imputed = RecordKind::Imputed,
        factors = give(RecordKind::Factors).with("year", at.year),
        cost = give(RecordKind::Cost).with("date", due)
    );
    Some(Finding::warn(figures, remedy).signable())
}

/// Costs that are computed elsewhere, unless `[imputed]` has taken their program over.
fn forgotten_costs(at: &YearEnd) -> Vec<Finding> {
    let Some(federal) = at.run.book.federal() else { return Vec::new() };
    let mut warnings = Vec::new();
    for &program in Program::ALL {
        let given = || federal.costs.iter().filter(|cost| cost.program() == program).map(|cost| cost.date);
        if federal.computes(program) && given().all(|day| day < at.start) {
            continue;
        }
        let overdue = regular::overdue(at, given(), 0);
        let what = say!(cost_of_program = "{program} cost", program);
        let record = give(RecordKind::Cost).with("program", program);
        warnings.extend(regular::ask(&what, &overdue, |day| regular::add_dated(record.clone(), day)));
    }
    warnings
}

fn cost_ties(at: &YearEnd) -> Finding {
    let netted = netted(at.run, at.date);
    let cost = at.activity(Role::ImputedCost, |_, _| true);
    let financing = -at.activity(Role::ImputedFinancing, |_, _| true);
    let from_opm = -at.activity(Role::ImputedFinancing, with_opm(at));
    let measured = netted.values().map(|netted| netted.imputed_financing).sum::<Money>();
    let figures = say!(
        imputed_cost_tie =
            "Imputed cost {cost}; imputed financing {financing}, of which {from_opm} is OPM's; worksheets {measured}",
        cost,
        financing,
        from_opm,
        measured
    );
    if cost != financing || from_opm != measured {
        let remedy = say!("correct the book's own events or rules that post to these accounts");
        return Finding::fail(figures, remedy.leading_to(Action::EditBook));
    }
    if at.is_year_end()
        && let Some(unmeasured) = unmeasured_at_year_end(at, &netted, &figures)
    {
        return unmeasured;
    }
    if netted.is_empty() && cost.is_zero() {
        return Finding::skipped("No imputed cost is measured in this year");
    }
    Finding::pass(figures)
}

fn unmeasured_at_year_end(at: &YearEnd, netted: &BTreeMap<Program, &Netted>, figures: &Message) -> Option<Finding> {
    let end = at.end;
    let cost_of = |program: Program| give(RecordKind::Cost).with("date", end).with("program", program);
    if let Some(&&Netted { program, date, .. }) = netted.values().find(|netted| netted.date < end) {
        let computed = at.run.book.federal().and_then(|federal| federal.imputed.as_ref());
        // A cost that is given beside a computed one would be refused, as double.
        let remedy = if computed.is_some_and(|imputed| imputed.programs.contains(&program)) {
            say!("measure it at {end}: give what the items above ask for", end).leading_to(RecordKind::Imputed)
        } else {
            say!("measure it at {end}: add a {cost} of that date", end, cost = cost_of(program))
        };
        return Some(Finding::fail(
            say!("{figures}; {program} was last measured on {date}", figures, program, date),
            remedy,
        ));
    }
    if at.run.measured.payroll.year_to(end).iter().all(|earnings| earnings.category.is_none()) {
        return None;
    }
    let programs = Vec::from_iter(Program::ALL.iter().copied().filter(|program| !netted.contains_key(program)));
    let &first = programs.first()?;
    let figures = say!(
        imputed_programs_unmeasured = "{figures}; there is covered pay, but no cost is measured for {programs}",
        figures,
        programs = joined(&programs, ", ")
    );
    let remedy = say!(
        "name each in `programs` under {imputed}, with its factors, or give it as {cost}",
        imputed = RecordKind::Imputed,
        cost = cost_of(first)
    );
    let status = if first == Program::Pension { Status::Fail } else { Status::Warn };
    let doubts = programs.iter().map(|program| say!(program_unmeasured = "No cost is measured for {program}", program));
    Some(Finding::new(status, figures, remedy).signable_for(doubts.collect()))
}

fn transfer_out(at: &YearEnd) -> Finding {
    let netted = netted(at.run, at.date);
    let insurance = || netted.values().filter(|netted| netted.program != Program::Pension);
    let financing =
        -at.activity(Role::ImputedFinancing, with_opm(at)) - insurance().map(|netted| netted.imputed_financing).sum();
    let transferred =
        at.activity(Role::TransferOut, with_opm(at)) - insurance().map(|netted| netted.transfer_out).sum();
    let Some(measured) = netted
        .get(&Program::Pension)
        .map(|pension| pension.transfer_out)
        .or((!transferred.is_zero()).then_some(Money::ZERO))
    else {
        return Finding::skipped("No pension cost is measured in this year");
    };
    let figures = say!(
        "Pension transfer-out {transferred} (worksheet {measured}); imputed pension financing {financing}",
        transferred,
        measured,
        financing
    );
    let remedy = say!(
        "take out the book's own event that posts a transfer to OPM: Interpretation 4 ¶11 nets the two over the whole \
         entity"
    )
    .leading_to(Action::EditBook);
    Finding::tie(transferred == measured && (transferred.is_zero() || financing.is_zero()), figures, remedy)
}
