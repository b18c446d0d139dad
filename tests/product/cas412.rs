//! CAS 412: the illustrations of 9904.412-60(d), and balances carried over several periods.

use proptest::prelude::*;
use rust_decimal::Decimal;

use crate::checklist::{expect, stray};
use crate::support::*;

const BOOK: &str = "[book]\nname = 'Test'\nrules = 'cas412'\nthrough = 2030-12-31";

fn plan(kind: &str, opening: &str, periods: &[&str]) -> Desk {
    let periods = (2021..).zip(periods).map(|(year, keys)| {
        format!("[[cas412.period]]\nplan = 'P'\nend = {year}-12-31\n{}\n", keys.replace("; ", "\n"))
    });
    Desk::with(&[BOOK, &format!("[[cas412.plan]]\nid = 'P'\ntype = '{kind}'\n{opening}"), &periods.collect::<String>()])
}

#[test]
fn each_illustration_has_its_figures_entries_and_balances() {
    let desk = Desk::fixture("published/cas-412-60", "book.toml");
    let figures = desk.figures("");
    assert_includes(
        &figures,
        "D1.allocable_cost 800,000; D1.separately_identified 200,000; D2.allocable_cost 100,000; D3.allocable_cost 92,000",
    );
    assert_includes(
        &figures,
        "D4.prepayment_credit 5,000; D4.next_prepayment_credit 5,325; D5.minimum_direct_benefits 112,000",
    );
    assert_includes(
        &figures,
        "D5.maximum_fund_benefits 238,000; D6.allocable_cost 450,000; D6-REPLACED.allocable_cost 500,000",
    );
    assert_includes(
        &figures,
        "D7.next_funding_agency_balance 1,375,000; D7.next_permitted_unfunded_accruals 704,000; D7.minimum_direct_benefits 97,297.30",
    );
    let rows = desk.rows("balance");
    for (fund, balances) in [
        ("D1", "6200 800,000; 9200 200,000; 1000 -800,000; 2320 -200,000"),
        ("D2", "6200 100,000; 1000 -65,000; 2310 -35,000"),
        ("D3", "6200 92,000; 9200 8,000; 1000 -59,800; 2310 -32,200; 2320 -8,000"),
        ("D4", "6200 100,000; 1400 5,325; 1000 -105,000; 9220 -325"),
        ("D5", "6200 500,000; 1000 -437,000; 2310 -1,663,000; 3900 1,600,000"),
        ("D6", "6200 450,000; 9200 50,000; 1000 -387,000; 2310 -1,663,000; 2320 -50,000; 3900 1,600,000"),
        ("D6-REPLACED", "6200 500,000; 1000 -437,000; 2310 -1,663,000; 3900 1,600,000"),
        ("D7", "6200 400,000; 9210 64,000; 1000 -360,000; 2310 -704,000; 3900 600,000"),
    ] {
        assert_eq!(total_by(rows.iter().filter(|row| row["fund"] == fund), &["account"]), sums(balances), "{fund}");
    }
    let lines = total_by(&desk.rows("generate"), &["fund", "rule", "account"]);
    insta::assert_snapshot!(
        lines.iter().map(|(name, amount)| format!("{name} {amount}")).collect::<Vec<_>>().join("\n")
    );
}

#[test]
fn cost_is_assigned_in_order() {
    for (keys, figures) in [
        ("measured_cost = -200; cost_limitation = 50", "P.assigned_cost 0; P.assignable_cost_credit 200"),
        ("measured_cost = -200; cost_limitation = 0", "P.assigned_cost 0; P.assignable_cost_credit 0"),
        ("measured_cost = 1500; cost_limitation = 1300", "P.assigned_cost 1300; P.assignable_cost_deficit 0"),
        (
            "measured_cost = 1500; cost_limitation = 1300; tax_maximum = 900",
            "P.assigned_cost 1000; P.assignable_cost_deficit 300",
        ),
        (
            "measured_cost = 1500; tax_maximum = 900; waiver_funding = 800",
            "P.assigned_cost 800; P.assignable_cost_deficit 700",
        ),
    ] {
        assert_includes(
            &plan("qualified", "prepayment_credit = 100", &[&format!("funded = 0; {keys}")]).figures(""),
            figures,
        );
    }
}

