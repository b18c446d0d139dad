//! One reading of a table: threads take its blocks in turn.
//!
//! Sums do not depend on who added them, and every "first" is the least position, so the result is the same for any
//! number of threads.

use std::collections::BTreeMap;
use std::io::{self, Read};
use std::ops::ControlFlow;
use std::sync::{Mutex, MutexGuard, PoisonError};

use rayon::prelude::*;

use super::cells::Stop;
use super::data::Sink;
use super::faults::{At, Numbering};
use super::outline::Outline;
use super::screen::Screen;
use super::sort::{Block, Plan, Sorter};
use crate::base::message::say;
use crate::base::problem::{Code, Fault};
use crate::input::grid::{Blocks, Cut, Grid, Splitter};
use crate::input::layout::Layout;
use crate::input::shape::Shape;
use crate::input::value::label::mentions_total;

/// How a file is gone through. It changes no result.
#[derive(Clone, Copy)]
pub struct Pace<'a> {
    pub block_bytes: usize,
    /// Off only in the test that holds the quick path equal to the plain one.
    pub quick: bool,
    /// Told the bytes read so far.
    pub progress: &'a (dyn Fn(u64) + Sync),
}

impl Default for Pace<'_> {
    fn default() -> Self {
        // A block stays in a core's cache while it is searched and split.
        Pace { block_bytes: 256 * 1024, quick: true, progress: &|_| () }
    }
}

/// What the threads take turns at.
struct Queue<R> {
    blocks: Blocks<R>,
    /// The rows and the outline of each block handed out.
    done: Vec<(u64, Outline)>,
    bytes: u64,
    is_stopped: bool,
}

pub struct Pass<'a, S> {
    pub sorters: Vec<Sorter<'a, S>>,
    pub numbering: Numbering,
    pub outline: Outline,
    pub screen: Screen,
}

pub struct Job<'a> {
    pub layout: &'a Layout,
    pub shape: &'a Shape,
    pub plan: Plan,
    pub cut: Cut,
    pub pace: Pace<'a>,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl<'a> Job<'a> {
    pub fn run<S: Sink>(&self, grid: &mut Grid, sink: &(dyn Fn() -> S + Sync)) -> io::Result<Pass<'a, S>> {
        let start = self.layout.header.start;
        let threads = rayon::current_num_threads()
            .min(usize::try_from(grid.bytes).unwrap_or(usize::MAX) / self.pace.block_bytes + 1);
        let blocks = grid.blocks(start, self.pace.block_bytes, self.cut)?;
        let queue = Mutex::new(Queue { blocks, done: Vec::new(), bytes: 0, is_stopped: false });
        let work = |_| {
            let mut sorter = Sorter::new(self.layout, self.shape, &self.plan, sink());
            self.work(&queue, &mut sorter).map(|()| sorter)
        };
        let sorters = (0..threads).into_par_iter().map(work).collect::<io::Result<_>>()?;
        let mut pass: Pass<S> =
            Pass { sorters, numbering: Numbering(Vec::new()), outline: Outline::default(), screen: Screen::default() };
        for sorter in &mut pass.sorters {
            pass.screen.merge(std::mem::take(&mut sorter.screen));
        }
        let mut next = start.row;
        for (rows, outline) in std::mem::take(&mut lock(&queue).done) {
            pass.numbering.0.push(next);
            pass.outline.append(outline);
            next += rows;
        }
        Ok(pass)
    }

    fn work<S: Sink>(&self, queue: &Mutex<Queue<impl Read>>, sorter: &mut Sorter<S>) -> io::Result<()> {
        let mut splitter = Splitter::new(self.layout.header.start.delimiter);
        let mut buffer = Vec::new();
        loop {
            let mut turn = lock(queue);
            let text = if turn.is_stopped { &[] } else { turn.blocks.next(&mut buffer)? };
            let Some(last) = text.last() else {
                turn.is_stopped = true;
                return Ok(());
            };
            let block = turn.done.len() as u32;
            turn.done.push(Default::default());
            turn.bytes += text.len() as u64;
            (self.pace.progress)(turn.bytes);
            drop(turn);

            let is_unfinished = !matches!(last, b'\n' | b'\r' | 0x1A) && !self.layout.header.in_workbook;
            let in_block = At { block, index: 0 }..At { block: block + 1, index: 0 };
            let totals = BTreeMap::from_iter(self.plan.totals.range(in_block).map(|(&at, &claim)| (at, claim)));
            sorter.block = Block {
                is_unusual: !self.pace.quick || is_unfinished || !totals.is_empty(),
                is_unfinished,
                mentions_total: mentions_total(text),
                outlines_all: self.plan.outlines_all,
                totals,
            };
            let split = splitter.stretches(text, |index, stretch| {
                sorter.stretch(At { block, index: index as u32 }, stretch);
                if sorter.cells.stop.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
            });
            if let Err((index, broken)) = split {
                sorter.cells.stop = Some((At { block, index: index as u32 }, Stop::Broken(broken)));
            }
            if let Some(severity) = sorter.ends_early
                && is_unfinished
            {
                sorter.cells.say(severity, Code::CutShort, None, || {
                    let remedy = "copy or export the file again; if the row is whole, end it with a line break";
                    Fault::new(say!(file_cut_short = "the file ends within this row, so it seems cut short"), remedy)
                });
            }
            sorter.sink.end_block();
            sorter.screen.end_block(block);
            let mut turn = lock(queue);
            turn.done[block as usize] = (split.unwrap_or(0), std::mem::take(&mut sorter.outline));
            turn.is_stopped |= sorter.cells.stop.is_some();
        }
    }
}
