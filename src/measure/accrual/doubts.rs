//! What looks wrong about an accrual that can be computed.

use std::collections::{BTreeMap, BTreeSet};

use super::accrued::Accrued;
use super::base::{Base, Portion};
use crate::base::calendar::Date;
use crate::base::message::{Action, Message, RecordKind, counted, first_few, say};
use crate::base::money::{Money, median};
use crate::base::names::FundId;
use crate::base::problem::{Code, Problem, Problems};
use crate::book::Book;
use crate::book::accrual::Accrual;
use crate::measure::payroll::{Earnings, Payroll};
use crate::measure::standing::Share;

const EARLIER_PERIODS: usize = 3;

/// The base should be regular, and the regular periods after it should be neither absent nor partly posted.
pub fn of_the_period(book: &Book, accrual: &Accrual, base: &Base, payroll: &Payroll) -> Vec<Problem> {
    let source = &book.payroll[base.source];
    let schedule = &payroll.schedules[base.source];
    let mut doubts = Vec::new();
    let mut warn = |cause: Message, remedy: Message| {
        doubts.push(Problem::warning(Code::AccrualBase, &base.place, cause, remedy));
    };
    if !schedule.is_regular(base.end) {
        warn(
            say!(off_cycle_base = "this accrual is scaled from the off-cycle period ending {end}", end = base.end),
            "take `base` out, or give the end of a regular period".into(),
        );
    }
    let mut ends: Vec<Date> = base.calendar.ends(base.end, schedule.worked_by(accrual.date)).collect();
    if !source.post {
        let known = |end: Date| if schedule.periods.contains_key(&end) { end } else { base.end };
        ends.retain(|&end| source.expensed_on.is_some() && schedule.expensed(end, known(end)) <= accrual.date);
        if !ends.is_empty() {
            let cause = say!(
                accrual_covers_expensed = "this accrual{of} covers periods that the provider has expensed, ending \
                     {ends}, which would double them",
                of = source.of(),
                ends = first_few(&ends, 4)
            );
            warn(
                cause,
                say!(
                    "add the extracts of those periods, and give no earlier `base`; or, if that payroll has ended, give \
                 its `until`"
                )
                .leading_to(Action::AddFile),
            );
        }
        return doubts;
    }
    if let Some(end) = ends.iter().find(|end| schedule.periods.contains_key(end)) {
        let cause = say!(
            accrual_covers_pay = "this accrual covers the period ending {end}, for which some pay is already posted",
            end
        );
        warn(
            cause,
            "unless that pay is off-cycle, it is counted twice: add the rest of the period, and make it the base"
                .into(),
        );
    } else if ends.len() > 1 && matches!(base.portion, Portion::Weekdays(_)) {
        let cause = say!(
            stale_base = "this accrual is {percent} of a pay period{of}, since its base ended on {end}",
            percent = base.portion.percent(),
            of = source.of(),
            end = base.end
        );
        warn(
            cause,
            say!(
                "add the extracts for {ends}; or, if that payroll has ended, give its `until`",
                ends = first_few(&ends, 4)
            )
            .leading_to(Action::AddFile),
        );
    }
    doubts
}

