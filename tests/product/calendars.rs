//! Payroll as it is run: several sources and calendars, salaries, accruals, and the checklist's items on them.

use crate::checklist::expect;
use crate::support::*;

const FUNDS: &str = "[[fund]]\nid = 'SAL'\n[[fund]]\nid = 'LAB'\n";
const ACCRUAL: &str = "[[accrual]]\ndate = 2026-09-30\n";
const OWN: &str = "[[accrual]]\ndate = 2026-09-30\nfund = 'LAB'\namounts = { gross = 7000 }\n";
const HEADINGS: &str = "fund,retirement_code,period_end,basic_pay\n";
const OREGON: &str = "[book]\nname = 'City'\nrules = 'oregon-pers'\nfirst_year = 2026\nthrough = 2026-06-30\n\
    preparer = 'A. Preparer'\n[[pers.rates]]\nfrom = 2025-07-01\ntier_normal_cost = '10%'\ntier_ual = '5%'\n\
    iap = 'withheld'\n";
/// Each month's last weekday.
const PAYDAYS: &str = "2025-07-31 2025-08-29 2025-09-30 2025-10-31 2025-11-28 2025-12-31 2026-01-30 2026-02-27 \
    2026-03-31 2026-04-30 2026-05-29 2026-06-30";

fn source(name: &str, keys: &str) -> String {
    format!("[[payroll]]\nname = '{name}'\nfiles = ['{name}*.csv']\npay_lag_days = 3\n{keys}\n")
}

fn every(days: u64, times: u64, last: &str) -> Vec<String> {
    let last: chrono::NaiveDate = last.parse().unwrap();
    (0..times).rev().map(|back| (last - chrono::Days::new(back * days)).to_string()).collect()
}

fn biweekly() -> Vec<String> {
    every(14, 26, "2026-09-19")
}

fn weekly() -> Vec<String> {
    every(7, 52, "2026-09-26")
}

fn rows(fund: &str, ends: &[impl AsRef<str>], amount: u32) -> String {
    ends.iter().map(|end| format!("{fund},4,{},{amount}\n", end.as_ref())).collect()
}

fn pay(fund: &str, ends: &[impl AsRef<str>], amount: u32) -> String {
    HEADINGS.to_owned() + &rows(fund, ends, amount)
}

/// A year of 40,000 a period in SAL, with these rows besides.
fn agency(more: &str) -> Desk {
    Desk::with(&[FY2026, FUNDS, &source("a", ""), ACCRUAL]).and("a.csv", pay("SAL", &biweekly(), 40_000) + more)
}

fn lock(desk: &Desk, through: &str, then: &str) {
    desk.done("approve --by Approver");
    desk.done(&format!("lock --through {through} --by Approver"));
    desk.edit(&format!("through = {through}"), &format!("through = {then}"));
}

/// Salary expense, by date and fund.
fn expense(desk: &Desk, command: &str, rule: &str) -> Sums {
    let rows = desk.rows(command);
    total_by(rows.iter().filter(|row| row["rule"] == rule && row["account"] == "610000"), &["date", "fund"])
}

fn accrued(desk: &Desk) -> Sums {
    expense(desk, "generate", "accrual")
}

#[track_caller]
fn assert_quiet(desk: &Desk) {
    let said = desk.remarks();
    assert!(!said.contains("warning"), "{said}");
}

fn salaries(employee: u32, pay_dates: &[impl AsRef<str>]) -> String {
    let rows = pay_dates.iter().map(|date| format!("{employee},{},tier,60000\n", date.as_ref()));
    "employee_id,pay_date,retirement_code,annual_salary\n".to_owned() + &rows.collect::<String>()
}

#[test]
fn each_calendar_accrues_its_own_share_of_weekdays() {
    let cases = [
        ("weekly", ["2026-05-30", "2026-06-06"], "13,200"),       // 3 of 5
        ("biweekly", ["2026-05-16", "2026-05-30"], "17,600"),     // 8 of 10
        ("semi-monthly", ["2026-05-15", "2026-05-31"], "16,000"), // 8 of 11
        ("monthly", ["2026-04-30", "2026-05-31"], "8,000"),       // 8 of 22
    ];
    for (frequency, ends, amount) in cases {
        let payroll = source("a", &format!("frequency = '{frequency}'"));
        let desk = Desk::with(&[FY2026, FUNDS, &payroll, "[[accrual]]\ndate = 2026-06-10"]);
        desk.write("a.csv", pay("SAL", &ends, 22_000));
        assert_eq!(accrued(&desk), sums(&format!("2026-06-10 SAL {amount}")), "{frequency}");
        assert_quiet(&desk);
    }
}

