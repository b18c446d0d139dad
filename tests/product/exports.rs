//! Each format, parsed back, has the journal's totals, and a user's text stays text in it.

use std::io::{Cursor, Read};

use calamine::{Data, Reader, Xlsx};
use rust_decimal::Decimal;

use crate::support::*;

const LEDGERS: &str = "[export.oracle]\nledger = 'US Primary'\nsource = 'Spreadsheet'\ncategory = 'Adjustment'\n\
                       segments = ['{{ fund }}', '{{ cost_center or 0 }}', '{{ account }}']\n[export.sap]\ncompany_code = '1000'\ndocument_type = 'SA'";

fn export(desk: &Desk, format: &str) -> Vec<u8> {
    desk.done(&format!("export --batch 1 --format {format}")).stdout
}

pub fn sheet(bytes: &[u8], name: &str) -> Vec<Vec<Data>> {
    let mut workbook = Xlsx::new(Cursor::new(bytes)).unwrap();
    assert!(workbook.worksheet_formula(name).unwrap().is_empty());
    workbook.worksheet_range(name).unwrap().rows().map(<[Data]>::to_vec).collect()
}

pub fn fusion(bytes: &[u8]) -> Vec<csv::StringRecord> {
    let mut text = Vec::new();
    zip::ZipArchive::new(Cursor::new(bytes))
        .unwrap()
        .by_name("GlInterface.csv")
        .unwrap()
        .read_to_end(&mut text)
        .unwrap();
    csv::ReaderBuilder::new().has_headers(false).from_reader(&text[..]).into_records().map(Result::unwrap).collect()
}

/// Each document's lines.
fn sap(bytes: &[u8]) -> Vec<Vec<Vec<Data>>> {
    let lines = |document: &[Vec<Data>]| document[8..].iter().filter(|row| row[1] != Data::Empty).cloned().collect();
    sheet(bytes, "Data").split(|row| row[1] == "Header").skip(1).map(lines).collect()
}

fn by_fund_and_account(lines: impl IntoIterator<Item = [String; 4]>) -> Sums {
    let rows: Vec<Row> = lines
        .into_iter()
        .map(|line| ["fund", "account", "debit", "credit"].map(String::from).into_iter().zip(line).collect())
        .collect();
    total_by(&rows, &["fund", "account"])
}

fn cells(rows: &[Vec<Data>], columns: [usize; 4]) -> Sums {
    by_fund_and_account(rows.iter().map(|row| columns.map(|column| row[column].to_string())))
}

fn postings(text: &[u8]) -> Sums {
    let lines = str::from_utf8(text)
        .unwrap()
        .lines()
        .map(|line| line.split_whitespace().collect::<Vec<_>>())
        .filter(|words| words.get(2) == Some(&"USD"));
    by_fund_and_account(lines.map(|words| {
        let name: Vec<&str> = words[0].rsplit(':').collect();
        [name[1], name[0], words[1], ""].map(String::from)
    }))
}

