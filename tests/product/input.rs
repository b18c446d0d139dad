//! One payroll, saved in each way that people save one.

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

#[test]
fn encodings_delimiters_and_line_endings() {
    for (extract, book) in encodings(&clean()).into_iter().zip(encodings(&BOOK.replace('\n', "\r\n"))) {
        let desk = desk(extract).and("book.toml", book);
        same(&desk);
        assert!(desk.text("balance").starts_with("Café"));
    }
    for (old, new) in
        [(",", "\t"), (",", ";"), (",", " | "), ("\n", "\r\n"), ("\n", "\r"), ("\n", ",\n"), ("\n", "\n\n")]
    {
        same(&desk(clean().replace(old, new)));
    }
    same(&desk(format!("sep=;\n{}\u{1a}", clean().replace(',', ";"))));
    same(&desk(clean().lines().map(|line| format!("\"{}\"\n", line.replace(',', "\",\""))).collect::<String>()));
}

#[test]
fn a_reports_titles_headings_and_totals() {
    let headings = ",Emp ID,\"Pay Period\nEnding\", COST CENTRE ,Ret. Code,Base Pay,FEHB Enrolled\n";
    let rows: Vec<String> = ROWS.lines().map(|row| format!(",{row}\n")).collect();
    let report = format!(
        "Payroll register,,\nRun on:,4/1/2007\n,,\n{headings}{}{},Subtotal,,,,\"4,304.00\",\nPage 2 of 2\n{headings}{},Subtotal,,,,(230.48),\n,Grand Total,,,,4073.52,\n,,,,,4073.52,\n",
        rows[0], rows[1], rows[2]
    );
    same(&desk(&report));
    desk(report.replace("Grand Total,,,,4073.52", "Grand Total,,,,4073.53"))
        .refuses(&["row 12", "4,073.52", "4,073.53"]);
    desk([ROWS, HEADINGS, ROWS].concat()).refuses(&["row 1", "headings are below"]);
    let defaults = desk("Name,basic_pay\nx,1\ny,2\nTotal,3\n");
    assert_includes(
        &defaults.append("defaults = { period_end = 2007-03-17, retirement_code = '4' }").balances(""),
        "6100 3",
    );
}

#[test]
fn totals_that_have_a_period_and_a_code() {
    for total in ["Department Total,2007-03-17,OPS", ",2007-03-17,OPS Total", ",2007-03-17,Total OPS"] {
        same(&desk(format!("{}{total},1,4073.52,N\n", clean())));
    }
    same(&desk(clean() + "Sum,2007-03-17,OPS,1,4073.52,N\n"));
    assert_says(&desk(clean() + ",2007-03-17,OPS,1,4073.52,N\n").remarks(), &["row 5", "names no employee"]);
    assert_says(&desk(clean() + ",2007-03-17,OPS Total,1,4000.00,N\n").remarks(), &["row 5", "not the sum"]);
    assert_says(&desk(clean() + "C3,2007-03-17,Total,1,4073.52,N\n").remarks(), &["row 5", "is not counted"]);
    let each = ROWS.lines().map(|row| format!("{row},Pay\n{row},J. Doe Total\n")).collect::<String>();
    same(&desk(HEADINGS.replace('\n', ",line\n") + &each));
}

#[test]
fn pay_that_only_mentions_a_total() {
    same(&desk(clean().replace('\n', ",retro total\n").replacen("retro total", "note", 1)));
    assert_includes(&desk(clean().replace("Café", "Total Force")).balances(""), "6100 4,073.52");
    let groups = "memo,period_end,retirement_code,basic_pay\nPP5 total,2007-03-03,K,500\nPP6 total,2007-03-17,K,500\n";
    assert_includes(&desk(groups).balances(""), "6100 1,000");
    let ditto = desk("badge,period_end,retirement_code,basic_pay\n1,2007-03-03,K,500\n2,,,500\n");
    assert_says(&ditto.remarks(), &["row 3", "taken for a total"]);
}

