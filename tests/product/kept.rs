//! What an approval keeps: the comparison with it, `restore`, `audit`, and the receipts of the register.

use std::collections::BTreeMap;
use std::fs;
use std::io::{Cursor, Read};

use sha2::{Digest, Sha256};

use crate::support::*;

const BOOK: &str = "[book]\nname = 'Test'\nfirst_year = 2026\nthrough = 2025-11-30\npreparer = 'A. Preparer'\n";
const LEAVE: &str = "[[leave]]\ndate = 2025-11-30\nliability = '5,400'\n";
const PAY: &str = "employee_id,period_end,retirement_code,basic_pay\n70101,2025-11-15,none,2000\n";

fn approved() -> Desk {
    let desk = Desk::with(&[BOOK, SAL, PAYROLL, LEAVE]).and("pay.csv", PAY);
    desk.done("approve --by B");
    desk
}

fn sha256(bytes: impl AsRef<[u8]>) -> String {
    Sha256::digest(bytes).iter().map(|byte| format!("{byte:02x}")).collect()
}

fn unpacked(desk: &Desk, name: &str) -> BTreeMap<String, String> {
    let mut archive = zip::ZipArchive::new(Cursor::new(desk.bytes(name))).unwrap();
    let files = (0..archive.len()).map(|index| {
        let mut file = archive.by_index(index).unwrap();
        let mut bytes = Vec::new();
        file.read_to_end(&mut bytes).unwrap();
        (file.name().unwrap().to_string(), String::from_utf8_lossy(&bytes).into_owned())
    });
    files.collect()
}

