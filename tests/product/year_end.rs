//! Accruals, leave, funds that expire, and FECA.

use crate::support::*;

const HEADINGS: &str = "period_end,fund,retirement_code,basic_pay,agency_fehb\n";
const ANNUAL: &str = "[[fund]]\nid = 'OLD'\ntas = '999-2026/2026-0100'\nsuccessor = 'NEW'\n[[fund]]\nid = 'NEW'\ntas = '999-2027/2027-0100'";

fn accruing(accrual: &str, rows: &str) -> Desk {
    Desk::with(&[FY2026, SAL, PAYROLL, "[[accrual]]\ndate = 2026-09-30", accrual])
        .and("pay.csv", [HEADINGS, rows].concat())
}

#[test]
fn the_accrual_counts_weekdays_and_reverses_the_next_day() {
    for (period, figures) in [
        ("09-19", "accrual.percent 80; accrual.amount 880.02"),
        ("09-05", "accrual.percent 180; accrual.amount 1,980.04"),
        ("09-30", "accrual.percent 0; accrual.amount 0"),
    ] {
        let desk = accruing("", &format!("2026-{period},SAL,4,1000.01,100.01"));
        assert_includes(&desk.figures(""), figures);
        assert_includes(&desk.balances("--through 2026-10-31"), "221000 0; 221300 0; 490100 0");
    }
    let desk = accruing("base = 2026-09-19\npercent = '50%'", "2026-09-19,SAL,4,1000,100");
    assert_includes(
        &desk.edit("pay_lag_days", "post = false\npay_lag_days").balances(""),
        "610000 500; 221000 -500; 221300 -50",
    );
}

#[test]
fn a_doubtful_base_must_be_given() {
    let off_cycle = "2026-09-19,SAL,4,1000,0\n2026-09-25,SAL,4,10,0";
    assert_includes(&accruing("", off_cycle).figures(""), "accrual.amount 800");
    assert_includes(&accruing("base = 2026-09-19", off_cycle).figures(""), "accrual.amount 800");
    accruing("percent = '80%'", off_cycle).refuses(&["`base`"]);
    accruing("base = 2026-09-18", off_cycle).refuses(&["no pay period ends on that day"]);
    accruing("", "2026-09-19,SAL,4,1000,0")
        .edit("pay_lag_days", "post = false\npay_lag_days")
        .refuses(&["post = false", "`base`"]);
    accruing("base = 2026-09-05", "2026-09-05,SAL,4,1000,0\n2026-09-19,SAL,4,1000,0")
        .refuses(&["already covers", "2026-09-19"]);
}

fn annual(rows: &str) -> Desk {
    let desk = Desk::with(&[FY2026, ANNUAL, PAYROLL, "[[accrual]]\ndate = 2026-09-30"]);
    desk.edit("2026-09-30\npreparer", "2026-12-31\npreparer");
    desk.and("pay.csv", format!("{HEADINGS}2026-09-19,OLD,4,1000,0\n{rows}"))
}

#[test]
fn later_pay_goes_to_the_successor_or_is_refused() {
    let desk = annual("2026-10-03,OLD,4,1000,0\n2026-10-17,OLD,4,700,0");
    assert_includes(
        &desk.fund_balances(""),
        "OLD 610000 200; OLD 461000 0; OLD 465000 2,000; NEW 610000 700; NEW 461000 700",
    );
    desk.edit("successor = 'NEW'", "# none").refuses(&["row 4", "expired", "late_pay"]);
    assert_includes(&desk.edit("# none", "late_pay = true").fund_balances(""), "OLD 610000 900");
}

#[test]
fn the_straddling_period_can_be_split_by_weekdays() {
    assert_says(&annual("2026-10-03,NEW,4,1000.01,0").remarks(), &["straddling-period", "\"OLD\""]);
    for coded in ["OLD", "NEW"] {
        let desk = annual(&format!("2026-10-03,{coded},4,1000.01,0"));
        desk.edit("pay_lag_days", "straddling = 'split'\npay_lag_days");
        assert_includes(&desk.fund_balances(""), "OLD 610000 0.01; NEW 610000 200");
        assert!(!desk.remarks().contains("warning"));
    }
    let later = annual("2026-10-03,NEW,4,1000.01,0");
    later.edit("pay_lag_days", "straddling = 'split'\nstraddling_from = 2027-09-30\npay_lag_days");
    assert_includes(&later.fund_balances(""), "NEW 610000 1,000.01");
}

#[test]
fn an_accrual_over_absent_or_partly_posted_periods_is_a_warning() {
    assert_says(&accruing("", "2026-08-22,SAL,4,1000,0").remarks(), &["280%", "2026-09-05, 2026-09-19"]);
    let partly = accruing("base = 2026-09-05", "2026-09-05,SAL,4,1000,0\n2026-09-19,SAL,4,100,0");
    assert_says(&partly.remarks(), &["2026-09-19", "counted twice"]);
}