#[test]
fn every_format_has_the_journals_totals() {
    let desk = Desk::example("agency");
    desk.done("approve --by Approver");
    let wanted = total_by(&desk.rows("generate"), &["fund", "account"]);
    assert_eq!(total_by(&csv_rows(&export(&desk, "csv")), &["fund", "account"]), wanted);

    let json: serde_json::Value = serde_json::from_slice(&export(&desk, "json")).unwrap();
    let lines = json["entries"].as_array().unwrap().iter().flat_map(|entry| {
        let lines = entry["lines"].as_array().unwrap().iter();
        lines.map(|line| {
            [&entry["fund"], &line["account"], &line["debit"], &line["credit"]]
                .map(|value| value.as_str().unwrap_or_default().to_owned())
        })
    });
    assert_eq!(by_fund_and_account(lines), wanted);

    let rows = fusion(&export(&desk, "oracle-fusion"));
    assert_eq!(by_fund_and_account(rows.iter().map(|row| [8, 10, 38, 39].map(|field| row[field].to_owned()))), wanted);
    let first = [0, 2, 3, 4, 5, 7, 48, 91, 149].map(|field| &rows[0][field]);
    assert_eq!(
        (rows[0].len(), first),
        (150, ["NEW", "2025/10/01", "Spreadsheet", "Adjustment", "USD", "A", "", "US Primary", "END"])
    );

    let rows = csv_rows(&export(&desk, "oracle-ebs"));
    assert_eq!(
        by_fund_and_account(
            rows.iter().map(|row| ["SEGMENT1", "SEGMENT3", "ENTERED_DR", "ENTERED_CR"].map(|name| row[name].clone()))
        ),
        wanted
    );
    assert_eq!(cells(&sap(&export(&desk, "sap")).concat(), [20, 2, 4, 5]), wanted);
    assert_eq!(postings(&export(&desk, "hledger")), wanted);
    assert_eq!(postings(&export(&desk, "beancount")), wanted);

    let workbook = export(&desk, "xlsx");
    let journal = sheet(&workbook, "Journal");
    assert_eq!(cells(&journal[1..], [3, 5, 8, 9]), wanted);
    assert!(matches!(
        (&journal[1][1], &journal[1][5], &journal[1][8]),
        (Data::DateTime(_), Data::String(_), Data::Float(_))
    ));
    assert_eq!(cells(&sheet(&workbook, "Trial balance")[1..], [0, 1, 5, 6]), desk.fund_balances(""));
    assert!(sheet(&workbook, "Worksheets").len() > 50 && sheet(&workbook, "Checklist").len() > 20);

    for format in ["text", "markdown", "html"] {
        assert_says(str::from_utf8(&export(&desk, format)).unwrap(), &["36,661,221.01", "Approver"]);
    }
    for format in ["oracle-fusion", "sap", "xlsx"] {
        assert_eq!(export(&desk, format), export(&desk, format));
    }
}

#[test]
fn gtas_rows_have_the_trial_balances_totals() {
    let desk = Desk::example("agency");
    desk.edit(
        "successor = \"SAL27\"",
        "successor = \"SAL27\"\ngtas = { reimbursable = 'D', disaster_emergency_fund = 'Q' }",
    );
    let output = desk.done("balance --format gtas");
    assert_says(str::from_utf8(&output.stderr).unwrap(), &["left blank", "bea_category"]);
    let text = String::from_utf8(output.stdout).unwrap();
    assert!(text.lines().all(|row| row.len() == 98 && row.starts_with("202612   999")));
    let totals = |when: &str| {
        let mut totals = Sums::new();
        for row in text.lines().filter(|row| &row[56..57] == when) {
            *totals.entry(row[28..34].to_owned()).or_default() +=
                Decimal::new(row[34..55].parse().unwrap(), 2) * Decimal::from(if &row[55..56] == "D" { 1 } else { -1 });
        }
        totals
    };
    let mut reported = totals("E");
    reported
        .extend(totals("B").into_iter().filter(|(account, _)| ["310000", "331000", "420100"].contains(&&**account)));
    assert_eq!(reported, desk.balances(""));
    assert_includes(&totals("B"), "265000 0; 610000 0");
    let appropriation = text.lines().find(|row| row.contains("20262026 0100000411900")).unwrap();
    assert_eq!((&appropriation[34..59], &appropriation[88..91]), ("000000000000215000000DE D", "Q  "));
    Desk::example("opm-1998").refuses_to("balance --format gtas", &["`tas`", "SAL"]);
}

