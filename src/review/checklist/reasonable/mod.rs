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

use super::check::all_remedies;
use super::year::YearEnd;
use super::{Check, Finding};
use crate::base::message::{Message, joined, say, tabled};
use crate::register::earlier_codes;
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
        return Finding::pass(say!(
            "Nothing from {start} to {date} looks out of line",
            start = at.start,
            date = at.date
        ));
    }
    let mut by_test = Vec::new();
    let mut first_rows = Vec::new();
    let mut later_rows = Vec::new();
    for doubts in &found {
        let (first, later) = doubts.split_at(doubts.len().min(MOST_SHOWN));
        let more = (!later.is_empty()).then(|| say!(" (and {more} more of this kind)", more = later.len()));
        by_test.push(say!("{first}{more}", first = joined(first.iter().map(|doubt| &doubt.figures), ". "), more));
        first_rows.extend(first.iter().map(Doubt::row));
        later_rows.extend(later.iter().map(Doubt::row));
    }
    let rows = [first_rows, later_rows].concat();
    let figures = say!("{doubts}", doubts = tabled(joined(by_test, ". "), &rows, "doubt", &["Doubt"]));
    let remedy = all_remedies(found.iter().flatten().map(|doubt| &doubt.remedy));
    let doubts: Vec<Message> = found.into_iter().flatten().map(|doubt| doubt.subject).collect();
    let earlier_subject = earlier_codes::sorted_lines(&doubts);
    Finding::warn(figures, remedy).signable_for(doubts).with_earlier_subject(earlier_subject)
}
