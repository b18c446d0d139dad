//! Leave from a file, liabilities by cost center, and FECA bills that are funded before they are paid.

use crate::checklist::expect;
use crate::support::*;

const FILE: &str = "[[leave]]\ndate = 2026-09-30\nfile = 'leave.csv'";
const ROWS: &str = "Employee ID,Cost Center,Hours,Hourly Rate\nE7701,OPS,100.125,29.7077\nE7702,IT,-8,50\n";
const CHARGED: &str = "[[feca.chargeback]]\nperiod_end = 2025-12-31\nmedical = 100\ncompensation = 200";
const BILL: &str = "[[feca.payment]]\nfunded = 2026-02-01\ndate = 2026-03-01\namount = 300";

fn by_center(desk: &Desk, account: &str) -> Sums {
    total_by(desk.rows("generate").iter().filter(|row| row["account"] == account), &["fund", "cost_center"])
}

#[test]
fn a_file_is_valued_exactly_and_explained_by_its_rows_without_ids() {
    let desk = Desk::with(&[FY2026, SAL, FILE]).and("leave.csv", ROWS);
    assert_eq!(by_center(&desk, "222000"), sums("SAL OPS -2974.48; SAL IT 400"));
    assert!(!desk.remarks().contains("warning"), "{}", desk.remarks());
    let said = desk.text(&format!("explain {}", desk.rows("generate")[0]["entry"]));
    assert_says(&said, &["leave.csv", "row 2", "row 3", "100.125 hours"]);
    assert!(!said.contains("E770"));
    desk.append("benefits = '10%'");
    assert_eq!(by_center(&desk, "222000"), sums("SAL OPS -3271.93; SAL IT 440"));
}

#[test]
fn a_total_of_hours_is_no_row_and_a_decimal_comma_is_read() {
    let rows = "Employee ID;Hours;Hourly Rate\n1;10,125;20,50\n2;10,125;30,00\n3;0,759;10,00\nTotal;21,009;\n";
    let desk = Desk::with(&[FY2026, SAL, FILE]).and("leave.csv", rows);
    assert_includes(&desk.balances(""), "222000 -518.90");
    let short = Desk::with(&[FY2026, SAL, FILE]).and("leave.csv", rows.replace("0,759", "0,758"));
    short.refuses(&["21.009 is a total", "21.008"]);
    assert!(!desk.remarks().contains("warning"), "{}", desk.remarks());
}

#[test]
fn hours_without_a_rate_or_beside_a_liability_are_refused() {
    let desk = Desk::with(&[FY2026, SAL, FILE]).and("leave.csv", ROWS.replace(",50", ","));
    desk.refuses(&["row 3", "no rate of pay"]);
    desk.write("leave.csv", ROWS);
    desk.append("[[leave]]\ndate = 2026-09-30\ncost_center = 'OPS'\nliability = 5").refuses(&["already given"]);
}

#[test]
fn a_days_records_are_the_whole_liability_and_are_handed_on_by_cost_center() {
    let funds = "[[fund]]\nid = 'A'\ntas = '999-2026/2026-0100-000'\nsuccessor = 'B'\n[[fund]]\nid = 'B'";
    let leave = |date, center, amount| format!("[[leave]]\nfund = 'A'\ndate = {date}\n{center}\nliability = {amount}");
    let records = [
        leave("2025-12-31", "", 70),
        leave("2026-03-31", "cost_center = 'IT'", 50),
        leave("2026-09-30", "cost_center = 'OPS'", 120),
    ];
    let desk = Desk::with(&[FY2026, funds, &records.join("\n"), CHARGED, "fund = 'A'\ncost_center = 'IT'"]);
    assert_eq!(by_center(&desk, "222000"), sums("A OPS -120"));
    expect(&desk, "leave", "pass", &["120.00"]);
    desk.edit("through = 2026-09-30", "through = 2026-10-31");
    assert_eq!(by_center(&desk, "222000"), sums("B OPS -120"));
    assert_eq!(by_center(&desk, "222500"), sums("B IT -300"));
    desk.append("[[leave]]\nfund = 'B'\ndate = 2026-10-31\nliability = 9");
    assert_eq!(by_center(&desk, "222000"), sums("B  -9"));
}

#[test]
fn a_funded_bill_is_payable_until_it_is_paid_in_every_edition() {
    for (edition, payable) in [(1998, "2210"), (1999, "2210"), (2002, "2215"), (2014, "221500"), (2021, "221500")] {
        let desk = Desk::with(&[FY2026, &format!("edition = {edition}"), SAL, CHARGED, BILL]);
        assert_includes(&desk.balances("--through 2026-02-28"), &format!("{payable} -300"));
        let paid = desk.balances("");
        assert_eq!(paid, desk.edit("funded = 2026-02-01\n", "").balances(""));
    }
    Desk::with(&[FY2026, SAL, &BILL.replace("02-01", "04-01")]).refuses(&["after the bill was paid"]);
}

#[test]
fn the_unfunded_item_follows_funded_bills_and_cost_centers() {
    let desk = || Desk::with(&[FY2026, SAL, CHARGED, BILL]);
    expect(&desk(), "feca-unfunded", "pass", &["payments 300.00"]);
    expect(desk().edit("2026-03-01", "2027-03-01"), "feca-unfunded", "warn", &["Still unpaid", "2026-02-01"]);
    expect(desk().edit("02-01\ndate = 2026-03-01", "09-20\ndate = 2026-10-05"), "feca-unfunded", "pass", &[]);
    expect(desk().edit("2026-02-01", "2025-09-01"), "feca-unfunded", "fail", &["funded before 2025-10-01"]);
    expect(desk().append("cost_center = 'IT'"), "feca-unfunded", "warn", &["IT by 300.00"]);
}

#[test]
fn quarters_and_estimates_are_added_over_cost_centers() {
    let part = |center| {
        let charged = CHARGED.replace("2025-12-31", "2026-06-30");
        format!(
            "{charged}\ncost_center = '{center}'\n[[feca.estimate]]\ndate = 2026-09-30\namount = 40\ncost_center = '{center}'"
        )
    };
    let desk = Desk::with(&[FY2026, SAL, &part("IT"), &part("OPS")]);
    expect(&desk, "feca-quarters", "pass", &["1 quarter"]);
    expect(&desk, "feca-actuarial", "pass", &["measured 80.00"]);
    desk.edit("date = 2026-09-30", "date = 2026-06-30").edit("date = 2026-09-30", "date = 2026-06-30").append(CHARGED);
    expect(&desk, "feca-quarters", "fail", &["gap"]);
    expect(&desk, "feca-actuarial", "fail", &["not measured"]);
    desk.edit("amount = 40", "choice = 'high'\nreason = 'Young'").refuses(&["whole liability"]);
}

#[test]
fn the_leave_item_sees_a_file_that_lacks_a_fund_or_serves_twice() {
    let desk = Desk::unproved_example("agency");
    expect(&desk, "leave", "pass", &["204,750.00"]);
    let whole = desk.read("leave.csv");
    desk.write("leave.csv", Vec::from_iter(whole.lines().filter(|row| !row.contains("LAB"))).join("\n"));
    expect(&desk, "leave", "fail", &["fund LAB", "measures 0.00"]);
    desk.append("[[leave]]\ndate = 2026-06-30\nfund = 'LAB'\nliability = 0");
    expect(&desk, "leave", "warn", &["no row", "LAB"]);
    desk.write("leave.csv", whole);
    expect(desk.append(&FILE.replace("09-30", "03-31")), "leave", "warn", &["leave.csv", "2026-03-31"]);
}
