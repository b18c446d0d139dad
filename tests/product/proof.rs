//! Each file is proved, or is said to be unproved. Every figure is invented.

use rust_decimal::Decimal;
use sha2::{Digest, Sha256};

use crate::guards::workbook;
use crate::life::dice::Dice;
use crate::support::*;

const APPROVE: &str = "approve --by Approver";

/// Three people, paid 7,250.00 in all.
fn extract(period_end: &str) -> String {
    let rows = [(101, "2000.00"), (102, "2150.00"), (103, "3100.00")];
    let rows = rows.map(|(id, pay)| format!("{id},{period_end},none,{pay}\n"));
    "employee_id,period_end,retirement_code,basic_pay\n".to_owned() + &rows.concat()
}

fn control(file: &str, total: &str) -> String {
    format!("[[payroll.control]]\nfile = '{file}'\n{total}\n")
}

fn listed(desk: &Desk, columns: &[&str]) -> Vec<String> {
    let cells = |row: &Row| columns.iter().map(|&column| row[column].as_str()).collect::<Vec<_>>().join(" ");
    desk.rows("files").iter().map(cells).collect()
}

fn proof_item(desk: &Desk) -> Row {
    csv_rows(&desk.run("status --format csv").stdout).into_iter().find(|row| row["item"] == "proof").unwrap()
}

fn three_files() -> Desk {
    let desk = Desk::with(&[FY2026, SAL, PAYROLL, &control("pay1.csv", "gross_pay = 7250")])
        .and("pay1.csv", extract("2025-10-04"))
        .and("pay2.csv", extract("2025-10-18") + "Total,,,7250.00\n")
        .and("pay3.csv", extract("2025-11-01"));
    desk.edit("through = 2026-09-30", "through = 2025-11-30");
    desk
}

#[test]
fn a_file_agrees_or_adds_up_or_is_unproved() {
    let desk = three_files();
    assert_eq!(
        listed(&desk, &["file", "kind", "from", "through", "rows", "amount", "proof"]),
        [
            "pay1.csv payroll 2025-10-04 2025-10-04 3 7250.00 agreed",
            "pay2.csv payroll 2025-10-18 2025-10-18 3 7250.00 adds-up",
            "pay3.csv payroll 2025-11-01 2025-11-01 3 7250.00 unproved",
        ]
    );
    let said = desk.remarks();
    assert!(!said.contains("warning") && said.contains("gross pay 21,750.00; 1 file unproved"), "{said}");
    desk.done("review -o packet.html");
    assert_says(&desk.read("packet.html"), &[">agreed<", ">adds-up<", ">unproved<"]);
}

#[test]
fn only_a_total_of_gross_pay_proves_a_payroll_and_one_may_cover_several_files() {
    let desk = Desk::with(&[FY2026, SAL, PAYROLL, "control = { rows = 6, basic_pay = 14500 }"])
        .and("pay1.csv", extract("2025-10-04"))
        .and("pay2.csv", extract("2025-10-18"));
    assert_eq!(listed(&desk, &["proof"]), ["unproved", "unproved"]);
    assert_eq!(listed(desk.edit("basic_pay", "gross_pay"), &["proof"]), ["agreed", "agreed"]);
}

#[test]
fn a_total_of_another_column_settles_no_doubt_about_pay() {
    let rows = "101,2025-11-15,none,2000.00,300\n102,2025-11-15,none,2150.00,300\n103,2025-11-15,none,3100.00,300\n";
    let file =
        format!("employee_id,period_end,retirement_code,basic_pay,agency_fehb\n{rows},2025-11-15,none,7250.00,\n");
    let desk = Desk::with(&[FY2026, SAL, PAYROLL, "control = { agency_fehb = 900 }"]).and("pay.csv", file);
    assert_says(&desk.remarks(), &["warning[total-row]", "row 5"]);
    assert!(!desk.edit("agency_fehb = 900", "gross_pay = 14500").remarks().contains("warning"));
}

#[test]
fn a_table_file_needs_a_total_of_each_column_of_amounts() {
    let bills = "period_end,medical,compensation\n2025-12-31,410.00,1300.00\n2026-03-31,275.00,1150.00\n";
    let desk = Desk::with(&[FY2026, SAL, "[[feca.chargeback]]\nfile = 'bills.csv'\ncontrol = { medical = 685 }"]);
    desk.write("bills.csv", bills);
    let columns = ["kind", "from", "through", "amount", "proof"];
    assert_eq!(listed(&desk, &columns), ["chargeback 2025-12-31 2026-03-31 3135.00 unproved"]);
    assert_eq!(listed(desk.edit("685", "685, compensation = 2450"), &["proof"]), ["agreed"]);
}

