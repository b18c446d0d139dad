//! Review, approval and locks: each dollar reaches the ledger once.

use std::collections::BTreeMap;
use std::process::Stdio;

use proptest::prelude::*;

use crate::checklist::expect;
use crate::support::*;

const APPROVE: &str = "approve --by Approver";
const DATES: [&str; 4] = ["2025-11-30", "2026-03-31", "2026-09-30", "2026-10-15"];

fn book(events: &BTreeMap<(usize, usize, usize), i32>) -> String {
    let events = events.iter().map(|(&(date, fund, center), amount)| {
        format!("[[event]]\nkind = 'cost'\ndate = {}\nfund = '{}'\ncost_center = 'C{center}'\namounts = {{ a = {amount} }}\n", DATES[date], ["SAL", "OPS"][fund])
    });
    let rule = "[[rule]]\nid = 'cost'\non = 'cost'\ndescription = 'A cost'\nlines = [{ debit = '610000', amount = 'a' }, { credit = '211000', amount = 'a' }]\n";
    [&FY2026.replace("2026-09-30", "2026-12-31"), SAL, "[[fund]]\nid = 'OPS'\n", rule, &events.collect::<String>()]
        .concat()
}

fn approved() -> Desk {
    let desk = Desk::with(&[&book(&[((0, 0, 0), 100), ((1, 0, 0), 200), ((2, 1, 0), 300)].into())]);
    desk.done(APPROVE);
    desk
}

fn batches(desk: &Desk) -> Vec<String> {
    let numbers = desk.rows("log").into_iter().filter(|row| row["record"] == "batch");
    numbers.map(|row| desk.text(&format!("export --batch {} --format csv", row["batch"]))).collect()
}

#[track_caller]
fn assert_batches_equal_the_book(desk: &Desk, batches: &[String]) {
    let columns = ["fund", "cost_center", "account", "federal", "partner"];
    let exported: Vec<Row> = batches.iter().flat_map(|batch| csv_rows(batch.as_bytes())).collect();
    assert_eq!(total_by(&exported, &columns), total_by(&desk.rows("generate"), &columns));
}

fn digest(desk: &Desk) -> String {
    serde_json::from_str::<serde_json::Value>(&desk.text("review --format json")).unwrap()["digest"]
        .as_str()
        .unwrap()
        .to_owned()
}

#[test]
fn a_change_posts_its_difference_and_a_withdrawal_its_reversal() {
    let desk = approved();
    let first = desk.rows("export --batch 1");
    desk.done("review --check");
    desk.edit("a = 100", "a = 70").edit("date = 2026-03-31", "date = 2026-04-30");
    assert_eq!(desk.run("review --check").status.code(), Some(1));
    let shown = desk.text("review").replace(&digest(&desk), "DIGEST").replace(&desk.rows("log")[0]["on"], "TODAY");
    insta::assert_snapshot!(shown);
    desk.done(APPROVE);
    let second = desk.rows("export --batch 2");
    let linked = format!("{} 610000 -30; {} 610000 -200", first[0]["entry"], first[2]["entry"]);
    assert_includes(&total_by(&second, &["original", "account"]), &linked);
    assert_says(&desk.text(APPROVE), &["Nothing to approve"]);
    assert_eq!(desk.rows("log").len(), 2);
    assert_says(&desk.text(&format!("explain {}", first[2]["entry"])), &["does not generate", "200.00"]);
    assert_says(&desk.text(&format!("explain {}", second[0]["entry"])), &["a = 70.00", "30.00"]);
}

#[test]
fn approval_needs_a_second_person_and_the_reviewed_book() {
    let desk = Desk::with(&[&book(&[((0, 0, 0), 100)].into())]);
    desk.refuses_to("approve --by \" a  PREPARER\"", &["second person"]);
    let reviewed = digest(&desk);
    desk.edit("a = 100", "a = 101").refuses_to(&format!("{APPROVE} --digest {reviewed}"), &["changed since"]);
    assert!(!desk.path("register.db").exists());
    desk.edit("a = 101", "a = 100").done(&format!("{APPROVE} --digest {reviewed}"));
    assert_says(&desk.text(&format!("{APPROVE} --digest {reviewed}")), &["Nothing to approve"]);
    desk.edit("preparer", "# preparer").refuses_to(APPROVE, &["`preparer`"]);
}

#[test]
fn narrowing_the_book_withdraws_nothing() {
    let desk = approved();
    desk.done("review --check --through 2025-12-31");
    assert_eq!(desk.edit("first_year = 2026", "first_year = 2027").rows("review"), []);
}

