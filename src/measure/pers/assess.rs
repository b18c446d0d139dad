//! What a payroll owes, and each fund and cost center's part of that.

use std::collections::BTreeMap;

use super::dues::{Charge, Dues, OPSRP_NORMAL_COST, OPSRP_UAL, TIER_NORMAL_COST, TIER_UAL};
use super::runs::PayRun;
use super::salary::{Base, Salary};
use crate::base::calendar::Date;
use crate::base::dimension::Dimensions;
use crate::base::message::{RecordKind, give, say};
use crate::base::money::{Money, Rate, Rounding, allocate, divide};
use crate::base::names::Word;
use crate::base::problem::{Code, Problem};
use crate::book::factors::Attribution;
use crate::book::pers::{CLASSES, PayrollClass, Pers, Rates};
use crate::ledger::event::Event;

/// An event has these even under net rates, since a book's own rule may name them.
const ALWAYS: [&str; 4] = [TIER_NORMAL_COST, TIER_UAL, OPSRP_NORMAL_COST, OPSRP_UAL];

/// By the names that events give them.
pub type Amounts = BTreeMap<&'static str, Money>;

pub struct Assessment<'a> {
    pub rates: &'a Rates,
    pub iap: Option<&'a (Rate, Attribution)>,
    pub dues: Dues,
    /// For each of the run's units.
    pub amounts: Vec<Amounts>,
}

pub fn assess<'a>(pay_date: Date, run: &PayRun, pers: &'a Pers, rounding: Rounding) -> Result<Assessment<'a>, Problem> {
    let rates = pers.rates_on(pay_date).ok_or_else(|| {
        let first = pers.rates.first().map(|rates| format!("; the first are from {}", rates.from)).unwrap_or_default();
        let remedy = say!(
            "add {pers_rates_table} with «from = {pay_date}» or earlier",
            pay_date,
            pers_rates_table = give(RecordKind::PersRates).with("from", pay_date)
        );
        Problem::error(
            Code::MissingRate,
            &run.place,
            format!("pay date {pay_date} comes before any rates{first}"),
            remedy,
        )
    })?;
    let mut salary = Salary::default();
    run.units.values().for_each(|own| salary += own);
    let pay = salary.by_class;
    if pay.iter().any(|pay| pay.is_negative()) {
        let cause =
            format!("corrections exceed the pay of a class on {pay_date}, and the floor would swallow the refund");
        return Err(Problem::error(
            Code::BadValue,
            &run.place,
            cause,
            "give corrections the pay date of the payroll that they correct",
        ));
    }
    if let Some((class, key)) =
        (0..CLASSES).filter(|&class| !pay[class].is_zero()).find_map(|class| Some((class, rates.lacking[class]?)))
    {
        let cause = say!(
            "pers.rates has no `{key}`, and there is {class} pay under these rates",
            key,
            class = PayrollClass::ALL[class]
        );
        return Err(Problem::error(
            Code::MissingRate,
            &rates.source.place,
            cause,
            format!("add {key} = \"...%\", from the employer's rate notice"),
        ));
    }
    let iap = pers.iap_rate.as_ref();
    let dues = Dues::new(salary, rates, iap.map(|&(rate, _)| rate).unwrap_or_default(), rounding);
    let mut amounts = vec![Amounts::from(ALWAYS.map(|name| (name, Money::ZERO))); run.units.len()];
    for charge in &dues.charges {
        let parts = shares(charge, &Vec::from_iter(run.units.values()), &dues);
        amounts.iter_mut().zip(parts).for_each(|(amounts, part)| *amounts.entry(charge.posts_as).or_default() += part);
    }
    Ok(Assessment { rates, iap, dues, amounts })
}

/// A charge is shared by the payroll that it was charged on. What the per-class floor takes back goes to the pay of the
/// classes that it floored.
fn shares(charge: &Charge, salaries: &[&Salary], dues: &Dues) -> Vec<Money> {
    let bases = Vec::from_iter(salaries.iter().map(|salary| salary.of(charge.base, dues.iap)));
    let by = |amount, weights: Vec<i128>| allocate(amount, &weights, dues.rounding).unwrap_or_default();
    let by_base = |amount| by(amount, bases.iter().map(|base| base.cents()).collect());
    if charge.base == Base::IapGiven {
        return divide(charge.amount, &bases, Rounding::Cents);
    }
    if !dues.has_floored_a_class() {
        return by_base(charge.amount + charge.unused);
    }
    let taken_back = by(charge.unused, salaries.iter().map(|salary| dues.taken_back_from(salary).weight()).collect());
    by_base(charge.amount).into_iter().zip(taken_back).map(|(share, back)| share + back).collect()
}

/// Divides each of an event's amounts like the pay that it was charged on, at its rates.
pub fn divided(event: Event, parts: Option<&BTreeMap<Dimensions, Salary>>, dues: &Dues) -> Event {
    let charged = |salary: &Salary, name: &str| {
        let taken_back = dues.taken_back_from(salary).round(Rounding::Cents);
        let own = dues.charges.iter().filter(|charge| name == charge.posts_as || name == "amount");
        let amounts = own.map(|charge| {
            let amount = salary.of(charge.base, dues.iap).times(charge.rate, Rounding::Cents);
            amount + taken_back.share(charge.unused, dues.unused_credit, Rounding::Cents)
        });
        amounts.sum()
    };
    event.divided(parts.into_iter().flatten(), charged, dues.rounding)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::names::Unit;
    use crate::base::problem::Place;
    use crate::book::pers::{Floor, Method};

    #[test]
    fn a_rate_is_needed_only_for_a_class_that_has_pay() {
        let day = Date::read("2026-06-10").unwrap();
        let place = Place::file("book.toml");
        let zero = Rate::ZERO;
        let rates = Rates {
            from: day,
            method: Method::Combined,
            floor: Floor::Pooled,
            is_net: false,
            by_class: [Rate::percent(10), zero, zero, zero],
            lacking: [None, Some("opsrp_general"), None, None],
            tier_ual: Rate::percent(5),
            tier_rate: None,
            opsrp_ual: zero,
            health_tier: zero,
            health_opsrp: zero,
            iap: None,
            source: Attribution { text: String::new(), place: place.clone() },
        };
        let pers = Pers { rates: vec![rates], ..Pers::default() };
        let due = |dollars: [i64; CLASSES]| {
            let mut run = PayRun::new(place.clone());
            run.units.insert(
                Unit::of(&"A".into()),
                Salary::typed(dollars.map(|dollars| Money::from_cents(dollars * 100)), None),
            );
            assess(day, &run, &pers, Rounding::Cents).map(|assessed| assessed.dues.pension_due().to_string())
        };
        assert_eq!(due([10_000, 0, 0, 0]).unwrap(), "1500.00");
        assert!(due([10_000, 1, 0, 0]).unwrap_err().cause.to_string().contains("opsrp_general"));
    }
}
