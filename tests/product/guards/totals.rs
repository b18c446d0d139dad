//! Totals, and rows that are misshapen.

use super::*;

#[test]
fn header_row() {
    quiet(&payroll(format!("Register\nJanuary\n{}", clean()), "header_row = 3"), GROSS);
    flagged(&payroll(clean(), "header_row = 9"), &["pay.csv"]);
    quiet(&table(&format!("Bills\n{BILLS}"), "header_row = 2"), BILLED);
}

#[test]
fn an_exclusion_settles_a_total_and_counts_toward_one() {
    let file = clean() + "Total,,,4025.75\nTotal to date,,,31000.00\n";
    payroll(&file, "").refuses(&["row 6"]);
    quiet(&payroll(&file, "exclude = { employee_id = ['Total to date', '13'] }"), "610000 3,085.50");
}

#[test]
fn cells_beyond_the_headings() {
    let beside = |file: &str, cell: &str| workbook(&[("Data", &widened(file, "", cell))], |_| ());
    quiet(&payroll_workbook(beside(&clean(), "checked"), ""), GROSS);
    flagged(&payroll_workbook(beside(&clean(), "215.40"), ""), &["pay.xlsx"]);
    flagged(&table_workbook(beside(BILLS, "215.40"), ""), &["bills.xlsx"]);
}

#[test]
fn a_file_that_is_cut_short_or_empty() {
    let whole = widened(&clean(), "other_pay", "0.00");
    quiet(&payroll(whole.trim_end(), ""), GROSS);
    payroll(whole.trim_end_matches("0.25,0.00\n"), "").refuses(&["row 4"]);
    flagged(&payroll(format!("{HEADINGS}\n"), ""), &["pay.csv"]);
    table(widened(BILLS, "quarters", "1").trim_end_matches("50.00,1\n"), "").refuses(&["row 3"]);
    flagged(&table("period_end,medical,compensation\n", ""), &["bills.csv"]);
}

#[test]
fn a_bare_comma_does_not_split_an_amount() {
    let noted = widened(&clean(), "note", "");
    quiet(&payroll(noted.replace("940.25,", "940.25,214"), "ignore = ['note']"), GROSS);
    flagged(&payroll(noted.replace("1875.50,", "1,875.50"), ""), &["row 3"]);
    flagged(&table(&widened(BILLS, "note", "").replace("1150.00,", "1,150.00"), ""), &["row 3"]);
}

#[test]
fn a_quoted_note_with_commas_and_a_line_break() {
    let note = "\"Moved in May, June, July, and\nagain, later, in August, twice\"";
    quiet(&payroll(widened(&clean(), "note", note), ""), GROSS);
    quiet(&table(&widened(BILLS, "note", note), ""), BILLED);
}

#[test]
fn check_gives_each_files_rows_by_kind() {
    let file = format!("Register\n\n{}{HEADINGS}\n14,2026-01-24,4,55.00\nTotal,,,4080.75\n", clean());
    let desk = payroll(file, "exclude = { employee_id = ['14'] }");
    let desk = desk.and("pay2.csv", format!("{HEADINGS}\n11,2026-02-07,4,1333.00\n"));
    let report = desk.text("check").to_lowercase();
    assert_says(&report, &["pay.csv", "4,025.75", "pay2.csv", "1,333.00"]);
    assert_says(&report, &["exclude", "total", "heading", "remark", "blank"]);
}

#[test]
fn a_labelled_total_shows_that_the_row_above_it_is_one_too() {
    let desk = payroll(clean() + ",2026-01-24,4,4025.75\nTotal,,,4025.75\n", "");
    flagged(&desk, &["row 5", "not counted"]);
    assert_includes(&desk.balances(""), GROSS);
}