#[test]
fn recaps_and_footers() {
    let recap = clean() + "Total Café,,,,4304.00,\nTotal OPS,,,,-230.48,\nGrand total,,,,4073.52,\n";
    same(&desk(recap.clone() + "Record count:,3\nRun date: 4/1/2007,,,,Page 1 of 1\nUNCLASSIFIED\n"));
    desk(recap.replace("4304.00", "4304.01")).refuses(&["row 5", "4,304.01"]);
    same(&desk(clean().replace('\n', ",80\n").replacen(",80\n", ",hours\n", 1) + ",,,,4073.52,,240\n"));
    assert_says(&desk(clean() + "Total,9999.00\n").remarks(), &["row 5", "not checked"]);
}

#[test]
fn rows_that_only_look_whole() {
    desk(clean() + "\"C3,2007-03-17,Cost center,K,5.00,N\"\n").refuses(&["row 5"]);
    desk(["C3,2007-03-17,,1,5.00,N\n", &clean()].concat()).refuses(&["row 1", "headings are below"]);
    same(&desk(["Period ending,3/17/2007,Gross pay,4073.52,Page 1\n", &clean()].concat()));
    desk(clean() + &HEADINGS.replace(",basic", ",,basic")).refuses(&["row 5", "other columns"]);
    desk("period_end,retirement_code,basic_pay,other_pay\n2007-03-17,K,2,304.80,\n").refuses(&["row 2", "cut in two"]);
    let cut = desk("period_end,retirement_code,basic_pay,name\n2007-03-17,K,19");
    cut.refuses(&["row 2", "cut short"]);
    same(&desk(clean().replace('\n', ",\"JJ\" Doe\n").replacen("\"JJ\" Doe", "name", 1)));
}

#[test]
fn exclusions_survive_a_spreadsheet() {
    same(desk(clean() + "7,2007-03-17,OPS,K,5.00,N\n").append("exclude = { employee_id = ['007'] }"));
    same(desk(clean() + "7,2007-03-31,OPS,K,5.00,N\n").append("exclude = { period_end = ['3/31/2007'] }"));
}

#[test]
fn amounts() {
    same(&desk(
        clean().replace("2304.80", "\"$2,304.8\"").replace("-230.48", "($230.48)") + "C3,2007-03-17,OPS,K, $ - ,N\n",
    ));
    same(&desk(
        clean()
            .replace(',', ";")
            .replace("2304.80", "2.304,80")
            .replace("1999.20", "1999,2")
            .replace("-230.48", "230,48-"),
    ));
    desk(clean().replace("1999.20", "\"1999,20\"")).refuses(&["decimal point", "decimal comma"]);
    desk(clean().replace("1999.20", "")).refuses(&["row 3", "\"basic_pay\"", "blank"]);
    desk(clean().replace("1999.20", "1999.204")).refuses(&["\"1999.204\"", "fraction of a cent"]);
    same(&desk(clean().replace("2304.80", "2.30480E+03")));
    desk(clean().replace("2304.80", "2.30E+03")).refuses(&["scientific notation"]);
    desk("period_end;retirement_code;basic_pay\n2007-03-17;4;2,500\n2007-03-17;4;1,80\n").refuses(&["\"2,500\""]);
    let doubtful = desk("period_end;retirement_code;basic_pay\n2007-03-17;4;2.500\n");
    doubtful.refuses(&["\"2.500\"", "decimal = "]);
    assert_includes(&doubtful.append("decimal = 'comma'").balances(""), "6100 2,500");
}

#[test]
fn dates() {
    for [later, earlier] in [
        ["3/17/07", "3/3/2007 0:00"],
        ["17-Mar-07", "\"March 3, 2007\""],
        ["39158", "20070303"],
        ["17.03.2007", "03.03.2007"],
    ] {
        same(&desk(clean().replace("2007-03-17", later).replace("2007-03-03", earlier)));
    }
    let dates = |desk: &Desk| desk.rows("generate")[0]["date"].clone();
    let ambiguous = desk("period_end,retirement_code,basic_pay\n3/2/2007,4,1\n");
    assert_eq!(dates(&ambiguous), "2007-03-02");
    assert_eq!(dates(ambiguous.append("date_order = 'day-first'")), "2007-02-03");
    assert_eq!(dates(&desk("period_end,retirement_code,basic_pay\n3/2/2007,4,1\n17/2/2007,4,1\n")), "2007-02-03");
    let day_first = desk("period_end,retirement_code,basic_pay\n3/2/2007,4,1\n17/2/2007,4,1\n");
    assert_says(&day_first.remarks(), &["\"3/2/2007\" is read as 2007-02-03"]);
    day_first
        .and("pay2.csv", "period_end,retirement_code,basic_pay\n3/2/2007,4,1\n")
        .refuses(&["pay2.csv", "date_order"]);
    desk("period_end,retirement_code,basic_pay\n2/17/2007,4,1\n17/2/2007,4,1\n").refuses(&["one order"]);
}

