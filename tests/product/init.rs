//! `init --from`: a book to finish, from any extract.

use rust_xlsxwriter::Workbook;

use crate::support::*;

/// Starts a book, and proves that neither it nor `check` names anybody.
fn start(file: &str, contents: impl AsRef<[u8]>, options: &str) -> Desk {
    let desk = Desk::empty().and(file, contents);
    let outputs = [desk.done(&format!("init . --from {file} {options}")), desk.run("check")];
    let said = outputs.map(|output| String::from_utf8([output.stdout, output.stderr].concat()).unwrap()).concat();
    let all = (said + &desk.read("book.toml")).to_lowercase();
    for private in ["stone", "marsh", "avery", "900-11", "elm st"] {
        assert!(!all.contains(private), "{private} in {all}");
    }
    desk
}

fn workbook(sheets: &[(&str, &str)]) -> Vec<u8> {
    let mut workbook = Workbook::new();
    for &(name, rows) in sheets {
        let sheet = workbook.add_worksheet().set_name(name).unwrap();
        sheet.write_row_matrix(0, 0, rows.lines().map(|row| row.split(','))).unwrap();
    }
    workbook.save_to_buffer().unwrap()
}

fn book(extract: &str) -> String {
    start("pay.csv", extract, "").read("book.toml")
}

#[test]
fn init_guesses_a_mapping_and_marks_it() {
    let extract = "Register\nName,Emp No,PP End Dt,Approp,Org,Ret Plan Cd,Reg Earnings\n\"Doe, J\",1,3/17/2007,0100,OPS,K,100.00\nTotal,,,,,,100.00\n";
    let desk = Desk::empty().and("in/extract.csv", extract);
    desk.done("init new --from in/extract.csv");
    insta::assert_snapshot!(desk.read("new/book.toml"));
    assert_includes(&desk.balances("new"), "6100 100; 6400 11.20");
}

#[test]
fn the_reader_finds_the_headings_and_all_are_listed() {
    assert_says(
        &book("Name,Job Title,Hire Date,Refund,Kids,Memo\n\"Stone, Avery\",Personnel Officer,3/2/2015,41.00,2,\n"),
        &[
            "header_row = 1",
            "\"Name\": text, not read",
            "\"Hire Date\": dates, not read",
            "\"Refund\": amounts, not read",
            "\"Kids\": counts, not read",
            "\"Memo\": blank, not read",
            "basic_pay = \"?\"",
        ],
    );
    assert_says(&book("Wer;Was;Geld\nStone;Department Head;41,50\nMarsh;Fund Office;62,00\n"), &["\"Geld\": amounts"]);
    assert_says(&book("Fund,Dept,2024,2025\nA,OPS,41000,42000\n"), &["\"2025\": amounts"]);
    assert_says(&book("Name,Q1,Q2\nStone,41.00,42.00\n"), &["\"Q2\": amounts"]);
    let unknown = "Public Servant,Salary Paid,Taxable Benefits\nAvery Stone,41000,5.00\nBlake Marsh,42000,6.00\n";
    assert_says(&book(unknown), &["header_row = 1", "\"Taxable Benefits\": amounts"]);
    assert_says(&book("AGY,GRD,AVGSAL\nVA,2,41000\nHS,F,42000\nTR,3,43000\n"), &["\"AVGSAL\": amounts"]);
    let two_tables = "Name,Fund,Base Pay\nStone,A,500.00\n\nName,Fund,Hours\nStone,A,80.00\n";
    assert_says(&book(two_tables), &["header_row = 1", "read as basic_pay"]);
    let titled = "Payroll\nPrepared by,Avery Stone\nRun date:,1/5/2026\nName,Dept,Salary\nMarsh,OPS,\"$62,000\"\n";
    assert_says(&book(titled), &["header_row = 4", "annual_salary = \"Salary\""]);
}

