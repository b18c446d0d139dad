//! Totals, and rows that are misshapen.

use super::*;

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
fn broken_rows() {
    desk(clean().replace(",Y", ",\"Y")).refuses(&["row 2", "quote"]);
    desk(clean().replace(",Y", ",\"Y").replacen(",N", ",N\"", 1)).refuses(&["row 2", "error[bad-value]"]);
    desk(clean().replace("1999.20", "1,999.20").replace('\n', "\r\n\r\n")).refuses(&["row 5", "too many cells"]);
    desk(clean() + "C3").refuses(&["row 5"]);
    desk("").refuses(&["pay.csv", "no headings"]);
    desk([0, 1, 2, 0, 0, 200, 7, 9]).refuses(&["is not text"]);
}
