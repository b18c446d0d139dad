//! The period-end payroll accrual and its reversal.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::payroll::{self, Payroll, SHARES, StoodFor, employer_shares};
use super::standing::{Approved, Choice, Estimate, Standing, Subject, cost_by_fund};
use super::{Measured, Worksheet};
use crate::book::Book;
use crate::book::federal::{Accrual, Federal};
use crate::calendar::{Date, PAY_PERIOD_DAYS, PAY_PERIOD_WEEKDAYS};
use crate::event::{Event, Support};
use crate::input::payroll::{Item, Pay};
use crate::money::{Money, Rate};
use crate::names::{FundId, Unit};
use crate::problem::{Fault, Problems};
use crate::rules::Given;
use crate::table::{Table, cells};
use crate::wording::{count, some};

#[derive(Clone, Debug)]
pub struct Accrued {
    pub date: Date,
    pub base: Date,
    pub percent: Rate,
    /// Gross pay and employer shares together.
    pub by_fund: BTreeMap<FundId, Money>,
}

impl Accrued {
    pub fn amount(&self) -> Money {
        self.by_fund.values().copied().sum()
    }
}

/// The weekdays after a period, through a day, as a share of a period's ten.
pub fn weekday_percent(base: Date, date: Date) -> Rate {
    Rate::percent(date.weekdays_since(base) * 100 / PAY_PERIOD_WEEKDAYS)
}

pub const TITLE: &str = "Payroll accrual";

/// An accrual as today's inputs give it.
struct Computed {
    accrued: Accrued,
    events: Vec<Event>,
    sheet: Worksheet,
    groups: Vec<usize>,
}

/// The funds that the approved accrual is posted or reversed in, and that the book no longer has.
fn lost_funds(book: &Book, standing: &Standing, date: Date) -> Vec<FundId> {
    let funds = cost_by_fund(&standing.lines_of("pay_accrued", date)).into_keys();
    funds.filter(|fund| book.funds.get(fund).is_none()).collect()
}

fn stands<'a>(book: &Book, accrual: &Accrual, standing: &'a Standing) -> Option<&'a Approved> {
    standing.accrual(accrual.date).filter(|_| !accrual.remeasure && lost_funds(book, standing, accrual.date).is_empty())
}

pub fn stood_for<'a>(book: &Book, federal: &Federal, standing: &'a Standing) -> StoodFor<'a> {
    let spans = federal.accruals.iter().filter_map(|accrual| match stands(book, accrual, standing)?.estimate.choice {
        Choice::Share { base, .. } => Some((base, accrual.date)),
        Choice::Level(_) => None,
    });
    StoodFor::new(standing, spans)
}

pub fn measure(book: &Book, federal: &Federal, standing: &Standing, out: &mut Measured, problems: &Problems) {
    let heading = &book.heading;
    let post = book.payroll.as_ref().is_none_or(|section| section.post);
    let is_posted = |accrual: &&Accrual| heading.covers(accrual.date) || heading.covers(accrual.date.plus_days(1));
    for accrual in federal.accruals.iter().filter(is_posted) {
        let base = base_of(accrual, &out.payroll, post);
        if let Some(approved) = stands(book, accrual, standing) {
            let today = base.ok().map(|base| accrue(book, accrual, base, &out.payroll));
            stand(book, accrual, approved, today, standing, out, problems);
            continue;
        }
        if accrual.remeasure
            && !heading.covers(accrual.date)
            && !standing.lines_of("pay_accrued", accrual.date).is_empty()
        {
            let cause = "this accrual was approved before first_year, so only its reversal could be measured again";
            let remedy = "move first_year back to its year to correct it, or take `remeasure` out";
            problems.error("standing", &accrual.place, cause, remedy);
        }
        let base = match base.and_then(|base| refuse_doubling(accrual, base, &out.payroll, post)) {
            Ok(base) => base,
            Err(_) if out.extract.incomplete => continue,
            Err(fault) => {
                problems.add(fault.of(format!("the accrual at {}", accrual.date), "accrual-base", &accrual.place));
                continue;
            }
        };
        let Computed { accrued, events, sheet, groups } = accrue(book, accrual, base, &out.payroll);
        payroll::require_rates(book, federal, &out.extract, groups.into_iter(), problems);
        warn_of_later_periods(book, accrual, &accrued, &out.payroll, problems);
        warn_if_unrelieved(book, accrual, &accrued, &out.payroll, problems);
        if let Some(approved) = standing.accrual(accrual.date) {
            out.stood.push(approved.stood(Some(accrued.amount()), true, &accrual.place));
            warn_of_lost_funds(accrual, &lost_funds(book, standing, accrual.date), problems);
        }
        out.estimates.push(Estimate {
            subject: Subject::Accrual { date: accrual.date },
            choice: Choice::Share { base, percent: accrued.percent },
            amount: accrued.amount(),
            workings: sheet.workings(),
        });
        out.events.extend(events);
        out.worksheets.push(sheet);
        out.accruals.push(accrued);
    }
}

