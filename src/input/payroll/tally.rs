//! One thread's share of a file: adds its rows of pay to their groups, in integer cents.
//!
//! Each step is a short loop over a stretch of rows, and a step that the file does not need is passed over whole.

use std::collections::BTreeSet;
use std::sync::Mutex;

use foldhash::HashMap;
use indexmap::{IndexMap, IndexSet};

use super::coding::{Charge, Flags, When};
use super::column::{Column, Item};
use super::enrollment::{Insurance, enroll_by_share};
use super::extract::{GroupKey, Heads};
use super::form::{Form, Recipe};
use super::group::{Groups, Rows};
use super::memory::Memory;
use super::numbers::{Numbers, Placed, Seat};
use super::people::{People, Roll};
use super::sample::{Coding, Payment, Sample, Wanted, coding};
use super::size;
use super::source::PayCode;
use super::terms::{Class, Reading};
use crate::base::money::Money;
use crate::base::names::Word;
use crate::input::doubts::list::hash_cells;
use crate::input::grid::STRETCH_ROWS;
use crate::input::layout::Layout;
use crate::input::limits;
use crate::input::rows::{At, Cells, Data, Sink};
use crate::input::value::person::Person;

/// What the threads of a reading share.
#[derive(Clone, Copy)]
pub struct Shared<'a> {
    pub reading: &'a Reading<'a>,
    pub people: &'a Mutex<People>,
    pub wanted: &'a Wanted,
    pub watched: Option<&'a BTreeSet<GroupKey>>,
}

/// What is kept for each pair of a period's end and its pay date.
pub struct Run {
    pub sample: Sample,
    pub heads: Heads,
    /// Rows that pay a named person a whole period's salary, less those that take one back.
    pub salaries: i64,
}

impl Run {
    fn new(is_counted: bool) -> Run {
        Run { sample: Sample::default(), heads: Heads { is_counted, ..Heads::default() }, salaries: 0 }
    }
}

/// What is kept for each charge.
struct Charged {
    coding: Coding,
    /// That of its last row, which the next most often shares.
    last: Option<Seat>,
}

type Numbered<K, V> = IndexMap<K, V, foldhash::fast::RandomState>;

pub struct Tally<'a> {
    shared: Shared<'a>,
    pub recipe: Recipe,
    /// Of the stretch being read.
    numbers: Numbers,
    placed: Vec<Placed>,
    dates: Memory<u32, 2>,
    codes: Memory<(u32, Flags), 3>,
    pub runs: Numbered<When, Run>,
    pub charges: IndexSet<Charge, foldhash::fast::RandomState>,
    /// Apart from the charges themselves, which no row needs.
    charged: Vec<Charged>,
    singled_out: HashMap<Person, u32>,
    pub groups: Groups,
    group_numbers: HashMap<(u32, u32), u32>,
    /// Basic pay, and withholding on it at the offset rate and at the full rate, by person and group.
    pub offset_pay: HashMap<(Person, u32), [Money; 3]>,
    /// Basic pay through the book's last day, with its first row, by person, calendar year and class.
    pub yearly_pay: HashMap<(Person, i32, Class), (Money, At)>,
    pub enrolled: Roll,
    /// Those whose rows do not say whether they are enrolled.
    pub unsaid: Roll,
    pub salaried: Roll,
    /// The first and last row of each run of watched rows.
    pub watched: Vec<(At, At)>,
}

impl Sink for Tally<'_> {
    fn take(&mut self, data: Data, cells: &mut Cells) {
        let mut placed = std::mem::take(&mut self.placed);
        self.place(data, &mut placed, cells);
        self.numbers.take(data, &mut placed, &self.recipe, cells);
        enroll_by_share(&mut placed, &self.numbers, self.recipe.enrolled_by_share);
        self.groups.add(data.first, &placed, &self.numbers, &self.recipe);
        if self.recipe.computed[0] {
            self.note_offset_pay(data, &placed);
        }
        if self.shared.reading.terms.sums_by_person() {
            self.note_yearly_pay(data, &placed);
        }
        if self.shared.watched.is_some() {
            self.watch(data.first, &placed);
        }
        for same_dates in placed.chunk_by(|a, b| a.seat.when == b.seat.when) {
            self.count_people(data, same_dates);
            self.sample(data, same_dates);
        }
        self.placed = placed;
    }

    fn end_block(&mut self) {
        self.enrolled.number(self.shared.people);
        self.unsaid.number(self.shared.people);
        self.salaried.number(self.shared.people);
    }
}

