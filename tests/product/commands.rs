//! The command line's manners, `explain`, and the library.

use std::process::Stdio;

use fedjournal::{Book, Event, Format};

use crate::support::*;

#[test]
fn init_never_overwrites() {
    let desk = Desk::empty().and("payroll/2026-q4.csv", "mine");
    desk.refuses_to("init .", &["never overwrites"]);
    assert!(desk.read("payroll/2026-q4.csv") == "mine" && !desk.path("book.toml").exists());
}

#[test]
fn wrong_usage_exits_2() {
    let desk = Desk::example("opm-1998");
    for line in [
        "",
        "generate --format pdf",
        "generate --format gtas",
        "worksheet --format sap",
        "generate --through 9/30",
        "close",
        "approve",
        "init x --example none",
    ] {
        assert_eq!(desk.run(line).status.code(), Some(2), "{line}");
    }
    Desk::empty().refuses(&["no book here", "fedjournal init"]);
}

#[test]
fn every_command_has_help_with_an_example() {
    let desk = Desk::empty();
    let help = desk.text("--help");
    let commands = help.lines().skip_while(|line| *line != "Commands:").skip(1).take_while(|line| !line.is_empty());
    let commands: Vec<&str> = commands
        .filter_map(|line| line.strip_prefix("  ")?.split(' ').next())
        .filter(|name| !["", "help"].contains(name))
        .collect();
    assert!(commands.len() >= 17);
    for name in commands {
        assert_says(&desk.text(&format!("{name} --help")), &["Example", &format!("fedjournal {name}")]);
    }
    assert_says(&desk.text("--version"), &[env!("CARGO_PKG_VERSION")]);
    assert_says(&desk.text("completions powershell"), &["approve"]);
}

#[test]
fn every_command_works_on_every_kind_of_book() {
    for name in ["agency", "cas412", "oregon-pers"] {
        let desk = Desk::example(name);
        let entry = desk.rows("generate").pop().unwrap()["entry"].clone();
        desk.done("approve --by Approver");
        for command in [
            "generate --closing",
            "balance --post-closing",
            "worksheet",
            "check",
            "rules",
            "review",
            "log",
            "export --batch 1",
            "close --year 2026",
            &format!("explain {entry}"),
        ] {
            let formats: &[&str] =
                if name == "cas412" { &["text", "markdown", "html", "csv", "json", "xlsx"] } else { &["html"] };
            assert!(
                formats.iter().all(|format| desk.done(&format!("{command} --format {format}")).stdout.len() > 30),
                "{name}: {command}"
            );
        }
    }
}

#[test]
fn output_never_replaces_an_input() {
    let desk = Desk::example("opm-1998");
    for name in ["book.toml", "./payroll.csv", "register.db"] {
        desk.refuses_to(&format!("generate -o {name}"), &["own files"]);
        desk.refuses_to(&format!("log -o {name}"), &["own files"]);
    }
    desk.refuses_to("generate -o no/such/folder.csv", &["cannot be written"]);
    desk.done("generate -o journal.csv");
    assert!(
        desk.read("journal.csv")
            .starts_with("entry,date,rule,fund,cost_center,account,federal,partner,debit,credit,description")
    );
}

#[test]
fn a_closed_pipe_is_no_error_and_no_color_is_heeded() {
    let desk = Desk::example("agency");
    let mut run = desk.command("generate").stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    drop(run.stdout.take());
    let output = run.wait_with_output().unwrap();
    assert!(output.status.success() && !String::from_utf8(output.stderr).unwrap().contains("error"));
    let colored = |no_color| {
        desk.command("check")
            .env("CLICOLOR_FORCE", "1")
            .env("NO_COLOR", no_color)
            .output()
            .unwrap()
            .stderr
            .contains(&0x1b)
    };
    assert_eq!([colored(""), colored("1")], [true, false]);
}

#[test]
fn explain_reaches_the_rule_the_factor_and_the_rows() {
    let desk = Desk::example("opm-1998");
    insta::assert_snapshot!(desk.text(&format!("explain {}", desk.rows("generate")[0]["entry"])));
    desk.refuses_to("explain J000000-00000000", &["no entry"]);

    let rows =
        "period_end,retirement_code,basic_pay\n2025-11-15,1,10\n2025-11-15,4,10\n2025-11-29,1,10\n\n2025-11-15,1,10\n";
    let desk = Desk::with(&[FY2026, SAL, PAYROLL]).and("pay.csv", rows);
    let explained = desk.text(&format!("explain . {}", desk.rows("generate")[0]["entry"]));
    assert_says(
        &explained,
        &["gross - withheld = 30.00 - 1.40", "20.00 x 7.0%", "5 U.S.C. 8334", "3, from row 2 to row 6", "2-3, 6"],
    );
}

#[test]
fn the_library_posts_its_own_events_and_gives_the_commands_bytes() {
    let desk = Desk::example("opm-1998");
    let mut book = Book::load(desk.path("")).unwrap();
    assert_eq!(book.generate().unwrap().render(Format::Csv).unwrap(), desk.done("generate --format csv").stdout);

    let date = "1997-10-01".parse().unwrap();
    book.post(Event::new("appropriation", date, "SAL").cost_center("HQ").amount("amount", "12.50".parse().unwrap()));
    book.set_through(date);
    let journal = book.generate().unwrap();
    let line = &journal.entries()[0].lines()[1];
    assert_eq!((journal.entries().len(), line.cost_center().as_str(), line.credit().unwrap().cents()), (1, "HQ", 1250));
    assert_eq!(journal.balance("SAL", "1010").unwrap().to_string(), "12.50");

    book.post(Event::new("appropriation", date, "NONE"));
    assert_eq!(book.generate().unwrap_err().problems()[0].code(), "unknown-fund");
}
