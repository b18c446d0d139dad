//! A trial balance gives debits and credits, one balance, or both. Where it gives both, the debits and credits may be
//! only the period's.

use super::layout::{Found, Header};
use super::shape::{ColumnKey, Holds, Shape};
use super::value::cell;
use super::value::spelling::is_amount;
use crate::base::message::{Reading, say};
use crate::base::money::Money;
use crate::base::problem::{Code, Problem, Problems, Severity};

/// Debits are positive.
pub const BALANCE: ColumnKey =
    ColumnKey::new("amount", Holds::Dollars).or("balance endingbalance closingbalance endbalance");

/// How a heading starts when it gives the balance at the start of the period, and at its end.
const BEGINNING: [&str; 3] = ["beg", "opening", "priorbal"];
const ENDING: [&str; 3] = ["ending", "endbal", "closing"];

/// The cells whose headings start with one of those words, and which hold amounts.
fn balance_cells(header: &Header, words: &[&str]) -> Vec<usize> {
    let mut cells = Vec::new();
    for cell in 0..header.named() {
        let heading = cell::likeness(&header.headings[cell]);
        if words.iter().any(|word| heading.starts_with(word)) && header.values(cell).any(is_amount) {
            cells.push(cell);
        }
    }
    cells
}

/// No answer is asked for these cells.
fn pass_over(cells: Vec<usize>, found: &mut Found) {
    for cell in cells {
        if found.column_of(cell).is_none() && !found.passed_over.contains(&cell) {
            found.passed_over.push(cell);
        }
    }
}

/// The three columns, by their places in the shape.
pub struct Sides<'a> {
    shape: &'a Shape,
    debit: usize,
    credit: usize,
    balance: usize,
}

impl<'a> Sides<'a> {
    pub fn of(shape: &'a Shape) -> Option<Sides<'a>> {
        let column = |name: &str| shape.columns.iter().position(|column| column.key.name == name);
        Some(Sides { shape, debit: column("debit")?, credit: column("credit")?, balance: column(BALANCE.name)? })
    }

    fn is_mapped(&self, column: usize) -> bool {
        self.shape.columns[column].headings.is_some()
    }

    fn choose(&self, by_sides: bool, found: &mut Found) {
        let unused: &[usize] = if by_sides { &[self.balance] } else { &[self.debit, self.credit] };
        unused.iter().for_each(|&column| found.pass_over(column));
    }

    /// The book names the columns that it wants, which answers for the other balances and for the period's activity.
    fn pass_over_unchosen(&self, header: &Header, found: &mut Found) {
        if !self.is_mapped(self.balance) && !self.is_mapped(self.debit) {
            return;
        }
        pass_over(balance_cells(header, &[BEGINNING, ENDING].concat()), found);
        for key in [self.debit, self.credit, self.balance].map(|column| self.shape.columns[column].key) {
            let names = Vec::from_iter(key.synonyms.split_whitespace().chain([key.name]));
            let named = (0..header.named()).filter(|&cell| names.contains(&&*cell::likeness(&header.headings[cell])));
            pass_over(named.collect(), found);
        }
    }

    /// A ledger's balance is its ending one, so a beginning one needs no answer. A journal's amount may lack its sign, so its sides come first.
    pub fn settle_ledger(&self, is_journal: bool, header: &Header, found: &mut Found, problems: &Problems) {
        let has_sides = found.has(self.debit) && found.has(self.credit);
        let by_sides = has_sides
            && !self.is_mapped(self.balance)
            && (self.is_mapped(self.debit) || is_journal || !found.has(self.balance));
        if by_sides
            && !is_journal
            && let Some(problem) = self.doubt(header, found)
        {
            problems.add(problem);
        }
        self.choose(by_sides, found);
        self.pass_over_unchosen(header, found);
        pass_over(balance_cells(header, &BEGINNING), found);
    }

    /// Either end of a period may be the start of the book, so only the book can choose a balance over the sides.
    pub fn settle_opening(&self, header: &Header, found: &mut Found, problems: &Problems) {
        let by_sides = (found.has(self.debit) || found.has(self.credit)) && !self.is_mapped(self.balance);
        if by_sides
            && !self.agree(header, found)
            && let Some(problem) = self.doubt(header, found)
        {
            problems.add(problem.with_severity(Severity::Warning));
            // The warning covers every column of balances, so none needs one of its own.
            pass_over(balance_cells(header, &[BEGINNING, ENDING].concat()), found);
        }
        self.choose(by_sides, found);
        self.pass_over_unchosen(header, found);
    }

    fn doubt(&self, header: &Header, found: &Found) -> Option<Problem> {
        let balances = balance_cells(header, &[BEGINNING, ENDING].concat());
        let &cell = balances.first().or(found.cells[self.balance].first())?;
        (!self.is_mapped(self.debit)).then(|| {
            Problem::error(
                Code::MissingColumn,
                &header.at(header.row(), Some(cell)),
                say!(balance_beside_sides = "this column gives a balance, so the debits and credits beside it may be the \
                     period's only"),
                say!("name the balance that is wanted, as columns = {{ amount = \"...\" }} or \
                     columns = {{ debit = \"...\", credit = \"...\" }}").leading_to(Reading::Columns),
            )
        })
    }

    /// Whether the balance of each of the first rows is its debit less its credit, with either sign.
    fn agree(&self, header: &Header, found: &Found) -> bool {
        let amount = |row: &[String], column: usize| {
            let text = found.cells[column].first().and_then(|&cell| row.get(cell));
            text.and_then(|text| Money::read(text).ok()).unwrap_or_default()
        };
        let agrees = |row: &Vec<String>| {
            (amount(row, self.debit) - amount(row, self.credit)).abs() == amount(row, self.balance).abs()
        };
        found.has(self.balance) && header.sample.iter().all(agrees)
    }
}
