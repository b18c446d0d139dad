//! Pay that arrives after the accrual that stood for it.
//!
//! The extract for the period ending 19 September is late, so the accrual at 30 September covers that period too, and
//! is locked. When the extract comes, September has already borne its cost. The pay is therefore earned on 1 October,
//! where it meets the accrual's reversal, and only the estimate's error is left, in the new period.

use std::collections::{BTreeMap, BTreeSet};

use super::earnings::{Earnings, employer_shares};
use crate::base::calendar::Date;
use crate::base::money::Money;
use crate::base::names::{FundId, Unit};
use crate::base::pay_calendar::{Frequency, PayCalendar};
use crate::base::problem::Place;
use crate::book::Book;
use crate::ledger::event::{Event, Support};
use crate::ledger::rules::Given;
use crate::measure::accrual::stand::{self, FEDERAL};
use crate::measure::schedule::Schedule;
use crate::measure::standing::{Standing, Subject, cost_by_fund};

/// The regular periods that standing accruals stood for.
pub struct StoodFor<'a> {
    standing: &'a Standing,
    /// By period end, the reversal day of the last accrual that stood for it.
    reversals: BTreeMap<Date, Date>,
}

/// Pay of a period that was approved on its own day, before the rest of the period came.
#[derive(Clone, Debug)]
pub struct Forerunner {
    pub fund: FundId,
    pub period_end: Date,
    /// The day that the rest is earned.
    pub rest_earned: Date,
    pub cost: Money,
}

/// An accrual that was made and reversed before `first_year` can no longer be withdrawn, so it needs no record.
fn stands(book: &Book, standing: &Standing, date: Date) -> bool {
    if Some(date.plus_days(1)) < book.heading.start() {
        return true;
    }
    let record = book.accruals.iter().find(|accrual| accrual.date == date);
    record.is_some_and(|accrual| stand::approved(book, accrual, standing, FEDERAL).is_some())
}

impl<'a> StoodFor<'a> {
    pub fn new(book: &Book, schedules: &[Schedule], standing: &'a Standing) -> StoodFor<'a> {
        let mut reversals: BTreeMap<Date, Date> = BTreeMap::new();
        for (subject, approved) in &standing.estimates {
            let Subject::Accrual { date } = *subject else { continue };
            if !stands(book, standing, date) {
                continue;
            }
            for share in approved.estimate.choice.shares(Money::ZERO) {
                // A source may have been named, or renamed, since.
                let named = book.payroll.iter().position(|payroll| payroll.name == share.source);
                let source =
                    named.or_else(|| schedules.iter().position(|schedule| schedule.periods.contains_key(&share.base)));
                let frequency = source
                    .and_then(|source| schedules[source].calendar)
                    .map_or(Frequency::Biweekly, |calendar| calendar.frequency);
                let ends = PayCalendar::new(frequency, share.base).ends(share.base, date);
                reversals.extend(ends.map(|end| (end, date.plus_days(1))));
            }
        }
        StoodFor { standing, reversals }
    }

    pub fn earned(&self, period_end: Date) -> Date {
        self.reversals.get(&period_end).copied().unwrap_or(period_end)
    }

    /// Moves such pay to the reversal day. What was already approved of it stays, and is taken out of what moves.
    pub fn defer(&self, earnings: &mut [Earnings], place: &Place, given: &mut Vec<Given>) -> Vec<Forerunner> {
        let mut forerunners = Vec::new();
        for (&period_end, &reversal) in &self.reversals {
            let lines = self.standing.lines_of("pay_earned", period_end);
            let approved = cost_by_fund(&lines);
            let paid = earnings.iter().filter(|earnings| earnings.is_posted && earnings.period_end == period_end);
            let funds: BTreeSet<FundId> = paid.map(|earnings| earnings.unit.fund.clone()).collect();
            for fund in funds {
                let is_due = |earnings: &&mut Earnings| {
                    earnings.is_posted && earnings.earned == period_end && earnings.unit.fund == fund
                };
                let due: Vec<&mut Earnings> = earnings.iter_mut().filter(is_due).collect();
                let cost = due.iter().map(|earnings| earnings.pay.gross() + employer_shares(&earnings.pay)).sum();
                if approved.get(&fund) == Some(&cost) {
                    continue;
                }
                due.into_iter().for_each(|earnings| earnings.earned = reversal);
                let Some(&cost) = approved.get(&fund) else { continue };
                let forerunner = Forerunner { fund, period_end, rest_earned: reversal, cost };
                let mut lines = lines.clone();
                lines.retain(|(_, fund), _| *fund == forerunner.fund);
                let replaces = BTreeSet::from([forerunner.fund.clone()]);
                let stays = forerunner.event(period_end, place);
                given.push(Given { event: stays, lines: lines.clone(), negated: false, replaces });
                given.push(Given {
                    event: forerunner.event(reversal, place),
                    lines,
                    negated: true,
                    replaces: BTreeSet::new(),
                });
                forerunners.push(forerunner);
            }
        }
        forerunners
    }
}

impl Forerunner {
    fn event(&self, date: Date, place: &Place) -> Event {
        let mut support = Support::given(place);
        let working =
            format!("approved on {}; the rest came later, and is earned on {}", self.period_end, self.rest_earned);
        support.step("Pay and shares that stay", working, self.cost);
        Event::new("pay_earned", date, Unit::of(&self.fund), place)
            .memo(format!("period ended {}", self.period_end))
            .supported_by(support)
    }
}
