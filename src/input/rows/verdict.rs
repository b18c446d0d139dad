//! What follows from the arithmetic of a file's totals: rows to leave out, doubts and refusals.

use std::collections::{BTreeMap, BTreeSet};

use super::cells::blank;
use super::coverage::{is_covered, stacked_totals, totals_repeat};
use super::faults::{At, Faults, Topic};
use super::look::Claim;
use super::outline::{Marks, Outline, Role, Total};
use super::screen::Screen;
use super::sums::{Sums, labelled_totals};
use super::suspects::SuspectSearch;
use super::totals::{Agreement, agreements, all_agree};
use crate::base::message::{Fact, Message, Reading, counted, say};
use crate::base::problem::{Code, Fault, Severity};
use crate::input::layout::{AmountCell, Layout};
use crate::input::shape::Shape;
use crate::input::value::label::TotalLabel;

fn if_data() -> Message {
    say!(
        "if the row is no total, fill in one of its other cells; a date or code that is as above \
         can be given by `fill_down`"
    )
    .leading_to(Reading::Shape)
}

fn if_total() -> Message {
    say!("if it is a total, label it \"Total\" or `exclude` it").leading_to(Reading::Exclusions)
}

/// What was learnt of the rows that read as data.
#[derive(Default)]
pub struct TotalsFound {
    /// Those that are totals.
    pub totals: BTreeMap<At, Claim>,
    /// About those that are counted, and may be totals.
    pub doubts: Faults,
}

pub struct Verdict {
    pub faults: Faults,
    /// The file's totals cover all its rows, and agree.
    pub adds_up: bool,
}

pub struct Judge<'a> {
    pub outline: &'a Outline,
    pub screen: &'a Screen,
    pub layout: &'a Layout,
    pub shape: &'a Shape,
}

