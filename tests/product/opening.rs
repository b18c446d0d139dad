//! Opening balances: their codes, carrying them forward, and restating them.

use crate::support::*;

const APPROVE: &str = "approve --by Approver";
const FUNDS: &str = "[[fund]]\nid = 'SAL26'\ntas = '999-2026/2026-0100-000'\nsuccessor = 'SAL27'\n\
                     [[fund]]\nid = 'SAL27'\ntas = '999-2027/2027-0100-000'\n";

fn leave(date: &str, fund: &str, center: &str, liability: u32) -> String {
    format!(
        "[[leave]]\ndate = {date}\nfund = '{fund}'\ncost_center = '{center}'\nprogram = 'P{center}'\nliability = {liability}\n"
    )
}

fn last_years_leave() -> String {
    leave("2026-09-30", "SAL26", "OPS", 100_000) + &leave("2026-09-30", "SAL26", "ADM", 50_000)
}

/// Approved and locked through December, and then opened on 1 October with the balances divided `by` those codes.
fn carried_forward(by: &str) -> Desk {
    let december = leave("2026-12-31", "SAL27", "OPS", 104_000) + &leave("2026-12-31", "SAL27", "ADM", 51_000);
    let dimensions = "dimensions = ['object_class', 'partner_account', 'program']";
    let rows = ["2026-09-05,OPS", "2026-09-05,ADM", "2026-09-19,OPS", "2026-09-19,ADM"];
    let rows = rows.map(|row| format!("{row},P1,SAL26,none,1000,70,60,50\n")).concat();
    let desk = Desk::with(&[FY2026, dimensions, FUNDS, PAYROLL, &last_years_leave(), &december]).and(
        "pay.csv",
        "period_end,cost_center,program,fund,retirement_code,basic_pay,agency_fehb,agency_fica,agency_tsp\n".to_owned()
            + &rows,
    );
    desk.edit("through = 2026-09-30", "through = 2026-12-31").done(APPROVE);
    desk.done("lock --through 2026-12-31 --by Approver");
    desk.done(&format!("balance --post-closing {by} --through 2026-09-30 -o opening.csv"));
    desk.edit("first_year = 2026", "first_year = 2027").append("[[opening]]\nfile = 'opening.csv'");
    desk
}

#[test]
fn balances_carried_forward_with_their_codes_change_nothing() {
    for by in ["--by cost_center,program", "--by object_class,cost_center,program,partner_account"] {
        let desk = carried_forward(by);
        assert!(!desk.remarks_on("review --check").contains("warning"), "{by}");
        desk.edit(&last_years_leave(), "").done("review --check");
        for view in ["", "--posted"] {
            let rows = desk.rows(&format!("balance {view} --by cost_center,program --account 222000"));
            let wanted = "SAL27 OPS POPS -104,000; SAL27 ADM PADM -51,000";
            assert_eq!(total_by(&rows, &["fund", "cost_center", "program"]), sums(wanted));
        }
        assert_includes(&desk.balances("--cost-center ADM"), "222000 -51,000; 680000 1,000");
    }
}

#[test]
fn balances_carried_forward_without_their_codes_are_warned_of() {
    let said = carried_forward("--by cost_center").remarks_on("review");
    assert_says(&said, &["warning[opening-balances]", "kept by program", "--by cost_center,program"]);
}

#[test]
fn a_typed_balance_is_approved_with_its_cost_center() {
    let opening = "[[opening]]\naccount = '222000'\ncredit = 900\ncost_center = 'OPS'\n\
                   [[opening]]\naccount = '331000'\ndebit = 900\n";
    let desk =
        Desk::with(&[FY2026, SAL, opening, "[[leave]]\ndate = 2026-09-30\ncost_center = 'OPS'\nliability = 1000"]);
    assert_eq!(total_by(&desk.rows("generate"), &["account", "cost_center"]), sums("680000 OPS 100; 222000 OPS -100"));
    desk.done(APPROVE);
    desk.done("review --check");
    assert_includes(&desk.balances("--posted --cost-center OPS"), "222000 -1000");
    assert_says(&desk.edit("'OPS'", "'ADM'").remarks_on("review"), &["SAL 222000 900.00, divided otherwise"]);
}

#[test]
fn a_file_may_give_cost_centers_for_some_balances_only() {
    let balances = "account,cost_center,amount\n222000,OPS,-900\n222000,ADM,-100\n265000,,-70\n331000,,1070\n";
    let desk = Desk::with(&[FY2026, SAL, "[[opening]]\nfile = 'opening.csv'"]).and("opening.csv", balances);
    assert!(!desk.remarks().contains("warning"));
    assert_eq!(desk.balances("--cost-center ADM"), sums("222000 -100"));
}

fn note(desk: &Desk, year: u32, line: &str) -> [String; 3] {
    let rows = desk.rows(&format!("notes --year {year}"));
    let row = rows.iter().find(|row| row["line"] == line).unwrap();
    ["this_year", "last_year", "restated"].map(|column| row[column].clone())
}

/// The year is locked with opening leave of 100,000 and an actuarial liability of 7,000, and the book is in October.
fn locked_year() -> Desk {
    let book = [FY2026, SAL, "[[opening]]\nfile = 'opening.csv'", "[[leave]]\ndate = 2026-09-30\nliability = 110000"];
    let desk = Desk::with(&book).and("opening.csv", "account,amount\n222000,-100000\n265000,-7000\n331000,107000\n");
    desk.done(APPROVE);
    desk.done("lock --through 2026-09-30 --by Approver");
    desk.edit("through = 2026-09-30", "through = 2026-10-31");
    desk
}

/// Net cost and net position in the review's row for 2026.
fn effect_on_2026(desk: &Desk) -> Vec<String> {
    let review = desk.text("review --restate");
    let row = review.lines().find(|line| line.trim_start().starts_with("2026  ")).unwrap();
    row.split_whitespace().skip(2).map(str::to_owned).collect()
}

#[test]
fn a_restated_column_holds_the_corrected_opening_balance() {
    let desk = locked_year();
    desk.write("opening.csv", "account,amount\n222000,-60000\n265000,-7000\n331000,67000\n");
    assert_eq!(effect_on_2026(&desk), ["40,000.00", "0.00"]);
    desk.done("approve --by Approver --restate Overstated");
    assert_eq!(note(&desk, 2027, "Unfunded leave"), ["110000.00", "110000.00", ""]);
    assert_eq!(note(&desk, 2026, "Unfunded leave"), ["110000.00", "60000.00", "yes"]);
    assert!(!desk.text("notes --year 2026").contains("as it was issued"));
}

#[test]
fn an_opening_balance_that_no_entry_rests_on_is_restated_only_if_it_is_judged_material() {
    let desk = locked_year();
    desk.write("opening.csv", "account,amount\n222000,-100000\n265000,-7500\n331000,107500\n");
    desk.done(APPROVE);
    assert_eq!(note(&desk, 2027, "Actuarial FECA liability"), ["7500.00", "7000.00", ""]);
    desk.write("opening.csv", "account,amount\n222000,-100000\n265000,-70500\n331000,170500\n");
    assert_eq!(effect_on_2026(&desk), ["0.00", "(63,000.00)"]);
    desk.done("approve --by Approver --restate Understated");
    assert_eq!(note(&desk, 2027, "Actuarial FECA liability"), ["70500.00", "70000.00", "yes"]);
}
