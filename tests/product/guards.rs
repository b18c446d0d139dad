//! The keys that describe a file, and the guards on payroll and table files, each beside a clean file that is quiet.
//! Every figure and name is invented.

use rust_xlsxwriter::{Format, Workbook, Worksheet};

use crate::support::*;

pub const HEADINGS: &str = "employee_id,period_end,retirement_code,basic_pay";
pub const ROWS: &str = "11,2026-01-24,4,1210.00\n12,2026-01-24,4,1875.50\n13,2026-01-24,4,940.25\n";
pub const GROSS: &str = "610000 4,025.75";
const CHARGEBACKS: &str = "[[feca.chargeback]]\nfile = 'bills*.csv'";
const BILLS: &str = "period_end,medical,compensation\n2025-12-31,410.00,1300.00\n2026-03-31,275.00,1150.00\n";
const BILLED: &str = "222500 -3,135";

pub fn payroll(file: impl AsRef<[u8]>, keys: &str) -> Desk {
    Desk::with(&[FY2026, SAL, PAYROLL, keys]).and("pay.csv", file)
}

pub fn clean() -> String {
    format!("{HEADINGS}\n{ROWS}")
}

/// The file with one more column, which has the same cell in every row.
pub fn widened(file: &str, heading: &str, cell: &str) -> String {
    let cells = std::iter::once(heading).chain(std::iter::repeat(cell));
    file.lines().zip(cells).map(|(line, cell)| format!("{line},{cell}\n")).collect()
}

fn table(file: &str, keys: &str) -> Desk {
    Desk::with(&[FY2026, SAL, CHARGEBACKS, keys]).and("bills.csv", file)
}

/// A workbook of these sheets, each given as CSV text, with a last touch to each.
pub fn workbook(sheets: &[(&str, &str)], touch: impl Fn(&mut Worksheet)) -> Vec<u8> {
    let mut workbook = Workbook::new();
    for (name, text) in sheets {
        let sheet = workbook.add_worksheet().set_name(*name).unwrap();
        for (row, line) in (0..).zip(text.lines()) {
            for (column, cell) in (0..).zip(line.split(',')) {
                match cell.parse::<f64>() {
                    Ok(number) => sheet.write(row, column, number).unwrap(),
                    Err(_) => sheet.write(row, column, cell).unwrap(),
                };
            }
        }
        touch(sheet);
    }
    workbook.save_to_buffer().unwrap()
}

pub fn payroll_workbook(file: Vec<u8>, keys: &str) -> Desk {
    Desk::with(&[FY2026, SAL, PAYROLL, keys]).and("pay.xlsx", file)
}

fn table_workbook(file: Vec<u8>, keys: &str) -> Desk {
    Desk::with(&[FY2026, SAL, &CHARGEBACKS.replace("csv", "xlsx"), keys]).and("bills.xlsx", file)
}

#[track_caller]
pub fn quiet(desk: &Desk, balances: &str) {
    let output = desk.done("balance --format csv");
    let said = String::from_utf8_lossy(&output.stderr);
    assert!(!said.contains("warning"), "{said}");
    assert_includes(&total_by(&csv_rows(&output.stdout), &["account"]), balances);
}

/// There is a warning or a refusal, and it has these words.
#[track_caller]
pub fn flagged(desk: &Desk, words: &[&str]) -> String {
    let output = desk.run("generate");
    let said = String::from_utf8(output.stderr).unwrap();
    assert!(matches!(output.status.code(), Some(0 | 1)), "{said}");
    assert_says(&said.split_whitespace().collect::<Vec<_>>().join(" "), &[&["help:"], words].concat());
    said
}

mod keys {
    use super::*;

    #[test]
    fn header_row() {
        quiet(&payroll(format!("Register\nJanuary\n{}", clean()), "header_row = 3"), GROSS);
        flagged(&payroll(clean(), "header_row = 9"), &["pay.csv"]);
        quiet(&table(&format!("Bills\n{BILLS}"), "header_row = 2"), BILLED);
    }

    #[test]
    fn two_rows_of_headings() {
        let file = ",,Base Pay,\nperiod_end,retirement_code,Hours,Amount\n2026-01-24,4,80,1210.00";
        let file = workbook(&[("Pay", file)], |sheet| {
            sheet.merge_range(0, 2, 0, 3, "Base Pay", &Format::new()).unwrap();
        });
        quiet(&payroll_workbook(file, "columns = { basic_pay = 'Base Pay Amount' }"), "610000 1,210");
    }

