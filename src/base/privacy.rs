//! What a message may show of a file. It goes by where a cell stands, and never by what names people have.
//!
//! | The cell is | A message shows it |
//! |---|---|
//! | In a column of ids, or in one that is not read | Never |
//! | A value that could not be read, as a name is when columns shift | Unless it [`could_identify`] |
//! | A heading, the name of a sheet, or a code that is copied into a book | Unless it [`names_a_person`] |

use crate::base::calendar::MONTHS;
use crate::base::message::{Message, say};

/// A code such as OPS or 0100, or a mark such as #N/A, is no longer, and so few characters single nobody out.
const LONGEST_CODE: usize = 4;
/// A Social Security number that has lost its leading zeros still has this many digits.
const FEWEST_SECRET_DIGITS: usize = 7;
/// Beside the months, the letters that amounts and dates are written with.
const UNITS: [&str; 9] = ["cr", "dr", "usd", "us", "e", "am", "pm", "t", "z"];

/// Whether a value that could not be read must be withheld.
pub fn could_identify(text: &str) -> bool {
    if text.chars().count() <= LONGEST_CODE {
        return false;
    }
    !has_form_of_amount_or_date(text) || has_personal_number(text)
}

/// Whether a heading or a code reads as "Surname, Given", or holds a person's number.
pub fn names_a_person(text: &str) -> bool {
    let is_surname_and_given = text.split_once(',').is_some_and(|(surname, given)| is_name(surname) && is_name(given));
    is_surname_and_given || has_dashed_number(text)
}

/// The value in quotes, unless it could identify a person.
pub fn shown(text: &str) -> String {
    shown_as_fact(text).to_string()
}

/// The same, for the cause of a warning.
pub fn shown_as_fact(text: &str) -> Message {
    match text.chars().count() {
        0 => say!(cell_blank = "a blank cell"),
        _ if could_identify(text) => say!(cell_withheld = "the value (not shown, as it could identify a person)"),
        1..=40 => say!(cell_text = "{text:?}", text),
        _ => say!(cell_start = "{start:?}...", start = String::from_iter(text.chars().take(40))),
    }
}

fn is_name(text: &str) -> bool {
    text.contains(char::is_uppercase) && text.chars().all(|letter| letter.is_alphabetic() || " .-'’".contains(letter))
}

fn has_form_of_amount_or_date(text: &str) -> bool {
    let mut words = text.split(|letter: char| !letter.is_alphabetic()).filter(|word| !word.is_empty());
    text.contains(|letter: char| letter.is_ascii_digit()) && words.all(is_unit_or_month)
}

fn is_unit_or_month(word: &str) -> bool {
    let word = word.to_lowercase();
    let is_month = word.len() >= 3 && MONTHS.iter().any(|month| month.to_lowercase().starts_with(&word));
    is_month || UNITS.contains(&word.as_str())
}

fn runs_of_digits(text: &str) -> Vec<usize> {
    text.split(|letter: char| !letter.is_ascii_digit()).map(str::len).filter(|&length| length > 0).collect()
}

/// A Social Security number, as `123-45-6789`, or a telephone's.
fn has_dashed_number(text: &str) -> bool {
    runs_of_digits(text).windows(3).any(|runs| runs == [3, 2, 4] || runs == [3, 3, 4])
}

/// With dashes or without, but not the dollars or the decimals of an amount.
pub fn has_personal_number(text: &str) -> bool {
    let runs = runs_of_digits(text);
    // A column of numbers makes 123456789.0 of a Social Security number.
    let is_amount = text.contains('.') && runs.first() != Some(&9);
    has_dashed_number(text) || (!is_amount && runs.iter().any(|&length| length >= FEWEST_SECRET_DIGITS))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_value_that_could_not_be_read_is_shown_only_if_it_is_short_or_an_amount_or_a_date() {
        let words = ["Doe, Jane", "okafor", "April", "12 Elm St", "a@b.gov", "Jan Kowalski 4471", "SAL2027"];
        let numbers = ["123-45-6789", "123 45 6789", "123456789", "1234567", "123456789.0", "(503) 555-0100"];
        for private in words.into_iter().chain(numbers) {
            assert!(shown(private).contains("not shown"), "{private}");
        }
        for plain in ["OPS", "#N/A", "12,34", "1999.204", "$1,234,567.891 CR", "31 Feb 2026", "2026-01-24T10:30"] {
            assert_eq!(shown(plain), format!("{plain:?}"));
        }
    }

    #[test]
    fn a_heading_is_withheld_only_for_its_form() {
        for person in ["Stone, Avery", "O'NEIL-MARSH,BLAKE J.", "de la Cruz, Ana", "900-11-2222"] {
            assert!(names_a_person(person), "{person}");
        }
        for heading in ["Closing (Dr)", "Jury Duty", "Pay, net", "Salaries, FY2026", "20260124", "Fund,"] {
            assert!(!names_a_person(heading), "{heading}");
        }
    }
}
