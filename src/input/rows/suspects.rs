//! Rows that read as data, but add up like totals. One salary may well equal another, or two others, so the less a
//! row is marked as a total, the more rows it must sum.

use std::collections::BTreeMap;

use super::look::Claim;
use super::outline::{Marks, Outline, Part, Role};
use super::totals::{Sweep, in_order};
use crate::input::value::label::TotalLabel;

/// One row does not equal the sum of so many by chance.
const MANY_ROWS: u64 = 8;
/// Among so many rows without ids, some row is likely to equal two others.
const LONG_FILE_ROWS: u64 = 200;
/// A sum of unrounded amounts may miss the rounded ones by so many cents.
const ROUNDING: i64 = 2;

/// By their parts, each with the number of rows that it sums.
pub type Suspects = BTreeMap<usize, u64>;

/// Rows without a label are tried only if `unlabelled`.
pub fn suspects(outline: &Outline, column: usize, unlabelled: bool) -> Suspects {
    let parts = &outline.parts;
    let amounts = outline.column(column);
    let mut found = Suspects::new();
    let has_proved = outline.has(|role| matches!(role, Role::Total { claim: Claim::Proved, .. }));
    for downward in [true, false, true] {
        let order = Vec::from_iter(in_order(parts.len(), downward));
        let mut sweep = Sweep::new();
        let mut before: Option<Marks> = None;
        // The last row of data with at least each label. A label that the summed rows have too means nothing.
        let mut labelled = [0; 4];
        for (step, &index) in order.iter().enumerate() {
            let marks = parts[index].marks();
            let cents = amounts[index];
            let tried = marks.filter(|marks| cents != 0 && (unlabelled || marks.label > TotalLabel::No));
            let proof = tried.and_then(|marks| {
                let is_telling = |&rows: &u64| match marks.label {
                    TotalLabel::No => is_unlikely_by_chance(marks, before, rows),
                    label => {
                        let is_sure = label >= TotalLabel::Likely || has_proved || !found.is_empty();
                        let is_same_day = before.is_some_and(|before| before.when == marks.when);
                        labelled[label as usize] + rows <= sweep.rows() && (rows > 1 || (is_sure && is_same_day))
                    }
                };
                let is_alone = unlabelled && !marks.is_named && before.is_some_and(|before| before.is_named);
                let near = (-ROUNDING..=ROUNDING).take_while(|_| is_alone);
                let nearly = || near.filter_map(|gap| sweep.covered(cents.wrapping_add(gap))).find(|&rows| rows > 2);
                sweep.covered(cents).filter(is_telling).or_else(nearly)
            });
            let is_first_unnamed = step > 0 && !parts[order[step - 1]].is_unnamed() && parts[index].is_unnamed();
            if unlabelled && is_first_unnamed && proof.is_none() && may_sum(marks, before) {
                let block = || order[step..].iter().copied().take_while(|&index| parts[index].is_unnamed());
                let sum = block().map(|index| amounts[index]).fold(0, i64::wrapping_add);
                let rows = sweep.covered(sum).filter(|&rows| sum != 0 && (2..rows).contains(&(block().count() as u64)));
                found.extend(rows.into_iter().flat_map(|rows| block().map(move |index| (index, rows))));
            }
            if let Some(rows) = found.get(&index).copied().or(proof) {
                found.insert(index, rows);
                sweep.start();
                continue;
            }
            sweep.pass(&parts[index], cents);
            if let Some(marks) = marks {
                labelled[..=marks.label as usize].fill(sweep.rows());
            }
            if parts[index].is_data() {
                before = marks;
                // The first row may be a grand total, which a later sweep will find.
                if sweep.rows() == 1 {
                    sweep.start();
                }
            }
        }
    }
    if unlabelled {
        found.extend(recap_at_the_foot(outline, &amounts, &found));
        found.extend(personal_totals(parts, &amounts));
        found.extend(totals_by_code(parts, &amounts));
        drop_coincidences(&mut found, parts, &amounts);
    }
    found
}

