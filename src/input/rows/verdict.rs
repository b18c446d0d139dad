//! What follows from the arithmetic of a file's totals: rows to leave out, doubts and refusals.

use std::collections::{BTreeMap, BTreeSet};

use super::cells::blank;
use super::faults::{At, Faults, Topic};
use super::look::Claim;
use super::outline::{Hint, Marks, Outline, Part, Role};
use super::suspects::{Suspects, suspects};
use super::totals::{Proof, prove};
use crate::input::layout::{AmountCell, Layout};
use crate::input::shape::Shape;
use crate::input::value::label::TotalLabel;
use crate::problem::{Code, Fault, Severity};
use crate::wording::count;

const IF_DATA: &str = "if the row is no total, fill in one of its other cells; a date or code that is as above can be given by `fill_down`";
const SETTLE_IT: &str =
    "if it is a total, label it \"Total\" or `exclude` it; if it is not, a `control` total in the book settles that";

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
        let Some(lead) = self.layout.lead() else { return verdict };
        let can_hide = self.layout.account.is_none();
        let hidden = |unlabelled| if can_hide { self.suspects(lead, unlabelled) } else { Suspects::new() };
        let as_totals = |found: Suspects, labelled| {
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

    /// A row is tried by its first amount. One that names nobody and lacks that amount is tried by its others.
    fn suspects(&self, lead: usize, unlabelled: bool) -> Suspects {
        let mut found = suspects(self.outline, lead, unlabelled);
        if unlabelled && !found.is_empty() {
            self.drop_disproved(lead, &mut found);
        }
        let leads = self.outline.column(lead);
        let lacks_it = |index: usize| leads[index] == 0 && self.outline.parts[index].is_unnamed();
        if unlabelled && self.layout.is_by_person && (0..leads.len()).any(lacks_it) {
            let others = self.layout.summed().skip(1).flat_map(|column| suspects(self.outline, column, true));
            found.extend(others.filter(|&(index, rows)| lacks_it(index) && rows > 2));
        }
        found
    }

    /// A row that has all that its neighbours have is no total if another of its amounts is no sum, nor if it has an id
    /// and the file's totals count it.
    fn drop_disproved(&self, lead: usize, found: &mut Suspects) {
        let is_named = |index: usize| self.outline.parts[index].marks().is_some_and(|marks| marks.is_named);
        let agrees =
            |without: &Suspects| prove(self.outline, lead, without).values().all(|proof| proof.rows().is_some());
        if agrees(&Suspects::new()) && !agrees(found) {
            found.retain(|&index, _| !is_named(index));
        }
        let mut as_totals = self.outline.clone();
        for &index in found.keys() {
            as_totals.parts[index].role = Role::Total { claim: Claim::Bare, stated: u64::MAX, is_named: false };
        }
        for column in self.layout.summed().skip(1) {
            let amounts = self.outline.column(column);
            for (index, proof) in prove(&as_totals, column, &Suspects::new()) {
                let is_a_sum = proof.rows().is_some_and(|rows| rows > 1 || found.get(&index) == Some(&1));
                if !is_a_sum && amounts[index] != 0 && (is_named(index) || !self.layout.is_by_person) {
                    found.remove(&index);
                }
            }
        }
    }

    /// The last total, if totals stand below their rows and no date or code could tell a footer from data.
    fn foot(&self) -> Option<usize> {
        let is_total = |part: &Part| matches!(part.role, Role::Total { stated: 1.., .. });
        let first = self.outline.parts.iter().find(|part| part.role != Role::Break)?;
        let is_told = !self.layout.vital.is_empty() || is_total(first);
        self.outline.parts.iter().rposition(is_total).filter(|_| !is_told)
    }

    /// Rows that are counted, though they have a mark of a total.
    fn doubt(&self, lead: usize, suspects: &Suspects, doubts: &mut Faults) {
        let mut before = None;
        let has_id = |part: &Part| matches!(part.role, Role::Run | Role::Row(Marks { is_named: true, .. }));
        let last_with_id = self.outline.parts.iter().rposition(has_id).filter(|_| self.layout.is_by_person);
        let foot = self.foot();
        let amounts = self.outline.column(lead);
        let people = || self.outline.parts.iter().zip(&amounts).filter(|(part, _)| has_id(part));
        let paid: i128 = people().map(|(_, &cents)| i128::from(cents).abs()).sum();
        let rows: i128 = people().map(|(part, _)| i128::from(part.rows)).sum();
        for (index, (part, cents)) in self.outline.parts.iter().zip(amounts.iter().copied()).enumerate() {
            let Role::Row(marks) = part.role else { continue };
            let above = before.replace(marks).filter(|above: &Marks| above.when == marks.when);
            let is_same_day = above.is_some();
            let follows_own_row =
                above.is_some_and(|above| marks.is_named && above.keys[0] == marks.keys[0] && above.hint.is_none());
            // A new hire may have no id yet, but is not paid twice the average.
            let is_unlike_a_person = marks.hint.is_some() || i128::from(cents) * rows.max(2) >= 2 * paid;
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
                None if last_with_id.is_some_and(|last| last < index) && cents != 0 && is_unlike_a_person => {
                    "names no employee and stands below all that do, as a summary would".to_owned()
                }
                None if foot.is_some_and(|foot| foot < index) && !marks.is_named && cents != 0 => {
                    "stands below the file's last total, as a footer would".to_owned()
                }
                None if marks.hint == Some(Hint::Gross) && follows_own_row => {
                    "is labelled as the gross pay of the employee in the row above".to_owned()
                }
                None if marks.hint == Some(Hint::AnotherSpan) && cents != 0 => {
                    "is labelled as the year to date, or another span than the period".to_owned()
                }
                None => continue,
            };
            doubts.add(Topic::new(severity, Code::TotalRow, None), part.at, &index.to_string(), || {
                Fault::new(
                    format!("this row of {} reads as data, but it {why}", self.layout.amounts[lead].shown(cents)),
                    if severity == Severity::Error {
                        SETTLE_IT.to_owned()
                    } else {
                        format!("it is counted: {SETTLE_IT}")
                    },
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
        let like_data = self.like_data();
        for (index, (amount, proof)) in first_proofs {
            self.remark_on(index, &amount, proof, like_data.contains(&index), &mut verdict.faults);
        }
        verdict.is_unsettled |= wrong.has_errors();
        // A row of data that lacks a cell puts every total out, and is the thing to mend.
        if !verdict.faults.has_errors() {
            verdict.faults.merge(wrong);
        }
    }

    /// The totals that could be data: they only repeat the row above, have a rate of their own, or lack nothing.
    fn like_data(&self) -> BTreeSet<usize> {
        let Judge { outline, layout, .. } = *self;
        let columns = Vec::from_iter(layout.summed().map(|column| outline.column(column)));
        let repeats = |&index: &usize| {
            matches!([outline.parts[index - 1].role, outline.parts[index].role], [Role::Row(_), Role::Total { .. }])
                && columns.iter().all(|amounts| amounts[index - 1] == amounts[index])
        };
        let rates = (0..layout.amounts.len()).filter(|&column| layout.amounts[column].is_rate);
        let proofs = rates.flat_map(|column| prove(outline, column, &Suspects::new()));
        let own_rates = proofs.filter(|(_, proof)| proof.rows().is_none()).map(|(index, _)| index);
        // Where the book gives every date and code, an amount is all that a row of pay needs.
        let needs_no_more = layout.is_of_a_period && layout.vital.is_empty();
        let complete = (0..outline.parts.len()).filter(|_| needs_no_more);
        (1..outline.parts.len()).filter(repeats).chain(own_rates).chain(complete).collect()
    }

    fn remark_on(&self, index: usize, amount: &str, proof: Proof, is_like_data: bool, faults: &mut Faults) {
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
            (Claim::Bare | Claim::Lacking(_), Proof::Sums { rows })
                if (rows == 1 || is_like_data) && !self.has_sure_subtotals(claim) =>
            {
                let which = if rows == 1 { "the one" } else { "the sum of those" };
                warn(
                    format!(
                        "this row of {amount} has little but amounts and equals {which} beside it, so it is taken for a total"
                    ),
                    &format!("{IF_DATA}; if it is one, label it \"Total\""),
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
            let could_be_somebodys = stated % 100 == 0 && (100_000_000..1_000_000_000).contains(&(stated / 100));
            let amount = if could_be_somebodys { "this number".to_owned() } else { cell.shown(stated) };
            Fault::new(format!("{amount} stands alone, so it is a total, but {sums}"), IF_DATA)
        }
        _ => Fault::new(
            format!("{} is a total, but {sums}", cell.shown(stated)),
            "rows may be missing or added: export the file again; if it is a total of something else, `exclude` its row",
        ),
    }
}
