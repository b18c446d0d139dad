//! Closed periods stay closed: standing estimates, late entries, restatements and opening balances.

use std::io::{BufRead, BufReader};
use std::process::Stdio;

use crate::checklist::expect;
use crate::support::*;

const APPROVE: &str = "approve --by Approver";
const LOCK: &str = "lock --through 2026-09-30 --by Approver";
const ANNUAL: &str = "[[fund]]\nid = 'SAL'\ntas = '999-2026/2026-0100-000'\nsuccessor = 'NEXT'\n\
                      [[fund]]\nid = 'NEXT'\ntas = '999-2027/2027-0100-000'\n";
const ACCRUAL: &str = "[[accrual]]\ndate = 2026-09-30\n";
const LEAVE: &str = "[[leave]]\ndate = 2026-09-30\nliability = 1000\n";
const OPENING: &str = "[[opening]]\naccount = '222500'\ncredit = 470\n[[opening]]\naccount = '331000'\ndebit = 470\n";

/// From "2026-09-05 40000; 2026-09-19 41000".
fn pay(periods: &str) -> String {
    let rows = periods.split("; ").map(|period| format!("SAL,4,{}\n", period.replace(' ', ",")));
    "fund,retirement_code,period_end,basic_pay\n".to_owned() + &rows.collect::<String>()
}

fn locked(book: &[&str], periods: &str) -> Desk {
    let desk = Desk::with(book).and("pay.csv", pay(periods));
    desk.done(APPROVE);
    desk.done(LOCK);
    desk
}

fn into_october(desk: &Desk) -> &Desk {
    desk.edit("through = 2026-09-30", "through = 2026-10-31")
}

fn pending(desk: &Desk, options: &str) -> Sums {
    total_by(&desk.rows(&format!("review {options}")), &["account"])
}

fn note(desk: &Desk, year: u32, line: &str) -> [String; 3] {
    let rows = desk.rows(&format!("notes --year {year}"));
    let row = rows.iter().find(|row| row["line"] == line).unwrap();
    ["this_year", "last_year", "restated"].map(|column| row[column].clone())
}

#[test]
fn a_lock_changes_nothing_that_the_book_gives() {
    let desk = Desk::example("agency");
    desk.done(APPROVE);
    let outputs = || ["generate --through 2026-10-01", "worksheet", "notes --year 2026"].map(|line| desk.text(line));
    let before = outputs();
    desk.done(LOCK);
    assert_eq!(before, outputs());
    assert!(!desk.remarks_on("review --check").contains("warning"));
}

#[test]
fn back_pay_does_not_grow_a_locked_accrual_until_it_is_remeasured() {
    let desk = locked(&[FY2026, SAL, PAYROLL, ACCRUAL], "2026-09-05 40000; 2026-09-19 40000");
    desk.write("pay-retro.csv", pay("2026-09-19 1000"));
    assert_includes(&pending(&desk, ""), "610000 1000");
    assert_says(&desk.text("review"), &["Locked estimates that stand", "32,000.00", "32,800.00"]);
    let entry = desk.rows("generate").into_iter().find(|row| row["rule"] == "accrual").unwrap();
    assert_says(&desk.text(&format!("explain {}", entry["entry"])), &["as approved in batch 1"]);
    let journal = fedjournal::Book::load(desk.path("")).unwrap().generate().unwrap();
    assert_eq!(journal.balance("SAL", "610000").unwrap().to_string(), "113000.00");

    desk.append("base = 2026-09-19\npercent = '50%'");
    assert_says(&desk.remarks(), &["warning[standing]", "locked as 80%"]);
    assert_includes(&pending(desk.append("remeasure = true"), ""), "610000 -10500");
    desk.done(APPROVE);
    assert_says(&desk.remarks_on("review --check"), &["take `remeasure` out"]);
    desk.edit("remeasure = true", "").write("pay-more.csv", pay("2026-09-19 7"));
    assert_includes(&desk.figures(""), "accrual.amount 20500");
    assert_includes(
        &total_by(&desk.rows("generate --through 2026-10-01"), &["rule", "account"]),
        "accrual-reversal 610000 -20500",
    );

    desk.edit(ACCRUAL, "").edit("base = 2026-09-19\npercent = '50%'", "");
    assert_says(&desk.remarks(), &["20,500.00, was approved and locked, and is withdrawn"]);
    desk.done(APPROVE);
    assert!(!desk.remarks_on("review --check").contains("warning"));
}

