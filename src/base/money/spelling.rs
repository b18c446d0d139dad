//! The one grammar of written amounts, for books and extracts alike.

use rust_decimal::Decimal;

use super::amount::Money;
use crate::base::names::words;
use crate::base::problem::Fault;

const MOST_WHOLE_DIGITS: usize = 15;

words! {
    /// What stands between dollars and cents.
    DecimalMark { Point = "point", Comma = "comma" }
}

impl DecimalMark {
    pub fn other(self) -> DecimalMark {
        match self {
            DecimalMark::Point => DecimalMark::Comma,
            DecimalMark::Comma => DecimalMark::Point,
        }
    }

    pub fn symbol(self) -> char {
        match self {
            DecimalMark::Point => '.',
            DecimalMark::Comma => ',',
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Misspelt {
    NotAnAmount,
    FractionOfACent,
    TooLarge,
}

impl From<Misspelt> for Fault {
    fn from(misspelt: Misspelt) -> Fault {
        match misspelt {
            Misspelt::NotAnAmount => {
                Fault::new("is not an amount", "write dollars and cents, as 1234.50 or \"1,234.50\"")
            }
            Misspelt::FractionOfACent => {
                Fault::new("has a fraction of a cent", "given amounts are never rounded: round it at its source")
            }
            Misspelt::TooLarge => Fault::new("is too large", "an amount has at most 15 digits before the cents"),
        }
    }
}

/// Reads an amount as cents: `$`, thousands separators, parentheses, a trailing minus, or a dash for zero.
pub fn cents(text: &str, mark: DecimalMark) -> Result<i64, Misspelt> {
    let (negative, number) = unsigned(text).ok_or(Misspelt::NotAnAmount)?;
    let (whole, fraction) = number.split_once(mark.symbol()).unwrap_or((number, ""));
    if whole.is_empty() && fraction.is_empty() || !all_digits(fraction) || !well_grouped(whole, mark) {
        return Err(Misspelt::NotAnAmount);
    }
    let digits = whole.bytes().filter(u8::is_ascii_digit).skip_while(|&digit| digit == b'0');
    if digits.clone().count() > MOST_WHOLE_DIGITS {
        return Err(Misspelt::TooLarge);
    }
    if fraction.bytes().skip(2).any(|digit| digit != b'0') {
        return Err(Misspelt::FractionOfACent);
    }
    let hundredths = fraction.bytes().chain([b'0'; 2]).take(2);
    let size = digits.chain(hundredths).fold(0, |size, digit| size * 10 + i64::from(digit - b'0'));
    Ok(if negative { -size } else { size })
}

/// Takes off one sign and one currency mark, in either order.
fn unsigned(text: &str) -> Option<(bool, &str)> {
    const MINUS: [char; 4] = ['-', '\u{2212}', '\u{2013}', '\u{2014}'];
    fn without_currency(text: &str) -> Option<&str> {
        ["$", "US$", "USD"].iter().find_map(|mark| text.strip_prefix(mark).or(text.strip_suffix(mark))).map(str::trim)
    }
    let text = text.trim();
    let outer = without_currency(text);
    let text = outer.unwrap_or(text);
    if matches!(text, "-" | "--" | "\u{2212}" | "\u{2013}" | "\u{2014}") {
        return Some((false, "0"));
    }
    let bracketed = text.strip_prefix('(').and_then(|inner| inner.strip_suffix(')'));
    let negative = bracketed.or(text.strip_prefix(MINUS)).or(text.strip_suffix(MINUS));
    let number = negative.or(text.strip_prefix('+')).unwrap_or(text).trim();
    match without_currency(number) {
        Some(_) if outer.is_some() => None,
        inner => Some((negative.is_some(), inner.unwrap_or(number))),
    }
}

/// Digits alone, or in threes after a first group, with one kind of separator.
fn well_grouped(whole: &str, mark: DecimalMark) -> bool {
    let Some(separator) = whole.chars().find(|letter| !letter.is_ascii_digit()) else { return true };
    let mut groups = whole.split(separator);
    let first = groups.next().unwrap_or_default();
    (separator == mark.other().symbol() || [' ', '\u{a0}', '\u{202f}', '\'', '\u{2019}'].contains(&separator))
        && (1..=3).contains(&first.len())
        && !first.starts_with('0')
        && groups.all(|group| group.len() == 3 && all_digits(group))
}

fn all_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

/// A plain signed decimal: no exponent, separator or rounding.
pub fn decimal(text: &str) -> Option<Decimal> {
    let digits = text.strip_prefix(['-', '+']).unwrap_or(text).replacen('.', "", 1);
    if digits.is_empty() || !all_digits(&digits) {
        return None;
    }
    Decimal::from_str_exact(text).ok()
}

impl Money {
    pub(crate) fn read(text: &str) -> Result<Money, Fault> {
        Ok(Money::from_cents(cents(text, DecimalMark::Point)?))
    }

    /// Reads back what `Display` wrote, of any size.
    pub(crate) fn from_plain(text: &str) -> Option<Money> {
        let (whole, hundredths) = text.split_once('.').filter(|(_, hundredths)| hundredths.len() == 2)?;
        format!("{whole}{hundredths}").parse().ok().map(Money)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn doubtful_spellings_are_refused() {
        for text in ["", ".", "1e3", "1_000", "12,34", "1,23,456", "(-5)", "-5-", "$$5", "5%", "0,100", "€5", "1.2.3"]
        {
            assert_eq!(cents(text, DecimalMark::Point), Err(Misspelt::NotAnAmount), "{text}");
        }
        assert_eq!(cents("1.005", DecimalMark::Point), Err(Misspelt::FractionOfACent));
        assert_eq!(cents("1000000000000000", DecimalMark::Point), Err(Misspelt::TooLarge));
        assert_eq!(cents(" $ - ", DecimalMark::Point), Ok(0));
        assert_eq!(cents("2.5000", DecimalMark::Point), Ok(250));
    }

    proptest! {
        #![proptest_config(crate::seeded(1024))]

        #[test]
        fn no_text_panics(text in "[-+()$.,' 0-9\u{a0}\u{2212}a-z]{0,24}|\\PC*") {
            for mark in [DecimalMark::Point, DecimalMark::Comma] {
                prop_assert!(cents(&text, mark).ok().is_none_or(|cents| Money::from_cents(cents).in_range()));
            }
        }

        #[test]
        fn every_spelling_reads_back(
            size in 0..99_999_999_999_999_999_i64,
            (separator, mark) in prop::sample::select(vec![
                ("", DecimalMark::Point), (",", DecimalMark::Point), ("'", DecimalMark::Point),
                ("", DecimalMark::Comma), (".", DecimalMark::Comma), ("\u{a0}", DecimalMark::Comma),
            ]),
            (shape, sign) in prop::sample::select(vec![
                ("N", 1), ("$N", 1), (" $ N ", 1), ("+N", 1), ("N USD", 1), ("-N", -1), ("N-", -1), ("(N)", -1),
                ("($N)", -1), ("$(N)", -1), ("-$N", -1), ("$-N", -1), ("\u{2212}N", -1),
            ]),
        ) {
            let number = Money::from_cents(size).grouped().replace(',', "_").replace('.', &mark.symbol().to_string());
            prop_assert_eq!(cents(&shape.replace('N', &number.replace('_', separator)), mark), Ok(size * sign));
        }
    }
}
