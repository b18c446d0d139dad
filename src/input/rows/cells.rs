//! Reads the cells of a row as dates and codes, and keeps what is wrong with them.

use super::faults::{At, Faults, Topic, Unless};
use crate::base::calendar::Date;
use crate::base::message::{Message, Reading, say};
use crate::base::money::spelling::DecimalMark;
use crate::base::privacy::shown;
use crate::base::problem::{Code, Fault, Problem, Severity};
use crate::input::grid::{Broken, Row};
use crate::input::layout::Layout;
use crate::input::shape::Shape;
use crate::input::value::cell;
use crate::input::value::date::{self, DateOrder};
use crate::input::value::spelling::{Spelling, Unread};

pub const QUOTE_IT: &str = "put quotes around a value that holds the delimiter, as \"1,234.50\"";

/// Why a file is read no further.
#[derive(Clone)]
pub enum Stop {
    Broken(Broken),
    Respell(Spelling),
    Limit(Problem),
}

pub struct Cells<'a> {
    pub layout: &'a Layout,
    pub shape: &'a Shape,
    /// The row being read.
    pub at: At,
    pub(super) spelling: Spelling,
    pub(super) faults: Faults,
    /// Warnings that a control total settles.
    pub(super) doubts: Faults,
    /// Some amount was written with its decimal mark.
    pub(super) has_marks: bool,
    pub(super) stop: Option<(At, Stop)>,
    /// Some date could have its day or its month first.
    pub(super) read_either_way: bool,
    pub(super) last_day: Option<Date>,
}

impl<'a> Cells<'a> {
    pub(super) fn new(layout: &'a Layout, shape: &'a Shape, spelling: Spelling) -> Cells<'a> {
        Cells {
            layout,
            shape,
            at: At::default(),
            spelling,
            faults: Faults::default(),
            doubts: Faults::default(),
            has_marks: false,
            stop: None,
            read_either_way: false,
            last_day: None,
        }
    }

    pub fn say(&mut self, severity: Severity, code: Code, cell: Option<usize>, fault: impl FnOnce() -> Fault) {
        self.faults.add(Topic::new(severity, code, cell), self.at, "", fault);
    }

    /// Warns, unless a control total shows that the file was read rightly.
    pub fn ask(&mut self, code: Code, cell: Option<usize>, fault: impl FnOnce() -> Fault) {
        self.doubts.add(Topic::new(Severity::Warning, code, cell), self.at, "", fault);
    }

    /// A reader of the same cells whose faults are not kept.
    pub(super) fn quiet(&self) -> Cells<'a> {
        Cells::new(self.layout, self.shape, self.spelling)
    }

    /// Says something of a value, however many rows have it.
    pub fn say_once(&mut self, severity: Severity, code: Code, cell: Option<usize>, value: &str, fault: Fault) {
        self.faults.add(Topic::new(severity, code, cell).once(), self.at, value, || fault);
    }

    pub fn halt(&mut self, limit: Problem) {
        self.stop.get_or_insert((self.at, Stop::Limit(limit)));
    }

    /// The value that was read, or `None` with the reason noted.
    pub fn accept<T>(&mut self, cell: Option<usize>, text: &str, read: Result<T, Unread>) -> Option<T> {
        match read {
            Ok(value) => return Some(value),
            Err(Unread::Respell(spelling)) => drop(self.stop.get_or_insert((self.at, Stop::Respell(spelling)))),
            Err(Unread::Bad(code, fault)) => {
                let is_id = cell.is_some() && cell == self.layout.person;
                let say = || {
                    let subject = if is_id { "the id".to_owned() } else { shown(text) };
                    Fault::new(say!("{subject} {fault}", subject, fault = fault.cause), fault.remedy)
                };
                self.faults.add(Topic::new(Severity::Error, code, cell), self.at, text, say);
            }
        }
        None
    }

    /// Reads a column from its cell, or from what the book gives in its place. `read` sees `None` if there is neither.
    pub fn column<T>(
        &mut self,
        row: Row,
        column: usize,
        read: impl FnOnce(&mut Self, Option<&str>) -> Result<T, Unread>,
    ) -> Option<T> {
        let said = &self.shape.columns[column];
        let cell = self.layout.found.cells[column].first().copied();
        let own = cell.map(|cell| cell::text(row.cell(cell)));
        let stand_in = if cell.is_some() { &said.blank } else { &said.default };
        let stand_in = stand_in.as_ref().map(|said| said.value.as_str());
        let text = own.as_deref().filter(|text| !text.is_empty()).or(stand_in).or(own.as_deref());
        let read = match read(self, text) {
            Err(Unread::Bad(code, _)) if text == Some("") => Err(Unread::Bad(code, blank(said.key.name))),
            read => read,
        };
        self.accept(cell, text.unwrap_or_default(), read)
    }

    pub fn date(&mut self, text: &str) -> Result<Date, Unread> {
        let text = &*date::in_epoch(text, self.layout.header.epoch);
        let read = self.spelling.date(text)?;
        self.last_day = self.last_day.max(Some(read));
        let order = self.spelling.order;
        if self.shape.stated.date_order.is_some() || date::read(text, order.other()).is_none_or(|other| other == read) {
            return Ok(read);
        }
        self.read_either_way = true;
        let topic = Topic::new(Severity::Warning, Code::DateOrder, None).once();
        let is_foreign = text.contains('.')
            || self.spelling.mark == DecimalMark::Comma
            || self.layout.header.start.delimiter == b';';
        let topic = match order {
            DateOrder::DayFirst => topic,
            DateOrder::MonthFirst if is_foreign => topic.unless(Unless::OrderShown),
            DateOrder::MonthFirst => return Ok(read),
        };
        self.faults.add(topic, self.at, "", || read_either_way(text, read, order));
        Ok(read)
    }
}

pub(super) fn blank(name: &str) -> Fault {
    Fault::new(
        format!("stands where {name} is required"),
        say!(
            "fill it in; or say what a blank means, with blanks = {{ {name} = \"...\" }}, or that \
             it is as above, with fill_down = [{name:?}]",
            name
        )
        .leading_to(Reading::Shape),
    )
}

pub(super) fn say_order() -> Message {
    say!("say which in the book: date_order = \"month-first\" or \"day-first\"").leading_to(Reading::Shape)
}

fn read_either_way(text: &str, read: Date, order: DateOrder) -> Fault {
    let cause = match order {
        DateOrder::DayFirst => say!(
            date_taken_day_first =
                "{text:?} is read as {read}, since another date in the file shows that days come first",
            text,
            read
        ),
        DateOrder::MonthFirst => say!(
            date_taken_month_first = "{text:?} is read as {read}, since no date in the file shows that days come first",
            text,
            read
        ),
    };
    Fault::new(cause, say_order())
}
