//! What a test finds, and the comparison that most of them make.

use rust_decimal::Decimal;

use crate::base::money::{Money, Rate};
use crate::base::problem::Place;

pub struct Doubt {
    pub figures: String,
    /// What to check.
    pub check: &'static str,
    /// What a sign-off is for. It holds nothing that changes while the doubt stays the same.
    pub subject: String,
}

impl Doubt {
    pub fn new(figures: String, check: &'static str) -> Doubt {
        Doubt { subject: figures.clone(), figures, check }
    }

    pub fn typed_at(self, place: &Place) -> Doubt {
        Doubt { figures: format!("{} ({place})", self.figures), ..self }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Figure {
    Amount(Money),
    Rate(Rate),
    Number(Decimal),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Far {
    UnderHalf,
    OverTwice,
}

impl Figure {
    pub fn count(heads: i64) -> Figure {
        Figure::Number(heads.into())
    }

    fn size(self) -> Option<Decimal> {
        match self {
            Figure::Amount(amount) => Decimal::try_from_i128_with_scale(amount.cents(), 2).ok(),
            Figure::Rate(rate) => Some(rate.into()),
            Figure::Number(number) => Some(number),
        }
    }

    /// A figure with zero before it is not tested.
    pub fn far_from(self, before: Figure) -> Option<Far> {
        let times = self.size()?.checked_div(before.size()?)?;
        if times > Decimal::TWO { Some(Far::OverTwice) } else { (times < Decimal::new(5, 1)).then_some(Far::UnderHalf) }
    }

    /// As "Leave at 2026-06-30 is 165.00, under half of 160,000.00 at 2026-03-31".
    pub fn doubt(self, what: &str, before: Figure, whence: &str, check: &'static str) -> Option<Doubt> {
        let far = match self.far_from(before)? {
            Far::UnderHalf => "under half of",
            Far::OverTwice => "over twice",
        };
        Some(Doubt::new(format!("{what} is {}, {far} {} {whence}", self.shown(), before.shown()), check))
    }

    fn shown(self) -> String {
        match self {
            Figure::Amount(amount) => amount.grouped(),
            Figure::Rate(rate) => rate.to_string(),
            Figure::Number(number) => number.normalize().to_string(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn half_and_twice_are_near_and_nothing_is_far_from_zero() {
        let far = |now, before| Figure::count(now).far_from(Figure::count(before));
        assert_eq!([far(50, 100), far(200, 100), far(7, 0), far(-150, -100)], [None; 4]);
        assert_eq!([far(49, 100), far(0, 100), far(-100, 100)], [Some(Far::UnderHalf); 3]);
        assert_eq!(far(201, 100), Some(Far::OverTwice));
    }
}
