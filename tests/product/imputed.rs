//! Imputed cost and the transfer-out, with invented factors.

use crate::support::*;

const TWO_FUNDS: &str = "[[fund]]\nid = 'A'\n[[fund]]\nid = 'B'";
const FACTORS: &str = "[[factors]]\nyear = 2026\nsource = 'Invented'\nfehb = '8,000'\nfegli = '0.02%'\n\
                       pension = { 'CSRS regular' = '40%', 'FERS-FRAE regular' = '20%' }";
const ROWS: &str = "period_end,fund,retirement_code,basic_pay,employee_retirement,agency_retirement,fegli_enrolled\n\
                    2025-11-15,A,1,10000,700,700,Y\n2025-11-15,B,KF,10000,440,1800,N\n";

fn desk(programs: &str, more_rows: &str) -> Desk {
    Desk::with(&[FY2026, TWO_FUNDS, PAYROLL, &format!("[imputed]\nprograms = [{programs}]"), FACTORS])
        .and("pay.csv", [ROWS, more_rows].concat())
}

#[test]
fn the_entity_nets_before_anything_is_transferred() {
    let desk = desk("'pension'", "2026-02-07,B,KF,100000,4400,18000,N");
    assert_includes(
        &desk.fund_balances("--through 2025-12-31"),
        "A 673000 2,360; A 578000 -2,360; B 673000 0; B 576000 0",
    );
    assert_includes(&desk.fund_balances(""), "A 673000 0; A 578000 0; A 576000 0; B 576000 40; B 640000 19,760");
}

#[test]
fn pay_counts_in_the_quarter_of_its_pay_date() {
    let desk = desk("'pension'", "2025-12-27,A,1,5000,350,350,Y");
    assert_includes(&desk.figures("--through 2025-12-31"), "pension.basic_pay 20,000");
    assert_includes(&desk.figures("--through 2026-03-31"), "pension.basic_pay 25,000; pension.imputed_financing 3,660");
}

#[test]
fn revised_factors_leave_earlier_quarters_and_post_the_pair() {
    let desk = desk("'pension'", "");
    desk.append(
        "[[factors]]\nyear = 2026\nfrom = 2026-09-30\nsource = 'Revised'\npension = { 'CSRS regular' = '15%' }",
    );
    assert_includes(&desk.balances("--through 2026-06-30"), "673000 2,360");
    assert_eq!(desk.posted_by("revision-expense"), sums("576000 2,500; 673000 -2,360; 640000 -140"));
    assert_eq!(desk.posted_by("revision-offset"), sums("578000 2,360; 576000 -2,360"));
    assert_includes(&desk.fund_balances(""), "A 673000 0; A 578000 0; A 576000 0; B 576000 140");
}

#[test]
fn another_years_factor_is_never_used() {
    let desk = desk("'pension'", "2026-11-14,A,1,5000,350,350,Y");
    desk.refuses_to("generate --through 2026-12-31", &["2027", "CSRS regular", "[[factors]]", "year = 2027"]);
    assert_includes(&desk.balances("--through 2026-12-30"), "673000 0");
}

#[test]
fn the_block_that_factors_prints_works_once_it_is_filled_in() {
    let desk = desk("'pension'", "2026-11-14,A,1,5000,350,350,Y");
    let printed = desk.text("factors --year 2027");
    let block = &printed[printed.find("# OPM").unwrap()..];
    desk.append(block).refuses_to("generate --through 2026-12-31", &["\"?%\""]);
    desk.write(
        "book.toml",
        desk.read("book.toml")
            .replace("\"?%\"", "\"30%\"")
            .replace("\"?\"", "\"9\"")
            .replace("source = \"\"", "source = \"Invented\""),
    );
    assert_includes(&desk.balances("--through 2026-12-31"), "673000 800");
    assert_says(&Desk::empty().text("factors --year 1998"), &["24.2%", "2,529.00", "OPM letter F-98-07"]);
}

