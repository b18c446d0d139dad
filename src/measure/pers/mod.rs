//! Oregon PERS employer contributions, by pay date.

mod dues;
mod sheet;

use std::collections::BTreeMap;
use std::sync::Arc;

use super::Measured;
use crate::book::Book;
use crate::book::pers::{Iap, Pers, Rates};
use crate::calendar::Date;
use crate::event::{Event, Support};
use crate::input::payroll::{Extract, Item};
use crate::money::{Money, Rounding, allocate};
use crate::names::Unit;
use crate::problem::{Place, Problem, Problems};
use dues::Dues;

/// What one fund and cost center owes PERS for a pay date.
#[derive(Clone, Debug)]
pub struct Owed {
    pub pay_date: Date,
    pub amount: Money,
    pub payments: Vec<(Date, Money)>,
}

impl Owed {
    pub fn paid(&self, on: impl Fn(Date) -> bool) -> Money {
        self.payments.iter().filter(|&&(date, _)| on(date)).map(|&(_, amount)| amount).sum()
    }
}

/// One pay date's payroll.
struct PayRun {
    /// Pay by class, and the day that its contributions were remitted.
    units: BTreeMap<Unit, ([Money; 3], Option<Date>)>,
    /// Remittances of a stated amount.
    payments: Vec<(Date, Money)>,
    support: Support,
    place: Place,
}

impl PayRun {
    fn new(place: Place) -> PayRun {
        PayRun {
            units: BTreeMap::new(),
            payments: Vec::new(),
            support: Support::of(&["pers.pension_due", "pers.health_due", "pers.iap_due"]),
            place,
        }
    }
}

pub fn measure(book: &Book, pers: &Pers, out: &mut Measured, problems: &Problems) {
    let mut before_rates = false;
    for (pay_date, run) in
        pay_runs(pers, &out.extract, problems).into_iter().filter(|&(pay_date, _)| pay_date <= book.through())
    {
        match pers.rates_on(pay_date) {
            Some(rates) => drop(problems.keep(post(book, pers, rates, pay_date, run, out))),
            None if std::mem::replace(&mut before_rates, true) => {}
            None => {
                let first =
                    pers.rates.first().map(|rates| format!("; the first are from {}", rates.from)).unwrap_or_default();
                let remedy = format!("add [[pers.rates]] with from = {pay_date} or earlier");
                problems.error(
                    "missing-rate",
                    &run.place,
                    format!("pay date {pay_date} comes before any rates{first}"),
                    remedy,
                );
            }
        }
    }
}

fn pay_runs(pers: &Pers, extract: &Extract, problems: &Problems) -> BTreeMap<Date, PayRun> {
    let mut runs = BTreeMap::new();
    for (index, group) in extract.groups.iter().enumerate().filter(|(_, group)| group.key.class.0 < 3) {
        let run = runs.entry(group.key.pay_date).or_insert_with(|| PayRun::new(extract.place_of(index)));
        run.units.entry(group.key.unit.clone()).or_default().0[group.key.class.0] += group.pay[Item::BasicPay];
        run.support.groups.push(index);
    }
    if let Some(index) = extract.groups.iter().position(|group| !group.pay[Item::OtherPay].is_zero()) {
        let remedy = "count all subject salary, overtime too, in basic_pay";
        problems.warn(
            "other-pay",
            &extract.place_of(index),
            "other_pay is taken to be outside PERS subject salary",
            remedy,
        );
    }
    for payroll in &pers.payrolls {
        let run = runs.entry(payroll.pay_date).or_insert_with(|| PayRun::new(payroll.place.clone()));
        if !run.support.groups.is_empty() {
            let cause = format!("pay date {} is also in {}, which would double it", payroll.pay_date, run.place.file);
            problems.error(
                "payroll-twice",
                &payroll.place,
                cause,
                "give each pay date in the book or in the extract, not both",
            );
        }
        run.units.insert(payroll.unit.clone(), (payroll.pay, payroll.remitted));
        run.support.places.push(payroll.place.clone());
    }
    for remittance in &pers.remittances {
        let (pay_date, place) = (remittance.pay_date, &remittance.place);
        match runs.get_mut(&pay_date) {
            None if extract.incomplete => {}
            None => problems.error(
                "bad-value",
                place,
                format!("there is no payroll with pay date {pay_date}"),
                "give the pay date that was remitted for",
            ),
            Some(run)
                if run.units.values().any(|(_, remitted)| remitted.is_some())
                    || (remittance.amount.is_none() && !run.payments.is_empty()) =>
            {
                problems.error(
                    "duplicate",
                    place,
                    format!(
                        "the payroll of {pay_date} already has a remittance, and one of the two pays all that is due"
                    ),
                    "keep one, or make each a [[pers.remittance]] with its `amount`",
                );
            }
            Some(run) => match remittance.amount {
                Some(amount) => run.payments.push((remittance.date, amount)),
                None => run.units.values_mut().for_each(|(_, remitted)| *remitted = Some(remittance.date)),
            },
        }
    }
    runs
}

