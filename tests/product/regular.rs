//! What came regularly is asked for again, and leave and imputed cost are looked at before the year's end.

use crate::support::*;

const ANNUAL_FUNDS: &str = "[[fund]]\nid = 'SAL26'\ntas = '999-2026/2026-0100'\nsuccessor = 'SAL27'\n\
                            [[fund]]\nid = 'SAL27'\ntas = '999-2027/2027-0100'\n";
const LAB: &str = "[[fund]]\nid = 'LAB'\n";
const TWO_QUARTERS: [&str; 2] = ["2025-12-31", "2026-03-31"];

/// One record for each day, which stands in place of DAY.
fn each(days: &[&str], record: &str) -> String {
    days.iter().map(|day| record.replace("DAY", day) + "\n").collect()
}

fn leave(fund: &str, days: &[&str]) -> String {
    each(days, &format!("[[leave]]\ndate = DAY\nfund = '{fund}'\nliability = 1000"))
}

fn chargebacks(quarters: u32, days: &[&str]) -> String {
    each(
        days,
        &format!("[[feca.chargeback]]\nperiod_end = DAY\nquarters = {quarters}\nmedical = 20\ncompensation = 40"),
    )
}

fn with_pay(records: &str) -> Desk {
    let pay = each(&["2025-10-04", "2025-10-18", "2025-11-01"], "DAY,SAL,1,1000\nDAY,LAB,1,500");
    Desk::with(&[FY2026, SAL, LAB, PAYROLL, records])
        .and("pay.csv", format!("period_end,fund,retirement_code,basic_pay\n{pay}"))
}

/// Asserts an item's status and words on that day, and gives its detail.
#[track_caller]
fn expect(desk: &Desk, through: &str, id: &str, status: &str, words: &[&str]) -> String {
    let output = desk.run(&format!("status --through {through} --format csv"));
    let row = csv_rows(&output.stdout).into_iter().find(|row| row["item"] == id);
    let row = row.unwrap_or_else(|| panic!("no {id}: {}", String::from_utf8_lossy(&output.stderr)));
    assert_eq!(row["status"], status, "{row:#?}");
    assert_says(&row["detail"], words);
    row["detail"].clone()
}

fn sign(desk: &Desk, id: &str, detail: &str) {
    let code = detail.split_once("finding = \"").unwrap().1.split('"').next().unwrap();
    desk.append(&format!(
        "[[signoff]]\nitem = '{id}'\nyear = 2026\nfinding = '{code}'\nby = 'B'\ndate = 2026-07-05\nnote = 'Known.'"
    ));
}

#[test]
fn a_chargeback_is_asked_for_45_days_after_its_quarter() {
    let desk = Desk::with(&[FY2026, SAL, &chargebacks(1, &TWO_QUARTERS)]);
    expect(&desk, "2026-08-13", "feca-quarters", "pass", &[]);
    expect(&desk, "2026-08-14", "feca-quarters", "warn", &["no chargeback at 2026-06-30"]);
    desk.append(&chargebacks(1, &["2026-06-30"]));
    expect(&desk, "2026-09-30", "feca-quarters", "pass", &[]);
    expect(&desk, "2026-11-30", "feca-quarters", "warn", &["no chargeback at 2026-09-30"]);
}

#[test]
fn annual_chargebacks_are_not_quarterly() {
    let desk = Desk::with(&[FY2026, SAL, &chargebacks(4, &["2025-06-30", "2026-06-30"])]);
    expect(&desk, "2027-02-28", "feca-quarters", "pass", &[]);
    let desk = Desk::with(&[FY2026, SAL, &chargebacks(1, &TWO_QUARTERS), &chargebacks(4, &["2027-03-31"])]);
    expect(&desk, "2026-08-31", "feca-quarters", "pass", &[]);
}

#[test]
fn forgotten_leave_is_asked_for_until_it_is_mended_and_a_signoff_lasts_as_long() {
    let desk = Desk::with(&[FY2026, SAL, &leave("SAL", &["2025-10-31", "2025-11-30"])]);
    expect(&desk, "2025-12-30", "leave", "pass", &["1,000.00 at 2025-11-30"]);
    let detail = expect(&desk, "2025-12-31", "leave", "warn", &["leave for SAL at 2025-12-31"]);
    assert_eq!(expect(&desk, "2026-04-30", "leave", "warn", &[]), detail);
    sign(&desk, "leave", &detail);
    expect(&desk, "2026-04-30", "leave", "pass", &["Signed off"]);
    desk.append(&leave("SAL", &["2026-04-30", "2026-05-31"]));
    expect(&desk, "2026-05-31", "leave", "pass", &["1,000.00 at 2026-05-31"]);
    expect(&desk, "2026-06-30", "leave", "warn", &["at 2026-06-30", "lapsed"]);
}

