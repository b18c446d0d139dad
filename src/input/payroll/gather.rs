//! Merges the threads' tallies of a file, and then the files.

use std::collections::BTreeMap;

use rayon::prelude::*;
use smallvec::smallvec;

use super::coding::Charge;
use super::column::{Item, Pay};
use super::extract::{Extract, FileSummary, Gap, Group, GroupKey, Heads, OffsetPay, RowSpan};
use super::form::{Form, Recipe};
use super::group::{GroupSums, Rows};
use super::numbers::net_above_gross;
use super::people::Roll;
use super::sample::{Sample, Wanted};
use super::tally::Tally;
use super::terms::{Class, Reading};
use crate::base::calendar::Date;
use crate::base::message::{self, counted, say};
use crate::base::money::Money;
use crate::base::names::Word;
use crate::base::problem::{Code, Fault, Place, Problems, Spot};
use crate::input::proof::GROSS_PAY;
use crate::input::rows::{Numbering, Read};
use crate::input::value::person::Person;

/// The sums of one file, or of one sheet of it.
pub struct FileSums {
    pub source: usize,
    pub summary: FileSummary,
    /// In order of key, each with one span of rows, whose file is not yet numbered.
    pub groups: Vec<Group>,
    /// By period.
    pub samples: BTreeMap<Date, Sample>,
    pub numbering: Numbering,
    heads: BTreeMap<Date, Heads>,
    enrolled: Roll,
    unsaid: Roll,
    /// Who is paid a whole salary, and in how many rows of each period.
    salaried: Roll,
    salaries: BTreeMap<Date, i64>,
    offset_pay: Vec<(Person, GroupKey, [Money; 3])>,
    /// Each with its first row.
    yearly_pay: Vec<((Person, i32, Class), Money, u64)>,
}

impl FileSums {
    pub fn new(read: Read<Tally>, reading: &Reading, wanted: &Wanted, problems: &Problems) -> FileSums {
        let Read { sinks, numbering, inventory } = read;
        let summary = FileSummary {
            inventory,
            source: reading.number,
            posted: Money::ZERO,
            before: Money::ZERO,
            after: Money::ZERO,
            watched: Vec::new(),
        };
        let mut file = FileSums {
            source: reading.number,
            summary,
            groups: Vec::new(),
            samples: BTreeMap::new(),
            numbering,
            heads: BTreeMap::new(),
            enrolled: Roll::default(),
            unsaid: Roll::default(),
            salaried: Roll::default(),
            salaries: BTreeMap::new(),
            offset_pay: Vec::new(),
            yearly_pay: Vec::new(),
        };
        file.groups = file.merged(&sinks);
        let is_long = sinks.iter().any(|tally| tally.recipe.form == Form::Long);
        sinks.into_iter().for_each(|tally| file.take(tally));
        file.samples.values_mut().for_each(|sample| sample.prune(wanted));
        file.summary.watched.sort_unstable();
        file.summary.watched.dedup_by(|next, run| (run.1 + 1 == next.0).then(|| run.1 = next.1).is_some());
        if reading.source.dimensions().next().is_some() {
            file.groups = join(std::mem::take(&mut file.groups).into_iter().map(keep_parts).collect());
        }
        file.account_for_pay(reading);
        file.warn_of_second_salaries(problems);
        if is_long {
            file.check_net_pay(problems);
        }
        file
    }

    /// The threads' groups as one list, in order of key. Dates and charges are few, so they are ranked first, and the
    /// groups are then sorted by two small numbers.
    fn merged(&self, tallies: &[Tally]) -> Vec<Group> {
        let dates = Ranking::of(tallies.iter().map(|tally| tally.runs.keys()));
        let charges = Ranking::of(tallies.iter().map(|tally| tally.charges.iter()));
        let mut shares: Vec<([u32; 2], u32, u32)> = Vec::new();
        for (thread, tally) in tallies.iter().enumerate() {
            let ranks = |rows: &Rows| [dates.rank(thread, rows.when), charges.rank(thread, rows.charge)];
            shares.extend((0..).zip(&tally.groups.rows).map(|(number, rows)| (ranks(rows), thread as u32, number)));
        }
        shares.par_sort_unstable();
        // One copy of each cost center's name serves all of its groups, and makes them quick to compare.
        let mut shared: Vec<Charge> = charges.in_order.iter().map(|&charge| charge.clone()).collect();
        for next in 1..shared.len() {
            if shared[next].unit == shared[next - 1].unit {
                shared[next].unit = shared[next - 1].unit.clone();
            }
        }
        let alike = || shares.chunk_by(|a, b| a.0 == b.0);
        let mut groups = Vec::with_capacity(alike().count());
        for shares in alike() {
            let whole = |&(_, thread, number): &(_, u32, u32)| tallies[thread as usize].groups.whole(number);
            let mut sums = whole(&shares[0]);
            shares[1..].iter().for_each(|share| sums.merge(&whole(share)));
            let [when, charge] = shares[0].0.map(|rank| rank as usize);
            let key = GroupKey::new(*dates.in_order[when], &shared[charge], self.source);
            groups.push(self.group(key, sums, &tallies[0].recipe));
        }
        groups
    }

