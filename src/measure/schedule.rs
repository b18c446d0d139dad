//! Which of a source's pay periods are regular. The accrual, the head counts and the checklist all ask here.

use std::collections::{BTreeMap, BTreeSet};

use crate::base::calendar::Date;
use crate::base::message::{Message, say};
use crate::base::money::{Money, Rate, median};
use crate::base::names::{FundId, Word};
use crate::base::pay_calendar::{Frequency, PayCalendar};
use crate::base::problem::{Code, Problems};
use crate::book::Book;
use crate::book::payroll::{ExpensedOn, Payroll};
use crate::input::payroll::{Extract, Group, GroupKey};

/// How far a weekend and a holiday can move a pay date.
const MOVED_DAYS: i32 = 3;

#[derive(Clone, Copy, Debug)]
pub struct Period {
    pub gross: Money,
    /// The day on which most of it is paid.
    pub usual_pay_date: Date,
}

#[derive(Clone, Debug, Default)]
pub struct Schedule {
    /// `None` without a frequency, or without any pay.
    pub calendar: Option<PayCalendar>,
    /// By their ends, off-cycle ones too.
    pub periods: BTreeMap<Date, Period>,
    pub until: Option<Date>,
    /// A provider posts its pay, and expenses each period only when it pays it.
    is_expensed_when_paid: bool,
    /// Its files give only pay dates, which weekends and holidays move off the calendar.
    is_by_pay_date: bool,
    /// The period end, pay date and coded fund of the rows that were paid on another day than most of their fund's.
    paid_apart: BTreeSet<(Date, Date, FundId)>,
}

/// One for each of the book's sources.
pub fn schedules(book: &Book, extract: &Extract, problems: &Problems) -> Vec<Schedule> {
    let mut runs: Vec<BTreeMap<(Date, Date), Money>> = vec![BTreeMap::new(); book.payroll.len()];
    for group in &extract.groups {
        *runs[group.key.source].entry((group.key.period_end, group.key.pay_date)).or_default() += group.pay.gross();
    }
    let schedules = book.payroll.iter().zip(runs).enumerate().map(|(source, (payroll, runs))| {
        let mut schedule = Schedule::new(&Vec::from_iter(runs), payroll.frequency, payroll.regular, payroll.until);
        schedule.is_expensed_when_paid = payroll.expensed_on == Some(ExpensedOn::PayDate);
        schedule.paid_apart = paid_apart(book, extract, source);
        schedule.is_by_pay_date =
            book.federal().is_none() && schedule.periods.iter().all(|(end, period)| period.usual_pay_date == *end);
        if !schedule.keeps_its_calendar() {
            warn_of_off_cycle_pay(&schedule, payroll, problems);
            // Sums by the month or the quarter were read before a book could name its calendar.
            if payroll.source.frequency.is_none() && payroll.regular.is_none() {
                schedule.calendar = schedule.by_the_month().or(schedule.calendar);
            }
        }
        warn_of_pay_after_the_end(&schedule, payroll, problems);
        schedule
    });
    schedules.collect()
}

/// One fund may always be paid a day after another, so each has its own usual day. Of two equal runs, it is the earlier.
fn paid_apart(book: &Book, extract: &Extract, source: usize) -> BTreeSet<(Date, Date, FundId)> {
    let groups = || extract.groups.iter().filter(|group| group.key.source == source);
    let mut runs: BTreeMap<(Date, &FundId), BTreeMap<Date, Money>> = BTreeMap::new();
    for Group { key, pay, .. } in groups() {
        let fund = book.funds.bearing_pay(&key.unit.fund, key.period_start);
        *runs.entry((key.period_end, fund)).or_default().entry(key.pay_date).or_default() += pay.gross();
    }
    runs.retain(|_, days| days.len() > 1);
    let mut apart = BTreeSet::new();
    for Group { key, .. } in groups() {
        let fund = book.funds.bearing_pay(&key.unit.fund, key.period_start);
        let Some(days) = runs.get(&(key.period_end, fund)) else { continue };
        let usual = days.iter().rev().max_by_key(|(_, gross)| **gross);
        if usual.is_some_and(|(&day, _)| day != key.pay_date) {
            apart.insert((key.period_end, key.pay_date, key.unit.fund.clone()));
        }
    }
    apart
}