#[test]
fn rows_at_the_foot_that_name_nobody_are_asked_about() {
    let recap = clean() + ",2026-01-24,4,3085.50\n,2026-01-24,4,940.25\n";
    flagged(&payroll(&recap, ""), &["row 5", "row 6"]);
    assert_includes(&payroll(recap + "Total,,,4025.75\n", "").balances(""), GROSS);
    flagged(&payroll(clean() + "YTD,2026-01-24,4,40617.60\n", ""), &["row 5", "40,617.60"]);
}

#[test]
fn a_recap_is_asked_about_wherever_it_stands() {
    let recap = ",2026-01-24,4,3085.50\n,2026-01-24,4,940.25\n";
    flagged(&payroll(format!("{HEADINGS}\n{recap}{ROWS}"), ""), &["row 2", "3,085.50", "names no employee"]);
    let later = ROWS.replace("01-24", "02-07");
    flagged(&payroll(format!("{HEADINGS}\n{ROWS}{recap}{later}"), ""), &["row 5", "names no employee"]);
    let coded = widened(&clean(), "cost_center", "OPS").replacen(
        '\n',
        "\n,2026-01-24,4,4025.75,OPS\n10,2026-01-24,4,7.00,LAB\n",
        1,
    );
    flagged(&payroll(coded.replace("12,", "14,2026-01-24,4,9.00,LAB\n12,"), ""), &["row 2", "sum of 3 rows"]);
    let others = ",2026-01-24,4,1000.00\n,2026-01-24,4,500.00\n";
    quiet(&payroll(format!("{HEADINGS}\n{others}{ROWS}"), ""), "610000 5,525.75");
}

#[test]
fn a_subtotal_is_asked_about_though_it_is_a_cent_out_or_sums_only_a_benefit() {
    let last = "14,2026-02-07,4,800.00";
    flagged(&payroll(format!("{}{}{last}\n", clean(), ",2026-01-24,4,4025.76\n"), ""), &["row 5", "4,025.76"]);
    let file = widened(&clean(), "agency_fehb", "300.00") + &format!(",2026-01-24,4,0.00,900.00\n{last},300.00\n");
    flagged(&payroll(file, ""), &["row 5", "sum of 3 rows"]);
}

#[test]
fn a_large_file_is_tested_whole_where_a_row_outweighs_its_neighbours() {
    let period = |end: &str| String::from_iter((1..=15_000).map(|id| format!("E{id},{end},4,{}.25\n", 1000 + id % 7)));
    let subtotal = "PP3,2026-02-07,4,15048753.00\n";
    let file = [HEADINGS, "\n", &period("2026-01-24"), &period("2026-02-07"), subtotal, &period("2026-02-21")].concat();
    flagged(&payroll(file, ""), &["row 30002", "sum of 15000 rows"]);
}

#[test]
fn each_employees_own_total_is_asked_about() {
    let rows = |id: u32, amounts: &[(&str, &str)]| -> String {
        amounts.iter().map(|(pay, kind)| format!("{id},2026-01-24,4,{pay},{kind}\n")).collect()
    };
    let first = rows(11, &[("1000.00", "Regular"), ("210.00", "Leave"), ("1210.00", "Result")]);
    let second = |last| rows(12, &[("1700.00", "Regular"), ("175.50", "Leave"), (last, "Result")]);
    flagged(&payroll(format!("{HEADINGS},kind\n{first}{}", second("1875.50")), ""), &["row 4", "row 7"]);
    quiet(&payroll(format!("{HEADINGS},kind\n{first}{}", second("50.00")), ""), "610000 4,345.50");
    let gross = rows(11, &[("1210.00", "Regular"), ("1210.00", "Gross")]);
    flagged(&payroll(format!("{HEADINGS},kind\n{gross}"), ""), &["row 3", "gross pay of the employee"]);
    quiet(&payroll(widened(&clean(), "kind", "Gross"), ""), GROSS);
}

