//! The limits of docs/limits.md that are quick to reach, at their edges and just past. benches/limits.py tries them all.

use rust_xlsxwriter::Workbook;

use crate::support::*;

const HEADINGS: &str = "period_end,cost_center,retirement_code,basic_pay";
const ROW: &str = "2026-03-21,OPS,1,2304.80";

fn with_payroll(text: &str) -> Desk {
    Desk::with(&[FY2026, SAL, PAYROLL]).and("pay.csv", text)
}

fn plain() -> Desk {
    with_payroll(&format!("{HEADINGS}\n{ROW}\n"))
}

#[track_caller]
fn assert_read(desk: &Desk) {
    assert_includes(&desk.balances(""), "610000 2,304.80");
}

#[track_caller]
fn written(template: &str) -> String {
    plain().and("own.txt", template).text("generate --template own.txt")
}

#[track_caller]
fn refused(template: &str, limit: &str) -> String {
    plain().and("own.txt", template).refuses_to("generate --template own.txt", &["error[limit]: own.txt", limit])
}

/// A workbook with a cover sheet, and the payroll below so many blank rows on the last of its sheets.
fn workbook(sheets: usize, rows_above: u32) -> Desk {
    let mut workbook = Workbook::new();
    workbook.add_worksheet().write_row(0, 0, ["Prepared by", "Payroll office"]).unwrap();
    for _ in 2..sheets {
        workbook.add_worksheet();
    }
    let sheet = workbook.add_worksheet();
    sheet.write_row(rows_above, 0, HEADINGS.split(',')).unwrap().write_row(rows_above + 1, 0, ROW.split(',')).unwrap();
    Desk::with(&[FY2026, SAL, PAYROLL]).and("pay.xlsx", workbook.save_to_buffer().unwrap())
}

#[test]
fn columns() {
    for (delimiter, title) in [(",", ""), ("\t", ""), (";", "Payroll, by cost center\n"), (",", "Fund,Period end\n")] {
        let wide = |columns: usize| {
            let further: String = (4..columns).map(|column| format!(",note {column}")).collect();
            let table = format!("{HEADINGS}{further}\n{ROW}{}\n", ",".repeat(columns - 4));
            with_payroll(&[title, &table.replace(',', delimiter)].concat())
        };
        assert_read(&wide(2_000));
        let past = wide(2_001);
        past.refuses(&["error[limit]", "2,000 columns"]);
        past.refuses_to("init new --from pay.csv", &["2,000 columns"]);
    }
}

#[test]
fn cells_and_cost_centers() {
    let noted = |heading: usize, note: usize| {
        with_payroll(&format!("{HEADINGS},{}\n{ROW},{}\n", "h".repeat(heading), "x".repeat(note)))
    };
    assert_read(&noted(4, 128 << 10));
    noted(4, (128 << 10) + 1).refuses(&["row 2", "128 KiB"]);
    noted((128 << 10) + 1, 4).refuses(&["row 1", "128 KiB"]);
    assert_read(plain().edit_file("pay.csv", "OPS", &"C".repeat(250)));
    plain().edit_file("pay.csv", "OPS", &"C".repeat(251)).refuses(&["250 bytes"]);
}

#[test]
fn rows_above_the_headings() {
    for title in ["Payroll report\n", "\n", "Agency,Bureau\n"] {
        let titled = |rows: usize| with_payroll(&format!("{}{HEADINGS}\n{ROW}\n", title.repeat(rows)));
        assert_read(&titled(100));
        titled(5_000).refuses(&["100 rows above", "header_row = 5001"]);
        let past = titled(101);
        past.refuses(&["error[limit]: pay.csv, row 102", "100 rows above", "header_row = 102"]);
        assert_read(past.append("header_row = 102"));
    }
    assert_read(&workbook(2, 100));
    workbook(2, 101).refuses(&["100 rows above", "header_row = 102"]);
}

#[test]
fn sheets() {
    assert_read(&workbook(1_000, 0));
    workbook(1_001, 0).refuses(&["1,000 sheets"]);
}

#[test]
fn years() {
    let limit = "is outside the limit of the years 1900 to 2199";
    for day in ["2200-01-04", "1/4/2200", "25/1/2200", "4 Jan 2200", "22000104", "9999-12-31", "1899-12-31"] {
        plain().edit_file("pay.csv", "2026-03-21", day).refuses(&["row 2", limit]);
    }
    plain().edit_file("pay.csv", "2026-03-21", "2200-02-30").refuses(&["is not a date"]);
    let book = |year: u32| Desk::with(&[&FY2026.replace("2026", &year.to_string()), SAL]);
    assert!(book(2199).rows("generate").is_empty());
    book(2200).refuses(&[&format!("first_year = 2200 {limit}"), &format!("through = 2200-09-30 {limit}")]);
    for line in ["close --year 2200", "generate --through 2200-01-31"] {
        assert_says(&String::from_utf8(plain().run(line).stderr).unwrap(), &["1900 to 2199"]);
    }
}