    #[test]
    fn lists_of_sheets() {
        let later = format!("{HEADINGS}\n11,2026-02-07,4,1300.00");
        let file = workbook(&[("PP 2", &clean()), ("PP 3", &later)], |_| ());
        flagged(&payroll_workbook(file.clone(), ""), &["PP 2", "PP 3", "sheet"]);
        quiet(&payroll_workbook(file.clone(), "sheet = ['PP 2', 'PP 3']"), "610000 5,325.75");
        quiet(&payroll_workbook(file.clone(), "sheet = '*'"), "610000 5,325.75");
        flagged(&payroll_workbook(file, "sheet = ['PP 2', 'PP 4']"), &["PP 4"]);
        let bills = workbook(&[("A", BILLS), ("B", "period_end,medical,compensation\n2026-06-30,5,60")], |_| ());
        quiet(&table_workbook(bills, "sheet = '*'"), "222500 -3,200");
    }

    #[test]
    fn hidden_rows() {
        let hide = |sheet: &mut Worksheet| {
            sheet.set_row_hidden(2).unwrap();
        };
        let file = workbook(&[("Pay", &clean())], hide);
        let unsettled = payroll_workbook(file.clone(), "");
        flagged(&unsettled, &["hidden_rows", "1,875.50"]);
        assert_includes(&unsettled.balances(""), GROSS);
        quiet(&payroll_workbook(file.clone(), "hidden_rows = 'read'"), GROSS);
        quiet(&payroll_workbook(file, "hidden_rows = 'skip'"), "610000 2,150.25");
        let bills = workbook(&[("Bills", BILLS)], hide);
        flagged(&table_workbook(bills.clone(), ""), &["hidden_rows"]);
        quiet(&table_workbook(bills, "hidden_rows = 'skip'"), "222500 -1,710");
    }

    #[test]
    fn fill_down_and_merged_cells() {
        let file = format!(
            "cost_center,{HEADINGS}\nDOCK,11,2026-01-24,4,700\n,12,2026-01-24,4,810\nYARD,13,2026-01-24,4,920\n,14,2026-01-24,4,65\n"
        );
        flagged(&payroll(&file, ""), &["fill_down"]);
        let merged = workbook(&[("Pay", &file)], |sheet| {
            sheet.merge_range(1, 0, 2, 0, "DOCK", &Format::new()).unwrap();
            sheet.merge_range(3, 0, 4, 0, "YARD", &Format::new()).unwrap();
        });
        for desk in [payroll(&file, "fill_down = ['cost_center']"), payroll_workbook(merged, "")] {
            quiet(&desk, "610000 2,495");
            let by_center = total_by(&desk.rows("generate"), &["cost_center", "account"]);
            assert_includes(&by_center, "DOCK 610000 1,510; YARD 610000 985");
        }
        let funds = "fund,period_end,medical,compensation\nSAL,2025-12-31,410,1300\n,2026-03-31,275,1150\n";
        quiet(&table(funds, "fill_down = ['fund']\n[[fund]]\nid = 'WCF'"), BILLED);
    }

    #[test]
    fn a_merged_amount_is_paid_once() {
        let file = workbook(&[("Pay", &widened(&clean(), "other_pay", ""))], |sheet| {
            sheet.merge_range(1, 4, 2, 4, "", &Format::new()).unwrap().write(1, 4, 100).unwrap();
        });
        let output = payroll_workbook(file, "").run("balance --format csv");
        if !String::from_utf8_lossy(&output.stderr).contains("help:") {
            assert_includes(&total_by(&csv_rows(&output.stdout), &["account"]), "610000 4,125.75");
        }
    }

    #[test]
    fn blank_amounts() {
        let file = widened(&clean().replace("940.25", ""), "other_pay", "10.00");
        payroll(&file, "").refuses(&["row 4", "blank"]);
        quiet(&payroll(&file, "blanks = { basic_pay = '0' }"), "610000 3,115.50");
        quiet(&table(&BILLS.replace("275.00", ""), "blanks = { medical = '0' }"), "222500 -2,860");
    }