impl Schedule {
    /// `runs` gives gross pay by period end and pay date, in order.
    pub fn new(
        runs: &[((Date, Date), Money)],
        frequency: Option<Frequency>,
        regular: Option<Date>,
        until: Option<Date>,
    ) -> Schedule {
        let periods = runs.chunk_by(|a, b| a.0.0 == b.0.0).filter_map(|runs| {
            let &((end, usual_pay_date), _) = runs.iter().rev().max_by_key(|(_, gross)| *gross)?;
            Some((end, Period { gross: runs.iter().map(|(_, gross)| *gross).sum(), usual_pay_date }))
        });
        let mut schedule = Schedule { periods: periods.collect(), until, ..Schedule::default() };
        schedule.calendar = frequency.and_then(|frequency| match regular {
            Some(anchor) => Some(PayCalendar::new(frequency, anchor)),
            None => schedule.fullest(frequency),
        });
        schedule
    }

    fn pay_on(&self, is_on: impl Fn(Date) -> bool) -> Money {
        self.periods.iter().filter(|(end, _)| is_on(**end)).map(|(_, period)| period.gross.abs()).sum()
    }

    /// The cycle that holds most of the pay.
    fn fullest(&self, frequency: Frequency) -> Option<PayCalendar> {
        let mut cycles: Vec<PayCalendar> = Vec::new();
        for &end in self.periods.keys() {
            if !cycles.iter().any(|cycle| cycle.has(end)) {
                cycles.push(PayCalendar::new(frequency, end));
            }
        }
        cycles.into_iter().max_by_key(|cycle| self.pay_on(|end| cycle.has(end)))
    }

    fn pay_off(&self, calendar: PayCalendar) -> Money {
        let leeway = if self.is_by_pay_date { MOVED_DAYS } else { 0 };
        self.pay_on(|end| !(-leeway..=leeway).any(|days| calendar.has(end.plus_days(days))))
    }

    /// Whether at most a tenth of the pay is off it.
    fn fits(&self, calendar: PayCalendar) -> bool {
        self.pay_off(calendar).times_whole(10) <= self.pay_on(|_| true)
    }

    /// If it does not, its regular periods leave out much of its pay.
    pub fn keeps_its_calendar(&self) -> bool {
        self.calendar.is_none_or(|calendar| self.fits(calendar))
    }

    fn by_the_month(&self) -> Option<PayCalendar> {
        let month_end = self.periods.keys().find(|end| end.is_month_end())?;
        let calendars =
            [Frequency::Monthly, Frequency::SemiMonthly].map(|frequency| PayCalendar::new(frequency, *month_end));
        calendars.into_iter().find(|&calendar| self.fits(calendar))
    }

    pub fn is_regular(&self, period_end: Date) -> bool {
        self.calendar.is_none_or(|calendar| calendar.has(period_end))
    }

    /// The same, allowing for a weekend or a holiday where the files give only pay dates.
    pub fn is_near_regular(&self, period_end: Date) -> bool {
        let leeway = if self.is_by_pay_date { MOVED_DAYS } else { 0 };
        (-leeway..=leeway).any(|days| self.is_regular(period_end.plus_days(days)))
    }

    /// The ends of the regular periods that have pay.
    pub fn regular(&self) -> impl DoubleEndedIterator<Item = Date> + Clone {
        self.periods.keys().copied().filter(|&end| self.is_regular(end))
    }

    /// The day on which a period's pay is an expense in the ledger. One that is not in the files lags like `known`.
    pub fn expensed(&self, period_end: Date, known: Date) -> Date {
        match self.periods.get(&known).filter(|_| self.is_expensed_when_paid) {
            Some(period) => period_end.plus_days(period.usual_pay_date.days_since(known)),
            None => period_end,
        }
    }

    /// The latest regular period that is an expense by that day.
    pub fn last_expensed(&self, date: Date) -> Option<Date> {
        self.regular().rfind(|&end| self.expensed(end, end) <= date)
    }

