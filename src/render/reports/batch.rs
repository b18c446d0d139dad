//! The next batch in brief, for the terminal and the packet alike.
//!
//! A table here has a limit on its rows. What matters most comes first, totals cover every row, and a note says how
//! many rows are left out and where they are.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::book_changes;
use super::checklist::listing;
use super::closed;
use crate::base::message::{Flag, Reader, Step, ToFact, counted, say};
use crate::base::money::Money;
use crate::base::names::{FundId, RuleId, Word, words};
use crate::base::problem::Problem;
use crate::base::table::RowSubject;
use crate::base::table::{Cell, Section, Table, cells};
use crate::base::wording::{count, list, some};
use crate::input::Proof;
use crate::ledger::journal::{Account, Line};
use crate::measure::run::Run;
use crate::register::BookChanges;
use crate::register::{Change, ChangeKind, InputChange, Register, Review};
use crate::review::checklist::{Checklist, Status};
use crate::review::file_list;

pub const IN_DETAIL: Step = Step::ReviewInDetail;
/// Until the batch is approved, these items of the checklist are bound to warn.
const AFTER_APPROVAL: [&str; 2] = ["approved", "locked"];
const MOST_FINDING_ROWS: usize = 6;
const MOST_FILES: usize = 6;
const MOST_FUND_COLUMNS: usize = 5;

/// Keeps so many rows of each table, and its totals.
pub fn abridged(mut section: Section, most: usize, rest_is_in: impl ToFact) -> Section {
    let mut left_out = 0;
    for table in &mut section.tables {
        let mut seen = 0;
        table.rows.retain(|row| {
            seen += usize::from(!row.total);
            row.total || seen <= most
        });
        left_out += seen.saturating_sub(most);
    }
    if left_out > 0 {
        section
            .notes
            .insert(0, say!("Not shown: {rows}. See {rest_is_in}.", rows = counted(left_out, "more row"), rest_is_in));
    }
    section
}

/// For the book's last year, and then for any earlier one that has changes.
pub fn checklists(run: &Run, register: &Register, review: &Review) -> Result<Vec<Checklist>, Problem> {
    let heading = &run.book.heading;
    let changed = review.changes.iter().map(|change| heading.calendar.year_of(change.voucher.belongs));
    let years: BTreeSet<_> = changed.chain([heading.last_year()]).collect();
    years.into_iter().rev().map(|year| Checklist::so_far(run, register, year)).collect()
}

/// Only the failures and warnings that an approver should weigh.
pub fn doubts(checklist: &Checklist) -> Checklist {
    let items = checklist
        .to_do()
        .filter(|item| item.finding.status != Status::Manual && !AFTER_APPROVAL.contains(&item.id.as_str()));
    Checklist { year: checklist.year, date: checklist.date, items: items.cloned().collect(), schedules: Vec::new() }
}

pub fn doubts_section(checklist: &Checklist) -> Option<Section> {
    let doubts = doubts(checklist);
    let title = format!("Failures and warnings of the checklist at {}", checklist.date);
    if doubts.items.is_empty() {
        return None;
    }
    let (items, figures) = listing(&doubts.items);
    let mut section = abridged(Section { title, tables: figures, notes: Vec::new() }, MOST_FINDING_ROWS, Step::Close);
    section.tables.insert(0, items);
    Some(section)
}

/// The changes that one rule made.
pub struct RuleChanges<'a> {
    pub name: &'a str,
    pub changes: Vec<&'a Change<'a>>,
}

impl RuleChanges<'_> {
    pub fn debits(&self) -> Money {
        self.changes.iter().map(|change| change.voucher.entry.total()).sum()
    }
}

