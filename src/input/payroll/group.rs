//! The sums of each group, in one thread's share of one file.
//!
//! Rows come in no order of cost center, so each row touches a group that has left the cache. A group is therefore
//! kept small: it has a sum only for the items that the file has, and shares its rates with its period and category.

use std::cmp::Ordering;

use indexmap::IndexMap;

use super::column::{Item, Pay};
use super::form::{Form, Recipe};
use super::numbers::{Numbers, Placed, Seat};
use super::terms::{Class, Reading};
use crate::base::calendar::Date;
use crate::base::money::{Money, Multiplier};
use crate::base::names::Word;
use crate::input::rows::At;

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
    pub rates: u32,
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
    /// For each group in turn, the cents of each of those.
    sums: Vec<i128>,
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
        self.sums.resize(self.sums.len() + self.items.len(), 0);
    }

    /// Adds rows to their groups, and computes or checks their contributions.
    pub fn add(&mut self, first: At, placed: &[Placed], numbers: &Numbers, recipe: &Recipe) {
        let basic_pay = numbers.of(Item::BasicPay);
        for placed in placed {
            let group = &mut self.rows[placed.seat.group as usize];
            group.count += 1;
            group.last = first.plus(placed.row());
            if !placed.flags.fegli {
                group.uninsured_pay += Money::from_cents(basic_pay[placed.row()]);
            }
        }
        let width = self.items.len();
        for place in 0..width {
            let given = numbers.of(self.items[place]);
            let payer = Item::CONTRIBUTIONS.iter().position(|&item| item == self.items[place]);
            let Groups { sums, rates, .. } = self;
            let mut add = |placed: &Placed, cents: i128| sums[placed.seat.group as usize * width + place] += cents;
            if let Some(payer) = payer.filter(|&payer| recipe.computed[payer]) {
                for placed in placed {
                    let rate = rates[placed.seat.rates as usize].contributions[payer];
                    add(placed, rate.map_or(0, |rate| rate.times(basic_pay[placed.row()]).cents()));
                }
                continue;
            }
            placed.iter().for_each(|placed| add(placed, given[placed.row()].into()));
            let Some(payer) = payer else { continue };
            if recipe.form == Form::Long {
                continue;
            }
            let is_explained = |placed: &&Placed| {
                let rate = &rates[placed.seat.rates as usize].contributions[payer];
                rate.as_ref().is_none_or(|rate| rate.gives(basic_pay[placed.row()], given[placed.row()]))
            };
            for placed in Vec::from_iter(placed.iter().filter(|placed| !is_explained(placed))) {
                let row = placed.row();
                let rates = &self.rates[placed.seat.rates as usize];
                let roundings = numbers.heads(row).abs().max(1);
                let group = &mut self.rows[placed.seat.group as usize];
                group.check_rate(rates, payer, [basic_pay[row], given[row]], roundings, first.plus(row));
            }
        }
    }

    /// The two rates at which employees contribute, if they are of an offset plan.
    #[inline]
    pub fn offset_rates(&self, seat: Seat) -> Option<[Multiplier; 2]> {
        let rates = &self.rates[seat.rates as usize];
        Some([rates.contributions[0]?, rates.above_wage_base?])
    }

    pub fn whole(&self, group: u32) -> GroupSums {
        let rows = self.rows[group as usize].clone();
        let mut sums = [Money::ZERO; Item::COUNT];
        for (&item, &sum) in self.items.iter().zip(&self.sums[group as usize * self.items.len()..]) {
            sums[item as usize] = Money::from_wide_cents(sum);
        }
        GroupSums { rates: self.rates[rows.rates as usize], rows, sums }
    }
}

impl Rows {
    /// Notes a contribution that rounding so many times does not explain.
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
