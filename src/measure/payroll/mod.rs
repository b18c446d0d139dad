//! Federal payroll: pay earned and paid, by fund and cost center.

mod contributions;
mod earnings;
mod expiry;
mod late;

use std::collections::BTreeMap;
use std::sync::Arc;

use super::made::Made;
use super::schedule::{Schedule, schedules};
use super::standing::Standing;
use super::worksheet::Worksheet;
use crate::base::calendar::{Calendar, Date};
use crate::base::money::{Money, Rounding};
use crate::base::names::{EventKind, Word};
use crate::base::problem::{Place, Problems};
use crate::base::table::RowSubject;
use crate::base::table::{Table, cells};
use crate::book::Book;
use crate::book::federal::{Federal, Program};
use crate::input::payroll::{Extract, GroupKey, Item, Pay};
use crate::ledger::event::{Event, Support};
pub use contributions::{gap_summary, require_rates};
pub use earnings::{COSTS, Earnings, SHARES, amount_named, by_dimensions, cost, employer_shares};
use late::{Forerunner, StoodFor};

#[derive(Debug, Default)]
pub struct Payroll {
    /// In order of pay date.
    pub earnings: Vec<Earnings>,
    /// For each source.
    pub schedules: Vec<Schedule>,
    pub forerunners: Vec<Forerunner>,
}

impl Payroll {
    /// What was paid in a fiscal year, through a day of it.
    pub fn year_to(&self, date: Date) -> &[Earnings] {
        let start = Calendar::FEDERAL.start(Calendar::FEDERAL.year_of(date));
        let from = self.earnings.partition_point(|earnings| earnings.pay_date < start);
        &self.earnings[from..self.earnings.partition_point(|earnings| earnings.pay_date <= date)]
    }
}

/// What is settled on the pay as it was read, before any of it is allocated.
pub struct Completed {
    schedules: Vec<Schedule>,
    /// By group, the pay that was above the wage base.
    above_base: BTreeMap<usize, Money>,
}

/// Checks the contributions. `extract` gains the withholding on CSRS offset pay above the wage base.
pub fn complete(
    book: &Book,
    federal: &Federal,
    extract: &mut Extract,
    standing: &Standing,
    problems: &Problems,
) -> Completed {
    let heading = &book.heading;
    let schedules = schedules(book, extract, problems);
    let stood_for = StoodFor::new(book, &schedules, standing);
    let last_measured = match &federal.imputed {
        Some(imputed) if federal.computes(Program::Pension) => imputed.dates(heading).last().copied(),
        _ => None,
    };
    let is_used = |&GroupKey { period_end, pay_date, source, .. }: &GroupKey| match heading.covers(pay_date) {
        true => book.payroll[source].post || Some(pay_date) <= last_measured,
        false => {
            book.payroll[source].post && (heading.covers(period_end) || heading.covers(stood_for.earned(period_end)))
        }
    };
    let used: Vec<bool> = extract.groups.iter().map(|group| is_used(&group.key)).collect();
    let used_groups = || (0..used.len()).filter(|&group| used[group]);
    require_rates(book, federal, extract, used_groups(), problems);
    contributions::warn_of_gaps(federal, extract, used_groups(), problems);
    let above_base = contributions::apply_wage_base(book, federal, extract, &used, problems);
    Completed { schedules, above_base }
}

pub fn measure(
    book: &Book,
    federal: &Federal,
    extract: &Extract,
    completed: Completed,
    standing: &Standing,
    problems: &Problems,
) -> (Made, Payroll) {
    let Completed { schedules, above_base } = completed;
    let stood_for = StoodFor::new(book, &schedules, standing);
    let mut made = Made::default();
    let Some(first) = book.payroll.first() else { return (made, Payroll::default()) };
    let mut earnings = expiry::route(book, &schedules, extract, problems);
    let forerunners = stood_for.defer(&mut earnings, &first.source.place, &mut made.given);
    let payroll = Payroll { earnings, schedules, forerunners };
    made.worksheets = worksheets(book, &payroll, None, &first.source.place);
    if book.payroll.len() > 1 {
        for (number, source) in book.payroll.iter().enumerate() {
            let sheets = worksheets(book, &payroll, Some(number), &source.source.place).into_iter();
            made.worksheets.extend(sheets.map(|sheet| sheet.scoped(source.name.as_str())));
        }
    }
    post(&payroll, extract, &contributions::Explainer { book, federal, extract, above_base }, &mut made.events);
    (made, payroll)
}

