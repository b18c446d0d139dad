//! The rows of a report that are not pay.

use std::borrow::Cow;

use super::{Stop, Tally};
use crate::input::payroll::column::Column;
use crate::input::payroll::faults::{At, Kind};
use crate::input::payroll::mapping::{HEADCOUNT, Numbers};
use crate::input::payroll::total_rows::Total;
use crate::input::row_kind::{RowKind, TotalLabel, mentions_total};
use crate::input::scan::Row;
use crate::input::spelling::{has_cents, is_value};
use crate::input::workbook::UNCALCULATED;
use crate::input::{cell, limits};
use crate::problem::Severity;

/// One such row is enough to refuse a file, and a cost center named like a total may have millions.
const MOST_SUSPECTS_IN_A_BLOCK: usize = 100;

impl Tally<'_> {
    /// Deals with a row that is not pay. For one that is, gives how much it still looks like a total.
    #[cold]
    pub(super) fn as_pay(&mut self, at: At, row: Row) -> Option<TotalLabel> {
        let cells: Vec<Cow<str>> = row.cells().map(cell::text).collect();
        let is_remark = match self.header.kind_of(&cells) {
            RowKind::Layout => return None,
            RowKind::Misshapen(fault) => {
                self.refuse(at, None, "bad-row", "this row", fault);
                return None;
            }
            RowKind::Remark => self.has_no_number(&cells),
            RowKind::Cells => false,
        };
        let label = self.label(row, &cells);
        let total = Some(label).filter(|&label| label >= self.totals_from);
        match total.or_else(|| self.has_only_amounts(row, &cells).then_some(TotalLabel::No)) {
            Some(_) if is_remark => self.note_unchecked(at, &cells),
            Some(label) => self.note_total(at, row, &cells, label),
            None if is_remark => self.remark(
                at,
                (Severity::Note, "remark"),
                "a line of text is not read as pay",
                "nothing to do if it is a title or a footer",
            ),
            None => {
                if !self.header.in_workbook && cells.len() < self.header.named {
                    self.remark(
                        at,
                        (Severity::Warning, "short-row"),
                        "this row has too few cells; the last ones are read as blank",
                        "check that the file was not cut short, and that no cell is missing from the row",
                    );
                }
                return Some(label);
            }
        }
        None
    }

    fn has_no_number(&self, cells: &[Cow<str>]) -> bool {
        let worded = |text: &Cow<str>| text.is_empty() || text.starts_with(char::is_alphabetic);
        self.mapping.numeric.iter().all(|&(cell, ..)| cell == 0 || cells.get(cell).is_none_or(worded))
    }

    fn remark(&mut self, at: At, (severity, code): (Severity, &'static str), cause: &str, remedy: &str) {
        self.faults.add(Kind { severity, code, cell: None }, at, 1, "", || (cause.into(), remedy.into()));
    }

    /// Of the period and the retirement code, those that the file has and this row leaves blank.
    pub(super) fn blank_keys(&self, row: Row) -> impl Iterator<Item = Column> {
        let blank = move |column: &Column| {
            self.mapping.cells.get(column).is_some_and(|&cell| cell::text(row.cell(cell)).is_empty())
        };
        [Column::PeriodEnd, Column::RetirementCode].into_iter().filter(blank)
    }

    fn column_of(&self, index: usize) -> Option<Column> {
        self.mapping.cells.iter().find(|&(_, &cell)| cell == index).map(|(&column, _)| column)
    }

    fn is_numeric(&self, index: usize) -> bool {
        self.column_of(index).is_some_and(Column::is_numeric)
    }

    /// The filled cells outside the columns of amounts.
    fn words(&self, cells: &[Cow<str>]) -> impl Iterator<Item = usize> {
        (0..cells.len()).filter(move |&index| !self.is_numeric(index) && !cells[index].is_empty())
    }

    /// A row's surest label. Where it stands, and what the row lacks, can make a doubtful one sure.
    fn label(&self, row: Row, cells: &[Cow<str>]) -> TotalLabel {
        let never_says_total =
            |index| matches!(self.column_of(index), Some(Column::EmployeeId | Column::PeriodEnd | Column::PayDate));
        let labels = cells.iter().enumerate().map(|(index, text)| match TotalLabel::of(text) {
            TotalLabel::No => TotalLabel::No,
            _ if self.cannot_be_pay(row) => TotalLabel::Yes,
            // "Sum" is not searched for in rows that are taken on sight, so it counts only in those that never are.
            _ if !mentions_total(text.as_bytes()) => match self.blank_keys(row).next() {
                Some(_) => TotalLabel::Yes,
                None => TotalLabel::No,
            },
            _ if never_says_total(index) || self.words(cells).count() == 1 => TotalLabel::Yes,
            label => label,
        });
        labels.max().unwrap_or(TotalLabel::No)
    }

    fn has_only_amounts(&self, row: Row, cells: &[Cow<str>]) -> bool {
        // A row that cannot be pay may also sum columns that are not read, such as hours.
        let a_sum =
            |index: usize| self.column_of(index).is_none() && is_value(&cells[index]) && self.cannot_be_pay(row);
        let could_be_a_word = |index: usize| !self.is_numeric(index) && !self.header.headings[index].is_empty();
        self.words(cells).all(a_sum) && (0..self.header.named).any(could_be_a_word)
    }

    fn cannot_be_pay(&self, row: Row) -> bool {
        self.blank_keys(row).any(|column| !self.reading.layout.blanks.contains_key(&column))
    }

    fn note_total(&mut self, at: At, row: Row, cells: &[Cow<str>], label: TotalLabel) {
        let known = self.totals.len();
        for &(cell, slot, _) in self.mapping.numeric.iter().filter(|&&(_, slot, _)| slot != HEADCOUNT) {
            let stated =
                |text: &&Cow<str>| !text.is_empty() && TotalLabel::of(text) == TotalLabel::No && **text != UNCALCULATED;
            if let Some(stated) = cells.get(cell).filter(stated).and_then(|_| self.read_number(at, row, cell, false)) {
                let (before, rows_before) = (self.block_sums.either(slot), self.block_sums.rows);
                self.totals.push(Total { at, cell, slot, stated, label, before, rows_before });
            }
        }
        let id = self.mapping.employee_id.and_then(|cell| cells.get(cell));
        let names_somebody = id.is_some_and(|id| !id.is_empty() && TotalLabel::of(id) == TotalLabel::No);
        let doubtful = matches!(label, TotalLabel::Perhaps | TotalLabel::Likely) || names_somebody;
        if self.totals.len() > limits::TOTALS {
            self.stop = self.stop.or(Some((at, Stop::ManyTotals)));
        } else if self.totals.len() == known {
            self.note_unchecked(at, cells);
        } else if doubtful && !self.cannot_be_pay(row) {
            self.remark(
                at,
                (Severity::Warning, "complete-total"),
                "this row has all that pay needs, but is labelled as a total, and so is not counted",
                "if it is pay, take the word \"total\" out of it",
            );
        }
    }

    fn note_unchecked(&mut self, at: At, cells: &[Cow<str>]) {
        if cells.iter().any(|text| has_cents(text)) {
            self.remark(
                at,
                (Severity::Warning, "unchecked-total"),
                "this total is not under a column of amounts, so it is not checked",
                "give it in the book, as control = { gross_pay = \"...\" } under [payroll]",
            );
        }
    }

    /// Remembers a row that was just counted as pay, in case it turns out to sum the rows above it.
    #[cold]
    pub(super) fn suspect(&mut self, at: At, numbers: &Numbers, label: TotalLabel) {
        let full = self.suspects.iter().nth_back(MOST_SUSPECTS_IN_A_BLOCK).is_some_and(|old| old.at.block == at.block);
        let pay = self.mapping.numeric.iter().find(|&&(_, slot, _)| slot != HEADCOUNT && numbers[slot] != 0);
        if let Some(&(cell, slot, _)) = pay.filter(|_| !full) {
            let (stated, rows_before) = (numbers[slot], self.block_sums.rows - 1);
            let before = self.block_sums.either(slot).map(|sum| sum.wrapping_sub(stated));
            self.suspects.push(Total { at, cell, slot, stated, label, before, rows_before });
        }
    }
}
