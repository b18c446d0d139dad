//! Checks of the accrual on the day that is checked.

use std::collections::BTreeSet;

use super::payroll::no_payroll;
use super::pers::add_payroll;
use super::year::YearEnd;
use super::{Finding, advice_or, regular};
use crate::base::calendar::Date;
use crate::base::message::{Action, Message, RecordKind, counted, first_few, give, joined, say};
use crate::base::names::FundId;
use crate::base::pay_calendar::{Elapsed, PayCalendar};
use crate::book::Costs;
use crate::ledger::journal::{AccountType, Entry, TrialBalance};
use crate::measure::accrual::Accrued;
use crate::measure::accrual::stand::Kinds;
use crate::measure::pers::unpaid_pay_dates;
use crate::measure::standing::Share;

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
        let latest = schedule.last_expensed(at.date).filter(|&end| at.contains(end))?;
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
        let what = say!(regular_accrual = "accrual");
        let warning = regular::ask(&what, &overdue, |day| {
            say!(
                "{add}, or set «accrue = \"monthly\"» or \"quarterly\" under {payroll}",
                add = add_accrual(day),
                payroll = RecordKind::Payroll
            )
        })?;
        return Some(warning.with_earlier_subject(regular::lacking(&what, &[latest])));
    }
    if at.accrued().is_some() {
        return None;
    }
    Some(Finding::skipped(say!(
        "Nothing is accrued at {date}; an accrual is due at {end}",
        date = at.date,
        end = at.end
    )))
}

fn add_accrual(date: Date) -> Message {
    regular::add_dated(give(RecordKind::Accrual), date)
}

/// A period that ends on the day itself leaves nothing to accrue.
fn is_paid_up(at: &YearEnd, day: Date) -> bool {
    let schedules = &at.run.measured.payroll.schedules;
    let mut latest = schedules.iter().map(|schedule| schedule.last_expensed(day));
    at.run.book.federal().is_some() && latest.all(|end| end.is_some_and(|end| day.weekdays_since(end) == 0))
}

pub fn federal(at: &YearEnd) -> Finding {
    let book = &at.run.book;
    if book.payroll.is_empty() && at.accrued().is_none() {
        return no_payroll();
    }
    if let Some(finding) = within_the_year(at) {
        return finding;
    }
    let unpaid = unpaid(at);
    match at.accrued() {
        Some(accrued) => accrued_well(at, accrued, &unpaid),
        None if unpaid.is_empty() => Finding::skipped("No pay period ends in the year"),
        None => not_accrued(at, &unpaid),
    }
}

fn not_accrued(at: &YearEnd, unpaid: &[Unpaid]) -> Finding {
    let mut sources = Vec::new();
    let mut doubts = Vec::new();
    let mut is_posted_here = false;
    for days in unpaid {
        let payroll = &at.run.book.payroll[days.source];
        let left = say!(
            weekdays_not_accrued = "The last pay period{of} ends on {end}, leaving {weekdays} with no accrual",
            of = payroll.of(),
            end = days.latest,
            weekdays = counted(days.weekdays(), "weekday")
        );
        if days.weekdays() > 0 {
            is_posted_here |= payroll.post;
            doubts.push(left.clone());
        }
        sources.push(left);
    }
    let figures = say!(sources_not_accrued = "{sources}", sources = joined(sources, ". "));
    let finding = Finding::tie(doubts.is_empty(), figures, add_accrual(at.date));
    // A provider that posts the pay may post its accrual too.
    if is_posted_here { finding } else { finding.signable_for(doubts) }
}

/// The part of a pay period that was accrued for a source, if its accrual was computed.
fn share_of<'a>(at: &YearEnd, accrued: &'a Accrued, source: usize) -> Option<&'a Share> {
    let name = &at.run.book.payroll[source].name;
    let periods = &at.run.measured.payroll.schedules[source].periods;
    let named = accrued.shares.iter().find(|share| share.source == *name);
    named.or_else(|| {
        accrued.shares.iter().find(|share| share.source.as_str().is_empty() && periods.contains_key(&share.base))
    })
}

/// The funds with recurring pay in a source's last period.
fn paying<'a>(at: &YearEnd<'a>, days: &Unpaid) -> Vec<&'a FundId> {
    let mut funds = Vec::new();
    for earnings in &at.run.measured.payroll.earnings {
        if earnings.is_base_of(days.source, days.latest) && !earnings.recurring_pay().is_zero() {
            funds.push(at.run.book.funds.current(&earnings.unit.fund, at.date));
        }
    }
    funds
}