fn post(payroll: &Payroll, extract: &Extract, explainer: &contributions::Explainer, events: &mut Vec<Event>) {
    let posted: Vec<&Earnings> = payroll.earnings.iter().filter(|earnings| earnings.is_posted).collect();
    let key = |earnings: &Earnings| (earnings.pay_date, earnings.period_end, earnings.is_late_pay);
    let kinds = ["pay_earned", "pay_paid"].map(EventKind::from);
    let mut memos: BTreeMap<Date, Arc<str>> = BTreeMap::new();
    for alike in posted.chunk_by(|a, b| key(a) == key(b) && a.unit == b.unit) {
        let (first, mut pay, mut support) = (&alike[0], Pay::default(), Support::default());
        for earnings in alike {
            pay += &earnings.pay;
            support.groups.push(earnings.group);
            explainer.explain(earnings, &mut support);
        }
        if first.earned != first.period_end {
            let working =
                format!("a locked accrual stood for the period ended {}, and is reversed on", first.period_end);
            support.step(format!("{}, day earned", first.unit), working, first.earned);
        }
        let support = Arc::new(support);
        let place = extract.place_of(first.group);
        let parts = by_dimensions(alike.iter().copied());
        let memo = memos.entry(first.period_end).or_insert_with_key(|end| format!("period ended {end}").into());
        for (kind, date) in kinds.iter().zip([first.earned, first.pay_date]) {
            let event = Event::new(kind.clone(), date, first.unit.clone(), &place)
                .with("gross", pay.gross())
                .with("withheld", pay.withheld());
            let collected = if *kind == kinds[1] { collected(payroll, first, &pay) } else { Money::ZERO };
            let event = Event { adjustment: first.adjustment_on(date), collected, ..event };
            let event = SHARES.iter().fold(event, |event, &(name, item)| event.with(name, pay.of(item)));
            let has = |item| !pay.of(item).is_zero() || parts.values().any(|part| !part.of(item).is_zero());
            let within = [Item::OtherPay, Item::OneTimePay].into_iter().filter(|&item| has(item));
            let event = within.fold(event, |event, item| event.with(item.word(), pay.of(item))).divided(
                &parts,
                amount_named,
                Rounding::Cents,
            );
            events.push(event.memo(memo.clone()).supported_by(support.clone()));
        }
    }
}

/// What comes back of a period that was paid in an earlier year. Back pay in an expired fund is adjusted by itself.
fn collected(payroll: &Payroll, earnings: &Earnings, pay: &Pay) -> Money {
    let first_paid = payroll.schedules[earnings.source].periods[&earnings.period_end].usual_pay_date;
    let is_of_an_earlier_year = Calendar::FEDERAL.year_of(first_paid) < Calendar::FEDERAL.year_of(earnings.pay_date);
    if is_of_an_earlier_year && !earnings.is_late_pay { (-cost(pay)).at_least_zero() } else { Money::ZERO }
}

/// For each year, the pay periods that are earned in it.
fn worksheets(book: &Book, payroll: &Payroll, source: Option<usize>, place: &Place) -> Vec<Worksheet> {
    let mut runs: BTreeMap<(Date, Date, Date), Pay> = BTreeMap::new();
    for earnings in payroll
        .earnings
        .iter()
        .filter(|earnings| book.heading.covers(earnings.earned) && source.is_none_or(|own| own == earnings.source))
    {
        *runs.entry((earnings.earned, earnings.period_end, earnings.pay_date)).or_default() += &earnings.pay;
    }
    let runs: Vec<_> = runs.into_iter().collect();
    let year = |run: &((Date, Date, Date), Pay)| Calendar::FEDERAL.year_of(run.0.0);
    let sheets = runs.chunk_by(|a, b| year(a) == year(b)).map(|runs| {
        let date = Calendar::FEDERAL.end(year(&runs[0])).min(book.through());
        let mut table =
            Table::new("", &["Period end", "Pay date", "Basic pay", "Gross pay", "Withheld", "Employer shares"]);
        let mut total = Pay::default();
        let mut notes = Vec::new();
        for ((earned, period_end, pay_date), pay) in runs {
            notes.extend((earned != period_end).then(|| {
                format!("The period ended {period_end} is earned on {earned}, since a locked accrual stood for it.")
            }));
            let subject = RowSubject { pay_run: Some((*period_end, *pay_date)), ..RowSubject::default() };
            table.row_about(
                subject,
                cells![
                    *period_end,
                    *pay_date,
                    pay.of(Item::BasicPay),
                    pay.gross(),
                    pay.withheld(),
                    employer_shares(pay)
                ],
            );
            total += pay;
        }
        table.total(cells![
            "Total",
            "",
            total.of(Item::BasicPay),
            total.gross(),
            total.withheld(),
            employer_shares(&total)
        ]);
        let mut sheet = Worksheet::new("payroll", "Pay earned, year to date", date, place);
        sheet.figure("gross_pay", total.gross());
        sheet.figure("withheld", total.withheld());
        sheet.figure("employer_shares", employer_shares(&total));
        sheet.tables.push(table);
        notes.dedup();
        sheet.notes = notes;
        for early in payroll.forerunners.iter().filter(|early| runs.iter().any(|run| run.0.0 == early.rest_earned)) {
            sheet.notes.push(format!(
                "Of that, pay and shares of {} in fund {} had been approved, and stay on {}.",
                early.cost.grouped(),
                early.fund,
                early.period_end
            ));
        }
        sheet
    });
    sheets.collect()
}
