//! Reads one file: threads take its blocks in turn, and their tallies are merged.
//!
//! Sums do not depend on who added them, and every "first" is the least position, so the result is the same for any
//! number of threads.

use std::io::{self, Read};
use std::ops::ControlFlow;
use std::sync::{Mutex, MutexGuard, PoisonError};

use rayon::prelude::*;

use super::extract::{Gathered, Reading};
use super::faults::At;
use super::mapping::Mapping;
use super::people::{Enrolled, People};
use super::tally::{Habits, Stop, Tally};
use super::total_rows::{Sums, Totals};
use crate::input::header::{Header, Table};
use crate::input::row_kind::{TotalLabel, mentions_total};
use crate::input::scan::Blocks;
use crate::input::spelling::Spelling;
use crate::input::{InputFile, limits};
use crate::problem::{Place, Problem, Problems};

/// What the threads take turns at.
struct Queue<R> {
    blocks: Blocks<R>,
    /// The rows and column sums of each block handed out.
    counted: Vec<(u64, Sums)>,
    bytes: u64,
    stopped: bool,
}

/// One reading of a file, from its header to its end or to a stop.
pub(super) struct Pass<'a> {
    pub tallies: Vec<Tally<'a>>,
    counted: Vec<(u64, Sums)>,
    pub enrolled: Enrolled,
}

impl Pass<'_> {
    /// And last, the sums of the file.
    fn sums_before_blocks(&self) -> Vec<Sums> {
        let mut blocks = vec![Sums::default()];
        self.counted.iter().for_each(|(_, sums)| blocks.push(blocks[blocks.len() - 1].plus(sums)));
        blocks
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

pub(super) fn too_many_groups(place: &Place) -> Problem {
    let cause = "the payroll has more than the limit of 500,000 combinations of period, fund, cost center and category";
    Problem::error(
        "limit",
        place,
        cause,
        "check that cost_center is not mapped to a column that differs for each person",
    )
}

impl Reading<'_> {
    pub(super) fn read_file(&self, file: &InputFile, gathered: &mut Gathered, problems: &Problems) -> Option<()> {
        let mut table =
            problems.keep(Table::open(file, self.layout.stated.sheet.as_deref(), &|headings| self.fit(headings)))?;
        table.warn_of_other_sheets(problems);
        let header = table.header.clone();
        let mapping = self.map(&header, problems)?;
        let (mut spelling, mut totals_from) = (Spelling::new(&self.layout.stated, header.in_workbook), TotalLabel::Yes);
        loop {
            let progress = |bytes: u64| (self.progress)(gathered.bytes + bytes.min(file.bytes), gathered.total_bytes);
            let pass =
                self.pass(&mut table, (&header, &mapping, (spelling, totals_from)), &mut gathered.people, &progress);
            let pass = problems.keep(pass.map_err(|error| Problem::unreadable(&file.place, &error)))?;
            let starts: Vec<u64> = pass
                .counted
                .iter()
                .scan(header.row + 1, |next, (rows, _)| Some(std::mem::replace(next, *next + rows)))
                .collect();
            let number = |at: At| starts[at.block] + at.index;
            let many_totals = pass.tallies.iter().map(|tally| tally.totals.len()).sum::<usize>() > limits::TOTALS;
            let stop = pass.tallies.iter().filter_map(|tally| tally.stop).min_by_key(|&(at, _)| at);
            let refusal = match stop.or(many_totals.then_some((At::default(), Stop::ManyTotals))) {
                None => {
                    let report = Totals { blocks: &pass.sums_before_blocks(), header: &header, number: &number };
                    let proven = report.proven_label(pass.tallies.iter().flat_map(|tally| &tally.suspects));
                    if let Some(label) = proven.filter(|&label| label < totals_from) {
                        totals_from = label;
                        continue;
                    }
                    gathered.add(pass, &mapping, &report, problems);
                    return Some(());
                }
                Some((_, Stop::Respell(other))) => {
                    spelling = other.unshown(&self.layout.stated);
                    continue;
                }
                Some((at, Stop::Broken(broken))) => broken.problem(&file.place, number(at)),
                Some((_, Stop::ManyGroups)) => too_many_groups(&file.place),
                Some((_, Stop::ManyTotals)) => Problem::error(
                    "limit",
                    &file.place,
                    "has more than the limit of 2,000,000 amounts in total rows",
                    "export it without subtotals; a row with nothing but amounts is taken for one",
                ),
            };
            return problems.keep(Err(refusal));
        }
    }

    fn pass<'a>(
        &'a self,
        table: &mut Table,
        (header, mapping, habits): (&'a Header, &'a Mapping, Habits),
        people: &mut People,
        progress: &(dyn Fn(u64) + Sync),
    ) -> io::Result<Pass<'a>> {
        let queue = Mutex::new(Queue {
            blocks: table.blocks(self.block_bytes)?,
            counted: Vec::new(),
            bytes: 0,
            stopped: false,
        });
        let enrolment = Mutex::new((people, Enrolled::default()));
        let work = |_| {
            let mut tally = Tally::new(self, header, mapping, habits);
            self.work(&queue, &mut tally, header, &enrolment, progress).map(|()| tally)
        };
        let tallies = (0..rayon::current_num_threads()).into_par_iter().map(work).collect::<io::Result<_>>()?;
        let (counted, enrolled) = (std::mem::take(&mut lock(&queue).counted), std::mem::take(&mut lock(&enrolment).1));
        Ok(Pass { tallies, counted, enrolled })
    }

    fn work(
        &self,
        queue: &Mutex<Queue<impl Read>>,
        tally: &mut Tally,
        header: &Header,
        enrolment: &Mutex<(&mut People, Enrolled)>,
        progress: &(dyn Fn(u64) + Sync),
    ) -> io::Result<()> {
        let (mut splitter, mut buffer) = (header.splitter(self.quick), Vec::new());
        loop {
            let mut turn = lock(queue);
            let text = if turn.stopped { &[] } else { turn.blocks.next(&mut buffer)? };
            if text.is_empty() {
                turn.stopped = true;
                return Ok(());
            }
            let block = turn.counted.len();
            turn.counted.push(Default::default());
            turn.bytes += text.len() as u64;
            progress(turn.bytes);
            drop(turn);

            tally.seek_totals = mentions_total(text);
            let split = splitter.rows(text, |index, row| {
                tally.row(At { block, index }, row);
                if tally.stop.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
            });
            if let Err((index, broken)) = split {
                tally.stop = Some((At { block, index }, Stop::Broken(broken)));
            }
            if !tally.enrolled.is_empty() {
                let (people, enrolled) = &mut *lock(enrolment);
                people.enrol(enrolled, &tally.enrolled);
                tally.enrolled.clear();
            }
            let mut turn = lock(queue);
            turn.counted[block] = (split.unwrap_or(0), std::mem::take(&mut tally.block_sums));
            turn.stopped |= tally.stop.is_some();
        }
    }
}
