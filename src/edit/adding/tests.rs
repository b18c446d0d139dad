use super::*;
use crate::base::problem::Code;
use crate::edit::file::{BookFile, book_with};
use crate::edit::question::Answers;

const EMPTY: &str = "[book]\nname = 'A'\nfirst_year = 2026\nthrough = 2025-12-31\n";
const MESSY: &str = "Payroll register\nPrepared by Pat Okafor\n\n\
    Emp #,Name,PP Ending,Approp,Ret Plan,Reg Earnings,OT Pay,Zorp\n\
    101,\"Doe, Jane\",11/15/2025,0100,1,\"$2,304.80\",100.00,5.00\n\
    102,\"Roe, Rick\",11/15/2025,0200,ZZ,\"$1,999.20\",,7.00\n\
    Total,,,,,\"$4,304.00\",100.00,12.00\n";

fn upload(purpose: Purpose, text: &str) -> Upload {
    Upload::new("pp23.csv", purpose, text.into()).unwrap()
}

/// Looks as a browser would: the page's answers go back, with her changes.
fn again(file: &BookFile, upload: &Upload, last: &FileReview, changes: &[(&str, &str)]) -> FileReview {
    let mut answers: Answers = last.questions.all().map(|asked| (asked.key.clone(), asked.answer.clone())).collect();
    answers.insert("answered_for".to_owned(), last.answered_for.clone());
    answers.extend(changes.iter().map(|&(key, answer)| (key.to_owned(), answer.to_owned())));
    FileReview::at(file, upload, &answers).unwrap()
}

fn figure<'a>(look: &'a FileReview, label: &str) -> &'a str {
    &look.totals.iter().find(|total| total.label == label).unwrap_or_else(|| panic!("{:#?}", look.errors)).figure
}

/// The lines that the book would gain.
fn new_lines(file: &BookFile, look: &FileReview) -> Vec<String> {
    look.text.lines().filter(|line| file.text.lines().all(|old| old != *line)).map(str::to_owned).collect()
}

fn unanswered(look: &FileReview) -> Vec<&str> {
    look.questions.all().filter(|asked| !asked.faults.is_empty()).map(|asked| asked.key.as_str()).collect()
}

fn first_extract() -> (tempfile::TempDir, BookFile) {
    let (folder, file) = book_with(EMPTY);
    let upload = upload(Purpose::Payroll, MESSY);
    let first = FileReview::at(&file, &upload, &Answers::new()).unwrap();
    assert_eq!(unanswered(&first), ["pay_lag_days", "codes.ZZ"]);
    assert!(!first.accept(&file, &upload, &first.digest()).unwrap());

    let look =
        again(&file, &upload, &first, &[("pay_lag_days", "12"), ("codes.ZZ", "none"), ("column.Zorp", "other_pay")]);
    assert_eq!(figure(&look, "Gross pay"), "4,416.00");
    let kinds: Vec<&str> = look.rows.iter().map(|row| row.understood).collect();
    assert_eq!(kinds, ["Title or note", "Title or note", "Blank", "Headings", "Pay", "Pay", "Total"]);
    let shown = serde_json::to_string(&look.rows).unwrap();
    assert!(shown.contains("$2,304.80") && ["Doe", "Okafor", "101"].iter().all(|private| !shown.contains(private)));

    assert!(!look.accept(&file, &upload, &first.digest()).unwrap());
    assert_eq!(folder.path().read_dir().unwrap().count(), 1);
    assert!(again(&file, &upload, &look, &[]).accept(&file, &upload, &look.digest()).unwrap(), "{:#?}", look.errors);
    let file = BookFile::read(folder.path()).unwrap();
    (folder, file)
}

