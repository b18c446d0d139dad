//! Headings, columns and cells, and what a message may show of them.

use super::*;

#[test]
fn two_rows_of_headings() {
    let file = ",,Base Pay,\nperiod_end,retirement_code,Hours,Amount\n2026-01-24,4,80,1210.00";
    let file = workbook(&[("Pay", file)], |sheet| {
        sheet.merge_range(0, 2, 0, 3, "Base Pay", &Format::new()).unwrap();
    });
    quiet(
        &payroll_workbook(file, "columns = { basic_pay = 'Base Pay Amount' }\nignore = ['Base Pay Hours']"),
        "610000 1,210",
    );
}

#[test]
fn lists_of_sheets() {
    let later = format!("{HEADINGS}\n11,2026-02-07,4,1300.00");
    let file = workbook(&[("PP 2", &clean()), ("PP 3", &later)], |_| ());
    refused(&payroll_workbook(file.clone(), ""), "which-sheet", &["PP 2", "PP 3", "sheet"]);
    quiet(&payroll_workbook(file.clone(), "sheet = ['PP 2', 'PP 3']"), "610000 5,325.75");
    quiet(&payroll_workbook(file.clone(), "sheet = '*'"), "610000 5,325.75");
    refused(&payroll_workbook(file, "sheet = ['PP 2', 'PP 4']"), "no-such-sheet", &["PP 4"]);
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
    warned(&unsettled, "hidden-rows", &["hidden_rows", "1,875.50"], GROSS);
    quiet(&payroll_workbook(file.clone(), "hidden_rows = 'read'"), GROSS);
    quiet(&payroll_workbook(file, "hidden_rows = 'skip'"), "610000 2,150.25");
    let bills = workbook(&[("Bills", BILLS)], hide);
    warned(&table_workbook(bills.clone(), ""), "hidden-rows", &["hidden_rows"], BILLED);
    quiet(&table_workbook(bills, "hidden_rows = 'skip'"), "222500 -1,710");
}

#[test]
fn fill_down_and_merged_cells() {
    let file = format!(
        "cost_center,{HEADINGS}\nDOCK,11,2026-01-24,4,700\n,12,2026-01-24,4,810\nYARD,13,2026-01-24,4,920\n,14,2026-01-24,4,65\n"
    );
    warned(&payroll(&file, ""), "given-once", &["fill_down"], "610000 2,495");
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
    quiet(&payroll_workbook(file, ""), "610000 4,125.75");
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
    refused(&payroll(&file, "columns = { other_pay = ['Night', 'Hazard'] }"), "missing-column", &["Hazard"]);
    let bills = widened(&BILLS.replace("medical", "Doctors"), "Drugs", "7.00");
    quiet(&table(&bills, "columns = { medical = ['Doctors', 'Drugs'] }"), "222500 -3,149");
}

#[test]
fn credits() {
    let keys = "columns = { sign = 'DR/CR' }";
    let file = widened(&clean(), "DR/CR", "DR").replace("940.25,DR", "940.25,CR");
    warned(&payroll(&file, ""), "unread-column", &["sign"], GROSS);
    quiet(&payroll(&file, keys), "610000 2,145.25");
    payroll(file.replace(",CR", ",maybe"), keys).refuses(&["row 4"]);
    quiet(&payroll(clean().replace("940.25", "940.25 CR").replace("1210.00", "1210.00DR"), ""), "610000 2,145.25");
    quiet(&table(&BILLS.replace("275.00", "275.00 CR"), ""), "222500 -2,585");
    quiet(&table(&widened(BILLS, "DR/CR", "DR").replace("1150.00,DR", "1150.00,CR"), keys), "222500 -285");
}

#[test]
fn implied_decimals() {
    let file = format!("{HEADINGS}\n11,20260124,4,000121000\n12,20260124,4,000187550\n");
    warned(&payroll(&file, ""), "implied-decimals", &["implied_decimals"], "610000 308,550");
    quiet(&payroll(&file, "implied_decimals = true"), "610000 3,085.50");
    quiet(&payroll(file + "13,20260124,4,00000402N\n", "implied_decimals = true"), "610000 3,045.25");
    quiet(&table(&BILLS.replace('.', ""), "implied_decimals = true"), BILLED);
}

