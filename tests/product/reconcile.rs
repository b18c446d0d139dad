//! The approved batches against a ledger's export and the partners' figures, and variances.

use crate::checklist::expect;
use crate::support::*;

const LEDGER: &str = "[[ledger]]\nfile = 'gl.csv'\ndate = 2026-09-30\n";
const APPROVE: &str = "approve --by Approver";
const BALANCES: &str =
    "fund,account,debit,credit\nSAL,222000,,1500\nSAL,680000,1500,\nLAB,222000,,200\nLAB,680000,200,\n";

fn leave(date: &str, fund: &str, liability: u32) -> String {
    format!("[[leave]]\ndate = {date}\nfund = '{fund}'\nliability = '{liability}'\n")
}

/// Batch 1 has 1,000 of leave in SAL and 200 in LAB, in June. Batch 2 adds 500 in SAL, in September.
fn agency(ledger: &str) -> Desk {
    let codes = "[[fund]]\nid = 'LAB'\n[export.funds]\nSAL = '0100'\nLAB = '0200'\n";
    let desk = Desk::with(&[FY2026, SAL, codes, &leave("2026-06-30", "SAL", 1000), &leave("2026-06-30", "LAB", 200)]);
    desk.done(APPROVE);
    desk.append(&leave("2026-09-30", "SAL", 1500)).done(APPROVE);
    desk.append(ledger);
    desk.and("gl.csv", BALANCES)
}

/// A batch as journal lines, under the ledger's fund codes.
fn loaded(desk: &Desk, batch: u32) -> String {
    let line = |row: &Row| {
        format!("PAY {},{},{},{},{}\n", row["entry"], row["ledger_fund"], row["account"], row["debit"], row["credit"])
    };
    desk.rows(&format!("export --batch {batch}")).iter().map(line).collect()
}

fn reversed(lines: &str) -> String {
    let swapped = |line: &str| {
        let mut cells: Vec<&str> = line.split(',').collect();
        cells.swap(3, 4);
        cells.join(",") + "\n"
    };
    lines.lines().map(swapped).collect()
}

fn journal(parts: &[&str]) -> String {
    format!("entry,fund,account,debit,credit\nAP-7,0100,680000,9,\n{}", parts.concat())
}

/// What does not simply agree, as "status fund account difference", and the notes on it.
#[track_caller]
fn findings(desk: &Desk, file: &str) -> (Vec<String>, String) {
    desk.write("gl.csv", file);
    let output = desk.run("reconcile --format csv");
    let mut rows = csv_rows(&output.stdout);
    assert!(!rows.is_empty(), "{}", String::from_utf8_lossy(&output.stderr));
    rows.retain(|row| row["status"] != "agrees");
    assert_eq!(output.status.success(), rows.iter().all(|row| row["status"] == "explained"));
    let said = |row: &Row| {
        let cells = ["status", "fund", "account", "difference"].map(|column| row[column].as_str());
        Vec::from_iter(cells.into_iter().filter(|cell| !cell.is_empty())).join(" ")
    };
    let mut found: Vec<String> = rows.iter().map(said).collect();
    found.sort();
    (found, rows.iter().map(|row| row["note"].clone() + "\n").collect())
}

#[track_caller]
fn finds(desk: &Desk, file: &str, wanted: &[&str], words: &[&str]) {
    let (found, notes) = findings(desk, file);
    assert_eq!(found, wanted, "{notes}");
    assert_says(&notes, words);
}

#[test]
fn each_slip_in_loading_is_named() {
    let desk = agency(LEDGER);
    let first = loaded(&desk, 1);
    let second = loaded(&desk, 2);
    finds(&desk, &journal(&[&first, &second]), &[], &[]);
    expect(&desk, "ledger", "pass", &["3 entries"]);
    finds(&desk, &journal(&[&first, &reversed(&first), &first, &second]), &[], &[]);
    finds(&desk, &journal(&[&second]), &["missing LAB -200.00", "missing SAL -1000.00"], &["batch 1 was never loaded"]);
    assert_says(&findings(&desk, &journal(&[&first, &reversed(&first), &second])).1, &["batch 1 was reversed"]);
    finds(&desk, &journal(&[&first, &second, &second]), &["doubled SAL 500.00"], &["2 times"]);
    finds(
        &desk,
        &journal(&[&first, &second.replace(",500.00", ",500.01")]),
        &["different SAL 0.01"],
        &["222000 -0.01"],
    );
    finds(&desk, &journal(&[&first, &second, "J260930-35825P9G,0100,680000,7,\n"]), &["unknown 7.00"], &[]);
    expect(&desk, "ledger", "fail", &["J260930-35825P9G is unknown"]);
}

