//! Adds up the columns that are not read. A column of numbers is read or ignored, and any other awaits an answer.

use rust_decimal::Decimal;

use super::inventory::Inventory;
use crate::base::message::{Message, Reading, counted, joined, say};
use crate::base::money::spelling::DecimalMark;
use crate::base::money::{Money, Rounding};
use crate::base::problem::{Code, Place, Problems};
use crate::base::wording::list;
use crate::input::grid::{Glimpse, Row, STRETCH_ROWS, Stretch};
use crate::input::layout::Layout;
use crate::input::shape::Shape;
use crate::input::thresholds::LEAST_PERSONAL_NUMBER;
use crate::input::value::amount::{any_number, implied_cents, is_negative_side, quick_cents};
use crate::input::value::cell;
use crate::input::value::date::{self, DateOrder};

/// A column that holds some number, and that the book neither reads, ignores nor tests in `exclude`.
#[derive(Clone, Debug, PartialEq)]
pub struct UnreadColumn {
    /// `None` if it has none that may be shown, and so goes by its number.
    pub heading: Option<String>,
    /// Counted from 1.
    pub number: usize,
    /// Of its numbers in the rows of data. `None` if it could be a person's number.
    pub total: Option<Money>,
    /// It has more numbers than words, and some number is not zero.
    pub awaits_answer: bool,
    /// The row of headings.
    pub place: Place,
}

/// The file's own figure for an amount that is also worked out from the columns that are read.
#[derive(Clone, Debug, PartialEq)]
pub struct StatedSum {
    pub total: Money,
    /// Its first heading.
    pub place: Place,
    /// Its headings, as `ignore` would name them.
    pub names: Vec<String>,
}

/// What one column holds in the rows of data.
#[derive(Clone, Copy, Default)]
struct Contents {
    words: u64,
    numbers: u64,
    sum: Decimal,
    /// Without its sign.
    largest: Decimal,
}

/// One thread's share of a file's unread columns.
#[derive(Clone)]
pub struct UnreadSums<'a> {
    layout: &'a Layout,
    mark: DecimalMark,
    has_implied_decimals: bool,
    /// By cell; `None` for one that is not added up.
    columns: Vec<Option<Contents>>,
}

impl Contents {
    fn add_number(&mut self, number: Decimal) {
        self.merge(Contents { words: 0, numbers: 1, sum: number, largest: number.abs() });
    }

    fn merge(&mut self, other: Contents) {
        self.words += other.words;
        self.numbers += other.numbers;
        self.sum = self.sum.saturating_add(other.sum);
        self.largest = self.largest.max(other.largest);
    }

    fn total(&self) -> Money {
        Money::from_cents(100).times(self.sum, Rounding::Cents)
    }

    fn could_identify(&self) -> bool {
        self.sum.is_integer() && self.largest >= Decimal::from(LEAST_PERSONAL_NUMBER)
    }
}

impl<'a> UnreadSums<'a> {
    pub fn new(layout: &'a Layout, shape: &Shape, mark: DecimalMark) -> UnreadSums<'a> {
        UnreadSums { layout, mark, has_implied_decimals: shape.has_implied_decimals(), columns: Vec::new() }
    }

    /// Takes rows of data.
    pub fn add(&mut self, stretch: Stretch) {
        // A sheet's row may run past its headings.
        self.widen(stretch.width);
        for cell in 0..stretch.width {
            if let Some(mut contents) = self.columns[cell] {
                self.add_column(stretch, cell, &mut contents);
                self.columns[cell] = Some(contents);
            }
        }
    }

    fn widen(&mut self, width: usize) {
        for cell in self.columns.len()..width {
            let is_added = self.layout.is_unanswered(cell) || self.layout.found.compared.contains(&cell);
            self.columns.push(is_added.then(Contents::default));
        }
    }

    fn add_column(&self, stretch: Stretch, cell: usize, contents: &mut Contents) {
        let mut seen = [CellKind::Blank; STRETCH_ROWS];
        for index in stretch.fill(cell, &mut seen, CellKind::at_a_glance) {
            let text = cell::text(stretch.row(index).cell(cell));
            match self.number(&text) {
                Some(number) => contents.add_number(self.signed(number, stretch.row(index))),
                None => contents.words += u64::from(!text.is_empty()),
            }
        }
        for (index, seen) in seen[..stretch.len()].iter().enumerate() {
            match *seen {
                CellKind::Blank => {}
                CellKind::Word => contents.words += 1,
                CellKind::Cents(0) => contents.numbers += 1,
                CellKind::Cents(cents) => contents.add_number(self.signed(Decimal::new(cents, 2), stretch.row(index))),
            }
        }
    }

    /// What a cell would be read as if its column were.
    fn number(&self, text: &str) -> Option<Decimal> {
        let is_packed_date =
            text.len() == 8 && cell::is_number(text) && date::read(text, DateOrder::MonthFirst).is_some();
        if is_packed_date {
            return None;
        }
        if self.has_implied_decimals && text.starts_with(char::is_numeric) && !text.contains(self.mark.symbol()) {
            return implied_cents(text).ok().map(|cents| Decimal::new(cents, 2));
        }
        any_number(text, self.mark)
    }

    fn signed(&self, number: Decimal, row: Row) -> Decimal {
        match self.layout.sign {
            Some(cell) if is_negative_side(&cell::text(row.cell(cell))) == Some(true) => -number.abs(),
            _ => number,
        }
    }

    fn merge(&mut self, other: &UnreadSums) {
        self.widen(other.columns.len());
        for (own, more) in self.columns.iter_mut().zip(&other.columns) {
            if let (Some(own), Some(more)) = (own, more) {
                own.merge(*more);
            }
        }
    }

    fn enter(&self, inventory: &mut Inventory) {
        let header = &self.layout.header;
        for (cell, contents) in self.columns.iter().enumerate() {
            let Some(contents) = contents.filter(|contents| contents.numbers > 0) else { continue };
            let column = UnreadColumn {
                heading: header.name(cell).map(str::to_owned),
                number: cell + 1,
                total: if contents.could_identify() { None } else { Some(contents.total()) },
                awaits_answer: contents.numbers > contents.words && !contents.largest.is_zero(),
                place: header.at(header.row(), None),
            };
            if self.layout.found.compared.contains(&cell) {
                let place = header.at(header.row(), Some(cell));
                let stated = inventory.stated.get_or_insert(StatedSum { total: Money::ZERO, place, names: Vec::new() });
                stated.total += contents.total();
                stated.names.push(column.name());
            } else {
                inventory.unread_numbers.push(column);
            }
        }
    }
}

/// Enters the threads' sums in the file's inventory.
pub fn enter<'a>(mut shares: impl Iterator<Item = &'a UnreadSums<'a>>, inventory: &mut Inventory) {
    let Some(mut whole) = shares.next().cloned() else { return };
    shares.for_each(|share| whole.merge(share));
    whole.enter(inventory);
}

