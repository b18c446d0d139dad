//! Totals, and rows that are misshapen.

use super::*;
use crate::disguise::Chance;

const NO_IDS: &str = "cost_center,period_end,retirement_code,basic_pay";

/// `None` if the book is refused.
fn proof(desk: &Desk) -> Option<String> {
    let output = desk.run("files --format csv");
    let is_read = output.status.success();
    is_read.then(|| csv_rows(&output.stdout).iter().find(|row| row["file"].ends_with(".csv")).unwrap()["proof"].clone())
}

/// Nothing in the file shows that it is misread, but the provider's total does.
#[track_caller]
fn only_a_control_total_shows(file: &str, keys: &str, gross_pay: &str) {
    let desk = payroll(file, keys);
    assert_eq!(proof(&desk).as_deref(), Some("unproved"));
    desk.append(&format!("control = {{ gross_pay = '{gross_pay}' }}")).refuses(&["error[control-total]"]);
}

/// A file without ids, from `"OPS 1000; OPS 1100"`.
fn without_ids(rows: &str) -> String {
    let rows = rows.split("; ").map(|row| row.replace(' ', ",2026-01-24,4,") + "\n");
    format!("{NO_IDS}\n{}", String::from_iter(rows))
}

#[test]
fn header_row() {
    quiet(&payroll(format!("Register\nJanuary\n{}", clean()), "header_row = 3"), GROSS);
    refused(&payroll(clean(), "header_row = 9"), "empty-file", &["pay.csv"]);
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
    warned(&payroll_workbook(beside(&clean(), "215.40"), ""), "unread-column", &["pay.xlsx"], GROSS);
    warned(&table_workbook(beside(BILLS, "215.40"), ""), "unread-column", &["bills.xlsx"], BILLED);
}