#[test]
fn a_late_extract_is_pay_of_the_day_that_its_last_accrual_is_reversed() {
    let desk = locked(&[FY2026, SAL, PAYROLL, "[[accrual]]\ndate = 2026-08-31", ACCRUAL], "2026-08-08 40000");
    into_october(&desk)
        .write("pay-late.csv", pay("2026-08-22 41000; 2026-09-05 42000; 2026-09-10 50; 2026-09-19 43000"));
    let by_day = total_by(desk.rows("generate").iter().filter(|row| row["rule"] == "pay-earned"), &["date", "account"]);
    assert_includes(&by_day, "2026-10-01 610000 126000; 2026-09-10 610000 50; 2026-08-22 610000 0");
    // 40,000 paid, 380% of it accrued, and the off-cycle run.
    assert_includes(&desk.balances("--through 2026-09-30"), "610000 192050");
    expect(&desk, "payables", "pass", &[]);
    desk.done(APPROVE);
    assert_includes(&desk.balances("--posted"), "610000 -25950; 221000 0; 498100 -50");
}

#[test]
fn pay_that_was_approved_stays_when_the_rest_of_its_period_comes() {
    let accrual = "[[accrual]]\ndate = 2026-09-30\nbase = 2026-09-05\npercent = '180%'";
    let desk = locked(&[FY2026, SAL, PAYROLL, accrual], "2026-09-05 40000; 2026-09-19 1000");
    desk.done("review --check");
    into_october(&desk).write("pay-late.csv", pay("2026-09-19 41000"));
    let rows = desk.rows("review");
    assert!(rows.iter().all(|row| row["belongs"] == "2026-10-01"));
    assert_includes(&total_by(&rows, &["rule", "account"]), "pay-earned 610000 41000; pay-paid 101000 -42000");
    expect(&desk, "payables", "pass", &["73,000.00"]);
}

#[test]
fn a_late_entry_in_an_expired_fund_adjusts_its_obligations() {
    let desk = locked(&[FY2026, ANNUAL, PAYROLL], "2026-08-22 40000");
    into_october(&desk).write("pay-less.csv", pay("2026-08-22 -900"));
    assert_includes(&pending(&desk, ""), "465000 -900; 497200 900; 497100 0; 490100 0; 490200 0; 461000 0");
    desk.done(APPROVE);
    desk.done("review --check");
    assert_says(&desk.text("export --batch 2 --format json"), &["\"stands_for\": \"490100\""]);
    let closed = "--post-closing --through 2027-09-30";
    assert_eq!(desk.balances(&format!("--posted {closed}")), desk.balances(closed));
    assert_includes(&desk.balances(closed), "465000 39100; 420100 -39100");
}

#[test]
fn late_pay_stays_in_its_fund_and_its_corrections_follow_it() {
    let desk = Desk::with(&[&FY2026.replace("2026-09-30", "2027-09-30"), ANNUAL, PAYROLL]);
    desk.write("pay.csv", pay("2026-10-03 500; 2027-01-09 9000"));
    assert_says(&desk.remarks(), &["9,000.00 is coded to fund \"SAL\"", "goes to \"NEXT\""]);
    desk.edit("successor", "late_pay = true\nsuccessor").done(APPROVE);
    assert_includes(&desk.fund_balances(""), "SAL 498100 -9000; SAL 490200 -9500; SAL 465000 9500; NEXT 610000 0");
    desk.edit_file("pay.csv", "9000", "8500");
    assert_includes(&pending(&desk, ""), "498100 500; 497100 0");
    let items = desk.run("close --year 2027 --format csv").stdout;
    let passes = |id: &str| csv_rows(&items).iter().any(|row| row["item"] == id && row["status"] == "pass");
    assert!(passes("abnormal-balances") && passes("appropriations-used"));
}

#[test]
fn a_restatement_corrects_the_old_year_and_leaves_this_one_alone() {
    let desk = locked(&[FY2026, SAL, PAYROLL, LEAVE], "2026-08-22 40000");
    into_october(&desk).edit("= 1000", "= 1600").write("pay-found.csv", pay("2026-08-22 900"));
    assert_says(&desk.text("review"), &["1,500.00", "(1,500.00)", "add 1,500.00 to its net cost"]);
    assert_eq!(note(&desk, 2027, "Unfunded leave"), ["1600.00", "1000.00", ""]);
    let digest = |options: &str| {
        desk.remarks_on(&format!("review {options}")).split("review digest: ").nth(1).unwrap()[..16].to_owned()
    };
    desk.refuses_to(&format!("{APPROVE} --restate Big --digest {}", digest("")), &["--restate on both"]);
    desk.done(&format!("{APPROVE} --restate Big --digest {}", digest("--restate")));
    assert_includes(&desk.balances("--posted"), "740000 1500; 570800 -900; 310800 900; 610000 0; 680000 0; 570010 0");
    assert_eq!(note(&desk, 2027, "Unfunded leave"), ["1600.00", "1600.00", "yes"]);
    assert_eq!(note(&desk, 2026, "Unfunded leave"), ["1600.00", "0.00", "yes"]);

    assert_includes(&pending(desk.edit("= 1600", "= 1650"), ""), "740000 50; 680000 0");
    desk.done(APPROVE);
    desk.edit("2026-10-31", "2027-10-31").done("lock --through 2027-09-30 --by Approver");
    assert_includes(&pending(desk.edit("= 1650", "= 1657"), ""), "680000 7");
    assert_includes(&pending(&desk, "--restate"), "740500 7; 740000 0");
    desk.done(&format!("{APPROVE} --restate Again"));
    let closed = "--post-closing --through 2028-09-30";
    assert_eq!(desk.balances(&format!("--posted {closed}")), desk.balances(closed));
}

