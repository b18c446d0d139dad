//! Whether each source has all of its regular pay periods, whole.

use std::collections::BTreeSet;

use super::Finding;
use super::year::YearEnd;
use crate::base::calendar::Date;
use crate::base::names::FundId;
use crate::base::pay_calendar::Frequency;
use crate::base::wording::{count, list, some};
use crate::book::payroll::Payroll;
use crate::measure::schedule::Schedule;

const REMEDY: &str = "add their extracts to `files` under [payroll]; for a payroll that has ended, give its `until`";
const THIN_REMEDY: &str = "check that the small period's extract is whole, and in dollars";

#[derive(Default)]
struct Gaps {
    figures: Vec<String>,
    missing: Vec<String>,
    doubts: Vec<String>,
    /// How many of the doubts are of a period that is there, but small.
    thin: usize,
}

pub fn pay_periods(at: &YearEnd) -> Finding {
    let schedules = &at.run.measured.payroll.schedules;
    if schedules.is_empty() {
        return Finding::skipped("The book has no [payroll]");
    }
    // Some source must have been paying when the year began; a later one has nothing before its first period.
    let earliest = schedules.iter().filter_map(Schedule::first_day).min();
    let mut gaps = Gaps::default();
    for (source, (payroll, schedule)) in at.run.book.payroll.iter().zip(schedules).enumerate() {
        let first_day = schedule.first_day().filter(|&first| Some(first) > earliest && first > at.start);
        gaps.find(at, source, payroll, schedule, first_day);
    }
    let figures = list(&gaps.figures, "; ");
    match &gaps {
        Gaps { missing, .. }
            if figures.is_empty() && missing.is_empty() && at.date.days_since(at.start) < Frequency::Monthly.days() =>
        {
            Finding::skipped("No pay period of the year has ended yet")
        }
        _ if figures.is_empty() => {
            Finding::fail(format!("No pay period ends between {} and {}", at.start, at.date), REMEDY).signable()
        }
        Gaps { missing, .. } if !missing.is_empty() => {
            Finding::fail(format!("{figures}; {}", list(missing, "; ")), REMEDY).signable_for(list(missing, "; "))
        }
        Gaps { doubts, thin, .. } if !doubts.is_empty() => {
            let remedy = match *thin {
                0 => REMEDY.to_owned(),
                thin if thin == doubts.len() => THIN_REMEDY.to_owned(),
                _ => format!("{THIN_REMEDY}; for periods that are absent, {REMEDY}"),
            };
            Finding::warn(format!("{figures}; {}", some(doubts, 5)), remedy).signable_for(list(doubts, "; "))
        }
        _ => Finding::pass(format!("{figures}, with none missing")),
    }
}

impl Gaps {
    fn find(&mut self, at: &YearEnd, source: usize, payroll: &Payroll, schedule: &Schedule, first_day: Option<Date>) {
        let (Some(calendar), Some(last)) = (schedule.calendar, schedule.regular().rfind(|&end| end <= at.date)) else {
            return;
        };
        let of = payroll.of();
        let present: Vec<Date> = schedule.regular().filter(|&end| at.contains(end)).collect();
        if let Some(first) = present.first() {
            self.figures.push(format!("{}{of} from {first} to {last}", count(present.len(), "pay period")));
        }
        if !schedule.keeps_its_calendar() {
            self.doubts.push(format!(
                "over a tenth of the pay{of} is off its {} calendar, so check its `frequency`",
                calendar.frequency
            ));
        }
        let unworked = schedule.still_paying().filter(|&end| end >= at.start);
        self.doubts.extend(unworked.map(|end| format!("the period{of} ending {end} begins after `until`")));
        let lag = schedule.periods[&last].usual_pay_date.days_since(last);
        let is_absent = |end: &Date| {
            let start = calendar.frequency.period_start(*end);
            !schedule.periods.contains_key(end) && schedule.worked_by(start) == start && Some(*end) >= first_day
        };
        let eve = at.start.plus_days(-1);
        let last_needed = if payroll.post { at.date } else { at.date.plus_days(-lag) };
        let missing: Vec<Date> = calendar.ends(eve, last_needed).filter(is_absent).collect();
        if !missing.is_empty() {
            self.missing.push(format!("missing are those{of} ending {}", some(&missing, 8)));
        }
        let paid_late = calendar.ends(eve.plus_days(-lag), eve).rev().filter(is_absent);
        self.doubts
            .extend(paid_late.map(|end| format!("last year's period{of} ending {end}, paid in this one, is absent")));

        let regular: Vec<Date> = schedule.regular().collect();
        let is_thin = |pair: &&[Date]| {
            let [before, own] = [0, 1].map(|index| schedule.periods[&pair[index]].gross);
            let after = regular
                .get(regular.partition_point(|end| *end <= pair[1]))
                .map_or(before, |end| schedule.periods[end].gross);
            at.contains(pair[1]) && schedule.worked_by(pair[1]) == pair[1] && own.times_whole(2) < before.min(after)
        };
        let thin: Vec<&[Date]> = regular.windows(2).filter(is_thin).collect();
        self.thin += thin.len();
        self.doubts
            .extend(thin.iter().map(|pair| format!("the period{of} ending {} is under half the usual size", pair[1])));

        // A fund and its successors count as one.
        let funds = &at.run.book.funds;
        let own = at
            .run
            .measured
            .payroll
            .earnings
            .iter()
            .filter(|earnings| earnings.source == source && at.contains(earnings.period_end));
        let paid: BTreeSet<(&FundId, Date)> = own.map(|earnings| (&earnings.unit.fund, earnings.period_end)).collect();
        let lines: BTreeSet<(&FundId, Date)> =
            paid.iter().map(|&(fund, end)| (funds.last_successor(fund), end)).collect();
        for fund in paid.iter().map(|&(fund, _)| fund).collect::<BTreeSet<_>>() {
            for (index, three) in present.windows(3).enumerate() {
                let has = |end: Date| lines.contains(&(funds.last_successor(fund), end));
                let is_last = index + 3 == present.len();
                let lacking = match [0, 1, 2].map(|place| has(three[place])) {
                    [true, false, true] => Some(three[1]),
                    [true, true, false] if is_last => Some(three[2]),
                    _ => None,
                };
                let lacking = lacking.filter(|_| paid.contains(&(fund, three[0])));
                self.doubts
                    .extend(lacking.map(|end| format!("fund {fund} has no pay for the period{of} ending {end}")));
            }
        }
    }
}
