//! What a row looks like by its own cells, for the few that are not plainly data.

use std::borrow::Cow;

use super::cells::QUOTE_IT;
use crate::base::problem::Fault;
use crate::input::container::UNCALCULATED;
use crate::input::layout::{DELIMITERS, Layout};
use crate::input::shape::{Holds, Shape};
use crate::input::thresholds::{MOST_REMARK_CELLS, PAGE_DIGITS, SHORTEST_REMARK, SHORTEST_RULE};
use crate::input::value::label::{TotalLabel, is_page_number};
use crate::input::value::spelling::{has_cents, is_value};

#[derive(Debug, PartialEq)]
pub enum RowShape {
    /// Empty, or a ruled line.
    Blank,
    /// The headings or a title again.
    Heading,
    /// Words, such as a report's footer.
    Remark,
    Misshapen(Fault),
    /// This cell, which gives a date or a code or may exclude the row, has a formula and no result.
    Uncalculated(usize),
    /// It cannot be data, so arithmetic must show that it is a total.
    Total(Claim),
    /// It has all that data needs, with whatever label of a total.
    Complete(TotalLabel),
}

/// Why a row is taken for a total.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Claim {
    Labelled,
    /// It has amounts and nothing else.
    Bare,
    /// It lacks the date or code of this cell.
    Lacking(usize),
    /// It reads as data, but is a sum, and the file's own totals agree only without it.
    Uncounted,
}

pub struct RowInspector<'a> {
    pub layout: &'a Layout,
    pub shape: &'a Shape,
    /// The row's cells as text.
    pub cells: &'a [Cow<'a, str>],
}

