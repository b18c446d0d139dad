//! Finds records that are given twice, by who or what was given how much, whatever the codes, the form or the file.
//!
//! Only records of one day and matter are compared. A reversal cancels a row of its size, so a row, its reversal and
//! its rerun leave one row. What is left of each file, and of the book's own records, is a list. Two lists are doubles
//! if they have the same people or accounts; where they name people in different ways, if they have the same amounts.
//! A file may also hold its list twice, or the sum of what the others give in detail.

use std::collections::{BTreeMap, BTreeSet};

use super::given::{Codes, Given};
use crate::input::pasted::second_copy;
use crate::input::value::person::Person;
use crate::money::Money;
use crate::names::AccountNumber;
use crate::problem::{Code, Problems};

/// Fewer names, or fewer equal amounts, could be chance.
const FEWEST_TELLING: usize = 3;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Who<'a> {
    Id(Person),
    Name(u64),
    Account(&'a AccountNumber),
}

/// For each of a list's people or accounts, the net amount and the first row.
type Nets<'a, K> = BTreeMap<K, (Money, &'a Given)>;

/// The rows of one source, day and matter.
struct List<'a> {
    rows: &'a [&'a Given],
    has_names: bool,
    by_who: Nets<'a, Who<'a>>,
    by_amount: Nets<'a, Money>,
}

struct Double<'a> {
    first: &'a Given,
    again: &'a Given,
    amount: Money,
    how: &'static str,
}

/// Someone or something that two lists both have.
struct Pair<'a> {
    rows: [&'a Given; 2],
    nets: [Money; 2],
}

pub fn warn_of_doubles(records: &[Given], problems: &Problems) {
    let mut occasions: BTreeMap<_, Vec<&Given>> = BTreeMap::new();
    for record in records.iter().filter(|record| !record.gist.amount.is_zero()) {
        occasions.entry((record.gist.date, &record.gist.matter)).or_default().push(record);
    }
    for rows in occasions.values_mut() {
        cancel_reversals(rows);
        rows.sort_by_key(|row| row.source);
    }
    // One warning for two sources, however many days they share.
    let mut found: BTreeMap<_, Double> = BTreeMap::new();
    for rows in occasions.values() {
        let lists: Vec<List> = rows.chunk_by(|a, b| a.source == b.source).map(List::new).collect();
        let mut doubles: Vec<Double> = lists.iter().filter_map(List::repeats_itself).collect();
        for (index, list) in lists.iter().enumerate() {
            doubles.extend(lists[..index].iter().find_map(|earlier| list.repeats(earlier)));
        }
        if doubles.is_empty() && lists.len() > 1 {
            doubles = summaries(rows, &lists);
        }
        for double in doubles {
            let sources = (double.first.source, double.again.source);
            found.entry(sources).and_modify(|known| known.amount += double.amount).or_insert(double);
        }
    }
    for Double { first, again, amount, how } in found.into_values() {
        let cause =
            format!("{} seems to be given twice: from here on, and from {} on, {how}", amount.grouped(), first.place);
        let remedy = "both are counted: take out the one that was replaced, or correct its date; if both are right, add the two together";
        problems.warn(Code::Duplicate, &again.place, cause, remedy);
    }
}

fn cancel_reversals(rows: &mut Vec<&Given>) {
    let key = |row: &Given| (row.marks.person, row.gist.account.clone(), row.gist.amount.abs());
    let side = |row: &Given| usize::from(row.gist.amount.is_negative());
    let mut left: BTreeMap<_, [usize; 2]> = BTreeMap::new();
    rows.iter().for_each(|row| left.entry(key(row)).or_default()[side(row)] += 1);
    left.values_mut().for_each(|sides| *sides = [sides[0].min(sides[1]); 2]);
    rows.retain(|row| {
        let left = &mut left.entry(key(row)).or_default()[side(row)];
        std::mem::replace(left, left.saturating_sub(1)) == 0
    });
}

