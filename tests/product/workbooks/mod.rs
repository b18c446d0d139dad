//! The parsers of workbooks, on files as other programs write them. Every figure is invented.

mod calculation;
mod peer;
mod saved;

use rust_decimal::Decimal;
use rust_xlsxwriter::Format;

use crate::guards::{GROSS, HEADINGS, clean, payroll_workbook, quiet, workbook};
use crate::support::*;
use saved::*;

const UNREADABLE: &str = "error[unreadable-file]";

fn texts(line: &str) -> Vec<Cell> {
    line.split(',').map(|text| Cell::Text(text.to_owned())).collect()
}

/// The clean payroll, with this cell for its period, which ends on 24 January 2026.
fn three_people(period: Cell) -> Vec<Vec<Cell>> {
    let mut rows = vec![texts(HEADINGS)];
    for (id, pay) in [(11.0, 1210.0), (12.0, 1875.5), (13.0, 940.25)] {
        rows.push(vec![Cell::Number(id), period.clone(), Cell::Number(4.0), Cell::Number(pay)]);
    }
    rows
}

fn clean_rows() -> Vec<Vec<Cell>> {
    three_people(Cell::Date(46_046.0))
}

fn desk(bytes: Vec<u8>) -> Desk {
    payroll_workbook(bytes, "")
}

fn formatted(code: &str, amounts: [f64; 3]) -> Desk {
    desk(workbook(&[("Pay", &clean())], |sheet| {
        sheet.write_column_with_format(1, 3, amounts, &Format::new().set_num_format(code)).unwrap();
    }))
}

#[test]
fn a_literal_point_makes_cents_of_both_signs() {
    let cents = [230_480.0, 199_920.0, -10_000.0];
    for code in [r"0\.00", r#"0"."00"#, r"#\.##", r"#,##0\.00", r#""$"0\.00_);[Red]\("$"0\.00\);"-""#, r"0\.00;-0"] {
        quiet(&formatted(code, cents), "610000 4,204.00");
    }
    for code in [r"#\.##0", r"#\,##0", r#"0.00";";\-0.00"#, r#"0" a.m.""#] {
        quiet(&formatted(code, cents), "610000 420,400.00");
    }
    formatted(r"0\.00", [230_480.0, 1999.2, 500.0]).refuses(&["error[bad-amount]", "row 3", "fraction of a cent"]);
}

