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

/// There is no warning, and these balances are posted.
#[track_caller]
pub fn quiet(desk: &Desk, balances: &str) {
    warned_of(desk, &[], &[], balances);
}

/// Each warning, as its code and what it says.
#[track_caller]
pub fn warnings(desk: &Desk) -> Vec<(String, String)> {
    let mut found = Vec::new();
    for row in desk.rows("check") {
        if row["severity"] == "warning" {
            found.push((row["code"].clone(), format!("{}: {}: {}", row["place"], row["cause"], row["remedy"])));
        }
    }
    found
}

/// There is one warning, of this code, which has these words; and these balances are posted. Returns what it says.
#[track_caller]
pub fn warned(desk: &Desk, code: &str, words: &[&str], balances: &str) -> String {
    warned_of(desk, &[code], words, balances)
}

/// As `warned`, with one warning for each of these codes, in any order.
#[track_caller]
fn warned_of(desk: &Desk, codes: &[&str], words: &[&str], balances: &str) -> String {
    let (mut found, sentences): (Vec<String>, Vec<String>) = warnings(desk).into_iter().unzip();
    let said = sentences.join("\n");
    let mut wanted = codes.to_vec();
    found.sort();
    wanted.sort_unstable();
    assert_eq!(found, wanted, "{said}");
    assert_says(&said, words);
    assert_includes(&desk.balances(""), balances);
    said
}

/// Nothing is posted, every error has this code, and these words are said. Returns all that is said.
#[track_caller]
fn refused(desk: &Desk, code: &str, words: &[&str]) -> String {
    let error = format!("error[{code}]");
    let said = desk.refuses(&[&error]);
    assert_eq!(said.matches("error[").count(), said.matches(&error).count(), "{said}");
    assert_says(&said, words);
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
