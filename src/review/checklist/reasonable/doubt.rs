//! What a test finds, and the comparison that most of them make.

use rust_decimal::Decimal;

use crate::base::calendar::Date;
use crate::base::message::{Fact, Message, ToFact, say};
use crate::base::money::{Money, Rate};
use crate::base::problem::Place;

pub struct Doubt {
    pub figures: Message,
    pub remedy: Message,
    /// What a sign-off is for. It holds nothing that changes while the doubt stays the same.
    pub subject: Message,
}

impl Doubt {
    pub fn new(figures: Message, remedy: &Message) -> Doubt {
        Doubt { subject: figures.clone(), figures, remedy: remedy.clone() }
    }

    pub fn typed_at(self, place: &Place) -> Doubt {
        Doubt { figures: say!("{figures} ({place})", figures = self.figures, place), ..self }
    }

    /// Doubts of different tests share no columns, so each is one cell.
    pub fn row(&self) -> Message {
        say!("{doubt}", doubt = self.figures)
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
    pub fn doubt(self, what: Message, before: Figure, whence: &Message, remedy: &Message) -> Option<Doubt> {
        let figures = match self.far_from(before)? {
            Far::UnderHalf => {
                say!(
                    figure_under_half = "{what} is {figure}, under half of {before} {whence}",
                    what,
                    figure = self,
                    before,
                    whence
                )
            }
            Far::OverTwice => {
                say!(
                    figure_over_twice = "{what} is {figure}, over twice {before} {whence}",
                    what,
                    figure = self,
                    before,
                    whence
                )
            }
        };
        Some(Doubt::new(figures, remedy))
    }
}

impl ToFact for Figure {
    fn to_fact(&self) -> Fact {
        match *self {
            Figure::Amount(amount) => Fact::Amount(amount),
            Figure::Rate(rate) => Fact::Rate(rate),
            Figure::Number(number) => Fact::Number(number.normalize()),
        }
    }
}

/// The `whence` of a figure that was measured on an earlier day.
pub fn at_day(date: Date) -> Message {
    say!(figure_at_day = "at {date}", date)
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
