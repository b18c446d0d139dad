//! Oregon PERS: the examples of the 2006 notice, the floors, and extracts.

use crate::checklist::{expect, item, stray};
use crate::support::*;

fn paying(rates: &str, payroll: &str) -> Desk {
    let book = "[book]\nname = 'Test'\nrules = 'oregon-pers'\nthrough = 2008-06-30";
    let shared = "[[pers.rates]]\nfrom = 2007-07-01\ntier_normal_cost = '11.50%'\nopsrp_general = '8.04%'\nopsrp_police_fire = '11.65%'";
    let pay = "[[pers.payroll]]\npay_date = 2008-03-31\ntier = 150000\nopsrp_general = 75000";
    Desk::with(&[book, shared, &rates.replace("; ", "\n"), pay, payroll])
}

#[test]
fn each_example_of_the_notice_has_its_figures_and_entry() {
    let desk = Desk::fixture("published/pers-notice", "book.toml");
    let lines = desk.rows("generate");
    for (date, ual, tier, total, budget) in [
        ("2006-01-15", 6000, 23_250, 29_280, "pers.budget_tier 23,250; pers.budget_opsrp 6,030"),
        ("2006-02-15", 9000, 26_250, 32_280, "pers.budget_tier 23,250; pers.budget_opsrp 9,030"),
        ("2006-03-15", -6000, 11_250, 17_280, "pers.budget_tier 11,250; pers.budget_opsrp 6,030"),
        ("2006-04-15", -9000, 8_250, 14_280, "pers.budget_tier 11,250; pers.budget_opsrp 3,030"),
    ] {
        let wanted = format!(
            "pers.ual_amount {ual}; pers.tier_due {tier}; pers.opsrp_due 6,030; pers.pension_due {total}; {budget}"
        );
        assert_includes(&desk.figures(&format!("--through {date}")), &wanted);
        let entry = total_by(lines.iter().filter(|line| line["date"] == date), &["account"]);
        assert_eq!(entry, sums(&format!("5210 17,250; 5211 {ual}; 5220 6,030; 2150 -{total}")));
    }
    assert_eq!(desk.balances(""), sums("5210 69,000; 5220 24,120; 2150 -93,120"));
    insta::assert_snapshot!(paying("tier_rate = '15.50%'", "").text("worksheet"));
}

#[test]
fn credits_cross_programs_but_never_reach_health_or_the_iap() {
    assert_includes(
        &paying("tier_ual = '-9%'", "").figures(""),
        "pers.tier_due 0; pers.opsrp_due 3,030; pers.unused_credit 0",
    );
    assert_includes(
        &paying("tier_ual = '0%'; opsrp_ual = '-4%'", "").figures(""),
        "pers.tier_due 14,280; pers.opsrp_due 0",
    );
    let desk = paying("tier_rate = '-0.50%'; iap = 'withheld'; health_tier = '0.5%'; health_opsrp = '0.4%'", "");
    assert_includes(
        &desk.figures(""),
        "pers.pension_due 0; pers.unused_credit 3,720; pers.iap_due 13,500; pers.health_due 1,050",
    );
    assert_eq!(desk.balances(""), sums("5210 17,250; 5211 -23,280; 5220 6,030; 5230 1,050; 2100 13,500; 2150 -14,550"));
}

#[test]
fn the_per_class_floor_keeps_one_class_from_paying_for_another() {
    let desk = paying("tier_ual = '-9%'; floor = 'per-class'", "opsrp_police_fire = 10000");
    assert_includes(&desk.figures(""), "pers.pension_due 4,015; pers.unused_credit 720");
    assert_includes(&desk.balances(""), "2150 -4,015");
    assert_includes(
        &paying("tier_ual = '4%'; floor = 'per-class'", "").figures(""),
        "pers.tier_due 26,250; pers.opsrp_due 6,030",
    );
}

#[test]
fn a_remittance_clears_the_payable() {
    let desk = paying("tier_ual = '4%'; iap = 'employer'", "remitted = 2008-04-07");
    assert_includes(&desk.balances("--through 2008-04-06"), "2150 -45,780; 5240 13,500");
    assert_includes(&desk.balances(""), "2150 0; 1000 -45,780");
}

fn without_statements(desk: &Desk) -> &Desk {
    desk.write("book.toml", desk.read("book.toml").split("[[pers.statement]]").next().unwrap());
    desk
}