/// The changes of each rule, the largest first. A kind is named by its rule's description, or by its id if all its
/// entries are withdrawn.
pub fn kinds<'a>(run: &'a Run, review: &'a Review) -> Vec<RuleChanges<'a>> {
    let mut by_rule: BTreeMap<&RuleId, Vec<&Change>> = BTreeMap::new();
    for change in &review.changes {
        by_rule.entry(change.voucher.entry.rule()).or_default().push(change);
    }
    let mut kinds = Vec::new();
    for (id, changes) in by_rule {
        let is_generated = changes.iter().any(|change| change.generated.is_some());
        let name = match run.book.rules.rule(id) {
            Some(rule) if is_generated => rule.purpose.description.as_str(),
            _ => id.as_str(),
        };
        kinds.push(RuleChanges { name, changes });
    }
    kinds.sort_by_cached_key(|kind| Reverse(kind.debits()));
    kinds
}

/// A review, with the run that it is of.
#[derive(Clone, Copy)]
pub struct Brief<'a> {
    pub run: &'a Run,
    pub review: &'a Review<'a>,
}

impl<'a> Brief<'a> {
    fn lines(self) -> impl Iterator<Item = &'a Line> {
        self.review.changes.iter().flat_map(|change| change.voucher.entry.lines())
    }

    /// What the changes add to the net cost of the years that they belong to.
    pub fn net_cost<'c>(self, changes: impl IntoIterator<Item = &'c Change<'c>>) -> Money {
        let lines = changes.into_iter().flat_map(|change| change.voucher.entry.lines());
        lines.filter(|line| self.run.book.rules.chart.is_net_cost(line.book_account())).map(|line| line.amount).sum()
    }

    /// Debits and credits are given beside the net, since a move between funds or cost centers nets to nothing.
    pub fn effect(self, most: usize) -> Option<Section> {
        let mut sums: BTreeMap<&Account, [Money; 2]> = BTreeMap::new();
        for line in self.lines() {
            sums.entry(&line.account).or_default()[usize::from(line.amount.is_negative())] += line.amount.abs();
        }
        let mut table = Table::new("", &["Account", "Title", "Debits", "Credits", "Net Dr (Cr)"]);
        let row = |number: &str, title: String, [debits, credits]: [Money; 2]| {
            cells![number, title, debits, credits, Cell::Balance(debits - credits)]
        };
        for is_budgetary in [false, true] {
            let set = Vec::from_iter(sums.iter().filter(|(account, _)| account.is_budgetary() == is_budgetary));
            let Some((first, _)) = set.first() else { continue };
            for &(account, &sides) in &set {
                table.row_about(
                    RowSubject::account(&account.number),
                    row(account.number.as_str(), account.short_title(), sides),
                );
            }
            let totals = [0, 1].map(|side| set.iter().map(|(_, sides)| sides[side]).sum());
            let is_federal = self.run.book.federal().is_some();
            table.total(row(
                "",
                if is_federal { format!("Total, {}", first.set()) } else { "Total".to_owned() },
                totals,
            ));
        }
        (!sums.is_empty()).then(|| abridged(Section::of("Effect by account", table), most, IN_DETAIL))
    }

    /// A column for each fund; with many funds, the last column holds the rest.
    pub fn effect_by_fund(self, most: usize) -> Option<Section> {
        let effect = self.review.net_effect();
        let mut funds: Vec<&FundId> = effect.funds().filter(|fund| effect.of(fund).next().is_some()).collect();
        funds.sort_by_cached_key(|fund| Reverse(effect.of(fund).filter_map(Line::debit).sum::<Money>()));
        let mut names: Vec<String> = funds.iter().map(ToString::to_string).collect();
        if let Some(rest) = names.len().checked_sub(MOST_FUND_COLUMNS).filter(|&rest| rest > 1) {
            names.splice(MOST_FUND_COLUMNS.., [count(rest, "other fund")]);
        }
        let mut sums: BTreeMap<(bool, &Account), Vec<Money>> = BTreeMap::new();
        for (index, fund) in funds.iter().enumerate() {
            for line in effect.of(fund) {
                let row = sums.entry((line.account.is_budgetary(), &line.account));
                row.or_insert_with(|| vec![Money::ZERO; names.len()])[index.min(names.len() - 1)] += line.amount;
            }
        }
        let columns = ["Account", "Title"].into_iter().chain(names.iter().map(String::as_str));
        let mut table = Table::new("", &Vec::from_iter(columns));
        for ((_, account), amounts) in sums {
            let mut cells = cells![account.number.as_str(), account.short_title()];
            cells.extend(amounts.into_iter().map(|net| Cell::from((!net.is_zero()).then_some(Cell::Balance(net)))));
            table.row_about(RowSubject::account(&account.number), cells);
        }
        (!funds.is_empty()).then(|| abridged(Section::of("Net effect by fund, Dr (Cr)", table), most, IN_DETAIL))
    }

    pub fn by_kind(self, most: usize) -> Option<Section> {
        let mut table = Table::new("", &["Kind", "New", "Changed", "Withdrawn", "Debits", "Net cost, up (down)"]);
        let row = |kind: &RuleChanges| {
            let counts = ChangeKind::ALL.iter().map(|&wanted| {
                let found = kind.changes.iter().filter(|change| change.kind == wanted).count();
                Cell::from(found)
            });
            let amounts = cells![kind.debits(), Cell::Balance(self.net_cost(kind.changes.iter().copied()))];
            cells![kind.name].into_iter().chain(counts).chain(amounts).collect()
        };
        kinds(self.run, self.review).iter().for_each(|kind| table.row(row(kind)));
        table.total(row(&RuleChanges { name: "Total", changes: self.review.changes.iter().collect() }));
        (!self.review.changes.is_empty()).then(|| abridged(Section::of("Entries by kind", table), most, IN_DETAIL))
    }

    /// A table of the wanted changes, the largest first.
    fn entries(self, wanted: impl Fn(&Change) -> bool) -> Option<Table> {
        let mut changes: Vec<&Change> = self.review.changes.iter().filter(|change| wanted(change)).collect();
        changes.sort_by_cached_key(|change| Reverse(change.voucher.entry.total()));
        let columns = ["Entry", "Change", "Belongs to", "Fund", "Debits", "Net cost", "Description"];
        let mut table = Table::new("", &columns);
        for &change in &changes {
            let voucher = &change.voucher;
            let subject = RowSubject { entry: Some(voucher.original.clone()), ..RowSubject::default() };
            table.row_about(
                subject,
                cells![
                    voucher.original.as_str(),
                    change.kind.word(),
                    voucher.belongs,
                    voucher.entry.fund().as_str(),
                    voucher.entry.total(),
                    Cell::Balance(self.net_cost([change])),
                    change.generated.unwrap_or(&voucher.entry).description(),
                ],
            );
        }
        if changes.len() > 1 {
            let debits: Money = changes.iter().map(|change| change.voucher.entry.total()).sum();
            let cost = Cell::Balance(self.net_cost(changes.iter().copied()));
            table.total(cells![format!("Total of {}", changes.len()), "", "", "", debits, cost]);
        }
        (!changes.is_empty()).then_some(table)
    }

    /// Whether it changes or withdraws an approved entry. Prior-year adjustments are listed by themselves.
    pub fn is_adjustment(self, change: &Change) -> bool {
        change.kind != ChangeKind::New && !change.voucher.is_prior_year(self.run.book.heading.calendar)
    }

    /// The inputs that changed, and the approved entries that are adjusted or withdrawn because of it.
    pub fn changed(self, most: usize, rest_is_in: impl ToFact) -> Section {
        let adjusted = self.entries(|change| self.is_adjustment(change));
        let mut section =
            Section { title: "What changed, and why".to_owned(), tables: Vec::from_iter(adjusted), notes: Vec::new() };
        for (status, label) in [
            (InputStatus::Changed, "Changed inputs"),
            (InputStatus::New, "New inputs"),
            (InputStatus::Dropped, "No longer read"),
        ] {
            let files = self.review.changed_inputs().filter(|(_, input)| input_status(input) == status);
            let files: Vec<_> = files.map(|(file, _)| file).collect();
            section.add_notes((!files.is_empty()).then(|| format!("{label}: {}.", some(&files, MOST_FILES))));
        }
        if section.notes.is_empty() && self.review.is_empty() {
            section.add_note("No input file has changed.");
        } else if section.notes.is_empty() {
            section.add_note(say!(
                "No input file has changed: the cause may be a later {through}, a lock or a new release.",
                through = Flag::Through
            ));
        }
        let new = || self.review.changes.iter().filter(|change| change.kind == ChangeKind::New);
        let days = || new().map(|change| change.voucher.belongs);
        section.add_notes(days().min().zip(days().max()).map(|(first, last)| {
            let when = if first == last { first.to_string() } else { format!("{first} to {last}") };
            let cost = Cell::Balance(self.net_cost(new()));
            format!("{} for {when}, with a net cost of {cost}.", count(new().count(), "new entry"))
        }));
        if new().count() == self.review.changes.len() && self.review.next_batch > 1 {
            section.add_note("No approved entry is changed or withdrawn.".to_owned());
        }
        section.add_notes(substitutions(self.lines()).map(|said| format!("Late entries take {said}.")));
        abridged(section, most, rest_is_in)
    }

    /// How the book's text differs from that of the last batch, if it does.
    pub fn book_changes(self, reader: Reader, most: usize, rest_is_in: impl ToFact) -> Option<Section> {
        let section = Section { title: "What changed in the book".to_owned(), ..Section::default() };
        Some(match &self.review.book_changes {
            BookChanges::None => return None,
            BookChanges::Unknown(why) => section.note(say!("This cannot be shown: {why}.", why)),
            BookChanges::Known(changes) if changes.is_empty() => section.note("Only comments or layout."),
            BookChanges::Known(changes) => {
                abridged(Section { tables: vec![book_changes(changes, reader)], ..section }, most, rest_is_in)
            }
        })
    }

    /// The effect of prior-year adjustments on each year, and then the adjustments themselves.
    pub fn prior_years(self, most: usize, rest_is_in: impl ToFact) -> Option<Section> {
        let mut section = closed::prior_years(self.run, self.review)?;
        let calendar = self.run.book.heading.calendar;
        let Some(each) = self.entries(|change| change.voucher.is_prior_year(calendar)) else { return Some(section) };
        let each = abridged(Section::of("", each), most, rest_is_in);
        section.tables.extend(each.tables);
        section.notes.splice(..0, each.notes);
        Some(section)
    }
}

