//! Does it look right? The other items prove that the figures tie to what was typed; this one doubts the typing.
//!
//! Leave of 165 ties as well as leave of 165,000, and only last quarter's 160,000 tells them apart. Each test sets
//! one kind of figure beside another and knows nothing of the other tests. Every threshold is this project's.

mod cas412;
mod doubt;
mod factors;
mod funding;
mod heads;
mod liabilities;
mod magnitudes;
mod pay;
mod pers;
mod shares;

use super::year::YearEnd;
use super::{Check, Finding};
use crate::base::wording::list;
use doubt::Doubt;

pub const CHECKS: &[Check] = &[Check::always("reasonable", "The figures look right", reasonable)];

/// A test finds nothing in a book of another kind.
const TESTS: &[fn(&YearEnd) -> Vec<Doubt>] = &[
    liabilities::leave,
    liabilities::actuarial_feca,
    liabilities::old_chargebacks,
    factors::far_factors,
    factors::copied_factors,
    factors::far_ratios,
    factors::ratios_out_of_order,
    heads::typed_counts,
    heads::typed_counts_beside_payroll,
    heads::payroll_counts,
    pay::regular_periods,
    shares::employer_shares,
    magnitudes::own_accruals,
    magnitudes::leave,
    magnitudes::appropriations,
    magnitudes::chargebacks,
    magnitudes::payments,
    funding::spent_without_appropriation,
    funding::undivided_periods,
    funding::late_pay,
    cas412::periods,
    cas412::deposits,
    pers::rates,
    pers::contributions,
];

/// Of each test, so that a hundred doubts of one kind do not hide one of another.
const MOST_SHOWN: usize = 6;

fn reasonable(at: &YearEnd) -> Finding {
    let found: Vec<Vec<Doubt>> = TESTS.iter().map(|test| test(at)).filter(|doubts| !doubts.is_empty()).collect();
    if found.is_empty() {
        return Finding::pass(format!("Nothing from {} to {} looks out of line", at.start, at.date));
    }
    let figures = found.iter().map(|doubts| {
        let shown = list(doubts.iter().take(MOST_SHOWN).map(|doubt| &doubt.figures), ". ");
        match doubts.len().saturating_sub(MOST_SHOWN) {
            0 => shown,
            more => format!("{shown} (and {more} more of this kind)"),
        }
    });
    let mut checks: Vec<&str> = Vec::new();
    for doubt in found.iter().flatten() {
        if !checks.contains(&doubt.check) {
            checks.push(doubt.check);
        }
    }
    let mut subjects: Vec<&str> = found.iter().flatten().map(|doubt| doubt.subject.as_str()).collect();
    subjects.sort_unstable();
    Finding::warn(list(figures, ". "), list(checks, "; ")).signable_for(list(subjects, "\n"))
}