    #[test]
    fn lists_of_columns() {
        let file = widened(&widened(&clean(), "Night", "20.00"), "Sunday", "3.50");
        quiet(&payroll(&file, "columns = { other_pay = ['Night', 'Sunday'] }"), "610000 4,096.25");
        flagged(&payroll(&file, "columns = { other_pay = ['Night', 'Hazard'] }"), &["Hazard"]);
        let bills = widened(&BILLS.replace("medical", "Doctors"), "Drugs", "7.00");
        quiet(&table(&bills, "columns = { medical = ['Doctors', 'Drugs'] }"), "222500 -3,149");
    }

    #[test]
    fn credits() {
        let keys = "columns = { sign = 'DR/CR' }";
        let file = widened(&clean(), "DR/CR", "DR").replace("940.25,DR", "940.25,CR");
        flagged(&payroll(&file, ""), &["sign"]);
        quiet(&payroll(&file, keys), "610000 2,145.25");
        payroll(file.replace(",CR", ",maybe"), keys).refuses(&["row 4"]);
        quiet(&payroll(clean().replace("940.25", "940.25 CR").replace("1210.00", "1210.00DR"), ""), "610000 2,145.25");
        quiet(&table(&BILLS.replace("275.00", "275.00 CR"), ""), "222500 -2,585");
        quiet(&table(&widened(BILLS, "DR/CR", "DR").replace("1150.00,DR", "1150.00,CR"), keys), "222500 -285");
    }

    #[test]
    fn implied_decimals() {
        let file = format!("{HEADINGS}\n11,20260124,4,000121000\n12,20260124,4,000187550\n");
        flagged(&payroll(&file, ""), &["implied_decimals"]);
        quiet(&payroll(&file, "implied_decimals = true"), "610000 3,085.50");
        quiet(&payroll(file + "13,20260124,4,00000402N\n", "implied_decimals = true"), "610000 3,045.25");
        quiet(&table(&BILLS.replace('.', ""), "implied_decimals = true"), BILLED);
    }

    #[test]
    fn fixed_width() {
        let keys = "fixed = { retirement_code = [1, 1], period_end = [2, 9], basic_pay = [10, 17] }";
        quiet(&payroll("420260124 1210.00\n420260124  940.25\n", keys), "610000 2,150.25");
        flagged(&payroll("420260124 1210.00\n420260124  94", keys), &["row 2"]);
        payroll("420260124 1210.00\n", &keys.replace("[10, 17]", "[17, 10]")).refuses(&["book.toml"]);
        let keys = "fixed = { period_end = [1, 8], medical = [9, 12], compensation = [13, 17] }";
        quiet(&table("20251231 410 1300\n20260331 275 1150\n", keys), BILLED);
    }

    #[test]
    fn control_totals_on_any_amount() {
        let file = widened(&clean(), "agency_tsp", "31.00");
        quiet(&payroll(&file, "control = { basic_pay = '4,025.75', agency_tsp = '93.00' }"), "610000 4,118.75");
        payroll(&file, "control = { agency_tsp = '93.01' }").refuses(&["93.00", "93.01"]);
        quiet(&table(BILLS, "control = { medical = '685.00' }"), BILLED);
        table(BILLS, "control = { medical = '658.00' }").refuses(&["685.00", "658.00"]);
    }

    #[test]
    fn any_declared_separator() {
        for separator in ["^", ":", "¦"] {
            quiet(&payroll(format!("sep={separator}\n{}", clean().replace(',', separator)), ""), GROSS);
        }
    }
}

mod what_the_book_names_is_found {
    use super::*;

    #[test]
    fn a_mark_is_part_of_a_heading() {
        let night = |heading| widened(&clean(), heading, "6");
        quiet(&payroll(night("Night $"), "columns = { other_pay = 'Night $' }"), "610000 4,043.75");
        quiet(&payroll(night("Night ($)"), "columns = { other_pay = 'Night' }"), "610000 4,043.75");
        flagged(&payroll(night("Night #"), "columns = { other_pay = 'Night $' }"), &["Night $"]);
        flagged(&payroll(night("Night %"), "columns = { other_pay = 'Night' }"), &["Night"]);
        let keys = "columns = { medical = 'Care $' }";
        quiet(&table(&BILLS.replace("medical", "Care $"), keys), BILLED);
        flagged(&table(&BILLS.replace("medical", "Care #"), keys), &["Care $"]);
        flagged(&table(&BILLS.replace("medical", "Medical %"), ""), &["Medical %"]);
    }