#[test]
fn a_file_without_headings_gets_a_book_that_names_nobody() {
    for extract in [
        "Stone,900-11-2222,12 Elm St,41000.00\nMarsh,900-11-3333,14 Elm St,62000.00\n",
        "Stone,Clerk,500.00\nMarsh,Judge,N/A\nBrook,Cook,600.00\n",
        "4471,Stone,Regular,Overtime,11/15/2025,500.00\n4472,Marsh,Regular,Overtime,11/15/2025,600.00\n",
        "Avery Stone,Clerk\nBlake Marsh,Department Head\n",
        "Stone\nMarsh\n",
        "Avery Stone,Payroll Clerk,Finance Department\nBlake Marsh,Analyst,Parks\n",
        "Stone     0041000\nMarsh     0062000\n",
    ] {
        assert_says(&book(extract), &["no row of headings was found", "column 1, with no heading that can be copied"]);
    }
}

#[test]
fn only_the_dollars_of_the_period_are_pay() {
    let extract = "EmployeeID,hire_date,PayPeriodEndDt,Ret Code,YTDBasePay,Base Pay Rate,Regular,current_base_pay,\
        Overtime Hours,Overtime %,Overtime Pay,Holiday Pay,Total Premium Pay,Premium\n\
        1,1/4/2020,11/15/2025,4,23000.00,12.50,80.00,1000.00,4.00,150,75.00,20.00,95.00,300.00\n";
    let desk = start("pay.csv", extract, "");
    assert_says(&desk.read("book.toml"), &["other_pay = [\"Overtime Pay\", \"Holiday Pay\"]", "first_year = 2026"]);
    assert_includes(&desk.balances(""), "610000 1095");
}

#[test]
fn two_rows_of_headings_are_joined_as_the_reader_joins_them() {
    for extract in [
        "Register\n,,YTD,,Current,\nPeriod End,Ret Code,Base Pay,Overtime,Base Pay,Overtime Pay\n11/15/2025,4,9000.00,900.00,1000.00,75.00\n",
        "Period,Ret,Base Pay,,Overtime,\nEnd,Code,Hours,Amount,Hours,Amount\n11/15/2025,4,80.00,1000.00,4.00,75.00\n",
        "Period End,Ret Code,Base Pay,Overtime\n,,($),(hours)\n11/15/2025,4,1075.00,3.5\n",
        ",,,Leave,\nPeriod End,Ret Code,Base Pay,Hours,Rate\n11/15/2025,4,1075.00,8.00,12.00\n",
    ] {
        assert_includes(&start("pay.csv", extract, "").balances(""), "610000 1075");
    }
}

#[test]
fn a_name_in_a_column_of_codes_is_not_copied() {
    let extract = "Period End,Ret Code,Fund,Pay Code,Amount\n11/15/2025,4,0100,Overtime,5.00\n11/15/2025,4,\"Stone, Avery\",900-11-2222,6.00\n";
    assert_says(&book(extract), &["id = \"0100\"", "\"Overtime\" = \"?\"", "values of fund that were not copied (1)"]);
}

#[test]
fn the_sheets_of_pay_are_found_among_others() {
    let rows =
        ["11/01/2025", "11/15/2025", "11/29/2025"].map(|end| format!("Period End,Ret Code,Reg Pay\n{end},4,500.00"));
    let sheets = [("Stone, Avery", "Notes"), ("PP 22", &rows[0]), ("PP 23", &rows[1]), ("PP 24", &rows[2])];
    let desk = start("pay.xlsx", workbook(&sheets), "");
    assert_says(&desk.read("book.toml"), &["sheet = [\"PP 22\", \"PP 23\", \"PP 24\"]", "sheets 2, 3 and 4 of 4"]);
    assert_includes(&desk.balances(""), "610000 1500");
    desk.refuses_to("init other --from pay.xlsx --sheet PP25", &["has no sheet"]);
}

#[test]
fn an_oregon_book_runs_once_its_rates_and_codes_are_given() {
    let extract = "Name,Pay Date,PERS Plan,Gross Pay,Subject Salary\nStone,7/31/2025,T1,1200.00,1000.00\n";
    let desk = start("pay.csv", extract, "--rules oregon-pers");
    desk.refuses(&["tier_normal_cost"]);
    desk.edit("\"T1\" = \"?\"", "T1 = 'tier'").edit("iap = \"?\"", "iap = 'none'");
    desk.write("book.toml", desk.read("book.toml").replace("\"?\"", "'10%'"));
    assert_says(
        &desk.read("book.toml"),
        &["through = 2026-06-30", "basic_pay = \"Subject Salary\"", "ignore = [\"Gross Pay\"]"],
    );
    assert_says(&desk.text("worksheet"), &["1,000.00", "200.00"]);
}