#[test]
fn each_balance_carries_at_its_own_rate() {
    let rates = "assumed_rate = '8%'; actual_return = '5%'";
    let periods = [
        "assigned_cost = 1000; funded = 900",
        "assigned_cost = 1000; funded = 1250; fund_separately_identified = 50",
        "assigned_cost = 1000; funded = 850",
    ];
    let periods = periods.map(|keys| format!("{keys}; {rates}"));
    let desk = plan("qualified", "", &periods.each_ref().map(String::as_str));
    assert_includes(
        &desk.figures("--through 2022-12-31"),
        "P.next_separately_identified 62.64; P.next_prepayment_credit 210",
    );
    assert_includes(
        &desk.figures(""),
        "P.allocable_cost 1000; P.prepayment_credit 60; P.next_separately_identified 67.65",
    );
    assert_includes(
        &desk.append("use_prepayment = false").figures(""),
        "P.allocable_cost 850; P.prepayment_credit 210",
    );
}

#[test]
fn pay_as_you_go_cost_is_all_allocable() {
    let desk = plan("pay-as-you-go", "", &["benefits = 240; settlement_installments = 50"]);
    desk.append("[[event]]\nkind = 'settlement_paid'\ndate = 2021-01-05\namounts = { amount = 500 }\n[accounts]\nallocable_cost = '7-100'");
    assert_eq!(desk.balances("--through 2021-12-31"), sums("7-100 290; 1000 -740; 1410 450"));
}

#[test]
fn impossible_input_is_refused() {
    let short = "assigned_cost = 10; funded = 5";
    plan("qualified", "", &[short, short]).refuses(&["line 9", "assumed_rate"]);
    plan("nonqualified", "", &[short]).refuses(&["tax_rate"]);
    plan("nonqualified", "", &[&format!("{short}; tax_rate = '50%'"); 2].map(String::as_str))
        .refuses(&["actual_return"]);
    plan("qualified", "", &["assigned_cost = 5; funded = 5"; 2])
        .edit("2022-12-31", "2020-12-31")
        .refuses(&["out of order", "earliest first"]);
    plan("qualified", "", &["assigned_cost = 5; funded = 9; fund_separately_identified = 1"])
        .refuses(&["separately identified balance"]);
    plan("qualified", "", &[short]).edit("plan = 'P'", "plan = 'Q'").refuses(&["is not a plan"]);
    plan("pay-as-you-go", "", &["benefits = 1; funded = 1"]).refuses(&["\"funded\" is not a key"]);
}

#[test]
fn the_checklist_has_items_of_its_own() {
    let example = || Desk::example("cas412");
    expect(
        example().edit("plan = \"LEGACY\"\nend = 2026", "plan = \"LEGACY\"\nend = 2027"),
        "periods",
        "fail",
        &["LEGACY", "[[cas412.period]]"],
    );
    expect(example().edit("actual_return = \"4%\"", ""), "carry-rates", "warn", &["EXECUTIVE", "actual_return"]);
    expect(
        example().append(&stray("prepayment_credit", "cash", "", "GENERAL")),
        "roll-forwards",
        "fail",
        &["[[cas412.plan]]"],
    );
    expect(example().edit("year = 2026", "year = 2025"), "deposits", "manual", &["tax filing date"]);
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn the_ledger_equals_the_roll_forwards_and_lost_cost_stays_lost(
        qualified: bool,
        periods in prop::collection::vec((0..100_000_i64, 0..130_000_i64, 0..20_000_i64, 0..20_000_i64, -10..20_i32), 1..6),
    ) {
        let cents = |amount| Decimal::new(amount, 2);
        let keys = periods.iter().map(|&(cost, funded, from_fund, direct, percent)| {
            let own = if qualified { String::new() } else { format!("; tax_rate = '21%'; benefits_direct = {}", cents(direct)) };
            format!("assigned_cost = {}; funded = {}; benefits_from_fund = {}; assumed_rate = '7.25%'; actual_return = '{percent}.5%'{own}", cents(cost), cents(funded), cents(from_fund))
        });
        let keys: Vec<String> = keys.collect();
        let run = |lost: u32| {
            let (kind, accruals) = if qualified { ("qualified", 0) } else { ("nonqualified", 700) };
            let opening = format!("funding_agency_balance = 2000\npermitted_unfunded_accruals = {accruals}\nseparately_identified = {lost}");
            plan(kind, &opening, &keys.iter().map(String::as_str).collect::<Vec<_>>())
        };
        let desk = run(300);
        let figures = desk.figures("");
        assert_includes(&desk.balances(""), &format!(
            "2320 {}; 1400 {}; 2310 {}; 2300 0",
            -figures["P.next_separately_identified"], figures["P.next_prepayment_credit"], -figures["P.next_permitted_unfunded_accruals"]
        ));
        let allocable = |desk: &Desk| total_by(desk.rows("generate").iter().filter(|row| row["account"] == "6200"), &["date"]);
        let by_year = allocable(&desk);
        prop_assert_eq!(&by_year, &allocable(&run(0)), "what was separately identified changed a later allocable cost");
        for (year, &(cost, ..)) in (2021..).zip(&periods) {
            let within = by_year.get(&format!("{year}-12-31")).is_none_or(|&amount| (Decimal::ZERO..=cents(cost)).contains(&amount));
            prop_assert!(within);
        }
    }
}