    #[test]
    fn a_cell_shown_as_a_percent_is_not_dollars() {
        let percent = |sheet: &mut Worksheet, column| {
            sheet.write_with_format(1, column, 0.18, &Format::new().set_num_format("0%")).unwrap();
        };
        flagged(&payroll_workbook(workbook(&[("Pay", &clean())], |sheet| percent(sheet, 3)), ""), &["row 2"]);
        flagged(&table_workbook(workbook(&[("Bills", BILLS)], |sheet| percent(sheet, 1)), ""), &["row 2"]);
    }

    #[test]
    fn a_heading_serves_one_amount() {
        let file = clean().replace("basic_pay", "Earned");
        quiet(&payroll(&file, "columns = { basic_pay = 'Earned' }"), GROSS);
        flagged(&payroll(&file, "columns = { basic_pay = 'Earned', other_pay = 'Earned' }"), &["Earned"]);
        flagged(&payroll(&file, "columns = { basic_pay = ['Earned', 'earned'] }"), &["arned"]);
        let bills = "period_end,Paid\n2025-12-31,410.00\n";
        flagged(&table(bills, "columns = { medical = 'Paid', compensation = 'Paid' }"), &["Paid"]);
    }

    #[test]
    fn a_mapped_heading_does_not_fall_back() {
        let keys = "columns = { cost_center = 'Branch' }\ndefaults = { cost_center = 'HQ' }";
        quiet(&payroll(widened(&clean(), "Branch", "DOCK"), keys), GROSS);
        flagged(&payroll(clean(), keys), &["Branch"]);
        flagged(&payroll(clean(), "columns = { basic_pay = 'Earned' }"), &["Earned"]);
        flagged(&table(BILLS, "columns = { fund = 'Account' }\nfund = 'SAL'"), &["Account"]);
    }

    #[test]
    fn an_exclusion_that_nearly_matches_or_leaves_nothing() {
        let file = widened(&clean(), "Status", "Paid").replace("940.25,Paid", "940.25,Cancelled");
        quiet(&payroll(&file, "exclude = { Status = ['Cancelled', 'Detailee'] }"), "610000 3,085.50");
        flagged(&payroll(&file, "exclude = { Status = ['Canceled'] }"), &["Canceled"]);
        flagged(&payroll(&file, "exclude = { Status = ['Paid', 'Cancelled'] }"), &["exclude"]);
        let bills = widened(BILLS, "Status", "Final").replace("1150.00,Final", "1150.00,Drafts");
        quiet(&table(&bills, "exclude = { Status = ['Drafts'] }"), "222500 -1,710");
        flagged(&table(&bills, "exclude = { Status = ['Draft'] }"), &["Draft"]);
    }

    #[test]
    fn an_exclusion_settles_a_total_and_counts_toward_one() {
        let file = clean() + "Total,,,4025.75\nTotal to date,,,31000.00\n";
        payroll(&file, "").refuses(&["row 6"]);
        quiet(&payroll(&file, "exclude = { employee_id = ['Total to date', '13'] }"), "610000 3,085.50");
    }
}

mod nothing_goes_unmentioned {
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
    fn a_sheet_that_looks_like_data() {
        let with = |first: &str, more: &str| workbook(&[("First", first), ("Second", more)], |_| ());
        quiet(&payroll_workbook(with(&clean(), "Prepared for January"), ""), GROSS);
        flagged(&payroll_workbook(with(&clean(), "14,2026-01-24,4,615.10\n15,2026-01-24,4,88.20"), ""), &["Second"]);
        quiet(&table_workbook(with(BILLS, "Prepared for March"), ""), BILLED);
        flagged(&table_workbook(with(BILLS, "2026-06-30,15.10,90.20\n2026-09-30,18.30,70.40"), ""), &["Second"]);
    }

    #[test]
    fn cells_beyond_the_headings() {
        let beside = |file: &str, cell: &str| workbook(&[("Data", &widened(file, "", cell))], |_| ());
        quiet(&payroll_workbook(beside(&clean(), "checked"), ""), GROSS);
        flagged(&payroll_workbook(beside(&clean(), "215.40"), ""), &["pay.xlsx"]);
        flagged(&table_workbook(beside(BILLS, "215.40"), ""), &["bills.xlsx"]);
    }

