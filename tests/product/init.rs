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
fn headings_are_told_by_their_shape_and_all_are_listed() {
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
    assert_says(&book("Name,Title\nStone,Clerk\nMarsh,Department Head\n"), &["\"Title\": text"]);
    assert_says(&book("Name,2024,2025\nStone,41000,42000\n"), &["\"2025\": amounts"]);
    assert_says(&book("Name,Q1,Q2\nStone,41.00,42.00\n"), &["\"Q2\": amounts"]);
    let titled = "Payroll\nPrepared by,Avery Stone\nRun date:,1/5/2026\nName,Dept,Salary\nMarsh,OPS,\"$62,000\"\n";
    assert_says(&book(titled), &["header_row = 4", "annual_salary = \"Salary\""]);
}

#[test]
fn a_file_without_headings_gets_a_book_that_names_nobody() {
    for extract in [
        "Stone,900-11-2222,12 Elm St,41000.00\nMarsh,900-11-3333,14 Elm St,62000.00\n",
        "Stone,Clerk,N/A\nMarsh,Analyst,62000\nBrook,Judge,58000\n",
        "Avery Stone,Clerk\nBlake Marsh,Department Head\n",
        "Stone,Clerk,Hourly\nMarsh,Judge,500.00\n",
        "Stone,Clerk,Away\nMarsh,Judge,500.00\nBrook,Cook,600.00\nLake,Guard,Gone\n",
        "Stone\nMarsh\n",
        "Stone     0041000\nMarsh     0062000\n",
    ] {
        assert_says(&book(extract), &["no row of headings was found", "column 1, with no heading: text"]);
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
        ",,,Leave,\nPeriod End,Ret Code,Base Pay,Hours,Rate\n11/15/2025,4,1075.00,8.00,12.00\n",
    ] {
        assert_includes(&start("pay.csv", extract, "").balances(""), "610000 1075");
    }
}

#[test]
fn a_name_in_a_column_of_codes_is_not_copied() {
    let extract =
        "Period End,Ret Code,Fund,Pay Code,Amount\n11/15/2025,4,0100,Overtime,5.00\n11/15/2025,4,Stone,Marsh,6.00\n";
    assert_says(&book(extract), &["id = \"0100\"", "\"Overtime\" = \"?\"", "values of fund that were not copied (1)"]);
}

#[test]
fn the_sheets_of_pay_are_found_among_others() {
    let mut workbook = Workbook::new();
    workbook.add_worksheet().set_name("Avery Stone").unwrap().write(0, 0, "Notes").unwrap();
    for (name, period) in [("PP 23", "11/15/2025"), ("PP 24", "11/29/2025")] {
        let sheet = workbook.add_worksheet().set_name(name).unwrap();
        sheet.write_row_matrix(0, 0, [["Period End", "Ret Code", "Reg Pay"], [period, "4", "500.00"]]).unwrap();
    }
    let bytes = workbook.save_to_buffer().unwrap();
    let desk = start("pay.xlsx", &bytes, "");
    assert_says(&desk.read("book.toml"), &["sheet = [\"PP 23\", \"PP 24\"]"]);
    assert_includes(&desk.balances(""), "610000 1000");
    desk.refuses_to("init other --from pay.xlsx --sheet PP25", &["has no sheet"]);
}

#[test]
fn an_oregon_book_runs_once_its_rates_and_codes_are_given() {
    let extract = "Name,Pay Date,PERS Plan,Gross Pay,Subject Salary\nStone,7/31/2025,T1,1200.00,1000.00\n";
    let desk = start("pay.csv", extract, "--rules oregon-pers");
    desk.refuses(&["tier_normal_cost"]);
    desk.edit("\"T1\" = \"?\"", "T1 = 'tier'").edit("iap = \"?\"", "iap = 'none'");
    desk.write("book.toml", desk.read("book.toml").replace("\"?\"", "'10%'"));
    assert_says(&desk.read("book.toml"), &["through = 2026-06-30", "basic_pay = \"Subject Salary\""]);
    assert_says(&desk.text("worksheet"), &["1,000.00", "200.00"]);
}
