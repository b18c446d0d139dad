//! The monthly close: status, sign-offs, strict books, accruals without records, and less to read.

use crate::support::*;

const PERIODS: [&str; 7] =
    ["2025-09-20", "2025-10-04", "2025-10-18", "2025-11-01", "2025-11-15", "2025-11-29", "2025-12-13"];
const APPROVE: &str = "approve --by Approver";

/// SAL pays 1,000 in OPS and 400 in LAB each period, and WCF pays 200 in OPS.
fn pay(periods: &[&str]) -> String {
    let rows =
        periods.iter().map(|end| format!("{end},SAL,OPS,none,1000\n{end},SAL,LAB,none,400\n{end},WCF,OPS,none,200\n"));
    format!("period_end,fund,cost_center,retirement_code,basic_pay\n{}", String::from_iter(rows))
}

/// Through November, with the opening payables of the period that ended last year.
fn desk(book_keys: &str, payroll_keys: &str) -> Desk {
    let heading = format!("{}{book_keys}", FY2026.replace("2026-09-30", "2025-11-30"));
    let opening = |fund: &str, amount: u32| {
        format!(
            "[[opening]]\nfund = '{fund}'\naccount = '221000'\ncredit = {amount}\n\
             [[opening]]\nfund = '{fund}'\naccount = '101000'\ndebit = {amount}\n"
        )
    };
    let payroll = format!("{PAYROLL}{payroll_keys}");
    Desk::with(&[&heading, SAL, "[[fund]]\nid = 'WCF'", &payroll, &opening("SAL", 1400), &opening("WCF", 200)])
        .and("pay.csv", pay(&PERIODS[..6]))
}

fn item(desk: &Desk, id: &str) -> Row {
    csv_rows(&desk.run("status --format csv").stdout).into_iter().find(|row| row["item"] == id).unwrap()
}

fn without_a_period(desk: &Desk, index: usize) {
    desk.write("pay.csv", pay(&[&PERIODS[..index], &PERIODS[index + 1..6]].concat()));
}

fn sign(desk: &Desk, by: &str, finding: &str) {
    desk.append(&format!(
        "[[signoff]]\nitem = 'pay-periods'\nyear = 2026\nby = '{by}'\ndate = 2025-12-05\nnote = 'A shutdown.'\n{finding}"
    ));
}

#[test]
fn status_asks_only_for_what_is_due() {
    let desk = desk("", "control = { gross_pay = 9600 }");
    let wanting = || {
        let rows = desk.rows("status").into_iter().filter(|row| !matches!(&*row["status"], "pass" | "skipped"));
        Vec::from_iter(rows.map(|row| row["item"].clone()))
    };
    assert_eq!(wanting(), ["approved", "locked"]);
    assert_says(&desk.text("status"), &["Next: run `fedjournal review`"]);
    desk.done(APPROVE);
    desk.done("lock --through 2025-11-30 --by Approver");
    assert_eq!(wanting(), [""; 0]);
    assert_eq!(desk.run("close --year 2026").status.code(), Some(1));
}

#[test]
fn status_serves_every_kind_of_book() {
    for (example, through) in [("agency", "2026-01-31"), ("cas412", "2026-03-31"), ("oregon-pers", "2025-12-31")] {
        let rows = Desk::example(example).rows(&format!("status --through {through}"));
        assert!(rows.iter().all(|row| !matches!(&*row["status"], "fail" | "manual")), "{example}: {rows:?}");
    }
}

#[test]
fn a_sign_off_lapses_when_its_figures_change() {
    let desk = desk("", "");
    without_a_period(&desk, 2);
    let seen = item(&desk, "pay-periods");
    assert_eq!(seen["status"], "fail");
    sign(&desk, "Approver", &format!("finding = '{}'", seen["finding"]));
    assert_eq!(item(&desk, "pay-periods")["status"], "pass");

    // Another month of pay is no reason to sign again.
    desk.edit("through = 2025-11-30", "through = 2025-12-20").write("pay2.csv", pay(&PERIODS[6..]));
    assert_eq!(item(&desk, "pay-periods")["status"], "pass");

    without_a_period(&desk, 3);
    let now = item(&desk, "pay-periods");
    assert_eq!(now["status"], "fail");
    assert_says(&now["detail"], &["2025-11-01", "has lapsed"]);
}