#[test]
fn the_fund_in_an_account_string_is_compared() {
    let desk = agency(LEDGER);
    let strings = |second_fund: &str| {
        let lines = loaded(&desk, 1) + &loaded(&desk, 2).replace(",0100,", &format!(",{second_fund},"));
        let joined = ["0100", "0200", "0900"]
            .iter()
            .fold(lines, |lines, fund| lines.replace(&format!(",{fund},"), &format!(",01-{fund}-")));
        format!("entry,account,debit,credit\n{joined}")
    };
    finds(&desk, &strings("0100"), &[], &[]);
    finds(&desk, &strings("0200"), &["different SAL 0.00"], &["LAB 680000 500.00", "SAL 680000 -500.00"]);
    finds(&desk, &strings("0900"), &["different SAL 0.00"], &["0900 680000 500.00"]);

    // Fund 0900 is someone else's, though its cost center has the code of one of ours.
    let balances = "account,amount\n0100-222000-0,-1500\n0100-680000-0,1500\n0200-222000-0,-200\n0200-680000-0,200\n0900-222000-0100,-77\n";
    finds(&desk, balances, &[], &[]);
}

#[test]
fn a_month_of_lines_speaks_for_that_month_alone() {
    let desk = agency(&format!("{LEDGER}from = 2026-09-01"));
    finds(&desk, &journal(&[&loaded(&desk, 2)]), &[], &[]);
    assert!(!desk.remarks_on("reconcile").contains("warning"));
    expect(&desk, "ledger", "warn", &["no file covers 2 entries", "2026-06-30"]);
    desk.write("gl.csv", journal(&[&loaded(&desk, 1), &loaded(&desk, 2)]));
    assert_says(&desk.remarks_on("reconcile"), &["warning[stray-date]", "2 entries", "of batch 1"]);
}

#[test]
fn a_trial_balance_is_read_as_people_save_it() {
    let desk = agency(LEDGER);
    let saved = "Trial balance\n\nFund,Account,Beginning Balance,Debit,Credit,Ending Balance\n\
        100,222000 - Unfunded Leave,(1000),0,500,\"(1,500.00)\"\n100,680000.01,600,500,0,1100\n100,680000.02,400,0,0,400\n\
        200,222000,(200),0,0,(200)\n200,680000,200,0,0,200\n900,222000,0,0,5,(5)\nTotal,,0,500,505,(5)\n";
    finds(&desk, saved, &[], &[]);
    finds(&desk, &format!("{BALANCES}LAB,578000.01,,9\n"), &["different LAB 578000 -9.00"], &[]);
    desk.write("gl.csv", saved.replace("Ending Balance", "At 30 Sep"));
    desk.refuses_to("reconcile", &["Beginning Balance", "may be the period's"]);
    desk.write("gl.csv", BALANCES);
    desk.refuses_to("reconcile -o gl.csv", &["is an input"]);
    assert_eq!(desk.read("gl.csv"), BALANCES);
}

#[test]
fn a_batch_or_reconciling_items_explain_a_balance_exactly() {
    let desk = agency(LEDGER);
    let short = ["different SAL 222000 500.00", "different SAL 680000 -500.00"];
    finds(&desk, &BALANCES.replace("1500", "1000"), &short, &["batch 2 was never loaded"]);
    assert_says(&findings(&desk, &BALANCES.replace("1500", "2000")).1, &["batch 2 was loaded twice"]);

    let more = format!("{BALANCES}SAL,673000,150,\n");
    desk.append(
        "[[reconciling]]\ndate = 2026-08-31\nfund = 'SAL'\naccount = '673000'\namount = '150'\nreason = 'By hand'",
    );
    finds(&desk, &more, &["different SAL 673000 150.00"], &[]);
    finds(desk.append("until = 2026-09-30"), &more, &["explained SAL 673000 150.00"], &["By hand"]);
    finds(&desk, &more.replace(",150,", ",150.01,"), &["different SAL 673000 150.01"], &["leave 0.01"]);
}

