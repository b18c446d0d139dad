//! The worksheet of each allocation in each year.

use std::collections::BTreeMap;

use crate::base::calendar::{Date, Year};
use crate::base::table::{Table, cells};
use crate::book::Book;
use crate::book::allocation::{Allocation, Part};
use crate::input::payroll::{GroupKey, Pay};
use crate::measure::payroll::employer_shares;
use crate::measure::worksheet::Worksheet;

pub const NAME: &str = "allocation";

/// By the period's end, the pay date, and the part's place in `to`.
type Rows = BTreeMap<(Date, Date, usize), Pay>;

/// The day whose year bears this pay. What was earned before the book began may still be paid within it.
pub fn day_of(book: &Book, key: &GroupKey) -> Date {
    let day = book.payroll[key.source].expensed(key.period_end, key.pay_date);
    if Some(day) < book.heading.start() { key.pay_date } else { day }
}

/// What went to each part, by the allocation's place among the book's and by year.
#[derive(Default)]
pub struct Moved(BTreeMap<(usize, Year), Rows>);

impl Moved {
    pub fn add(&mut self, book: &Book, allocation: usize, key: &GroupKey, part: usize, pay: &Pay) {
        let day = day_of(book, key);
        if book.heading.covers(day) {
            let rows = self.0.entry((allocation, book.heading.calendar.year_of(day))).or_default();
            *rows.entry((key.period_end, key.pay_date, part)).or_default() += pay;
        }
    }

    pub fn worksheets(self, book: &Book) -> Vec<Worksheet> {
        let mut sheets = Vec::new();
        for ((number, year), rows) in self.0 {
            let date = book.heading.calendar.end(year).min(book.through());
            let mut sheet = worksheet(number, &book.allocations.all[number], date, &rows);
            if book.payroll.iter().any(|payroll| !payroll.post) {
                sheet
                    .notes
                    .push("No entry moves pay that a provider has posted. Transfer that in your ledger.".to_owned());
            }
            sheets.push(sheet);
        }
        sheets
    }
}

fn worksheet(number: usize, allocation: &Allocation, date: Date, rows: &Rows) -> Worksheet {
    let mut table =
        Table::new("", &["Period end", "Pay date", "Goes to", "Share or weight", "Gross pay", "Employer shares"]);
    let (mut total, mut moved) = (Pay::default(), Pay::default());
    for (&(period_end, pay_date, part), pay) in rows {
        let Part { codes, size } = &allocation.parts[part];
        let mut destination = codes.words();
        if destination.is_empty() {
            destination = "Stays as it is coded".to_owned();
        } else {
            moved += pay;
        }
        table.row(cells![period_end, pay_date, destination, *size, pay.gross(), employer_shares(pay)]);
        total += pay;
    }
    table.total(cells!["Total", "", "", "", total.gross(), employer_shares(&total)]);
    let mut sheet = Worksheet::new(NAME, "Pay allocated, year to date", date, &allocation.place);
    sheet.figure("gross_pay", total.gross());
    sheet.figure("moved", moved.gross());
    sheet.tables.push(table);
    sheet.notes.extend(allocation.reason.iter().map(|reason| format!("Reason: {reason}")));
    sheet.scoped(&format!("Allocation {}: {}", number + 1, whose(allocation)))
}

/// An employee's id is in no report.
fn whose(allocation: &Allocation) -> String {
    match (allocation.employee, allocation.codes.words().as_str()) {
        (Some(_), "") => "one employee".to_owned(),
        (Some(_), codes) => format!("one employee in {codes}"),
        (None, "") => "all pay".to_owned(),
        (None, codes) => codes.to_owned(),
    }
}
