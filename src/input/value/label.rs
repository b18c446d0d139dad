//! The word "total", and how surely it labels a total row.

/// A quick test that every label passes.
pub fn mentions_total(text: &[u8]) -> bool {
    [b"otal", b"OTAL"].iter().any(|word| memchr::memmem::find(text, *word).is_some())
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

#[cfg(test)]
mod tests {
    use super::TotalLabel::*;

    #[test]
    fn a_label_is_surer_the_less_else_it_says() {
        let labels = ["Totally", "Total Force", "OPS Total", "Grand total:"].map(super::TotalLabel::of);
        assert_eq!(labels, [No, Perhaps, Likely, Yes]);
    }
}
