//! The trial balance by cost center and dimensions.
//!
//! Closing moves whole balances, so the lines that share their codes can be rolled forward and closed on their own,
//! and the parts add up to the whole. Opening balances have no codes, and so go with the lines that have none.

use std::collections::BTreeMap;

use crate::book::Book;
use crate::dimension::Dimension;
use crate::journal::{Entry, Funds, Line, TrialBalance};
use crate::problem::{Code, Place, Problem};
use crate::run::{Opening, Posted, Run};
use crate::wording::suggest;

/// What balances can be divided by.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum By {
    CostCenter,
    Dimension(Dimension),
}

impl By {
    /// Each once, in the order given.
    pub fn read(names: &[String], book: &Book) -> Result<Vec<By>, Problem> {
        let known = || [By::CostCenter].into_iter().chain(book.dimensions().iter().copied().map(By::Dimension));
        let mut chosen = Vec::new();
        for name in names.iter().map(|name| name.trim()) {
            let by = known().find(|by| by.name() == name).ok_or_else(|| {
                let cause = format!("{name:?} is neither cost_center nor one of the book's `dimensions`");
                Problem::error(Code::BadValue, &Place::file("--by"), cause, suggest(name, known().map(By::name)))
            })?;
            if !chosen.contains(&by) {
                chosen.push(by);
            }
        }
        Ok(chosen)
    }

    pub fn name(self) -> &'static str {
        match self {
            By::CostCenter => "cost_center",
            By::Dimension(dimension) => dimension.name(),
        }
    }

    fn code(self, line: &Line) -> &str {
        match self {
            By::CostCenter => line.cost_center().as_str(),
            By::Dimension(dimension) => line.dimensions.get(dimension),
        }
    }
}

pub struct Breakdown {
    /// By their codes, in the order that was asked for.
    pub parts: BTreeMap<Vec<String>, TrialBalance>,
}

impl Breakdown {
    /// The book's own, at `through`.
    pub fn of_book(run: &Run, by: Vec<By>, closed: bool) -> Result<Breakdown, Problem> {
        let opening = Opening { year: run.book.heading.first_year, balances: run.opening.clone() };
        Breakdown::new(run, opening, &run.book.funds, &run.entries, by, closed)
    }

    pub fn new<'a>(
        run: &Run,
        mut opening: Opening,
        funds: &Funds,
        entries: impl IntoIterator<Item = &'a Entry>,
        by: Vec<By>,
        closed: bool,
    ) -> Result<Breakdown, Problem> {
        let through = run.book.through();
        let mut coded: BTreeMap<Vec<&str>, Vec<Posted>> = BTreeMap::from([(vec![""; by.len()], Vec::new())]);
        for entry in entries {
            for line in entry.lines() {
                let posted = Posted { date: entry.date(), fund: entry.fund(), lines: std::slice::from_ref(line) };
                coded.entry(by.iter().map(|by| by.code(line)).collect()).or_default().push(posted);
            }
        }
        let mut parts = BTreeMap::new();
        // The part with no codes sorts first, and takes the opening balances.
        for (codes, posted) in coded {
            let opening = Opening { year: opening.year, balances: std::mem::take(&mut opening.balances) };
            let ledger = run.roll_lines(opening, funds, posted, through, closed)?;
            parts.insert(codes.into_iter().map(str::to_owned).collect(), ledger.balances);
        }
        Ok(Breakdown { parts })
    }

    /// Adds together the parts that differ only in their last code, where that is one that is wanted.
    pub fn summed_over_last(self, is_wanted: impl Fn(&str) -> bool) -> BTreeMap<Vec<String>, TrialBalance> {
        let mut sums: BTreeMap<Vec<String>, TrialBalance> = BTreeMap::new();
        for (mut codes, balances) in self.parts {
            if codes.pop().is_some_and(|last| is_wanted(&last)) {
                let sum = sums.entry(codes).or_default();
                balances.rows().for_each(|row| sum.add(row.fund, std::slice::from_ref(row.line)));
            }
        }
        sums
    }
}