#[test]
fn a_strict_book_wants_a_finding_and_a_second_person() {
    let desk = desk("strict = true", "");
    without_a_period(&desk, 2);
    let finding = format!("finding = '{}'", item(&desk, "pay-periods")["finding"]);
    sign(&desk, "Approver", "");
    assert_says(&item(&desk, "pay-periods")["detail"], &["has no `finding`"]);
    sign(&desk, "A. Preparer", &finding);
    assert_eq!(item(&desk, "pay-periods")["status"], "fail");
    sign(&desk, "Approver", &finding);
    assert_eq!(item(&desk, "pay-periods")["status"], "pass");
}

#[test]
fn a_strict_book_refuses_before_it_records() {
    let desk = desk("strict = true", "");
    let lock = "lock --through 2025-11-30 --by Approver";
    desk.refuses_to(APPROVE, &["digest"]);
    desk.refuses_to(lock, &["approval of", "--reason"]);
    assert!(!desk.path("register.db").exists());

    let review: serde_json::Value = serde_json::from_str(&desk.text("review --format json")).unwrap();
    desk.done(&format!("{APPROVE} --digest {}", review["digest"].as_str().unwrap()));
    desk.refuses_to("lock --through 2025-11-30 --by \"A. Preparer\"", &["second person"]);
    desk.refuses_to("lock --through 2025-12-31 --by Approver", &["runs only through 2025-11-30"]);
    without_a_period(&desk, 2);
    desk.refuses_to(lock, &["`pay-periods` fails"]);
    desk.done(&format!("{lock} --reason \"The ledger closed\""));
    let log = desk.rows("log");
    assert_eq!((&*log[0]["against_digest"], &*log[1]["reason"]), ("yes", "The ledger closed"));
}

#[test]
fn accruals_without_records_stand_after_a_lock() {
    let desk = desk("", "accrue = 'monthly'");
    // Ten weekdays follow the period that ended on 18 October.
    assert_includes(&desk.figures("--through 2025-10-31"), "accrual.amount 1600");
    desk.done(&format!("{APPROVE} --through 2025-10-31"));
    desk.done("lock --through 2025-10-31 --by Approver");
    desk.edit_file("pay.csv", "2025-10-18,SAL,OPS,none,1000", "2025-10-18,SAL,OPS,none,1100");
    assert_includes(&desk.figures("--through 2025-10-31"), "accrual.amount 1600");
    assert_includes(&desk.balances("--through 2025-10-31"), "610000 4900");
}

#[test]
fn accrue_begins_where_the_book_says() {
    let accrued = |keys: &str| desk("", keys).figures("--through 2025-10-31").contains_key("accrual.amount");
    assert!(!accrued("accrue = 'quarterly'"));
    assert!(!accrued("accrue = 'monthly'\naccrue_from = 2025-11-30"));
}

#[test]
fn a_locked_periods_warning_is_folded_and_a_new_one_is_not() {
    let desk = desk("", "");
    desk.edit_file("pay.csv", "2025-10-04,SAL,LAB", "2025-10-04,SAL,Lab");
    assert_says(&desk.remarks(), &["differ only in case"]);
    desk.done(APPROVE);
    desk.done("lock --through 2025-11-30 --by Approver");
    assert_says(&desk.remarks(), &["not shown: 1 warning"]);
    assert!(!desk.remarks().contains("differ only in case"));
    assert_says(&desk.text("check --all --format csv"), &["differ only in case"]);

    desk.write("pay2.csv", pay(&PERIODS[6..]).replace("WCF,OPS", "WCF,ops"));
    assert_says(&desk.remarks(), &["\"ops\"", "not shown: 1 warning"]);
}