fn squeezed(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

#[test]
fn review_and_the_packet_say_what_changed_in_the_book() {
    let desk = approved();
    desk.edit("5,400", "4,500").edit("pay_lag_days = 12", "pay_lag_days = 12\nexclude.employee_id = ['70101']");
    desk.append("[[leave]]\ndate = 2025-10-31\nliability = '900'\n");
    let review = squeezed(&desk.text("review"));
    assert_says(&review, &["leave, 2025-11-30 liability 5,400 4,500", "leave, 2025-10-31 (added)", "employee_id ****"]);
    let packet = desk.text("review --format html");
    assert_says(&packet, &["<td>liability</td><td>5,400</td><td>4,500</td>"]);
    assert!(!review.contains("70101") && !packet.contains("70101"));
}

#[test]
fn a_batch_is_restored_with_the_locks_that_follow_it() {
    let desk = approved();
    let first = desk.read("book.toml");
    desk.done("lock --through 2025-11-30 --by B");
    let log = desk.text("log");
    desk.edit("5,400", "4,500").edit("through = 2025-11-30", "through = 2025-12-31");
    desk.edit_file("pay.csv", "2000", "2100").done("approve --by B");

    let elsewhere = Desk::empty();
    desk.done(&format!("restore --batch 1 -o \"{}\"", elsewhere.path("then").display()));
    assert_eq!((elsewhere.read("then/book.toml"), elsewhere.read("then/pay.csv")), (first, PAY.to_owned()));
    assert_eq!(elsewhere.text("log then"), log);
    assert!(!elsewhere.remarks_on("review then --check").contains("warning"));
    assert_includes(&elsewhere.balances("then"), "610000 2000; 222000 -5400");
    desk.refuses_to("restore --batch 3 -o later", &["there is no batch 3"]);
}

#[test]
fn a_restored_book_is_told_of_its_last_day_and_of_files_from_outside() {
    let desk = Desk::empty().and("extracts/pay.csv", PAY).and("gl.csv", "account,balance\n610000,2000\n");
    let payroll = "[payroll]\nfiles = ['../extracts/*.csv']  # shared\npay_lag_days = 12\n\
                   control = [{ file = '../extracts/pay.csv', gross_pay = '2,000' }]\n";
    let ledger = format!("[[ledger]]\ndate = 2025-11-30\nfile = '{}'\n", desk.path("gl.csv").display());
    desk.write("ours/book.toml", [BOOK, SAL, payroll, LEAVE, &ledger].concat());
    desk.done("approve ours --by B --through 2025-11-20");
    fs::remove_dir_all(desk.path("extracts")).unwrap();
    fs::remove_file(desk.path("gl.csv")).unwrap();

    assert_says(&desk.text("restore ours -o then"), &["2 files from elsewhere"]);
    assert_says(&desk.read("then/book.toml"), &["through = 2025-11-20", "\"outside/up/extracts/*.csv\"]  # shared"]);
    desk.done("review then --check");
    assert_eq!(desk.rows("files then")[0]["proof"], "agreed");
}

#[test]
fn a_kept_file_that_is_damaged_or_lost_stops_only_restoring() {
    let desk = approved();
    desk.edit_file("pay.csv", "2000", "2100").edit("5,400", "4,500");
    desk.write(&format!("register.files/{}", sha256(PAY)), PAY.replace("2000", "9000"));
    desk.refuses_to("restore -o then", &["pay.csv", "is damaged"]);
    fs::remove_dir_all(desk.path("register.files")).unwrap();
    desk.refuses_to("restore -o then", &["book.toml", "is missing from register.files"]);
    assert!(!desk.path("then").exists());
    assert_says(&desk.text("review"), &["This cannot be shown: its text at batch 1 is missing"]);
    desk.done("approve --by B");
    desk.done("restore -o then");
}

#[test]
fn a_book_may_keep_its_text_alone() {
    let desk = Desk::with(&[BOOK, "keep_files = false", SAL, PAYROLL]).and("pay.csv", PAY);
    desk.done("approve --by B");
    for file in fs::read_dir(desk.path("register.files")).unwrap().flatten().filter(|file| file.path().is_file()) {
        assert!(!fs::read_to_string(file.path()).unwrap().contains("70101"));
    }
    desk.done("restore -o unchanged");
    desk.edit_file("pay.csv", "2000", "2100").refuses_to("restore -o then", &["was not kept", &sha256(PAY)]);
}

#[test]
fn an_earlier_releases_batch_says_that_it_kept_nothing() {
    let desk = Desk::fixture("register-v2-strict", "book.toml");
    desk.refuses_to("restore -o then", &["batch 4 was approved by an earlier release"]);
    desk.edit("liability = \"20,000\"", "liability = \"77,000\"");
    assert_says(&squeezed(&desk.text("review")), &["This cannot be shown: batch 4 was approved by an earlier release"]);
    desk.done("audit --year 2026 -o audit.zip");
    assert_says(
        &unpacked(&desk, "audit.zip")["index.html"],
        &["No packet: batch 1 was approved by an earlier release"],
    );
}

#[test]
fn nothing_reads_or_writes_among_the_kept_files() {
    let desk = Desk::with(&[BOOK, SAL, "[payroll]\nfiles = ['*/**/*']\npay_lag_days = 12\n"]).and("in/pay.csv", PAY);
    desk.done("approve --by B");
    desk.done("review --check");
    desk.refuses_to("generate -o register.files/out.txt", &["keep their files"]);
    desk.refuses_to("restore -o then", &["would be taken for more of them"]);
    desk.edit("*/**/*", &format!("register.files/{}", sha256(PAY))).refuses(&["no file matches"]);
}

#[test]
fn a_pattern_has_a_limit() {
    for (pattern, limit) in [("**/".repeat(3_000), "1,000 characters"), ("**/".repeat(9), "8 times")] {
        Desk::with(&[BOOK, SAL, &format!("[payroll]\nfiles = '{pattern}*.csv'\n")]).refuses(&["error[limit]", limit]);
    }
}

#[test]
fn a_register_that_is_lost_or_old_gives_a_warning_that_no_lock_folds() {
    let desk = approved();
    let old = desk.bytes("register.db");
    desk.edit("5,400", "4,500").done("approve --by B");
    desk.write("register.db", old);
    assert_says(&desk.remarks(), &["lost-register", "it lacks batch 2,"]);
    let status = desk.run("status");
    assert_eq!(status.status.code(), Some(1));
    assert_says(&String::from_utf8(status.stdout).unwrap(), &["FAIL", "put the latest register back"]);
    desk.done("lock --through 2025-10-31 --by B");
    for command in ["generate", "review", "log", "export --batch 1", "check --format csv"] {
        let output = desk.done(command);
        let said = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert_says(&said, &["lost-register", "another one recorded batch 2,", "names begin 000002-"]);
    }
    fs::remove_file(desk.path("register.db")).unwrap();
    assert_says(&desk.remarks(), &["it lacks batch 1, ", "the lock through 2025-10-31"]);
    fs::remove_dir_all(desk.path("register.files/receipts")).unwrap();
    assert!(!desk.remarks().contains("lost-register"));
}

#[test]
fn log_clears_a_journal_that_has_nothing_to_undo() {
    let desk = approved().and("register.db-journal", [0; 512]);
    desk.done("log");
    assert!(!desk.path("register.db-journal").exists());
}

#[test]
fn every_link_of_the_audit_package_leads_somewhere_and_no_payroll_is_in_it() {
    let desk = Desk::example("agency");
    desk.done("approve --by B --through 2026-03-31");
    desk.done("approve --by B --note \"<b>Year end</b>\"");
    assert!(!desk.remarks_on("audit --year 2026 -o audit.zip").contains("warning"));
    let files = unpacked(&desk, "audit.zip");
    for (name, page) in files.iter().filter(|(name, _)| ["index.html", "worksheets.html"].contains(&name.as_str())) {
        for link in page.split("href=\"").skip(1).map(|rest| rest.split('"').next().unwrap()) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = &files[if file.is_empty() { name } else { file }];
            assert!(anchor.is_empty() || target.contains(&format!("id=\"{anchor}\"")), "{link} in {name}");
        }
    }
    let payroll = desk.rows("files").into_iter().find(|row| row["kind"] == "payroll").unwrap();
    assert_says(&files["worksheets.html"], &[&sha256(desk.bytes(&payroll["file"]))]);
    assert_says(&files["index.html"], &["Every figure here is approved", "&lt;b&gt;Year end", "batch-1/packet.html"]);
    assert_eq!(files["entries.csv"], desk.text("export --year 2026 --format csv"));
    assert_eq!(files["notes.csv"], desk.text("notes --year 2026 --format csv"));
    assert!(files.keys().all(|name| !name.starts_with("files/")));

    desk.done("audit --year 2026 --with-files -o all.zip");
    assert_eq!(unpacked(&desk, "all.zip")[&format!("files/{}", payroll["file"])], desk.read(&payroll["file"]));
}