#[test]
fn the_size_of_a_book_and_of_a_template() {
    let padded =
        |text: &str, end: &str, bytes: usize| [text, &" ".repeat(bytes - text.len() - end.len()), end].concat();
    Desk::with(&[&padded(FY2026, "", (16 << 20) + 1)]).refuses(&["error[limit]: book.toml", "16 MiB"]);
    Desk::with(&[FY2026, &format!("formerly = [{}]", "1,".repeat(1_500_000))]).refuses(&["1,500,000 values"]);
    assert_eq!(written(&padded("x{#", "#}", 4 << 20)), "x");
    refused(&padded("x{#", "#}", (4 << 20) + 1), "4 MiB");
}

#[test]
fn a_rule_that_would_take_too_long_to_prove() {
    let rule = |tests: usize, pairs: usize| {
        let when: Vec<String> = (0..tests).map(|test| format!("amount > {test}")).collect();
        let lines = "{ debit = '610000', amount = 'amount' }, { credit = '101000', amount = 'amount' },".repeat(pairs);
        let when = when.join(" and ");
        let rule = format!("[[rule]]\nid = 'own'\non = 'own'\ndescription = 'Own'\nwhen = '{when}'\nlines = [{lines}]");
        Desk::with(&[FY2026, SAL, &rule])
    };
    assert!(rule(2, 500).rows("generate").is_empty());
    rule(2, 501).refuses(&["1,000 lines"]);
    rule(13, 1).refuses(&["12 different tests"]);
    rule(12, 24).refuses(&["25,000,000"]);
}

#[test]
fn chains_in_a_template() {
    let elifs = |count: usize| {
        let chain: String = (1..=count).map(|case| format!("{{% elif n == {case} %}}{case}\n")).collect();
        format!("{{% set n = {count} %}}{{% if false %}}{chain}{{% endif %}}")
    };
    assert_eq!(written(&elifs(5_000)), "5000\n");
    assert_eq!(written(&format!("{{% component c() %}}{}{{% endcomponent %}}{{{{ <c /> }}}}", elifs(5_000))), "5000\n");
    refused(&format!("{{% if a %}}{}{{% endif %}}", "{%elif a%}".repeat(400_000)), "`elif`s or values too deep");

    for link in [".a", "?.a", "[0]", " | trim", " + 1", " or first"] {
        refused(&format!("{{{{ book{} }}}}", link.repeat(20_000)), "256 operators and dots");
    }

    let joins = |count: usize| format!("{{% set s = 'a'{} %}}{{{{ s | length }}}}", " ~ 'a'".repeat(count));
    assert_eq!(written(&joins(256)), "257");
    refused(&joins(257), "256 operators");
}

#[test]
fn nesting_in_a_template() {
    let nested = |depth: usize| format!("{}x{}", "{% if true %}".repeat(depth), "{% endif %}".repeat(depth));
    assert_eq!(written(&nested(39)), "x");
    assert_says(&refused(&format!("\n{}", nested(40)), "40 deep"), &["line 2"]);
    refused(&format!("{{{{ {}1{} }}}}", "(".repeat(5_000), ")".repeat(5_000)), "40 deep");
    let calls = |depth: usize| {
        let body = "{% if n > 1 %}{{ <c n={n - 1} /> }}{% else %}x{% endif %}";
        format!("{{% component c(n) %}}{body}{{% endcomponent %}}{{{{ <c n={{{depth}}} /> }}}}")
    };
    assert_eq!(written(&calls(20)), "x");
    refused(&calls(21), "20 deep");
}

#[test]
fn a_template_that_doubles_a_value() {
    let start = "written first{% set s = 'x' | pad(width=10000) %}";
    let longest_expression = format!("{{% set t = 'a'{} %}}", " ~ 'a'".repeat(256));
    for template in [
        format!("{longest_expression}{}", "{% set s = s ~ s %}".repeat(40)),
        "{{ s | replace(from=' ', to=s) | replace(from=' ', to=s) }}".to_owned(),
    ] {
        let desk = plain().and("own.txt", format!("{start}{template}"));
        desk.refuses_to("generate --template own.txt -o out.txt", &["error[limit]: own.txt", "memory"]);
        assert!(!desk.path("out.txt").exists());
    }
}

