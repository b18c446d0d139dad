//! One thread's share of a file: adds each row of pay to its group, in integer cents, and allocates nothing.

use std::collections::BTreeSet;
use std::sync::Mutex;

use foldhash::HashMap;
use indexmap::{IndexMap, IndexSet};
use rust_decimal::Decimal;
use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::coding::{Charge, Flags, When};
use super::column::{Column, Item};
use super::extract::{GroupKey, Heads};
use super::form::{AMOUNT, Form, HEADCOUNT, HOURS, Numbers, Recipe, SALARY};
use super::group::{Groups, Rows};
use super::memory::Memory;
use super::people::{People, Roll};
use super::sample::{Coding, Payment, Sample, Wanted};
use super::source::PayCode;
use super::terms::Reading;
use super::{salary, size};
use crate::input::layout::Layout;
use crate::input::limits;
use crate::input::rows::{At, Cells, Data, Sink};
use crate::input::value::cell;
use crate::input::value::person::Person;
use crate::money::Money;
use crate::money::spelling::Misspelt;
use crate::names::Word;
use crate::pay_calendar::Frequency;
use crate::problem::{Code, Fault, Severity};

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

/// What is kept for each charge.
struct Charged {
    coding: Coding,
    /// The dates and the group of its last row, which the next most often shares.
    last: Option<(u32, u32)>,
}

type Numbered<K, V> = IndexMap<K, V, foldhash::fast::RandomState>;

pub struct Tally<'a> {
    shared: Shared<'a>,
    pub recipe: Recipe,
    dates: Memory<u32, 2>,
    codes: Memory<(u32, Flags), 3>,
    pub runs: Numbered<When, Run>,
    pub charges: IndexSet<Charge, foldhash::fast::RandomState>,
    /// Apart from the charges themselves, which no row needs.
    charged: Vec<Charged>,
    pub groups: Groups,
    group_numbers: HashMap<(u32, u32), u32>,
    /// Basic pay, and withholding on it at the offset rate and at the full rate, by person and group.
    pub offset_pay: HashMap<(Person, u32), [Money; 3]>,
    pub enrolled: Roll,
    /// Those whose rows do not say whether they are enrolled.
    pub unsaid: Roll,
    pub salaried: Roll,
    /// The first and last row of each run of watched rows.
    pub watched: Vec<(At, At)>,
}

