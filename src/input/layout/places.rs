//! Which cells of a row hold what.

use rust_decimal::Decimal;

use super::header::Header;
use super::headings::Found;
use crate::base::message::Fact;
use crate::base::money::spelling::{DecimalMark, cents};
use crate::base::money::{Money, Rounding};
use crate::base::names::letters;
use crate::input::proof::{GROSS_PAY, PAY};
use crate::input::shape::{Column, Holds, Shape};
use crate::input::thresholds::{FEWEST_ROWS_OF_A_PATTERN, ROWS_TO_AN_ID};
use crate::input::value::amount::{FINE_PARTS, fine_number};
use crate::input::value::cell;
use crate::input::value::person::is_an_id;
use crate::input::value::spelling::{is_amount, is_value};

pub struct Layout {
    pub header: Header,
    pub found: Found,
    /// The cells through the last heading.
    pub named: usize,
    /// The cells of a row of data: the header's, or more if such rows end with a delimiter.
    pub width: usize,
    /// In the order of their columns, so that the first is the one that a row is about.
    pub amounts: Vec<AmountCell>,
    /// The cells that no row of data leaves blank, other than amounts.
    pub required: Vec<usize>,
    /// Those of them that hold dates.
    pub dated: Vec<usize>,
    /// A row that fills these cells is more than amounts alone.
    pub not_blank: Vec<usize>,
    /// The cells that rows may be grouped by, the likeliest first.
    pub grouping: Vec<usize>,
    /// Its first rows mostly have an employee's id.
    pub is_by_person: bool,
    /// Its amounts are each period's own, and not balances.
    pub is_of_a_period: bool,
    /// The cells that have a heading and do not hold an amount that is read.
    pub words: Vec<usize>,
    /// The cells of a row that have no heading.
    pub headless: Vec<usize>,
    pub person: Option<usize>,
    pub account: Option<usize>,
    pub sign: Option<usize>,
    /// For each exclusion of the shape.
    pub excluding: Vec<Option<usize>>,
    pub has_hidden_rows: bool,
    /// The rows at the top that belong to another table, which `header_row` passes over.
    other_rows: usize,
}

#[derive(Clone, Copy, Debug)]
pub struct AmountCell {
    pub cell: usize,
    pub column: usize,
    pub is_dollars: bool,
    /// A total adds it up, and a credit makes it negative. So it is with dollars that are no rate, or with the counts
    /// of a table that has no such dollars.
    pub is_summed: bool,
    pub is_rate: bool,
    pub implied_decimals: Option<bool>,
    /// It is read in `FINE_PARTS`, and not in cents.
    pub is_fine: bool,
    /// What a blank means; `None` where an amount is required.
    pub blank: Option<i64>,
    /// The cell after it holds numbers too.
    pub before_numbers: bool,
}

impl AmountCell {
    /// The parts of a hundredth that a fine number is read in.
    pub const FINER: i64 = FINE_PARTS / 100;

    /// What was read from this cell, or a sum of such, to the cent.
    pub fn money(&self, read: i64) -> Money {
        let amount = Money::from_cents(read);
        if self.is_fine { amount.times_over(Decimal::ONE, Self::FINER.into(), Rounding::Cents) } else { amount }
    }

    /// What was read from this cell, with all its decimals.
    pub fn exact(&self, read: i64) -> Decimal {
        if self.is_fine { fine_number(read) } else { Decimal::new(read, 2).normalize() }
    }

    pub fn shown(&self, read: i64) -> Fact {
        if self.is_fine { Fact::Number(self.exact(read)) } else { Fact::Amount(self.money(read)) }
    }
}

