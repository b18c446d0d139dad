//! OPM letter F-98-07, Attachment C: pay earned and not yet recorded is a share of the last pay period.

use std::collections::BTreeMap;

use super::base::Base;
use crate::base::dimension::Dimensions;
use crate::base::money::{Money, Rounding};
use crate::base::names::{FundId, Unit};
use crate::book::accrual::{AMOUNTS, Accrual};
use crate::input::payroll::{Item, Pay};
use crate::ledger::journal::Funds;
use crate::measure::payroll::{Earnings, cost};
use crate::measure::standing::Share;

/// One source's accrual for one fund and cost center. Gross pay is kept as basic pay.
#[derive(Debug, Default)]
pub struct UnitAccrual {
    pub base: Pay,
    pub accrued: Pay,
    /// What of the base's gross pay is not basic pay.
    pub other_pay: Money,
    /// The base by the book's own dimensions.
    pub by_dimensions: BTreeMap<Dimensions, Pay>,
    pub groups: Vec<usize>,
}

pub struct Scaled {
    pub bases: Vec<Base>,
    /// By unit, and by the base's place among `bases`.
    pub parts: BTreeMap<(Unit, usize), UnitAccrual>,
}

/// Each amount is rounded for each source, fund and cost center. Awards and lump sums will not come again, nor will
/// rows that were paid on a day of their own.
pub fn scale(bases: &[Base], earnings: &[Earnings], funds: &Funds, accrual: &Accrual, rounding: Rounding) -> Scaled {
    let own = accrual.own_funds();
    let mut parts: BTreeMap<(Unit, usize), UnitAccrual> = BTreeMap::new();
    for (index, base) in bases.iter().enumerate() {
        for earnings in earnings.iter().filter(|earnings| earnings.is_base_of(base.source, base.end)) {
            let unit = Unit { fund: funds.current(&earnings.unit.fund, accrual.date).clone(), ..earnings.unit.clone() };
            if own.contains(&unit.fund) {
                continue;
            }
            let part = parts.entry((unit, index)).or_default();
            for (_, item) in AMOUNTS {
                part.base
                    .add(item, if item == Item::BasicPay { earnings.recurring_pay() } else { earnings.pay.of(item) });
            }
            part.other_pay += earnings.pay.of(Item::OtherPay);
            for (dimensions, mut pay) in earnings.parts.iter().cloned() {
                pay.set(Item::OneTimePay, Money::ZERO);
                *part.by_dimensions.entry(dimensions).or_default() += &pay;
            }
            part.groups.push(earnings.group);
        }
    }
    for ((_, index), part) in &mut parts {
        AMOUNTS
            .iter()
            .for_each(|&(_, item)| part.accrued.set(item, bases[*index].portion.of(part.base.of(item), rounding)));
    }
    Scaled { bases: bases.to_vec(), parts }
}

impl Scaled {
    pub fn by_fund(&self) -> BTreeMap<FundId, Money> {
        let mut by_fund: BTreeMap<FundId, Money> = BTreeMap::new();
        self.parts
            .iter()
            .for_each(|((unit, _), part)| *by_fund.entry(unit.fund.clone()).or_default() += cost(&part.accrued));
        by_fund
    }

    pub fn shares(&self) -> Vec<Share> {
        let shares = self.bases.iter().enumerate().map(|(index, base)| {
            let parts = self.parts.iter().filter(|((_, own), _)| *own == index);
            let amount = parts.map(|(_, part)| cost(&part.accrued)).sum();
            Share { source: base.name.clone(), base: base.end, percent: base.portion.percent(), amount }
        });
        shares.collect()
    }

    pub fn groups(&self) -> impl Iterator<Item = usize> {
        self.parts.values().flat_map(|part| &part.groups).copied()
    }
}

#[cfg(test)]
mod tests {
    use super::super::base::Portion;
    use super::*;
    use crate::base::calendar::Date;
    use crate::base::pay_calendar::{Frequency, PayCalendar};
    use crate::base::problem::Place;

    #[test]
    fn an_award_and_a_late_payment_are_not_accrued_again() {
        let [end, date] = ["2026-09-19", "2026-09-30"].map(|day| Date::read(day).unwrap());
        let earnings = |item: Item, dollars: i64, is_usual: bool| {
            let mut earnings = Earnings { is_usual, ..Earnings::example(end) };
            earnings.pay.set(item, Money::from_cents(dollars * 100));
            earnings
        };
        let paid = [
            earnings(Item::BasicPay, 4_000, true),
            earnings(Item::AgencyFica, 306, true),
            earnings(Item::OneTimePay, 20_000, true),
            earnings(Item::BasicPay, 900, false),
        ];
        let place = Place::file("book.toml");
        let calendar = PayCalendar::new(Frequency::Biweekly, end);
        let portion = Portion::Weekdays(calendar.earned_since(end, date));
        let base = Base { source: 0, name: Default::default(), end, calendar, portion, place: place.clone() };
        let accrual =
            Accrual { date, requests: Vec::new(), automatic: Vec::new(), own: Vec::new(), remeasure: false, place };
        let scaled = scale(&[base], &paid, &Funds::default(), &accrual, Rounding::Cents);
        assert_eq!(scaled.shares()[0].amount.to_string(), "3444.80");
    }
}
