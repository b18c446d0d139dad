//! Funds that have expired: back pay, refunds, the true-up and cancellation.

use crate::support::*;

const APPROVE: &str = "approve --by Approver";
const FUNDS: &str = "[[fund]]\nid = 'SAL26'\ntas = '999-2026/2026-0100-000'\nsuccessor = 'SAL27'\n\
                     [[fund]]\nid = 'SAL27'\ntas = '999-2027/2027-0100-000'\n";
const TRUE_UP: &str = "straddling = 'split'\ntrue_up_from = 2026-10-01\n";
const ACCRUAL: &str = "[[accrual]]\ndate = 2026-09-30\n";

/// From "2026-09-05 SAL26 40000; 2026-09-19 SAL26 41000".
fn pay(periods: &str) -> String {
    let rows = periods.split("; ").map(|period| format!("none,{}\n", period.replace(' ', ",")));
    "retirement_code,period_end,fund,basic_pay\n".to_owned() + &rows.collect::<String>()
}

/// The year is approved and locked, and the book runs through October.
fn in_october(book: &[&str], extract: String) -> Desk {
    let desk = Desk::with(book).and("pay.csv", extract);
    desk.done(APPROVE);
    desk.done("lock --through 2026-09-30 --by Approver");
    desk.edit("through = 2026-09-30", "through = 2026-10-31");
    desk
}

fn keeping_late_pay(through: &str, periods: &str) -> Desk {
    let desk = Desk::with(&[FY2026, FUNDS, PAYROLL]).and("pay.csv", pay(periods));
    desk.edit("through = 2026-09-30", &format!("through = {through}"));
    desk.edit("successor = 'SAL27'", "successor = 'SAL27'\nlate_pay = true");
    desk
}

fn pending(desk: &Desk) -> Sums {
    total_by(&desk.rows("review"), &["account"])
}

fn item(desk: &Desk, id: &str) -> Row {
    csv_rows(&desk.run("status --format csv").stdout).into_iter().find(|row| row["item"] == id).unwrap()
}

#[test]
fn back_pay_in_an_expired_fund_is_not_accrued() {
    let desk =
        keeping_late_pay("2026-11-30", "2026-11-14 SAL27 100000; 2026-11-28 SAL27 100000; 2026-11-28 SAL26 20000");
    desk.append("[[accrual]]\ndate = 2026-11-30");
    assert_includes(&desk.posted_by("accrual"), "610000 10,000");
}

#[test]
fn what_an_expired_fund_keeps_is_listed_largest_first() {
    let desk = keeping_late_pay("2026-11-30", "2026-11-14 SAL27 100000; 2026-11-14 SAL26 900; 2026-11-28 SAL26 100000");
    let said = String::from_utf8(desk.run("status --format csv").stdout).unwrap();
    assert_says(
        &said,
        &[
            "reasonable,warn,\"Fund SAL26, which has expired, keeps gross pay of 100,000.00 for the period ending 2026-11-28. \
           Fund SAL26, which has expired, keeps gross pay of 900.00 for the period ending 2026-11-14",
        ],
    );
}

#[test]
fn pay_that_comes_back_in_a_later_year_is_a_refund() {
    let desk = in_october(&[FY2026, FUNDS, PAYROLL], pay("2026-08-22 SAL26 100000; 2026-09-05 SAL26 100000"));
    desk.write("pay-back.csv", pay("2026-08-22 SAL26 -5000"));
    assert_includes(&pending(&desk), "101000 5000; 465000 -5000; 497200 5000; 497100 0; 490100 0; 490200 0");
    desk.done(APPROVE);
    desk.done("review --check");
    assert_includes(&desk.balances("--posted --post-closing"), "497200 0; 420100 -195,000");
}

#[test]
fn pay_that_was_still_owed_at_the_years_end_is_no_refund() {
    let desk = in_october(&[FY2026, FUNDS, PAYROLL], pay("2026-09-05 SAL26 100000; 2026-09-19 SAL26 100000"));
    desk.write("pay-back.csv", pay("2026-09-05 SAL26 -700; 2026-09-19 SAL26 -5000"));
    assert_includes(&pending(&desk), "497200 700; 497100 5000; 490200 -95,000");
}

