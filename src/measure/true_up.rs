//! The true-up of an expired fund's last accrual.
//!
//! A fund accrues 80,000 on 30 September and expires. In October those days turn out to have cost 72,000. The fund can
//! take no new obligations, so the 8,000 is an adjustment of last year's, and is shown as one.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::accrual::{Accruals, Accrued};
use super::made::Made;
use super::payroll::{self, Earnings, Payroll, by_dimensions, cost};
use super::worksheet::Worksheet;
use crate::base::calendar::Date;
use crate::base::message::{RecordKind, first_few, say};
use crate::base::money::{Money, Rounding, divide};
use crate::base::names::{Unit, Word};
use crate::base::problem::{Code, Problems};
use crate::base::table::{Table, cells};
use crate::book::Book;
use crate::input::payroll::{Item, Pay};
use crate::ledger::event::{Event, Support};
use crate::ledger::journal::Fund;

const KIND: &str = "accrual_trued_up";

struct TrueUp<'a> {
    fund: &'a Fund,
    expiry: Date,
    /// The day on which the last period that the accrual covered is earned.
    date: Date,
    /// The fund's pay for the days that the accrual covered.
    earnings: Vec<Earnings>,
    /// What of that pay was approved in the old year, beside the accrual.
    already_obligated: Money,
    accrued: Money,
}

pub fn measure(book: &Book, payroll: &Payroll, accruals: &Accruals, problems: &Problems) -> Made {
    let mut made = Made::default();
    for fund in book.funds.iter() {
        let Some(true_up) = TrueUp::of(book, fund, payroll, accruals, problems) else { continue };
        if book.rules.rules.iter().all(|rule| rule.on.as_str() != KIND) {
            let cause = say!(
                no_true_up_accounts = "the accrual of fund {fund:?} is not trued up, since this book's chart \
                     ({chart}) has no accounts for it",
                fund = fund.id,
                chart = book.rules.title
            );
            let remedy = "take `true_up_from` out, or give a six-digit `edition`";
            problems.warn(Code::TrueUp, &fund.place, cause, remedy);
            continue;
        }
        made.events.extend(true_up.events());
        made.worksheets.push(true_up.worksheet());
    }
    made
}

/// The regular periods of one source that an accrual covered, in whole or in part.
struct Covered {
    source: usize,
    /// The end of the period before them.
    base: Date,
    /// At least one.
    ends: Vec<Date>,
}

impl Covered {
    fn of(book: &Book, payroll: &Payroll, source: usize, accrued: &Accrued, expiry: Date) -> Option<Covered> {
        let schedule = &payroll.schedules[source];
        let calendar = schedule.calendar?;
        let mut base = calendar.latest_by(expiry);
        for share in &accrued.shares {
            if book.payroll.len() == 1 || share.source == book.payroll[source].name {
                base = base.min(share.base);
            }
        }
        let last_worked = schedule.worked_by(expiry);
        let last = calendar.ends(last_worked.plus_days(-1), last_worked.month_end_after(1)).next()?;
        let ends: Vec<Date> = calendar.ends(base, last).collect();
        (!ends.is_empty()).then_some(Covered { source, base, ends })
    }

    fn pays(&self, fund: &Fund, payroll: &Payroll) -> bool {
        let days = self.base..=self.ends[self.ends.len() - 1];
        let mut own = payroll.earnings.iter().filter(|earnings| earnings.source == self.source);
        own.any(|earnings| earnings.unit.fund == fund.id && days.contains(&earnings.period_end))
    }

    fn has_come(&self, payroll: &Payroll) -> bool {
        self.ends.iter().all(|end| payroll.schedules[self.source].periods.contains_key(end))
    }

    /// Pay that this book expensed in the old year is already among that year's obligations.
    fn holds(&self, earnings: &Earnings, expiry: Date) -> bool {
        let is_expensed_since = earnings.earned > expiry || !earnings.is_posted;
        earnings.source == self.source && self.ends.contains(&earnings.period_end) && is_expensed_since
    }
}

impl<'a> TrueUp<'a> {
    /// `None` if the book asks for none, or until every period that the accrual covered has come.
    fn of(
        book: &Book,
        fund: &'a Fund,
        payroll: &Payroll,
        accruals: &Accruals,
        problems: &Problems,
    ) -> Option<TrueUp<'a>> {
        let expiry = fund.expiry()?;
        let accrued = accruals.get(&expiry)?;
        if !book.payroll.iter().any(|source| source.trues_up_at(expiry)) {
            return None;
        }
        let mut covered: Vec<Covered> =
            (0..book.payroll.len()).filter_map(|source| Covered::of(book, payroll, source, accrued, expiry)).collect();
        covered.retain(|periods| periods.pays(fund, payroll));
        let sources = covered.iter().map(|periods| periods.source);
        let others: Vec<usize> = sources.filter(|&source| !book.payroll[source].trues_up_at(expiry)).collect();
        if others.len() == covered.len() || !covered.iter().all(|periods| periods.has_come(payroll)) {
            return None;
        }
        if !others.is_empty() {
            warn_of_other_sources(book, fund, &others, problems);
            return None;
        }

