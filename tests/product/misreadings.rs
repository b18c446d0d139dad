//! Files that could be read as other pay than they hold, each beside a clean file that is quiet. Every figure and name
//! is invented.

use rust_xlsxwriter::Format;

use crate::guards::*;
use crate::support::*;

const CONTROL: &str = "control = { gross_pay = '4,025.75' }";
const BY_NAME: &str = "defaults = { period_end = 2026-01-24, retirement_code = '4' }";

fn leave(file: &str, keys: &str) -> Desk {
    Desk::with(&[FY2026, SAL, "[[leave]]\ndate = 2026-09-30\nfile = 'leave.csv'", keys]).and("leave.csv", file)
}

/// Ten people, paid 1,010.07 to 1,100.70 and 10,553.85 in all, with these last cells.
fn ten(cells: &str) -> String {
    (1..=10).map(|id| format!("{id},2026-01-24,4,{}.{:02}{cells}\n", 1000 + 10 * id, 7 * id)).collect()
}

mod totals {
    use super::*;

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
        let period =
            |end: &str| String::from_iter((1..=15_000).map(|id| format!("E{id},{end},4,{}.25\n", 1000 + id % 7)));
        let subtotal = "PP3,2026-02-07,4,15048753.00\n";
        let file =
            [HEADINGS, "\n", &period("2026-01-24"), &period("2026-02-07"), subtotal, &period("2026-02-21")].concat();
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
        flagged(
            &payroll(format!("{file}Total,,4025.75\nNet pay,,3100.10\n"), BY_NAME),
            &["row 6", "3,100.10", "footer"],
        );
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
        flagged(
            &opening(&balances.replace("221000", ",Imprest fund,900.00,\n221000")),
            &["row 3", "taken for a total"],
        );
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
}

mod coincidences {
    use super::*;

    #[test]
    fn a_new_hire_without_an_id_is_no_summary() {
        let file = format!("{HEADINGS}\n{},2026-01-24,4,1100.70\n", ten(""));
        quiet(&payroll(file, ""), "610000 11,654.55");
        flagged(&payroll(format!("{}Average,2026-01-24,4,1341.92\n", clean()), ""), &["row 5", "1,341.92"]);
    }

    #[test]
    fn people_on_one_grade_who_have_no_ids_are_no_second_paste() {
        let unnamed = ",2026-01-24,4,700.10\n,2026-01-24,4,810.20\n,2026-01-24,4,920.40\n";
        quiet(&payroll(format!("{HEADINGS}\n{unnamed}{}{unnamed}", ten("")), ""), "610000 15,415.25");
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
        let balances = "account,title,debit,credit\n101000,Balance forward,900.00,\n331000,Cumulative Results of Operations,,900.00\n";
        quiet(&Desk::with(&[FY2026, SAL, "[[opening]]\nfile = 'tb.csv'"]).and("tb.csv", balances), "331000 -900");
        let file = widened(&clean(), "note", "Corrects YTD leave") + "Note: YTD amounts are not included\n";
        quiet(&payroll(file, ""), GROSS);
    }

    #[test]
    fn a_last_zero_is_no_sign_of_a_cut() {
        let file = widened(&clean(), "agency_fehb", "300.00") + "14,2026-01-24,4,100.00,0";
        quiet(&payroll(file, ""), "610000 4,125.75");
    }
}

mod files {
    use super::*;