#[test]
fn a_correction_after_the_lock_is_in_the_next_years_balances() {
    let desk = agency(LEDGER);
    desk.done("lock --through 2026-09-30 --by Approver");
    desk.edit("'1500'", "'1600'").edit("through = 2026-09-30", "through = 2026-10-31").done(APPROVE);
    desk.append("[[ledger]]\nfile = 'october.csv'\ndate = 2026-10-31");
    desk.write("october.csv", "fund,account,amount\nSAL,222000,-1600\nSAL,680000,100\nLAB,222000,-200\n");
    finds(&desk, BALANCES, &[], &[]);
    desk.write("october.csv", "fund,account,amount\nSAL,222000,-1500\nLAB,222000,-200\n");
    let short = ["different SAL 222000 100.00", "different SAL 680000 -100.00"];
    finds(&desk, BALANCES, &short, &["batch 3 was never loaded"]);
}

#[test]
fn the_example_ties_once_it_is_approved_and_a_partner_can_differ() {
    let desk = Desk::unproved_example("agency");
    expect(&desk, "ledger", "skipped", &["nothing to compare yet"]);
    desk.done(APPROVE);
    let file = desk.read("ledger.csv");
    finds(&desk, &file, &["explained SAL26 680000 15000.00"], &[]);
    expect(&desk, "ledger", "pass", &["1 by reconciling items"]);

    desk.append("[[confirmation]]\ndate = 2026-09-30\npartner = '016'\naccount = '222500'\ncredit = '50,400'");
    finds(&desk, &file, &["different 222500 -300.00", "explained SAL26 680000 15000.00"], &["partner 016"]);
    expect(&desk, "trading-partners", "fail", &["-50,100.00 here and -50,400.00 there"]);
    desk.append(
        "[[reconciling]]\ndate = 2026-09-30\npartner = '016'\naccount = '222500'\namount = '-300'\nreason = 'Disputed'",
    );
    finds(&desk, &file, &["explained 222500 -300.00", "explained SAL26 680000 15000.00"], &["Disputed"]);
}

#[test]
fn a_variance_is_marked_only_above_the_threshold() {
    let desk = agency("");
    let line = |threshold: &str| {
        let text = desk.text(&format!("variance --threshold {threshold}"));
        let found = text.lines().find(|line| line.contains("SAL") && line.contains("222000")).unwrap();
        Vec::from_iter(found.split_whitespace()).join(" ")
    };
    assert_says(&line("50%"), &["1,500.00 1,000.00 50.0%"]);
    // A year earlier there was no liability, so that comparison is marked at any threshold.
    assert!(line("50%").ends_with('*'));
    let expense = |threshold: &str| {
        let text = desk.text(&format!("variance --threshold {threshold}"));
        text.lines().find(|line| line.contains("SAL") && line.contains("680000")).unwrap().trim_end().ends_with('*')
    };
    assert_eq!([expense("49%"), expense("50%")], [true, false]);
}

#[test]
fn an_earlier_months_batch_loaded_again_is_doubled() {
    let desk = agency(&format!("[[ledger]]\nfile = 'june.csv'\ndate = 2026-06-30\n{LEDGER}from = 2026-07-01"));
    let first = loaded(&desk, 1);
    let second = loaded(&desk, 2);
    desk.write("june.csv", journal(&[&first]));
    let doubled = ["doubled LAB 200.00", "doubled SAL 1000.00"];
    finds(&desk, &journal(&[&first, &second]), &doubled, &["june.csv", "reverse the extra copy"]);
    assert_eq!(desk.run("reconcile --date 2026-09-30").status.code(), Some(1));
    expect(&desk, "ledger", "fail", &["is doubled"]);
    finds(&desk, &journal(&[&first, &reversed(&first), &second]), &[], &[]);
    finds(&desk, &journal(&[&second, &second]), &["doubled SAL 500.00"], &["reverse the extra copy"]);

    // Loaded late, and only once.
    desk.write("june.csv", journal(&[&first, &reversed(&first)]));
    finds(&desk, &journal(&[&first, &second]), &["missing LAB 200.00", "missing SAL 1000.00"], &[]);
}

