//! What follows from the arithmetic of a file's totals: rows to leave out, doubts and refusals.

use std::collections::BTreeMap;

use super::cells::blank;
use super::faults::{At, Faults, Topic};
use super::look::Claim;
use super::outline::{Marks, Outline, Part, Role};
use super::totals::{Proof, hidden_totals, prove};
use crate::input::layout::{AmountCell, Layout};
use crate::input::shape::Shape;
use crate::input::value::label::TotalLabel;
use crate::problem::{Code, Fault, Severity};
use crate::wording::count;

const IF_DATA: &str = "if the row is no total, fill in its other cells, or give `fill_down`";
const SETTLE_IT: &str = "it is counted: if it is a total, label it \"Total\" or `exclude` it; if it is not, a `control` total in the book settles that";

#[derive(Default)]
pub struct Verdict {
    /// Rows that were read as data and prove to be totals, with whether each has a label.
    pub totals: Vec<(At, bool)>,
    pub faults: Faults,
    pub doubts: Faults,
    /// Some total failed or some row is suspect, which an outline of every row might explain.
    pub is_unsettled: bool,
}

pub struct Judge<'a> {
    pub outline: &'a Outline,
    pub layout: &'a Layout,
    pub shape: &'a Shape,
    /// Rows left out by an earlier reading, with whether each has a label.
    pub proved: &'a BTreeMap<At, bool>,
}

