//! tmp
#![allow(dead_code, unused_imports)]
mod book;
mod calendar;
mod close;
mod event;
mod input;
mod journal;
mod measure;
mod money;
mod names;
mod output;
mod problem;
mod record;
mod register;
mod rules;
mod run;
mod shipped;
mod table;

#[cfg(test)]
fn seeded(cases: u32) -> proptest::test_runner::Config {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(1998);
    proptest::test_runner::Config { cases, rng_seed, failure_persistence: None, ..Default::default() }
}
