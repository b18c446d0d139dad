//! Whether each source has all of its regular pay periods, whole.

use std::collections::BTreeSet;

use super::Finding;
use super::payroll::no_payroll;
use super::year::YearEnd;
use crate::base::calendar::Date;
use crate::base::message::{Action, Message, RecordKind, counted, first_few, joined, say};
use crate::base::names::FundId;
use crate::base::pay_calendar::Frequency;
use crate::book::payroll::Payroll;
use crate::measure::schedule::Schedule;

#[derive(Default)]
struct Gaps {
    /// The periods that each source has.
    present: Vec<Message>,
    /// Those that each source lacks.
    missing: Vec<Message>,
    /// The same, one by one.
    missing_periods: Vec<Message>,
    doubts: Vec<Message>,
    /// How many of the doubts are of a period that is there, but small.
    thin: usize,
}

fn add_extracts() -> Message {
    let add = Message::by_reader(
        say!("add their extracts to `files` under {payroll}", payroll = RecordKind::Payroll),
        "add the extracts of the missing pay periods",
    );
    say!("{add}; for a payroll that has ended, give its `until`", add)
        .leading_to(Action::AddFile)
        .leading_to(RecordKind::Payroll)
}

pub fn pay_periods(at: &YearEnd) -> Finding {
    let schedules = &at.run.measured.payroll.schedules;
    if schedules.is_empty() {
        return no_payroll();
    }
    // Some source must have been paying when the year began; a later one has nothing before its first period.
    let earliest = schedules.iter().filter_map(Schedule::first_day).min();
    let mut gaps = Gaps::default();
    for (source, (payroll, schedule)) in at.run.book.payroll.iter().zip(schedules).enumerate() {
        let first_day = schedule.first_day().filter(|&first| Some(first) > earliest && first > at.start);
        gaps.find(at, source, payroll, schedule, first_day);
    }
    if gaps.present.is_empty() {
        if gaps.missing.is_empty() && at.date.days_since(at.start) < Frequency::Monthly.days() {
            return Finding::skipped("No pay period of the year has ended yet");
        }
        let figures = say!(
            no_pay_period_in_year = "No pay period ends between {start} and {date}",
            start = at.start,
            date = at.date
        );
        return Finding::fail(figures, add_extracts()).signable();
    }
    let present = joined(&gaps.present, "; ");
    if !gaps.missing.is_empty() {
        let missing = say!(pay_periods_missing = "{sources}", sources = joined(&gaps.missing, "; "));
        let failure = Finding::fail(say!("{present}; {missing}", present, missing), add_extracts());
        return failure.signable_for(gaps.missing_periods).with_earlier_subject(missing);
    }
    if !gaps.doubts.is_empty() {
        let warning =
            Finding::warn(say!("{present}; {doubts}", present, doubts = first_few(&gaps.doubts, 5)), gaps.remedy());
        let subject = say!(pay_periods_subject = "{doubts}", doubts = joined(&gaps.doubts, "; "));
        return warning.signable_for(gaps.doubts).with_earlier_subject(subject);
    }
    Finding::pass(say!("{present}, with none missing", present))
}

impl Gaps {
    fn remedy(&self) -> Message {
        let check = say!("check that the small period's extract is whole, and in dollars").leading_to(Action::AddFile);
        if self.thin == 0 {
            add_extracts()
        } else if self.thin == self.doubts.len() {
            check
        } else {
            say!("{check}; for periods that are absent, {add}", check, add = add_extracts())
        }
    }

    fn find(&mut self, at: &YearEnd, source: usize, payroll: &Payroll, schedule: &Schedule, first_day: Option<Date>) {
        let (Some(calendar), Some(last)) = (schedule.calendar, schedule.regular().rfind(|&end| end <= at.date)) else {
            return;
        };
        let of = payroll.of();
        let present: Vec<Date> = schedule.regular().filter(|&end| at.contains(end)).collect();
        if let Some(first) = present.first() {
            let periods = counted(present.len(), "pay period");
            self.present.push(say!("{periods}{of} from {first} to {last}", periods, of, first, last));
        }
        if !schedule.keeps_its_calendar() {
            self.doubts.push(say!(
                pay_off_frequency =
                    "over a tenth of the pay{of} is off its {frequency} calendar, so check its `frequency`",
                of,
                frequency = calendar.frequency
            ));
        }
        if let Some(end) = schedule.still_paying()
            && end >= at.start
        {
            self.doubts.push(say!(period_after_until = "the period{of} ending {end} begins after `until`", of, end));
        }
        let lag = schedule.periods[&last].usual_pay_date.days_since(last);
        let is_absent = |end: &Date| {
            let start = calendar.frequency.period_start(*end);
            !schedule.periods.contains_key(end) && schedule.worked_by(start) == start && Some(*end) >= first_day
        };
        let eve = at.start.plus_days(-1);
        let last_needed = if payroll.post { at.date } else { at.date.plus_days(-lag) };
        let missing: Vec<Date> = calendar.ends(eve, last_needed).filter(is_absent).collect();
        if !missing.is_empty() {
            self.missing.push(say!(
                source_lacks_periods = "missing are those{of} ending {ends}",
                of,
                ends = first_few(&missing, 8)
            ));
        }
        for end in missing {
            self.missing_periods.push(say!(pay_period_missing = "the period{of} ending {end} is missing", of, end));
        }
        for end in calendar.ends(eve.plus_days(-lag), eve).rev().filter(is_absent) {
            self.doubts.push(say!(
                last_years_period_absent = "last year's period{of} ending {end}, paid in this one, is absent",
                of,
                end
            ));
        }
        self.find_thin_periods(at, payroll, schedule);
        self.find_unpaid_funds(at, source, payroll, &present);
    }

    fn find_thin_periods(&mut self, at: &YearEnd, payroll: &Payroll, schedule: &Schedule) {
        let regular: Vec<Date> = schedule.regular().collect();
        for (index, &end) in regular.iter().enumerate().skip(1) {
            let before = schedule.periods[&regular[index - 1]].gross;
            let after = regular.get(index + 1).map_or(before, |next| schedule.periods[next].gross);
            let is_thin = schedule.periods[&end].gross.times_whole(2) < before.min(after);
            if is_thin && at.contains(end) && schedule.worked_by(end) == end {
                self.thin += 1;
                self.doubts.push(say!(
                    pay_period_thin = "the period{of} ending {end} is under half the usual size",
                    of = payroll.of(),
                    end
                ));
            }
        }
    }

    /// A fund and its successors count as one.
    fn find_unpaid_funds(&mut self, at: &YearEnd, source: usize, payroll: &Payroll, present: &[Date]) {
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
                let end = match [0, 1, 2].map(|place| has(three[place])) {
                    [true, false, true] => three[1],
                    [true, true, false] if is_last => three[2],
                    _ => continue,
                };
                if paid.contains(&(fund, three[0])) {
                    self.doubts.push(say!(
                        fund_lacks_period = "fund {fund} has no pay for the period{of} ending {end}",
                        fund,
                        of = payroll.of(),
                        end
                    ));
                }
            }
        }
    }
}