/// Among people on a few grades, some salary is sure to equal its neighbour, or the parts of one that is split. Such a
/// row counts only if it is larger than any ordinary one, or if the suspects sum half of all rows, as they do in a file
/// that has subtotals throughout.
fn drop_coincidences(found: &mut Suspects, parts: &[Part], amounts: &[i64]) {
    let is_named =
        |index: usize| parts[index].marks().is_some_and(|marks| marks.is_named && marks.label == TotalLabel::No);
    // Pay, its reversal and its reissue add up to the pay.
    let is_reversed = |index: usize, rows: u64| {
        let reach = rows.min(MANY_ROWS) as usize;
        amounts[index.saturating_sub(reach)..]
            .iter()
            .take(2 * reach + 1)
            .any(|&cents| cents.wrapping_neg() == amounts[index])
    };
    found.retain(|&index, &mut rows| !(is_named(index) && is_reversed(index, rows)));
    let data = parts.iter().filter(|part| part.is_data());
    let others = data.map(|part| u64::from(part.rows)).sum::<u64>() - found.len() as u64;
    if found.values().sum::<u64>() * 2 < others {
        let ordinary = (0..parts.len()).filter(|index| parts[*index].marks().is_some() && !found.contains_key(index));
        let largest = ordinary.map(|index| amounts[index]).max().unwrap_or(0);
        let is_lack_telling =
            others <= LONG_FILE_ROWS || parts.iter().filter_map(Part::marks).any(|marks| marks.is_named);
        found.retain(|&index, &mut rows| {
            rows >= MANY_ROWS || amounts[index] > largest || (rows > 1 && !is_named(index) && is_lack_telling)
        });
    }
}

/// Two periods often have the same pay, so a row sums only those of its own day, or those of people.
fn may_sum(marks: Option<Marks>, before: Option<Marks>) -> bool {
    marks.zip(before).is_none_or(|(marks, before)| before.when == marks.when || (before.is_named && !marks.is_named))
}

/// A row with no id beside rows that have one needs less proof.
fn is_unlikely_by_chance(marks: Marks, before: Option<Marks>, rows: u64) -> bool {
    let fewest = match before {
        _ if marks.is_named => 3,
        Some(before) if before.is_named && before.keys[1..] == marks.keys[1..] => 1,
        _ => 2,
    };
    rows >= fewest && may_sum(Some(marks), before)
}

/// Rows that name nobody and equal all the people's rows with the same dates and codes, wherever those stand.
fn totals_by_code(parts: &[Part], amounts: &[i64]) -> Vec<(usize, u64)> {
    let rows = || {
        parts.iter().zip(amounts).enumerate().filter_map(|(index, (part, &cents))| Some((index, part.marks()?, cents)))
    };
    let mut people: BTreeMap<u16, (i64, u64)> = BTreeMap::new();
    for (_, marks, cents) in rows().filter(|(_, marks, _)| marks.is_named) {
        let (sum, count) = people.entry(marks.codes).or_default();
        *sum = sum.wrapping_add(cents);
        *count += 1;
    }
    let totals =
        rows().filter(|(_, marks, cents)| !marks.is_named && *cents != 0).filter_map(|(index, marks, cents)| {
            people
                .get(&marks.codes)
                .filter(|&&(sum, count)| sum == cents && count > 2)
                .map(|&(_, count)| (index, count))
        });
    totals.collect()
}

/// One of a person's three rows may equal the other two by chance, but not for most people who have three.
fn personal_totals(parts: &[Part], amounts: &[i64]) -> Vec<(usize, u64)> {
    let person =
        |&index: &usize| parts[index].marks().filter(|marks| marks.is_named).map(|marks| (marks.keys[0], marks.codes));
    let indexes = Vec::from_iter(0..parts.len());
    let people = indexes.chunk_by(|a, b| person(a).is_some() && person(a) == person(b));
    let threes = Vec::from_iter(people.filter_map(|rows| <[usize; 3]>::try_from(rows).ok()));
    let total = |&[first, second, third]: &[usize; 3]| {
        let is_sum = |&(total, other): &(usize, usize)| {
            ![0, amounts[total]].contains(&amounts[other])
                && amounts[total] != 0
                && amounts[other].wrapping_add(amounts[second]) == amounts[total]
        };
        [(third, first), (first, third)].into_iter().find(is_sum).map(|(total, _)| (total, 2))
    };
    let totals = Vec::from_iter(threes.iter().filter_map(total));
    if totals.len() > 1 && totals.len() * 2 > threes.len() { totals } else { Vec::new() }
}

