//! The keys that describe a file, and the guards on payroll and table files, each beside a clean file that is quiet.
//! Every figure and name is invented.

mod columns;
mod controls;
mod doubles;
mod ledger;
mod totals;
mod unread;
mod workbooks;

use rust_xlsxwriter::{Format, Workbook, Worksheet};

use crate::support::*;

pub const HEADINGS: &str = "employee_id,period_end,retirement_code,basic_pay";

pub const ROWS: &str = "11,2026-01-24,4,1210.00\n12,2026-01-24,4,1875.50\n13,2026-01-24,4,940.25\n";

pub const GROSS: &str = "610000 4,025.75";

const CHARGEBACKS: &str = "[[feca.chargeback]]\nfile = 'bills*.csv'";

const BILLS: &str = "period_end,medical,compensation\n2025-12-31,410.00,1300.00\n2026-03-31,275.00,1150.00\n";

const BILLED: &str = "222500 -3,135";

pub fn payroll(file: impl AsRef<[u8]>, keys: &str) -> Desk {
    Desk::with(&[FY2026, SAL, PAYROLL, keys]).and("pay.csv", file)
}

pub fn clean() -> String {
    format!("{HEADINGS}\n{ROWS}")
}

/// The file with one more column, which has the same cell in every row.
pub fn widened(file: &str, heading: &str, cell: &str) -> String {
    let cells = std::iter::once(heading).chain(std::iter::repeat(cell));
    file.lines().zip(cells).map(|(line, cell)| format!("{line},{cell}\n")).collect()
}

fn table(file: &str, keys: &str) -> Desk {
    Desk::with(&[FY2026, SAL, CHARGEBACKS, keys]).and("bills.csv", file)
}

/// A workbook of these sheets, each given as CSV text, with a last touch to each.
pub fn workbook(sheets: &[(&str, &str)], touch: impl Fn(&mut Worksheet)) -> Vec<u8> {
    let mut workbook = Workbook::new();
    for (name, text) in sheets {
        let sheet = workbook.add_worksheet().set_name(*name).unwrap();
        for (row, line) in (0..).zip(text.lines()) {
            for (column, cell) in (0..).zip(line.split(',')) {
                match cell.parse::<f64>() {
                    Ok(number) => sheet.write(row, column, number).unwrap(),
                    Err(_) => sheet.write(row, column, cell).unwrap(),
                };
            }
        }
        touch(sheet);
    }
    workbook.save_to_buffer().unwrap()
}

pub fn payroll_workbook(file: Vec<u8>, keys: &str) -> Desk {
    Desk::with(&[FY2026, SAL, PAYROLL, keys]).and("pay.xlsx", file)
}

fn table_workbook(file: Vec<u8>, keys: &str) -> Desk {
    Desk::with(&[FY2026, SAL, &CHARGEBACKS.replace("csv", "xlsx"), keys]).and("bills.xlsx", file)
}

#[track_caller]
pub fn quiet(desk: &Desk, balances: &str) {
    let output = desk.done("balance --format csv");
    let said = String::from_utf8_lossy(&output.stderr);
    assert!(!said.contains("warning"), "{said}");
    assert_includes(&total_by(&csv_rows(&output.stdout), &["account"]), balances);
}

/// There is a warning or a refusal, and it has these words.
#[track_caller]
pub fn flagged(desk: &Desk, words: &[&str]) -> String {
    let output = desk.run("generate");
    let said = String::from_utf8(output.stderr).unwrap();
    assert!(matches!(output.status.code(), Some(0 | 1)), "{said}");
    assert_says(&said.split_whitespace().collect::<Vec<_>>().join(" "), &[&["help:"], words].concat());
    said
}

const CONTROL: &str = "control = { gross_pay = '4,025.75' }";

const BY_NAME: &str = "defaults = { period_end = 2026-01-24, retirement_code = '4' }";

fn leave(file: &str, keys: &str) -> Desk {
    Desk::with(&[FY2026, SAL, "[[leave]]\ndate = 2026-09-30\nfile = 'leave.csv'", keys]).and("leave.csv", file)
}

/// Ten people, paid 1,010.07 to 1,100.70 and 10,553.85 in all, with these last cells.
fn ten(cells: &str) -> String {
    (1..=10).map(|id| format!("{id},2026-01-24,4,{}.{:02}{cells}\n", 1000 + 10 * id, 7 * id)).collect()
}