#[test]
fn a_batch_that_no_file_covers_is_named() {
    let desk = agency(&format!("{LEDGER}from = 2026-09-01"));
    desk.write("gl.csv", journal(&[&loaded(&desk, 2)]));
    assert_says(&desk.text("reconcile"), &["no ledger file covers some or all of batch 1."]);
    desk.edit("from = 2026-09-01", "").write("gl.csv", BALANCES);
    assert!(!desk.text("reconcile").contains("no ledger file covers"));
}

/// The lines with one more column.
fn marked(lines: &str, cell: &str) -> String {
    lines.lines().map(|line| format!("{line},{cell}\n")).collect()
}

#[track_caller]
fn awaits_an_answer(desk: &Desk, words: &[&str]) {
    let output = desk.run("reconcile");
    assert_says(&String::from_utf8_lossy(&output.stderr), &[&["warning[unread-column]"], words].concat());
    let report = String::from_utf8(output.stdout).unwrap();
    assert!(report.contains("awaits an answer") && !report.contains("Everything agrees"), "{report}");
    assert_eq!(output.status.code(), Some(1));
    expect(desk, "ledger", "warn", &["awaits an answer"]);
}

#[test]
fn nothing_agrees_while_a_column_tells_balances_apart() {
    let desk = agency(LEDGER);
    let rows = "SAL,222000,-1000,2026-06-30\nSAL,222000,-500,2026-09-30\nSAL,680000,1500,2026-09-30\n\
                LAB,222000,-200,2026-06-30\nLAB,680000,200,2026-06-30\n";
    desk.write("gl.csv", format!("Fund,Account,Amount,Date\n{rows}"));
    awaits_an_answer(&desk, &["row 3, column \"Date\"", "(\"2026-06-30\", \"2026-09-30\")"]);
    finds(desk.append("ignore = ['Date']"), &format!("Fund,Account,Amount,Date\n{rows}"), &[], &[]);
    expect(&desk, "ledger", "pass", &["4 balances"]);

    let by_party = rows.replace("2026-06-30", "016").replace("2026-09-30", "024");
    finds(&agency(LEDGER), &format!("Fund,Account,Amount,Partner\n{by_party}"), &[], &[]);
}

#[test]
fn nothing_agrees_while_a_column_of_numbers_is_not_read() {
    let desk = agency(LEDGER);
    let rows = "SAL,222000,,1500,,3000\nSAL,680000,1500,,3000,\nLAB,222000,,200,,200\nLAB,680000,200,,200,\n";
    let file = format!("Fund,Account,Debit,Credit,YTD Debit,YTD Credit\n{rows}");
    desk.write("gl.csv", &file);
    awaits_an_answer(&desk, &["YTD Debit", "3,200.00"]);
    desk.append("columns = { debit = 'YTD Debit', credit = 'YTD Credit' }");
    finds(&desk, &file, &["different SAL 222000 -1500.00", "different SAL 680000 1500.00"], &[]);
    assert!(!String::from_utf8(desk.run("reconcile").stderr).unwrap().contains("warning"));
}

#[test]
fn only_posted_lines_count() {
    let desk = agency(LEDGER);
    let (first, second) = (loaded(&desk, 1), loaded(&desk, 2));
    let file = |of_first: &str, of_second: &str| {
        format!("entry,fund,account,debit,credit,Status\n{}{}", marked(&first, of_first), marked(&second, of_second))
    };
    finds(&desk, &file("POSTED", "p"), &[], &[]);
    finds(&desk, &(file("*", "P") + &marked(&second, "Error")), &[], &[]);
    finds(&desk, &file("U", "P"), &["missing LAB -200.00", "missing SAL -1000.00"], &["the status \"U\""]);
    finds(&desk, &file("P", ""), &["missing SAL -500.00"], &["a blank status"]);
    finds(desk.append("posted = ['Final']"), &file("Final", "Posted"), &[], &[]);
    desk.write("gl.csv", journal(&[&first, &second]));
    desk.refuses_to("reconcile", &["error[missing-column]", "`posted`"]);
    finds(desk.edit("posted = ['Final']", "ignore = ['Status']"), &file("Final", "U"), &[], &[]);
}