/// As "465000 for 461000, 498100 for 490100".
pub fn substitutions<'a>(lines: impl Iterator<Item = &'a Line>) -> Option<String> {
    let pairs: BTreeSet<_> =
        lines.filter_map(|line| Some((line.account(), &line.stands_for.as_ref()?.number))).collect();
    (!pairs.is_empty()).then(|| list(pairs.iter().map(|(taken, own)| format!("{taken} for {own}")), ", "))
}

words! {
    InputStatus { New = "new", Dropped = "no longer read", Unchanged = "unchanged", Changed = "changed" }
}

fn input_status(InputChange { then, now }: &InputChange) -> InputStatus {
    match (then, now) {
        (None, _) => InputStatus::New,
        (_, None) => InputStatus::Dropped,
        _ if then == now => InputStatus::Unchanged,
        _ => InputStatus::Changed,
    }
}

/// Each file with its proof and its hash, those that changed first.
pub fn inputs(run: &Run, review: &Review) -> Section {
    let mut proofs: BTreeMap<Arc<str>, Proof> = BTreeMap::new();
    for file in file_list::inputs(run) {
        proofs.entry(file.name).and_modify(|known| *known = file.proof.min(*known)).or_insert(file.proof);
    }
    let mut table = Table::new("", &["File", "Since the last approval", "Proof", "SHA-256"]);
    let unchanged = review.inputs.iter().filter(|(_, input)| input.then == input.now);
    for (file, input) in review.changed_inputs().chain(unchanged) {
        let proof = proofs.get(file.as_str()).map(|proof| proof.word());
        table.row(cells![
            file.as_str(),
            input_status(input).word(),
            proof,
            input.now.as_deref().or(input.then.as_deref())
        ]);
    }
    Section::of("Inputs", table)
}
