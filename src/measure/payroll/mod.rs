//! Federal payroll: pay earned and paid, by fund and cost center.

mod contributions;
mod expiry;
mod late;

use std::collections::BTreeMap;
use std::sync::Arc;

use super::{Measured, Worksheet};
use crate::book::Book;
use crate::book::category::Category;
use crate::book::federal::{Federal, Program};
use crate::calendar::{Calendar, Date};
use crate::event::{Event, Support};
use crate::input::payroll::{Extract, Item, Pay};
use crate::money::Money;
use crate::names::Unit;
use crate::problem::{Place, Problems};
use crate::table::{Table, cells};
pub use contributions::{gap_summary, require_rates};
pub use late::{Forerunner, StoodFor};

/// The employer's shares, as events name them.
pub const SHARES: [(&str, Item); 5] = [
    ("retirement", Item::AgencyRetirement),
    ("fehb", Item::AgencyFehb),
    ("fegli", Item::AgencyFegli),
    ("fica", Item::AgencyFica),
    ("tsp", Item::AgencyTsp),
];

/// A group of the extract, or its part, in the fund that bears it.
#[derive(Clone, Debug)]
pub struct Earnings {
    pub period_end: Date,
    /// The period's end, unless a standing accrual stood for it.
    pub earned: Date,
    /// Its fund had expired before the period began.
    pub is_late_pay: bool,
    pub pay_date: Date,
    pub unit: Unit,
    pub category: Option<Category>,
    pub pay: Pay,
    pub insured_pay: Money,
    pub group: usize,
}

#[derive(Debug, Default)]
pub struct Payroll {
    /// In order of pay date.
    pub earnings: Vec<Earnings>,
    /// Gross pay by `period_end`.
    pub periods: BTreeMap<Date, Money>,
    pub forerunners: Vec<Forerunner>,
}

pub fn employer_shares(pay: &Pay) -> Money {
    SHARES.iter().map(|&(_, item)| pay[item]).sum()
}

impl Payroll {
    /// What was paid in a fiscal year, through a day of it.
    pub fn year_to(&self, date: Date) -> &[Earnings] {
        let start = Calendar::FEDERAL.start(Calendar::FEDERAL.year_of(date));
        let from = self.earnings.partition_point(|earnings| earnings.pay_date < start);
        &self.earnings[from..self.earnings.partition_point(|earnings| earnings.pay_date <= date)]
    }

    /// Whether a period is under half the size of another, as an off-cycle run is.
    pub fn is_minor(&self, period: Date, beside: Date) -> bool {
        let gross = |date| self.periods.get(&date).copied().unwrap_or_default();
        gross(period).times_whole(2) < gross(beside)
    }

    pub fn is_off_cycle(&self, period: Date) -> bool {
        self.periods.range(..period).next_back().is_some_and(|(&before, _)| self.is_minor(period, before))
    }
}

pub fn measure(book: &Book, federal: &Federal, stood_for: &StoodFor, out: &mut Measured, problems: &Problems) {
    let Some(section) = &book.payroll else { return };
    let heading = &book.heading;
    let imputed = federal.imputed.as_ref().filter(|_| federal.computes(Program::Pension));
    let last_measured = imputed.and_then(|imputed| imputed.dates(heading).last().copied());
    let is_used = |period_end: Date, pay_date: Date| match heading.covers(pay_date) {
        true => section.post || Some(pay_date) <= last_measured,
        false => section.post && (heading.covers(period_end) || heading.covers(stood_for.earned(period_end))),
    };
    let used: Vec<bool> =
        out.extract.groups.iter().map(|group| is_used(group.key.period_end, group.key.pay_date)).collect();
    let used_groups = || (0..used.len()).filter(|&group| used[group]);
    require_rates(book, federal, &out.extract, used_groups(), problems);
    contributions::warn_of_gaps(federal, &out.extract, used_groups(), problems);
    let above_base = contributions::apply_wage_base(book, federal, &mut out.extract, &used, problems);

    let mut earnings = expiry::route(book, section, &out.extract, problems);
    let forerunners = match section.post {
        true => stood_for.defer(&mut earnings, &section.source.place, &mut out.given),
        false => Vec::new(),
    };
    let mut periods = BTreeMap::new();
    earnings.iter().for_each(|earnings| *periods.entry(earnings.period_end).or_default() += earnings.pay.gross());
    out.payroll = Payroll { earnings, periods, forerunners };
    out.worksheets.extend(worksheets(book, &out.payroll, &section.source.place));
    if section.post {
        let explainer = contributions::Explainer { federal, extract: &out.extract, above_base };
        post(&out.payroll, &out.extract, &explainer, &mut out.events);
    }
}

fn post(payroll: &Payroll, extract: &Extract, explainer: &contributions::Explainer, events: &mut Vec<Event>) {
    for alike in
        payroll.earnings.chunk_by(|a, b| (a.pay_date, a.period_end, &a.unit) == (b.pay_date, b.period_end, &b.unit))
    {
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
        for (kind, date) in [("pay_earned", first.earned), ("pay_paid", first.pay_date)] {
            let event = Event::new(kind, date, first.unit.clone(), &place)
                .with("gross", pay.gross())
                .with("withheld", pay.withheld());
            let event = Event { adjusts_obligations: first.is_late_pay, ..event };
            let event = SHARES.iter().fold(event, |event, &(name, item)| event.with(name, pay[item]));
            events.push(event.memo(format!("period ended {}", first.period_end)).supported_by(support.clone()));
        }
    }
}

/// For each year, the pay periods that are earned in it.
fn worksheets(book: &Book, payroll: &Payroll, place: &Place) -> Vec<Worksheet> {
    let mut runs: BTreeMap<(Date, Date, Date), Pay> = BTreeMap::new();
    for earnings in payroll.earnings.iter().filter(|earnings| book.heading.covers(earnings.earned)) {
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
            table.row(cells![
                *period_end,
                *pay_date,
                pay[Item::BasicPay],
                pay.gross(),
                pay.withheld(),
                employer_shares(pay)
            ]);
            total += pay;
        }
        table.total(cells![
            "Total",
            "",
            total[Item::BasicPay],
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
