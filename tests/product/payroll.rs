//! Payroll: contributions, editions, and what must not depend on the order of rows.

use proptest::prelude::*;

use crate::support::*;

const RATES: &str = "[[rates]]\nfrom = 2025-10-01\ncategory = 'FERS regular'\nagency = '18%'";

fn desk(extra: &str, rows: &str) -> Desk {
    Desk::with(&[FY2026, SAL, PAYROLL, extra]).and("pay.csv", rows)
}

#[test]
fn each_edition_posts_its_own_way() {
    let rows = "period_end,retirement_code,basic_pay,other_pay,other_withholding,agency_fica,agency_tsp,agency_fehb\n2025-11-15,1,1000,100,200,16,50,30";
    let used = "1,266";
    for (edition, earned, paid) in [
        (1998, "6100 1,100; 6400 166; 2210 -1,266".to_owned(), format!("3100 {used}; 5700 -{used}; 4902 0")),
        (
            2002,
            format!("2210 -830; 2211 -270; 2213 -166; 3107 {used}; 4901 -{used}"),
            format!("3107 {used}; 4902 -{used}; 4901 0"),
        ),
        (
            2014,
            format!("221000 -830; 310700 {used}; 570000 -{used}"),
            format!("310700 {used}; 310710 0; 101000 -{used}"),
        ),
        (2021, format!("221300 -166; 310700 {used}"), format!("310700 0; 570000 0; 310710 {used}; 570010 -{used}")),
    ] {
        let desk = desk("", rows);
        desk.edit("first_year", &format!("edition = {edition}\nfirst_year"));
        assert_includes(&desk.balances("--through 2025-11-15"), &earned);
        assert_includes(&desk.balances(""), &paid);
    }
    let parties = total_by(&desk("", rows).rows("balance"), &["account", "federal", "partner"]);
    assert_includes(&parties, "640000 F 024 100; 640000 Z  16; 610000 N  1,150; 640000 N  0; 101000 G 099 -1,266");
}

#[test]
fn running_past_an_edition_needs_its_key() {
    let desk = Desk::fixture("published/opm-attachment-c", "biweekly.toml");
    desk.refuses_to("generate --through 1998-10-01", &["1998 edition", "edition = 1998"]);
}

#[test]
fn contributions_round_by_row_at_the_rate_of_the_periods_first_day() {
    let later = "[[rates]]\nfrom = 2025-11-03\ncategory = 'FERS regular'\nagency = '20%'";
    let desk = desk(
        &[RATES, later].join("\n"),
        "period_end,retirement_code,basic_pay\n2025-11-15,K,100.63\n2025-11-15,K,100.63\n2025-11-29,K,100",
    );
    assert_includes(&desk.posted_by("pay-earned"), "221100 -2.42");
    assert_includes(&desk.posted_by("employer-shares"), "640000 56.22");
}

#[test]
fn a_salary_becomes_eighty_rounded_hours_for_each_head() {
    let desk = desk(
        "defaults = { period_end = 2025-11-15, retirement_code = '4' }\nexclude = { Salary = ['null'] }\ncolumns = { annual_salary = 'Salary' }",
        "Salary\theadcount\r\n100000\t3\r\nnull\t2\r\n",
    );
    assert_includes(&desk.balances(""), "610000 11,500.80");
    assert_says(&desk.remarks(), &["2 rows read, 1 left out, gross pay 11,500.80"]);
}

#[test]
fn offset_withholding_returns_to_the_full_rate_above_the_wage_base() {
    // The 2025 base is 176,100: 0.8% of that and 7% of 23,900. January starts again, and B is under it.
    let rows = "employee_id,period_end,retirement_code,basic_pay\nA,2025-11-29,C,100000\nA,2025-12-27,C,1000\nB,2025-11-29,C,1000\nA,2025-11-15,C,100000";
    assert_includes(&desk("", rows).posted_by("pay-earned"), "221100 -3,097.80");
    let overridden = desk("", rows);
    overridden.append("[[rates]]\nfrom = 2025-10-01\ncategory = 'CSRS regular'\nemployee = '8%'");
    assert_includes(&overridden.posted_by("pay-earned"), "221100 -3,336.80");
    let group = desk("", "period_end,retirement_code,basic_pay\n2025-11-15,C,200000");
    assert_includes(&group.posted_by("pay-earned"), "221100 -1,600");
    assert_says(&group.remarks(), &["wage base", "employee_id"]);
    desk("", &rows.replace("2025-12-27", "2028-01-08"))
        .refuses_to("generate --through 2028-09-30", &["wage base for 2028", "[[wage_base]]"]);
}

#[test]
fn the_wage_base_of_2027_ships_with_its_doubt() {
    // 0.8% of 192,300, and 7% of the other 7,700.
    let desk = desk("", "employee_id,period_end,retirement_code,basic_pay\nA,2027-01-09,C,200000");
    desk.edit("through = 2026-09-30", "through = 2027-01-31");
    assert_includes(&desk.posted_by("pay-earned"), "221100 -2,077.40");
    assert_says(&desk.text("factors --year 2027 --format csv"), &["192300", "91 FR 67380; secondary; unconfirmed"]);
}

#[test]
fn a_missing_rate_shows_the_lines_to_add_but_only_when_it_is_needed() {
    let desk = desk("", "period_end,retirement_code,basic_pay\n2026-01-10,KF,1000");
    desk.refuses(&["FERS-FRAE regular", "[[rates]]", "from = 2025-10-01", "agency = "]);
    assert_eq!(desk.balances("--through 2025-12-31"), sums(""));
}

