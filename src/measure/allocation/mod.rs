//! Divides pay by the book's allocations. It comes between reading and measuring, so no method knows of it.

mod sheet;

use std::collections::{BTreeMap, BTreeSet};

use super::worksheet::Worksheet;
use crate::base::calendar::Date;
use crate::base::dimension::Dimensions;
use crate::base::message::say;
use crate::base::money::{Money, Rounding, allocate, divide};
use crate::base::names::Word;
use crate::base::problem::{Code, Problems};
use crate::book::Book;
use crate::book::allocation::Allocation;
use crate::input::payroll::{Extract, Group, GroupKey, Item, Origin, Pay};
pub use sheet::{NAME as WORKSHEET, day_of};

/// Pay under one set of codes, and where it came from.
#[derive(Clone, Default)]
struct Sum {
    pay: Pay,
    insured_pay: Money,
    /// By their places among the groups as they were read.
    groups: BTreeSet<usize>,
}

impl Sum {
    fn add(&mut self, other: Sum) {
        self.pay += &other.pay;
        self.insured_pay += other.insured_pay;
        self.groups.extend(other.groups);
    }

    fn divided(&self, weights: &[i128]) -> Vec<Sum> {
        let shares = |amount| allocate(amount, weights, Rounding::Cents).unwrap_or_default();
        let mut parts = vec![Sum::default(); weights.len()];
        for &item in Item::ALL {
            parts.iter_mut().zip(shares(self.pay.of(item))).for_each(|(part, share)| part.pay.set(item, share));
        }
        parts.iter_mut().zip(shares(self.insured_pay)).for_each(|(part, share)| part.insured_pay = share);
        parts
    }

    /// Takes this much out of the sums, from each in proportion to what it still has.
    fn taken_from(&self, sums: &mut BTreeMap<Dimensions, Sum>) -> Vec<(Dimensions, Sum)> {
        let mut pieces = Vec::from_iter(sums.values().map(|sum| Sum { groups: sum.groups.clone(), ..Sum::default() }));
        for &item in Item::ALL {
            let shares =
                divide(self.pay.of(item), &Vec::from_iter(sums.values().map(|sum| sum.pay.of(item))), Rounding::Cents);
            for ((piece, sum), share) in pieces.iter_mut().zip(sums.values_mut()).zip(shares) {
                piece.pay.set(item, share);
                sum.pay.add(item, -share);
            }
        }
        let shares =
            divide(self.insured_pay, &Vec::from_iter(sums.values().map(|sum| sum.insured_pay)), Rounding::Cents);
        for ((piece, sum), share) in pieces.iter_mut().zip(sums.values_mut()).zip(shares) {
            piece.insured_pay = share;
            sum.insured_pay -= share;
        }
        sums.keys().cloned().zip(pieces).collect()
    }
}

/// Puts the allocated groups in the place of those that were read, which the extract keeps.
pub fn apply(book: &Book, extract: &mut Extract, problems: &Problems) -> Vec<Worksheet> {
    let allocations = &book.allocations.all;
    if allocations.is_empty() {
        return Vec::new();
    }
    let mut matcher = Matcher { allocations, has_matched: vec![false; allocations.len()], overlaps: BTreeSet::new() };
    let mut pieces = Vec::new();
    let mut taken: BTreeMap<(usize, GroupKey), BTreeMap<Dimensions, Sum>> = BTreeMap::new();
    for (index, group) in extract.groups.iter().enumerate() {
        for (key, sum) in by_dimensions(index, group) {
            let allocation = matcher.find(&key);
            let key = GroupKey { employee: None, ..key };
            match allocation {
                Some(allocation) => {
                    let dimensions = key.unit.dimensions.clone();
                    taken.entry((allocation, key.undivided())).or_default().entry(dimensions).or_default().add(sum);
                }
                None => pieces.push((key, sum, None)),
            }
        }
    }
    let mut moved = sheet::Moved::default();
    for ((number, key), mut left) in taken {
        let allocation = &allocations[number];
        let weights = allocation.weights();
        // The whole is divided first, so that declaring a dimension changes no total.
        let mut whole = Sum::default();
        left.values().for_each(|sum| whole.add(sum.clone()));
        for (index, part) in whole.divided(&weights).into_iter().enumerate().filter(|(index, _)| weights[*index] > 0) {
            moved.add(book, number, &key, index, &part.pay);
            for (dimensions, piece) in part.taken_from(&mut left) {
                let unit = allocation.parts[index].codes.laid_over(&key.unit.with(dimensions));
                pieces.push((GroupKey { unit, ..key.clone() }, piece, Some(number)));
            }
        }
    }
    matcher.report(book, extract, problems);
    let (groups, origins) = regrouped(pieces, &extract.groups);
    extract.replace_groups(groups, origins);
    moved.worksheets(book)
}