#[test]
fn fixed_width() {
    let keys = "fixed = { retirement_code = [1, 1], period_end = [2, 9], basic_pay = [10, 17] }";
    quiet(&payroll("420260124 1210.00\n420260124  940.25\n", keys), "610000 2,150.25");
    refused(&payroll("420260124 1210.00\n420260124  94", keys), "bad-row", &["row 2"]);
    payroll("420260124 1210.00\n", &keys.replace("[10, 17]", "[17, 10]")).refuses(&["book.toml"]);
    let keys = "fixed = { period_end = [1, 8], medical = [9, 12], compensation = [13, 17] }";
    quiet(&table("20251231 410 1300\n20260331 275 1150\n", keys), BILLED);
}

#[test]
fn any_declared_separator() {
    for separator in ["^", ":", "¦"] {
        quiet(&payroll(format!("sep={separator}\n{}", clean().replace(',', separator)), ""), GROSS);
    }
}

#[test]
fn a_mark_is_part_of_a_heading() {
    let night = |heading| widened(&clean(), heading, "6");
    quiet(&payroll(night("Night $"), "columns = { other_pay = 'Night $' }"), "610000 4,043.75");
    quiet(&payroll(night("Night ($)"), "columns = { other_pay = 'Night' }"), "610000 4,043.75");
    refused(&payroll(night("Night #"), "columns = { other_pay = 'Night $' }"), "missing-column", &["Night $"]);
    refused(&payroll(night("Night %"), "columns = { other_pay = 'Night' }"), "missing-column", &["Night"]);
    let keys = "columns = { medical = 'Care $' }";
    quiet(&table(&BILLS.replace("medical", "Care $"), keys), BILLED);
    refused(&table(&BILLS.replace("medical", "Care #"), keys), "missing-column", &["Care $"]);
    refused(&table(&BILLS.replace("medical", "Medical %"), ""), "missing-key", &["Medical %"]);
}

#[test]
fn a_cell_shown_as_a_percent_is_not_dollars() {
    let percent = |sheet: &mut Worksheet, column| {
        sheet.write_with_format(1, column, 0.18, &Format::new().set_num_format("0%")).unwrap();
    };
    refused(&payroll_workbook(workbook(&[("Pay", &clean())], |sheet| percent(sheet, 3)), ""), "bad-amount", &["row 2"]);
    refused(&table_workbook(workbook(&[("Bills", BILLS)], |sheet| percent(sheet, 1)), ""), "bad-amount", &["row 2"]);
}

#[test]
fn a_heading_serves_one_amount() {
    let file = clean().replace("basic_pay", "Earned");
    quiet(&payroll(&file, "columns = { basic_pay = 'Earned' }"), GROSS);
    warned(
        &payroll(&file, "columns = { basic_pay = 'Earned', other_pay = 'Earned' }"),
        "bad-column",
        &["Earned"],
        "610000 8,051.50",
    );
    refused(&payroll(&file, "columns = { basic_pay = ['Earned', 'earned'] }"), "bad-column", &["Earned", "double"]);
    let bills = "period_end,Paid\n2025-12-31,410.00\n";
    warned(
        &table(bills, "columns = { medical = 'Paid', compensation = 'Paid' }"),
        "bad-column",
        &["Paid"],
        "222500 -820",
    );
}

#[test]
fn a_mapped_heading_does_not_fall_back() {
    let keys = "columns = { cost_center = 'Branch' }\ndefaults = { cost_center = 'HQ' }";
    quiet(&payroll(widened(&clean(), "Branch", "DOCK"), keys), GROSS);
    warned(&payroll(clean(), keys), "missing-column", &["Branch"], GROSS);
    refused(&payroll(clean(), "columns = { basic_pay = 'Earned' }"), "missing-column", &["Earned"]);
    refused(&table(BILLS, "columns = { fund = 'Account' }\nfund = 'SAL'"), "missing-column", &["Account"]);
}

#[test]
fn an_exclusion_that_nearly_matches_or_leaves_nothing() {
    let file = widened(&clean(), "Status", "Paid").replace("940.25,Paid", "940.25,Cancelled");
    quiet(&payroll(&file, "exclude = { Status = ['Cancelled', 'Detailee'] }"), "610000 3,085.50");
    warned(&payroll(&file, "exclude = { Status = ['Canceled'] }"), "exclude", &["Canceled"], GROSS);
    warned(&payroll(&file, "exclude = { Status = ['Paid', 'Cancelled'] }"), "exclude", &["exclude"], "610000 0");
    let bills = widened(BILLS, "Status", "Final").replace("1150.00,Final", "1150.00,Drafts");
    quiet(&table(&bills, "exclude = { Status = ['Drafts'] }"), "222500 -1,710");
    warned(&table(&bills, "exclude = { Status = ['Draft'] }"), "exclude", &["Draft"], BILLED);
}

