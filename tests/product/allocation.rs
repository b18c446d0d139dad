//! `[[allocation]]`. Every figure is invented.

use std::collections::BTreeMap;

use proptest::prelude::*;

use crate::support::*;

const LAB: &str = "[[fund]]\nid = 'LAB'\n";
const PAY: &str = "employee_id,period_end,fund,cost_center,retirement_code,basic_pay\n\
    70101,2025-11-15,SAL,ADM,1,1000.01\n70102,2025-11-15,SAL,ADM,1,2000\n70103,2025-11-15,SAL,OPS,1,4000\n";

fn allocation(matching: &str, parts: &str) -> String {
    format!("[[allocation]]\nwhere = {{ {matching} }}\nto = [{parts}]\n")
}

fn desk(allocations: &[&str]) -> Desk {
    Desk::with(&[&[FY2026, SAL, LAB, PAYROLL], allocations].concat()).and("pay.csv", PAY)
}

fn pay_by(desk: &Desk, code: &str) -> Sums {
    total_by(&desk.rows(&format!("balance --by {code} --account 610000")), &["fund", code])
}

#[test]
fn an_employees_allocation_comes_first_and_no_report_names_the_employee() {
    let desk = desk(&[
        &allocation(
            "cost_center = 'ADM'",
            "{ cost_center = 'OPS', weight = '1,500' }, { cost_center = 'IT', weight = 500 }",
        ),
        &allocation("employee_id = '070102'", "{ fund = 'LAB', share = '75%' }"),
    ]);
    assert_eq!(pay_by(&desk, "cost_center"), sums("LAB ADM 1500; SAL ADM 500; SAL IT 250; SAL OPS 4750.01"));
    assert_includes(&desk.fund_balances(""), "LAB 640000 105; LAB 101000 -1605");
    assert!(!desk.remarks().contains("warning"));

    let entry = desk.rows("generate --fund LAB").remove(0);
    let explained = desk.text(&format!("explain {}", entry["entry"]));
    assert_says(
        &explained,
        &["2,000.00 x 7.0%", "after what is allocated at book.toml, line", "1, from row 3 to row 3"],
    );
    desk.done("approve --by B");
    desk.append("reason = 'A detail'\n").edit("75%", "80%");
    for command in ["worksheet", "generate --format json", "review --detail", "close --year 2026", "check"] {
        assert!(!String::from_utf8(desk.run(command).stdout).unwrap().contains("70102"), "{command}");
    }
    assert!(!explained.contains("70102"));
}

#[test]
fn what_cannot_be_divided_is_refused_with_its_line() {
    let to_lab = |matching| allocation(matching, "{ fund = 'LAB', share = '10%' }");
    let refused = |parts: &str, words: &[&str]| desk(&[&allocation("", parts)]).refuses(words);
    refused("{ fund = 'LAB', share = '60%' }, { share = '40.5%' }", &["line 19", "add up to 100.5%"]);
    refused("{ fund = 'LABS', share = '60%' }", &["line 19", "unknown-fund", "did you mean \"LAB\""]);
    refused("{ fund = 'LAB', share = '60%' }, { weight = 2 }", &["mixes shares and weights"]);
    refused("{ fund = 'LAB', weight = 0 }", &["add up to nothing"]);
    refused("{ fund = 'LAB', share = '-1%' }", &["is negative"]);
    refused("{ fund = 'LAB' }", &["has no `share`"]);
    let overlap = ["line 21", "some of what the one at book.toml, line 17 takes"];
    desk(&[&to_lab("cost_center = 'NONE'"), &to_lab("cost_center = 'NONE', fund = 'SAL'")]).refuses(&overlap);
    desk(&[&to_lab("cost_center = 'ADM'"), &to_lab("fund = 'SAL'")]).refuses(&overlap);
    desk(&[&to_lab("fund = 'SAL'"), "through = 2025-11-14\n", &to_lab("fund = 'SAL'"), "from = 2025-11-15\n"])
        .done("check");
}

#[test]
fn one_that_moves_nothing_is_warned_of_unless_its_pay_is_still_to_come() {
    let remarks = |matching, days| {
        let desk = desk(&[&allocation(matching, "{ fund = 'LAB', share = '10%' }"), days]);
        desk.and("pay2.csv", PAY.replace("11-15", "11-29")).remarks()
    };
    assert_says(&remarks("cost_center = 'ADMIN'", ""), &["warning[allocation]", "matches no pay"]);
    assert_says(&remarks("", "from = 2025-11-17\nthrough = 2025-11-21\n"), &["nearest are 2025-11-15 and 2025-11-29"]);
    assert!(!remarks("cost_center = 'NEW'", "from = 2025-12-01\n").contains("warning[allocation]"));
}

#[test]
fn pay_is_matched_and_spread_by_a_dimension_of_her_own() {
    let pay =
        "period_end,fund,program,retirement_code,basic_pay\n2025-11-15,SAL,GEN,none,900\n2025-11-15,SAL,P1,none,50\n";
    let desk =
        desk(&[&allocation("program = 'GEN'", "{ program = 'P1', weight = 2 }, { program = 'P2', weight = 1 }")]);
    desk.edit("[book]", "[book]\ndimensions = ['program']").write("pay.csv", pay);
    assert_eq!(pay_by(&desk, "program"), sums("SAL P1 650; SAL P2 300"));
}