#[test]
fn a_change_in_a_locked_year_posts_on_the_first_open_day() {
    let desk = approved();
    desk.done("lock --through 2026-09-30 --by Approver");
    desk.refuses_to("lock --through 2026-06-30 --by Approver", &["already locked"]);
    desk.refuses_to("lock --through 2062-09-30 --by Approver", &["for good"]);
    assert_says(&desk.edit("a = 200", "a = 250").text("review"), &["1 prior-year adjustment", "on 2026-10-01"]);
    desk.done(APPROVE);
    let line = &desk.rows("export --batch 2")[0];
    assert_eq!((line["date"].as_str(), line["belongs"].as_str()), ("2026-10-01", "2026-03-31"));
    assert_says(&line["description"], &["locked", "prior-year adjustment"]);
    assert_includes(&desk.balances("--through 2026-09-30"), "610000 650");
    assert_includes(&desk.balances("--posted --through 2026-09-30"), "610000 600");
    assert_eq!(desk.balances("--posted"), sums("610000 50; 331000 600; 211000 -650"));
    expect(&desk, "posted", "warn", &["SAL 610000 50.00", "1 posted after"]);
}

#[test]
fn a_batch_is_exported_without_its_book() {
    let desk = approved();
    let before = ["csv", "xlsx", "html", "beancount"]
        .map(|format| desk.done(&format!("export --batch 1 --format {format}")).stdout);
    desk.write("book.toml", "no longer a book");
    assert_eq!(
        before,
        ["csv", "xlsx", "html", "beancount"]
            .map(|format| desk.done(&format!("export --batch 1 --format {format}")).stdout)
    );
    desk.refuses_to("export --batch 2", &["no batch 2"]);
}

#[test]
fn two_books_cannot_share_a_register() {
    let desk = approved().and("other.toml", [FY2026, SAL].concat().replace("'Test'", "'Other'"));
    desk.refuses_to("approve other.toml --by Approver", &["another book"]);
}

#[test]
fn a_damaged_or_newer_register_is_refused_and_left_alone() {
    let altered = |sql: &str| {
        let desk = approved();
        desk.edit("a = 100", "a = 101").done(APPROVE);
        let database = rusqlite::Connection::open(desk.path("register.db")).unwrap();
        assert!(database.execute_batch("DELETE FROM line").is_err(), "the register is append-only");
        database.execute_batch(sql).unwrap();
        desk
    };
    let cut = approved();
    cut.write("register.db", &cut.bytes("register.db")[..9000]);
    for (desk, words) in [
        (altered("DROP TRIGGER no_update_line; UPDATE line SET cents = cents * 2"), "chain is broken at batch 1"),
        (
            altered("DROP TRIGGER no_update_record; UPDATE record SET recorded_by = 'X' WHERE batch = 2"),
            "chain is broken at batch 2",
        ),
        (altered("DROP TRIGGER no_delete_record; DELETE FROM record WHERE batch = 2"), "taken out"),
        (altered("PRAGMA user_version = 3"), "newer"),
        (approved().and("register.db", ""), "damaged"),
        (approved().and("register.db", "not a database, though long enough to be taken for one".repeat(9)), "damaged"),
        (cut, "damaged"),
    ] {
        let before = desk.bytes("register.db");
        for command in ["log", "review", APPROVE, "export --batch 1", "lock --through 2026-09-30 --by Approver"] {
            desk.refuses_to(command, &["register.db", words]);
        }
        assert_eq!(before, desk.bytes("register.db"));
    }
}

/// `fixtures/register-v1` was written by the first release. It must never be regenerated.
#[test]
fn a_version_1_register_opens_whole() {
    let desk = Desk::fixture("register-v1", "book.toml");
    assert_eq!(
        desk.rows("log").iter().map(|row| row["record"].as_str()).collect::<Vec<_>>(),
        ["batch", "lock", "batch"]
    );
    desk.done("review --check");
    for batch in 1..=2 {
        assert_eq!(
            desk.text(&format!("export --batch {batch} --format csv")),
            desk.read(&format!("batch-{batch}.csv"))
        );
        desk.done(&format!("export --batch {batch} -o batch.xlsx"));
    }
    assert_says(&desk.text("export --batch 1 --format oracle-ebs"), &["Spreadsheet"]);
    desk.edit("liability = 45", "liability = 46").done(APPROVE);
    assert_batches_equal_the_book(&desk, &batches(&desk));
}

#[test]
fn approvals_at_once_record_one_batch() {
    let desk = Desk::example("agency");
    let runs: Vec<_> =
        (0..5).map(|_| desk.command(APPROVE).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap()).collect();
    let outputs: Vec<_> = runs.into_iter().map(|run| run.wait_with_output().unwrap()).collect();
    assert!(outputs.iter().all(|output| output.status.success()));
    assert_eq!(outputs.iter().filter(|output| output.stdout.starts_with(b"Approved batch 1")).count(), 1);
    assert_batches_equal_the_book(&desk, &batches(&desk));
}

