//! Reads one file: threads take its blocks in turn, and their tallies are merged.
//!
//! Sums do not depend on who added them, and every "first" is the least position, so the result is the same for any
//! number of threads.

use std::collections::BTreeMap;
use std::io::{self, Read};
use std::ops::ControlFlow;
use std::sync::{Mutex, MutexGuard, PoisonError};

use rayon::prelude::*;

use super::column::{Column, Item};
use super::extract::{FileSummary, Gap, Gathered, Group, Reading, RowSpan};
use super::faults::{At, Faults};
use super::mapping::{Form, Mapping};
use super::overlap::Fingerprint;
use super::people::{Enrolled, People};
use super::tally::{GroupSums, Stop, Tally};
use super::total_rows::{Sums, Totals};
use crate::calendar::Date;
use crate::input::header::{Header, Table};
use crate::input::row_kind::mentions_total;
use crate::input::scan::Blocks;
use crate::input::spelling::Spelling;
use crate::input::{DateOrder, InputFile, limits};
use crate::money::Money;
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
struct Pass<'a> {
    tallies: Vec<Tally<'a>>,
    counted: Vec<(u64, Sums)>,
    enrolled: Enrolled,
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
        let mut spelling = Spelling::new(&self.layout.stated, header.in_workbook);
        loop {
            let progress = |bytes: u64| (self.progress)(gathered.bytes + bytes.min(file.bytes), gathered.total_bytes);
            let pass = self.pass(&mut table, (&header, &mapping, spelling), &mut gathered.people, &progress);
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
                    gathered.add(pass, (&header, &mapping), &number, problems);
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
        (header, mapping, spelling): (&'a Header, &'a Mapping, Spelling),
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
            let mut tally = Tally::new(self, header, mapping, spelling);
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

impl Gathered {
    fn add(
        &mut self,
        pass: Pass,
        (header, mapping): (&Header, &Mapping),
        number: &dyn Fn(At) -> u64,
        problems: &Problems,
    ) {
        let unread = (0..header.named).filter(|index| !mapping.cells.values().any(|cell| cell == index));
        let unread = unread.map(|index| header.headings[index].clone()).filter(|heading| !heading.is_empty()).collect();
        let mut summary = FileSummary {
            place: header.place.clone(),
            rows: 0,
            left_out: 0,
            gross_pay: Money::ZERO,
            unread,
            watched: Vec::new(),
        };
        let mark_shown = pass.tallies.iter().any(|tally| tally.spelling.mark_shown);
        let order_shown = pass.tallies.iter().any(|tally| tally.spelling.order_shown);
        let (mut faults, mut totals, mut periods) =
            (Faults::default(), Vec::new(), BTreeMap::<Date, Fingerprint>::new());
        let (mut long_form, mut suspects) = (BTreeMap::new(), Vec::new());
        if pass.tallies.iter().any(|tally| tally.spelling.order == DateOrder::DayFirst) {
            self.day_first.get_or_insert_with(|| header.place.clone());
        } else if !order_shown && pass.tallies.iter().any(|tally| tally.read_either_way) {
            self.either_way.push(header.place.clone());
        }

        for tally in pass.tallies {
            summary.left_out += tally.left_out;
            summary.watched.extend(tally.watched.into_iter().map(|(first, last)| (number(first), number(last))));
            totals.extend(tally.totals);
            suspects.extend(tally.suspects);
            faults.merge(tally.faults);
            faults.merge(if mark_shown { Faults::default() } else { tally.doubtful_amounts });
            faults.merge(if order_shown { Faults::default() } else { tally.doubtful_dates });
            tally.fingerprints.into_iter().for_each(|(period, print)| periods.entry(period).or_default().merge(print));
            for ((person, group), amounts) in tally.offset_pay {
                let sums = self.offset_pay.entry((person, tally.groups[group as usize].key.clone())).or_default();
                sums.iter_mut().zip(amounts).for_each(|(sum, amount)| *sum += amount);
            }
            for sums in tally.groups.into_iter().filter(|sums| sums.rows > 0) {
                summary.rows += sums.rows;
                summary.gross_pay += sums.pay.gross();
                self.add_group(&sums, mapping, number);
                if mapping.form == Form::Long {
                    merge_long_form(&mut long_form, sums);
                }
            }
        }
        long_form.into_values().for_each(|sums| self.check_long_form(sums, mapping, number));

        let mut blocks = vec![Sums::default()];
        pass.counted.iter().for_each(|(_, sums)| blocks.push(blocks[blocks.len() - 1].plus(sums)));
        let found = faults.problems(header, number);
        // Sums with unreadable cells in them say nothing about a total.
        let readable = !found.iter().any(|problem| problem.is_error());
        found.into_iter().for_each(|problem| problems.add(problem));
        if readable {
            let report = Totals { blocks: &blocks, header, number };
            let counted = report.among_pay(suspects, mapping.cells.contains_key(&Column::RetirementCode));
            report.check(totals).into_iter().chain(counted).for_each(|problem| problems.add(problem));
        }
        summary.rows += summary.left_out;
        if summary.rows == 0 && readable {
            problems.warn(
                "empty-file",
                &header.place,
                "has headings but no rows of pay",
                "check that this is the right file",
            );
        }
        summary.watched.sort_unstable();
        summary.watched.dedup_by(|next, run| (run.1 + 1 == next.0).then(|| run.1 = next.1).is_some());
        self.enrolled.merge(pass.enrolled);
        self.fingerprints.push((header.place.clone(), periods));
        self.files.push(summary);
    }

    fn add_group(&mut self, sums: &GroupSums, mapping: &Mapping, number: &dyn Fn(At) -> u64) {
        let file = self.files.len();
        let heads = self.heads.entry(sums.key.period_end).or_default();
        heads.enrolled = heads.enrolled.saturating_add(sums.enrolled_heads);
        heads.unknown |= sums.enrolment_unknown;

        let group = self.groups.entry(sums.key.clone()).or_insert_with(|| Group::new(sums.key.clone()));
        group.pay += &sums.pay;
        group.insured_pay += sums.pay[Item::BasicPay] - sums.uninsured_pay;
        group.computed = [0, 1].map(|payer| group.computed[payer] || mapping.computed[payer]);
        group.has_unnamed_offset_pay |= sums.has_unnamed_offset_pay;
        let span = RowSpan { file, count: sums.rows, first: number(sums.first), last: number(sums.last) };
        match group.rows.last_mut().filter(|known| known.file == file) {
            Some(known) => known.add(&span),
            None => group.rows.push(span),
        }
        self.add_gaps(sums, number);
    }

    fn add_gaps(&mut self, sums: &GroupSums, number: &dyn Fn(At) -> u64) {
        let (Some(gaps), Some(group)) = (&sums.gaps, self.groups.get_mut(&sums.key)) else { return };
        for (item, &(rows, amount, first)) in
            Item::CONTRIBUTIONS.into_iter().zip(gaps.iter()).filter(|(_, gap)| gap.0 > 0)
        {
            group.gaps.push(Gap { item, rows, amount, first: (self.files.len(), number(first)) });
        }
    }

    /// In long form a contribution and its pay are on different rows, so their group's totals are compared.
    fn check_long_form(&mut self, mut sums: GroupSums, mapping: &Mapping, number: &dyn Fn(At) -> u64) {
        let cents = |amount: Money| i64::try_from(amount.cents()).unwrap_or(0);
        for (payer, item) in Item::CONTRIBUTIONS.into_iter().enumerate().filter(|&(payer, _)| !mapping.computed[payer])
        {
            sums.check_rate(
                payer,
                cents(sums.pay[Item::BasicPay]),
                cents(sums.pay[item]),
                sums.rows.cast_signed(),
                sums.first,
            );
        }
        self.add_gaps(&sums, number);
    }
}

fn merge_long_form(groups: &mut BTreeMap<super::GroupKey, GroupSums>, sums: GroupSums) {
    match groups.get_mut(&sums.key) {
        Some(known) => {
            known.pay += &sums.pay;
            (known.rows, known.first) = (known.rows + sums.rows, known.first.min(sums.first));
        }
        None => drop(groups.insert(sums.key.clone(), sums)),
    }
}
