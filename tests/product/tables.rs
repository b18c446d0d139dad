//! Table files as people save them. Each slip is flagged, and the clean file beside it is not.

use rust_xlsxwriter::Workbook;

use crate::support::*;

const LAB: &str = "[[fund]]\nid = 'LAB'\n";
const LEAVE: &str = "[[leave]]\ndate = 2026-09-30";
const OPENING: &str = "[[opening]]";
const CHARGEBACK: &str = "[[feca.chargeback]]";
const COST: &str = "[[cost]]\ndate = 2026-09-30";
const BY_ID: &str = "Employee ID,Hours,Hourly Rate\n";
/// They come to 6,515.00.
const PEOPLE: &str = "101,100,30.00\n102,50,42.00\n103,21,55.00\n104,13,20.00\n";
const SIDES: &str = "Account,Debit,Credit\n";
const BALANCES: &str = "101000,900,\n221000,,650\n310000,,250\n";
const QUARTERS: &str = "Period End,Medical,Compensation\n";

/// A record for each file, which are named 1.csv, 2.csv and so on.
fn with_files(book: &str, record: &str, files: &[&str]) -> Desk {
    let desk = Desk::with(&[book]);
    for (number, file) in (1..).zip(files) {
        desk.write(&format!("{number}.csv"), file);
        desk.append(&format!("{record}\nfile = '{number}.csv'"));
    }
    desk
}

fn one_fund(record: &str, files: &[&str]) -> Desk {
    with_files(&[FY2026, SAL].concat(), record, files)
}

fn two_funds(record: &str, files: &[&str]) -> Desk {
    with_files(&[FY2026, SAL, LAB].concat(), record, files)
}

/// The file with one more column, which has the same value in each row.
fn coded(heading: &str, code: &str, file: &str) -> String {
    let lines = file.lines().enumerate();
    lines.map(|(row, line)| format!("{},{line}\n", if row == 0 { heading } else { code })).collect()
}

fn warnings(desk: &Desk) -> Vec<String> {
    let rows = desk.rows("check").into_iter().filter(|row| row["severity"] == "warning");
    rows.map(|row| format!("{}: {}: {}: {}", row["code"], row["place"], row["cause"], row["remedy"])).collect()
}

#[track_caller]
fn is_clean(desk: &Desk, balances: &str) {
    assert_eq!(warnings(desk), Vec::<String>::new());
    assert_includes(&desk.balances(""), balances);
}

#[track_caller]
fn warns_once(desk: &Desk, words: &[&str]) {
    let said = warnings(desk);
    assert_eq!(said.len(), 1, "{said:#?}");
    assert_says(&said[0], words);
}

#[test]
fn opening_balances_are_not_taken_from_a_periods_activity_in_silence() {
    let activity = "Account,Beginning Balance,Debit,Credit,Ending Balance\n101000,800,100,0,900\n\
                    221000,(800),0,100,(900)\nTotal,0,100,100,0\n";
    let desk = one_fund(OPENING, &[activity]);
    warns_once(&desk, &["Beginning Balance", "period's only", "columns = { amount ="]);
    is_clean(desk.append("columns = { amount = 'Ending Balance' }"), "101000 900; 221000 -900");
    is_clean(desk.edit("Ending", "Beginning"), "101000 800");
    let with_its_net = "Account,Debit,Credit,Ending Balance\n101000,900,,900\n221000,,900,900\n";
    is_clean(&one_fund(OPENING, &[with_its_net]), "221000 -900");
}

#[test]
fn opening_balances_are_read_as_a_ledger_prints_them() {
    is_clean(&one_fund(OPENING, &["Account,Balance\n101000,900\n221000,650 CR\n310000,(250)\n"]), "221000 -650");
    let titled = "101000 Fund Balance With Treasury,900,\n101000 Total,900,\n221000 - Accrued Payroll,,900\n";
    is_clean(&one_fund(OPENING, &[&[SIDES, titled].concat()]), "101000 900; 221000 -900");
    let parts = [SIDES, "101000.01,400,\n101000.02,500,\n221000.01,,900\n"].concat();
    is_clean(&one_fund(OPENING, &[&parts]), "101000 900; 221000 -900");
    one_fund(OPENING, &[&(parts + "101000,900,\n221000,,900\n")]).refuses(&["row 5", "sum of its subaccounts"]);
}