#[test]
fn an_extract_is_spread_by_fund_and_cost_center() {
    let desk = Desk::unproved_example("oregon-pers");
    desk.write("payroll.csv", "Pay Date,Fund,Department,PERS Plan,Subject Salary\n7/31/2025,GENERAL,A,t1,1000.03\n7/31/2025,WATER,B,PF,2000.03\n7/31/2025,WATER,B,NM,9\n");
    let book = without_statements(&desk).read("book.toml");
    desk.write("book.toml", book.lines().filter(|line| !line.contains("{ pay_date")).collect::<Vec<_>>().join("\n"));
    let lines = total_by(&desk.rows("generate"), &["fund", "cost_center", "account"]);
    assert_includes(
        &lines,
        "GENERAL A 5210 160; GENERAL A 5211 75; WATER B 5211 150; WATER B 5220 300; WATER B 2100 120; WATER B 2175 -620",
    );
    desk.edit_file("payroll.csv", "PF", "XX").refuses(&["row 3", "\"XX\"", "codes = "]);
}

#[test]
fn impossible_input_is_refused() {
    paying("tier_ual = '4%'", "").edit("2008-03-31", "2007-06-30").refuses(&["2007-06-30", "[[pers.rates]]"]);
    paying("tier_ual = '4%'; tier_rate = '15%'", "").refuses(&["keep one"]);
    paying("tier_ual = '4%'", "remitted = 2008-03-01").refuses(&["before the pay date"]);
    Desk::unproved_example("oregon-pers")
        .append("[[pers.payroll]]\npay_date = 2025-07-31\nfund = 'WATER'\ntier = 1")
        .refuses(&["payroll.csv", "double"]);
}

#[test]
fn the_checklist_has_items_of_its_own() {
    let example = || Desk::unproved_example("oregon-pers");
    let gap = example();
    for file in ["payroll.csv", "book.toml"] {
        gap.write(
            file,
            gap.read(file).lines().filter(|line| !line.contains("2026-01-31")).collect::<Vec<_>>().join("\n"),
        );
    }
    expect(&gap, "pay-dates", "fail", &["2025-12-31 to 2026-02-28"]);
    expect(example().edit("from = 2025-07-01", "from = 2023-07-01"), "rates", "fail", &["from = 2025-07-01"]);
    expect(example().append(&stray("pers_payable", "cash", "", "WATER")), "payable", "fail", &["own events"]);
    expect(without_statements(&example()), "remitted", "warn", &["2026-01-31"]);
    expect(without_statements(&example()), "statement", "manual", &["fedjournal worksheet"]);
}

#[test]
fn a_remittance_with_an_amount_stands_when_the_rates_are_corrected() {
    let desk = paying("tier_ual = '4%'", "[[pers.remittance]]\nfile = 'paid.csv'")
        .and("paid.csv", "Pay date,Date,Amount\n3/31/2008,4/7/2008,30000\n3/31/2008,4/9/2008,2280\n");
    assert_includes(&desk.balances(""), "2150 0; 1000 -32,280");
    assert_includes(&desk.edit("'4%'", "'5%'").balances(""), "2150 -2,250; 1000 -32,280");
    assert_says(&item(&desk, 2008, "remitted").1, &["2008-03-31 (2,250.00)"]);
    assert_eq!(item(&desk, 2008, "payable").0, "pass");
    desk.append("[[pers.remittance]]\npay_date = 2008-03-31\ndate = 2008-05-01").refuses(&["pays all that is due"]);
}

const CITY: &str = "[book]\nname = 'City'\nrules = 'oregon-pers'\nthrough = 2011-08-31\n[[fund]]\nid = 'GENERAL'\n[[fund]]\nid = 'WATER'\n";
const NET: &str = "[[pers.rates]]\nfrom = 2011-07-01\nnet = { tier = '10%', opsrp_general = '5%' }\niap = 'withheld'\n";

fn typed(fund: &str, pay: &str) -> String {
    format!("[[pers.payroll]]\npay_date = 2011-07-31\nfund = '{fund}'\n{pay}\n")
}

/// Gearhart's published rates for 2011-13 are 9.38% and 0.50%.
#[test]
fn the_floor_of_a_class_is_borne_by_the_fund_that_has_it() {
    let rates = "[[pers.rates]]\nfrom = 2011-07-01\nfloor = 'per-class'\ntier_normal_cost = '15.62%'\ntier_ual = '-6.83%'\n\
        opsrp_general = '6.13%'\nhealth_tier = '0.59%'\nhealth_opsrp = '0.50%'\niap = 'none'\n";
    let desk = Desk::with(&[CITY, rates, &typed("GENERAL", "tier = 150000"), &typed("WATER", "opsrp_general = 75000")]);
    assert_includes(&desk.fund_balances(""), "GENERAL 2150 -14070; WATER 2150 -375");
}