/// Posts the approved lines, and their exact negatives on the next day.
fn stand(
    book: &Book,
    accrual: &Accrual,
    approved: &Approved,
    today: Option<Computed>,
    standing: &Standing,
    out: &mut Measured,
    problems: &Problems,
) {
    let Estimate { choice: Choice::Share { base, percent }, amount, workings, .. } = &approved.estimate else { return };
    let Accrual { date, place, .. } = accrual;
    let stood = approved.stood(today.as_ref().map(|today| today.accrued.amount()), false, place);
    let edited = accrual.base.is_some_and(|own| own != *base) || accrual.percent.is_some_and(|own| own != *percent);
    if edited && stood.differs() {
        let cause =
            format!("this accrual is locked as {percent} of the period ended {base}, so the edit is not posted");
        problems.warn(
            "standing",
            place,
            cause,
            "if the accrual was an error, add remeasure = true; if not, undo the edit",
        );
    }
    let made = standing.lines_of("pay_accrued", *date);
    let taken_back = standing.lines_of("accrual_reversed", date.plus_days(1));
    // An accrual from before the book is in its opening balances, and only its reversal was ever approved.
    let by_reversal = !book.heading.covers(*date) && !taken_back.is_empty();
    let mut by_fund = cost_by_fund(if by_reversal { &taken_back } else { &made });
    by_fund.values_mut().filter(|_| by_reversal).for_each(|cost| *cost = -*cost);
    let reversal = if by_reversal { taken_back } else { made.clone() };
    for (kind, day, lines, negated) in
        [("pay_accrued", *date, made, false), ("accrual_reversed", date.plus_days(1), reversal, !by_reversal)]
    {
        let event = Event::new(kind, day, Unit::of(&FundId::default()), place)
            .memo(memo(*percent, *base))
            .supported_by(approved.support("accrual.amount", place));
        let replaces = book.funds.0.iter().map(|fund| fund.id.clone()).collect();
        out.given.push(Given { event, lines, negated, replaces });
    }
    let same = today.filter(|today| (today.accrued.base, today.accrued.amount()) == (*base, *amount));
    out.events.extend(same.into_iter().flat_map(|today| today.events));
    let accrued = Accrued { date: *date, base: *base, percent: *percent, by_fund };
    warn_if_unrelieved(book, accrual, &accrued, &out.payroll, problems);
    out.worksheets.push(Worksheet::new("accrual", TITLE, *date, place).filled_with(workings));
    out.estimates.push(approved.estimate.clone());
    out.accruals.push(accrued);
    out.stood.push(stood);
}

fn warn_of_lost_funds(accrual: &Accrual, lost: &[FundId], problems: &Problems) {
    if !lost.is_empty() && !accrual.remeasure {
        let cause = format!("this locked accrual is measured afresh, since the book no longer has {}", some(lost, 6));
        problems.warn("standing", &accrual.place, cause, "to let it stand, put that [[fund]] back");
    }
}

fn memo(percent: Rate, base: Date) -> String {
    format!("{percent} of the period ended {base}")
}