#[test]
fn earnings_and_years_are_never_made_up() {
    let period = "assigned_cost = 100; funded = 65; tax_rate = '35%'; actual_return = '10%'";
    let desk = plan("nonqualified", "funding_agency_balance = 1000", &[period, period]);
    assert_includes(&desk.figures(""), "P.next_funding_agency_balance 1,130");
    assert_says(&desk.edit("2022-12-31", "2023-12-31").remarks(), &["no `earnings`", "add the periods between"]);
}

#[test]
fn rounding_to_dollars_leaves_no_negative_accrual() {
    let desk = plan("nonqualified", "", &["assigned_cost = 100; funded = 50.40; tax_rate = '0%'"]);
    let figures = desk.edit("[book]", "[book]\nrounding = 'dollars'").figures("");
    assert_includes(&figures, "P.allocable_cost 50.40; P.next_permitted_unfunded_accruals 0");
}

fn deposit(period: &str, date: &str, amount: u32) -> String {
    format!("[[cas412.deposit]]\nplan = 'P'\nperiod = {period}\ndate = {date}\namount = {amount}\n")
}

/// A cost of 1,000 for 2026, with 300 deposited in the year and 500 after it.
fn depositing() -> Desk {
    let desk = plan("qualified", "", &["assigned_cost = 1000; filing_date = 2027-10-15"]);
    desk.edit("2021-12-31", "2026-12-31");
    desk.append(&deposit("2026-12-31", "2026-04-15", 300)).append(&deposit("2026-12-31", "2027-10-15", 500));
    desk
}

#[test]
fn a_deposit_is_a_prepayment_or_a_payable_until_its_period_or_its_day_comes() {
    let desk = depositing();
    assert_eq!(desk.balances("--through 2026-06-30"), sums("1400 300; 1000 -300"));
    assert_eq!(desk.balances("--through 2026-12-31"), sums("6200 800; 9200 200; 2320 -200; 2300 -500; 1000 -300"));
    assert_eq!(desk.balances(""), sums("3900 1000; 2320 -200; 1000 -800"));
    expect(&desk, "roll-forwards", "pass", &["500.00"]);
    expect(&desk, "deposits", "pass", &["800.00", "500.00 is payable"]);
    desk.edit("amount = 500", "amount = 900");
    assert_eq!(desk.balances("--through 2026-12-31"), sums("6200 1000; 1400 200; 2300 -900; 1000 -300"));
    expect(&desk, "roll-forwards", "pass", &["900.00"]);
}

#[test]
fn unsettled_deposits_are_brought_into_the_first_year() {
    let desk = depositing();
    desk.edit("[book]", "[book]\nfirst_year = 2027");
    assert_eq!(desk.balances("--through 2027-01-31"), sums("3900 700; 2320 -200; 2300 -500"));
    assert_eq!(desk.balances(""), sums("3900 700; 2320 -200; 1000 -500"));
    desk.edit("first_year = 2027", "first_year = 2026").edit("2026-04-15", "2025-12-15");
    assert_eq!(desk.balances("--through 2026-01-31"), sums("1400 300; 3900 -300"));
}

#[test]
fn a_deposit_that_cannot_count_is_refused() {
    depositing().edit("\ndate = 2027-10-15", "\ndate = 2027-10-16").refuses(&["filing date", "(d)(4)"]);
    depositing().edit("filing_date = 2027-10-15", "").refuses(&["no `filing_date`"]);
    depositing().edit("filing_date = 2027", "filing_date = 2026").refuses(&["not after the period's end"]);
    depositing().edit("assigned_cost", "funded = 800\nassigned_cost").refuses(&["counted twice"]);
    depositing().edit("period = 2026", "period = 2025").refuses(&["not the end of a period", "2026-12-31"]);
    depositing().edit("amount = 300", "amount = -300").refuses(&["amount"]);
    plan("qualified", "", &["assigned_cost = 1"]).refuses(&["no `funded` and no deposit"]);
    plan("pay-as-you-go", "", &["benefits = 1"])
        .append(&deposit("2021-12-31", "2021-12-31", 1))
        .refuses(&["takes no deposits"]);
}