#[test]
fn a_workbook_is_as_well_proved_as_its_weakest_sheet() {
    let (first, second) = (extract("2025-10-04") + "Total,,,7250.00\n", extract("2025-10-18"));
    let desk = Desk::with(&[FY2026, SAL, PAYROLL, "sheet = '*'"]);
    desk.write("pay.xlsx", workbook(&[("First", &first), ("Second", &second)], |_| ()));
    assert_eq!(
        listed(&desk, &["file", "through", "rows", "amount", "proof"]),
        ["pay.xlsx 2025-10-18 6 14500.00 unproved"]
    );
}

#[test]
fn a_file_shows_the_first_batch_that_had_its_bytes() {
    let desk = three_files();
    desk.done(APPROVE);
    desk.edit_file("pay3.csv", "3100.00", "3150.00");
    assert_eq!(listed(&desk, &["batch"]), ["1", "1", ""]);
    desk.done(APPROVE);
    assert_eq!(listed(&desk, &["batch"]), ["1", "1", "2"]);
    let sha256: String = Sha256::digest(desk.bytes("pay3.csv")).iter().map(|byte| format!("{byte:02x}")).collect();
    assert_eq!(listed(&desk, &["sha256"])[2], sha256);
}

#[test]
fn the_item_warns_until_the_file_is_proved_signed_off_or_locked() {
    let desk = three_files();
    let item = proof_item(&desk);
    assert_eq!(item["status"], "warn");
    assert_says(&item["detail"], &["Unproved: pay3.csv (gross pay 7,250.00)."]);
    assert_eq!(proof_item(three_files().append(&control("pay3.csv", "gross_pay = 7250")))["status"], "pass");

    let signoff = format!(
        "[[signoff]]\nitem = 'proof'\nyear = 2026\nfinding = '{}'\nby = 'Approver'\ndate = 2025-12-04\nnote = 'None.'",
        item["finding"]
    );
    let signed = three_files();
    assert_eq!(proof_item(signed.append(&signoff))["status"], "pass");
    assert_eq!(proof_item(signed.edit_file("pay3.csv", "3100.00", "3150.00"))["status"], "warn");

    desk.done(APPROVE);
    desk.done("lock --through 2025-11-30 --by Approver");
    assert_eq!(proof_item(&desk)["status"], "pass");
    desk.write("pay-late.csv", "employee_id,period_end,retirement_code,basic_pay\n104,2025-10-18,none,800.00\n");
    assert_says(&proof_item(&desk)["detail"], &["Unproved: pay-late.csv (gross pay 800.00)."]);
}

#[test]
fn a_books_own_item_keeps_the_name() {
    let desk = three_files();
    let items =
        csv_rows(&desk.append("[[checklist]]\nid = 'proof'\ndescription = 'Mine'").run("status --format csv").stdout);
    assert!(items.iter().any(|row| row["item"] == "fedjournal-proof" && row["status"] == "warn"));
    assert_eq!(proof_item(&desk)["title"], "Mine");
}

#[test]
fn the_examples_are_proved() {
    for (name, files) in [("agency", 7), ("opm-1998", 1), ("oregon-pers", 1), ("cas412", 0)] {
        assert_eq!(listed(&Desk::example(name), &["proof"]), vec!["agreed"; files], "{name}");
    }
}

/// A payroll whose people are on a few grades, so that equal rows and equal sums are as common as they are in life.
struct GradedPayroll {
    headings: String,
    /// For each period, its rows and their gross pay.
    periods: Vec<(Vec<String>, Decimal)>,
}

impl GradedPayroll {
    const PERIODS: [&str; 4] = ["2025-10-04", "2025-10-18", "2025-11-01", "2025-11-15"];

    fn new(dice: &mut Dice) -> GradedPayroll {
        let (has_ids, has_shares) = (dice.percent(60), dice.percent(50));
        // Eighty hours at an hourly rate in cents.
        let grades: Vec<i64> = (0..dice.within(1..6)).map(|_| 80 * dice.within(1_800..7_500)).collect();
        let most_people = dice.pick([6, 25, 150]).unwrap();
        let mut people: Vec<(&str, i64)> = Vec::new();
        for _ in 0..dice.within(3..most_people) {
            people.push((dice.pick(["ADM", "LAB", "OPS"]).unwrap(), dice.pick(grades.clone()).unwrap()));
        }
        if dice.percent(50) {
            people.sort_by_key(|&(center, _)| center);
        }
        let mut periods = Vec::new();
        for end in &Self::PERIODS[..dice.within(1..5) as usize] {
            let mut rows = Vec::new();
            for (id, &(center, cents)) in (1001..).zip(&people) {
                let mut row = format!("{end},{center},none,{}", Decimal::new(cents, 2));
                if has_shares {
                    row += &format!(",{}", Decimal::new(cents * 765 / 10_000, 2));
                }
                rows.push(if has_ids { format!("{id},{row}") } else { row });
            }
            periods.push((rows, Decimal::new(people.iter().map(|(_, cents)| cents).sum(), 2)));
        }
        let headings = [
            if has_ids { "employee_id," } else { "" },
            "period_end,cost_center,retirement_code,basic_pay",
            if has_shares { ",agency_fica" } else { "" },
        ];
        GradedPayroll { headings: headings.concat(), periods }
    }

