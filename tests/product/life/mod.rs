//! An agency's life, against a plain model.
//!
//! A seed decides how the monthly closes go: which extracts come late, what is corrected, when the books are locked,
//! which errors are restated and when `first_year` moves. Each step is taken both by the command and by a model in
//! whole cents, and the two must agree. Every figure is invented.
//!
//! `agency` makes the `inputs`, and `story` closes each month. The model is `book`, with its `payroll`, and `ledger`.
//! `audit` has what is asserted. `contractor` and `oregon` are shorter lives of the other two kinds of book.
//!
//! A life of 15 months and one of three years run by default.
//! `FEDJOURNAL_LIVES=40` runs the seeds 0 to 39 for three years each, and
//! `FEDJOURNAL_LIVES=7..8` the seed 7 alone.

mod agency;
mod audit;
mod book;
mod contractor;
pub mod day;
pub mod dice;
mod example;
mod inputs;
mod ledger;
mod oregon;
mod payroll;
mod story;

#[test]
fn monthly_closes_agree_with_the_model() {
    let Ok(wanted) = std::env::var("FEDJOURNAL_LIVES") else {
        story::live(3, 15);
        return;
    };
    let (first, end) = wanted.split_once("..").unwrap_or(("0", &wanted));
    for seed in first.parse().unwrap()..end.parse().unwrap() {
        story::live(seed, 36);
    }
}

#[test]
fn three_years_agree_with_the_model_and_every_batch_is_restored() {
    story::live(0, 36);
}
