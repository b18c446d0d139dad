//! The same people are paid about the same amounts twice for one day, or a summary stands beside its detail.
//!
//! Everything is net of reversals, so a run, its reversal and its rerun are one payment. The criteria are the lines of
//! `within`, `by_people`, `without_names` and `is_summary`.

use std::collections::{BTreeMap, BTreeSet};

use super::list::{Coding, List, Row, Sum, without_reversals};
use crate::base::money::Money;
use crate::input::thresholds::{
    FEWEST_ALIKE, FEWEST_ALIKE_IN_PAY, MOST_GROWTH, MOST_ROWS_EACH, SAME_PERIOD_DAYS, SUMMARY_LAG_DAYS,
    SUMMARY_ROUNDING, SUMMARY_SPAN_DAYS,
};

/// What the rows of the lists give.
#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Pay,
    /// The balances of accounts.
    Accounts,
    /// Any other table's amounts, such as leave.
    Records,
}

/// From the surest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Sign {
    /// Two lists give the same, to the cent.
    Copy,
    SamePeople,
    SameAmounts,
    /// A few people are given the same again, to the cent.
    SomePeople,
    /// The list that comes again sums up the first.
    Summary,
    /// It sums up the first together with other files or periods.
    SummaryOfSeveral,
}

pub struct Double<'a> {
    pub sign: Sign,
    pub first: &'a List,
    pub again: &'a List,
    /// Where it begins in each.
    pub rows: [u64; 2],
    /// What was seen to come again.
    pub amount: Money,
}

/// What somebody or something was given, and was given again.
#[derive(Clone, Copy)]
struct Pair {
    first: Row,
    again: Row,
}

impl Pair {
    fn has_basic_pay(&self) -> bool {
        !self.first.basic.is_zero() && !self.again.basic.is_zero()
    }

    fn is_exact(&self) -> bool {
        self.first.gross == self.again.gross || (self.has_basic_pay() && self.first.basic == self.again.basic)
    }

    /// An award is not compared with a salary, unless to the cent.
    fn is_about(&self) -> bool {
        let Pair { first, again } = self;
        if first.basic.is_zero() != again.basic.is_zero() {
            return self.is_exact();
        }
        first.gross.is_about(again.gross) || (self.has_basic_pay() && first.basic.is_about(again.basic))
    }

    fn fits(&self) -> bool {
        self.first.coding.fits(self.again.coding)
    }
}

