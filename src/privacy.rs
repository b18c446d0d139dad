//! What a message may show of a cell. Columns shift, so any cell could hold a name, an address or a Social Security
//! number. A cell is shown only if it is plainly none of them.

use crate::calendar::MONTHS;

/// Words that a cell may be quoted with.
const PLAIN_WORDS: &str = "none null unknown pending maybe total error other yes true false am pm regular csrs fers offset \
    rae frae tier opsrp general police fire fehb fegli debit credit cr dr void voided value uncalculated";
/// A code such as OPS is shown. A longer word could be a surname.
const LONGEST_CODE: usize = 3;
/// Common names that are no longer than a code.
const SHORT_NAMES: &str = "ali amy ana ann ash ben bob bui cai cao cha cho chu cox dan das day doe dye eva fay fox gay gee \
    guo han hsu hui ian ida ito jay jim jin joe jon joy kay kim lai lam lau lee leo lew lim lin liu lou low loy luo mai \
    mia moe moy ngo nye orr ott pak poe pun ray rao roe ron roy sue sun tam tan ted tim tom yan yee yoo zhu zoe \
    ho hu le li lu ng vo vu wu xu yi yu";
/// A Social Security number that has lost its leading zeros still has this many digits.
const FEWEST_SECRET_DIGITS: usize = 7;

fn is_plain(word: &str, beside_digits: bool) -> bool {
    let lower = word.to_lowercase();
    let is_month = |month: &&str| word.len() >= 3 && month.to_lowercase().starts_with(&lower);
    let is_misspelt = |plain: &str| plain.len() > 6 && strsim::osa_distance(plain, &lower) <= 1;
    PLAIN_WORDS.split(' ').any(|plain| plain == lower || is_misspelt(plain))
        || (beside_digits && MONTHS.iter().any(is_month))
}

pub fn could_identify(text: &str) -> bool {
    let has_digits = text.contains(|letter: char| letter.is_ascii_digit());
    let words = text.split(|letter: char| !letter.is_alphabetic());
    let others: Vec<&str> = words.filter(|word| !word.is_empty() && !is_plain(word, has_digits)).collect();
    let is_capitalized = |word: &&str| word.starts_with(char::is_uppercase) && !word.ends_with(char::is_uppercase);
    let is_long = |word: &&str| word.chars().count() > LONGEST_CODE && !(has_digits && word.to_uppercase() == **word);
    let is_phrase = text.contains([' ', ',', '@']) && (others.len() > 1 || others.iter().any(|word| word.len() > 1));
    let is_name =
        |word: &&str| !has_digits && SHORT_NAMES.split_whitespace().any(|name| name.eq_ignore_ascii_case(word));
    is_phrase
        || others.iter().any(is_name)
        || others.iter().any(is_capitalized)
        || others.iter().any(is_long)
        || has_a_secret_number(text)
}

/// As `123-45-6789` or `123456789`, but not the dollars or the decimals of an amount.
fn has_a_secret_number(text: &str) -> bool {
    let lengths: Vec<usize> = text.split(|letter: char| !letter.is_ascii_digit()).map(str::len).collect();
    let is_amount = text.contains('.') && lengths[0] != 9;
    lengths.windows(3).any(|three| three == [3, 2, 4])
        || (!is_amount && lengths.iter().any(|&length| length >= FEWEST_SECRET_DIGITS))
}

/// The value in quotes, unless it could identify a person.
pub fn shown(text: &str) -> String {
    match text.chars().count() {
        0 => "a blank cell".to_owned(),
        _ if could_identify(text) => "the value (not shown, as it could identify a person)".to_owned(),
        1..=40 => format!("{text:?}"),
        _ => format!("{:?}...", text.chars().take(40).collect::<String>()),
    }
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
            "OKAFOR",
            "okafor",
            "LEE",
            "NG",
            "12 Elm St",
            "a@b.gov",
            "1234567",
            "123456789.0",
            "id 123 45 6789",
            "DOE, J.",
            "Jan Kowalski 4471",
        ] {
            assert!(shown(private).contains("not shown"), "{private}");
        }
        for plain in
            ["12,34", "N/A", "abc", "FERS regulr", "31 Feb 2026", "OPS", "100", "SAL2027", "Voided", "1999.204", "#N/A"]
        {
            assert_eq!(shown(plain), format!("{plain:?}"));
        }
    }
}
