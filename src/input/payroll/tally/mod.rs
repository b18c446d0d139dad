//! One thread's share of a file: the loop that every row goes through.
//!
//! The cells that decide a row's group repeat, so each combination is read once, in `key`, and then found by its
//! bytes. The loop itself reads only amounts and the employee, in integer cents, and allocates nothing.

mod key;
mod other_rows;
mod sums;

use std::collections::BTreeMap;
use std::ops::Range;

use foldhash::HashMap;
use hashbrown::HashTable;

use super::column::Item;
use super::extract::{GroupKey, Reading};
use super::faults::{At, Faults, Kind};
use super::layout::PayCode;
use super::mapping::{AMOUNT, Form, HEADCOUNT, Mapping, Numbers, SALARY};
use super::overlap::Fingerprint;
use super::people::Person;
use super::total_rows::{Sums, Total};
use crate::calendar::Date;
use crate::input::cell;
use crate::input::header::Header;
use crate::input::row_kind::{QUOTE_IT, TotalLabel, mentions_total};
use crate::input::scan::{Broken, Row};
use crate::input::spelling::{Spelling, Unread, plain_cents};
use crate::money::spelling::{DecimalMark, Misspelt, cents};
use crate::money::{Money, Rounding};
use crate::problem::{Fault, Severity};
pub use key::SAY_ORDER;
pub use sums::GroupSums;

/// Hours in a work year and in a pay period, 5 U.S.C. 5504(b).
const YEAR_HOURS: i128 = 2_087;
const PERIOD_HOURS: i64 = 80;

/// What a reading assumes of a file: its spelling, and the least label that makes a complete row a total.
pub type Habits = (Spelling, TotalLabel);

/// Why a file is read no further.
#[derive(Clone, Copy)]
pub enum Stop {
    Broken(Broken),
    Respell(Spelling),
    ManyGroups,
    ManyTotals,
}

/// What a row's repeating cells say.
#[derive(Clone, Copy)]
struct Known {
    group: u32,
    pay_code: PayCode,
    /// `None` without a column for it.
    fehb: Option<bool>,
    fegli: bool,
}

pub struct Tally<'a> {
    reading: &'a Reading<'a>,
    header: &'a Header,
    mapping: &'a Mapping,
    known: HashTable<(Range<usize>, Known)>,
    /// The repeating cells of each known row, as `key::Words` writes them.
    known_words: Vec<u64>,
    words: key::Words,
    group_numbers: HashMap<GroupKey, u32>,
    period_numbers: BTreeMap<Date, usize>,
    /// Whether rows of this block must be searched for the word "total".
    pub seek_totals: bool,
    /// Only several files can overlap.
    takes_fingerprints: bool,
    pub spelling: Spelling,
    totals_from: TotalLabel,
    pub stop: Option<(At, Stop)>,
    pub groups: Vec<GroupSums>,
    pub fingerprints: Vec<(Date, Fingerprint)>,
    /// Basic pay, and withholding on it at the offset rate and at the full rate, by person and group.
    pub offset_pay: HashMap<(Person, u32), [Money; 3]>,
    pub enrolled: Vec<(Person, Date)>,
    pub block_sums: Sums,
    pub totals: Vec<Total>,
    /// Rows counted as pay that have a mark of a total.
    pub suspects: Vec<Total>,
    /// Some date could have its day or its month first.
    pub read_either_way: bool,
    pub left_out: u64,
    pub faults: Faults,
    /// Problems that stand only if no cell of the file shows its decimal mark, or its date order.
    pub doubtful_amounts: Faults,
    pub doubtful_dates: Faults,
    /// The first and last row of each run of watched rows.
    pub watched: Vec<(At, At)>,
}

