//! The events that ship: continuing resolutions, the Judgment Fund and unemployment. Every figure is invented.

use crate::support::*;

const ANNUAL: &str = "[[fund]]\nid = 'SAL26'\ntas = '999-2026/2026-0100'\nsuccessor = 'SAL27'\n\
    [[fund]]\nid = 'SAL27'\ntas = '999-2027/2027-0100'\n";

fn event(kind: &str, date: &str, amounts: &str) -> String {
    format!("[[event]]\nkind = '{kind}'\ndate = {date}\namounts = {{ {amounts} }}\n")
}

fn item(desk: &Desk, command: &str, id: &str) -> Option<String> {
    let rows = csv_rows(&desk.run(&format!("{command} --format csv")).stdout);
    rows.iter().find(|row| row["item"] == id).map(|row| format!("{} {}", row["status"], row["detail"]))
}

fn notes(desk: &Desk) -> Sums {
    desk.rows("notes --year 2026").iter().map(|row| (row["line"].clone(), number(&row["this_year"]))).collect()
}

#[test]
fn pay_under_a_continuing_resolution_is_in_order_until_the_year_ends_without_its_warrant() {
    let resolution = event("continuing_resolution", "2025-10-01", "amount = 6000");
    let desk = Desk::with(&[FY2026, SAL, PAYROLL, &resolution]);
    desk.write("pay.csv", "period_end,retirement_code,basic_pay\n2025-10-18,none,1000\n");
    assert_includes(&desk.balances(""), "109000 6000; 101000 -1000; 310100 -6000; 411900 6000; 461000 -5000");
    let october = "status --through 2025-10-31";
    assert_says(&item(&desk, october, "abnormal-balances").unwrap(), &["pass", "awaits its warrant"]);
    assert!(!item(&desk, october, "reasonable").unwrap().contains("no appropriation"));
    assert_says(&item(&desk, "close --year 2026", "warrant").unwrap(), &["warn", "6,000.00 in fund SAL"]);
    assert_says(&item(&desk, october, "warrant").unwrap(), &["skipped"]);
    desk.append(&event("appropriation", "2026-01-20", "amount = 0.01"));
    assert_says(&item(&desk, "status --through 2026-01-31", "warrant").unwrap(), &["warn", "come to 6,000.01"]);
    desk.append(&event("warrant", "2026-01-20", "amount = 6000"));
    assert_includes(&desk.balances(""), "109000 0; 101000 5000.01");
    assert_says(&item(&desk, "close --year 2026", "warrant").unwrap(), &["pass"]);
    assert_eq!(item(&desk, "close --year 2026", "unemployment"), None);
}

#[test]
fn what_the_unemployment_bills_leave_is_handed_on_and_a_balance_from_elsewhere_stays() {
    let opening = "[[opening]]\nfund = 'SAL26'\naccount = '229000'\ncredit = 500\n\
        [[opening]]\nfund = 'SAL26'\naccount = '331000'\ndebit = 500\n";
    let billed = event("unemployment_billed", "2026-03-31", "amount = 7000") + "fund = 'SAL26'\n";
    let paid = event("unemployment_paid", "2026-06-15", "amount = 3000") + "fund = 'SAL26'\n";
    let desk = Desk::with(&[FY2026, "dimensions = ['object_class']\n", ANNUAL, opening, &billed, &paid]);
    assert_includes(&desk.balances(""), "229000 -4500; 685000 4000; 640000 3000; 101000 -3000; 490200 -3000; 221500 0");
    assert_includes(&total_by(&desk.rows("generate"), &["account", "object_class"]), "640000 1300 3000");
    assert_eq!(notes(&desk)["Total not covered"], number("4500"));
    assert_says(
        &item(&desk, "close --year 2026", "unemployment").unwrap(),
        &["pass", "bills 7,000.00 - payments 3,000.00"],
    );
    assert_includes(&desk.fund_balances("--through 2026-10-01"), "SAL26 229000 -500; SAL27 229000 -4000");

    desk.append("cost_center = 'RES'\n");
    assert_says(&item(&desk, "close --year 2026", "unemployment").unwrap(), &["warn", "SAL26 / RES by 3,000.00"]);
    desk.edit("amount = 3000", "amount = 8000");
    assert_says(&item(&desk, "close --year 2026", "unemployment").unwrap(), &["fail", "more was paid than was billed"]);
    desk.edit("2026-06-15", "2026-10-15").refuses(&["expired-fund", "use its successor"]);
}

#[test]
fn the_notes_go_by_balances_whichever_rule_posted_them() {
    let judgment = event("judgment_paid", "2026-03-31", "award = 90000, reimbursed = 15000");
    let receipt = event("pension_receipt", "2026-03-31", "received = 300, pension_expense = 100") + "partner = '030'\n";
    let desk = Desk::with(&[FY2026, SAL, &judgment, &receipt]);
    let shipped = notes(&desk);
    assert_eq!([shipped["Judgment Fund"], shipped["Other imputed financing"]], [number("75000"), number("0")]);
    assert_eq!(shipped["Total transfers-in"], number("200"));

    let line = |side, account| {
        format!("{{ {side} = '{account}', amount = 'award - reimbursed', federal = 'F', partner = '020' }}")
    };
    let lines = [line("debit", "673000"), line("credit", "578000")].join(", ");
    desk.append(&format!("[[rule]]\nid = 'mine'\non = 'judgment_paid'\ndescription = 'Mine'\nlines = [{lines}]\n"));
    assert_includes(&desk.posted_by("mine"), "673000 75000");
    assert_eq!(notes(&desk), shipped);
    assert!(!desk.remarks().contains("warning"));
    assert!(!notes(&Desk::with(&[FY2026, SAL])).contains_key("Judgment Fund"));
}

#[test]
fn no_more_is_reimbursed_than_was_awarded() {
    let desk = Desk::with(&[FY2026, SAL, &event("judgment_paid", "2026-03-31", "award = 9, reimbursed = 15")]);
    desk.refuses(&["more `reimbursed` than the `award`"]);
    assert_includes(&desk.edit(", reimbursed = 15", "").balances(""), "673000 9; 578000 -9");
}
