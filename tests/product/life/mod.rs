//! An agency's life, against a plain model.
//!
//! A seed decides three years of closes: which extracts come late, what is corrected, when the books are
//! locked and which errors are restated. Each step is taken both by the command and by a model in whole cents, and the
//! two must agree. Every figure is invented.
//!
//! An odd seed closes each month. An even one closes each quarter, which is quicker, and only the seed 0 runs by
//! default. `FEDJOURNAL_LIVES=40` runs the seeds 0 to 39, and `FEDJOURNAL_LIVES=7..8` the seed 7 alone.

mod audit;
mod book;
pub mod day;
pub mod dice;
mod example;
mod inputs;
mod ledger;
mod story;

use std::ops::Range;

fn seeds() -> Range<u64> {
    let Ok(wanted) = std::env::var("FEDJOURNAL_LIVES") else { return 0..1 };
    let (first, end) = wanted.split_once("..").unwrap_or(("0", &wanted));
    first.parse().unwrap()..end.parse().unwrap()
}

#[test]
fn three_years_of_closes_agree_with_the_model() {
    for seed in seeds() {
        story::live(seed);
    }
}