#[test]
fn an_expired_fund_that_keeps_its_liabilities_is_a_warning() {
    let leave = "[[leave]]\ndate = 2026-09-30\nfund = 'OLD'\nliability = 10";
    let desk =
        Desk::with(&[&FY2026.replace("2026-09-30", "2026-12-31"), &ANNUAL.replace("successor = 'NEW'", ""), leave]);
    assert_says(&desk.remarks(), &["no-successor", "successor = \"NEW\""]);
}

#[test]
fn unfunded_liabilities_are_carried_once() {
    let desk = annual("");
    desk.append("[[opening]]\nfund = 'OLD'\naccount = '222000'\ncredit = 50\n[[opening]]\nfund = 'OLD'\naccount = '331000'\ndebit = 50");
    desk.append("[[leave]]\nfund = 'OLD'\ndate = 2026-09-30\nliability = 40\n[[leave]]\nfund = 'NEW'\ndate = 2026-12-31\nliability = 45");
    desk.append("[[feca.estimate]]\nfund = 'OLD'\ndate = 2026-09-30\namount = 900\n[[feca.estimate]]\nfund = 'NEW'\ndate = 2026-10-01\namount = 700");
    assert_includes(&desk.balances("--through 2026-09-30"), "222000 -40; 680000 -10");
    assert_includes(&desk.fund_balances(""), "OLD 222000 0; NEW 222000 -45; OLD 265000 0; NEW 265000 -700");
    assert_includes(&desk.balances(""), "680000 5; 760000 -200");
    desk.edit("fund = 'NEW'\ndate = 2026-12-31", "fund = 'OLD'\ndate = 2026-12-31")
        .refuses(&["had expired", "\"NEW\""]);
    annual("").edit("successor = 'NEW'", "successor = 'OLD'").refuses(&["no longer available"]);
}

#[test]
fn a_fund_that_stays_available_carries_its_authority_forward() {
    let desk =
        Desk::with(&[FY2026, SAL, "[[event]]\nkind = 'appropriation'\ndate = 2025-10-01\namounts = { amount = 90 }"]);
    assert_eq!(desk.balances("--through 2028-01-01"), sums("420100 90; 445000 -90; 101000 90; 310000 -90"));
    assert!(desk.rows("generate --closing --through 2026-09-29").iter().all(|row| row["rule"] == "appropriation"));
}

fn feca() -> Desk {
    Desk::fixture("published/feca-2012", "book.toml")
}

#[test]
fn the_model_takes_the_newest_whole_records() {
    let desk = feca();
    desk.append("[[feca.chargeback]]\nperiod_end = 2012-09-30\nmedical = '(1,000)'\ncompensation = 70000");
    // 249,000 x 4 / 9 x 10.7, and 600,000 x 4 / 9 x 11.5.
    assert_includes(&desk.figures(""), "feca.quarters 9; feca.annual_medical 110,666.67; feca.overall 4,250,800.00");
    assert!(!desk.remarks().contains("warning"));
}

#[test]
fn the_model_refuses_too_few_quarters_a_gap_and_an_overlap() {
    feca().edit_file("chargebacks.csv", "2010-06-30,110000,250000\n", "").refuses(&["9 to 12 quarters", "give 8"]);
    feca().edit_file("chargebacks.csv", "2010-06-30", "2010-03-31").refuses(&[
        "gap",
        "2010-04-01",
        "chargebacks.csv, row 3",
    ]);
    feca().edit_file("chargebacks.csv", "2010-06-30", "2010-09-30").refuses(&["overlap"]);
    feca().edit("reason", "# reason").refuses(&["`reason`"]);
    feca()
        .edit("date = 2012-09-30", "date = 2013-03-31")
        .refuses_to("generate --through 2013-03-31", &["[[feca.ratios]]", "year = 2013"]);
}

#[test]
fn a_choice_against_the_trend_or_a_young_agency_is_warned_of() {
    assert_says(&feca().edit_file("chargebacks.csv", "270000", "470000").remarks(), &["risen 66.7%", "\"high\""]);
    assert!(
        !feca()
            .edit_file("chargebacks.csv", "270000", "470000")
            .edit("\"overall\"", "\"high\"")
            .remarks()
            .contains("warning")
    );
    assert_says(
        &feca().edit_file("chargebacks.csv", "270000", "70000").edit("\"overall\"", "\"high\"").remarks(),
        &["fallen", "\"low\""],
    );
    assert_says(&feca().append("young = true").remarks(), &["young agency"]);
}

#[test]
fn a_bill_is_funded_and_paid() {
    let desk = feca();
    desk.append("[[feca.payment]]\ndate = 2012-09-15\namount = 360000");
    assert_includes(
        &desk.balances(""),
        "2225 -40,000; 6850 40,000; 6400 360,000; 2215 0; 1010 -360,000; 4902 -360,000; 3107 360,000",
    );
}
