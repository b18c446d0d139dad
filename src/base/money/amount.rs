//! An exact amount, and the unit that it rounds to.

use std::fmt;
use std::iter::Sum;
use std::ops::{Add, AddAssign, Neg, Sub, SubAssign};

use rust_decimal::Decimal;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::base::names::words;

/// An exact amount of dollars and cents.
///
/// It displays with two decimals and no grouping, as `-1234.50`, and parses as a book writes it, as `"26,000.50"`.
// Amounts enter and leave below `LIMIT`, twenty digits short of `i128`, so no sum of them can overflow.
// Products saturate, and the result is then refused as out of range.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
// It is aligned as a word is, or each line and event would carry a word of padding for it.
#[repr(Rust, packed(8))]
pub struct Money(pub(super) i128);

words! {
    /// The unit that computed amounts round to.
    Rounding { Cents = "cents", Dollars = "dollars" }
}

impl Rounding {
    pub fn unit_in_cents(self) -> i64 {
        match self {
            Rounding::Cents => 1,
            Rounding::Dollars => 100,
        }
    }
}

impl Money {
    /// No money.
    pub const ZERO: Money = Money(0);
    pub(crate) const LIMIT: Money = Money(99_999_999_999_999_999);

    /// The amount of so many cents.
    pub const fn from_cents(cents: i64) -> Money {
        Money(cents as i128)
    }

    pub(crate) const fn from_wide_cents(cents: i128) -> Money {
        Money(cents)
    }

    /// The amount in cents.
    pub const fn cents(self) -> i128 {
        self.0
    }

    pub(crate) fn is_zero(self) -> bool {
        self.0 == 0
    }

    pub(crate) fn is_negative(self) -> bool {
        self.0 < 0
    }

    pub(crate) fn is_positive(self) -> bool {
        self.0 > 0
    }

    pub(crate) fn abs(self) -> Money {
        Money(self.0.saturating_abs())
    }

    pub(crate) fn at_least_zero(self) -> Money {
        self.max(Money::ZERO)
    }

    /// Debits less credits as a debit or a credit, of which at least one is absent.
    pub(crate) fn sides(self) -> [Option<Money>; 2] {
        [self, -self].map(|side| side.is_positive().then_some(side))
    }

    /// Whether two amounts are within a fifth of the larger.
    pub(crate) fn is_about(self, other: Money) -> bool {
        (self - other).abs().times_whole(5) <= self.abs().max(other.abs())
    }

    pub(crate) fn is_over_a_quarter_from(self, usual: Money) -> bool {
        (self - usual).abs().times_whole(4) > usual.abs()
    }

    pub(crate) fn in_range(self) -> bool {
        self.abs() <= Money::LIMIT
    }

    /// The amount times a rate or ratio, rounded once.
    pub(crate) fn times(self, factor: impl Into<Decimal>, rounding: Rounding) -> Money {
        self.times_over(factor.into(), 1, rounding)
    }

    /// The amount times `factor / divisor`, rounded once. The divisor is not zero.
    pub(crate) fn times_over(self, factor: Decimal, divisor: i128, rounding: Rounding) -> Money {
        let scale = 10_i128.pow(factor.scale());
        Money::quotient(self.0.saturating_mul(factor.mantissa()), scale.saturating_mul(divisor), rounding)
    }

    /// The amount times `part / whole`, rounded once; nothing if there is no whole.
    pub(crate) fn share(self, part: Money, whole: Money, rounding: Rounding) -> Money {
        if whole.is_zero() { Money::ZERO } else { Money::quotient(self.0.saturating_mul(part.0), whole.0, rounding) }
    }

    pub(crate) fn times_whole(self, count: i64) -> Money {
        Money(self.0.saturating_mul(count.into()))
    }

    /// `self / whole` to so many places, for display; `None` if there is no whole.
    pub(crate) fn ratio_to(self, whole: Money, places: u32) -> Option<Decimal> {
        if whole.is_zero() {
            return None;
        }
        let scaled = Money(10_i128.pow(places)).share(self, whole, Rounding::Cents);
        Decimal::try_from_i128_with_scale(scaled.0, places).ok()
    }

