//! A clean agency is never doubted, and each slip is caught in the month that it is made.

mod agency;
mod others;

use crate::life::day::Day;
use crate::support::{Desk, Row, assert_says, csv_rows};
use agency::{Agency, month_ends};

const SLIP_CODES: [&str; 4] = ["[duplicate]", "[early-fund]", "[expired-fund]", "[short-period]"];

#[track_caller]
fn item(desk: &Desk, id: &str) -> Row {
    let output = desk.run("status --format csv");
    let found = csv_rows(&output.stdout).into_iter().find(|row| row["item"] == id);
    found.unwrap_or_else(|| panic!("no {id}: {}", String::from_utf8_lossy(&output.stderr)))
}

#[track_caller]
fn expect(desk: &Desk, id: &str, status: &str, words: &[&str]) {
    let row = item(desk, id);
    assert_eq!(row["status"], status, "{row:#?}");
    assert_says(&row["detail"], words);
}

#[track_caller]
fn doubts(desk: &Desk, words: &[&str]) {
    expect(desk, "reasonable", "warn", words);
}

#[track_caller]
fn is_clean(desk: &Desk) {
    expect(desk, "reasonable", "pass", &[]);
    let remarks = desk.remarks();
    assert!(SLIP_CODES.iter().all(|code| !remarks.contains(code)), "{remarks}");
}

fn agency_at(month_end: &str) -> Desk {
    Agency::new(1).at(Day::parse(month_end))
}

/// Rewrites the rest of the line that `lead` ends in.
#[track_caller]
fn retype<'a>(desk: &'a Desk, lead: &str, value: &str) -> &'a Desk {
    let book = desk.read("book.toml");
    let old = book.split_once(lead).unwrap().1.lines().next().unwrap();
    desk.edit(&format!("{lead}{old}"), &format!("{lead}{value}"))
}

fn rewrite_rows(desk: &Desk, file: &str, rewrite: impl Fn(&str) -> Option<String>) {
    let text = desk.read(file);
    let (headings, rows) = text.split_once('\n').unwrap();
    desk.write(file, rows.lines().filter_map(rewrite).fold(format!("{headings}\n"), |text, row| text + &row + "\n"));
}

/// The item looks at the year to date, so a year's last month sees its periods and measurements again.
#[test]
fn an_ordinary_agency_is_never_doubted() {
    let agency = Agency::new(1);
    month_ends().filter(|end| [10, 2, 9].contains(&end.month())).for_each(|end| is_clean(&agency.at(end)));
}

#[test]
#[ignore = "slow: every month of several agencies"]
fn no_ordinary_agency_is_doubted_in_any_month() {
    for agency in (1..=6).map(Agency::new) {
        month_ends().for_each(|end| expect(&agency.at(end), "reasonable", "pass", &[]));
    }
}

#[test]
fn the_examples_are_not_doubted() {
    ["agency", "cas412", "oregon-pers", "opm-1998"].into_iter().for_each(|name| is_clean(&Desk::example(name)));
}

#[test]
fn liabilities_typed_in_thousands() {
    let desk = agency_at("2025-12-31");
    retype(&desk, "date = 2025-12-31\nfund = 'SAL2026'\nliability = ", "165");
    doubts(&desk, &["Leave at 2025-12-31", "under half", "at 2025-09-30"]);

    let desk = agency_at("2025-09-30");
    retype(&desk, "date = 2025-09-30\nfund = 'SAL2025'\namount = ", "260");
    doubts(&desk, &["FECA liability at 2025-09-30 is 260.00, under half of 250,000.00 in the opening balances"]);
}

#[test]
fn a_head_count_with_another_zero() {
    let desk = agency_at("2024-12-31");
    retype(&desk, "date = 2024-12-31\nenrolled = ", "160");
    doubts(&desk, &["count at 2024-12-31 is 160, over twice", "at 2024-09-30", "people on the payroll"]);
    retype(&desk, "date = 2024-09-30\nenrolled = ", "160");
    doubts(&desk, &["count at 2024-09-30 is 160", "people on the payroll"]);
}

#[test]
fn factors_and_ratios_are_doubted_before_they_are_first_used() {
    let october = || agency_at("2025-10-31");
    doubts(october().edit("'23.0%'", "'2.30%'"), &["FERS regular factor for 2026 is 2.3", "under half of 22"]);
    doubts(october().edit("'9100'", "'91000'"), &["FEHB factor for 2026 is 91,000.00, over twice 9,000.00"]);
    doubts(october().edit("'9100'", "'9000'").edit("'23.0%'", "'22%'"), &["all the same as those for 2025"]);
    doubts(october().edit("medical = '11.1'", "medical = '111'"), &["high medical FECA ratio for 2026 is 111"]);
    doubts(october().edit("medical = '9.1'", "medical = '12.1'"), &["out of order: low is 12.1 and overall is 10.1"]);
}

#[test]
fn a_payment_typed_twice_however_it_is_spelled() {
    let desk = agency_at("2025-10-31");
    desk.append("[[feca.payment]]\namount = 24000.00\nfund = 'sal2026'\ndate = 2025-10-30");
    let remarks = desk.remarks();
    assert_says(&remarks, &["[[feca.payment]] is the same in every key as the one at book.toml, line"]);
    assert_eq!(remarks.matches("[duplicate]").count(), 1);
    is_clean(desk.edit("24000.00", "2400"));
}

