//! Dimensions follow cost to every line and every format, and change no total. All figures are invented.

use std::io::Cursor;

use calamine::{Reader, Xlsx};

use crate::support::*;

const SHIPPED: &str = r#"dimensions = ["object_class", "partner_account"]"#;
const ALL: &str = "dimensions = ['object_class', 'partner_account', 'program']";
const PENSION: &str = "[imputed]\nprograms = ['pension']\n[[factors]]\nyear = 2026\nsource = 'Invented'\n\
                       pension = { 'CSRS regular' = '44%' }";
const EXPIRING: &str = "[[fund]]\nid = 'SAL'\ntas = '999-2026/2026-0100-000'\nsuccessor = 'NEXT'\n\
                        [[fund]]\nid = 'NEXT'\ntas = '999-2027/2027-0100-000'";
const ACCRUAL: &str = "[[accrual]]\ndate = 2026-09-30";

fn pay(period_end: &str) -> String {
    format!(
        "period_end,fund,cost_center,program,retirement_code,basic_pay,other_pay,agency_fehb\n\
         {period_end},SAL,OPS,P1,1,1000.00,100.00,300.00\n{period_end},SAL,OPS,P2,1,3000.00,0.00,400.00\n"
    )
}

fn book(more: &[&str]) -> Desk {
    Desk::with(&[&[FY2026], more].concat()).and("pay.csv", pay("2026-09-19"))
}

fn declare(desk: &Desk) {
    desk.edit("[book]", &format!("[book]\n{ALL}"));
}

#[track_caller]
fn by(desk: &Desk, names: &str, options: &str) -> Sums {
    let columns: Vec<&str> = ["account"].into_iter().chain(names.split(',')).collect();
    total_by(&desk.rows(&format!("balance --by {names} {options}")), &columns)
}

/// Each row gains a program, by turns.
fn add_programs(desk: &Desk, file: &str) {
    let program = |index: usize| if index == 0 { "program" } else { ["P1", "P2", "P3"][index % 3] };
    let rows = desk
        .read(file)
        .lines()
        .enumerate()
        .map(|(index, row)| format!("{row},{}\n", program(index)))
        .collect::<Vec<_>>();
    desk.write(file, rows.concat());
}

const WHOLE: [&str; 6] = ["entry", "fund", "cost_center", "account", "federal", "partner"];

#[test]
fn declaring_changes_no_total_and_reopens_no_entry() {
    let desk = Desk::example("agency");
    desk.edit(SHIPPED, "");
    (1..=4).for_each(|quarter| add_programs(&desk, &format!("payroll/2026-q{quarter}.csv")));
    add_programs(&desk, "leave.csv");
    let totals = || total_by(&desk.rows("generate --through 2026-10-01"), &WHOLE);
    let before = totals();
    desk.done("approve --by Approver");
    let batch = desk.text("export --batch 1 --format csv");
    declare(&desk);
    assert_eq!(totals(), before);
    assert_eq!(desk.rows("review"), []);
    desk.done("lock --through 2026-09-30 --by Approver");
    assert_eq!(desk.rows("review"), []);
    assert_eq!(totals(), before);
    assert_eq!(desk.text("export --batch 1 --format csv"), batch);
}

#[test]
fn a_locked_accrual_is_reversed_and_an_old_entry_corrected_without_codes() {
    let desk = book(&[SAL, PAYROLL, ACCRUAL]);
    desk.done("approve --by Approver");
    desk.done("lock --through 2026-09-30 --by Approver");
    declare(&desk);
    assert_eq!(desk.rows("review"), []);
    desk.edit_file("pay.csv", "3000.00", "3050.00");
    let correction = desk.rows("review");
    assert_includes(&total_by(&correction, &["account"]), "610000 50");
    assert!(correction.iter().all(|row| row["program"].is_empty() && row["object_class"].is_empty()));
    let json: serde_json::Value = serde_json::from_str(&desk.text("review --format json")).unwrap();
    let salaries = json["rows"].as_array().unwrap().iter().filter(|row| row["account"] == "610000");
    assert_eq!(Vec::from_iter(salaries.map(|row| row["difference"].as_str().unwrap())), ["50.00"]);
    desk.edit("through = 2026-09-30", "through = 2026-10-31").done("approve --by Approver");
    assert_eq!(desk.rows("review"), []);
    assert_eq!(by(&desk, "program", "--posted").keys().filter(|key| key.starts_with("610000 P")).count(), 0);
}