    #[test]
    fn a_formula_without_a_result_is_refused_in_any_cell_that_is_used() {
        let with_formulas = |columns: &'static [u16], keys: &str| {
            let file = widened(&clean(), "status", "Active").replace("13,", ",");
            let file = workbook(&[("Pay", &file)], |sheet| {
                for &column in columns {
                    sheet.write_formula(3, column, "=A1").unwrap();
                }
            });
            payroll_workbook(file, keys)
        };
        flagged(&with_formulas(&[1, 2, 3], ""), &["row 4", "never calculated"]);
        flagged(&with_formulas(&[4], "exclude = { status = ['Void'] }"), &["row 4", "never calculated"]);
        quiet(&with_formulas(&[4], ""), GROSS);
    }

    #[test]
    fn pay_above_header_row_is_mentioned() {
        let file = format!("{HEADINGS}\n10,2026-01-24,4,1000.00\n{}", clean());
        flagged(&payroll(file, "header_row = 3"), &["row 2", "1000.00", "above the headings"]);
        let keys = "header_row = 1\nfixed = { period_end = [1, 8], retirement_code = [10, 10], basic_pay = [12, 19] }";
        flagged(&payroll("20260124 4  1210.00\n20260124 4   100.00\n", keys), &["row 1", "header_row"]);
    }

    #[test]
    fn a_lost_column_is_found_by_date_and_not_by_name() {
        let later = widened(&clean().replace("01-24", "02-07"), "Overtime", "50.00");
        let desk = payroll(later, "").and("pay2.csv", widened(&clean(), "other_pay", "40.00"));
        flagged(&desk, &["pay.csv: has no other_pay column", "120.00"]);
        flagged(
            &payroll(widened(&clean(), "Org", "OPS"), "fill_down = ['cost_center']"),
            &["no file has a cost_center"],
        );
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
        let periods = |second: &str| {
            format!("{}{}{}", clean(), ROWS.replace("2026-01-24", second), ROWS.replace("01-24", "02-21"))
        };
        flagged(&payroll(periods("2027-02-07"), ""), &["row 5", "4,025.75", "2027-02-07"]);
        let desk = payroll(periods("2026-02-07"), "").and("pay2.csv", format!("{HEADINGS}\n11,2025-06-14,4,500.00\n"));
        flagged(&desk, &["pay2.csv", "500.00", "never posted"]);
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
    fn sheets_of_other_pay_are_mentioned_and_those_of_people_are_not_named() {
        let other = "Emp No,Check Date,Gross Pay\n11,2026-01-30,500.25";
        flagged(
            &payroll_workbook(workbook(&[("Pay", &clean()), ("Extra", other)], |_| ()), ""),
            &["and not \"Extra\""],
        );
        let file = workbook(&[("Ada Okafor", &clean()), ("Cy Lindqvist", &clean())], |_| ());
        let said = flagged(&payroll_workbook(file, ""), &["number 1, number 2"]);
        assert!(!said.contains("Okafor"), "{said}");
        flagged(&payroll("-----BEGIN PGP MESSAGE-----\n\nhQEMA5\n", ""), &["is encrypted"]);
    }
}

mod spans {
    use super::*;

    #[test]
    fn a_column_of_another_span_or_unit_is_asked_about_until_a_control_total_agrees() {
        for over in [",,,QTD", ",,,Y-T-D", ",,Year to date,", ",,,Prior Period", ",,,Hours"] {
            flagged(&payroll(format!("{over}\n{}", clean()), ""), &["basic_pay", "is headed as"]);
            quiet(&payroll(format!("{over}\n{}", clean()), CONTROL), GROSS);
        }
        let file = clean().replace("basic_pay", "Pay YTD");
        flagged(&payroll(file, "columns = { basic_pay = 'Pay YTD' }"), &["year to date"]);
        flagged(&payroll(format!(",,,%\n{}", clean()), ""), &["percentage"]);
        quiet(&payroll(format!("Register for the year to date\n,,,Current\n{}", clean()), ""), GROSS);
    }

    #[test]
    fn so_are_rows_of_the_year_to_date() {
        let file = widened(&clean(), "kind", "Current") + "11,2026-01-24,4,9680.00,YTD\n";
        flagged(&payroll(file, ""), &["row 5", "9,680.00", "year to date"]);
        flagged(
            &payroll(format!("{}Year to date\n11,2026-01-24,4,9680.00\n", clean()), ""),
            &["row 5", "year to date"],
        );
    }
}

mod doubles {
    use super::*;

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
        quiet(&payroll(sorted(",2"), ""), "610000 21,107.70");
        flagged(&payroll(sorted(",1"), ""), &["same people"]);
        quiet(&payroll(sorted(",1"), "control = { gross_pay = '21,107.70' }"), "610000 21,107.70");
    }
}

mod cells {
    use super::*;

    #[test]
    fn a_social_security_number_is_not_taken_for_pay_in_silence() {
        let said =
            flagged(&payroll(format!("{}14,2026-01-24,4,900112222\n", clean()), ""), &["row 5", "Social Security"]);
        assert!(!said.contains("900112222"), "{said}");
        quiet(&payroll(format!("{HEADINGS}\n11,2026-01-24,4,2500000\n"), ""), "610000 2,500,000");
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

    #[test]
    fn hours_take_the_keys_of_amounts() {
        let padded = "employee_id,hours,hourly_rate\n101,00850,003000\n";
        flagged(&leave(padded, "implied_decimals = true"), &["read as 850", "implied_decimals = [\"hours\""]);
        quiet(&leave(padded, "implied_decimals = ['hours', 'hourly_rate']"), "222000 -255");
        let signed =
            "employee_id,annual,restored,hourly_rate,side\n101,90,10,30,DR\n101,12.125,,40,CR\n102,8 CR,,50,\n";
        quiet(&leave(signed, "columns = { hours = ['annual', 'restored'], sign = 'side' }"), "222000 -2,115");
    }

    #[test]
    fn a_format_that_shows_another_sign_is_asked_about() {
        let formatted = |code: &'static str| {
            let file = workbook(&[("Pay", &clean())], |sheet| {
                sheet.write_with_format(3, 3, 940.25, &Format::new().set_num_format(code)).unwrap();
            });
            payroll_workbook(file, "")
        };
        flagged(&formatted("#,##0.00\" CR\""), &["row 4", "format"]);
        flagged(&formatted("\\(0.00\\)"), &["row 4", "format"]);
        quiet(&formatted("#,##0.00_);\\(#,##0.00\\)"), GROSS);
        quiet(&formatted("0.00\" DR\";0.00\" CR\""), GROSS);
    }