impl<'a> Double<'a> {
    fn of_pairs(sign: Sign, [first, again]: [&'a List; 2], pairs: &[Pair]) -> Option<Double<'a>> {
        let start = pairs.iter().min_by_key(|pair| pair.again.number)?;
        // Balances come to nothing, so the larger side is what is at stake.
        let debits: Money = pairs.iter().map(|pair| pair.again.gross.at_least_zero()).sum();
        let credits: Money = pairs.iter().map(|pair| (-pair.again.gross).at_least_zero()).sum();
        Some(Double { sign, first, again, rows: [start.first.number, start.again.number], amount: debits.max(credits) })
    }

    fn of_lists(sign: Sign, [first, again]: [&'a List; 2]) -> Double<'a> {
        Double { sign, first, again, rows: [first.first_row, again.first_row], amount: again.total.amount.abs() }
    }
}

fn those(pairs: &[Pair], test: impl Fn(&Pair) -> bool) -> Vec<Pair> {
    pairs.iter().copied().filter(test).collect()
}

fn are_most_of(pairs: &[Pair], all: usize) -> bool {
    pairs.len() * 2 > all
}

/// Whether they are most of a list of balances and of like size, as one quarter's are to the next's.
fn are_another_edition(pairs: &[Pair], people: usize) -> bool {
    let first: Money = pairs.iter().map(|pair| pair.first.gross.abs()).sum();
    let again: Money = pairs.iter().map(|pair| pair.again.gross.abs()).sum();
    are_most_of(pairs, people) && first.max(again) <= first.min(again).times_whole(MOST_GROWTH)
}

/// A list that was pasted into its file twice. One person's several rows are no double.
pub fn within(list: &List, kind: Kind) -> Option<Double<'_>> {
    let lists = [list, list];
    if !list.is_named {
        return Double::of_pairs(Sign::SameAmounts, lists, &equal_halves(list, kind)?);
    }

    let people = list.people();
    let mut met_again = Vec::new();
    let mut copied = Vec::new();
    for runs in people.values() {
        let pairs = pairs_of_one_person(runs.iter().map(|run| Row::net(run)).collect());
        met_again.extend(pairs.iter().find(|pair| pair.is_about()).or(pairs.first()).copied());
        let pairs = pairs_of_one_person(runs.concat());
        copied.extend(pairs.into_iter().find(|pair| pair.first.written == pair.again.written));
    }
    let paid_again = those(&met_again, Pair::is_about);

    if paid_again.len() > 1 && are_most_of(&paid_again, people.len()) {
        return Double::of_pairs(Sign::SamePeople, lists, &paid_again);
    }
    if kind == Kind::Accounts && met_again.len() > 1 && are_another_edition(&met_again, people.len()) {
        return Double::of_pairs(Sign::SamePeople, lists, &met_again);
    }
    // Two equal payments are ordinary, and two equal balances of one person are not.
    if copied.len() >= FEWEST_ALIKE || kind == Kind::Records {
        return Double::of_pairs(Sign::SomePeople, lists, &copied);
    }
    None
}

/// The rows of a list that names nobody, if its second half repeats its first in every cell.
fn equal_halves(list: &List, kind: Kind) -> Option<Vec<Pair>> {
    let half = second_copy(&Vec::from_iter(list.rows.iter().map(|row| row.written)))?;
    let (first, again) = list.rows.split_at(half);
    let codings = BTreeSet::from_iter(first.iter().map(|row| row.coding));
    let amounts = BTreeSet::from_iter(first.iter().map(|row| row.gross));
    // The rows of a summary each have their own codes and amount.
    let may_be_grades = kind == Kind::Pay && (codings.len() < half || amounts.len() < half);
    if may_be_grades && half < FEWEST_ALIKE_IN_PAY {
        return None;
    }
    Some(first.iter().zip(again).map(|(&first, &again)| Pair { first, again }).collect())
}

/// Every two that have basic pay under the same codes and words. Pay is often split evenly between other codes.
fn pairs_of_one_person(rows: Vec<Row>) -> Vec<Pair> {
    if !(2..=MOST_ROWS_EACH).contains(&rows.len()) {
        return Vec::new();
    }
    let rows = without_reversals(rows, |row| row.basic);
    let mut pairs = Vec::new();
    for (index, &again) in rows.iter().enumerate() {
        let alike = rows[..index].iter().filter(|first| (first.coding, first.label) == (again.coding, again.label));
        pairs.extend(alike.map(|&first| Pair { first, again }));
    }
    pairs
}

/// Where the second half begins, if it repeats the first. Each row is given as a hash of its cells.
pub fn second_copy(rows: &[u64]) -> Option<usize> {
    let (first, second) = rows.split_at(rows.len() / 2);
    (first == second && BTreeSet::from_iter(first).len() >= FEWEST_ALIKE).then_some(first.len())
}

/// The doubles among the lists of different files. The lists are in order of day.
pub fn between(lists: &[List], kind: Kind) -> Vec<Double<'_>> {
    let mut doubles = Vec::new();
    let mut unreversed = Vec::new();
    for same_day in lists.chunk_by(|a, b| is_same_day(a, b, kind)) {
        let standing = without_reversals(Vec::from_iter(0..same_day.len()), |&index| same_day[index].total.amount);
        unreversed.extend(standing.iter().map(|&index| &same_day[index]));
        if same_day.len() > 1 {
            doubles.extend(of_one_day(same_day, &standing, kind));
        }
    }
    let found: BTreeSet<[usize; 2]> = doubles.iter().map(|double| [double.first.file, double.again.file]).collect();
    for summary in unreversed.iter().copied().filter(|list| !list.is_named) {
        let Some(double) = beside_its_detail(summary, &unreversed, kind) else { continue };
        if !found.contains(&[double.first.file, summary.file]) && !found.contains(&[summary.file, double.first.file]) {
            doubles.push(double);
        }
    }
    doubles
}

fn is_same_day(one: &List, other: &List, kind: Kind) -> bool {
    one.days_since(other).abs() <= if kind == Kind::Pay { SAME_PERIOD_DAYS } else { 0 }
}

/// `standing` are the places of the lists that were not reversed as a whole.
fn of_one_day<'a>(lists: &'a [List], standing: &[usize], kind: Kind) -> Vec<Double<'a>> {
    let people: Vec<_> = lists.iter().map(List::people).collect();
    let mut shared = shared_people(&people);
    let mut doubles = Vec::new();
    for (later, again) in lists.iter().enumerate() {
        for (earlier, first) in lists[..later].iter().enumerate().filter(|(_, first)| first.file != again.file) {
            let mut double = None;
            if first.is_named && again.is_named {
                let pairs = shared.remove(&[earlier, later]).unwrap_or_default();
                double = by_people([first, again], pairs, [people[earlier].len(), people[later].len()], kind);
            } else if standing.contains(&earlier) && standing.contains(&later) {
                double = without_names([first, again], kind);
            }
            // Two copies of one reversal cancel a run and its rerun, and leave nothing to compare.
            let is_one_reversal = first.total.amount.is_negative() && first.print == again.print;
            if double.is_none() && is_one_reversal && people[earlier].keys().eq(people[later].keys()) {
                double = Some(Double::of_lists(Sign::SameAmounts, [first, again]));
            }
            doubles.extend(double);
        }
    }
    doubles
}

