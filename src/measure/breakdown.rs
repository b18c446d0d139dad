//! The trial balance by cost center and dimensions.
//!
//! Closing moves whole balances, so the lines that share their codes can be rolled forward and closed on their own,
//! and the parts add up to the whole.

use std::collections::BTreeMap;

use crate::base::calendar::Date;
use crate::base::dimension::Dimension;
use crate::base::message::say;
use crate::base::problem::{Code, Place, Problem};
use crate::base::wording::suggest;
use crate::book::Book;
use crate::ledger::journal::{Entry, Funds, Line, TrialBalance};
use crate::measure::run::{Opening, Posted, Run};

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
                let cause = say!("{name:?} is neither cost_center nor one of the book's `dimensions`", name);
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
        opening: Opening,
        funds: &Funds,
        entries: impl IntoIterator<Item = &'a Entry>,
        by: Vec<By>,
        closed: bool,
    ) -> Result<Breakdown, Problem> {
        let entries: Vec<&Entry> = entries.into_iter().collect();
        let rolled = roll_apart(run, &opening, funds, entries, (run.book.through(), closed), |line| {
            Vec::from_iter(by.iter().map(|by| by.code(line)))
        })?;
        let parts = rolled.into_iter().map(|(codes, part)| (codes.into_iter().map(str::to_owned).collect(), part));
        Ok(Breakdown { parts: parts.collect() })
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

/// The balances on `date` after closing, each under its own cost center and dimensions.
pub fn closed_with_codes<'a>(
    run: &Run,
    opening: &'a Opening,
    funds: &Funds,
    entries: impl IntoIterator<Item = &'a Entry>,
    date: Date,
) -> Result<TrialBalance, Problem> {
    let codes = |line: &Line| (line.cost_center.clone(), line.dimensions.clone());
    let mut closed = TrialBalance::default();
    for ((cost_center, dimensions), balances) in roll_apart(run, opening, funds, entries, (date, true), codes)? {
        for row in balances.rows() {
            let line = Line { cost_center: cost_center.clone(), dimensions: dimensions.clone(), ..row.line.clone() };
            closed.add_with_codes(row.fund, &line);
        }
    }
    Ok(closed)
}

/// Rolls forward each set of opening balances and lines that share their codes.
fn roll_apart<'a, K: Ord>(
    run: &Run,
    opening: &'a Opening,
    funds: &Funds,
    entries: impl IntoIterator<Item = &'a Entry>,
    (date, closed): (Date, bool),
    codes: impl Fn(&'a Line) -> K,
) -> Result<BTreeMap<K, TrialBalance>, Problem> {
    let mut coded: BTreeMap<K, (TrialBalance, Vec<Posted>)> = BTreeMap::new();
    for row in opening.balances.rows() {
        coded.entry(codes(row.line)).or_default().0.add(row.fund, std::slice::from_ref(row.line));
    }
    for entry in entries {
        for line in entry.lines() {
            let posted = Posted { date: entry.date(), fund: entry.fund(), lines: std::slice::from_ref(line) };
            coded.entry(codes(line)).or_default().1.push(posted);
        }
    }
    let mut parts = BTreeMap::new();
    for (codes, (balances, posted)) in coded {
        let ledger = run.roll_lines(Opening { year: opening.year, balances }, funds, posted, date, closed)?;
        parts.insert(codes, ledger.balances);
    }
    Ok(parts)
}