impl<'a> Tally<'a> {
    pub fn new(shared: Shared<'a>, layout: &Layout) -> Tally<'a> {
        let cells = |columns: &[Column]| -> Vec<usize> {
            columns.iter().flat_map(|column| &layout.found.cells[column.index()]).copied().collect()
        };
        let recipe = Recipe::new(layout, shared.reading);
        let mut codes = cells(&Charge::COLUMNS);
        for insurance in Insurance::BOTH {
            if !insurance.goes_by_share(&layout.found) {
                codes.extend(cells(&[insurance.enrolled]));
            }
        }
        Tally {
            shared,
            groups: Groups::new(&recipe),
            numbers: Numbers::new(&recipe),
            placed: Vec::new(),
            recipe,
            dates: Memory::new(cells(&When::COLUMNS)),
            codes: Memory::new([codes, layout.found.cells[Column::ALL.len()..].concat()].concat()),
            runs: Numbered::default(),
            charges: IndexSet::default(),
            charged: Vec::new(),
            singled_out: shared.reading.singled_out.iter().copied().zip(0..).collect(),
            group_numbers: HashMap::default(),
            offset_pay: HashMap::default(),
            yearly_pay: HashMap::default(),
            enrolled: Roll::default(),
            unsaid: Roll::default(),
            salaried: Roll::default(),
            watched: Vec::new(),
        }
    }

    pub fn key(&self, group: &Rows) -> Option<GroupKey> {
        let (&when, _) = self.runs.get_index(group.when as usize)?;
        Some(GroupKey::new(when, self.charges.get_index(group.charge as usize)?, self.shared.reading.number))
    }

    /// Finds each row's group.
    fn place(&mut self, data: Data, placed: &mut Vec<Placed>, cells: &mut Cells) {
        let Tally { shared, recipe, runs, charges, charged, .. } = self;
        let mut whens = [None; STRETCH_ROWS];
        let mut codes = [None; STRETCH_ROWS];
        self.dates.recall(data.stretch, &mut whens, |index| {
            let when = When::read(data.row(index, cells), cells, shared.reading)?;
            let entry = runs.entry(when);
            let number = entry.index() as u32;
            let run = entry.or_insert_with(|| Run::new(shared.reading.terms.counts_heads(when.period_end)));
            run.sample.pay_dates.extend(cells.layout.found.has(Column::PayDate.index()).then_some(when.pay_date));
            Some(number)
        });
        self.codes.recall(data.stretch, &mut codes, |index| {
            let (charge, flags) = Charge::read(data.row(index, cells), cells, shared.reading, recipe.form)?;
            let coding = coding(&charge.unit, charge.class);
            let (number, is_new) = charges.insert_full(charge);
            charged.extend(is_new.then_some(Charged { coding, last: None }));
            Some((number as u32, flags))
        });
        if !self.singled_out.is_empty() {
            self.single_out(data, &mut codes);
        }
        placed.clear();
        for index in 0..data.stretch.len().min(STRETCH_ROWS) {
            let (Some(when), Some((charge, flags)), true) = (whens[index], codes[index], data.values.is_sound[index])
            else {
                continue;
            };
            let known = self.charged[charge as usize].last.filter(|seat| seat.when == when);
            if let Some(seat) = known.or_else(|| self.find_group(when, charge, data.first.plus(index), cells)) {
                placed.push(Placed { index: index as u8, flags, seat });
            }
        }
    }

    /// Gives the rows of each person who is singled out a charge of their own.
    #[inline(never)]
    fn single_out(&mut self, data: Data, codes: &mut [Option<(u32, Flags)>]) {
        for (row, coded) in codes.iter_mut().enumerate().take(data.stretch.len()) {
            if let Some((charge, _)) = coded
                && let Some(&employee) = data.values.people[row].and_then(|person| self.singled_out.get(&person))
            {
                let own = Charge { employee: Some(employee), ..self.charges[*charge as usize].clone() };
                let coding = self.charged[*charge as usize].coding;
                let (number, is_new) = self.charges.insert_full(own);
                self.charged.extend(is_new.then_some(Charged { coding, last: None }));
                *charge = number as u32;
            }
        }
    }

    #[inline(never)]
    fn find_group(&mut self, when: u32, charge: u32, at: At, cells: &mut Cells) -> Option<Seat> {
        let next = self.groups.rows.len();
        let group = *self.group_numbers.entry((when, charge)).or_insert(next as u32);
        if group as usize >= limits::GROUPS {
            cells.halt(size::too_many_groups(&cells.layout.header.place));
            return None;
        }
        if group as usize == next {
            let start = self.runs.get_index(when as usize)?.0.period_start;
            let class = self.charges.get_index(charge as usize)?.class;
            self.groups.open((when, start), (charge, class), at, self.shared.reading);
            if let Some(watched) = self.shared.watched {
                self.groups.rows[next].is_watched = watched.contains(&self.key(&self.groups.rows[next])?.undivided());
            }
        }
        let Charged { coding, last } = &mut self.charged[charge as usize];
        *last = Some(Seat { when, group, rates: self.groups.rows[group as usize].rates, coding: *coding });
        *last
    }

    fn note_offset_pay(&mut self, data: Data, placed: &[Placed]) {
        for placed in placed {
            let basic = self.numbers.of(Item::BasicPay)[placed.row()];
            let Some([offset, full]) = self.groups.offset_rates(placed.seat) else { continue };
            if basic == 0 {
                continue;
            }
            let Some(person) = data.values.people[placed.row()] else {
                self.groups.rows[placed.seat.group as usize].has_unnamed_offset_pay = true;
                continue;
            };
            let amounts = [Money::from_cents(basic), offset.times(basic), full.times(basic)];
            let sums = self.offset_pay.entry((person, placed.seat.group)).or_default();
            sums.iter_mut().zip(amounts).for_each(|(sum, amount)| *sum += amount);
        }
    }

    fn note_yearly_pay(&mut self, data: Data, placed: &[Placed]) {
        for placed in placed {
            let Some(person) = data.values.people[placed.row()] else { continue };
            let Some((when, _)) = self.runs.get_index(placed.seat.when as usize) else { continue };
            if when.pay_date <= self.shared.reading.through {
                let class = self.charges[self.groups.rows[placed.seat.group as usize].charge as usize].class;
                let sum = self
                    .yearly_pay
                    .entry((person, when.pay_date.year(), class))
                    .or_insert((Money::ZERO, data.first.plus(placed.row())));
                sum.0 += Money::from_cents(self.numbers.of(Item::BasicPay)[placed.row()]);
            }
        }
    }

    fn watch(&mut self, first: At, placed: &[Placed]) {
        for placed in placed.iter().filter(|placed| self.groups.rows[placed.seat.group as usize].is_watched) {
            let at = first.plus(placed.row());
            match self.watched.last_mut() {
                Some((_, last)) if last.plus(1) == at => *last = at,
                _ => self.watched.push((at, at)),
            }
        }
    }

    /// Notes who is paid a whole salary, and who is enrolled in FEHB. The rows have the same dates.
    fn count_people(&mut self, data: Data, placed: &[Placed]) {
        let Tally { recipe, numbers, .. } = self;
        let Some((when, run)) = self.runs.get_index_mut(placed[0].seat.when as usize) else { return };
        if recipe.form == Form::AnnualSalary && !recipe.has_hours {
            for row in placed.iter().map(|placed| placed.row()) {
                let basic = numbers.of(Item::BasicPay)[row];
                if let Some(person) = data.values.people[row]
                    && basic != 0
                {
                    self.salaried.add(person, when.period_end);
                    run.salaries += basic.signum();
                }
            }
        }
        if !run.heads.is_counted {
            return;
        }
        for placed in placed {
            let heads = numbers.heads(placed.row());
            let is_pay = recipe.form != Form::Long || placed.flags.pay_code == PayCode::Adds(Item::BasicPay);
            // A row of several people is not one person's, whatever id it has.
            let person = if heads.abs() <= 1 { data.values.people[placed.row()] } else { None };
            match (placed.flags.fehb, person) {
                (Some(false), _) => {}
                (Some(true), Some(person)) => self.enrolled.add(person, when.period_end),
                (Some(true), None) if recipe.has_headcount => {
                    run.heads.enrolled = run.heads.enrolled.saturating_add(heads * i64::from(is_pay))
                }
                (None, Some(person)) => {
                    run.heads.unknown = true;
                    self.unsaid.add(person, when.period_end);
                }
                (_, None) => {
                    run.heads.unknown = true;
                    run.heads.has_unnamed = true;
                }
            }
        }
    }

    /// Notes who was paid what, for the search for doubles. The rows have the same dates.
    #[inline(never)]
    fn sample(&mut self, data: Data, placed: &[Placed]) {
        let numbers = &self.numbers;
        let sample = &mut self.runs[placed[0].seat.when as usize].sample;
        for placed in placed {
            let row = placed.row();
            let basic = numbers.of(Item::BasicPay)[row];
            let mut other = numbers.other_pay(row);
            let is_pay = basic != 0 || other != 0;
            // Another copy may lack the benefit columns, so they count only where a row has no pay.
            if !is_pay {
                other = Item::ALL.iter().map(|&item| numbers.of(item)[row]).fold(0, i64::wrapping_add);
            }
            if is_pay || other != 0 {
                let coding = placed.seat.coding;
                let person = data.values.people[row];
                let payment = Payment {
                    who: 0,
                    at: data.first.plus(row),
                    basic,
                    other,
                    is_pay,
                    has_id: person.is_some(),
                    coding,
                    written: 0,
                };
                let written = || hash_cells(data.stretch.row(row).cells()) as u32;
                sample.add(person.map(Person::scattered), payment, written, self.shared.wanted);
            }
        }
    }
}