#[test]
fn only_a_prior_year_adjustment_in_a_chart_with_the_accounts_is_restated() {
    let desk = Desk::with(&[FY2026, SAL, LEAVE]);
    desk.refuses_to(&format!("{APPROVE} --restate Big"), &["no pending change is a prior-year adjustment"]);
    desk.edit("preparer", "edition = 2002\npreparer")
        .refuses_to("review --restate", &["no accounts for a restatement"]);
}

#[test]
fn edited_opening_balances_wait_for_approval_and_leave_the_issued_notes_alone() {
    let desk = locked(&[FY2026, SAL, OPENING, LEAVE], "2026-08-22 1");
    into_october(&desk).edit("470", "1370").edit("470", "1370");
    assert_eq!(desk.run("review --check").status.code(), Some(1));
    assert_includes(&desk.balances("--posted"), "222500 -470");
    expect(&desk, "posted", "warn", &["SAL 222500 -900.00", "not the approved ones"]);
    assert_says(&desk.text(APPROVE), &["0 entries", "opening balances"]);
    assert_includes(&desk.balances("--posted"), "222500 -1370");
    assert_eq!(note(&desk, 2027, "Unfunded FECA liability"), ["1370.00", "470.00", ""]);
}

#[test]
fn moving_the_first_year_with_its_balances_changes_nothing() {
    let desk = locked(&[FY2026, ANNUAL, PAYROLL, ACCRUAL, LEAVE, "fund = 'SAL'"], "2026-08-22 40000; 2026-09-05 40000");
    into_october(&desk).edit("= 1000", "= 1600").write("pay-late.csv", pay("2026-08-22 900; 2026-09-19 41000"));
    desk.done(APPROVE);
    let views = || ["balance", "balance --posted", "notes --year 2027"].map(|line| desk.rows(line));
    let before = views();
    desk.done("balance --post-closing --through 2026-09-30 -o opening.csv");
    desk.edit("first_year = 2026", "first_year = 2027")
        .append("[[opening]]\nfile = 'opening.csv'")
        .done("review --check");
    assert_eq!(before, views());
}

#[test]
fn a_role_changes_from_a_day_and_an_accrual_is_reversed_where_it_was_made() {
    let desk = locked(&[FY2026, SAL, PAYROLL, ACCRUAL], "2026-09-19 40000; 2026-10-03 41000");
    into_october(&desk).append("[accounts]\nsalary_expense = { account = '640000', from = 2026-10-01 }");
    assert_includes(&pending(&desk, ""), "610000 -32000; 640000 41000");
    desk.append("cash = { account = '211000', from = 2026-10-01 }").refuses(&["only revenue and expenses"]);
}

#[test]
fn a_fund_or_cost_center_that_is_gone_is_named() {
    let desk =
        Desk::with(&[FY2026, SAL, "[[cost]]\ndate = 2026-09-30\nplan = 'FERS'\nservice_cost = 9\ncost_center = 'A1'"]);
    desk.done(APPROVE);
    let said = desk.edit("'SAL'", "'OPS'").edit("A1", "B1").remarks_on("review");
    assert_says(&said, &["fund \"SAL\" has approved entries", "cost_centers = { \"A1\" = \"NEW\" }"]);
}

#[test]
fn a_register_knows_whose_it_is() {
    let desk = locked(&[FY2026, SAL, LEAVE], "2026-08-22 1");
    desk.edit("'Test'", "'Other'");
    for line in [APPROVE, "generate", "review", "log", "export --batch 1", LOCK] {
        desk.refuses_to(line, &["belongs to \"Test\"", "\"Other\"", "formerly = \"Test\""]);
    }
    desk.edit("preparer", "formerly = 'Test'\npreparer").edit("= 1000", "= 1001").done(APPROVE);
    desk.edit("formerly = 'Test'", "").done("review --check");
    for line in ["export typo --batch 1", "log typo", "export pay.csv --batch 1", "log pay.csv"] {
        desk.refuses_to(line, &[line.split(' ').nth(1).unwrap()]);
    }
}