    /// Rounds half away from zero.
    pub(super) fn quotient(numerator: i128, denominator: i128, rounding: Rounding) -> Money {
        let unit = i128::from(rounding.unit_in_cents());
        let divisor = denominator.saturating_abs().saturating_mul(unit);
        let size = numerator.saturating_abs().saturating_add(divisor / 2) / divisor * unit;
        Money(if (numerator < 0) == (denominator < 0) { size } else { -size })
    }

    /// What `Display` writes, without its cost.
    #[inline]
    pub(crate) fn write_plain(self, out: &mut Vec<u8>) {
        let Ok(cents) = u64::try_from(self.0) else { return out.extend_from_slice(self.to_string().as_bytes()) };
        out.extend_from_slice(itoa::Buffer::new().format(cents / 100).as_bytes());
        out.extend_from_slice(&[b'.', b'0' + (cents / 10 % 10) as u8, b'0' + (cents % 10) as u8]);
    }

    /// With thousands separators, for people.
    pub(crate) fn grouped(self) -> String {
        let plain = self.abs().to_string();
        let whole = plain.len() - 3;
        let mut text = String::with_capacity(plain.len() * 2);
        text.extend(self.is_negative().then_some('-'));
        for (place, digit) in plain.chars().enumerate() {
            if place > 0 && place < whole && (whole - place).is_multiple_of(3) {
                text.push(',');
            }
            text.push(digit);
        }
        text
    }
}

/// Of an even number of amounts, the mean of the middle two.
pub fn median(amounts: &[Money]) -> Option<Money> {
    let mut sorted = amounts.to_vec();
    sorted.sort_unstable();
    let middle = *sorted.get(sorted.len() / 2)? + sorted[(sorted.len() - 1) / 2];
    Some(Money::quotient(middle.0, 2, Rounding::Cents))
}

impl fmt::Display for Money {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sign = if self.is_negative() { "-" } else { "" };
        let cents = self.0.unsigned_abs();
        // 128-bit division is slow, and no ordinary amount needs it.
        match u64::try_from(cents) {
            Ok(cents) => write!(out, "{sign}{}.{:02}", cents / 100, cents % 100),
            Err(_) => write!(out, "{sign}{}.{:02}", cents / 100, cents % 100),
        }
    }
}

impl fmt::Debug for Money {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}

impl Serialize for Money {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl<'de> Deserialize<'de> for Money {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Money, D::Error> {
        Money::from_plain(&String::deserialize(deserializer)?).ok_or_else(|| serde::de::Error::custom("not an amount"))
    }
}

impl Add for Money {
    type Output = Money;
    fn add(self, other: Money) -> Money {
        Money(self.0.saturating_add(other.0))
    }
}

impl Sub for Money {
    type Output = Money;
    fn sub(self, other: Money) -> Money {
        Money(self.0.saturating_sub(other.0))
    }
}

impl Neg for Money {
    type Output = Money;
    fn neg(self) -> Money {
        Money(self.0.saturating_neg())
    }
}

impl AddAssign for Money {
    fn add_assign(&mut self, other: Money) {
        *self = *self + other;
    }
}

impl SubAssign for Money {
    fn sub_assign(&mut self, other: Money) {
        *self = *self - other;
    }
}

impl Sum for Money {
    fn sum<I: Iterator<Item = Money>>(amounts: I) -> Money {
        amounts.fold(Money::ZERO, Add::add)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::money::Rate;

    #[test]
    fn halves_round_away_from_zero() {
        let half = Rate::read("50%").unwrap();
        assert_eq!(Money(25).times(half, Rounding::Cents), Money(13));
        assert_eq!(Money(-25).times(half, Rounding::Cents), Money(-13));
        assert_eq!(Money(252_900).times(Decimal::new(655, 1), Rounding::Dollars), Money(16_565_000));
        assert_eq!(Money(99).times(half, Rounding::Dollars), Money(0), "dollars are rounded once, not through cents");
    }

    #[test]
    fn amounts_print_with_two_decimals() {
        assert_eq!(Money(-5).to_string(), "-0.05");
        assert_eq!(Money(-12_345_678_900).grouped(), "-123,456,789.00");
        assert_eq!(Money(100_000).grouped(), "1,000.00");
    }

    #[test]
    fn a_huge_product_is_out_of_range_and_does_not_wrap() {
        assert!(!Money::LIMIT.times(Decimal::MAX, Rounding::Cents).in_range());
        assert!(!(-Money::LIMIT).times(Decimal::MAX, Rounding::Dollars).in_range());
    }
}
