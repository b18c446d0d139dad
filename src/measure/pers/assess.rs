//! What a payroll owes, and each fund and cost center's part of that.

use std::collections::BTreeMap;

use super::dues::{Dues, IAP};
use super::runs::PayRun;
use crate::base::calendar::Date;
use crate::base::dimension::Dimensions;
use crate::base::message::{RecordKind, give, say};
use crate::base::money::{Money, Rate, Rounding, allocate};
use crate::base::names::Word;
use crate::base::problem::{Code, Problem};
use crate::book::factors::Attribution;
use crate::book::pers::{Iap, PayrollClass, Pers, Rates};
use crate::ledger::event::Event;

pub const IAP_WITHHELD: &str = "iap_withheld";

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
            "add {pers_rates_table} with from = {pay_date} or earlier",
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
    let pay = [0, 1, 2].map(|class| run.units.values().map(|(pay, _)| pay[class]).sum::<Money>());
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
        (0..3).filter(|&class| !pay[class].is_zero()).find_map(|class| Some((class, rates.lacking[class]?)))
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
    let iap = if rates.iap == Iap::None { None } else { pers.iap_rate.as_ref() };
    let dues = Dues::new(pay, rates, iap.map(|&(rate, _)| rate).unwrap_or_default(), rounding);

    // Each charge is spread by the payroll that it was charged on.
    let mut amounts =
        vec![Amounts::from([("iap_employer", Money::ZERO), (IAP_WITHHELD, Money::ZERO)]); run.units.len()];
    for charge in &dues.charges {
        let weights = run.units.values().map(|(pay, _)| charge.classes.iter().map(|&class| pay[class].cents()).sum());
        let parts = allocate(charge.amount + charge.unused, &Vec::from_iter(weights), rounding).unwrap_or_default();
        let name = match charge.posts_as {
            IAP if rates.iap == Iap::Employer => "iap_employer",
            IAP => IAP_WITHHELD,
            name => name,
        };
        amounts.iter_mut().zip(parts).for_each(|(amounts, part)| *amounts.entry(name).or_default() += part);
    }
    Ok(Assessment { rates, iap, dues, amounts })
}

/// Divides each of an event's amounts like the pay that it was charged on, at its rates.
pub fn divided(event: Event, parts: Option<&BTreeMap<Dimensions, [Money; 3]>>, dues: &Dues) -> Event {
    let charged = |pay: &[Money; 3], name: &str| {
        let own = dues.charges.iter().filter(|charge| {
            name == charge.posts_as || name == "amount" || (name.starts_with(IAP) && charge.posts_as == IAP)
        });
        own.map(|charge| {
            charge.classes.iter().map(|&class| pay[class]).sum::<Money>().times(charge.rate, Rounding::Cents)
        })
        .sum()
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
            normal_cost: [Rate::percent(10), zero, zero],
            lacking: [None, Some("opsrp_general"), None],
            tier_ual: Rate::percent(5),
            tier_rate: None,
            opsrp_ual: zero,
            health_tier: zero,
            health_opsrp: zero,
            iap: Iap::None,
            source: Attribution { text: String::new(), place: place.clone() },
        };
        let pers = Pers { rates: vec![rates], ..Pers::default() };
        let due = |dollars: [i64; 3]| {
            let mut run = PayRun::new(place.clone());
            run.units.insert(Unit::of(&"A".into()), (dollars.map(|dollars| Money::from_cents(dollars * 100)), None));
            assess(day, &run, &pers, Rounding::Cents).map(|assessed| assessed.dues.pension_due().to_string())
        };
        assert_eq!(due([10_000, 0, 0]).unwrap(), "1500.00");
        assert!(due([10_000, 1, 0]).unwrap_err().cause.to_string().contains("opsrp_general"));
    }
}