#[test]
fn the_year_to_date_is_known_by_a_title_or_the_name_of_a_sheet() {
    let rows = |pay: &str| format!("Period End,Ret Code,Base Pay\n11/15/2025,4,{pay}\n");
    let desk = start("pay.xlsx", workbook(&[("YTD", &rows("23000.00")), ("Current", &rows("1000.00"))]), "");
    assert_includes(&desk.balances(""), "610000 1000");
    let titled = book(&format!("Year-to-date earnings\n{}", rows("23000.00")));
    assert_says(&titled, &["basic_pay = \"?\"", "says year to date"]);
    let both = "Register with YTD\nPeriod End,Ret Code,Base Pay,YTD Pay\n11/15/2025,4,1000.00,23000.00\n";
    assert_includes(&start("pay.csv", both, "").balances(""), "610000 1000");
}

#[test]
fn hours_are_not_pay_however_many_they_are() {
    for extract in [
        "Period End,Regular,Overtime,Total Hours\n12/31/2025,2080,352,2432\n",
        "Period End,Regular,Overtime,Gross Pay\n12/31/2025,2080,352,65200.00\n",
        "Hours by cost center\nPeriod End,Regular,Overtime\n12/31/2025,800,310.5\n",
    ] {
        assert_says(&book(extract), &["basic_pay = \"?\"", "\"Overtime\": "]);
        assert!(!book(extract).contains("other_pay"));
    }
    let dollars = "Period End,Ret Code,Regular,Overtime,Total Hours,Gross Pay\n11/15/2025,4,2080,352,88,2432\n";
    assert_includes(&start("pay.csv", dollars, "").balances(""), "610000 2432");
}

#[test]
fn headings_that_are_people_are_listed_by_number() {
    let by_person = book("Period End,\"Stone, Avery\",900-11-2222\n11/15/2025,500.00,600.00\n");
    assert_says(&by_person, &["\"Period End\": dates", "column 3, with no heading that can be copied"]);
    assert_says(&book("Name,Title,Jury Duty,Court Fees\nStone,Clerk,41.00,9.00\n"), &["\"Jury Duty\": amounts"]);
}

#[test]
fn what_was_paid_is_preferred_to_a_rate_or_a_total() {
    for (headings, basic) in [
        ("Total Salary,Salaries,Overtime", "Salaries"),
        ("annual_rate,salaries_wages,overtime", "salaries_wages"),
        ("ANNUAL_RATE,PAY_BASE_ACTUAL,PAY_OVERTIME_ACTUAL", "PAY_BASE_ACTUAL"),
        ("Total Salary,Benefits,Overtime", "?"),
    ] {
        let book = book(&format!("Name,{headings}\nStone,52000.00,51000.00,1000.00\n"));
        assert_says(&book, &[&format!("basic_pay = \"{basic}\""), "other_pay = "]);
        assert!(!book.contains("annual_salary"), "{book}");
    }
    let book = book("Name,Annual Rate,Gross Pay\nStone,52000.00,51000.00\n");
    assert_says(&book, &["annual_salary = \"Annual Rate\"   # CONFIRM", "or else in `ignore`: \"Gross Pay\"\n"]);
}

#[test]
fn amounts_that_could_be_pay_are_asked_about_once() {
    let extract = "Emp No,Base Pay,Overtime,Holiday,Retro,OT Hours,YTD Pay,Total Gross,Zip\n\
        1,1000.00,41.17,$60.00,12.50,2.00,9000.00,1113.67,97301\n";
    assert_says(&book(extract), &["other_pay = \"Holiday\"", "or else in `ignore`: \"Overtime\", \"Retro\"\n"]);
}