#[test]
fn an_empty_book_takes_a_messy_extract_and_the_next_needs_no_answers() {
    let (folder, file) = first_extract();
    assert_eq!(std::fs::read_to_string(folder.path().join("payroll/pp23.csv")).unwrap(), MESSY);
    let run = |path| crate::register::entity::Entity::load(path, None, &|_, _| ()).unwrap().0.run.control_totals();
    assert_eq!(run(folder.path()), "control totals: 2 rows read, 0 left out, gross pay 4,416.00");

    let twice = FileReview::at(&file, &upload(Purpose::Payroll, MESSY), &Answers::new()).unwrap();
    assert_eq!(Vec::from_iter(twice.errors.iter().map(|problem| problem.code)), [Code::PayrollTwice]);

    let next = upload(Purpose::Payroll, &MESSY.replace("11/15", "11/29").replace("Payroll register\n", ""));
    let look = FileReview::at(&file, &next, &Answers::new()).unwrap();
    assert_eq!(look.name, "payroll/pp23 (2).csv");
    assert!(!again(&file, &next, &look, &[("control.gross_pay", "4,000")]).is_ready());
    let look = again(&file, &next, &look, &[("control.gross_pay", "4416")]);
    assert!(look.accept(&file, &next, &look.digest()).unwrap(), "{:#?}", look.errors);
    assert_eq!(run(folder.path()), "control totals: 4 rows read, 0 left out, gross pay 8,832.00");
}

#[test]
fn another_layout_becomes_a_payroll_of_its_own() {
    let (_folder, file) = first_extract();
    let other = upload(
        Purpose::Payroll,
        "Period End,Pay Date,Fund,Retirement Code,Base \
         Pay\n2025-11-29,2025-12-05,0100,1,700.00\n2025-11-29,2025-12-05,0300,1,90.00\n",
    );
    let first = FileReview::at(&file, &other, &Answers::new()).unwrap();
    assert_eq!(unanswered(&first), ["source"]);
    let look = again(&file, &other, &first, &[("source", "new")]);
    assert_eq!(unanswered(&look), ["fund.0300"]);
    let look = again(&file, &other, &look, &[("fund.0300", "leave-out")]);
    assert_eq!(figure(&look, "Gross pay"), "700.00");
    assert!(look.accept(&file, &other, &look.digest()).unwrap(), "{:#?}", look.errors);
}

#[test]
fn a_table_file_gets_a_record_and_lends_its_columns_to_the_next() {
    let (folder, file) = book_with(format!("{EMPTY}[[fund]]\nid = 'SAL'\n"));
    let leave = upload(Purpose::Leave, "Badge,AL Balance,Hourly Rate\n101,10,30.00\n102,5.5,20.00\n");
    let first = FileReview::at(&file, &leave, &Answers::new()).unwrap();
    let look = again(&file, &leave, &first, &[("date", "2025-11-30"), ("column.AL Balance", "hours")]);
    assert_eq!(unanswered(&look), ["column.Badge"]);
    let look = again(&file, &leave, &look, &[("column.Badge", "employee_id")]);
    assert_eq!(figure(&look, "Hours"), "15.50");
    assert!(look.accept(&file, &leave, &look.digest()).unwrap(), "{:#?}", look.errors);
    let journal = crate::Book::load(folder.path()).unwrap().generate().unwrap();
    assert_eq!(journal.balance("SAL", "222000").unwrap().grouped(), "-410.00");

    let file = BookFile::read(folder.path()).unwrap();
    assert_eq!(FileReview::at(&file, &leave, &Answers::new()).unwrap().read_as[1], "Hours");
    let ledger = upload(Purpose::Ledger, "GL,Balance\n222000,-410.00\n680000,410.00\n");
    let first = FileReview::at(&file, &ledger, &Answers::new()).unwrap();
    let look = again(&file, &ledger, &first, &[("date", "2025-11-30"), ("column.GL", "account")]);
    assert!(look.is_ready(), "{:#?}", look.errors);
}

#[test]
fn a_column_that_one_period_lacks_can_be_counted_as_zero() {
    let (folder, file) = book_with(format!(
        "{EMPTY}[[fund]]\nid = 'SAL'\n[payroll]\nfiles = '*.csv'\npay_lag_days = 12\ncolumns.other_pay = 'OT'\n"
    ));
    std::fs::write(folder.path().join("a.csv"), "period_end,retirement_code,basic_pay,OT\n2025-11-15,1,900,5\n")
        .unwrap();
    let next = upload(Purpose::Payroll, "period_end,retirement_code,basic_pay\n2025-11-29,1,1000\n");
    let first = FileReview::at(&file, &next, &Answers::new()).unwrap();
    assert_eq!(unanswered(&first), ["defaults.other_pay"]);
    let look = again(&file, &next, &first, &[("defaults.other_pay", "0")]);
    assert_eq!(look.name, "pp23.csv");
    assert_eq!(new_lines(&file, &look), ["defaults.other_pay = \"0\""]);
    assert!(look.is_ready(), "{:#?}", look.errors);
}