impl Judge<'_> {
    pub fn verdict(&self) -> Verdict {
        let mut verdict = Verdict::default();
        let Some(lead) = self.layout.summed().next() else { return verdict };
        let can_hide = self.layout.account.is_none();
        let hidden =
            |unlabelled| if can_hide { hidden_totals(self.outline, lead, unlabelled) } else { BTreeMap::new() };
        let as_totals = |found: BTreeMap<usize, u64>, labelled| {
            Vec::from_iter(found.into_keys().map(|index| (self.outline.parts[index].at, labelled)))
        };
        if self.outline.has(|role| matches!(role, Role::Row(marks) if marks.label > TotalLabel::No)) {
            verdict.totals = as_totals(hidden(false), true);
        }
        let suspects = hidden(true);
        // The file's own totals may agree, or reach further, only without the suspects.
        let are_left_out = || {
            let [with, without] = [&BTreeMap::new(), &suspects].map(|found| prove(self.outline, lead, found));
            let mut pairs = with.values().zip(without.values());
            without.values().all(|proof| proof.rows().is_some())
                && pairs.any(|(with, without)| with.rows() < without.rows())
        };
        verdict.is_unsettled = !suspects.is_empty();
        if verdict.totals.is_empty() && !suspects.is_empty() && are_left_out() {
            verdict.totals = as_totals(suspects, false);
        } else if verdict.totals.is_empty() {
            self.doubt(lead, &suspects, &mut verdict.doubts);
        }
        if self.outline.has(|role| matches!(role, Role::Total { .. })) {
            self.check(&mut verdict);
        }
        verdict
    }

    /// Rows that are counted, though they have a mark of a total.
    fn doubt(&self, lead: usize, suspects: &BTreeMap<usize, u64>, doubts: &mut Faults) {
        let mut before = None;
        let has_id = |part: &Part| matches!(part.role, Role::Run | Role::Row(Marks { is_named: true, .. }));
        let last_with_id = self.outline.parts.iter().rposition(has_id).filter(|_| self.layout.is_by_person);
        for (index, (part, cents)) in self.outline.parts.iter().zip(self.outline.column(lead)).enumerate() {
            let Role::Row(marks) = part.role else { continue };
            let is_same_day = before.replace(marks.when) == Some(marks.when);
            let mut severity = Severity::Warning;
            let why = match suspects.get(&index) {
                Some(&rows) if self.layout.person.is_some() && !marks.is_named => {
                    // With no code or date of its own either, nothing in it speaks for pay.
                    if rows > 1 && self.layout.is_by_person && self.layout.vital.is_empty() {
                        severity = Severity::Error;
                    }
                    format!("names no employee and equals the sum of {} beside it", count(rows, "row"))
                }
                Some(&rows) => format!(
                    "equals the sum of {} beside it, alone or with its neighbours, as a total would",
                    count(rows, "row")
                ),
                None if marks.label > TotalLabel::No
                    && !marks.is_named
                    && ((marks.label == TotalLabel::Likely && is_same_day) || self.layout.is_by_person) =>
                {
                    "is labelled like a total, though it is not the sum of the rows beside it".to_owned()
                }
                None if last_with_id.is_some_and(|last| last < index) && cents != 0 => {
                    "names no employee and stands below all that do, as a summary would".to_owned()
                }
                None => continue,
            };
            doubts.add(Topic::new(severity, Code::TotalRow, None), part.at, &index.to_string(), || {
                Fault::new(
                    format!("this row of {} reads as data, but it {why}", self.layout.amounts[lead].shown(cents)),
                    SETTLE_IT,
                )
            });
        }
    }

    fn check(&self, verdict: &mut Verdict) {
        let mut wrong = Faults::default();
        let mut first_proofs: BTreeMap<usize, (String, Proof)> = BTreeMap::new();
        for column in self.layout.summed() {
            let cell = &self.layout.amounts[column];
            let amounts = self.outline.column(column);
            for (index, proof) in prove(self.outline, column, &BTreeMap::new()) {
                let part = &self.outline.parts[index];
                let known = first_proofs.entry(index).or_insert((cell.shown(amounts[index]), proof));
                let Proof::Fails { since, above } = proof else { continue };
                *known = (cell.shown(amounts[index]), proof);
                let topic = Topic::new(Severity::Error, Code::TotalRow, Some(cell.cell));
                wrong.add(topic, part.at, &index.to_string(), || {
                    mismatch(cell, part.role, amounts[index], since, above)
                });
            }
        }
        for (index, (amount, proof)) in first_proofs {
            self.remark_on(index, &amount, proof, &mut verdict.faults);
        }
        verdict.is_unsettled |= wrong.has_errors();
        // A row of data that lacks a cell puts every total out, and is the thing to mend.
        if !verdict.faults.has_errors() {
            verdict.faults.merge(wrong);
        }
    }

    fn remark_on(&self, index: usize, amount: &str, proof: Proof, faults: &mut Faults) {
        let part = &self.outline.parts[index];
        let Role::Total { claim, is_named, .. } = part.role else { return };
        let mut warn = |cause: String, remedy: &str| {
            faults.add(Topic::new(Severity::Warning, Code::TotalRow, None), part.at, &index.to_string(), || {
                Fault::new(cause, remedy)
            });
        };
        match (claim, proof) {
            (Claim::Lacking(cell), Proof::Fails { .. }) => {
                let name = self.layout.found.column_of(cell).map_or("", |column| self.shape.columns[column].key.name);
                let Fault { cause, remedy } = blank(name);
                let remedy = format!("if it is a summary line, `exclude` it; if it is data, {remedy}");
                let say = || {
                    Fault::new(
                        format!("a blank or a word {cause}, and the row is no total of the rows beside it"),
                        remedy,
                    )
                };
                faults.add(Topic::new(Severity::Error, Code::BadValue, Some(cell)), part.at, "", say);
            }
            (_, Proof::Fails { .. }) => {}
            (Claim::Bare | Claim::Lacking(_), Proof::Sums { rows: 1 }) if !self.has_sure_subtotals(claim) => {
                warn(
                    format!(
                        "this row of {amount} is incomplete and equals the one beside it, so it is taken for a total"
                    ),
                    IF_DATA,
                );
            }
            (Claim::Proved, _) if self.proved.get(&part.at) == Some(&false) => warn(
                format!(
                    "this row of {amount} is not counted: it sums the rows beside it, and the file's totals leave it out"
                ),
                "if it is a total, label it \"Total\" or `exclude` it",
            ),
            (Claim::Proved | Claim::Labelled, _) if is_named => warn(
                format!(
                    "this row of {amount} names an employee, but is labelled as a total and adds up, and so is not counted"
                ),
                "if it is pay, take the word \"total\" out of it; if it is a total, `exclude` it",
            ),
            _ => {}
        }
    }

    /// A labelled total that agrees without them shows that rows of this kind are totals.
    fn has_sure_subtotals(&self, claim: Claim) -> bool {
        claim != Claim::Labelled
            && matches!(
                self.outline.parts.iter().rfind(|part| part.role != Role::Break).map(|part| part.role),
                Some(Role::Total { claim: Claim::Labelled, .. })
            )
    }
}

fn mismatch(cell: &AmountCell, role: Role, stated: i64, since: i64, above: i64) -> Fault {
    let mut sums = format!("the rows above it add up to {}", cell.shown(above));
    if since != above {
        sums += &format!(", and those since the last total to {}", cell.shown(since));
    }
    match role {
        Role::Total { claim: Claim::Bare, .. } => {
            Fault::new(format!("{} stands alone, so it is a total, but {sums}", cell.shown(stated)), IF_DATA)
        }
        _ => Fault::new(
            format!("{} is a total, but {sums}", cell.shown(stated)),
            "rows may be missing or added: export the file again; if it is a total of something else, `exclude` its row",
        ),
    }
}