#[test]
fn a_change_of_code_alone_is_adjusted_and_a_dropped_dimension_reopens_nothing() {
    let desk = book(&[ALL, SAL, PAYROLL]);
    desk.done("approve --by Approver");
    desk.edit_file("pay.csv", "P2", "P3");
    assert_includes(&total_by(&desk.rows("review"), &["account", "program"]), "610000 P2 -3000; 610000 P3 3000");
    assert_says(&desk.text("review --detail"), &["program", "P3"]);
    desk.edit(ALL, "");
    assert_eq!(desk.rows("review"), []);
    assert_eq!(desk.rows("export --batch 1")[0]["program"], "P1");
}

#[test]
fn a_dimension_follows_pay_into_accruals_and_imputed_cost() {
    let desk = book(&[ALL, SAL, PAYROLL, ACCRUAL, PENSION]);
    // Eight of the next ten weekdays have passed.
    assert_includes(
        &by(&desk, "program,object_class", ""),
        "610000 P1 1110 1800; 610000 P1 1150 180; 610000 P2 1110 5400",
    );
    desk.write("pay.csv", pay("2026-09-05"));
    desk.edit(ACCRUAL, "");
    // 44% less 14%.
    assert_includes(
        &by(&desk, "program,partner_account", ""),
        "673000 P1 8135 300; 673000 P2 8135 900; 640000 P2 8440 400",
    );
}

#[test]
fn a_dimension_follows_a_period_that_straddles_an_expiry() {
    let desk = book(&[ALL, EXPIRING, PAYROLL, "straddling = 'split'"]).and("pay.csv", pay("2026-10-03"));
    let rows = desk.rows("generate --through 2026-10-31");
    assert_includes(
        &total_by(&rows, &["fund", "account", "program"]),
        "SAL 610000 P1 880; SAL 610000 P2 2400; NEXT 610000 P1 220; NEXT 610000 P2 600",
    );
}

#[test]
fn leave_and_feca_are_posted_and_handed_on_by_their_codes() {
    let records = "[[leave]]\ndate = 2026-09-30\nfund = 'SAL'\nfile = 'leave.csv'\n\
                   [[feca.chargeback]]\nperiod_end = 2026-06-30\nquarters = 4\nfund = 'SAL'\nprogram = 'P2'\nmedical = 70\ncompensation = 30";
    let desk = book(&[ALL, EXPIRING, records]).and("leave.csv", "hours,hourly_rate,program\n10,20,P1\n5,30,P2\n");
    let rows = desk.rows("balance --by program,partner_account --through 2026-10-31");
    let owed = rows.iter().filter(|row| row["account"].starts_with('2'));
    assert_eq!(
        total_by(owed, &["fund", "account", "program", "partner_account"]),
        sums("NEXT 222000 P1  -200; NEXT 222000 P2  -150; NEXT 222500 P2 1521 -100")
    );
}

#[test]
fn oregon_dues_follow_the_pay_that_they_are_on() {
    let desk = Desk::example("oregon-pers");
    add_programs(&desk, "payroll.csv");
    let before = total_by(&desk.rows("generate"), &WHOLE);
    desk.edit("[book]", "[book]\ndimensions = ['program']");
    let rows = desk.rows("generate");
    assert_eq!(total_by(&rows, &WHOLE), before);
    assert_eq!(rows.iter().find(|row| row["program"].is_empty() && !row["cost_center"].is_empty()), None);
}