        let date = covered.iter().flat_map(|periods| &periods.ends).fold(expiry.plus_days(1), |day, &end| day.max(end));
        let mut earnings = Vec::new();
        for own in payroll.earnings.iter().filter(|earnings| earnings.unit.fund == fund.id) {
            if covered.iter().any(|periods| periods.holds(own, expiry)) {
                // Only a fund that has a successor has had its straddling period divided already.
                earnings.push(if fund.successor.is_some() { own.clone() } else { own.through(expiry) });
            }
        }
        let forerunners = payroll.forerunners.iter().filter(|early| early.fund == fund.id);
        let already_obligated =
            forerunners.filter(|early| early.rest_earned == expiry.plus_days(1)).map(|early| early.cost).sum();
        let accrued = accrued.by_fund.get(&fund.id).copied().unwrap_or_default();
        Some(TrueUp { fund, expiry, date, earnings, already_obligated, accrued })
    }

    fn actual(&self) -> Money {
        self.earnings.iter().map(|earnings| cost(&earnings.pay)).sum::<Money>() - self.already_obligated
    }

    fn difference(&self) -> Money {
        self.actual() - self.accrued
    }

    fn by_unit(&self) -> BTreeMap<&Unit, Vec<&Earnings>> {
        let mut units: BTreeMap<&Unit, Vec<&Earnings>> = BTreeMap::new();
        for earnings in &self.earnings {
            units.entry(&earnings.unit).or_default().push(earnings);
        }
        units
    }

    /// The difference is divided among cost centers, codes and kinds of pay like the actual cost.
    fn events(&self) -> Vec<Event> {
        let whole_fund = Unit::of(&self.fund.id);
        let mut units = self.by_unit();
        if units.is_empty() {
            units.insert(&whole_fund, Vec::new());
        }
        let mut weights = Vec::new();
        for earnings in units.values() {
            for item in payroll::COSTS {
                weights.push(earnings.iter().map(|earnings| earnings.pay.of(item)).sum());
            }
        }
        let shares = divide(self.difference(), &weights, Rounding::Cents);

        let support = Arc::new(self.support());
        let mut events = Vec::new();
        for ((unit, earnings), shares) in units.into_iter().zip(shares.chunks(payroll::COSTS.len())) {
            let mut pay = Pay::default();
            for (item, &share) in payroll::COSTS.into_iter().zip(shares) {
                pay.set(item, share);
            }
            let mut event = Event::new(KIND, self.date, unit.clone(), &self.fund.place).with("gross", pay.gross());
            for (name, item) in payroll::SHARES {
                event = event.with(name, pay.of(item));
            }
            for item in [Item::OtherPay, Item::OneTimePay] {
                event = event.with_any(item.word(), pay.of(item));
            }
            if self.difference().is_positive() {
                event.flags.push("upward");
            }
            let event = event.divided(&by_dimensions(earnings), payroll::amount_named, Rounding::Cents);
            events.push(event.memo(format!("accrual at {}", self.expiry)).supported_by(support.clone()));
        }
        events
    }

    fn support(&self) -> Support {
        let mut support = Support::of(&["true_up.difference"]);
        support.groups = self.earnings.iter().map(|earnings| earnings.group).collect();
        let working = format!("{} actual less {} accrued", self.actual().grouped(), self.accrued.grouped());
        support.step(format!("Cost of the days through {}", self.expiry), working, self.difference());
        support
    }

    fn worksheet(&self) -> Worksheet {
        let mut periods: BTreeMap<Date, Money> = BTreeMap::new();
        for earnings in &self.earnings {
            *periods.entry(earnings.period_end).or_default() += cost(&earnings.pay);
        }
        let mut table = Table::new("", &["", "Pay and employer shares"]);
        for (end, cost) in periods {
            table.row(cells![format!("Period ended {end}, through {}", end.min(self.expiry)), cost]);
        }
        if !self.already_obligated.is_zero() {
            table.row(cells!["Less what was approved beside the accrual", -self.already_obligated]);
        }
        table.row(cells![format!("Less the accrual at {}", self.expiry), -self.accrued]);
        table.total(cells!["Adjustment of last year's obligations", self.difference()]);

        let sheet = Worksheet::new("true_up", "True-up of an expired fund", self.date, &self.fund.place);
        let mut sheet = sheet.scoped(self.fund.id.as_str()).of_fund(&self.fund.id);
        sheet.figure("actual", self.actual());
        sheet.figure("accrued", self.accrued);
        sheet.figure("difference", self.difference());
        sheet.tables.push(table);
        sheet
    }
}

/// A locked accrual is known by fund and not by source, so it is trued up whole or not at all.
fn warn_of_other_sources(book: &Book, fund: &Fund, others: &[usize], problems: &Problems) {
    let names = others.iter().map(|&source| &book.payroll[source].name);
    let cause = say!(
        true_up_not_asked = "the accrual of fund {fund:?} is not trued up, since payroll {sources:?} pays it too \
             and does not ask for that",
        fund = fund.id,
        sources = first_few(names, 6)
    );
    let remedy = say!("give each payroll that pays the fund «straddling = \"split\"» and the same `true_up_from`")
        .leading_to(RecordKind::Payroll);
    problems.warn(Code::TrueUp, &book.payroll[others[0]].source.place, cause, remedy);
}
