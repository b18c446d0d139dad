//! Checks of the accrual on the day that is checked.

use std::collections::BTreeSet;

use super::year::YearEnd;
use super::{Finding, regular};
use crate::base::calendar::Date;
use crate::base::names::FundId;
use crate::base::pay_calendar::{Elapsed, PayCalendar};
use crate::base::wording::{count, list, some};
use crate::book::Costs;
use crate::ledger::journal::{AccountType, Entry, TrialBalance};
use crate::measure::accrual::Accrued;
use crate::measure::accrual::stand::Kinds;
use crate::measure::pers::unpaid_pay_dates;

/// A source's days that are worked and not yet in any pay period.
struct Unpaid {
    source: usize,
    latest: Date,
    calendar: PayCalendar,
    worked: Date,
}

impl Unpaid {
    fn since(&self, base: Date) -> Elapsed {
        PayCalendar::new(self.calendar.frequency, base).earned_since(base, self.worked)
    }

    fn weekdays(&self) -> i64 {
        self.worked.weekdays_since(self.latest)
    }
}

fn unpaid(at: &YearEnd) -> Vec<Unpaid> {
    let sources = at.run.measured.payroll.schedules.iter().enumerate().filter_map(|(source, schedule)| {
        let latest = schedule.regular().rfind(|&end| at.contains(end))?;
        Some(Unpaid { source, latest, calendar: schedule.calendar?, worked: schedule.worked_by(at.date) })
    });
    sources.collect()
}

/// Before the year's end no accrual is required, but one that she has been making may have been forgotten.
fn within_the_year(at: &YearEnd) -> Option<Finding> {
    if at.is_year_end() {
        return None;
    }
    let mut given: BTreeSet<Date> = at.run.book.accruals.iter().map(|accrual| accrual.date).collect();
    let mut overdue = regular::overdue(at, given.iter().copied(), 0);
    // A day that needs no accrual does not end the habit.
    while let Some(&day) = overdue.iter().find(|&&day| is_paid_up(at, day)) {
        given.insert(day);
        overdue = regular::overdue(at, given.iter().copied(), 0);
    }
    if let Some(&latest) = overdue.last() {
        let remedy = format!(
            "add [[accrual]] with date = {}, or set accrue = \"monthly\" or \"quarterly\" under [payroll]",
            overdue[0]
        );
        // Books hold sign-offs whose codes name the latest day alone.
        let subject = regular::sentence("accrual", &[latest]);
        return Some(Finding::warn(regular::sentence("accrual", &overdue), remedy).signable_for(subject));
    }
    at.accrued()
        .is_none()
        .then(|| Finding::skipped(format!("Nothing is accrued at {}; an accrual is due at {}", at.date, at.end)))
}

/// A period that ends on the day itself leaves nothing to accrue.
fn is_paid_up(at: &YearEnd, day: Date) -> bool {
    let schedules = &at.run.measured.payroll.schedules;
    let mut latest = schedules.iter().map(|schedule| schedule.regular().rfind(|&end| end <= day));
    at.run.book.federal().is_some() && latest.all(|end| end.is_some_and(|end| day.weekdays_since(end) == 0))
}

pub fn federal(at: &YearEnd) -> Finding {
    let book = &at.run.book;
    if book.payroll.is_empty() && at.accrued().is_none() {
        return Finding::skipped("The book has no [payroll]");
    }
    if let Some(finding) = within_the_year(at) {
        return finding;
    }
    let unpaid = unpaid(at);
    match at.accrued() {
        Some(accrued) => accrued_well(at, accrued, &unpaid),
        None if unpaid.is_empty() => Finding::skipped("No pay period ends in the year"),
        None => {
            let said = unpaid.iter().map(|days| {
                let of = book.payroll[days.source].of();
                format!(
                    "The last pay period{of} ends on {}, leaving {} with no accrual",
                    days.latest,
                    count(days.weekdays(), "weekday")
                )
            });
            let owing = || unpaid.iter().filter(|days| days.weekdays() > 0);
            let finding = Finding::tie(
                owing().next().is_none(),
                list(said, ". "),
                format!("add [[accrual]] with date = {}", at.date),
            );
            // A provider that posts the pay may post its accrual too.
            if owing().next().is_some() && owing().all(|days| !book.payroll[days.source].post) {
                finding.signable()
            } else {
                finding
            }
        }
    }
}