fn base_of(accrual: &Accrual, payroll: &Payroll, post: bool) -> Result<Date, Fault> {
    let date = accrual.date;
    let latest = payroll.periods.range(..=date).next_back().map(|(&period, _)| period);
    let base = match (accrual.base, latest) {
        (Some(base), _) if payroll.periods.contains_key(&base) => base,
        (Some(base), latest) => {
            let hint = latest.map(|latest| format!("; the latest by then is {latest}")).unwrap_or_default();
            return Err(Fault::new(
                format!("has base = {base}, but no pay period ends on that day"),
                format!("give the period_end of a period in the extract{hint}"),
            ));
        }
        (None, None) => {
            return Err(Fault::new(
                "has no pay period to use as its base",
                "add a [payroll] extract with a period that ends by that day",
            ));
        }
        (None, Some(_)) if !post => {
            return Err(Fault::new(
                "needs a `base`, since payroll has post = false",
                "give the period_end of the last period that the provider has expensed",
            ));
        }
        (None, Some(latest)) if payroll.is_off_cycle(latest) => {
            let cause = format!(
                "would scale the period ending {latest}, which is under half the size of the one before: an off-cycle run"
            );
            return Err(Fault::new(cause, "give `base`, the period_end of the last regular period"));
        }
        (None, Some(latest)) => latest,
    };
    if base > date && accrual.percent.is_none() {
        return Err(Fault::new(
            format!("has a base, {base}, that ends after it"),
            "give the `percent` of that period to accrue, or an earlier base",
        ));
    }
    Ok(base)
}

fn refuse_doubling(accrual: &Accrual, base: Date, payroll: &Payroll, post: bool) -> Result<Date, Fault> {
    let date = accrual.date;
    // An off-cycle run pays corrections and awards, not the days since the base.
    let later = payroll
        .periods
        .range(base..)
        .map(|(&period, _)| period)
        .rfind(|&period| base < period && period <= date && !payroll.is_minor(period, base));
    let covered = later.or((base == date && accrual.percent > Some(Rate::ZERO)).then_some(base));
    match covered.filter(|_| post) {
        Some(period) => Err(Fault::new(
            format!("covers days that the posted pay period ending {period} already covers, which would double them"),
            format!("set base = {period} and accrue only the days after it, or take `base` and `percent` out"),
        )),
        None => Ok(base),
    }
}

fn accrue(book: &Book, accrual: &Accrual, base: Date, payroll: &Payroll) -> Computed {
    let (date, rounding) = (accrual.date, book.heading.rounding);
    let percent = accrual.percent.unwrap_or(weekday_percent(base, date));
    let basis = match accrual.percent {
        Some(_) => format!("{percent} of the pay period ended {base}, as the book gives it"),
        None => format!(
            "{percent} of the pay period ended {base}: {} after it, out of 10",
            count(date.weekdays_since(base), "weekday")
        ),
    };
    let mut units: BTreeMap<Unit, (Pay, Vec<usize>)> = BTreeMap::new();
    for earnings in payroll.earnings.iter().filter(|earnings| earnings.period_end == base) {
        let unit = Unit { fund: book.funds.current(&earnings.unit.fund, date).clone(), ..earnings.unit.clone() };
        let (pay, groups) = units.entry(unit).or_default();
        *pay += &earnings.pay;
        groups.push(earnings.group);
    }
    let groups = units.values().flat_map(|(_, groups)| groups).copied().collect();

    let mut events = Vec::new();
    let mut table = Table::new(
        "",
        &["Fund and cost center", "Base gross pay", "Base employer shares", "Accrued pay", "Accrued shares", "Accrued"],
    );
    let (mut by_fund, mut base_total, mut total) = (BTreeMap::new(), Pay::default(), Pay::default());
    let row = |name: String, base: &Pay, accrued: &Pay| {
        cells![
            name,
            base.gross(),
            employer_shares(base),
            accrued.gross(),
            employer_shares(accrued),
            accrued.gross() + employer_shares(accrued)
        ]
    };
    for (unit, (pay, groups)) in units {
        let mut support = Support {
            groups,
            places: vec![accrual.place.clone()],
            ..Support::of(&["accrual.percent", "accrual.amount"])
        };
        support.step("Share of a pay period", &basis, percent);
        let parts = [("gross", Item::BasicPay, pay.gross())]
            .into_iter()
            .chain(SHARES.map(|(name, item)| (name, item, pay[item])));
        let (mut accrued, mut amounts) = (Pay::default(), Vec::new());
        for (name, item, amount) in parts {
            accrued[item] = amount.times(percent, rounding);
            amounts.push((name, accrued[item]));
            if !amount.is_zero() {
                support.step(format!("{unit}, {name}"), format!("{} x {percent}", amount.grouped()), accrued[item]);
            }
        }
        let support = Arc::new(support);
        for (kind, day, sign) in [("pay_accrued", date, 1), ("accrual_reversed", date.plus_days(1), -1)] {
            let event = Event { roles_of: date, ..Event::new(kind, day, unit.clone(), &accrual.place) };
            let event = event.memo(memo(percent, base));
            events.push(
                amounts
                    .iter()
                    .fold(event, |event, &(name, amount)| event.with(name, amount.times_whole(sign)))
                    .supported_by(support.clone()),
            );
        }
        *by_fund.entry(unit.fund.clone()).or_default() += accrued.gross() + employer_shares(&accrued);
        table.row(row(unit.to_string(), &pay, &accrued));
        base_total += &pay;
        total += &accrued;
    }
    table.total(row("Total".to_owned(), &base_total, &total));

    let accrued = Accrued { date, base, percent, by_fund };
    let mut sheet = Worksheet::new("accrual", TITLE, date, &accrual.place);
    sheet.figure("percent", percent);
    sheet.figure("amount", accrued.amount());
    sheet.tables.push(table);
    sheet.notes.push(format!("{basis}. It is reversed on {}.", date.plus_days(1)));
    Computed { accrued, events, sheet, groups }
}