impl<'a> Tally<'a> {
    pub fn new(
        reading: &'a Reading<'a>,
        header: &'a Header,
        mapping: &'a Mapping,
        (spelling, totals_from): Habits,
    ) -> Tally<'a> {
        Tally {
            reading,
            header,
            mapping,
            spelling,
            totals_from,
            known: HashTable::new(),
            known_words: Vec::new(),
            words: key::Words::default(),
            group_numbers: HashMap::default(),
            period_numbers: BTreeMap::new(),
            seek_totals: false,
            takes_fingerprints: reading.layout.files.len() > 1,
            stop: None,
            groups: Vec::new(),
            fingerprints: Vec::new(),
            offset_pay: HashMap::default(),
            enrolled: Vec::new(),
            block_sums: Sums::default(),
            totals: Vec::new(),
            suspects: Vec::new(),
            read_either_way: false,
            left_out: 0,
            faults: Faults::default(),
            doubtful_amounts: Faults::default(),
            doubtful_dates: Faults::default(),
            watched: Vec::new(),
        }
    }

    #[inline]
    pub fn row(&mut self, at: At, row: Row) {
        let recalled = self.recall(row);
        let label = if recalled.is_some() { Some(TotalLabel::No) } else { self.as_pay(at, row) };
        let Some(label) = label else { return };
        if self.mapping.exclude.iter().any(|(cell, rule)| rule.takes(&cell::text(row.cell(*cell)), self.spelling.order))
        {
            return self.leave_out(row);
        }
        let known = recalled.or_else(|| self.learn(at, row));
        if known.is_some_and(|known| self.mapping.form == Form::Long && known.pay_code == PayCode::Ignored) {
            return self.leave_out(row);
        }
        let mut numbers = self.mapping.defaults;
        let readable = self.read_numbers(at, row, &mut numbers);
        let person = match self
            .mapping
            .employee_id
            .map(|cell| (cell, Person::read(row.cell(cell), row.tail(cell).filter(|_| self.reading.quick))))
        {
            None => None,
            Some((_, Ok(person))) => person,
            Some((cell, Err(fault))) => return self.refuse(at, Some(cell), "bad-value", "the employee id", fault),
        };
        if let Some(known) = known.filter(|known| readable && self.derive(at, known.pay_code, &mut numbers)) {
            self.add(at, known, &numbers, person);
            let label = if person == Some(Person::SUM) { TotalLabel::Perhaps } else { label };
            if label != TotalLabel::No || (person.is_none() && self.mapping.employee_id.is_some()) {
                self.suspect(at, &numbers, label);
            }
        }
    }

    /// What was learnt from an earlier row with the same repeating cells, if this row is of the ordinary shape.
    #[inline]
    fn recall(&mut self, row: Row) -> Option<Known> {
        let width = row.width();
        let ordinary = self.reading.quick
            && (width == self.header.width || self.header.in_workbook && width >= self.header.named)
            && (self.header.in_workbook || (self.header.named..width).all(|cell| row.cell(cell).is_empty()))
            && self.mapping.pay_cell.is_none_or(|cell| starts_an_amount(row.cell(cell)))
            && !(self.seek_totals && mentions_total(row.span(0..width)));
        if !ordinary {
            return None;
        }
        let words = self.words.of(&self.mapping.key_runs, row);
        let same = |(place, _): &(Range<usize>, Known)| {
            place.len() == words.len() && self.known_words[place.clone()].iter().zip(words).all(|(a, b)| a == b)
        };
        self.known.find(key::hash(words), same).map(|&(_, known)| known)
    }

    #[inline]
    fn read_numbers(&mut self, at: At, row: Row, numbers: &mut Numbers) -> bool {
        let plainly = self.reading.quick && self.spelling.mark_shown && self.spelling.mark == DecimalMark::Point;
        let mut readable = true;
        self.block_sums.rows += 1;
        for &(cell, slot, may_be_blank) in &self.mapping.numeric {
            let cents = plain_cents(row.cell(cell), row.tail(cell))
                .filter(|_| plainly)
                .or_else(|| self.read_number(at, row, cell, may_be_blank));
            readable &= cents.is_some();
            numbers[slot] = cents.unwrap_or(0);
            self.block_sums.kept[slot] = self.block_sums.kept[slot].wrapping_add(numbers[slot]);
        }
        readable
    }

    fn read_number(&mut self, at: At, row: Row, cell: usize, may_be_blank: bool) -> Option<i64> {
        let text = cell::text(row.cell(cell));
        if text.is_empty() && may_be_blank {
            return Some(0);
        }
        if self.header.is_widened()
            && self.header.delimiter == b','
            && self.mapping.pay_cell == Some(cell)
            && !self.header.in_workbook
            && is_cut_at_a_comma(&text, row.cell(cell + 1))
        {
            let fault = Fault::new("has too many cells, and an amount seems cut in two at its comma", QUOTE_IT);
            self.refuse(at, Some(cell), "bad-row", "this row", fault);
        }
        if self.spelling.is_doubtful(&text) {
            let (kind, fault) =
                (Kind { severity: Severity::Error, code: "bad-amount", cell: Some(cell) }, Spelling::doubtful_amount());
            self.doubtful_amounts
                .add(kind, at, 1, "", || (format!("{} {}", cell::shown(&text), fault.cause), fault.remedy));
        }
        let cents = match text.is_empty() {
            true => Err(Unread::Bad(
                "bad-amount",
                Fault::new(
                    "stands where an amount is required",
                    "fill it in, with 0 if that is meant, or `exclude` the row",
                ),
            )),
            false => self.spelling.cents(&text),
        };
        self.accept(at, Some(cell), &text, cents)
    }

    /// Fills in the items that a row gives only indirectly.
    #[inline]
    fn derive(&mut self, at: At, pay_code: PayCode, numbers: &mut Numbers) -> bool {
        if self.mapping.has_headcount && numbers[HEADCOUNT] % 100 != 0 {
            let (cell, count) =
                (self.mapping.cells.get(&super::Column::Headcount).copied(), Money::from_cents(numbers[HEADCOUNT]));
            self.refuse(
                at,
                cell,
                "bad-amount",
                &count.to_string(),
                Fault::new("is not a whole number of people", "give a head count"),
            );
            return false;
        }
        match (self.mapping.form, pay_code) {
            (Form::Long, PayCode::Adds(item)) => numbers[item as usize] = numbers[AMOUNT],
            (Form::Long, PayCode::Subtracts(item)) => numbers[item as usize] = -numbers[AMOUNT],
            (Form::AnnualSalary, _) => {
                let hourly = Money::from_cents(numbers[SALARY]).times_over(1.into(), YEAR_HOURS, Rounding::Cents);
                let pay = hourly.times_whole(PERIOD_HOURS).times_whole(numbers[HEADCOUNT] / 100);
                let Some(cents) = i64::try_from(pay.cents()).ok().filter(|_| pay.in_range()) else {
                    self.refuse(at, None, "overflow", "salary times head count", Misspelt::TooLarge.into());
                    return false;
                };
                numbers[Item::BasicPay as usize] = cents;
            }
            _ => {}
        }
        true
    }

    fn leave_out(&mut self, row: Row) {
        self.left_out += 1;
        for &(cell, slot, _) in &self.mapping.numeric {
            let cents = cents(&cell::text(row.cell(cell)), self.spelling.mark);
            self.block_sums.left_out[slot] = self.block_sums.left_out[slot].wrapping_add(cents.unwrap_or(0));
        }
    }

    /// The value that was read, or `None` with the reason noted.
    fn accept<T>(&mut self, at: At, cell: Option<usize>, text: &str, read: Result<T, Unread>) -> Option<T> {
        match read {
            Ok(value) => return Some(value),
            Err(Unread::Respell(spelling)) => self.stop = self.stop.or(Some((at, Stop::Respell(spelling)))),
            Err(Unread::Bad(code, fault)) => {
                let kind = Kind { severity: Severity::Error, code, cell };
                self.faults.add(kind, at, 1, text, || (format!("{} {}", cell::shown(text), fault.cause), fault.remedy));
            }
        }
        None
    }

    #[cold]
    fn refuse(&mut self, at: At, cell: Option<usize>, code: &'static str, subject: &str, fault: Fault) {
        let kind = Kind { severity: Severity::Error, code, cell };
        self.faults.add(kind, at, 1, subject, || (format!("{subject} {}", fault.cause), fault.remedy));
    }
}

/// A row without an amount may be a section's heading, whatever its other cells say.
#[inline]
fn starts_an_amount(cell: &[u8]) -> bool {
    matches!(cell.trim_ascii_start().first(), Some(b'0'..=b'9' | b'-' | b'.' | b'$' | b'('))
}

/// As `2` before `304.80`.
fn is_cut_at_a_comma(amount: &str, next: &[u8]) -> bool {
    let digits = amount.trim_start_matches(['$', '-', '(']);
    let rest = matches!(next, [a, b, c, b'.', _, _, ..] if [a, b, c].iter().all(|digit| digit.is_ascii_digit()));
    rest && digits.len() <= 3 && cell::is_number(digits) && !digits.starts_with('0')
}
