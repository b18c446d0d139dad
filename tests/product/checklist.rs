//! Each item of the checklist, on a book that passes it and on one that does not.

use crate::support::*;

/// The item's status and detail. The exit status must agree with the whole list.
#[track_caller]
pub fn item(desk: &Desk, year: u32, id: &str) -> (String, String) {
    let output = desk.run(&format!("close --year {year} --format csv"));
    let rows = csv_rows(&output.stdout);
    let found = rows
        .iter()
        .find(|row| row["item"] == id)
        .unwrap_or_else(|| panic!("{}", String::from_utf8_lossy(&output.stderr)));
    assert_eq!(output.status.code(), Some(rows.iter().any(|row| row["status"] == "fail").into()));
    (found["status"].clone(), found["detail"].clone())
}

#[track_caller]
pub fn expect(desk: &Desk, id: &str, status: &str, words: &[&str]) {
    let (found, detail) = item(desk, 2026, id);
    assert_eq!(found, status, "{id}: {detail}");
    assert_says(&detail, words);
}

/// An event of the book's own, with a rule that posts 5.00.
pub fn stray(debit: &str, credit: &str, party: &str, fund: &str) -> String {
    format!(
        "[[rule]]\nid = 'stray'\non = 'stray'\ndescription = 'Stray'\nlines = [{{ debit = '{debit}', amount = '5'{party} }}, {{ credit = '{credit}', amount = '5'{party} }}]\n\
         [[event]]\nkind = 'stray'\ndate = 2026-06-01\nfund = '{fund}'"
    )
}

fn agency() -> Desk {
    Desk::unproved_example("agency")
}

fn without_period(period: &str, file: &str) -> Desk {
    let desk = agency();
    desk.write(file, desk.read(file).lines().filter(|line| !line.contains(period)).collect::<Vec<_>>().join("\n"));
    desk
}

#[test]
fn each_example_passes_every_item_once_it_is_approved_and_locked() {
    for (name, end) in [("agency", "2026-09-30"), ("cas412", "2026-12-31"), ("oregon-pers", "2026-06-30")] {
        let desk = Desk::example(name);
        expect(&desk, "approved", "warn", &["not yet approved", "fedjournal approve"]);
        expect(&desk, "locked", "warn", &[end]);
        desk.done("approve --by Approver");
        desk.done(&format!("lock --through {end} --by Approver"));
        for row in desk.rows("close --year 2026") {
            let has_no_file = name != "agency" && row["item"] == "ledger";
            assert_eq!(row["status"], if has_no_file { "skipped" } else { "pass" }, "{name}: {row:?}");
        }
    }
}

#[test]
fn an_item_that_does_not_apply_says_why() {
    let rows = Desk::with(&[FY2026, SAL]).rows("close --year 2026");
    let skipped: Vec<_> = rows.iter().filter(|row| row["status"] == "skipped").collect();
    assert!(skipped.len() >= 14 && skipped.iter().all(|row| row["detail"].len() > 20), "{rows:#?}");
}

#[test]
fn the_book_must_reach_the_years_end() {
    expect(
        agency().edit("through = 2026-09-30", "through = 2026-06-30"),
        "year-end",
        "fail",
        &["set through = 2026-09-30"],
    );
    agency().refuses_to("close --year 2028", &["does not cover 2028"]);
}

#[test]
fn a_missing_pay_period_fails_until_it_is_signed_off() {
    let desk = without_period("2026-02-07", "payroll/2026-q2.csv");
    expect(&desk, "pay-periods", "fail", &["2026-02-07", "add their extracts"]);
    desk.append(
        "[[signoff]]\nitem = 'pay-periods'\nyear = 2026\nby = 'Preparer'\ndate = 2026-10-02\nnote = 'Furlough'",
    );
    expect(&desk, "pay-periods", "pass", &["Furlough", "Preparer", "2026-10-02"]);
    expect(&without_period("2026-09-19", "payroll/2026-q4.csv"), "pay-periods", "fail", &["2026-09-19"]);
    expect(&without_period("2026-02-07,WCF", "payroll/2026-q2.csv"), "pay-periods", "warn", &["fund WCF"]);
}