    fn take(&mut self, tally: Tally) {
        for (&(person, group), &amounts) in &tally.offset_pay {
            let key = tally.key(&tally.groups.rows[group as usize]);
            self.offset_pay.extend(key.map(|key| (person, key.undivided(), amounts)));
        }
        self.yearly_pay
            .extend(tally.yearly_pay.iter().map(|(&key, &(pay, first))| (key, pay, self.numbering.row(first))));
        for (when, run) in tally.runs {
            self.heads.entry(when.period_end).or_default().add(run.heads);
            *self.salaries.entry(when.period_end).or_default() += run.salaries;
            self.samples.entry(when.period_end).or_default().merge(run.sample);
        }
        self.enrolled.merge(tally.enrolled);
        self.unsaid.merge(tally.unsaid);
        self.salaried.merge(tally.salaried);
        let watched =
            tally.watched.into_iter().map(|(first, last)| (self.numbering.row(first), self.numbering.row(last)));
        self.summary.watched.extend(watched);
    }

    fn group(&self, key: GroupKey, mut sums: GroupSums, recipe: &Recipe) -> Group {
        sums.check_totals(recipe);
        let pay = sums.pay();
        let sums = sums.rows;
        let misses = sums.misses.iter().flat_map(|both| Item::CONTRIBUTIONS.into_iter().zip(**both));
        let gaps = misses.filter(|(_, misses)| misses.rows > 0);
        Group {
            key,
            pay,
            parts: BTreeMap::new(),
            insured_pay: pay.of(Item::BasicPay) - sums.uninsured_pay,
            is_insurance_assumed: !recipe.has_fegli_enrolled && !pay.of(Item::BasicPay).is_zero(),
            computed: recipe.computed,
            has_unnamed_offset_pay: sums.has_unnamed_offset_pay,
            gaps: gaps
                .map(|(item, misses)| Gap {
                    item,
                    rows: misses.rows,
                    amount: misses.amount,
                    first: (0, self.numbering.row(misses.first)),
                })
                .collect(),
            rows: smallvec![RowSpan {
                file: 0,
                count: sums.count,
                first: self.numbering.row(sums.first),
                last: self.numbering.row(sums.last),
            }],
        }
    }

    fn account_for_pay(&mut self, reading: &Reading) {
        let FileSummary { inventory, posted, before, after, .. } = &mut self.summary;
        let mut whole = Pay::default();
        for group in &self.groups {
            whole += &group.pay;
            match reading.day_of(&group.key) {
                day if day > reading.through => *after += group.pay.gross(),
                day if Some(day) < reading.start => *before += group.pay.gross(),
                _ => *posted += group.pay.gross(),
            }
        }
        inventory
            .kept
            .extend(Item::ALL.iter().map(|&item| (item.word(), whole.of(item))).chain([(GROSS_PAY, whole.gross())]));
        let left_out = [Item::BasicPay, Item::OtherPay, Item::OneTimePay]
            .map(|item| inventory.left_out.get(item.word()).copied().unwrap_or_default());
        inventory.left_out.insert(GROSS_PAY, left_out.into_iter().sum());
    }

    fn warn_of_second_salaries(&self, problems: &Problems) {
        let extra = self.salaries.iter().map(|(&period, rows)| (period, rows - self.salaried.count(period)));
        let extra: Vec<(Date, i64)> = extra.filter(|&(_, rows)| rows > 0).collect();
        let Some(&(period, _)) = extra.first() else { return };
        let sample = self.samples.get(&period).map_or(&[][..], |sample| &sample.payments);
        let second = sample.windows(2).filter(|two| two[0].who == two[1].who).map(|two| two[1].at).min();
        let place = second.map_or(self.place().clone(), |at| self.place().at(Spot::Row(self.numbering.row(at), None)));
        let cause = say!(
            two_salary_rows = "an employee has two salary rows in the period ending {period}, and each is paid \
                 as a whole period ({extra} in all)",
            period,
            extra = counted(extra.iter().map(|(_, rows)| rows).sum::<i64>(), "extra row")
        );
        problems.warn(
            Code::Salary,
            &place,
            cause,
            say!("give each row its hours, with columns = {{ hours = \"...\" }}, or give basic_pay")
                .leading_to(message::Reading::Columns),
        );
    }