#[test]
fn a_payment_whose_date_is_corrected_is_a_refund_only_as_far_as_its_cost_falls() {
    let extract =
        |row: &str| format!("retirement_code,fund,period_end,pay_date,basic_pay\nnone,SAL26,2026-09-05,{row}\n");
    let desk = in_october(&[FY2026, FUNDS, "[payroll]\nfiles = ['pay.csv']"], extract("2026-09-17,100000"));
    desk.write("pay.csv", extract("2026-09-18,100000"));
    assert_eq!(pending(&desk), sums(""));
    desk.write("pay.csv", extract("2026-09-18,97000"));
    assert_includes(&pending(&desk), "497200 3000; 497100 0; 490100 0; 490200 0");
    desk.done(APPROVE);
    desk.done("review --check");
}

#[test]
fn a_refund_may_bear_the_day_on_which_it_was_collected() {
    let extract = |rows: &str| format!("retirement_code,period_end,pay_date,basic_pay\n{rows}");
    let refunded = "497200 1500; 497100 0; 490100 0";
    for is_collected_later in [false, true] {
        let book = [FY2026, SAL, "[payroll]\nfiles = ['pay*.csv']"];
        let desk = in_october(&book, extract("none,2026-08-22,2026-09-03,100000\n"));
        desk.write("pay-2.csv", extract("none,2026-10-31,2026-11-12,100000\nnone,2026-08-22,2026-11-12,-1500\n"));
        if is_collected_later {
            desk.done(APPROVE);
            assert_includes(&desk.balances("--posted"), "497100 1500; 497200 0");
        }
        desk.edit("through = 2026-10-31", "through = 2026-11-30").done(APPROVE);
        assert_includes(&desk.balances("--posted"), &format!("{refunded}; 490200 -100,000"));
        // The rest of that day's payment is corrected as usual.
        desk.edit_file("pay-2.csv", ",100000", ",99000").done(APPROVE);
        assert_includes(&desk.balances("--posted"), &format!("{refunded}; 490200 -99,000"));
        desk.done("review --check");
    }
}

#[test]
fn back_pay_that_is_taken_back_is_a_refund_once_it_is_collected() {
    let desk = keeping_late_pay("2026-11-20", "2026-11-14 SAL27 100000; 2026-11-14 SAL26 -900");
    assert_includes(&desk.fund_balances(""), "SAL26 497100 900; SAL26 497200 0");
    let collected = desk.fund_balances("--through 2026-11-30");
    assert_includes(&collected, "SAL26 497100 0; SAL26 497200 900; SAL26 490100 0; SAL26 490200 0");
}

#[test]
fn back_pay_that_is_taken_back_in_one_year_and_collected_in_the_next_is_a_refund() {
    let desk = keeping_late_pay("2027-10-31", "2027-09-25 SAL27 100000; 2027-09-25 SAL26 -500");
    assert_includes(&desk.fund_balances(""), "SAL26 497200 500; SAL26 497100 0; SAL26 490100 0; SAL26 490200 0");
}

#[test]
fn a_cancelled_fund_is_warned_of() {
    let desk = keeping_late_pay("2031-12-31", "2031-09-06 SAL26 700");
    assert!(!desk.remarks().contains("cancelled-fund"));
    desk.done(APPROVE);
    desk.done("lock --through 2031-10-31 --by Approver");
    desk.write("pay-found.csv", pay("2031-08-23 SAL26 55"));
    assert_says(&desk.remarks_on("review"), &["warning[cancelled-fund]", "cost of 55.00", "cancelled on 2031-09-30"]);
    desk.write("pay-found.csv", pay("2031-11-15 SAL26 1250"));
    assert_says(&desk.remarks(), &["warning[cancelled-fund]", "gross pay of 1,250.00"]);
}