#[test]
fn pay_must_be_accrued_and_reversed() {
    let accrual = "[[accrual]]\ndate = 2026-09-30";
    expect(agency().edit(accrual, ""), "accrual", "fail", &["8 weekdays", "add [[accrual]] with date = 2026-09-30"]);
    expect(
        agency().edit(accrual, &format!("{accrual}\nbase = 2026-09-19\npercent = '70%'")),
        "accrual",
        "warn",
        &["70%", "80%"],
    );
    let switched_off = "[[rule]]\nid = 'accrual-reversal'\non = 'accrual_reversed'\ndescription = 'Off'\nlike = 'accrual'\nwhen = false";
    expect(agency().append(switched_off), "accrual-reversal", "fail", &["0.00 reversed", "accrual_reversed"]);
}

#[test]
fn factors_and_counts_must_be_the_years_own() {
    expect(
        agency().edit("[[factors]]\nyear = 2026", "[[factors]]\nyear = 2025"),
        "factors",
        "fail",
        &["fiscal year 2026", "OPM's letter"],
    );
    let last_year =
        "[[factors]]\nyear = 2025\nsource = \"Invented for this example; not OPM's figures\"\nfegli = '0.02%'";
    expect(agency().append(last_year), "factors", "warn", &["copied"]);
    expect(
        agency().append("[[fehb]]\ndate = 2025-10-01\nenrolled = 15"),
        "fehb-counts",
        "fail",
        &["2026-03-31", "add it to the book"],
    );
}

#[test]
fn imputed_cost_must_tie_and_stand_alone() {
    let opm = ", party = 'opm'";
    expect(
        agency().append(&stray("673000", "578000", opm, "LAB")),
        "imputed-cost",
        "fail",
        &["worksheets 306,695.99", "own events"],
    );
    expect(
        agency().append(&stray("673000", "578000", ", federal = 'F', partner = '020'", "LAB")),
        "imputed-cost",
        "pass",
        &["306,700.99"],
    );
    expect(agency().edit("[imputed]", ""), "imputed-cost", "fail", &["no cost is measured for pension", "[imputed]"]);
    expect(
        agency().append(&stray("576000", "640000", opm, "LAB")),
        "transfer-out",
        "fail",
        &["transfer-out 5.00", "¶11"],
    );
}

#[test]
fn contributions_must_agree_with_their_rates() {
    expect(
        agency().edit("\"36.0%\"", "\"35.0%\""),
        "contribution-rates",
        "fail",
        &["agency_retirement", "payroll/2026-q1.csv, row", "[[rates]]"],
    );
}

#[test]
fn feca_must_be_complete_and_tie() {
    expect(
        agency().edit("period_end = 2024-06-30", "period_end = 2024-03-31"),
        "feca-quarters",
        "fail",
        &["gap", "[[feca.chargeback]]"],
    );
    expect(
        agency().edit("2026-06-30\nquarters = 4", "2026-03-31\nquarters = 3"),
        "feca-quarters",
        "fail",
        &["through 2026-06-30"],
    );
    expect(
        agency().append(&stray("685000", "222500", "", "SAL26")),
        "feca-unfunded",
        "fail",
        &["50,105.00", "50,100.00", "own events"],
    );
    expect(agency().edit("\"23,200\"", "\"93,200\""), "feca-unfunded", "fail", &["[[opening]]"]);
    expect(
        agency().edit("[[feca.estimate]]\ndate = 2026-09-30", "[[feca.estimate]]\ndate = 2026-06-30"),
        "feca-actuarial",
        "fail",
        &["add [[feca.estimate]] with date = 2026-09-30"],
    );
}

#[test]
fn leave_must_be_measured_in_each_fund() {
    expect(&without_period("WCF", "leave.csv"), "leave", "fail", &["fund WCF", "add [[leave]]"]);
}