#[test]
fn own_rules_keep_their_totals_and_may_give_codes() {
    let rules = "[[rule]]\nid = 'fee'\non = 'fee'\ndescription = 'A fee'\nlines = [\n\
                 { debit = '610000', amount = 'min(a, 100)', object_class = '2520' },\n\
                 { debit = '640000', amount = 'b', object_class = 'fehb' },\n\
                 { credit = '211000', amount = 'min(a, 100) + b' }]\n\
                 [[event]]\nkind = 'fee'\ndate = 2026-01-31\nprogram = 'P9'\namounts = { a = 250, b = 7 }\n\
                 [[rule]]\nid = 'capped'\non = 'payroll_earned'\ndescription = 'A capped levy'\nlines = [\n\
                 { debit = '680000', amount = 'min(gross, 1000)' }, { credit = '211000', amount = 'min(gross, 1000)' }]";
    let kind =
        Desk::example("agency").rows("rules").into_iter().find(|row| row["account"] == "610000").unwrap()["on"].clone();
    let desk = book(&[ALL, SAL, PAYROLL, &rules.replace("payroll_earned", &kind), "[object_classes]\nfehb = '1213'"]);
    assert_includes(&by(&desk, "program,object_class", ""), "610000 P9 2520 100; 640000 P9 1213 7");
    let capped = total_by(desk.rows("generate").iter().filter(|row| row["rule"] == "capped"), &["account", "program"]);
    assert_eq!(capped, sums("680000 P1 500; 680000 P2 500; 211000 P1 -500; 211000 P2 -500"));
}

#[test]
fn the_parts_of_a_balance_add_up_on_every_basis() {
    let desk = Desk::example("agency");
    desk.done("approve --by Approver");
    for basis in ["", "--posted", "--post-closing", "--posted --post-closing", "--through 2026-10-01"] {
        let parts = desk.rows(&format!("balance --by cost_center,object_class {basis}"));
        assert_eq!(total_by(&parts, &["fund", "account"]), desk.fund_balances(basis), "{basis}");
        let is_open = parts.iter().any(|row| row["account"] == "610000" && row["object_class"] == "1110");
        assert!(is_open != basis.contains("closing") || basis.contains("through"), "{basis}");
    }
    desk.refuses_to("balance --by object_clas", &["did you mean \"object_class\""]);
}

#[test]
fn each_export_reads_back_as_the_same_lines() {
    let desk = book(&[ALL, SAL, PAYROLL, PENSION]);
    assert_says(&desk.text("review --format html"), &["<td>1210</td><td>8440</td><td>P2</td>"]);
    desk.done("approve --by Approver");
    let export = |format: &str| desk.done(&format!("export --batch 1 --format {format}")).stdout;
    let names = ["account", "object_class", "partner_account", "program"];
    let wanted = Vec::from_iter(desk.rows("generate").iter().map(|row| names.map(|name| row[name].clone())));
    assert!(wanted.contains(&["640000", "1210", "8440", "P2"].map(String::from)));
    assert_eq!(Vec::from_iter(csv_rows(&export("csv")).iter().map(|row| names.map(|name| row[name].clone()))), wanted);

    let json: serde_json::Value = serde_json::from_slice(&export("json")).unwrap();
    let lines = json["entries"].as_array().unwrap().iter().flat_map(|entry| entry["lines"].as_array().unwrap());
    assert_eq!(Vec::from_iter(lines.map(|line| names.map(|name| line[name].as_str().unwrap().to_owned()))), wanted);

    let sheet = Xlsx::new(Cursor::new(export("xlsx"))).unwrap().worksheet_range("Journal").unwrap();
    let columns = names.map(|name| sheet.rows().next().unwrap().iter().position(|cell| cell == name).unwrap());
    assert_eq!(Vec::from_iter(sheet.rows().skip(1).map(|row| columns.map(|column| row[column].to_string()))), wanted);

    for format in ["hledger", "beancount"] {
        let mut lines: Vec<[String; 4]> = Vec::new();
        for line in String::from_utf8(export(format)).unwrap().lines() {
            if let [account, _, "USD", ..] = line.split_whitespace().collect::<Vec<_>>()[..] {
                lines.push([account.rsplit(':').next().unwrap(), "", "", ""].map(String::from));
            } else if let Some((tag, code)) = line.trim_matches([' ', ';']).split_once(':')
                && let Some(index) = names.iter().position(|name| *name == tag)
            {
                lines.last_mut().unwrap()[index] = code.trim_matches([' ', '"']).to_owned();
            }
        }
        assert_eq!(lines, wanted, "{format}");
    }
    assert_says(&String::from_utf8(export("text")).unwrap(), &["object_class 1210, partner_account 8440, program P2"]);
    assert_says(&String::from_utf8(export("markdown")).unwrap(), &["| OPS | 1210 | 8440 | P2 |"]);
    assert_says(&String::from_utf8(export("html")).unwrap(), &["<td>1210</td><td>8440</td><td>P2</td>"]);
    assert_says(&desk.text(&format!("explain {}", desk.rows("generate")[0]["entry"])), &["program", "its part of"]);
}

