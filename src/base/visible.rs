//! Users' text as it may be shown.
//!
//! A control character can command a terminal, and a mark of direction can make 1,900 read as 009,1. Each is written
//! as its number, as in `OPS<U+202E>`, so that it does nothing and two codes that differ by one still differ.

use std::borrow::Cow;
use std::fmt::Write;

fn is_hidden(letter: char) -> bool {
    let sets_direction =
        matches!(letter, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    letter.is_control() || sets_direction || matches!(letter, '\u{2028}' | '\u{2029}')
}

/// Tabs and line breaks stay, since each format has its own way with them.
pub fn visible(text: &str) -> Cow<'_, str> {
    spelt_out(text, |rest| rest.starts_with(['\n', '\t']) || rest.starts_with("\r\n"))
}

/// For a code on one line, where a space in place of a line break would make it another code.
pub fn visible_code(text: &str) -> Cow<'_, str> {
    spelt_out(text, |_| false)
}

fn spelt_out(text: &str, stays: fn(&str) -> bool) -> Cow<'_, str> {
    let is_spelt = |(at, letter): (usize, char)| is_hidden(letter) && !stays(&text[at..]);
    if text.bytes().all(|byte| (b' '..=b'~').contains(&byte)) || !text.char_indices().any(is_spelt) {
        return text.into();
    }
    let mut shown = String::new();
    for (at, letter) in text.char_indices() {
        if is_spelt((at, letter)) {
            let _ = write!(shown, "<U+{:04X}>", u32::from(letter));
        } else {
            shown.push(letter);
        }
    }
    shown.into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_what_cannot_be_seen_is_spelt_out() {
        assert_eq!(visible("é\u{1b}[2J\u{202e}\r.\r\n"), "é<U+001B>[2J<U+202E><U+000D>.\r\n");
        assert_eq!(visible_code("A\nB"), "A<U+000A>B");
    }
}
