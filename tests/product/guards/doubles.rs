//! What is given twice, stray dates, and files that differ from the one before.

use super::*;

const NO_IDS: &str = "period_end,retirement_code,basic_pay";

/// Nothing in the files shows the fault, so they are unproved, and only the true gross pay refuses them.
#[track_caller]
fn only_a_control_total_shows(desk: &Desk, balances: &str, gross_pay: &str) {
    quiet(desk, balances);
    let files = desk.rows("files");
    assert!(
        files.iter().filter(|file| file["kind"] == "payroll").all(|file| file["proof"] == "unproved"),
        "{files:#?}"
    );
    desk.append(&format!("control = {{ gross_pay = '{gross_pay}' }}")).refuses(&["error[control-total]"]);
}

/// Nine people, whose pay comes to 10,995.00 before it is changed.
fn run(dollars: impl Fn(i64) -> i64) -> String {
    (1..=9).map(|person| format!("{person},2026-01-24,4,{}.00\n", dollars(1_000 + person * person * 7))).collect()
}

fn files_headed(headings: &str, runs: &[&str]) -> Desk {
    let desk = Desk::with(&[FY2026, SAL, PAYROLL]);
    for (number, rows) in (1..).zip(runs) {
        desk.write(&format!("pay{number}.csv"), format!("{headings}\n{rows}"));
    }
    desk
}

fn files(runs: &[&str]) -> Desk {
    files_headed(HEADINGS, runs)
}

fn without_ids(rows: &str) -> String {
    rows.lines().map(|row| format!("{}\n", row.split_once(',').unwrap().1)).collect()
}

mod in_one_file {
    use super::*;

    #[test]
    fn a_run_pasted_twice() {
        let once = run(|pay| pay);
        warned(&files(&[&once.repeat(2)]), "payroll-twice", &["pay1.csv, row 11", "row 2"], "610000 21,990");
        let unnamed = files_headed(NO_IDS, &[&without_ids(&once).repeat(2)]);
        warned(&unnamed, "payroll-twice", &["pay1.csv, row 11", "row 2"], "610000 21,990");
        let overlap = once.clone() + &once[..once.find("4,2026").unwrap()];
        warned(&files(&[&overlap]), "payroll-twice", &["pay1.csv, row 11"], "610000 14,093");
        quiet(&files(&[&(once.clone() + &once.replace("01-24", "02-07"))]), "610000 21,990");
        quiet(&files(&[&(once + "1,2026-01-24,4,1007.00\n")]), "610000 12,002");
        table(&(BILLS.to_owned() + BILLS.split_once('\n').unwrap().1), "")
            .refuses(&["error[feca-quarters]", "bills.csv"]);
    }

    #[test]
    fn only_a_total_of_pay_settles_it() {
        let twice = widened(&format!("{HEADINGS}\n{}", ROWS.repeat(2)), "agency_fehb", "100.00");
        let posted = "610000 8,051.50";
        warned(&payroll(&twice, "control = { agency_fehb = 600 }"), "payroll-twice", &["row 5"], posted);
        quiet(&payroll(&twice, "control = { basic_pay = '8,051.50' }"), posted);
        quiet(&payroll(&twice, "control = { gross_pay = '8,051.50' }"), posted);
    }

    #[test]
    fn rows_that_differ_in_a_cell_that_is_not_read_are_no_copies() {
        let sorted = |second: &str| {
            let rows = [ten(",first"), ten(second)].concat();
            let mut rows = Vec::from_iter(rows.lines());
            rows.sort_unstable();
            format!("{HEADINGS},week\n{}\n", rows.join("\n"))
        };
        quiet(&payroll(sorted(",second"), ""), "610000 21,107.70");
        warned(&payroll(sorted(",first"), ""), "payroll-twice", &["row 3", "same people"], "610000 21,107.70");
    }

    #[test]
    fn a_run_given_again_under_other_codes_looks_like_an_even_split() {
        let file = format!("{HEADINGS},cost_center\n{}{}", ten(",OPS"), ten(",LAB"));
        only_a_control_total_shows(&payroll(file, ""), "610000 21,107.70", "10,553.85");
    }

    #[test]
    fn balances_pasted_twice() {
        let rows = "101000,1000.00,\n221000,,400.00\n331000,,600.00\n".repeat(2);
        let desk = Desk::with(&[FY2026, SAL, "[[opening]]\nfile = 'tb.csv'"]);
        desk.write("tb.csv", format!("account,debit,credit\n{rows}"));
        warned(&desk, "duplicate", &["row 5", "row 2", "1,000.00"], "101000 2,000");
    }
}

