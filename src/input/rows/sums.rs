//! Rows that have all that data needs, and equal the rows beside them. A label makes such a row a total; without one
//! it is at most a suspect.

use std::collections::BTreeMap;

use super::outline::{Marks, Outline};
use super::totals::{Sweep, in_order};
use crate::input::value::label::TotalLabel;

/// Rows that equal those beside them, by the indexes of their parts, each with the number of rows that it sums.
pub type Sums = BTreeMap<usize, u64>;

/// A row whose first amount equals that of the rows on one side of it.
pub struct Trial<'a> {
    pub index: usize,
    pub marks: &'a Marks,
    /// The parts that it sums, the nearest last, and the number of their rows.
    pub summed: &'a [usize],
    pub rows: u64,
    /// The nearest of those rows.
    pub before: Option<&'a Marks>,
    /// Some other row has been found to be a sum.
    pub has_company: bool,
}

/// Adds to `known` each row that is tried, adds up and is accepted. A row that is found is in no later sum.
///
/// The file is swept downward and upward, and then both ways again, since a total may stand below its rows or above them, and a
/// grand total adds up only once its subtotals are known.
pub fn find_sums(
    outline: &Outline,
    lead: usize,
    known: &Sums,
    is_tried: impl Fn(usize, &Marks) -> bool,
    is_accepted: impl Fn(&Trial) -> bool,
) -> Sums {
    let parts = &outline.parts;
    let mut found = known.clone();
    if !outline.rows().any(|(index, marks)| is_tried(index, marks)) {
        return found;
    }
    for downward in [true, false, true, false] {
        let mut sweep = Sweep::new();
        let mut passed: Vec<usize> = Vec::new();
        for index in in_order(parts.len(), downward) {
            let part = &parts[index];
            let cents = outline.cents(index, lead);
            let tried = part.marks().filter(|marks| cents != 0 && is_tried(index, marks));
            if let Some(marks) = tried
                && !found.contains_key(&index)
                && let Some(rows) = sweep.covered(cents)
            {
                let trial = Trial {
                    index,
                    marks,
                    summed: last_rows(outline, &passed, rows),
                    rows,
                    before: passed.last().and_then(|&before| parts[before].marks()),
                    has_company: !found.is_empty(),
                };
                if is_accepted(&trial) {
                    found.insert(index, rows);
                }
            }
            if found.contains_key(&index) {
                sweep.start();
                continue;
            }
            sweep.pass(part, cents);
            if part.is_data() {
                passed.push(index);
                // The first row may be a grand total, which the next sweep will find.
                if tried.is_some() && sweep.rows() == 1 {
                    sweep.start();
                }
            }
        }
    }
    found
}

/// The last of these parts, which hold so many rows.
fn last_rows<'a>(outline: &Outline, parts: &'a [usize], mut rows: u64) -> &'a [usize] {
    let mut first = parts.len();
    while rows > 0 && first > 0 {
        first -= 1;
        rows = rows.saturating_sub(outline.parts[parts[first]].rows.into());
    }
    &parts[first..]
}

/// The rows of data that claim to be totals by a label, and add up.
pub fn labelled_totals(outline: &Outline, lead: usize) -> Sums {
    let is_accepted = |trial: &Trial| {
        let label = trial.marks.label;
        // A label that the summed rows have too means nothing.
        let mut summed = trial.summed.iter().filter_map(|&index| outline.parts[index].marks());
        if summed.any(|marks| marks.label >= label) {
            return false;
        }
        // One row may equal the next by chance, above all if the two are different periods' pay.
        let is_same_day = trial.before.is_some_and(|before| before.when == trial.marks.when);
        trial.rows > 1 || (is_same_day && (label >= TotalLabel::Likely || trial.has_company))
    };
    find_sums(outline, lead, &Sums::new(), |_, marks| marks.label > TotalLabel::No, is_accepted)
}