#[test]
fn an_accrual_is_trued_up_when_its_last_period_is_earned() {
    let desk = in_october(&[FY2026, FUNDS, PAYROLL, TRUE_UP, ACCRUAL], pay("2026-09-19 SAL26 100000"));
    assert_eq!(desk.posted_by("true-up"), sums(""));
    desk.write("pay-october.csv", pay("2026-10-03 SAL26 90000"));
    assert_eq!(desk.posted_by("true-up"), sums("497100 8000; 490100 -8000"));
    assert_includes(&desk.figures(""), "SAL26.actual 72,000; SAL26.accrued 80,000; SAL26.difference -8,000");
    desk.write("pay-october.csv", pay("2026-10-03 SAL27 110000; 2026-10-17 SAL27 110000"));
    desk.done(APPROVE);
    assert_includes(&desk.fund_balances("--posted"), "SAL26 498100 -8000; SAL26 490100 8000; SAL26 497100 0");
    assert_includes(&desk.fund_balances("--posted --post-closing"), "SAL26 498100 0; SAL26 490100 0");
    for id in ["appropriations-used", "abnormal-balances", "payables"] {
        assert_eq!(item(&desk, id)["status"], "pass", "{id}");
    }
}

#[test]
fn a_true_up_waits_for_a_late_extract_and_holds_the_employers_shares() {
    let extract = |rows: &str| format!("retirement_code,fund,period_end,basic_pay,agency_fehb\n{rows}");
    let book = [FY2026, "dimensions = ['object_class']", FUNDS, PAYROLL, TRUE_UP, ACCRUAL];
    let desk = in_october(&book, extract("none,SAL26,2026-09-05,100000,10000\n"));
    desk.write("pay-october.csv", extract("none,SAL26,2026-10-03,100000,10000\n"));
    assert_eq!(desk.posted_by("true-up"), sums(""));
    // 198,000 was accrued, and the days cost 119,900 + 88,000.
    desk.write("pay-september.csv", extract("none,SAL26,2026-09-19,109000,10900\n"));
    let lines = desk.rows("generate");
    let by_class = total_by(lines.iter().filter(|row| row["rule"] == "true-up"), &["date", "account", "object_class"]);
    let wanted = "2026-10-03 490100 1110 9000; 2026-10-03 490100 1210 900; \
                  2026-10-03 498100 1110 -9000; 2026-10-03 498100 1210 -900";
    assert_eq!(by_class, sums(wanted));
}

#[test]
fn pay_that_changes_a_true_up_after_its_year_is_adjusted_once() {
    let periods = pay("2026-09-19 SAL26 100000; 2026-10-03 SAL26 90000");
    let desk = in_october(&[FY2026, FUNDS, PAYROLL, TRUE_UP, ACCRUAL], periods);
    desk.edit("through = 2026-10-31", "through = 2027-10-31").done(APPROVE);
    desk.done("lock --through 2027-09-30 --by Approver");
    desk.write("pay-found.csv", pay("2026-10-03 SAL26 1000"));
    desk.done(APPROVE);
    desk.done("review --check");
    assert_includes(&desk.fund_balances("--posted"), "SAL26 498100 -800; SAL26 490100 800; SAL26 497100 0");
}

#[test]
fn a_true_up_leaves_earlier_funds_alone_and_needs_the_split() {
    let periods = pay("2026-09-19 SAL26 100000; 2026-10-03 SAL26 90000");
    let desk = in_october(&[FY2026, FUNDS, PAYROLL, TRUE_UP, ACCRUAL], periods);
    assert_eq!(desk.edit("2026-10-01", "2026-10-02").posted_by("true-up"), sums(""));
    desk.edit("straddling = 'split'", "").refuses(&["true_up_from", "add straddling = \"split\""]);
}

#[test]
fn a_fund_with_two_sources_is_trued_up_whole_or_not_at_all() {
    let source = |name: &str| format!("[[payroll]]\nname = '{name}'\nfiles = ['{name}.csv']\npay_lag_days = 12\n");
    let desk = Desk::with(&[FY2026, FUNDS, ACCRUAL, &source("a"), TRUE_UP, &source("b")])
        .and("a.csv", pay("2026-09-19 SAL26 100000; 2026-10-03 SAL26 90000"))
        .and("b.csv", pay("2026-09-26 SAL26 20000; 2026-10-10 SAL26 30000"));
    assert_says(&desk.edit("through = 2026-09-30", "through = 2026-10-31").remarks(), &["warning[true-up]", "\"b\""]);
    // 80,000 + 6,000 was accrued, and the days cost 72,000 + 9,000.
    assert_eq!(desk.append(TRUE_UP).posted_by("true-up"), sums("497100 5000; 490100 -5000"));
}