#[test]
fn hidden_characters_are_spelt_out_everywhere_and_merge_no_codes() {
    let leave = |center: &str| {
        format!("[[leave]]\ndate = 2026-09-30\nliability = 5\ncost_center = \"{center}\"\nprogram = \"P\\u202e1\"")
    };
    let desk = book(&[ALL, SAL, &leave("A\\u001bB"), &leave("A B")]);
    desk.edit("'Test'", "\"Te\\u009bst\\u2066\"").write("own.txt", "{{ book.name }}");
    let ledgers = ["generate --format hledger", "generate --format beancount", "generate --template own.txt"];
    let commands = ["generate", "review", "worksheet", "balance --by cost_center,program"].into_iter();
    let reports = commands.flat_map(|command| {
        ["text", "csv", "json", "html", "markdown"].map(|format| format!("{command} --format {format}"))
    });
    for command in reports.chain(ledgers.map(String::from)) {
        assert!(!desk.text(&command).contains(['\u{1b}', '\u{9b}', '\u{202e}', '\u{2066}']), "{command}");
    }
    assert_includes(&by(&desk, "cost_center,program", ""), "222000 A<U+001B>B P<U+202E>1 -5; 222000 A B P<U+202E>1 -5");
    let workbook = desk.done("generate --format xlsx").stdout;
    let sheet = Xlsx::new(Cursor::new(workbook)).unwrap().worksheet_range("Journal").unwrap();
    assert!(sheet.cells().any(|(_, _, cell)| cell == "P<U+202E>1"));
    desk.append(&leave("A<U+001B>B")).refuses(&["would be written alike"]);
}

#[test]
fn a_mapped_column_gives_the_object_class_of_basic_pay_alone() {
    let pay = "period_end,retirement_code,object_class,basic_pay,other_pay,agency_fehb\n\
        2026-09-19,none,1130,500,40,30\n2026-09-19,none,,1000,0,70\n";
    let desk =
        Desk::with(&[FY2026, "dimensions = ['object_class']\n", SAL, "[[accrual]]\ndate = 2026-09-30\n", PAYROLL]);
    desk.write("pay.csv", pay);
    let by_class = || total_by(&desk.rows("balance --by object_class"), &["account", "object_class"]);
    assert_includes(&by_class(), "610000 1110 2700; 610000 1130 0");
    desk.append("columns = { object_class = 'object_class' }\n");
    assert_includes(
        &by_class(),
        "610000 1110 1800; 610000 1130 900; 610000 1150 72; 640000 1210 180; 490100 1130 -900",
    );
    assert!(by_class().keys().all(|key| !key.ends_with("1130") || key.starts_with(['4', '6'])));
    desk.edit("dimensions = ['object_class']\n", "").refuses(&["is not among the book's `dimensions`"]);
}