impl Layout {
    pub(super) fn new(
        header: Header,
        found: Found,
        shape: &Shape,
        excluding: Vec<Option<usize>>,
        has_hidden_rows: bool,
    ) -> Layout {
        let named = header.named();
        let width = header.headings.len().max(header.sample.first().map_or(0, Vec::len));
        let columns = || {
            shape
                .columns
                .iter()
                .enumerate()
                .flat_map(|(index, column)| found.cells[index].iter().map(move |&cell| (index, column, cell)))
        };
        let holding = |holds: Holds| columns().find(|(_, column, _)| column.key.holds == holds).map(|(.., cell)| cell);
        let holds_numbers = |cell: usize| {
            let mut values = header.values(cell);
            let is_read = found.column_of(cell).map(|column| shape.columns[column].key.is_numeric());
            is_read.unwrap_or_else(|| {
                cell < named && values.clone().count() * 2 > header.sample.len() && values.all(is_value)
            })
        };
        let has_dollars = columns().any(|(_, column, _)| column.key.holds == Holds::Dollars && !column.key.is_rate);
        let amounts = columns().filter(|(_, column, _)| column.key.is_numeric()).map(|(index, column, cell)| {
            let given = column.blank.as_ref().and_then(|said| cents(&said.value, DecimalMark::Point).ok());
            let given =
                given.map(|cents| if column.key.is_fine { cents.saturating_mul(AmountCell::FINER) } else { cents });
            let is_required = column.key.required && found.cells[index].len() == 1;
            AmountCell {
                cell,
                column: index,
                is_dollars: column.key.holds == Holds::Dollars,
                is_summed: !column.key.is_rate && (column.key.holds == Holds::Dollars) == has_dollars,
                is_rate: column.key.is_rate,
                implied_decimals: column.implied_decimals,
                is_fine: column.key.is_fine,
                blank: given.or((!is_required).then_some(0)),
                before_numbers: holds_numbers(cell + 1),
            }
        });
        let amounts: Vec<AmountCell> = amounts.collect();
        let is_headless = |cell: &usize| header.headings.get(*cell).is_none_or(String::is_empty);
        let is_vital = |column: &Column| column.key.required && !column.key.is_numeric() && column.blank.is_none();
        let cells_of = |test: &dyn Fn(&Column) -> bool| {
            Vec::from_iter(columns().filter(|(_, column, _)| test(column)).map(|(.., cell)| cell))
        };
        let required = cells_of(&is_vital);
        let words: Vec<usize> =
            (0..named).filter(|cell| !is_headless(cell) && amounts.iter().all(|amount| amount.cell != *cell)).collect();
        let mut grouping = cells_of(&|column| column.key.groups);
        grouping.extend(words.iter().filter(|&&cell| found.column_of(cell).is_none() && !holds_numbers(cell)));
        let has_id = |row: &&Vec<String>| {
            let id = holding(Holds::Person).and_then(|cell| row.get(cell));
            id.is_some_and(|id| is_an_id(id.as_bytes()))
        };
        let has_an_amount =
            |row: &Vec<String>| amounts.iter().any(|amount| row.get(amount.cell).is_some_and(|text| is_amount(text)));
        let other_rows = match shape.header_row {
            Some(_) => header.titles.iter().rposition(has_an_amount).map_or(0, |last| last + 1),
            None => 0,
        };
        Layout {
            other_rows,
            named,
            width,
            dated: cells_of(&|column| is_vital(column) && column.key.holds == Holds::Date),
            not_blank: if required.is_empty() { words.iter().take(1).copied().collect() } else { required.clone() },
            is_by_person: header.sample.iter().filter(has_id).count() * ROWS_TO_AN_ID > header.sample.len(),
            is_of_a_period: columns().any(|(_, column, _)| column.key.is_of_a_period),
            required,
            grouping,
            words,
            headless: (0..width).filter(is_headless).collect(),
            amounts,
            person: holding(Holds::Person),
            account: holding(Holds::Account),
            sign: holding(Holds::Sign),
            excluding,
            has_hidden_rows,
            header,
            found,
        }
    }

    /// The indexes of the amounts that a total row sums.
    pub fn summed(&self) -> impl Iterator<Item = usize> {
        (0..self.amounts.len()).filter(|&index| self.amounts[index].is_summed)
    }