    fn gross(&self) -> Decimal {
        self.periods.iter().map(|(_, gross)| gross).sum()
    }

    fn rows(&self) -> Vec<String> {
        self.periods.iter().flat_map(|(rows, _)| rows.clone()).collect()
    }

    fn file(&self, rows: &[String]) -> String {
        format!("{}\n{}\n", self.headings, rows.join("\n"))
    }

    /// The sum of each column of amounts, behind the other cells of `like`.
    fn sum_of(&self, rows: &[String], like: &str) -> String {
        let first_amount = self.headings.split(',').position(|heading| heading == "basic_pay").unwrap();
        let mut cells: Vec<String> = like.split(',').take(first_amount).map(str::to_owned).collect();
        for column in first_amount..self.headings.split(',').count() {
            let amounts = rows.iter().filter_map(|row| row.split(',').nth(column)?.parse::<Decimal>().ok());
            cells.push(amounts.sum::<Decimal>().to_string());
        }
        cells.join(",")
    }

    fn total(&self, rows: &[String]) -> String {
        self.sum_of(rows, "Total,,,,")
    }
}

#[test]
fn clean_payrolls_on_a_few_grades_give_no_warning() {
    for seed in 0..80 {
        let mut dice = Dice(seed);
        let payroll = GradedPayroll::new(&mut dice);
        let files = match dice.percent(50) {
            true => vec![payroll.rows()],
            false => payroll.periods.iter().map(|(rows, _)| rows.clone()).collect(),
        };
        let (desk, has_totals) = (Desk::with(&[FY2026, SAL, PAYROLL]), dice.percent(30));
        for (number, mut rows) in files.into_iter().enumerate() {
            rows.extend(has_totals.then(|| payroll.total(&rows)));
            desk.write(&format!("pay{number}.csv"), payroll.file(&rows));
        }
        let output = desk.run("files --format csv");
        let (said, files) = (String::from_utf8(output.stderr).unwrap(), csv_rows(&output.stdout));
        assert!(output.status.success() && !said.contains("warning"), "seed {seed}: {said}");
        assert_eq!(files.iter().map(|file| number(&file["amount"])).sum::<Decimal>(), payroll.gross(), "seed {seed}");
        assert!(
            files.iter().all(|file| file["proof"] == if has_totals { "adds-up" } else { "unproved" }),
            "seed {seed}"
        );
    }
}

/// One of the things that befall a file's rows on its way from the provider.
fn spoil(rows: &mut Vec<String>, payroll: &GradedPayroll, dice: &mut Dice) {
    let at = dice.within(0..rows.len() as i64) as usize;
    let row = rows[at].clone();
    match dice.within(0..11) {
        0 => drop(rows.remove(at)),
        1 => rows.insert(at, row),
        2 => rows.truncate(at + 1),
        3 => rows.extend(rows.clone()),
        4 => rows.push(row),
        5 => rows[at] = row.replacen('.', "", 1),
        6 => rows[at] = row.replacen('.', ",", 1),
        7 => rows[at] = row.replacen("none,", "none,-", 1),
        8 => rows[at] = payroll.total(&[row]),
        9 => rows.insert(at + 1, payroll.sum_of(&rows[..=at], &row)),
        _ => rows.insert(at, String::new()),
    }
}

#[test]
fn no_spoiling_of_rows_leaves_a_file_proved_with_a_wrong_sum() {
    let (mut refused, mut unproved, mut proved) = (0, 0, 0);
    for seed in 0..160 {
        let mut dice = Dice(seed);
        let payroll = GradedPayroll::new(&mut dice);
        let (desk, mut rows) = (Desk::with(&[FY2026, SAL, PAYROLL]), payroll.rows());
        if dice.percent(70) {
            rows.push(payroll.total(&rows));
        } else {
            desk.append(&format!("control = {{ gross_pay = '{}' }}", payroll.gross()));
        }
        for _ in 0..dice.within(1..3) {
            spoil(&mut rows, &payroll, &mut dice);
        }
        desk.write("pay.csv", payroll.file(&rows));
        let output = desk.run("files --format csv");
        match csv_rows(&output.stdout).first() {
            None => {
                assert_eq!(output.status.code(), Some(1), "seed {seed}");
                refused += 1;
            }
            Some(file) if file["proof"] == "unproved" => unproved += 1,
            Some(file) => {
                assert_eq!(number(&file["amount"]), payroll.gross(), "seed {seed}:\n{}", desk.read("pay.csv"));
                proved += 1;
            }
        }
    }
    assert!(refused > 0 && unproved > 0 && proved > 0, "{refused} refused, {unproved} unproved, {proved} proved");
}