fn accrued_well(at: &YearEnd, accrued: &Accrued, unpaid: &[Unpaid]) -> Finding {
    let date = at.date;
    let mut shares = Vec::new();
    let mut not_by_weekdays = Vec::new();
    let mut uncovered: BTreeSet<&FundId> = BTreeSet::new();
    for days in unpaid {
        if let Some(share) = share_of(at, accrued, days.source) {
            let by_weekdays = days.since(if share.base > date { days.latest } else { share.base }).percent();
            let clause = say!(
                accrued_share =
                    ", {percent} of the period{of} ended {base}; the weekdays left are {by_weekdays} of one",
                percent = share.percent,
                of = at.run.book.payroll[days.source].of(),
                base = share.base,
                by_weekdays
            );
            if share.percent != by_weekdays {
                not_by_weekdays.push(clause.clone());
            }
            shares.push(clause);
        } else if days.weekdays() > 0 {
            uncovered.extend(paying(at, days).into_iter().filter(|fund| !accrued.own.contains(fund)));
        }
    }
    let own = (!accrued.own.is_empty()).then(|| {
        say!(accrual_given_for_funds = "; the book gives that of {funds}", funds = first_few(&accrued.own, 6))
    });
    let figures = say!(
        amount_accrued = "{amount} accrued{shares}{own}",
        amount = accrued.amount(),
        shares = joined(shares, ""),
        own
    );
    if !uncovered.is_empty() {
        let figures = say!(
            funds_not_accrued = "{figures}; nothing is accrued for {funds}, which has pay",
            figures,
            funds = first_few(&uncovered, 6)
        );
        let accrual = give(RecordKind::Accrual).with("date", date);
        let remedy = say!("add an {accrual} with only «date = {date}», or give each fund's `amounts`", accrual, date);
        let doubts =
            uncovered.iter().map(|fund| say!(fund_not_accrued = "Nothing is accrued for {fund} at {date}", fund, date));
        return Finding::fail(figures, remedy).signable_for(doubts.collect());
    }
    if let Some(first) = accrued.doubts.first() {
        let causes = Vec::from_iter(accrued.doubts.iter().map(|doubt| &doubt.cause));
        let figures =
            say!(accrual_doubted = "{figures}; {causes}", figures, causes = joined(causes.iter().take(5), "; "));
        let doubts = causes.iter().map(|cause| say!(accrual_doubt = "At {date}, {cause}", date, cause));
        return Finding::warn(figures, advice_or(first, RecordKind::Accrual)).signable_for(doubts.collect());
    }
    let schedules = &at.run.measured.payroll.schedules;
    if !accrued.shares.is_empty() && unpaid.iter().any(|days| !schedules[days.source].keeps_its_calendar()) {
        let figures = say!(
            accrual_omits_off_cycle_pay = "{figures}; over a tenth of the pay is off-cycle, and in no base",
            figures
        );
        let payroll = RecordKind::Payroll;
        let one_of_several = Message::by_reader(say!("[{payroll}]", payroll), say!("{payroll} of its own", payroll));
        let remedy = say!("give the payroll's `frequency`, or make each pay group a {one_of_several}", one_of_several);
        return Finding::warn(figures, remedy).signable();
    }
    if not_by_weekdays.is_empty() {
        return Finding::pass(figures);
    }
    let remedy = say!("check `percent`, or take it out to accrue by weekdays").leading_to(RecordKind::Accrual);
    Finding::warn(figures, remedy).signable_for(not_by_weekdays)
}

pub fn oregon(at: &YearEnd) -> Finding {
    let Costs::Pers(pers) = &at.run.book.costs else { return Finding::skipped("This is not an Oregon book") };
    if let Some(finding) = within_the_year(at) {
        return finding;
    }
    let date = at.date;
    let pay_dates = unpaid_pay_dates(date, pers, &at.run.measured.extract);
    match at.accrued() {
        Some(_) if pay_dates.is_empty() => {
            let figures = say!(pers_accrual_finds_no_pay = "The accrual finds no pay that is earned and unpaid");
            let remedy = say!("add the next pay date's payroll, with its period_end").leading_to(add_payroll(at));
            Finding::warn(figures, remedy)
                .signable_for(vec![say!(pers_accrual_empty = "No pay is accrued at {date}", date)])
        }
        Some(accrued) => Finding::pass(say!(
            "{amount} accrued on pay of {pay_dates}",
            amount = accrued.amount(),
            pay_dates = first_few(&pay_dates, 4)
        )),
        None if pay_dates.is_empty() => {
            Finding::pass(say!("The book has no pay that is earned by {date} and paid after it", date))
        }
        None => {
            let doubts = pay_dates.iter().map(|&pay_date| contributions_not_accrued(&[pay_date], date)).collect();
            Finding::warn(contributions_not_accrued(&pay_dates, date), add_accrual(date)).signable_for(doubts)
        }
    }
}

fn contributions_not_accrued(pay_dates: &[Date], date: Date) -> Message {
    say!(
        pers_not_accrued = "Pay of {pay_dates} was earned by {date}, and its contributions are not accrued",
        pay_dates = first_few(pay_dates, 4),
        date
    )
}

pub fn reversal(at: &YearEnd) -> Finding {
    let Some(accrued) = at.accrued().filter(|accrued| !accrued.amount().is_zero()) else {
        return Finding::skipped(say!("Nothing is accrued at {date}", date = at.date));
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
    let figures = say!(
        "{accrued} accrued on {date}; {reversed} reversed on {next}",
        accrued = expense(&made),
        date = at.date,
        reversed = -expense(&reversed),
        next
    );
    let agrees = expense(&made) == accrued.amount() && expense(&reversed) == -accrued.amount();
    let remedy = say!(
        "correct the book's own rules on {made} and {reversed}, so that each posts the whole accrual",
        made = kinds.made,
        reversed = kinds.reversed
    );
    Finding::tie(agrees, figures, remedy.leading_to(Action::EditBook))
}