#[test]
fn a_file_that_is_cut_short_or_empty() {
    let whole = widened(&clean(), "other_pay", "0.00");
    quiet(&payroll(whole.trim_end(), ""), GROSS);
    payroll(whole.trim_end_matches("0.25,0.00\n"), "").refuses(&["row 4"]);
    warned(&payroll(format!("{HEADINGS}\n"), ""), "empty-file", &["pay.csv"], "610000 0");
    table(widened(BILLS, "quarters", "1").trim_end_matches("50.00,1\n"), "").refuses(&["row 3"]);
    warned(&table("period_end,medical,compensation\n", ""), "empty-file", &["bills.csv"], "222500 0");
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
fn a_total_ends_the_group_that_is_filled_down() {
    let file = format!(
        "{HEADINGS},cost_center\n11,2026-01-24,4,1210.00,OPS\n12,2026-01-24,4,1875.50,\n,,,3085.50,OPS Total\n13,2026-01-24,4,940.25,\n"
    );
    let balances = csv_rows(&payroll(file, "fill_down = ['cost_center']").done("generate --format csv").stdout);
    assert_includes(&total_by(&balances, &["account", "cost_center"]), "610000 OPS 3,085.50");
    let file = format!("{HEADINGS}\n11,2026-01-24,4,1210.00\nPay period ending 2/7/2026\n11,,4,1300.00\n");
    refused(&payroll(file, "fill_down = ['period_end']"), "bad-date", &["row 4", "period_end is required"]);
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
fn a_file_may_be_cut_within_a_name() {
    let file = "name,period_end,retirement_code,basic_pay\nAda Okafor,2026-01-24,4,1210.00\n";
    only_a_control_total_shows(&format!("{file}Cy Lindq"), "", "2,150.25");
    quiet(&payroll(format!("{file}End of report"), ""), "610000 1,210");
}

#[test]
fn a_file_may_be_cut_within_whole_dollars_or_a_code_or_before_its_last_cell() {
    let whole = format!("{HEADINGS}\n11,2026-01-24,4,1210\n12,2026-01-24,4,1875\n13,2026-01-24,4,");
    warned(&payroll(format!("{whole}33"), ""), "cut-short", &["row 4", "cut short"], "610000 3,118");
    quiet(&payroll(format!("{whole}940"), ""), "610000 4,025");
    let coded = widened(&clean(), "cost_center", "41200");
    warned(
        &payroll(format!("{coded}14,2026-01-24,4,10.00,4120"), ""),
        "cut-short",
        &["row 5", "cut short"],
        "610000 4,035.75",
    );
    warned(
        &payroll(format!("{coded}14,2026-01-24,4,10.00,"), ""),
        "cut-short",
        &["row 5", "cut short"],
        "610000 4,035.75",
    );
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
    warned(
        &fixed("102   1500}\n101  230480\n", "header_row = 1"),
        "remark",
        &["row 1", "reads as data"],
        "610000 2,304.80",
    );
}

#[test]
fn a_bare_comma_does_not_split_an_amount() {
    const KEYS: &str = "ignore = ['note']";
    let noted = widened(&clean(), "note", "");
    quiet(&payroll(noted.replace("940.25,", "940.25,214"), KEYS), GROSS);
    warned(&payroll(noted.replace("1875.50,", "1,875.50"), KEYS), "bad-row", &["row 3", "1,875.50"], "610000 2,151.25");
    let bills = widened(BILLS, "note", "").replace("1150.00,", "1,150.00");
    warned(&table(&bills, KEYS), "bad-row", &["row 3", "1,150.00"], "222500 -1,986");
    let cents = format!("{noted}14,2026-01-24,4,2304,80\n");
    warned(&payroll(cents, KEYS), "bad-row", &["row 5", "shifted", "2304"], "610000 6,329.75");
    quiet(&payroll(format!("{noted}14,2026-01-24,4,2304,retro\n"), KEYS), "610000 6,329.75");
    let thousands = widened(&widened(&clean(), "other_pay", "0"), "note", "") + "14,2026-01-24,4,8,500,200\n";
    warned(&payroll(thousands, KEYS), "bad-row", &["row 5", "shifted"], "610000 4,533.75");
}

#[test]
fn a_line_that_names_another_date_gives_the_pay_below_it() {
    let file = "employee_id,basic_pay\n11,1210.00\nPeriod ending 2/7/2026\n12,700.00\n13,45.50\n";
    warned(&payroll(file, BY_NAME), "remark", &["row 3", "2026-02-07", "745.50"], "610000 1,955.50");
    let title = "Period ending 2/7/2026\nemployee_id,basic_pay\n11,1210.00\n";
    warned(&payroll(title, BY_NAME), "remark", &["row 1", "1,210.00"], "610000 1,210");
}

#[test]
fn a_quoted_cell_may_hold_anything() {
    for note in ["\"Out Jan 12, 13, 14, 15, 16\nback since\"", "\"Was:\n14,2026-01-24,4,100.00,x\""] {
        quiet(&payroll(widened(&clean(), "note", note), ""), GROSS);
        quiet(&table(&widened(BILLS, "note", note), ""), BILLED);
    }
    let dittoed = widened(&clean(), "note", "") + "14,2026-01-24,4,100.00,\"\n15,2026-01-24,4,200.00,\"\n";
    only_a_control_total_shows(&dittoed, "", "4,325.75");
}

#[test]
fn another_table_above_header_row_bears_on_nothing() {
    let table = "employee_id,basic_pay\n11,1000.00\n12,750.00\nTotal,1750.00\n";
    let file = format!("Period ending 1/10/2026\n{table}\n{}", table.trim_end());
    let desk = payroll(file, &format!("header_row = 7\n{BY_NAME}"));
    quiet(&desk, "610000 1,750");
    assert_eq!(proof(&desk).as_deref(), Some("adds-up"));
}

#[test]
fn titles_and_footers_give_no_note() {
    let desk = payroll(format!("Register\n{}End of report\nRun date,2026-01-30,,Page 1 of 1\n", clean()), "");
    quiet(&desk, GROSS);
    assert!(!desk.remarks().contains("[remark]"));
    let file =
        "name,cost_center,basic_pay\nAda,OPS,1210.00\nPage,OPS,1875.50\nCy,LAB,940.25\n,Page,2\nTotal,,4025.75\n";
    quiet(&payroll(file, BY_NAME), GROSS);
}

#[test]
fn a_total_may_sum_the_rows_of_the_code_that_it_names() {
    let file = without_ids("OPS 1000; LAB 700; OPS 1100; LAB 45");
    quiet(&payroll(format!("{file}Total for OPS,,,2100\n"), ""), "610000 2,845");
    payroll(format!("{file}Total for LAB,,,2100\n"), "").refuses(&["error[total-row]", "row 6"]);
}

#[test]
fn a_claim_that_could_be_data_is_mentioned() {
    let pay = format!("{},2026-01-24,4,500.00,Total Force\n", widened(&clean(), "cost_center", "OPS"));
    warned(&payroll(pay, ""), "total-row", &["row 5", "not the sum"], "610000 4,525.75");
    let named = format!("{}14,2026-01-24,4,4025.75,OPS Total\n", widened(&clean(), "cost_center", "OPS"));
    warned(&payroll(named, ""), "total-row", &["row 5", "names an employee"], GROSS);
    let single = format!("{HEADINGS}\n11,2026-01-24,4,900.00\n,,,900.00\n12,2026-01-24,4,50.00\n");
    warned(&payroll(single, ""), "total-row", &["row 3", "taken for a total"], "610000 950");
    quiet(&payroll(clean() + ",,,4025.75\n", ""), GROSS);
}

#[test]
fn a_row_that_names_nobody_and_is_a_sum_is_counted_and_doubted() {
    let file = clean() + ",2026-01-24,4,4025.75\n14,2026-01-24,4,10.00\n";
    warned(&payroll(&file, ""), "total-row", &["row 5", "4,025.75", "sum of 3 rows"], "610000 8,061.50");
    quiet(&payroll(&file, "control = { gross_pay = '8,061.50' }"), "610000 8,061.50");
    quiet(&payroll(widened(&file, "other_pay", "1.00"), ""), "610000 8,066.50");
    let recap = format!("{HEADINGS}\n,2026-01-24,4,2150.25\n,2026-01-24,4,1875.50\n{ROWS}");
    warned_of(&payroll(recap, ""), &["total-row"; 2], &["row 2", "row 3"], "610000 8,051.50");
    quiet(&payroll(format!("{HEADINGS}\n{},2026-01-24,4,1100.70\n", ten("")), ""), "610000 11,654.55");
}

#[test]
fn so_is_the_largest_row_of_a_file_without_ids() {
    let doubted = |file, rows: &[&str], gross| {
        warned_of(&payroll(without_ids(file), ""), &vec!["total-row"; rows.len()], rows, gross)
    };
    doubted("OPS 1000; OPS 1100; OPS 2100; LAB 500", &["row 4"], "610000 4,700");
    doubted("OPS 2100; OPS 1000; OPS 1100; LAB 500", &["row 2"], "610000 4,700");
    doubted("A 1000; A 1100; A 2100; A 2000; A 2500; A 4500", &["row 4", "row 7"], "610000 13,200");
    doubted("A 10; A 11; A 21; B 20; B 25; B 45; All 66", &["row 4", "row 7", "row 8"], "610000 198");
    doubted("A 1000; A 2000; A 3000; A 2500", &["row 4"], "610000 8,500");
    doubted("A 1000; A 1000; A 1000; A 3000", &["row 5"], "610000 6,000");
    quiet(&payroll(without_ids("A 1000; A 2000; A 3000; A 3000; A 2500"), ""), "610000 11,500");
    let bills = format!("{BILLS}2026-06-30,300.00,100.00\n2026-09-30,985.00,2550.00\n");
    warned(&table(&bills, ""), "total-row", &["row 5", "985.00"], "222500 -7,070");
}

#[test]
fn so_is_a_last_row_that_is_the_sum_of_the_rest() {
    let file = clean() + "14,2026-01-24,4,4025.75\n";
    warned(&payroll(&file, ""), "total-row", &["row 5", "sum of 3 rows"], "610000 8,051.50");
    quiet(&payroll(widened(&file, "other_pay", "1.00"), ""), "610000 8,055.50");
    quiet(&payroll(file + "Total,,,8051.50\n", ""), "610000 8,051.50");
}

#[test]
fn so_is_a_periods_total_that_is_not_its_one_largest_row() {
    let reversed = format!(
        "{NO_IDS}\nOPS,2026-01-24,4,1000.26\nAll,2026-01-24,4,1000.26\n\
         OPS,2026-02-07,4,1000.26\nOPS,2026-02-07,4,-267.16\nAll,2026-02-07,4,733.10\n"
    );
    warned(&payroll(&reversed, ""), "total-row", &["row 6", "733.10", "sum of 2 rows"], "610000 3,466.72");
    quiet(&payroll(&reversed, "exclude = { cost_center = ['All'] }"), "610000 1,733.36");

    let twice = |headings: &str, rows: &str| format!("{headings}\n{rows}{}", rows.replace("01-24", "02-07"));
    let rows = "11,2026-01-24,4,2810.81,OPS\n,2026-01-24,4,2810.81,OPS\n,2026-01-24,4,2810.81,All\n";
    let one_person = payroll(twice(&format!("{HEADINGS},cost_center"), rows), "");
    warned_of(&one_person, &["total-row"; 4], &["row 3", "row 4", "row 6", "row 7"], "610000 16,864.86");
    let one_total = payroll(twice(HEADINGS, "11,2026-01-24,4,2810.81\n,2026-01-24,4,2810.81\n"), "");
    warned_of(&one_total, &["total-row"; 2], &["row 3", "row 5", "sum of 1 row"], "610000 11,243.24");

    let rows = ",2026-01-24,4,6580.49,658.04\n".repeat(2)
        + "OPS,2026-01-24,4,4820.63,482.06\nOPS,2026-01-24,4,1759.86,175.98\n";
    let stacked = payroll(twice(&format!("{NO_IDS},other_pay"), &rows), "");
    warned_of(&stacked, &["total-row"; 4], &["row 2", "row 3", "row 6", "row 7"], "610000 43,431.18");
}

#[test]
fn equal_pay_is_no_periods_total() {
    let with_another_period = |rows: &str| payroll(without_ids(rows) + "A,2026-02-07,4,10\n", "");
    quiet(&with_another_period("A 1000; B 1000"), "610000 2,010");
    quiet(&with_another_period("A 1000; A 2000; B 3000; B 3000"), "610000 9,010");
    quiet(&with_another_period("A 1000; A 1000; A -1000; A 1000"), "610000 2,010");
}

#[test]
fn sums_are_left_out_if_the_files_total_agrees_only_without_them() {
    let left_out =
        |rows: usize, file: String| warned_of(&payroll(file, ""), &vec!["total-row"; rows], &["is not counted"], GROSS);
    left_out(1, clean() + ",2026-01-24,4,4025.75\nTotal,,,4025.75\n");
    left_out(2, clean() + ",2026-01-24,4,2150.25\n,2026-01-24,4,1875.50\nTotal,,,4025.75\n");
    left_out(1, clean().replace("13,", "77,2026-01-24,4,3085.50\n13,") + "Total,,,4025.75\n");
    left_out(2, without_ids("A 1210; A 1875.50; A 3085.50; B 900; B 40.25; B 940.25") + "Total,,,4025.75\n");
    let halves = without_ids("A 1000; A 1000; A 2000; B 1000; B 1000; B 2000") + "Total,,,4000\n";
    warned_of(&payroll(halves, ""), &["total-row"; 2], &["row 4", "row 7", "is not counted"], "610000 4,000");
    quiet(&payroll(clean() + "Total,,,4025.75\n14,2026-01-24,4,4025.75\n15,2026-01-24,4,1\n", ""), "610000 8,052.50");
}

#[test]
fn a_subtotal_in_the_middle_of_a_large_file_is_doubted_too() {
    let people = |ids: std::ops::Range<u32>| {
        String::from_iter(ids.map(|id| format!("E{id},2026-01-24,4,{}.25,OPS\n", 1000 + id % 7)))
    };
    let lab = ROWS.replace('\n', ",LAB\n");
    let subtotal = lab + ",2026-01-24,4,4025.75,LAB\n";
    let file = format!("{HEADINGS},cost_center\n{}{subtotal}{}", people(0..21_000), people(21_000..42_000));
    warned(&payroll(file, ""), "total-row", &["row 21005", "sum of 3 rows"], "610000 42,144,551.50");
}

#[test]
fn what_only_looks_like_pay_is_left_to_a_control_total() {
    let with = |row: &str| format!("{}{row}\n14,2026-02-07,4,800.00\n", clean());
    for row in ["77,2026-01-24,4,4025.75", ",2026-01-24,4,4025.76", "YTD,2026-01-24,4,40617.60"] {
        only_a_control_total_shows(&with(row), "", "4,825.75");
    }
    let personal = "11,2026-01-24,4,1000\n11,2026-01-24,4,210\n11,2026-01-24,4,1210\n12,2026-01-24,4,50\n";
    only_a_control_total_shows(&format!("{HEADINGS}\n{personal}"), "", "1,260.00");
    let footer = "name,basic_pay\nAda,1210.00\nCy,940.25\nTotal,2150.25\nNet pay,1700.10\n";
    only_a_control_total_shows(footer, BY_NAME, "2,150.25");
}

#[test]
fn a_file_adds_up_only_if_its_totals_cover_every_row_and_column() {
    let state = |file: String| proof(&payroll(file, "")).unwrap();
    assert_eq!(state(clean() + "Total,,,4025.75\n"), "adds-up");
    assert_eq!(state(format!("{HEADINGS}\nTotal,,,4025.75\n{ROWS}")), "adds-up");
    assert_eq!(state(clean().replace("13,", "Subtotal,,,3085.50\n13,") + "Subtotal,,,940.25\n"), "adds-up");
    assert_eq!(state(clean().replace("13,", "Subtotal,,,3085.50\n13,") + "Grand total,,,4025.75\n"), "adds-up");
    assert_eq!(state(clean().replace("13,", "Subtotal,,,3085.50\n13,")), "unproved");
    assert_eq!(state(clean() + "Total,,,940.25\n"), "unproved");
    assert_eq!(state(clean() + "Total,,,4025.75\n14,2026-01-24,4,0.00\n"), "unproved");
    let benefits = widened(&clean(), "agency_fehb", "300.00");
    assert_eq!(state(format!("{benefits}Total,,,4025.75,900.00\n")), "adds-up");
    assert_eq!(state(format!("{benefits}Total,,,,900.00\n")), "unproved");
    assert_eq!(state(format!("{benefits}Total,,,4025.75,\n")), "adds-up");
    assert_eq!(proof(&table(&format!("{BILLS}Total,685.00,2450.00\n"), "")).unwrap(), "adds-up");
    let hours = "employee_id,hours,hourly_rate\n101,80,30\n102,40,42\nTotal,120,\n";
    assert_eq!(proof(&leave(hours, "")).unwrap(), "adds-up");
}

/// People on one or two grades, whose groups' sums often coincide, with a subtotal for each group.
#[test]
fn no_spoiled_row_leaves_a_file_adding_up_to_another_sum() {
    for seed in 0..25 {
        let mut chance = Chance::new(seed);
        let mut lines = vec![format!("{HEADINGS},cost_center")];
        let mut rows = Vec::new();
        let mut gross = 0;
        for center in ["OPS", "LAB", "HQ"] {
            let before = gross;
            for _ in 0..chance.within(1..4) {
                let pay = chance.pick(&[1_000, 1_000, 2_000]);
                rows.push(lines.len());
                lines.push(format!("{},2026-01-24,4,{pay},{center}", lines.len()));
                gross += pay;
            }
            lines.push(format!("Subtotal,,,{},", gross - before));
        }
        if chance.percent(40) {
            lines.push(format!("Total,,,{gross},"));
        }
        let read = |lines: &[String]| payroll(lines.join("\n") + "\n", "");
        assert_eq!(proof(&read(&lines)).as_deref(), Some("adds-up"), "{lines:#?}");
        let row = chance.pick(&rows);
        let changed = lines[row].replace(",1000,", ",0,").replace(",2000,", ",1000,");
        for spoiled in [vec![], vec![lines[row].clone(); 2], vec![changed]] {
            let lines = [&lines[..row], &spoiled, &lines[row + 1..]].concat();
            let desk = read(&lines);
            if proof(&desk).as_deref() == Some("adds-up") {
                assert_includes(&desk.balances(""), &format!("610000 {gross}"));
            }
        }
    }
}
