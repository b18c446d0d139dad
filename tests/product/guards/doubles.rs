//! What is given twice, stray dates, and files that differ from the one before.

use super::*;

#[test]
fn a_column_that_earlier_files_had() {
    let first = widened(&clean(), "agency_tsp", "31.00");
    let next = |file: &str| payroll(&first, "").and("pay2.csv", file.replace("01-24", "02-07"));
    quiet(&next(&first), "610000 8,237.50");
    flagged(&next(&clean()), &["pay2.csv", "agency_tsp"]);
    let costs = Desk::with(&[FY2026, SAL, "[[cost]]\nfile = 'cost*.csv'"])
        .and("cost1.csv", "date,plan,service_cost,employer\n2025-12-31,FERS,900,600\n")
        .and("cost2.csv", "date,plan,service_cost,employer\n2026-03-31,FERS,1900,1250\n");
    quiet(&costs, "578000 -650");
    flagged(&costs.and("cost2.csv", "date,plan,service_cost\n2026-03-31,FERS,1900\n"), &["cost2.csv", "employer"]);
}

#[test]
fn pay_does_not_come_before_its_period() {
    quiet(&payroll(widened(&clean(), "pay_date", "2026-01-23"), ""), GROSS);
    flagged(&payroll(widened(&clean(), "pay_date", "2026-01-05"), ""), &["row 2"]);
}

#[test]
fn a_date_is_not_years_away() {
    flagged(&payroll(clean().replace("12,2026", "12,2062"), ""), &["row 3", "1,875.50"]);
    flagged(&payroll(clean().replace("12,2026", "12,2006"), ""), &["row 3", "1,875.50"]);
    quiet(&table(&format!("{BILLS}2025-09-30,80.00,95.00\n"), ""), BILLED);
    flagged(&table(&BILLS.replace("2026-03", "2062-03"), ""), &["row 3"]);
}

fn run(dollars: impl Fn(i64) -> i64) -> String {
    (1..=9).map(|person| format!("{person},2026-01-24,4,{}.00\n", dollars(1_000 + person * person * 7))).collect()
}

fn files(runs: &[&str]) -> Desk {
    let desk = Desk::with(&[FY2026, SAL, PAYROLL]);
    for (number, rows) in (1..).zip(runs) {
        desk.write(&format!("pay{number}.csv"), format!("{HEADINGS}\n{rows}"));
    }
    desk
}

#[test]
fn a_run_pasted_twice() {
    let once = run(|pay| pay);
    flagged(&files(&[&once.repeat(2)]), &["pay1.csv", "2", "11"]);
    quiet(&files(&[&(once.clone() + &once.replace("01-24", "02-07"))]), "610000 21,990");
    quiet(&files(&[&(once + "1,2026-01-24,4,1007.00\n")]), "610000 12,002");
    flagged(&table(&(BILLS.to_owned() + BILLS.split_once('\n').unwrap().1), ""), &["bills.csv"]);
}

#[test]
fn a_corrected_run_beside_the_first() {
    let first = run(|pay| pay);
    flagged(&files(&[&first, &run(|pay| pay + 12)]), &["pay1.csv", "pay2.csv"]);
    flagged(&files(&[&first, &first.replace(",4,", ",1,")]), &["pay1.csv", "pay2.csv"]);
    quiet(&files(&[&first, &run(|_| 12)]), "610000 11,103");
    flagged(&table(BILLS, "").and("bills2.csv", BILLS.replace("275.00", "278.00")), &["bills.csv", "bills2.csv"]);
    quiet(
        &table(BILLS, "").and("bills2.csv", "period_end,medical,compensation\n2026-06-30,275,1150\n"),
        "222500 -4,560",
    );
}

#[test]
fn a_run_its_reversal_and_its_rerun_are_one_payment() {
    let runs = [run(|pay| pay), run(|pay| -pay), run(|pay| pay + 12)];
    quiet(&files(&[&runs[0], &runs[1], &runs[2]]), "610000 11,103");
    quiet(&files(&[&runs.concat()]), "610000 11,103");
    flagged(&files(&[&runs[0], &runs[1], &runs[2], &runs[2]]), &["pay4.csv"]);
}

#[test]
fn a_summary_beside_its_detail() {
    let summary = |amount| format!("period_end,retirement_code,basic_pay\n2026-01-24,4,{amount}\n");
    flagged(&payroll(clean(), "").and("pay2.csv", summary("4025.75")), &["pay.csv", "pay2.csv"]);
    quiet(&payroll(clean(), "").and("pay2.csv", summary("300.00")), "610000 4,325.75");
}

#[test]
fn back_pay_that_will_never_post() {
    let file = widened(&clean(), "pay_date", "2026-02-05") + "12,2025-06-14,4,418.00,2026-02-05\n";
    flagged(&payroll(file, ""), &["418.00"]);
}