    fn check_net_pay(&self, problems: &Problems) {
        if let Some(group) =
            self.groups.iter().find(|group| group.pay.gross().is_positive() && group.pay.withheld().is_negative())
        {
            let Fault { cause, remedy } = net_above_gross(group.pay.withheld());
            problems.warn(Code::NetPay, &self.place_of(group), cause, remedy);
        }
    }

    pub fn place(&self) -> &Place {
        &self.summary.inventory.place
    }

    pub fn place_of(&self, group: &Group) -> Place {
        self.place().at(Spot::Row(group.rows[0].first, None))
    }
}

/// What the threads each numbered as they met it, put in one order.
struct Ranking<'a, T> {
    in_order: Vec<&'a T>,
    /// By thread, and by that thread's number.
    ranks: Vec<Vec<u32>>,
}

impl<'a, T: Ord> Ranking<'a, T> {
    fn of(threads: impl Iterator<Item = impl Iterator<Item = &'a T>> + Clone) -> Ranking<'a, T> {
        let mut in_order: Vec<&T> = threads.clone().flatten().collect();
        in_order.sort_unstable();
        in_order.dedup();
        let rank = |one: &T| in_order.partition_point(|&known| known < one) as u32;
        Ranking { ranks: threads.map(|own| own.map(rank).collect()).collect(), in_order }
    }

    fn rank(&self, thread: usize, number: u32) -> u32 {
        self.ranks[thread][number as usize]
    }
}

impl Reading<'_> {
    /// The day whose books bear this pay.
    pub(super) fn day_of(&self, key: &GroupKey) -> Date {
        if self.terms.goes_by_pay_date() { key.pay_date } else { key.period_end }
    }
}

pub fn gather(files: Vec<FileSums>) -> Extract {
    let mut extract = Extract::default();
    let mut enrolled: BTreeMap<usize, Roll> = BTreeMap::new();
    let mut unsaid: BTreeMap<usize, Roll> = BTreeMap::new();
    let mut offset_pay: BTreeMap<(Person, GroupKey), [Money; 3]> = BTreeMap::new();
    for (number, mut file) in files.into_iter().enumerate() {
        for group in &mut file.groups {
            group.rows[0].file = number;
            group.gaps.iter_mut().for_each(|gap| gap.first.0 = number);
        }
        // The first list is moved, not copied: it may be the only one, and is the largest thing held.
        match extract.groups.is_empty() {
            true => extract.groups = file.groups,
            false => extract.groups.append(&mut file.groups),
        }
        file.heads
            .into_iter()
            .for_each(|(period, heads)| extract.heads.entry((file.source, period)).or_default().add(heads));
        enrolled.entry(file.source).or_default().merge(file.enrolled);
        unsaid.entry(file.source).or_default().merge(file.unsaid);
        for (person, key, amounts) in file.offset_pay {
            offset_pay
                .entry((person, key))
                .or_default()
                .iter_mut()
                .zip(amounts)
                .for_each(|(sum, amount)| *sum += amount);
        }
        for (key, pay, row) in file.yearly_pay {
            let known = extract.yearly_pay.entry(key).or_insert((Money::ZERO, (number, row)));
            *known = (known.0 + pay, known.1.min((number, row)));
        }
        extract.files.push(file.summary);
    }
    extract.groups = join(extract.groups);
    for ((source, period), heads) in &mut extract.heads {
        heads.add(Heads {
            enrolled: enrolled[source].count(*period),
            unsaid: unsaid[source].count(*period),
            ..Heads::default()
        });
    }
    let offset_pay = Vec::from_iter(offset_pay);
    for person in offset_pay.chunk_by(|a, b| a.0.0 == b.0.0) {
        let pay = person.iter().map(|((_, key), [basic_pay, at_offset_rate, at_full_rate])| OffsetPay {
            group: extract.groups.partition_point(|group| group.key < *key),
            basic_pay: *basic_pay,
            at_offset_rate: *at_offset_rate,
            at_full_rate: *at_full_rate,
        });
        extract.offset_pay.push(pay.collect());
    }
    extract
}

fn keep_parts(group: Group) -> Group {
    Group { parts: [(group.key.unit.dimensions.clone(), group.pay)].into(), key: group.key.undivided(), ..group }
}

/// One group for each key.
fn join(mut groups: Vec<Group>) -> Vec<Group> {
    groups.sort_by(|a, b| a.key.cmp(&b.key));
    groups.dedup_by(|next, known| (next.key == known.key).then(|| merge(known, next)).is_some());
    groups
}

fn merge(known: &mut Group, next: &mut Group) {
    known.pay += &next.pay;
    known.insured_pay += next.insured_pay;
    known.take_rows_of(next);
    known.gaps.append(&mut next.gaps);
    next.parts.iter().for_each(|(dimensions, pay)| *known.parts.entry(dimensions.clone()).or_default() += pay);
}