#[test]
fn net_rates_have_a_fourth_class_and_stand_beside_no_component() {
    let desk = Desk::with(&[
        CITY,
        NET,
        &typed("GENERAL", "tier_police_fire = 1000\niap = 'employer'"),
        &typed("GENERAL", "tier = 500"),
    ]);
    assert_includes(&desk.balances(""), "5200 150; 5240 60; 2100 30; 2150 -240");
    assert_includes(&desk.edit("tier = '10%'", "tier = '10%', tier_police_fire = '20%'").balances(""), "5200 250");
    desk.edit("iap = 'withheld'\n", "").done("check");
    assert_says(&desk.remarks(), &["do not say who pays the IAP"]);
    desk.edit("net =", "tier_ual = '1%'\nnet =").refuses(&["tier_ual", "is given beside `net`"]);
}

#[test]
fn actual_withholding_is_posted_and_a_person_above_the_limit_is_pointed_to() {
    let payroll = "[payroll]\nfiles = 'pay.csv'\n[[pers.salary_limit]]\nyear = 2011\namount = 9000\n";
    let pay = "employee_id,pay_date,fund,retirement_code,basic_pay,employee_retirement\n\
        70101,2011-07-31,GENERAL,tier,1000,60\n70102,2011-07-31,WATER,tier,5000,290\n70102,2011-08-31,GENERAL,tier,5000,300\n";
    let desk = Desk::with(&[CITY, NET, payroll]).and("pay.csv", pay);
    assert_includes(&desk.fund_balances(""), "GENERAL 2100 360; WATER 2100 290; GENERAL 5200 600");
    let remarks = desk.remarks();
    assert_says(
        &remarks,
        &[
            "withheld on 2011-07-31 is 350.00, and 6% of its pay is 360.00",
            "salary-limit]: pay.csv, row 3",
            "by 1,000.00",
        ],
    );
    assert_eq!(remarks.matches("warning").count(), 2);
    assert!(!remarks.contains("70102"));
    assert_says(
        &desk.edit("'withheld'", "'employer'").remarks(),
        &["350.00 of employee_retirement on 2011-07-31 is not posted"],
    );
}

#[test]
fn a_statement_is_payable_until_it_is_paid_and_its_other_charge_is_shared() {
    let statements = "[[pers.statement]]\nfile = 'statements.csv'\n";
    let desk = Desk::with(&[CITY, NET, &typed("GENERAL", "tier = 3000"), &typed("WATER", "tier = 1000"), statements]);
    desk.write("statements.csv", "date,total,other,reason,paid\n2011-08-05,620,20,Earnings,\n");
    let item = |id: &str| {
        let rows = csv_rows(&desk.run("status --format csv").stdout);
        rows.iter().find(|row| row["item"] == id).map(|row| format!("{} {}", row["status"], row["detail"])).unwrap()
    };
    assert_includes(&desk.fund_balances(""), "GENERAL 5290 15; WATER 5290 5; GENERAL 2150 -495; GENERAL 1000 0");
    assert_says(&item("payable"), &["pass"]);
    assert_says(&item("statement"), &["warn", "invoiced 40.00 less"]);
    desk.edit_file("statements.csv", "Earnings,", "Earnings,2011-08-12");
    assert_includes(&desk.fund_balances(""), "GENERAL 1000 -465; WATER 1000 -155; GENERAL 2150 -30; WATER 2150 -10");
    desk.edit_file("statements.csv", "2011-08-05", "2011-07-05").refuses(&["no pay date by 2011-07-05"]);
}

#[test]
fn an_accrual_for_pay_of_july_needs_the_new_bienniums_rates() {
    let book = "book = { name = 'T', rules = 'oregon-pers', through = 2025-06-30 }\n\
        payroll = { files = 'pay.csv', frequency = 'monthly' }\naccrual = [{ date = 2025-06-30 }]\n\
        [[pers.rates]]\nfrom = 2023-07-01\nnet = { tier = '20%', opsrp_general = '15%', opsrp_police_fire = '19%' }\n";
    let pay = "period_end,pay_date,retirement_code,basic_pay\n2025-05-31,2025-06-05,tier,1000\n2025-06-30,2025-07-05,tier,1000\n";
    let desk = Desk::with(&[book]).and("pay.csv", pay);
    assert_says(
        &String::from_utf8_lossy(&desk.run("status --format csv").stdout),
        &["Pay of 2025-07-05 uses rates from 2023-07-01"],
    );
}