#[test]
fn codes_and_yes_or_no() {
    same(&desk(
        clean().replace(",K,", ",fers REGULAR,").replace(",1,", ",1.0,").replace(",Y", ",TRUE").replace(",N", ",no"),
    ));
    same(&desk(clean().replacen("é", "e\u{301}", 1)));
    let blank = desk(clean().replace(",N", ","));
    blank.refuses(&["blanks = ", "2 in all"]);
    same(blank.append("blanks = { fehb_enrolled = false }"));
    desk("fund,period_end,retirement_code,basic_pay\n100,2007-03-17,K,1\n").refuses(&[
        "\"100\"",
        "did you mean \"0100\"",
        "leading zeros",
    ]);
    desk(clean().replace("A1", "1.23457E+11")).refuses(&["row 2", "damaged by a spreadsheet"]);
    assert_says(&desk(clean().replace("A1,2007-03-17,Café", "A1,2007-03-17,ops")).remarks(), &["\"OPS\" and \"ops\""]);
}

#[test]
fn headings_that_are_missing_doubled_or_misspelt() {
    desk(clean().replace("basic_pay", "Gross")).refuses(&["no basic_pay column", "\"Gross\"", "columns = "]);
    desk(clean().replace("fehb_enrolled", "Basic Pay")).refuses(&["could each be basic_pay"]);
    assert_says(&desk(clean().replace("cost_center", "cost_centr")).remarks(), &["not read", "cost_center"]);
    same(&desk(clean().replace('\n', ",5\n").replacen(",5\n", ",Agency TSP %\n", 1)));
    same(desk(clean().replace("basic_pay", "Gross")).append("columns = { basic_pay = 'gross' }"));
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

#[test]
fn workbooks() {
    let saved = |mut workbook: Workbook| Desk::with(&[BOOK]).and("pay.xlsx", workbook.save_to_buffer().unwrap());
    let formula = |result: &'static str| {
        workbook(move |sheet, _| drop(sheet.write(4, 5, Formula::new("=2000-0.8").set_result(result))))
    };
    same(&saved(formula("1999.2000000000003")));
    same(&Desk::with(&[BOOK]).and("pay.xls", std::fs::read(project("fixtures/saved/payroll.xls")).unwrap()));
    saved(formula("0")).refuses(&["row 5", "never calculated"]);
    saved(workbook(|sheet, row| drop(sheet.write(row, 5, 10.005)))).refuses(&["row 4", "fraction of a cent"]);

    same(saved(formula("1999.2")).append("decimal = 'comma'"));
    let mut hidden = formula("1999.2");
    hidden.add_worksheet().set_hidden(true).write_row(0, 0, HEADINGS.trim().split(',')).unwrap();
    same(&saved(hidden));
    let mut continued = formula("1999.2");
    continued.add_worksheet().set_name("More").unwrap().write_row(0, 0, ["C3", "3/17/2007", "OPS", "K", "5"]).unwrap();
    assert_says(&saved(continued).remarks(), &["only sheet \"Pay\" is read, and not \"More\""]);

    let mut two = formula("1999.2");
    two.add_worksheet().set_name("Old").unwrap().write_row(0, 0, HEADINGS.trim().split(',')).unwrap();
    let two = saved(two);
    two.refuses(&["\"Pay\", \"Old\"", "sheet = "]);
    same(two.append("sheet = 'pay'"));
    two.edit("sheet = 'pay'", "sheet = 'Pai'").refuses(&["did you mean \"Pay\""]);
    two.write("pay.xlsx", &two.bytes("pay.xlsx")[..900]);
    two.refuses(&["cannot be read as an xlsx"]);
}

