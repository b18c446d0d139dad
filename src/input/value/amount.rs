//! The ways that files write an amount, beyond the grammar that books share with them.

use rust_decimal::{Decimal, RoundingStrategy};

use super::cell::is_number;
use crate::base::money::spelling::{self, DecimalMark, Misspelt};
use crate::base::problem::Fault;
use crate::input::grid::Glimpse;

/// Hours and hourly rates are read in so many parts of one. A millionth and a minute are each a whole number of them,
/// so that rows add up to their total exactly.
pub const FINE_PARTS: i64 = 3_000_000;

/// The commonest amounts, `2304.80` and `$2,304.80`, with no loop. `None` leaves a cell to [`usual_cents`].
#[inline]
pub fn quick_cents(cell: Glimpse) -> Option<i64> {
    let length = cell.length.wrapping_sub(usize::from(cell.first == b'$'));
    if !(3..=8).contains(&length) {
        return None;
    }
    // The comma is looked for last. Before a shorter amount its place holds a neighbour's digit, which no branch foresees.
    eight(cell.tail, length).or_else(|| match cell.tail.to_le_bytes() {
        [b'1'..=b'9', b',', ..] if length == 8 => eight(cell.tail & !0xFFFF | cell.tail << 8 & 0xFF00, 7),
        _ => None,
    })
}

/// The last `length` bytes of `tail`, if they are digits with a point before the last two.
#[inline]
fn eight(tail: u64, length: usize) -> Option<i64> {
    // One digit to a byte, first digit lowest, with 0 for the point and zeros in front.
    let values = (tail ^ u64::from_le_bytes(*b"00000.00")) & (u64::MAX << (64 - 8 * length));
    // Adding these carries a byte past 15 unless it is a digit, or the point.
    if (values | values.wrapping_add(0x0606_0F06_0606_0606)) & 0xF0F0_F0F0_F0F0_F0F0 != 0 {
        return None;
    }
    let digits = (values & 0xFFFF_0000_0000_0000) | (values & 0xFF_FFFF_FFFF) << 8;
    let pairs = digits.wrapping_mul(10 << 8 | 1) >> 8 & 0x00FF_00FF_00FF_00FF;
    let fours = pairs.wrapping_mul(100 << 16 | 1) >> 16 & 0x0000_FFFF_0000_FFFF;
    Some((fours.wrapping_mul(10_000 << 32 | 1) >> 32).cast_signed())
}

/// Dollars and cents of any size, as `-$12,304.80`, without decoding their text. `None` leaves a cell to the full
/// grammar.
pub fn usual_cents(cell: &[u8]) -> Option<i64> {
    let unsigned = cell.strip_prefix(b"-").unwrap_or(cell);
    let [whole @ .., b'.', tenths, hundredths] = unsigned.strip_prefix(b"$").unwrap_or(unsigned) else { return None };
    long(whole, &[*tenths, *hundredths]).map(|cents| if unsigned.len() < cell.len() { -cents } else { cents })
}

fn long(whole: &[u8], hundredths: &[u8]) -> Option<i64> {
    let is_grouped = whole.len() > 4 && whole[whole.len() - 4] == b',';
    if whole.len() > 15 || (is_grouped && (whole[0] == b'0' || whole.len().is_multiple_of(4))) {
        return None;
    }
    let mut cents = 0;
    for (place, &byte) in whole.iter().chain(hundredths).enumerate() {
        match is_grouped && place < whole.len() && (whole.len() - place).is_multiple_of(4) {
            true if byte == b',' => {}
            false if byte.is_ascii_digit() => cents = cents * 10 + i64::from(byte - b'0'),
            _ => return None,
        }
    }
    Some(cents)
}

/// Whether the side that a cell names makes an amount negative.
pub fn is_negative_side(text: &str) -> Option<bool> {
    let is = |words: &[&str]| words.iter().any(|word| word.eq_ignore_ascii_case(text.trim_end_matches('.')));
    let is_credit = is(&["cr", "c", "credit", "-", "-1"]);
    (is_credit || is(&["", "dr", "db", "d", "debit", "+", "1"])).then_some(is_credit)
}