/// Each round kills a little later after the register, or its rollback journal, first appears.
#[test]
fn a_killed_approval_loses_and_doubles_nothing() {
    for (round, watched) in (0..10).zip(["register.db", "register.db-journal"].into_iter().cycle()) {
        let desk = Desk::example("agency");
        if round % 4 == 1 {
            desk.done(&format!("{APPROVE} --through 2025-10-31"));
        }
        let mut run = desk.command(APPROVE).stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
        while !desk.path(watched).exists() && run.try_wait().unwrap().is_none() {
            std::thread::yield_now();
        }
        std::thread::sleep(std::time::Duration::from_millis(round * round));
        run.kill().and_then(|()| run.wait()).unwrap();
        desk.done("log");
        desk.done(APPROVE);
        let batches = batches(&desk);
        assert_eq!(batches.len(), if round % 4 == 1 { 2 } else { 1 });
        assert_batches_equal_the_book(&desk, &batches);
    }
}

#[derive(Clone, Debug)]
enum Step {
    Edit((usize, usize, usize), i32),
    Approve(usize),
    Lock(usize),
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn all_batches_equal_the_book_and_none_changes(steps in prop::collection::vec(prop_oneof![
        6 => ((0..4_usize, 0..2_usize, 0..2_usize), -2..3).prop_map(|(key, amount)| Step::Edit(key, amount)),
        3 => (0..4_usize).prop_map(Step::Approve),
        1 => (0..4_usize).prop_map(Step::Lock),
    ], 10..30)) {
        let (mut events, mut locked, mut kept) = (BTreeMap::new(), None, Vec::new());
        let desk = Desk::with(&[&book(&events)]);
        for step in steps.into_iter().chain([Step::Approve(3)]) {
            match step {
                Step::Edit(key, amount) => {
                    events.insert(key, amount);
                    desk.write("book.toml", book(&events));
                }
                Step::Lock(date) => {
                    let moved = desk.run(&format!("lock --through {} --by Approver", DATES[date])).status.success();
                    prop_assert_eq!(moved, Some(DATES[date]) >= locked);
                    locked = locked.max(Some(DATES[date]));
                }
                Step::Approve(date) => {
                    if desk.text(&format!("{APPROVE} --through {}", DATES[date])).starts_with("Approved") {
                        let batch = desk.text(&format!("export --batch {} --format csv", kept.len() + 1));
                        prop_assert!(csv_rows(batch.as_bytes()).iter().all(|line| Some(line["date"].as_str()) > locked));
                        kept.push(batch);
                    }
                }
            }
        }
        prop_assert_eq!(&batches(&desk), &kept);
        assert_batches_equal_the_book(&desk, &kept);
    }
}

#[test]
fn moving_the_first_year_asks_for_opening_balances() {
    let leave = "[[leave]]\ndate = 2025-09-30\nliability = 12000\n[[leave]]\ndate = 2026-09-30\nliability = 12500";
    let desk = Desk::with(&[&FY2026.replace("first_year = 2026", "first_year = 2025"), SAL, leave]);
    desk.done(APPROVE);
    let said = desk.edit("first_year = 2025", "first_year = 2026").remarks_on("review");
    assert_says(&said, &["warning[opening-balances]", "SAL 222000 12,000.00, not 0.00"]);
    desk.append("[[opening]]\naccount = '222000'\nfederal = 'N'\ncredit = 12000\n[[opening]]\naccount = '331000'\ndebit = 12000");
    assert!(!desk.remarks_on("review --check").contains("warning"));
}

#[test]
fn a_lock_past_the_book_says_so() {
    let desk = Desk::with(&[&FY2026.replace("2026-09-30", "2025-12-31"), SAL]);
    assert_says(&desk.text("lock --through 2026-01-31 --by Approver"), &["only 2025-12-31", "post on 2026-02-01"]);
}

#[test]
fn opening_balances_take_up_what_earlier_years_left() {
    let opening = "[[opening]]\naccount = '222000'\ncredit = 100\n[[opening]]\naccount = '331000'\ndebit = 100";
    let book = FY2026.replace("first_year = 2026", "first_year = 2025");
    let desk = Desk::with(&[&book, SAL, opening, "[[leave]]\ndate = 2025-09-30\nliability = 150"]);
    desk.done(APPROVE);
    desk.done("lock --through 2025-09-30 --by Approver");
    desk.edit("150", "170").done(APPROVE);
    let said = desk.edit("first_year = 2025", "first_year = 2026").remarks_on("review");
    assert_says(&said, &["222000 170.00, not 100.00"]);
    desk.edit("credit = 100", "credit = 170").edit("debit = 100", "debit = 170");
    assert_includes(&desk.balances("--posted"), "222000 -170");
}

#[test]
fn a_new_ledger_code_for_a_posted_account_is_a_warning() {
    let desk = Desk::with(&[FY2026, SAL, "[[leave]]\ndate = 2026-09-30\nliability = 100"]);
    desk.refuses_to("approve --by \"preparer, a\"", &["a second person"]);
    desk.done(APPROVE);
    let said = desk.append("[export.accounts]\n680000 = 'A2'\n610000 = 'B2'").remarks_on("review");
    assert_says(&said, &["new ledger codes for 680000, which"]);
}
