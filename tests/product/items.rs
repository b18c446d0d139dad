//! The checklist's items on CAS 412, imputed cost, the ledger, approval and sign-offs: each passes, and then one
//! mistake stops it from passing.

use crate::checklist::{expect, stray};
use crate::support::*;

const OPM: &str = ", party = 'opm'";

#[track_caller]
fn passing(example: &str, item: &str) -> Desk {
    let desk = Desk::example(example);
    expect(&desk, item, "pass", &[]);
    desk
}

#[test]
fn a_plan_without_a_period_in_the_year_fails() {
    let desk = passing("cas412", "periods");
    desk.edit("plan = \"SALARIED\"\nend = 2026", "plan = \"SALARIED\"\nend = 2027");
    expect(&desk, "periods", "fail", &["SALARIED"]);
}

#[test]
fn a_balance_left_without_its_rate_is_a_warning() {
    let desk = passing("cas412", "carry-rates");
    expect(desk.edit("actual_return = \"8%\"", ""), "carry-rates", "warn", &["prepayment credit of plan SALARIED"]);
}

#[test]
fn a_posting_outside_the_roll_forwards_fails() {
    let desk = passing("cas412", "roll-forwards");
    desk.append(&stray("accrued_pension_cost", "cash", "", "GENERAL"));
    expect(&desk, "roll-forwards", "fail", &["-5.00 (roll-forward 0.00)"]);
}

#[test]
fn undated_deposits_wait_for_a_sign_off() {
    let desk = passing("cas412", "deposits");
    expect(desk.edit("year = 2026", "year = 2025"), "deposits", "manual", &["1,840,000.00"]);
}

#[test]
fn another_years_factors_fail() {
    let desk = passing("agency", "factors");
    expect(desk.edit("[[factors]]\nyear = 2026", "[[factors]]\nyear = 2025"), "factors", "fail", &["2026"]);
}

#[test]
fn a_missing_head_count_fails() {
    let desk = passing("agency", "fehb-counts");
    expect(desk.append("[[fehb]]\ndate = 2026-09-30\nenrolled = 15"), "fehb-counts", "fail", &["2025-10-01"]);
}

#[test]
fn imputed_cost_without_its_financing_fails() {
    let desk = passing("agency", "imputed-cost");
    expect(desk.append(&stray("673000", "640000", OPM, "LAB")), "imputed-cost", "fail", &["own events"]);
}

#[test]
fn a_transfer_out_beside_imputed_financing_fails() {
    let desk = passing("agency", "transfer-out");
    expect(desk.append(&stray("576000", "640000", OPM, "WCF")), "transfer-out", "fail", &["5.00 (worksheet 0.00)"]);
}

#[test]
fn an_order_delivered_without_using_the_appropriation_fails() {
    let desk = passing("agency", "appropriations-used");
    expect(desk.append(&stray("461000", "490100", "", "SAL26")), "appropriations-used", "fail", &["fund SAL26"]);
}

#[test]
fn trading_partners_wait_for_a_sign_off() {
    let desk = passing("agency", "trading-partners");
    desk.write("book.toml", desk.read("book.toml").replace("year = 2026\nfinding", "year = 2025\nfinding"));
    expect(&desk, "trading-partners", "manual", &["confirm these with OPM"]);
}

/// No book can fail this item: what would unbalance a fund is refused before the checklist runs.
#[test]
fn a_fund_balances_or_the_book_is_refused() {
    let desk = passing("agency", "balanced");
    desk.append(&stray("610000", "490200", "", "LAB")).refuses_to("close --year 2026", &["stray"]);
}

#[test]
fn an_unexplained_abnormal_balance_fails() {
    let desk = passing("cas412", "abnormal-balances");
    desk.append(&stray("accrued_pension_cost", "cash", "", "GENERAL"));
    expect(&desk, "abnormal-balances", "fail", &["2300 5.00 debit"]);
}

#[test]
fn a_closing_rule_that_leaves_income_fails() {
    let desk = passing("cas412", "closing");
    desk.append("[[closing]]\nid = 'close-operations'\ndescription = 'Part'\ntypes = ['revenue']\nto = '3900'");
    expect(&desk, "closing", "fail", &["6150"]);
}

#[test]
fn an_edit_after_the_lock_is_neither_approved_nor_posted_in_its_year() {
    let desk = Desk::example("cas412");
    desk.done("approve --by Approver");
    desk.done("lock --through 2026-12-31 --by Approver");
    expect(&desk, "approved", "pass", &["all as approved"]);
    expect(&desk, "posted", "pass", &["same balances"]);
    desk.edit("46,500", "46,600");
    expect(&desk, "approved", "warn", &["not yet approved"]);
    expect(&desk, "posted", "warn", &["6150 100.00"]);
}

#[test]
fn a_lock_short_of_the_years_end_is_a_warning() {
    let desk = Desk::example("cas412");
    desk.done("approve --by Approver");
    desk.done("lock --through 2026-06-30 --by Approver");
    expect(&desk, "locked", "warn", &["after 2026-06-30"]);
    desk.done("lock --through 2026-12-31 --by Approver");
    expect(&desk, "locked", "pass", &["Locked through 2026-12-31"]);
}

#[test]
fn the_books_own_item_needs_its_own_id_and_a_sign_off_that_names_it() {
    let desk = Desk::with(&[FY2026, SAL, "[[checklist]]\nid = 'audit'\ndescription = 'Audit'"]);
    expect(&desk, "audit", "manual", &["[[signoff]]"]);
    desk.append("[[signoff]]\nitem = 'audti'\nyear = 2026\nby = 'A'\ndate = 2026-10-01\nnote = 'Done'");
    expect(&desk, "signoff", "fail", &["audti"]);
    expect(desk.edit("audti", "audit"), "audit", "pass", &["Signed off by A"]);
    assert!(desk.rows("close --year 2026").iter().all(|row| row["item"] != "signoff"));

    let taken = desk.append("[[checklist]]\nid = 'closing'\ndescription = 'Again'").run("close --year 2026");
    assert_eq!(taken.status.code(), Some(1));
    assert_says(&String::from_utf8_lossy(&taken.stdout), &["another"]);
}

#[test]
fn a_head_count_that_the_payroll_lacks_brings_all_the_others() {
    let desk = Desk::unproved_example("agency");
    let files = std::fs::read_dir(desk.path("payroll")).unwrap().map(|file| file.unwrap().path());
    files.for_each(|file| {
        let text = std::fs::read_to_string(&file).unwrap();
        let kept = text.lines().filter(|line| !line.contains("2026-09-19") && !line.contains("2026-10-03"));
        std::fs::write(file, Vec::from_iter(kept).join("\n")).unwrap();
    });
    let said = desk.refuses(&["FEHB enrollment within 14 days of 2026-09-30"]);
    let lines = said.lines().map(str::trim);
    let records = lines.filter(|line| ["[[fehb]]", "date = ", "enrolled = "].iter().any(|lead| line.starts_with(lead)));
    let records = Vec::from_iter(records).join("\n");
    assert_eq!((records.matches("[[fehb]]").count(), records.matches('?').count()), (7, 1), "{said}");
    expect(desk.append(&records.replace("\"?\"", "15")), "fehb-counts", "pass", &["15 on 2026-09-30"]);
}