#[test]
fn a_column_that_names_another_fund_is_read_or_ignored() {
    let book = [FY2026, SAL, "[[fund]]\nid = 'LAB'", "[[leave]]\ndate = 2026-09-30\nfund = 'SAL'\nfile = 'leave.csv'"];
    let desk = Desk::with(&book).and("leave.csv", "Approp,hours,hourly_rate\nSAL,10,50\nLAB,4,25\n");
    assert_says(&desk.remarks(), &["warning[unread-column]", "names the fund \"LAB\""]);
    assert!(!desk.append("columns = { fund = 'Approp' }").remarks().contains("warning"));
    assert_includes(&desk.fund_balances(""), "SAL 222000 -500; LAB 222000 -100");
}

#[test]
fn a_corrected_run_without_ids_is_doubted_though_each_file_adds_up() {
    let run = |last: &[&str]| {
        let amounts = [&["2100.00", "2100.00", "3300.40"], last].concat();
        let rows: String = amounts.iter().map(|amount| format!("2025-11-15,none,{amount}\n")).collect();
        let total: Decimal = amounts.iter().map(|amount| number(amount)).sum();
        format!("period_end,retirement_code,basic_pay\n{rows}Total,,{total}\n")
    };
    let desk = Desk::with(&[FY2026, SAL, PAYROLL]).and("pay.csv", run(&["4012.80"]));
    for corrected in [run(&["4112.80"]), run(&["4012.80", "950.00"])] {
        desk.write("pay-corrected.csv", corrected);
        assert_says(&desk.remarks(), &["warning[payroll-twice]", "11,513.20"]);
    }
}

#[test]
fn a_file_whose_own_gross_pay_differs_does_not_add_up() {
    let file = "employee_id,period_end,retirement_code,basic_pay,Award,Gross Pay\n\
                101,2025-11-15,none,2000.00,750.00,2750.00\n102,2025-11-15,none,3100.00,,3100.00\n\
                Total,,,5100.00,750.00,5850.00\n";
    let desk = Desk::with(&[FY2026, SAL, PAYROLL, "ignore = ['Award']"]).and("pay.csv", file);
    assert_eq!(listed(&desk, &["amount", "proof"]), ["5100.00 unproved"]);
    desk.edit("ignore = ['Award']", "columns = { one_time_pay = 'Award' }");
    assert_eq!(listed(&desk, &["amount", "proof"]), ["5850.00 adds-up"]);
}

#[test]
fn the_total_of_a_column_that_is_ignored_needs_no_answer() {
    let file = "Emp No,Hours,Hourly Rate,Value\n101,100,30.00,3000.00\n102,50,40.00,2000.00\nTotal,,,5000.00\n";
    let desk = Desk::with(&[FY2026, SAL, "[[leave]]\ndate = 2026-09-30\nfile = 'leave.csv'\nignore = ['Value']"]);
    desk.write("leave.csv", file);
    assert!(!desk.remarks().contains("warning"), "{}", desk.remarks());
    assert_includes(&desk.balances(""), "222000 -5000");
}

#[test]
fn a_grand_total_may_be_worded_like_its_subtotals_and_need_not_sum_the_benefits() {
    let file = "employee_id,period_end,retirement_code,basic_pay,agency_fehb\n\
                101,2025-11-15,none,2000.00,300\n102,2025-11-15,none,2150.00,300\nTotal,,,4150.00,\n\
                103,2025-11-15,none,3100.00,300\n104,2025-11-15,none,900.00,300\nTotal,,,4000.00,\nTotal,,,8150.00,\n";
    let desk = Desk::with(&[FY2026, SAL, PAYROLL]).and("pay.csv", file);
    assert_eq!(listed(&desk, &["amount", "proof"]), ["8150.00 adds-up"]);
}

#[test]
fn a_cost_centers_column_that_comes_or_goes_is_doubted() {
    let coded = |period_end| crate::guards::widened(&extract(period_end), "cost_center", "OPS");
    for (files, said) in [
        ([coded("2025-10-04"), extract("2025-10-18")], "pay2.csv: has no cost_center column, though pay1.csv has one"),
        ([extract("2025-10-04"), coded("2025-10-18")], "pay2.csv: has a cost_center column, and pay1.csv has none"),
    ] {
        let desk = Desk::with(&[FY2026, SAL, PAYROLL]).and("pay1.csv", &files[0]).and("pay2.csv", &files[1]);
        assert_says(&desk.remarks(), &["warning[missing-column]", said]);
        assert!(!desk.append("defaults = { cost_center = '' }").remarks().contains("warning"));
        assert_includes(&desk.balances("--cost-center OPS"), "610000 7,250");
    }
}