#[test]
fn footers_are_not_pay_where_the_book_gives_every_date_and_code() {
    let file = "name,cost_center,basic_pay\nAda,OPS,1210.00\nPage,OPS,1875.50\nCy,LAB,940.25\n";
    quiet(&payroll(format!("{file},Page,2\nTotal,,4025.75\n"), BY_NAME), GROSS);
    flagged(&payroll(format!("{file}Total,,4025.75\nNet pay,,3100.10\n"), BY_NAME), &["row 6", "3,100.10", "footer"]);
    flagged(&payroll(format!("{file}Balance forward,,65000.00\n"), BY_NAME), &["row 5", "65,000.00"]);
    quiet(&payroll(format!("{}Run date,2026-01-30,,Page 1 of 1\n", clean()), ""), GROSS);
}

#[test]
fn a_row_that_may_be_data_is_not_left_out_in_silence() {
    let file = "employee_id,hours,hourly_rate\n101,80,30\n102,40,42\n";
    flagged(&leave(&format!("{file},120,55\n"), ""), &["row 4", "taken for a total"]);
    quiet(&leave(&format!("{file},120,72\n"), ""), "222000 -4,080");
    flagged(&leave(&(widened(file, "liability", "2400") + "Total,,,6515\n"), ""), &["row 4", "not checked"]);
    let opening = |file: &str| Desk::with(&[FY2026, SAL, "[[opening]]\nfile = 'tb.csv'"]).and("tb.csv", file);
    let balances = "account,title,debit,credit\n101000,Fund balance,900.00,\n221000,Payroll,,900.00\n";
    flagged(&opening(&balances.replace("221000", ",Imprest fund,900.00,\n221000")), &["row 3", "taken for a total"]);
    flagged(&opening(&format!("{balances}101000,Total,900.00,\n221000,Total,,900.00\n")), &["row 4", "is counted"]);
}

#[test]
fn a_total_ends_the_group_that_is_filled_down() {
    let file = format!(
        "{HEADINGS},cost_center\n11,2026-01-24,4,1210.00,OPS\n12,2026-01-24,4,1875.50,\n,,,3085.50,OPS Total\n13,2026-01-24,4,940.25,\n"
    );
    let balances = csv_rows(&payroll(file, "fill_down = ['cost_center']").done("generate --format csv").stdout);
    assert_includes(&total_by(&balances, &["account", "cost_center"]), "610000 OPS 3,085.50");
    let file = format!("{HEADINGS}\n11,2026-01-24,4,1210.00\nPay period ending 2/7/2026\n11,,4,1300.00\n");
    flagged(&payroll(file, "fill_down = ['period_end']"), &["row 4", "period_end is required"]);
}

#[test]
fn a_new_hire_without_an_id_is_no_summary() {
    let file = format!("{HEADINGS}\n{},2026-01-24,4,1100.70\n", ten(""));
    quiet(&payroll(file, ""), "610000 11,654.55");
    flagged(&payroll(format!("{}Average,2026-01-24,4,1341.92\n", clean()), ""), &["row 5", "1,341.92"]);
}

#[test]
fn a_row_is_no_total_if_another_amount_or_the_files_total_says_so() {
    let sum = format!("{}14,2026-01-24,4,4025.75\n", clean());
    flagged(&payroll(&sum, ""), &["row 5", "sum of 3 rows"]);
    quiet(&payroll(widened(&sum, "agency_fehb", "300.00"), ""), "610000 8,051.50");
    quiet(&payroll(format!("{sum}Total,,,8051.50\n"), ""), "610000 8,051.50");
}

#[test]
fn balances_and_notes_may_speak_of_the_year_to_date() {
    let balances =
        "account,title,debit,credit\n101000,Balance forward,900.00,\n331000,Cumulative Results of Operations,,900.00\n";
    quiet(&Desk::with(&[FY2026, SAL, "[[opening]]\nfile = 'tb.csv'"]).and("tb.csv", balances), "331000 -900");
    let file = widened(&clean(), "note", "Corrects YTD leave") + "Note: YTD amounts are not included\n";
    quiet(&payroll(file, ""), GROSS);
}