    /// The first amount that a total row sums, by which a row is tried as a total.
    pub fn lead(&self) -> Option<usize> {
        self.summed().next()
    }

    /// The `lead`, if a row that reads as data can be a total. One that has an account cannot.
    pub fn lead_of_hidden_totals(&self) -> Option<usize> {
        if self.account.is_some() { None } else { self.lead() }
    }

    /// The indexes of the amounts that its totals must cover for it to add up: a payroll's pay, or all that can be summed.
    pub fn to_be_covered(&self, shape: &Shape) -> Vec<usize> {
        if shape.columns.iter().all(|column| column.key.name != GROSS_PAY) {
            return self.summed().collect();
        }
        (0..self.amounts.len())
            .filter(|&index| PAY.contains(&shape.columns[self.amounts[index].column].key.name))
            .collect()
    }

    /// The titles of this table, each with the number of its row.
    pub fn own_titles(&self) -> impl Iterator<Item = (u64, &Vec<String>)> {
        (1..).zip(&self.header.titles).skip(self.other_rows)
    }

    /// The column of amounts that a doubt about this cell is about. For any other cell, or a whole row, it is the first.
    pub fn column_in_doubt(&self, cell: Option<usize>, shape: &Shape) -> &'static str {
        let own = self.amounts.iter().find(|amount| Some(amount.cell) == cell);
        let amount = own.or(self.lead().map(|lead| &self.amounts[lead]));
        amount.map_or("", |amount| shape.columns[amount.column].key.name)
    }

    /// The cells other than amounts on which it depends how a row is read.
    pub fn deciding(&self) -> impl Iterator<Item = usize> {
        let is_used = |&cell: &usize| self.found.column_of(cell).is_some() || self.excluding.contains(&Some(cell));
        self.words.iter().copied().filter(is_used)
    }

    /// The text that the first rows have in a cell, but for a row that has this text there.
    pub fn others<'a>(&'a self, cell: usize, own: &'a str) -> impl Iterator<Item = &'a str> {
        let texts = self.header.sample.iter().map(move |row| row.get(cell).map_or("", String::as_str));
        texts.filter(move |text| *text != own)
    }

    /// Whether a number stands in a cell where several other rows have none, as it does in a row that has shifted.
    pub fn is_out_of_place(&self, cell: usize, text: &str) -> bool {
        let others = || self.others(cell, text);
        self.words.contains(&cell)
            && is_value(text)
            && others().count() >= FEWEST_ROWS_OF_A_PATTERN.max(self.header.sample.len().saturating_sub(1))
            && !others().any(is_value)
    }

    /// Whether a row is one of the headings or titles again.
    pub fn is_heading(&self, cells: &[impl AsRef<[u8]>]) -> bool {
        self.repeated(cells).is_some()
    }

    /// The row of headings, or the title, that a row repeats, in whatever columns.
    pub fn repeated(&self, cells: &[impl AsRef<[u8]>]) -> Option<&Vec<String>> {
        let given = || cells.iter().map(|text| cell::text(text.as_ref())).filter(|text| !text.is_empty());
        given().next()?;
        self.header.written.iter().chain(self.own_titles().map(|(_, title)| title)).find(|row| {
            let mut own = row.iter().filter(|text| !text.is_empty());
            given().all(|text| own.next().is_some_and(|own| letters(own).eq(letters(&text)))) && own.next().is_none()
        })
    }

    /// Whether the book says nothing of a cell's column: it is not read, compared, ignored or tested by `exclude`.
    pub fn is_unanswered(&self, cell: usize) -> bool {
        let Found { passed_over, compared, .. } = &self.found;
        self.found.column_of(cell).is_none()
            && !passed_over.contains(&cell)
            && !compared.contains(&cell)
            && !self.excluding.contains(&Some(cell))
    }

    /// The headings of the columns that the book says nothing of.
    pub fn unread(&self) -> Vec<String> {
        let unread = self.header.unread(&self.found).filter(|&cell| self.is_unanswered(cell));
        unread.map(|cell| self.header.label(cell)).collect()
    }
}
