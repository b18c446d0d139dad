//! The sums of one group, in one thread's share of one file.

use std::cmp::Ordering;

use super::coding::{Charge, When};
use super::column::{Item, Pay};
use super::form::{Form, Numbers, Recipe};
use super::terms::Reading;
use crate::input::rows::At;
use crate::money::{Money, Multiplier};

/// Rows whose contribution misses its rate.
#[derive(Clone, Copy, Default)]
pub struct Misses {
    pub rows: u64,
    pub amount: Money,
    pub first: At,
}

pub struct GroupSums {
    /// Its dates and its charge, by their numbers in the tally.
    pub when: u32,
    pub charge: u32,
    pub pay: Pay,
    pub uninsured_pay: Money,
    pub rows: u64,
    pub first: At,
    pub last: At,
    pub has_unnamed_offset_pay: bool,
    pub is_watched: bool,
    /// For each contribution.
    pub misses: Option<Box<[Misses; 2]>>,
    pub rates: [Option<Multiplier>; 2],
    pub above_wage_base: Option<Multiplier>,
}

impl GroupSums {
    pub fn new((when, dates): (u32, When), (charge, codes): (u32, &Charge), at: At, reading: &Reading) -> GroupSums {
        let contribution = reading.terms.contribution(codes.class, dates.period_start);
        let multiplier = |rate| Multiplier::new(rate, reading.rounding);
        GroupSums {
            when,
            charge,
            pay: Pay::default(),
            uninsured_pay: Money::ZERO,
            rows: 0,
            first: at,
            last: at,
            has_unnamed_offset_pay: false,
            is_watched: false,
            misses: None,
            rates: contribution.rates.map(|rate| rate.map(multiplier)),
            above_wage_base: contribution.above_wage_base.map(multiplier),
        }
    }

    /// Adds a row that stands for so many people, and computes or checks its contributions.
    #[inline]
    pub fn add(&mut self, at: At, numbers: &Numbers, heads: i64, recipe: &Recipe) {
        let basic_pay = numbers[Item::BasicPay as usize];
        self.rows += 1;
        self.last = at;
        for &item in &recipe.items {
            self.pay[item] += Money::from_cents(numbers[item as usize]);
        }
        for (payer, item) in Item::CONTRIBUTIONS.into_iter().enumerate() {
            match self.rates[payer] {
                Some(rate) if recipe.computed[payer] => self.pay[item] += rate.times(basic_pay),
                Some(_) if recipe.form != Form::Long => {
                    self.check_rate(payer, basic_pay, numbers[item as usize], heads.abs().max(1), at)
                }
                _ => {}
            }
        }
    }

    /// Notes a contribution that rounding so many times does not explain.
    #[inline]
    pub fn check_rate(&mut self, payer: usize, basic_pay: i64, actual: i64, roundings: i64, at: At) {
        let Some(rate) = self.rates[payer] else { return };
        let side = rate.compare(basic_pay, actual, roundings);
        // Whether this pay was above the wage base is not known here, so anything between the two rates passes.
        let is_between = || {
            payer == 0 && self.above_wage_base.is_some_and(|full| full.compare(basic_pay, actual, roundings) != side)
        };
        if side != Ordering::Equal && !is_between() {
            self.miss(payer, Misses { rows: 1, amount: Money::from_cents(actual) - rate.times(basic_pay), first: at });
        }
    }

    #[cold]
    fn miss(&mut self, payer: usize, more: Misses) {
        let known = &mut self.misses.get_or_insert_default()[payer];
        known.first = if known.rows == 0 { more.first } else { known.first.min(more.first) };
        known.rows += more.rows;
        known.amount += more.amount;
    }

    /// Takes in another thread's share of the same group.
    pub fn merge(&mut self, other: &GroupSums) {
        self.pay += &other.pay;
        self.uninsured_pay += other.uninsured_pay;
        self.rows += other.rows;
        self.first = self.first.min(other.first);
        self.last = self.last.max(other.last);
        self.has_unnamed_offset_pay |= other.has_unnamed_offset_pay;
        for (payer, misses) in
            other.misses.iter().flat_map(|both| both.iter().enumerate()).filter(|(_, misses)| misses.rows > 0)
        {
            self.miss(payer, *misses);
        }
    }
}
