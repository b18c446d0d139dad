//! What Windows, PowerShell and Excel do differently, as far as any system can show it.

use std::path::MAIN_SEPARATOR as SLASH;

use crate::support::*;

const EXTRACT: &str = "period_end,cost_center,retirement_code,basic_pay\n2026-03-21,Café,1,2304.80\n";

#[cfg(unix)]
#[test]
fn a_small_main_stack_is_enough() {
    let chain = format!("{{% if false %}}{}{{% else %}}last{{% endif %}}", "{% elif false %}".repeat(1_500));
    let desk = Desk::example("opm-1998").and("own.txt", chain);
    let output = std::process::Command::new("sh")
        .args(["-c", "ulimit -s 128; exec \"$0\" generate --template own.txt", env!("CARGO_BIN_EXE_fedjournal")])
        .current_dir(desk.path(""))
        .output()
        .unwrap();
    assert_eq!(String::from_utf8_lossy(&output.stdout), "last", "{}", String::from_utf8_lossy(&output.stderr));
}

#[test]
fn a_folder_with_powershells_stray_quote() {
    let desk = Desk::empty();
    let run = |command: &str, folder: &str| desk.command(command).arg(folder).output().unwrap();
    for command in ["init --example opm-1998", "generate", "factors"] {
        assert!(run(command, "FY 1998\"").status.success(), "{command}");
    }
    assert!(desk.path("FY 1998/book.toml").exists());
    let swallowed = run("init", "FY 1999\" --example cas412");
    assert_eq!(swallowed.status.code(), Some(2));
    assert_says(&String::from_utf8(swallowed.stderr).unwrap(), &["take the backslash off"]);
}

#[test]
fn init_shows_one_kind_of_slash_and_a_command_that_can_be_pasted() {
    let said = Desk::empty().remarks_on("init \"books//FY 2026/\"");
    let folder = format!("books{SLASH}FY 2026");
    assert_says(&said, &[&format!("wrote {folder}{SLASH}book.toml"), &format!("`fedjournal generate \"{folder}\"`")]);
}

#[test]
fn brackets_in_the_names_of_folders() {
    let book = [FY2026, SAL, &PAYROLL.replace("pay*.*", r"Payroll [FY26]\*.csv")].join("\n");
    let desk = Desk::empty().and("Books [1]/book.toml", book).and("Books [1]/Payroll [FY26]/pp06.csv", EXTRACT);
    assert_includes(&desk.balances("\"Books [1]\""), "610000 2,304.80");
    desk.refuses_to("generate \"Books [1]\" -o \"Books [1]/Payroll [FY26]/out.csv\"", &["would become an input"]);
}

#[test]
fn csv_has_a_byte_order_mark_only_on_request() {
    let desk = Desk::with(&[FY2026, SAL, PAYROLL]).and("pay.csv", EXTRACT);
    let plain = desk.text("generate --format csv");
    assert!(plain.starts_with("entry,") && plain.contains("Café"));
    desk.done("generate -o out.csv --bom");
    assert_eq!(desk.read("out.csv"), format!("\u{FEFF}{plain}"));
    assert!(desk.text("balance --format csv --bom").starts_with("\u{FEFF}fund,"));
    assert_eq!(desk.run("generate -o out.xlsx --bom").status.code(), Some(2));
}
