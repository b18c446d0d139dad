//! Percentages, and products kept exact until their one rounding.

use std::cmp::Ordering;
use std::fmt;
use std::iter::Sum;
use std::ops::{Add, AddAssign, Sub};

use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};

use super::amount::{Money, Rounding};
use crate::base::problem::Fault;

/// Decimal places that a rate may have as a fraction: eight as a percentage.
const PLACES: u32 = 10;
const LARGEST_PERCENT: i64 = 10_000;

/// A percentage, which keeps the precision it was written with.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub struct Rate(Decimal);

impl Rate {
    pub const ZERO: Rate = Rate(Decimal::ZERO);
    pub const WHOLE: Rate = Rate(Decimal::ONE);

    pub fn percent(percent: i64) -> Rate {
        Rate(Decimal::new(percent, 2))
    }

    /// To four decimals of a percent, and no more than it needs.
    pub fn fraction(part: i64, whole: i64) -> Rate {
        let mut rate = (Decimal::from(part) / Decimal::from(whole)).round_dp(6).normalize();
        rate.rescale(rate.scale().max(2));
        Rate(rate)
    }

    /// `part / whole` to a tenth of a percent, for display; `None` if there is no whole.
    pub fn of(part: Money, whole: Money) -> Option<Rate> {
        part.ratio_to(whole, 3).map(Rate)
    }

    pub fn read(text: &str) -> Result<Rate, Fault> {
        let Some(number) = text.trim().strip_suffix('%') else {
            return Err(Fault::new("has no percent sign, so it is ambiguous", "write a rate in quotes, as \"8.51%\""));
        };
        let mut rate = super::spelling::decimal(number.trim_end())
            .ok_or_else(|| Fault::new("is not a rate", "write a rate as \"8.51%\""))?;
        if rate.abs() > Decimal::from(LARGEST_PERCENT) || rate.scale() + 2 > PLACES {
            return Err(Fault::new("is out of range", "a rate is at most 10,000% and has at most 8 decimals"));
        }
        rate = Decimal::from_i128_with_scale(rate.mantissa(), rate.scale() + 2);
        Ok(Rate(rate))
    }

    pub fn is_negative(self) -> bool {
        self < Rate::ZERO
    }

    /// The number before the percent sign.
    pub fn as_percent(self) -> Decimal {
        match self.0.scale().checked_sub(2) {
            Some(scale) => Decimal::from_i128_with_scale(self.0.mantissa(), scale),
            None => self.0 * Decimal::ONE_HUNDRED,
        }
    }
}

impl From<Rate> for Decimal {
    fn from(rate: Rate) -> Decimal {
        rate.0
    }
}

impl From<Rate> for String {
    fn from(rate: Rate) -> String {
        rate.to_string()
    }
}

impl TryFrom<String> for Rate {
    type Error = rust_decimal::Error;
    fn try_from(text: String) -> Result<Rate, Self::Error> {
        let mut rate = Decimal::from_str_exact(text.trim_end_matches('%'))?;
        rate.set_scale(rate.scale() + 2)?;
        Ok(Rate(rate))
    }
}

impl Add for Rate {
    type Output = Rate;
    fn add(self, other: Rate) -> Rate {
        Rate(self.0.saturating_add(other.0))
    }
}

impl Sub for Rate {
    type Output = Rate;
    fn sub(self, other: Rate) -> Rate {
        Rate(self.0.saturating_sub(other.0))
    }
}

impl fmt::Display for Rate {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}%", self.as_percent())
    }
}

/// An amount before rounding, so that several products can be added and rounded once.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Unrounded(i128);

impl Unrounded {
    /// The factor has at most ten decimal places, as every [`Rate`] has.
    pub fn product(amount: Money, factor: impl Into<Decimal>) -> Unrounded {
        let factor = factor.into();
        let units = factor.mantissa().saturating_mul(10_i128.pow(PLACES.saturating_sub(factor.scale())));
        Unrounded(amount.0.saturating_mul(units))
    }

