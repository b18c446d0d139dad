//! Headings, columns and cells, and what a message may show of them.

use super::*;

#[test]
fn a_column_of_numbers_is_read_or_ignored_and_any_other_is_not_mentioned() {
    let desk = one_fund(LEAVE, &[&coded("As Of", "9/30/2026", &[BY_ID, PEOPLE].concat())]);
    quiet(&desk, "222000 -6515");
    assert!(!desk.text("check").contains("unread-column"));

    let charged = coded("Qtrs", "4", &[QUARTERS, "6/30/2026,200,2000\n"].concat());
    let desk = one_fund(CHARGEBACK, &[&charged]);
    warned(&desk, "unread-column", &["\"Qtrs\" (total 4.00)", "ignore = [\"Qtrs\"]"], "222500 -2,200");
    quiet(desk.append("ignore = ['Qtrs']"), "222500 -2200");
}

#[test]
fn a_salary_and_an_hourly_rate_in_each_others_columns() {
    warned(
        &one_fund(LEAVE, &[&[BY_ID, "101,100,30\n102,50,87654\n"].concat()]),
        "bad-value",
        &["row 3", "4,382,700.00"],
        "222000 -4,385,700",
    );
    let salaries = "Employee ID,Hours,Annual Salary\n101,100,62610\n102,50,42.00\n";
    warned(&one_fund(LEAVE, &[salaries]), "bad-value", &["row 3", "42.00 is too low"], "222000 -3,001");
    quiet(&one_fund(LEAVE, &[&salaries.replace("42.00", "87654")]), "222000 -5100");
}

#[test]
fn codes_that_differ_only_in_case_are_found_anywhere() {
    let desk = one_fund(LEAVE, &[&coded("Cost Center", "Ops", &[BY_ID, PEOPLE].concat())]);
    desk.append("[[feca.chargeback]]\nperiod_end = 2026-06-30\nmedical = 1\ncompensation = 2\ncost_center = 'OPS'");
    warned(&desk, "twin-cost-centers", &["\"OPS\" and \"Ops\""], "222000 -6,515");
    quiet(desk.edit("'OPS'", "'Ops'"), "222000 -6515");

    let book = [FY2026, "dimensions = ['project']\n", SAL].concat();
    let projects =
        |one, other| with_files(&book, LEAVE, &[&format!("Project,Hours,Hourly Rate\n{one},1,20\n{other},3,40\n")]);
    warned(&projects("p1", "P1"), "twin-cost-centers", &["project codes \"P1\" and \"p1\""], "222000 -140");
    quiet(&projects("1.11", "11.1"), "222000 -140");
}

#[test]
fn a_chargeback_report_with_a_row_for_each_claimant() {
    let record = "[[feca.chargeback]]\nperiod_end = 2026-06-30\nquarters = 4";
    let report = "Claimant,Medical,Compensation\nQuill,100,1000\nOkafor,100,1000\nZeller,300,1900\n";
    let desk = one_fund(record, &[report]);
    quiet(&desk, "222500 -4400");
    assert!(!desk.text("review").contains("Quill"));
    desk.edit_file("1.csv", "Claimant", "Name").refuses(&["error[feca-quarters]", "columns = { claimant ="]);
    quiet(desk.append("columns = { claimant = 'Name' }"), "222500 -4400");
    one_fund(record, &[report, &report.replace("300,", "310,")]).refuses(&["2.csv, row 2", "overlap"]);
}