/// The amount before a closing `CR` or `DR`, and whether it was `CR`.
pub fn without_side(text: &str) -> Option<(&str, bool)> {
    let (number, side) = text.split_at_checked(text.len().checked_sub(2)?)?;
    let is_credit = side.eq_ignore_ascii_case("cr");
    (is_credit || side.eq_ignore_ascii_case("dr")).then(|| (number.trim_end(), is_credit))
}

/// A mainframe's amount: the last two digits are cents, and the last may be overpunched with the sign.
pub fn implied_cents(text: &str) -> Result<i64, Misspelt> {
    let punched =
        [("{ABCDEFGHI", ""), ("}JKLMNOPQR", "-"), ("pqrstuvwxy", "-")].into_iter().find_map(|(letters, sign)| {
            let digit = letters.find(text.chars().last()?)?;
            let rest = &text[..text.len() - 1];
            rest.bytes().all(|byte| byte.is_ascii_digit()).then(|| format!("{sign}{rest}{digit}"))
        });
    Ok(spelling::cents(punched.as_deref().unwrap_or(text), DecimalMark::Point)? / 100)
}

/// `1000.0999999999999` is 1,000.10 as a program printed it: what lies past seven decimals is binary noise.
pub fn without_noise(text: &str, mark: DecimalMark) -> Option<i64> {
    let (whole, fraction) = text.split_once(mark.symbol()).filter(|(_, fraction)| fraction.len() >= 8)?;
    let fraction = Some(fraction).filter(|fraction| fraction.bytes().all(|byte| byte.is_ascii_digit()))?;
    let cents = spelling::cents(&text[..whole.len() + 3], mark).ok()?;
    match &fraction[2..7] {
        "00000" => Some(cents),
        "99999" => Some(cents + if whole.starts_with('-') { -1 } else { 1 }),
        _ => None,
    }
}

/// `2.30480E+03` written out. With fewer digits than reach the cents, a spreadsheet may have rounded some away.
pub fn without_exponent(text: &str) -> Option<Result<String, Fault>> {
    let (digits, power) = text.split_once(['E', 'e'])?;
    let (mut number, power) = (spelling::decimal(digits)?, power.parse::<i8>().ok()?);
    let places = u32::try_from(i64::from(number.scale()) - i64::from(power))
        .ok()
        .filter(|&places| places >= 2 || number.is_zero());
    let exact = places.and_then(|places| number.set_scale(places).ok()).map(|()| number.to_string());
    Some(exact.ok_or_else(|| {
        Fault::new(
            "is in scientific notation, which may have lost its cents",
            "format the column with two decimals, and save it again",
        )
    }))
}

/// Hours and minutes, as `120:30`, in minutes. A spreadsheet saves that as `120:30:00`.
pub fn minutes(text: &str) -> Option<i64> {
    let unsigned = text.strip_prefix('-').unwrap_or(text);
    let (hours, rest) = unsigned.split_once(':')?;
    let minutes = rest.strip_suffix(":00").unwrap_or(rest);
    if !is_number(hours) || !is_number(minutes) || minutes.len() != 2 {
        return None;
    }
    let minutes: i64 = minutes.parse().ok().filter(|&minutes| minutes < 60)?;
    let size = i64::from(hours.parse::<u32>().ok()?) * 60 + minutes;
    Some(if unsigned.len() < text.len() { -size } else { size })
}

/// A number of `FINE_PARTS`, with six decimals. Minutes are rounded up: 50 of them at 40.05 an hour are 33.375 exactly,
/// and must not fall short of that half cent.
pub fn fine_number(parts: i64) -> Decimal {
    (Decimal::from(parts) / Decimal::from(FINE_PARTS))
        .round_dp_with_strategy(6, RoundingStrategy::AwayFromZero)
        .normalize()
}

/// Hours and minutes as a number of hours.
pub fn clock_hours(text: &str) -> Option<Decimal> {
    minutes(text).map(|minutes| fine_number(minutes * (FINE_PARTS / 60)))
}

/// A number in any spelling that a column of dollars or hours may have. `mark` is tried first.
pub fn any_number(text: &str, mark: DecimalMark) -> Option<Decimal> {
    let (number, is_credit) = without_side(text).unwrap_or((text, false));
    let size = with_all_decimals(number, mark).or_else(|| with_all_decimals(number, mark.other()));
    let size = size.or_else(|| with_exponent(number)).or_else(|| clock_hours(number))?;
    Some(if is_credit { -size } else { size })
}

