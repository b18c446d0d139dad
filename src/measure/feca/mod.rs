//! Workers' compensation: chargebacks, bills, and the actuarial liability.

mod model;
mod sheet;

use std::collections::BTreeSet;

use super::standing::{self, Approved, Choice, Standing, Subject};
use super::{Measured, Worksheet};
use crate::book::Book;
use crate::book::feca::{self, Basis, Estimate, Feca, Level, MOST_QUARTERS};
use crate::calendar::{Calendar, Date};
use crate::event::{Event, Support};
use crate::money::{Money, Rate};
use crate::names::{FundId, Unit};
use crate::problem::{Problem, Problems};
use crate::wording::add_lines;
pub use model::{Model, check_sequence, history};

pub const TITLE: &str = "Workers' compensation (FECA) liability";

/// A change in yearly payments, from the model's oldest record to its newest, that counts as a strong trend.
const STRONG_TREND_PERCENT: i64 = 25;

#[derive(Clone, Debug)]
pub struct Estimated {
    pub date: Date,
    pub fund: FundId,
    pub basis: Basis,
    pub liability: Money,
    /// Absent where today's model cannot be run, or no longer gives the figure that stands.
    pub model: Option<Model>,
}

pub fn measure(book: &Book, feca: &Feca, standing: &Standing, out: &mut Measured, problems: &Problems) {
    for record in feca.chargebacks.iter().filter(|record| Some(record.period_end) >= book.heading.start()) {
        let Some(fund) = &record.fund else { continue };
        let event = Event::new("feca_charged", record.period_end, Unit::of(fund), &record.place);
        out.events.push(
            event
                .with("medical", record.medical)
                .with("compensation", record.compensation)
                .supported_by(Support::given(&record.place)),
        );
    }
    for payment in &feca.payments {
        let event = Event::new("feca_paid", payment.date, Unit::of(&payment.fund), &payment.place);
        out.events.push(event.with("amount", payment.amount).supported_by(Support::given(&payment.place)));
    }
    for estimate in feca.estimates.iter().filter(|estimate| book.heading.covers(estimate.date)) {
        let locked = standing.feca(estimate.date, &estimate.fund);
        let posted = match (estimate.basis, locked.filter(|_| !estimate.remeasure)) {
            (Basis::Model(_), Some(approved)) => stand(book, feca, estimate, approved, out, problems),
            _ => {
                let Some(today) = problems.keep(compute(book, feca, estimate, problems)) else { continue };
                let liability = today.estimated.liability;
                out.stood.extend(locked.map(|approved| approved.stood(Some(liability), true, &estimate.place)));
                if let Basis::Model(level) = estimate.basis {
                    out.estimates.push(standing::Estimate {
                        subject: Subject::Feca { date: estimate.date, fund: Some(estimate.fund.clone()) },
                        choice: Choice::Level(level),
                        amount: liability,
                        workings: today.sheet.workings(),
                    });
                }
                today
            }
        };
        let event = Event::new("feca_estimated", estimate.date, Unit::of(&estimate.fund), &estimate.place);
        out.events.push(event.with("liability", posted.estimated.liability).supported_by(posted.support));
        out.worksheets.push(posted.sheet);
        out.feca.push(posted.estimated);
    }
}

/// An estimate with its worksheet and its arithmetic.
struct Computed {
    estimated: Estimated,
    sheet: Worksheet,
    support: Support,
}

/// The approved result of the model, whatever chargebacks and ratios have come since.
fn stand(
    book: &Book,
    feca: &Feca,
    estimate: &Estimate,
    approved: &Approved,
    out: &mut Measured,
    problems: &Problems,
) -> Computed {
    let Estimate { date, fund, place, .. } = estimate;
    let liability = approved.estimate.amount;
    let today = compute(book, feca, estimate, &Problems::default()).ok();
    let stood = approved.stood(today.as_ref().map(|today| today.estimated.liability), false, place);
    let mut basis = estimate.basis;
    if let (Choice::Level(level), Basis::Model(chosen)) = (&approved.estimate.choice, basis)
        && *level != chosen
        && stood.differs()
    {
        let cause = format!("this estimate is locked as the {level} one, so choice = \"{chosen}\" is not posted");
        problems.warn(
            "standing",
            place,
            cause,
            "if the estimate was an error, add remeasure = true; if not, undo the edit",
        );
        basis = Basis::Model(*level);
    }
    out.stood.push(stood);
    out.estimates.push(approved.estimate.clone());
    let sheet = Worksheet::new("feca", TITLE, *date, place).filled_with(&approved.estimate.workings);
    match today.filter(|today| today.estimated.liability == liability) {
        Some(same) => Computed { sheet, ..same },
        None => Computed {
            estimated: Estimated { date: *date, fund: fund.clone(), basis, liability, model: None },
            sheet,
            support: approved.support("feca.liability", place),
        },
    }
}

