//! What may be copied or shown of a file's cells, beyond what `privacy` allows a message.

use super::layout::vocabulary::{is_among, is_usual, words};
use super::shape::Holds;
use super::value::cell;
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

/// Whether a heading could be a person, as it is in a file with a column for each. `headings` is its whole row.
///
/// "Jury Duty" looks like a name too. It is let pass where the rows are the people, unless most headings are like it.
pub fn could_be_a_person(heading: &str, headings: &[String]) -> bool {
    const ENOUGH_HEADINGS: usize = 40;
    let headings = &headings[..headings.len().min(ENOUGH_HEADINGS)];
    let has = |text: &str, list: &str| words(text).iter().any(|word| is_among(word, list));
    let parts = |text: &str| words(text).into_iter().partition::<Vec<_>, _>(|word| is_usual(word));
    let is_strange = |text: &str| !text.contains(char::is_numeric) && !is_nobody(text);
    let is_name = |text: &str| {
        let is_capitalized = text.starts_with(char::is_uppercase) && text.contains([' ', ',']);
        let long = words(text).iter().filter(|word| word.len() > 1).count();
        is_capitalized && is_strange(text) && parts(text).0.is_empty() && (1..=4).contains(&long)
    };
    // As "Okafor Base Pay" beside "Lindqvist Base Pay", with a row for each period.
    let is_twin = |other: &String| other != heading && is_strange(other) && parts(other).0 == parts(heading).0;
    let is_by_period = headings.iter().any(|other| has(other, "period date pp week month quarter"));
    let is_one_of_a_series = is_by_period && is_strange(heading) && headings.iter().any(is_twin);
    let is_about_a_person = |other: &String| {
        has(other, "emp emplid employee payee person staff surname ssn title position job occupation")
            || (has(other, "name") && !has(other, "fund account department dept center agency program"))
    };
    let are_rows_people = headings.iter().any(is_about_a_person);
    let are_most_names = headings.iter().filter(|other| is_name(other)).count() * 2 > headings.len();
    let is_numbered = heading.split(' ').next().is_some_and(cell::is_number);
    let is_address = is_numbered && has(heading, "st street ave avenue rd road dr drive ln lane blvd");
    is_address
        || heading.split_whitespace().any(cell::is_social_security_number)
        || (is_name(heading) && (heading.contains(',') || are_most_names))
        || (!are_rows_people && (is_name(heading) || is_one_of_a_series))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_heading_is_a_person_by_its_form_and_its_neighbours() {
        for (row, people) in [
            ("Period End|Fund Name|Basic Pay|Avery Stone", "Avery Stone"),
            ("Employee|AVERY STONE|Blake J. Marsh", "AVERY STONE|Blake J. Marsh"),
            ("Pay Date|Stone Base Pay|Marsh Base Pay|Overtime", "Stone Base Pay|Marsh Base Pay"),
            ("Month|Stone|Marsh|Medicare", "Stone|Marsh"),
            ("Name|Stone, Avery|900-11-2222|12 Elm St|1st Quarter", "Stone, Avery|900-11-2222|12 Elm St"),
            ("Name|Pay Date|Jury Duty|Snow OT|Grant OT|Last, First", ""),
            ("DATECODE|AGYSUB|AVGSAL", ""),
        ] {
            let row: Vec<String> = row.split('|').map(str::to_owned).collect();
            let found = row.iter().filter(|heading| could_be_a_person(heading, &row));
            assert_eq!(crate::wording::list(found, "|"), people);
        }
    }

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