    /// Whether rows were paid on the day on which most of their fund's pay for the period was.
    pub fn is_usual(&self, key: &GroupKey) -> bool {
        !self.paid_apart.contains(&(key.period_end, key.pay_date, key.unit.fund.clone()))
    }

    /// The first day of its first regular period.
    pub fn first_day(&self) -> Option<Date> {
        Some(self.calendar?.frequency.period_start(self.regular().next()?))
    }

    /// The latest regular period that begins after `until`, unless it is small enough to be a correction.
    pub fn still_paying(&self) -> Option<Date> {
        if self.is_by_pay_date {
            return None;
        }
        let frequency = self.calendar?.frequency;
        let until = self.until?;
        let is_after = |end: &Date| frequency.period_start(*end) > until;
        let worked = self.regular().filter(|end| !is_after(end)).map(|end| self.periods[&end].gross);
        let usual = median(&Vec::from_iter(worked)).unwrap_or_default();
        self.regular().filter(is_after).rfind(|end| self.periods[end].gross.times_whole(2) > usual)
    }

    /// That day, or its last day of work if that is earlier.
    pub fn worked_by(&self, date: Date) -> Date {
        self.until.map_or(date, |until| until.min(date))
    }
}

/// A mistyped `until` would stop a source's accruals in silence.
fn warn_of_pay_after_the_end(schedule: &Schedule, payroll: &Payroll, problems: &Problems) {
    let Some((until, last)) = schedule.until.zip(schedule.still_paying()) else { return };
    let cause = say!(
        pay_after_until =
            "the work{of} ends on {until}, but it has regular pay for the period ending {last}, and none is accrued",
        of = payroll.of(),
        until,
        last
    );
    let remedy = "set `until` to its last day of work, or take the key out";
    problems.warn(Code::PayAfterUntil, &payroll.source.place, cause, remedy);
}

fn warn_of_off_cycle_pay(schedule: &Schedule, payroll: &Payroll, problems: &Problems) {
    let Some(calendar) = schedule.calendar else { return };
    let ends: Vec<Date> = schedule.periods.keys().copied().collect();
    let mut spacings: Vec<i32> = ends.windows(2).map(|pair| pair[1].days_since(pair[0])).collect();
    spacings.sort_unstable();
    let off = schedule.pay_off(calendar);
    let spacing = spacings
        .get(spacings.len() / 2)
        .map(|days| say!(usual_spacing = "; its periods are mostly {days} days apart", days));
    let cause = say!(
        off_cycle_pay = "pay{of} of {off}, {share} of all, is off-cycle: off the {frequency} calendar that \
             has a period ending {end}{spacing}",
        of = payroll.of(),
        off,
        share = Rate::of(off, schedule.pay_on(|_| true)).unwrap_or_default(),
        frequency = calendar.frequency,
        end = calendar.latest_by(ends[ends.len() - 1]),
        spacing,
    );
    let fitting =
        Frequency::ALL.iter().rev().find(|&&other| schedule.fullest(other).is_some_and(|other| schedule.fits(other)));
    let frequency = fitting.map_or("`frequency`".into(), |other| say!("frequency = \"{other}\"", other));
    let remedy = say!(
        "if it is one payroll, give {frequency}; if there are two pay groups or calendars, make each a {payroll_table} with its `name`; \
         if a date is mistyped, correct it",
        frequency,
        payroll_table = Message::by_reader("[[payroll]]", "payroll")
    );
    problems.warn(Code::OffCycle, &payroll.source.place, cause, remedy);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_cycle_with_most_pay_is_regular_however_small_one_of_its_periods() {
        let day = |text: &str| Date::read(text).unwrap();
        let runs = [("2026-08-22", 400), ("2026-09-05", 400), ("2026-09-19", 5), ("2026-09-23", 500)];
        let runs = runs.map(|(end, dollars)| ((day(end), day(end)), Money::from_cents(dollars * 100)));
        let schedule = Schedule::new(&runs, Some(Frequency::Biweekly), None, None);
        assert_eq!(Vec::from_iter(schedule.regular()), ["2026-08-22", "2026-09-05", "2026-09-19"].map(day));
        assert_eq!(schedule.first_day(), Some(day("2026-08-09")));
    }
}