#[test]
fn pay_that_moves_to_a_fund_with_another_pay_day_is_still_accrued() {
    let pay = "period_end,pay_date,fund,retirement_code,basic_pay\n\
        2026-09-19,2026-10-01,SAL,none,1000\n2026-09-19,2026-10-02,LAB,none,5000\n";
    let desk =
        desk(&[&allocation("fund = 'SAL'", "{ fund = 'LAB', share = '50%' }"), "[[accrual]]\ndate = 2026-09-30\n"]);
    assert_includes(&desk.and("pay.csv", pay).fund_balances(""), "SAL 610000 900; LAB 610000 9900");
}

const ITEMS: &str = "basic_pay,other_pay,other_withholding,employee_retirement,agency_retirement,agency_fehb";
const MEASURED: &str = "[imputed]\nprograms = ['pension', 'fegli']\n[[accrual]]\ndate = 2026-09-30\n\
    [[factors]]\nyear = 2026\nsource = 'Invented'\nfegli = '0.02%'\npension.'CSRS regular' = '45%'\n";

/// By largest remainder, with ties to the earlier part.
fn by_hand(cents: i64, weights: &[i64]) -> Vec<i64> {
    let whole: i64 = weights.iter().sum();
    let mut parts = Vec::from_iter(weights.iter().map(|weight| cents * weight / whole));
    let mut order = Vec::from_iter(0..weights.len());
    order.sort_by_key(|&index| -(cents * weights[index] % whole));
    let left = cents - parts.iter().sum::<i64>();
    order.iter().take(left as usize).for_each(|&index| parts[index] += 1);
    parts
}

type Extract = Vec<((&'static str, &'static str, &'static str), [i64; 6])>;

fn csv(rows: &Extract) -> String {
    let line = |((period, fund, center), amounts): &((&str, &str, &str), [i64; 6])| {
        let amounts = amounts.map(|cents| rust_decimal::Decimal::new(cents, 2).to_string()).join(",");
        format!("{period},{fund},{center},1,{amounts}\n")
    };
    format!("period_end,fund,cost_center,retirement_code,{ITEMS}\n{}", String::from_iter(rows.iter().map(line)))
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn it_keeps_the_entitys_pay_and_gives_the_entries_of_an_extract_divided_by_hand(
        rows in prop::collection::vec((0..3usize, 0..2usize, 0..2usize, 100_000..900_000i64, 0..9_999i64), 4..14),
        sizes in prop::collection::vec(1..=33i64, 1..=3),
        by_share: bool,
    ) {
        let rows: Extract = rows.into_iter().map(|(period, fund, center, basic, other)| {
            let codes = (["2026-08-22", "2026-09-05", "2026-09-19"][period], ["SAL", "LAB"][fund], ["ADM", "OPS"][center]);
            (codes, [basic, other, basic / 5, basic * 7 / 100, basic * 7 / 100, other * 3])
        }).collect();
        let places = [(None, "OPS"), (Some("LAB"), "RES"), (Some("SAL"), "IT")];
        let parts = sizes.iter().zip(places).map(|(size, (fund, center))| {
            let fund = fund.map(|fund| format!("fund = '{fund}', ")).unwrap_or_default();
            let size = if by_share { format!("share = '{size}%'") } else { format!("weight = {size}") };
            format!("{{ {fund}cost_center = '{center}', {size} }}")
        });
        let record = allocation("cost_center = 'ADM'", &Vec::from_iter(parts).join(", "));

        let (mut weights, mut places) = (sizes.clone(), places[..sizes.len()].to_vec());
        if by_share {
            weights.push(100 - sizes.iter().sum::<i64>());
            places.push((None, "ADM"));
        }
        let (taken, mut divided): (Extract, Extract) = rows.iter().partition(|((_, _, center), _)| *center == "ADM");
        let mut summed: BTreeMap<_, [i64; 6]> = BTreeMap::new();
        for (codes, amounts) in taken {
            summed.entry(codes).or_default().iter_mut().zip(amounts).for_each(|(sum, amount)| *sum += amount);
        }
        for ((period, coded, _), amounts) in summed {
            for (index, (fund, center)) in places.iter().enumerate() {
                divided.push(((period, fund.unwrap_or(coded), center), amounts.map(|cents| by_hand(cents, &weights)[index])));
            }
        }

        let allocated = desk(&[MEASURED, &record]).and("pay.csv", csv(&rows));
        let by_hand = desk(&[MEASURED]).and("pay.csv", csv(&divided));
        prop_assert_eq!(allocated.text("generate --format csv"), by_hand.text("generate --format csv"));
        let plain = desk(&[MEASURED]).and("pay.csv", csv(&rows));
        for rule in ["pay-earned", "pay-paid"] {
            prop_assert!(rule == "pay-paid" || !plain.posted_by(rule).is_empty());
            prop_assert_eq!(allocated.posted_by(rule), plain.posted_by(rule));
        }
    }
}

#[test]
fn pay_that_the_provider_posted_is_listed_for_her_to_transfer() {
    let moved = allocation("employee_id = '70102'", "{ fund = 'LAB', share = '100%' }");
    let desk = desk(&["post = false\nexpensed_on = 'pay_date'\n", &moved]);
    desk.write("pay0.csv", PAY.replace("2025-11-15", "2025-09-20").replace(",1,", ",none,"));
    let rows = csv_rows(&desk.run("status --format csv").stdout);
    let item = rows.iter().find(|row| row["item"] == "provider-pay").unwrap();
    assert_says(&item["detail"], &["LAB / ADM 4,140.00", "SAL / ADM -4,140.00"]);
    assert_says(&desk.text("worksheet"), &["2025-09-20", "4,000.00", "Transfer that in your ledger"]);
}
