//! `fedjournal next`.

use crate::support::*;

const BOOK: &str = "[book]\r\nname = 'A'\r\npreparer = 'P'\r\nfirst_year = 2026\r\nthrough = 2026-09-30  # move it\r\n\r\n\
    [[fund]]\r\nid = 'SAL26'\r\ntas = '999-2026/2026-0100-000'\r\n\r\n\
    [payroll]\r\nfiles = ['pay*.csv']\r\npay_lag_days = 12\r\n\r\n\
    [[event]]\r\nkind = 'appropriation'\r\ndate = 2025-10-01\r\namounts.amount = '777,000'\r\n\r\n\
    [[leave]]\r\ndate = 2026-09-30\r\nliability = 500\r\n\r\n[export.funds]\r\nSAL26 = 'S26'\r\n";
const PAY: &str = "period_end,retirement_code,basic_pay\n2026-09-19,none,1000\n";

#[test]
fn a_new_year_gets_its_fund_and_no_figure_and_no_approved_entry_changes() {
    let desk = Desk::with(&[BOOK]).and("pay.csv", PAY);
    desk.done("approve --by B");
    desk.write("pay2.csv", PAY.replace("2026-09-19", "2026-10-17").replace("1000", "1100"));
    let said = desk.text("next");
    assert_says(
        &said,
        &["to 2026-10-31", "SAL27 succeeds SAL26", "Fund SAL27: add its appropriation", "[export.funds]"],
    );
    let book = desk.read("book.toml");
    assert_says(&book, &["through = 2026-10-31  # move it\r\n", "tas = \"999-2027/2027-0100-000\"\r\n"]);
    assert_eq!(book.matches("777,000").count(), 1);
    desk.done("review --check --through 2026-09-30");
    assert_includes(&desk.fund_balances(""), "SAL27 222000 -500; SAL26 222000 0; SAL27 610000 1100");
    assert!(!desk.remarks().contains("expired-fund"));
    assert_says(&desk.remarks_on("next"), &["warning[unapproved]", "through 2026-10-31"]);
    assert_eq!(desk.read("book.toml"), book.replace("2026-10-31", "2026-11-30"));
}

#[test]
fn files_may_already_name_the_new_fund_but_any_other_error_changes_nothing() {
    let pay = "period_end,fund,retirement_code,basic_pay\n2026-10-17,SAL27,none,lots\n";
    let desk = Desk::with(&[BOOK]).and("pay.csv", pay);
    let before = desk.read("book.toml");
    desk.refuses_to("next", &["pay.csv", "row 2"]);
    assert_eq!(desk.read("book.toml"), before);
    desk.edit_file("pay.csv", "lots", "900").done("next");
    assert_includes(&desk.fund_balances(""), "SAL27 610000 900");
}

#[test]
fn a_fund_that_she_has_added_already_becomes_the_successor() {
    let funds = "[[fund]]\nid = 'OLD'\ntas = '999-2026/2026-0100'\n[[fund]]\nid = 'NEW'\ntas = '999-2027/2027-0100'\n\
        [[fund]]\nid = 'TWO'\ntas = '999-2025/2026-0200'\n";
    let desk = Desk::with(&[FY2026, funds]);
    desk.done("next");
    let book = desk.read("book.toml");
    assert_eq!((book.matches("[[fund]]").count(), book.matches("successor = \"NEW\"").count()), (3, 1));
}

#[test]
fn a_day_within_a_month_moves_to_that_months_end() {
    let desk = Desk::with(&[&FY2026.replace("09-30", "02-14"), SAL]);
    assert_says(&desk.text("next"), &["from 2026-02-14 to 2026-02-28"]);
}
