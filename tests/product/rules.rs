//! A book's own rules, events and accounts, and its other mistakes.

use crate::support::*;

fn desk(lines: &str, amounts: &str) -> Desk {
    let rule = format!("[[rule]]\nid = 'own'\non = 'thing'\ndescription = 'A thing'\nlines = [{lines}]");
    Desk::with(&[
        FY2026,
        SAL,
        &rule,
        &format!("[[event]]\nkind = 'thing'\ndate = 2026-03-31\namounts = {{ {amounts} }}"),
    ])
}

fn pair(debit: &str, credit: &str) -> String {
    format!("{{ debit = '610000', amount = '{debit}' }}, {{ credit = '211000', amount = '{credit}' }}")
}

#[test]
fn terms_cancel_in_any_order() {
    let lines = pair("min(a, b) + a * 12.5% + 3 - (a - a)", "1 + 12.50% * a + min(b, a) + 2");
    assert_eq!(desk(&lines, "a = 100.04, b = '7'").balances(""), sums("610000 22.51; 211000 -22.51"));
    assert_eq!(
        desk(&pair("a * share", "share * a"), "a = -10, share = '50%'").balances(""),
        sums("610000 -5; 211000 5")
    );
}

#[test]
fn a_rule_that_balances_only_for_its_events_is_refused() {
    desk(&pair("a - b", "a"), "a = 5, b = 0").refuses(&["\"own\"", "`-b`"]);
    desk(&pair("a * 50% + a * 50%", "a"), "a = 2").refuses(&["does not balance for all amounts"]);
    desk("{ debit = '461000', amount = 'a' }, { credit = '211000', amount = 'a' }", "a = 1").refuses(&["budgetary"]);
}

#[test]
fn a_rule_must_balance_under_each_condition() {
    let lines = "{ debit = '610000', amount = 'a', when = 'a > b' }, { debit = '640000', amount = 'a', when = 'b >= a' }, { credit = '211000', amount = 'a' }";
    assert_eq!(desk(lines, "a = 1, b = 1").balances(""), sums("640000 1; 211000 -1"));
    desk(&lines.replace(">=", ">"), "a = 2, b = 1").refuses(&["\"a > b\" is false", "`-a`"]);
    desk(&lines.replace("a > b", "approprated"), "a = 2, b = 1").refuses(&["did you mean \"appropriated\""]);
}

#[test]
fn what_a_rule_or_event_names_must_exist() {
    desk(&pair("award", "award"), "awrd = 1").refuses(&["awrd", "did you mean \"award\""]);
    desk(&pair("a", "a"), "a = 1")
        .edit("kind = 'thing'", "kind = 'thng'")
        .refuses(&["no rule takes", "did you mean \"thing\""]);
    desk(&pair("a", "a"), "a = 1").edit("'211000'", "'2110'").refuses(&["2110", "did you mean \"211000\""]);
    desk(&pair("a", "a"), "a = 1").edit("'211000',", "'211000', federal = 'F',").refuses(&["needs a trading partner"]);
    desk(&pair("a * 2", "a * 2"), "a = 1").refuses(&["multiply money by a rate"]);
    desk(&pair("a * 9000%", "a * 9000%"), "a = 900000000000000").refuses(&["overflows"]);
}

#[test]
fn a_book_adds_accounts_and_replaces_shipped_rules() {
    let desk = desk(&pair("amount", "amount").replace("610000", "619800"), "amount = 5");
    desk.edit("id = 'own'\non = 'thing'", "id = 'appropriation'\non = 'appropriation'")
        .edit("kind = 'thing'", "kind = 'appropriation'");
    desk.refuses(&["619800", "[[account]]"]);
    desk.append("[[account]]\nnumber = '619800'\ntitle = 'Own Expense'\nnormal_balance = 'debit'");
    assert_eq!(desk.balances(""), sums("619800 5; 211000 -5"));
    assert_eq!(desk.balances("--post-closing"), sums("331000 5; 211000 -5"));
    assert_says(&desk.text("rules"), &["appropriation: A thing", "619800", "book.toml, line", "USSGL B426"]);
}