#[test]
fn payables_and_appropriations_must_tie() {
    expect(agency().edit("[[accrual]]\ndate = 2025-09-30", ""), "payables", "fail", &["fund SAL25", "[[opening]]"]);
    expect(
        agency().append(&stray("461000", "490200", "", "LAB")),
        "appropriations-used",
        "fail",
        &["fund LAB", "appropriations-used"],
    );
}

#[test]
fn a_fund_out_of_balance_never_reaches_the_checklist() {
    agency()
        .edit_file("opening.csv", "118000.00", "118000.01")
        .refuses_to("close --year 2026", &["SAL25", "0.01 apart"]);
}

#[test]
fn an_abnormal_balance_needs_a_reason_unless_the_book_is_a_slice() {
    let desk = agency();
    expect(
        desk.edit("\"1,450,000\"", "\"300,000\""),
        "abnormal-balances",
        "fail",
        &["SAL26 101000", "SAL26 461000", "[[abnormal]]"],
    );
    for account in ["101000", "461000"] {
        desk.append(&format!(
            "[[abnormal]]\nyear = 2026\nfund = 'SAL26'\naccount = '{account}'\nreason = 'A warrant is late'"
        ));
    }
    expect(&desk, "abnormal-balances", "pass", &["A warrant is late"]);
    let slice =
        Desk::with(&[FY2026, SAL, PAYROLL]).and("pay.csv", "period_end,retirement_code,basic_pay\n2025-11-15,4,10");
    expect(&slice, "abnormal-balances", "pass", &["101000", "slice"]);
}

#[test]
fn closing_must_leave_no_nominal_balance() {
    let partial =
        "[[closing]]\nid = 'close-operations'\ndescription = 'Expenses only'\ntypes = ['expense']\nto = '331000'";
    expect(agency().append(partial), "closing", "fail", &["578000", "[[closing]]"]);
}

#[test]
fn manual_items_wait_for_a_sign_off() {
    let desk = agency();
    desk.write("book.toml", desk.read("book.toml").replace("year = 2026\nfinding", "year = 2025\nfinding"));
    expect(&desk, "trading-partners", "manual", &["F 024, account 578000", "F 016", "[[signoff]]"]);
    expect(&desk, "provider-totals", "manual", &["item = \"provider-totals\""]);
    expect(
        agency().edit("item = \"provider-totals\"", "item = \"provider-total\""),
        "signoff",
        "fail",
        &["did you mean"],
    );
}

#[test]
fn the_notes_put_this_year_beside_last() {
    let cost = |date, service| {
        format!(
            "[[cost]]\ndate = {date}\nplan = 'FERS'\nservice_cost = {service}\nemployer = 100\n[[leave]]\ndate = {date}\nliability = {service}\n"
        )
    };
    let desk = Desk::with(&[FY2026, SAL, &cost("2026-09-30", 130), &cost("2027-09-30", 80)]);
    insta::assert_snapshot!(desk.text("notes --year 2027 --through 2027-09-30"));
}

#[test]
fn opening_balances_that_are_lumped_or_left_out_are_warnings() {
    let desk = agency();
    desk.edit_file("opening.csv", "SAL25,221300,Z,,", "SAL25,221300,N,,");
    expect(&desk, "payables", "warn", &["SAL25 221300 Z 6,071.31", "by `federal` and `partner`"]);
    let earlier = "[[feca.chargeback]]\nperiod_end = 2025-06-30\nmedical = 10\ncompensation = 20";
    expect(&Desk::with(&[FY2026, SAL, earlier]), "feca-unfunded", "warn", &["no opening balance", "[[opening]]"]);
}

#[test]
fn a_sign_off_from_before_the_year_does_not_count() {
    let item = "[[checklist]]\nid = 'audit'\ndescription = 'Audit'";
    let signed = "[[signoff]]\nitem = 'audit'\nyear = 2026\nby = 'A'\ndate = 2025-09-30\nnote = 'Done'";
    expect(&Desk::with(&[FY2026, SAL, item, signed]), "audit", "manual", &["before the year began"]);
}