#[test]
fn a_workbook_by_pay_code_is_settled_from_lists() {
    let mut workbook = rust_xlsxwriter::Workbook::new();
    workbook.add_worksheet().set_name("Notes").unwrap().write(0, 0, "Invented").unwrap();
    let sheet = workbook.add_worksheet().set_name("Detail").unwrap();
    sheet.write_row(0, 0, ["Emp No", "Pay Date", "PERS Plan", "Hours", "Pay Code", "Amount"]).unwrap();
    for (row, code, amount) in [(1, "REG", 2000), (2, "NET", 1700)] {
        sheet.write_row(row, 0, ["7001", "2025-11-28", "GS", "80", code]).unwrap().write(row, 5, amount).unwrap();
    }
    let upload = Upload::new("pay.xlsx", Purpose::Payroll, workbook.save_to_buffer().unwrap()).unwrap();
    let (_folder, file) = book_with(format!("{EMPTY}rules = 'oregon-pers'\n"));
    let first = FileReview::at(&file, &upload, &Answers::new()).unwrap();
    assert_eq!(unanswered(&first), ["codes.GS", "pay_codes.NET", "pay_codes.REG"]);
    let answers = [("codes.GS", "opsrp_general"), ("pay_codes.NET", "ignore"), ("pay_codes.REG", "basic_pay")];
    let look = again(&file, &upload, &first, &answers);
    assert_eq!(figure(&look, "Gross pay"), "2,000.00");
    assert!(new_lines(&file, &look).contains(&"ignore = [\"Hours\"]".to_owned()), "{:#?}", new_lines(&file, &look));
    assert_eq!(Vec::from_iter(look.rows.iter().map(|row| row.understood)), ["Headings", "Pay", "Left out"]);
    assert!(look.warnings.is_empty(), "{:#?}", look.warnings);
    assert_eq!(Vec::from_iter(look.wants.iter().map(|want| want.code)), [Code::MissingRate]);
    assert!(look.accept(&file, &upload, &look.digest()).unwrap(), "{:#?}", look.errors);
}

#[test]
fn codes_are_gathered_from_every_sheet_that_is_read() {
    let mut workbook = rust_xlsxwriter::Workbook::new();
    for row in [["2025-11-15", "1", "900.00"], ["2025-11-29", "ZZ", "950.00"]] {
        let sheet = workbook.add_worksheet();
        sheet.write_row(0, 0, ["Period End", "Ret Code", "Base Pay"]).unwrap().write_row(1, 0, row).unwrap();
    }
    let upload = Upload::new("pay.xlsx", Purpose::Payroll, workbook.save_to_buffer().unwrap()).unwrap();
    let (_folder, file) = book_with(EMPTY);
    let first = FileReview::at(&file, &upload, &Answers::new()).unwrap();
    assert_eq!(unanswered(&first), ["pay_lag_days", "new_fund", "codes.ZZ"]);
    let look = again(&file, &upload, &first, &[("pay_lag_days", "12"), ("new_fund", "SAL"), ("codes.ZZ", "none")]);
    assert_eq!(figure(&look, "Gross pay"), "1,850.00");
}