fn compute(book: &Book, feca: &Feca, estimate: &Estimate, problems: &Problems) -> Result<Computed, Problem> {
    let year = Calendar::FEDERAL.year_of(estimate.date);
    // Where several funds are estimated in a year each has its own chargebacks; otherwise the model is the entity's.
    let same_year = feca.estimates.iter().filter(|other| Calendar::FEDERAL.year_of(other.date) == year);
    let by_fund = same_year.map(|other| book.funds.last_successor(&other.fund)).collect::<BTreeSet<_>>().len() > 1;
    let line = book.funds.last_successor(&estimate.fund);
    let records = feca
        .chargebacks
        .iter()
        .filter(|record| !by_fund || record.fund.as_ref().is_some_and(|fund| book.funds.last_successor(fund) == line));
    let model = Model::new(feca, &history(records, estimate.date), estimate, book.heading.rounding);

    let mut support = Support { places: vec![estimate.place.clone()], ..Support::of(&["feca.liability"]) };
    let (liability, model) = match estimate.basis {
        Basis::Given(amount) => (amount, model.ok().filter(|model| !model.levels.is_empty())),
        Basis::Model(level) => {
            let no_ratios = || {
                let remedy =
                    add_lines("add them to the book, from Labor's model for that year:", &feca::block_to_fill(year));
                Problem::error(
                    "missing-ratios",
                    &estimate.place,
                    format!("Labor's {level} ratios for {year} are not known"),
                    remedy,
                )
            };
            if feca.ratios(year, level).is_none() {
                problems.keep(model);
                return Err(no_ratios());
            }
            let model = model?;
            let liability = model.explain(level, &mut support).ok_or_else(no_ratios)?;
            warn(estimate, level, &model, problems);
            (liability, Some(model))
        }
    };
    if liability.is_negative() {
        let cause = format!("credits exceed charges, so the model gives a liability of {}", liability.grouped());
        return Err(Problem::error(
            "feca-quarters",
            &estimate.place,
            cause,
            "check the chargebacks' signs, or give the liability as `amount`",
        ));
    }
    let mut sheet = Worksheet::new("feca", TITLE, estimate.date, &estimate.place);
    sheet.scope = if by_fund { estimate.fund.to_string() } else { String::new() };
    sheet::lay_out(&mut sheet, estimate, model.as_ref(), liability);
    let estimated =
        Estimated { date: estimate.date, fund: estimate.fund.clone(), basis: estimate.basis, liability, model };
    Ok(Computed { estimated, sheet, support })
}

/// Labor's guidance: rising payments and young agencies point to the high estimate, falling payments to the low.
fn warn(estimate: &Estimate, chosen: Level, model: &Model, problems: &Problems) {
    let strong = Rate::percent(STRONG_TREND_PERCENT);
    let pointed = model.trend().and_then(|trend| match trend {
        _ if trend >= strong => Some((Level::High, format!("risen {trend}"))),
        _ if trend <= Rate::ZERO - strong => Some((Level::Low, format!("fallen {}", Rate::ZERO - trend))),
        _ => None,
    });
    if let Some((level, moved)) = pointed.filter(|&(level, _)| level != chosen) {
        let cause =
            format!("yearly payments have {moved} over the model's quarters, a trend against the {chosen} estimate");
        problems.warn(
            "feca-trend",
            &estimate.place,
            cause,
            format!("consider choice = \"{level}\", or address the trend in `reason`"),
        );
    }
    if chosen != Level::High && estimate.young.unwrap_or(model.quarters_known < MOST_QUARTERS) {
        let cause = format!(
            "Labor says that a young agency should choose the high estimate; this one has {} quarters of chargebacks",
            model.quarters_known
        );
        problems.warn(
            "feca-young",
            &estimate.place,
            cause,
            "set choice = \"high\", or young = false if the agency is older than its records",
        );
    }
    if model.records.last().is_some_and(|newest| newest.period_end <= estimate.date.month_end_after(-12)) {
        problems.warn(
            "feca-stale",
            &estimate.place,
            "the newest chargeback is a year or more older than this estimate",
            "add the latest chargeback reports",
        );
    }
}
