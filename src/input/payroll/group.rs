//! The sums of each group, in one thread's share of one file.
//!
//! Rows come in no order of cost center, so each row touches a group that has left the cache. A group is therefore
//! kept small: it has a sum only for the items that the file has, and shares its rates with its period and category.

use std::cmp::Ordering;

use indexmap::IndexMap;

use super::column::{Item, Pay};
use super::form::{Form, Numbers, Recipe};
use super::terms::{Class, Reading};
use crate::calendar::Date;
use crate::input::rows::At;
use crate::money::{Money, Multiplier};
use crate::names::Word;

/// Rows whose contribution misses its rate.
#[derive(Clone, Copy, Default)]
pub struct Misses {
    pub rows: u64,
    pub amount: Money,
    pub first: At,
}

#[derive(Clone, Copy)]
pub struct Rates {
    /// The employee's, then the agency's.
    pub contributions: [Option<Multiplier>; 2],
    pub above_wage_base: Option<Multiplier>,
}

/// What is known of a group beside its pay.
#[derive(Clone)]
pub struct Rows {
    /// Its dates, its charge and its rates, by their numbers in the tally.
    pub when: u32,
    pub charge: u32,
    rates: u32,
    pub uninsured_pay: Money,
    pub count: u64,
    pub first: At,
    pub last: At,
    pub has_unnamed_offset_pay: bool,
    pub is_watched: bool,
    /// For each contribution.
    pub misses: Option<Box<[Misses; 2]>>,
}

pub struct Groups {
    pub rows: Vec<Rows>,
    /// The items that are given or computed.
    items: Vec<Item>,
    /// For each group in turn, a sum for each of those.
    sums: Vec<Money>,
    /// By the first day of the period, and the category.
    rates: IndexMap<(Date, Class), Rates, foldhash::fast::RandomState>,
}

/// One group with all of its sums.
pub struct GroupSums {
    pub rows: Rows,
    sums: [Money; Item::COUNT],
    rates: Rates,
}

impl Groups {
    pub fn new(recipe: &Recipe) -> Groups {
        let computed = Item::CONTRIBUTIONS.into_iter().zip(recipe.computed).filter(|&(_, computed)| computed);
        let items = recipe.items.iter().copied().chain(computed.map(|(item, _)| item)).collect();
        Groups { rows: Vec::new(), items, sums: Vec::new(), rates: IndexMap::default() }
    }

    /// Starts the next group.
    pub fn open(&mut self, (when, start): (u32, Date), (charge, class): (u32, Class), at: At, reading: &Reading) {
        let rates = self.rates.entry((start, class));
        self.rows.push(Rows {
            when,
            charge,
            rates: rates.index() as u32,
            uninsured_pay: Money::ZERO,
            count: 0,
            first: at,
            last: at,
            has_unnamed_offset_pay: false,
            is_watched: false,
            misses: None,
        });
        rates.or_insert_with(|| {
            let contribution = reading.terms.contribution(class, start);
            let multiplier = |rate| Multiplier::new(rate, reading.rounding);
            Rates {
                contributions: contribution.rates.map(|rate| rate.map(multiplier)),
                above_wage_base: contribution.above_wage_base.map(multiplier),
            }
        });
        self.sums.resize(self.sums.len() + self.items.len(), Money::ZERO);
    }

    /// Adds a row that stands for so many people, and computes or checks its contributions.
    #[inline]
    pub fn add(&mut self, group: u32, at: At, numbers: &Numbers, heads: i64, recipe: &Recipe) -> (&mut Rows, &Rates) {
        let basic_pay = numbers[Item::BasicPay as usize];
        let rows = &mut self.rows[group as usize];
        let rates = &self.rates[rows.rates as usize];
        rows.count += 1;
        rows.last = at;
        let sums = &mut self.sums[group as usize * self.items.len()..][..self.items.len()];
        let (given, computed) = sums.split_at_mut(recipe.items.len());
        for (sum, &item) in given.iter_mut().zip(&recipe.items) {
            *sum += Money::from_cents(numbers[item as usize]);
        }
        let mut computed = computed.iter_mut();
        for (payer, item) in Item::CONTRIBUTIONS.into_iter().enumerate() {
            if recipe.computed[payer] {
                if let (Some(sum), Some(rate)) = (computed.next(), rates.contributions[payer]) {
                    *sum += rate.times(basic_pay);
                }
            } else if recipe.form != Form::Long {
                rows.check_rate(rates, payer, [basic_pay, numbers[item as usize]], heads.abs().max(1), at);
            }
        }
        (rows, rates)
    }

    pub fn whole(&self, group: u32) -> GroupSums {
        let rows = self.rows[group as usize].clone();
        let mut sums = [Money::ZERO; Item::COUNT];
        for (&item, &sum) in self.items.iter().zip(&self.sums[group as usize * self.items.len()..]) {
            sums[item as usize] = sum;
        }
        GroupSums { rates: self.rates[rows.rates as usize], rows, sums }
    }
}

impl Rows {
    /// Notes a contribution that rounding so many times does not explain.
    #[inline]
    fn check_rate(&mut self, rates: &Rates, payer: usize, [basic_pay, actual]: [i64; 2], roundings: i64, at: At) {
        let Some(rate) = rates.contributions[payer] else { return };
        let side = rate.compare(basic_pay, actual, roundings);
        // Whether this pay was above the wage base is not known here, so anything between the two rates passes.
        let is_between = || {
            payer == 0 && rates.above_wage_base.is_some_and(|full| full.compare(basic_pay, actual, roundings) != side)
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
}

impl GroupSums {
    pub fn pay(&self) -> Pay {
        let mut pay = Pay::default();
        Item::ALL.iter().for_each(|&item| pay.set(item, self.sums[item as usize]));
        pay
    }

    /// In long form a contribution and its pay are on different rows, so their group's totals are compared.
    pub fn check_totals(&mut self, recipe: &Recipe) {
        let cents = |item: Item| i64::try_from(self.sums[item as usize].cents()).unwrap_or(0);
        for (payer, item) in Item::CONTRIBUTIONS.into_iter().enumerate() {
            if recipe.form == Form::Long && !recipe.computed[payer] {
                let Rows { count, first, .. } = self.rows;
                self.rows.check_rate(&self.rates, payer, [Item::BasicPay, item].map(cents), count.cast_signed(), first);
            }
        }
    }

    /// Takes in another thread's share of the same group.
    pub fn merge(&mut self, other: &GroupSums) {
        self.sums.iter_mut().zip(other.sums).for_each(|(sum, more)| *sum += more);
        let rows = &mut self.rows;
        rows.uninsured_pay += other.rows.uninsured_pay;
        rows.count += other.rows.count;
        rows.first = rows.first.min(other.rows.first);
        rows.last = rows.last.max(other.rows.last);
        rows.has_unnamed_offset_pay |= other.rows.has_unnamed_offset_pay;
        let misses = other.rows.misses.iter().flat_map(|both| both.iter().enumerate());
        for (payer, misses) in misses.filter(|(_, misses)| misses.rows > 0) {
            rows.miss(payer, *misses);
        }
    }
}
