//! What findings have in common: their sign-off codes, their tables and their links.

use crate::serve::Served;
use crate::support::*;

const PERIODS: [&str; 8] =
    ["2025-09-20", "2025-10-04", "2025-10-18", "2025-11-01", "2025-11-15", "2025-11-29", "2025-12-13", "2025-12-27"];

fn item(desk: &Desk, id: &str) -> Row {
    csv_rows(&desk.run("status --format csv").stdout).into_iter().find(|row| row["item"] == id).unwrap()
}

fn sign(desk: &Desk, id: &str, code: &str) {
    desk.append(&format!(
        "[[signoff]]\nitem = '{id}'\nyear = 2026\nfinding = '{code}'\nby = 'B'\ndate = 2026-01-05\nnote = 'Seen.'"
    ));
}

fn pay_without(absent: &[&str]) -> String {
    let rows = PERIODS.iter().filter(|end| !absent.contains(end)).map(|end| format!("{end},SAL,none,1000\n"));
    format!("period_end,fund,retirement_code,basic_pay\n{}", String::from_iter(rows))
}

fn two_periods_missing() -> Desk {
    Desk::with(&[&FY2026.replace("2026-09-30", "2025-12-31"), SAL, PAYROLL])
        .and("pay.csv", pay_without(&["2025-10-18", "2025-11-29"]))
}

/// Leave of two funds was corrected after its month was locked, so four balances differ by posting date.
fn corrected_after_a_lock() -> Desk {
    let leave =
        |fund: &str, amount: u32| format!("[[leave]]\ndate = 2025-10-31\nfund = '{fund}'\nliability = {amount}");
    let heading = FY2026.replace("2026-09-30", "2025-10-31");
    let desk = Desk::with(&[&heading, SAL, "[[fund]]\nid = 'WCF'", &leave("SAL", 1000), &leave("WCF", 2000)]);
    desk.done("approve --by Approver");
    desk.done("lock --through 2025-10-31 --by Approver");
    desk.edit("= 1000", "= 1100").edit("= 2000", "= 2250");
    desk
}

fn squeezed(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

#[test]
fn a_sign_off_stands_when_one_of_several_doubts_clears_and_lapses_when_another_comes() {
    let desk = two_periods_missing();
    let seen = item(&desk, "pay-periods");
    assert_eq!((&*seen["status"], seen["finding"].len()), ("fail", 11));
    sign(&desk, "pay-periods", &seen["finding"]);
    assert_eq!(item(&desk, "pay-periods")["status"], "pass");

    desk.write("pay.csv", pay_without(&["2025-11-29"]));
    let one_left = item(&desk, "pay-periods");
    assert_eq!(one_left["status"], "pass");
    assert_says(&one_left["detail"], &["missing are those ending 2025-11-29. Signed off by B"]);

    desk.write("pay.csv", pay_without(&["2025-11-01", "2025-11-29"]));
    let another = item(&desk, "pay-periods");
    assert_eq!(another["status"], "fail");
    assert_says(&another["detail"], &["has lapsed"]);
}

#[test]
fn a_sign_off_of_differences_stands_when_one_clears_and_lapses_when_one_changes() {
    let desk = corrected_after_a_lock();
    sign(&desk, "posted", &item(&desk, "posted")["finding"]);
    desk.edit("= 2250", "= 2000");
    assert_says(&item(&desk, "posted")["detail"], &["SAL 222000 -100.00", "Signed off by B"]);
    desk.edit("= 1100", "= 1101");
    assert_says(&item(&desk, "posted")["detail"], &["SAL 222000 -101.00", "has lapsed"]);
}

/// Books keep these, so they hold from release to release, however the findings are worded.
#[test]
fn codes_are_the_same_in_every_release() {
    assert_eq!(item(&two_periods_missing(), "pay-periods")["finding"], "FE6C81FF141");
    assert_eq!(item(&corrected_after_a_lock(), "posted")["finding"], "F0003935F4FB74A7D1A52");
}

#[test]
fn many_amounts_are_a_table_for_people_and_one_text_for_programs() {
    let desk = corrected_after_a_lock();
    let one_text = "WCF 222000 -250.00 (book -2,250.00, ledger -2,000.00)";
    assert_says(&item(&desk, "posted")["detail"], &[one_text]);

    let brief = "Book less ledger: 4 differences (see the table)";
    let text = squeezed(&desk.text("status"));
    assert_says(&text, &[brief, "Table for posted", "WCF 222000 -250.00 -2,250.00 -2,000.00"]);
    let packet = desk.text("review --format html");
    let served = Served::new(&desk, "book.toml");
    for page in [&packet, &served.page("/").html(), &served.page("/book/signoff/new?item=posted").html()] {
        assert_says(page, &[brief, "<td>222000</td><td class=\"number\">-250.00</td>"]);
        assert!(!page.contains(one_text));
    }
}

#[test]
fn a_finding_links_to_its_form_filled_in() {
    let leave = |date: &str| format!("[[leave]]\ndate = {date}\nfund = 'SAL'\nliability = 1000");
    let heading = FY2026.replace("2026-09-30", "2026-06-30");
    let desk = Desk::with(&[&heading, SAL, &leave("2025-12-31"), &leave("2026-03-31")]);
    let code = item(&desk, "leave")["finding"].clone();
    let served = Served::new(&desk, "book.toml");
    let home = served.page("/").html().replace("&amp;", "&");
    let form = "/book/leave/new?fund=SAL&date=2026-06-30";
    assert_says(&home, &[form, &format!("/book/signoff/new?item=leave&year=2026&finding={code}"), "sign it off"]);
    assert!(!home.contains("[["), "{home}");
    assert_says(&served.page(form).html(), &["value=\"2026-06-30\""]);
}
