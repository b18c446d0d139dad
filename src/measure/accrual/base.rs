//! The pay period that each source's accrual is scaled from, and by how much.

use crate::base::calendar::Date;
use crate::base::message::{Message, RecordKind, say};
use crate::base::money::{Money, Rate, Rounding};
use crate::base::names::SourceName;
use crate::base::pay_calendar::{Elapsed, PayCalendar};
use crate::base::problem::{Code, Fault, Place, Problem};
use crate::book::accrual::{Accrual, Request};
use crate::book::payroll::Payroll;
use crate::measure::schedule::Schedule;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Portion {
    Given(Rate),
    Weekdays(Elapsed),
}

#[derive(Clone, Debug)]
pub struct Base {
    pub source: usize,
    pub name: SourceName,
    pub end: Date,
    /// The source's, or one through `end` if the book chose an off-cycle period.
    pub calendar: PayCalendar,
    pub portion: Portion,
    pub place: Place,
}

impl Portion {
    pub fn of(self, amount: Money, rounding: Rounding) -> Money {
        match self {
            Portion::Given(percent) => amount.times(percent, rounding),
            Portion::Weekdays(elapsed) => elapsed.of(amount, rounding),
        }
    }

    pub fn percent(self) -> Rate {
        match self {
            Portion::Given(percent) => percent,
            Portion::Weekdays(elapsed) => elapsed.percent(),
        }
    }
}

fn refusal(date: Date, fault: Fault, place: &Place) -> Problem {
    fault.of(format!("the accrual at {date}"), Code::AccrualBase, place)
}

/// A source has none before its first period, nor once its last day of work has been paid for.
pub fn choose(accrual: &Accrual, sources: &[Payroll], schedules: &[Schedule]) -> Result<Vec<Base>, Problem> {
    let date = accrual.date;
    for request in &accrual.requests {
        let mut own =
            schedules.iter().enumerate().filter(|(source, _)| request.source.is_none_or(|own| own == *source));
        if let Some(base) =
            request.base.filter(|base| !own.clone().any(|(_, schedule)| schedule.periods.contains_key(base)))
        {
            let latest = own.find_map(|(_, schedule)| schedule.regular().rfind(|&end| end <= date));
            let hint = latest.map(|latest| format!("; the latest by then is {latest}")).unwrap_or_default();
            let cause = format!("has base = {base}, but no pay period ends on that day");
            return Err(refusal(
                date,
                Fault::new(cause, format!("give the period_end of a period in the extract{hint}")),
                &request.place,
            ));
        }
    }
    let mut bases = Vec::new();
    for (source, (payroll, schedule)) in
        sources.iter().zip(schedules).enumerate().filter(|(source, _)| accrual.is_for(*source))
    {
        let is_its = |request: &&Request| {
            request.source.is_none() && request.base.is_some_and(|base| schedule.periods.contains_key(&base))
        };
        let request = accrual
            .requests
            .iter()
            .find(|request| request.source == Some(source))
            .or(accrual.requests.iter().find(is_its));
        let place = request.map_or(&accrual.place, |request| &request.place);
        bases.extend(
            of_source(date, request, (source, payroll, schedule), place)
                .map_err(|fault| refusal(date, fault, place))?,
        );
    }
    let has_begun = schedules.iter().any(|schedule| schedule.regular().any(|end| end <= date));
    if bases.is_empty() && !has_begun && !accrual.is_automatic() {
        let remedy = say!(
            "add a {payroll_table} extract with a period that ends by that day, or give the accrual's `amounts`",
            payroll_table = RecordKind::Payroll
        );
        return Err(refusal(date, Fault::new("has no pay period to use as its base", remedy), &accrual.place));
    }
    Ok(bases)
}

fn of_source(
    date: Date,
    request: Option<&Request>,
    (source, payroll, schedule): (usize, &Payroll, &Schedule),
    place: &Place,
) -> Result<Option<Base>, Fault> {
    let Some(calendar) = schedule.calendar else { return Ok(None) };
    let worked = schedule.worked_by(date);
    let end = match (request.and_then(|request| request.base), schedule.last_expensed(date)) {
        (Some(given), _) => given,
        (None, None) if schedule.regular().any(|end| end <= date) => {
            return Err(Fault::new(
                say!(
                    "has no base{of}, since the provider had expensed no period of the files by \
                     then",
                    of = payroll.of()
                ),
                "add the extract of the last period that was paid by that day, or begin later with `accrue_from`",
            ));
        }
        (None, None) => return Ok(None),
        (None, Some(latest)) if schedule.until.is_some_and(|until| until <= latest && until < date) => return Ok(None),
        (None, Some(_)) if !payroll.post && payroll.expensed_on.is_none() => {
            let source = if payroll.of().is_empty() {
                Message::default()
            } else {
                say!(
                    ", in an {accrual_table} with source = {name:?}",
                    name = payroll.name,
                    accrual_table = RecordKind::Accrual
                )
            };
            return Err(Fault::new(
                say!("needs a `base`{of}, since payroll has post = false", of = payroll.of()),
                say!(
                    "give the period_end of the last period that the provider has \
                     expensed{source}; or say when it does, with `expensed_on`",
                    source
                ),
            ));
        }
        (None, Some(latest)) => latest,
    };
    let calendar = if calendar.has(end) { calendar } else { PayCalendar::new(calendar.frequency, end) };
    let portion = match request.and_then(|request| request.percent) {
        Some(percent) => Portion::Given(percent),
        None if end > date => {
            return Err(Fault::new(
                format!("has a base, {end}, that ends after it"),
                "give the `percent` of that period to accrue, or an earlier base",
            ));
        }
        None => Portion::Weekdays(calendar.earned_since(end, worked)),
    };
    Ok(Some(Base { source, name: payroll.name.clone(), end, calendar, portion, place: place.clone() }))
}

/// An off-cycle run pays corrections and awards, not the days since the base, so only a regular period doubles them.
pub fn refuse_doubling(
    accrual: &Accrual,
    bases: &[Base],
    sources: &[Payroll],
    schedules: &[Schedule],
) -> Result<(), Problem> {
    let date = accrual.date;
    for base in bases.iter().filter(|base| sources[base.source].post) {
        let schedule = &schedules[base.source];
        let is_whole = |end: &Date| schedule.periods[end].gross.times_whole(2) >= schedule.periods[&base.end].gross;
        let later = schedule.regular().filter(|&end| base.end < end && end <= date).rfind(is_whole);
        if let Some(period) = later.or((base.end == date && base.portion.percent() > Rate::ZERO).then_some(base.end)) {
            let fault = Fault::new(
                format!(
                    "covers days that the posted pay period ending {period} already covers, which would double them"
                ),
                say!(
                    "set «base = {period}» and accrue only the days after it, or take `base` and \
                     `percent` out",
                    period
                ),
            );
            return Err(refusal(date, fault, &base.place));
        }
    }
    Ok(())
}
