//! Who was given what on one day in one file, in a form that does not depend on its layout. No hash is ever printed.

use std::collections::{BTreeMap, BTreeSet};

use xxhash_rust::xxh3::xxh3_64_with_seed;

use crate::base::calendar::Date;
use crate::base::money::Money;
use crate::input::value::cell;
use crate::input::value::person::scatter;

/// Cell by cell, so that quotes and delimiters do not count.
pub fn hash_cells<'a>(cells: impl Iterator<Item = &'a [u8]>) -> u64 {
    cells.fold(0, |seed, cell| xxh3_64_with_seed(cell, seed))
}

/// Hashes of a row's codes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Coding {
    /// With the class of pay, if there is one.
    pub fund: u32,
    /// The cost center and the dimensions, or zero if all are blank.
    pub rest: u32,
}

impl Coding {
    pub fn new<'a>(fund: &str, class: usize, others: impl Iterator<Item = &'a str>) -> Coding {
        let mut rest = 0;
        for code in others.filter(|code| !code.is_empty()) {
            rest = xxh3_64_with_seed(cell::likeness(code).as_bytes(), rest);
        }
        Coding { fund: xxh3_64_with_seed(fund.as_bytes(), class as u64) as u32, rest: rest as u32 }
    }

    /// Blank codes fit any.
    pub fn fits(self, other: Coding) -> bool {
        self.fund == other.fund && (self.rest == other.rest || self.rest == 0 || other.rest == 0)
    }

    /// A hash of a row that has these codes and two amounts in cents.
    #[inline]
    pub fn with_amounts(self, one: i64, other: i64) -> u64 {
        scatter(one.cast_unsigned(), other.cast_unsigned()).wrapping_mul(u64::from(self.fund ^ self.rest) << 1 | 1)
    }
}

/// A row, or the net of several.
#[derive(Clone, Copy)]
pub struct Row {
    /// A hash of its person or its account.
    pub who: Option<u64>,
    pub number: u64,
    /// Basic pay. Outside a payroll it is the whole amount.
    pub basic: Money,
    pub gross: Money,
    pub coding: Coding,
    /// A hash of the words that are not read and tell rows apart, such as the kind of leave.
    pub label: u64,
    /// A hash of all its cells.
    pub written: u64,
}

impl Row {
    /// It has the least of their codings, which does not depend on their order. There must be a row.
    pub fn net(rows: &[Row]) -> Row {
        let mut net = rows[0];
        for row in &rows[1..] {
            net.basic += row.basic;
            net.gross += row.gross;
            net.coding = net.coding.min(row.coding);
        }
        net
    }
}

#[derive(Clone, Copy, Default, PartialEq)]
pub struct Sum {
    pub amount: Money,
    pub rows: u64,
}

impl Sum {
    pub fn add(&mut self, more: Sum) {
        self.amount += more.amount;
        self.rows += more.rows;
    }
}

/// One file's rows for one day or pay period.
pub struct List {
    pub file: usize,
    pub day: Option<Date>,
    pub first_row: u64,
    /// In the file's order. Of a large payroll they are a sample.
    pub rows: Vec<Row>,
    /// Most of its rows name a person or an account.
    pub is_named: bool,
    pub total: Sum,
    /// Without regard to the class of pay.
    pub by_codes: BTreeMap<Coding, Sum>,
    /// The sum of `Coding::with_amounts` over all its rows.
    pub print: u64,
    /// Those that the file itself gives.
    pub pay_dates: BTreeSet<Date>,
}

impl List {
    /// Each person's or account's rows, in runs that no other row interrupts.
    pub fn people(&self) -> BTreeMap<u64, Vec<&[Row]>> {
        let mut people: BTreeMap<u64, Vec<&[Row]>> = BTreeMap::new();
        for run in self.rows.chunk_by(|a, b| a.who == b.who) {
            if let Some(who) = run[0].who {
                people.entry(who).or_default().push(run);
            }
        }
        people
    }

    pub fn days_since(&self, earlier: &List) -> i32 {
        self.day.zip(earlier.day).map_or(0, |(day, earlier)| day.days_since(earlier))
    }
}

/// Takes out each reversal with the payment that is nearest to it in size. If one finds no payment, all the reversals
/// stay, since it may be one of them that is given twice.
pub fn without_reversals<T>(items: Vec<T>, amount_of: impl Fn(&T) -> Money) -> Vec<T> {
    let amounts: Vec<Money> = items.iter().map(amount_of).collect();
    let mut is_spent = vec![false; amounts.len()];
    let mut do_reversals_stay = false;
    for &reversal in amounts.iter().filter(|amount| amount.is_negative()) {
        let payments = (0..amounts.len()).filter(|&index| !is_spent[index] && amounts[index].is_about(-reversal));
        match payments.min_by_key(|&index| (amounts[index] + reversal).abs()) {
            Some(payment) => is_spent[payment] = true,
            None => do_reversals_stay = true,
        }
    }
    let mut kept = Vec::new();
    for ((item, amount), is_spent) in items.into_iter().zip(amounts).zip(is_spent) {
        if (amount.is_positive() && !is_spent) || (amount.is_negative() && do_reversals_stay) {
            kept.push(item);
        }
    }
    kept
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_reversal_takes_the_nearest_payment_with_it() {
        let left = |cents: &[i64]| without_reversals(cents.to_vec(), |&cents| Money::from_cents(cents));
        assert_eq!(left(&[1010, 1000, -1000, 0]), [1010]);
        assert_eq!(left(&[1000, -50]), [1000, -50]);
        assert_eq!(left(&[1000, -1000, -1000]), [-1000, -1000]);
    }
}