#[test]
fn a_sheet_that_looks_like_data() {
    let with = |first: &str, more: &str| workbook(&[("First", first), ("Second", more)], |_| ());
    quiet(&payroll_workbook(with(&clean(), "Prepared for January"), ""), GROSS);
    warned(
        &payroll_workbook(with(&clean(), "14,2026-01-24,4,615.10\n15,2026-01-24,4,88.20"), ""),
        "which-sheet",
        &["Second"],
        GROSS,
    );
    quiet(&table_workbook(with(BILLS, "Prepared for March"), ""), BILLED);
    warned(
        &table_workbook(with(BILLS, "2026-06-30,15.10,90.20\n2026-09-30,18.30,70.40"), ""),
        "which-sheet",
        &["Second"],
        BILLED,
    );
}

#[test]
fn a_file_that_a_pattern_just_misses() {
    let beside = |name: &str| {
        let desk = payroll(clean(), "").and(name, clean().replace("01-24", "02-07"));
        desk.edit("pay*.*", "pay*.csv");
        desk
    };
    quiet(&beside("budget.csv"), GROSS);
    warned(&beside("pay2.txt"), "unread-file", &["pay2.txt"], GROSS);
    warned(
        &table(BILLS, "").and("bills2.xlsx", workbook(&[("Bills", BILLS)], |_| ())),
        "unread-file",
        &["bills2.xlsx"],
        BILLED,
    );

    // Whether capitals match is the pattern's affair, but the file is either read or named.
    let capitals = beside("PAY2.CSV");
    assert!(capitals.remarks().contains("PAY2.CSV") || capitals.balances("")["610000"] == number("8,051.50"));
}

#[test]
fn net_pay_is_not_above_gross() {
    let file = widened(&clean(), "other_withholding", "150.00");
    quiet(&payroll(file.clone() + "11,2026-01-24,4,-300.00,-45.00\n", ""), "610000 3,725.75");
    warned(&payroll(file.replace("940.25,150.00", "940.25,-150.00"), ""), "net-pay", &["row 4"], GROSS);
}