mod in_two_files {
    use super::*;

    #[test]
    fn a_corrected_run_beside_the_first() {
        let first = run(|pay| pay);
        let words = ["pay2.csv: pays the same people", "row 2 of pay1.csv", "10,995.00"];
        warned(&files(&[&first, &run(|pay| pay + 12)]), "payroll-twice", &words, "610000 22,098");
        warned(&files(&[&first, &first.replace(",4,", ",1,")]), "payroll-twice", &words, "610000 21,990");
        quiet(&files(&[&first, &run(|_| 12)]), "610000 11,103");
        let bills = table(BILLS, "").and("bills2.csv", BILLS.replace("275.00", "278.00"));
        bills.refuses(&["error[feca-quarters]", "bills.csv", "bills2.csv"]);
        quiet(&bills.and("bills2.csv", "period_end,medical,compensation\n2026-06-30,275,1150\n"), "222500 -4,560");
    }

    #[test]
    fn one_total_of_both_settles_it_and_a_total_of_each_does_not() {
        let both = || files(&[&run(|pay| pay), &run(|pay| pay + 12)]);
        let each = "control = [{ file = 'pay1.csv', gross_pay = 10995 }, { file = 'pay2.csv', gross_pay = 11103 }]";
        warned(both().append(each), "payroll-twice", &["pay2.csv"], "610000 22,098");
        quiet(both().append("control = { gross_pay = 22098 }"), "610000 22,098");
        let copies = files(&[&run(|pay| pay), &run(|pay| pay)]);
        copies.append("control = { gross_pay = 21990 }").refuses(&["error[payroll-twice]"]);
    }

    #[test]
    fn one_salary_in_both() {
        let others = "21,2026-01-24,4,800.00\n22,2026-01-24,4,950.00\n2,2026-01-24,4,1028.00\n";
        let words = ["row 4 with row 3 of pay1.csv", "1,028.00"];
        warned(&files(&[&run(|pay| pay), others]), "payroll-twice", &words, "610000 13,773");
    }

    #[test]
    fn a_corrected_summary_beside_the_first() {
        let first = "2026-01-24,4,50000.00,OPS\n2026-01-24,4,72000.00,LAB\n";
        let desk = files_headed(&format!("{NO_IDS},cost_center"), &[first, &first.replace("72", "73")]);
        warned(&desk, "payroll-twice", &["pay2.csv", "pay1.csv", "122,000.00"], "610000 245,000");
    }

    #[test]
    fn a_corrected_run_without_ids_looks_like_other_people() {
        let runs = [run(|pay| pay), run(|pay| pay + 12)].map(|rows| without_ids(&rows));
        only_a_control_total_shows(&files_headed(NO_IDS, &[&runs[0], &runs[1]]), "610000 22,098", "11,103");
    }

    #[test]
    fn a_run_its_reversal_and_its_rerun_are_one_payment() {
        let [first, reversal, rerun] = [run(|pay| pay), run(|pay| -pay), run(|pay| pay + 12)];
        quiet(&files(&[&first, &reversal, &rerun]), "610000 11,103");
        quiet(&files(&[&[&*first, &reversal, &rerun].concat()]), "610000 11,103");
        files(&[&first, &reversal, &rerun, &rerun]).refuses(&["error[payroll-twice]", "pay4.csv"]);
        files(&[&first, &reversal, &reversal]).refuses(&["error[payroll-twice]", "pay2.csv", "pay3.csv"]);
        warned(
            &files(&[&first, &reversal, &rerun, &reversal]),
            "payroll-twice",
            &["pay4.csv", "pay2.csv"],
            "610000 108",
        );
    }

    #[test]
    fn a_summary_beside_its_detail() {
        let with = |summary: &str| payroll(clean(), "").and("pay3.csv", format!("{NO_IDS}\n{summary}\n"));
        warned(&with("2026-01-24,4,4025.75"), "payroll-twice", &["pay.csv", "pay3.csv", "4,025.75"], "610000 8,051.50");
        quiet(&with("2026-01-24,4,300.00"), "610000 4,325.75");

        let with = |summary: &str| with(summary).and("pay2.csv", clean().replace("01-24", "02-07"));
        warned(&with("2026-02-07,4,8051.50"), "payroll-twice", &["pay3.csv", "8,051.50"], "610000 16,103");
        warned(&with("2026-02-07,4,8052"), "payroll-twice", &["pay3.csv", "adds up to the same"], "610000 16,103.50");
        quiet(&with("2026-02-21,4,6000.00"), "610000 14,051.50");
    }
}