#[test]
fn fehb_averages_quarters_and_then_the_year() {
    let counts = [("2025-10-01", 10), ("2025-12-31", 11), ("2026-03-25", 14), ("2026-07-10", 20), ("2026-09-30", 21)];
    let desk = desk("'fehb', 'fegli'", "");
    desk.append(&counts.map(|(date, enrolled)| format!("[[fehb]]\ndate = {date}\nenrolled = {enrolled}\n")).concat());
    assert_includes(&desk.figures("--through 2026-03-31"), "fehb.service_cost 46,000");
    assert_includes(
        &desk.figures(""),
        "fehb.enrollment 14.75; fehb.service_cost 118,000; fegli.basic_pay 10,000; fegli.service_cost 2",
    );
    assert_includes(&desk.fund_balances(""), "A 673000 59,001; B 673000 59,001");
    desk.edit("fegli = ", "fehb_quarters = [1000, 3000, 2000, 2000]\nfegli = ");
    assert_includes(&desk.figures("--through 2026-03-31"), "fehb.service_cost 48,000");
    desk.edit("2026-03-25", "2026-03-17").refuses(&["FEHB", "2026-03-31", "[[fehb]]"]);
}

#[test]
fn without_counts_each_enrolled_person_counts_once() {
    let rows = "employee_id,period_end,retirement_code,basic_pay,fehb_enrolled\n\
                007,2025-10-04,4,100,Y\n7,2025-10-04,4,50,Y\nB,2025-10-04,4,100,N\n7,2025-12-27,4,100,yes\nB,2025-12-27,4,100,1\n";
    let desk = Desk::with(&[FY2026, SAL, PAYROLL, "[imputed]\nprograms = ['fehb']", FACTORS]).and("pay.csv", rows);
    assert_includes(&desk.figures("--through 2025-12-31"), "fehb.enrollment 1.5; fehb.service_cost 3,000");
    desk.edit_file("pay.csv", "employee_id", "name").refuses_to("generate --through 2025-12-31", &["employee_id"]);
}

#[test]
fn without_payroll_fehb_follows_the_counts_funds() {
    let counts = ["2025-10-01", "2026-03-31", "2026-09-30"].map(|date| {
        format!(
            "[[fehb]]\ndate = {date}\nfund = 'A'\nenrolled = 1\n[[fehb]]\ndate = {date}\nfund = 'B'\nenrolled = 3\n"
        )
    });
    let desk = Desk::with(&[
        FY2026,
        TWO_FUNDS,
        "[imputed]\nfrequency = 'annual'\nprograms = ['fehb']",
        FACTORS,
        &counts.concat(),
    ]);
    assert_includes(&desk.fund_balances(""), "A 673000 8,000; B 673000 24,000");
    desk.edit("2026-09-30\nfund = 'B'", "2026-09-26\nfund = 'B'");
    assert_says(&desk.remarks(), &["leaves out fund \"B\"", "the same date"]);
}

#[test]
fn given_costs_are_year_to_date_and_each_program_nets_alone() {
    let cost = |date, plan, service, employer| {
        format!(
            "[[cost]]\ndate = {date}\nplan = '{plan}'\nservice_cost = {service}\nemployer = {employer}\nrecord_payment = true\n"
        )
    };
    let costs = [
        cost("2026-03-31", "FERS", 500, 400),
        cost("2026-09-30", "FERS", 900, 1000),
        cost("2026-09-30", "FEHB", 300, 0),
        cost("2026-12-31", "FERS", 70, 50),
    ];
    let desk = Desk::with(&[FY2026, SAL, &costs.concat()]);
    assert_includes(
        &desk.balances(""),
        "640000 900; 576000 100; 673000 300; 101000 -1,000; 490200 -1,000; 310710 1,000",
    );
    assert_includes(&desk.balances("--through 2026-12-31"), "640000 50; 673000 20; 101000 -1,050");
}

