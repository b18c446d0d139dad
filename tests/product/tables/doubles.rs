//! What is given twice, stray dates, and files that differ from the one before.

use super::*;

#[test]
fn the_same_leave_is_found_whatever_its_codes_or_form() {
    let first = [BY_ID, PEOPLE].concat();
    let salaries = "Employee ID,Hours,Annual Salary\n101,100,62610\n102,50,87654\n103,21,114785\n104,13,41740\n";
    let names = "Name,Hours,Hourly Rate\nA B,100,30\nC D,50,42\nE F,21,55\nG H,14,20\n";
    let summary = "Hours,Hourly Rate\n184,35.41\n";
    for (again, amount, posted) in [
        (&*coded("Cost Center", "A", &first), "6,515.00", "222000 -13,030"),
        (salaries, "6,515.00", "222000 -13,030"),
        (names, "6,255.00", "222000 -13,050"),
        (summary, "6,515.44", "222000 -13,030.44"),
    ] {
        warned(&one_fund(LEAVE, &[&first, again]), "duplicate", &["2.csv, row 2", "1.csv, row 2", amount], posted);
    }
    warned(
        &two_funds(LEAVE, &[&coded("Fund", "SAL", &first), &coded("Fund", "LAB", &first)]),
        "duplicate",
        &["6,515.00"],
        "222000 -13,030",
    );
    warned(
        &one_fund(LEAVE, &[&[&first, &*PEOPLE.replace("50,", "52,")].concat()]),
        "duplicate",
        &["1.csv, row 6"],
        "222000 -13,114",
    );
}

#[test]
fn two_quarters_sheets_are_not_added_in_silence() {
    let mut book = Workbook::new();
    for (name, hours) in [("Jun", [60, 20, 90]), ("Sep", [100, 50, 21])] {
        let sheet = book.add_worksheet().set_name(name).unwrap();
        sheet.write_row(0, 0, BY_ID.trim().split(',')).unwrap();
        for (row, hours) in (1..).zip(hours) {
            sheet.write_row(row, 0, [100 + row, hours, 30]).unwrap();
        }
    }
    let desk = Desk::with(&[FY2026, SAL, LEAVE, "file = 'leave.xlsx'\nsheet = '*'"]);
    desk.write("leave.xlsx", book.save_to_buffer().unwrap());
    warned(&desk, "duplicate", &["\"Sep\"", "\"Jun\"", "5,130.00", "same people"], "222000 -10,230");
    desk.edit("'*'", "'Sep'").append("[[leave]]\ndate = 2026-06-30\nfile = 'leave.xlsx'\nsheet = 'Jun'");
    quiet(&desk, "222000 -5130");
}

#[test]
fn leave_that_only_looks_alike_quiet() {
    let first = [BY_ID, PEOPLE].concat();
    // Other people with the same figures, and one person who is shared between the funds.
    let others = first.replace("\n10", "\n20") + "101,100,30.00\n";
    quiet(&two_funds(LEAVE, &[&coded("Fund", "SAL", &first), &coded("Fund", "LAB", &others)]), "222000 -16030");
    let restored = [BY_ID, "101,8,30.00\n103,4,55.00\n"].concat();
    quiet(&one_fund(LEAVE, &[&first, &restored]), "222000 -6975");
    let kinds = coded("Kind", "Annual", &first) + &coded("Restored", "Restored", PEOPLE);
    quiet(&one_fund(LEAVE, &[&kinds]), "222000 -13030");
    let at_the_ceiling = ["Date,Hours,Hourly Rate\n", &"9/30/2026,240,30\n".repeat(6)].concat();
    quiet(&one_fund(LEAVE, &[&at_the_ceiling]), "222000 -43200");
}

#[test]
fn a_row_its_reversal_and_its_rerun_are_one_row() {
    let rerun = [BY_ID, "101,100,30\n101,-100,30\n101,100,30\n102,50,42\n"].concat();
    quiet(&one_fund(LEAVE, &[&rerun]), "222000 -5100");
    let correction = [BY_ID, "101,-100,30\n101,104,30\n"].concat();
    quiet(&one_fund(LEAVE, &[&[BY_ID, PEOPLE].concat(), &correction]), "222000 -6635");
    warned(&one_fund(LEAVE, &[&(rerun + "101,100,30\n")]), "duplicate", &["3,000.00"], "222000 -8,100");
}