#[test]
fn a_file_is_not_accepted_while_a_column_of_numbers_lacks_an_answer() {
    let (folder, file) = book_with(format!("{EMPTY}[[fund]]\nid = 'SAL'\n"));
    let extract = "Period End,Pay Date,Ret Code,Grade,Base Pay,Zorp,Dues,,,Memo\n\
        2025-11-15,2025-11-27,1,12,900.00,5.00,8.00,70.00,3,Late\n";
    let held_file = upload(Purpose::Payroll, extract);
    let first = FileReview::at(&file, &held_file, &Answers::new()).unwrap();
    assert_eq!(unanswered(&first), ["column.Zorp", "column.Dues", "column_number.8", "column_number.9"]);
    assert!(!first.accept(&file, &held_file, &first.digest()).unwrap());

    let answers = [
        ("column.Zorp", "ignore"),
        ("column.Dues", "ignore"),
        ("column_number.8", "one_time_pay"),
        ("column_number.9", "ignore"),
    ];
    let look = again(&file, &held_file, &first, &answers);
    assert_eq!(figure(&look, "Gross pay"), "970.00");
    assert!(figure(&look, "Proof").starts_with("Unproved"));
    let look = again(&file, &held_file, &look, &[("control.gross_pay", "970")]);
    assert!(figure(&look, "Proof").starts_with("Agreed") && look.warnings.is_empty(), "{:#?}", look.warnings);
    assert!(look.accept(&file, &held_file, &look.digest()).unwrap(), "{:#?}", look.errors);
    let file = BookFile::read(folder.path()).unwrap();
    assert!(file.text.contains("ignore = [\"Grade\", \"Zorp\", \"Dues\", 9]"), "{}", file.text);
    assert!(file.text.contains("one_time_pay = 8"), "{}", file.text);

    let next = upload(Purpose::Payroll, &extract.replace("11-15", "11-29").replace("11-27", "12-11"));
    let look = FileReview::at(&file, &next, &Answers::new()).unwrap();
    assert!(
        look.is_ready() && new_lines(&file, &look).iter().all(|line| !line.contains("ignore")),
        "{:#?}",
        look.errors
    );
    let look = again(&file, &next, &look, &[("column.Dues", "other_withholding")]);
    assert!(
        new_lines(&file, &look).contains(&"ignore = [\"Grade\", \"Zorp\", 9]".to_owned()),
        "{:#?}",
        new_lines(&file, &look)
    );
}

#[test]
fn removing_a_file_keeps_the_total_of_its_namesake_in_another_folder() {
    let payroll = "[[fund]]\nid = 'SAL'\n[payroll]\nfiles = ['pay.csv', 'late/pay.csv']\npay_lag_days = 12\n\
        control = [{ file = 'pay.csv', gross_pay = 1000 }, { file = 'late/pay.csv', gross_pay = 70 }]\n";
    let (folder, file) = book_with(format!("{EMPTY}{payroll}"));
    std::fs::create_dir(folder.path().join("late")).unwrap();
    for (name, row) in [("pay.csv", "2025-11-15,none,1000"), ("late/pay.csv", "2025-11-29,none,70")] {
        std::fs::write(folder.path().join(name), format!("period_end,retirement_code,basic_pay\n{row}\n")).unwrap();
    }
    changing::remove(&file, "late/pay.csv").unwrap();
    let text = BookFile::read(folder.path()).unwrap().text;
    assert!(text.contains("gross_pay = 1000") && !text.contains("late/"), "{text}");
}

#[test]
fn a_second_fixed_column_of_one_kind_does_not_take_the_place_of_the_first() {
    let (_folder, file) = book_with(format!("{EMPTY}[[fund]]\nid = 'SAL'\n"));
    let upload = upload(Purpose::Payroll, "20251115none  2304.80   100.00\n20251115none  1000.00    50.00\n");
    let first = FileReview::at(&file, &upload, &Answers::new()).unwrap();
    let layout = [
        ("pay_lag_days", "12"),
        ("fixed.1.holds", "period_end"),
        ("fixed.1.range", "1-8"),
        ("fixed.2.holds", "retirement_code"),
        ("fixed.2.range", "9-12"),
        ("fixed.3.holds", "basic_pay"),
        ("fixed.3.range", "13-21"),
        ("fixed.4.holds", "basic_pay"),
        ("fixed.4.range", "22-30"),
    ];
    let twice = again(&file, &upload, &first, &layout);
    assert_eq!(unanswered(&twice), ["fixed.4.holds"]);
    let mended = again(&file, &upload, &twice, &[("fixed.4.holds", "other_pay")]);
    assert_eq!(figure(&mended, "Gross pay"), "3,454.80");
}
