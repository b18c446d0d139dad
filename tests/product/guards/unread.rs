//! A column of numbers is read or ignored.

use super::*;

/// The file with one more column, which has these cells.
fn beside(file: &str, heading: &str, cells: &[&str]) -> String {
    let cells = std::iter::once(&heading).chain(cells);
    file.lines().zip(cells).map(|(line, cell)| format!("{line},{cell}\n")).collect()
}

#[test]
fn one_warning_gives_each_columns_total_over_all_files_and_a_line_that_settles_it() {
    let first = beside(&widened(&clean(), "Grade", "7"), "Awards", &["-", "1500.00", "-"]);
    let second = first.replace("01-24", "02-07").replace("1500.00", "(250.50)") + "Total,,,4025.75,21,-250.50\n";
    let desk = payroll(&first, "").and("pay2.csv", second);
    let said = warned(&desk, "unread-column", &[], "610000 8,051.50");
    assert_says(&said, &["pay.csv, row 1", "1 other file", "\"Grade\" (total 42.00), \"Awards\" (total 1,249.50)"]);
    quiet(desk.append(&said[said.find("ignore = ").unwrap()..]), "610000 8,051.50");

    desk.edit(", \"Awards\"", "");
    warned(&desk, "unread-column", &["ignore = [\"Grade\", \"Awards\"]"], "610000 8,051.50");
    quiet(desk.append("columns = { one_time_pay = 'Awards' }"), "610000 9,301");
}

#[test]
fn a_number_among_thousands_of_words_is_in_its_columns_total() {
    let cells = [vec!["N/A"; 5_000], vec!["500.00"], vec!["N/A"; 300], vec!["1.00"; 6_000]].concat();
    let mut file = format!("{HEADINGS},Awards\n");
    for (id, cell) in cells.iter().enumerate() {
        file += &format!("{},2026-01-24,4,100.00,{cell}\n", id + 1);
    }
    warned(&payroll(file, ""), "unread-column", &["\"Awards\" (total 6,500.00)"], "610000 1,130,100");
}

#[test]
fn words_dates_and_zeros_need_no_answer() {
    for cells in [
        ["Clerk", "12", "Analyst"],
        ["5", "N/A", ""],
        ["3/4/2019", "2020-01-06", "20210315"],
        ["0", "-", "0.00"],
        ["", "", ""],
        ["900-11-2222", "900-11-3333", "GS-7"],
    ] {
        quiet(&payroll(beside(&clean(), "More", &cells), ""), GROSS);
    }
    for (cells, total) in [(["5", "-5", ""], "0.00"), (["1.125", "N/A", "2.25"], "3.38"), (["", "USD 9", ""], "9.00")] {
        let said = warned(&payroll(beside(&clean(), "More", &cells), ""), "unread-column", &[], GROSS);
        assert_says(&said, &[&format!("(total {total})")]);
    }
}

#[test]
fn rows_that_are_left_out_do_not_count_and_a_column_that_excludes_is_answered() {
    let file = beside(&beside(&clean(), "Status", &["1", "1", "9"]), "Awards", &["", "", "75.00"]);
    quiet(&payroll(file, "exclude = { Status = [9] }"), "610000 3,085.50");
}

#[test]
fn an_award_in_the_last_of_many_rows_is_found() {
    let rows: String = (1..30_000).map(|id| format!("{id},2026-01-24,4,{}.00,Clerk,\n", 1000 + id % 7)).collect();
    let file = format!("{HEADINGS},Title,Awards\n{rows}30000,2026-01-24,4,1000.00,Clerk,1500.00\n");
    let said = warned(&payroll(file, ""), "unread-column", &[], "610000 30,089,995");
    assert_says(&said, &["not read: \"Awards\" (total 1,500.00)"]);
}

#[test]
fn numbers_below_many_words_are_all_counted() {
    let cell = |id| if id <= 5_000 { "none" } else { "2.00" };
    let rows: String = (1..=12_000).map(|id| format!("{id},2026-01-24,4,{id}.00,{}\n", cell(id))).collect();
    let desk = payroll(format!("{HEADINGS},Awards\n{rows}"), "control = { gross_pay = '72,006,000' }");
    warned(&desk, "unread-column", &["(total 14,000.00)"], "610000 72,006,000");
}

#[test]
fn a_total_that_could_be_a_persons_number_is_not_shown() {
    for number in ["900112222", "900112222.0", "1102222"] {
        let said = warned(&payroll(beside(&clean(), "SSN", &["", number, ""]), ""), "unread-column", &[], GROSS);
        assert!(said.contains("\"SSN\" (total not shown") && !said.contains("222"), "{said}");
    }
}

#[test]
fn ignoring_heeds_marks_and_keeps_a_heading_from_being_read() {
    let file = widened(&widened(&clean(), "OT #", "2"), "OT $", "30.00");
    warned(&payroll(&file, "ignore = ['ot #']"), "unread-column", &["read: \"OT $\" (total 90"], GROSS);
    let file = widened(&clean(), "Other Earnings", "30.00");
    quiet(&payroll(&file, ""), "610000 4,115.75");
    quiet(&payroll(&file, "ignore = ['Other Earnings']"), GROSS);
}

