//! A strict book and its register, with the reports that release 29ed29e gave for them.
//!
//! `fixtures/register-v2-strict` was written by that release. It must never be regenerated.

use crate::support::*;

fn desk() -> Desk {
    Desk::fixture("register-v2-strict", "book.toml")
}

/// Sentences are free to change, so reports that hold them are compared by these columns alone.
fn columns(rows: &[Row], names: &[&str]) -> Vec<Vec<String>> {
    rows.iter().map(|row| names.iter().map(|&name| row[name].clone()).collect()).collect()
}

/// The items that the release gave a sign-off code, with their statuses then and now.
fn signable(desk: &Desk, command: &str, recorded: &str) -> Vec<[String; 3]> {
    let now = desk.rows(command);
    let mut items = Vec::new();
    for then in csv_rows(&desk.bytes(recorded)).iter().filter(|row| !row["finding"].is_empty()) {
        let now = now.iter().find(|row| row["item"] == then["item"]).unwrap();
        items.push([then["item"].clone(), then["status"].clone(), now["status"].clone()]);
    }
    items
}

#[test]
fn its_register_opens_whole_and_nothing_is_pending() {
    let desk = desk();
    let before = desk.bytes("register.db");
    let logged = csv_rows(&desk.bytes("log.csv"));
    let names: Vec<&str> = logged[0].keys().map(String::as_str).collect();
    assert_eq!(columns(&desk.rows("log"), &names), columns(&logged, &names));
    assert_eq!(desk.text("export --batch 3 --format csv"), desk.read("batch-3.csv"));
    assert_eq!(
        desk.text("balance --posted --by cost_center,program,object_class --format csv"),
        desk.read("posted.csv")
    );
    desk.done("review --check");
    assert_eq!(desk.bytes("register.db"), before);
}

#[test]
fn its_restated_notes_are_as_they_were() {
    let desk = desk();
    let now = desk.rows("notes --year 2027");
    for then in csv_rows(&desk.bytes("notes-2027.csv")) {
        assert!(now.contains(&then), "{then:?}");
    }
}

#[test]
fn its_sign_offs_still_count_and_the_lapsed_one_stays_lapsed() {
    let desk = desk();
    let locked = signable(&desk, "close --year 2026", "close-2026.csv");
    let open = signable(&desk, "status", "status.csv");
    assert_eq!((locked.len(), open.len()), (7, 2));
    for [item, then, now] in locked.iter().chain(&open) {
        assert_eq!(now, then, "{item}");
    }
    let lapsed = desk.rows("close --year 2026").into_iter().find(|row| row["item"] == "reasonable").unwrap();
    assert_eq!(lapsed["status"], "warn");
    assert_says(&lapsed["detail"], &["has lapsed", "CFEDF2"]);
}

#[test]
fn its_folded_warnings_stay_folded() {
    let desk = desk();
    for (command, recorded) in [("check", "check.csv"), ("check --all", "check-all.csv")] {
        let names = ["severity", "code", "place"];
        assert_eq!(columns(&desk.rows(command), &names), columns(&csv_rows(&desk.bytes(recorded)), &names));
    }
}

#[test]
fn it_takes_another_batch() {
    let desk = desk();
    desk.edit("liability = \"20,000\"", "liability = \"77,000\"");
    let review: serde_json::Value = serde_json::from_str(&desk.text("review --format json")).unwrap();
    desk.done(&format!("approve --by Approver --digest {}", review["digest"].as_str().unwrap()));
    assert_includes(&desk.fund_balances("--posted"), "SAL27 222000 -77,000");
    assert_eq!(desk.text("export --batch 3 --format csv"), desk.read("batch-3.csv"));
}