    pub fn round(self, rounding: Rounding) -> Money {
        Money::quotient(self.0, 10_i128.pow(PLACES), rounding)
    }

    /// Its size beside other unrounded amounts, for [`super::allocate`].
    pub fn weight(self) -> i128 {
        self.0
    }
}

impl From<Money> for Unrounded {
    fn from(amount: Money) -> Unrounded {
        Unrounded::product(amount, Rate::WHOLE)
    }
}

impl Add for Unrounded {
    type Output = Unrounded;
    fn add(self, other: Unrounded) -> Unrounded {
        Unrounded(self.0.saturating_add(other.0))
    }
}

impl AddAssign for Unrounded {
    fn add_assign(&mut self, other: Unrounded) {
        *self = *self + other;
    }
}

impl Sum for Unrounded {
    fn sum<I: Iterator<Item = Unrounded>>(amounts: I) -> Unrounded {
        amounts.fold(Unrounded::default(), Add::add)
    }
}

/// A rate made ready for a loop over millions of rows, in integer cents.
#[derive(Clone, Copy, Debug)]
pub struct Multiplier {
    units: i64,
    rounding: Rounding,
}

impl Multiplier {
    const ONE: i64 = 10_i64.pow(PLACES);

    pub fn new(rate: Rate, rounding: Rounding) -> Multiplier {
        let units = Unrounded::product(Money(1), rate).0;
        Multiplier { units: i64::try_from(units).unwrap_or(i64::MAX), rounding }
    }

    /// The same as [`Money::times`], without its 128-bit division where that can be done.
    pub fn times(self, cents: i64) -> Money {
        match cents.checked_mul(self.units).filter(|exact| exact.unsigned_abs() < 1 << 62) {
            Some(exact) if self.rounding == Rounding::Cents => {
                Money::from_cents((exact + exact.signum() * (Self::ONE / 2)) / Self::ONE)
            }
            _ => Unrounded(i128::from(cents) * i128::from(self.units)).round(self.rounding),
        }
    }

    /// A quick test that `actual` is within a cent of the product. It may fail for a very large amount that is.
    #[inline]
    pub fn gives(&self, cents: i64, actual: i64) -> bool {
        let gap = || actual.checked_mul(Self::ONE)?.checked_sub(cents.checked_mul(self.units)?);
        gap().is_some_and(|gap| (1 - Self::ONE..Self::ONE).contains(&gap))
    }

    /// Where `actual` lies against the product: `Equal` if rounding it up or down, so many times, explains the gap.
    pub fn compare(self, cents: i64, actual: i64, roundings: i64) -> Ordering {
        let gap = i128::from(actual) * i128::from(Self::ONE) - i128::from(cents) * i128::from(self.units);
        let explained = i128::from(roundings) * i128::from(self.rounding.unit_in_cents() * Self::ONE);
        if gap.abs() < explained { Ordering::Equal } else { gap.cmp(&0) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_rate_keeps_its_precision_and_needs_its_sign() {
        assert_eq!(Rate::read("11.50%").unwrap().to_string(), "11.50%");
        assert_eq!(Rate::read("-4 %").unwrap().to_string(), "-4%");
        assert_eq!(Rate::WHOLE.to_string(), "100%");
        for refused in ["8.51", "1e2%", "1_0%", "%", "0.000000001%", "10001%"] {
            assert!(Rate::read(refused).is_err(), "{refused}");
        }
    }

    proptest::proptest! {
        #![proptest_config(crate::seeded(1024))]

        #[test]
        fn the_quick_product_is_the_plain_one(cents in -99_999_999_999..99_999_999_999_i64, points in 0..9_999_i64) {
            let rate = Rate(Decimal::new(points, 4));
            for rounding in [Rounding::Cents, Rounding::Dollars] {
                for cents in [cents, cents % 5_000] {
                    let plain = Money::from_cents(cents).times(rate, rounding);
                    proptest::prop_assert_eq!(Multiplier::new(rate, rounding).times(cents), plain);
                }
            }
        }
    }
}