/// What most cells show without being decoded.
#[derive(Clone, Copy)]
enum CellKind {
    Blank,
    Word,
    Cents(i64),
}

impl CellKind {
    #[inline]
    fn at_a_glance(cell: Glimpse) -> Option<CellKind> {
        if cell.length == 0 {
            return Some(CellKind::Blank);
        }
        // An amount may begin with "USD".
        if cell.first.is_ascii_alphabetic() && cell.first != b'U' {
            return Some(CellKind::Word);
        }
        quick_cents(cell).map(CellKind::Cents)
    }
}

impl UnreadColumn {
    /// As the book names it in `columns` or `ignore`: its heading in quotes, or its number.
    pub fn name(&self) -> String {
        match &self.heading {
            Some(heading) => toml_name(heading),
            None => self.number.to_string(),
        }
    }

    fn with_total(&self, total: Option<Money>) -> Message {
        let column = match self.heading {
            Some(_) => say!(unread_by_heading = "{heading}", heading = self.name()),
            None => say!(unread_by_number = "column {number}", number = self.number),
        };
        match total {
            Some(total) => say!(unread_total = "{column} (total {total})", column, total),
            None => say!(unread_total_withheld = "{column} (total not shown, as it could identify a person)", column),
        }
    }

    fn is_same(&self, other: &UnreadColumn) -> bool {
        match (&self.heading, &other.heading) {
            (Some(own), Some(other)) => own.eq_ignore_ascii_case(other),
            (None, None) => self.number == other.number,
            _ => false,
        }
    }
}

/// On one line, since spacing does not count in a heading.
fn toml_name(heading: &str) -> String {
    toml_edit::Value::from(list(heading.split_whitespace(), " ")).to_string()
}

/// The line that ignores these columns, and those that the book ignores already.
pub fn ignore_line(shape: &Shape, names: &[String]) -> String {
    let known = shape.ignore.iter().map(|name| if cell::is_number(name) { name.clone() } else { toml_name(name) });
    format!("ignore = [{}]", list(known.chain(names.iter().cloned()), ", "))
}

/// One warning for all the files of a source.
pub fn warn_of_unread_numbers(inventories: &[&Inventory], shape: &Shape, problems: &Problems) {
    let all = || inventories.iter().flat_map(|inventory| &inventory.unread_numbers);
    let mut awaiting: Vec<&UnreadColumn> = Vec::new();
    for column in all().filter(|column| column.awaits_answer) {
        if !awaiting.iter().any(|known| known.is_same(column)) {
            awaiting.push(column);
        }
    }
    let Some(first) = awaiting.first() else { return };
    let mut totals = Vec::new();
    for column in &awaiting {
        let total: Option<Money> = all().filter(|other| other.is_same(column)).map(|other| other.total).sum();
        totals.push(column.with_total(total));
    }
    let (subject, them) = match awaiting.len() {
        1 => (say!(one_unread_column = "a column of numbers is"), say!("it")),
        _ => (say!(several_unread_columns = "columns of numbers are"), say!("each")),
    };
    let files = inventories.iter().filter(|inventory| inventory.awaits_answer()).count();
    let others = (files > 1)
        .then(|| say!(unread_in_other_files = ", here and in {files}", files = counted(files - 1, "other file")));
    let cause =
        say!(numbers_unread = "{subject} not read{others}: {totals}", subject, others, totals = joined(totals, ", "));
    let names = Vec::from_iter(awaiting.iter().map(|column| column.name()));
    let remedy = say!("name {them} in `columns` if it is wanted; if not, say so in the book", them)
        .with_lines(ignore_line(shape, &names))
        .leading_to(Reading::Columns);
    problems.warn(Code::UnreadColumn, &first.place, cause, remedy);
}