#[test]
fn a_positive_number_that_looks_negative_is_read_as_it_is_held_with_a_warning() {
    let dollars = [1200.0, 1875.0, 940.0];
    let signs = [r"\(0\)", r#""("0")";0"#, r"\(00\)", r"0\-", r"\-0", r#"0" Cr.""#, r#"General" CR""#];
    let cents = (r"\(0\.00\)", dollars.map(|amount| amount * 100.0));
    for (code, amounts) in signs.map(|code| (code, dollars)).into_iter().chain([cents]) {
        let desk = formatted(code, amounts);
        assert_says(&desk.remarks(), &["warning[bad-amount]", "row 2", "format"]);
        assert_includes(&desk.balances(""), "610000 4,015.00");
    }
    quiet(&formatted(r"0_);\(0\)", dollars), "610000 4,015.00");
}

#[test]
fn a_plain_serial_number_counts_from_its_workbooks_first_day() {
    let expected = desk(xlsx(&clean_rows(), false)).rows("generate");
    assert_eq!(expected[0]["date"], "2026-01-24");
    for (serial, is_1904) in [(46_046.0, false), (44_584.0, true)] {
        for (ending, bytes) in every_kind(&three_people(Cell::Number(serial)), is_1904) {
            let desk = desk(bytes);
            quiet(&desk, GROSS);
            assert_eq!(desk.rows("generate"), expected, "{ending} {serial}");
        }
    }
    let mut rows = three_people(Cell::Number(44_584.0));
    let started = Desk::empty().and("pay.xlsx", xlsx(&rows, true));
    started.done("init . --from pay.xlsx");
    assert_says(&started.read("book.toml"), &["first_year = 2026"]);

    rows[3][1] = Cell::Number(44_570.0);
    quiet(&payroll_workbook(xlsx(&rows, true), "exclude = { period_end = ['2026-01-10'] }"), "610000 3,085.50");
}

#[test]
fn a_row_or_cell_that_is_given_twice_is_refused() {
    let whole = xlsx(&clean_rows(), false);
    let mut row_twice = edited(&whole, r#"<row r="4""#, r#"<row r="3""#);
    for column in ["A", "B", "C", "D"] {
        row_twice = edited(&row_twice, &format!(r#"r="{column}4""#), &format!(r#"r="{column}3""#));
    }
    desk(row_twice).refuses(&[UNREADABLE, "row 3, column 1 of sheet 1 twice"]);

    let five = 5_f64.to_le_bytes();
    for bytes in [
        edited(&whole, "<v>940.25</v></c>", r#"<v>940.25</v></c><c r="D4"><v>5</v></c>"#),
        xls(&clean_rows(), false, &[], &xls_record(0x203, &[&[3, 0, 3, 0, 0, 0], &five])),
        xlsb(&clean_rows(), false, (1, 0x6A), &xlsb_record(5, &[&[3, 0, 0, 0, 0, 0, 0, 0], &five])),
    ] {
        desk(bytes).refuses(&[UNREADABLE, "row 4, column 4 of sheet 1 twice"]);
    }
    // A row that comes in two pieces loses nothing.
    quiet(&desk(edited(&whole, r#"<c r="D4">"#, r#"</row><row r="4"><c r="D4">"#)), GROSS);
}

#[test]
fn a_part_that_is_given_twice_is_refused_if_it_is_read() {
    const SHEET: &str = "xl/worksheets/sheet1.xml";
    let whole = xlsx(&clean_rows(), false);
    let shorter = unzipped(&xlsx(&clean_rows()[..3], false)).into_iter().find(|(name, _)| name == SHEET).unwrap().1;
    // A zip writer refuses a name twice, so the second gets its name afterwards.
    let with_second = |name: &str| {
        let mut parts = unzipped(&whole);
        let stand_in = "~".repeat(name.len());
        parts.push((stand_in.clone(), shorter.clone()));
        let mut bytes = zipped(&parts);
        while let Some(at) = memchr::memmem::find(&bytes, stand_in.as_bytes()) {
            bytes[at..at + name.len()].copy_from_slice(name.as_bytes());
        }
        desk(bytes)
    };
    with_second(SHEET).refuses(&[UNREADABLE, "one of its parts twice"]);
    with_second("xl/worksheets/Sheet1.xml").refuses(&[UNREADABLE, "one of its parts twice"]);
    quiet(&with_second("docProps/app.xml"), GROSS);

    let two = workbook(&[("Pay", &clean()), ("More", &clean().replace("-24", "-10"))], |_| {});
    let two = edited(&two, r#"Target="worksheets/sheet2.xml""#, r#"Target="worksheets/sheet1.xml""#);
    payroll_workbook(two, "sheet = '*'").refuses(&[UNREADABLE, "one of its parts twice"]);
}

#[test]
fn an_xls_is_read_past_a_malformed_format_or_an_empty_continuation() {
    let empty = xls_record(0x3C, &[]);
    for records in [
        xls_record(0x41E, &[&[164, 0, 9, 0, 0], b"0.00"]),
        xls_record(0x41E, &[&[164]]),
        empty.clone(),
        [empty.clone(), empty, xls_record(0x3C, &[&[1, 0, 0], b"A"])].concat(),
    ] {
        quiet(&desk(xls(&clean_rows(), false, &records, &[])), GROSS);
    }
    // What there is of a code still counts where cells have it.
    let cents = [xls_record(0x41E, &[&[164, 0, 9, 0, 0], br"0\.00"]), xls_record(0xE0, &[&[0, 0, 164, 0]])].concat();
    let mut rows = clean_rows();
    rows[3].pop();
    let cell = xls_record(0x203, &[&[3, 0, 3, 0, 2, 0], &94_025_f64.to_le_bytes()]);
    quiet(&desk(xls(&rows, false, &cents, &cell)), GROSS);
}

#[test]
fn the_parts_of_an_xlsx_may_be_in_any_encoding() {
    let mut rows = clean_rows();
    for (row, text) in rows.iter_mut().zip(["cost_center", "Café", "Café", "Café"]) {
        row.push(Cell::Text(text.to_owned()));
    }
    let parts = unzipped(&xlsx(&rows, false));
    type Encode = fn(&str) -> Vec<u8>;
    let encodings: [(&str, Encode); 5] = [
        ("UTF-16", |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect()),
        ("UTF-16", |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect()),
        ("UTF-16LE", |text| text.encode_utf16().flat_map(u16::to_le_bytes).collect()),
        ("ISO-8859-1", |text| encoding_rs::WINDOWS_1252.encode(text).0.into_owned()),
        ("utf-16", |text| text.into()),
    ];
    for (label, encode) in encodings {
        let mut parts = parts.clone();
        for (_, content) in &mut parts {
            *content = encode(&String::from_utf8_lossy(content).replacen("UTF-8", label, 1));
        }
        let lines = desk(zipped(&parts)).rows("generate");
        assert_includes(&total_by(&lines, &["cost_center", "account"]), "Café 610000 4,025.75");
    }
}

#[test]
fn an_excel_4_file_is_named() {
    for (begin, length) in [(0x009, 4), (0x209, 6), (0x409, 6)] {
        let file = [xls_record(begin, &[&[0, 0, 0x10, 0, 0, 0][..length]]), xls_record(0x0A, &[])].concat();
        desk(file).refuses(&[UNREADABLE, "Excel 4 or earlier", "save it as xlsx"]);
    }
}