/// For every two lists, by their places, the people who have something left in both.
fn shared_people(lists: &[BTreeMap<u64, Vec<&[Row]>>]) -> BTreeMap<[usize; 2], Vec<Pair>> {
    let mut nets: BTreeMap<u64, Vec<(usize, Row)>> = BTreeMap::new();
    for (list, people) in lists.iter().enumerate() {
        for (&who, runs) in people {
            nets.entry(who).or_default().push((list, Row::net(&runs.concat())));
        }
    }
    let mut shared: BTreeMap<[usize; 2], Vec<Pair>> = BTreeMap::new();
    for nets in nets.into_values() {
        let nets = without_reversals(nets, |(_, net)| net.gross);
        for (index, &(later, again)) in nets.iter().enumerate() {
            for &(earlier, first) in &nets[..index] {
                shared.entry([earlier, later]).or_default().push(Pair { first, again });
            }
        }
    }
    shared
}

/// Two lists that name their people or accounts, of which they have so many.
fn by_people(lists: [&List; 2], mut shared: Vec<Pair>, people: [usize; 2], kind: Kind) -> Option<Double<'_>> {
    // A person under other codes is the same person, but an account is another balance.
    if kind == Kind::Accounts {
        shared.retain(Pair::fits);
    }
    let fewer = people[0].min(people[1]);
    let more = people[0].max(people[1]);
    let paid_again = those(&shared, Pair::is_about);
    let exact = those(&shared, |pair| pair.is_exact() && pair.first.coding.fund == pair.again.coding.fund);
    let salaries = those(&exact, Pair::has_basic_pay);
    let under_the_same_codes = those(&shared, Pair::fits);

    if are_most_of(&paid_again, fewer) {
        // An award may well be paid twice, but hardly to all the same people and nobody else.
        let is_copy = (salaries.len() * 2 >= fewer || exact.len() == more) && !are_paid_apart(lists);
        return Double::of_pairs(if is_copy { Sign::Copy } else { Sign::SamePeople }, lists, &shared);
    }
    if kind != Kind::Pay && are_another_edition(&under_the_same_codes, more) {
        return Double::of_pairs(Sign::SamePeople, lists, &under_the_same_codes);
    }
    if kind != Kind::Accounts {
        return Double::of_pairs(Sign::SomePeople, lists, &those(&salaries, Pair::fits));
    }
    None
}

fn are_paid_apart([first, again]: [&List; 2]) -> bool {
    let have_pay_dates = !first.pay_dates.is_empty() && !again.pay_dates.is_empty();
    first.day != again.day || (have_pay_dates && first.pay_dates.is_disjoint(&again.pay_dates))
}

/// Two lists of which one names nobody. A row is then known by its codes or its amount, if no other row has them.
fn without_names(lists: [&List; 2], kind: Kind) -> Option<Double<'_>> {
    let [first, again] = lists;
    if first.print == again.print {
        return Some(Double::of_lists(if are_paid_apart(lists) { Sign::SameAmounts } else { Sign::Copy }, lists));
    }
    let fewer = first.total.rows.min(again.total.rows) as usize;
    let more = first.total.rows.max(again.total.rows) as usize;

    let same_codes = those(&paired_by(lists, |row| row.coding), Pair::is_about);
    if !first.is_named && !again.is_named && are_most_of(&same_codes, more) {
        return Double::of_pairs(Sign::SameAmounts, lists, &same_codes);
    }
    if kind == Kind::Pay && !first.is_named && !again.is_named {
        let same_rows = equal_rows(lists);
        if is_corrected_run(lists, &same_rows) {
            return Double::of_pairs(Sign::SameAmounts, lists, &same_rows);
        }
    }
    let same_amounts = those(&paired_by(lists, |row| row.gross), Pair::fits);
    let fewest = if kind == Kind::Pay { FEWEST_ALIKE_IN_PAY } else { FEWEST_ALIKE };
    if same_amounts.len() >= fewest && are_most_of(&same_amounts, fewer) {
        return Double::of_pairs(Sign::SameAmounts, lists, &same_amounts);
    }
    None
}

/// A corrected run changes a few of its rows, or adds a few, and leaves the rest as they were.
fn is_corrected_run([first, again]: [&List; 2], same_rows: &[Pair]) -> bool {
    let has_as_many_rows = first.total.rows == again.total.rows;
    let only_adds_rows = same_rows.len() == first.rows.len().min(again.rows.len());
    let are_most = same_rows.len() >= FEWEST_ALIKE && are_most_of(same_rows, first.rows.len().max(again.rows.len()));
    are_most && (has_as_many_rows || only_adds_rows)
}