fn with_all_decimals(text: &str, mark: DecimalMark) -> Option<Decimal> {
    match spelling::cents(text, mark) {
        Ok(cents) => Some(Decimal::new(cents, 2)),
        Err(Misspelt::FractionOfACent) => {
            let digits = text.chars().filter(|&letter| letter.is_ascii_digit() || letter == mark.symbol());
            let size: Decimal = String::from_iter(digits).replace(',', ".").parse().ok()?;
            Some(if text.contains(['-', '(', '\u{2212}']) { -size } else { size })
        }
        Err(_) => None,
    }
}

/// `12E4`, with no sign before its power, is a code.
fn with_exponent(text: &str) -> Option<Decimal> {
    let (_, power) = text.split_once(['E', 'e'])?;
    if !power.starts_with(['+', '-']) {
        return None;
    }
    Decimal::from_scientific(text).ok().filter(|number| number.abs() < Decimal::from(10_i64.pow(15)))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn quickly(before: &str, cell: &str) -> [Option<i64>; 2] {
        [quick_cents(Glimpse::of(before, cell)), usual_cents(cell.as_bytes())]
    }

    #[test]
    fn the_usual_spellings_are_quick() {
        for (cell, cents) in [("$2,304.80", 230_480), ("99999.99", 9_999_999), (".05", 5)] {
            assert_eq!(quickly("12345678", cell), [Some(cents); 2], "{cell}");
        }
        assert_eq!(usual_cents(b"-$12,304.80"), Some(-1_230_480));
        assert_eq!(usual_cents(b"1,002,304.80"), Some(100_230_480));
        assert_eq!(usual_cents(b"-$1,002,304.80"), Some(-100_230_480));
    }

    #[test]
    fn mainframes_and_programs_are_understood() {
        assert_eq!(
            ["000230480", "00023048A", "00001500}", "150-"].map(|text| implied_cents(text).unwrap()),
            [230_480, 230_481, -15_000, -150]
        );
        let noisy = ["1000.0999999999999", "-0.30000000000000004", "-9.99999999", "1.00500000000"];
        assert_eq!(
            noisy.map(|text| without_noise(text, DecimalMark::Point)),
            [Some(100_010), Some(-30), Some(-1000), None]
        );
    }

    #[test]
    fn a_number_is_known_in_any_spelling_and_a_date_is_none() {
        let read = |text| any_number(text, DecimalMark::Point).map(|number| number.normalize().to_string());
        for (text, number) in [
            ("$ -", "0"),
            ("(1,500.125)", "-1500.125"),
            ("1.500,25", "1500.25"),
            ("15.00 CR", "-15"),
            ("2.3E+03", "2300"),
            ("-0:45", "-0.75"),
            ("120:30:00", "120.5"),
        ] {
            assert_eq!(read(text).as_deref(), Some(number), "{text}");
        }
        for text in ["", "CR", "2025-11-15", "15.11.2025", "900-11-2222", "5%", "12E4", "1:60", "1:5", "1:30:15"] {
            assert_eq!(read(text), None, "{text}");
        }
    }

    proptest! {
        #![proptest_config(crate::seeded(4096))]

        #[test]
        fn the_quick_amount_is_the_plain_one(
            before in "[0-9,.-]{8}",
            cell in "-?[$]?[0-9]{0,17}[.][0-9]{2}|[$]?[0-9]{0,4}(,[0-9]{2,3}){1,3}[.][0-9]{2}|[-0-9.,$/:a ]{0,7}[.][0-9/:]{2}",
        ) {
            let plain = spelling::cents(&cell, DecimalMark::Point).ok();
            prop_assert!(quickly(&before, &cell).iter().all(|quick| quick.is_none() || *quick == plain));
        }

        #[test]
        fn no_text_panics(text in "[0-9.,{}JéCRdr -]{0,14}|\\PC*") {
            prop_assert!(implied_cents(&text).ok().is_none_or(|cents| cents.abs() < 10_i64.pow(15)));
            prop_assert!(without_side(&text).is_none_or(|(number, _)| text.starts_with(number)));
            prop_assert!(without_noise(&text, DecimalMark::Point).is_none() || text.contains('.'));
        }
    }
}
