//! Adds a row that has been read to its group.

use std::cmp::Ordering;

use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::{Known, Tally};
use crate::input::cell;
use crate::input::payroll::column::{Item, Pay};
use crate::input::payroll::extract::{GroupKey, Reading};
use crate::input::payroll::faults::At;
use crate::input::payroll::layout::PayCode;
use crate::input::payroll::mapping::{Form, HEADCOUNT, Numbers};
use crate::input::payroll::people::Person;
use crate::money::{Money, Multiplier};

/// One group, in one thread's share of one file.
pub struct GroupSums {
    pub key: GroupKey,
    pub pay: Pay,
    pub uninsured_pay: Money,
    pub rows: u64,
    pub first: At,
    pub last: At,
    /// Enrolled people that rows give as a head count.
    pub enrolled_heads: i64,
    /// Some row does not say whether, or who, is enrolled.
    pub enrolment_unknown: bool,
    pub has_unnamed_offset_pay: bool,
    /// For each contribution, the rows that miss the rate: how many, by how much, and the first.
    pub gaps: Option<Box<[(u64, Money, At); 2]>>,
    pub rates: [Option<Multiplier>; 2],
    pub above_wage_base: Option<Multiplier>,
    counts_heads: bool,
    watched: bool,
    period: usize,
    coding: [u64; 2],
}

impl GroupSums {
    pub(super) fn new(key: GroupKey, period: usize, at: At, reading: &Reading) -> GroupSums {
        let contribution = reading.terms.contribution(key.class, key.period_end);
        let multiplier = |rate| Multiplier::new(rate, reading.rounding);
        let center = cell::code(key.unit.cost_center.as_str()).trim_start_matches('0').to_lowercase();
        let fund = xxh3_64_with_seed(key.unit.fund.as_str().as_bytes(), key.class.0 as u64);
        GroupSums {
            pay: Pay::default(),
            uninsured_pay: Money::ZERO,
            rows: 0,
            first: at,
            last: at,
            enrolled_heads: 0,
            enrolment_unknown: false,
            has_unnamed_offset_pay: false,
            gaps: None,
            rates: contribution.rates.map(|rate| rate.map(multiplier)),
            above_wage_base: contribution.above_wage_base.map(multiplier),
            counts_heads: reading.terms.counts_heads(key.period_end),
            watched: reading.watched.is_some_and(|watched| watched.contains(&key)),
            period,
            coding: [fund, xxh3_64_with_seed(center.as_bytes(), fund)],
            key,
        }
    }

    /// Notes a contribution that rounding so many times does not explain.
    #[inline]
    pub fn check_rate(&mut self, payer: usize, basic_pay: i64, actual: i64, roundings: i64, at: At) {
        let Some(rate) = self.rates[payer] else { return };
        let side = rate.compare(basic_pay, actual, roundings);
        if side != Ordering::Equal {
            self.note_gap(payer, rate, side, [basic_pay, actual, roundings], at);
        }
    }

    #[cold]
    fn note_gap(
        &mut self,
        payer: usize,
        rate: Multiplier,
        side: Ordering,
        [basic_pay, actual, roundings]: [i64; 3],
        at: At,
    ) {
        // Whether this pay was above the wage base is not known here, so anything between the two rates passes.
        if payer == 0 && self.above_wage_base.is_some_and(|full| full.compare(basic_pay, actual, roundings) != side) {
            return;
        }
        let (rows, amount, first) = &mut self.gaps.get_or_insert_default()[payer];
        *first = if *rows == 0 { at } else { *first };
        *rows += 1;
        *amount += Money::from_cents(actual) - rate.times(basic_pay);
    }
}

impl Tally<'_> {
    #[inline]
    pub(super) fn add(&mut self, at: At, known: Known, numbers: &Numbers, person: Option<Person>) {
        let mapping = self.mapping;
        let group = &mut self.groups[known.group as usize];
        let (basic_pay, other_pay) = (numbers[Item::BasicPay as usize], numbers[Item::OtherPay as usize]);
        let heads = if mapping.has_headcount { numbers[HEADCOUNT] / 100 } else { 1 };
        if group.rows == 0 {
            group.first = at;
        }
        group.rows += 1;
        group.last = at;
        for &item in &mapping.items {
            group.pay[item] += Money::from_cents(numbers[item as usize]);
        }
        group.uninsured_pay += Money::from_cents(if known.fegli { 0 } else { basic_pay });

        for (payer, item) in Item::CONTRIBUTIONS.into_iter().enumerate() {
            match group.rates[payer] {
                Some(rate) if mapping.computed[payer] => group.pay[item] += rate.times(basic_pay),
                Some(_) if mapping.form != Form::Long => {
                    group.check_rate(payer, basic_pay, numbers[item as usize], heads.abs().max(1), at)
                }
                _ => {}
            }
        }
        if let (true, Some(offset), Some(full)) =
            (mapping.computed[0] && basic_pay != 0, group.rates[0], group.above_wage_base)
        {
            match person {
                Some(person) => {
                    let sums = self.offset_pay.entry((person, known.group)).or_default();
                    let row = [Money::from_cents(basic_pay), offset.times(basic_pay), full.times(basic_pay)];
                    sums.iter_mut().zip(row).for_each(|(sum, amount)| *sum += amount);
                }
                None => group.has_unnamed_offset_pay = true,
            }
        }

        if group.counts_heads {
            let is_pay = mapping.form != Form::Long || known.pay_code == PayCode::Adds(Item::BasicPay);
            match (known.fehb, person) {
                (Some(false), _) => {}
                (Some(true), Some(person)) if heads.abs() <= 1 => self.enrolled.push((person, group.key.period_end)),
                (Some(true), _) if mapping.has_headcount => {
                    group.enrolled_heads = group.enrolled_heads.saturating_add(heads * i64::from(is_pay))
                }
                _ => group.enrolment_unknown = true,
            }
        }
        if self.takes_fingerprints {
            // Another copy may lack the benefit columns, so they count only where a row has no pay.
            let items =
                if (basic_pay, other_pay) == (0, 0) { &mapping.items[..] } else { &[Item::BasicPay, Item::OtherPay] };
            for &item in items.iter().filter(|&&item| numbers[item as usize] != 0) {
                self.fingerprints[group.period].1.add(group.coding, item, numbers[item as usize], person);
            }
        }
        if group.watched {
            match self.watched.last_mut() {
                Some((_, last)) if (last.block, last.index + 1) == (at.block, at.index) => *last = at,
                _ => self.watched.push((at, at)),
            }
        }
    }
}
