//! What may be copied or shown of a file's cells, beyond what `privacy` allows a message.

use super::layout::vocabulary::{is_among, is_usual, words};
use super::shape::Holds;
use super::value::date::{self, DateOrder};
use crate::privacy::could_identify;

/// Besides those of headings, the words that a fund, a code or a sheet may be copied with.
const NOBODY: &str = "general water sewer road roads library parks capital operating working revolving trust special \
    salaries expenses and one two tier opsrp police fire sick medicare oasdi sheet data detail details register extract \
    summary fy cy q grand total totals subtotal report active inactive detailee";
/// A column with such a word in its heading is about a person, even where a cell looks harmless, as "LEE" does.
const PERSONAL: &str = "name surname first last ssn social birth dob address street city zip phone email emp empl \
    emplid employee person personnel worker staff badge id";

pub fn is_nobody(text: &str) -> bool {
    let is_plain = |word: &String| {
        is_usual(word) || is_among(word, NOBODY) || (word.len() <= 4 && word.chars().all(char::is_numeric))
    };
    let words = words(text);
    let has_a_word = text.contains(char::is_alphabetic) && text.chars().filter(char::is_ascii_digit).count() < 7;
    !could_identify(text) || (has_a_word && words.iter().all(is_plain))
}

pub fn is_personal(heading: &str) -> bool {
    words(heading).iter().any(|word| is_among(word, PERSONAL))
}

/// `holds` is `None` for a column that is not read.
pub fn may_show(text: &str, heading: &str, holds: Option<Holds>) -> bool {
    let is_label = || words(text).iter().any(|word| is_among(word, "total totals subtotal")) && is_nobody(text);
    match holds {
        _ if text.is_empty() || is_label() => true,
        Some(Holds::Person) => false,
        None if is_personal(heading) => false,
        Some(Holds::Date) if date::read(text, DateOrder::MonthFirst).is_some() => true,
        _ => is_nobody(text),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn people_are_withheld_and_their_pay_is_not() {
        assert!(!may_show("101", "Emp #", Some(Holds::Person)));
        assert!(!may_show("LEE", "Last Name", None));
        assert!(!may_show("3/4/1970", "DOB", None));
        assert!(!may_show("123-45-6789", "Reg Earnings", Some(Holds::Dollars)));
        assert!(!may_show("Total for Okafor", "Emp #", Some(Holds::Person)));
        assert!(may_show("Grand total", "Emp #", Some(Holds::Person)));
        assert!(may_show("$2,304.80", "Reg Earnings", Some(Holds::Dollars)));
        assert!(may_show("20251115", "PP End", Some(Holds::Date)));
    }
}