    #[test]
    fn a_file_that_a_pattern_just_misses() {
        let beside = |name: &str| {
            let desk = payroll(clean(), "").and(name, clean().replace("01-24", "02-07"));
            desk.edit("pay*.*", "pay*.csv");
            desk
        };
        quiet(&beside("budget.csv"), GROSS);
        flagged(&beside("pay2.txt"), &["pay2.txt"]);
        flagged(&table(BILLS, "").and("bills2.xlsx", workbook(&[("Bills", BILLS)], |_| ())), &["bills2.xlsx"]);

        // Whether capitals match is the pattern's affair, but the file is either read or named.
        let capitals = beside("PAY2.CSV");
        assert!(capitals.remarks().contains("PAY2.CSV") || capitals.balances("")["610000"] == number("8,051.50"));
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
}

mod a_row_makes_sense {
    use super::*;

    #[test]
    fn net_pay_is_not_above_gross() {
        let file = widened(&clean(), "other_withholding", "150.00");
        quiet(&payroll(file.clone() + "11,2026-01-24,4,-300.00,-45.00\n", ""), "610000 3,725.75");
        flagged(&payroll(file.replace("940.25,150.00", "940.25,-150.00"), ""), &["row 4"]);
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

    #[test]
    fn a_bare_comma_does_not_split_an_amount() {
        let noted = widened(&clean(), "note", "");
        quiet(&payroll(noted.replace("940.25,", "940.25,214"), ""), GROSS);
        flagged(&payroll(noted.replace("1875.50,", "1,875.50"), ""), &["row 3"]);
        flagged(&table(&widened(BILLS, "note", "").replace("1150.00,", "1,150.00"), ""), &["row 3"]);
    }

    #[test]
    fn a_masked_id_is_no_person() {
        for mask in ["***-**-****", "000000000", "N/A"] {
            let masked = |rows: &str| format!("{HEADINGS}\n{}", rows.replace('@', mask));
            let one = "@,2026-01-24,4,1210.00\n@,2026-01-24,4,1875.50\n";
            quiet(&payroll(masked(one), ""), "610000 3,085.50");
            flagged(&payroll(format!("{}{mask},2026-01-24,4,4025.75\n", clean()), ""), &["row 5"]);
        }
    }
}

mod doubles {
    use super::*;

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
}

#[test]
fn no_message_shows_a_person() {
    for private in ["Orla Fenwick", "FENWICK, ORLA", "900-55-0142", "900550142", "18 Fenwick Lane"] {
        let cell = format!("\"{private}\"");
        let desks = [
            payroll(clean().replace("940.25", &cell), ""),
            payroll(clean().replace("13,2026-01-24", &format!("13,{cell}")), ""),
            payroll(clean().replace("4,940", &format!("{cell},940")), ""),
            payroll(widened(&clean(), "fund", &cell), ""),
            payroll(format!("{}Total for {},,,5.00\n", clean(), private.replace(',', "")), ""),
            payroll(format!("{cell},2026-01-24,4,1210.00\n"), ""),
            table(&widened(BILLS, "fund", &cell), ""),
            table(&BILLS.replace("2026-03-31", &cell), ""),
        ];
        for desk in desks {
            let output = desk.run("check");
            let said = String::from_utf8([output.stdout, output.stderr].concat()).unwrap().to_lowercase();
            assert!(said.contains(".csv") && !said.contains("fenwick") && !said.contains("0142"), "{said}");
        }
    }
}

mod ordinary_files {
    use super::*;

    #[test]
    fn a_quoted_note_with_commas_and_a_line_break() {
        let note = "\"Moved in May, June, July, and\nagain, later, in August, twice\"";
        quiet(&payroll(widened(&clean(), "note", note), ""), GROSS);
        quiet(&table(&widened(BILLS, "note", note), ""), BILLED);
    }

    #[test]
    fn binary_noise_is_not_a_fraction_of_a_cent() {
        quiet(&payroll(clean().replace("1875.50", "1875.4999999999998"), ""), GROSS);
        payroll(clean().replace("1875.50", "1875.499"), "").refuses(&["row 3"]);
        quiet(&table(&BILLS.replace("275.00", "275.00000000000006"), ""), BILLED);
    }

