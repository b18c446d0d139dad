//! Rows of data as the last stage takes them: a stretch at a time, with each column's amounts side by side.

use std::ops::Range;

use super::cells::Cells;
use super::faults::At;
use crate::base::problem::{Code, Fault, Severity};
use crate::input::grid::{PerRow, Row, STRETCH_ROWS, Stretch};
use crate::input::layout::Layout;
use crate::input::value::person::{Person, is_an_id};

/// Takes the rows of data of some of a file's blocks, each block in order.
pub trait Sink: Send {
    fn take(&mut self, data: Data, cells: &mut Cells);

    fn end_block(&mut self) {}
}

#[derive(Clone, Copy)]
pub struct Data<'a> {
    pub first: At,
    pub stretch: Stretch<'a>,
    pub values: &'a Values,
}

/// What was read from the rows of a stretch.
pub struct Values {
    /// In cents, for each of the layout's amounts.
    pub amounts: Vec<PerRow<i64>>,
    pub people: PerRow<Option<Person>>,
    /// Its id has a digit, as the word "Sum" has not.
    pub is_named: PerRow<bool>,
    /// Its amounts and its id could all be read.
    pub is_sound: PerRow<bool>,
}

impl<'a> Data<'a> {
    /// One of the rows. `cells` is told where it is.
    pub fn row(self, index: usize, cells: &mut Cells) -> Row<'a> {
        cells.at = self.first.plus(index);
        self.stretch.row(index)
    }

    /// Visits each row with its index.
    pub fn each(self, cells: &mut Cells, mut visit: impl FnMut(usize, Row<'a>, &mut Cells)) {
        (0..self.stretch.len()).for_each(|index| visit(index, self.row(index, cells), cells));
    }
}

impl Values {
    pub fn new(layout: &Layout) -> Values {
        Values {
            amounts: vec![[0; STRETCH_ROWS]; layout.amounts.len()],
            people: [None; STRETCH_ROWS],
            is_named: [false; STRETCH_ROWS],
            is_sound: [true; STRETCH_ROWS],
        }
    }

    /// One row's amounts.
    pub fn of_row(&self, index: usize) -> impl ExactSizeIterator<Item = i64> {
        self.sums(index..index + 1)
    }

    /// Each amount over some rows. The sums wrap, as the outline's do.
    pub(super) fn sums(&self, rows: Range<usize>) -> impl ExactSizeIterator<Item = i64> {
        let sum = move |column: &PerRow<i64>| column[rows.clone()].iter().copied().fold(0, i64::wrapping_add);
        self.amounts.iter().map(sum)
    }

    pub(super) fn read_amounts(&mut self, first: At, stretch: Stretch, cells: &mut Cells) {
        let layout = cells.layout;
        self.is_sound.fill(true);
        for (amount, column) in layout.amounts.iter().zip(&mut self.amounts) {
            cells.amounts(first, stretch, amount, column, &mut self.is_sound);
        }
        let Some(cell) = layout.sign else { return };
        for (index, row) in stretch.rows().enumerate() {
            cells.at = first.plus(index);
            self.is_sound[index] &=
                cells.apply_sign(row, cell, self.amounts.iter_mut().map(|column| &mut column[index]));
        }
    }

    pub(super) fn read_people(&mut self, first: At, stretch: Stretch, cells: &mut Cells) {
        let Some(cell) = cells.layout.person else { return };
        self.is_named.fill(true);
        for index in stretch.fill(cell, &mut self.people, |id| Person::quick(id).map(Some)) {
            self.read_person(index, stretch.row(index).cell(cell), first, cells);
        }
    }

    fn read_person(&mut self, index: usize, id: &[u8], first: At, cells: &mut Cells) {
        self.people[index] = Person::read(id).unwrap_or_else(|Fault { cause, remedy }| {
            cells.at = first.plus(index);
            let say = || Fault::new(format!("the employee id {cause}"), remedy);
            cells.say(Severity::Error, Code::BadValue, cells.layout.person, say);
            self.is_sound[index] = false;
            None
        });
        self.is_named[index] = is_an_id(id);
    }
}