#[test]
fn the_same_leave_is_found_whatever_its_codes_or_form() {
    let first = [BY_ID, PEOPLE].concat();
    let salaries = "Employee ID,Hours,Annual Salary\n101,100,62610\n102,50,87654\n103,21,114785\n104,13,41740\n";
    let names = "Name,Hours,Hourly Rate\nA B,100,30\nC D,50,42\nE F,21,55\nG H,14,20\n";
    let summary = "Hours,Hourly Rate\n184,35.41\n";
    for (again, amount) in [
        (&*coded("Cost Center", "A", &first), "6,515.00"),
        (salaries, "6,515.00"),
        (names, "6,255.00"),
        (summary, "6,515.44"),
    ] {
        warns_once(&one_fund(LEAVE, &[&first, again]), &["duplicate: 2.csv, row 2", "1.csv, row 2", amount]);
    }
    warns_once(&two_funds(LEAVE, &[&coded("Fund", "SAL", &first), &coded("Fund", "LAB", &first)]), &["6,515.00"]);
    warns_once(&one_fund(LEAVE, &[&[&first, &*PEOPLE.replace("50,", "52,")].concat()]), &["1.csv, row 6"]);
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
    warns_once(&desk, &["\"Sep\"", "\"Jun\"", "5,130.00", "same people"]);
    desk.edit("'*'", "'Sep'").append("[[leave]]\ndate = 2026-06-30\nfile = 'leave.xlsx'\nsheet = 'Jun'");
    is_clean(&desk, "222000 -5130");
}

#[test]
fn leave_that_only_looks_alike_is_clean() {
    let first = [BY_ID, PEOPLE].concat();
    // Other people with the same figures, and one person who is shared between the funds.
    let others = first.replace("\n10", "\n20") + "101,100,30.00\n";
    is_clean(&two_funds(LEAVE, &[&coded("Fund", "SAL", &first), &coded("Fund", "LAB", &others)]), "222000 -16030");
    let restored = [BY_ID, "101,8,30.00\n103,4,55.00\n"].concat();
    is_clean(&one_fund(LEAVE, &[&first, &restored]), "222000 -6975");
    let kinds = coded("Kind", "Annual", &first) + &coded("Restored", "Restored", PEOPLE);
    is_clean(&one_fund(LEAVE, &[&kinds]), "222000 -13030");
    let at_the_ceiling = ["Date,Hours,Hourly Rate\n", &"9/30/2026,240,30\n".repeat(6)].concat();
    is_clean(&one_fund(LEAVE, &[&at_the_ceiling]), "222000 -43200");
}

#[test]
fn a_row_its_reversal_and_its_rerun_are_one_row() {
    let rerun = [BY_ID, "101,100,30\n101,-100,30\n101,100,30\n102,50,42\n"].concat();
    is_clean(&one_fund(LEAVE, &[&rerun]), "222000 -5100");
    let correction = [BY_ID, "101,-100,30\n101,104,30\n"].concat();
    is_clean(&one_fund(LEAVE, &[&[BY_ID, PEOPLE].concat(), &correction]), "222000 -6635");
    warns_once(&one_fund(LEAVE, &[&(rerun + "101,100,30\n")]), &["duplicate", "3,000.00"]);
}

#[test]
fn opening_balances_that_are_given_twice() {
    let first = [SIDES, BALANCES].concat();
    let corrected = BALANCES.replace("900", "1400").replace("650", "1150");
    let detail = [SIDES, "101000,500,\n101000,400,\n221000,,600\n221000,,50\n310000,,250\n"].concat();
    warns_once(&one_fund(OPENING, &[&first, &[SIDES, &corrected].concat()]), &["2.csv, row 2", "1,400.00"]);
    warns_once(&one_fund(OPENING, &[&first, &detail]), &["2.csv, row 2", "900.00", "same accounts"]);
    warns_once(&one_fund(OPENING, &[&(first.clone() + &corrected)]), &["1.csv, row 5", "1.csv, row 2"]);
    let typed = |debit, credit| {
        format!("[[opening]]\naccount = '{debit}'\ndebit = 900\n[[opening]]\naccount = '{credit}'\ncredit = 900")
    };
    warns_once(one_fund(OPENING, &[&first]).append(&typed(101_000, 221_000)), &["book.toml, line"]);

    is_clean(one_fund(OPENING, &[&first]).append(&typed(101_000, 221_300)), "101000 1800");
    is_clean(&two_funds(OPENING, &[&coded("Fund", "SAL", &first), &coded("Fund", "LAB", &first)]), "101000 1800");
    is_clean(&one_fund(OPENING, &[&(coded("Office", "10", &first) + &coded("20", "20", BALANCES))]), "101000 1800");
}

