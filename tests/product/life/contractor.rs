//! Two years of a contractor's monthly closes, against arithmetic of its own. Every figure is invented.

use super::day::Day;
use super::dice::Dice;
use super::inputs::{Cents, dollars, share};
use crate::support::{Desk, assert_includes, total_by};

const PLAN: &str = "[book]\nname = 'Contractor'\nrules = 'cas412'\npreparer = 'Preparer'\nfirst_year = 2026\n\
    through = 2025-12-31\n[[cas412.plan]]\nid = 'P'\ntype = 'qualified'\naccrue = 'monthly'\n\
    [[allocation]]\nwhere.plan = 'P'\nto = [{ cost_center = 'S1', weight = 3 }, { cost_center = 'S2', weight = 1 }]\n";

fn live(seed: u64) {
    let mut dice = Dice(seed);
    let desk = Desk::with(&[&PLAN.replace("2025-12-31", "2026-01-31")]);
    let yearly = Desk::with(&[&PLAN.replace("accrue = 'monthly'\n", "")]);
    let (mut batch, mut separately_identified, mut prepaid) = (0, 0, 0);
    for year in [2026, 2027] {
        let end = Day::new(year, 12, 31);
        let mut expected: Cents = dice.within(100_000_000..140_000_000);
        let period = format!("[[cas412.period]]\nplan = 'P'\nend = {end}\n");
        desk.append(&format!("{period}expected_cost = '{}'\n", dollars(expected)));
        let corrected_in = dice.within(3..11);
        for month in 1..=12 {
            if batch > 0 {
                desk.done("next");
            }
            let first = Day::new(year, month as i32, 1);
            let last = first.next_month_end();
            let before = expected;
            if month == corrected_in {
                expected += dice.within(1_000_000..9_000_000);
                desk.edit(&dollars(before), &dollars(expected));
            }
            let mut cost = share(expected, month, 12);
            if month == 12 {
                desk.refuses_to("approve --by Approver", &["missing-cost", "lacks `assigned_cost`"]);
                let assigned = expected + dice.within(-5_000_000..5_000_000);
                let funded = assigned + dice.within(-9_000_000..9_000_000);
                let figures = format!(
                    "assigned_cost = '{}'\nfunded = '{}'\nassumed_rate = '10%'\nactual_return = '10%'\n",
                    dollars(assigned),
                    dollars(funded)
                );
                desk.append(&figures);
                yearly.append(&(period.clone() + &figures));
                cost = assigned.min(funded + prepaid);
                separately_identified = share(separately_identified + assigned - cost, 11, 10);
                prepaid = share(funded + prepaid - cost, 11, 10);
            }
            desk.done("approve --by Approver");
            desk.done(&format!("lock --through {last} --by Approver"));
            batch += 1;
            let accrued = if month == 12 { 0 } else { cost };
            let wanted = [cost, -accrued, -separately_identified, prepaid].map(dollars);
            let wanted = format!("6200 {}; 2300 {}; 2320 {}; 1400 {}", wanted[0], wanted[1], wanted[2], wanted[3]);
            assert_includes(&desk.balances("--posted"), &wanted);
            if month == corrected_in {
                let caught_up = share(expected, month - 1, 12) - share(before, month - 1, 12);
                let rows = desk.rows(&format!("export --batch {batch}"));
                assert_includes(
                    &total_by(&rows, &["date", "account"]),
                    &format!("{first} 6200 {}", dollars(caught_up)),
                );
            }
            if month % 4 == 0 {
                let status = desk.rows("status");
                assert!(status.iter().all(|item| item["status"] != "warn"), "{last}: {status:?}");
            }
        }
        let by_segment =
            |desk: &Desk, options: &str| desk.text(&format!("balance --by cost_center --format csv {options}"));
        assert_eq!(by_segment(&desk, "--posted"), by_segment(&yearly, &format!("--through {end}")));
    }
}

#[test]
fn the_year_ends_the_same_with_and_without_monthly_cost() {
    live(1);
}