#[test]
fn long_form() {
    let long = desk(
        "employee_id,period_end,cost_center,retirement_code,Pay Code,Amount\nA1,2007-03-17,Café,K,reg,2304.80\nA1,2007-03-17,Café,K,RET,-18.44\n\
         A1,2007-03-17,Café,K,NET,2286.36\nB2,2007-03-17,Café,1,REG,1999.20\nB2,2007-03-17,Café,1,RET,-139.94\nB2,2007-03-03,OPS,1,REG,-230.48\nB2,2007-03-03,OPS,1,RET,16.13\n",
    );
    long.append("[payroll.pay_codes]\nREG = 'basic_pay'\nRET = '-employee_retirement'").refuses(&[
        "row 4",
        "\"NET\"",
        "pay_codes",
    ]);
    same(long.append("NET = 'ignore'"));
    assert!(!long.remarks().contains("warning"));
}

#[test]
fn the_same_payroll_twice() {
    let resaved = "Employee ID;Period End;Cost Center;Retirement Code;Basic Pay\nB2;3/17/2007;Café;1;1999,2\nA1;3/17/2007;Café;k;2304,8\n";
    desk(clean()).and("pay-copy.txt", resaved).refuses(&["pay.csv", "pay-copy.txt", "2007-03-17"]);
    desk(clean()).and("pay-no-ids.csv", clean().replace("employee_id", "name")).refuses(&["pay.csv", "pay-no-ids.csv"]);
    desk(clean()).and("pay-part.csv", format!("{HEADINGS}A1,2007-03-17,Café,K,2304.80,Y")).refuses(&["pay-part.csv"]);
    desk(clean()).edit("'pay*.*'", "'pay.csv', '*.csv'").refuses(&["given twice"]);
    assert_includes(
        &desk(clean()).and("pay-others.csv", clean().replace("A1", "C3").replace("B2", "D4")).balances(""),
        "6100 8,147.04",
    );
    assert_includes(&desk(clean() + ROWS).balances(""), "6100 8,147.04");
}

#[test]
fn the_same_payroll_in_disguise() {
    let twice = |first: &str, second: &str| desk(first).and("pay2.csv", second).refuses(&["pay.csv", "pay2.csv"]);
    twice(&clean(), &clean().to_lowercase());
    twice(&clean(), &clean().replace("cost_center", "org"));
    twice(&clean().replace("A1", "900112222"), &format!("{HEADINGS}900-11-2222,2007-03-17,Café,K,2304.80,Y\n"));
    let adjusted = clean() + "C3,2007-03-17,OPS,K,10.00,N\n,2007-03-17,OPS,K,5.00,N\n";
    twice(&adjusted.replace("2007-03-03", "2007-03-17"), &adjusted.replace("10.00", "11.00"));

    let benefits = "employee_id,period_end,retirement_code,pay_code,amount\nA1,2007-03-17,K,HB,600\n";
    desk(benefits).and("pay2.csv", benefits).append("pay_codes = { HB = 'agency_fehb' }").refuses(&["pay2.csv"]);
    let award = "employee_id,period_end,cost_center,retirement_code,basic_pay,other_pay\nA1,2007-03-17,OPS,K,0,500\n";
    assert_includes(&desk(award.replace(",0,", ",100,")).and("pay2.csv", award).balances(""), "6100 1,100");
    let paid =
        |day: &str| format!("employee_id,period_end,pay_date,retirement_code,basic_pay\nA1,2007-03-17,{day},K,50\n");
    let again = desk(paid("2007-03-29")).and("pay2.csv", paid("2007-04-05"));
    assert_includes(&again.balances(""), "6100 100");
    assert_says(&again.remarks(), &["both are counted"]);
}

#[test]
fn broken_rows() {
    desk(clean().replace(",Y", ",\"Y")).refuses(&["row 2", "quote"]);
    desk(clean().replace(",Y", ",\"Y").replacen(",N", ",N\"", 1)).refuses(&["row 2", "quote"]);
    desk(clean().replace("1999.20", "1,999.20").replace('\n', "\r\n\r\n")).refuses(&["row 5", "too many cells"]);
    desk(clean() + "C3").refuses(&["row 5"]);
    desk("").refuses(&["pay.csv", "no headings"]);
    desk([0, 1, 2, 0, 0, 200, 7, 9]).refuses(&["is not text"]);
}

