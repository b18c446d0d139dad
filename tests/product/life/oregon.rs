//! Two years of an Oregon city's monthly closes, against arithmetic of its own. Every figure is invented.

use std::collections::BTreeMap;

use super::day::Day;
use super::dice::Dice;
use super::inputs::{Cents, dollars, share};
use crate::support::{Desk, assert_includes};

const BOOK: &str = "[book]\nname = 'City'\nrules = 'oregon-pers'\npreparer = 'Preparer'\nfirst_year = 2027\n\
    through = 2026-07-31\n[[fund]]\nid = 'GENERAL'\n[[fund]]\nid = 'WATER'\n[payroll]\nfiles = ['pay.csv']\n\
    codes = { T1 = { class = 'tier', iap = 'employer' }, GS = 'opsrp_general', RET = { class = 'opsrp_general', iap = 'none' } }\n\
    [[pers.rates]]\nfrom = 2025-07-01\nnet = { tier = '24.11%', opsrp_general = '19.37%' }\nhealth_tier = '0.05%'\niap = 'withheld'\n\
    [[pers.rates]]\nfrom = 2027-07-01\nnet = { tier = '26.03%', opsrp_general = '21.49%' }\niap = 'withheld'\n";

/// The pay of the codes T1, GS and RET.
type Pay = [Cents; 3];

fn due(day: Day, [tier, general, retired]: Pay) -> Cents {
    let rates = if day < Day::new(2027, 7, 1) { [2411, 1937] } else { [2603, 2149] };
    share(tier, rates[0], 10_000)
        + share(general + retired, rates[1], 10_000)
        + share(tier, 6, 100)
        + share(general, 6, 100)
}

fn write(desk: &Desk, pay: &BTreeMap<Day, Pay>) {
    let mut text = "pay_date,fund,retirement_code,basic_pay\n".to_owned();
    for (day, amounts) in pay {
        for ((fund, code), &amount) in [("GENERAL", "T1"), ("WATER", "GS"), ("GENERAL", "RET")].iter().zip(amounts) {
            text += &format!("{day},{fund},{code},{}\n", dollars(amount));
        }
    }
    desk.write("pay.csv", text);
}

fn live(seed: u64) {
    let mut dice = Dice(seed);
    let desk = Desk::with(&[BOOK]);
    let mut pay: BTreeMap<Day, Pay> = BTreeMap::new();
    let (mut invoiced, mut other) = (0, 0);
    let mut day = Day::new(2026, 6, 30);
    for month in 1..=24 {
        let computed = |pay: &BTreeMap<Day, Pay>| pay.iter().map(|(&day, &pay)| due(day, pay)).sum::<Cents>();
        if month % 5 == 0 {
            let corrected = *dice.pick(pay.keys()).unwrap();
            pay.get_mut(&corrected).unwrap()[1] += dice.within(-90_000..90_000);
        }
        // A statement usually invoices all that is not yet invoiced, but now and then too little or too much.
        let difference = if dice.percent(30) { dice.within(-60_000..60_000) } else { 0 };
        if month > 1 {
            let charge = if dice.percent(25) { dice.within(100..20_000) } else { 0 };
            let total = computed(&pay) - invoiced + difference + charge;
            desk.append(&format!(
                "[[pers.statement]]\ndate = {}\npaid = {}\ntotal = '{}'\nother = '{}'\nreason = 'Earnings'\n",
                day.plus(5),
                day.plus(12),
                dollars(total),
                dollars(charge)
            ));
            invoiced += total - charge;
            other += charge;
        }
        day = day.next_month_end();
        pay.insert(day, [9_000_000..9_500_000, 6_000_000..6_500_000, 300_000..400_000].map(|usual| dice.within(usual)));
        write(&desk, &pay);
        if month > 1 {
            desk.done("next");
        }
        desk.done("approve --by Approver");
        desk.done(&format!("lock --through {day} --by Approver"));

        let (payable, cash) = (dollars(invoiced - computed(&pay)), dollars(-invoiced - other));
        assert_includes(&desk.balances("--posted"), &format!("2150 {payable}; 1000 {cash}"));
        if month > 1 {
            let status = desk.rows("status");
            let item = |id: &str| status.iter().find(|row| row["item"] == id).unwrap()["status"].clone();
            assert_eq!(
                [item("payable"), item("statement")],
                ["pass", if difference == 0 { "pass" } else { "warn" }],
                "{day}"
            );
        }
        if difference == 0 {
            let [_, general, _] = pay[&day];
            let water = desk.fund_balances("")["WATER 2150"];
            let rate = if day < Day::new(2027, 7, 1) { 2537 } else { 2749 };
            let off = water + rust_decimal::Decimal::new(share(general, rate, 10_000), 2);
            assert!(off.abs() <= rust_decimal::Decimal::new(2, 2), "{day}: each fund owes only its last pay date");
        }
    }
}

#[test]
fn the_payable_is_what_was_computed_less_what_was_paid() {
    live(1);
}