impl RowInspector<'_> {
    fn text(&self, cell: usize) -> &str {
        self.cells.get(cell).map_or("", |text| text)
    }

    fn holds(&self, cell: usize) -> Option<Holds> {
        self.layout.found.column_of(cell).map(|column| self.shape.columns[column].key.holds)
    }

    pub fn look(&self) -> RowShape {
        let RowInspector { layout, cells, .. } = *self;
        let given: Vec<&str> = cells.iter().map(|text| &**text).filter(|text| !text.is_empty()).collect();
        let is_ruled =
            |text: &&str| text.len() >= SHORTEST_RULE && text.chars().all(|letter| "-=_*+ ".contains(letter));
        if given.iter().all(is_ruled) {
            return RowShape::Blank;
        }
        if let Some(row) = layout.repeated(&Vec::from_iter(cells.iter().map(|text| text.as_bytes()))) {
            let is_lined_up = cells.iter().zip(row).all(|(text, own)| text.is_empty() == own.is_empty());
            return match is_lined_up || !layout.header.written.contains(row) {
                true => RowShape::Heading,
                false => RowShape::Misshapen(Fault::new(
                    "repeats the headings, but in other columns",
                    "line the columns up, or put each block in its own file",
                )),
            };
        }
        let is_labelled = || cells.iter().any(|text| TotalLabel::of(text) >= TotalLabel::Likely);
        if let Some(cell) = layout.deciding().find(|&cell| self.text(cell) == UNCALCULATED && !is_labelled()) {
            return RowShape::Uncalculated(cell);
        }
        let has_account = layout.account.is_some_and(|cell| is_account(self.text(cell)));
        let is_remark = self.is_remark(&given) || self.heads_a_group();
        if (is_remark && !self.has_an_amount()) || self.numbers_a_page(&given) {
            return RowShape::Remark;
        }
        let label = if has_account { TotalLabel::No } else { self.label() };
        if let Some(fault) = self.misshapen(label)
            && !is_remark
        {
            return RowShape::Misshapen(fault);
        }
        match self.lacking() {
            _ if has_account => RowShape::Complete(TotalLabel::No),
            _ if label == TotalLabel::Yes => RowShape::Total(Claim::Labelled),
            _ if self.is_bare() => RowShape::Total(Claim::Bare),
            Some(cell) if self.has_an_amount() && !self.names_somebody() => RowShape::Total(Claim::Lacking(cell)),
            _ => RowShape::Complete(label),
        }
    }

    /// The first date or code that a row of data would have. A word such as "All" is no date.
    pub fn lacking(&self) -> Option<usize> {
        self.layout.required.iter().copied().find(|&cell| match self.holds(cell) {
            Some(Holds::Date) => !self.text(cell).contains(|digit: char| digit.is_ascii_digit()),
            _ => self.text(cell).is_empty(),
        })
    }

    pub fn names_somebody(&self) -> bool {
        self.layout.person.is_some_and(|cell| is_id(self.text(cell)))
    }

    fn has_an_amount(&self) -> bool {
        let is_amount = |text: &str| !text.is_empty() && !text.starts_with(char::is_alphabetic);
        let mut cells = self.layout.amounts.iter().map(|amount| amount.cell);
        cells.any(|cell| is_amount(self.text(cell)) && (cell > 0 || is_value(self.text(cell))))
    }

    fn filled_words(&self) -> impl Iterator<Item = usize> {
        let is_amount = |cell: &usize| self.layout.amounts.iter().any(|amount| amount.cell == *cell);
        (0..self.cells.len()).filter(move |cell| !self.cells[*cell].is_empty() && !is_amount(cell))
    }

    /// A page's header or footer, whatever columns it falls in.
    fn numbers_a_page(&self, given: &[&str]) -> bool {
        let is_split = matches!(given, [.., word, number] if number.len() <= PAGE_DIGITS && is_page_number(&format!("{word} {number}")));
        (is_split || given.iter().any(|text| is_page_number(text)))
            && self.layout.words.iter().any(|&cell| self.text(cell).is_empty())
            && (self.layout.required.is_empty() || self.lacking().is_some())
            && !self.names_somebody()
            && !given.iter().any(|text| has_cents(text) || TotalLabel::of(text) > TotalLabel::No)
    }

    /// A line that gives only what is filled down, above the rows that it is for.
    fn heads_a_group(&self) -> bool {
        let fills_down =
            |cell| self.layout.found.column_of(cell).is_some_and(|column| self.shape.columns[column].fills_down);
        (0..self.cells.len()).all(|cell| self.cells[cell].is_empty() || fills_down(cell))
    }

    /// A row's surest label. Where it stands, and what the row lacks, can make a doubtful one sure.
    fn label(&self) -> TotalLabel {
        let labels = self.cells.iter().enumerate().map(|(cell, text)| match TotalLabel::of(text) {
            TotalLabel::No => TotalLabel::No,
            _ if self.lacking().is_some() && !self.names_somebody() => TotalLabel::Yes,
            _ if matches!(self.holds(cell), Some(Holds::Person | Holds::Date | Holds::Account)) => TotalLabel::Yes,
            TotalLabel::Likely if self.filled_words().count() == 1 => TotalLabel::Yes,
            label => label,
        });
        labels.max().unwrap_or(TotalLabel::No)
    }

    /// A row that cannot be data may also sum columns that are not read, such as hours.
    fn is_bare(&self) -> bool {
        let is_a_sum = |cell| self.holds(cell).is_none() && is_value(self.text(cell)) && self.lacking().is_some();
        let has_meaning =
            |cell| self.layout.found.column_of(cell).is_some_and(|column| self.shape.columns[column].blank.is_some());
        let may_be_blank = self.layout.required.is_empty() && self.layout.words.iter().all(|&cell| has_meaning(cell));
        !may_be_blank && !self.layout.words.is_empty() && self.filled_words().all(is_a_sum)
    }

    fn misshapen(&self, label: TotalLabel) -> Option<Fault> {
        let Layout { header, named, width, .. } = self.layout;
        let cells = self.cells.len();
        let is_beyond = self.cells.iter().skip(*named).any(|text| !text.is_empty());
        let is_short = *width > header.headings.len() && cells < *width && label < TotalLabel::Likely;
        let cause = match cells > *named {
            _ if header.in_workbook || !(is_beyond || is_short || cells > *width) => return None,
            true => format!("has too many cells: {cells} under {named} headings"),
            false => format!("has {cells} cells, but the first row of data has {width}"),
        };
        Some(Fault::new(cause, QUOTE_IT))
    }

    /// Phrases, and values that follow a label, as opposed to a row that was cut short.
    fn is_remark(&self, given: &[&str]) -> bool {
        let is_phrase = |text: &str| {
            (text.contains(' ') || text.starts_with('#') || text.ends_with(':'))
                && !is_value(text)
                && !self.is_whole_row(text)
        };
        match given {
            _ if self.layout.named < 2 => false,
            [lone] => is_phrase(lone) || (lone.len() >= SHORTEST_REMARK && lone.chars().all(char::is_alphabetic)),
            [first, ..] => {
                given.len() <= MOST_REMARK_CELLS
                    && is_phrase(first)
                    && given.windows(2).all(|two| two[0].ends_with(':') || is_phrase(two[1]))
            }
            [] => false,
        }
    }

    /// A row of data that stands in one cell, quoted or with another delimiter.
    fn is_whole_row(&self, text: &str) -> bool {
        DELIMITERS.iter().any(|&delimiter| {
            let parts: Vec<&str> = text.split(char::from(delimiter)).collect();
            let is_foreign = delimiter != self.layout.header.start.delimiter;
            parts.len() > 2
                && (is_foreign || (parts.len() >= self.layout.named && parts.iter().any(|part| is_value(part))))
        })
    }
}

/// "420100 Total Actual Resources" is an account, and "Total 420100" is not.
fn is_account(text: &str) -> bool {
    let mut words = text.split_whitespace();
    let ends = [words.next(), words.next_back()];
    !text.is_empty() && ends.into_iter().flatten().all(|word| TotalLabel::of(word) < TotalLabel::Yes)
}

/// An id has a digit, and does not say "total".
fn is_id(text: &str) -> bool {
    text.contains(|digit: char| ('1'..='9').contains(&digit)) && TotalLabel::of(text) == TotalLabel::No
}