#[test]
fn opening_balances_that_are_given_twice() {
    let first = [SIDES, BALANCES].concat();
    let corrected = BALANCES.replace("900", "1400").replace("650", "1150");
    let detail = [SIDES, "101000,500,\n101000,400,\n221000,,600\n221000,,50\n310000,,250\n"].concat();
    warned(
        &one_fund(OPENING, &[&first, &[SIDES, &corrected].concat()]),
        "duplicate",
        &["2.csv, row 2", "1,400.00"],
        "101000 2,300",
    );
    warned(
        &one_fund(OPENING, &[&first, &detail]),
        "duplicate",
        &["2.csv, row 2", "900.00", "same accounts"],
        "101000 1,800",
    );
    warned(
        &one_fund(OPENING, &[&(first.clone() + &corrected)]),
        "duplicate",
        &["1.csv, row 5", "1.csv, row 2"],
        "101000 2,300",
    );
    let typed = |debit, credit| {
        format!("[[opening]]\naccount = '{debit}'\ndebit = 900\n[[opening]]\naccount = '{credit}'\ncredit = 900")
    };
    warned(
        one_fund(OPENING, &[&first]).append(&typed(101_000, 221_000)),
        "duplicate",
        &["book.toml, line"],
        "101000 1,800",
    );

    quiet(one_fund(OPENING, &[&first]).append(&typed(101_000, 221_300)), "101000 1800");
    quiet(&two_funds(OPENING, &[&coded("Fund", "SAL", &first), &coded("Fund", "LAB", &first)]), "101000 1800");
    let offices = one_fund(OPENING, &[&(coded("Office", "10", &first) + &coded("20", "20", BALANCES))]);
    quiet(offices.append("ignore = ['Office']"), "101000 1800");
}

#[test]
fn a_summary_beside_its_detail() {
    let detail = "Cost Center,Period End,Medical,Compensation\nA,6/30/2026,110,1000\nB,6/30/2026,200,2000\n";
    let summary = [QUARTERS, "6/30/2026,310,3000\n"].concat();
    warned(
        &one_fund(CHARGEBACK, &[detail, &summary]),
        "duplicate",
        &["2.csv, row 2", "3,310.00", "summary"],
        "222500 -6,620",
    );
    quiet(&one_fund(CHARGEBACK, &[detail, &summary.replace("6/30", "3/31")]), "222500 -6620");
    quiet(&two_funds(CHARGEBACK, &[&coded("Fund", "SAL", detail), &coded("Fund", "LAB", &summary)]), "222500 -6620");

    let cost = |center, amount| coded("Cost Center", center, &format!("Plan,Service Cost\nFERS,{amount}\n"));
    warned(
        &one_fund(COST, &[&cost("A", 1000), &cost("B", 500), &cost("", 1500)]),
        "duplicate",
        &["3.csv", "1,500.00"],
        "578000 -3,000",
    );
    quiet(&one_fund(COST, &[&cost("A", 500), &cost("B", 500), &cost("", 500)]), "578000 -1500");
}

/// 1,000.00 is due for the first pay date, and 1,100.00 for the second. Account 1000 is cash.
fn remitted(files: &[&str]) -> Desk {
    let book = "[book]\nname = 'Town'\nrules = 'oregon-pers'\nthrough = 2026-06-30\n\
                [[pers.rates]]\nfrom = 2025-07-01\ntier_normal_cost = '10%'\ntier_ual = '0%'\niap = 'none'\n\
                [[pers.payroll]]\npay_date = 2026-01-30\ntier = 10000\n[[pers.payroll]]\npay_date = 2026-02-27\ntier = 11000";
    let files = Vec::from_iter(files.iter().map(|rows| format!("Pay Date,Date,Amount\n{rows}")));
    with_files(book, "[[pers.remittance]]", &Vec::from_iter(files.iter().map(String::as_str)))
}

