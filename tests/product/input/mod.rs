//! One payroll, saved in each way that people save one.

mod columns;
mod controls;
mod doubles;
mod totals;
mod workbooks;

use rust_xlsxwriter::{ExcelDateTime, Format, Formula, Workbook};

use crate::support::*;

const BOOK: &str = "[book]\nname = 'Café'\nfirst_year = 2007\nthrough = 2007-09-30\n[[fund]]\nid = '0100'\n[payroll]\nfiles = ['pay*.*']\npay_lag_days = 0\n";

const HEADINGS: &str = "employee_id,period_end,cost_center,retirement_code,basic_pay,fehb_enrolled\n";

const ROWS: &str = "A1,2007-03-17,Café,K,2304.80,Y\nB2,2007-03-17,Café,1,1999.20,N\nB2,2007-03-03,OPS,1,-230.48,N\n";

fn clean() -> String {
    [HEADINGS, ROWS].concat()
}

fn desk(extract: impl AsRef<[u8]>) -> Desk {
    Desk::with(&[BOOK]).and("pay.csv", extract)
}

#[track_caller]
fn same(desk: &Desk) {
    assert_includes(&desk.balances(""), "6100 4,073.52");
    assert_eq!(desk.rows("generate"), self::desk(clean()).rows("generate"));
}

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

fn encodings(text: &str) -> [Vec<u8>; 5] {
    let marked = format!("\u{feff}{text}");
    let windows = encoding_rs::WINDOWS_1252.encode(text).0.into_owned();
    [
        marked.clone().into(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(text, u16::to_le_bytes),
        windows,
    ]
}

fn workbook(fill: impl Fn(&mut rust_xlsxwriter::Worksheet, u32)) -> Workbook {
    let mut workbook = Workbook::new();
    workbook.add_worksheet().set_name("Notes").unwrap().write(0, 0, "Nothing here").unwrap();
    let sheet = workbook.add_worksheet().set_name("Pay").unwrap();
    sheet.write(0, 1, "Payroll").unwrap().write_row(2, 1, HEADINGS.trim().split(',').chain(["fund"])).unwrap();
    for (row, (id, day, center, amount)) in
        (3..).zip([("A1", 17, "Café", 2304.7 + 0.1), ("B2", 17, "Café", 1999.2), ("B2", 3, "OPS", -230.48)])
    {
        sheet
            .write(row, 1, id)
            .unwrap()
            .write(row, 3, center)
            .unwrap()
            .write(row, 4, 1)
            .unwrap()
            .write(row, 5, amount)
            .unwrap()
            .write(row, 6, row == 3)
            .unwrap();
        sheet
            .write_with_format(
                row,
                2,
                ExcelDateTime::from_ymd(2007, 3, day).unwrap(),
                &Format::new().set_num_format("m/d/yy"),
            )
            .unwrap();
        sheet.write_with_format(row, 7, 100, &Format::new().set_num_format("0000")).unwrap();
        fill(sheet, row);
    }
    sheet.write(3, 4, "K").unwrap();
    workbook
}