/// The rows that have the same codes and amount in both lists, each paired once.
fn equal_rows(lists: [&List; 2]) -> Vec<Pair> {
    let alike = by_key(lists, |row| (row.coding, row.gross)).into_values();
    alike.flat_map(|[first, again]| first.into_iter().zip(again)).map(|(first, again)| Pair { first, again }).collect()
}

/// The rows whose key occurs just once in each list.
fn paired_by<K: Ord>(lists: [&List; 2], key: impl Fn(&Row) -> K) -> Vec<Pair> {
    let single = by_key(lists, key).into_values().filter(|[first, again]| first.len() == 1 && again.len() == 1);
    single.map(|[first, again]| Pair { first: first[0], again: again[0] }).collect()
}

fn by_key<K: Ord>(lists: [&List; 2], key: impl Fn(&Row) -> K) -> BTreeMap<K, [Vec<Row>; 2]> {
    let mut rows: BTreeMap<K, [Vec<Row>; 2]> = BTreeMap::new();
    for (side, list) in lists.into_iter().enumerate() {
        for row in &list.rows {
            rows.entry(key(row)).or_default()[side].push(*row);
        }
    }
    rows
}

/// Adds up other files' lists, from the latest back, until they come to the summary.
fn beside_its_detail<'a>(summary: &'a List, lists: &[&'a List], kind: Kind) -> Option<Double<'a>> {
    let mut detail: BTreeMap<Coding, Sum> = BTreeMap::new();
    let mut latest = None;
    let mut names_people = true;
    for list in lists.iter().copied().rev().filter(|list| list.file != summary.file) {
        let reach = if latest.is_none() { SUMMARY_LAG_DAYS } else { SUMMARY_SPAN_DAYS };
        let is_earlier_pay = kind == Kind::Pay && list.is_named && (0..reach).contains(&summary.days_since(list));
        let is_of_its_day = is_same_day(summary, list, kind);
        if !is_of_its_day && !is_earlier_pay {
            continue;
        }
        for (&coding, &sum) in &list.by_codes {
            detail.entry(coding).or_default().add(sum);
        }
        names_people &= list.is_named;
        let sign = if latest.is_none() && is_of_its_day { Sign::Summary } else { Sign::SummaryOfSeveral };
        let first = *latest.get_or_insert(list);
        if is_summary(&summary.by_codes, &detail, names_people, is_of_its_day) {
            return Some(Double::of_lists(sign, [first, summary]));
        }
    }
    None
}

/// They are compared under the codes that both have, which must be all that one of them has.
fn is_summary(
    summary: &BTreeMap<Coding, Sum>,
    detail: &BTreeMap<Coding, Sum>,
    names_people: bool,
    is_of_one_day: bool,
) -> bool {
    let wholes = [total(summary.values()), total(detail.values())];
    let mut shared = [under_codes_of(summary, detail), under_codes_of(detail, summary)];
    // A summary of people's pay may have codes of its own, such as "ALL".
    if names_people && shared[0].rows == 0 {
        shared = wholes;
    }
    let [ours, theirs] = shared;
    if ours.amount.is_zero() || (ours != wholes[0] && theirs != wholes[1]) {
        return false;
    }
    if theirs.rows >= ours.rows * 2 {
        return (ours.amount - theirs.amount).abs() < SUMMARY_ROUNDING.times_whole(ours.rows.cast_signed());
    }
    names_people && is_of_one_day && ours.amount == theirs.amount
}

fn total<'a>(sums: impl Iterator<Item = &'a Sum>) -> Sum {
    let mut total = Sum::default();
    sums.for_each(|&sum| total.add(sum));
    total
}

/// What one list has under the codes that fit some of the other's.
fn under_codes_of(own: &BTreeMap<Coding, Sum>, other: &BTreeMap<Coding, Sum>) -> Sum {
    let mut shared = Sum::default();
    for (&coding, &sum) in own {
        // Blank codes sort first in their fund.
        let first_of_fund = other.range(Coding { rest: 0, ..coding }..).next();
        if other.contains_key(&coding) || first_of_fund.is_some_and(|(&first, _)| first.fits(coding)) {
            shared.add(sum);
        }
    }
    shared
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_list_is_found_again_and_equal_rows_are_not() {
        assert_eq!(second_copy(&[1, 2, 3, 1, 2, 3]), Some(3));
        for rows in [&[][..], &[1, 1, 1, 1], &[1, 1, 2, 2, 3, 3], &[1, 2, 1, 2], &[1, 2, 3, 1, 2, 3, 4]] {
            assert_eq!(second_copy(rows), None);
        }
    }
}
