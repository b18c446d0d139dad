//! Workers' compensation: chargebacks, bills, and the actuarial liability.

mod model;
mod sheet;

use std::collections::BTreeSet;

use super::standing::{self, Approved, Choice, Standing, Stood, Subject};
use super::{Worksheet, unfunded};
use crate::base::calendar::{Calendar, Date};
use crate::base::message::{RecordKind, give, say};
use crate::base::money::{Money, Rate};
use crate::base::names::{FundId, Unit};
use crate::base::problem::{Code, Problem, Problems};
use crate::book::Book;
use crate::book::feca::{self, Basis, Chargeback, Estimate, Feca, Level, MOST_QUARTERS, Payment};
use crate::book::federal::Federal;
use crate::ledger::event::{Event, Support};
use crate::measure::made::Made;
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

#[derive(Default)]
pub struct Outcome {
    pub made: Made,
    pub estimated: Vec<Estimated>,
}

pub fn measure(book: &Book, federal: &Federal, standing: &Standing, problems: &Problems) -> Outcome {
    let feca = &federal.feca;
    let mut outcome = Outcome::default();
    let mut measurements = Vec::new();
    for estimate in feca.estimates.iter().filter(|estimate| book.heading.covers(estimate.date)) {
        let locked = standing.feca(estimate.date, &estimate.fund);
        let settled = match (estimate.basis, locked) {
            (Basis::Model(_), Some(approved)) if !estimate.remeasure => {
                Some(stand(book, feca, estimate, approved, problems))
            }
            _ => problems.keep(afresh(book, feca, estimate, locked, problems)),
        };
        let Some(Settled { posted, kept, stood }) = settled else { continue };
        let event = Event::new("feca_estimated", estimate.date, estimate.unit(), &estimate.place);
        measurements.push(event.with("liability", posted.estimated.liability).supported_by(posted.support));
        outcome.made.worksheets.push(posted.sheet);
        outcome.estimated.push(posted.estimated);
        outcome.made.estimates.extend(kept);
        // An estimate that is now divided among cost centers is set beside the approved one as a whole.
        let is_same = |known: &&mut Stood| stood.as_ref().is_some_and(|stood| stood.subject == known.subject);
        let is_divided = feca.estimates.iter().any(|other| estimate.shares_fund_with(other));
        match outcome.made.stood.iter_mut().find(is_same) {
            Some(known) if is_divided => {
                known.today = [known.today, stood.and_then(|stood| stood.today)].into_iter().sum()
            }
            _ => outcome.made.stood.extend(stood),
        }
    }
    let chargebacks = feca.chargebacks.iter().filter(|record| Some(record.period_end) >= book.heading.start());
    outcome.made.events.extend(chargebacks.filter_map(charge));
    outcome.made.events.extend(feca.payments.iter().flat_map(fund_and_pay));
    outcome.made.events.extend(unfunded::for_whole_funds(book, federal, measurements, &["liability"]));
    outcome
}

fn charge(record: &Chargeback) -> Option<Event> {
    let unit = Unit {
        fund: record.fund.clone()?,
        cost_center: record.cost_center.clone(),
        dimensions: record.dimensions.clone(),
    };
    let event = Event::new("feca_charged", record.period_end, unit, &record.place)
        .with("medical", record.medical)
        .with("compensation", record.compensation);
    Some(event.supported_by(Support::given(&record.place)))
}

/// A bill is funded as it is paid, unless the book gives an earlier day.
fn fund_and_pay(payment: &Payment) -> Vec<Event> {
    let event = |kind, date| {
        Event::new(kind, date, payment.unit.clone(), &payment.place)
            .with("amount", payment.amount)
            .supported_by(Support::given(&payment.place))
    };
    let paid = event("feca_paid", payment.date);
    match payment.funded {
        Some(funded) => vec![event("feca_funded", funded), Event { flags: vec!["funded_earlier"], ..paid }],
        None => vec![paid],
    }
}

/// An estimate with its worksheet and its arithmetic.
struct Computed {
    estimated: Estimated,
    sheet: Worksheet,
    support: Support,
}

/// What is posted for an estimate, what the register keeps of it, and how it fared if it was locked.
struct Settled {
    posted: Computed,
    kept: Option<standing::Estimate>,
    stood: Option<Stood>,
}

fn afresh(
    book: &Book,
    feca: &Feca,
    estimate: &Estimate,
    locked: Option<&Approved>,
    problems: &Problems,
) -> Result<Settled, Problem> {
    let posted = compute(book, feca, estimate, problems)?;
    let liability = posted.estimated.liability;
    let kept = match estimate.basis {
        Basis::Given(_) => None,
        Basis::Model(level) => Some(standing::Estimate {
            subject: Subject::Feca { date: estimate.date, fund: Some(estimate.fund.clone()) },
            choice: Choice::Level(level),
            amount: liability,
            workings: posted.sheet.workings(),
        }),
    };
    let stood = locked.map(|approved| approved.stood(Some(liability), true, &estimate.place));
    Ok(Settled { posted, kept, stood })
}

