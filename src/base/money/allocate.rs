//! Splitting a total so that the parts add up.

use num_bigint::{BigInt, Sign};

use super::amount::{Money, Rounding};

/// Splits `total` in proportion to `weights` by largest remainder, ties going to the earlier weight.
///
/// The parts are whole dollars when the book rounds to dollars and the total allows it. A negative total splits as
/// its positive would. `None` if there is something to split and the weights add up to nothing.
pub fn allocate(total: Money, weights: &[i128], rounding: Rounding) -> Option<Vec<Money>> {
    if total.is_zero() {
        return Some(vec![Money::ZERO; weights.len()]);
    }
    let whole: BigInt = weights.iter().map(|&weight| BigInt::from(weight)).sum();
    let (whole, direction) = match whole.sign() {
        Sign::NoSign => return None,
        Sign::Plus => (whole, 1),
        Sign::Minus => (-whole, -1),
    };
    let unit = Some(i128::from(rounding.unit_in_cents())).filter(|unit| total.0 % unit == 0).unwrap_or(1);
    let units = total.abs().0 / unit;

    let mut parts = Vec::with_capacity(weights.len());
    let mut remainders = Vec::with_capacity(weights.len());
    for (index, &weight) in weights.iter().enumerate() {
        let exact = BigInt::from(units) * weight * direction;
        let remainder: BigInt = (&exact % &whole + &whole) % &whole;
        parts.push(i128::try_from((exact - &remainder) / &whole).ok()?);
        remainders.push((-remainder, index));
    }
    remainders.sort();
    let left = parts.iter().try_fold(units, |left, &part| left.checked_sub(part))?;
    for (_, index) in remainders.into_iter().take(usize::try_from(left).ok()?) {
        parts[index] += 1;
    }
    Some(parts.into_iter().map(|part| Money(part.saturating_mul(unit * total.0.signum()))).collect())
}

/// Divides `total` like some amounts: into those amounts if it is their sum, and else in proportion to them.
/// If they come to nothing, the first part takes it all.
pub fn divide(total: Money, like: &[Money], rounding: Rounding) -> Vec<Money> {
    if like.iter().copied().sum::<Money>() == total {
        return like.to_vec();
    }
    let all_to_the_first = || (0..like.len()).map(|index| if index == 0 { total } else { Money::ZERO }).collect();
    allocate(total, &Vec::from_iter(like.iter().map(|amount| amount.0)), rounding).unwrap_or_else(all_to_the_first)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn ties_go_to_the_earlier_key() {
        assert_eq!(allocate(Money(100), &[1, 1, 1], Rounding::Cents).unwrap(), [Money(34), Money(33), Money(33)]);
        assert_eq!(allocate(Money(-200), &[1, 1, 1], Rounding::Dollars).unwrap(), [Money(-100), Money(-100), Money(0)]);
        assert_eq!(allocate(Money(1), &[5, -5], Rounding::Cents), None);
    }

    proptest! {
        #![proptest_config(crate::seeded(512))]

        #[test]
        fn parts_add_up_and_each_is_within_a_cent_of_its_share(
            total in -1_000_000_000_000_i128..1_000_000_000_000,
            weights in prop::collection::vec(-1_000_i128..1_000_000_000, 1..20),
        ) {
            let whole: i128 = weights.iter().sum();
            prop_assume!(whole != 0);
            let parts = allocate(Money(total), &weights, Rounding::Cents).unwrap();
            prop_assert_eq!(parts.iter().copied().sum::<Money>(), Money(total));
            for (part, weight) in parts.iter().zip(&weights) {
                prop_assert!((part.0 * whole - total * weight).abs() < whole.abs());
            }
        }
    }
}
