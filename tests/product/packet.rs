//! What an approver is given to read, in the packet and in the terminal.

use std::fs;

use crate::support::*;

const PACKET: &str = "review --format html";
const RULE: &str = "[[rule]]\nid = 'cost'\non = 'cost'\ndescription = 'A cost'\n\
    lines = [{ debit = '610000', amount = 'a' }, { credit = '211000', amount = 'a' }]\n";

/// The example, approved through June, and then with a pension factor corrected.
fn corrected_example() -> Desk {
    let desk = Desk::example("agency");
    desk.done("approve --by Approver --through 2026-06-30");
    desk.edit("\"45.0%\"", "\"46.0%\"");
    desk
}

fn page_one(packet: &str) -> &str {
    packet.split("id=\"summary\"").nth(1).unwrap().split("</section>").next().unwrap()
}

/// A cost of one dollar for each day, fund and cost center.
fn many_costs(days: usize, funds: usize, centers: usize, code: &str) -> Desk {
    let mut book = [FY2026, RULE].concat();
    for fund in 0..funds {
        book += &format!("[[fund]]\nid = 'F{fund}'\n");
        for (day, center) in (1..=days).flat_map(|day| (0..centers).map(move |center| (day, center))) {
            book += &format!(
                "[[event]]\nkind = 'cost'\ndate = 2026-01-{day:02}\nfund = 'F{fund}'\ncost_center = '{code}{center}'\namounts = {{ a = 1 }}\n"
            );
        }
    }
    Desk::with(&[&book])
}

#[test]
fn the_packet_has_this_batchs_vouchers_and_no_others() {
    let desk = corrected_example();
    let packet = desk.text(PACKET);
    let mut listed =
        Vec::from_iter(packet.split("class=\"item\" id=\"").skip(1).map(|rest| rest.split('"').next().unwrap()));
    let mut pending = Vec::from_iter(desk.rows("review").into_iter().map(|row| row["entry"].clone()));
    listed.sort_unstable();
    pending.sort_unstable();
    pending.dedup();
    assert_eq!(listed, pending);
    assert_says(
        page_one(&packet),
        &["Effect by account", "Changed inputs: book.toml.", "Imputed pension cost", "ledger:", "unexplained"],
    );
    assert_says(&packet, &["Cost by month in 2026", "x 46.0%", "moved by more than 10%"]);
}

#[test]
fn page_one_and_the_terminal_give_prior_year_amounts_and_the_checklists_doubts() {
    let desk = Desk::with(&[FY2026, SAL, "[[leave]]\ndate = 2026-09-30\nliability = 1000\n"]);
    desk.done("approve --by Approver");
    desk.done("lock --through 2026-09-30 --by Approver");
    desk.edit("through = 2026-09-30", "through = 2026-10-31").edit("liability = 1000", "liability = 1750");
    let packet = desk.text(PACKET);
    for said in [page_one(&packet), &desk.text("review")] {
        assert_says(said, &["(750.00)", "add 750.00 to its net cost", "posted", "Book less ledger: 2 differences"]);
        assert!(!said.contains("change not yet approved") && !said.contains("Not yet locked"), "{said}");
    }
}

#[test]
fn the_terminal_gives_the_effect_first_and_the_detail_on_request() {
    let desk = corrected_example();
    let brief = desk.text("review");
    assert!(brief.lines().count() < 90, "{brief}");
    assert!(brief.lines().position(|line| line == "Effect by account").unwrap() < 8, "{brief}");
    assert_says(&desk.text("review --detail"), &["CHANGED J", "NEW J", "Net effect on fund LAB", "SHA-256"]);
}

#[test]
fn a_long_batch_is_summed_and_then_cut_but_its_totals_are_whole() {
    let long_code = "&".repeat(200);
    for (desk, words) in [
        (many_costs(20, 1, 300, "C"), ["added up by account", "<td class=\"number\">6,000.00</td>"]),
        (many_costs(20, 100, 1, "C"), ["are not. Every total", "A cost (2000)"]),
        (many_costs(10, 1, 300, &long_code), ["added up by account", "<td class=\"number\">3,000.00</td>"]),
    ] {
        let packet = desk.text(PACKET);
        assert!(packet.len() < 3_000_000, "{} bytes", packet.len());
        assert!(words.iter().all(|words| packet.contains(words)), "{words:?}");
        assert!(desk.text("review").lines().count() < 60);
    }
}

#[test]
fn the_first_releases_packet_still_works_as_a_template() {
    let desk = corrected_example();
    desk.write("old.html", fs::read(project("fixtures/first-release/packet.html")).unwrap());
    let packet = desk.text(&format!("{PACKET} --template old.html"));
    let entries = |line: &str| {
        total_by(&desk.rows(line).into_iter().filter(|row| !row["debit"].is_empty()).collect::<Vec<_>>(), &["entry"])
            .len()
    };
    assert_eq!(packet.matches("data-status=\"approved\"").count(), entries("export --batch 1"));
    assert_eq!(packet.matches("<article").count(), entries("export --batch 1") + entries("review"));
    assert_says(&packet, &["Net effect on fund LAB", "CHANGED J", "Fund SAL26", "FECA benefits paid", "x 46.0%"]);
}
