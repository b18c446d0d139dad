//! `export --year`: all that was posted in a year.

use std::collections::BTreeSet;

use crate::support::*;

/// Two batches in 2026, and a third that corrects 2026 after it is locked.
fn three_batches() -> Desk {
    let leave = "[[leave]]\ndate = 2026-03-31\nliability = 400\n[[leave]]\ndate = 2026-09-30\nliability = 1000\n";
    let desk = Desk::with(&[FY2026, SAL, leave]);
    desk.done("approve --by First --through 2026-03-31");
    desk.append("[export.accounts]\n680000 = 'X68'\n").done("approve --by Second");
    desk.done("lock --through 2026-09-30 --by Second");
    desk.edit("through = 2026-09-30", "through = 2026-10-31").edit("liability = 1000", "liability = 1750");
    desk.done("approve --by Third");
    desk
}

#[test]
fn a_year_ties_to_its_posted_trial_balance() {
    let desk = Desk::example("agency");
    desk.done("approve --by Approver --through 2026-03-31");
    desk.edit("\"45.0%\"", "\"46.0%\"").done("approve --by Approver");
    let columns = ["fund", "account", "federal", "partner"];
    let mut rows = desk.rows("export --year 2026");
    assert_eq!(BTreeSet::from_iter(rows.iter().map(|row| row["batch"].as_str())), ["1", "2"].into());
    // The opening balances, with whatever posted on the first day.
    rows.retain(|row| row["date"] != "2025-10-01");
    rows.extend(desk.rows("balance --posted --through 2025-10-01"));
    assert_eq!(total_by(&rows, &columns), total_by(&desk.rows("balance --posted"), &columns));
}

#[test]
fn an_entry_is_in_the_year_that_it_posted_with_its_own_batch_and_codes() {
    let desk = three_batches();
    let year = |options: &str| total_by(&desk.rows(&format!("export --year {options}")), &["batch", "ledger_account"]);
    assert_eq!(year("2026"), sums("1 680000 400; 1 222000 -400; 2 X68 600; 2 222000 -600"));
    assert_eq!(year("2027"), sums("3 X68 750; 3 222000 -750"));
    assert_includes(&year("2026 --current-settings"), "1 X68 400");
    for (format, words) in [
        ("text", ["Batch 1", "Batch 2"]),
        ("markdown", ["batch 1,", "batch 2,"]),
        ("html", ["<dd>First</dd>", "<dd>Second</dd>"]),
        ("json", ["\"batch\": 1,", "\"batch\": 2,"]),
        ("hledger", ["batch:1", "batch:2"]),
        ("beancount", ["batch: 1", "batch: 2"]),
    ] {
        let said = desk.text(&format!("export --year 2026 --format {format}"));
        assert_says(&said, &words);
        assert!(!said.contains("DRAFT"), "{said}");
    }
    let json: serde_json::Value = serde_json::from_str(&desk.text("export --year 2026 --format json")).unwrap();
    assert_eq!(json["year"], 2026);
}

#[test]
fn a_year_is_refused_in_a_ledgers_format_or_if_nothing_was_posted() {
    let desk = three_batches();
    for format in ["oracle-fusion", "oracle-ebs", "sap"] {
        desk.refuses_to(&format!("export --year 2026 --format {format} -o out"), &["into the ledger again", "--batch"]);
        assert!(!desk.path("out").exists());
    }
    desk.refuses_to("export --year 2025", &["no approved batch has an entry that posts in 2025"]);
}