#[test]
fn the_checklist_doubts_deposits_that_look_like_slips() {
    expect(depositing().append(&deposit("2026-12-31", "2026-04-15", 300)), "deposits", "warn", &["same date"]);
    expect(depositing().edit("2026-04-15", "2025-04-15"), "deposits", "warn", &["before its period began"]);
    expect(depositing().edit("filing_date = 2027", "filing_date = 2028"), "deposits", "warn", &["more than a year"]);
    let paid_again = stray("accrued_pension_cost", "cash", "", "GENERAL");
    expect(depositing().append(&paid_again), "roll-forwards", "fail", &["495.00", "500.00"]);
}

#[test]
fn a_short_period_earns_its_twelfths_of_the_assumed_rate_and_all_of_its_return() {
    let keys = "assigned_cost = 0; funded = 0; assumed_rate = '8%'; actual_return = '10%'";
    let two = || plan("qualified", "separately_identified = 1000\nprepayment_credit = 100", &[keys, keys]);
    let figures = two().edit("2022-12-31", "2022-06-30").figures("");
    assert_includes(&figures, "P.next_separately_identified 1,123.20; P.next_prepayment_credit 121");
    assert_includes(&two().edit("2022-12-31", "2022-12-30").figures(""), "P.next_separately_identified 1,166.40");
    let figures = two().edit("end = 2021", "start = 2021-10-01\nend = 2021").figures("");
    assert_includes(&figures, "P.next_separately_identified 1,101.60");
    two().edit("end = 2022", "start = 2022-10-01\nend = 2022").refuses(&["not the day after"]);
}

const CONTRACTOR: &str = "[book]\nname = 'P'\nrules = 'cas412'\nthrough = 1996-12-31\n";

#[test]
fn a_deposit_earns_nothing_before_it_is_made() {
    let plan = "[[cas412.plan]]\nid = 'P'\ntype = 'qualified'\nprepayment_credit = 1000\n[[cas412.period]]\nplan = 'P'\n\
        end = 1996-12-31\nassigned_cost = 100000\nfiling_date = 1997-09-15\nactual_return = '10%'\n";
    let deposit = |date, amount| {
        format!("[[cas412.deposit]]\nplan = 'P'\nperiod = 1996-12-31\ndate = {date}\namount = {amount}\n")
    };
    let desk = Desk::with(&[CONTRACTOR, plan, &deposit("1996-06-30", 102_000), &deposit("1997-09-12", 3000)]);
    assert_includes(&desk.balances(""), "9220 -300; 1400 6300");
    desk.edit("actual_return", "prepayment_return = '5%'\nactual_return");
    assert_includes(&desk.balances(""), "9220 -150");
}

/// Illustration 9904.412-60(b)(2), where 46,221.18 is what fifteen installments of 5,000 pay off at 8%.
#[test]
fn fifteen_installments_leave_nothing_of_a_settlement() {
    let plan = "[[cas412.plan]]\nid = 'H'\ntype = 'pay-as-you-go'\n\
        [[event]]\nkind = 'settlement_paid'\ndate = 1982-01-01\namounts.amount = '46,221.18'\n";
    let period = |year| {
        format!(
            "[[cas412.period]]\nplan = 'H'\nend = {year}-12-31\nsettlement_installments = 5000\nassumed_rate = '8%'\n"
        )
    };
    let desk = Desk::with(&[CONTRACTOR, plan, &String::from_iter((1982..=1996).map(period))]);
    assert!(desk.balances("").get("1410").is_none_or(|left| left.abs() < number("0.10")));
    assert!(!desk.remarks().contains("warning"));
    desk.write("book.toml", desk.read("book.toml").replace("assumed_rate = '8%'\n", ""));
    assert_includes(&desk.balances(""), "1410 -28778.82");
    assert_says(&desk.remarks(), &["by 1991-12-31", "3,778.82 more than its settlements"]);
}

#[test]
fn funding_cannot_go_to_a_separately_identified_balance_that_it_would_itself_create() {
    let plan = "[[cas412.plan]]\nid = 'P'\ntype = 'qualified'\nseparately_identified = 100\n[[cas412.period]]\nplan = 'P'\n\
        end = 1996-12-31\nassigned_cost = 1000\nfunded = 1000\nfund_separately_identified = 400\n";
    Desk::with(&[CONTRACTOR, plan]).refuses(&["fund_separately_identified", "at most 100.00"]);
}

