//! Oracle, SAP and GTAS files parse back to the journal's lines, with their dimensions.

use std::io::{Cursor, Read};

use calamine::Data;
use rust_decimal::Decimal;

use crate::exports::{fusion, sheet};
use crate::support::*;

const DIMENSIONS: &str = "dimensions = ['object_class', 'partner_account', 'program']\n";
const FUND: &str = "[[fund]]\nid = 'SAL'\ntas = '999-X-0100-000'\n";
const LEDGERS: &str = r#"[export.oracle]
ledger = 'L'
source = 'S'
category = 'C'
segments = ["{{ account }}", "{{ cost_center or 'none' }}", "{{ object_class or 'none' }}",
            "{{ partner_account or 'none' }}", "{{ program or 'none' }}"]
[export.sap]
company_code = '1000'
document_type = 'SA'
partners = { 024 = 'OPM' }
fields = { FIPEX = 'object_class', XREF1 = 'partner_account', PRCTR = 'program' }
"#;
const PAY: &str = "period_end,retirement_code,cost_center,program,basic_pay,other_pay,fehb_employer\n\
                   2025-11-15,4,+A1,\"=P,1\",1000.00,50.00,70.00\n2026-09-19,4,,P2,500.00,0,30.00\n";

/// Account, cost center, object class, partner's account, program and amount.
type Coded = ([String; 5], Decimal);

fn desk() -> Desk {
    Desk::with(&[FY2026, DIMENSIONS, FUND, PAYROLL, LEDGERS]).and("pay.csv", PAY)
}

fn coded(cells: [&str; 7]) -> Coded {
    let side = |text: &str| if text.is_empty() { Decimal::ZERO } else { number(text) };
    ([0, 1, 2, 3, 4].map(|index| cells[index].replace("none", "")), side(cells[5]) - side(cells[6]))
}

fn ebs(desk: &Desk, command: &str) -> Vec<Coded> {
    let columns = ["SEGMENT1", "SEGMENT2", "SEGMENT3", "SEGMENT4", "SEGMENT5", "ENTERED_DR", "ENTERED_CR"];
    let rows = csv_rows(&desk.done(&format!("{command} --format oracle-ebs")).stdout);
    rows.iter().map(|row| coded(columns.map(|name| row[name].as_str()))).collect()
}

fn sum(lines: &[Coded], codes: [&str; 5]) -> Decimal {
    lines.iter().filter(|(found, _)| *found == codes).map(|(_, amount)| amount).sum()
}

/// By `B` or `E`, account, partner's account and object class.
fn gtas(desk: &Desk, options: &str) -> Sums {
    let mut sums = Sums::new();
    for row in desk.text(&format!("balance --format gtas{options}")).lines() {
        assert_eq!(row.len(), 98);
        let key = [&row[56..57], &row[28..34], row[70..74].trim(), row[94..].trim()].join("/");
        let amount = Decimal::new(row[34..55].parse().unwrap(), 2);
        *sums.entry(key).or_default() += if &row[55..56] == "D" { amount } else { -amount };
    }
    sums
}

#[test]
fn oracle_and_sap_have_the_same_lines_with_their_dimensions() {
    let desk = desk();
    desk.done("approve --by Approver");
    let lines = ebs(&desk, "export --batch 1");
    let journal: Vec<_> = desk.rows("export --batch 1");
    assert_eq!(lines.len(), journal.len());
    for (line, row) in lines.iter().zip(&journal) {
        let (codes, amount) = coded([&row["account"], "", "", "", "", &row["debit"], &row["credit"]]);
        assert_eq!((&line.0[0], line.1), (&codes[0], amount));
    }
    assert_eq!(sum(&lines, ["610000", "+A1", "1110", "", "=P,1"]), number("1000"));
    assert_eq!(sum(&lines, ["610000", "+A1", "1150", "", "=P,1"]), number("50"));
    assert_eq!(sum(&lines, ["640000", "", "1210", "8440", "P2"]), number("30"));

    let rows = fusion(&desk.done("export --batch 1 --format oracle-fusion").stdout);
    let parsed: Vec<Coded> = rows.iter().map(|row| coded([8, 9, 10, 11, 12, 38, 39].map(|at| &row[at]))).collect();
    assert_eq!(parsed, lines);

    let rows = sheet(&desk.done("export --batch 1 --format sap").stdout, "Data");
    let cell = |row: &[Data], name: &str| row[rows[14].iter().position(|found| *found == name).unwrap()].to_string();
    let items = || rows.iter().filter(|row| row[1] == "1000" && row[2] != "SA");
    let parsed = items().map(|row| {
        let cells = ["HKONT", "KOSTL", "FIPEX", "XREF1", "PRCTR", "WRSOL", "WRHAB"].map(|name| cell(row, name));
        coded(cells.each_ref().map(String::as_str))
    });
    assert_eq!(parsed.collect::<Vec<_>>(), lines);
    for (row, line) in items().zip(&journal) {
        assert_eq!(cell(row, "VBUND"), if line["partner"] == "024" { "OPM" } else { "" });
    }
}