#[test]
fn a_pair_that_is_refused_gets_one_message() {
    let desk = agency_at("2024-10-31");
    let refusal = desk.append(&"[[fehb]]\ndate = 2024-10-31\nenrolled = 15\n".repeat(2)).refuses(&["already given"]);
    assert_eq!(refusal.matches("[duplicate]").count(), 1);
}

#[test]
fn a_payment_forgotten() {
    let desk = agency_at("2027-01-31");
    desk.edit("[[feca.payment]]\ndate = 2026-10-30\nfund = 'SAL2027'\namount = '24,000'", "");
    doubts(&desk, &["holds 6,000.00 of chargebacks over 27 months old"]);
}

#[test]
fn an_appropriation_forgotten_or_given_to_last_year() {
    let given = "[[event]]\nkind = 'appropriation'\ndate = 2025-10-01\nfund = 'SAL2026'\namounts.amount = 4000000";
    let october = agency_at("2025-10-31");
    doubts(october.edit(given, ""), &["Fund SAL2026 has spent", "no appropriation"]);
    let november = agency_at("2025-11-30");
    november.edit(given, "");
    assert_eq!(item(&october, "reasonable")["finding"], item(&november, "reasonable")["finding"]);

    november.append(&given.replace("SAL2026", "SAL2025"));
    assert_says(&november.remarks(), &["appropriation of 2025-10-01 is to fund \"SAL2025\", which expired"]);
}

#[test]
fn a_sign_off_lapses_when_another_doubt_comes() {
    let desk = agency_at("2025-10-31");
    let code = item(desk.edit("'9100'", "'19100'"), "reasonable")["finding"].clone();
    desk.edit("[book]", "# A line more.\n[book]").append(&format!(
        "[[signoff]]\nitem = 'reasonable'\nyear = 2026\nfinding = '{code}'\nby = 'B'\ndate = 2025-11-05\nnote = 'Seen'"
    ));
    expect(&desk, "reasonable", "pass", &["Signed off by B"]);
    doubts(desk.edit("'23.0%'", "'2.30%'"), &["lapsed"]);
}

#[test]
fn leave_in_next_years_fund() {
    let desk = agency_at("2025-09-30");
    desk.edit("fund = 'SAL2025'\nliability", "fund = 'SAL2026'\nliability");
    assert_says(
        &desk.remarks(),
        &["leave of 2024-12-31 is in fund \"SAL2026\", which does not begin until 2025-10-01"],
    );
}

#[test]
fn an_extract_that_lacks_a_cost_center_or_a_fund() {
    let file = "pay/2025-02-22.csv";
    let desk = agency_at("2025-02-28");
    rewrite_rows(&desk, file, |row| Some(row.replace(",IT,", ",OPS,")));
    doubts(&desk, &["Fund SAL2025's pay for the period ending 2025-02-22 lacks cost center \"IT\""]);
    rewrite_rows(&desk, file, |row| row.contains(",LAB,").then(|| row.to_owned()));
    doubts(&desk, &["Fund SAL2025's pay for the period ending 2025-02-22 is 0.00, over 25%"]);
}

#[test]
fn a_straddling_period_left_in_the_old_fund() {
    let desk = agency_at("2025-10-31");
    doubts(desk.edit("straddling = 'split'", ""), &["reaches its successor SAL2026", "3 of its 10 weekdays"]);
}

#[test]
fn an_appropriation_or_pay_in_next_years_fund() {
    let desk = agency_at("2025-02-28");
    rewrite_rows(&desk, "pay/2025-02-08.csv", |row| Some(row.replace("SAL2025,IT", "SAL2026,IT")));
    assert_says(&desk.remarks(), &["[early-fund]", "ending 2025-02-08 is coded to fund \"SAL2026\""]);
    doubts(&desk, &["a fund that has not begun"]);
    assert!(!item(&desk, "reasonable")["detail"].contains("add the fund's appropriation"));
    desk.append("[[event]]\nkind = 'appropriation'\ndate = 2025-02-10\nfund = 'SAL2026'\namounts.amount = 50000");
    assert_says(&desk.remarks(), &["appropriation of 2025-02-10 is in fund \"SAL2026\", which does not begin"]);

    let straddling = agency_at("2025-10-31");
    rewrite_rows(&straddling, "pay/2025-10-04.csv", |row| Some(row.replace("SAL2025", "SAL2026")));
    is_clean(&straddling);
}

#[test]
fn amounts_that_have_lost_or_gained_zeros() {
    let doubted =
        |lead: &str, value: &str, words: &str| doubts(retype(&agency_at("2025-12-31"), lead, value), &[words]);
    doubted("date = 2025-12-31\nfund = 'LAB'\nliability = ", "16", "Fund LAB's leave at 2025-12-31 is 16.00, off by");
    doubted("fund = 'SAL2026'\namounts.amount = ", "4000000000", "100 or more from 4,000,000.00 at 2024-10-01");
    doubted("period_end = 2025-12-31\nfund = 'SAL2026'\nmedical = ", "2000000", "50 or more from 6,000.00");
    doubted("date = 2025-10-30\nfund = 'SAL2026'\namount = ", "24", "FECA payment at 2025-10-30 is 24.00");

    let desk = agency_at("2025-02-28");
    desk.append("[[accrual]]\ndate = 2025-02-28\nfund = 'SAL2025'\namounts = { gross = 35 }");
    doubts(&desk, &["own accrual at 2025-02-28 is 35.00, where the payroll gives"]);
    is_clean(desk.edit("gross = 35 ", "gross = 12000 "));
}