/// The last rows, if they name nobody and together equal all the rest, as a summary by cost center does.
fn recap_at_the_foot(outline: &Outline, amounts: &[i64], found: &Suspects) -> Vec<(usize, u64)> {
    let is_data = |index: &usize| outline.parts[*index].is_data() && !found.contains_key(index);
    let data = || (0..amounts.len()).filter(is_data);
    let mut above = data().fold(0_i64, |sum, index| sum.wrapping_add(amounts[index]));
    let mut rows: u64 = data().map(|index| u64::from(outline.parts[index].rows)).sum();
    let mut foot = Vec::new();
    let mut sum = 0_i64;
    for index in data().rev().take_while(|&index| outline.parts[index].is_unnamed()) {
        foot.push(index);
        sum = sum.wrapping_add(amounts[index]);
        above = above.wrapping_sub(amounts[index]);
        rows -= 1;
        if sum == above && sum != 0 && foot.len() > 1 && rows > foot.len() as u64 {
            return foot.into_iter().map(|index| (index, rows)).collect();
        }
    }
    Vec::new()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn found(rows: &[(char, i64)]) -> Vec<usize> {
        suspects(&Outline::of(rows), 0, true).into_keys().collect()
    }

    #[test]
    fn unlabelled_totals_are_found_and_a_coincidence_is_not() {
        assert_eq!(found(&[('?', 66), ('a', 10), ('a', 11), ('?', 21), ('b', 20), ('b', 25), ('?', 45)]), [0, 3, 6]);
        assert_eq!(found(&[('a', 10), ('a', 11), ('a', 21)]), [0; 0]);

        let three = [('a', 10), ('a', 11), ('a', 12), ('a', 33)];
        let others = Vec::from_iter((0..2_000).map(|person| ('b', 1_000_003 + person * person)));
        assert_eq!(found(&three), [3]);
        assert_eq!(found(&[&three[..], &others].concat()), [0; 0]);
        assert_eq!(found(&[&three[..], &[('b', 7), ('c', 19), ('d', 23), ('e', 29), ('f', 5)]].concat()), [3]);
    }

    #[test]
    fn a_reversal_and_a_split_beside_the_same_salary_are_no_totals() {
        assert_eq!(found(&[('a', 10), ('a', -10), ('a', 10), ('a', 10)]), [0; 0]);
        let others = [('b', 17), ('c', 29), ('d', 53), ('e', 71), ('f', 97), ('g', 211)];
        assert_eq!(found(&[&[('a', 2), ('a', 2), ('a', 4), ('a', 8)], &others[..]].concat()), [0; 0]);
    }

    #[test]
    fn in_a_long_file_without_ids_a_sum_of_two_must_be_the_largest_row() {
        let others = Vec::from_iter((0..300).map(|row| ('?', 1_000_003 + row * row * 7)));
        assert_eq!(found(&[&[('?', 10), ('?', 11), ('?', 21)], &others[..]].concat()), [0; 0]);
        assert_eq!(found(&[&[('?', 1_500_000), ('?', 1_400_001), ('?', 2_900_001)], &others[..]].concat()), [2]);
    }

    #[test]
    fn a_recap_is_found_above_its_rows_and_between_two_periods() {
        let detail = [('a', 10), ('b', 23), ('a', 14), ('b', 29)];
        let recap = [('?', 24), ('?', 52)];
        assert_eq!(found(&[&recap[..], &detail].concat()), [0, 1]);
        assert_eq!(found(&[&detail[..], &recap, &[('c', 7)]].concat()), [4, 5]);
        assert_eq!(found(&[&detail[..], &[('?', 24), ('?', 41), ('c', 7)]].concat()), [0; 0]);
    }

    #[test]
    fn a_total_of_two_rows_is_found_where_most_people_have_one() {
        assert_eq!(found(&[('a', 10), ('a', 3), ('a', 13), ('b', 120), ('b', 5), ('b', 125)]), [2, 5]);
        assert_eq!(found(&[('a', 10), ('a', 3), ('a', 13), ('b', 120), ('b', 5), ('b', 7)]), [0; 0]);
    }
}