impl Judge<'_> {
    fn search<'a>(&'a self, lead: usize, labelled: &'a Sums) -> SuspectSearch<'a> {
        SuspectSearch { outline: self.outline, layout: self.layout, lead, labelled }
    }

    /// Whether the outline's runs may hide a total, or the place where one begins.
    pub fn needs_every_row(&self) -> bool {
        let Judge { outline, screen, layout, .. } = *self;
        if !outline.has_runs() {
            return false;
        }
        let Some(lead) = layout.lead_of_hidden_totals() else {
            return !layout.summed().all(|column| all_agree(outline, column, &Sums::new()));
        };
        let labelled = labelled_totals(outline, lead);
        let proved = BTreeSet::from_iter(labelled.keys().map(|&index| outline.parts[index].at));
        let search = self.search(lead, &labelled);
        !layout.summed().all(|column| all_agree(outline, column, &labelled))
            || screen.passed().any(|at| !proved.contains(&at))
            || screen.last().is_some_and(|cents| search.is_half_of_all(cents))
            || outline.rows().any(|(index, marks)| self.is_an_odd_claim(marks) && !labelled.contains_key(&index))
            || (layout.is_by_person && !search.unnamed_sums().is_empty())
    }

    /// A row that has the label of a total, and lacks the id that other rows have.
    fn is_an_odd_claim(&self, marks: &Marks) -> bool {
        marks.label > TotalLabel::No && !marks.is_named && self.layout.is_by_person
    }

    /// Finds the totals among the rows that read as data.
    pub fn find(&self) -> TotalsFound {
        let Judge { outline, screen, layout, .. } = *self;
        let mut finding = TotalsFound::default();
        let Some(lead) = layout.lead_of_hidden_totals() else { return finding };
        let labelled = labelled_totals(outline, lead);
        let search = self.search(lead, &labelled);
        let mut suspects = if outline.has_runs() { Sums::new() } else { search.suspects(&screen.largest().collect()) };
        let left_out = self.left_out(&search, &suspects);
        if !left_out.is_empty() {
            suspects.clear();
        } else if is_covered(outline, &[lead], &labelled, &[]) {
            // A suspect that has an id, and that the file's own total counts, is an employee's pay.
            suspects.retain(|&index, _| outline.parts[index].marks().is_some_and(|marks| !marks.is_named));
        }
        for (index, marks) in outline.rows() {
            let at = outline.parts[index].at;
            if labelled.contains_key(&index) {
                finding.totals.insert(at, Claim::Labelled);
            } else if left_out.contains_key(&index) {
                finding.totals.insert(at, Claim::Uncounted);
            } else if let Some(why) = self.doubt(marks, suspects.get(&index).copied()) {
                let amount = layout.amounts[lead].shown(outline.cents(index, lead));
                let cause =
                    say!(counted_row_like_a_total = "this row of {amount} reads as data, but it {why}", amount, why);
                let remedy = say!(
                    "it is counted: {if_total}; if it is not, a `control` total in the book settles that",
                    if_total = if_total()
                )
                .leading_to(Reading::ControlTotal);
                let topic = Topic::new(Severity::Warning, Code::TotalRow, None);
                finding.doubts.add(topic, at, &index.to_string(), || Fault::new(cause, remedy));
            }
        }
        finding
    }

    /// The unlabelled sums, if one of the file's own totals agrees, or reaches further, only without them.
    fn left_out(&self, search: &SuspectSearch, suspects: &Sums) -> Sums {
        let SuspectSearch { outline, lead, labelled, .. } = *search;
        let with = agreements(outline, lead, labelled);
        let agreed = with.values().all(|agreement| agreement.rows().is_some());
        if with.is_empty() || outline.has_runs() || (agreed && is_covered(outline, &[lead], labelled, &[])) {
            return Sums::new();
        }
        // A total may equal some of the rows by chance, so one that then covers them all is the better reading.
        let mut partial = None;
        for sums in search.explanations(suspects) {
            let mut totals = labelled.clone();
            totals.extend(&sums);
            let without = agreements(outline, lead, &totals);
            let is_better = with.values().zip(without.values()).any(|(with, without)| with.rows() < without.rows());
            if !is_better || without.values().any(|agreement| agreement.rows().is_none()) {
                continue;
            }
            if is_covered(outline, &[lead], &totals, &[]) {
                return sums;
            }
            if !agreed || sums == *suspects {
                partial.get_or_insert(sums);
            }
        }
        partial.unwrap_or_default()
    }

    /// Why a row that is counted may be a total. A suspect sums so many rows.
    fn doubt(&self, marks: &Marks, summed: Option<u64>) -> Option<Message> {
        match summed.map(|rows| counted(rows, "row")) {
            Some(rows) if self.layout.person.is_some() && !marks.is_named => {
                Some(say!(sum_without_id = "names no employee and equals the sum of {rows} beside it", rows))
            }
            Some(rows) => Some(say!(
                sum_of_neighbours =
                    "equals the sum of {rows} beside it, alone or with its neighbours, as a total would",
                rows
            )),
            None if self.is_an_odd_claim(marks) => Some(say!(
                label_without_sum = "is labelled like a total, though it is not the sum of the rows beside it"
            )),
            None => None,
        }
    }

    /// Checks each total, once all are known.
    pub fn check(&self) -> Verdict {
        let Judge { outline, layout, .. } = *self;
        let mut wrong = Faults::default();
        // For each total, an amount that fails, or else its first.
        let mut deciding: BTreeMap<usize, (usize, Agreement)> = BTreeMap::new();
        for column in layout.summed() {
            let cell = &layout.amounts[column];
            for (index, agreement) in agreements(outline, column, &Sums::new()) {
                let known = deciding.entry(index).or_insert((column, agreement));
                let Agreement::Fails { since, above } = agreement else { continue };
                *known = (column, agreement);
                let part = &outline.parts[index];
                let topic = Topic::new(Severity::Error, Code::TotalRow, Some(cell.cell));
                wrong.add(topic, part.at, &index.to_string(), || {
                    mismatch(cell, part.role, outline.cents(index, column), since, above)
                });
            }
        }

        let mut faults = Faults::default();
        let mut doubtful = Vec::new();
        for (index, total) in outline.totals() {
            let Some(&(column, agreement)) = deciding.get(&index) else { continue };
            let at = outline.parts[index].at;
            let Agreement::Sums { rows } = agreement else {
                if let Claim::Lacking(cell) = total.claim {
                    faults.add(Topic::new(Severity::Error, Code::BadValue, Some(cell)), at, "", || self.lacking(cell));
                }
                continue;
            };
            let amount = layout.amounts[column].shown(outline.cents(index, column));
            if let Some(fault) = self.warning(total, &amount, rows) {
                faults.add(Topic::new(Severity::Warning, Code::TotalRow, None), at, &index.to_string(), || fault);
                if total.claim != Claim::Labelled {
                    doubtful.push(index);
                }
            }
        }
        // A row of data that lacks a cell puts every total out, and is the thing to mend.
        if !faults.has_errors() {
            faults.merge(wrong);
        }
        doubtful.extend(stacked_totals(outline));
        doubtful.sort_unstable();
        let columns = layout.to_be_covered(self.shape);
        // Without ids, nothing else tells a report that is pasted twice from people on one grade.
        let may_be_doubled = !layout.is_by_person && totals_repeat(outline, &columns);
        let adds_up = !faults.has_errors()
            && !columns.is_empty()
            && !may_be_doubled
            && is_covered(outline, &columns, &Sums::new(), &doubtful);
        Verdict { faults, adds_up }
    }

    /// The refusal of a row that lacks a date or a code, and is no total.
    fn lacking(&self, cell: usize) -> Fault {
        let name = self.layout.found.column_of(cell).map_or("", |column| self.shape.columns[column].key.name);
        let Fault { cause, remedy } = blank(name);
        Fault::new(
            format!("a blank or a word {cause}, and the row is no total of the rows beside it"),
            say!("if it is a summary line, `exclude` it; if it is data, {remedy}", remedy)
                .leading_to(Reading::Exclusions),
        )
    }

    /// What is said of a total that equals so many rows, if it could be data.
    fn warning(&self, total: &Total, amount: &Fact, rows: u64) -> Option<Fault> {
        match total.claim {
            Claim::Bare | Claim::Lacking(_) if rows == 1 && !self.ends_with_a_labelled_total() => Some(Fault::new(
                say!(
                    total_of_one_row = "this row of {amount} has little but amounts and equals the one beside \
                         it, so it is taken for a total",
                    amount
                ),
                say!("{if_data}; if it is one, label it \"Total\"", if_data = if_data()),
            )),
            Claim::Uncounted => Some(Fault::new(
                say!(
                    unlabelled_total_left_out = "this row of {amount} is not counted: it sums the rows beside it, and the \
                         file's totals leave it out",
                    amount
                ),
                if_total(),
            )),
            Claim::Labelled if total.is_named => Some(Fault::new(
                say!(
                    total_with_id = "this row of {amount} names an employee, but is labelled as a total and \
                         adds up, and so is not counted",
                    amount
                ),
                say!("if it is pay, take the word \"total\" out of it; if it is a total, `exclude` it")
                    .leading_to(Reading::Exclusions),
            )),
            _ => None,
        }
    }

    /// A labelled total at the end agrees without the unlabelled ones, which shows that they are totals.
    fn ends_with_a_labelled_total(&self) -> bool {
        let last = self.outline.parts.iter().rfind(|part| part.role != Role::Break);
        last.and_then(|part| part.total()).is_some_and(|total| total.claim == Claim::Labelled)
    }
}

fn mismatch(cell: &AmountCell, role: Role, stated: i64, since: i64, above: i64) -> Fault {
    let mut sums = format!("the rows above it add up to {}", cell.shown(above));
    if since != above {
        sums += &format!(", and those since the last total to {}", cell.shown(since));
    }
    match role {
        Role::Total(Total { claim: Claim::Bare, .. }) => {
            let could_be_somebodys = stated % 100 == 0 && (100_000_000..1_000_000_000).contains(&(stated / 100));
            let amount = if could_be_somebodys { "this number".to_owned() } else { cell.shown(stated).to_string() };
            Fault::new(format!("{amount} stands alone, so it is a total, but {sums}"), if_data())
        }
        _ => Fault::new(
            format!("{} is a total, but {sums}", cell.shown(stated)),
            say!(
                "rows may be missing or added: export the file again; if it is a total of \
                 something else, `exclude` its row"
            )
            .leading_to(Reading::Exclusions),
        ),
    }
}
