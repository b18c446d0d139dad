//! A cell's bytes as text, and that text as it may be shown in a message.

use std::borrow::Cow;

use encoding_rs::WINDOWS_1252;
use unicode_normalization::UnicodeNormalization;

use crate::calendar::MONTHS;
use crate::names::squashed;
use crate::problem::Fault;

/// Trimmed text. Bytes that are not UTF-8 are Windows-1252.
pub fn text(cell: &[u8]) -> Cow<'_, str> {
    match str::from_utf8(cell) {
        Ok(text) => Cow::Borrowed(trimmed(text)),
        Err(_) => Cow::Owned(trimmed(&WINDOWS_1252.decode_without_bom_handling(cell).0).to_owned()),
    }
}

fn trimmed(text: &str) -> &str {
    let text = text
        .trim_matches(|letter: char| letter.is_whitespace() || matches!(letter, '\u{feff}' | '\u{200b}' | '\u{1a}'));
    // Exports write ="0100" or '0100 to keep a spreadsheet from dropping the zero.
    let guarded = text.strip_prefix("=\"").and_then(|inner| inner.strip_suffix('"'));
    guarded
        .or(text.strip_prefix('\'').filter(|rest| rest.starts_with(|first: char| first.is_ascii_digit())))
        .unwrap_or(text)
}

/// An accent may be saved as part of its letter or after it, and must not make two names of one.
pub fn composed(text: &str) -> Cow<'_, str> {
    if text.is_ascii() { Cow::Borrowed(text) } else { Cow::Owned(text.nfc().collect()) }
}

/// What two spellings of one code have in common.
pub fn likeness(text: &str) -> String {
    squashed(&code(text).nfkc().collect::<String>()).trim_start_matches('0').to_owned()
}

/// A code that passed through a numeric column: `4.0` is `4`.
pub fn code(text: &str) -> &str {
    let numeric = text.split_once('.').filter(|(whole, zeros)| is_number(whole) && matches!(*zeros, "0" | "00"));
    numeric.map_or(text, |(whole, _)| whole)
}

pub fn is_number(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// Refuses what a spreadsheet leaves of a code that it has lost: `1.23457E+11`, `#N/A`, `#####`.
pub fn intact(text: &str) -> Result<&str, Fault> {
    let rounded = text.split_once(['E', 'e']).is_some_and(|(digits, power)| {
        power.strip_prefix('+').is_some_and(is_number) && is_number(&digits.replacen(['.', ','], "", 1))
    });
    let error = text.starts_with('#')
        && (text.ends_with(['!', '?', '#']) || ["#N/A", super::workbook::UNCALCULATED].contains(&text));
    if rounded || error || text.contains('\u{fffd}') {
        return Err(Fault::new(
            "was damaged by a spreadsheet or by a change of encoding",
            "export the file again, with this column as text",
        ));
    }
    Ok(text)
}

pub fn yes_or_no(text: &str) -> Result<bool, Fault> {
    const YES: [&str; 9] = ["y", "yes", "t", "true", "1", "x", "on", "enrolled", "\u{2713}"];
    const NO: [&str; 9] = ["n", "no", "f", "false", "0", "off", "not enrolled", "waived", "-"];
    let is = |words: &[&str]| words.iter().any(|word| word.eq_ignore_ascii_case(code(text)));
    if is(&YES) || is(&NO) {
        Ok(is(&YES))
    } else {
        Err(Fault::new("is not yes or no", "write Y or N, yes or no, true or false, 1 or 0"))
    }
}

/// The value in quotes, unless it could be a name or a Social Security number from a shifted column.
pub fn shown(text: &str) -> String {
    const PLAIN_WORDS: [&str; 13] =
        ["none", "null", "unknown", "pending", "maybe", "total", "error", "other", "yes", "true", "false", "am", "pm"];
    const PLAN_WORDS: [&str; 5] = ["regular", "fers", "csrs", "tier", "opsrp"];
    let words: Vec<&str> = text.split(|letter: char| !letter.is_alphabetic()).filter(|word| !word.is_empty()).collect();
    let capitalized = |word: &&str| word.starts_with(char::is_uppercase) && !word.ends_with(char::is_uppercase);
    let plain = |word: &&str| {
        let month = |month: &&str| month.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word));
        PLAIN_WORDS.contains(&word.to_lowercase().as_str())
            || (text.contains(char::is_numeric) && MONTHS.iter().any(month))
    };
    let names_a_plan = words.iter().any(|word| PLAN_WORDS.contains(&word.to_lowercase().as_str()));
    let others: Vec<&str> = words.iter().copied().filter(|word| word.len() == 1 || !plain(word)).collect();
    let spaced = others.len() > 1 && others.iter().any(|word| word.len() > 1) && text.contains([' ', ',']);
    let like_a_name = !names_a_plan && (spaced || others.iter().any(capitalized));
    match text.chars().count() {
        0 => "a blank cell".to_owned(),
        _ if like_a_name || like_a_social_security_number(text) => {
            "the value (not shown, as it could identify a person)".to_owned()
        }
        1..=40 => format!("{text:?}"),
        _ => format!("{:?}...", text.chars().take(40).collect::<String>()),
    }
}

/// The whole cell, as `123-45-6789`.
pub fn is_social_security_number(text: &str) -> bool {
    text.len() == 11 && like_a_social_security_number(text)
}

pub fn like_a_social_security_number(text: &str) -> bool {
    let lengths: Vec<usize> = text.split(|letter: char| !letter.is_ascii_digit()).map(str::len).collect();
    lengths.contains(&9) || lengths.windows(3).any(|three| three == [3, 2, 4])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_could_identify_a_person_is_not_shown() {
        for private in [
            "123-45-6789",
            "123456789",
            "Doe, Jane",
            "JANE DOE",
            "Okafor",
            "id 123 45 6789",
            "DOE, J.",
            "Jan Kowalski 4471",
        ] {
            assert!(shown(private).contains("not shown"), "{private}");
        }
        for plain in ["12,34", "N/A", "abc", "FERS regulr", "31 Feb 2026", "OPS", "100"] {
            assert_eq!(shown(plain), format!("{plain:?}"));
        }
    }
}
