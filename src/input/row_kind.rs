//! Tells data from the other rows of a report: titles, footers, repeated headings and totals.

use std::borrow::Cow;

use super::header::{DELIMITERS, Header};
use super::spelling::is_value;
use crate::names::letters;
use crate::problem::Fault;

#[derive(Debug, PartialEq)]
pub enum RowKind {
    /// Blank, a ruled line, or the header or a title again.
    Layout,
    /// Words, such as a report's footer.
    Remark,
    Misshapen(Fault),
    Cells,
}

impl Header {
    pub fn kind_of(&self, cells: &[Cow<str>]) -> RowKind {
        let given: Vec<&str> = cells.iter().map(|text| &**text).filter(|text| !text.is_empty()).collect();
        let ruled = |text: &&str| {
            text.len() >= 3 && text.chars().all(|letter| matches!(letter, '-' | '=' | '_' | '*' | '+' | ' '))
        };
        if repeats(&given, &self.headings) {
            return match cells.iter().zip(&self.headings).all(|(text, own)| text.is_empty() == own.is_empty()) {
                true => RowKind::Layout,
                false => RowKind::Misshapen(Fault::new(
                    "repeats the headings, but in other columns",
                    "line the columns up, or put each block in its own file",
                )),
            };
        }
        if given.iter().all(ruled) || self.titles.iter().any(|title| repeats(&given, title)) {
            return RowKind::Layout;
        }
        if self.is_remark(&given) {
            return RowKind::Remark;
        }
        let beyond = cells.iter().skip(self.named).any(|text| !text.is_empty());
        let short = self.is_widened()
            && cells.len() < self.width
            && given.iter().all(|text| TotalLabel::of(text) < TotalLabel::Likely);
        if !self.in_workbook && (beyond || short || cells.len() > self.width) {
            let cause = match cells.len() > self.named {
                true => format!("has too many cells: {} under {} headings", cells.len(), self.named),
                false => format!("has {} cells, but the first row of data has {}", cells.len(), self.width),
            };
            return RowKind::Misshapen(Fault::new(cause, QUOTE_IT));
        }
        RowKind::Cells
    }

    /// Phrases, and values that follow a label, as opposed to a row that was cut short.
    fn is_remark(&self, given: &[&str]) -> bool {
        let phrase = |text: &str| {
            (text.contains(' ') || text.starts_with('#') || text.ends_with(':'))
                && !is_value(text)
                && !self.is_whole_row(text)
        };
        match given {
            _ if self.named < 2 => false,
            [lone] => phrase(lone) || (lone.len() > 2 && lone.chars().all(char::is_alphabetic)),
            [first, ..] => {
                given.len() <= 4 && phrase(first) && given.windows(2).all(|two| two[0].ends_with(':') || phrase(two[1]))
            }
            [] => false,
        }
    }

    /// A row of data that stands in one cell, quoted or with another delimiter.
    fn is_whole_row(&self, text: &str) -> bool {
        DELIMITERS.iter().any(|&delimiter| {
            let parts: Vec<&str> = text.split(char::from(delimiter)).collect();
            let foreign = delimiter != self.delimiter;
            parts.len() > 2 && (foreign || (parts.len() >= self.named && parts.iter().any(|part| is_value(part))))
        })
    }
}

pub const QUOTE_IT: &str = "put quotes around a value that holds the delimiter, as \"1,234.50\"";

fn repeats(given: &[&str], row: &[String]) -> bool {
    let filled = || row.iter().filter(|text| !text.is_empty());
    given.len() == filled().count() && given.iter().zip(filled()).all(|(text, own)| letters(text).eq(letters(own)))
}

/// A quick test that every total label but "Sum" passes.
pub fn mentions_total(text: &[u8]) -> bool {
    [b"otal", b"OTAL"].iter().any(|word| memchr::memmem::find(text, *word).is_some())
}

/// How surely a cell labels a total row.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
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
            let sum = text.trim_end_matches(':').eq_ignore_ascii_case("sum");
            return if sum { TotalLabel::Perhaps } else { TotalLabel::No };
        }
        let lower = text.to_lowercase();
        let words: Vec<&str> =
            lower.split(|letter: char| !letter.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
        let total = |word: &&str| ["total", "totals", "subtotal", "subtotals", "grandtotal"].contains(word);
        let usual = |word: &&str| {
            ["grand", "sub", "for", "of", "all", "report", "page", "period", "fund", "agency", "department", "employee"]
                .contains(word)
        };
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