#[test]
fn each_column_of_numbers_is_read_ignored_or_left_for_the_reader_to_warn_of() {
    let extract = "Period End,Ret Code,Grade,Base Pay,OT Hours,Retro,,Gross,Net Pay\n\
        11/15/2025,4,12,1000.00,2.50,40.00,000000900,1040.00,800.00\n";
    let desk = start("pay.csv", extract, "");
    let ignored = "ignore = [\"Grade\", \"OT Hours\", \"Net Pay\"]   # CONFIRM";
    assert_says(&desk.read("book.toml"), &[ignored, "gross_pay = \"Gross\"   # CONFIRM", "`ignore`: \"Retro\", 7\n"]);
    assert_says(&desk.remarks(), &["warning[unread-column]", "\"Retro\" (total 40.00)", "column 7"]);

    desk.edit("\"Net Pay\"]", "\"Net Pay\", 7]").edit("[payroll.columns]", "[payroll.columns]\nother_pay = 'Retro'");
    assert!(!desk.remarks().contains("warning"), "{}", desk.remarks());
    assert_includes(&desk.balances(""), "610000 1040");
}

#[test]
fn a_column_past_a_sheets_last_heading_is_named_by_its_number() {
    let sheet = workbook(&[("Pay", "Period End,Ret Code,Base Pay\n11/15/2025,4,1000.00,75.00")]);
    assert_says(&start("pay.xlsx", sheet, "").read("book.toml"), &["or else in `ignore`: 4\n"]);
}

#[test]
fn an_oregon_book_of_annual_salaries_asks_how_often_they_are_paid() {
    let desk = start("pay.csv", "Pay Date,PERS Plan,Annual Salary\n7/31/2025,tier,60000\n", "--rules oregon-pers");
    desk.edit("frequency = \"?\"", "frequency = 'monthly'").edit("iap = \"?\"", "iap = 'none'");
    desk.write("book.toml", desk.read("book.toml").replace("\"?\"", "'10%'"));
    assert_says(&desk.text("worksheet"), &["5,000.00"]);
}

#[test]
fn headings_that_are_far_down_are_given_their_row() {
    let extract = "Note\n".repeat(120) + "Period End,Ret Code,Base Pay\n11/15/2025,4,1000.00\n";
    let desk = start("pay.csv", extract, "");
    assert_says(&desk.read("book.toml"), &["header_row = 121"]);
    assert_includes(&desk.balances(""), "610000 1000");
}

#[test]
fn columns_that_share_a_heading_must_be_renamed() {
    let book = book("Period End,Ret Code,Regular,Regular\n11/15/2025,4,80,2000.00\n");
    assert_says(&book, &["basic_pay = \"?\"", "\"Regular\" heads more than one column", "rename it in the extract"]);
    assert!(!book.contains("read as basic_pay"), "{book}");
}

#[test]
fn a_column_of_mostly_dashes_holds_amounts() {
    let extract = "Period End,Ret Code,Base Pay,Overtime Pay,Retro,Memo\n11/15/2025,4,1000.00, $ -   ,-,-\n\
        11/15/2025,4,1100.00, $ -   ,-,-\n11/15/2025,4,1200.00, $ 75.50 ,40,Late hire\n";
    let desk = start("pay.csv", extract, "");
    assert_says(&desk.read("book.toml"), &["other_pay = \"Overtime Pay\"", "\"Retro\": amounts", "\"Memo\": text"]);
    assert_includes(&desk.balances(""), "610000 3375.50");
}

#[test]
fn numbers_that_are_not_dollars_are_not_called_amounts() {
    assert_says(
        &book("AGENCY #,pyrl_fiscal_yr,Job Class,Ratio,Match Pct,Prior Year\n10000,2018,2214,9.5%,4.25,410.50\n"),
        &[
            "\"AGENCY #\": codes",
            "\"pyrl_fiscal_yr\": codes",
            "\"Job Class\": codes",
            "\"Ratio\": percentages",
            "\"Match Pct\": percentages",
            "\"Prior Year\": amounts",
        ],
    );
}

#[test]
fn the_agencys_share_is_proposed_where_no_column_says_who_is_enrolled() {
    let extract =
        "Period End,Ret Code,Base Pay,Agency FEHB,Agency Life,FEHB Enrolled\n11/15/2025,4,1000.00,300.00,4.10,Y\n";
    let desk = start("pay.csv", extract, "");
    let book = desk.read("book.toml");
    assert_says(&book, &["fegli_enrolled = \"Agency Life\"   # CONFIRM", "CONFIRM: an agency records imputed cost"]);
    assert!(!book.contains("fehb_enrolled = "));
    assert_includes(&desk.balances(""), "640000 304.10");
}