#[test]
fn off_cycle_runs_and_awards_post_but_are_not_accrued() {
    let desk = agency(&(rows("SAL", &["2026-09-22"], 100) + &rows("SAL", &["2026-09-25"], 250)));
    desk.write("a-award.csv", "fund,retirement_code,period_end,basic_pay,one_time_pay\nSAL,4,2026-09-19,0,15000\n");
    assert_eq!(accrued(&desk), sums("2026-09-30 SAL 32,000"));
    assert_includes(&desk.balances(""), "610000 1,087,350");
    for id in ["pay-periods", "accrual", "accrual-reversal", "payables"] {
        expect(&desk, id, "pass", &[]);
    }

    desk.edit_file("a-award.csv", "one_time_pay", "other_pay");
    expect(&desk, "accrual", "warn", &["55,000.00", "40,000.00", "one_time_pay"]);
    assert_eq!(accrued(desk.append("base = 2026-09-25")), sums("2026-09-30 SAL 75"));
    expect(&desk, "accrual", "warn", &["off-cycle period ending 2026-09-25"]);
}

#[test]
fn a_fund_that_the_base_lacks_is_a_warning_until_it_has_its_own_amounts() {
    let desk = agency(&rows("LAB", &biweekly()[..25], 1_000));
    expect(&desk, "accrual", "warn", &["fund LAB", "1,000.00"]);
    expect(&desk, "pay-periods", "warn", &["fund LAB has no pay", "2026-09-19"]);
    assert_eq!(accrued(desk.append(OWN)), sums("2026-09-30 LAB 7,000; 2026-09-30 SAL 32,000"));
    expect(&desk, "accrual", "pass", &["39,000.00"]);
}

#[test]
fn a_payroll_on_the_wrong_calendar_does_not_pass() {
    let desk = agency("").and("a.csv", pay("SAL", &weekly(), 40_000));
    assert_says(&desk.remarks(), &["warning[off-cycle]", "7 days apart", "frequency = \"weekly\""]);
    expect(&desk, "accrual", "warn", &["off-cycle", "`frequency`"]);
    expect(&desk, "pay-periods", "warn", &["off its biweekly calendar"]);
    desk.edit("name = 'a'", "name = 'a'\nfrequency = 'weekly'");
    assert_eq!(accrued(&desk), sums("2026-09-30 SAL 24,000"));
    expect(&desk, "accrual", "pass", &["60%"]);
    expect(&desk, "pay-periods", "pass", &["52 pay periods"]);
}

#[test]
fn month_ends_with_no_frequency_follow_the_months_with_a_warning() {
    let desk = Desk::with(&[FY2026, FUNDS, &source("a", ""), "[[accrual]]\ndate = 2026-06-10"]);
    desk.write("a.csv", pay("SAL", &["2026-03-31", "2026-04-30", "2026-05-31"], 22_000));
    assert_eq!(accrued(&desk), sums("2026-06-10 SAL 8,000"));
    assert_says(&desk.remarks(), &["frequency = \"monthly\""]);
}

#[test]
fn a_provider_that_has_ended_needs_its_last_day() {
    let desk = Desk::with(&[FY2026, FUNDS, &source("a", "until = 2026-03-21"), &source("b", ""), ACCRUAL]);
    desk.write("a.csv", pay("SAL", &biweekly()[..13], 40_000));
    desk.write("b.csv", pay("SAL", &biweekly()[13..], 41_000));
    assert_eq!(accrued(&desk), sums("2026-09-30 SAL 32,800"));
    assert_quiet(&desk);
    expect(&desk, "pay-periods", "pass", &[]);

    // Three days that were worked and never paid.
    assert_eq!(accrued(desk.edit("until = 2026-03-21", "until = 2026-03-25")), sums("2026-09-30 SAL 44,800"));
    desk.edit("until = 2026-03-25", "");
    expect(&desk, "accrual", "warn", &["1380%", "`until`"]);
    expect(&desk, "pay-periods", "fail", &["2026-04-04"]);
}

#[test]
fn pay_that_goes_on_after_until_is_a_warning() {
    let desk = agency("");
    desk.edit("name = 'a'", "name = 'a'\nuntil = 2026-03-21");
    assert_says(&desk.remarks(), &["warning[pay-after-until]", "2026-09-19"]);
    expect(&desk, "pay-periods", "warn", &["begins after `until`"]);
    assert_quiet(&desk.and("a.csv", pay("SAL", &biweekly()[..13], 40_000) + "SAL,4,2026-04-18,300\n"));
}