mod people_on_a_few_grades {
    use super::*;

    #[test]
    fn those_who_have_no_ids_are_no_second_paste() {
        let unnamed = ",2026-01-24,4,700.10\n,2026-01-24,4,810.20\n,2026-01-24,4,920.40\n";
        quiet(&payroll(format!("{HEADINGS}\n{unnamed}{}{unnamed}", ten("")), ""), "610000 15,415.25");
    }

    #[test]
    fn two_offices_are_no_double() {
        const GRADES: [u32; 4] = [1_811, 2_204, 2_677, 3_190];
        let office = |ids: std::ops::Range<u32>| -> String {
            ids.map(|id| format!("{id},2026-01-24,4,{}.00\n", GRADES[id as usize % 4])).collect()
        };
        for (people, others, posted) in [(4, 8, "29,646"), (40, 44, "207,522"), (2_000, 2_400, "10,870,200")] {
            let offices = [office(100..100 + people), office(5_000..5_000 + others)];
            let posted = format!("610000 {posted}");
            quiet(&files(&[&offices[0], &offices[1]]), &posted);
            quiet(&files_headed(NO_IDS, &[&without_ids(&offices[0]), &without_ids(&offices[1])]), &posted);
        }
        quiet(&files(&[&office(100..104), &office(200..204)]), "610000 19,764");
    }
}

mod dates {
    use super::*;

    #[test]
    fn pay_does_not_come_before_its_period() {
        quiet(&payroll(widened(&clean(), "pay_date", "2026-01-23"), ""), GROSS);
        let early = payroll(widened(&clean(), "pay_date", "2026-01-05"), "");
        warned(&early, "stray-date", &["row 2", "before that period begins"], GROSS);
    }

    #[test]
    fn a_date_is_not_over_a_year_outside_the_book() {
        for date in ["2062-01-21", "2027-10-02", "2024-09-21", "2006-02-04"] {
            let desk = payroll(clean().replace("12,2026-01-24", &format!("12,{date}")), "frequency = 'biweekly'");
            warned(&desk, "stray-date", &["row 3", "1,875.50"], "610000 2,150.25");
        }
        quiet(&table(&format!("{BILLS}2021-09-30,80.00,95.00\n"), ""), BILLED);
        warned(&table(&BILLS.replace("2026-03", "2062-03"), ""), "stray-date", &["row 3", "1,425.00"], "222500 -1,710");
    }

    #[test]
    fn pay_that_is_nearer_is_accounted_for_by_check() {
        let desk = payroll(clean() + "11,2027-02-06,4,733.00\n11,2025-06-14,4,500.00\n", "");
        quiet(&desk, GROSS);
        let report = desk.text("check").split_whitespace().collect::<Vec<_>>().join(" ");
        assert_says(&report, &["pay.csv 5,258.75 4,025.75 500.00 733.00"]);
    }

    #[test]
    fn years_that_lead_up_to_the_book_are_no_cause() {
        let days = ["2023-11-18", "2024-03-23", "2024-07-27", "2024-11-30", "2025-04-05", "2025-08-09"];
        let history: String = days.iter().map(|day| ROWS.replace("2026-01-24", day)).collect();
        quiet(&payroll(clean() + &history, ""), GROSS);
    }

    #[test]
    fn back_pay_that_will_never_post() {
        let file = widened(&clean(), "pay_date", "2026-02-05") + "12,2025-06-14,4,418.00,2026-02-05\n";
        warned(&payroll(file, ""), "stray-date", &["row 5", "418.00", "never posted"], GROSS);
    }

    #[test]
    fn what_was_approved_is_no_cause_once_its_year_is_left_behind() {
        let extract = |rows: &str| format!("retirement_code,period_end,pay_date,basic_pay\n{rows}");
        let desk = Desk::with(&[FY2026, SAL, "[payroll]\nfiles = ['pay*.csv']"]);
        desk.write("pay1.csv", extract("none,2026-08-22,2026-09-03,100000\n"));
        desk.done("approve --by Approver");
        desk.done("lock --through 2026-09-30 --by Approver");
        desk.write("pay2.csv", extract("none,2026-10-31,2026-11-12,100000\nnone,2026-08-22,2026-11-12,-1500\n"));
        desk.edit("through = 2026-09-30", "through = 2026-11-30").done("approve --by Approver");
        desk.done("balance --post-closing --through 2026-09-30 -o opening.csv");
        desk.edit("first_year = 2026", "first_year = 2027").append("[[opening]]\nfile = 'opening.csv'");
        assert!(!desk.remarks().contains("stray-date"));

        desk.write("pay3.csv", extract("none,2026-08-22,2026-11-26,418\n"));
        let said = desk.remarks();
        assert_says(&said, &["warning[stray-date]: pay3.csv, row 2", "418.00"]);
        assert_eq!(said.matches("stray-date").count(), 1, "{said}");
    }
}