#[test]
fn messages_group_repeats_and_name_nobody() {
    let said = desk([HEADINGS, &"123-45-6789,2007-03-17,OPS,\"Doe, Jane\",123-45-6789,Y\n".repeat(5_000)].concat())
        .refuses(&["row 2", "5000 in all"]);
    assert!(said.lines().count() < 10 && !said.contains("Doe") && !said.contains("6789"), "{said}");
    assert!(!desk("\"Doe, Jane\",123-45-6789,2007-03-17,10\n").refuses(&["no basic_pay column"]).contains("Doe"));
}

#[test]
fn control_totals() {
    same(desk(clean()).append("control = { rows = 3, gross_pay = '4,073.52' }"));
    desk(clean())
        .append("[[payroll.control]]\nfile = 'pay.csv'\nrows = 4\ngross_pay = 1")
        .refuses(&["has 3 rows", "4,073.52"]);
}

#[test]
fn limits() {
    desk(clean().replace("OPS", &"x".repeat(200_000))).refuses(&["row 4", "128 KiB"]);
    desk(clean().replace("OPS", &",".repeat(3_000))).refuses(&["row 4", "2,000 columns"]);
    desk(clean().replace("OPS", &format!("{},", "x".repeat(100_000)).repeat(9))).refuses(&["row 4", "512 KiB"]);
    desk(clean()).edit("2007-09-30", "2150-09-30").refuses(&["100 years"]);
    let mut wide = Workbook::new();
    wide.add_worksheet().write(1_000_000, 16_000, "far").unwrap();
    Desk::with(&[BOOK]).and("pay.xlsx", wide.save_to_buffer().unwrap()).refuses(&["2,000 columns"]);

    let mut vast = std::fs::read(project("fixtures/saved/payroll.xls")).unwrap();
    let dimensions = vast.windows(4).position(|bytes| bytes == [0, 2, 14, 0]).unwrap() + 4;
    vast[dimensions..dimensions + 12].copy_from_slice(&[0, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1]);
    Desk::with(&[BOOK]).and("pay.xls", vast).refuses(&["8,000,000 cells"]);
}

#[test]
fn table_files() {
    let tables = "[[cost]]\nfile = 'costs.txt'\ndate = 2026-09-30\ncolumns = { service_cost = 'Normal Cost' }\n[[fehb]]\nfile = 'counts.csv'\n\
                  [imputed]\nfrequency = 'annual'\nprograms = ['fehb']\n[[factors]]\nyear = 2026\nsource = 'Invented'\nfehb = 10";
    let desk = Desk::with(&[FY2026, SAL, tables])
        .and("counts.csv", "Date,Enrolled\n1/10/2025,\"1,000\"\n31/3/2026,1000\n30/9/2026,1000\n");
    desk.write("costs.txt", "Costs for the year\n\nPlan;Normal Cost;Employer;Record payment\nfers;1.500,50;1000;no\nCSRS;200;-;N\nTotal;1700,5;1000;\n");
    assert_includes(&desk.figures(""), "pension.imputed_financing 700.50; fehb.service_cost 10,000");
    assert_says(&desk.text("review"), &["costs.txt", "counts.csv"]);
    desk.edit_file("costs.txt", "Total;1700,5;1000;", "Total:;1700,6;;").refuses(&["row 6", "1,700.50"]);
    desk.edit_file("costs.txt", "Total:;1700,6;;", "Total;1700,5;1000;");
    desk.write("counts.csv", "Date,Enrolled,Note\n1/10/2025,1000,\n31/3/2026,1000,Q2 total\n30/9/2026,1000,\n");
    assert_includes(&desk.figures(""), "fehb.service_cost 10,000");
    desk.write("counts2.csv", "Enrolled,Date\n1000,2026-09-30\n1000,2026-03-31\n1000,2025-10-01\n");
    desk.edit("counts.csv", "counts*.csv").refuses(&["counts2.csv: holds the same rows as counts.csv"]);
    desk.edit_file("costs.txt", "CSRS;200", "CSR;201").refuses(&[
        "costs.txt, row 5, column \"Plan\"",
        "row 6",
        "1,701.50",
    ]);
}
