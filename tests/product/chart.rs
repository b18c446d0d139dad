//! Treasury's whole chart and how it closes, the account of the TSP share, FICA's mark, and the later rates.

use crate::support::*;

const PAY: &str = "period_end,retirement_code,basic_pay,agency_tsp,agency_fica\n2026-09-19,4,1000,50,70\n";
const ACCRUAL: &str = "[[accrual]]\ndate = 2026-09-30\n";

/// A rule and its event for each pair of a debit and a credit, of 100.
fn posting(pairs: &[(&str, &str)]) -> Desk {
    let desk = Desk::with(&[FY2026, SAL]);
    for (debit, credit) in pairs {
        desk.append(&format!(
            "[[rule]]\nid = 'r{debit}'\non = 'e{debit}'\ndescription = 'Invented'\nauthority = 'Invented'\n\
             lines = [{{ debit = '{debit}', amount = 'amount' }}, {{ credit = '{credit}', amount = 'amount' }}]\n\
             [[event]]\nkind = 'e{debit}'\ndate = 2026-01-05\namounts = {{ amount = 100 }}\n"
        ));
    }
    desk
}

fn checklist(desk: &Desk) -> String {
    String::from_utf8(desk.run("close --year 2026 --format csv").stdout).unwrap()
}

#[test]
fn each_kind_of_account_closes_to_its_own_place() {
    let desk = posting(&[("109000", "310200"), ("573600", "719000"), ("417000", "488100"), ("880200", "880100")]);
    let closed = "109000 100; 310000 -100; 573600 100; 331000 -100; 420100 100; 480100 -100";
    assert_eq!(desk.balances("--post-closing"), sums(closed));
    assert_says(&checklist(&desk), &["1 nominal balance before closing, none after"]);
}

#[test]
fn an_account_whose_closing_is_unknown_is_named() {
    let desk = posting(&[("421000", "459000")]);
    assert_eq!(desk.balances("--post-closing"), sums("421000 100; 459000 -100"));
    assert_says(&checklist(&desk), &["no rule closes them: SAL 421000 100.00"]);
}

#[test]
fn memorandum_accounts_balance_apart() {
    posting(&[("880200", "211000")]).refuses(&["does not balance"]);
    let desk = posting(&[("880200", "880100")]);
    assert_says(&desk.text("balance"), &["Memorandum"]);
    desk.done("approve --by Approver");
    desk.done("review --check");
}

#[test]
fn a_books_own_accounts_and_closing_rules_come_first() {
    let desk = posting(&[("880200", "310200"), ("573600", "310600")]);
    desk.append(
        "[[account]]\nnumber = '880200'\ntitle = 'Own'\nnormal_balance = 'debit'\ntype = 'asset'\n\
         [[account]]\nnumber = '310200'\ntitle = 'Own'\nnormal_balance = 'credit'\n\
         [[account]]\nnumber = '573600'\ntitle = 'Own'\nnormal_balance = 'debit'\n\
         [[closing]]\nid = 'own'\ndescription = 'Own'\nauthority = 'Own'\nfrom = ['310600']\nto = '340000'\n",
    );
    assert_eq!(desk.balances("--post-closing"), sums("880200 100; 310200 -100; 331000 100; 340000 -100"));
}

#[test]
fn the_tsp_share_follows_benefits_before_the_2021_edition() {
    let desk = Desk::with(&[FY2026, SAL, PAYROLL]).and("pay.csv", PAY);
    assert_includes(&desk.balances(""), "610000 1050; 640000 70");
    desk.write("pay.csv", PAY.replace("2026", "2020"));
    desk.write("book.toml", desk.read("book.toml").replace("2026", "2020"));
    assert_includes(&desk.balances(""), "610000 1000; 640000 120");
    desk.append("[accounts]\nbenefit_expense = '690000'");
    assert_includes(&desk.balances(""), "610000 1000; 690000 120");
    desk.edit("'690000'", "{ account = '690000', from = 2020-01-01 }");
    assert_includes(&desk.balances(""), "610000 1000; 690000 120");
    desk.append("thrift_expense = { account = '610000', from = 2020-06-01 }");
    assert_includes(&desk.balances(""), "610000 1050; 690000 70");
}

#[test]
fn changing_the_tsp_account_from_a_day_reopens_nothing() {
    let old = "thrift_expense = '640000'";
    let desk = Desk::with(&[FY2026, SAL, PAYROLL, ACCRUAL, "[accounts]", old]).and("pay.csv", PAY);
    desk.done("approve --by Approver");
    desk.edit(old, "");
    assert_eq!(total_by(&desk.rows("review"), &["account"]), sums("610000 90; 640000 -90"));
    desk.append("thrift_expense = [{ account = '640000' }, { account = '610000', from = 2026-10-01 }]");
    desk.done("review --check");
    desk.done("lock --through 2026-09-30 --by Approver");
    desk.write("pay.csv", format!("{PAY}2026-10-03,4,1000,50,70\n"));
    desk.edit("through = 2026-09-30", "through = 2026-10-31");
    assert_includes(&total_by(&desk.rows("review"), &["account"]), "610000 250; 640000 -26");
}

#[test]
fn a_book_changes_the_mark_of_fica() {
    let desk = Desk::with(&[FY2026, SAL, PAYROLL]).and("pay.csv", PAY);
    desk.append("[parties]\nsocial_security = { federal = 'F', partner = '028' }");
    let rows = desk.rows("generate");
    assert_includes(&total_by(rows.iter().filter(|row| row["partner"] == "028"), &["account"]), "640000 70");
    desk.edit(", partner = '028'", "").refuses(&["needs a trading partner"]);
    desk.edit("social_security", "opm").refuses(&["a book may change: social_security"]);
}

#[test]
fn the_rates_of_2021_are_marked_and_not_carried_forward() {
    let factors = |year: u32| Desk::empty().text(&format!("factors --year {year}"));
    assert_says(&factors(2020), &["33.4%", "for information only"]);
    assert_says(&factors(2021), &["17.3%", "printed before the year began"]);
    assert!(!factors(2022).contains("17.3%"));
}

#[test]
fn the_rule_book_shows_the_codes_of_dimensions() {
    let rules = Desk::with(&[FY2026, SAL]).text("rules");
    assert_says(&rules, &["Dimension: object_class", "1210", "section 83", "Unconfirmed: that these main accounts"]);
}
