//! The loop that every row goes through. An ordinary row of data is known by a few of its bytes, and allocates nothing.

use std::borrow::Cow;
use std::collections::BTreeMap;

use super::account::{Counts, RowKind};
use super::cells::Cells;
use super::exclude::Excluder;
use super::faults::{At, Topic, Unless};
use super::look::{Claim, Look, Looker};
use super::outline::{KEYS, Marks, Outline, Role};
use super::remark;
use crate::input::container::UNCALCULATED;
use crate::input::grid::Row;
use crate::input::layout::Layout;
use crate::input::shape::{HiddenRows, Shape};
use crate::input::value::cell::{self, HIDDEN};
use crate::input::value::label::{TotalLabel, mentions_total};
use crate::input::value::person::Person;
use crate::input::value::spelling::{Spelling, has_cents, is_date, is_value};
use crate::money::Money;
use crate::problem::{Code, Fault, Severity};

/// A row of data.
pub struct Data<'a> {
    pub row: Row<'a>,
    /// In cents, for each of the layout's amounts.
    pub amounts: &'a [i64],
    pub person: Option<Person>,
    /// Its amounts could all be read.
    pub is_sound: bool,
}

/// Takes the rows of data of some of a file's blocks, each block in order.
pub trait Sink: Send {
    fn take(&mut self, data: &Data, cells: &mut Cells);

    fn end_block(&mut self) {}
}

/// What one reading of a file assumes.
#[derive(Clone)]
pub struct Plan {
    pub spelling: Spelling,
    /// Every row is a part of the outline by itself.
    pub outlines_all: bool,
    /// Complete rows that proved to be totals, with whether each has a label.
    pub totals: BTreeMap<At, bool>,
}

/// What is known of the block being read.
#[derive(Clone, Copy, Default)]
pub struct Block {
    /// Each of its rows is looked at closely.
    pub is_unusual: bool,
    pub mentions_total: bool,
    pub outlines_all: bool,
}

/// A row that its sheet hides, and that was read for want of a word from the book.
#[derive(Clone, Copy)]
pub struct Hidden {
    pub at: At,
    pub amount: Money,
}

pub struct Sorter<'a, S> {
    pub sink: S,
    pub cells: Cells<'a>,
    pub excluder: Excluder<'a>,
    pub block: Block,
    pub outline: Outline,
    pub counts: Counts,
    pub hidden: Vec<Hidden>,
    /// The last row that was looked at closely is data, and seems to end too soon.
    pub ends_early: Option<Severity>,
    plan: &'a Plan,
    amounts: Vec<i64>,
}