#[test]
fn users_text_stays_text() {
    let desk = Desk::fixture("awkward-text", "book.toml");
    desk.done("approve --by <b>Approver</b>");
    let said = "=1+1 <script>alert(1)</script>, \"quoted\"; back\\slash\nsecond line";
    let safe = |text: &str| !text.starts_with(['=', '+', '@']);

    let rows = csv_rows(&export(&desk, "csv"));
    assert_eq!((rows[0]["description"].as_str(), rows[0]["fund"].as_str()), (format!("'{said}").as_str(), "'=1+1"));
    for command in ["balance", "worksheet", "review", "rules", "log", "check", "export --batch 1"] {
        assert!(desk.rows(command).iter().flat_map(Row::values).all(|text| safe(text)), "{command}");
        for format in ["html", "markdown"] {
            let page = desk.text(&format!("{command} --format {format}"));
            assert!(
                !page.contains("<script>alert") && !page.contains("<b>") && !page.contains("<i>,"),
                "{command} as {format}"
            );
        }
        serde_json::from_str::<serde_json::Value>(&desk.text(&format!("{command} --format json"))).unwrap();
    }
    let json: serde_json::Value = serde_json::from_slice(&export(&desk, "json")).unwrap();
    assert_eq!(json["entries"][0]["description"], said);
    assert_eq!(sheet(&export(&desk, "xlsx"), "Journal")[1][10], Data::String(said.into()));
    for format in ["sap", "oracle-fusion", "oracle-ebs"] {
        desk.refuses_to(&format!("export --batch 1 --format {format} -o out"), &["[export] can map it"]);
    }
    for format in ["hledger", "beancount", "text"] {
        assert!(
            !str::from_utf8(&export(&desk, format)).unwrap().lines().any(|line| line.starts_with("second")),
            "{format}"
        );
    }
    assert_eq!(postings(&export(&desk, "hledger")).len(), 6, "two awkward funds stay two");
}

#[test]
fn a_format_names_the_setting_that_it_lacks() {
    let desk = Desk::example("opm-1998");
    desk.done("approve --by Approver");
    desk.refuses_to("export --batch 1 --format sap -o batch.xlsx", &["export.sap.company_code"]);
    desk.refuses_to("generate --format oracle-ebs", &["export.oracle.ledger", "export.oracle.segments"]);
    assert!(!desk.path("batch.xlsx").exists());
    assert_says(str::from_utf8(&export(desk.append(LEDGERS), "oracle-ebs")).unwrap(), &["Batch 1", ",SAL,0,6400,"]);
    for format in ["oracle-ebs", "hledger", "beancount"] {
        assert_says(&desk.text(&format!("generate --format {format}")), &["DRAFT"]);
    }
}

#[test]
fn codes_are_mapped_and_a_batch_keeps_its_settings() {
    let desk = Desk::example("opm-1998");
    desk.append(LEDGERS)
        .append("[export.accounts]\n5780 = '57800001'\n[export.funds]\nSAL = 'MUCH-TOO-LONG-FOR-A-SEGMENT'")
        .done("approve --by Approver");
    for format in ["oracle-ebs", "sap"] {
        desk.refuses_to(&format!("export --batch 1 --format {format}"), &["MUCH-TOO-LONG", "does not fit"]);
    }
    desk.edit("MUCH-TOO-LONG-FOR-A-SEGMENT", "0100")
        .refuses_to("export --batch 1 --format oracle-ebs", &["does not fit"]);
    assert_says(&desk.text("export --batch 1 --format oracle-ebs --current-settings"), &[",0100,0,57800001,"]);
}

#[test]
fn a_long_entry_becomes_sap_documents_that_each_balance() {
    let rows: String = (1..=700).map(|center| format!("2026-09-19,4,C{center},{center}.01,1\n")).collect();
    let desk = Desk::with(&[FY2026, SAL, PAYROLL, LEDGERS])
        .and("pay.csv", format!("period_end,retirement_code,cost_center,basic_pay,other_withholding\n{rows}"));
    let documents = sap(&desk.done("generate --format sap").stdout);
    assert!(
        documents.len() > 4
            && documents.iter().all(|lines| lines.len() <= 999 && cells(lines, [20, 20, 4, 5]).is_empty())
    );
    assert_eq!(cells(&documents.concat(), [20, 2, 4, 5]), desk.fund_balances(""));
}