/// A base that is over a quarter from the median of the regular periods before it, for the source or for a fund.
pub fn unusual(book: &Book, accrual: &Accrual, base: &Base, payroll: &Payroll) -> Vec<Problem> {
    if base.portion.percent() <= Default::default() {
        return Vec::new();
    }
    let earlier = payroll.schedules[base.source].regular().rev().filter(|&end| end < base.end).take(EARLIER_PERIODS);
    let periods: Vec<Date> = [base.end].into_iter().chain(earlier).collect();
    let own: BTreeSet<&FundId> = accrual.own.iter().map(|own| book.funds.last_successor(&own.unit.fund)).collect();
    // A fund and its successors count as one. `None` is all of them.
    let mut pay: BTreeMap<Option<&FundId>, Vec<Money>> = BTreeMap::new();
    let mut names = BTreeMap::new();
    for (index, &end) in periods.iter().enumerate() {
        for earnings in payroll.earnings.iter().filter(|earnings| earnings.is_base_of(base.source, end)) {
            let line = book.funds.last_successor(&earnings.unit.fund);
            names.entry(line).or_insert(book.funds.current(&earnings.unit.fund, accrual.date));
            if own.contains(line) {
                continue;
            }
            for whose in [None, Some(line)] {
                pay.entry(whose).or_insert_with(|| vec![Money::ZERO; periods.len()])[index] += earnings.recurring_pay();
            }
        }
    }
    let has_one_fund = pay.len() == 2;
    let doubts = pay.iter().filter(|(whose, _)| whose.is_none() || !has_one_fund).filter_map(|(whose, pay)| {
        let usual = median(&pay[1..]).filter(|usual| usual.is_positive() && pay[0].is_over_a_quarter_from(*usual))?;
        let whose = whose.map(|line| say!(for_fund = " for fund {fund}", fund = names[line]));
        let cause = say!(
            unusual_base = "the accrual's base{whose}{of}, the period ending {end}, has gross pay of {pay}, \
             against a median of {usual} in the {periods} before it",
            whose,
            of = book.payroll[base.source].of(),
            end = base.end,
            pay = pay[0],
            usual,
            periods = counted(pay.len() - 1, "regular period")
        );
        let remedy = match pay[0] > usual {
            true => "map awards and lump sums to one_time_pay; or give another `base`, or the fund's own `amounts`",
            false => {
                "add the rows that are missing from that period, or correct its amounts; or give \
                 another `base`, or the fund's own `amounts`"
            }
        };
        Some(Problem::warning(Code::UnusualBase, &base.place, cause, remedy))
    });
    doubts.collect()
}

pub fn warn_of_an_edit(book: &Book, accrual: &Accrual, approved: &[Share], problems: &Problems) {
    for request in &accrual.requests {
        let is_its = |share: &&Share| {
            request.source.is_none_or(|source| approved.len() == 1 || book.payroll[source].name == share.source)
        };
        let is_kept = |share: &Share| {
            request.base.is_none_or(|own| own == share.base) && request.percent.is_none_or(|own| own == share.percent)
        };
        if let Some(share) = approved.iter().find(is_its)
            && !approved.iter().filter(is_its).any(is_kept)
        {
            let cause = say!(
                locked_accrual_edited =
                    "this accrual is locked as {percent} of the period ended {base}, so the edit is not posted",
                percent = share.percent,
                base = share.base
            );
            problems.warn(
                Code::Standing,
                &request.place,
                cause,
                "if the accrual was an error, add «remeasure = true»; if not, undo the edit",
            );
        }
    }
}

/// An expired fund whose accrual is reversed, and never replaced by pay, gives the days it owed to its successor.
pub fn warn_if_unrelieved(book: &Book, accrual: &Accrual, accrued: &Accrued, payroll: &Payroll, problems: &Problems) {
    let date = accrual.date;
    let has_accrued = |fund: &FundId| accrued.by_fund.get(fund).is_some_and(|amount| !amount.is_zero());
    let expiring: Vec<_> =
        book.funds.iter().filter(|fund| fund.expiry() == Some(date) && has_accrued(&fund.id)).collect();
    let straddles = |earnings: &&Earnings| {
        (earnings.period_start..earnings.period_end).contains(&date) && earnings.period_end <= book.through()
    };
    if expiring.is_empty() {
        return;
    }
    let straddling = payroll.earnings.iter().filter(straddles);
    let reached: BTreeSet<&FundId> =
        straddling.filter(|earnings| !earnings.pay.gross().is_zero()).map(|earnings| &earnings.unit.fund).collect();
    for fund in expiring.iter().filter(|fund| !reached.is_empty() && !reached.contains(&fund.id)) {
        let cause = say!(
            straddle_misses_fund =
                "fund {fund:?} accrued pay and expired, but none of the pay period that straddles {date} reaches it",
            fund = fund.id,
            date
        );
        let remedy = match fund.successor {
            Some(_) => say!(
                "set «straddling = \"split\"» under {payroll_table}; «straddling_from = {date}» \
                 leaves earlier years as they are",
                date,
                payroll_table = RecordKind::Payroll
            ),
            None => say!(
                "give it a `successor` and set «straddling = \"split\"» under {payroll_table}",
                payroll_table = RecordKind::Payroll
            ),
        };
        problems.warn(
            Code::StraddlingPeriod,
            &accrual.place,
            cause,
            say!("code the old year's days to it, or {remedy}", remedy),
        );
    }
}