fn nets<'a, K: Ord>(rows: &[&'a Given], key: impl Fn(&'a Given) -> Option<K>) -> Nets<'a, K> {
    let mut nets = Nets::new();
    for &row in rows {
        key(row).into_iter().for_each(|key| nets.entry(key).or_insert((Money::ZERO, row)).0 += row.gist.amount);
    }
    nets
}

fn pairs<'a, K: Ord>(earlier: &Nets<'a, K>, later: &Nets<'a, K>) -> Vec<Pair<'a>> {
    let keys = if earlier.len() < later.len() { earlier.keys() } else { later.keys() };
    let pair = |key| {
        let [first, again] = [earlier.get(key)?, later.get(key)?];
        Some(Pair { rows: [first.1, again.1], nets: [first.0, again.0] })
    };
    keys.filter_map(pair).collect()
}

/// To a tenth of a percent, as a salary and its hourly rate are.
fn is_same(one: Money, other: Money) -> bool {
    (one - other).abs().times_whole(1_000) <= one.abs()
}

impl Pair<'_> {
    fn is_recoded(&self) -> bool {
        self.rows[0].gist.contradicts(&self.rows[1].gist)
    }

    fn is_about(&self) -> bool {
        self.nets[0].is_about(self.nets[1])
    }
}

/// Whether they are nearly all of the longer list, and of like size, as one quarter's balances are to the next's.
fn is_another_edition(pairs: &[Pair], longer: usize) -> bool {
    let [one, other] = [0, 1].map(|side| pairs.iter().map(|pair| pair.nets[side].abs()).sum::<Money>());
    pairs.len() * 4 >= longer * 3 && one.max(other) <= one.min(other).times_whole(3)
}

impl<'a> Double<'a> {
    fn of(pairs: &[Pair<'a>], how: &'static str) -> Option<Double<'a>> {
        let [first, again] = pairs.iter().map(|pair| pair.rows).min_by_key(|rows| &rows[1].place)?;
        // Balances come to nothing, so the larger side is what is at stake.
        let nets = || pairs.iter().map(|pair| pair.nets[1]);
        let debits: Money = nets().map(Money::at_least_zero).sum();
        Some(Double { first, again, amount: debits.max(debits - nets().sum()), how })
    }
}

fn who(row: &Given, has_names: bool) -> Option<Who<'_>> {
    let person = row.marks.person.map(Who::Id).or(has_names.then_some(Who::Name(row.marks.label)));
    row.gist.account.as_ref().map(Who::Account).or(person)
}

