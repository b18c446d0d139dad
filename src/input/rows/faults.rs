//! Problems with rows, kept few however many rows have them.

use std::collections::BTreeMap;

use crate::base::message::{counted, say};
use crate::base::problem::{Code, Fault, Problem, Severity};
use crate::input::layout::{Header, Layout};
use crate::input::proof::Doubt;
use crate::input::shape::Shape;

/// The different messages kept for one kind of problem in one column.
const EXAMPLES: usize = 10;

/// A row by its block and its index there. Its number is known once every earlier block has been counted.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct At {
    pub block: u32,
    pub index: u32,
}

impl At {
    /// So many rows further down the same block.
    #[inline]
    pub fn plus(self, rows: usize) -> At {
        At { index: self.index + rows as u32, ..self }
    }
}

/// The number of each block's first row.
pub struct Numbering(pub(super) Vec<u64>);

impl Numbering {
    pub fn row(&self, at: At) -> u64 {
        self.0[at.block as usize] + u64::from(at.index)
    }
}

/// What the rest of the file may show, so that a doubt is not worth a message.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Unless {
    MarkShown,
    OrderShown,
    TotalsChecked,
    /// No amount of the file has a decimal mark.
    NoMarks,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Topic {
    pub severity: Severity,
    pub code: Code,
    pub cell: Option<usize>,
    pub unless: Option<Unless>,
    /// It is said of each row, and not once for a value.
    pub counts_rows: bool,
}

impl Topic {
    pub fn new(severity: Severity, code: Code, cell: Option<usize>) -> Topic {
        Topic { severity, code, cell, unless: None, counts_rows: true }
    }

    pub fn unless(self, unless: Unless) -> Topic {
        Topic { unless: Some(unless), ..self }
    }

    pub fn once(self) -> Topic {
        Topic { counts_rows: false, ..self }
    }
}

#[derive(Default)]
struct Repeats {
    rows: u64,
    /// The first row with each value, and what is said of it.
    examples: BTreeMap<String, (At, Fault)>,
}

#[derive(Default)]
pub struct Faults(BTreeMap<Topic, Repeats>);

impl Faults {
    /// `say` gives the whole cause and the remedy, if they are needed.
    #[cold]
    pub fn add(&mut self, topic: Topic, at: At, value: &str, say: impl FnOnce() -> Fault) {
        let repeats = self.0.entry(topic).or_default();
        repeats.rows += u64::from(topic.counts_rows);
        if repeats.examples.len() < EXAMPLES && !repeats.examples.contains_key(value) {
            repeats.examples.insert(value.to_owned(), (at, say()));
        }
    }

    pub fn merge(&mut self, other: Faults) {
        for (topic, theirs) in other.0 {
            let ours = self.0.entry(topic).or_default();
            ours.rows += theirs.rows;
            for (value, example) in theirs.examples {
                if ours.examples.get(&value).is_none_or(|known| example.0 < known.0) {
                    ours.examples.insert(value, example);
                }
            }
        }
    }

    pub fn settle(&mut self, shown: Unless) {
        self.0.retain(|topic, _| topic.unless != Some(shown));
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn has_errors(&self) -> bool {
        self.0.keys().any(|topic| topic.severity == Severity::Error)
    }

    /// As warnings that a control total of their column settles.
    pub fn doubts(self, layout: &Layout, shape: &Shape, numbering: &Numbering) -> Vec<Doubt> {
        let mut doubts = Vec::new();
        for (topic, repeats) in self.0 {
            let column = layout.column_in_doubt(topic.cell, shape);
            let warnings = Faults(BTreeMap::from([(topic, repeats)])).problems(&layout.header, numbering);
            doubts.extend(warnings.into_iter().map(|warning| Doubt { warning, column }));
        }
        doubts
    }

    pub fn problems(self, header: &Header, numbering: &Numbering) -> Vec<Problem> {
        let mut problems = Vec::new();
        for (topic, repeats) in self.0 {
            let mut examples: Vec<(At, Fault)> = repeats.examples.into_values().collect();
            examples.sort_by_key(|(at, _)| *at);
            examples.truncate(EXAMPLES);
            let more = repeats.rows.saturating_sub(examples.len() as u64);
            if let Some((_, last)) = examples.last_mut()
                && more > 0
            {
                let alike = if topic.cell.is_some() {
                    say!(alike_in_column = "with such a value in this column")
                } else {
                    say!(alike_rows = "like this")
                };
                last.cause = say!(
                    more_rows_alike = "{cause} (and {more} {alike}, {rows} in all)",
                    cause = last.cause,
                    more = counted(more, "more row"),
                    alike,
                    rows = repeats.rows
                );
            }
            for (at, fault) in examples {
                let place = header.at(numbering.row(at), topic.cell);
                problems
                    .push(Problem::error(topic.code, &place, fault.cause, fault.remedy).with_severity(topic.severity));
            }
        }
        problems
    }
}
