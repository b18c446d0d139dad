//! Table files as people save them. Each slip gets its own warning, and the clean file beside it none.

mod columns;
mod doubles;
mod ledger;

use rust_xlsxwriter::Workbook;

use crate::guards::{quiet, warned, warnings};
use crate::support::*;

const LAB: &str = "[[fund]]\nid = 'LAB'\n";

const LEAVE: &str = "[[leave]]\ndate = 2026-09-30";

const OPENING: &str = "[[opening]]";

const CHARGEBACK: &str = "[[feca.chargeback]]";

const COST: &str = "[[cost]]\ndate = 2026-09-30";

const BY_ID: &str = "Employee ID,Hours,Hourly Rate\n";

/// They come to 6,515.00.
const PEOPLE: &str = "101,100,30.00\n102,50,42.00\n103,21,55.00\n104,13,20.00\n";

const SIDES: &str = "Account,Debit,Credit\n";

const BALANCES: &str = "101000,900,\n221000,,650\n310000,,250\n";

const QUARTERS: &str = "Period End,Medical,Compensation\n";

/// A record for each file, which are named 1.csv, 2.csv and so on.
fn with_files(book: &str, record: &str, files: &[&str]) -> Desk {
    let desk = Desk::with(&[book]);
    for (number, file) in (1..).zip(files) {
        desk.write(&format!("{number}.csv"), file);
        desk.append(&format!("{record}\nfile = '{number}.csv'"));
    }
    desk
}

fn one_fund(record: &str, files: &[&str]) -> Desk {
    with_files(&[FY2026, SAL].concat(), record, files)
}

fn two_funds(record: &str, files: &[&str]) -> Desk {
    with_files(&[FY2026, SAL, LAB].concat(), record, files)
}

/// The file with one more column, which has the same value in each row.
fn coded(heading: &str, code: &str, file: &str) -> String {
    let lines = file.lines().enumerate();
    lines.map(|(row, line)| format!("{},{line}\n", if row == 0 { heading } else { code })).collect()
}