#[test]
fn a_last_zero_is_no_sign_of_a_cut() {
    let file = widened(&clean(), "agency_fehb", "300.00") + "14,2026-01-24,4,100.00,0";
    quiet(&payroll(file, ""), "610000 4,125.75");
}

#[test]
fn a_row_of_amounts_alone_is_not_left_out_in_silence_where_that_is_all_a_row_needs() {
    let file = "employee_id,basic_pay\n11,1000.00\n12,2000.00\n,3000.00\n14,500.00\n";
    flagged(&payroll(file, BY_NAME), &["row 4", "3,000.00", "taken for a total"]);
}

#[test]
fn a_file_may_be_cut_within_a_name() {
    let file = "name,period_end,retirement_code,basic_pay\nAda Okafor,2026-01-24,4,1210.00\n";
    flagged(&payroll(format!("{file}Cy Lindq"), ""), &["row 3", "cut short"]);
    quiet(&payroll(format!("{file}End of report"), ""), "610000 1,210");
}

#[test]
fn so_are_rows_of_the_year_to_date() {
    let file = widened(&clean(), "kind", "Current") + "11,2026-01-24,4,9680.00,YTD\n";
    flagged(&payroll(file, ""), &["row 5", "9,680.00", "year to date"]);
    flagged(&payroll(format!("{}Year to date\n11,2026-01-24,4,9680.00\n", clean()), ""), &["row 5", "year to date"]);
}

#[test]
fn shifted_cells_and_ditto_marks_are_found() {
    let noted = widened(&clean(), "note", "");
    flagged(&payroll(format!("{noted}14,2026-01-24,4,2304,80\n"), ""), &["row 5", "shifted"]);
    quiet(&payroll(format!("{noted}14,2026-01-24,4,2304,retro\n"), ""), "610000 6,329.75");
    let whole = widened(&widened(&clean(), "other_pay", "0"), "note", "");
    flagged(&payroll(format!("{whole}14,2026-01-24,4,8,500,200\n"), ""), &["row 5", "shifted"]);
    let dittoed = format!("{noted}14,2026-01-24,4,100.00,\"\n15,2026-01-24,4,200.00,\"\n");
    flagged(&payroll(dittoed, ""), &["row 5", "takes in the cells of another row"]);
}

#[test]
fn a_file_may_be_cut_within_whole_dollars_or_a_code_or_before_its_last_cell() {
    let whole = format!("{HEADINGS}\n11,2026-01-24,4,1210\n12,2026-01-24,4,1875\n13,2026-01-24,4,");
    flagged(&payroll(format!("{whole}33"), ""), &["row 4", "cut short"]);
    quiet(&payroll(format!("{whole}940"), ""), "610000 4,025");
    let coded = widened(&clean(), "cost_center", "41200");
    flagged(&payroll(format!("{coded}14,2026-01-24,4,10.00,4120"), ""), &["row 5", "cut short"]);
    flagged(&payroll(format!("{coded}14,2026-01-24,4,10.00,"), ""), &["row 5", "cut short"]);
}

#[test]
fn a_short_credit_on_a_line_without_a_date_is_not_a_title() {
    let fixed = |file: &str, keys: &str| {
        let spans = "fixed = { employee_id = [1, 3], basic_pay = [5, 11] }\nimplied_decimals = true";
        payroll(file, &format!("{BY_NAME}\n{spans}\n{keys}"))
    };
    quiet(&fixed("101  230480\n102   1500}\n", ""), "610000 2,154.80");
    quiet(&fixed("101  230480\n102   1500A\n", ""), "610000 2,454.81");
    quiet(&fixed("101  230480\n102  1500CR\n", ""), "610000 2,289.80");
    flagged(&fixed("102   1500}\n101  230480\n", "header_row = 1"), &["row 1", "reads as data"]);
}