#[test]
fn a_successor_is_asked_for_its_predecessors_leave() {
    let desk = Desk::with(&[FY2026, ANNUAL_FUNDS, &leave("SAL26", &["2026-06-30", "2026-09-30"])]);
    expect(&desk, "2026-12-31", "leave", "warn", &["leave for SAL27 at 2026-12-31"]);
    desk.append(&leave("SAL27", &["2026-12-31"]));
    expect(&desk, "2026-12-31", "leave", "pass", &[]);
    expect(&desk, "2027-03-31", "leave", "warn", &["leave for SAL27 at 2027-03-31"]);
}

#[test]
fn every_measurement_of_leave_is_tested() {
    let desk = with_pay("[[leave]]\ndate = 2025-12-31\nfile = 'q1.csv'\n[[leave]]\ndate = 2026-03-31\nfile = 'q2.csv'")
        .and("q1.csv", "fund,hours,hourly_rate\nSAL,200,50\n")
        .and("q2.csv", "fund,hours,hourly_rate\nLAB,80,50\nSAL,200,50\n");
    expect(&desk, "2026-01-31", "leave", "warn", &["LAB at 2025-12-31"]);
    desk.write("q1.csv", "fund,hours,hourly_rate\nSAL,200,50\nLAB,70,50\n");
    expect(&desk, "2026-03-31", "leave", "pass", &["14,000.00 at 2026-03-31"]);
    desk.write("q1.csv", "fund,hours,hourly_rate\nSAL,200,50\nLAB,80.0,50\n");
    expect(&desk, "2026-03-31", "leave", "warn", &["q2.csv at 2026-03-31 are the same as those of q1.csv"]);
}

#[test]
fn head_counts_are_asked_for_though_they_are_taken_days_before_the_quarters_end() {
    let counts = each(&["2025-12-27", "2026-03-21"], "[[fehb]]\ndate = DAY\nfund = 'SAL'\nenrolled = 9");
    let desk = Desk::with(&[FY2026, SAL, &counts]);
    expect(&desk, "2026-06-30", "fehb-counts", "warn", &["count for SAL at 2026-06-30"]);
    desk.append("[[fehb]]\ndate = 2026-06-27\nenrolled = 9");
    expect(&desk, "2026-06-30", "fehb-counts", "skipped", &[]);
}

#[test]
fn ledger_files_and_confirmations_are_asked_for_in_the_new_year() {
    let days = ["2026-08-31", "2026-09-30"];
    let confirmed = each(&days, "[[confirmation]]\ndate = DAY\npartner = '016'\naccount = '222500'\ncredit = 0");
    let desk = Desk::with(&[FY2026, SAL, &confirmed, &each(&days, "[[ledger]]\ndate = DAY\nfile = 'tb.csv'")])
        .and("tb.csv", "fund,account,debit,credit\nSAL,101000,0,0\n");
    expect(&desk, "2026-10-31", "ledger", "warn", &["no ledger file at 2026-10-31"]);
    expect(&desk, "2026-10-31", "trading-partners", "warn", &["partner 016 at 2026-10-31"]);
}

#[test]
fn an_accruals_signoff_of_release_29ed29e_counts_and_lasts() {
    let desk = with_pay(&each(&["2025-10-31", "2025-11-30"], "[[accrual]]\ndate = DAY"));
    expect(&desk, "2025-12-31", "accrual", "warn", &["no accrual at 2025-12-31"]);
    sign(&desk, "accrual", "finding = \"3447CB\"");
    expect(&desk, "2026-04-30", "accrual", "pass", &["Signed off"]);
}

#[test]
fn payroll_without_imputed_cost_is_warned_of_from_the_first_quarters_end() {
    let desk = with_pay("");
    expect(&desk, "2025-11-30", "imputed-cost", "skipped", &[]);
    let detail = expect(&desk, "2025-12-31", "imputed-cost", "warn", &["no imputed cost is measured"]);
    expect(&desk, "2026-01-31", "imputed-cost", "warn", &[]);
    sign(&desk, "imputed-cost", &detail);
    expect(&desk, "2026-06-30", "imputed-cost", "pass", &["Signed off"]);
    expect(&desk, "2026-09-30", "imputed-cost", "fail", &[]);
    for said in ["[imputed]\nfrequency = 'annual'", "[imputed]\nprograms = []"] {
        expect(&with_pay(said), "2025-12-31", "imputed-cost", "skipped", &[]);
    }
}

#[test]
fn costs_that_are_given_each_quarter_are_asked_for() {
    let costs = each(&TWO_QUARTERS, "[[cost]]\ndate = DAY\nfund = 'SAL'\nplan = 'CSRS'\nservice_cost = 900");
    let desk = with_pay(&costs);
    expect(&desk, "2026-05-31", "imputed-cost", "pass", &[]);
    expect(&desk, "2026-06-30", "imputed-cost", "warn", &["no pension cost at 2026-06-30"]);
}
