//! Problems with rows, kept few however many rows have them.

use std::collections::BTreeMap;

use crate::input::header::Header;
use crate::problem::{Problem, Severity};
use crate::wording::count;

/// The different messages kept for one kind of problem in one column.
const EXAMPLES: usize = 10;

/// A row by its block and its index there. Its number is known once every earlier block has been counted.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct At {
    pub block: usize,
    pub index: u64,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Kind {
    pub severity: Severity,
    pub code: &'static str,
    pub cell: Option<usize>,
}

#[derive(Default)]
struct Repeats {
    rows: u64,
    /// The first row with each value, its cause and its remedy.
    examples: BTreeMap<String, (At, String, String)>,
}

#[derive(Default)]
pub struct Faults(BTreeMap<Kind, Repeats>);

impl Faults {
    /// `rows` is 0 for what is said of a value and not of each row. `say` gives cause and remedy, if they are needed.
    pub fn add(&mut self, kind: Kind, at: At, rows: u64, value: &str, say: impl FnOnce() -> (String, String)) {
        let repeats = self.0.entry(kind).or_default();
        repeats.rows += rows;
        if repeats.examples.len() < EXAMPLES && !repeats.examples.contains_key(value) {
            let (cause, remedy) = say();
            repeats.examples.insert(value.to_owned(), (at, cause, remedy));
        }
    }

    pub fn merge(&mut self, other: Faults) {
        for (kind, theirs) in other.0 {
            let ours = self.0.entry(kind).or_default();
            ours.rows += theirs.rows;
            for (value, example) in theirs.examples {
                if ours.examples.get(&value).is_none_or(|known| example.0 < known.0) {
                    ours.examples.insert(value, example);
                }
            }
        }
    }

    pub fn problems(self, header: &Header, number: &dyn Fn(At) -> u64) -> Vec<Problem> {
        let mut problems = Vec::new();
        for (kind, repeats) in self.0 {
            let mut examples: Vec<_> = repeats.examples.into_values().collect();
            examples.sort();
            examples.truncate(EXAMPLES);
            let more = repeats.rows.saturating_sub(examples.len() as u64);
            if let Some((_, cause, _)) = examples.last_mut().filter(|_| more > 0) {
                let alike = if kind.cell.is_some() { "with such a value in this column" } else { "like this" };
                *cause += &format!(" (and {} {alike}, {} in all)", count(more, "more row"), repeats.rows);
            }
            for (at, cause, remedy) in examples {
                problems.push(
                    Problem::error(kind.code, &header.at(number(at), kind.cell), cause, remedy)
                        .with_severity(kind.severity),
                );
            }
        }
        problems
    }
}