    #[test]
    fn a_row_too_low_to_see_is_hidden() {
        let file = workbook(&[("Pay", &clean())], |sheet| {
            sheet.set_row_height(3, 0.75).unwrap();
        });
        flagged(&payroll_workbook(file.clone(), ""), &["row 4", "hidden"]);
        quiet(&payroll_workbook(file, "hidden_rows = 'skip'"), "610000 3,085.50");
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
    fn a_fixed_width_file_loses_no_sign_and_no_record() {
        let fixed = |file: &str| {
            payroll(file, "fixed = { period_end = [1, 8], retirement_code = [10, 10], basic_pay = [12, 19] }")
        };
        let line = "20260124 4  1210.00";
        quiet(&fixed(&format!("REGISTER PR-100 PAGE 1\n{line}\n\u{c}20260124 4   100.00\n")), "610000 1,310");
        flagged(&fixed(&format!("{line}\n20260124 4   100.00 CR\n")), &["row 2", "sign"]);
        flagged(&fixed(&format!("{line}\n20260124 4-  100.00\n")), &["row 2", "sign"]);
        flagged(&fixed(&format!("{line:40}{line:40}")), &["row 1", "several records"]);
        flagged(&fixed(&format!("REGISTER\n{line:40}{line:40}")), &["row 2", "several records"]);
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

    #[test]
    fn padded_dollars_that_a_list_of_implied_decimals_leaves_out_are_asked_about() {
        let padded = "hours,hourly_rate\n00850,003000\n";
        flagged(&leave(padded, "implied_decimals = ['hours']"), &["row 2", "read as 3000", "\"hourly_rate\""]);
        flagged(&leave(padded, "implied_decimals = ['hours', 'fund']"), &["not a column of numbers"]);
        quiet(&leave("hours,hourly_rate\n00850,30.00\n", "implied_decimals = ['hours']"), "222000 -255");
        quiet(&leave("hours,hourly_rate\n0008,003000\n", "implied_decimals = ['hourly_rate']"), "222000 -240");
        let salaried = |keys: &str| {
            let keys = format!(
                "frequency = 'biweekly'\ncolumns = {{ hours = 'hours' }}\nimplied_decimals = ['hours']\n{keys}"
            );
            payroll("period_end,retirement_code,annual_salary,hours\n2026-01-24,4,062610,08000\n", &keys)
        };
        flagged(&salaried(""), &["read as 62610", "`control`"]);
        quiet(&salaried("control = { gross_pay = '2,400.00' }"), "610000 2,400");
    }

    #[test]
    fn a_sheet_without_headings_is_mentioned_in_a_table_too() {
        let file = workbook(&[("A", "employee_id,hours,hourly_rate\n101,80,30"), ("B", "102,40,42")], |_| ());
        let desk =
            Desk::with(&[FY2026, SAL, "[[leave]]\ndate = 2026-09-30\nfile = 'leave.xlsx'"]).and("leave.xlsx", file);
        flagged(&desk, &["and not \"B\""]);
    }

    #[test]
    fn headings_that_are_people_are_not_shown() {
        let report = |more: &str| {
            let file = format!("period_end,retirement_code,basic_pay,{more}\n2026-01-24,4,1210.00,1000.00,210.00\n");
            String::from_utf8(payroll(file, "").done("check").stdout).unwrap()
        };
        assert_says(&report("\"Okafor, Ada\",Cy Lindqvist"), &["number 4, number 5"]);
        assert_says(&report("Jury Duty,Holiday"), &["Jury Duty, Holiday"]);
    }

    #[test]
    fn a_near_miss_does_not_show_a_persons_number() {
        let said = flagged(
            &payroll(widened(&clean(), "SSN", "900-11-2222"), "exclude = { SSN = ['900112222'] }"),
            &["nearly"],
        );
        assert!(!said.contains("2222"), "{said}");
    }
}
