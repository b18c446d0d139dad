//! Gives each row its kind. Ordinary rows of data are known by a few of their bytes, a stretch at a time; each other
//! row is looked at closely.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::ops::Range;

use super::cells::Cells;
use super::data::{Data, Sink, Values};
use super::exclude::Excluder;
use super::faults::{At, Topic, Unless};
use super::form::{check_shape, ends_early};
use super::inventory::{Counts, RowKind};
use super::look::{Claim, RowInspector, RowShape};
use super::misshapen::{other_code, other_period, this_line};
use super::outline::{Marks, Outline, Role, Stated, Total};
use super::screen::{Reason, Screen};
use super::unread::UnreadSums;
use crate::base::message::{Message, Reading, say};
use crate::base::problem::{Code, Fault, Severity};
use crate::input::container::UNCALCULATED;
use crate::input::grid::{Glimpse, PerRow, Row, STRETCH_ROWS, Stretch};
use crate::input::layout::Layout;
use crate::input::shape::{HiddenRows, Shape};
use crate::input::thresholds::SHORTEST_AMOUNT;
use crate::input::value::cell::{self, HIDDEN};
use crate::input::value::label::{TotalLabel, mentions_total};
use crate::input::value::spelling::{Spelling, has_cents, is_amount};

/// What one reading of a file assumes.
pub struct Plan {
    pub spelling: Spelling,
    /// Every row is a part of the outline by itself.
    pub outlines_all: bool,
    /// Rows that read as data, and were found to be totals.
    pub totals: BTreeMap<At, Claim>,
}

/// What is known of the block being read.
#[derive(Default)]
pub struct Block {
    /// Each of its rows is looked at closely.
    pub is_unusual: bool,
    /// It is the last of a text file, and has no line break at its end.
    pub is_unfinished: bool,
    pub mentions_total: bool,
    pub outlines_all: bool,
    /// Its share of the plan's totals.
    pub totals: BTreeMap<At, Claim>,
}

/// A row that its sheet hides, and that was read for want of a word from the book.
pub struct Hidden {
    pub at: At,
    pub amounts: Vec<i64>,
}

/// How a row is dealt with.
#[derive(Clone, Copy, PartialEq)]
enum Way {
    Data,
    Excluded,
    Closely,
}

pub struct Sorter<'a, S> {
    pub sink: S,
    pub cells: Cells<'a>,
    pub excluder: Excluder<'a>,
    pub block: Block,
    pub outline: Outline,
    pub screen: Screen,
    /// Lines of text that give a date or a code, each with what is wrong with that.
    pub captions: Vec<(At, Message)>,
    pub counts: Counts,
    pub unread: UnreadSums<'a>,
    pub hidden: Vec<Hidden>,
    /// The row that was looked at last is in an unfinished block, and seems to end too soon.
    pub ends_early: Option<Severity>,
    values: Values,
}