#[test]
fn a_copied_template_gives_the_same_bytes() {
    let desk = Desk::example("agency");
    for (name, command) in [
        ("journal.csv", "generate --format csv"),
        ("journal.txt", "generate"),
        ("oracle-ebs.csv", "generate --format oracle-ebs"),
        ("report.txt", "worksheet"),
        ("packet.html", "review --format html"),
    ] {
        desk.done(&format!("templates {name} -o own-{name}"));
        assert!(desk.text(&format!("{command} --template own-{name}")) == desk.text(command), "{name}");
    }
}

#[test]
fn own_templates_have_filters_and_clear_errors() {
    let desk = Desk::fixture("awkward-text", "book.toml");
    let render = |name: &str, text: &str| {
        desk.write(name, text);
        format!("generate --template {name}")
    };
    let filters = r#"{{ "-1234.50" | money(style="parentheses") }} {{ "-1.50" | money(style="cents") | pad(width=6, align="right", fill="0") }} {{ book.through | date(format="%d%b%y") }} {{ "it's" | sql }}"#;
    assert_eq!(desk.text(&render("a.txt", filters)), "(1,234.50) -00150 30Sep26 'it''s'");
    assert_says(&desk.text(&render("a.HTML.tera", "{{ entries[0].description }}")), &["&lt;script&gt;"]);
    for (template, words) in [
        ("{% if entris %}x{% endif %}", "did you mean \"entries\""),
        ("{{ book.through | date(format=\"%H\") }}", "%H"),
        ("{% for %}", "a.txt"),
        ("{{ book.name | pad(width=2) }}", "does not fit"),
        ("{% component f() %}{{<f />}}{% endcomponent f %}{{<f />}}", "recursion"),
    ] {
        desk.refuses_to(&render("a.txt", template), &[words]);
    }
}

#[test]
fn codes_and_line_endings_go_out_as_written_or_not_at_all() {
    let oracle = "[export.oracle]\nledger = 'L'\nsource = 'S'\ncategory = 'C'\nsegments = ['-01', \"{{ cost_center or '000' }}\"]";
    let desk = Desk::with(&[FY2026, SAL, "[[leave]]\ndate = 2026-09-30\nliability = 100", oracle]);
    assert_says(&desk.text("generate --format oracle-ebs"), &[",S,-01,000,100.00,"]);
    assert_eq!(desk.and("crlf.txt", "A\r\nB\r\n").text("generate --template crlf.txt"), "A\r\nB\r\n");

    let desk = Desk::with(&[
        FY2026,
        SAL,
        "[[leave]]\ndate = 2026-09-30\nliability = 100",
        &oracle.replace("center", "centre"),
    ]);
    desk.refuses_to("generate --format oracle-ebs", &["segment 2", "did you mean \"cost_center\""]);
    desk.edit("id = 'SAL'", "id = 'SAL'\ngtas = { reimbursable = 'Q' }")
        .refuses_to("balance --format gtas", &["\"D\" or \"R\""]);
}

#[test]
fn sap_keeps_the_mark_of_a_prior_year_adjustment() {
    let sap = "[export.sap]\ncompany_code = '1000'\ndocument_type = 'SA'";
    let desk = Desk::with(&[FY2026, SAL, "[[leave]]\ndate = 2026-09-30\nliability = 100", sap]);
    desk.done("lock --through 2026-09-30 --by Approver");
    desk.done("approve --by Approver");
    desk.done("export --batch 1 --format sap -o sap.xlsx");
    let mut workbook: calamine::Xlsx<_> = calamine::open_workbook(desk.path("sap.xlsx")).unwrap();
    let cells = workbook.worksheet_range("Data").unwrap();
    assert_eq!(cells.used_cells().filter(|(.., cell)| cell.to_string().starts_with("PRIOR YEAR ")).count(), 3);
}
