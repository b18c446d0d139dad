//! Each fund's regular pay periods beside the three before.
//!
//! A fund of three people loses a third of its pay when one retires, and that is no slip. The same fall with as many
//! rows as ever, or with many rows gone, is a wrong column or a file that was cut short.

use std::collections::BTreeMap;

use super::doubt::Doubt;
use crate::base::calendar::Date;
use crate::base::message::{Action, Message, say};
use crate::base::money::{Money, Rounding, median};
use crate::base::names::{CostCenter, FundId};
use crate::input::payroll::Item;
use crate::review::checklist::year::YearEnd;

const PERIODS_BEFORE: usize = 3;
const MOST_PEOPLE: i64 = 2;
/// One person may earn so many times the fund's average.
const MOST_TIMES_AVERAGE: i64 = 3;
/// For each calendar day. A row with more is taken to be the sum of several people.
const MOST_DAILY_PAY: Money = Money::from_cents(100_000);
/// A cost center is missed if it had over a twentieth of the pay.
const LEAST_SHARE: i64 = 20;

#[derive(Clone, Copy, Debug, Default)]
struct Paid {
    /// Without awards and lump sums.
    pay: Money,
    rows: i64,
}

#[derive(Default)]
struct Period<'a> {
    whole: Paid,
    has_lump_sum: bool,
    centers: BTreeMap<&'a CostCenter, Paid>,
}

/// One period of a fund, with its neighbours.
struct Window<'a> {
    before: [&'a Period<'a>; PERIODS_BEFORE],
    now: &'a Period<'a>,
    next: Option<&'a Period<'a>>,
    /// The most that one person is paid in a period.
    most_pay: Money,
}

pub fn regular_periods(at: &YearEnd) -> Vec<Doubt> {
    if at.run.book.federal().is_none() {
        return Vec::new();
    }
    let remedy =
        say!("check that period's extract against the provider's control totals, and its funds and cost centers")
            .leading_to(Action::AddFile);
    let none = Period::default();
    let mut doubts = Vec::new();
    let schedules = &at.run.measured.payroll.schedules;
    let ends: Vec<Vec<Date>> = schedules.iter().map(|schedule| schedule.regular().collect()).collect();
    for ((source, fund), periods) in &by_fund(at) {
        let schedule = &schedules[*source];
        let Some(calendar) = schedule.calendar else { continue };
        let most_pay = MOST_DAILY_PAY.times_whole(calendar.frequency.days().into());
        let ends = &ends[*source];
        let period = |end: &Date| periods.get(end).unwrap_or(&none);
        for (index, end) in ends.iter().enumerate().skip(PERIODS_BEFORE) {
            if !at.contains(*end) || schedule.worked_by(*end) < *end {
                continue;
            }
            let before = std::array::from_fn(|back| period(&ends[index - 1 - back]));
            let window = Window { before, now: period(end), next: ends.get(index + 1).map(period), most_pay };
            let of = at.run.book.payroll[*source].of();
            for oddity in window.oddities() {
                let figures = say!(
                    fund_pay_odd = "Fund {fund}'s pay{of} for the period ending {end} {oddity}",
                    fund,
                    of,
                    end,
                    oddity
                );
                doubts.push(Doubt::new(figures, &remedy));
            }
        }
    }
    doubts
}

/// By source, and by the fund that stands for each in this year.
fn by_fund<'a>(at: &YearEnd<'a>) -> BTreeMap<(usize, &'a FundId), BTreeMap<Date, Period<'a>>> {
    let run = at.run;
    let mut funds: BTreeMap<_, BTreeMap<Date, Period>> = BTreeMap::new();
    for group in run.measured.extract.as_read() {
        let key = &group.key;
        if !run.measured.payroll.schedules.get(key.source).is_some_and(|schedule| schedule.is_usual(key)) {
            continue;
        }
        let fund = run.book.funds.current(&key.unit.fund, at.end);
        let period = funds.entry((key.source, fund)).or_default().entry(key.period_end).or_default();
        period.has_lump_sum |= group.pay.of(Item::OneTimePay).is_positive();
        for paid in [&mut period.whole, period.centers.entry(&key.unit.cost_center).or_default()] {
            paid.pay += group.pay.gross() - group.pay.of(Item::OneTimePay);
            paid.rows += group.rows.iter().map(|span| span.count.cast_signed()).sum::<i64>();
        }
    }
    funds
}

impl Window<'_> {
    fn oddities(&self) -> Vec<Message> {
        let mut before = self.before.map(|period| period.whole);
        before.sort_by_key(|paid| paid.pay);
        let usual = before[PERIODS_BEFORE / 2];
        let now = self.now.whole;
        let mut oddities = Vec::new();
        if !usual.pay.is_positive() {
            return oddities;
        }
        if now.pay.is_over_a_quarter_from(usual.pay) && !self.is_turnover(usual) {
            oddities.push(say!(
                pay_far_from_median = "is {pay}, over 25% from {median}, the median of the three before",
                pay = now.pay,
                median = usual.pay
            ));
        }
        let gone =
            self.before[0].centers.iter().filter(|(center, _)| now.rows > 0 && !self.now.centers.contains_key(*center));
        for (center, last) in gone {
            let pays = self.before.map(|period| period.centers.get(center).map_or(Money::ZERO, |paid| paid.pay));
            let had = median(&pays).unwrap_or_default();
            let have_left = last.rows <= MOST_PEOPLE && had <= self.most_pay.times_whole(last.rows);
            if had.times_whole(LEAST_SHARE) > usual.pay && !have_left {
                oddities.push(say!(
                    pay_lacks_cost_center = "lacks cost center {center:?}, which had {had}",
                    center,
                    had
                ));
            }
        }
        oddities
    }

    /// Whether one or two rows came or went, and could carry the difference. Someone who leaves in the middle of a
    /// period loses pay in it, and the row only in the next. Until that comes, a lump sum for leave shows it.
    fn is_turnover(&self, usual: Paid) -> bool {
        let now = self.now.whole;
        let difference = now.pay - usual.pay;
        let rows = self.before.map(|period| period.whole.rows);
        let people = if difference.is_positive() {
            now.rows - rows.into_iter().min().unwrap_or_default()
        } else {
            let staying = now.rows - i64::from(self.now.has_lump_sum);
            let left = self.next.map_or(staying, |next| next.whole.rows.min(now.rows));
            rows.into_iter().max().unwrap_or_default() - left
        };
        let high_pay = usual.pay.times_over(MOST_TIMES_AVERAGE.into(), usual.rows.max(1).into(), Rounding::Cents);
        let explained = high_pay.min(self.most_pay).times_whole(people.clamp(0, MOST_PEOPLE));
        (now.rows - usual.rows).abs() <= MOST_PEOPLE && difference.abs() <= explained
    }
}