#[test]
fn a_summary_beside_its_detail() {
    let detail = "Cost Center,Period End,Medical,Compensation\nA,6/30/2026,110,1000\nB,6/30/2026,200,2000\n";
    let summary = [QUARTERS, "6/30/2026,310,3000\n"].concat();
    warns_once(&one_fund(CHARGEBACK, &[detail, &summary]), &["2.csv, row 2", "3,310.00", "summary"]);
    is_clean(&one_fund(CHARGEBACK, &[detail, &summary.replace("6/30", "3/31")]), "222500 -6620");
    is_clean(&two_funds(CHARGEBACK, &[&coded("Fund", "SAL", detail), &coded("Fund", "LAB", &summary)]), "222500 -6620");

    let cost = |center, amount| coded("Cost Center", center, &format!("Plan,Service Cost\nFERS,{amount}\n"));
    warns_once(&one_fund(COST, &[&cost("A", 1000), &cost("B", 500), &cost("", 1500)]), &["3.csv", "1,500.00"]);
    is_clean(&one_fund(COST, &[&cost("A", 500), &cost("B", 500), &cost("", 500)]), "578000 -1500");
}

/// 1,000.00 is due for the first pay date, and 1,100.00 for the second.
fn remitted(files: &[&str]) -> Desk {
    let book = "[book]\nname = 'Town'\nrules = 'oregon-pers'\nthrough = 2026-06-30\n\
                [[pers.rates]]\nfrom = 2025-07-01\ntier_normal_cost = '10%'\ntier_ual = '0%'\n\
                [[pers.payroll]]\npay_date = 2026-01-30\ntier = 10000\n[[pers.payroll]]\npay_date = 2026-02-27\ntier = 11000";
    let files = Vec::from_iter(files.iter().map(|rows| format!("Pay Date,Date,Amount\n{rows}")));
    with_files(book, "[[pers.remittance]]", &Vec::from_iter(files.iter().map(String::as_str)))
}

#[test]
fn remittances_that_are_blank_repeated_or_a_year_late() {
    let cash = |desk: &Desk| -> rust_decimal::Decimal {
        desk.rows("balance").iter().filter(|row| row["title"].contains("Cash")).map(|row| number(&row["credit"])).sum()
    };
    let blank = remitted(&["1/30/2026,2/5/2026,900\n2/27/2026,3/5/2026,\n"]);
    warns_once(&blank, &["row 3", "all that is due"]);
    blank.append("blanks = { amount = '0' }");
    assert_eq!((warnings(&blank), cash(&blank)), (vec![], number("900")));

    let twice = remitted(&["1/30/2026,2/5/2026,1000\n", "1/30/2026,2/6/2026,1000\n"]);
    warns_once(&twice, &["2.csv, row 2", "1.csv, row 2", "2,000.00 is remitted", "1,000.00 is due"]);
    let halves = remitted(&["1/30/2026,2/5/2026,500.01\n", "1/30/2026,2/6/2026,500.01\n"]);
    assert_eq!((warnings(&halves), cash(&halves)), (vec![], number("1000.02")));
    let late = warnings(&remitted(&["1/30/2026,2/5/2027,900\n2/27/2026,3/5/2026,100\n"])).concat();
    assert_says(&late, &["900.00", "2026-02-05"]);
    warns_once(&remitted(&["1/30/2026,2/5/2027,900\n"]), &["900.00 for 2026-01-30", "not posted"]);
}