#[test]
fn a_source_that_its_provider_posts_needs_its_own_base() {
    let desk = agency("").and("b.csv", pay("LAB", &biweekly(), 10_000));
    desk.append(&source("b", "post = false")).refuses(&["needs a `base`", "source = \"b\""]);
    desk.append(ACCRUAL).append("source = 'b'\nbase = 2026-09-05");
    assert_eq!(accrued(&desk), sums("2026-09-30 LAB 18,000; 2026-09-30 SAL 32,000"));
    assert_includes(&desk.fund_balances(""), "LAB 610000 18,000; SAL 610000 1,072,000");
}

#[test]
fn each_sources_late_extract_is_what_the_locked_accrual_stood_for() {
    let desk = Desk::with(&[FY2026, FUNDS, &source("a", ""), &source("b", "frequency = 'weekly'"), ACCRUAL]);
    desk.write("book.toml", desk.read("book.toml").replace("pay_lag_days = 3", "pay_lag_days = 12"));
    desk.write("a.csv", pay("SAL", &biweekly()[..25], 40_000));
    desk.write("b.csv", pay("LAB", &weekly()[..51], 5_000));
    lock(&desk, "2026-09-30", "2026-10-31");
    desk.write("a-late.csv", pay("SAL", &["2026-09-19"], 42_000));
    desk.write("b-late.csv", pay("LAB", &["2026-09-26"], 5_100));
    assert_eq!(accrued(&desk), sums("2026-09-30 LAB 8,000; 2026-09-30 SAL 72,000"));
    assert_eq!(expense(&desk, "review", "pay-earned"), sums("2026-10-01 LAB 5,100; 2026-10-01 SAL 42,000"));
    assert!(!desk.text("review").contains("prior-year adjustment"));
    expect(&desk, "payables", "pass", &[]);
}

#[test]
fn own_amounts_accrue_only_their_fund() {
    let desk = agency(&rows("LAB", &biweekly(), 10_000));
    assert_eq!(accrued(desk.edit(ACCRUAL, OWN)), sums("2026-09-30 LAB 7,000"));
    expect(&desk, "accrual", "fail", &["nothing is accrued for SAL"]);
    desk.append(OWN).refuses(&["already given"]);
}

#[test]
fn own_amounts_are_added_edited_and_deleted_after_a_lock() {
    let desk = agency(&rows("LAB", &biweekly(), 10_000));
    lock(&desk, "2026-09-30", "2026-10-31");
    let edits = [
        (ACCRUAL.to_owned(), format!("{ACCRUAL}{OWN}"), "-1,000"),
        ("7000".to_owned(), "7600".to_owned(), "600"),
        (OWN.replace("7000", "7600"), String::new(), "400"),
    ];
    for (old, new, change) in edits {
        assert_eq!(expense(desk.edit(&old, &new), "review", "accrual"), sums(&format!("2026-10-01 LAB {change}")));
        desk.done("approve --by Approver");
        assert_includes(&desk.balances(""), "221000 0");
    }
}

#[test]
fn an_opening_accrual_is_reversed_from_its_amounts() {
    let desk = agency("");
    desk.append("[[opening]]\nfund = 'SAL'\naccount = '221000'\ncredit = 28000");
    desk.append("[[opening]]\nfund = 'SAL'\naccount = '101000'\ndebit = 28000");
    expect(&desk, "payables", "fail", &["records 60,000.00 and owes 32,000.00"]);
    desk.append("[[accrual]]\ndate = 2025-09-30\nfund = 'SAL'\namounts = { gross = 28000 }");
    assert_eq!(expense(&desk, "generate", "accrual-reversal"), sums("2025-10-01 SAL -28,000"));
    expect(&desk, "payables", "pass", &["32,000.00"]);
}

#[test]
fn salaries_are_paid_by_the_calendar_or_by_hours() {
    // 104,350 is 50.00 an hour.
    let file = "employee_id,fund,retirement_code,period_end,annual_salary,Hrs\n1,SAL,4,2026-05-31,104350,60\n";
    let cases = [
        ("", "4,000"),
        ("frequency = 'weekly'", "2,000"),
        ("frequency = 'semi-monthly'", "4,347.92"),
        ("frequency = 'monthly'", "8,695.83"),
        ("columns = { hours = 'Hrs' }", "3,000"),
    ];
    for (keys, amount) in cases {
        let desk = Desk::with(&[FY2026, FUNDS, &source("a", keys)]).and("a.csv", file);
        assert_includes(&desk.balances(""), &format!("610000 {amount}"));
    }
    let twice = format!("{file}1,SAL,4,2026-05-31,110000,20\n");
    assert_says(&Desk::with(&[FY2026, FUNDS, &source("a", "")]).and("a.csv", twice).remarks(), &["two salary rows"]);
}