#[test]
fn a_known_column_that_the_files_form_does_not_read_awaits_an_answer() {
    let long = "period_end,retirement_code,pay_code,amount,other_pay\n2026-01-24,4,REG,1210.00,55.00\n";
    let said = warned(&payroll(long, "pay_codes = { REG = 'basic_pay' }"), "unread-column", &[], "610000 1,210");
    assert_says(&said, &["\"other_pay\" (total 55.00)"]);
}

#[test]
fn a_column_with_no_heading_goes_by_its_number() {
    let file = beside(&clean(), "", &["", "1500.00", "20"]);
    let between = widened(&file, "Title", "Clerk");
    let said = warned(&payroll(&between, ""), "unread-column", &[], GROSS);
    assert_says(&said, &["column 5 (total 1,520.00)", "ignore = [5]"]);
    for (keys, balances) in [("ignore = [5]", GROSS), ("columns = { one_time_pay = 5 }", "610000 5,545.75")] {
        quiet(&payroll(&file, keys), balances);
        quiet(&payroll(&between, keys), balances);
        quiet(&payroll_workbook(workbook(&[("Pay", &file)], |_| ()), keys), balances);
    }
    warned(&payroll_workbook(workbook(&[("Pay", &file)], |_| ()), ""), "unread-column", &[], GROSS);
    payroll(&file, "columns = { one_time_pay = 6 }").refuses(&["error[missing-column]"]);

    // A later file may have pay where an earlier one had no heading.
    warned(&payroll(widened(&clean(), "Awards", "5.00"), "ignore = [5]"), "unread-column", &[], GROSS);
}

#[test]
fn numbers_make_no_headings_of_a_row_of_pay() {
    payroll(ROWS, "columns = { period_end = 2, retirement_code = 3, basic_pay = 4 }").refuses(&["[missing-column]"]);
}

#[test]
fn what_one_table_record_ignores_all_of_its_kind_do() {
    let file = "employee_id,hours,hourly_rate,Grade\n101,10,30,7\n";
    let desk =
        leave(file, "[[leave]]\ndate = 2026-06-30\nfile = 'june.csv'").and("june.csv", file.replace(",10,", ",8,"));
    assert_eq!(desk.remarks().matches("warning[unread-column]").count(), 2);
    quiet(desk.append("ignore = ['Grade']"), "222000 -300");
    desk.append(CHARGEBACKS).write("bills.csv", widened(BILLS, "Grade", "7"));
    warned(&desk, "unread-column", &["bills.csv"], BILLED);
}

#[test]
fn the_files_gross_pay_shows_a_column_that_was_ignored_by_mistake() {
    let file = beside(&beside(&clean(), "Awards", &["", "100", ""]), "Gross Pay", &["1210.00", "1975.50", "940.25"]);
    let said = warned(&payroll(&file, &format!("ignore = ['Awards']\n{CONTROL}")), "bad-column", &[], GROSS);
    assert_says(&said, &["column \"Gross Pay\"", "4,125.75, which is 100.00 more than", "4,025.75"]);
    quiet(&payroll(&file, "columns = { one_time_pay = 'Awards' }"), "610000 4,125.75");
    quiet(&payroll(&file, "ignore = ['Awards', 'Gross Pay']"), GROSS);
    quiet(
        &payroll(&file, "ignore = ['Awards', 'basic_pay']\ncolumns = { basic_pay = 'Gross Pay' }"),
        "610000 4,125.75",
    );

    let mapped = "ignore = ['Awards']\ncolumns = { gross_pay = 'Earned' }";
    warned(&payroll(file.replace("Gross Pay", "Earned"), mapped), "bad-column", &[], GROSS);
    quiet(
        &payroll(file.replace("Gross Pay", "Earned"), &format!("{mapped}\nexclude = {{ employee_id = 12 }}")),
        "610000 2,150.25",
    );
}

#[test]
fn gross_pay_is_compared_in_every_form_of_extract() {
    let signed =
        format!("{HEADINGS},gross_pay,sign\n11,2026-01-24,4,900.00,900.00,DR\n12,2026-01-24,4,50.00,50.00,CR\n");
    quiet(&payroll(signed, ""), "610000 850");

    let salaried = "period_end,retirement_code,annual_salary,Gross Pay\n2026-01-24,4,62610,2400.00\n";
    quiet(&payroll(salaried, "frequency = 'biweekly'"), "610000 2,400");
    let said =
        warned(&payroll(salaried.replace("2400", "2160"), "frequency = 'biweekly'"), "bad-column", &[], "610000 2,400");
    assert_says(&said, &["240.00 less"]);

    let long = "period_end,retirement_code,pay_code,amount,Gross Pay\n2026-01-24,4,REG,900,950\n2026-01-24,4,OT,50,\n";
    let codes = "pay_codes = { REG = 'basic_pay', OT = 'other_pay' }";
    quiet(&payroll(long, codes), "610000 950");
    let repeated = payroll(long.replace("50,\n", "50,950\n"), codes);
    warned(&repeated, "bad-column", &["ignore = [\"Gross Pay\"]"], "610000 950");
}