#[test]
fn a_period_that_began_before_the_first_year_opens_with_what_it_had_accrued() {
    let plan = "first_year = 1996\n[[cas412.plan]]\nid = 'P'\ntype = 'qualified'\naccrue = 'quarterly'\n\
        [[cas412.period]]\nplan = 'P'\nend = 1996-06-30\nexpected_cost = 1200\nassigned_cost = 1300\nfunded = 1300\n";
    let desk = Desk::with(&[CONTRACTOR, plan]);
    assert_includes(&desk.balances("--through 1996-05-31"), "2300 -900; 6200 300");
    assert_includes(&desk.balances(""), "2300 0; 6200 700; 3900 600");
    let status = csv_rows(&desk.run("status --through 1996-08-31 --format csv").stdout);
    assert_says(&status.iter().find(|row| row["item"] == "periods").unwrap()["detail"], &["No cost is accrued for P"]);
}

#[test]
fn no_federal_word_is_in_a_contractors_or_a_citys_packet() {
    for name in ["cas412", "oregon-pers"] {
        let desk = Desk::example(name);
        desk.done("review -o packet.html");
        let packet = desk.read("packet.html").to_lowercase();
        for word in
            ["proprietary", "budgetary", "treasury", "ussgl", "appropriat", "trading partner", "feca", "imputed"]
        {
            assert!(!packet.contains(word), "{name}: {word}");
        }
        assert_says(&packet, &[if name == "cas412" { "pension cost to date" } else { "pers statement" }]);
        desk.done("approve --by Approver");
        desk.done("audit --year 2026 -o audit.zip");
    }
}

const SERP: &str = "book = { name = 'C', rules = 'cas412', through = 2026-12-31 }\n\
    [[cas412.plan]]\nid = 'SERP'\ntype = 'pay-as-you-go'\n\
    [[event]]\nkind = 'settlement_paid'\ndate = 2026-03-01\namounts = { amount = '90,000' }\n\
    [[cas412.period]]\nplan = 'SERP'\nend = 2026-12-31\nbenefits = 100\nassumed_rate = '7%'\n";

#[test]
fn a_settlement_that_names_no_plan_is_the_only_plans_and_must_be_amortized() {
    let desk = Desk::with(&[SERP]);
    assert_says(&desk.remarks(), &["90,000.00 of settlements and no installment"]);
    desk.write("book.toml", format!("{SERP}settlement_installments = 9235\n"));
    let balances = desk.text("balance --by cost_center --account 1410 --format csv");
    // 90,000 - 9,235, with 7% on that.
    assert_says(&balances, &["86418.55,,SERP"]);
    assert_eq!(balances.matches(",1410,").count(), 1, "{balances}");
}

const DIVIDED: &str = "book = { name = 'C', rules = 'cas412', through = 2026-01-31, preparer = 'A' }\n\
    [[cas412.plan]]\nid = 'P'\ntype = 'qualified'\naccrue = 'monthly'\n\
    [[allocation]]\nwhere = { plan = 'P' }\nthrough = 2026-12-31\nto = [{ cost_center = 'S1', weight = 1 }]\n\
    [[cas412.deposit]]\nplan = 'P'\nperiod = 2026-12-31\ndate = 2026-07-15\namount = 750\n\
    [[cas412.period]]\nplan = 'P'\nend = 2026-12-31\nfiling_date = 2027-10-15\nassumed_rate = '7%'\nassigned_cost = 1200\n\
    [[cas412.period]]\nplan = 'P'\nend = 2027-12-31\nexpected_cost = 1200\n";

#[test]
fn a_lapsed_allocation_and_a_last_deposit_that_is_not_recorded_are_pointed_out() {
    let desk = Desk::with(&[DIVIDED]);
    assert_says(
        &String::from_utf8_lossy(&desk.run("status --through 2026-12-31 --format csv").stdout),
        &["450.00 of the cost of P", "2027-10-15"],
    );
    assert_says(
        &String::from_utf8_lossy(&desk.run("status --through 2027-01-31 --format csv").stdout),
        &["No allocation divides plan P"],
    );
}

#[test]
fn a_changed_estimate_does_not_say_that_its_segments_are_gone() {
    let desk = Desk::with(&[DIVIDED]);
    desk.done("approve --by B");
    desk.write("book.toml", DIVIDED.replace("assigned_cost = 1200", "assigned_cost = 2400"));
    let review = desk.text("review") + &desk.remarks_on("review");
    assert!(review.contains("100.00") && !review.contains("gone"), "{review}");
}
