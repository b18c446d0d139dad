//! A cell's bytes as text.

use std::borrow::Cow;

use encoding_rs::WINDOWS_1252;
use unicode_normalization::UnicodeNormalization;

use crate::base::names::squashed;
use crate::base::problem::Fault;
use crate::input::container::UNCALCULATED;

/// Put before the first cell of a row that its sheet hides.
pub const HIDDEN: u8 = 1;

/// Bytes that are not UTF-8 are Windows-1252.
pub fn decoded(bytes: &[u8]) -> Cow<'_, str> {
    str::from_utf8(bytes).map_or_else(|_| WINDOWS_1252.decode_without_bom_handling(bytes).0, Cow::Borrowed)
}

/// Decoded and trimmed.
pub fn text(cell: &[u8]) -> Cow<'_, str> {
    match decoded(cell) {
        Cow::Borrowed(text) => Cow::Borrowed(trimmed(text)),
        Cow::Owned(text) => Cow::Owned(trimmed(&text).to_owned()),
    }
}

fn trimmed(text: &str) -> &str {
    let text = text.trim_matches(|letter: char| {
        letter.is_whitespace() || matches!(letter, '\u{feff}' | '\u{200b}' | '\u{1a}' | '\u{1}' | '\u{2}')
    });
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
    let error = text.starts_with('#') && (text.ends_with(['!', '?', '#']) || ["#N/A", UNCALCULATED].contains(&text));
    if rounded || error || text.contains('\u{fffd}') {
        return Err(Fault::new(
            "was damaged by a spreadsheet or by a change of encoding",
            "export the file again, with this column as text",
        ));
    }
    Ok(text)
}

pub fn uncalculated() -> Fault {
    Fault::new(
        "stands for a formula that was never calculated",
        "open the workbook, set calculation to automatic, recalculate it (Ctrl+Alt+F9 in Excel, Ctrl+Shift+F9 in LibreOffice) and save it; saving alone may not calculate it",
    )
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

/// The whole cell, as `123-45-6789`.
pub fn is_social_security_number(text: &str) -> bool {
    text.len() == 11 && text.split(|letter: char| !letter.is_ascii_digit()).map(str::len).eq([3, 2, 4])
}
