//! Tells people apart. Nothing here is ever printed.

use super::cell;
use crate::base::names::squashed;
use crate::base::problem::Fault;
use crate::input::grid::Glimpse;

/// An employee id in sixteen bytes: the id itself, or its 128-bit hash if it is longer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Person([u64; 2]);

impl std::hash::Hash for Person {
    #[inline]
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        state.write_u128(self.number());
    }
}

impl Person {
    /// A short, plain id that ends with a digit.
    #[inline]
    pub fn quick(cell: Glimpse) -> Option<Person> {
        if !(2..=8).contains(&cell.length) || !is_plainly_an_id(&[cell.first, cell.last()?]) {
            return None;
        }
        let mask = u64::MAX >> (64 - 8 * cell.length);
        let id = cell.tail.swap_bytes() & mask;
        // From '0' to DEL: no space, quote, sign, point or other script.
        let is_plain = (id | !id.wrapping_add(0x5050_5050_5050_5050 & mask)) & 0x8080_8080_8080_8080 & mask == 0;
        is_plain.then(|| Person::of_number(upper_case(id).into()))
    }

    /// `None` for a blank cell, a mask or a placeholder. Case does not count, nor do the zeros and dashes that
    /// spreadsheets add and drop.
    pub fn read(cell: &[u8]) -> Result<Option<Person>, Fault> {
        let is_number = cell.iter().all(u8::is_ascii_digit) && cell.iter().any(|digit| (b'1'..=b'8').contains(digit));
        if is_number || (is_plainly_an_id(cell) && cell.iter().all(u8::is_ascii_alphanumeric)) {
            return Ok(Some(Person::new(cell)));
        }
        let text = cell::text(cell);
        if is_placeholder(&text) && text != "#N/A" {
            return Ok(None);
        }
        let id = cell::intact(cell::code(&text))?;
        if cell::is_social_security_number(id) {
            return Ok(Some(Person::new(id.replace(['-', ' '], "").as_bytes())));
        }
        Ok(Some(Person::new(id.as_bytes())))
    }

    fn new(mut id: &[u8]) -> Person {
        while let [b'0', rest @ ..] = id {
            id = rest;
        }
        Person::of_number(match id.len() {
            ..=16 => id.iter().fold(0, |number, byte| number << 8 | u128::from(byte.to_ascii_uppercase())),
            _ => xxhash_rust::xxh3::xxh3_128(&id.to_ascii_uppercase()),
        })
    }

    #[inline]
    fn of_number(number: u128) -> Person {
        Person([(number >> 64) as u64, number as u64])
    }

    /// Spread evenly, and the same on every run, so that two files sample the same people.
    #[inline]
    pub fn scattered(self) -> u64 {
        scatter(self.0[0], self.0[1])
    }

    #[inline]
    fn number(self) -> u128 {
        u128::from(self.0[0]) << 64 | u128::from(self.0[1])
    }
}

/// Whether a cell stands for one person. "Sum" does not, and XXX-XX-1234 does, though it cannot tell people apart.
pub fn is_an_id(cell: &[u8]) -> bool {
    cell.iter().any(|digit| (b'1'..=b'8').contains(digit))
        || (cell.iter().any(u8::is_ascii_digit) && matches!(Person::read(cell), Ok(Some(_))))
}

/// Masks and placeholders begin with an X, a 9 or a 0, or end with no digit.
#[inline]
fn is_plainly_an_id(cell: &[u8]) -> bool {
    matches!(cell, [first, .., b'0'..=b'9'] if !matches!(first, b'x' | b'X' | b'9' | b'0'))
}

/// A quick hash of two words.
#[inline]
pub fn scatter(first: u64, second: u64) -> u64 {
    let product = u128::from(first ^ 0x9E37_79B9_7F4A_7C15) * u128::from(second ^ 0xD1B5_4A32_D192_ED03);
    (product as u64 ^ (product >> 64) as u64).wrapping_mul(0xFF51_AFD7_ED55_8CCD)
}

/// Eight ASCII bytes at once: those from `a` to `z` lose the bit that makes them small.
#[inline]
fn upper_case(word: u64) -> u64 {
    let small = (word + 0x1F1F_1F1F_1F1F_1F1F) & !(word + 0x0505_0505_0505_0505) & 0x8080_8080_8080_8080;
    word ^ small >> 2
}

/// A mask or a placeholder, which many people may share: `XXX-XX-1234`, `000000000`, `N/A`.
fn is_placeholder(id: &str) -> bool {
    const WORDS: [&str; 12] =
        ["", "na", "none", "null", "unknown", "unk", "vacant", "tbd", "redacted", "masked", "withheld", "various"];
    let plain = squashed(id);
    let is_all = |digit: char| plain.chars().all(|own| own == digit);
    let is_masked = plain.starts_with("xxx") || plain.ends_with("xxx") || id.contains("***") || id.contains("###");
    WORDS.contains(&plain.as_str()) || is_masked || is_all('0') || is_all('x') || (plain.len() >= 5 && is_all('9'))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(id: &str) -> Option<Person> {
        let person = Person::read(id.as_bytes()).unwrap();
        assert!(Person::quick(Glimpse::of("12345678", id)).is_none_or(|quick| Some(quick) == person), "{id}");
        person
    }

    #[test]
    fn masks_are_nobody_and_spellings_are_one_person() {
        for mask in ["", "XXX-XX-XXXX", "xxx1234", "***-**-6789", "000000000", "99999", "N/A", "Vacant", "#####"] {
            assert_eq!(read(mask), None, "{mask}");
        }
        for [one, other] in [["e17", "E17"], ["0042", "42.0"], ["900-11-2222", "900112222"], ["X12", "x12"]] {
            assert!(read(one).is_some() && read(one) == read(other), "{one}");
        }
    }
}