#[test]
fn filters_keep_entries_whole_and_balances_exact() {
    let desk = desk("", "");
    let expense = |options: &str| total_by(&desk.rows(&format!("generate {options}")), &["account"])["610000"];
    assert_eq!(expense("--fund wcf"), number("1000"));
    assert_eq!(expense("--cost-center LAB"), number("7000"), "the entries have OPS's lines too");
    assert_eq!(expense("--from 2025-11-15 --fund SAL --account 610000"), number("2800"));
    assert!(desk.rows("generate --account 610000").iter().all(|row| row["rule"] == "pay-earned"));

    assert_eq!(desk.fund_balances("--account 610000"), sums("SAL 610000 7000; WCF 610000 1000"));
    assert_eq!(desk.balances("--account 610000 --cost-center OPS"), sums("610000 6000"));
    assert_eq!(desk.balances("--account 610000 --cost-center OPS --cost-center LAB --fund SAL"), sums("610000 7000"));
    desk.done(&format!("{APPROVE} --through 2025-10-31"));
    assert_eq!(desk.balances("--posted --account 610000 --cost-center LAB"), sums("610000 800"));
}

#[test]
fn a_filter_that_matches_nothing_or_feeds_a_ledger_is_refused() {
    let desk = desk("", "");
    desk.refuses_to("generate --fund SAK", &["--fund", "\"SAL\""]);
    desk.refuses_to("balance --cost-center OSP", &["--cost-center", "OPS"]);
    desk.refuses_to("balance --account 61", &["--account", "610000"]);
    desk.refuses_to("worksheet --from 2026-11-01", &["--from", "2025-11-30"]);
    for line in [
        "generate --fund SAL --format oracle-ebs",
        "generate --from 2025-11-01 --format hledger",
        "balance --fund SAL --format gtas",
    ] {
        assert_eq!(desk.run(line).status.code(), Some(2), "{line}");
    }
}

#[test]
fn a_funds_worksheets_leave_out_the_other_funds() {
    let desk = Desk::example("agency");
    let text = desk.text("worksheet --fund LAB --from 2026-09-30");
    assert_says(&text, &["LAB / RESEARCH", "The totals are those of all funds"]);
    assert!(!text.contains("WCF") && !text.contains("FECA") && !text.contains("year to date: 2026-06-30"));
}

#[test]
fn the_quick_csv_has_the_bytes_of_the_shipped_template() {
    let desk = desk("dimensions = ['object_class', 'project']", "accrue = 'monthly'");
    let centers = ["=1+1", "\"a, \"\"b\"\"\"", "-5", "é\u{202e}x", "\"two\nlines\"", "A-1 b/c.d_e", ""];
    let rows = (0..400).map(|row| {
        format!("2025-10-18,SAL,{}{},none,{row}.05,{}\n", row / 7 % 2 * row, row % 2, centers[row % centers.len()])
    });
    let odd = centers.map(|center| format!("2025-11-01,WCF,{center},none,-7.00,P\n"));
    let headings = "period_end,fund,cost_center,retirement_code,basic_pay,project\n";
    desk.write("pay.csv", format!("{headings}{}{}", String::from_iter(rows), odd.concat()));
    desk.append("[export]\nfunds = { SAL = '+01' }\naccounts = { 610000 = '61,0' }");
    desk.done("templates journal.csv -o copy.tera");
    let is_same = |line: &str| {
        let quick = desk.text(&format!("{line} --format csv"));
        assert_eq!(quick, desk.text(&format!("{line} --format csv --template copy.tera")), "{line}");
        quick.lines().count()
    };
    assert!(is_same("generate") > 4_000, "enough lines to be written in several parts");
    desk.done(APPROVE);
    assert_eq!(is_same("review"), 1);
    desk.done("lock --through 2025-11-30 --by Approver");
    desk.edit_file("pay.csv", "-7.00", "-8.00");
    desk.done(APPROVE);
    assert!(["export --batch 2", "export --year 2026"].map(is_same).iter().all(|&lines| lines > 1));
}