    #[test]
    fn a_trial_balance() {
        let opening = |rows: &str| {
            Desk::with(&[FY2026, SAL, "[[opening]]\nfile = 'tb.csv'"])
                .and("tb.csv", format!("account,debit,credit\n{rows}"))
        };
        let rows = "101000,,\n222000,,640.00\n265000,,360.00\n331000,1000.00,\n";
        quiet(&opening(rows), "222000 -640; 265000 -360");
        quiet(&opening(&format!("{rows},1000.00,1000.00\n")), "222000 -640; 265000 -360");
        opening(&format!("{rows},1000.00,1001.00\n")).refuses(&["row 6"]);
        quiet(&opening("222000,,640\n222500,,360\n265000,,1000\n331000,2000,\n"), "265000 -1,000");
    }
}

mod every_row_and_dollar {
    use super::*;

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
    fn check_gives_pay_outside_the_books_days() {
        let before =
            payroll(format!("{HEADINGS}\n11,2025-09-06,4,611.00\n11,2025-09-20,4,0.00\n11,2025-10-04,4,733.00\n"), "");
        assert_says(&before.text("check"), &["611.00", "733.00"]);
        assert_includes(&before.balances(""), "610000 733");
        let after = payroll(clean() + "11,2026-02-07,4,1333.00\n", "");
        after.edit("2026-09-30", "2026-01-31");
        assert_says(&after.text("check"), &["4,025.75", "1,333.00"]);
        quiet(&after, GROSS);
    }

    #[test]
    fn back_pay_that_will_never_post() {
        let file = widened(&clean(), "pay_date", "2026-02-05") + "12,2025-06-14,4,418.00,2026-02-05\n";
        flagged(&payroll(file, ""), &["418.00"]);
    }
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
fn doubles_that_are_sorted_reversed_or_balances() {
    let sorted: String = ROWS.lines().map(|row| format!("{row}\n{row}\n")).collect();
    flagged(&payroll(format!("{HEADINGS}\n{sorted}"), ""), &["row 3", "pasted twice"]);
    let reversal = clean().replace(",4,", ",4,-");
    flagged(&payroll(clean(), "").and("pay2.csv", &reversal).and("pay3.csv", &reversal), &["pay2.csv", "pay3.csv"]);
    let balances = format!("account,debit,credit\n{}", "101000,1000.00,\n221000,,400.00\n331000,,600.00\n".repeat(2));
    flagged(&Desk::with(&[FY2026, SAL, "[[opening]]\nfile = 'tb.csv'"]).and("tb.csv", balances), &["row 5", "row 2"]);
}

#[test]
fn what_stands_just_beside_a_column() {
    let first = widened(&clean(), "pay_date", "2026-02-05");
    flagged(
        &payroll(&first, "").and("pay2.csv", first.replace("01-24", "02-07").replace("pay_date", "Paid")),
        &["pay_date", "Paid"],
    );
    flagged(&payroll(format!(",,,Year to date\n{}", clean()), ""), &["year to date"]);
    let keys = "fixed = { retirement_code = [1, 1], period_end = [2, 9], basic_pay = [12, 18] }";
    payroll("420260124  1210.00\n420260124   100.00-\n", keys).refuses(&["row 2", "widen"]);
    payroll("420260124  1210.00\n420260124 12304.80\n", keys).refuses(&["row 2", "widen"]);
}

#[test]
fn a_fixed_width_amount_that_spills() {
    let keys = |span: &str| format!("fixed = {{ period_end = [1, 8], retirement_code = [9, 9], basic_pay = {span} }}");
    payroll("202511151  2304.80\n202511151   904.80\n", &keys("[13, 18]")).refuses(&["row 1", "widen"]);
    payroll("202511151   904.80\n202511151  2304.80\n", &keys("[13, 18]")).refuses(&["row 2", "widen"]);
    for span in ["[10, 17]", "[10, 16]", "[10, 15]"] {
        payroll("202511151  2304.85\n", &keys(span)).refuses(&["row 1", "widen"]);
    }
    let implied = format!("{}\nimplied_decimals = true", keys("[10, 17]"));
    payroll("20251115100001000}\n", &implied).refuses(&["row 1", "widen"]);
    flagged(&payroll("20251115100001000J\n", &implied), &["warning[bad-row]", "`control`"]);

    // The digit may be another field's.
    let packed = "202511151  2304.80\n";
    flagged(&payroll(packed, &keys("[13, 18]")), &["warning[bad-row]", "`control`"]);
    quiet(&payroll(packed, &format!("{}\ncontrol = {{ gross_pay = '304.80' }}", keys("[13, 18]"))), "610000 304.80");
    quiet(&payroll(packed, &keys("[13, 18], cost_center = [12, 12]")), "610000 304.80");
    quiet(&payroll("202511151  2304.8077\n202511151   904.80 7\n", &keys("[10, 18]")), "610000 3,209.60");
}