#[test]
fn amounts_are_read_from_their_text() {
    assert_includes(&desk(&pair("a", "a"), "a = 123456789012345.67").balances(""), "610000 123456789012345.67");
    desk(&pair("a", "a"), "a = 1.005").refuses(&["fraction of a cent"]);
}

#[test]
fn an_id_survives_unrelated_changes() {
    let desk = desk(&pair("a", "a"), "a = 1");
    let before = desk.rows("generate");
    desk.edit("a = 1", "a = 2")
        .append("[[event]]\nkind = 'appropriation'\ndate = 2025-10-01\namounts = { amount = 9 }");
    assert_eq!(desk.rows("generate").last().unwrap()["entry"], before[0]["entry"]);
}

#[test]
fn opening_balances_must_balance_in_each_fund() {
    let desk = Desk::with(&[
        FY2026,
        SAL,
        "[[opening]]\naccount = '265000'\ncredit = 500\n[[opening]]\naccount = '331000'\ndebit = 400",
    ]);
    desk.refuses(&["fund \"SAL\"", "100.00 apart"]);
    assert_eq!(desk.edit("400", "500").balances(""), sums("265000 -500; 331000 500"));
}

#[test]
fn every_problem_comes_in_one_run() {
    let mistakes = "[imputed]\nfrequncy = 'annual'\nprograms = ['pension']\n[[rates]]\nfrom = 2025-10-01\ncategory = 'FERS reglar'\nagency = 8.51\n\
                    [[leave]]\ndate = '2026-02-30'\nliability = 5\nfund = 'SLA'";
    let rows = "period_end,retirement_code,basic_pay\n2025-11-15,ZZ,12x\n2025-11-15,1,5\n11/31/2025,1,\n";
    let desk = Desk::with(&[FY2026, SAL, PAYROLL, mistakes]).and("pay.csv", rows).and("out.csv", "as it was");
    insta::assert_snapshot!(desk.refuses_to("generate -o out.csv", &[]));
    assert_eq!(desk.read("out.csv"), "as it was");
    assert_eq!(csv_rows(&desk.run("check --format csv").stdout).len(), 10);
}

#[test]
fn a_replacement_keeps_its_share_of_the_events_and_a_near_miss_is_a_warning() {
    let rule = "[[rule]]\nid = 'imputed-pension'\non = 'cost_measured'\ndescription = 'Ours'\n\
                lines = [{ debit = '673000', amount = 'imputed' }, { credit = '578000', amount = 'imputed' }]";
    let costs =
        ["FEHB", "CSRS"].map(|plan| format!("[[cost]]\ndate = 2026-09-30\nplan = '{plan}'\nservice_cost = 100\n"));
    let desk = Desk::with(&[FY2026, SAL, rule, &costs.concat()]);
    assert_eq!(desk.balances(""), sums("673000 200; 578000 -200"));
    assert_says(&desk.edit("imputed-pension", "imputed_pension").remarks(), &["not in its place"]);
    desk.edit("imputed_pension", "imputed-pension").edit("cost_measured", "cost_measure");
    assert_says(&desk.remarks(), &["no longer made", "on = \"cost_measured\""]);
}

#[test]
fn another_account_for_cash_keeps_the_general_fund_as_its_partner() {
    let cash = "[[account]]\nnumber = '101001'\ntitle = 'Cash'\nnormal_balance = 'debit'\n[accounts]\ncash = '101001'";
    let event = "[[event]]\nkind = 'appropriation'\ndate = 2025-10-01\namounts = { amount = 5 }";
    let rows = Desk::with(&[FY2026, SAL, cash, event]).rows("balance");
    assert_includes(&total_by(&rows, &["account", "federal", "partner"]), "101001 G 099 5");
}