#[test]
fn lines_dated_outside_the_records_days_are_passed_over() {
    let desk = agency(&format!("{LEDGER}from = 2026-07-01"));
    let (first, second) = (loaded(&desk, 1), loaded(&desk, 2));
    let file = |day: &str| {
        format!("entry,fund,account,debit,credit,Date\n{}{}", marked(&first, "6/30/2026"), marked(&second, day))
    };
    finds(&desk, &(file("9/30/2026 2:05 PM") + &marked(&second, "10/1/2026")), &[], &[]);
    assert!(!desk.remarks_on("reconcile").contains("warning"));
    finds(&desk, &file("10/2/2026"), &["missing SAL -500.00"], &["the date 2026-10-02"]);
    finds(&desk, &file("soon"), &[], &[]);
    assert_says(&desk.remarks_on("reconcile"), &["warning[bad-date]", "the line is counted"]);
}

#[test]
fn a_file_that_holds_nothing_of_an_earlier_one_begins_where_that_ended() {
    let desk = agency(&format!("[[ledger]]\nfile = 'june.csv'\ndate = 2026-06-30\n{LEDGER}"));
    let (first, second) = (loaded(&desk, 1), loaded(&desk, 2));
    desk.write("june.csv", journal(&[&first]));
    finds(&desk, &journal(&[&second]), &[], &[]);
    assert_eq!(desk.rows("reconcile --date 2026-09-30").len(), 1);
    expect(&desk, "ledger", "pass", &["3 entries"]);
    finds(&desk, &journal(&[]), &["missing SAL -500.00"], &[]);

    // These are of the year to date, and lack what June's file had.
    let of_sal: String = first.lines().filter(|line| line.contains(",0100,")).map(|line| format!("{line}\n")).collect();
    finds(&desk, &journal(&[&of_sal, &second]), &["missing LAB -200.00"], &[]);
    let dated = format!("entry,fund,account,debit,credit,date\n{}", marked(&second, "2026-09-30"));
    finds(&desk, &dated, &[], &[]);
    finds(&desk, &(dated + "AP-7,0100,680000,9,,2026-05-04\n"), &["missing LAB -200.00", "missing SAL -1000.00"], &[]);
}

#[test]
fn a_line_with_no_id_that_balances_the_entry_above_it_is_warned_of() {
    let desk = agency(&format!("{LEDGER}from = 2026-09-01"));
    let id = &desk.rows("export --batch 2")[0]["entry"];
    let file = journal(&[&format!("{id},0100,680000,500,\n,0100,222000,,300\n,0100,222000,,200\n")]);
    finds(&desk, &file, &["different SAL 0.00"], &[]);
    let said = String::from_utf8(desk.run("reconcile").stderr).unwrap();
    assert_says(&said, &["warning[given-once]: gl.csv, row 4", "fill_down = [\"entry\"]"]);

    finds(&desk, &journal(&[&loaded(&desk, 2), ",0100,610000,5,\n,0100,211000,,5\n"]), &[], &[]);
    assert!(!desk.remarks_on("reconcile").contains("warning"));
    finds(desk.append("fill_down = ['entry']"), &file, &[], &[]);
}

#[test]
fn what_is_pending_is_said_before_a_difference() {
    let desk = agency(LEDGER);
    desk.edit("'1500'", "'1600'").write("gl.csv", BALANCES.replace("1500", "1600"));
    let pending = "The approval of 1 change up to 2026-09-30 is pending";
    expect(&desk, "ledger", "fail", &[pending, "To do: run `fedjournal review`"]);
    let report = String::from_utf8(desk.run("reconcile").stdout).unwrap();
    assert!(report.find(pending).unwrap() < report.find("DIFFERENT").unwrap());
    desk.done(APPROVE);
    expect(&desk, "ledger", "pass", &[]);
}