#[test]
fn actual_contributions_are_used_and_a_gap_is_a_warning() {
    let rows =
        "period_end,retirement_code,basic_pay,employee_retirement,agency_retirement\n2025-11-15,K,100.63,0.80,18.12\n";
    assert!(!desk(RATES, rows).remarks().contains("warning"));
    let desk = desk(RATES, &format!("{rows}2025-11-15,K,1000,8,170"));
    assert_says(&desk.remarks(), &["rate-gap", "pay.csv, row 3", "18%", "-10.00"]);
    assert_includes(&desk.balances(""), "640000 188.12");
}

#[test]
fn codes_that_do_not_tell_must_be_mapped() {
    let rows = "period_end,retirement_code,basic_pay\n2025-11-15,R,1000";
    desk("", rows).refuses(&["row 2", "full CSRS plus full FICA", "codes = "]);
    assert_includes(&desk("codes = { r = 'CSRS regular' }", rows).balances(""), "640000 70");
    assert_says(
        &desk("post = false", &rows.replace(",R,", ",MF,")).remarks(),
        &["not confirmed", "FERS-FRAE law-enforcement"],
    );
}

#[test]
fn withholding_above_pay_puts_net_pay_on_the_debit_side() {
    let desk = desk("", "period_end,retirement_code,basic_pay,other_withholding\n2025-11-15,4,0,212.40");
    assert_eq!(desk.posted_by("pay-earned"), sums("221000 212.40; 221100 -212.40"));
}

#[test]
fn unposted_pay_and_unappropriated_funds_leave_out_their_lines() {
    let rows = "period_end,retirement_code,basic_pay\n2025-11-15,4,1000";
    assert_eq!(desk("post = false", rows).balances(""), sums(""));
    assert_eq!(
        desk("", rows).edit("id = 'SAL'", "id = 'SAL'\nappropriated = false").balances(""),
        sums("610000 1000; 101000 -1000; 461000 1000; 490200 -1000")
    );
}

#[test]
fn an_overflow_is_refused() {
    desk("", &format!("period_end,retirement_code,basic_pay\n{}", "2025-11-15,4,999999999999999.99\n".repeat(200)))
        .refuses(&["overflow"]);
    desk("", "period_end,retirement_code,basic_pay\n2025-11-15,4,79228162514264337593543950335")
        .refuses(&["row 2", "too large"]);
}

proptest! {
    #![proptest_config(seeded(10))]

    #[test]
    fn entries_balance_and_the_order_of_rows_changes_nothing(
        (rows, shuffled) in prop::collection::vec((0..4, 0..4_usize, 0..2_usize, 0..3, 0..4_usize, -100_000..9_000_000_i64), 1..40)
            .prop_flat_map(|rows| (Just(rows.clone()), Just(rows).prop_shuffle())),
    ) {
        let factors = "[imputed]\nprograms = ['pension']\n[[factors]]\nyear = 2026\nsource = 'Invented'\n\
                       pension = { 'CSRS regular' = '33.3%', 'CSRS-offset regular' = '21.7%', 'FERS regular' = '11.1%' }";
        let journal = |rows: &[(i32, usize, usize, i32, usize, i64)]| {
            let lines = rows.iter().map(|&(person, period, fund, center, code, cents)| {
                let period = ["2025-11-15", "2025-11-29", "2026-02-07", "2026-09-05"][period];
                format!("P{person},{period},{},C{center},{},{}\n", ["SAL", "OPS"][fund], ["1", "C", "K", "4"][code], rust_decimal::Decimal::new(cents, 2))
            });
            let extract = format!("employee_id,period_end,fund,cost_center,retirement_code,basic_pay\n{}", lines.collect::<String>());
            desk(&["[[fund]]\nid = 'OPS'", RATES, factors].join("\n"), &extract).rows("generate")
        };
        let lines = journal(&rows);
        prop_assert_eq!(&lines, &journal(&shuffled));
        for budgetary in [true, false] {
            prop_assert_eq!(total_by(lines.iter().filter(|line| line["account"].starts_with('4') == budgetary), &["entry", "fund"]), sums(""));
        }
        let balances = total_by(&lines, &["account"]);
        prop_assert_eq!(balances.get("610000").copied().unwrap_or_default(), rust_decimal::Decimal::new(rows.iter().map(|row| row.5).sum(), 2));
        prop_assert!(!(balances.contains_key("576000") && balances.contains_key("578000")));
    }
}

#[test]
fn where_the_provider_posts_the_days_that_it_has_not_expensed_are_accrued() {
    let book = FY2026.replace("2026-09-30", "2025-11-30");
    let desk = Desk::with(&[&book, SAL, PAYROLL, "post = false\naccrue = 'monthly'\naccrue_from = 2025-11-30\n"]);
    let periods = ["2025-11-01,none,980\n", "2025-11-15,none,1000\n", "2025-11-29,none,1010\n"];
    let give =
        |periods: &[&str]| desk.write("pay.csv", format!("period_end,retirement_code,basic_pay\n{}", periods.concat()));
    give(&periods);
    desk.refuses(&["expensed_on = \"pay_date\""]);
    desk.append("expensed_on = 'period_end'\n");
    assert_includes(&desk.balances(""), "610000 0");
    desk.edit("'period_end'", "'pay_date'");
    assert_includes(&desk.balances(""), "610000 1000; 221000 -1000");
    assert!(!desk.remarks().contains("warning"));
    give(&periods[..1]);
    assert_says(&desk.remarks(), &["provider has expensed, ending 2025-11-15, which would double"]);
    give(&periods[2..]);
    desk.refuses(&["had expensed no period"]);
}
