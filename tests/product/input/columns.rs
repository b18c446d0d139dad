//! Headings, columns and cells, and what a message may show of them.

use super::*;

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
    assert_says(&desk(clean().replace("cost_center", "cost_centr")).text("check"), &["Columns not read", "cost_centr"]);
    same(&desk(clean().replace('\n', ",5\n").replacen(",5\n", ",Agency TSP %\n", 1)));
    same(desk(clean().replace("basic_pay", "Gross")).append("columns = { basic_pay = 'gross' }"));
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
fn messages_group_repeats_and_name_nobody() {
    let said = desk([HEADINGS, &"123-45-6789,2007-03-17,OPS,\"Doe, Jane\",123-45-6789,Y\n".repeat(5_000)].concat())
        .refuses(&["row 2", "5000 in all"]);
    assert!(said.lines().count() < 10 && !said.contains("Doe") && !said.contains("6789"), "{said}");
    assert!(!desk("\"Doe, Jane\",123-45-6789,2007-03-17,10\n").refuses(&["no basic_pay column"]).contains("Doe"));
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
