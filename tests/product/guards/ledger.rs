//! The ledger's files and opening balances.

use super::*;

#[test]
fn a_trial_balance() {
    let opening = |rows: &str| {
        Desk::with(&[FY2026, SAL, "[[opening]]\nfile = 'tb.csv'"])
            .and("tb.csv", format!("account,debit,credit\n{rows}"))
    };
    let rows = "101000,,\n222000,,640.00\n265000,,360.00\n331000,1000.00,\n";
    quiet(&opening(rows), "222000 -640; 265000 -360");
    quiet(&opening(&format!("{rows},1000.00,1000.00\n")), "222000 -640; 265000 -360");
    opening(&format!("{rows},1000.00,1001.00\n")).refuses(&["row 6"]);
    quiet(&opening("222000,,640\n222500,,360\n265000,,1000\n331000,2000,\n"), "265000 -1,000");
}