#[test]
fn doubles_that_are_sorted_reversed_or_balances() {
    let sorted: String = ROWS.lines().map(|row| format!("{row}\n{row}\n")).collect();
    flagged(&payroll(format!("{HEADINGS}\n{sorted}"), ""), &["row 3", "pasted twice"]);
    let reversal = clean().replace(",4,", ",4,-");
    flagged(&payroll(clean(), "").and("pay2.csv", &reversal).and("pay3.csv", &reversal), &["pay2.csv", "pay3.csv"]);
    let balances = format!("account,debit,credit\n{}", "101000,1000.00,\n221000,,400.00\n331000,,600.00\n".repeat(2));
    flagged(&Desk::with(&[FY2026, SAL, "[[opening]]\nfile = 'tb.csv'"]).and("tb.csv", balances), &["row 5", "row 2"]);
}

#[test]
fn people_on_one_grade_who_have_no_ids_are_no_second_paste() {
    let unnamed = ",2026-01-24,4,700.10\n,2026-01-24,4,810.20\n,2026-01-24,4,920.40\n";
    quiet(&payroll(format!("{HEADINGS}\n{unnamed}{}{unnamed}", ten("")), ""), "610000 15,415.25");
}

#[test]
fn a_lost_column_is_found_by_date_and_not_by_name() {
    let later = widened(&clean().replace("01-24", "02-07"), "Overtime", "50.00");
    let desk = payroll(later, "").and("pay2.csv", widened(&clean(), "other_pay", "40.00"));
    flagged(&desk, &["pay.csv: has no other_pay column", "120.00"]);
    flagged(&payroll(widened(&clean(), "Org", "OPS"), "fill_down = ['cost_center']"), &["no file has a cost_center"]);
}

#[test]
fn a_reversal_that_is_given_twice_is_found_beside_its_rerun() {
    let reversal = clean().replace(",4,", ",4,-");
    let desk = payroll(clean(), "").and("pay2.csv", &reversal).and("pay3.csv", clean().replace("940.25", "950.25"));
    quiet(&desk, "610000 4,035.75");
    flagged(&desk.and("pay4.csv", &reversal), &["pay4.csv", "pay2.csv"]);
}

#[test]
fn a_period_of_a_mistyped_year_and_back_pay_in_its_own_file_are_found() {
    let periods =
        |second: &str| format!("{}{}{}", clean(), ROWS.replace("2026-01-24", second), ROWS.replace("01-24", "02-21"));
    flagged(&payroll(periods("2027-02-07"), ""), &["row 5", "4,025.75", "2027-02-07"]);
    let desk = payroll(periods("2026-02-07"), "").and("pay2.csv", format!("{HEADINGS}\n11,2025-06-14,4,500.00\n"));
    flagged(&desk, &["pay2.csv", "500.00", "never posted"]);
}

#[test]
fn a_summary_is_found_beside_detail_in_several_files_or_periods() {
    let with = |summary: &str| {
        let summary = format!("period_end,retirement_code,basic_pay\n{summary}\n");
        payroll(clean(), "").and("pay2.csv", clean().replace("01-24", "02-07")).and("pay3.csv", summary)
    };
    flagged(&with("2026-02-07,4,8051.50"), &["pay3.csv", "8,051.50", "adds up to the same"]);
    flagged(&with("2026-02-07,4,8052"), &["pay3.csv", "adds up to the same"]);
    quiet(&with("2026-02-21,4,6000.00"), "610000 14,051.50");
}

#[test]
fn a_run_given_again_under_other_codes_is_told_from_an_even_split() {
    let file = |between: &str| format!("{HEADINGS},cost_center\n{}{between}{}", ten(",OPS"), ten(",LAB"));
    flagged(&payroll(file("Corrected run\n"), ""), &["row 13", "row 2", "same people"]);
    quiet(&payroll(file(""), ""), "610000 21,107.70");
}

#[test]
fn rows_that_differ_in_a_cell_that_is_not_read_are_no_copies() {
    let sorted = |second: &str| {
        let rows = [ten(",1"), ten(second)].concat();
        let mut rows = Vec::from_iter(rows.lines());
        rows.sort_unstable();
        format!("{HEADINGS},week\n{}\n", rows.join("\n"))
    };
    quiet(&payroll(sorted(",2"), "ignore = ['week']"), "610000 21,107.70");
    flagged(&payroll(sorted(",1"), ""), &["same people"]);
    quiet(&payroll(sorted(",1"), "ignore = ['week']\ncontrol = { gross_pay = '21,107.70' }"), "610000 21,107.70");
}

#[test]
fn cents_without_a_point_are_found_beside_dollars() {
    let later = |pay: &str| format!("{HEADINGS}\n11,2026-02-07,4,{pay}\n");
    flagged(&payroll(clean(), "").and("pay2.csv", later("121000")), &["pay2.csv", "100 times", "implied_decimals"]);
    quiet(&payroll(clean(), "implied_decimals = true").and("pay2.csv", later("121000")), "610000 5,235.75");
    quiet(&payroll(clean(), "").and("pay2.csv", later("1210")), "610000 5,235.75");
    flagged(
        &payroll(format!("{}14,2026-01-24,4,2000\n", clean()), "implied_decimals = true"),
        &["row 5", "whole dollars"],
    );
    flagged(&payroll(later("$2000"), "implied_decimals = true"), &["row 2", "whole dollars"]);
}