fn post(
    book: &Book,
    pers: &Pers,
    rates: &Rates,
    pay_date: Date,
    mut run: PayRun,
    out: &mut Measured,
) -> Result<(), Problem> {
    let rounding = book.heading.rounding;
    let pay = [0, 1, 2].map(|class| run.units.values().map(|(pay, _)| pay[class]).sum::<Money>());
    if pay.iter().any(|pay| pay.is_negative()) {
        let cause =
            format!("corrections exceed the pay of a class on {pay_date}, and the floor would swallow the refund");
        return Err(Problem::error(
            "bad-value",
            &run.place,
            cause,
            "give corrections the pay date of the payroll that they correct",
        ));
    }
    let iap = pers.iap_rate.as_ref().filter(|_| rates.iap != Iap::None);
    let dues = Dues::new(pay, rates, iap.map(|&(rate, _)| rate).unwrap_or_default(), rounding);
    out.worksheets.push(sheet::lay_out(pay_date, rates, iap, &dues, &run.place, &mut run.support));

    // Each charge is spread by the payroll that it was charged on.
    let mut amounts: Vec<BTreeMap<&'static str, Money>> = vec![BTreeMap::new(); run.units.len()];
    for charge in &dues.charges {
        let weights: Vec<i128> =
            run.units.values().map(|(pay, _)| charge.classes.iter().map(|&class| pay[class].cents()).sum()).collect();
        let parts = allocate(charge.amount + charge.unused, &weights, rounding).unwrap_or_default();
        amounts.iter_mut().zip(parts).for_each(|(amounts, part)| *amounts.entry(charge.posts_as).or_default() += part);
    }
    // Each payment is spread by what is due, or equally if nothing is.
    let owing: Vec<i128> = amounts.iter().map(|amounts| amounts.values().map(|amount| amount.cents()).sum()).collect();
    let spread = |amount| {
        allocate(amount, &owing, Rounding::Cents).or_else(|| allocate(amount, &vec![1; owing.len()], Rounding::Cents))
    };
    let paid: Vec<(Date, Vec<Money>)> =
        run.payments.iter().filter_map(|&(date, amount)| Some((date, spread(amount)?))).collect();

    let support = Arc::new(run.support);
    for (index, ((unit, (_, remitted)), mut amounts)) in run.units.into_iter().zip(amounts).enumerate() {
        let amount = amounts.values().copied().sum();
        let in_part = paid.iter().map(|(date, parts)| (*date, parts[index]));
        let payments: Vec<(Date, Money)> = remitted.map(|date| (date, amount)).into_iter().chain(in_part).collect();
        let iap = amounts.remove(dues::IAP).unwrap_or_default();
        let (employer, withheld) = if rates.iap == Iap::Employer { (iap, Money::ZERO) } else { (Money::ZERO, iap) };
        let event = |kind, date| Event::new(kind, date, unit.clone(), &run.place).supported_by(support.clone());
        let due = event("contributions_due", pay_date).with("iap_employer", employer).with("iap_withheld", withheld);
        out.events.push(amounts.into_iter().fold(due, |event, (name, amount)| event.with(name, amount)));
        out.events.extend(payments.iter().map(|&(date, amount)| {
            event("contributions_remitted", date).with("amount", amount).memo(format!("pay date {pay_date}"))
        }));
        out.pers.push(Owed { pay_date, amount, payments });
    }
    Ok(())
}
