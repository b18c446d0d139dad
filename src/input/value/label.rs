//! What a report's own words say of the figures beside them: that they are a total, of another span, or of a period.

use super::date::{self, DateOrder};
use super::spelling::is_date;
use crate::base::calendar::Date;
use crate::input::thresholds::LONGEST_LABEL;

const TOTAL: [&str; 5] = ["total", "totals", "subtotal", "subtotals", "grandtotal"];
/// The other words of a label that name no code.
const USUAL: [&str; 12] =
    ["grand", "sub", "for", "of", "all", "report", "page", "period", "fund", "agency", "department", "employee"];

fn words(text: &str) -> Vec<String> {
    text.split(|letter: char| !letter.is_alphanumeric())
        .filter(|word| !word.is_empty())
        .map(str::to_lowercase)
        .collect()
}

/// Whether a short label says that its figures are for more than one period, or for an earlier one.
pub fn is_of_another_span(text: &str) -> bool {
    if !(1..=LONGEST_LABEL).contains(&text.len()) {
        return false;
    }
    let words = words(text);
    let words = Vec::from_iter(words.iter().map(String::as_str));
    matches!(words[..], ["prior" | "previous" | "last", "period" | "year"])
        || words.iter().any(|word| ["ytd", "fytd", "cytd", "qtd", "mtd", "yeartodate", "cumulative"].contains(word))
        || words.windows(2).any(|two| matches!(two, ["balance" | "brought" | "carried", "forward"]))
        || words.windows(3).any(|three| matches!(three, ["year" | "quarter" | "month", "to", "date"] | ["y", "t", "d"]))
}

/// "Page 2" or "Page 2 of 7".
pub fn is_page_number(text: &str) -> bool {
    let words = words(text);
    let is_number = |word: &str| word.parse::<u16>().is_ok();
    match Vec::from_iter(words.iter().map(String::as_str))[..] {
        ["page", number] => is_number(number),
        ["page", number, "of", last] => is_number(number) && is_number(last),
        _ => false,
    }
}

/// The dates in a line that speaks of a period, as "Pay period ending 11/29/2025" does.
pub fn period_dates(line: &str, order: DateOrder) -> Vec<Date> {
    const OF_A_PERIOD: [&str; 7] = ["period", "ending", "ended", "end", "pp", "ppe", "week"];
    let words: Vec<&str> =
        line.split_whitespace().map(|word| word.trim_matches([':', ',', ';', '(', ')', '.'])).collect();
    if !words.iter().any(|word| OF_A_PERIOD.contains(&word.to_lowercase().as_str())) {
        return Vec::new();
    }
    let phrases = words.iter().map(|&word| word.to_owned()).chain(words.windows(3).map(|three| three.join(" ")));
    phrases.filter(|text| is_date(text)).filter_map(|text| date::read(&text, order)).collect()
}

/// A quick test that every label passes.
pub fn mentions_total(text: &[u8]) -> bool {
    [b"otal", b"OTAL"].iter().any(|word| memchr::memmem::find(text, *word).is_some())
}

/// Some reports have this word in place of an id or a code.
pub fn says_sum(text: &str) -> bool {
    text.trim_end_matches(':').eq_ignore_ascii_case("sum")
}

/// What the labels of one level of totals have in common: "* total" for "OPS Total" and "Field Office Total".
pub fn wording(text: &str) -> String {
    if TotalLabel::of(text) == TotalLabel::No {
        return "*".to_owned();
    }
    let words = words(text);
    let is_known = |word: &str| TOTAL.contains(&word) || USUAL.contains(&word);
    let mut kept = Vec::from_iter(words.iter().map(|word| if is_known(word) { word.as_str() } else { "*" }));
    kept.dedup();
    kept.join(" ")
}

/// The code that a cell of a total names: "OPS" in "Total for OPS:".
pub fn code_in_label(text: &str) -> String {
    let is_code = |word: &&str| {
        let word = word.to_lowercase();
        !word.is_empty() && word != "for" && !TOTAL.contains(&word.as_str())
    };
    Vec::from_iter(text.split([' ', ':']).filter(is_code)).join(" ")
}

/// How surely a cell labels a total row.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum TotalLabel {
    No,
    /// As "Total OPS", which reads like the cost center "Total Force".
    Perhaps,
    /// As "OPS Total", which a row of data could have as a note.
    Likely,
    Yes,
}

impl TotalLabel {
    pub fn of(text: &str) -> TotalLabel {
        if !mentions_total(text.as_bytes()) {
            return TotalLabel::No;
        }
        let words = words(text);
        let words = Vec::from_iter(words.iter().map(String::as_str));
        let total = |word: &&str| TOTAL.contains(word);
        let usual = |word: &&str| USUAL.contains(word);
        match words.iter().position(total) {
            None => TotalLabel::No,
            Some(_) if words.iter().all(|word| total(word) || usual(word)) => TotalLabel::Yes,
            Some(at) if words[at] != "total" || text.contains(':') || words.get(at + 1).is_none_or(usual) => {
                TotalLabel::Likely
            }
            Some(_) => TotalLabel::Perhaps,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::TotalLabel::*;

    #[test]
    fn a_label_is_surer_the_less_else_it_says() {
        let labels = ["Totally", "Total Force", "OPS Total", "Grand total:"].map(super::TotalLabel::of);
        assert_eq!(labels, [No, Perhaps, Likely, Yes]);
    }

    #[test]
    fn another_span_is_told_by_whole_words() {
        assert!(
            ["YTD Total", "Year-to-date", "Prior Period", "Balance forward"].into_iter().all(super::is_of_another_span)
        );
        assert!(
            !["Prior period adjustment", "Forward Base", "Wytdale", "To date"]
                .into_iter()
                .any(super::is_of_another_span)
        );
    }
}
