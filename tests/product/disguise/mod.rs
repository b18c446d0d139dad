//! One invented payroll, in the disguises that reports and spreadsheets put on it.
//!
//! A seed decides the payroll, and then its layout, totals, spellings and container. The reader must give the sums of
//! the plain file, or else refuse it, or give the very warning that its disguise calls for and post just what that
//! warning stands for. Since refusing everything would satisfy that, most files must also be read outright. Every
//! figure is invented.
//!
//! `FEDJOURNAL_DISGUISES=900` runs the seeds 0 to 899, and `FEDJOURNAL_DISGUISES=7..8` the seed 7 alone. With
//! `--nocapture`, each warning and refusal is shown.

mod chance;
mod container;
mod doubts;
mod layout;
mod payroll;
mod plan;
mod spelling;

use std::ops::Range;

use rayon::prelude::*;

use crate::support::*;
pub use chance::Chance;
use doubts::Doubts;
use payroll::Payroll;
use plan::Plan;

const BOOK: &str = "[book]\nname = 'Invented'\nfirst_year = 2026\nthrough = 2025-12-31\n";

/// Of the files whose book has the keys that they need.
const LEAST_PERCENT_READ: usize = 70;

fn seeds(usual: u64) -> Range<u64> {
    let Ok(wanted) = std::env::var("FEDJOURNAL_DISGUISES") else { return 0..usual };
    let (first, end) = wanted.split_once("..").unwrap_or(("0", &wanted));
    first.parse().unwrap()..end.parse().unwrap()
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Outcome {
    Read,
    Warned,
    Refused,
    Crashed,
}

struct Reading {
    outcome: Outcome,
    lines: Vec<Row>,
    /// The code of each warning.
    warnings: Vec<String>,
    /// The book's keys, the file and what was said of it: enough to see a fault without running it again.
    evidence: String,
}

impl Reading {
    fn of(payroll: &Payroll, plan: &Plan) -> Reading {
        let sheets = layout::sheets(payroll, plan);
        let file = container::save(&sheets, plan);
        let keys = plan.keys();
        let desk = Desk::with(&[BOOK, SAL, PAYROLL, &keys]).and(file.name, file.bytes);
        let output = desk.run("generate --format csv");
        let said = String::from_utf8(output.stderr).unwrap();
        let outcome = match output.status.code() {
            Some(0) if said.contains("warning") => Outcome::Warned,
            Some(0) => Outcome::Read,
            Some(1) if output.stdout.is_empty() && said.contains("help: ") => Outcome::Refused,
            _ => Outcome::Crashed,
        };
        let evidence = format!("{plan:?}\n{keys}\n{}{said}", container::shown(&sheets, plan));
        let codes = said.lines().filter_map(|line| line.strip_prefix("warning[")?.split_once(']'));
        let warnings = codes.map(|(code, _)| code.to_owned()).collect();
        Reading { outcome, lines: csv_rows(&output.stdout), warnings, evidence }
    }

    fn gross(&self) -> Sums {
        total_by(self.lines.iter().filter(|line| line["account"] == "610000"), &["date", "cost_center"])
    }

    fn postings(&self) -> Sums {
        total_by(&self.lines, &["date", "cost_center", "account"])
    }
}

struct Trial {
    outcome: Outcome,
    has_keys: bool,
    fault: Option<String>,
}

fn try_disguise(seed: u64) -> Trial {
    let mut chance = Chance::new(seed);
    let payroll = Payroll::invent(&mut chance);
    let plain = Reading::of(&payroll, &Plan::plain());
    assert_eq!((plain.outcome, plain.gross()), (Outcome::Read, payroll.gross()), "seed {seed}: {}", plain.evidence);

    let plan = Plan::draw(&mut chance);
    let disguised = Reading::of(&payroll, &plan);
    let is_same = disguised.postings() == plain.postings();
    let outcome = disguised.outcome;
    let story = format!("seed {seed}: {outcome:?}, same sums: {is_same}\n{}", disguised.evidence);
    let doubted =
        Doubts::of(&plan, &disguised.warnings).map(|doubts| doubts.gross(&layout::sheets(&payroll, &plan), &plan));
    let is_excused = doubted == Some(disguised.gross());
    let is_fault = outcome == Outcome::Crashed || (outcome != Outcome::Refused && !is_same && !is_excused);
    if outcome != Outcome::Read {
        println!("{story}");
    }
    let fault = is_fault.then(|| {
        format!("{story}wanted {:?}\nor, as warned, {doubted:?}\nfound {:?}", payroll.gross(), disguised.gross())
    });
    Trial { outcome, has_keys: plan.has_keys, fault }
}

#[track_caller]
fn assert_none(faults: &[&str]) {
    assert!(faults.is_empty(), "{} faults:\n\n{}", faults.len(), faults.join("\n\n"));
}

#[test]
fn a_disguise_never_changes_a_sum_in_silence() {
    let trials: Vec<Trial> = seeds(120).into_par_iter().map(try_disguise).collect();
    let count = |outcome| trials.iter().filter(|trial| trial.outcome == outcome).count();
    println!("{} read, {} warned, {} refused", count(Outcome::Read), count(Outcome::Warned), count(Outcome::Refused));
    assert_none(&trials.iter().filter_map(|trial| trial.fault.as_deref()).collect::<Vec<_>>());

    let described: Vec<&Trial> = trials.iter().filter(|trial| trial.has_keys).collect();
    let read = described.iter().filter(|trial| trial.outcome == Outcome::Read).count();
    let is_too_few_to_judge = described.len() < 50;
    assert!(
        is_too_few_to_judge || read * 100 >= described.len() * LEAST_PERCENT_READ,
        "only {read} of {} files were read outright",
        described.len()
    );
}

fn try_coincidences(seed: u64) -> Option<String> {
    let mut chance = Chance::new(seed);
    let payroll = Payroll::invent(&mut chance).with_coincidences(&mut chance);
    let plan = Plan::draw_clean(&mut chance);
    let reading = Reading::of(&payroll, &plan);
    // The reader may ask about a salary that equals a whole group's.
    let asks_only = reading.warnings.iter().all(|code| code == "total-row");
    let is_accepted = reading.outcome == Outcome::Read || (reading.outcome == Outcome::Warned && asks_only);
    let is_right = is_accepted && reading.gross() == payroll.gross();
    (!is_right)
        .then(|| format!("seed {seed}: {}wanted {:?}\nfound {:?}", reading.evidence, payroll.gross(), reading.gross()))
}

#[test]
fn coincidences_lose_no_row() {
    let faults: Vec<String> = seeds(60).into_par_iter().filter_map(try_coincidences).collect();
    assert_none(&faults.iter().map(String::as_str).collect::<Vec<_>>());
}