#[test]
fn the_packaged_book_names_no_employee() {
    let desk = approved();
    desk.edit("pay_lag_days = 12", "pay_lag_days = 12\nexclude.employee_id = ['70101']  # Pat\n");
    assert_says(&desk.remarks_on("audit --year 2026 -o audit.zip"), &["not approved"]);
    assert!(unpacked(&desk, "audit.zip").values().all(|text| !text.contains("70101") && !text.contains("# Pat")));
}

#[test]
fn the_audit_package_explains_a_correction_that_was_posted_in_the_next_year() {
    let book = BOOK.replace("2025-11-30", "2026-10-31");
    let desk = Desk::with(&[&book, SAL, &LEAVE.replace("2025-11-30", "2026-09-30")]);
    desk.done("approve --by B");
    desk.done("lock --through 2026-09-30 --by B");
    let before = sha256(desk.bytes("book.toml"));
    desk.edit("5,400", "4,500").done("approve --by B");
    desk.done("audit --year 2026 -o audit.zip");
    let files = unpacked(&desk, "audit.zip");
    assert_says(&files["trial-balance.csv"], &["4500.00"]);
    assert_says(&files["trial-balance-as-posted.csv"], &["5400.00"]);
    assert_says(
        &files["index.html"],
        &["Corrections across a year", "Corrected in batch 2", "As approved in batch 1", &before],
    );
}

#[test]
fn a_lost_book_is_pointed_to_restore_and_a_strict_one_is_not_approved_in_an_old_register() {
    let desk = approved();
    fs::remove_file(desk.path("register.db")).unwrap();
    desk.edit("[book]", "[book]\nstrict = true").refuses_to("approve --by B --digest 0", &["error[lost-register]"]);
    fs::remove_file(desk.path("book.toml")).unwrap();
    desk.refuses_to("status", &["fedjournal restore -o recovered"]);
}