/// A group's pay under each set of the book's own dimensions, which are then part of its key.
fn by_dimensions(index: usize, group: &Group) -> Vec<(GroupKey, Sum)> {
    let groups = BTreeSet::from([index]);
    if group.parts.is_empty() {
        return vec![(group.key.clone(), Sum { pay: group.pay, insured_pay: group.insured_pay, groups })];
    }
    let parts = group.divide_like_rows(&group.pay);
    let basic_pay = Vec::from_iter(parts.iter().map(|(_, pay)| pay.of(Item::BasicPay)));
    let insured = divide(group.insured_pay, &basic_pay, Rounding::Cents);
    let sums = parts.into_iter().zip(insured).map(|((dimensions, pay), insured_pay)| {
        let key = GroupKey { unit: group.key.unit.with(dimensions), ..group.key.clone() };
        (key, Sum { pay, insured_pay, groups: groups.clone() })
    });
    sums.collect()
}

/// One group for each key, as the reader would have made them. Each piece comes with the allocation that made it.
fn regrouped(pieces: Vec<(GroupKey, Sum, Option<usize>)>, as_read: &[Group]) -> (Vec<Group>, Vec<Origin>) {
    let mut groups: BTreeMap<GroupKey, (Group, Origin)> = BTreeMap::new();
    for (key, sum, allocation) in pieces {
        let dimensions = key.unit.dimensions.clone();
        let (group, origin) =
            groups.entry(key.undivided()).or_insert_with_key(|key| (Group::empty(key.clone()), Origin::default()));
        group.pay += &sum.pay;
        group.insured_pay += sum.insured_pay;
        if !dimensions.is_empty() || sum.groups.iter().any(|&read| !as_read[read].parts.is_empty()) {
            *group.parts.entry(dimensions).or_default() += &sum.pay;
        }
        origin.allocations.extend(allocation);
        for read in sum.groups {
            if origin.groups.insert(read) {
                group.take_rows_of(&as_read[read]);
            }
        }
    }
    groups.into_values().unzip()
}

struct Matcher<'a> {
    allocations: &'a [Allocation],
    has_matched: Vec<bool>,
    /// The earlier and the later of two that took the same pay.
    overlaps: BTreeSet<(usize, usize)>,
}

impl Matcher<'_> {
    /// One that names the employee comes before one that does not.
    fn find(&mut self, key: &GroupKey) -> Option<usize> {
        let (mut of_the_person, mut of_anyone) = (None, None);
        for (number, allocation) in self.allocations.iter().enumerate() {
            let is_whose = allocation.employee.is_none() || allocation.employee == key.employee;
            if is_whose && allocation.has_period(key.period_end) && allocation.codes.fit(&key.unit) {
                self.has_matched[number] = true;
                let found = if allocation.employee.is_some() { &mut of_the_person } else { &mut of_anyone };
                self.overlaps.extend(found.replace(number).map(|earlier| (earlier, number)));
            }
        }
        of_the_person.or(of_anyone)
    }

    fn report(&self, book: &Book, extract: &Extract, problems: &Problems) {
        for &(earlier, later) in &self.overlaps {
            problems.add(self.allocations[later].overlap_with(&self.allocations[earlier]));
        }
        let ends = BTreeSet::from_iter(extract.groups.iter().map(|group| group.key.period_end));
        for (allocation, &has_matched) in self.allocations.iter().zip(&self.has_matched) {
            if !has_matched && !extract.incomplete {
                warn_if_idle(book, allocation, &ends, problems);
            }
        }
    }
}

/// One whose pay is still to come, or has left the book with its year, is not idle.
fn warn_if_idle(book: &Book, allocation: &Allocation, ends: &BTreeSet<Date>, problems: &Problems) {
    if ends.iter().any(|&end| allocation.has_period(end) && book.heading.covers(end)) {
        let cause = say!(allocation_matches_nothing = "this allocation matches no pay, so nothing is moved");
        let remedy = "spell the codes of `where` as the extract does, and check `from` and `through`";
        problems.warn(Code::Allocation, &allocation.place, cause, remedy);
    } else if let Some((from, through)) = allocation.from.zip(allocation.through)
        && let Some((before, after)) = ends.range(..from).next_back().zip(ends.range(through..).next())
        && !ends.iter().any(|&end| allocation.has_period(end))
    {
        let cause = say!(
            allocation_between_periods = "no pay period ends from {from} through {through}, so this allocation moves \
                 nothing",
            from,
            through
        );
        let remedy = say!(
            "give the days on which periods end; the nearest are {before} and {after}",
            before = *before,
            after = *after
        );
        problems.warn(Code::Allocation, &allocation.place, cause, remedy);
    }
}