/// The approved result of the model, whatever chargebacks and ratios have come since.
fn stand(book: &Book, feca: &Feca, estimate: &Estimate, approved: &Approved, problems: &Problems) -> Settled {
    let Estimate { date, fund, place, .. } = estimate;
    let liability = approved.estimate.amount;
    let today = compute(book, feca, estimate, &Problems::default()).ok();
    let stood = approved.stood(today.as_ref().map(|today| today.estimated.liability), false, place);
    let mut basis = estimate.basis;
    if let (Choice::Level(level), Basis::Model(chosen)) = (&approved.estimate.choice, basis)
        && *level != chosen
        && stood.differs()
    {
        let cause = say!(
            locked_estimate_edited =
                "this estimate is locked as the {level} one, so choice = \"{chosen}\" is not posted",
            level,
            chosen
        );
        problems.warn(
            Code::Standing,
            place,
            cause,
            "if the estimate was an error, add «remeasure = true»; if not, undo the edit",
        );
        basis = Basis::Model(*level);
    }
    let sheet = Worksheet::new("feca", TITLE, *date, place).of_fund(fund).filled_with(&approved.estimate.workings);
    let posted = match today.filter(|today| today.estimated.liability == liability) {
        Some(same) => Computed { sheet, ..same },
        None => Computed {
            estimated: Estimated { date: *date, fund: fund.clone(), basis, liability, model: None },
            sheet,
            support: approved.support("feca.liability", place),
        },
    };
    Settled { posted, kept: Some(approved.estimate.clone()), stood: Some(stood) }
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
                let remedy = say!("add them to the book, from Labor's model for that year")
                    .with_lines(feca::block_to_fill(year))
                    .leading_to(give(RecordKind::FecaRatios).with("year", year));
                Problem::error(
                    Code::MissingRatios,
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
            Code::FecaSigns,
            &estimate.place,
            cause,
            "check the chargebacks' signs, or give the liability as `amount`",
        ));
    }
    let mut sheet = Worksheet::new("feca", TITLE, estimate.date, &estimate.place).of_fund(&estimate.fund);
    if feca.estimates.iter().any(|other| estimate.shares_fund_with(other)) {
        sheet.scope = estimate.unit().to_string();
    } else if by_fund {
        sheet.scope = estimate.fund.to_string();
    }
    sheet::lay_out(&mut sheet, estimate, model.as_ref(), liability);
    let estimated =
        Estimated { date: estimate.date, fund: estimate.fund.clone(), basis: estimate.basis, liability, model };
    Ok(Computed { estimated, sheet, support })
}

/// Labor's guidance: rising payments and young agencies point to the high estimate, falling payments to the low.
fn warn(estimate: &Estimate, chosen: Level, model: &Model, problems: &Problems) {
    let strong = Rate::percent(STRONG_TREND_PERCENT);
    let pointed = model.trend().and_then(|trend| match trend {
        _ if trend >= strong => Some((Level::High, say!(risen = "risen {trend}", trend))),
        _ if trend <= Rate::ZERO - strong => {
            Some((Level::Low, say!(fallen = "fallen {trend}", trend = Rate::ZERO - trend)))
        }
        _ => None,
    });
    if let Some((level, moved)) = pointed.filter(|&(level, _)| level != chosen) {
        let cause = say!(
            feca_trend =
                "yearly payments have {moved} over the model's quarters, a trend against the {chosen} estimate",
            moved,
            chosen
        );
        problems.warn(
            Code::FecaTrend,
            &estimate.place,
            cause,
            say!("consider «choice = \"{level}\"», or address the trend in `reason`", level),
        );
    }
    if chosen != Level::High && estimate.young.unwrap_or(model.quarters_known < MOST_QUARTERS) {
        let cause = say!(
            young_agency = "Labor says that a young agency should choose the high estimate; this one has \
                 {quarters} quarters of chargebacks",
            quarters = model.quarters_known
        );
        problems.warn(
            Code::FecaYoung,
            &estimate.place,
            cause,
            "set «choice = \"high\"», or «young = false» if the agency is older than its records",
        );
    }
    if model.records.last().is_some_and(|newest| newest.period_end <= estimate.date.month_end_after(-12)) {
        problems.warn(
            Code::FecaStale,
            &estimate.place,
            say!(stale_chargebacks = "the newest chargeback is a year or more older than this estimate"),
            say!("add the latest chargeback reports").leading_to(RecordKind::FecaChargeback),
        );
    }
}
