//! Slips in CAS 412 and Oregon books.

use super::{doubts, expect, rewrite_rows};
use crate::support::{Desk, assert_says};

#[test]
fn a_plans_cost_funding_or_rate_far_from_the_one_before() {
    let book = || Desk::example("cas412");
    doubts(book().edit("\"46,500\"", "\"465,000\""), &["LEGACY's yearly cost", "469,000.00, over twice 48,000.00"]);
    doubts(book().edit("\"240,000\"", "\"24,000\""), &["EXECUTIVE's yearly funding", "under half of 237,000.00"]);
    doubts(book().edit("\"7%\"\nactual_return = \"8%\"", "\"70%\"\nactual_return = \"8%\""), &["assumed rate"]);
}

#[test]
fn a_deposit_far_from_the_one_before() {
    let desk = Desk::example("cas412");
    desk.edit("funded = \"240,000\"", "filing_date = 2027-10-15");
    for (date, amount) in [("2026-04-15", 120_000), ("2026-07-15", 12_000)] {
        desk.append(&format!(
            "[[cas412.deposit]]\nplan = 'EXECUTIVE'\nperiod = 2026-12-31\ndate = {date}\namount = {amount}"
        ));
    }
    expect(desk.edit("through = 2026-12-31", "through = 2026-06-30"), "reasonable", "pass", &[]);
    doubts(desk.edit("through = 2026-06-30", "through = 2026-07-31"), &["deposit of 2026-07-15 is 12,000.00"]);
}

#[test]
fn a_period_typed_again_with_another_day() {
    let desk = Desk::example("cas412");
    desk.append("[[cas412.period]]\nplan = 'LEGACY'\nend = 2027-01-30\nbenefits = '46,500'");
    assert_says(&desk.remarks(), &["under a month apart, on 2026-12-31 (book.toml, line"]);
    assert!(!desk.edit("2027-01-30", "2027-01-31").remarks().contains("short-period"));
}

#[test]
fn an_oregon_year_without_june() {
    let desk = Desk::unproved_example("oregon-pers");
    rewrite_rows(&desk, "payroll.csv", |row| (!row.contains("2026-06-30")).then(|| row.to_owned()));
    expect(&desk, "pay-dates", "fail", &["the usual spacing puts one on 2026-06-30"]);
    expect(desk.edit("through = 2026-06-30", "through = 2026-06-29"), "pay-dates", "pass", &["11 pay dates"]);
}

#[test]
fn an_oregon_rate_or_payroll_far_from_the_one_before() {
    let desk = Desk::example("oregon-pers");
    desk.append(
        "[[pers.rates]]\nfrom = 2023-07-01\ntier_normal_cost = '1.5%'\ntier_ual = '7%'\nopsrp_general = '9%'\n\
         opsrp_police_fire = '14%'",
    );
    doubts(&desk, &["`tier_normal_cost` from 2025-07-01 is 16", "over twice 1.5"]);
    expect(desk.edit("'1.5%'", "'15%'"), "reasonable", "pass", &[]);
    desk.append("[[pers.payroll]]\npay_date = 2026-05-15\nfund = 'WATER'\ntier = '50,000'");
    desk.append("[[pers.payroll]]\npay_date = 2026-06-15\nfund = 'WATER'\ntier = '5,000,000'");
    doubts(&desk, &["What is due for pay date 2026-06-15", "over twice"]);
}