impl<'a, S: Sink> Sorter<'a, S> {
    pub fn new(layout: &'a Layout, shape: &'a Shape, plan: &'a Plan, sink: S) -> Sorter<'a, S> {
        Sorter {
            sink,
            cells: Cells::new(layout, shape, plan.spelling),
            excluder: Excluder::new(&shape.exclude, &layout.excluding, plan.spelling.order),
            block: Block::default(),
            outline: Outline::default(),
            counts: Counts::default(),
            hidden: Vec::new(),
            ends_early: None,
            plan,
            amounts: vec![0; layout.amounts.len()],
        }
    }

    #[inline]
    pub fn row(&mut self, at: At, row: Row) {
        self.cells.at = at;
        match self.is_ordinary(row) {
            true if self.excluder.takes(at, row) => self.leave_out(RowKind::Excluded, row, true),
            true => self.data(row, TotalLabel::No),
            false => self.sort(row),
        }
    }

    #[inline]
    fn is_ordinary(&self, row: Row) -> bool {
        let layout = self.cells.layout;
        let is_filled = |cell: &usize| row.cell(*cell).last().is_some_and(|&last| last > b' ');
        let is_dated = |cell: &usize| row.cell(*cell).last().is_some_and(u8::is_ascii_digit);
        let is_amount = |cell: &[u8]| {
            matches!(cell.first(), Some(b'0'..=b'9' | b'$')) || matches!(cell, [b'-' | b'(', b'0'..=b'9' | b'$', ..])
        };
        !(self.block.is_unusual || row.spans_lines)
            && row.width() == layout.width
            && layout.headless.iter().all(|&cell| row.cell(cell).is_empty())
            && layout.telling.iter().all(is_filled)
            && layout.dated.iter().all(is_dated)
            && layout.amounts.iter().take(2).any(|amount| is_amount(row.cell(amount.cell)))
            && !(layout.has_hidden_rows && row.cell(0).starts_with(&[HIDDEN]))
            && !(self.block.mentions_total && mentions_total(row.span(0..row.width())))
    }

    #[inline]
    fn data(&mut self, row: Row, label: TotalLabel) {
        let layout = self.cells.layout;
        let mut is_sound = self.cells.amounts(row, &mut self.amounts);
        let id = layout.person.map_or((&[][..], None), |cell| row.cell_and_tail(cell));
        let person = match layout.person.map(|_| Person::read(id.0, id.1)) {
            Some(Err(Fault { cause, remedy })) => {
                self.cells.say(Severity::Error, Code::BadValue, layout.person, || {
                    Fault::new(format!("the employee id {cause}"), remedy)
                });
                is_sound = false;
                None
            }
            read => read.and_then(Result::ok).flatten(),
        };
        let is_named = person.is_some() && id.0.iter().rev().any(u8::is_ascii_digit);
        let role = match self.block.outlines_all || label > TotalLabel::No || (layout.is_by_person && !is_named) {
            true => Role::Row(marks(layout, row, label, is_named)),
            false => Role::Run,
        };
        self.outline.add(self.cells.at, role, &self.amounts);
        self.counts.add(RowKind::Data, 1);
        self.sink.take(&Data { row, amounts: &self.amounts, person, is_sound }, &mut self.cells);
    }

    #[cold]
    fn sort(&mut self, row: Row) {
        let Cells { layout, shape, at, .. } = self.cells;
        let texts: Vec<Cow<str>> = row.cells().map(cell::text).collect();
        let looker = Looker { layout, shape, cells: &texts };
        let look = looker.look();
        let is_hidden = layout.has_hidden_rows && row.cell(0).starts_with(&[HIDDEN]);
        let is_data = matches!(look, Look::Complete(_)) && !self.plan.totals.contains_key(&at);
        self.ends_early = None;
        match look {
            Look::Blank => self.pass_over(RowKind::Blank),
            Look::Heading => self.pass_over(RowKind::Heading),
            _ if self.excluder.takes(at, row) => {
                let may_be_data = matches!(
                    look,
                    Look::Complete(TotalLabel::No | TotalLabel::Perhaps) | Look::Total(Claim::Lacking(_))
                );
                self.leave_out(RowKind::Excluded, row, may_be_data);
            }
            _ if is_hidden && shape.hidden_rows == Some(HiddenRows::Skip) => {
                self.leave_out(RowKind::Hidden, row, is_data)
            }
            Look::Remark => self.remark(&texts),
            Look::Misshapen(Fault { cause, remedy }) => {
                let topic = Topic::new(Severity::Error, Code::BadRow, None);
                self.cells.faults.add(topic, at, &cause, || Fault::new(format!("this row {cause}"), remedy));
            }
            Look::Total(claim) => self.total(row, &texts, claim, looker.names_somebody() && looker.lacking().is_none()),
            Look::Complete(_) if !is_data => self.total(row, &texts, Claim::Proved, looker.names_somebody()),
            Look::Complete(label) => {
                self.check_shape(&texts);
                self.data(row, label);
                if is_hidden {
                    let mut amounts = layout.summed().map(|index| layout.amounts[index].money(self.amounts[index]));
                    self.hidden
                        .push(Hidden { at, amount: amounts.find(|amount| !amount.is_zero()).unwrap_or(Money::ZERO) });
                }
            }
        }
    }

    fn pass_over(&mut self, kind: RowKind) {
        self.amounts.fill(0);
        self.outline.add(self.cells.at, Role::Break, &self.amounts);
        self.counts.add(kind, 1);
    }

    fn leave_out(&mut self, kind: RowKind, row: Row, is_data: bool) {
        if !is_data {
            return self.pass_over(kind);
        }
        self.cells.amounts_quietly(row, &mut self.amounts);
        self.outline.add(self.cells.at, Role::LeftOut, &self.amounts);
        self.counts.add(kind, 1);
    }

    fn remark(&mut self, texts: &[Cow<str>]) {
        let Cells { layout, shape, at, spelling, .. } = self.cells;
        let line = texts.join(" ");
        match remark::other_period(&line, layout, shape, spelling.order)
            .or_else(|| remark::other_code(&line, layout, shape))
        {
            Some(fault) => {
                self.cells.faults.add(Topic::new(Severity::Warning, Code::Remark, None), at, &line, || fault)
            }
            None if texts.iter().any(|text| has_cents(text)) => self.unchecked(&line),
            None => self.cells.say(Severity::Note, Code::Remark, None, || {
                Fault::new("a line of text is not read as data", "nothing to do if it is a title or a footer")
            }),
        }
        self.pass_over(RowKind::Remark);
    }

    /// Beside totals that are checked, one of hours needs no remark.
    fn unchecked(&mut self, line: &str) {
        let topic = Topic::new(Severity::Warning, Code::UncheckedTotal, None);
        let topic = if TotalLabel::of(line) == TotalLabel::No { topic } else { topic.unless(Unless::TotalsChecked) };
        self.cells.faults.add(topic, self.cells.at, "", || {
            let remedy = "if it is a total, give it in the book as `control`; if it is data, put it under its heading";
            Fault::new("this amount is not under a column of amounts, so it is not read and not checked", remedy)
        });
    }

    fn total(&mut self, row: Row, texts: &[Cow<str>], claim: Claim, is_named: bool) {
        let layout = self.cells.layout;
        let mut stated = 0;
        self.amounts.fill(0);
        for index in layout.summed() {
            let amount = &layout.amounts[index];
            let is_stated =
                |text: &&Cow<str>| !text.is_empty() && TotalLabel::of(text) == TotalLabel::No && **text != UNCALCULATED;
            if let Some(cents) = texts.get(amount.cell).filter(is_stated).and_then(|_| self.cells.amount(row, amount)) {
                self.amounts[index] = cents;
                stated |= 1 << index.min(63);
            }
        }
        if let Some(cell) = layout.sign.filter(|&cell| TotalLabel::of(&cell::text(row.cell(cell))) == TotalLabel::No) {
            self.cells.apply_sign(row, cell, &mut self.amounts);
        }
        if stated == 0 && texts.iter().any(|text| has_cents(text)) {
            self.unchecked("total");
        }
        self.outline.add(self.cells.at, Role::Total { claim, stated, is_named }, &self.amounts);
        self.counts.add(RowKind::Total, 1);
    }

    fn check_shape(&mut self, texts: &[Cow<str>]) {
        let Layout { header, named, headless, amounts, .. } = self.cells.layout;
        let is_short = !header.in_workbook && texts.len() < *named;
        if is_short {
            self.cells.say(Severity::Warning, Code::ShortRow, None, || {
                let remedy = "check that the file was not cut short, and that no cell is missing from the row";
                Fault::new("this row has too few cells; the last ones are read as blank", remedy)
            });
        }
        let last = texts.len() - 1;
        let others = || header.sample.iter().filter(|row| !row.iter().eq(texts));
        let has_two_places = |text: &str| matches!(text.trim_end_matches(')').as_bytes(), [.., b'.' | b',', _, _]);
        let lacks_cents = amounts.iter().any(|amount| amount.cell == last)
            && !texts[last].is_empty()
            && !has_cents(&texts[last])
            && others().next().is_some()
            && others().all(|row| row.get(last).is_some_and(|text| has_two_places(text)));
        // A whole number of the usual size may have been typed so.
        let dollar_digits = |text: &str| text.split('.').next().unwrap_or_default().matches(char::is_numeric).count();
        let is_stub = || {
            texts[last].ends_with('.') || others().all(|row| dollar_digits(&row[last]) > dollar_digits(&texts[last]))
        };
        self.ends_early = match is_short && others().all(|row| row.len() >= *named) {
            true => Some(Severity::Error),
            false => lacks_cents.then(|| if is_stub() { Severity::Error } else { Severity::Warning }),
        };

        let is_amount = |text: &str| is_value(text) && !is_date(text);
        let is_stray =
            |cell: &usize| texts.get(*cell).is_some_and(|text| is_amount(text) && (*cell > 0 || has_cents(text)));
        if let Some(cell) = headless.iter().copied().chain(*named..texts.len()).find(is_stray) {
            self.cells.say(Severity::Warning, Code::UnreadColumn, None, || {
                let cause = format!("cell {} of this row holds a number under no heading, and is not read", cell + 1);
                Fault::new(cause, "give the column a heading; if it holds amounts, name that heading in `columns`")
            });
        }
    }
}

fn marks(layout: &Layout, row: Row, label: TotalLabel, is_named: bool) -> Marks {
    let hash = |cell: &usize| xxhash_rust::xxh3::xxh3_64(row.cell(*cell)) as u16;
    let says_sum = |cell: &usize| [&b"sum"[..], b"sum:"].iter().any(|word| row.cell(*cell).eq_ignore_ascii_case(word));
    // An employee's own row may name a cost center such as "Total Force".
    let label = match label {
        TotalLabel::Perhaps if is_named => TotalLabel::No,
        TotalLabel::No if layout.person.iter().chain(&layout.grouping).any(says_sum) => TotalLabel::Perhaps,
        label => label,
    };
    let mut keys = [0; KEYS];
    keys[0] = layout.person.as_ref().map_or(0, hash);
    keys[1..].iter_mut().zip(&layout.grouping).for_each(|(key, cell)| *key = hash(cell));
    Marks { label, is_named, when: layout.dated.iter().map(hash).fold(0, u16::wrapping_add), keys }
}