impl<'a> List<'a> {
    fn new(rows: &'a [&'a Given]) -> List<'a> {
        // In a list of people with no ids, what is not read and seldom repeats is a name.
        let labels = BTreeSet::from_iter(rows.iter().map(|row| row.marks.label)).len();
        let lacks_ids = rows.iter().all(|row| row.marks.is_personal && row.marks.person.is_none());
        let has_names = lacks_ids && labels >= FEWEST_TELLING && labels * 2 >= rows.len();
        List {
            rows,
            has_names,
            by_who: nets(rows, |row| who(row, has_names)),
            by_amount: nets(rows, |row| Some(row.gist.amount)),
        }
    }

    fn is_of_accounts(&self) -> bool {
        self.rows[0].gist.account.is_some()
    }

    fn how(&self) -> &'static str {
        if self.is_of_accounts() { "the rows have the same accounts" } else { "the rows have the same people" }
    }

    fn repeats(&self, earlier: &List<'a>) -> Option<Double<'a>> {
        if self.by_who.is_empty() || earlier.by_who.is_empty() || self.has_names != earlier.has_names {
            let mut pairs = pairs(&earlier.by_amount, &self.by_amount);
            pairs.retain(|pair| !pair.is_recoded());
            let shorter = self.by_amount.len().min(earlier.by_amount.len());
            let is_double = pairs.len() >= FEWEST_TELLING && pairs.len() * 2 > shorter;
            return Double::of(&pairs, "the rows have the same amounts").filter(|_| is_double);
        }
        let shorter = self.by_who.len().min(earlier.by_who.len());
        let longer = self.by_who.len().max(earlier.by_who.len());
        let mut pairs = pairs(&earlier.by_who, &self.by_who);
        // A few people are shared between funds, but a whole list that changes its codes is a correction.
        let unchanged = pairs.iter().filter(|pair| is_same(pair.nets[0], pair.nets[1])).count();
        if !self.is_of_accounts() && unchanged > 1 && unchanged * 2 > longer {
            return Double::of(&pairs, self.how());
        }
        pairs.retain(|pair| !pair.is_recoded());
        let about = pairs.iter().filter(|pair| pair.is_about()).count();
        let is_double = (pairs.len() * 2 > shorter && about * 2 >= pairs.len()) || is_another_edition(&pairs, longer);
        Double::of(&pairs, self.how()).filter(|_| is_double)
    }

    /// The book's own records are compared as they are typed.
    fn repeats_itself(&self) -> Option<Double<'a>> {
        self.rows[0].source?;
        self.starts_over().or_else(|| self.has_equal_rows())
    }

    /// One person's several rows are no double, so here any code or word tells rows apart.
    fn starts_over(&self) -> Option<Double<'a>> {
        let key = |row: &'a Given| Some((who(row, self.has_names)?, &row.gist.codes, row.marks.label));
        let mut seen = BTreeSet::new();
        let is_one_part = |before: &&'a Given, row: &&'a Given| {
            seen.extend(key(before));
            let is_met_again = key(row) != key(before) && key(row).is_some_and(|key| seen.contains(&key));
            if is_met_again {
                seen.clear();
            }
            !is_met_again
        };
        let parts: Vec<Nets<_>> = self.rows.chunk_by(is_one_part).map(|part| nets(part, key)).collect();
        parts.iter().zip(&parts[1..]).find_map(|(earlier, later)| {
            let pairs = pairs(earlier, later);
            let is_most = pairs.len() > 1 && pairs.len() * 2 > earlier.len().min(later.len());
            let is_alike = pairs.iter().filter(|pair| pair.is_about()).count() * 2 > pairs.len()
                || (self.is_of_accounts() && is_another_edition(&pairs, earlier.len().max(later.len())));
            Double::of(&pairs, self.how()).filter(|_| is_most && is_alike)
        })
    }

    /// Without an id, a few rows that are equal in every cell are ordinary.
    fn has_equal_rows(&self) -> Option<Double<'a>> {
        let written = Vec::from_iter(self.rows.iter().map(|row| row.marks.written));
        let is_pasted = second_copy(&written).is_some();
        let mut seen = BTreeMap::new();
        let pairs = self.rows.iter().filter(|row| is_pasted || row.marks.person.is_some()).filter_map(|&row| {
            let first = seen.insert(row.marks.written, row)?;
            Some(Pair { rows: [first, row], nets: [row.gist.amount; 2] })
        });
        Double::of(&Vec::from_iter(pairs), "some rows are the same in every cell")
    }
}

/// The rows of one source under some codes.
#[derive(Clone, Copy)]
struct Sum<'a> {
    amount: Money,
    rows: usize,
    first: &'a Given,
    /// Some have more codes, or name people.
    is_finer: bool,
}

/// Each source that gives, under some codes, what the others give under the same codes in more detail.
fn summaries<'a>(rows: &[&'a Given], lists: &[List]) -> Vec<Double<'a>> {
    let detailed =
        BTreeSet::from_iter(lists.iter().filter(|list| !list.by_who.is_empty()).map(|list| list.rows[0].source));
    let coarse = rows.iter().filter(|row| !detailed.contains(&row.source));
    let mut doubles = Vec::new();
    for names in BTreeSet::from_iter(coarse.map(|row| Vec::from_iter(row.gist.codes.keys()))) {
        let mut sums: BTreeMap<Codes, BTreeMap<Option<usize>, Sum>> = BTreeMap::new();
        for &row in rows {
            let codes = names.iter().map(|&&name| Some((name, row.gist.codes.get(name)?.clone())));
            let Some(codes) = codes.collect::<Option<Codes>>() else { continue };
            let empty = Sum { amount: Money::ZERO, rows: 0, first: row, is_finer: detailed.contains(&row.source) };
            let sum = sums.entry(codes).or_default().entry(row.source).or_insert(empty);
            sum.amount += row.gist.amount;
            sum.rows += 1;
            sum.is_finer |= row.gist.codes.len() > names.len();
        }
        for sources in sums.values() {
            doubles.extend(sources.values().filter(|own| !own.is_finer).find_map(|own| {
                let others = || sources.values().filter(|other| other.first.source != own.first.source);
                let has_detail = others().any(|other| other.is_finer || other.rows > own.rows * 2);
                let how = "the amounts come to the same, as a summary and its detail do";
                let double = Double { first: others().next()?.first, again: own.first, amount: own.amount, how };
                (has_detail && is_same(own.amount, others().map(|other| other.amount).sum())).then_some(double)
            }));
        }
    }
    doubles
}