#[test]
fn sap_has_the_templates_rows_and_shared_strings() {
    let bytes = desk().done("generate --format sap").stdout;
    let rows = sheet(&bytes, "Data");
    assert!(rows[1..4].iter().all(|row| row[0].to_string().starts_with("//")));
    let marks = [(5, 0), (8, 1), (9, 1), (11, 1), (13, 1), (14, 4), (15, 2), (17, 1)];
    assert_eq!(
        marks.map(|(row, column)| rows[row - 1][column].to_string()),
        ["Batch ID", "Header", "BUKRS", "1000", "Line Items", "Transaction Currency", "HKONT", "1000"]
    );
    let second = rows.iter().position(|row| row[0] == Data::Float(2.0)).unwrap();
    assert!(rows[second - 1].iter().all(|cell| *cell == Data::Empty) && rows[second - 2][1] == "1000");
    let mut xml = String::new();
    let mut zip = zip::ZipArchive::new(Cursor::new(bytes)).unwrap();
    zip.by_name("xl/worksheets/sheet1.xml").unwrap().read_to_string(&mut xml).unwrap();
    assert!(xml.contains("t=\"s\"") && !xml.contains("inlineStr"));
}

#[test]
fn a_code_goes_whole_or_is_refused() {
    for (code, words) in [("A\u{1b}1", "\\u{1b}"), ("A\u{202e}1", "\\u{202e}"), (&"A".repeat(26), "does not fit")] {
        for column in ["+A1", "P2"] {
            let desk = desk().and("pay.csv", PAY.replace(column, code));
            for format in ["oracle-ebs", "oracle-fusion", "sap"] {
                desk.refuses_to(&format!("generate --format {format} -o out"), &[words]);
            }
        }
    }
    let desk = desk();
    desk.edit("name = 'Test'", r#"name = "T\u202Ee\u001Bst""#);
    assert!(!desk.text("generate --format oracle-ebs").contains(['\u{202e}', '\u{1b}']));
    desk.edit("program or 'none'", "cost_center").refuses_to("generate --format oracle-ebs", &["segment 5 is empty"]);
    desk.edit("PRCTR = 'program'", "PRCTR = 'progam'").refuses(&["did you mean \"program\""]);
}

#[test]
fn a_batch_from_before_a_dimension_takes_settings_that_name_it() {
    let desk = Desk::with(&[FY2026, FUND, "[[leave]]\ndate = 2026-09-30\nliability = 100"]);
    desk.done("approve --by Approver");
    desk.edit("[[fund]]", &format!("{DIMENSIONS}[[fund]]")).append(LEDGERS);
    assert_eq!(sum(&ebs(&desk, "export --batch 1"), ["222000", "", "", "", ""]), number("-100"));
}

#[test]
fn two_books_do_not_share_a_group() {
    let group = |desk: &Desk| csv_rows(&desk.done("generate --format oracle-ebs").stdout)[0]["GROUP_ID"].clone();
    let first = group(&desk());
    assert!(first.len() == 15 && first.starts_with("260930000") && first.parse::<u64>().is_ok());
    assert_eq!(first, group(&desk()));
    assert_ne!(first, group(desk().edit("name = 'Test'", "name = 'Other'")));
    assert_ne!(first, group(&desk().and("pay.csv", PAY.replace("500.00", "501.00"))));
}

#[test]
fn only_the_e_business_suite_has_the_short_group() {
    let desk = desk();
    desk.done("approve --by Approver");
    let long = fusion(&desk.done("export --batch 1 --format oracle-fusion").stdout)[0][66].to_string();
    assert!(long.len() == 18 && long.starts_with("202609300001"), "{long}");
    let short = format!("260930001{}", &long[12..]);
    desk.done("templates oracle-ebs.csv -o ours.csv");
    for options in ["", " --template ours.csv"] {
        let rows = csv_rows(&desk.done(&format!("export --batch 1 --format oracle-ebs{options}")).stdout);
        assert_eq!(rows[0]["GROUP_ID"], short);
    }
    desk.write("ids.txt", "{{ oracle.group_id }} {{ oracle.short_group_id }}");
    assert_eq!(desk.text("export --batch 1 --template ids.txt"), format!("{long} {short}"));
}

#[test]
fn a_batch_that_was_approved_with_a_long_group_keeps_it() {
    let desk = Desk::fixture("register-v1", "book.toml");
    let digits = |options: &str| {
        csv_rows(&desk.done(&format!("export --batch 1 --format oracle-ebs{options}")).stdout)[0]["GROUP_ID"].len()
    };
    assert_eq!((digits(""), digits(" --current-settings")), (18, 15));
}

#[test]
fn gtas_warns_of_an_account_that_treasury_lacks() {
    let desk = desk();
    // A title of her own leaves an account Treasury's.
    desk.append("[[account]]\nnumber = '610000'\ntitle = 'Salaries'\nnormal_balance = 'debit'");
    assert!(!desk.remarks_on("balance --format gtas").contains("Treasury's chart"));
    desk.append("[[account]]\nnumber = '640100'\ntitle = 'Ours'\nnormal_balance = 'debit'");
    desk.append("[accounts]\nbenefit_expense = '640100'");
    assert_says(&desk.remarks_on("balance --format gtas"), &["does-not-fit", "account 640100 is not in"]);
    assert_includes(&gtas(&desk, ""), "E/640100/8440/1210 100");
}

#[test]
fn gtas_asks_only_for_the_attributes_that_apply() {
    let desk = desk();
    assert_says(&desk.remarks_on("balance --format gtas"), &["general_fund_account"]);
    let given = "gtas = { authority_type = 'P', reimbursable = 'D', apportionment_category = 'A', bea_category = 'D', \
                 year_of_budget_authority = 'NEW', availability_time = 'A', prior_year_adjustment = 'X', \
                 budget_impact = 'D', disaster_emergency_fund = 'Q', general_fund_account = '0000' }";
    desk.edit("id = 'SAL'", &format!("id = 'SAL'\n{given}"));
    let said = desk.remarks_on("balance --format gtas");
    assert!(!said.contains("left blank"), "{said}");
    for row in desk.text("balance --format gtas").lines() {
        assert_eq!(&row[66..67] == "G", &row[67..74] == "0990000", "{row}");
    }
    desk.edit("apportionment_category = 'A'", "apportionment_category = 'B'");
    assert_says(&desk.remarks_on("balance --format gtas"), &["on some rows: category_b_program"]);
    desk.edit("'0000'", "'99'").refuses_to("balance --format gtas", &["general_fund_account", "4 digits"]);
}

#[test]
fn gtas_rows_are_split_by_the_lines_codes_across_a_year_end() {
    let desk = desk();
    assert_includes(
        &gtas(&desk, ""),
        "E/610000//1110 1,500; E/610000//1150 50; E/640000/8440/1210 100; E/490200//1110 -1,000; E/490100//1110 -500",
    );
    desk.edit("through = 2026-09-30", "through = 2026-12-31").done("approve --by Approver");
    let rows = gtas(&desk, "");
    assert_includes(&rows, "B/490100//1110 -500; E/490100//1110 0; E/490200//1110 -500; E/610000//1110 0");
    let keys = |prefix: &str| rows.keys().filter(|key| key.starts_with(prefix)).cloned().collect::<Vec<_>>();
    assert_eq!(keys("B/420100"), ["B/420100//"]);
    assert!(keys("E/420100").is_empty() && keys("B/2").is_empty());
    assert_eq!(gtas(&desk, " --posted"), rows);
}

#[test]
fn gtas_codes_keep_to_their_domains() {
    let desk = desk();
    desk.edit("id = 'SAL'", "id = 'SAL'\ngtas = { object_class = '25.1', disaster_emergency_fund = '1' }");
    let text = desk.text("balance --format gtas");
    let tails =
        |account: &str| text.lines().filter(|row| &row[28..34] == account).map(|row| &row[88..]).collect::<Vec<_>>();
    assert_eq!(tails("461000"), ["1     2510"]);
    assert!(tails("490200").contains(&"1     1110"));
    desk.append("[object_classes]\nfehb = '12130'").refuses_to("balance --format gtas", &["object_class", "12130"]);
    desk.edit("disaster_emergency_fund = '1'", "authority_type = 'Z'")
        .refuses_to("balance --format gtas", &["authority_type", "\"P\""]);
}