#[test]
fn head_counts_add_each_sources_regular_periods() {
    let enrolled = |ids: &[u32], ends: &[&str]| {
        let rows = ends.iter().flat_map(|end| ids.iter().map(move |id| format!("{id},SAL,4,{end},1000,Y\n")));
        "employee_id,fund,retirement_code,period_end,basic_pay,fehb_enrolled\n".to_owned() + &rows.collect::<String>()
    };
    let imputed = "[imputed]\nfrequency = 'annual'\nprograms = ['fehb']\n\
                   [[factors]]\nyear = 2026\nsource = 'Invented'\nfehb = 1000";
    let desk = Desk::with(&[FY2026, FUNDS, &source("a", ""), &source("b", "frequency = 'monthly'"), imputed]);
    let off_cycle = "1,SAL,4,2026-09-25,10,Y\n";
    desk.write("a.csv", enrolled(&[1, 2, 3], &["2025-09-20", "2026-03-21", "2026-09-19"]) + off_cycle);
    desk.write("b.csv", enrolled(&[7, 8], &["2025-09-30", "2026-03-31", "2026-09-30"]));
    assert_includes(&desk.figures(""), "fehb.enrollment 5; fehb.service_cost 5,000");
}

#[test]
fn oregon_salaries_need_the_right_frequency_and_may_be_paid_before_a_weekend() {
    let desk = Desk::with(&[OREGON, "[payroll]\nfiles = ['a.csv']"]);
    desk.write("a.csv", salaries(1, &Vec::from_iter(PAYDAYS.split(' '))));
    desk.refuses(&["no `frequency`"]);
    expect(desk.append("frequency = 'biweekly'"), "pay-dates", "warn", &["off its calendar", "`frequency`"]);
    assert_includes(&desk.edit("biweekly", "monthly").balances(""), "5210 6,000; 5211 3,000");
    assert_quiet(&desk);
    expect(&desk, "pay-dates", "pass", &["12 pay dates"]);
}

#[test]
fn one_oregon_source_does_not_hide_a_gap_in_another() {
    let desk = Desk::with(&[OREGON, &source("a", "frequency = 'monthly'"), &source("b", "frequency = 'biweekly'")]);
    desk.write("book.toml", desk.read("book.toml").replace("pay_lag_days = 3", ""));
    desk.write("a.csv", salaries(1, &Vec::from_iter(PAYDAYS.split(' '))));
    desk.write("b.csv", salaries(2, &every(14, 26, "2026-06-26")));
    expect(&desk, "pay-dates", "pass", &[]);
    desk.edit_file("a.csv", "1,2025-11-28,tier,60000\n", "");
    expect(&desk, "pay-dates", "fail", &["2025-10-31 to 2025-12-31 of payroll \"a\""]);
}

#[test]
fn a_locked_oregon_accrual_stands_until_it_is_remeasured() {
    let desk = Desk::with(&[OREGON, "[[pers.payroll]]\nperiod_end = 2026-06-30\npay_date = 2026-07-05\ntier = 100000"]);
    let accrual = |command: &str| {
        total_by(desk.rows(command).iter().filter(|row| row["rule"] == "pers-unpaid-pay"), &["date", "account"])
    };
    expect(&desk, "accrual", "warn", &["2026-07-05", "not accrued"]);
    expect(desk.append("[[accrual]]\ndate = 2026-06-30"), "accrual", "pass", &["15,000.00"]);
    expect(&desk, "payable", "pass", &["15,000.00"]);
    lock(&desk, "2026-06-30", "2026-07-31");
    desk.edit("100000", "110000");
    assert_eq!(accrual("generate"), sums("2026-06-30 5210 10,000; 2026-06-30 5211 5,000; 2026-06-30 2150 -15,000"));
    desk.append("remeasure = true");
    assert_eq!(accrual("review"), sums("2026-07-01 5210 1,000; 2026-07-01 5211 500; 2026-07-01 2150 -1,500"));
    // 15% of the pay, and the 6% that was withheld.
    assert_includes(&desk.balances(""), "2150 -23,100");
}

#[test]
fn a_fund_that_is_always_paid_a_day_later_is_accrued_too() {
    let extract = "period_end,pay_date,fund,retirement_code,basic_pay\n\
                   2026-09-19,2026-10-01,SAL,none,100000\n\
                   2026-09-19,2026-10-02,LAB,none,40000\n\
                   2026-09-19,2026-10-02,SAL,none,900\n\
                   2026-09-19,2026-10-09,LAB,none,500\n";
    let book =
        [FY2026, SAL, "[[fund]]\nid = 'LAB'", "[payroll]\nfiles = ['pay.csv']", "[[accrual]]\ndate = 2026-09-30"];
    let lines = Desk::with(&book).and("pay.csv", extract).rows("generate");
    let accrued = total_by(lines.iter().filter(|row| row["rule"] == "accrual"), &["fund", "account"]);
    assert_includes(&accrued, "SAL 610000 80,000; LAB 610000 32,000");
}
