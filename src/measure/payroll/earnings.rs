//! Pay in the fund that bears it, and the amounts that are taken from it.

use std::collections::BTreeMap;

use crate::base::calendar::{Calendar, Date};
use crate::base::dimension::Dimensions;
use crate::base::money::{Money, Rounding, allocate};
use crate::base::names::{Unit, Word};
use crate::book::accrual::AMOUNTS;
use crate::book::category::Category;
use crate::input::payroll::{Item, Pay};
use crate::ledger::event::Adjustment;

/// The employer's shares, as events name them.
pub const SHARES: [(&str, Item); 5] = {
    let [_gross, shares @ ..] = AMOUNTS;
    shares
};

/// All that [`cost`] adds up.
pub const COSTS: [Item; 8] = {
    let [(_, retirement), (_, fehb), (_, fegli), (_, fica), (_, tsp)] = SHARES;
    [Item::BasicPay, Item::OtherPay, Item::OneTimePay, retirement, fehb, fegli, fica, tsp]
};

/// A group of the extract, or its part, in the fund that bears it.
#[derive(Clone, Debug)]
pub struct Earnings {
    /// Its source's place among the book's.
    pub source: usize,
    /// By this book, and not by the provider.
    pub is_posted: bool,
    /// It was paid on its period's usual day.
    pub is_usual: bool,
    pub period_start: Date,
    pub period_end: Date,
    /// The period's end, unless a standing accrual stood for it.
    pub earned: Date,
    /// Its fund had expired before the period began.
    pub is_late_pay: bool,
    pub pay_date: Date,
    pub unit: Unit,
    pub category: Option<Category>,
    pub pay: Pay,
    /// The same pay by the book's own dimensions; empty if it has none.
    pub parts: Vec<(Dimensions, Pay)>,
    pub insured_pay: Money,
    pub group: usize,
}

pub fn employer_shares(pay: &Pay) -> Money {
    SHARES.iter().map(|&(_, item)| pay.of(item)).sum()
}

/// Gross pay and the employer's shares.
pub fn cost(pay: &Pay) -> Money {
    pay.gross() + employer_shares(pay)
}

/// An amount of pay, by the name that events give it.
pub fn amount_named(pay: &Pay, name: &str) -> Money {
    let mut items = SHARES.into_iter().chain([("other_pay", Item::OtherPay), ("one_time_pay", Item::OneTimePay)]);
    match items.find(|(own, _)| *own == name) {
        Some((_, item)) => pay.of(item),
        None if name == "withheld" => pay.withheld(),
        None => pay.gross(),
    }
}

/// Pay by the book's own dimensions.
pub fn by_dimensions<'a>(earnings: impl IntoIterator<Item = &'a Earnings>) -> BTreeMap<Dimensions, Pay> {
    let mut parts: BTreeMap<Dimensions, Pay> = BTreeMap::new();
    for (dimensions, pay) in earnings.into_iter().flat_map(|earnings| &earnings.parts) {
        *parts.entry(dimensions.clone()).or_default() += pay;
    }
    parts
}

impl Earnings {
    /// Whether an accrual from that source and period is scaled from it. Back pay in an expired fund does not recur.
    pub fn is_base_of(&self, source: usize, period_end: Date) -> bool {
        self.period_end == period_end && self.source == source && self.is_usual && !self.is_late_pay
    }

    /// For its event on that day, if it is back pay in an expired fund.
    pub fn adjustment_on(&self, date: Date) -> Option<Adjustment> {
        if !self.is_late_pay {
            return None;
        }
        let is_closed = Calendar::FEDERAL.year_of(self.earned) < Calendar::FEDERAL.year_of(date);
        Some(if is_closed { Adjustment::OfAnEarlierYear } else { Adjustment::OfThisYear })
    }

    /// Divided by the period's weekdays: those through that day, and those after it.
    pub fn split_at(&self, day: Date) -> [Earnings; 2] {
        let through = day.weekdays_since(self.period_start.plus_days(-1));
        let weekdays = [through, self.period_end.weekdays_since(day)].map(i128::from);
        [0, 1].map(|side| {
            let share =
                |amount: Money| allocate(amount, &weekdays, Rounding::Cents).map_or(Money::ZERO, |parts| parts[side]);
            let mut part = Earnings { insured_pay: share(self.insured_pay), ..self.clone() };
            for &item in Item::ALL {
                part.pay.set(item, share(self.pay.of(item)));
            }
            part
        })
    }

    /// What of it was earned through that day.
    pub fn through(&self, day: Date) -> Earnings {
        if self.period_end <= day {
            return self.clone();
        }
        let [through, _after] = self.split_at(day);
        through
    }

    pub fn recurring_pay(&self) -> Money {
        self.pay.gross() - self.pay.of(Item::OneTimePay)
    }

    #[cfg(test)]
    pub fn example(period_end: Date) -> Earnings {
        Earnings {
            source: 0,
            is_posted: true,
            is_usual: true,
            period_start: period_end.plus_days(-13),
            period_end,
            earned: period_end,
            is_late_pay: false,
            pay_date: period_end,
            unit: Unit::of(&"SAL".into()),
            category: None,
            pay: Pay::default(),
            parts: Vec::new(),
            insured_pay: Money::ZERO,
            group: 0,
        }
    }
}
