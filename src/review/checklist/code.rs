//! The code that ties a sign-off to the doubts that its signer saw. Books keep it, so the recipe must not change.
//!
//! A doubt that has cleared cannot be computed again. So the code holds a mark for each doubt, and a sign-off counts
//! while each doubt that is left has its mark there.

use std::fmt;

use sha2::{Digest, Sha256};

use crate::base::message::Message;
use crate::base::names::hex;

/// A letter, so that a spreadsheet never takes a code for a number.
const PREFIX: char = 'F';
const MARK_DIGITS: usize = 5;

#[derive(Clone, Debug, PartialEq)]
pub struct SignoffCode {
    marks: Vec<String>,
}

impl SignoffCode {
    pub(super) fn new(item: &str, doubts: &[Message]) -> SignoffCode {
        let mut marks = Vec::new();
        for doubt in doubts {
            debug_assert!(doubt.has_topics(), "its wording would enter the code: {doubt}");
            let hash = hex(&Sha256::digest(format!("{item}\n{}", doubt.gist())));
            marks.push(hash[..MARK_DIGITS].to_uppercase());
        }
        marks.sort();
        SignoffCode { marks }
    }

    /// Whether the code that a sign-off gives names each of these doubts. Two that are alike need a mark each.
    pub(super) fn is_covered_by(&self, signed: &str) -> bool {
        let signed = signed.to_ascii_uppercase();
        let Some(digits) = signed.strip_prefix(PREFIX) else { return false };
        let mut seen: Vec<&[u8]> = digits.as_bytes().chunks(MARK_DIGITS).collect();
        for mark in &self.marks {
            let Some(index) = seen.iter().position(|&seen| seen == mark.as_bytes()) else { return false };
            seen.swap_remove(index);
        }
        true
    }
}

impl fmt::Display for SignoffCode {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{PREFIX}{}", self.marks.concat())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::message::say;
    use crate::base::money::Money;

    fn doubt(fund: &str, cents: i64) -> Message {
        let amount = say!(test_shortfall = "short by {amount}", amount = Money::from_cents(cents));
        say!(test_doubt = "Fund {fund} is {amount}", fund, amount)
    }

    fn code(doubts: &[Message]) -> SignoffCode {
        SignoffCode::new("leave", doubts)
    }

    #[test]
    fn rewording_changes_no_code() {
        let before = doubt("SAL", 500);
        let after = before
            .reworded(&|topic| Some(if topic == "test_doubt" { "{amount} in {fund}" } else { "{amount} is missing" }));
        assert_eq!(after.to_string(), "5.00 is missing in SAL");
        assert_eq!(code(&[after]), code(&[before]));
    }

    #[test]
    fn a_code_covers_fewer_doubts_but_no_new_or_changed_one() {
        let signed = code(&[doubt("SAL", 500), doubt("WCF", 700)]).to_string();
        assert_eq!(signed.len(), 11);
        assert!(code(&[doubt("WCF", 700), doubt("SAL", 500)]).is_covered_by(&signed.to_lowercase()));
        assert!(code(&[doubt("WCF", 700)]).is_covered_by(&signed));
        assert!(!code(&[doubt("WCF", 701)]).is_covered_by(&signed));
        assert!(!code(&[doubt("WCF", 700), doubt("OIG", 700)]).is_covered_by(&signed));
        assert!(!code(&[doubt("WCF", 700), doubt("WCF", 700)]).is_covered_by(&signed));
        assert!(!SignoffCode::new("accrual", &[doubt("WCF", 700)]).is_covered_by(&signed));
        for typed in ["", "F", "OTHER", "Fééééé"] {
            assert!(!code(&[doubt("WCF", 700)]).is_covered_by(typed), "{typed}");
        }
    }
}