#[test]
fn remittances_that_are_blank_repeated_or_a_year_late() {
    let blank = remitted(&["1/30/2026,2/5/2026,900\n2/27/2026,3/5/2026,\n"]);
    warned(&blank, "bad-amount", &["row 3", "all that is due"], "1000 -2,000");
    quiet(blank.append("blanks = { amount = '0' }"), "1000 -900");

    let twice = remitted(&["1/30/2026,2/5/2026,1000\n", "1/30/2026,2/6/2026,1000\n"]);
    warned(
        &twice,
        "duplicate",
        &["2.csv, row 2", "1.csv, row 2", "2,000.00 is remitted", "1,000.00 is due"],
        "1000 -2,000",
    );
    let halves = remitted(&["1/30/2026,2/5/2026,500.01\n", "1/30/2026,2/6/2026,500.01\n"]);
    quiet(&halves, "1000 -1,000.02");
    let late = remitted(&["1/30/2026,2/5/2027,900\n2/27/2026,3/5/2026,100\n"]);
    warned(&late, "stray-date", &["900.00", "2027-02-05"], "1000 -100");
    warned(&remitted(&["1/30/2026,2/5/2027,900\n"]), "stray-date", &["900.00 for 2026-01-30", "not posted"], "1000 0");
}

#[test]
fn a_column_of_amounts_that_a_later_record_lacks() {
    let june = "Date,Plan,Service Cost,Employee,Employer\n6/30/2026,FERS,750,75,225\n";
    let september = "Plan,Service Cost,Employee\nFERS,1000,100\n";
    let desk = one_fund(COST, &[june, september]);
    warned(&desk, "missing-column", &["2.csv: has no employer column", "225.00"], "578000 -900");
    quiet(desk.append("employer = 300"), "578000 -600");
    let dated = "Date,Plan,Service Cost,Employee\n9/30/2026,FERS,1000,100\n";
    warned(
        &one_fund(COST, &[dated, june]),
        "missing-column",
        &["1.csv: has no employer column", "225.00"],
        "578000 -900",
    );
    quiet(&one_fund(COST, &[june, &september.replace("FERS", "FEHB")]), "578000 -1350");

    let desk =
        one_fund(LEAVE, &[&[BY_ID, PEOPLE].concat()]).and("2.csv", "Employee ID,Hours,Annual Salary\n7,10,62610\n");
    quiet(desk.edit("1.csv", "*.csv"), "222000 -6815");
}

#[test]
fn a_mistyped_year_is_reported_with_its_amount() {
    let dated = coded("Date", "9/30/2026", &[BY_ID, PEOPLE].concat());
    for year in ["2022", "2029"] {
        let desk = one_fund("[[leave]]", &[&dated.replace("2026,102", &format!("{year},102"))]);
        warned(&desk, "stray-date", &["1.csv, row 3", "2,100.00", &format!("{year}-09-30"), "posted"], "222000 -4,415");
    }
    let next_year = one_fund("[[leave]]", &[&dated.replace("2026,102", "2027,102")]);
    quiet(&next_year, "222000 -4415");
    assert_says(&next_year.remarks(), &["2,100.00 in 1 row is dated after `through`"]);
    let two_years = one_fund("[[leave]]", &[&(dated + "9/30/2025,101,90,30\n")]);
    quiet(&two_years, "222000 -6515");
    assert_says(&two_years.remarks(), &["2,700.00 in 1 row is dated before first_year"]);

    let quarters = [QUARTERS, "12/31/2025,5,5\n3/31/2026,100,1000\n"].concat();
    let earlier = one_fund(CHARGEBACK, &[&(quarters.clone() + "6/30/2023,200,2000\n")]);
    quiet(&earlier, "222500 -1110");
    assert_says(&earlier.remarks(), &["2,200.00 in 1 row is dated before first_year"]);
    let history = |year| format!("Quarters,{QUARTERS}4,9/30/{year},{year},1\n");
    let years = Vec::from_iter((2017..=2025).map(history).chain([quarters]));
    quiet(&one_fund(CHARGEBACK, &Vec::from_iter(years.iter().map(String::as_str))), "222500 -1110");
}

#[test]
fn a_control_total_settles_a_list_that_comes_twice_in_its_file() {
    let desk = one_fund(LEAVE, &[&[BY_ID, PEOPLE, PEOPLE].concat()]);
    warned(&desk, "duplicate", &["1.csv, row 6", "6,515.00"], "222000 -13,030");
    warned(desk.append("control = { rows = 8 }"), "duplicate", &["1.csv, row 6"], "222000 -13,030");
    quiet(desk.edit("rows = 8", "hours = 368"), "222000 -13030");
    desk.edit("hours = 368", "hours = 184").refuses(&["error[control-total]"]);
}