impl<'a, S: Sink> Sorter<'a, S> {
    pub fn new(layout: &'a Layout, shape: &'a Shape, plan: &Plan, sink: S) -> Sorter<'a, S> {
        Sorter {
            sink,
            cells: Cells::new(layout, shape, plan.spelling),
            excluder: Excluder::new(&shape.exclude, &layout.excluding, plan.spelling.order, layout.header.epoch),
            block: Block::default(),
            outline: Outline::default(),
            screen: Screen::default(),
            captions: Vec::new(),
            counts: Counts::default(),
            unread: UnreadSums::new(layout, shape, plan.spelling.mark),
            hidden: Vec::new(),
            ends_early: None,
            values: Values::new(layout),
        }
    }

    pub fn stretch(&mut self, first: At, stretch: Stretch) {
        let ways = self.ways(first, stretch);
        for (rows, way) in runs(&ways[..stretch.len()]) {
            let at = first.plus(rows.start);
            let part = stretch.part(rows);
            match way {
                Way::Data => self.data(at, part, TotalLabel::No),
                Way::Excluded => self.leave_out(RowKind::Excluded, at, part),
                Way::Closely => (0..part.len()).for_each(|row| self.sort(at.plus(row), part.part(row..row + 1))),
            }
        }
    }

    fn ways(&mut self, first: At, stretch: Stretch) -> PerRow<Way> {
        let layout = self.cells.layout;
        if self.block.is_unusual || stretch.width != layout.width {
            return [Way::Closely; STRETCH_ROWS];
        }
        let mut ways = [Way::Data; STRETCH_ROWS];
        let mut doubt = |rows: Vec<usize>| rows.into_iter().for_each(|index| ways[index] = Way::Closely);
        let lead = layout.amounts.first().map_or(layout.width, |amount| amount.cell);
        let mut unpaid = failing(stretch, lead, |cell| matches!(cell.first, b'0'..=b'9' | b'$') && cell.length > 0);
        let is_paid = |row: Row| layout.amounts.iter().take(2).any(|amount| starts_an_amount(row.cell(amount.cell)));
        unpaid.retain(|&index| !is_paid(stretch.row(index)));
        doubt(unpaid);
        for &cell in &layout.headless {
            doubt(failing(stretch, cell, |cell| cell.length == 0));
        }
        for &cell in &layout.not_blank {
            let wanted = if layout.dated.contains(&cell) { b'0'..=b'9' } else { b'!'..=u8::MAX };
            doubt(failing(stretch, cell, |cell| cell.last().is_some_and(|last| wanted.contains(&last))));
        }
        if layout.header.in_workbook {
            for cell in layout.deciding() {
                doubt(failing(stretch, cell, |cell| cell.first != b'#'));
            }
        }
        if layout.has_hidden_rows {
            doubt(failing(stretch, 0, |cell| cell.first != HIDDEN));
        }
        if self.block.mentions_total {
            doubt(
                (0..stretch.len()).filter(|&index| mentions_total(stretch.row(index).span(0..layout.width))).collect(),
            );
        }
        if !self.excluder.is_idle() {
            for (index, (way, row)) in ways.iter_mut().zip(stretch.rows()).enumerate() {
                if *way == Way::Data && self.excluder.takes(first.plus(index), row) {
                    *way = Way::Excluded;
                }
            }
        }
        ways
    }

    fn data(&mut self, first: At, stretch: Stretch, label: TotalLabel) {
        let Sorter { values, cells, outline, screen, block, .. } = self;
        let layout = cells.layout;
        values.read_amounts(first, stretch, cells);
        values.read_people(first, stretch, cells);
        for (rows, is_named) in runs(&values.is_named[..stretch.len()]) {
            let at = first.plus(rows.start);
            // An employee's own row may name a cost center such as "Total Force".
            let label = if label == TotalLabel::Perhaps && is_named { TotalLabel::No } else { label };
            let reason = if label > TotalLabel::No {
                Some(Reason::Labelled)
            } else if layout.is_by_person && !is_named {
                Some(Reason::Unnamed)
            } else {
                None
            };
            if block.outlines_all || reason.is_some() {
                for index in rows.clone() {
                    let marks = Marks::of(stretch.row(index), layout, label, is_named);
                    outline.add(first.plus(index), Role::Row(marks), 1, values.of_row(index));
                }
            } else {
                outline.add(at, Role::Run, rows.len(), values.sums(rows.clone()));
            }
            let Some(lead) = layout.lead_of_hidden_totals() else { continue };
            let amounts = &values.amounts[lead][rows.clone()];
            match reason {
                Some(reason) => screen.add_marked(at, reason, amounts),
                None if layout.is_by_person => screen.add(amounts),
                None => screen.add_by_period(at, stretch.part(rows), layout.dated.first().copied(), amounts, is_named),
            }
        }
        self.counts.add(RowKind::Data, stretch.len() as u64);
        self.unread.add(stretch);
        self.sink.take(Data { first, stretch, values }, cells);
    }

    /// `alone` is one row.
    #[cold]
    fn sort(&mut self, at: At, alone: Stretch) {
        let Cells { layout, shape, .. } = self.cells;
        let row = alone.row(0);
        self.cells.at = at;
        let texts: Vec<Cow<str>> = row.cells().map(cell::text).collect();
        let inspector = RowInspector { layout, shape, cells: &texts };
        let look = inspector.look();
        let is_hidden = layout.has_hidden_rows && row.cell(0).starts_with(&[HIDDEN]);
        let proved = self.block.totals.get(&at).copied();
        let is_data = matches!(look, RowShape::Complete(_)) && proved.is_none();
        self.ends_early = None;
        match look {
            RowShape::Blank => self.pass_over(RowKind::Blank),
            RowShape::Heading => self.pass_over(RowKind::Heading),
            _ if self.excluder.takes(at, row) => {
                let may_be_data = matches!(
                    look,
                    RowShape::Complete(TotalLabel::No | TotalLabel::Perhaps) | RowShape::Total(Claim::Lacking(_))
                );
                match may_be_data {
                    true => self.leave_out(RowKind::Excluded, at, alone),
                    false => self.pass_over(RowKind::Excluded),
                }
            }
            _ if is_hidden && shape.hidden_rows == Some(HiddenRows::Skip) => match is_data {
                true => self.leave_out(RowKind::Hidden, at, alone),
                false => self.pass_over(RowKind::Hidden),
            },
            RowShape::Remark => self.remark(&texts),
            RowShape::Misshapen(Fault { cause, remedy }) => {
                let topic = Topic::new(Severity::Error, Code::BadRow, None);
                self.cells.faults.add(topic, at, &cause.gist(), || Fault::new(say!("this row {cause}", cause), remedy));
            }
            RowShape::Uncalculated(cell) => self.cells.say(Severity::Error, Code::BadValue, Some(cell), || {
                let Fault { cause, remedy } = cell::uncalculated();
                Fault::new(format!("{UNCALCULATED:?} {cause}"), remedy)
            }),
            RowShape::Total(claim) => {
                self.total(row, &texts, claim, inspector.names_somebody() && inspector.lacking().is_none())
            }
            RowShape::Complete(label) => {
                if let Some(claim) = proved {
                    return self.total(row, &texts, claim, inspector.names_somebody());
                }
                check_shape(&texts, &mut self.cells);
                if self.block.is_unfinished {
                    self.ends_early = ends_early(&texts, layout);
                }
                self.data(at, alone, label);
                if is_hidden {
                    self.hidden.push(Hidden { at, amounts: self.values.of_row(0).collect() });
                }
            }
        }
    }

    fn pass_over(&mut self, kind: RowKind) {
        self.outline.add(self.cells.at, Role::Break, 1, self.values.sums(0..0));
        self.counts.add(kind, 1);
    }

    /// Totals may count these rows, so their amounts are read, with nothing said of those that cannot be.
    fn leave_out(&mut self, kind: RowKind, first: At, stretch: Stretch) {
        self.values.read_amounts(first, stretch, &mut self.cells.quiet());
        self.outline.add(first, Role::LeftOut, stretch.len(), self.values.sums(0..stretch.len()));
        self.counts.add(kind, stretch.len() as u64);
    }

    fn remark(&mut self, texts: &[Cow<str>]) {
        let Cells { layout, shape, at, spelling, .. } = self.cells;
        let line = texts.join(" ");
        let period = other_period(this_line(), &line, layout, shape, spelling.order);
        if let Some(cause) = period.or_else(|| other_code(&line, layout, shape)) {
            self.captions.push((at, cause));
        } else if texts.iter().any(|text| has_cents(text)) {
            self.unchecked(&line);
        }
        self.pass_over(RowKind::Remark);
    }

    /// Beside totals that are checked, one of hours needs no remark.
    fn unchecked(&mut self, line: &str) {
        let topic = Topic::new(Severity::Warning, Code::UncheckedTotal, None);
        let topic = if TotalLabel::of(line) == TotalLabel::No { topic } else { topic.unless(Unless::TotalsChecked) };
        self.cells.faults.add(topic, self.cells.at, "", || {
            let remedy =
                say!("if it is a total, give it in the book as `control`; if it is data, put it under its heading")
                    .leading_to(Reading::ControlTotal);
            Fault::new(
                say!(
                    amount_under_no_column =
                        "this amount is not under a column of amounts, so it is not read and not checked"
                ),
                remedy,
            )
        });
    }

    fn total(&mut self, row: Row, texts: &[Cow<str>], claim: Claim, is_named: bool) {
        let layout = self.cells.layout;
        let mut stated = Stated::default();
        let mut amounts = vec![0; layout.amounts.len()];
        for index in layout.summed() {
            let amount = &layout.amounts[index];
            if texts.get(amount.cell).is_some_and(|text| states_an_amount(text))
                && let Some(cents) = self.cells.amount(row, amount)
            {
                amounts[index] = cents;
                stated.add(index);
            }
        }
        if let Some(cell) = layout.sign.filter(|&cell| TotalLabel::of(&cell::text(row.cell(cell))) == TotalLabel::No) {
            self.cells.apply_sign(row, cell, amounts.iter_mut());
        }
        let is_unread_sum = |(cell, text): (usize, &Cow<str>)| {
            let is_large = text.len() >= SHORTEST_AMOUNT && is_amount(text);
            let is_unread =
                layout.words.contains(&cell) && layout.is_unanswered(cell) && !layout.grouping.contains(&cell);
            !layout.found.passed_over.contains(&cell) && (has_cents(text) || (is_unread && is_large))
        };
        if stated.is_empty() && texts.iter().enumerate().any(is_unread_sum) {
            self.unchecked("total");
        }
        if layout.summed().any(|index| texts.get(layout.amounts[index].cell).is_some_and(|text| text == UNCALCULATED)) {
            self.cells.say(Severity::Note, Code::UncheckedTotal, None, || {
                let Fault { cause, remedy } = cell::uncalculated();
                Fault::new(format!("this total is not checked, since it {cause}"), remedy)
            });
        }
        // A rate may be an average, so it need not agree. The file adds up only if it does.
        for (index, rate) in layout.amounts.iter().enumerate().filter(|(_, amount)| amount.is_rate) {
            if starts_an_amount(row.cell(rate.cell))
                && let Some(read) = self.cells.quiet().amount(row, rate)
            {
                amounts[index] = read;
                stated.add(index);
            }
        }
        let total = Total::of(row, layout, claim, is_named, stated);
        self.outline.add(self.cells.at, Role::Total(total), 1, amounts.into_iter());
        self.counts.add(RowKind::Total, 1);
    }
}

/// Each run of equal values, with its place among them.
fn runs<T: Copy + PartialEq>(values: &[T]) -> impl Iterator<Item = (Range<usize>, T)> {
    values.chunk_by(T::eq).scan(0, |end, run| {
        let start = std::mem::replace(end, *end + run.len());
        Some((start..*end, run[0]))
    })
}

/// The rows in which a cell fails a test.
#[inline]
fn failing(stretch: Stretch, cell: usize, test: impl Fn(Glimpse) -> bool) -> Vec<usize> {
    stretch.fill(cell, &mut [(); STRETCH_ROWS], |cell| test(cell).then_some(()))
}

fn starts_an_amount(cell: &[u8]) -> bool {
    matches!(cell, [b'0'..=b'9' | b'$', ..] | [b'-' | b'(', b'0'..=b'9' | b'$', ..])
}

/// A total's label may stand in a column of amounts.
fn states_an_amount(text: &str) -> bool {
    !text.is_empty() && TotalLabel::of(text) == TotalLabel::No && text != UNCALCULATED
}