#[test]
fn a_column_of_amounts_that_a_later_record_lacks() {
    let june = "Date,Plan,Service Cost,Employee,Employer\n6/30/2026,FERS,750,75,225\n";
    let september = "Plan,Service Cost,Employee\nFERS,1000,100\n";
    let desk = one_fund(COST, &[june, september]);
    warns_once(&desk, &["2.csv: has no employer column", "225.00"]);
    is_clean(desk.append("employer = 300"), "578000 -600");
    let dated = "Date,Plan,Service Cost,Employee\n9/30/2026,FERS,1000,100\n";
    warns_once(&one_fund(COST, &[dated, june]), &["1.csv: has no employer column", "225.00"]);
    is_clean(&one_fund(COST, &[june, &september.replace("FERS", "FEHB")]), "578000 -1350");

    let desk =
        one_fund(LEAVE, &[&[BY_ID, PEOPLE].concat()]).and("2.csv", "Employee ID,Hours,Annual Salary\n7,10,62610\n");
    is_clean(desk.edit("1.csv", "*.csv"), "222000 -6815");
}

#[test]
fn a_column_that_is_not_read_is_a_warning_only_where_it_may_be_wanted() {
    let leave = [BY_ID, PEOPLE].concat();
    is_clean(&one_fund(LEAVE, &[&coded("Grade", "12", &coded("As Of", "9/30/2026", &leave))]), "222000 -6515");
    let charged = [QUARTERS, "6/30/2026,200,2000\n"].concat();
    is_clean(&one_fund(CHARGEBACK, &[&coded("Total", "2200", &charged)]), "222500 -2200");
    let desk = one_fund(CHARGEBACK, &[&coded("Qtrs", "4", &charged)]);
    warns_once(&desk, &["Qtrs", "defaults = { quarters = 1 }"]);
    is_clean(desk.append("defaults = { quarters = 1 }"), "222500 -2200");

    let desk = two_funds(LEAVE, &[&coded("Fund Code", "SAL", &leave)]);
    is_clean(desk.append("fund = 'SAL'"), "222000 -6515");
    let many: String = (200..260).map(|id| format!("SAL,{id},0,1\n")).collect();
    desk.write("1.csv", desk.read("1.csv") + &many + "LAB,105,10,30\n");
    warns_once(&desk, &["row 66", "Fund Code", "\"LAB\""]);
    desk.append("columns = { fund = 'Fund Code' }");
    assert_includes(&desk.fund_balances(""), "SAL 222000 -6515; LAB 222000 -300");
}

#[test]
fn a_mistyped_year_is_reported_with_its_amount() {
    let dated = coded("Date", "9/30/2026", &[BY_ID, PEOPLE].concat());
    for year in ["2025", "2027", "2029"] {
        let desk = one_fund("[[leave]]", &[&dated.replace("2026,102", &format!("{year},102"))]);
        warns_once(&desk, &["stray-date: 1.csv, row 3", "2,100.00", "2026-09-30", "not posted"]);
    }
    let two_years = one_fund("[[leave]]", &[&(dated + "9/30/2025,101,90,30\n")]);
    is_clean(&two_years, "222000 -6515");
    assert_says(&two_years.remarks(), &["2,700.00 in 1 row is dated before first_year"]);

    let quarters = [QUARTERS, "12/31/2025,5,5\n3/31/2026,100,1000\n"].concat();
    warns_once(&one_fund(CHARGEBACK, &[&(quarters.clone() + "6/30/2023,200,2000\n")]), &["2,200.00", "2026-06-30"]);
    let history = |year| format!("Quarters,{QUARTERS}4,9/30/{year},{year},1\n");
    let years = Vec::from_iter((2017..=2025).map(history).chain([quarters]));
    is_clean(&one_fund(CHARGEBACK, &Vec::from_iter(years.iter().map(String::as_str))), "222500 -1110");
}

#[test]
fn a_salary_and_an_hourly_rate_in_each_others_columns() {
    warns_once(&one_fund(LEAVE, &[&[BY_ID, "101,100,30\n102,50,87654\n"].concat()]), &["row 3", "4,382,700.00"]);
    let salaries = "Employee ID,Hours,Annual Salary\n101,100,62610\n102,50,42.00\n";
    warns_once(&one_fund(LEAVE, &[salaries]), &["row 3", "42.00 is too low"]);
    is_clean(&one_fund(LEAVE, &[&salaries.replace("42.00", "87654")]), "222000 -5100");
}

