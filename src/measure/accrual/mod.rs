//! The period-end payroll accrual and its reversal.
//!
//! `base` chooses each source's period, `scale` computes from it, and `sheet` words the result. An accrual that is
//! locked is posted by `stand` instead, and `doubts` says what looks wrong.

mod accrued;
mod base;
mod doubts;
mod scale;
mod sheet;
pub mod stand;

use std::collections::BTreeMap;

use super::made::Made;
use super::payroll::{self, Payroll, cost};
use super::standing::{Choice, Estimate, Standing, Subject};
use crate::base::money::Money;
use crate::base::names::FundId;
use crate::base::problem::Problems;
use crate::book::Book;
use crate::book::accrual::Accrual;
use crate::book::federal::Federal;
use crate::input::payroll::Extract;
pub use accrued::{Accruals, Accrued};
use scale::Scaled;
use stand::FEDERAL;

/// The accruals that are made or reversed within the book's days.
pub fn posted(book: &Book) -> impl Iterator<Item = &Accrual> {
    book.accruals
        .iter()
        .filter(|accrual| book.heading.covers(accrual.date) || book.heading.covers(accrual.date.plus_days(1)))
}

struct Accruer<'a> {
    book: &'a Book,
    federal: &'a Federal,
    extract: &'a Extract,
    payroll: &'a Payroll,
    standing: &'a Standing,
    problems: &'a Problems,
}

pub fn measure(
    book: &Book,
    federal: &Federal,
    extract: &Extract,
    payroll: &Payroll,
    standing: &Standing,
    problems: &Problems,
) -> (Made, Accruals) {
    let accruer = Accruer { book, federal, extract, payroll, standing, problems };
    let mut made = Made::default();
    let accruals =
        posted(book).filter_map(|accrual| Some((accrual.date, accruer.accrue(accrual, &mut made)?))).collect();
    (made, accruals)
}

impl Accruer<'_> {
    fn accrue(&self, accrual: &Accrual, made: &mut Made) -> Option<Accrued> {
        let mut accrued = Accrued { own: accrual.own_funds(), ..Accrued::default() };
        let mut estimate = None;
        if !accrual.requests.is_empty() {
            let computed = match stand::approved(self.book, accrual, self.standing, FEDERAL) {
                Some(_) => self.let_stand(accrual, &mut accrued, made)?,
                None => self.compute(accrual, &mut accrued, made)?,
            };
            accrued.shares = computed.choice.shares(computed.amount);
            made.estimates.push(computed.clone());
            estimate = Some(computed);
        }
        for own in &accrual.own {
            *accrued.by_fund.entry(own.unit.fund.clone()).or_default() += cost(&own.amounts);
            made.events.extend(sheet::own_events(accrual.date, own));
        }
        accrued.replaced = self.replaced(accrual).unwrap_or_default();
        doubts::warn_if_unrelieved(self.book, accrual, &accrued, self.payroll, self.problems);
        made.worksheets.extend(sheet::worksheets(accrual, estimate.as_ref(), &accrued));
        Some(accrued)
    }

    fn scaled(&self, accrual: &Accrual, bases: &[base::Base]) -> Scaled {
        scale::scale(bases, &self.payroll.earnings, &self.book.funds, accrual, self.book.heading.rounding)
    }

    fn replaced(&self, accrual: &Accrual) -> Option<BTreeMap<FundId, Money>> {
        let own = Some(accrual.own_funds()).filter(|own| !own.is_empty())?;
        let computed = Accrual { own: Vec::new(), ..accrual.clone() };
        let bases = base::choose(&computed, &self.book.payroll, &self.payroll.schedules).ok()?;
        Some(self.scaled(&computed, &bases).by_fund().into_iter().filter(|(fund, _)| own.contains(fund)).collect())
    }

    fn compute(&self, accrual: &Accrual, accrued: &mut Accrued, made: &mut Made) -> Option<Estimate> {
        let Accruer { book, payroll, problems, .. } = *self;
        let bases = base::choose(accrual, &book.payroll, &payroll.schedules);
        let bases = bases.and_then(|bases| {
            base::refuse_doubling(accrual, &bases, &book.payroll, &payroll.schedules).map(|()| bases)
        });
        let bases = problems.keep(Some(bases).filter(|bases| bases.is_ok() || !self.extract.incomplete)?)?;
        let scaled = self.scaled(accrual, &bases);
        payroll::require_rates(book, self.federal, self.extract, scaled.groups(), problems);
        for base in &bases {
            accrued.doubts.extend(doubts::of_the_period(book, accrual, base, payroll));
            accrued.doubts.extend(doubts::unusual(book, accrual, base, payroll));
        }
        accrued.doubts.iter().for_each(|doubt| problems.add(doubt.clone()));
        accrued.by_fund = scaled.by_fund();
        made.stood.extend(stand::remeasured(book, accrual, self.standing, FEDERAL, accrued.amount(), problems));
        made.events.extend(sheet::events(accrual, &scaled, book.heading.rounding));
        Some(Estimate {
            subject: Subject::Accrual { date: accrual.date },
            choice: Choice::of(scaled.shares(), accrual.own_funds()),
            amount: accrued.amount(),
            workings: sheet::workings(accrual.date, &scaled),
        })
    }

    fn let_stand(&self, accrual: &Accrual, accrued: &mut Accrued, made: &mut Made) -> Option<Estimate> {
        let Accruer { book, payroll, standing, problems, .. } = *self;
        let approved = standing.accrual(accrual.date)?;
        let estimate = &approved.estimate;
        let shares = estimate.choice.shares(estimate.amount);
        let today =
            base::choose(accrual, &book.payroll, &payroll.schedules).ok().map(|bases| self.scaled(accrual, &bases));
        // A fund whose figures the book gives, or gave, is corrected by editing them.
        let apart = &accrued.own | &estimate.choice.own();
        let is_estimated = |fund: &FundId| !apart.contains(fund);
        let (given, by_fund) =
            stand::lines(book, accrual, approved, standing, FEDERAL, &sheet::memo(&shares), &is_estimated);
        made.given.extend(given);
        accrued.by_fund = by_fund;
        // Today's events are then posted too. They are kept where they write the approved lines, and overruled elsewhere.
        let has_same_bases = today
            .as_ref()
            .is_some_and(|today| today.bases.iter().map(|base| base.end).eq(shares.iter().map(|share| share.base)));
        // What has since been given outright is no difference between the two.
        let replaced = estimate.amount - accrued.amount();
        let mut today_amount = None;
        if let Some(today) = &today {
            let events = sheet::events(accrual, today, book.heading.rounding).into_iter();
            made.events.extend(events.filter(|event| has_same_bases || !is_estimated(&event.unit.fund)));
            let (estimated, afresh): (BTreeMap<_, _>, BTreeMap<_, _>) =
                today.by_fund().into_iter().partition(|(fund, _)| is_estimated(fund));
            today_amount =
                Some(estimated.into_values().sum::<Money>() + if apart.is_empty() { Money::ZERO } else { replaced });
            accrued.by_fund.extend(afresh);
        }
        let stood = approved.stood(today_amount, false, &accrual.place);
        if stood.differs() {
            doubts::warn_of_an_edit(book, accrual, &shares, problems);
        }
        made.stood.push(stood);
        // Once given outright, a fund's approved lines are no longer this estimate's, even if its record is deleted.
        let choice = if apart == estimate.choice.own() { estimate.choice.clone() } else { Choice::of(shares, apart) };
        Some(Estimate { choice, ..estimate.clone() })
    }
}