#[cfg(unix)]
#[test]
fn a_folder_is_never_read_as_a_uri() {
    let desk = Desk::empty().and("file:a?mode=ro/book.toml", [FY2026, SAL, LEAVE].concat());
    desk.done("approve file:a?mode=ro --by Approver");
    assert_eq!(desk.rows("log file:a?mode=ro")[0]["debits"], "1000.00");
}

#[test]
fn a_journal_without_its_register_is_refused() {
    let desk = Desk::with(&[FY2026, SAL, LEAVE]).and("register.db-journal", "left over");
    desk.refuses_to(APPROVE, &["register.db-journal shows that there was one"]);
}

#[test]
fn a_command_that_waits_for_the_register_says_so() {
    let desk = locked(&[FY2026, SAL, LEAVE], "2026-08-22 1");
    let other = rusqlite::Connection::open(desk.path("register.db")).unwrap();
    other.execute_batch("BEGIN EXCLUSIVE").unwrap();
    let mut run = desk.command("log").stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
    let said = BufReader::new(run.stderr.take().unwrap()).lines().next().unwrap().unwrap();
    drop(other);
    assert!(run.wait().unwrap().success());
    assert_says(&said, &["waiting for register.db"]);
}

fn format_of(desk: &Desk) -> u32 {
    let database = rusqlite::Connection::open(desk.path("register.db")).unwrap();
    database.pragma_query_value(None, "user_version", |row| row.get(0)).unwrap()
}

/// The first release wrote this fixture. It must never be regenerated.
#[test]
fn estimates_stand_in_a_format_1_register_which_only_writing_migrates() {
    let desk = Desk::fixture("register-v1-estimates", "book.toml");
    let before = desk.bytes("register.db");
    let kept = || (desk.rows("log")[..2].to_vec(), desk.done("export --batch 1 --format xlsx").stdout);
    let as_first_written = kept();
    assert!(!desk.remarks_on("review --check").contains("warning"));
    assert_says(&desk.text(APPROVE), &["Nothing to approve"]);
    desk.write("pay-retro.csv", pay("2025-09-20 500; 2026-09-19 1000"));
    desk.append("[[feca.chargeback]]\nperiod_end = 2026-09-30\nmedical = 40000\ncompensation = 75000");
    assert_includes(&pending(&desk, ""), "610000 1000; 265000 0; 222500 -115000");
    assert_includes(&desk.figures(""), "accrual.amount 32000; feca.liability 4274000; feca.quarters 12");
    assert_eq!(before, desk.bytes("register.db"));

    desk.done(APPROVE);
    assert_eq!((format_of(&desk), kept()), (2, as_first_written));
    desk.done("review --check");
    assert_includes(&desk.figures(""), "accrual.amount 32000; feca.liability 4274000");
}

#[test]
fn a_killed_migration_leaves_one_format_or_the_other_whole() {
    for round in 0..6 {
        let desk = Desk::fixture("register-v1", "book.toml");
        let before = desk.rows("log");
        let mut run =
            desk.edit("= 45", "= 46").command(APPROVE).stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
        while !desk.path("register.db-journal").exists() && run.try_wait().unwrap().is_none() {
            std::thread::yield_now();
        }
        std::thread::sleep(std::time::Duration::from_micros(round * round * 300));
        run.kill().and_then(|()| run.wait()).unwrap();
        let after = desk.rows("log");
        assert_eq!(after[..3], before);
        assert_eq!(format_of(&desk), if after.len() == 3 { 1 } else { 2 });
    }
}

/// `fixtures/register-v2` must never be regenerated once it is released.
#[test]
fn a_format_2_register_opens_whole() {
    let desk = Desk::fixture("register-v2", "book.toml");
    assert_eq!(desk.text("log --format csv"), desk.read("log.csv"));
    assert_eq!(desk.text("export --batch 2 --format csv"), desk.read("batch-2.csv"));
    desk.done("export --batch 2 --format xlsx");
    desk.done("review --check");
    assert_includes(&desk.figures(""), "accrual.amount 32000; feca.liability 4274000");
    assert_includes(&desk.balances("--posted"), "740000 116000; 498100 -1000");
}