#[test]
fn codes_that_differ_only_in_case_are_found_anywhere() {
    let desk = one_fund(LEAVE, &[&coded("Cost Center", "Ops", &[BY_ID, PEOPLE].concat())]);
    desk.append("[[feca.chargeback]]\nperiod_end = 2026-06-30\nmedical = 1\ncompensation = 2\ncost_center = 'OPS'");
    warns_once(&desk, &["twin-cost-centers", "\"OPS\" and \"Ops\""]);
    is_clean(desk.edit("'OPS'", "'Ops'"), "222000 -6515");

    let book = [FY2026, "dimensions = ['project']\n", SAL].concat();
    let projects =
        |one, other| with_files(&book, LEAVE, &[&format!("Project,Hours,Hourly Rate\n{one},1,20\n{other},3,40\n")]);
    warns_once(&projects("p1", "P1"), &["project codes \"P1\" and \"p1\""]);
    is_clean(&projects("1.11", "11.1"), "222000 -140");
}

#[test]
fn a_chargeback_report_with_a_row_for_each_claimant() {
    let record = "[[feca.chargeback]]\nperiod_end = 2026-06-30\nquarters = 4";
    let report = "Claimant,Medical,Compensation\nQuill,100,1000\nOkafor,100,1000\nZeller,300,1900\n";
    let desk = one_fund(record, &[report]);
    is_clean(&desk, "222500 -4400");
    assert!(!desk.text("review").contains("Quill"));
    desk.edit_file("1.csv", "Claimant", "Name").refuses(&["error[feca-quarters]", "columns = { claimant ="]);
    is_clean(desk.append("columns = { claimant = 'Name' }"), "222500 -4400");
    one_fund(record, &[report, &report.replace("300,", "310,")]).refuses(&["2.csv, row 2", "overlap"]);
}

/// What `reconcile` says of a file, and whether it all agrees. The book has approved 1,000.00 of leave.
fn reconciled(file: &str) -> (String, bool) {
    let desk = Desk::with(&[FY2026, SAL, LEAVE, "liability = 1000"]);
    desk.done("approve --by Approver");
    desk.write("gl.csv", file.replace("ID", &desk.rows("export --batch 1")[0]["entry"]));
    let output = desk.append("[[ledger]]\nfile = 'gl.csv'\ndate = 2026-09-30").run("reconcile");
    (String::from_utf8([output.stdout, output.stderr].concat()).unwrap(), output.status.success())
}

#[test]
fn a_ledgers_balance_with_no_account_or_given_twice() {
    let rows = "680000,1000,\n222000,,1000\n101000,70,\n1010A5,,70\n";
    let (said, agrees) = reconciled(&[SIDES, rows].concat());
    assert!(agrees && !said.contains("warning"), "{said}");
    for account in ["2.22E+05", "22200O", "Leave"] {
        let (said, agrees) = reconciled(&format!("{SIDES}{rows}{account},,500\n"));
        assert_says(&said, &["warning[unknown-account]: gl.csv, row 6", "-500.00", "1 difference unexplained"]);
        assert!(!agrees);
    }
    assert_says(&reconciled(&[SIDES, rows, rows].concat()).0, &["warning[duplicate]: gl.csv, row 6", "row 2"]);
    let halves = "680000,500,\n222000,,500\n";
    let (said, agrees) = reconciled(&(coded("Office", "A", &[SIDES, halves].concat()) + &coded("B", "B", halves)));
    assert!(agrees && !said.contains("warning"), "{said}");
}

#[test]
fn a_ledgers_lines_show_no_person() {
    let (said, _) = reconciled(
        "Entry,Fund,Cost Center,Account,Debit,Credit\nID,SAL,,680000,1000,\nID,SAL,,222100,,1000\n\
         ID,Zeb Quill,,Okafor,5,\nID,SAL,,900-11-2222,,5\n",
    );
    assert_says(&said, &["222100 -1,000.00", "(not shown)"]);
    assert!(["Quill", "Okafor", "2222"].iter().all(|private| !said.contains(private)), "{said}");
}