/// The regular periods between the base and the accrual's day should not be absent, nor partly posted.
fn warn_of_later_periods(book: &Book, accrual: &Accrual, accrued: &Accrued, payroll: &Payroll, problems: &Problems) {
    if book.payroll.as_ref().is_some_and(|section| !section.post) {
        return;
    }
    let (base, days) = (accrued.base, accrued.date.days_since(accrued.base));
    let ends: Vec<Date> =
        (1..=days / PAY_PERIOD_DAYS).map(|periods| base.plus_days(periods * PAY_PERIOD_DAYS)).collect();
    if let Some(end) = ends.iter().find(|end| payroll.periods.contains_key(end)) {
        let cause = format!("this accrual covers the period ending {end}, for which some pay is already posted");
        let remedy =
            "unless that pay is off-cycle, it is counted twice: add the rest of the period, and make it the base";
        problems.warn("accrual-base", &accrual.place, cause, remedy);
    } else if ends.len() > 1 && accrual.percent.is_none() {
        let cause = format!("this accrual is {} of a pay period, since its base ended on {base}", accrued.percent);
        problems.warn("accrual-base", &accrual.place, cause, format!("add the extracts for {}", some(&ends, 4)));
    }
}

/// An expired fund whose accrual is reversed, and never replaced by pay, gives the days it owed to its successor.
fn warn_if_unrelieved(book: &Book, accrual: &Accrual, accrued: &Accrued, payroll: &Payroll, problems: &Problems) {
    let straddles =
        |period: Date| (1..PAY_PERIOD_DAYS).contains(&period.days_since(accrued.date)) && period <= book.through();
    let straddling =
        payroll.earnings.iter().filter(|earnings| straddles(earnings.period_end) && !earnings.pay.gross().is_zero());
    let reached: BTreeSet<&FundId> = straddling.map(|earnings| &earnings.unit.fund).collect();
    let expiring = book
        .funds
        .0
        .iter()
        .filter(|fund| fund.expiry() == Some(accrued.date) && !reached.is_empty() && !reached.contains(&fund.id));
    for fund in expiring.filter(|fund| accrued.by_fund.get(&fund.id).is_some_and(|amount| !amount.is_zero())) {
        let cause = format!(
            "fund {:?} accrued pay and expired, but none of the pay period that straddles {} reaches it",
            fund.id.as_str(),
            accrued.date
        );
        problems.warn(
            "straddling-period",
            &accrual.place,
            cause,
            match fund.successor {
                Some(_) => format!("code the old year's days to it, or set straddling = \"split\" under [payroll]; straddling_from = {} leaves earlier years as they are", accrued.date),
                None => "code the old year's days to it, or give it a `successor` and set straddling = \"split\" under [payroll]".to_owned(),
            },
        );
    }
}