mod a_file_unlike_the_last {
    use super::*;

    fn later(file: &str) -> String {
        file.replace("01-24", "02-07")
    }

    #[test]
    fn a_column_went() {
        let first = widened(&clean(), "agency_tsp", "31.00");
        let next = |file: &str| payroll(&first, "").and("pay2.csv", later(file));
        quiet(&next(&first), "610000 8,237.50");
        let desk = next(&clean()).and("pay3.csv", clean().replace("01-24", "02-21"));
        warned(&desk, "missing-column", &["pay2.csv: has no agency_tsp", "93.00"], "610000 12,170.25");
        quiet(desk.append("defaults = { agency_tsp = 0 }"), "610000 12,170.25");
        let costs = Desk::with(&[FY2026, SAL, "[[cost]]\nfile = 'cost*.csv'"])
            .and("cost1.csv", "date,plan,service_cost,employer\n2025-12-31,FERS,900,600\n")
            .and("cost2.csv", "date,plan,service_cost,employer\n2026-03-31,FERS,1900,1250\n");
        quiet(&costs, "578000 -650");
        costs.write("cost2.csv", "date,plan,service_cost\n2026-03-31,FERS,1900\n");
        warned(&costs, "missing-column", &["cost2.csv", "employer"], "578000 -1,900");
    }

    #[test]
    fn a_column_came() {
        let desk = payroll(clean(), "").and("pay2.csv", later(&widened(&clean(), "other_pay", "40.00")));
        warned(&desk, "missing-column", &["pay2.csv: has 120.00 in its other_pay", "pay.csv"], "610000 8,171.50");
        quiet(desk.append("control = { gross_pay = '8,171.50' }"), "610000 8,171.50");
    }

    #[test]
    fn the_last_file_is_found_by_date_and_not_by_name() {
        let desk = payroll(later(&clean()), "").and("pay2.csv", widened(&clean(), "other_pay", "40.00"));
        warned(&desk, "missing-column", &["pay.csv: has no other_pay column", "120.00"], "610000 8,171.50");
        let desk = payroll(widened(&clean(), "Org", "OPS"), "fill_down = ['cost_center']");
        warned(&desk, "missing-column", &["no file has a cost_center"], GROSS);
    }

    #[test]
    fn cents_without_a_point_beside_dollars() {
        let one = |pay: &str| format!("{HEADINGS}\n11,2026-02-07,4,{pay}\n");
        let with = |pay: &str, keys: &str| payroll(clean(), keys).and("pay2.csv", one(pay));
        warned(&with("121000", ""), "implied-decimals", &["pay2.csv", "100 times", "121,000.00"], "610000 125,025.75");
        quiet(&with("121000", "control = { file = 'pay2.csv', basic_pay = 121000 }"), "610000 125,025.75");
        quiet(&with("121000", "implied_decimals = true"), "610000 5,235.75");
        quiet(&with("1210", ""), "610000 5,235.75");
        let whole = payroll(format!("{}14,2026-01-24,4,2000\n", clean()), "implied_decimals = true");
        warned(&whole, "implied-decimals", &["row 5", "whole dollars"], "610000 4,045.75");
        warned(&payroll(one("$2000"), "implied_decimals = true"), "implied-decimals", &["row 2"], "610000 20");
    }

    #[test]
    fn a_hundred_times_or_a_hundredth_is_said_of_that_file_alone() {
        let third = run(|pay| pay).replace("01-24", "02-21");
        let with = |second: String| files(&[&run(|pay| pay), &later(&second), &third]);
        let words = ["pay2.csv: its basic_pay of 1,099,500.00 is about 100 times that of pay1.csv"];
        warned(&with(run(|pay| pay * 100)), "implied-decimals", &words, "610000 1,121,490");
        warned(&with(run(|_| 12)), "implied-decimals", &["pay2.csv", "108.00", "a hundredth"], "610000 22,098");
    }
}