#[test]
fn a_cost_cannot_be_given_twice() {
    let cost = "[[cost]]\ndate = 2026-09-30\nfund = 'A'\nplan = 'CSRS'\nservice_cost = 1";
    desk("'pension'", "").append(cost).refuses(&["[[cost]]", "[imputed]"]);
    desk("'fegli'", "").append(cost).append("record_payment = true").refuses(&["record_payment", "post = false"]);
    desk("'fegli'", "").append(cost).append(cost).refuses(&["already given"]);
}

#[test]
fn a_fund_with_negative_pay_has_negative_cost_and_no_transfer_out() {
    let desk = desk("'fegli'", "2025-11-29,A,1,190000,13300,13300,Y\n2025-11-29,B,1,-110000,-7700,-7700,Y");
    assert_includes(&desk.fund_balances(""), "A 673000 36; B 673000 -18; B 576000 0");
}

/// The second person is not enrolled, by a zero, a blank and a dash. The third's pay is partly taken back.
const SHARES: &str = "employee_id,period_end,retirement_code,basic_pay,Agency FEHB,Life\n\
                      1,2025-10-04,none,2000.00,300.00,4.10\n2,2025-10-04,none,4000.00,0.00,0.00\n\
                      3,2025-10-04,none,3000.00,310.00,6.20\n3,2025-10-04,none,-500.00,-50.00,-1.00\n\
                      1,2025-12-13,none,2100.00,300.00,4.30\n2,2025-12-13,none,4100.00,,\n\
                      1,2025-12-27,none,2100.00,300.00,4.30\n2,2025-12-27,none,4100.00,-,-\n";

fn insured(columns: &str, programs: &str, rows: &str) -> Desk {
    let imputed = format!("[imputed]\nprograms = [{programs}]");
    let desk = Desk::with(&[FY2026, SAL, PAYROLL, columns, &imputed, FACTORS]).and("pay.csv", rows);
    desk.edit("through = 2026-09-30", "through = 2025-12-31");
    desk
}

#[test]
fn those_for_whom_the_agency_pays_a_share_are_enrolled() {
    let columns = "columns = { agency_fegli = 'Life', fegli_enrolled = 'Life', fehb_enrolled = 'Agency FEHB' }";
    let desk = insured(columns, "'fehb', 'fegli'", SHARES);
    // The last period is paid in January. Two people and then one make an average of 1.5, at 8,000 / 4.
    assert_includes(&desk.figures(""), "fegli.basic_pay 6,600; fehb.service_cost 3,000");
    // The shares are still posted, that of FEHB under its plain heading.
    assert_includes(&desk.balances(""), "640000 1,177.90");
    assert_says(&desk.text("worksheet"), &["Basic pay of those enrolled"]);
}

#[test]
fn the_worksheet_says_when_everyone_is_taken_to_be_insured() {
    let desk = insured("", "'fegli'", SHARES);
    assert_includes(&desk.figures(""), "fegli.basic_pay 14,700");
    let sheet = desk.text("worksheet");
    assert_says(&sheet, &["Basic pay, enrolled or not", "does not say who is enrolled"]);
    assert!(!sheet.contains("of those enrolled"));
}

#[test]
fn amounts_that_are_not_read_as_the_share_do_not_say_who_is_enrolled() {
    insured("columns = { fegli_enrolled = 'Life' }", "'fegli'", SHARES).refuses(&["bad-value", "map agency_fegli"]);
    let long = "employee_id,period_end,retirement_code,pay_code,amount\n1,2025-10-04,none,REG,2000.00\n\
                1,2025-10-04,none,LIFE,4.10\n";
    let settings = "columns = { fegli_enrolled = 'amount' }\npay_codes = { REG = 'basic_pay', LIFE = 'agency_fegli' }";
    insured(settings, "'fegli'", long).refuses(&["bad-value", "long-form extract needs a column of yes or no"]);
}