fn accrued_well(at: &YearEnd, accrued: &Accrued, unpaid: &[Unpaid]) -> Finding {
    let book = &at.run.book;
    let mut figures = format!("{} accrued", accrued.amount().grouped());
    let mut is_by_weekdays = true;
    let mut uncovered: BTreeSet<&FundId> = BTreeSet::new();
    for days in unpaid {
        let payroll = &book.payroll[days.source];
        let schedule = &at.run.measured.payroll.schedules[days.source];
        let by_period = || {
            accrued
                .shares
                .iter()
                .find(|share| share.source.as_str().is_empty() && schedule.periods.contains_key(&share.base))
        };
        if let Some(share) = accrued.shares.iter().find(|share| share.source == payroll.name).or_else(by_period) {
            let by_weekdays = days.since(if share.base > at.date { days.latest } else { share.base }).percent();
            figures += &format!(
                ", {} of the period{} ended {}; the weekdays left are {by_weekdays} of one",
                share.percent,
                payroll.of(),
                share.base
            );
            is_by_weekdays &= share.percent == by_weekdays;
        } else if days.weekdays() > 0 {
            let paid = at
                .run
                .measured
                .payroll
                .earnings
                .iter()
                .filter(|earnings| earnings.is_base_of(days.source, days.latest));
            let funds = paid
                .filter(|earnings| !earnings.recurring_pay().is_zero())
                .map(|earnings| book.funds.current(&earnings.unit.fund, at.date));
            uncovered.extend(funds.filter(|fund| !accrued.own.contains(fund)));
        }
    }
    if !accrued.own.is_empty() {
        figures += &format!("; the book gives that of {}", some(&Vec::from_iter(&accrued.own), 6));
    }
    if !uncovered.is_empty() {
        let figures =
            format!("{figures}; nothing is accrued for {}, which has pay", some(&Vec::from_iter(uncovered), 6));
        return Finding::fail(
            figures,
            format!("add an [[accrual]] with only date = {}, or give each fund's `amounts`", at.date),
        )
        .signable();
    }
    let is_off_its_calendar = |days: &Unpaid| {
        !accrued.shares.is_empty() && !at.run.measured.payroll.schedules[days.source].keeps_its_calendar()
    };
    match accrued.doubts.first() {
        Some(first) => Finding::warn(
            format!("{figures}; {}", list(accrued.doubts.iter().take(5).map(|doubt| &doubt.cause), "; ")),
            first.advice().to_string(),
        )
        .signable(),
        None if unpaid.iter().any(is_off_its_calendar) => Finding::warn(
            format!("{figures}; over a tenth of the pay is off-cycle, and in no base"),
            "give the payroll's `frequency`, or make each pay group a [[payroll]]",
        )
        .signable(),
        None if is_by_weekdays => Finding::pass(figures),
        None => Finding::warn(figures, "check `percent`, or take it out to accrue by weekdays").signable(),
    }
}

pub fn oregon(at: &YearEnd) -> Finding {
    let Costs::Pers(pers) = &at.run.book.costs else { return Finding::skipped("This is not an Oregon book") };
    let pay_dates = unpaid_pay_dates(at.date, pers, &at.run.measured.extract);
    match (within_the_year(at), at.accrued()) {
        (Some(finding), _) => finding,
        (None, Some(accrued)) if !pay_dates.is_empty() => {
            Finding::pass(format!("{} accrued on pay of {}", accrued.amount().grouped(), some(&pay_dates, 4)))
        }
        (None, Some(_)) => Finding::warn(
            "The accrual finds no pay that is earned and unpaid",
            "add the next pay date's payroll, with its period_end",
        )
        .signable(),
        (None, None) if pay_dates.is_empty() => {
            Finding::pass(format!("The book has no pay that is earned by {} and paid after it", at.date))
        }
        (None, None) => {
            let figures = format!(
                "Pay of {} was earned by {}, and its contributions are not accrued",
                some(&pay_dates, 4),
                at.date
            );
            Finding::warn(figures, format!("add [[accrual]] with date = {}", at.date)).signable()
        }
    }
}

pub fn reversal(at: &YearEnd) -> Finding {
    let Some(accrued) = at.accrued().filter(|accrued| !accrued.amount().is_zero()) else {
        return Finding::skipped(format!("Nothing is accrued at {}", at.date));
    };
    let kinds = Kinds::of(&at.run.book);
    let next = at.date.plus_days(1);
    let posted = |kind: &str, date: Date| {
        let of_kind =
            |entry: &&Entry| entry.date() == date && entry.events().iter().any(|event| event.kind.as_str() == kind);
        let mut balances = TrialBalance::default();
        balances.post(at.run.entries.iter().chain(&at.run.scheduled).filter(of_kind));
        balances
    };
    let made = posted(kinds.made, at.date);
    let reversed = posted(kinds.reversed, next);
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
        format!(
            "correct the book's own rules on {} and {}, so that each posts the whole accrual",
            kinds.made, kinds.reversed
        ),
    )
}