impl Sink for Tally<'_> {
    #[inline]
    fn take(&mut self, data: &Data, cells: &mut Cells) {
        let when = self.dates.recall(data.row).or_else(|| self.learn_dates(data, cells));
        let codes = self.codes.recall(data.row).or_else(|| self.learn_codes(data, cells));
        let (Some(when), Some((charge, flags)), true) = (when, codes, data.is_sound) else { return };
        let mut numbers = self.recipe.defaults;
        self.recipe
            .slots
            .iter()
            .zip(data.amounts)
            .for_each(|(&slot, &cents)| numbers[slot] = numbers[slot].saturating_add(cents));
        if !self.derive(flags.pay_code, &mut numbers, cells) {
            return;
        }
        let group = match self.charged[charge as usize].last {
            Some((last, group)) if last == when => Some(group),
            _ => self.find_group(when, charge, cells),
        };
        if let Some(group) = group {
            self.add(cells.at, group, &numbers, flags, data.person);
        }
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
        let recipe = Recipe::new(layout, shared.reading.source);
        Tally {
            shared,
            groups: Groups::new(&recipe),
            recipe,
            dates: Memory::new(cells(&When::COLUMNS)),
            codes: Memory::new([cells(&Charge::COLUMNS), layout.found.cells[Column::ALL.len()..].concat()].concat()),
            runs: Numbered::default(),
            charges: IndexSet::default(),
            charged: Vec::new(),
            group_numbers: HashMap::default(),
            offset_pay: HashMap::default(),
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

    #[cold]
    fn learn_dates(&mut self, data: &Data, cells: &mut Cells) -> Option<u32> {
        let when = When::read(data.row, cells, self.shared.reading)?;
        let entry = self.runs.entry(when);
        let number = entry.index() as u32;
        let is_counted = self.shared.reading.terms.counts_heads(when.period_end);
        let run = entry.or_insert_with(|| Run {
            sample: Sample::default(),
            heads: Heads { is_counted, ..Heads::default() },
            salaries: 0,
        });
        run.sample.pay_dates.extend(cells.layout.found.has(Column::PayDate.index()).then_some(when.pay_date));
        self.dates.learn(data.row, number);
        Some(number)
    }

    #[cold]
    fn learn_codes(&mut self, data: &Data, cells: &mut Cells) -> Option<(u32, Flags)> {
        let (charge, flags) = Charge::read(data.row, cells, self.shared.reading, self.recipe.form)?;
        let fund = xxh3_64_with_seed(charge.unit.fund.as_str().as_bytes(), charge.class.0 as u64);
        let center = xxh3_64_with_seed(cell::likeness(charge.unit.cost_center.as_str()).as_bytes(), fund);
        let center =
            charge.unit.dimensions.iter().fold(center, |seed, (_, code)| xxh3_64_with_seed(code.as_bytes(), seed));
        let (number, is_new) = self.charges.insert_full(charge);
        if is_new {
            self.charged.push(Charged { coding: Coding { fund: fund as u32, center: center as u32 }, last: None });
        }
        let known = (number as u32, flags);
        self.codes.learn(data.row, known);
        Some(known)
    }

    fn find_group(&mut self, when: u32, charge: u32, cells: &mut Cells) -> Option<u32> {
        let next = self.groups.rows.len();
        let number = *self.group_numbers.entry((when, charge)).or_insert(next as u32);
        if number as usize >= limits::GROUPS {
            cells.halt(size::too_many_groups(&cells.layout.header.place));
            return None;
        }
        if number as usize == next {
            let start = self.runs.get_index(when as usize)?.0.period_start;
            let class = self.charges.get_index(charge as usize)?.class;
            self.groups.open((when, start), (charge, class), cells.at, self.shared.reading);
            if let Some(watched) = self.shared.watched {
                self.groups.rows[next].is_watched = watched.contains(&self.key(&self.groups.rows[next])?.undivided());
            }
        }
        self.charged[charge as usize].last = Some((when, number));
        Some(number)
    }

    /// Fills in the items that a row gives only indirectly, and says whether it could.
    #[inline]
    fn derive(&self, pay_code: PayCode, numbers: &mut Numbers, cells: &mut Cells) -> bool {
        if self.recipe.has_headcount && numbers[HEADCOUNT] % 100 != 0 {
            let cell = cells.layout.found.cells[Column::Headcount.index()].first().copied();
            let cause = format!("{} is not a whole number of people", Money::from_cents(numbers[HEADCOUNT]));
            cells.say(Severity::Error, Code::BadAmount, cell, || Fault::new(cause, "give a head count"));
            return false;
        }
        match (self.recipe.form, pay_code) {
            (Form::Long, PayCode::Adds(item)) => numbers[item as usize] = numbers[AMOUNT],
            (Form::Long, PayCode::Subtracts(item)) => numbers[item as usize] = -numbers[AMOUNT],
            (Form::AnnualSalary, _) => {
                let hours = self.recipe.has_hours.then(|| Decimal::new(numbers[HOURS], 2));
                let frequency = self.shared.reading.frequency.unwrap_or(Frequency::Biweekly);
                let pay = salary::period_pay(Money::from_cents(numbers[SALARY]), hours, frequency)
                    .times_whole(numbers[HEADCOUNT] / 100);
                let Some(cents) = i64::try_from(pay.cents()).ok().filter(|_| pay.in_range()) else {
                    let Fault { cause, remedy } = Misspelt::TooLarge.into();
                    cells.say(Severity::Error, Code::Overflow, None, || {
                        Fault::new(format!("salary times head count {cause}"), remedy)
                    });
                    return false;
                };
                numbers[Item::BasicPay as usize] = cents;
            }
            _ => {}
        }
        let withheld =
            numbers[Item::EmployeeRetirement as usize].saturating_add(numbers[Item::OtherWithholding as usize]);
        if withheld < 0 && numbers[Item::BasicPay as usize].saturating_add(other_pay(numbers)) > 0 {
            cells.say(Severity::Warning, Code::NetPay, None, || net_above_gross(Money::from_cents(withheld)));
        }
        true
    }

    #[inline]
    fn add(&mut self, at: At, number: u32, numbers: &Numbers, flags: Flags, person: Option<Person>) {
        let recipe = &self.recipe;
        let basic = numbers[Item::BasicPay as usize];
        let heads = if recipe.has_headcount { numbers[HEADCOUNT] / 100 } else { 1 };
        let (group, rates) = self.groups.add(number, at, numbers, heads, recipe);
        if !flags.fegli {
            group.uninsured_pay += Money::from_cents(basic);
        }
        if let (Some(full), Some(offset), true) =
            (rates.above_wage_base, rates.contributions[0], recipe.computed[0] && basic != 0)
        {
            match person {
                Some(person) => {
                    let row = [Money::from_cents(basic), offset.times(basic), full.times(basic)];
                    self.offset_pay
                        .entry((person, number))
                        .or_default()
                        .iter_mut()
                        .zip(row)
                        .for_each(|(sum, amount)| *sum += amount);
                }
                None => group.has_unnamed_offset_pay = true,
            }
        }
        if group.is_watched {
            match self.watched.last_mut() {
                Some((_, last)) if (last.block, last.index + 1) == (at.block, at.index) => *last = at,
                _ => self.watched.push((at, at)),
            }
        }

        let Some((when, run)) = self.runs.get_index_mut(group.when as usize) else { return };
        if let Some(person) = person.filter(|_| recipe.form == Form::AnnualSalary && !recipe.has_hours && basic != 0) {
            self.salaried.add(person, when.period_end);
            run.salaries += basic.signum();
        }
        if run.heads.is_counted {
            let is_pay = recipe.form != Form::Long || flags.pay_code == PayCode::Adds(Item::BasicPay);
            match (flags.fehb, person) {
                (Some(false), _) => {}
                (Some(true), Some(person)) if heads.abs() <= 1 => self.enrolled.add(person, when.period_end),
                (Some(true), _) if recipe.has_headcount => {
                    run.heads.enrolled = run.heads.enrolled.saturating_add(heads * i64::from(is_pay))
                }
                (_, Some(person)) if heads.abs() <= 1 => {
                    run.heads.unknown = true;
                    self.unsaid.add(person, when.period_end);
                }
                _ => {
                    run.heads.unknown = true;
                    run.heads.has_unnamed = true;
                }
            }
        }
        // Another copy may lack the benefit columns, so they count only where a row has no pay.
        let other = other_pay(numbers);
        let is_pay = basic != 0 || other != 0;
        let other = if is_pay {
            other
        } else {
            numbers[..Item::COUNT].iter().fold(0, |sum: i64, &cents| sum.wrapping_add(cents))
        };
        if is_pay || other != 0 {
            let payment =
                Payment { who: 0, at, basic, other, is_pay, coding: self.charged[group.charge as usize].coding };
            run.sample.add(person.map(Person::scattered), payment, self.shared.wanted);
        }
    }
}

pub fn net_above_gross(withheld: Money) -> Fault {
    Fault::new(
        format!(
            "net pay is above gross pay, since employee_retirement and other_withholding come to {}",
            withheld.grouped()
        ),
        "unless this is a refund, the file shows deductions as negative amounts: make them positive, or map their pay codes with a minus",
    )
}

#[inline]
fn other_pay(numbers: &Numbers) -> i64 {
    numbers[Item::OtherPay as usize].saturating_add(numbers[Item::OneTimePay as usize])
}