#[test]
fn a_template_may_build_on_a_value_many_times() {
    let grow = "{% set s = '' %}{% for i in range(end=5000) %}{% set_global s = s ~ i | pad(width=50) %}{% endfor %}";
    assert_eq!(written(&format!("{grow}{{{{ s | length }}}}")), "250000");
}

#[test]
fn a_template_that_would_loop_for_hours() {
    let refusal = |seconds: &str| {
        let loops = "first{% set r = range(end=100000) %}{% for a in r %}{% for b in r %}{% endfor %}{% endfor %}";
        let desk = plain().and("own.txt", loops);
        let mut command = desk.command("generate --template own.txt");
        let output = command.env("FEDJOURNAL_TEMPLATE_SECONDS", seconds).output().unwrap();
        assert_eq!((output.status.code(), &output.stdout[..]), (Some(1), &b""[..]));
        String::from_utf8(output.stderr).unwrap()
    };
    assert_says(&refusal("1"), &["error[limit]: own.txt", "1 second without writing"]);
    assert_says(&refusal("soon"), &["FEDJOURNAL_TEMPLATE_SECONDS", "not a whole number"]);
}

#[test]
fn a_mistake_is_shown_in_the_template_as_it_was_written() {
    let template = "{% for entry in entries %}{% set s = entry.id ~ (entry.id | money) %}{% endfor %}";
    let desk = plain().and("own.txt", template);
    desk.refuses_to("generate --template own.txt", &["error[template]", "not an amount", template]);
}

#[test]
fn a_segment_is_held_to_the_limits_of_a_template() {
    let export = |segment: &str, limit: &str| {
        let oracle = "[export.oracle]\nledger = 'US'\nsource = 'Payroll'\ncategory = 'Payroll'";
        let desk = plain();
        desk.append(&format!("{oracle}\nsegments = ['00', '{segment}', '00']"));
        desk.refuses_to("generate --format oracle-ebs", &["error[limit]", "segment 2", limit]);
    };
    export(&format!("{{% set s = fund %}}{}", "{% set_global s = s ~ s %}".repeat(40)), "memory");
    export("{% for i in range(end=100000) %}{{ fund }}{% endfor %}", "1 KiB");
}

#[test]
fn the_library_runs_segments_in_its_callers_process() {
    let desk = plain();
    desk.append("[export.oracle]\nledger = 'US'\nsource = 'Payroll'\ncategory = 'Payroll'");
    desk.append("segments = ['{{ fund }}', '{{ fiscal_year + 1 }}']");
    let render =
        || fedjournal::Book::load(desk.path("")).unwrap().generate().unwrap().render(fedjournal::Format::OracleEbs);
    let rendered = String::from_utf8(render().unwrap()).unwrap();
    assert_says(&rendered, &["SAL,2027"]);
    assert_eq!(rendered, desk.text("generate --format oracle-ebs"));

    desk.write("book.toml", desk.read("book.toml").replace("fiscal_year + 1", "range(end=1000)"));
    assert_says(&render().unwrap_err().to_string(), &["error[limit]", "segment 2", "1 KiB"]);
}

#[test]
fn a_workbook_without_a_temporary_folder() {
    let desk = plain();
    let missing = desk.path("missing");
    let output = desk.command("generate -o out.xlsx").env("TMPDIR", &missing).env("TMP", &missing).output().unwrap();
    let said = String::from_utf8(output.stderr).unwrap();
    assert_says(&said, &["needs the temporary folder", "missing", "set TMP"]);
    assert!(
        output.status.code() == Some(1) && !said.contains("1,048,576") && !desk.path("out.xlsx").exists(),
        "{said}"
    );
}

#[cfg(unix)]
#[test]
fn a_workbook_whose_temporary_file_cannot_grow() {
    for desk in [plain(), Desk::example("agency")] {
        let output = std::process::Command::new("sh")
            .args([
                "-c",
                "trap '' XFSZ; ulimit -f 1; exec \"$0\" generate --format xlsx",
                env!("CARGO_BIN_EXE_fedjournal"),
            ])
            .current_dir(desk.path(""))
            .output()
            .unwrap();
        let said = String::from_utf8(output.stderr).unwrap();
        assert_says(&said, &["needs the temporary folder", "cannot be written to: File too large"]);
        assert!(output.status.code() == Some(1) && output.stdout.is_empty() && !said.contains("panicked"), "{said}");
    }
}