#[test]
fn status_recalls_an_open_year_that_fails() {
    let desk = desk("strict = true", "");
    desk.edit("through = 2025-11-30", "through = 2026-10-31");
    assert_says(&item(&desk, "locked")["detail"], &["2026 is not yet locked", "`accrual` fails", "close --year 2026"]);
    let lock = "lock --through 2026-09-30 --by Approver";
    let refusal = desk.refuses_to(lock, &[]);
    assert_says(&Vec::from_iter(refusal.split_whitespace()).join(" "), &["close --year 2026"]);
    desk.done(&format!("{lock} --reason Closed"));
    assert_says(&item(&desk, "locked")["detail"], &["Not yet locked after 2026-09-30"]);
}

#[test]
fn a_warning_does_not_read_as_its_opposite() {
    let desk = desk("", "");
    assert_says(&desk.text("status"), &["Expected, but not found: Everything is approved"]);
    assert_eq!(item(&desk, "approved")["title"], "Everything is approved");
}

#[test]
fn entries_that_post_after_a_lock_are_not_called_pending_or_last_years() {
    let desk = desk("", "");
    desk.done("lock --through 2025-11-30 --by Approver");
    desk.done(APPROVE);
    let posted = item(&desk, "posted");
    assert_says(&posted["detail"], &["To do: check that the entries which post after a lock"]);
    assert!(!posted["detail"].contains("prior-year"));
}

#[test]
fn a_sign_off_of_posted_outlasts_the_balances() {
    let leave = |date: &str, amount: u32| format!("[[leave]]\ndate = {date}\nfund = 'SAL'\nliability = {amount}");
    let desk = Desk::with(&[FY2026, SAL, &leave("2026-09-30", 1000)]);
    desk.done(APPROVE);
    desk.done("lock --through 2026-09-30 --by Approver");
    desk.edit("= 1000", "= 1100").edit("through = 2026-09-30", "through = 2026-10-31").done(APPROVE);
    let october = item(&desk, "posted");
    assert_says(&october["detail"], &["prior-year adjustments are material"]);
    desk.append(&leave("2026-11-30", 1300)).edit("through = 2026-10-31", "through = 2026-11-30").done(APPROVE);
    assert_eq!(item(&desk, "posted")["finding"], october["finding"]);
    desk.edit("= 1100", "= 1150").done(APPROVE);
    assert_ne!(item(&desk, "posted")["finding"], october["finding"]);
}

#[test]
fn taking_accrue_out_withdraws_what_was_locked() {
    let desk = desk("", "accrue = 'monthly'");
    desk.done(APPROVE);
    desk.done("lock --through 2025-11-30 --by Approver");
    let remarks = desk.edit("accrue = 'monthly'", "").remarks();
    assert_says(&remarks, &["accrual at 2025-10-31, 1,600.00", "`accrue_from`"]);
    assert!(!remarks.contains("accrual at 2025-11-30"), "nothing was accrued then: {remarks}");
}

#[test]
fn a_period_in_thousands_is_not_called_missing() {
    let desk = desk("", "");
    let detail =
        &item(desk.edit_file("pay.csv", "11-15,SAL,OPS,none,1000", "11-15,SAL,OPS,none,1"), "pay-periods")["detail"];
    assert_says(detail, &["under half the usual size", "whole, and in dollars"]);
    assert!(!detail.contains("add their extracts"));
}

#[test]
fn an_employer_share_out_of_line_with_basic_pay() {
    let reasonable = |last: &str| {
        let rows = PERIODS[..5].iter().map(|end| format!("{end},SAL,none,1000,76.50,100\n"));
        let headings = "period_end,fund,retirement_code,basic_pay,agency_fica,agency_fehb\n";
        let desk =
            desk("", "").and("pay.csv", format!("{headings}{}2025-11-29,SAL,none,{last}\n", String::from_iter(rows)));
        item(&desk, "reasonable")
    };
    assert_eq!(reasonable("1000,229.50,40")["status"], "pass");
    assert_says(&reasonable("1100,765,100")["detail"], &["agency_fica", "2025-11-29 is 765.00", "would be 84.15"]);
    assert_says(&reasonable("1000,76.50,0")["detail"], &["agency_fehb", "is 0.00", "would be 100.00"]);
}