#[test]
fn a_masked_id_is_no_person() {
    for mask in ["***-**-****", "000000000", "N/A"] {
        let masked = |rows: &str| format!("{HEADINGS}\n{}", rows.replace('@', mask));
        let one = "@,2026-01-24,4,1210.00\n@,2026-01-24,4,1875.50\n";
        quiet(&payroll(masked(one), ""), "610000 3,085.50");
        warned(
            &payroll(format!("{}{mask},2026-01-24,4,4025.75\n", clean()), ""),
            "total-row",
            &["row 5"],
            "610000 8,051.50",
        );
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
fn what_stands_just_beside_a_column() {
    let first = widened(&clean(), "pay_date", "2026-02-05");
    warned(
        &payroll(&first, "").and("pay2.csv", first.replace("01-24", "02-07").replace("pay_date", "Paid")),
        "missing-column",
        &["pay_date", "Paid"],
        "610000 8,051.50",
    );
    warned(&payroll(format!(",,,Year to date\n{}", clean()), ""), "bad-column", &["year to date"], GROSS);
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
    warned(&payroll("20251115100001000J\n", &implied), "bad-row", &["`control`"], "610000 10");

    // The digit may be another field's.
    let packed = "202511151  2304.80\n";
    warned(&payroll(packed, &keys("[13, 18]")), "bad-row", &["`control`"], "610000 304.80");
    quiet(&payroll(packed, &format!("{}\ncontrol = {{ gross_pay = '304.80' }}", keys("[13, 18]"))), "610000 304.80");
    quiet(&payroll(packed, &keys("[13, 18], cost_center = [12, 12]")), "610000 304.80");
    quiet(&payroll("202511151  2304.8077\n202511151   904.80 7\n", &keys("[10, 18]")), "610000 3,209.60");
}

#[test]
fn pay_above_header_row_is_mentioned() {
    let keys = "header_row = 1\nfixed = { period_end = [1, 8], retirement_code = [10, 10], basic_pay = [12, 19] }";
    warned(
        &payroll("20260124 4  1210.00\n20260124 4   100.00\n", keys),
        "remark",
        &["row 1", "header_row"],
        "610000 100",
    );
}

#[test]
fn sheets_of_other_pay_are_mentioned_and_those_of_people_are_not_named() {
    let other = "Emp No,Check Date,Gross Pay\n11,2026-01-30,500.25";
    warned(
        &payroll_workbook(workbook(&[("Pay", &clean()), ("Extra", other)], |_| ()), ""),
        "which-sheet",
        &["and not \"Extra\""],
        GROSS,
    );
    let file = workbook(&[("Okafor, Ada", &clean()), ("Lindqvist, Cy", &clean())], |_| ());
    let said = refused(&payroll_workbook(file, ""), "which-sheet", &["number 1, number 2"]);
    assert!(!said.contains("Okafor"), "{said}");
    refused(&payroll("-----BEGIN PGP MESSAGE-----\n\nhQEMA5\n", ""), "unreadable-file", &["is encrypted"]);
}

#[test]
fn a_column_of_another_span_or_unit_is_asked_about_until_a_control_total_agrees() {
    for over in [",,,QTD", ",,,Y-T-D", ",,Year to date,", ",,,Prior Period", ",,,Hours"] {
        warned(&payroll(format!("{over}\n{}", clean()), ""), "bad-column", &["basic_pay", "is headed as"], GROSS);
        quiet(&payroll(format!("{over}\n{}", clean()), CONTROL), GROSS);
    }
    let file = clean().replace("basic_pay", "Pay YTD");
    warned(&payroll(file, "columns = { basic_pay = 'Pay YTD' }"), "bad-column", &["year to date"], GROSS);
    quiet(&payroll(format!("Register for the year to date\n,,,Current\n{}", clean()), ""), GROSS);
}

#[test]
fn a_persons_number_among_the_amounts_leaves_a_file_unproved_and_a_control_total_refuses_it() {
    let file = format!("{}14,2026-01-24,4,900112222\n", clean());
    quiet(&payroll(&file, ""), "610000 900,116,247.75");
    assert_eq!(payroll(&file, "").rows("files")[0]["proof"], "unproved");
    payroll(&file, CONTROL).refuses(&["error[control-total]"]);
}

#[test]
fn what_the_book_maps_is_believed_unless_its_cells_are_percentages() {
    let keys = "columns = { agency_tsp = 'TSP Agency 1%' }";
    quiet(&payroll(widened(&clean(), "TSP Agency 1%", "12.10"), keys), "610000 4,062.05");
    payroll(widened(&clean(), "TSP Agency 1%", "1%"), keys).refuses(&["error[bad-amount]", "percentage"]);
    warned(&payroll(widened(&clean(), "Agency TSP %", "5"), ""), "unread-column", &["Agency TSP %"], GROSS);
}

#[test]
fn hours_may_be_written_with_minutes() {
    let file = |rows: &str| leave(&format!("employee_id,hours,hourly_rate\n{rows}"), "");
    quiet(&file("101,120:30,40\n102,-1:15:00,20\n"), "222000 -4,795");
    // Exactly 33.375, and thirds of an hour that add up to their total.
    quiet(&file("101,0:50,40.05\n"), "222000 -33.38");
    quiet(&file("101,0:20,30\n102,1:20,30\n103,3:20,30\nTotal,5:00,\n"), "222000 -150");
    file("101,8:75,40\n").refuses(&["error[bad-amount]"]);
    file("101,8,40:30\n").refuses(&["error[bad-amount]"]);
    let typed = "[[leave]]\ndate = 2026-09-30\nhours = '120:30'\nhourly_rate = 40";
    quiet(&Desk::with(&[FY2026, SAL, typed]), "222000 -4,820");

    let saved = workbook(&[("Leave", "employee_id,hours,hourly_rate\n101,0,40")], |sheet| {
        sheet.write_with_format(1, 1, 120.5 / 24.0, &Format::new().set_num_format("[h]:mm:ss")).unwrap();
    });
    let record = "[[leave]]\ndate = 2026-09-30\nfile = 'leave.xlsx'";
    quiet(&Desk::with(&[FY2026, SAL, record]).and("leave.xlsx", saved), "222000 -4,820");

    let salaried = "period_end,retirement_code,annual_salary,hours\n2026-01-24,4,62610,72:20\n";
    let keys = "frequency = 'biweekly'\ncolumns = { hours = 'hours' }";
    quiet(&payroll(salaried, keys), "610000 2,170");
    let by_default = "frequency = 'biweekly'\ndefaults = { hours = 40 }";
    quiet(&payroll("period_end,retirement_code,annual_salary\n2026-01-24,4,62610\n", by_default), "610000 1,200");
}

#[test]
fn hours_take_the_keys_of_amounts() {
    let padded = "employee_id,hours,hourly_rate\n101,00850,003000\n";
    warned(
        &leave(padded, "implied_decimals = true"),
        "implied-decimals",
        &["read as 850", "implied_decimals = [\"hours\""],
        "222000 -25,500",
    );
    quiet(&leave(padded, "implied_decimals = ['hours', 'hourly_rate']"), "222000 -255");
    let signed = "employee_id,annual,restored,hourly_rate,side\n101,90,10,30,DR\n101,12.125,,40,CR\n102,8 CR,,50,\n";
    quiet(&leave(signed, "columns = { hours = ['annual', 'restored'], sign = 'side' }"), "222000 -2,115");
}

#[test]
fn a_fixed_width_file_loses_no_sign_and_no_record() {
    let fixed =
        |file: &str| payroll(file, "fixed = { period_end = [1, 8], retirement_code = [10, 10], basic_pay = [12, 19] }");
    let line = "20260124 4  1210.00";
    quiet(&fixed(&format!("REGISTER PR-100 PAGE 1\n{line}\n\u{c}20260124 4   100.00\n")), "610000 1,310");
    refused(&fixed(&format!("{line}\n20260124 4   100.00 CR\n")), "bad-row", &["row 2", "sign"]);
    refused(&fixed(&format!("{line}\n20260124 4-  100.00\n")), "bad-row", &["row 2", "sign"]);
    refused(&fixed(&format!("{line:40}{line:40}")), "bad-row", &["row 1", "several records"]);
    refused(&fixed(&format!("REGISTER\n{line:40}{line:40}")), "bad-row", &["row 2", "several records"]);
}

#[test]
fn padded_dollars_that_a_list_of_implied_decimals_leaves_out_are_asked_about() {
    let padded = "hours,hourly_rate\n00850,003000\n";
    warned_of(
        &leave(padded, "implied_decimals = ['hours']"),
        &["bad-value", "implied-decimals"],
        &["row 2", "read as 3000", "\"hourly_rate\""],
        "222000 -25,500",
    );
    refused(&leave(padded, "implied_decimals = ['hours', 'fund']"), "bad-value", &["not a column of numbers"]);
    quiet(&leave("hours,hourly_rate\n00850,30.00\n", "implied_decimals = ['hours']"), "222000 -255");
    quiet(&leave("hours,hourly_rate\n0008,003000\n", "implied_decimals = ['hourly_rate']"), "222000 -240");
    let salaried = |keys: &str| {
        let keys =
            format!("frequency = 'biweekly'\ncolumns = {{ hours = 'hours' }}\nimplied_decimals = ['hours']\n{keys}");
        payroll("period_end,retirement_code,annual_salary,hours\n2026-01-24,4,062610,08000\n", &keys)
    };
    warned(&salaried(""), "implied-decimals", &["read as 62610", "`control`"], "610000 2,400");
    quiet(&salaried("control = { gross_pay = '2,400.00' }"), "610000 2,400");
}

#[test]
fn a_sheet_without_headings_is_mentioned_in_a_table_too() {
    let file = workbook(&[("A", "employee_id,hours,hourly_rate\n101,80,30"), ("B", "102,40,42")], |_| ());
    let desk = Desk::with(&[FY2026, SAL, "[[leave]]\ndate = 2026-09-30\nfile = 'leave.xlsx'"]).and("leave.xlsx", file);
    warned(&desk, "which-sheet", &["and not \"B\""], "222000 -2,400");
}

#[test]
fn headings_that_are_people_are_not_shown() {
    let report = |more: &str| {
        let file = format!("period_end,retirement_code,basic_pay,{more}\n2026-01-24,4,1210.00,1000.00,210.00\n");
        String::from_utf8(payroll(file, "").done("check").stdout).unwrap()
    };
    assert_says(&report("\"Okafor, Ada\",Cy Lindqvist"), &["number 4, Cy Lindqvist"]);
    assert_says(&report("Jury Duty,Holiday"), &["Jury Duty, Holiday"]);
}

#[test]
fn a_near_miss_does_not_show_a_persons_number() {
    let said = warned(
        &payroll(widened(&clean(), "SSN", "900-11-2222"), "exclude = { SSN = ['900112222'] }"),
        "exclude",
        &["nearly"],
        GROSS,
    );
    assert!(!said.contains("2222"), "{said}");
}