#[test]
fn a_batch_stores_only_the_worksheets_that_are_new() {
    let desk = Desk::example("agency");
    for through in ["2026-08-31", "2026-09-06"] {
        desk.done(&format!("{APPROVE} --through {through}"));
    }
    let database = rusqlite::Connection::open(desk.path("register.db")).unwrap();
    let count = |query: &str| database.query_row(query, [], |row| row.get::<_, u32>(0)).unwrap();
    assert_eq!(count("SELECT count(*) FROM record WHERE sheets LIKE '%Pensions (CSRS and FERS), year to date%'"), 1);
    assert_eq!(count("SELECT count(*) FROM input WHERE batch = 2"), 0);
    let sheet = |line: &str| {
        use calamine::Reader;
        let bytes = std::io::Cursor::new(desk.done(line).stdout);
        calamine::Xlsx::new(bytes)
            .unwrap()
            .worksheet_range("Workings")
            .unwrap()
            .cells()
            .map(|(.., cell)| cell.to_string())
            .collect::<Vec<_>>()
    };
    assert_eq!(sheet("export --batch 2 --format xlsx"), sheet("generate --through 2026-09-06 --format xlsx"));
}

#[test]
fn a_year_that_is_left_behind_takes_no_correction_in_silence() {
    let desk = locked(&[FY2026, SAL, PAYROLL, ACCRUAL], "2026-08-22 40000");
    into_october(&desk).done(APPROVE);
    desk.done("balance --post-closing --through 2026-09-30 -o opening.csv");
    desk.edit("first_year = 2026", "first_year = 2027").append("[[opening]]\nfile = 'opening.csv'");
    assert!(!desk.remarks_on("review").contains("left-behind"));
    desk.write("pay-late.csv", pay("2026-08-22 900; 2026-09-05 41000"));
    assert_says(&desk.remarks_on("review"), &["900.00 earned on 2026-08-22, 41,000.00 earned on 2026-10-01"]);
    desk.edit(ACCRUAL, "[[accrual]]\nremeasure = true\ndate = 2026-09-30\n").refuses(&["approved before first_year"]);
    assert_says(
        &desk.edit("[[accrual]]\nremeasure = true\ndate = 2026-09-30\n", "").remarks(),
        &["approved and locked"],
    );
}

#[test]
fn a_late_extract_that_was_paid_in_the_locked_year_is_no_overpayment() {
    let desk = locked(&[FY2026, SAL, PAYROLL, ACCRUAL], "2026-08-22 40000");
    desk.write("pay-late.csv", "period_end,retirement_code,basic_pay,other_withholding\n2026-09-05,4,41000,9000\n");
    expect(&desk, "payables", "pass", &["71,000.00"]);
    expect(&desk, "abnormal-balances", "pass", &["SAL 221100 9,000.00 debit"]);
}

#[test]
fn a_late_extract_that_was_approved_is_not_left_behind() {
    let desk = Desk::with(&[FY2026, SAL, PAYROLL, "accrue = 'quarterly'\naccrue_from = 2026-03-31"]);
    desk.write("pay.csv", pay("2026-02-21 40000; 2026-03-07 40000"));
    desk.done("approve --by Approver --through 2026-03-31");
    desk.done("lock --through 2026-03-31 --by Approver");
    desk.write("pay-late.csv", pay("2026-03-21 41000; 2026-06-27 40000; 2026-09-19 40000"));
    into_october(&desk).done(APPROVE);
    desk.done(LOCK);
    desk.done("balance --post-closing --through 2026-09-30 -o opening.csv");
    desk.edit("first_year = 2026", "first_year = 2027").append("[[opening]]\nfile = 'opening.csv'");
    assert!(!desk.remarks_on("review --check").contains("warning"));
    desk.write("pay-more.csv", pay("2026-03-21 75"));
    assert_says(&desk.remarks_on("review"), &["warning[left-behind]", "75.00 earned on 2026-04-01"]);
}

#[test]
fn an_unchanged_accrual_is_not_listed_though_one_source_accrues_nothing() {
    let source = |name: &str| format!("[[payroll]]\nname = '{name}'\nfiles = ['{name}.csv']\npay_lag_days = 12\n");
    let book = [FY2026, SAL, "[[fund]]\nid = 'LAB'", &source("a"), &source("b"), "[[accrual]]\ndate = 2026-02-28"];
    let desk = Desk::with(&book).and("a.csv", pay("2026-02-21 100000"));
    desk.write("b.csv", pay("2026-02-28 40000").replace("SAL", "LAB"));
    desk.done(APPROVE);
    desk.done(LOCK);
    assert!(!desk.text("review --check").contains("Locked estimates that stand"));
    assert_includes(&desk.posted_by("accrual"), "610000 50,000");
}
